//! Supplies the completion menu from servers' lists. An item is made only when it shows or a script asks for it.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use nerve_editor::completion::{Item, Supply, Word};
use nerve_editor::{Editor, Value, dict, opt, option};
use nerve_lsp::Encoding;
use nerve_lsp::completion::{CompletionItem, CompletionList};
use nerve_text::character;

use crate::document::ClientId;

const KINDS: [&str; 25] = [
    "Text",
    "Method",
    "Function",
    "Constructor",
    "Field",
    "Variable",
    "Class",
    "Interface",
    "Module",
    "Property",
    "Unit",
    "Value",
    "Enum",
    "Keyword",
    "Snippet",
    "Color",
    "File",
    "Reference",
    "Folder",
    "EnumMember",
    "Constant",
    "Struct",
    "Event",
    "Operator",
    "TypeParameter",
];

pub struct Source {
    pub list: Arc<CompletionList>,
    pub client: ClientId,
    pub encoding: Encoding,
    /// How many characters of an item's detail the menu shows.
    pub detail_width: Option<usize>,
    /// Whether items that start with the typed word come before the others.
    pub prefers_prefix: bool,
}

/// Where an item of the menu comes from.
struct Origin {
    source: usize,
    /// Its place in that source's list.
    index: usize,
    /// Where the text that it replaces begins.
    column: usize,
}

struct Filter {
    is_fuzzy: bool,
    ignores_case: bool,
    is_smart: bool,
}

impl Filter {
    fn accepts(&self, typed: &str, text: &str) -> bool {
        let folds = self.is_fuzzy || self.ignores_case && !(self.is_smart && typed.chars().any(char::is_uppercase));
        let same = |a: char, b: char| a == b || folds && character::to_lower(a) == character::to_lower(b);
        let mut rest = text.chars();
        typed.chars().all(|wanted| match self.is_fuzzy {
            true => rest.any(|found| same(wanted, found)),
            false => rest.next().is_some_and(|found| same(wanted, found)),
        })
    }
}

/// 0 for an item that starts with `typed`, 1 if it does so in another case, and 2 for any other.
fn prefix_rank(typed: &str, item: &CompletionItem) -> u8 {
    let text = item.filter_text().unwrap_or(item.label());
    let name = text.trim_start_matches(|each: char| !each.is_alphanumeric() && each != '_');
    let caseless = Filter { is_fuzzy: false, ignores_case: true, is_smart: false };
    u8::from(!name.starts_with(typed)) + u8::from(!caseless.accepts(typed, name))
}

/// The one plain line that stands for an item until it is accepted.
fn word(item: &CompletionItem) -> &str {
    let text = item.text();
    if !item.is_snippet() {
        return text.lines().next().filter(|line| !line.trim().is_empty()).unwrap_or(item.label());
    }
    let plain = text.split('$').next().unwrap_or_default();
    let name = &plain[..plain.find(|each: char| !each.is_alphanumeric() && each != '_').unwrap_or(plain.len())];
    let expanded_length = text.bytes().filter(|byte| !b"${}:0123456789".contains(byte)).count();
    if !name.is_empty() && expanded_length < item.label().len() {
        return name;
    }
    // Some servers decorate their labels, which would then not match as typing goes on.
    item.filter_text().filter(|filter| !item.label().starts_with(filter)).unwrap_or(item.label())
}

fn to_value(json: serde_json::Value) -> Value {
    match json {
        serde_json::Value::Null => Value::Nil,
        serde_json::Value::Bool(truth) => Value::Bool(truth),
        serde_json::Value::Number(number) => {
            number.as_i64().map_or_else(|| Value::Float(number.as_f64().unwrap_or_default()), Value::Int)
        }
        serde_json::Value::String(text) => Value::String(text.into()),
        serde_json::Value::Array(items) => Value::List(items.into_iter().map(to_value).collect()),
        serde_json::Value::Object(fields) => Value::Dict(
            fields
                .into_iter()
                .filter(|(_, field)| !field.is_null())
                .map(|(name, field)| (name, to_value(field)))
                .collect(),
        ),
    }
}

/// Where the keyword before the cursor starts. An item without a range replaces that.
pub fn word_start(editor: &Editor) -> usize {
    let line = editor.cursor_line();
    let before = &line[..editor.cursor().column.min(line.len())];
    let is_keyword =
        |cluster: &[u8]| character::class(character::first(cluster), &editor.buffer().keywords).is_keyword();
    let mut start = before.len();
    while start > 0 && is_keyword(&before[character::previous(before, start)..]) {
        start = character::previous(before, start);
    }
    start
}

