//! Reads the options of `nvim_buf_set_extmark()`.

use bstr::{BString, ByteSlice};
use nerve_editor::extmark::{Decoration, Extras, Lines, Mark, Mixing, Placement, Sign, VirtualLines, VirtualText};
use nerve_editor::highlight::{self, GroupId};
use nerve_editor::{ApiOptions, BufferId, Editor, Error, List, Position, Result, Value, sign};
use nerve_protocol::ui::Glyph;
use nerve_text::character;

use crate::ensure;

#[derive(ApiOptions)]
pub struct MarkOptions {
    pub id: Option<i64>,
    pub ephemeral: Option<bool>,
    end_row: Option<i64>,
    end_line: Option<i64>,
    end_col: Option<i64>,
    strict: Option<bool>,
    right_gravity: Option<bool>,
    end_right_gravity: Option<bool>,
    undo_restore: Option<bool>,
    invalidate: Option<bool>,
    priority: Option<i64>,
    hl_group: Option<Value>,
    hl_eol: Option<bool>,
    /// Older plugins pass it; `nvim__ns_set()` alone decides where a mark shows.
    scoped: Option<bool>,
    #[rest]
    extras: Option<Box<ExtraOptions>>,
}

/// The keys for what few marks have.
#[derive(ApiOptions)]
struct ExtraOptions {
    hl_mode: Option<String>,
    virt_text: Option<List>,
    virt_text_pos: Option<String>,
    virt_text_win_col: Option<i64>,
    virt_text_hide: Option<bool>,
    virt_text_repeat_linebreak: Option<bool>,
    virt_lines: Option<Vec<List>>,
    virt_lines_above: Option<bool>,
    virt_lines_leftcol: Option<bool>,
    virt_lines_overflow: Option<String>,
    sign_text: Option<String>,
    sign_hl_group: Option<Value>,
    number_hl_group: Option<Value>,
    line_hl_group: Option<Value>,
    cursorline_hl_group: Option<Value>,
    conceal: Option<BString>,
    conceal_lines: Option<BString>,
    spell: Option<bool>,
    ui_watched: Option<bool>,
    url: Option<String>,
}

fn invalid(key: &str, value: &str) -> Error {
    Error::invalid(format!("Invalid '{key}': '{value}'"))
}

impl MarkOptions {
    fn span(&self, editor: &Editor, buffer: BufferId, line: i64, column: i64) -> Result<(Position, Option<Position>)> {
        let (text, is_strict, is_ephemeral) =
            (editor.get_buffer(buffer)?.text(), self.strict != Some(false), self.ephemeral == Some(true));
        let within = |number: i64, most: usize, key: &str| {
            ensure(
                number >= 0 && (number as usize <= most || !is_strict),
                format_args!("Invalid '{key}': out of range"),
            )?;
            Ok::<_, Error>((number as usize).min(most))
        };
        let mut reader = text.line_reader();
        let mut length = |line: usize| if is_ephemeral { i32::MAX as usize } else { reader.line(line).len() };
        ensure(self.end_row.is_none() || self.end_line.is_none(), "cannot use both 'end_row' and 'end_line'")?;
        let end_line =
            self.end_row.or(self.end_line).map(|line| within(line, text.line_count(), "end_row")).transpose()?;
        let line = within(line, text.line_count(), "line")?;
        let start = Position::new(line, if column == -1 { length(line) } else { within(column, length(line), "col")? });
        let end_column = self.end_col.map(|column| match column {
            -1 if !is_strict => Ok(length(end_line.unwrap_or(line))),
            _ => within(column, length(end_line.unwrap_or(line)), "end_col"),
        });
        let end = (end_line.is_some() || end_column.is_some()).then_some(end_line.unwrap_or(line));
        ensure(
            end.is_some() || self.end_right_gravity.is_none(),
            "cannot set end_right_gravity without end_row or end_col",
        )?;
        let end_column = end_column.transpose()?.unwrap_or(0);
        Ok((start, end.map(|line| Position::new(line, end_column))))
    }

    pub fn mark(&self, editor: &mut Editor, buffer: BufferId, line: i64, column: i64) -> Result<Mark> {
        let (start, end) = self.span(editor, buffer, line, column)?;
        let priority = self.priority.map_or(Ok(Decoration::DEFAULT_PRIORITY), u16::try_from);
        Ok(Mark {
            start,
            end,
            right_gravity: self.right_gravity != Some(false),
            end_right_gravity: self.end_right_gravity == Some(true),
            invalidates: self.invalidate == Some(true),
            undo_restores: self.undo_restore != Some(false),
            is_invalid: false,
            decoration: Decoration {
                groups: self
                    .hl_group
                    .as_ref()
                    .map(|value| highlight::groups_from(editor, value, "hl_group"))
                    .transpose()?
                    .unwrap_or_default(),
                fills_line: self.hl_eol == Some(true),
                priority: priority.map_err(|_| Error::invalid("Invalid 'priority': out of range"))?,
                extras: self.extras.as_ref().map_or(Ok(None), |options| options.extras(editor))?,
            },
        })
    }
}

