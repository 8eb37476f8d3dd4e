//! Mappings and abbreviations: the tables of them, and finding the one that keys match.

use super::{Key, Remap, codes, notation, notation::Style};
use crate::{BufferId, Dict, Editor, Function, Result, bail, dict, script::Origin};
use bstr::BString;
use std::rc::Rc;

bitflags::bitflags! {
    /// The bits of `mode_bits` in `maparg()`.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Modes: u8 {
        const NORMAL = 0x01;
        const VISUAL = 0x02;
        const OPERATOR = 0x04;
        const COMMAND_LINE = 0x08;
        const INSERT = 0x10;
        const LANGUAGE = 0x20;
        const SELECT = 0x40;
        const TERMINAL = 0x80;
    }
}

impl Modes {
    const LETTERS: [(char, u8); 11] = [
        (' ', 0x47),
        ('!', 0x18),
        ('n', 0x01),
        ('o', 0x04),
        ('v', 0x42),
        ('x', 0x02),
        ('s', 0x40),
        ('i', 0x10),
        ('l', 0x20),
        ('c', 0x08),
        ('t', 0x80),
    ];

    /// The modes that letters such as `n`, `v` or `!` name. No letter at all is what `:map` covers.
    pub fn parse(letters: &str) -> Option<Self> {
        let bits = |letter| Self::LETTERS.iter().find(|(known, _)| *known == letter).map(|(_, bits)| *bits);
        let letters = if letters.is_empty() { " " } else { letters };
        letters.chars().try_fold(0, |all, letter| Some(all | bits(letter)?)).map(Self::from_bits_retain)
    }

    pub fn letters(self) -> String {
        let (mut left, mut letters) = (self.bits(), String::new());
        for (letter, bits) in Self::LETTERS {
            if left & bits == bits {
                left &= !bits;
                letters.push(letter);
            }
        }
        letters
    }
}

#[derive(Clone)]
pub struct Mapping {
    pub modes: Modes,
    pub from: Vec<Key>,
    pub to: Vec<Key>,
    /// The right side as it was written.
    pub to_text: BString,
    /// Called in place of `to`, or with `is_expression` to give the keys.
    pub callback: Option<Function>,
    pub remap: Remap,
    pub is_abbreviation: bool,
    pub is_expression: bool,
    /// Whether the result of a callback is in key notation.
    pub replaces_keycodes: bool,
    pub is_silent: bool,
    pub is_nowait: bool,
    pub description: Option<BString>,
    pub buffer: Option<BufferId>,
    pub origin: Origin,
    /// Set by [`add`].
    pub id: u32,
}

impl Mapping {
    /// A recursive, global mapping between two texts in key notation.
    pub fn new(editor: &Editor, modes: Modes, from: &[u8], to: &[u8]) -> Self {
        let keys = if to.eq_ignore_ascii_case(b"<Nop>") { Vec::new() } else { parse_side(editor, to) };
        Self {
            modes,
            from: parse_side(editor, from),
            to: keys.into_iter().map(Key::simplified).collect(),
            to_text: to.into(),
            callback: None,
            remap: Remap::Yes,
            is_abbreviation: false,
            is_expression: false,
            replaces_keycodes: false,
            is_silent: false,
            is_nowait: false,
            description: None,
            buffer: None,
            origin: editor.hosts.origin,
            id: 0,
        }
    }

    /// As `maparg()` gives it, or without `as_written` as `nvim_get_keymap()` does.
    pub fn to_dict(&self, as_written: bool) -> Dict {
        let flag = |truth: bool| i64::from(truth);
        let dict = dict! {
            "lhs" => notation::describe(&self.from, if as_written { Style::Spaces } else { Style::Brackets }),
            "lhsraw" => codes::encode(self.from.iter().copied()),
            "noremap" => flag(self.remap != Remap::Yes),
            "script" => flag(self.remap == Remap::Script),
            "expr" => flag(self.is_expression),
            "silent" => flag(self.is_silent),
            "nowait" => flag(self.is_nowait),
            "abbr" => flag(self.is_abbreviation),
            "buffer" => self.buffer.map_or(0, |buffer| if as_written { 1 } else { buffer.0 }),
            "sid" => self.origin.script,
            "scriptversion" => 1,
            "lnum" => self.origin.line,
            "mode" => self.modes.letters(),
            "mode_bits" => u32::from(self.modes.bits()),
        };
        match &self.callback {
            Some(callback) => dict.set("callback", callback.clone()),
            None if as_written => dict.set("rhs", &self.to_text),
            None => dict.set("rhs", notation::describe(&self.to, Style::Brackets)),
        };
        if let Some(description) = &self.description {
            dict.set("desc", description);
        }
        if self.from.iter().any(|key| key.simplified() != *key) {
            dict.set("lhsrawalt", codes::encode(self.from.iter().map(|key| key.simplified())));
        }
        if self.replaces_keycodes {
            dict.set("replace_keycodes", 1);
        }
        dict
    }
}

