//! Parses `:syntax keyword`, `match`, `region` and `cluster`.

use super::{Base, Delimiter, Flags, GroupList, Item, Member, Offset, Rules, Shape, query, rules_mut};
use crate::{
    Editor, Result, bail,
    highlight::GroupId,
    pattern::{self, Case},
};
use bstr::{BString, ByteSlice};
use nerve_pattern::{External, Options, Pattern, split_delimited};
use nerve_text::character;
use std::rc::Rc;

const OFFSET_NAMES: [&str; 6] = ["ms", "me", "hs", "he", "rs", "re"];

fn is_separator(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n')
}

/// The arguments of a definition, read from the left.
pub struct Arguments<'a>(pub &'a [u8]);

impl<'a> Arguments<'a> {
    pub fn is_at_end(&mut self) -> bool {
        self.0 = &self.0[character::indent_length(self.0)..];
        matches!(self.0, [] | [b'|' | b'"' | b'\n', ..])
    }

    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a [u8] {
        self.0.split_off(..self.0.iter().take_while(|&&byte| test(byte)).count()).unwrap_or_default()
    }

    pub fn word(&mut self) -> &'a [u8] {
        self.is_at_end();
        self.take_while(|byte| !is_separator(byte))
    }

    /// Takes `name` and an equals sign, if those come next.
    fn eat_key(&mut self, name: &str) -> bool {
        let value = self.0.get(..name.len()).filter(|start| start.eq_ignore_ascii_case(name.as_bytes()));
        let value = value.and_then(|_| self.0[name.len()..].trim_ascii_start().strip_prefix(b"="));
        value.map(|value| self.0 = value.trim_ascii_start()).is_some()
    }

    /// Takes a pattern between delimiters, and the offsets after it.
    fn pattern(&mut self) -> Result<(BString, &'a [u8])> {
        let split = self.0.split_first().map(|(delimiter, inner)| split_delimited(inner, *delimiter, true));
        let Some((source, Some(rest))) = split.map(|split| (split.pattern, split.rest)) else {
            bail!("E401: Pattern delimiter not found: {}", self.0.as_bstr());
        };
        self.0 = rest;
        Ok((source.into_owned().into(), self.take_while(|byte| !is_separator(byte) && byte != b'|')))
    }

    /// Takes names with commas between them.
    fn names(&mut self) -> Vec<String> {
        let mut names = Vec::new();
        while !self.is_at_end() {
            names.push(self.take_while(|byte| !is_separator(byte) && byte != b',').to_str_lossy().into_owned());
            match self.0.trim_ascii_start().strip_prefix(b",") {
                Some(rest) => self.0 = rest,
                None => break,
            }
        }
        names
    }
}

/// Where a `:syntax` command ends: at a `|` outside its patterns.
pub fn end(argument: &[u8]) -> usize {
    let mut arguments = Arguments(argument);
    let kind = arguments.take_while(|byte| byte.is_ascii_alphabetic());
    let has_patterns = matches!(kind, b"match" | b"region" | b"sync");
    if has_patterns {
        arguments.word();
    }
    loop {
        let is_at_end = arguments.is_at_end();
        let is_bare = kind != b"region" && arguments.0.first().is_some_and(u8::is_ascii_punctuation);
        let is_pattern = has_patterns && (is_bare || ["start", "skip", "end"].iter().any(|key| arguments.eat_key(key)));
        let before = arguments.0;
        if is_pattern
            && !(is_at_end && before.starts_with(b"|") && before.get(1) == Some(&b' '))
            && arguments.pattern().is_ok()
        {
            continue;
        }
        match before {
            [] | [b'|' | b'\n', ..] => return argument.len() - before.len(),
            [b'"', ..] => return argument.len() - before.len() + before.find_byte(b'\n').unwrap_or(before.len()),
            _ if kind == b"keyword" || before.starts_with(b"cchar") => arguments.word(),
            _ => arguments.take_while(|byte| !is_separator(byte) && byte != b'|'),
        };
    }
}

