//! The histories of the command line.

use crate::{Editor, Result, bail, ex::Command, ex_command, message, opt};
use bstr::BString;

/// The kind of prompt and the name of each history.
pub const KINDS: [(char, &str); 5] = [(':', "cmd"), ('/', "search"), ('=', "expr"), ('@', "input"), ('>', "debug")];

#[derive(Clone, Debug)]
pub struct Entry {
    pub number: usize,
    pub text: BString,
    /// Seconds since 1970.
    pub time: i64,
}

#[derive(Default)]
struct Histories([Vec<Entry>; 5]);

fn index(kind: char) -> usize {
    KINDS.iter().position(|(known, _)| *known == kind).unwrap_or(1)
}

/// The kind that a script's name for a history means: a prompt character, or the start of its name.
pub fn kind_of(name: &str) -> Option<char> {
    let found =
        KINDS.iter().find(|(kind, full)| name == kind.to_string() || full.starts_with(&name.to_ascii_lowercase()));
    if name == "?" { Some('/') } else { found.map(|(kind, _)| *kind) }
}

/// Oldest first.
pub fn entries(editor: &mut Editor, kind: char) -> &mut Vec<Entry> {
    &mut editor.state::<Histories>().0[index(kind)]
}

pub fn add(editor: &mut Editor, kind: char, text: &[u8]) {
    if text.is_empty() || (index(kind) == 1 && editor.modifiers.keep_patterns) {
        return;
    }
    let limit = editor.size_option(opt::HISTORY);
    let entries = entries(editor, kind);
    let number = entries.last().map_or(1, |last| last.number + 1);
    entries.retain(|entry| entry.text != text);
    entries.push(Entry { number, text: text.into(), time: crate::edit::undo::now() });
    entries.drain(..entries.len().saturating_sub(limit));
}

/// Lists a history, or `all` of them, optionally from one entry to another.
#[ex_command("his[tory]", ARGUMENT | BAR, complete = "history")]
fn history(editor: &mut Editor, command: &Command) -> Result<()> {
    let text = command.text();
    let (name, range) =
        text.split_at(text.find(|c: char| c.is_ascii_digit() || "-, ".contains(c)).unwrap_or(text.len()));
    let wanted = kind_of(name);
    if wanted.is_none() && !"all".starts_with(name) {
        bail!("E488: Trailing characters: {text}");
    }
    let (first, last) = range.split_once(',').unwrap_or((range, range));
    for (kind, title) in KINDS.into_iter().filter(|(kind, _)| wanted.is_none_or(|wanted| wanted == *kind)) {
        let entries = entries(editor, kind);
        let newest = entries.last().map_or(0, |last| last.number as i64);
        let bound = |text: &str, otherwise| {
            text.trim().parse().map_or(otherwise, |number: i64| if number < 0 { newest + 1 + number } else { number })
        };
        let shown =
            entries.iter().filter(|entry| (bound(first, 1)..=bound(last, newest)).contains(&(entry.number as i64)));
        let lines: Vec<_> = shown
            .map(|entry| {
                format!("{}{:6}  {}", if entry.number as i64 == newest { '>' } else { ' ' }, entry.number, entry.text)
            })
            .collect();
        message::list(editor, &format!("      #  {title} history"), lines);
    }
    Ok(())
}
