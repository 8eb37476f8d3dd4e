//! Patterns on strings: `match()` and its kin, `substitute()` and `split()`.

use bstr::BString;
use nerve_editor::pattern::{self, Case};
use nerve_editor::{Dict, Editor, List, Result, Value, bail, builtin, dict, list};
use nerve_pattern::{Match, Pattern, Template};
use nerve_text::character;

use crate::{display, run};

fn find(editor: &Editor, pattern: &Pattern, text: &[u8], from: usize) -> Result<Option<Match>> {
    Ok(pattern.find(text, from, &pattern::context(editor, editor.buffer_id()))?)
}

fn groups<'a>(text: &'a [u8], found: &'a Match) -> impl Iterator<Item = &'a [u8]> {
    (0..10).map(|index| found.group(index).map_or(&[][..], |range| &text[range]))
}

/// A match in a string, or in an item of a list.
struct Located {
    /// The text that the offsets of `found` refer to, and how many bytes were cut off its start.
    text: BString,
    skipped: usize,
    found: Match,
    /// The index and the value of the item.
    item: Option<(usize, Value)>,
}

fn locate(
    editor: &Editor,
    subject: Value,
    source: &[u8],
    start: Option<i64>,
    count: Option<i64>,
) -> Result<Option<Located>> {
    let pattern = pattern::compile(editor, source, Case::Option)?;
    let mut left = count.unwrap_or(1);
    if let Value::List(list) = subject {
        let Some(start) = run::subscript::position(start.unwrap_or(0), list.len()) else { return Ok(None) };
        for (index, item) in list.borrow().iter().enumerate().skip(start) {
            let text = display::echoed(item)?;
            if let Some(found) = find(editor, &pattern, &text, 0)? {
                left -= 1;
                if left <= 0 {
                    return Ok(Some(Located { text, skipped: 0, found, item: Some((index, item.clone())) }));
                }
            }
        }
        return Ok(None);
    }
    let (mut text, start) = (subject.into_text()?, start.unwrap_or(0).max(0) as usize);
    if start > text.len() {
        return Ok(None);
    }
    // Without a count the text before the start does not exist, so `^` matches there.
    let (skipped, mut from) = if count.is_some() { (0, start) } else { (start, 0) };
    text.drain(..skipped);
    while let Some(found) = find(editor, &pattern, &text, from)? {
        left -= 1;
        if left <= 0 {
            return Ok(Some(Located { text, skipped, found, item: None }));
        }
        from = character::next(&text, found.start());
        if from <= found.start() {
            break;
        }
    }
    Ok(None)
}

/// The byte index of match {count} of {pattern} in a string from {start} on, or the index of a list's item; else -1.
#[builtin(name = "match")]
fn match_start(
    editor: &mut Editor,
    subject: Value,
    pattern: BString,
    start: Option<i64>,
    count: Option<i64>,
) -> Result<i64> {
    let located = locate(editor, subject, &pattern, start, count)?;
    Ok(located.map_or(-1, |at| at.item.map_or(at.skipped + at.found.start(), |item| item.0) as i64))
}

/// As `match()`, but the index after the match.
#[builtin]
fn matchend(
    editor: &mut Editor,
    subject: Value,
    pattern: BString,
    start: Option<i64>,
    count: Option<i64>,
) -> Result<i64> {
    let located = locate(editor, subject, &pattern, start, count)?;
    Ok(located.map_or(-1, |at| at.item.map_or(at.skipped + at.found.end(), |item| item.0) as i64))
}

/// As `match()`, but the text that matched, or the item.
#[builtin(fails = "String")]
fn matchstr(
    editor: &mut Editor,
    subject: Value,
    pattern: BString,
    start: Option<i64>,
    count: Option<i64>,
) -> Result<Value> {
    let located = locate(editor, subject, &pattern, start, count)?;
    Ok(located.map_or("".into(), |at| at.item.map_or_else(|| at.text[at.found.range()].to_vec().into(), |item| item.1)))
}

/// As `match()`, but a list of the match and its nine groups; empty if there is none.
#[builtin]
fn matchlist(
    editor: &mut Editor,
    subject: Value,
    pattern: BString,
    start: Option<i64>,
    count: Option<i64>,
) -> Result<List> {
    Ok(locate(editor, subject, &pattern, start, count)?
        .map(|at| groups(&at.text, &at.found).collect())
        .unwrap_or_default())
}

/// As `match()`, but a list of the text that matched, for a list the item's index, and the start and end.
#[builtin]
fn matchstrpos(
    editor: &mut Editor,
    subject: Value,
    pattern: BString,
    start: Option<i64>,
    count: Option<i64>,
) -> Result<List> {
    let is_list = subject.as_list().is_some();
    let Some(Located { text, skipped, found, item }) = locate(editor, subject, &pattern, start, count)? else {
        return Ok(if is_list { list!["", -1, -1, -1] } else { list!["", -1, -1] });
    };
    let numbers = item.map(|item| item.0).into_iter().chain([skipped + found.start(), skipped + found.end()]);
    Ok(std::iter::once(Value::from(text[found.range()].to_vec())).chain(numbers.map(Value::from)).collect())
}