/// The items that match the text before the cursor, source by source.
///
/// The menu starts where the longest range does, so the other items bring along the text before their own.
pub struct Candidates {
    sources: Vec<Source>,
    origins: Vec<Origin>,
    /// The column at which the menu starts.
    pub start: usize,
    /// The line up to the cursor.
    before: Vec<u8>,
}

impl Candidates {
    pub fn new(editor: &Editor, sources: Vec<Source>) -> Self {
        let (cursor, line, word_start) = (editor.cursor(), editor.cursor_line(), word_start(editor));
        let before = &line[..cursor.column.min(line.len())];
        let filter = Filter {
            is_fuzzy: option::has_item(&editor.option(opt::COMPLETEOPT), "fuzzy"),
            ignores_case: editor.option(opt::IGNORECASE),
            is_smart: editor.option(opt::SMARTCASE),
        };
        let mut origins = Vec::with_capacity(sources.iter().map(|source| source.list.order.len()).sum());
        for (number, source) in sources.iter().enumerate() {
            let mut order = Cow::Borrowed(&source.list.order);
            if source.prefers_prefix {
                let typed = String::from_utf8_lossy(&before[word_start..]);
                order.to_mut().sort_by_cached_key(|&index| prefix_rank(&typed, source.list.item(index)));
            }
            for &index in order.iter() {
                let item = source.list.item(index);
                let start = item.range.map(|range| range.start).filter(|start| start.line as usize == cursor.line);
                let column = start.map_or(word_start, |start| source.encoding.column(before, start.character as usize));
                // A server that gives an edit and no filter text has done the filtering itself.
                let text = item.filter_text().or_else(|| (!item.has_edit).then(|| item.label()));
                let accepts = |from: usize, text| filter.accepts(&String::from_utf8_lossy(&before[from..]), text);
                if text.is_none_or(|text| accepts(column, text) || accepts(column.max(word_start), text)) {
                    origins.push(Origin { source: number, index, column });
                }
            }
        }
        let start = origins.iter().map(|origin| origin.column).min().unwrap_or(cursor.column);
        Self { sources, origins, start, before: before.to_vec() }
    }

    fn sent(&self, index: usize) -> (&Source, usize) {
        (&self.sources[self.origins[index].source], self.origins[index].index)
    }

    /// Which source an item is from.
    pub fn source_of(&self, index: usize) -> usize {
        self.origins[index].source
    }

    /// An item as its server sent it.
    pub fn json(&self, index: usize) -> serde_json::Value {
        let (source, index) = self.sent(index);
        source.list.item_value(index)
    }

    /// `word` as the word of an item: with the text between the menu's start and the item's own.
    pub fn placed<'a>(&self, index: usize, word: &'a [u8]) -> Cow<'a, [u8]> {
        match &self.before[self.start..self.origins[index].column] {
            [] => word.into(),
            kept => [kept, word].concat().into(),
        }
    }
}

impl Supply for Candidates {
    fn count(&self) -> usize {
        self.origins.len()
    }

    fn word(&self, index: usize) -> Word<'_> {
        let (source, own) = self.sent(index);
        let text = self.placed(index, word(source.list.item(own)).as_bytes());
        Word { text, ignores_case: true, always_matches: false }
    }

    fn columns(&self, index: usize) -> [Cow<'_, [u8]>; 3] {
        let (source, own) = self.sent(index);
        let item = source.list.item(own);
        let label = if item.label().is_empty() { self.word(index).text } else { item.label().as_bytes().into() };
        let kind = KINDS.get((item.kind as usize).wrapping_sub(1)).unwrap_or(&"Unknown");
        let detail = item.detail().lines().next().unwrap_or_default();
        let detail = match source.detail_width.and_then(|width| detail.char_indices().nth(width)) {
            Some((cut, _)) => format!("{}…", &detail[..cut]).into_bytes().into(),
            None => detail.as_bytes().into(),
        };
        [label, kind.as_bytes().into(), detail]
    }

    fn item(&self, index: usize) -> Cow<'_, Item> {
        let (source, own) = self.sent(index);
        let (item, list, client) = (source.list.item(own), source.list.clone(), source.client);
        let user_data = move || {
            let lsp =
                dict! { "completion_item" => to_value(list.item_value(own)), "client_id" => Value::Int(client.into()) };
            Value::Dict(dict! { "nvim" => dict! { "lsp" => lsp } })
        };
        let [_, kind, detail] = self.columns(index);
        Cow::Owned(Item {
            abbreviation: item.label().into(),
            kind: kind.into_owned().into(),
            menu: detail.into_owned().into(),
            info: source.list.documentation(own).into(),
            word_group: if item.is_deprecated { "DiagnosticDeprecated".into() } else { String::new() },
            data: Some(Rc::new(user_data)),
            ..Item::word(&self.word(index).text, true)
        })
    }
}
