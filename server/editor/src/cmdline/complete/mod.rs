//! Completion on the command line: what is wanted at its end, and the names that fit.

mod context;
mod files;
mod names;
mod option;

use crate::{Editor, Result, Value, completion, ex::user::Completion, opt, path};
use bstr::{BString, ByteSlice};
pub use names::of_kind;

/// Lists the names of a completion type that the editor does not know itself. Declare one with `inventory::submit!`.
pub struct Completer {
    pub kind: &'static str,
    /// Gets what was typed, and may return more than starts with it.
    pub names: fn(&mut Editor, &[u8]) -> Result<Vec<BString>>,
}

inventory::collect!(Completer);

/// What can stand at the end of a line.
pub struct Context {
    /// Where the text starts that a completion replaces.
    pub start: usize,
    pub completion: Completion,
    /// Offered after those of `completion`.
    words: Vec<BString>,
}

impl Context {
    fn nothing(start: usize) -> Self {
        Self { start, completion: Completion::None, words: Vec::new() }
    }

    fn kind(start: usize, kind: &str) -> Self {
        Self { completion: Completion::Kind(kind.into()), ..Self::nothing(start) }
    }

    /// Adds words, which blanks separate.
    fn with(mut self, words: &str) -> Self {
        self.words.extend(words.split_whitespace().map(BString::from));
        self
    }

    /// At the end of an Ex command line.
    pub fn of_command_line(editor: &Editor, line: &[u8]) -> Self {
        context::of_command(editor, line, 0)
    }

    /// The completions, for the line that this is the context of.
    fn items(self, editor: &mut Editor, line: &[u8]) -> Result<(usize, Vec<BString>)> {
        let word = &line[self.start..];
        let ask = |editor: &mut Editor, function: &crate::Function| {
            function.call(editor, vec![word.into(), line.into(), line.len().into()])
        };
        let mut items = match &self.completion {
            Completion::None => Vec::new(),
            Completion::Lines(function) => {
                let lines = ask(editor, function)?.into_text()?.lines().map(BString::from).collect();
                narrowed(editor, lines, word)
            }
            Completion::List(function) => texts(&ask(editor, function)?),
            Completion::Kind(kind) if kind == "lua" => return names::in_lua(editor, line, self.start),
            Completion::Kind(kind) if files::are_named_by(kind) => files::as_arguments(editor, kind, word)?,
            Completion::Kind(kind) => of_kind(editor, kind, word)?,
        };
        items.extend(narrowed(editor, self.words, word));
        Ok((self.start, items))
    }
}

/// The completions at the end of a command line, and where the text starts that they replace.
pub fn in_command_line(editor: &mut Editor, line: &[u8]) -> Result<(usize, Vec<BString>)> {
    Context::of_command_line(editor, line).items(editor, line)
}

/// As [`in_command_line`], for an argument that starts at `argument` and is completed in a known way.
pub fn in_argument(
    editor: &mut Editor,
    completion: &Completion,
    line: &[u8],
    argument: usize,
) -> Result<(usize, Vec<BString>)> {
    context::of_argument(editor, completion, line, argument).items(editor, line)
}

fn texts(list: &Value) -> Vec<BString> {
    list.as_list()
        .map(|list| list.borrow().iter().filter_map(Value::as_bytes).map(BString::from).collect())
        .unwrap_or_default()
}

/// Those of `names` that start with `typed`, which may hold wildcards; or with `fuzzy` in 'wildoptions', best first.
fn narrowed(editor: &Editor, mut names: Vec<BString>, typed: &[u8]) -> Vec<BString> {
    if editor.option(opt::WILDOPTIONS).contains("fuzzy") && !typed.is_empty() {
        return completion::fuzzy_order(typed, names.iter().map(|name| name.as_slice()))
            .into_iter()
            .map(|index| names[index].clone())
            .collect();
    }
    let ignores_case =
        editor.option(opt::IGNORECASE) && !(editor.option(opt::SMARTCASE) && typed.iter().any(u8::is_ascii_uppercase));
    retain_starting(&mut names, typed, ignores_case);
    names
}

fn retain_starting(names: &mut Vec<BString>, typed: &[u8], ignores_case: bool) {
    let fold = |text: &[u8]| if ignores_case { text.to_ascii_lowercase() } else { text.into() };
    let glob = path::Glob::new(&[&fold(typed)[..], b"*"].concat());
    names.retain(|name| glob.matches(&fold(name)));
}
