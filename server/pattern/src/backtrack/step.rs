//! Matches the items that consume text. Each returns the offset after what it matched.

use bstr::ByteSlice;

use super::Machine;
use crate::program::CompiledSet;
use crate::unit::{cluster_end, decode, fold_case};

impl Machine<'_> {
    #[inline]
    pub(super) fn folded(&self, folded: char, at: usize) -> Option<usize> {
        self.text.get(at)?;
        let (character, length) = decode(self.text, at);
        (fold_case(character) == folded).then_some(at + length)
    }

    pub(super) fn composed(&self, base: Option<char>, marks: &[char], at: usize) -> Option<usize> {
        self.text.get(at)?;
        let end = cluster_end(self.text, at);
        let cluster = &self.text[at..end];
        let first = decode(cluster, 0).0;
        let same = |base| base == first || self.program.ignore_case && fold_case(base) == fold_case(first);
        (base.is_none_or(same) && marks.iter().all(|&mark| cluster.chars().any(|each| each == mark))).then_some(end)
    }

    /// One cluster that is in the set.
    #[inline]
    pub(super) fn member(&mut self, set: &CompiledSet, at: usize) -> Option<usize> {
        let byte = *self.text.get(at)?;
        if byte.is_ascii() && self.text.get(at + 1).is_none_or(u8::is_ascii) {
            if set.surely[usize::from(byte)] {
                return Some(at + 1);
            }
            if set.decided && byte != b'\n' {
                return None;
            }
        }
        self.unusual_member(set, at)
    }

    fn unusual_member(&mut self, set: &CompiledSet, at: usize) -> Option<usize> {
        if self.text[at] == b'\n' {
            if set.set.line_break {
                self.touched_end |= at + 1 == self.text.len();
                return Some(at + 1);
            }
            if self.subject.lines {
                return None;
            }
        }
        let (first, length) = decode(self.text, at);
        let end = cluster_end(self.text, at);
        let cluster = &self.text[at..end];
        let member = set.set.contains(first, cluster, set.listed_ascii, self.program.ignore_case, self.context);
        (member && (!set.bare || cluster.len() == length)).then_some(end)
    }

    /// Up to `most` members of the set: where they end and how many there are.
    #[inline]
    pub(super) fn members(&mut self, set: &CompiledSet, mut at: usize, most: usize) -> (usize, usize) {
        let rest = &self.text[at..];
        let run = rest.iter().take(most).take_while(|&&byte| set.surely.get(usize::from(byte)) == Some(&true)).count();
        // What follows the run may combine with its last character.
        let mut count = if rest.get(run).is_none_or(u8::is_ascii) { run } else { run.saturating_sub(1) };
        at += count;
        while count < most {
            let Some(end) = self.member(set, at) else { break };
            at = end;
            count += 1;
        }
        (at, count)
    }

    /// The text of a back reference.
    pub(super) fn same_text(&mut self, wanted: &[u8], mut at: usize) -> Option<usize> {
        self.touched_end |= at + wanted.len() >= self.text.len() && wanted.contains(&b'\n');
        if self.text[at..].starts_with(wanted) {
            return Some(at + wanted.len());
        }
        if !self.program.ignore_case {
            return None;
        }
        for character in wanted.chars() {
            at = self.folded(fold_case(character), at)?;
        }
        Some(at)
    }
}
