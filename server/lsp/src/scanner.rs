//! Walks through the outer objects and lists of a message, and leaves each value inside them to serde.
//!
//! So a message is read in one pass, and each item of a list still keeps its own JSON text.

use serde::de::{DeserializeOwned, Error as _, IgnoredAny};
use serde_json::{Deserializer, Error, Result};

use crate::RawJson;

/// From this many bytes on, the second half of a list is read by another thread.
const LONG_LIST: usize = 256 << 10;
const MOST_RESERVED: usize = 100_000;

#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    raw: &'a RawJson,
    at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(raw: &'a RawJson) -> Self {
        Self { raw, at: 0 }
    }

    fn rest(&self) -> &'a str {
        &self.raw.as_str()[self.at..]
    }

    /// The next byte that is not white space.
    pub fn peek(&mut self) -> Option<u8> {
        self.at += self.rest().bytes().take_while(u8::is_ascii_whitespace).count();
        self.rest().bytes().next()
    }

    fn accept(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, byte: u8) -> Result<()> {
        if self.accept(byte) {
            return Ok(());
        }
        Err(Error::custom(format_args!("expected `{}` at byte {}", char::from(byte), self.at)))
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
    pub fn fields(&mut self, mut read: impl FnMut(&str, &mut Self) -> Result<()>) -> Result<()> {
        self.expect(b'{')?;
        if self.accept(b'}') {
            return Ok(());
        }
        loop {
            let name: String = self.value()?;
            self.expect(b':')?;
            read(&name, self)?;
            if !self.accept(b',') {
                return self.expect(b'}');
            }
        }
    }

    /// Reads a list, or null. An item that is not a `T` is left out.
    pub fn items<T: DeserializeOwned + Send>(&mut self) -> Result<Vec<(T, RawJson)>> {
        if !self.accept(b'[') {
            return self.value::<()>().map(|()| Vec::new());
        } else if self.accept(b']') {
            return Ok(Vec::new());
        }
        let Some(mut second) = self.middle_item() else { return Ok(self.items_before(usize::MAX)?.0) };
        let middle = second.at;
        std::thread::scope(|scope| {
            let read_second = move || second.items_before::<T>(usize::MAX).map(|(items, _)| (items, second));
            let thread = std::thread::Builder::new().spawn_scoped(scope, read_second);
            let (mut items, has_ended) = self.items_before(middle)?;
            // The guess was right only if the first half ends exactly there.
            match thread.ok().and_then(|thread| thread.join().ok()?.ok()) {
                _ if has_ended => {}
                Some((mut later, end)) if self.at == middle => {
                    items.append(&mut later);
                    *self = end;
                }
                _ => items.append(&mut self.items_before(usize::MAX)?.0),
            }
            Ok(items)
        })
    }

    /// Guesses where an item starts halfway through a long list, from how its first two items meet.
    fn middle_item(mut self) -> Option<Self> {
        (self.rest().len() >= LONG_LIST && self.skip().is_ok()).then_some(())?;
        let first_end = self.at - 1;
        (self.accept(b',') && self.peek() == Some(b'{')).then_some(())?;
        let text = self.raw.as_str().as_bytes();
        let seam = &text[first_end..self.at + memchr::memchr(b':', &text[self.at..])?];
        let half = self.at.midpoint(text.len());
        Some(Self { at: half + memchr::memmem::find(&text[half..], seam)? + (self.at - first_end), ..self })
    }

    /// Reads the items that start before byte `limit`, and tells whether the list has ended.
    fn items_before<T: DeserializeOwned>(&mut self, limit: usize) -> Result<(Vec<(T, RawJson)>, bool)> {
        let mut items = Vec::new();
        while self.at < limit {
            match self.with_text(Self::value) {
                Ok(item) => {
                    // Growing would copy the list several times, while room that stays unused costs nothing.
                    if items.is_empty() && self.rest().len() >= LONG_LIST / 2 {
                        items.reserve((self.rest().len() / item.1.as_str().len() * 5 / 4).min(MOST_RESERVED));
                    }
                    items.push(item);
                }
                Err(_) => self.skip()?,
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
        let items = scanner.items::<Item>()?;
        assert!(items.iter().all(|(item, text)| text.to_value()["n"] == item.n));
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
    fn an_item_of_another_kind_is_left_out_and_bad_syntax_is_an_error() {
        assert_eq!(numbers(r#" [ 1, {"n":"x"} , {"n":2},null ] "#.into()).unwrap(), [2]);
        for text in ["", "[", "[,]", r#"[{"n":1},]"#, r#"[{"n":1} {"n":2}]"#, "[] []", "7"] {
            assert!(numbers(text.into()).is_err(), "{text}");
        }
    }
}