/// `text` with CTRL-V for each backslash that makes the next character literal.
pub(super) fn quote_backslashes(text: &[u8]) -> Vec<u8> {
    let mut is_quoted = false;
    let quote = |(at, &byte): (usize, &u8)| {
        is_quoted = !is_quoted && byte == b'\\' && at + 1 < text.len();
        if is_quoted { 0x16 } else { byte }
    };
    text.iter().enumerate().map(quote).collect()
}

/// Reads one side of a mapping, in which CTRL-V makes the next character literal.
pub fn parse_side(editor: &Editor, text: &[u8]) -> Vec<Key> {
    let quoted = (!editor.is_vi_like('B')).then(|| quote_backslashes(text));
    let (mut keys, mut rest) = (Vec::new(), quoted.as_deref().unwrap_or(text));
    while let Some(at) = rest.iter().position(|&byte| byte == 0x16).filter(|at| at + 1 < rest.len()) {
        let end = at + 1 + nerve_text::character::code_point_length(&rest[at + 1..]);
        keys.extend(notation::parse_in(editor, &rest[..at]));
        keys.extend(codes::decode(&rest[at + 1..end]));
        rest = &rest[end..];
    }
    keys.extend(notation::parse_in(editor, rest));
    keys
}

/// The mappings of the editor or of one buffer, by their first key, newest first.
#[derive(Default)]
pub struct Table {
    mappings: std::collections::BTreeMap<Key, Vec<Rc<Mapping>>>,
    abbreviations: Vec<Rc<Mapping>>,
}

#[derive(Default)]
struct LastId(u32);

fn table(editor: &Editor, buffer: Option<BufferId>) -> Option<&Table> {
    buffer.map_or(Some(&editor.states), |buffer| Some(&editor.buffers.get(buffer)?.states))?.get()
}

fn table_mut(editor: &mut Editor, buffer: Option<BufferId>) -> Result<&mut Table> {
    Ok(match buffer {
        Some(buffer) => editor.get_buffer_mut(buffer)?.state(),
        None => editor.state(),
    })
}

/// The mappings and abbreviations that are local to `buffer`, or global.
pub fn all(editor: &Editor, buffer: Option<BufferId>) -> impl Iterator<Item = &Rc<Mapping>> {
    table(editor, buffer).into_iter().flat_map(|table| table.mappings.values().flatten().chain(&table.abbreviations))
}

/// Those that apply in the current buffer, local ones first.
pub fn visible(editor: &Editor) -> impl Iterator<Item = &Rc<Mapping>> {
    all(editor, Some(editor.buffer_id())).chain(all(editor, None))
}

pub fn abbreviations(editor: &Editor) -> impl Iterator<Item = &Rc<Mapping>> {
    [Some(editor.buffer_id()), None]
        .into_iter()
        .filter_map(|buffer| table(editor, buffer))
        .flat_map(|table| &table.abbreviations)
}

/// One that ends in a keyword character has before that only keyword characters, or none. No blank is in any.
fn is_valid_abbreviation(editor: &Editor, keys: &[Key]) -> bool {
    let is_keyword = |key: &Key| key.as_char().is_some_and(|typed| editor.buffer().keywords.is_keyword(typed));
    let [before @ .., last] = keys else { return false };
    let is_uniform = !is_keyword(last) || before.iter().all(|key| is_keyword(key) == is_keyword(&keys[0]));
    is_uniform && !keys.contains(&Key::Char(' ')) && !keys.contains(&Key::TAB)
}

