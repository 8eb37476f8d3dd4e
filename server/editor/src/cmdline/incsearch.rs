//! 'incsearch' in the Ex commands that take a pattern, such as `:global` and `:substitute`.

use crate::{
    Editor, Position, ex,
    ex::{Named, flag},
    opt,
    pattern::{self, Case},
    render::Prompting,
    search, view,
};
use std::ops::Range;

/// The pattern that ends `line`, if a command searches with it; the lines that it searches; and its magic.
fn typed_pattern(editor: &mut Editor, line: &[u8]) -> Option<(Vec<u8>, Range<usize>, bool)> {
    let head = ex::parse_head(editor, line);
    let Named::Builtin(entry) = &head.named else { return None };
    let (rest, is_magic) = match &*entry.name {
        "substitute" | "smagic" | "snomagic" if !editor.option(opt::INCCOMMAND).is_empty() => return None,
        "smagic" | "snomagic" => (head.rest, entry.name == "smagic"),
        "sort" => {
            let flags = head.rest.iter().take_while(|byte| byte.is_ascii_alphabetic() || **byte == b' ').count();
            (&head.rest[flags..], editor.option(opt::MAGIC))
        }
        "substitute" | "global" | "vglobal" => (head.rest, editor.option(opt::MAGIC)),
        name if name.contains("vimgrep") => (head.rest, editor.option(opt::MAGIC)),
        _ => return None,
    };
    let (&delimiter, inner) = rest.split_first().filter(|(first, _)| first.is_ascii_punctuation())?;
    let split = nerve_pattern::split_delimited(inner, delimiter, is_magic);
    let is_whole = entry.name.contains("vimgrep") || (head.has(flag::WHOLE) && head.range.is_empty());
    let lines = match is_whole {
        true => 0..editor.text().line_count(),
        false => pattern::preserving_last(editor, |editor| {
            editor.attempt(|editor| ex::range::evaluate(editor, head.range, entry.spec.address))
        })
        .ok()?
        .lines(),
    };
    (split.rest.is_none_or(<[u8]>::is_empty) && !split.pattern.is_empty())
        .then(|| (split.pattern.to_vec(), lines, is_magic))
}

/// Shows the first match of the pattern that is being typed in `line`, and with 'hlsearch' the others.
pub(super) fn preview(editor: &mut Editor, line: &[u8]) {
    let found = typed_pattern(editor, line).and_then(|(source, lines, is_magic)| {
        let pattern = pattern::compile_with(editor, &source, Case::Smart, is_magic).ok()?;
        let query =
            search::Query { from: Position::line_start(lines.start), accepts_start: true, ..Default::default() };
        let hit = search::find(editor, &pattern, query).ok()?.filter(|hit| hit.start.line < lines.end)?;
        Some((hit, pattern, lines))
    });
    let prompting = editor.state::<Prompting>();
    prompting.end_search();
    if let Some((hit, pattern, lines)) = found {
        (prompting.search, prompting.pattern, prompting.pattern_lines) =
            (Some((hit.start, hit.end)), Some(pattern), Some(lines));
        editor.window_mut().cursor = hit.start;
        view::scroll_to_cursor(editor);
    }
}
