//! Fills a list from the output of a program, a file, a buffer or an expression.

use super::{StackId, jump, parse, push_list, stack, stack_for, window};
use crate::{
    BufferId, Editor, Event, Result, Value, bail, event, ex, ex::Command, ex_command, message, opt, path, script, shell,
};
use bstr::{BString, ByteSlice};

pub(super) fn title(command: &Command) -> BString {
    format!(
        ":{}{}{} {}",
        command.range.number().map(|number| number.to_string()).unwrap_or_default(),
        command.name,
        if command.bang { "!" } else { "" },
        command.argument
    )
    .trim_end()
    .into()
}

/// Fills the command's list through `fill`, between QuickFixCmdPre and QuickFixCmdPost, and with `jumps` goes to it.
pub(super) fn filling(
    editor: &mut Editor,
    command: &Command,
    jumps: bool,
    fill: impl FnOnce(&mut Editor, StackId) -> Result<()>,
) -> Result<()> {
    let fire = |editor: &mut Editor, event| {
        event::fire_with(editor, event, event::Details::named(editor, command.name).forced());
        editor.errors.take_caught()
    };
    fire(editor, Event::QuickFixCmdPre)?;
    let id = stack_for(editor, command.name, true)?;
    let result = fill(editor, id);
    fire(editor, Event::QuickFixCmdPost).and(result)?;
    match stack(editor, id).list().filter(|list| jumps && !list.entries.is_empty()).map(|list| list.index) {
        Some(index) => jump::to_entry(editor, id, index, command.bang),
        None => Ok(()),
    }
}

/// Adds the entries in `lines` to list `index` of a stack.
pub(super) fn parse_into(
    editor: &mut Editor,
    id: StackId,
    index: usize,
    formats: &[u8],
    lines: &[BString],
) -> Result<()> {
    let Some(list) = stack(editor, id).lists.get_mut(index) else { return Ok(()) };
    // The last entry is taken out, because the first of the lines may continue it.
    let (list_id, mut state, mut entries) =
        (list.id, std::mem::take(&mut list.parser), Vec::from_iter(list.entries.pop()));
    let result = parse::parse(editor, formats, lines, &mut state, &mut entries);
    if let Some(list) = stack(editor, id).lists.iter_mut().find(|list| list.id == list_id) {
        let (index, had_valid) =
            (list.index, entries.first().is_some_and(|entry| entry.is_valid) && list.index == list.entries.len());
        list.parser = state;
        list.extend(entries);
        list.index = if had_valid { index } else { list.index };
    }
    result
}

fn load(
    editor: &mut Editor,
    id: StackId,
    command: &Command,
    title: &[u8],
    formats: &[u8],
    lines: &[BString],
) -> Result<()> {
    if !command.name.contains("add") || stack(editor, id).lists.is_empty() {
        push_list(editor, id, title);
    }
    let current = stack(editor, id).current;
    parse_into(editor, id, current, formats, lines).and(window::refresh(editor, id))
}

/// Whether a command such as `:cfile` goes to the first entry, which `:cgetfile` and `:caddfile` do not.
fn jumps(command: &Command) -> bool {
    !command.name.contains("get") && !command.name.contains("add")
}

fn lines_of(text: &[u8]) -> Vec<BString> {
    text.lines().map(BString::from).collect()
}

/// Fills the list from the lines of a string or list.
#[ex_command("cex[pr]", BANG | NEEDS_ARGUMENT, complete = "expression", end = expression_end)]
#[ex_command("lex[pr]", BANG | NEEDS_ARGUMENT, complete = "expression", end = expression_end)]
#[ex_command("cgete[xpr]", NEEDS_ARGUMENT, complete = "expression", end = expression_end)]
#[ex_command("lgete[xpr]", NEEDS_ARGUMENT, complete = "expression", end = expression_end)]
#[ex_command("cadde[xpr]", NEEDS_ARGUMENT, complete = "expression", end = expression_end)]
#[ex_command("lad[dexpr]", NEEDS_ARGUMENT, complete = "expression", end = expression_end)]
fn from_expression(editor: &mut Editor, command: &Command) -> Result<()> {
    filling(editor, command, jumps(command), |editor, id| {
        let lines = match script::evaluate(editor, &command.argument)? {
            Value::String(text) => lines_of(&text),
            Value::List(list) => list.borrow().iter().filter_map(Value::as_bytes).map(BString::from).collect(),
            _ => bail!("E777: String or List expected"),
        };
        load(editor, id, command, &title(command), editor.options.global(opt::ERRORFORMAT).as_bytes(), &lines)
    })
}

fn expression_end(text: &[u8]) -> usize {
    ex::spec::find(b"eval").and_then(|entry| entry.spec.end).map_or(text.len(), |end| end(text))
}

