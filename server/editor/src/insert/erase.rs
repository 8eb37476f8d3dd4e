//! Backspace, CTRL-W, CTRL-U and Delete.

use super::{begin_change, record, session, text};
use crate::{
    DisplayColumn, Editor, Error, Position, Result, edit, indent,
    indent::stops,
    input::Key,
    mode::{Mode, Typing},
    normal::{cursor, motion::walk::Spot, motion::word::Words},
    opt,
};
use nerve_text::character;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Amount {
    Character,
    Word,
    Line,
}

fn allows(editor: &Editor, what: &str) -> bool {
    let allowed = editor.option(opt::BACKSPACE);
    allowed.contains(what) || (what == "start" && allowed.contains("nostop")) || (what != "nostop" && &*allowed == "2")
}

/// Where erasing backwards in the cursor's line stops, and how many spaces then go in.
fn target(editor: &mut Editor, amount: Amount) -> (usize, usize) {
    let (start, follows_space) = (session(editor).start, session(editor).follows_space && !session(editor).has_moved);
    let (here, line) = (editor.cursor(), editor.cursor_line());
    let indent = character::indent_length(line);
    let column = match amount {
        Amount::Line if (editor.option(opt::AUTOINDENT) || indent::is_automatic(editor)) && indent < here.column => {
            indent
        }
        Amount::Line => 0,
        Amount::Word => {
            let words = Words::new(editor, false);
            let last = Spot::new(editor.text(), here)
                .backward()
                .take_while(|spot| spot.position.line == here.line)
                .find(|&spot| !words.is_blank(spot));
            last.map_or(0, |last| words.run_start(last).position.column)
        }
        Amount::Character => {
            let is_soft = line[here.column - 1] == b'\t'
                || (line[here.column - 1] == b' ' && (!follows_space || here.column <= indent));
            let Some(stop) = text::soft_stop(editor).filter(|_| is_soft) else {
                let previous = character::previous(line, here.column);
                let last_point = here.column - bstr::decode_last_utf8(&line[..here.column]).1;
                return (if editor.option(opt::DELCOMBINE) { last_point } else { previous }, 0);
            };
            let wanted = stop.before(cursor::cells(editor, here).0.0);
            let blanks_start =
                here.column - line[..here.column].iter().rev().take_while(|&&byte| character::is_blank(byte)).count();
            let (column, reached) = stops::column_at(line, DisplayColumn(wanted), editor.buffer().tabs());
            return if column < blanks_start { (blanks_start, 0) } else { (column, wanted - reached.0) };
        }
    };
    // A word or a line stops once where typing began.
    let stops = start.line == here.line && start.column < here.column && !allows(editor, "nostop");
    (if stops { column.max(start.column) } else { column }, 0)
}

pub(super) fn backward(editor: &mut Editor, amount: Amount, key: Key) -> Result<()> {
    if amount == Amount::Character && text::is_reversed(editor) {
        return forward(editor);
    }
    let here = editor.cursor();
    let is_before_start = session(editor).has_moved || here <= session(editor).start;
    let is_in_auto_indent = session(editor).entry.has_auto_indent;
    if here == Position::default()
        || (is_before_start && !is_in_auto_indent && !allows(editor, "start"))
        || (here.column == 0 && !allows(editor, "eol"))
        || (is_in_auto_indent && here.column > 0 && !allows(editor, "indent"))
    {
        return Err(Error::Failed);
    }
    let (column, padding) = if here.column > 0 { target(editor, amount) } else { (0, 0) };
    begin_change(editor)?;
    record(editor, &[key]);
    let start = if here.column > 0 { here.with_column(column) } else { editor.text().line_end(here.line - 1) };
    if editor.mode == Mode::Typing(Typing::Insert) {
        edit::replace(editor, start, here, &vec![b' '; padding])?;
        editor.set_cursor(start.with_column(start.column + padding));
    } else {
        // What was typed gives way to what it replaced; before that, the cursor only moves.
        while editor.cursor() > start {
            let end = editor.cursor();
            let Some(previous) = Spot::new(editor.text(), end).previous().map(|spot| spot.position) else { break };
            session(editor).replaced.pop().map_or(Ok(()), |old| edit::replace(editor, previous, end, &old))?;
            editor.set_cursor(previous);
        }
    }
    let (now, session) = (editor.cursor(), session(editor));
    session.start = session.start.min(now);
    session.entry.has_auto_indent &= now.column > 1 && now.line == here.line;
    crate::format::after_change(editor)
}

pub(super) fn forward(editor: &mut Editor) -> Result<()> {
    session(editor).entry.has_auto_indent = false;
    let spot = Spot::new(editor.text(), editor.cursor());
    let (here, end) = (
        spot.position,
        spot.next().filter(|_| !spot.is_line_end() || allows(editor, "eol")).ok_or(Error::Failed)?.position,
    );
    begin_change(editor)?;
    record(editor, &[Key::DELETE]);
    edit::replace(editor, here, end, b"")?;
    editor.set_cursor(here);
    if end.line > here.line {
        crate::mark::note_changed_at(editor, end);
    }
    crate::format::after_change(editor)
}
