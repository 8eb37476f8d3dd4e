//! Completion results, decoded as far as a menu needs and sorted as the server asks.

use std::borrow::Cow;
use std::ops::Range;

use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::scanner::Scanner;
use crate::{LspRange, RawJson};

#[derive(Clone, Copy)]
enum Part {
    Label,
    Detail,
    SortText,
    FilterText,
    InsertText,
    EditText,
}

const PARTS: usize = 6;

/// What a menu needs of every item. It is kept small, since a list may have tens of thousands.
#[derive(Debug, Default)]
pub struct CompletionItem {
    /// Each [`Part`], one after the other.
    texts: Box<str>,
    ends: [u32; PARTS],
    is_given: [bool; PARTS],
    is_snippet: Option<bool>,
    pub is_deprecated: bool,
    pub has_edit: bool,
    /// 0 for none.
    pub kind: u32,
    /// What the edit replaces.
    pub range: Option<LspRange>,
}

/// Reads a `TextEdit` or an `InsertReplaceEdit`.
fn read_edit<'a>(scanner: &mut Scanner<'a>) -> serde_json::Result<(Cow<'a, str>, Option<LspRange>)> {
    let (mut text, mut range) = (None, None);
    scanner.fields(|name, scanner| match name {
        "newText" => scanner.string().map(|found| text = Some(found)),
        "range" | "insert" => scanner.optional(LspRange::read).map(|found| range = found),
        _ => scanner.skip(),
    })?;
    Ok((text.ok_or_else(|| scanner.missing("newText"))?, range))
}

impl CompletionItem {
    fn read(scanner: &mut Scanner) -> serde_json::Result<Self> {
        let (mut item, mut edit, mut parts) = (Self::default(), None, [const { None }; PARTS]);
        scanner.fields(|name, scanner| {
            let mut text = |part: Part| scanner.optional(Scanner::string).map(|text| parts[part as usize] = text);
            match name {
                "label" => text(Part::Label)?,
                "detail" => text(Part::Detail)?,
                "sortText" => text(Part::SortText)?,
                "filterText" => text(Part::FilterText)?,
                "insertText" => text(Part::InsertText)?,
                "textEditText" => text(Part::EditText)?,
                "textEdit" => edit = scanner.optional(read_edit)?,
                "kind" => item.kind = scanner.optional(Scanner::natural)?.unwrap_or(0),
                "insertTextFormat" => item.is_snippet = scanner.optional(Scanner::natural)?.map(|format| format == 2),
                "deprecated" => item.is_deprecated |= scanner.optional(Scanner::value::<bool>)? == Some(true),
                "tags" => {
                    let tags = scanner.optional(Scanner::value::<Vec<u32>>)?;
                    item.is_deprecated |= tags.is_some_and(|tags| tags.contains(&1));
                }
                _ => scanner.skip()?,
            }
            Ok(())
        })?;
        if parts[Part::Label as usize].is_none() {
            return Err(scanner.missing("label"));
        } else if let Some((text, range)) = edit {
            (parts[Part::EditText as usize], item.range, item.has_edit) = (Some(text), range, true);
        }
        let mut texts = String::with_capacity(parts.iter().flatten().map(|text| text.len()).sum());
        for (index, part) in parts.iter().enumerate() {
            texts.extend(part.as_deref());
            // No message is as long as 4 GiB.
            (item.ends[index], item.is_given[index]) = (texts.len() as u32, part.is_some());
        }
        Ok(Self { texts: texts.into(), ..item })
    }

    #[inline]
    fn part(&self, part: Part) -> Option<&str> {
        let index = part as usize;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.is_given[index].then(|| &self.texts[start as usize..self.ends[index] as usize])
    }

    pub fn label(&self) -> &str {
        self.part(Part::Label).unwrap_or_default()
    }

    pub fn detail(&self) -> &str {
        self.part(Part::Detail).unwrap_or_default()
    }

    pub fn filter_text(&self) -> Option<&str> {
        self.part(Part::FilterText)
    }

    fn sort_key(&self) -> &str {
        self.part(Part::SortText).unwrap_or_else(|| self.label())
    }

    pub fn is_snippet(&self) -> bool {
        self.is_snippet == Some(true)
    }

    /// The text that accepting the item inserts, which may be a snippet.
    pub fn text(&self) -> &str {
        let edit = self.part(Part::EditText).filter(|_| self.has_edit);
        edit.or_else(|| self.part(Part::InsertText).filter(|text| !text.is_empty())).unwrap_or_else(|| self.label())
    }
}

