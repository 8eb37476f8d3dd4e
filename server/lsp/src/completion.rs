//! Completion results, decoded as far as a menu needs and sorted as the server asks.

use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::scanner::Scanner;
use crate::{LspRange, RawJson};

/// A `TextEdit` or an `InsertReplaceEdit`.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CompletionEdit {
    pub new_text: Box<str>,
    #[serde(alias = "insert")]
    pub range: Option<LspRange>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CompletionItem {
    pub label: Box<str>,
    pub kind: Option<u32>,
    pub detail: Option<Box<str>>,
    /// A string or `MarkupContent`.
    pub documentation: Option<Box<Value>>,
    pub sort_text: Option<Box<str>>,
    pub filter_text: Option<Box<str>>,
    pub insert_text: Option<Box<str>>,
    pub insert_text_format: Option<u32>,
    pub text_edit: Option<CompletionEdit>,
    pub text_edit_text: Option<Box<str>>,
    pub deprecated: Option<bool>,
    pub tags: Option<Box<[u32]>>,
}

#[derive(Debug)]
pub struct CompletionList {
    pub is_incomplete: bool,
    /// With the list's defaults filled in.
    pub items: Vec<(CompletionItem, RawJson)>,
    /// The indexes of the items in the order of `sortText`.
    pub order: Vec<usize>,
    defaults: Map<String, Value>,
}

impl CompletionItem {
    pub fn sort_key(&self) -> &str {
        self.sort_text.as_deref().unwrap_or(&self.label)
    }

    pub fn is_snippet(&self) -> bool {
        self.insert_text_format == Some(2)
    }

    pub fn is_deprecated(&self) -> bool {
        self.deprecated == Some(true) || self.tags.as_ref().is_some_and(|tags| tags.contains(&1))
    }

    pub fn documentation_text(&self) -> &str {
        self.documentation.as_deref().and_then(|text| text.get("value").unwrap_or(text).as_str()).unwrap_or_default()
    }

    /// The text that accepting the item inserts, which may be a snippet.
    pub fn text(&self) -> &str {
        let edit = self.text_edit.as_ref().map(|edit| &*edit.new_text);
        edit.or(self.insert_text.as_deref().filter(|text| !text.is_empty())).unwrap_or(&self.label)
    }
}

impl CompletionList {
    /// Reads a `CompletionList` or a bare array. A malformed item is left out.
    pub(crate) fn read(scanner: &mut Scanner) -> serde_json::Result<Self> {
        let (mut is_incomplete, mut defaults, mut items) = (None, None, Vec::<(CompletionItem, _)>::new());
        if scanner.peek() == Some(b'[') {
            items = scanner.items()?;
        } else {
            scanner.fields(|name, scanner| {
                match name {
                    "isIncomplete" => is_incomplete = scanner.value()?,
                    "itemDefaults" => defaults = scanner.value()?,
                    "items" => items = scanner.items()?,
                    _ => scanner.skip()?,
                }
                Ok(())
            })?;
        }
        let defaults: Map<String, Value> = defaults.unwrap_or_default();
        let format = defaults.get("insertTextFormat").and_then(Value::as_u64).map(|format| format as u32);
        let range = defaults.get("editRange").map(|range| range.get("insert").unwrap_or(range));
        let range = range.and_then(|range| LspRange::deserialize(range).ok());
        for (item, _) in &mut items {
            item.insert_text_format = item.insert_text_format.or(format);
            if item.text_edit.is_none() && range.is_some() {
                let new_text = item.text_edit_text.take().unwrap_or_else(|| item.text().into());
                item.text_edit = Some(CompletionEdit { new_text, range });
            }
        }
        // The items are large and stay where they are.
        let mut order: Vec<usize> = (0..items.len()).collect();
        order.sort_by_key(|&index| items[index].0.sort_key());
        Ok(Self { is_incomplete: is_incomplete.unwrap_or_default(), items, order, defaults })
    }

    /// The whole item as the server sent it, with the list's defaults filled in.
    pub fn item_value(&self, index: usize) -> Value {
        let (item, raw) = &self.items[index];
        let Value::Object(mut fields) = raw.to_value() else { return Value::Null };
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
    fn items_are_sorted_and_take_the_defaults() {
        let range = json!({"start": {"line": 0, "character": 1}, "end": {"line": 0, "character": 2}});
        let list = json!({"itemDefaults": {"editRange": range, "data": 7},
            "items": [{"label": "a", "sortText": "z", "kind": null}, {"label": 5}, {"label": "b", "textEditText": "b()"}]});
        let list = CompletionList::read(&mut Scanner::new(&RawJson::new(list.to_string()))).unwrap();
        assert_eq!(list.order.iter().map(|&index| list.items[index].0.text()).collect::<Vec<_>>(), ["b()", "a"]);
        assert_eq!(
            list.item_value(0),
            json!({"label": "a", "sortText": "z", "data": 7, "textEdit": {"range": range, "newText": "a"}})
        );
    }
}