impl ExtraOptions {
    fn virtual_text(&self, editor: &mut Editor) -> Result<Option<VirtualText>> {
        let placement = match self.virt_text_pos.as_deref() {
            _ if let Some(column) = self.virt_text_win_col => {
                Placement::Column(usize::try_from(column).unwrap_or(usize::MAX))
            }
            None | Some("eol") => Placement::EndOfLine,
            Some("eol_right_align") => Placement::EndOfLineRight,
            Some("overlay") => Placement::Overlay,
            Some("right_align") => Placement::RightEdge,
            Some("inline") => Placement::Inline,
            Some(other) => return Err(invalid("virt_text_pos", other)),
        };
        let mixing = self.hl_mode.as_deref().map(|mode| match mode {
            "replace" => Ok(Mixing::Replace),
            "combine" => Ok(Mixing::Combine),
            "blend" if placement == Placement::Inline => {
                Err(Error::invalid("cannot use 'blend' hl_mode with inline virtual text"))
            }
            "blend" => Ok(Mixing::Blend),
            other => Err(invalid("hl_mode", other)),
        });
        let (mixing, hides, repeats) =
            (mixing.transpose()?, self.virt_text_hide == Some(true), self.virt_text_repeat_linebreak == Some(true));
        let chunks = self
            .virt_text
            .as_ref()
            .filter(|list| !list.is_empty())
            .map(|list| highlight::chunks_from(editor, list))
            .transpose()?;
        Ok(chunks.map(|chunks| VirtualText { chunks, placement, mixing, hides, repeats }))
    }

    fn virtual_lines(&self, editor: &mut Editor) -> Result<Option<VirtualLines>> {
        let scrolls = match self.virt_lines_overflow.as_deref() {
            None | Some("trunc") => false,
            Some("scroll") => true,
            Some(other) => return Err(invalid("virt_lines_overflow", other)),
        };
        let Some(lines) = self.virt_lines.as_ref().filter(|lines| !lines.is_empty()) else { return Ok(None) };
        let source =
            Lines::Fixed(lines.iter().map(|line| highlight::chunks_from(editor, line)).collect::<Result<_>>()?);
        Ok(Some(VirtualLines {
            source,
            above: self.virt_lines_above == Some(true),
            covers_gutter: self.virt_lines_leftcol == Some(true),
            scrolls,
        }))
    }

    fn extras(&self, editor: &mut Editor) -> Result<Option<Box<Extras>>> {
        let mut group = |value: &Option<Value>, key| {
            value.as_ref().map_or(Ok(GroupId::NONE), |value| highlight::group_from(editor, value, key))
        };
        let sign = Sign {
            text: self
                .sign_text
                .as_deref()
                .map_or(Some(String::new()), sign::padded)
                .ok_or_else(|| Error::invalid("Invalid 'sign_text'"))?,
            group: group(&self.sign_hl_group, "sign_hl_group")?,
            number_group: group(&self.number_hl_group, "number_hl_group")?,
            line_group: group(&self.line_hl_group, "line_hl_group")?,
            cursor_line_group: group(&self.cursorline_hl_group, "cursorline_hl_group")?,
            name: None,
        };
        let conceal = self.conceal.as_ref().map(|text| character::at(text, 0));
        ensure(
            conceal.is_none_or(|cluster| cluster.is_empty() || character::spelling(cluster).is_none()),
            "conceal char has to be printable",
        )?;
        ensure(
            self.conceal_lines.as_ref().is_none_or(|text| text.is_empty()),
            "conceal_lines has to be an empty string",
        )?;
        let extras = Extras {
            sign,
            virtual_text: self.virtual_text(editor)?,
            virtual_lines: self.virtual_lines(editor)?,
            conceal: conceal.map(|cluster| Glyph::new(&cluster.to_str_lossy())),
            conceals_lines: self.conceal_lines.is_some(),
            spell: self.spell,
            url: self.url.as_deref().map(Into::into),
            is_watched_by_ui: self.ui_watched == Some(true),
        };
        let is_used = extras.sign != Sign::default()
            || extras.virtual_text.is_some()
            || extras.virtual_lines.is_some()
            || (extras.conceal.is_some() || extras.conceals_lines)
            || (extras.spell.is_some() || extras.url.is_some() || extras.is_watched_by_ui);
        Ok(is_used.then(|| Box::new(extras)))
    }
}