/// Describes each match in each of `texts`, which are numbered under `key`.
pub fn describe_matches<'a>(
    editor: &Editor,
    source: &[u8],
    key: &str,
    texts: impl Iterator<Item = (usize, &'a [u8])>,
    options: Option<Dict>,
) -> Result<List> {
    let pattern = pattern::compile(editor, source, Case::Option)?;
    let has_groups =
        options.and_then(|options| options.get("submatches")).map_or(Ok(false), |wanted| wanted.to_bool())?;
    let matches = List::default();
    for (number, text) in texts {
        let mut from = 0;
        while let Some(found) = find(editor, &pattern, text, from)? {
            let entry = dict! { key => number, "byteidx" => found.start(), "text" => &text[found.range()] };
            if has_groups {
                entry.set("submatches", groups(text, &found).skip(1).collect::<List>());
            }
            matches.push(entry);
            if found.end() >= text.len() || found.end() <= from {
                break;
            }
            from = found.end();
        }
    }
    Ok(matches)
}

/// Every match of {pattern} in the strings of {list}: its `idx`, `byteidx`, `text`, and if asked for `submatches`.
#[builtin]
fn matchstrlist(editor: &mut Editor, list: List, pattern: BString, options: Option<Dict>) -> Result<List> {
    let items = list.borrow();
    describe_matches(
        editor,
        &pattern,
        "idx",
        items.iter().enumerate().filter_map(|(index, item)| Some((index, item.as_bytes()?))),
        options,
    )
}

/// {text} with the first match of {pattern}, or with the flag `g` each, replaced. {replacement} may be a function.
#[builtin]
fn substitute(
    editor: &mut Editor,
    text: BString,
    pattern: BString,
    replacement: Value,
    flags: BString,
) -> Result<Vec<u8>> {
    let pattern = pattern::compile(editor, &pattern, Case::Option)?;
    let source = if replacement.as_function().is_some() { BString::default() } else { replacement.to_text()? };
    let template = Template::for_string(&source);
    let (mut result, mut done, mut empty_at) = (Vec::new(), 0, None);
    while let Some(found) = find(editor, &pattern, &text, done)? {
        // An empty match counts once; the search then moves on by a character.
        if found.range().is_empty() && empty_at.replace(found.start()) == Some(found.start()) {
            let next = character::next(&text, done);
            if next == done {
                break;
            }
            result.extend_from_slice(&text[done..next]);
            done = next;
            continue;
        }
        result.extend_from_slice(&text[done..found.start().max(done)]);
        let submatches = || groups(&text, &found).map(BString::from).collect();
        match (&replacement, source.strip_prefix(b"\\=")) {
            (Value::Function(function), _) => {
                let takes_none = run::function::of_value(editor, function).is_some_and(|user| {
                    !user.definition.is_variadic && user.definition.parameters.len() <= function.0.arguments.len()
                });
                let arguments =
                    if takes_none { Vec::new() } else { vec![groups(&text, &found).collect::<List>().into()] };
                let value =
                    pattern::with_submatches(editor, submatches(), false, |editor| function.call(editor, arguments))?;
                result.extend_from_slice(&value.into_text()?);
            }
            (_, Some(expression)) => {
                let value = pattern::with_submatches(editor, submatches(), false, |editor| {
                    run::evaluate_text(editor, expression)
                })?;
                result.extend_from_slice(&pattern::replacement_text(value)?);
            }
            _ => template.expand(&text, &found, &mut result),
        }
        done = found.end().max(done);
        if done == text.len() || !flags.starts_with(b"g") {
            break;
        }
        editor.check_interrupt()?;
    }
    result.extend_from_slice(&text[done..]);
    Ok(result)
}

/// The parts of {text} between matches of {pattern}, by default white space. Empty parts at the ends need {keep_empty}.
#[builtin]
fn split(editor: &mut Editor, text: BString, pattern: Option<BString>, keep_empty: Option<bool>) -> Result<List> {
    let source = pattern.filter(|pattern| !pattern.is_empty()).unwrap_or("[\x01- ]\\+".into());
    let (pattern, keep_empty) = (pattern::compile(editor, &source, Case::Sensitive)?, keep_empty == Some(true));
    let (parts, mut rest, mut from) = (List::default(), text.as_slice(), 0);
    while !rest.is_empty() || keep_empty {
        let found = if rest.is_empty() { None } else { find(editor, &pattern, rest, from)? };
        let end = found.as_ref().map_or(rest.len(), Match::start);
        if keep_empty || end > 0 || (!parts.is_empty() && found.as_ref().is_some_and(|found| found.end() > end)) {
            parts.push(&rest[..end]);
        }
        let Some(found) = found else { break };
        from = if found.end() > 0 { 0 } else { character::length(rest) };
        rest = &rest[found.end()..];
    }
    Ok(parts)
}

/// The pattern that matches what the file pattern {glob} does.
#[builtin(fast)]
fn glob2regpat(_: &mut Editor, glob: Value) -> Result<Vec<u8>> {
    if let Value::Float(_) = glob {
        bail!("E806: Using a Float as a String");
    }
    Ok(nerve_pattern::glob_to_pattern(&glob.into_text()?)?)
}