/// Fills the list from a file, by default 'errorfile'.
#[ex_command("cf[ile]", BANG | FILE | BAR, complete = "file")]
#[ex_command("lf[ile]", BANG | FILE | BAR, complete = "file")]
#[ex_command("cg[etfile]", FILE | BAR, complete = "file")]
#[ex_command("lg[etfile]", FILE | BAR, complete = "file")]
#[ex_command("caddf[ile]", FILE | BAR, complete = "file")]
#[ex_command("laddf[ile]", FILE | BAR, complete = "file")]
fn from_file(editor: &mut Editor, command: &Command) -> Result<()> {
    filling(editor, command, jumps(command), |editor, id| {
        if !command.argument.is_empty() {
            editor.options.store(opt::ERRORFILE, &*command.text());
        }
        let name = editor.option(opt::ERRORFILE);
        let Ok(text) = std::fs::read(&*name) else { bail!("E40: Can't open errorfile {name}") };
        load(editor, id, command, &title(command), editor.option(opt::ERRORFORMAT).as_bytes(), &lines_of(&text))
    })
}

/// Fills the list from the lines of a buffer.
#[ex_command("cb[uffer]", RANGE | BANG | ARGUMENT | BAR, address = Other)]
#[ex_command("lb[uffer]", RANGE | BANG | ARGUMENT | BAR, address = Other)]
#[ex_command("cgetb[uffer]", RANGE | ARGUMENT | BAR, address = Other)]
#[ex_command("lgetb[uffer]", RANGE | ARGUMENT | BAR, address = Other)]
#[ex_command("cad[dbuffer]", RANGE | ARGUMENT | BAR, address = Other)]
#[ex_command("laddb[uffer]", RANGE | ARGUMENT | BAR, address = Other)]
fn from_buffer(editor: &mut Editor, command: &Command) -> Result<()> {
    filling(editor, command, jumps(command), |editor, id| {
        let number = if command.argument.is_empty() {
            Some(editor.buffer_id())
        } else {
            command.text().parse().ok().map(BufferId)
        };
        let Some(buffer) = number.and_then(|number| editor.buffers.get(number)) else {
            bail!("E474: Invalid argument")
        };
        let (first, last) = if command.range.given == 0 {
            (1, buffer.text().line_count())
        } else {
            (command.range.first, command.range.last)
        };
        if !buffer.is_loaded {
            bail!("E681: Buffer is not loaded");
        }
        if first == 0 || last > buffer.text().line_count() {
            bail!("E16: Invalid range");
        }
        let lines: Vec<_> = buffer.text().lines(first - 1..last).map(BString::from).collect();
        let title = if buffer.name().is_empty() {
            title(command)
        } else {
            format!("{} ({})", title(command), buffer.name().as_bstr()).into()
        };
        let formats = editor.buffer_option(buffer.id, opt::ERRORFORMAT);
        load(editor, id, command, &title, formats.as_bytes(), &lines)
    })
}

/// Runs 'makeprg' or 'grepprg' with the arguments, and fills the list from its output.
#[ex_command("mak[e]", BANG | ARGUMENT | BAR | NO_COMMENT, complete = "file")]
#[ex_command("lmak[e]", BANG | ARGUMENT | BAR | NO_COMMENT, complete = "file")]
#[ex_command("gr[ep]", RANGE | BANG | NEEDS_ARGUMENT | BAR | NO_COMMENT, address = Other, complete = "file")]
#[ex_command("lgr[ep]", RANGE | BANG | NEEDS_ARGUMENT | BAR | NO_COMMENT, address = Other, complete = "file")]
#[ex_command("grepa[dd]", RANGE | BANG | NEEDS_ARGUMENT | BAR | NO_COMMENT, address = Other, complete = "file")]
#[ex_command("lgrepa[dd]", RANGE | BANG | NEEDS_ARGUMENT | BAR | NO_COMMENT, address = Other, complete = "file")]
fn from_program(editor: &mut Editor, command: &Command) -> Result<()> {
    let (program, formats) =
        if command.name.contains("grep") { (opt::GREPPRG, opt::GREPFORMAT) } else { (opt::MAKEPRG, opt::ERRORFORMAT) };
    if &*editor.option(program) == "internal" {
        return super::vimgrep::vimgrep(editor, command);
    }
    filling(editor, &Command { bang: false, ..command.clone() }, !command.bang, |editor, id| {
        let program = editor.option(program).replace("\\|", "|");
        let line = match program.contains("$*") {
            true => program.as_bytes().replace("$*", &command.argument),
            false => [program.as_bytes(), b" ", &command.argument].concat(),
        };
        let line = path::expand_line(editor, line.trim_ascii_start(), true)?;
        if editor.option(opt::AUTOWRITE) || editor.option(opt::AUTOWRITEALL) {
            ex::run(editor, "silent! wall")?;
        }
        let lines = lines_of(&shell::redirected_output(editor, &line, b"", opt::SHELLPIPE)?);
        message::list(editor, &format!(":!{line}"), lines.iter().map(BString::to_string));
        event::fire(editor, Event::ShellCmdPost);
        load(editor, id, command, &[b":", &line[..]].concat(), editor.option(formats).as_bytes(), &lines)
    })
}