fn group_list(editor: &mut Editor, names: Vec<String>) -> Result<GroupList> {
    let mut list =
        GroupList { inclusion: rules_mut(editor).including.map_or(0, |running| running.0), ..GroupList::default() };
    for (index, name) in names.iter().enumerate() {
        match name.as_str() {
            "ALL" | "ALLBUT" | "TOP" | "CONTAINED" if index > 0 => bail!("E408: {name} must be first in contains list"),
            "ALL" | "ALLBUT" => list.base = Base::All,
            "TOP" => list.base = Base::Top,
            "CONTAINED" => list.base = Base::Contained,
            "NONE" | "" => {}
            _ if name.starts_with('@') => list.members.push(Member::Cluster(rules_mut(editor).cluster(&name[1..]))),
            _ if name.contains(['\\', '.', '*', '^', '$', '~', '[']) => {
                let pattern = pattern::compile(editor, format!("^{name}$").as_bytes(), Case::Ignore)?;
                for group in editor.highlights.all() {
                    if pattern::is_match(editor, &pattern, editor.highlights.name(group).as_bytes())? {
                        list.members.push(Member::Group(group));
                    }
                }
            }
            _ => list.members.push(Member::Group(editor.highlights.group(name)?)),
        }
    }
    Ok(list)
}

/// Takes one argument that any kind of item may have, if one comes next.
fn take_option(editor: &mut Editor, arguments: &mut Arguments, item: &mut Item) -> Result<bool> {
    for (key, list) in
        [("contains", &mut item.contains), ("containedin", &mut item.contained_in), ("nextgroup", &mut item.next)]
    {
        if arguments.eat_key(key) {
            *list = Some(group_list(editor, arguments.names())?);
            return Ok(true);
        }
    }
    if let Some(value) = arguments.0.strip_prefix(b"cchar=") {
        (item.substitute, arguments.0) = (Some(character::first(value)), &value[character::length(value)..]);
        return Ok(true);
    }
    let mut after = Arguments(arguments.0);
    let flag = Flags::from_name(
        &after.take_while(|byte| !is_separator(byte) && byte != b'|').to_str_lossy().to_ascii_uppercase(),
    );
    // These words are common enough in languages to be keywords.
    let flag = flag.filter(|flag| {
        !matches!(item.shape, Shape::Keywords) || !(Flags::DISPLAY | Flags::FOLD | Flags::EXTEND).contains(*flag)
    });
    if let Some(flag) = flag {
        (item.flags, arguments.0) = (item.flags | flag, after.0);
    }
    Ok(flag.is_some())
}

fn delimiter(
    editor: &mut Editor,
    arguments: &mut Arguments,
    external: External,
    group: Option<GroupId>,
    flags: Flags,
) -> Result<Delimiter> {
    let (source, suffix) = arguments.pattern()?;
    let options = Options {
        ignore_case: rules_mut(editor).ignores_case,
        external,
        last_replacement: Some(b"~"),
        no_magic: false,
    };
    let takes_line_end = source
        .strip_suffix(b"$")
        .is_some_and(|before| before.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0)
        && !flags.contains(Flags::EXCLUDENL);
    let mut delimiter = Delimiter {
        pattern: Rc::new(Pattern::new(&source, options)?),
        offsets: [None; 6],
        leading: 0,
        group,
        takes_line_end,
    };
    for offset in suffix.to_str_lossy().split(',').filter(|offset| !offset.is_empty()) {
        let (name, value) = offset.split_once('=').unwrap_or_default();
        let characters = value.get(1..).unwrap_or_default().parse().unwrap_or(0);
        match (OFFSET_NAMES.iter().position(|known| *known == name), value.bytes().next()) {
            (Some(index), Some(from @ (b's' | b'b' | b'e'))) => {
                delimiter.offsets[index] = Some(Offset { is_from_end: from == b'e', characters })
            }
            (None, _) if name == "lc" => {
                delimiter.leading = value.parse::<u16>().unwrap_or(0).into();
                delimiter.offsets[0]
                    .get_or_insert(Offset { is_from_end: false, characters: delimiter.leading as isize });
            }
            _ => bail!("E402: Garbage after pattern: {}", suffix.as_bstr()),
        }
    }
    Ok(delimiter)
}

fn add_keyword(rules: &mut Rules, word: &[u8], index: usize) -> Result<()> {
    let (required, optional) = word.split_once_str("[").unwrap_or((word, b"]"));
    let Some(optional) = optional.strip_suffix(b"]") else { bail!("E789: Missing ']': {}", word.as_bstr()) };
    for end in character::iter(optional).map(|(start, _)| start).chain([optional.len()]) {
        let word = [required, &optional[..end]].concat();
        let word = if rules.ignores_case { character::map_code_points(&word, character::to_lower) } else { word };
        rules.keywords[usize::from(rules.ignores_case)].entry(word.into()).or_default().push(index);
    }
    Ok(())
}

