//! Walks through the objects and lists of a message, and leaves to serde each value that is not plain.
//!
//! So a message is read in one pass, and each item of a list still keeps its own JSON text.

use std::borrow::Cow;
use std::ops::Range;

use serde::de::{DeserializeOwned, Error as _, IgnoredAny};
use serde_json::{Deserializer, Error, Result};

use crate::RawJson;

/// From this many bytes on, the second half of a list is read by another thread.
const LONG_LIST: usize = 256 << 10;
const MOST_RESERVED: usize = 100_000;

type Placed<T> = Vec<(T, Range<usize>)>;

#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    raw: &'a RawJson,
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(raw: &'a RawJson) -> Self {
        Self { raw, text: raw.as_str(), at: 0 }
    }

    /// All of the text, in which [`Scanner::items`] gives places.
    pub fn message(&self) -> &'a RawJson {
        self.raw
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next byte that is not white space.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.at)? {
                b' ' | b'\t' | b'\r' | b'\n' => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    #[inline]
    fn accept(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    #[inline]
    fn expect(&mut self, byte: u8) -> Result<()> {
        if self.accept(byte) { Ok(()) } else { Err(self.missing(char::from(byte))) }
    }

    #[cold]
    pub fn missing(&self, what: impl std::fmt::Display) -> Error {
        Error::custom(format_args!("expected `{what}` at byte {}", self.at))
    }

    /// Reads a string, which is copied only if it has escapes.
    #[inline]
    pub fn string(&mut self) -> Result<Cow<'a, str>> {
        if self.peek() == Some(b'"') {
            let start = self.at + 1;
            let end = start + plain_length(&self.text.as_bytes()[start..]);
            if self.text.as_bytes().get(end) == Some(&b'"') {
                self.at = end + 1;
                return Ok(Cow::Borrowed(&self.text[start..end]));
            }
        }
        self.value().map(Cow::Owned)
    }

    /// Reads a number, as near as a `u32` comes to it.
    #[inline]
    pub fn natural(&mut self) -> Result<u32> {
        self.peek();
        let rest = &self.text.as_bytes()[self.at..];
        let digits = rest.iter().take(9).take_while(|byte| byte.is_ascii_digit()).count();
        if digits == 0 || !matches!(rest.get(digits), Some(b',' | b'}')) {
            return self.value::<f64>().map(|number| number as u32);
        }
        self.at += digits;
        Ok(rest[..digits].iter().fold(0, |number, digit| number * 10 + u32::from(digit - b'0')))
    }

    /// Reads null, or else what `read` does.
    #[inline]
    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.peek() == Some(b'n') { self.value::<()>().map(|()| None) } else { read(self).map(Some) }
    }

    /// Reads the next value. After an error the scanner has not moved.
    pub fn value<T: DeserializeOwned>(&mut self) -> Result<T> {
        let mut values = Deserializer::from_str(self.rest()).into_iter();
        let value = values.next().unwrap_or_else(|| Err(Error::custom("a value is missing")))?;
        self.at += values.byte_offset();
        Ok(value)
    }

    pub fn skip(&mut self) -> Result<()> {
        self.value::<IgnoredAny>().map(drop)
    }

    /// What `read` gives, and the text that it has read.
    pub fn with_text<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<(T, RawJson)> {
        self.peek();
        let start = self.at;
        Ok((read(self)?, self.raw.part(start..self.at)))
    }

    /// Reads an object. `read` gets the name of each field, and must read or skip its value.
    #[inline]
    pub fn fields(&mut self, mut read: impl FnMut(&str, &mut Self) -> Result<()>) -> Result<()> {
        self.expect(b'{')?;
        if self.accept(b'}') {
            return Ok(());
        }
        loop {
            let name = self.string()?;
            self.expect(b':')?;
            read(&name, self)?;
            if !self.accept(b',') {
                return self.expect(b'}');
            }
        }
    }

    /// Reads a list, or null, and gives each item with its place. An item that `read` fails on is left out.
    pub fn items<T: Send>(&mut self, read: fn(&mut Self) -> Result<T>) -> Result<Placed<T>> {
        if !self.accept(b'[') {
            return self.value::<()>().map(|()| Vec::new());
        } else if self.accept(b']') {
            return Ok(Vec::new());
        }
        let Some(mut second) = self.middle_item() else { return Ok(self.items_before(usize::MAX, read)?.0) };
        let middle = second.at;
        std::thread::scope(|scope| {
            let read_second = move || second.items_before(usize::MAX, read).map(|(items, _)| (items, second));
            let thread = std::thread::Builder::new().spawn_scoped(scope, read_second);
            let (mut items, has_ended) = self.items_before(middle, read)?;
            // The guess was right only if the first half ends exactly there.
            match thread.ok().and_then(|thread| thread.join().ok()?.ok()) {
                _ if has_ended => {}
                Some((mut later, end)) if self.at == middle => {
                    items.append(&mut later);
                    *self = end;
                }
                _ => items.append(&mut self.items_before(usize::MAX, read)?.0),
            }
            Ok(items)
        })
    }

    /// Guesses where an item starts halfway through a long list, from how its first two items meet.
    fn middle_item(mut self) -> Option<Self> {
        (self.rest().len() >= LONG_LIST && self.skip().is_ok()).then_some(())?;
        let first_end = self.at - 1;
        (self.accept(b',') && self.peek() == Some(b'{')).then_some(())?;
        let text = self.text.as_bytes();
        let seam = &text[first_end..self.at + memchr::memchr(b':', &text[self.at..])?];
        let half = self.at.midpoint(text.len());
        Some(Self { at: half + memchr::memmem::find(&text[half..], seam)? + (self.at - first_end), ..self })
    }

    /// Reads the items that start before byte `limit`, and tells whether the list has ended.
    fn items_before<T>(&mut self, limit: usize, read: fn(&mut Self) -> Result<T>) -> Result<(Placed<T>, bool)> {
        let mut items = Vec::new();
        while self.at < limit {
            let start = self.at;
            match read(self) {
                Ok(item) => {
                    // Growing would copy the list several times, while room that stays unused costs nothing.
                    if items.is_empty() && self.rest().len() >= LONG_LIST / 2 {
                        items.reserve((self.rest().len() / (self.at - start) * 5 / 4).min(MOST_RESERVED));
                    }
                    items.push((item, start..self.at));
                }
                Err(_) => {
                    self.at = start;
                    self.skip()?;
                }
            }
            if !self.accept(b',') {
                return self.expect(b']').map(|()| (items, true));
            }
            self.peek();
        }
        Ok((items, false))
    }

    /// Fails if more than white space is left.
    pub fn end(mut self) -> Result<()> {
        self.peek().map_or(Ok(()), |_| Err(Error::custom(format_args!("more text at byte {}", self.at))))
    }
}

