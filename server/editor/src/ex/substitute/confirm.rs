//! The question that the `c` flag asks.

use crate::{Editor, Position, message, render, view};
use bstr::ByteSlice;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    All,
    Last,
    Quit,
}

/// Highlights the match at `span`, and asks whether to replace it.
pub fn ask(editor: &mut Editor, span: Range<Position>, replacement: &[u8]) -> Answer {
    let question =
        format!("replace with {}? (y)es/(n)o/(a)ll/(q)uit/(l)ast/scroll up(^E)/down(^Y)", replacement.as_bstr());
    editor.state::<render::Prompting>().search = Some((span.start, span.end));
    let answer = loop {
        render::redraw(editor);
        match message::ask(editor, &question).as_char() {
            Some('y') => break Answer::Yes,
            Some('n') => break Answer::No,
            Some('a') => break Answer::All,
            Some('l') => break Answer::Last,
            Some('q' | '\x1b' | '\x03') => break Answer::Quit,
            Some(key @ ('\x05' | '\x19')) => {
                _ = view::scroll_lines(editor, if key == '\x05' { 1 } else { -1 });
                editor.set_cursor(span.start);
            }
            _ => {}
        }
    };
    editor.state::<render::Prompting>().search = None;
    answer
}
