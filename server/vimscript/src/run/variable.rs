//! Finds variables by name.

use std::borrow::Cow;
use std::rc::Rc;

use bstr::{BStr, ByteSlice};
use nerve_editor::value::Lock;
use nerve_editor::{Dict, Editor, List, Result, Value, bail};

use super::expression::evaluate;
use super::{Frame, Invocation, source};
use crate::syntax::Name;

/// The text of a name, with its `{}` parts evaluated.
#[inline]
pub fn spell<'a>(editor: &mut Editor, frame: &Rc<Frame>, name: &'a Name) -> Result<Cow<'a, [u8]>> {
    match name {
        Name::Plain(name) => Ok(Cow::Borrowed(name)),
        Name::Curly(parts) => {
            let mut text = Vec::new();
            for part in parts {
                text.extend_from_slice(&evaluate(editor, frame, part)?.into_text()?);
            }
            Ok(Cow::Owned(text))
        }
    }
}

/// The letter of a name's scope, and the name within it. Without a prefix, that is `l` in a function and else `g`.
#[inline]
pub fn split<'a>(frame: &Frame, name: &'a [u8]) -> (u8, &'a [u8]) {
    match name {
        [scope, b':', key @ ..] => (*scope, key),
        b"version" => (b'v', name),
        _ if frame.invocation().is_some() && !name.contains(&b'#') => (b'l', name),
        _ => (b'g', name),
    }
}

/// The dictionary of any scope but `a:`. For `l:` it is the one that has `key`, where a closure sees several.
pub fn scope(editor: &mut Editor, frame: &Frame, letter: u8, key: &[u8]) -> Option<Dict> {
    Some(match letter {
        b'l' => frame.invocations().find(|call| call.locals.contains(key)).or(frame.invocation())?.locals.clone(),
        b'g' => editor.globals.clone(),
        b's' => source::script_variables(editor)?,
        b'v' => editor.vim_variables.clone(),
        b'b' => editor.buffer().variables.clone(),
        b'w' => editor.window().variables.clone(),
        b't' => editor.windows.current_tab().variables.clone(),
        _ => return None,
    })
}

fn argument(call: &Invocation, key: &[u8]) -> Option<Value> {
    let (parameters, arguments) = (&call.function.definition.parameters, call.arguments.borrow());
    if let Some(index) = parameters.iter().position(|parameter| parameter.name == key) {
        return arguments.get(index).cloned().filter(|_| !call.function.is_lambda());
    }
    let extra = arguments.get(parameters.len()..).unwrap_or_default();
    match key {
        b"0" => Some(extra.len().into()),
        b"000" => {
            let list = List::new(extra.to_vec());
            list.set_lock(Lock::Fixed);
            Some(list.into())
        }
        b"firstline" => Some(call.range.0.into()),
        b"lastline" => Some(call.range.1.into()),
        _ => extra.get(key.to_str().ok()?.parse::<usize>().ok()?.checked_sub(1)?).cloned(),
    }
}

/// `a:` as a dictionary.
fn all_arguments(call: &Invocation) -> Dict {
    let parameters = &call.function.definition.parameters;
    let numbers =
        (0..=call.arguments.borrow().len().saturating_sub(parameters.len())).map(|number| number.to_string().into());
    let keys = parameters
        .iter()
        .map(|parameter| parameter.name.clone())
        .chain(numbers)
        .chain(["000", "firstline", "lastline"].map(Into::into));
    let dict: Dict = keys.filter_map(|key| Some((key.clone(), argument(call, &key)?))).collect();
    dict.set_lock(Lock::Fixed);
    dict
}

/// Gives `read` the value of a variable, if it exists, without copying it.
#[inline]
pub fn peek<T>(editor: &mut Editor, frame: &Frame, name: &[u8], read: impl FnOnce(&Value) -> T) -> Option<T> {
    match split(frame, name) {
        (b'a', []) => Some(read(&all_arguments(frame.invocation()?).into())),
        (b'a', key) => frame.invocations().find_map(|call| argument(call, key)).as_ref().map(read),
        (letter, []) => Some(read(&scope(editor, frame, letter, b"")?.into())),
        (b'l', key) => {
            for call in frame.invocations() {
                if let Some(value) = call.locals.borrow().get(BStr::new(key)) {
                    return Some(read(value));
                }
            }
            None
        }
        (letter, key) => scope(editor, frame, letter, key)?.borrow().get(BStr::new(key)).map(read),
    }
}

pub fn get(editor: &mut Editor, frame: &Frame, name: &[u8]) -> Result<Value> {
    if let Some(value) = peek(editor, frame, name, Value::clone) {
        return Ok(value);
    }
    if let (b'g', key) = split(frame, name)
        && source::autoload(editor, key)?
        && let Some(value) = editor.globals.get(key)
    {
        return Ok(value);
    }
    if name == b"v:lua" || name.starts_with(b"v:lua.") {
        bail!("E15: Invalid expression: \"{}\"", name.as_bstr());
    }
    bail!("E121: Undefined variable: {}", name.as_bstr())
}
