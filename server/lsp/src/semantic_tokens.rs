//! Semantic tokens: full results, deltas, and their relative encoding.

use serde::Deserialize;

use crate::message::or_default;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
struct TokenEdit {
    start: usize,
    delete_count: usize,
    #[serde(default, deserialize_with = "or_default")]
    data: Vec<u32>,
}

/// `SemanticTokens` or `SemanticTokensDelta`.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TokenReport {
    pub result_id: Option<String>,
    data: Option<Vec<u32>>,
    #[serde(default, deserialize_with = "or_default")]
    edits: Vec<TokenEdit>,
}

/// A token whose `start` and `length` count units of the server's encoding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Token {
    pub line: u32,
    pub start: u32,
    pub length: u32,
    /// An index into the legend's types.
    pub kind: u32,
    /// A bit for each of the legend's modifiers.
    pub modifiers: u32,
}

impl TokenReport {
    /// The encoded tokens after this report, given those before it.
    pub fn apply(&self, previous: &[u32]) -> Vec<u32> {
        if let Some(data) = &self.data {
            return data.clone();
        }
        let mut edits: Vec<_> = self.edits.iter().collect();
        edits.sort_by_key(|edit| edit.start);
        let (mut data, mut copied) = (Vec::with_capacity(previous.len()), 0);
        for edit in edits {
            let start = edit.start.clamp(copied, previous.len());
            data.extend(previous[copied..start].iter().chain(&edit.data));
            copied = start.saturating_add(edit.delete_count).min(previous.len());
        }
        data.extend(&previous[copied..]);
        data
    }
}

/// The tokens in `data`, in the order of the text.
pub fn decode(data: &[u32]) -> Vec<Token> {
    let mut token = Token::default();
    let next = |&[lines, offset, length, kind, modifiers]: &[u32; 5]| {
        let start = if lines == 0 { token.start.saturating_add(offset) } else { offset };
        token = Token { line: token.line.saturating_add(lines), start, length, kind, modifiers };
        token
    };
    data.as_chunks().0.iter().map(next).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_delta_applies_in_any_order_and_stays_in_bounds() {
        let delta =
            r#"{"edits": [{"start": 9, "deleteCount": 99, "data": [4]}, {"start": 0, "deleteCount": 1, "data": [2]}]}"#;
        let data = serde_json::from_str::<TokenReport>(delta).unwrap().apply(&[0, 4, 3, 0, 0, 0, 6, 4, 1, 0]);
        assert_eq!(decode(&data)[1], Token { line: 2, start: 10, length: 4, kind: 1, modifiers: 4 });
    }
}
