//! Registers.

use bstr::{BString, ByteSlice};
use nerve_editor::mode::Shape;
use nerve_editor::register::{self, Register, Registers};
use nerve_editor::{Dict, Editor, List, Result, Value, bail, builtin, dict};

/// `@name`
pub fn text(editor: &mut Editor, name: char) -> Result<BString> {
    if name == '=' {
        return Ok(editor.state::<Registers>().expression.clone().unwrap_or_default());
    }
    Ok(contents(editor, name)?.map(|register| register.to_text()).unwrap_or_default())
}

/// `:let @name =`
pub fn set_text(editor: &mut Editor, name: char, text: &[u8]) -> Result<()> {
    register::set(editor, name, Register::from_text(text, None))
}

fn contents(editor: &mut Editor, name: char) -> Result<Option<Register>> {
    if register::is_readable(name) { register::get(editor, name) } else { Ok(None) }
}

/// The register that an argument names; without one, `v:register`.
fn named(editor: &Editor, name: Option<BString>) -> Result<char> {
    let name = name.map_or_else(|| editor.vim_variable("register").into_text(), Ok)?;
    Ok(name.chars().next().filter(|&name| name != '@').unwrap_or('"'))
}

fn lines(register: &Register) -> List {
    register.lines().map(Value::from_line).collect()
}

/// The text of a register, or with {as_list} its lines. With {as_source}, `=` gives its expression.
#[builtin(fails = "String")]
fn getreg(editor: &mut Editor, name: Option<BString>, as_source: Option<bool>, as_list: Option<bool>) -> Result<Value> {
    let name = named(editor, name)?;
    let register = match (name, as_source) {
        ('=', Some(true)) => Some(Register::new(&text(editor, name)?, Shape::Characters)),
        _ => contents(editor, name)?,
    };
    Ok(match as_list {
        Some(true) => register.as_ref().map(lines).unwrap_or_default().into(),
        _ => register.map(|register| register.to_text()).unwrap_or_default().into(),
    })
}

/// The shape of a register: `v`, `V`, or CTRL-V and a width; empty if it is unset.
#[builtin]
fn getregtype(editor: &mut Editor, name: Option<BString>) -> Result<String> {
    let name = named(editor, name)?;
    Ok(contents(editor, name)?.map(|register| register.type_text()).unwrap_or_default())
}

/// All that `setreg()` needs to restore a register.
#[builtin]
fn getreginfo(editor: &mut Editor, name: Option<BString>) -> Result<Dict> {
    let name = named(editor, name)?;
    let Some(register) = contents(editor, name)? else { return Ok(Dict::default()) };
    let info = dict! { "regcontents" => lines(&register), "regtype" => register.type_text() };
    let unnamed = editor.state::<Registers>().unnamed;
    match name {
        '"' => info.set("points_to", unnamed.unwrap_or('"')),
        _ => info.set("isunnamed", unnamed == Some(name)),
    };
    Ok(info)
}

/// Sets a register to a string, a list of lines or a result of `getreginfo()`. {options} has its shape, `a` to append
/// and `u` to make it the unnamed one.
#[builtin(method = 2)]
fn setreg(editor: &mut Editor, name: BString, mut value: Value, options: Option<BString>) -> Result<()> {
    let (mut name, mut options) = (named(editor, Some(name))?, options.unwrap_or_default());
    if let Value::Dict(info) = value {
        let target = info.get("points_to").filter(|_| name == '"' && !info.contains("regcontents"));
        if let Some(target) = target {
            editor.state::<Registers>().unnamed =
                Some(named(editor, Some(target.into_text()?))?).filter(|&it| it != '"');
            return Ok(());
        }
        value = info.get("regcontents").unwrap_or(List::default().into());
        options.extend(info.get("regtype").map_or(Ok(BString::default()), Value::into_text)?.iter());
        let target = info.get("points_to").filter(|_| name == '"');
        if target.is_some() || info.get("isunnamed").is_some_and(|flag| flag.is_truthy()) {
            options.push(b'u');
        }
        name = target.map_or(Ok(name), |target| named(editor, Some(target.into_text()?)))?;
    }
    let shape = options.iter().rev().find_map(|letter| match letter {
        b'c' | b'v' => Some(Shape::Characters),
        b'l' | b'V' => Some(Shape::Lines),
        b'b' | 0x16 => Some(Shape::Block),
        _ => None,
    });
    let is_list = value.as_list().is_some();
    let mut register = match value {
        Value::List(list) if list.is_empty() && name.is_ascii_alphanumeric() => {
            editor.state::<Registers>().stored.remove(&name);
            return Ok(());
        }
        Value::List(list) if list.len() > 1 && matches!(name, '/' | '=') => {
            bail!("E883: Search pattern and expression register may not contain two or more lines")
        }
        Value::List(list) => {
            let lines =
                list.borrow().iter().map(|line| Ok(line.to_text()?.replace("\n", "\0"))).collect::<Result<Vec<_>>>()?;
            Register::new(
                &bstr::join("\n", lines),
                shape.unwrap_or(if matches!(name, '/' | '=') { Shape::Characters } else { Shape::Lines }),
            )
        }
        text => Register::from_text(&text.into_text()?, shape),
    };
    if let Ok(width) = options.chars().filter(char::is_ascii_digit).collect::<String>().parse() {
        register.width = width;
    }
    if options.find_byteset("aA").is_some()
        && !name.is_ascii_uppercase()
        && let Some(old) = contents(editor, name)?
    {
        let separator = if is_list && old.shape == Shape::Characters || old.shape == Shape::Block { "\n" } else { "" };
        register = Register::from_text(&[old.to_text(), separator.into(), register.to_text()].concat(), shape);
    }
    register::set(editor, name, register)?;
    if options.find_byteset("u\"").is_some() && name != '"' {
        editor.state::<Registers>().unnamed = Some(name.to_ascii_lowercase());
    }
    Ok(())
}

/// The register that `@` is running; empty if none.
#[builtin]
fn reg_executing(editor: &mut Editor) -> Result<String> {
    Ok(editor.input.executing.into_iter().collect())
}

/// The register that `q` is recording into; empty if none.
#[builtin]
fn reg_recording(editor: &mut Editor) -> Result<String> {
    Ok(editor.input.recording.iter().map(|recording| recording.0).collect())
}
