//! The `details` of an extmark.

use nerve_editor::extmark::{Entry, Extras, Lines, Placement};
use nerve_editor::highlight::{chunks_to_value, group_to_value};
use nerve_editor::{BufferId, Dict, Editor, List, Value, dict, view};
use nerve_text::mark_tree::Span;

fn describe_extras(
    editor: &Editor,
    buffer: BufferId,
    line: usize,
    extras: &Extras,
    by_name: bool,
    set: &impl Fn(&str, Value),
) {
    if let Some(text) = &extras.virtual_text {
        let (place, column) = match text.placement {
            Placement::EndOfLine => ("eol", None),
            Placement::EndOfLineRight => ("eol_right_align", None),
            Placement::Overlay => ("overlay", None),
            Placement::RightEdge => ("right_align", None),
            Placement::Inline => ("inline", None),
            Placement::Column(column) => ("win_col", Some(column)),
        };
        set("virt_text", chunks_to_value(editor, &text.chunks, by_name));
        set("virt_text_pos", place.into());
        set("virt_text_win_col", column.into());
        set("virt_text_hide", text.hides.into());
        set("virt_text_repeat_linebreak", text.repeats.into());
        set("hl_mode", text.mixing.map(|mixing| ["replace", "combine", "blend"][mixing as usize]).into());
    }
    if let Some(lines) = &extras.virtual_lines {
        let width = editor
            .windows
            .showing(buffer)
            .next()
            .map_or(usize::from(u16::MAX), |window| view::text_width(editor, window.id));
        let rows = match &lines.source {
            Lines::Fixed(rows) => rows,
            Lines::Lazy(lay_out) => &lay_out(editor, buffer, line, 0..width),
        };
        set("virt_lines", rows.iter().map(|chunks| chunks_to_value(editor, chunks, by_name)).collect::<List>().into());
        set("virt_lines_above", lines.above.into());
        set("virt_lines_leftcol", lines.covers_gutter.into());
        set("virt_lines_overflow", if lines.scrolls { "scroll" } else { "trunc" }.into());
    }
    let sign = &extras.sign;
    set("sign_text", (!sign.text.is_empty()).then(|| nerve_editor::sign::padded(&sign.text)).flatten().into());
    set("sign_name", sign.name.clone().into());
    let groups = [
        ("sign_hl_group", sign.group),
        ("number_hl_group", sign.number_group),
        ("line_hl_group", sign.line_group),
        ("cursorline_hl_group", sign.cursor_line_group),
    ];
    groups
        .into_iter()
        .filter(|(_, group)| group.is_some())
        .for_each(|(key, group)| set(key, group_to_value(editor, group, by_name)));
    set("conceal", extras.conceal.as_ref().map(|glyph| glyph.as_str()).into());
    set("conceal_lines", extras.conceals_lines.then_some("").into());
    set("spell", extras.spell.into());
    set("url", extras.url.clone().into());
    set("ui_watched", extras.is_watched_by_ui.then_some(true).into());
}

pub fn details(editor: &Editor, buffer: BufferId, span: Span, entry: &Entry, by_name: bool) -> Dict {
    let (details, decoration) =
        (dict! { "ns_id" => entry.namespace, "right_gravity" => span.right_gravity }, &entry.decoration);
    let set = |key: &str, value: Value| drop((!value.is_nil()).then(|| details.set(key, value)));
    if entry.has_end {
        set("end_row", span.end.line.into());
        set("end_col", span.end.column.into());
        set("end_right_gravity", span.end_right_gravity.into());
    }
    set("invalidate", entry.invalidates.then_some(true).into());
    set("undo_restore", (!entry.undo_restores).then_some(false).into());
    set("invalid", entry.is_invalid.then_some(true).into());
    let group = decoration.groups.top();
    if group.is_some() {
        set("hl_group", group_to_value(editor, group, by_name));
        set("hl_eol", decoration.fills_line.into());
    }
    if group.is_some()
        || decoration.sign().is_some()
        || decoration.virtual_text().is_some()
        || decoration.virtual_lines().is_some()
    {
        set("priority", u32::from(decoration.priority).into());
    }
    decoration.extras.iter().for_each(|extras| describe_extras(editor, buffer, span.start.line, extras, by_name, &set));
    details
}
