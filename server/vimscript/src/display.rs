//! Values as text, for `string()` and `:echo`.

use bstr::{BString, ByteSlice};
use nerve_editor::value::{Target, format_float};
use nerve_editor::{Function, Result, Value, bail};

/// The text of `string(value)`, which `eval()` reads back.
pub fn literal(value: &Value) -> Result<BString> {
    let mut writer = Writer { text: Vec::new(), open: Vec::new(), marks_cycles: false };
    writer.value(value)?;
    Ok(writer.text.into())
}

/// The text of `:echo value`.
pub fn echoed(value: &Value) -> Result<BString> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Function(function) if !is_partial(function) => Ok(function.name()),
        _ => {
            let mut writer = Writer { text: Vec::new(), open: Vec::new(), marks_cycles: true };
            writer.value(value)?;
            Ok(writer.text.into())
        }
    }
}

fn is_partial(function: &Function) -> bool {
    matches!(function.0.target, Target::Closure(_)) || !function.0.arguments.is_empty() || function.0.receiver.is_some()
}

pub fn push_quoted(output: &mut Vec<u8>, text: &[u8]) {
    output.push(b'\'');
    text.replace_into("'", "''", output);
    output.push(b'\'');
}

struct Writer {
    text: Vec<u8>,
    /// The collections that are being written.
    open: Vec<usize>,
    /// Whether a collection that holds itself is shown as such, rather than being an error.
    marks_cycles: bool,
}

impl Writer {
    fn push(&mut self, text: impl AsRef<[u8]>) {
        self.text.extend_from_slice(text.as_ref());
    }

    fn value(&mut self, value: &Value) -> Result<()> {
        match value {
            Value::String(text) => push_quoted(&mut self.text, text),
            Value::Float(number) if !number.is_finite() => {
                let sign = if *number < 0.0 { "-" } else { "" };
                self.push(format!("{sign}str2float('{}')", format_float(number.abs())));
            }
            Value::Blob(blob) => {
                self.push("0z");
                for (index, byte) in blob.borrow().iter().enumerate() {
                    self.push(format!("{}{byte:02X}", if index > 0 && index % 4 == 0 { "." } else { "" }));
                }
            }
            Value::List(list) => self.collection(list.identity(), ["[", "]"], |writer| writer.items(&list.borrow()))?,
            Value::Dict(dict) => self.collection(dict.identity(), ["{", "}"], |writer| {
                for (index, (key, value)) in dict.borrow().iter().enumerate() {
                    writer.push(if index > 0 { ", " } else { "" });
                    push_quoted(&mut writer.text, key);
                    writer.push(": ");
                    writer.value(value)?;
                }
                Ok(())
            })?,
            Value::Function(function) => self.function(function)?,
            other => self.push(other.to_text()?),
        }
        Ok(())
    }

    fn items(&mut self, items: &[Value]) -> Result<()> {
        items.iter().enumerate().try_for_each(|(index, item)| {
            self.push(if index > 0 { ", " } else { "" });
            self.value(item)
        })
    }

    fn function(&mut self, function: &Function) -> Result<()> {
        self.push("function(");
        push_quoted(&mut self.text, &function.name());
        if !function.0.arguments.is_empty() {
            self.push(", ");
            let identity = function.0.arguments.as_ptr().addr();
            self.collection(identity, ["[", "]"], |writer| writer.items(&function.0.arguments))?;
        }
        if let Some(receiver) = &function.0.receiver {
            self.push(", ");
            self.value(&receiver.clone().into())?;
        }
        self.push(")");
        Ok(())
    }

    fn collection(
        &mut self,
        identity: usize,
        [open, close]: [&str; 2],
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let outer = self.open.iter().position(|&other| other == identity);
        if (outer.is_some() && !self.marks_cycles) || crate::run::is_stack_low() {
            bail!("E724: unable to correctly dump variable with self-referencing container");
        }
        self.push(open);
        if let Some(depth) = outer {
            self.push(format!("...@{depth}"));
        } else {
            self.open.push(identity);
            write(self)?;
            self.open.pop();
        }
        self.push(close);
        Ok(())
    }
}
