//! Registers, and the clipboard behind `"+` and `"*`.

use crate::{Editor, Result, Value, bail, buffer, list, mode::Shape, opt, option, script, search};
use bstr::{BString, ByteSlice};
use nerve_text::character;
use std::{collections::BTreeMap, rc::Rc};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Register {
    /// Lines between `\n`, with none after the last, whatever the shape.
    pub text: Rc<[u8]>,
    pub shape: Shape,
    /// For a block, its width in cells.
    pub width: usize,
}

impl Register {
    pub fn new(text: &[u8], shape: Shape) -> Self {
        let width =
            if shape == Shape::Block { text.split_str("\n").map(character::text_width).max().unwrap_or(0) } else { 0 };
        Self { text: text.into(), shape, width }
    }

    /// From a string of a script, which is linewise if it ends a line and no shape is given.
    pub fn from_text(text: &[u8], shape: Option<Shape>) -> Self {
        let shape = shape.unwrap_or(if text.ends_with(b"\n") || text.ends_with(b"\r") {
            Shape::Lines
        } else {
            Shape::Characters
        });
        Self::new(if shape == Shape::Characters { text } else { text.strip_suffix(b"\n").unwrap_or(text) }, shape)
    }

    pub fn lines(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.text.split(|&byte| byte == b'\n')
    }

    /// As `getreg()` gives it.
    pub fn to_text(&self) -> BString {
        let end = (self.shape == Shape::Lines).then_some(b'\n');
        self.text.iter().map(|&byte| if byte == 0 { b'\n' } else { byte }).chain(end).collect()
    }

    /// As `getregtype()` gives it.
    pub fn type_text(&self) -> String {
        if self.shape == Shape::Block { format!("\x16{}", self.width) } else { self.shape.key().into() }
    }

    /// With `more` added to its end.
    pub fn appended(&self, more: &Self) -> Self {
        let shape = if more.shape == Shape::Lines { Shape::Lines } else { self.shape };
        let between: &[u8] = if shape == Shape::Characters { b"" } else { b"\n" };
        Self { text: [&self.text, between, &more.text].concat().into(), shape, width: self.width }
    }
}

#[derive(Default)]
pub struct Registers {
    pub stored: BTreeMap<char, Register>,
    /// The register that `""` stands for.
    pub unnamed: Option<char>,
    /// `".`
    pub inserted: Option<BString>,
    /// `":`
    pub command_line: Option<BString>,
    /// The source of `"=`.
    pub expression: Option<BString>,
}

pub fn is_writable(name: char) -> bool {
    name.is_ascii_alphanumeric() || "\"-_*+".contains(name)
}

pub fn is_readable(name: char) -> bool {
    is_writable(name) || "/#.%:=".contains(name)
}

/// The register that a command uses when none is named: `"`, or a clipboard with 'clipboard'.
pub fn default_name(editor: &Editor) -> char {
    let clipboard = editor.option(opt::CLIPBOARD);
    match &*clipboard {
        "" => '"',
        _ if option::has_item(&clipboard, "unnamedplus") => '+',
        _ => '*',
    }
}

fn call_clipboard(editor: &mut Editor, method: &str, arguments: Vec<Value>) -> Option<Value> {
    let code = format!("return require('nerve.clipboard').{method}(...)");
    let result = script::lua(editor).and_then(|lua| lua.execute(editor, code.as_bytes(), "clipboard", arguments));
    result.map_err(|error| crate::message::warn(editor, error.to_string())).ok()
}

fn read_clipboard(editor: &mut Editor, name: char) -> Option<Register> {
    let answer = call_clipboard(editor, "paste", vec![name.into()])?;
    let answer = answer.as_list()?;
    let lines = answer.get(0)?.as_list()?.to_vec();
    let text = bstr::join("\n", lines.iter().filter_map(Value::as_bytes));
    let shape =
        answer.get(1).and_then(|kind| Shape::from_key(character::first(&kind.as_bytes()?.replace("b", "\x16"))));
    Some(Register::from_text(&text, shape))
}

