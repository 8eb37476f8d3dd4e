//! Moves extmarks with edits, and puts them back on undo.

use nerve_text::{Splice, mark_tree::Span};

use super::{Entry, Extmarks};
use crate::edit::{Cause, Change};
use crate::{Editor, Position, hook};

/// Where the ends of a mark were that lay in deleted text.
struct Displaced {
    namespace: u32,
    id: u32,
    /// Tells the mark from a later one with the same id.
    serial: u64,
    start: Option<Position>,
    end: Option<Position>,
    was_invalid: bool,
}

/// Kept with the undo record.
struct Saved(Vec<Displaced>);

/// Whether `splice` deletes all that a mark stands on: its range, or for a point its line.
fn swallows(splice: &Splice, span: Span, entry: &Entry) -> bool {
    if entry.has_end {
        splice.start <= span.start
            && span.end <= splice.old_end
            && (span.start < splice.old_end || span.start != span.end)
    } else {
        splice.start <= span.start && span.start.line < splice.old_end.line
    }
}

fn follow(editor: &mut Editor, change: &Change<'_>) {
    let marks = editor.buffers.get_mut(change.buffer).and_then(|buffer| buffer.states.get_mut::<Extmarks>());
    let Some(marks) = marks.filter(|marks| !marks.tree.is_empty()) else { return };
    marks.most_signs.set(None);
    if change.cause == Cause::Reset {
        *marks = Extmarks { version: marks.version + 1, serial: marks.serial, ..Extmarks::default() };
        return;
    }
    let (mut displaced, mut doomed, mut restored) = (Vec::new(), Vec::new(), Vec::new());
    // The marks that this undo puts back are saved in turn, since their text may have been moved rather than deleted.
    for old in change.restored::<Saved>().into_iter().flat_map(|saved| saved.0.iter().rev()) {
        if let Some((span, entry)) = marks.get(old.namespace, old.id).filter(|(_, entry)| entry.serial == old.serial) {
            let (start, end) = (old.start.and(Some(span.start)), old.end.and(Some(span.end)));
            displaced.push(Displaced { start, end, was_invalid: entry.is_invalid, ..*old });
            restored.push(old);
        }
    }
    // From the bottom up, so that every place in the text before is still valid when its edit comes.
    for (edit, inverse) in change.edits.iter().zip(change.inverse.iter()).rev() {
        let new_end = edit.start.advanced_by(inverse.end.extent_from(inverse.start));
        let splice = Splice {
            start: edit.start,
            old_end: edit.end,
            new_end,
            old_bytes: inverse.text.len(),
            new_bytes: edit.text.len(),
        };
        let Extmarks { tree, counts, .. } = marks;
        tree.splice(&splice, |_, span, entry| {
            let if_deleted = |position| (edit.start..=edit.end).contains(&position).then_some(position);
            let Entry { namespace, id, serial, is_invalid: was_invalid, .. } = *entry;
            if entry.undo_restores {
                displaced.push(Displaced {
                    namespace,
                    id,
                    serial,
                    start: if_deleted(span.start),
                    end: if_deleted(span.end),
                    was_invalid,
                });
            }
            if entry.invalidates && swallows(&splice, span, entry) {
                counts.change(entry, -1);
                entry.is_invalid = true;
                doomed.extend((!entry.undo_restores).then_some((namespace, id)));
            }
        });
    }
    for (namespace, id) in doomed {
        marks.remove(namespace, id);
    }
    for old in restored {
        marks.put_back(old.namespace, old.id, [old.start, old.end], old.was_invalid);
    }
    if !displaced.is_empty() {
        change.save(Saved(displaced));
    }
}

hook!(Changed(follow));
