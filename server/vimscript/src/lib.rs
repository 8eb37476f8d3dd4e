//! Legacy Vimscript: parsed to a tree once, then run against the live editor.

mod builtin;
mod display;
mod run;
mod syntax;

use std::path::Path;
use std::rc::Rc;

use nerve_editor::script::{Origin, Vimscript};
use nerve_editor::{Dict, Editor, Result, Value};

/// Gives `editor` its Vimscript interpreter.
pub fn install(editor: &mut Editor) {
    editor.hosts.vimscript = Some(Rc::new(Host));
}

struct Host;

impl Vimscript for Host {
    fn evaluate(&self, editor: &mut Editor, expression: &[u8]) -> Result<Value> {
        run::evaluate_text(editor, expression)
    }

    fn call(&self, editor: &mut Editor, name: &[u8], arguments: Vec<Value>, receiver: Option<Dict>) -> Result<Value> {
        run::call::by_name(editor, name, arguments, receiver)
    }

    fn execute(&self, editor: &mut Editor, line: &[u8]) -> Result<()> {
        run::statement::execute_line(editor, line)
    }

    fn within(&self, editor: &mut Editor, origin: Origin, work: &mut dyn FnMut(&mut Editor)) {
        run::with_frame(editor, Rc::new(run::Frame::outside(origin)), |editor, _| work(editor));
    }

    fn place(&self, editor: &mut Editor, name: &[u8]) -> Option<bstr::BString> {
        run::source::place(editor, name)
    }

    fn within_file(&self, editor: &mut Editor, path: &Path, work: &mut dyn FnMut(&mut Editor)) {
        run::source::within_file(editor, path, work);
    }

    fn path_of(&self, editor: &mut Editor, script: i32) -> Option<bstr::BString> {
        run::source::path_of(editor, script)
    }

    fn source(&self, editor: &mut Editor, text: &[u8], path: Option<&Path>) -> Result<()> {
        run::source::source(editor, text, path)
    }
}
