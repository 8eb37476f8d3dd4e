//! One version of a file, with its tree and scopes, which are worked out when first needed.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use nerve_syntax::tree_sitter::Tree;
use nerve_syntax::{Grammar, parse};
use nerve_text::{Edits, Position, Rope};
use tower_lsp::lsp_types::{self as lsp, TextDocumentContentChangeEvent};

use crate::scopes::Scopes;

/// Positions are in UTF-8, which is the only encoding that this server offers.
pub struct Document {
    pub grammar: Grammar,
    pub text: Rope,
    tree: OnceLock<Option<Tree>>,
    scopes: OnceLock<Scopes>,
}

fn position(at: lsp::Position) -> Position {
    Position::new(at.line as usize, at.character as usize)
}

impl Document {
    pub fn new(grammar: Grammar, text: Rope) -> Self {
        Self { grammar, text, tree: OnceLock::new(), scopes: OnceLock::new() }
    }

    pub fn changed(&self, changes: Vec<TextDocumentContentChangeEvent>) -> Self {
        let mut text = self.text.clone();
        for change in changes {
            let Some(range) = change.range else {
                text = Rope::from(change.text.as_str());
                continue;
            };
            let mut edits = Edits::single(position(range.start), position(range.end), change.text.as_bytes());
            edits.fit(&text);
            text.apply(&edits);
        }
        Self::new(self.grammar.clone(), text)
    }

    pub fn tree(&self) -> Option<Arc<Tree>> {
        self.tree.get_or_init(|| parse::parse(&self.grammar, &self.text, None, &[], &|| false)).clone().map(Arc::new)
    }

    pub fn scopes(&self) -> &Scopes {
        self.scopes.get_or_init(|| {
            self.tree().and_then(|tree| Scopes::new(&self.grammar, &tree, &self.text)).unwrap_or_default()
        })
    }

    pub fn byte(&self, at: lsp::Position) -> usize {
        self.text.byte_of(self.text.clamp(position(at)))
    }

    pub fn range(&self, bytes: &Range<usize>) -> lsp::Range {
        let [start, end] =
            [bytes.start, bytes.end].map(|byte| self.text.position_of(byte.min(self.text.byte_count() - 1)));
        let convert = |at: Position| lsp::Position::new(at.line as u32, at.column as u32);
        lsp::Range::new(convert(start), convert(end))
    }
}