/// Reads one argument of a region that is no common option.
fn take_region_part(
    editor: &mut Editor,
    arguments: &mut Arguments,
    item: &mut Item,
    match_group: &mut Option<GroupId>,
) -> Result<()> {
    let Shape::Region { starts, skip, ends } = &mut item.shape else { return Ok(()) };
    if arguments.eat_key("matchgroup") {
        let name = arguments.word().to_str_lossy();
        *match_group = (name != "NONE").then(|| editor.highlights.group(&name)).transpose()?;
    } else if arguments.eat_key("start") {
        starts.push(delimiter(editor, arguments, External::Define, *match_group, item.flags)?);
    } else if arguments.eat_key("skip") {
        *skip = Some(delimiter(editor, arguments, External::Use, None, item.flags)?);
    } else if arguments.eat_key("end") {
        ends.push(delimiter(editor, arguments, External::Use, *match_group, item.flags)?);
    } else {
        bail!("E475: Invalid argument: {}", arguments.0.as_bstr());
    }
    Ok(())
}

/// Defines a `keyword`, `match` or `region` item.
pub fn item(editor: &mut Editor, kind: &str, mut arguments: Arguments) -> Result<()> {
    let (whole, name) = (arguments.0.trim_ascii().as_bstr(), arguments.word().to_str_lossy());
    let shape = if kind == "keyword" {
        Shape::Keywords
    } else {
        Shape::Region { starts: Vec::new(), skip: None, ends: Vec::new() }
    };
    let (group, text) =
        (editor.highlights.group(&name)?, [kind.as_bytes(), b" ", arguments.0.trim_ascii()].concat().into());
    let mut item = Item {
        group,
        shape,
        text,
        flags: Flags::empty(),
        contains: None,
        contained_in: None,
        next: None,
        substitute: None,
        inclusion: 0,
    };
    let (mut words, mut match_group) = (Vec::new(), None);
    loop {
        let needs_pattern = kind == "match" && !matches!(item.shape, Shape::Match(_));
        if arguments.is_at_end() && (!needs_pattern || arguments.0.is_empty()) {
            break;
        }
        match kind {
            _ if take_option(editor, &mut arguments, &mut item)? => {}
            "keyword" => words.push(arguments.word()),
            "region" => take_region_part(editor, &mut arguments, &mut item, &mut match_group)?,
            _ if needs_pattern => {
                item.shape = Shape::Match(delimiter(editor, &mut arguments, External::Forbidden, None, item.flags)?)
            }
            _ => bail!("E475: Invalid argument: {whole}"),
        }
    }
    match &item.shape {
        Shape::Keywords if item.contains.is_some() => bail!("E395: contains argument not accepted here"),
        Shape::Keywords if words.is_empty() => bail!("E475: Invalid argument: {whole}"),
        Shape::Region { .. } if kind == "match" => bail!("E475: Invalid argument: {whole}"),
        Shape::Region { starts, ends, .. } if starts.is_empty() || ends.is_empty() => {
            bail!("E399: Not enough arguments: syntax region {whole}")
        }
        _ => {}
    }
    query::start_drawing(editor);
    let rules = rules_mut(editor);
    item.flags.set(Flags::CONCEAL, rules.conceals_all || item.flags.contains(Flags::CONCEAL));
    if let Some((inclusion, cluster)) = rules.including {
        if let Some(cluster) =
            cluster.filter(|_| !item.flags.contains(Flags::CONTAINED)).and_then(|index| rules.clusters.get_mut(index))
        {
            cluster.1.push(Member::Group(group));
            item.flags |= Flags::CONTAINED;
        }
        item.inclusion = inclusion;
    }
    rules.items.push(Some(item));
    let index = rules.items.len() - 1;
    words.into_iter().try_for_each(|word| add_keyword(rules, word, index))
}

pub fn cluster(editor: &mut Editor, mut arguments: Arguments) -> Result<()> {
    let index = rules_mut(editor).cluster(&arguments.word().to_str_lossy());
    if arguments.is_at_end() {
        bail!("E400: No cluster specified");
    }
    while !arguments.is_at_end() {
        let Some(key) = ["contains", "add", "remove"].into_iter().find(|key| arguments.eat_key(key)) else {
            bail!("E475: Invalid argument: {}", arguments.0.as_bstr());
        };
        let given = group_list(editor, arguments.names())?.members;
        let members = &mut rules_mut(editor).clusters[index].1;
        members.retain(|member| key != "contains" && !given.contains(member));
        members.extend(given.into_iter().filter(|_| key != "remove"));
    }
    Ok(())
}
