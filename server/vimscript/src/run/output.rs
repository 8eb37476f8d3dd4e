//! The `:echo` commands, and the listing of variables.

use std::rc::Rc;

use bstr::{BString, ByteSlice};
use nerve_editor::highlight::Chunk;
use nerve_editor::message::{self, Kind};
use nerve_editor::{Editor, Error, Result, Value};

use super::expression::{chain, evaluate};
use super::{Frame, variable};
use crate::display;
use crate::syntax::{Expression, Name, Output, Target};

pub fn echo(editor: &mut Editor, frame: &Rc<Frame>, kind: Output, items: &[Expression]) -> Result<()> {
    let mut text = Vec::new();
    for (index, item) in items.iter().enumerate() {
        if index > 0 && kind != Output::Append {
            text.push(b' ');
        }
        text.extend_from_slice(&display::echoed(&evaluate(editor, frame, item)?)?);
    }
    if items.is_empty() && (kind != Output::Echo || editor.errors.is_catching()) {
        return Ok(());
    }
    if kind == Output::Error {
        return Err(Error::new(text.to_str_lossy()));
    }
    let chunks = [Chunk::new(text, message::echo_group(editor))];
    match kind {
        Output::Append => message::append(editor, &chunks),
        Output::Message => message::echo(editor, &chunks, Kind::EchoMessage),
        _ => message::echo(editor, &chunks, Kind::Echo),
    }
    Ok(())
}

fn describe(name: &[u8], value: &Value) -> Result<String> {
    let text = display::echoed(value)?;
    let text = match value {
        Value::List(_) | Value::Dict(_) => text.to_string(),
        Value::Function(_) => format!("*{text}()"),
        _ if value.as_int().is_some() => format!("#{text}"),
        _ => format!(" {text}"),
    };
    Ok(format!("{:21} {text}", name.to_str_lossy()))
}

/// `:let` without a value.
pub fn list_variables(editor: &mut Editor, frame: &Rc<Frame>, targets: &[Target]) -> Result<()> {
    let mut values = Vec::<(BString, Value)>::new();
    for scope in ["g:", "b:", "w:", "t:", "s:", "l:", "v:"].into_iter().filter(|_| targets.is_empty()) {
        values.extend(variable::peek(editor, frame, scope.as_bytes(), |value| (scope.into(), value.clone())));
    }
    for target in targets {
        if let Target::Variable { name, suffixes, text } = target {
            let name = Name::Plain(variable::spell(editor, frame, name)?.into_owned().into());
            values.push((text.clone(), chain(editor, frame, &Expression::Variable(name), suffixes)?));
        }
    }
    let mut lines = Vec::new();
    for (name, value) in values {
        match (&name[..], &value) {
            ([letter, b':'], Value::Dict(scope)) => {
                let prefix = if *letter == b'g' { &b""[..] } else { &name };
                for (key, value) in scope.to_vec() {
                    lines.push(describe(&[prefix, &key].concat(), &value)?);
                }
            }
            _ => lines.push(describe(&name, &value)?),
        }
    }
    message::list(editor, "", lines);
    Ok(())
}
