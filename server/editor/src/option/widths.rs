//! 'ambiwidth', 'emoji', `uhex` in 'display', `setcellwidths()` and `getcellwidths()`.

use super::opt;
use crate::{Editor, List, Result, Value, bail, builtin, hook};
use nerve_text::cell_widths;

hook!(OptionSet(opt::AMBIWIDTH.id, |editor, _| {
    cell_widths::set_ambiguous_wide(&*editor.option(opt::AMBIWIDTH) == "double");
    Ok(())
}));

hook!(OptionSet(opt::EMOJI.id, |editor, _| {
    cell_widths::set_emoji_wide(editor.option(opt::EMOJI));
    Ok(())
}));

hook!(OptionSet(opt::DISPLAY.id, |editor, _| {
    cell_widths::set_hex_spelling(super::has_item(&editor.option(opt::DISPLAY), "uhex"));
    Ok(())
}));

/// Sets how many cells some characters take, from a list of `[first, last, width]`.
#[builtin]
fn setcellwidths(editor: &mut Editor, ranges: List) -> Result<()> {
    let mut table = cell_widths::Table::new();
    for (index, range) in ranges.to_vec().iter().enumerate() {
        let Some(range) = range.as_list() else { bail!("E1109: List item {index} is not a List") };
        let (range, width) = match range.to_vec().iter().map(Value::as_int).collect::<Option<Vec<_>>>().as_deref() {
            Some(&[first, _, _]) if first < 0x80 => bail!("E1114: Only values of 0x80 and higher supported"),
            Some(&[first, last, _]) if last < first || last > char::MAX as i64 => {
                bail!("E1111: List item {index} range invalid")
            }
            Some(&[first, last, width @ 1..=2]) => (first as u32..=last as u32, width as usize),
            Some(&[_, _, _]) => bail!("E1112: List item {index} cell width invalid"),
            _ => bail!("E1110: List item {index} does not contain 3 numbers"),
        };
        if table.iter().any(|(other, _)| other.start() <= range.end() && range.start() <= other.end()) {
            bail!("E1113: Overlapping ranges for {:#x}", range.start());
        }
        table.push((range, width));
    }
    table.sort_by_key(|(range, _)| *range.start());
    cell_widths::set_table(table);
    editor.options.generation += 1;
    Ok(())
}

/// The list that `setcellwidths()` was given, sorted.
#[builtin]
fn getcellwidths(_: &mut Editor) -> Result<List> {
    Ok(cell_widths::table().into_iter().map(|(range, width)| [*range.start(), *range.end(), width as u32]).collect())
}
