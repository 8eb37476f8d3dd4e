//! Mappings and abbreviations.

use std::rc::Rc;

use bstr::{BString, ByteSlice};
use nerve_editor::input::mapping::{self, Mapping, Modes};
use nerve_editor::input::notation::{self, Style};
use nerve_editor::input::{Key, Remap, codes};
use nerve_editor::script::Origin;
use nerve_editor::{Dict, Editor, List, Result, Value, bail, builtin};

fn candidates(
    editor: &Editor,
    modes: Option<String>,
    is_abbreviation: Option<bool>,
) -> impl Iterator<Item = &Rc<Mapping>> {
    let modes = Modes::parse(modes.unwrap_or_default().trim()).unwrap_or(Modes::empty());
    mapping::visible(editor).filter(move |mapping| {
        mapping.modes.intersects(modes) && mapping.is_abbreviation == (is_abbreviation == Some(true))
    })
}

/// Keys that are given in notation, as codes, or in a mixture of both.
fn keys(editor: &Editor, text: &[u8]) -> Vec<Key> {
    let keys = if text.contains(&0x80) && text.to_str().is_err() {
        codes::decode(text)
    } else {
        mapping::parse_side(editor, text)
    };
    keys.into_iter().map(Key::simplified).collect()
}

fn simplified(keys: &[Key]) -> Vec<Key> {
    keys.iter().map(|key| key.simplified()).collect()
}

fn right_side(mapping: &Mapping) -> String {
    match &mapping.callback {
        Some(callback) => callback.description().to_string(),
        None if mapping.to.is_empty() => "<Nop>".into(),
        None => notation::describe(&mapping.to, Style::Plain),
    }
}

/// The right side of the mapping or abbreviation {name} in {modes}, or with {as_dict} all about it.
#[builtin]
fn maparg(
    editor: &mut Editor,
    name: BString,
    modes: Option<String>,
    is_abbreviation: Option<bool>,
    as_dict: Option<bool>,
) -> Result<Value> {
    let wanted = keys(editor, &name);
    let found = candidates(editor, modes, is_abbreviation).find(|mapping| simplified(&mapping.from) == wanted);
    Ok(match as_dict {
        Some(true) => found.map(|mapping| mapping.to_dict(true)).unwrap_or_default().into(),
        _ => found.map(|mapping| right_side(mapping)).unwrap_or_default().into(),
    })
}

/// The right side of a mapping that {name} starts, or that starts {name}; empty if there is none.
#[builtin]
fn mapcheck(
    editor: &mut Editor,
    name: BString,
    modes: Option<String>,
    is_abbreviation: Option<bool>,
) -> Result<String> {
    let wanted = keys(editor, &name);
    let overlaps = |mapping: &&Rc<Mapping>| {
        !wanted.is_empty() && mapping.from.iter().zip(&wanted).all(|(from, wanted)| from.simplified() == *wanted)
    };
    Ok(candidates(editor, modes, is_abbreviation).find(overlaps).map(|mapping| right_side(mapping)).unwrap_or_default())
}

/// Whether the right side of a mapping in {modes} holds {text}.
#[builtin]
fn hasmapto(editor: &mut Editor, text: BString, modes: Option<String>, is_abbreviation: Option<bool>) -> Result<bool> {
    let wanted = keys(editor, &text);
    Ok(candidates(editor, modes, is_abbreviation)
        .any(|mapping| simplified(&mapping.to).windows(wanted.len().max(1)).any(|part| part == wanted)))
}

/// Every mapping, or every abbreviation, as `maparg()` describes it.
#[builtin]
fn maplist(editor: &mut Editor, is_abbreviation: Option<bool>) -> Result<List> {
    let all = mapping::visible(editor).filter(|mapping| mapping.is_abbreviation == (is_abbreviation == Some(true)));
    Ok(all.map(|mapping| mapping.to_dict(true)).collect())
}

/// Restores a mapping from what `maparg()` gave: that alone, or after the modes and whether it is an abbreviation.
#[builtin]
fn mapset(editor: &mut Editor, first: Value, is_abbreviation: Option<bool>, saved: Option<Dict>) -> Result<()> {
    let (modes, saved) = match (first, saved) {
        (Value::Dict(saved), None) => (saved.get("mode"), saved),
        (modes, Some(saved)) => (Some(modes), saved),
        _ => bail!("E1206: Dictionary required for argument 3"),
    };
    let text = |key| saved.get(key).and_then(|value| value.into_text().ok());
    let number = |key| saved.get(key).and_then(|value| value.to_number().ok()).unwrap_or(0);
    let callback = saved.get("callback").and_then(|callback| callback.as_function().cloned());
    let (Some(modes), Some(from), Some(to)) =
        (modes, text("lhs"), text("rhs").or(callback.as_ref().map(|_| BString::default())))
    else {
        bail!("E460: Entries missing in mapset() dict argument");
    };
    let letters = modes.to_utf8()?;
    let Some(modes) = Modes::parse(letters.trim()) else { bail!("E1276: Illegal map mode string: '{letters}'") };
    // `<SID>` stands for the script that made the mapping.
    let outer = std::mem::replace(
        &mut editor.hosts.origin,
        Origin { script: number("sid") as i32, line: number("lnum") as u32 },
    );
    let plain = Mapping::new(editor, modes, &from, &to);
    editor.hosts.origin = outer;
    let restored = Mapping {
        callback,
        remap: match (number("script"), number("noremap")) {
            (0, 0) => Remap::Yes,
            (0, _) => Remap::No,
            _ => Remap::Script,
        },
        is_abbreviation: is_abbreviation.unwrap_or(number("abbr") != 0),
        is_expression: number("expr") != 0,
        replaces_keycodes: number("replace_keycodes") != 0,
        is_silent: number("silent") != 0,
        is_nowait: number("nowait") != 0,
        description: text("desc"),
        buffer: (number("buffer") != 0).then_some(editor.buffer_id()),
        ..plain
    };
    mapping::add(editor, restored, false)
}
