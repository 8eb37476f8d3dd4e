//! Applies edits: a few in place, many in one pass over the leaves.

use super::{Rope, RopeBuilder, tree::Found};
use crate::{Edit, Edits, Position};

impl Rope {
    /// Applies edits that went through [`Edits::fit`], or an inverse, and returns the edits that take them back.
    pub fn apply(&mut self, edits: &Edits) -> Edits {
        let touches_end = edits.iter().next_back().is_some_and(|last| last.end.line >= self.line_count());
        // In place, each edit must keep the final `\n` by itself, which adjacent edits at the end need not.
        if edits.len() > 16 + self.line_count() / 2000 || (touches_end && edits.len() > 1) {
            return self.rebuild(edits);
        }
        let mut inverse = Edits::new();
        let (mut old_base, mut new_base) = (Position::default(), Position::default());
        for edit in edits.iter() {
            let start = new_base.advanced_by(edit.start.extent_from(old_base));
            let end = start.advanced_by(edit.end.extent_from(edit.start));
            (old_base, new_base) = (edit.end, start.after(edit.text));
            inverse.push(start, new_base, &self.slice(start, end));
            self.splice(Edit { start, end, text: edit.text });
        }
        inverse
    }

    fn splice(&mut self, edit: Edit<'_>) {
        let on_a_line = |position: Position| match position.line < self.line_count() {
            true => position,
            false => Position::new(self.last_line(), self.line(self.last_line()).len() + 1),
        };
        let (start, end) = (on_a_line(edit.start), on_a_line(edit.end));
        let found = self.leaf_of(start.line);
        if end.line < found.first_line + found.tree.lines {
            let offset = |line: usize| found.leaf.line_start(line - found.first_line);
            let end = offset(end.line) - offset(start.line) + end.column;
            return self.root.splice(start.line, start.column..end, edit.text);
        }
        let mut text = edit.text.to_vec();
        if let Some(rest) = self.line(end.line).get(end.column..) {
            text.extend_from_slice(rest);
            text.push(b'\n');
        }
        self.root.remove_lines(start.line + 1..end.line + 1);
        let length = self.line(start.line).len() + 1;
        self.root.splice(start.line, start.column..length, &text);
    }

    fn rebuild(&mut self, edits: &Edits) -> Edits {
        let (mut builder, mut inverse) = (RopeBuilder::new(), Edits::new());
        let mut walk = Walk { rope: self, at: self.leaf_of(0), offset: 0 };
        let keep = |walk: &mut Walk<'_>, builder: &mut RopeBuilder, end| {
            walk.advance(end, |found, bytes| match bytes.len() == found.tree.bytes {
                true => builder.push_shared(found.tree, bytes),
                false => builder.push(bytes),
            })
        };
        for edit in edits.iter() {
            keep(&mut walk, &mut builder, edit.start);
            let start = builder.position();
            builder.push(edit.text);
            inverse.push(start, builder.position(), b"");
            walk.advance(edit.end, |_, bytes| inverse.extend_last(bytes));
        }
        keep(&mut walk, &mut builder, Position::line_start(self.line_count()));
        *self = builder.finish();
        inverse
    }
}

/// Reads a rope from front to back.
struct Walk<'a> {
    rope: &'a Rope,
    at: Found<'a>,
    offset: usize,
}

impl Walk<'_> {
    fn advance(&mut self, end: Position, mut visit: impl FnMut(&Found<'_>, &[u8])) {
        loop {
            let next_line = self.at.first_line + self.at.tree.lines;
            let is_last = end.line < next_line || next_line == self.rope.line_count();
            let stop = match is_last {
                true => self.at.leaf.line_start(end.line - self.at.first_line) + end.column,
                false => self.at.tree.bytes,
            };
            visit(&self.at, &self.at.leaf.bytes[self.offset..stop]);
            if is_last {
                self.offset = stop;
                return;
            }
            (self.at, self.offset) = (self.rope.leaf_of(next_line), 0);
        }
    }
}
