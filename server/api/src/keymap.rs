//! Mappings and abbreviations.

use crate::ensure;
use bstr::BString;
use nerve_editor::{
    ApiOptions, BufferId, Dict, Editor, Error, Function, Result, api, bail,
    input::{
        Remap,
        mapping::{self, Mapping, Modes},
    },
};

#[derive(ApiOptions)]
struct MappingOptions {
    noremap: Option<bool>,
    nowait: Option<bool>,
    silent: Option<bool>,
    script: Option<bool>,
    expr: Option<bool>,
    unique: Option<bool>,
    callback: Option<Function>,
    desc: Option<BString>,
    replace_keycodes: Option<bool>,
}

/// The modes of a short name, and whether it stands for abbreviations.
fn parse_mode(name: &str) -> Result<(Modes, bool)> {
    let is_abbreviation = matches!(name, "ia" | "ca" | "!a");
    let letter = if is_abbreviation { &name[..1] } else { name };
    let modes = Modes::parse(letter).filter(|_| letter.len() <= 1);
    modes
        .map(|modes| (modes, is_abbreviation))
        .ok_or_else(|| Error::invalid(format!("Invalid mode shortname: \"{name}\"")))
}

fn set(
    editor: &mut Editor,
    buffer: Option<BufferId>,
    mode: &str,
    sides: [&[u8]; 2],
    opts: MappingOptions,
) -> Result<()> {
    let (modes, is_abbreviation) = parse_mode(mode)?;
    let is_on = |flag: Option<bool>| flag == Some(true);
    ensure(!sides[0].is_empty(), "Invalid (empty) LHS")?;
    ensure(!is_on(opts.replace_keycodes) || is_on(opts.expr), "\"replace_keycodes\" requires \"expr\"")?;
    let mapping = Mapping {
        remap: if is_on(opts.script) {
            Remap::Script
        } else if is_on(opts.noremap) {
            Remap::No
        } else {
            Remap::Yes
        },
        is_abbreviation,
        is_expression: is_on(opts.expr),
        replaces_keycodes: is_on(opts.replace_keycodes),
        is_silent: is_on(opts.silent),
        is_nowait: is_on(opts.nowait),
        description: opts.desc,
        buffer,
        ..Mapping::new(editor, modes, sides[0], if opts.callback.is_some() { b"" } else { sides[1] })
    };
    mapping::add(editor, Mapping { callback: opts.callback, ..mapping }, is_on(opts.unique))
}

fn delete(editor: &mut Editor, buffer: Option<BufferId>, mode: &str, lhs: &[u8]) -> Result<()> {
    let (modes, is_abbreviation) = parse_mode(mode)?;
    let keys = Mapping::new(editor, modes, lhs, b"").from;
    if !mapping::remove(editor, buffer, modes, |it| it.from == keys && it.is_abbreviation == is_abbreviation)? {
        bail!("E31: No such mapping");
    }
    Ok(())
}

fn list(editor: &Editor, buffer: Option<BufferId>, mode: &str) -> Result<Vec<Dict>> {
    let (modes, is_abbreviation) = parse_mode(mode).or_else(|_| parse_mode(mode.get(..1).unwrap_or("")))?;
    let wanted =
        mapping::all(editor, buffer).filter(|it| it.modes.intersects(modes) && it.is_abbreviation == is_abbreviation);
    Ok(wanted.map(|mapping| mapping.to_dict(false)).collect())
}

/// Adds a global mapping. `opts` has the arguments of `:map` as booleans, `noremap`, `desc`, a Lua `callback` in
/// place of `rhs`, and `replace_keycodes` for the result of an expression.
#[api(since = 6)]
fn nvim_set_keymap(editor: &mut Editor, mode: String, lhs: BString, rhs: BString, opts: MappingOptions) -> Result<()> {
    set(editor, None, &mode, [&lhs, &rhs], opts)
}

/// Adds a mapping for one buffer.
#[api(since = 6)]
fn nvim_buf_set_keymap(
    editor: &mut Editor,
    buffer: BufferId,
    mode: String,
    lhs: BString,
    rhs: BString,
    opts: MappingOptions,
) -> Result<()> {
    set(editor, Some(buffer), &mode, [&lhs, &rhs], opts)
}

/// Removes a global mapping.
#[api(since = 6)]
fn nvim_del_keymap(editor: &mut Editor, mode: String, lhs: BString) -> Result<()> {
    delete(editor, None, &mode, &lhs)
}

/// Removes a buffer's mapping.
#[api(since = 6)]
fn nvim_buf_del_keymap(editor: &mut Editor, buffer: BufferId, mode: String, lhs: BString) -> Result<()> {
    delete(editor, Some(buffer), &mode, &lhs)
}

/// The global mappings of a mode, in the form of `maparg()`.
#[api(since = 3)]
fn nvim_get_keymap(editor: &mut Editor, mode: String) -> Result<Vec<Dict>> {
    list(editor, None, &mode)
}

/// A buffer's mappings of a mode, in the form of `maparg()`.
#[api(since = 3)]
fn nvim_buf_get_keymap(editor: &mut Editor, buffer: BufferId, mode: String) -> Result<Vec<Dict>> {
    list(editor, Some(buffer), &mode)
}
