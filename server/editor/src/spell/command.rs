//! Moving to misspelt words, correcting them, and keeping the user's word list.

use super::{
    Fault, faults, faults_in,
    words::{Loaded, Words, list_name},
    words_in,
};
use crate::{
    Editor, Error, Position, Result, bail, builtin, edit,
    ex::Command,
    ex_command,
    file::save::{self, Saving},
    keys, mark, message,
    normal::{self, Motion, Request},
    opt, option, path, render, runtime,
};
use bstr::{BString, ByteSlice};
use std::{ops::Range, path::PathBuf};

keys! {
    "]s" "[s" "]S" "[S" => Motion(to_fault);
    "z=" => Command(correct);
    "zg" "zG" "zw" "zW" "zu" => Command(list_word);
}

fn to_fault(editor: &mut Editor, request: Request) -> Result<Motion> {
    if !editor.option(opt::SPELL) {
        bail!("E756: Spell checking is not possible");
    }
    let (is_forward, count, mut at) = (request.keys.starts_with(']'), editor.text().line_count(), editor.cursor());
    for _ in 0..request.times() {
        let reach = if editor.option(opt::WRAPSCAN) {
            count
        } else if is_forward {
            count - 1 - at.line
        } else {
            at.line
        };
        let found = (0..=reach).find_map(|steps| {
            let line = if is_forward { at.line + steps } else { at.line + count - steps } % count;
            let words = if editor.is_interrupted() { Vec::new() } else { faults(editor, editor.buffer_id(), line) };
            let starts = words
                .into_iter()
                .filter(|word| word.1 == Fault::Bad || request.keys.ends_with('s'))
                .map(|word| word.0.start);
            let mut beyond =
                starts.filter(|&start| steps > 0 || (start != at.column && (start > at.column) == is_forward));
            if is_forward { beyond.next() } else { beyond.next_back() }.map(|column| Position::new(line, column))
        });
        at = found.ok_or(Error::Failed)?;
    }
    mark::push_jump(editor);
    editor.set_cursor(at);
    Ok(Motion::Exclusive)
}

/// The selected text, which ends the selection, or else the word at or after the cursor.
fn chosen_word(editor: &mut Editor) -> Result<Range<usize>> {
    if let Some(region) = normal::region(editor) {
        normal::end_visual(editor);
        editor.set_cursor(region.start);
        return Ok(region.columns(region.start.line, editor.cursor_line(), editor.buffer().tabs()));
    }
    words_in(editor.cursor_line(), false)
        .into_iter()
        .find(|word| word.end > editor.cursor().column)
        .ok_or(Error::Failed)
}

fn capitalized(word: &str) -> String {
    word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
}

fn suggestions(editor: &mut Editor, word: &str, needs_capital: bool) -> Result<Vec<String>> {
    let Some(words) = Words::of(editor, editor.buffer_id()) else { bail!("E756: Spell checking is not possible") };
    let itself = (needs_capital && words.fault(word).is_none()).then(|| word.to_owned());
    Ok(itself
        .into_iter()
        .chain(words.suggestions(word))
        .map(|each| if needs_capital { capitalized(&each) } else { each })
        .collect())
}

/// The last correction, which `:spellrepall` repeats.
#[derive(Default)]
struct Corrected(Option<(String, String)>);

fn correct(editor: &mut Editor, request: Request) -> Result<()> {
    let (columns, line) = (chosen_word(editor)?, editor.cursor().line);
    let word = editor.cursor_line()[columns.clone()].to_str_lossy().into_owned();
    let needs_capital = faults(editor, editor.buffer_id(), line).contains(&(columns.clone(), Fault::Capital));
    let found = suggestions(editor, &word, needs_capital)?;
    if found.is_empty() {
        message::show(editor, "Sorry, no suggestions");
        return Ok(());
    }
    let number = request.count.unwrap_or_else(|| {
        let lines = (1..).zip(&found).map(|(number, each)| format!("{number:2} \"{each}\""));
        message::list(editor, &format!("Change \"{word}\" to:"), lines.collect::<Vec<_>>());
        message::ask_number(editor)
    });
    let Some(chosen) = number.checked_sub(1).and_then(|index| found.get(index)) else { return Ok(()) };
    edit::replace(editor, Position::new(line, columns.start), Position::new(line, columns.end), chosen.as_bytes())?;
    editor.set_cursor(Position::new(line, columns.start));
    editor.state::<Corrected>().0 = Some((word, chosen.clone()));
    Ok(())
}

/// Makes the last correction of `z=` in the whole buffer.
#[ex_command("spellr[epall]", BAR)]
fn spellrepall(editor: &mut Editor, _: &Command) -> Result<()> {
    let Some((wrong, right)) = editor.state::<Corrected>().0.clone() else {
        bail!("E752: No previous spell replacement")
    };
    let mut edits = crate::Edits::new();
    for (line, text) in
        editor.text().lines(0..editor.text().line_count()).enumerate().filter(|(_, text)| text.contains_str(&wrong))
    {
        for word in words_in(text, false).into_iter().filter(|word| &text[word.clone()] == wrong.as_bytes()) {
            edits.push(Position::new(line, word.start), Position::new(line, word.end), right.as_bytes());
        }
    }
    if edits.is_empty() { bail!("E753: Not found: {wrong}") } else { edit::apply(editor, editor.buffer_id(), edits) }
}

