//! Pushed and pulled diagnostics, decoded as far as showing them needs.

use serde::Deserialize;
use serde_json::Value;

use crate::message::or_default;
use crate::scanner::Scanner;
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
    pub(crate) fn read(scanner: &mut Scanner) -> serde_json::Result<Self> {
        let ((mut uri, mut version, mut kind, mut result_id), mut items) = (Default::default(), Vec::new());
        let ((), raw) = scanner.with_text(|scanner| {
            scanner.fields(|name, scanner| {
                match name {
                    "uri" => uri = scanner.value()?,
                    "version" => version = scanner.value()?,
                    "kind" => kind = scanner.value()?,
                    "resultId" => result_id = scanner.value()?,
                    "diagnostics" | "items" => items = scanner.items(Scanner::value)?,
                    _ => scanner.skip()?,
                }
                Ok(())
            })
        })?;
        let items = items.into_iter().map(|(item, place)| (item, scanner.message().part(place))).collect();
        Ok(Self { uri, version, kind, result_id, items, raw })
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
