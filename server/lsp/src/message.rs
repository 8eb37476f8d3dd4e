//! JSON-RPC messages, and the forms into which their contents are decoded.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Deserializer};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::completion::CompletionList;
use crate::diagnostic::DiagnosticReport;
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

    /// The piece `part`, which was deserialized from `self.as_str()`.
    pub(crate) fn part(&self, part: &RawValue) -> Self {
        let start = part.get().as_ptr() as usize - self.body.as_ptr() as usize;
        Self { body: self.body.clone(), range: start..start + part.get().len() }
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
        Ok(match form {
            _ if raw.as_str() == "null" => Self::Value(Value::Null),
            Decode::Value => Self::Value(serde_json::from_str(raw.as_str())?),
            Decode::Diagnostics => Self::Diagnostics(Arc::new(DiagnosticReport::decode(raw)?)),
            Decode::Completion => Self::Completion(Arc::new(CompletionList::decode(raw)?)),
            Decode::Tokens => Self::Tokens(Arc::new(serde_json::from_str(raw.as_str())?)),
        })
    }
}

/// The outer object of any message.
pub(crate) struct Envelope {
    pub id: Option<Value>,
    pub method: Option<String>,
    /// `params` or `result`.
    pub content: RawJson,
    pub error: Option<Value>,
}

impl Envelope {
    pub fn decode(body: Vec<u8>) -> serde_json::Result<Self> {
        #[derive(Deserialize)]
        struct Fields<'a> {
            id: Option<Value>,
            method: Option<String>,
            #[serde(borrow)]
            params: Option<&'a RawValue>,
            #[serde(borrow)]
            result: Option<&'a RawValue>,
            error: Option<Value>,
        }
        let text = String::from_utf8(body).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into());
        let raw = RawJson::new(without_lone_surrogates(text));
        let fields: Fields = serde_json::from_str(raw.as_str())?;
        let content =
            fields.params.or(fields.result).map_or_else(|| RawJson::new("null".into()), |part| raw.part(part));
        Ok(Self { id: fields.id, method: fields.method, content, error: fields.error })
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

/// Decodes the items of a list and leaves out the malformed ones. A long list is shared among the processor's cores.
pub(crate) fn decode_items<T: Send>(parts: &[&RawValue], decode: impl Fn(&RawValue) -> Option<T> + Sync) -> Vec<T> {
    const SHARE: usize = 2000;
    let run = |parts: &[&RawValue]| parts.iter().filter_map(|part| decode(part)).collect::<Vec<T>>();
    if parts.len() < 2 * SHARE {
        return run(parts);
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let (own, rest) = parts.split_at(parts.len().div_ceil(cores).max(SHARE));
    std::thread::scope(|scope| {
        let start = |share| (share, std::thread::Builder::new().spawn_scoped(scope, move || run(share)));
        let others: Vec<_> = rest.chunks(own.len()).map(start).collect();
        let mut items = run(own);
        for (share, thread) in others {
            items.extend(thread.ok().and_then(|thread| thread.join().ok()).unwrap_or_else(|| run(share)));
        }
        items
    })
}

/// Reads null as the default value.
pub(crate) fn or_default<'de, D: Deserializer<'de>, T: Default + Deserialize<'de>>(input: D) -> Result<T, D::Error> {
    Ok(Option::deserialize(input)?.unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn result(body: &str) -> serde_json::Result<Payload> {
        Payload::decode(&Envelope::decode(body.into())?.content, Decode::Value)
    }

    #[test]
    fn half_a_surrogate_pair_is_replaced() {
        let Ok(Payload::Value(value)) = result(r#"{"id":1,"result":"\ud83c\udf88 \\ud83c \ud83c"}"#) else { panic!() };
        assert_eq!(value, "🎈 \\ud83c \u{fffd}");
    }

    #[test]
    fn a_long_list_keeps_its_order() {
        let text = format!("{:?}", (0..9000).collect::<Vec<u32>>());
        let parts: Vec<&RawValue> = serde_json::from_str(&text).unwrap();
        assert!(decode_items(&parts, |part| part.get().parse::<u32>().ok()).into_iter().eq(0..9000));
    }

    #[test]
    fn deep_nesting_is_an_error() {
        assert!(result(&format!(r#"{{"id":1,"result":{}{}}}"#, "[".repeat(100_000), "]".repeat(100_000))).is_err());
    }
}