/// How many bytes come before the first quote, backslash or control character. It looks at eight at a time.
#[inline]
fn plain_length(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    let (words, rest) = bytes.as_chunks();
    for (index, &word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(word);
        // The lowest byte whose top bit this sets is the first that is below `limit`.
        let below = |word: u64, limit: u64| word.wrapping_sub(ONES * limit) & !word;
        let equal = |byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
        let found = (below(word, 0x20) | equal(b'"') | equal(b'\\')) & (ONES << 7);
        if found != 0 {
            return index * 8 + found.trailing_zeros() as usize / 8;
        }
    }
    words.len() * 8 + rest.iter().take_while(|byte| !matches!(byte, b'"' | b'\\' | ..b' ')).count()
}

#[cfg(test)]
mod tests {
    use serde::Deserialize;

    use super::*;

    #[derive(Deserialize)]
    struct Item {
        n: usize,
    }

    fn numbers(text: String) -> Result<Vec<usize>> {
        let raw = RawJson::new(text);
        let mut scanner = Scanner::new(&raw);
        let items = scanner.items(Scanner::value::<Item>)?;
        assert!(items.iter().all(|(item, place)| raw.part(place.clone()).to_value()["n"] == item.n));
        scanner.end().map(|()| items.into_iter().map(|(item, _)| item.n).collect())
    }

    #[test]
    fn a_long_list_keeps_its_order_also_where_its_middle_is_guessed_wrong() {
        let nested = format!(r#"[{}{{"n":0}}]"#, r#"{"n":0}, "#.repeat(20));
        for inner in ["null", &nested] {
            let items: Vec<_> = (0..20_000).map(|n| format!(r#"{{"n":{n},"inner":{inner}}}"#)).collect();
            assert!(numbers(format!("[{}]", items.join(", "))).unwrap().into_iter().eq(0..20_000));
        }
    }

    #[test]
    fn strings_and_numbers_are_read_as_serde_reads_them() {
        for (length, special) in
            (0..20).flat_map(|length| ["", "é", "\\n", "\\\"", "\t", "\u{7f}"].map(|it| (length, it)))
        {
            for after in ["", "\"", "more than eight\""] {
                let raw = RawJson::new(format!("\"{}{special}{after}", "a".repeat(length)));
                assert_eq!(Scanner::new(&raw).string().ok().map(String::from), Scanner::new(&raw).value().ok());
            }
        }
        for (text, number) in [(" 42}", 42), ("-1,", 0), ("1e3,", 1000), ("2.5 ", 2), ("99999999999,", u32::MAX)] {
            assert_eq!(Scanner::new(&RawJson::new(text.into())).natural().unwrap(), number);
        }
    }

    #[test]
    fn an_item_of_another_kind_is_left_out_and_bad_syntax_is_an_error() {
        assert_eq!(numbers(r#" [ 1, {"n":"x"} , {"n":2},null ] "#.into()).unwrap(), [2]);
        for text in ["", "[", "[,]", r#"[{"n":1},]"#, r#"[{"n":1} {"n":2}]"#, "[] []", "7"] {
            assert!(numbers(text.into()).is_err(), "{text}");
        }
    }
}
