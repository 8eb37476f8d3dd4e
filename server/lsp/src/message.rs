//! JSON-RPC messages, and the forms into which their contents are decoded.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::completion::CompletionList;
use crate::diagnostic::DiagnosticReport;
use crate::scanner::Scanner;
use crate::semantic_tokens::TokenReport;

/// A piece of a message that is still JSON text. It shares the message's memory.
#[derive(Clone, Debug)]
pub struct RawJson {
    body: Arc<String>,
    range: Range<usize>,
}

impl RawJson {
    pub fn new(text: String) -> Self {
        Self { range: 0..text.len(), body: Arc::new(text) }
    }

    pub fn as_str(&self) -> &str {
        &self.body[self.range.clone()]
    }

    /// The bytes `range` of this piece.
    pub(crate) fn part(&self, range: Range<usize>) -> Self {
        Self { body: self.body.clone(), range: self.range.start + range.start..self.range.start + range.end }
    }

    /// The whole value, unknown fields included. What is nested beyond serde's limit of 128 reads as null.
    pub fn to_value(&self) -> Value {
        serde_json::from_str(self.as_str()).unwrap_or_default()
    }
}

/// The form in which a caller wants a result. The typed forms skip the tree of values, which is slow for long lists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Decode {
    #[default]
    Value,
    Diagnostics,
    Completion,
    Tokens,
}

/// The decoded parameters or result of a message.
#[derive(Clone, Debug)]
pub enum Payload {
    Value(Value),
    Diagnostics(Arc<DiagnosticReport>),
    Completion(Arc<CompletionList>),
    Tokens(Arc<TokenReport>),
}

impl Payload {
    pub fn decode(raw: &RawJson, form: Decode) -> serde_json::Result<Self> {
        Self::read(&mut Scanner::new(raw), form)
    }

    fn read(scanner: &mut Scanner, form: Decode) -> serde_json::Result<Self> {
        Ok(match form {
            _ if scanner.peek() == Some(b'n') => Self::Value(scanner.value()?),
            Decode::Value => Self::Value(scanner.value()?),
            Decode::Diagnostics => Self::Diagnostics(Arc::new(DiagnosticReport::read(scanner)?)),
            Decode::Completion => Self::Completion(Arc::new(CompletionList::read(scanner)?)),
            Decode::Tokens => Self::Tokens(Arc::new(scanner.value()?)),
        })
    }
}

/// Any message.
pub(crate) struct Envelope {
    pub id: Option<Value>,
    pub method: Option<String>,
    /// `params` or `result`. It is an error if that is JSON of the wrong shape.
    pub content: serde_json::Result<Payload>,
    pub error: Option<Value>,
}

impl Envelope {
    /// `form_of_result` gives the form in which the request with an id wants its result.
    pub fn decode(body: Vec<u8>, form_of_result: impl Fn(&Value) -> Decode) -> serde_json::Result<Self> {
        let text = String::from_utf8(body).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into());
        let raw = RawJson::new(without_lone_surrogates(text));
        let form = |message: &Self| match (message.method.as_deref(), &message.id) {
            (Some("textDocument/publishDiagnostics"), _) => Decode::Diagnostics,
            (None, Some(id)) => form_of_result(id),
            _ => Decode::Value,
        };
        let mut message = Self { id: None, method: None, content: Ok(Payload::Value(Value::Null)), error: None };
        let (mut scanner, mut unread) = (Scanner::new(&raw), None);
        scanner.fields(|name, scanner| {
            match name {
                "id" => message.id = scanner.value()?,
                "method" => message.method = scanner.value()?,
                "error" => message.error = scanner.value()?,
                "params" | "result" => {
                    // What tells the form nearly always comes first. If not, the content is read a second time.
                    let is_told = if name == "params" { message.method.is_some() } else { message.id.is_some() };
                    let mut ahead = *scanner;
                    match is_told.then(|| Payload::read(&mut ahead, form(&message))) {
                        Some(Ok(payload)) => (message.content, *scanner) = (Ok(payload), ahead),
                        _ => unread = Some(scanner.with_text(Scanner::skip)?.1),
                    }
                }
                _ => scanner.skip()?,
            }
            Ok(())
        })?;
        scanner.end()?;
        if let Some(content) = unread {
            message.content = Payload::decode(&content, form(&message));
        }
        Ok(message)
    }
}

/// Servers written in JavaScript cut strings between the halves of a surrogate pair. Such a half becomes U+FFFD.
fn without_lone_surrogates(mut text: String) -> String {
    let unit = |text: &str, at: usize| u16::from_str_radix(text.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let mut at = 0;
    while let Some(found) = text.as_bytes().get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += found;
        match unit(&text, at) {
            Some(0xD800..=0xDBFF) if matches!(unit(&text, at + 6), Some(0xDC00..=0xDFFF)) => at += 12,
            Some(0xD800..=0xDFFF) => text.replace_range(at + 2..at + 6, "fffd"),
            _ => at += 2,
        }
    }
    text
}

/// Reads null as the default value.
pub(crate) fn or_default<'de, D: Deserializer<'de>, T: Default + Deserialize<'de>>(input: D) -> Result<T, D::Error> {
    Ok(Option::deserialize(input)?.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn result(body: &str) -> serde_json::Result<Payload> {
        Envelope::decode(body.into(), |_| Decode::Value)?.content
    }

    #[test]
    fn half_a_surrogate_pair_is_replaced() {
        let Ok(Payload::Value(value)) = result(r#"{"id":1,"result":"\ud83c\udf88 \\ud83c \ud83c"}"#) else { panic!() };
        assert_eq!(value, "🎈 \\ud83c \u{fffd}");
    }

    #[test]
    fn the_form_may_be_told_after_the_content() {
        for body in [r#"{"id":1,"result":[{"label":"a"}]}"#, r#"{"result":[{"label":"a"}],"id":1}"#] {
            let content = Envelope::decode(body.into(), |_| Decode::Completion).unwrap().content;
            assert!(matches!(content, Ok(Payload::Completion(list)) if list.order.len() == 1));
        }
    }

    #[test]
    fn deep_nesting_is_an_error() {
        assert!(result(&format!(r#"{{"id":1,"result":{}{}}}"#, "[".repeat(100_000), "]".repeat(100_000))).is_err());
    }
}
