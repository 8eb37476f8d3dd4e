//! `vim.ui_attach()`: a Lua function takes over parts of the user interface.

use crate::{convert, native::Module};
use mlua::{Error, Table};
use nerve_editor::{
    Editor, Value, channel,
    ui::{self, Extension, Extensions},
};
use nerve_protocol::Wire;
use std::rc::Rc;

fn extensions_of(options: &Table) -> mlua::Result<Extensions> {
    let mut extensions = Extensions::default();
    for entry in options.pairs::<String, bool>() {
        let (key, is_on) = entry?;
        let known = Extension::NAMED.iter().find(|(name, _)| *name == key);
        extensions.set(known.ok_or_else(|| Error::runtime(format!("Unexpected key: {key}")))?.1, is_on);
    }
    let has_any = Extension::NAMED.iter().any(|(_, extension)| extensions.has(*extension));
    has_any.then_some(extensions).ok_or(Error::runtime("opts table must contain at least one 'true' ext_widget"))
}

pub fn register(vim: &Module) -> mlua::Result<()> {
    vim.add_with_editor("ui_attach", |lua, editor, (namespace, options, callback): (u32, Table, mlua::Value)| {
        let Value::Function(callback) = convert::from_lua(lua, callback)? else {
            return Err(Error::runtime("callback must be a Lua function"));
        };
        let listener = move |editor: &mut Editor, event: &str, arguments: &[Wire]| {
            let arguments = [event.into()].into_iter().chain(arguments.iter().cloned().map(channel::to_value));
            if let Err(error) = callback.call(editor, arguments.collect()) {
                // The error could not be shown through the listener that raised it.
                ui::set_listener(editor, namespace, None);
                editor.report(error);
            }
        };
        ui::set_listener(editor, namespace, Some((extensions_of(&options)?, Rc::new(listener))));
        Ok(())
    })?;
    vim.add_with_editor("ui_detach", |_, editor, namespace: u32| {
        ui::set_listener(editor, namespace, None);
        Ok(())
    })
}
