//! Text objects.

mod block;
mod prose;
mod quote;
mod word;

use super::{Motion, Request, dispatch::Progress, read_argument};
use crate::{Editor, Error, Position, Result, keys, mode::Shape};

/// What an object is asked for.
#[derive(Clone, Copy)]
struct Query {
    is_around: bool,
    count: usize,
    cursor: Position,
    /// The other end of the selection, in Visual mode.
    anchor: Option<Position>,
    is_exclusive: bool,
}

impl Query {
    /// The anchor of a selection that is more than one character, and so is extended rather than replaced.
    fn extends(&self) -> Option<Position> {
        self.anchor.filter(|&anchor| anchor != self.cursor)
    }
}

/// Text from `start` to the new cursor.
struct Found {
    /// None keeps the selection's anchor.
    start: Option<Position>,
    cursor: Position,
    motion: Motion,
}

impl Found {
    fn new(start: Position, cursor: Position, motion: Motion) -> Self {
        Self { start: Some(start), cursor, motion }
    }
}

/// A failure may still move the cursor.
type Outcome = Result<Found, Option<Position>>;

keys! { "i" "a" => Object(select); }

fn select(editor: &mut Editor, request: Request) -> Result<Motion> {
    let kind = read_argument(editor)?.as_char().ok_or(Error::Failed)?;
    let (anchor, is_exclusive) = (editor.visual.map(|visual| visual.anchor), super::visual::is_exclusive(editor));
    let query =
        Query { is_around: request.keys == "a", count: request.times(), cursor: editor.cursor(), anchor, is_exclusive };
    let sentences = super::motion::prose::Sentences::new(editor);
    let outcome = match kind {
        'w' | 'W' => word::select(editor, query, kind == 'W'),
        's' => prose::sentence(editor, query, &sentences),
        'p' => prose::paragraph(editor, query),
        '(' | ')' | 'b' => block::brackets(editor, query, '(', ')'),
        '{' | '}' | 'B' => block::brackets(editor, query, '{', '}'),
        '[' | ']' => block::brackets(editor, query, '[', ']'),
        '<' | '>' => block::brackets(editor, query, '<', '>'),
        't' => block::tag(editor, query),
        '"' | '\'' | '`' => quote::select(editor, query, kind as u8),
        _ => Err(None),
    };
    match (kind, &outcome) {
        ('s', _) => sentences.origins.take().into_iter().for_each(|origin| crate::mark::push_jump_from(editor, origin)),
        _ if !"wWp\"'`".contains(kind) && query.extends().is_none() => crate::mark::push_jump(editor),
        _ => {}
    }
    let found = outcome.map_err(|stopped| {
        let offset = editor.window().cursor_offset;
        editor.set_cursor(stopped.unwrap_or(query.cursor));
        editor.window_mut().cursor_offset = if editor.cursor() == query.cursor { offset } else { 0 };
        if editor.visual.is_none() && editor.cursor().column == editor.cursor_line().len() {
            let last = nerve_text::character::previous(editor.cursor_line(), usize::MAX);
            editor.set_cursor(editor.cursor().with_column(last));
        }
        Error::Failed
    })?;
    editor.set_cursor(found.cursor);
    match &mut editor.visual {
        Some(visual) => {
            (visual.anchor, visual.anchor_offset) = (found.start.unwrap_or(visual.anchor), 0);
            visual.shape = match (found.motion, kind, visual.shape) {
                (Motion::Linewise, ..) if found.start.is_some() => Shape::Lines,
                (_, 'w' | 'W' | '"' | '\'' | '`', Shape::Block) => Shape::Block,
                (_, 'p' | 's', shape) if found.start.is_none() => shape,
                _ => Shape::Characters,
            };
        }
        None => {
            let progress = editor.state::<Progress>();
            (progress.start, progress.start_offset, progress.keeps_end) =
                (found.start.unwrap_or(query.cursor), 0, kind == 't');
        }
    }
    Ok(found.motion)
}