#[derive(Debug)]
pub struct CompletionList {
    pub is_incomplete: bool,
    /// With the list's defaults filled in, and each with its place in `message`.
    items: Vec<(CompletionItem, Range<usize>)>,
    /// The indexes of the items in the order of `sortText`.
    pub order: Vec<usize>,
    defaults: Map<String, Value>,
    message: RawJson,
}

impl CompletionList {
    /// Reads a `CompletionList` or a bare array. A malformed item is left out.
    pub(crate) fn read(scanner: &mut Scanner) -> serde_json::Result<Self> {
        let (mut is_incomplete, mut defaults, mut items) = (None, None, Vec::new());
        if scanner.peek() == Some(b'[') {
            items = scanner.items(CompletionItem::read)?;
        } else {
            scanner.fields(|name, scanner| {
                match name {
                    "isIncomplete" => is_incomplete = scanner.value()?,
                    "itemDefaults" => defaults = scanner.value()?,
                    "items" => items = scanner.items(CompletionItem::read)?,
                    _ => scanner.skip()?,
                }
                Ok(())
            })?;
        }
        let defaults: Map<String, Value> = defaults.unwrap_or_default();
        let is_snippet = defaults.get("insertTextFormat").map(|format| format == 2);
        let range = defaults.get("editRange").map(|range| range.get("insert").unwrap_or(range));
        let range = range.and_then(|range| LspRange::deserialize(range).ok());
        for (item, _) in &mut items {
            item.is_snippet = item.is_snippet.or(is_snippet);
            if !item.has_edit && range.is_some() {
                (item.has_edit, item.range) = (true, range);
            }
        }
        let mut order: Vec<usize> = (0..items.len()).collect();
        order.sort_by_key(|&index| items[index].0.sort_key());
        let message = scanner.message().clone();
        Ok(Self { is_incomplete: is_incomplete.unwrap_or_default(), items, order, defaults, message })
    }

    pub fn item(&self, index: usize) -> &CompletionItem {
        &self.items[index].0
    }

    /// An item's documentation, which is read only now. It may be a string or `MarkupContent`.
    pub fn documentation(&self, index: usize) -> String {
        #[derive(Deserialize)]
        struct Documented {
            documentation: Value,
        }
        let json = self.message.part(self.items[index].1.clone());
        let Ok(Documented { documentation: text }) = serde_json::from_str(json.as_str()) else { return String::new() };
        text.get("value").unwrap_or(&text).as_str().unwrap_or_default().into()
    }

    /// The whole item as the server sent it, with the list's defaults filled in.
    pub fn item_value(&self, index: usize) -> Value {
        let (item, place) = &self.items[index];
        let Value::Object(mut fields) = self.message.part(place.clone()).to_value() else { return Value::Null };
        fields.retain(|_, value| !value.is_null());
        for (name, default) in self.defaults.iter().filter(|(_, default)| !default.is_null()) {
            if name != "editRange" {
                fields.entry(name).or_insert_with(|| default.clone());
            } else if !fields.contains_key("textEdit") {
                let mut edit =
                    if default.get("insert").is_some() { default.clone() } else { json!({ "range": default }) };
                edit["newText"] = item.text().into();
                fields.insert("textEdit".into(), edit);
            }
        }
        Value::Object(fields)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_keep_their_escapes_apart_and_an_empty_one_is_not_a_missing_one() {
        let list = json!([{"label": "é\"", "detail": "a\nb", "filterText": "", "textEditText": "unused",
            "documentation": {"kind": "markdown", "value": "`x`"}}, {"label": "z", "documentation": "plain"}]);
        let list = CompletionList::read(&mut Scanner::new(&RawJson::new(list.to_string()))).unwrap();
        let [first, second] = [list.item(0), list.item(1)];
        assert_eq!((first.text(), first.detail(), first.filter_text()), ("é\"", "a\nb", Some("")));
        assert_eq!((second.text(), second.detail(), second.filter_text()), ("z", "", None));
        assert_eq!([list.documentation(0), list.documentation(1)], ["`x`", "plain"]);
    }

    #[test]
    fn items_are_sorted_and_take_the_defaults() {
        let range = json!({"start": {"line": 0, "character": 1}, "end": {"line": 0, "character": 2}});
        let list = json!({"itemDefaults": {"editRange": range, "data": 7},
            "items": [{"label": "a", "sortText": "z", "kind": null}, {"label": 5}, {"label": "b", "textEditText": "b()"}]});
        let list = CompletionList::read(&mut Scanner::new(&RawJson::new(list.to_string()))).unwrap();
        assert_eq!(list.order.iter().map(|&index| list.item(index).text()).collect::<Vec<_>>(), ["b()", "a"]);
        assert_eq!(
            list.item_value(0),
            json!({"label": "a", "sortText": "z", "data": 7, "textEdit": {"range": range, "newText": "a"}})
        );
    }
}