/// File `number` of 'spellfile', or where that is empty the list for the first language in the user's configuration.
fn list_file(editor: &Editor, number: usize) -> Result<PathBuf> {
    let (files, language) =
        (editor.option(opt::SPELLFILE), option::items(&editor.option(opt::SPELLLANG)).next().unwrap_or_default());
    match option::items(&files).nth(number.saturating_sub(1)).filter(|file| !file.is_empty()) {
        Some(file) => Ok(path::expand_variables_in(&file).into()),
        None if files.is_empty() => Ok(runtime::stdpath("config").join("spell").join(list_name(&language))),
        None => bail!("E765: 'spellfile' does not have {number} entries"),
    }
}

/// Takes `word` off a list, and with `flags` adds it anew. Without the `number` of a file, the list is the temporary one.
fn change_list(editor: &mut Editor, word: &str, flags: Option<&str>, number: Option<usize>) -> Result<()> {
    let changed = |text: &[u8]| {
        let kept = text.lines().filter(|line| line.split_str("/").next() != Some(word.as_bytes())).map(<[u8]>::to_vec);
        kept.chain(flags.map(|flags| format!("{word}{flags}").into()))
            .flat_map(|line| [line, b"\n".into()])
            .flatten()
            .collect::<Vec<u8>>()
    };
    match number.map(|number| list_file(editor, number)).transpose()? {
        None => {
            editor.state::<Loaded>().temporary =
                changed(editor.state::<Loaded>().temporary.as_bytes()).to_str_lossy().into()
        }
        Some(file) => {
            let text = match std::fs::read(&file) {
                Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                    bail!("E484: Can't open file {}", file.display())
                }
                read => changed(&read.unwrap_or_default()),
            };
            _ = file.parent().map(std::fs::create_dir_all);
            save::save(
                &file,
                &|write| write(&text),
                Saving { appends: false, keeps_inode: false, syncs: false, force: false },
            )?;
            message::show(
                editor,
                format!(
                    "Word '{word}' {} {}",
                    if flags.is_some() { "added to" } else { "removed from" },
                    file.display()
                ),
            );
        }
    }
    editor.state::<Loaded>().combinations.clear();
    render::invalidate(editor);
    Ok(())
}

fn list_word(editor: &mut Editor, request: Request) -> Result<()> {
    let removes = request.keys == "zu";
    let letter = if removes { crate::input::read_raw_key(editor).as_char() } else { request.keys.chars().last() };
    let letter = letter.filter(|&letter| "gGwW".contains(letter)).ok_or(Error::Failed)?;
    let columns = chosen_word(editor)?;
    let word = editor.cursor_line()[columns].to_str_lossy().into_owned();
    let flags = (!removes).then_some(if letter.eq_ignore_ascii_case(&'w') { "/!" } else { "" });
    change_list(editor, &word, flags, letter.is_lowercase().then_some(request.times()))
}

/// Lists a word as good, wrong or rare, or takes it off the list. With `!` that lasts only until the editor ends.
#[ex_command("spe[llgood]", RANGE | BANG | NEEDS_ARGUMENT | BAR, address = Other)]
#[ex_command("spellw[rong]", RANGE | BANG | NEEDS_ARGUMENT | BAR, address = Other)]
#[ex_command("spellra[re]", RANGE | BANG | NEEDS_ARGUMENT | BAR, address = Other)]
#[ex_command("spellu[ndo]", RANGE | BANG | NEEDS_ARGUMENT | BAR, address = Other)]
fn spellgood(editor: &mut Editor, command: &Command) -> Result<()> {
    let flags =
        [("spellgood", ""), ("spellwrong", "/!"), ("spellrare", "/?")].into_iter().find(|each| each.0 == command.name);
    change_list(editor, &command.text(), flags.map(|each| each.1), (!command.bang).then_some(command.range.last))
}

/// The first misspelt word of {sentence}, or the one at or after the cursor, which moves there; and `bad`, `rare` or
/// `caps`.
#[builtin]
fn spellbadword(editor: &mut Editor, sentence: Option<BString>) -> Result<(BString, &'static str)> {
    let (buffer, cursor) = (editor.buffer_id(), editor.cursor());
    let found = match &sentence {
        Some(text) => faults_in(editor, buffer, b"x", text).into_iter().next(),
        None => faults(editor, buffer, cursor.line).into_iter().find(|fault| fault.0.end > cursor.column),
    };
    let Some((word, fault)) = found else { return Ok(Default::default()) };
    if sentence.is_none() {
        editor.set_cursor(cursor.with_column(word.start));
    }
    Ok((sentence.as_ref().map_or(editor.cursor_line(), |text| text)[word].into(), fault.name()))
}

/// Up to {most} words that {word} may stand for, best first; with {needs_capital}, capitalized.
#[builtin]
fn spellsuggest(
    editor: &mut Editor,
    word: String,
    most: Option<i64>,
    needs_capital: Option<bool>,
) -> Result<Vec<String>> {
    let mut found = suggestions(editor, &word, needs_capital == Some(true))?;
    found.truncate(most.unwrap_or(25).max(0) as usize);
    Ok(found)
}
