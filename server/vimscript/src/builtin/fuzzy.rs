//! Fuzzy matching: the characters of a word must occur in order, and a match scores by how close together they are
//! and whether they start words.

use bstr::ByteSlice;
use nerve_editor::{Dict, Editor, List, Result, Value, bail, builtin, list};
use nerve_pattern::fold_case;

use crate::run::call;

const BASE: i64 = 100;
const SAME_CASE: i64 = 25;
const ADJACENT: i64 = 40;
const FIRST_LETTER: i64 = 15;
const AFTER_SLASH: i64 = 30;
const CAPITAL: i64 = 60;
const AFTER_SEPARATOR: i64 = 25;
const GAP: i64 = -2;
const WHOLE_TEXT: i64 = 100;

fn bonus(text: &[char], index: usize, wanted: char) -> i64 {
    let case = if text[index] == wanted && wanted.is_alphabetic() { SAME_CASE } else { 0 };
    case + match index.checked_sub(1).map(|previous| text[previous]) {
        None => FIRST_LETTER,
        Some('/' | '\\') => AFTER_SLASH,
        Some(' ' | '_') => AFTER_SEPARATOR,
        Some(previous) if previous.is_lowercase() && text[index].is_uppercase() => CAPITAL,
        Some(_) => 0,
    }
}

/// The best score of `word` in `text`, with the indexes of its characters. It takes time for each pair of characters.
fn best_match(text: &[char], word: &[char]) -> Option<(i64, Vec<usize>)> {
    let mut rest = text.iter();
    if !word.iter().all(|&wanted| rest.any(|&each| fold_case(each) == fold_case(wanted))) {
        return None;
    }
    // For each character of the word: where it can be, the best score up to there, and the entry before it.
    let mut rows: Vec<Vec<(usize, i64, usize)>> = Vec::new();
    for &wanted in word {
        let places = (0..text.len()).filter(|&index| fold_case(text[index]) == fold_case(wanted));
        let (earlier, mut passed, mut farther) = (rows.last(), 0, None::<(i64, usize)>);
        let row = places.filter_map(|index| {
            let Some(earlier) = earlier else {
                return Some((index, bonus(text, index, wanted) + (index as i64 * -5).max(-15), 0));
            };
            while let Some(&(place, score, _)) = earlier.get(passed).filter(|entry| entry.0 + 1 < index) {
                farther = farther.max(Some((score - GAP * place as i64, passed)));
                passed += 1;
            }
            let adjacent =
                earlier.get(passed).filter(|entry| entry.0 + 1 == index).map(|entry| (entry.1 + ADJACENT, passed));
            let (score, from) = adjacent.max(farther.map(|(score, from)| (score + GAP * index as i64, from)))?;
            Some((index, score + bonus(text, index, wanted), from))
        });
        rows.push(row.collect());
    }
    let (mut entry, &(_, score, _)) = rows.last()?.iter().enumerate().rev().max_by_key(|(_, entry)| entry.1)?;
    let mut indexes: Vec<_> = rows.iter().rev().map(|row| (row[entry].0, entry = row[entry].2).0).collect();
    indexes.reverse();
    Some((
        BASE + score - (text.len() - word.len()) as i64 + if text.len() == word.len() { WHOLE_TEXT } else { 0 },
        indexes,
    ))
}

/// The items that match, best first, each with its score and indexes.
fn ranked(editor: &mut Editor, items: Value, query: Value, options: Dict) -> Result<Vec<(Value, i64, Vec<usize>)>> {
    let Value::List(items) = items else { bail!("E686: Argument of matchfuzzy() must be a List") };
    let Value::String(query) = query else { bail!("E475: Invalid argument: {}", query.to_text()?) };
    let words: Vec<Vec<char>> = match options.contains("matchseq") {
        true => vec![query.chars().collect()],
        false => query.fields_with(char::is_whitespace).map(|word| word.chars().collect()).collect(),
    };
    let key = options.get("key").map(Value::into_text).transpose()?;
    let getter = options.get("text_cb").map(|getter| call::callback(editor, getter)).transpose()?;
    let limit = options.get("limit").map_or(Ok(0), |limit| limit.to_number())?;
    let mut found = Vec::new();
    for item in items.to_vec().into_iter().filter(|_| !query.trim_ascii().is_empty()) {
        let text = match (&item, &key, &getter) {
            (Value::Dict(dict), Some(key), _) => dict.get(key).unwrap_or_default(),
            (Value::Dict(_), _, Some(getter)) => getter.call(editor, vec![item.clone()])?,
            _ => item.clone(),
        };
        let Some(text) = text.as_bytes().map(|text| text.chars().collect::<Vec<_>>()) else { continue };
        if let Some(matches) = words.iter().map(|word| best_match(&text, word)).collect::<Option<Vec<_>>>() {
            found.push((
                item,
                matches.iter().map(|each| each.0).sum::<i64>(),
                matches.into_iter().flat_map(|each| each.1).collect(),
            ));
        }
        if limit > 0 && found.len() as i64 >= limit {
            break;
        }
        editor.check_interrupt()?;
    }
    found.sort_by_key(|entry| -entry.1);
    Ok(found)
}

/// The items of {items} that match {query} fuzzily, best first. {options}: `key`, `text_cb`, `limit`, `matchseq`.
#[builtin]
fn matchfuzzy(editor: &mut Editor, items: Value, query: Value, options: Option<Dict>) -> Result<List> {
    Ok(ranked(editor, items, query, options.unwrap_or_default())?.into_iter().map(|entry| entry.0).collect())
}

/// As `matchfuzzy()`, but three lists: the items, the indexes of their characters that matched, and their scores.
#[builtin]
fn matchfuzzypos(editor: &mut Editor, items: Value, query: Value, options: Option<Dict>) -> Result<List> {
    let found = ranked(editor, items, query, options.unwrap_or_default())?;
    let (items, scores, indexes): (Vec<_>, Vec<_>, Vec<_>) = found.into_iter().collect();
    Ok(list![items, indexes, scores])
}
