//! Differences that a script or a program works out: 'diffexpr', and patches.

use crate::{
    Editor, Result, Rope, bail, buffer, edit, ex, ex::Command, ex_command, opt, option, path, script, shell, window,
};
use bstr::{BString, ByteSlice};
use std::ops::Range;

/// Writes each of `inputs` to a file whose name is in that `v:` variable, runs `work` with those names and the name
/// that is in `v:fname_out`, and returns what that file then holds.
fn through_files(
    editor: &mut Editor,
    inputs: &[(&str, Vec<u8>)],
    work: impl FnOnce(&mut Editor, &[BString]) -> Result<()>,
) -> Result<Option<Vec<u8>>> {
    let names: Vec<_> = (0..=inputs.len()).map(|_| shell::temporary_name(editor)).collect::<Result<_>>()?;
    let variables = || inputs.iter().map(|input| input.0).chain(["fname_out"]).zip(&names);
    variables().for_each(|(variable, name)| _ = editor.set_vim_variable(variable, name));
    let written =
        inputs.iter().zip(&names).try_for_each(|((_, text), name)| std::fs::write(path::from_bytes(name), text));
    let result = written
        .or_else(|error| bail!("E810: Cannot read or write temp files: {error}"))
        .and_then(|()| work(editor, &names));
    let output = std::fs::read(path::from_bytes(&names[inputs.len()])).ok();
    for (variable, name) in variables() {
        editor.set_vim_variable(variable, "");
        _ = std::fs::remove_file(path::from_bytes(name));
    }
    result.map(|()| output)
}

fn evaluate(editor: &mut Editor, option: option::Key<option::Text>) -> Result<()> {
    let (origin, expression) = (editor.options.origin(option.id).unwrap_or_default(), editor.option(option));
    editor
        .with_text_locked(|editor| script::within(editor, origin, |editor| script::evaluate(editor, &*expression)))
        .map(drop)
}

/// The lines that a header such as `2,3c2` or `@@ -2,2 +2 @@` says differ.
fn hunk_of(header: &str) -> Option<[Range<usize>; 2]> {
    let pair = |text: &str| -> Option<(usize, Option<usize>)> {
        let (first, second) = text.split_once(',').map_or((text, None), |(first, second)| (first, Some(second)));
        Some((first.parse().ok()?, second.map(str::parse).transpose().ok()?))
    };
    if let Some(rest) = header.strip_prefix("@@ -") {
        let side = |text| {
            let (first, count) = pair(text).map(|(first, count)| (first, count.unwrap_or(1)))?;
            let start = first.checked_sub(usize::from(count > 0))?;
            Some(start..start.checked_add(count)?)
        };
        let (old, new) = rest.split_once(" @@")?.0.split_once(" +")?;
        return Some([side(old)?, side(new)?]);
    }
    let (old, new) = header.split_once(['a', 'c', 'd'])?;
    let side = |text, is_empty: bool| {
        let (first, last) = pair(text)?;
        Some(if is_empty { first..first } else { first.checked_sub(1)?..last.unwrap_or(first).max(first) })
    };
    Some([side(old, header.contains('a'))?, side(new, header.contains('d'))?])
}

/// The differences between two texts, as 'diffexpr' finds them.
pub(super) fn hunks(editor: &mut Editor, base: &Rope, other: &Rope) -> Result<Vec<[Range<usize>; 2]>> {
    let inputs = [("fname_in", base.to_vec()), ("fname_new", other.to_vec())];
    let Some(output) = through_files(editor, &inputs, |editor, _| evaluate(editor, opt::DIFFEXPR))? else {
        bail!("E97: Cannot create diffs")
    };
    let mut ends = [0, 0];
    let is_sound = |[old, new]: &[Range<usize>; 2]| {
        let fits = old.start >= ends[0]
            && new.start >= ends[1]
            && old.end <= base.line_count()
            && new.end <= other.line_count();
        ends = if fits { [old.end, new.end] } else { ends };
        fits
    };
    Ok(output.lines().filter_map(|line| hunk_of(line.to_str().ok()?)).filter(is_sound).collect())
}

/// Opens a window on the current text with a patch applied, and compares the two.
#[ex_command("diffp[atch]", FILE | NEEDS_ARGUMENT | BAR, complete = "file")]
fn diffpatch(editor: &mut Editor, command: &Command) -> Result<()> {
    let Ok(patch) = std::fs::read(path::from_bytes(&command.argument)) else {
        bail!("E484: Can't open file {}", command.argument)
    };
    let inputs = [("fname_in", editor.text().to_vec()), ("fname_diff", patch)];
    let patched = through_files(editor, &inputs, |editor, names| {
        if !editor.option(opt::PATCHEXPR).is_empty() {
            return evaluate(editor, opt::PATCHEXPR);
        }
        let [old, patch, new] = [0, 1, 2].map(|index| path::escape_for_shell(&names[index], false));
        shell::output(editor, format!("patch -o {new} {old} < {patch}").as_bytes(), b"").map(drop)
    })?;
    let Some(patched) = patched.filter(|text| !text.is_empty()) else { bail!("E816: Cannot read patch output") };
    let (first, own) = (editor.window_id(), editor.buffer().name());
    let name = if own.is_empty() { Vec::new() } else { [own, b".new"].concat() };
    if buffer::find_by_name(editor, &name).and_then(|id| editor.buffers.get(id)).is_some_and(|other| other.is_loaded) {
        bail!("E95: Buffer with this name already exists");
    }
    editor.modifiers.is_vertical |= option::has_item(&editor.option(opt::DIFFOPT), "vertical");
    window::open(editor, None)?;
    let id = buffer::add(editor, &name, true);
    editor.get_buffer_mut(id)?.is_loaded = true;
    edit::reset(editor, id, Some(Rope::from_bytes(&patched)));
    buffer::show(editor, id)?;

    ex::run(editor, "silent! filetype detect")?;
    ex::run(editor, "diffthis")?;
    window::with_window(editor, first, |editor| ex::run(editor, "diffthis"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_styles_of_header_are_read() {
        assert_eq!(
            ["2,3c2", "1a2,4", "@@ -2,2 +1,0 @@ f", "< a"].map(hunk_of),
            [Some([1..3, 1..2]), Some([1..1, 1..4]), Some([1..3, 1..1]), None]
        );
    }
}
