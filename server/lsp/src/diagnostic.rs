//! Pushed and pulled diagnostics, decoded as far as showing them needs.

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::message::{decode_items, or_default};
use crate::{LspRange, RawJson};

#[derive(Debug, Deserialize)]
pub struct LspDiagnostic {
    pub range: LspRange,
    #[serde(default, deserialize_with = "or_default")]
    pub message: String,
    /// A number by the protocol, but some servers send a name.
    #[serde(default)]
    pub severity: Value,
    #[serde(default)]
    pub code: Value,
    pub source: Option<String>,
    #[serde(default, deserialize_with = "or_default")]
    pub tags: Vec<u32>,
}

/// The parameters of `textDocument/publishDiagnostics`, or the result of `textDocument/diagnostic`.
#[derive(Debug)]
pub struct DiagnosticReport {
    pub uri: Option<String>,
    pub version: Option<i64>,
    /// `full` or `unchanged`, in a pulled report.
    pub kind: Option<String>,
    pub result_id: Option<String>,
    /// Each diagnostic with its JSON, which goes back to the server in code action requests.
    pub items: Vec<(LspDiagnostic, RawJson)>,
    pub raw: RawJson,
}

impl DiagnosticReport {
    /// A malformed diagnostic is left out, and the others are kept.
    pub fn decode(raw: &RawJson) -> serde_json::Result<Self> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Fields<'a> {
            uri: Option<String>,
            version: Option<i64>,
            kind: Option<String>,
            result_id: Option<String>,
            #[serde(borrow, alias = "items")]
            diagnostics: Option<Vec<&'a RawValue>>,
        }
        let Fields { uri, version, kind, result_id, diagnostics } = serde_json::from_str(raw.as_str())?;
        let decode = |item: &RawValue| Some((serde_json::from_str(item.get()).ok()?, raw.part(item)));
        let items = decode_items(&diagnostics.unwrap_or_default(), decode);
        Ok(Self { uri, version, kind, result_id, items, raw: raw.clone() })
    }
}

impl LspDiagnostic {
    /// From 1 (error) to 4 (hint).
    pub fn severity_number(&self) -> u8 {
        match (self.severity.as_u64(), self.severity.as_str()) {
            (Some(number), _) => number.clamp(1, 4) as u8,
            (_, Some("Warning")) => 2,
            (_, Some("Information")) => 3,
            (_, Some("Hint")) => 4,
            _ => 1,
        }
    }
}
