//! A completion item, and its form as a dictionary.

use crate::{Dict, Result, Value, dict};
use bstr::{BString, ByteSlice};
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct Item {
    pub word: BString,
    /// Shown in place of the word, unless empty.
    pub abbreviation: BString,
    pub kind: BString,
    pub menu: BString,
    pub info: BString,
    /// The file that it was found in, which the menu shows if `menu` is empty.
    pub origin: BString,
    pub ignores_case: bool,
    /// Whether it stays whatever is typed.
    pub always_matches: bool,
    /// The names of highlight groups; empty for none.
    pub word_group: String,
    pub kind_group: String,
    /// Makes `user_data` when a script asks for it.
    pub data: Option<Rc<dyn Fn() -> Value>>,
}

impl Item {
    pub fn word(word: &[u8], ignores_case: bool) -> Self {
        Self { word: word.into(), ignores_case, ..Self::default() }
    }

    /// The items of a script's list. One without a word, or with that of an earlier one, is left out unless it says otherwise.
    pub fn list_from(values: &[Value]) -> Result<Vec<Self>> {
        let (mut items, mut seen) = (Vec::new(), foldhash::HashSet::default());
        for value in values {
            let fields = value.as_dict().cloned().unwrap_or_else(|| dict! { "word" => value.clone() });
            let text =
                |key| fields.get(key).filter(|value| !value.is_nil()).map_or(Ok(BString::default()), Value::into_text);
            let flag = |key| fields.get(key).is_some_and(|value| value.is_truthy());
            let item = Self {
                word: text("word")?,
                abbreviation: text("abbr")?,
                kind: text("kind")?,
                menu: text("menu")?,
                info: text("info")?,
                origin: BString::default(),
                ignores_case: flag("icase"),
                always_matches: flag("equal"),
                word_group: text("abbr_hlgroup")?.to_string(),
                kind_group: text("kind_hlgroup")?.to_string(),
                data: fields.get("user_data").map(|data| Rc::new(move || data.clone()) as _),
            };
            if (seen.insert(item.word.clone()) || flag("dup")) && (!item.word.is_empty() || flag("empty")) {
                items.push(item);
            }
        }
        Ok(items)
    }

    pub fn to_dict(&self) -> Dict {
        dict! {
            "word" => &self.word,
            "abbr" => &self.abbreviation,
            "menu" => &self.menu,
            "kind" => &self.kind,
            "info" => &self.info,
            "user_data" => self.data.as_ref().map_or("".into(), |data| data()),
        }
    }

    /// The word, kind and extra text as the menu shows them.
    pub fn columns(&self) -> [&[u8]; 3] {
        let word = if self.abbreviation.is_empty() { &self.word } else { &self.abbreviation };
        [word, &self.kind, if self.menu.is_empty() { &self.origin } else { &self.menu }]
    }
}

pub(super) fn lower(text: &[u8]) -> Vec<u8> {
    nerve_text::character::map_code_points(text, nerve_text::character::to_lower)
}

/// The indices of the `candidates` that hold the characters of `typed` in order, best first.
pub fn fuzzy_order<T: AsRef<[u8]>>(typed: &[u8], candidates: impl Iterator<Item = T>) -> Vec<usize> {
    use nucleo_matcher::{Config, Matcher, Utf32Str, pattern};
    let atom = pattern::Atom::new(
        &typed.to_str_lossy(),
        pattern::CaseMatching::Smart,
        pattern::Normalization::Smart,
        pattern::AtomKind::Fuzzy,
        false,
    );
    let (mut config, mut buffer) = (Config::DEFAULT, Vec::new());
    config.prefer_prefix = true;
    let mut matcher = Matcher::new(config);
    let score = |(index, text): (usize, T)| {
        Some((index, atom.score(Utf32Str::new(&text.as_ref().to_str_lossy(), &mut buffer), &mut matcher)?))
    };
    let mut scored: Vec<_> = candidates.enumerate().filter_map(score).collect();
    scored.sort_by_key(|&(_, score)| std::cmp::Reverse(score));
    scored.into_iter().map(|(index, _)| index).collect()
}
