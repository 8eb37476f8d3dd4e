//! The syntax errors in a tree.

use nerve_syntax::tree_sitter::Node;
use tower_lsp::lsp_types::{Diagnostic, DiagnosticSeverity};

use crate::document::Document;

/// After a few errors a parser has lost its way, and the rest would be noise.
const MAX_ERRORS: usize = 10;
/// Languages in which valid code may not parse, because macros or the commands of a script change the syntax.
const UNSURE: [&str; 4] = ["bash", "c", "cpp", "vim"];

/// The token at which the parser gave up: in an error of several lines, what it had read before is well-formed.
fn culprit(error: Node) -> Node {
    let is_long = error.start_position().row < error.end_position().row;
    error.children(&mut error.walk()).filter(|child| is_long && !child.is_named()).last().unwrap_or(error)
}

fn describe(document: &Document, node: Node) -> Diagnostic {
    let place = if node.is_error() { culprit(node) } else { node };
    let text = String::from_utf8_lossy(
        &document.text.bytes(place.start_byte()..place.end_byte().min(place.start_byte() + 200)),
    )
    .into_owned();
    let what = match text.lines().next().map(str::trim) {
        _ if node.is_missing() && node.is_named() => format!(": expected {}", node.kind().replace('_', " ")),
        _ if node.is_missing() => format!(": expected `{}`", node.kind()),
        Some(text) if !text.is_empty() && text.len() <= 30 => format!(" at `{text}`"),
        _ => String::new(),
    };
    let is_unsure = UNSURE.contains(&&*document.grammar.name);
    Diagnostic {
        range: document.range(&place.byte_range()),
        severity: Some(if is_unsure { DiagnosticSeverity::WARNING } else { DiagnosticSeverity::ERROR }),
        source: Some("syntax".into()),
        message: format!("{}{what}", if is_unsure { "Possible syntax error" } else { "Syntax error" }),
        ..Diagnostic::default()
    }
}

/// The innermost errors, at most one for a line.
pub fn find(document: &Document) -> Vec<Diagnostic> {
    let Some(tree) = document.tree() else { return Vec::new() };
    let (mut found, mut pending) = (Vec::<Diagnostic>::new(), vec![tree.root_node()]);
    while let Some(node) = pending.pop().filter(|_| found.len() < MAX_ERRORS) {
        let broken: Vec<Node> = node.children(&mut node.walk()).filter(|child| child.has_error()).collect();
        if broken.is_empty() && node.has_error() {
            found.push(describe(document, node));
            found.dedup_by_key(|diagnostic| diagnostic.range.start.line);
        }
        pending.extend(broken.into_iter().rev());
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(language: &str, text: &str) -> Vec<u32> {
        let document = Document::new(nerve_syntax::bundled::grammar(language).unwrap(), text.into());
        find(&document).iter().map(|found| found.range.start.line).collect()
    }

    #[test]
    fn an_error_is_reported_in_its_line() {
        assert_eq!(lines("python", "def f(n):\n    x = n\n    return 2 *+ ]\n\nf(1)\n"), [2]);
        assert_eq!(lines("rust", "fn f() {\n    let a = 1\n    let b = 2;\n}\n"), [1]);
        assert_eq!(lines("json", "{\n\"a\": 1,\n\"b\" 2\n}\n").len(), 1);
        assert_eq!(lines("lua", "local a = 1\n"), [0u32; 0]);
    }
}
