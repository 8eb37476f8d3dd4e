//! Comment leaders, as 'comments' describes them.

use crate::{Editor, indent::stops, opt, option};
use bstr::ByteSlice;
use nerve_text::character;

/// One item of 'comments'.
#[derive(Debug, PartialEq, Eq)]
pub struct Part {
    flags: String,
    text: String,
}

impl Part {
    pub fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    pub fn is_end(&self) -> bool {
        self.has('e')
    }

    fn starts(&self, text: &[u8]) -> bool {
        let after = text.strip_prefix(self.text.trim_start().as_bytes());
        after.is_some_and(|after| !self.has('b') || after.first().is_none_or(|&next| character::is_blank(next)))
    }
}

/// The leader of a line.
#[derive(Clone, Copy)]
pub struct Leader<'a> {
    pub part: &'a Part,
    /// With the indent before it and the blanks after it.
    pub length: usize,
}

pub struct Leaders(Vec<Part>);

impl Leaders {
    pub fn of(editor: &Editor) -> Self {
        let part = |item: String| {
            item.split_once(':')
                .filter(|(_, text)| !text.trim().is_empty())
                .map(|(flags, text)| Part { flags: flags.into(), text: text.into() })
        };
        Self(option::items(&editor.option(opt::COMMENTS)).filter_map(part).collect())
    }

    fn part_at(&self, text: &[u8], only_nested: bool) -> Option<&Part> {
        let mut matching = self.0.iter().filter(|part| part.starts(text) && (!only_nested || part.has('n')));
        let first = matching.next()?;
        // The middle of a three-piece comment may be the start of its end.
        Some(matching.find(|end| first.has('m') && end.is_end() && end.text.len() > first.text.len()).unwrap_or(first))
    }

    pub fn find(&self, line: &[u8]) -> Option<Leader<'_>> {
        let (mut length, mut found) = (character::indent_length(line), None::<&Part>);
        while let Some(part) =
            self.part_at(&line[length..], found.is_some()).filter(|_| found.is_none_or(|outer| outer.has('n')))
        {
            length += part.text.trim_start().len();
            length += character::indent_length(&line[length..]);
            found = found.or(Some(part));
        }
        found.map(|part| Leader { part, length })
    }

    /// Whether a comment is open at the end of `line`.
    pub fn ends_in_comment(&self, line: &[u8]) -> bool {
        let last = (0..line.len()).rev().find_map(|at| {
            self.part_at(&line[at..], false).filter(|part| !part.has('m') || line[..at].trim_ascii().is_empty())
        });
        last.is_some_and(|part| !part.is_end())
    }

    /// The part that has `flag` and comes after `part` in its three-piece comment.
    fn sibling(&self, part: &Part, flag: char) -> Option<&Part> {
        self.0.iter().skip_while(|other| !std::ptr::eq(*other, part)).take(3).find(|other| other.has(flag))
    }

    /// The end of the three-piece comment whose middle leader is all that `line` holds, if typing `last` completes it.
    pub fn closing(&self, line: &[u8], last: char) -> Option<&str> {
        let middle = self.find(line).filter(|leader| leader.length == line.len() && leader.part.has('m'))?;
        self.sibling(middle.part, 'e').filter(|end| end.has('x') && end.text.ends_with(last)).map(|end| &*end.text)
    }

    /// What starts the line below `line`, or with `is_above` the one above it, with its indent.
    pub fn continuation(&self, line: &[u8], is_above: bool, tabs: stops::TabStops) -> Option<Vec<u8>> {
        let Leader { part, length } = self.find(line)?;
        let (indent, leader) = (&line[..character::indent_length(line)], &line[..length]);
        let is_closed = self.sibling(part, 'e').is_some_and(|end| line[length..].contains_str(&end.text));
        let blank_if = |is_needed: bool| if is_needed { " " } else { "" };
        match (part.has('s'), part.is_end()) {
            _ if is_above && (part.has('O') || part.has('s') || part.has('f')) => None,
            _ if part.has('f') => {
                let width =
                    stops::display_column(line, length, tabs).0 - stops::display_column(line, indent.len(), tabs).0;
                Some([indent, &vec![b' '; width]].concat())
            }
            (true, _) if !is_closed => {
                let middle = self.sibling(part, 'm')?;
                let offset: isize =
                    part.flags.trim_matches(|c: char| !c.is_ascii_digit() && c != '-').parse().unwrap_or(0);
                let after = &leader[indent.len() + part.text.trim_start().len()..];
                let after = if after.is_empty() { blank_if(middle.has('b')).as_bytes() } else { after };
                // The middle takes the room of the start, at its left or with `r` at its right.
                let spare = part.text.chars().count() as isize - middle.text.chars().count() as isize;
                let (left, right) = if part.has('r') { (spare + offset, 0) } else { (offset, spare - offset.max(0)) };
                let spaces = |count: isize| vec![b' '; count.clamp(0, 1000) as usize];
                let indent = &indent[..indent.len().saturating_add_signed(left.min(0))];
                let right = if length == line.len() { 0 } else { right };
                Some([indent, &spaces(left), middle.text.as_bytes(), &spaces(right), after].concat())
            }
            (false, true) if is_above => {
                let middle = self.0.iter().take_while(|other| !std::ptr::eq(*other, part)).last()?;
                Some([indent, middle.text.as_bytes(), b" "].concat())
            }
            (false, false) if is_above || !(part.has('m') && is_closed) => Some(
                [leader, blank_if(part.has('b') && !leader.ends_with(b" ") && !leader.ends_with(b"\t")).as_bytes()]
                    .concat(),
            ),
            _ => None,
        }
    }

    /// What starts the line below one in which a `//` comment follows code: that leader, at the same cell.
    pub fn continuation_after_code(&self, line: &[u8], tabs: stops::TabStops) -> Option<Vec<u8>> {
        let start = line_comment_in(line)?;
        let padding = vec![b' '; stops::display_column(line, start, tabs).0];
        Some([padding, self.continuation(&line[start..], false, tabs)?].concat())
    }

    /// Whether `next` can go on with the paragraph that `line` starts.
    pub fn continues(&self, line: &[u8], next: &[u8]) -> bool {
        let unspaced = |text: &[u8], leader: Leader<'_>| text[..leader.length].replace(" ", "").replace("\t", "");
        match (self.find(line), self.find(next)) {
            (None, Some(_)) => next.trim_ascii_start().starts_with(b"//") && line_comment_in(line).is_some(),
            (None, None) => true,
            (Some(own), other) if own.part.has('f') => other.is_none(),
            (Some(own), _) if own.part.is_end() => false,
            (Some(own), other) if own.part.has('s') => {
                own.length < line.len() && other.is_some_and(|other| other.part.has('m'))
            }
            (Some(own), other) => other.is_some_and(|other| unspaced(line, own) == unspaced(next, other)),
        }
    }
}

/// The column of the first `//` in `line` that is not in a string.
fn line_comment_in(line: &[u8]) -> Option<usize> {
    let quotes_before = |at: usize| line[..at].replace("\\\"", "").replace("'\"'", "").find_iter("\"").count();
    line.find_iter("//").find(|&at| quotes_before(at).is_multiple_of(2))
}