/// A register's contents; none if it is empty. `"=` is evaluated.
pub fn get(editor: &mut Editor, name: char) -> Result<Option<Register>> {
    let registers = editor.state::<Registers>();
    let text = match name {
        '"' | '@' => return Ok(registers.stored.get(&registers.unnamed.unwrap_or('0')).cloned()),
        '*' | '+' => {
            let stored = registers.stored.get(&name).cloned();
            return Ok(read_clipboard(editor, name).or(stored));
        }
        '_' => Some(BString::default()),
        '.' => registers.inserted.clone(),
        ':' => registers.command_line.clone(),
        '/' => search::last(editor, None).map(|saved| saved.pattern.clone()),
        '%' => Some(editor.buffer().name()).filter(|name| !name.is_empty()).map(Into::into),
        '#' => buffer::alternate(editor).and_then(|id| editor.get_buffer(id)).ok().map(|buffer| buffer.name().into()),
        '=' => {
            let Some(source) = registers.expression.clone() else { return Ok(None) };
            return Ok(Some(match script::evaluate(editor, source)? {
                Value::List(lines) => Register::new(
                    &bstr::join("\n", lines.to_vec().iter().map(Value::to_text).collect::<Result<Vec<_>>>()?),
                    Shape::Lines,
                ),
                other => Register::from_text(&other.into_text()?, None),
            }));
        }
        _ => return Ok(registers.stored.get(&name.to_ascii_lowercase()).cloned()),
    };
    Ok(text.map(|text| Register::new(&text, Shape::Characters)))
}

/// Sets a register as a script does; an upper-case name appends. `""` keeps its meaning unless it is the one set.
pub fn set(editor: &mut Editor, name: char, register: Register) -> Result<()> {
    match name {
        '_' => {}
        '/' => {
            search::remember(
                editor,
                search::Which::Search,
                search::Saved { pattern: register.to_text(), is_smart: true },
            );
            editor.state::<search::Last>().offset = Default::default();
            editor.set_vim_variable("searchforward", 1);
        }
        '=' => editor.state::<Registers>().expression = Some(register.to_text()),
        '#' => {
            let number = register.text.to_str_lossy().parse().map(crate::BufferId);
            let id = number
                .map_or_else(|_| buffer::find_by_pattern(editor, &register.text), |id| Ok(editor.get_buffer(id)?.id))?;
            editor.window_mut().alternate = Some(id);
        }
        '"' | '@' => point_at(editor, '0', register),
        _ if is_writable(name) => store(editor, name, register),
        _ => bail!("E354: Invalid register name: '{name}'"),
    }
    Ok(())
}

fn store(editor: &mut Editor, name: char, register: Register) {
    if matches!(name, '*' | '+') {
        let ends_line = (register.shape == Shape::Lines).then_some(&b""[..]);
        let lines: Vec<_> = register.lines().chain(ends_line).collect();
        call_clipboard(editor, "copy", list![name, lines, register.type_text()].into_inner());
    }
    let breaks_line = editor.is_vi_like('>');
    let (stored, lower) = (&mut editor.state::<Registers>().stored, name.to_ascii_lowercase());
    let old = stored.get(&lower).filter(|_| name != lower);
    let append = |old: &Register| match breaks_line && old.shape == Shape::Characters && register.shape != Shape::Lines
    {
        true => old.appended(&Register::new(b"\n", Shape::Characters)).appended(&register),
        false => old.appended(&register),
    };
    stored.insert(lower, old.map_or(register.clone(), append));
}

fn point_at(editor: &mut Editor, name: char, register: Register) {
    store(editor, name, register);
    editor.state::<Registers>().unnamed = Some(name.to_ascii_lowercase());
}

fn copy_to_default_clipboards(editor: &mut Editor, register: &Register) {
    for kind in option::items(&editor.option(opt::CLIPBOARD)) {
        store(editor, if kind == "unnamed" { '*' } else { '+' }, register.clone());
    }
}

/// Keeps yanked text.
pub fn yank(editor: &mut Editor, name: Option<char>, register: Register) {
    match name {
        Some('_') => {}
        None | Some('"') => {
            copy_to_default_clipboards(editor, &register);
            point_at(editor, '0', register);
        }
        Some(name) => point_at(editor, name, register),
    }
}

/// Keeps deleted text. `is_numbered` says that it goes to `"1` even if it is within a line.
pub fn delete(editor: &mut Editor, name: Option<char>, register: Register, is_numbered: bool) {
    match name {
        Some('_') => return,
        Some(_) => yank(editor, name, register.clone()),
        None => copy_to_default_clipboards(editor, &register),
    }
    let is_small = register.shape != Shape::Lines && !register.text.contains(&b'\n');
    if is_numbered || !is_small {
        let registers = editor.state::<Registers>();
        for (older, newer) in ('2'..='9').rev().zip(('1'..='8').rev()) {
            match registers.stored.remove(&newer) {
                Some(moved) => registers.stored.insert(older, moved),
                None => registers.stored.remove(&older),
            };
        }
        registers.stored.insert('1', register.clone());
        if !name.is_some_and(|name| name.is_ascii_uppercase()) {
            registers.unnamed = Some('1');
        }
    }
    if is_small && name.is_none_or(|name| name == default_name(editor) && name != '"') {
        point_at(editor, '-', register);
    }
}