/// Adds a mapping in place of any with the same keys, or with `is_unique` refuses to.
pub fn add(editor: &mut Editor, mut mapping: Mapping, is_unique: bool) -> Result<()> {
    let Some(first) = mapping.from.first().map(|key| key.simplified()) else { bail!("E474: Invalid argument") };
    if mapping.is_abbreviation && !is_valid_abbreviation(editor, &mapping.from) {
        bail!("E474: Invalid argument");
    }
    editor.state::<LastId>().0 += 1;
    mapping.id = editor.state::<LastId>().0;
    let is_same = |other: &Mapping| other.is_abbreviation == mapping.is_abbreviation && other.from == mapping.from;
    let mut known = all(editor, mapping.buffer).chain(all(editor, None));
    if let Some(other) =
        is_unique.then(|| known.find(|other| is_same(other) && other.modes.intersects(mapping.modes))).flatten()
    {
        let keys = notation::describe(&mapping.from, Style::Spaces);
        match (mapping.is_abbreviation, other.buffer == mapping.buffer) {
            (true, true) => bail!("E226: Abbreviation already exists for {keys}"),
            (true, false) => bail!("E224: Global abbreviation already exists for {keys}"),
            (false, true) => bail!("E227: Mapping already exists for {keys}"),
            (false, false) => bail!("E225: Global mapping already exists for {keys}"),
        }
    }
    drop(known);
    let table = table_mut(editor, mapping.buffer)?;
    let list =
        if mapping.is_abbreviation { &mut table.abbreviations } else { table.mappings.entry(first).or_default() };
    remove_from(list, mapping.modes, is_same);
    list.insert(0, Rc::new(mapping));
    Ok(())
}

/// Takes `modes` from the mappings for which `is_meant` holds; returns whether there was one.
pub fn remove(
    editor: &mut Editor,
    buffer: Option<BufferId>,
    modes: Modes,
    is_meant: impl Fn(&Mapping) -> bool,
) -> Result<bool> {
    let table = table_mut(editor, buffer)?;
    let lists = table.mappings.values_mut().chain([&mut table.abbreviations]);
    Ok(lists.fold(false, |any, list| remove_from(list, modes, &is_meant) | any))
}

fn remove_from(list: &mut Vec<Rc<Mapping>>, modes: Modes, is_meant: impl Fn(&Mapping) -> bool) -> bool {
    let mut any = false;
    list.retain_mut(|mapping| {
        if mapping.modes.intersects(modes) && is_meant(mapping) {
            Rc::make_mut(mapping).modes -= modes;
            any = true;
        }
        !mapping.modes.is_empty()
    });
    any
}

/// What the pending keys match.
#[derive(Default)]
pub(super) struct Lookup {
    /// The longest mapping that they hold in full.
    pub complete: Option<Rc<Mapping>>,
    /// Whether more keys could make a longer one.
    pub may_grow: bool,
}

pub(super) fn starting_with(editor: &Editor, mode: Modes, first: Key) -> impl Iterator<Item = &Rc<Mapping>> {
    let tables = [editor.buffer().states.get::<Table>(), editor.states.get::<Table>()].into_iter().flatten();
    tables
        .filter_map(move |table| table.mappings.get(&first.simplified()))
        .flatten()
        .filter(move |mapping| mapping.modes.intersects(mode))
}

/// Whether a mapping of `mode` starts with `key`.
pub fn starts_any(editor: &Editor, mode: Modes, key: Key) -> bool {
    starting_with(editor, mode, key).next().is_some()
}

pub(super) fn look_up(editor: &Editor, mode: Modes) -> Lookup {
    let (pending, mut found, mut best) = (&editor.input.typeahead, Lookup::default(), (0, false));
    let Some(first) = pending.front() else { return found };
    for mapping in starting_with(editor, mode, first.key) {
        let pairs = || mapping.from.iter().zip(pending);
        let is_allowed = match mapping.from[0] {
            Key::PLUG => true,
            Key::SCRIPT_NUMBER => pairs().all(|(_, pending)| pending.remap != Remap::No),
            _ => pairs().all(|(_, pending)| pending.remap == Remap::Yes),
        };
        if !is_allowed || !pairs().all(|(key, pending)| key.simplified() == pending.key.simplified()) {
            continue;
        }
        let rank = (mapping.from.len(), pairs().all(|(key, pending)| *key == pending.key));
        if mapping.from.len() > pending.len() {
            found.may_grow |= !found.complete.as_ref().is_some_and(|complete| complete.is_nowait);
        } else if rank > best {
            (best, found.complete) = (rank, Some(mapping.clone()));
        }
    }
    found
}

/// The function that [`Key::Callback`] stands for.
pub fn callback(editor: &Editor, id: u32) -> Option<Function> {
    let held = editor.input.last_callback.as_ref().filter(|mapping| mapping.id == id);
    held.or_else(|| visible(editor).find(|mapping| mapping.id == id))?.callback.clone()
}
