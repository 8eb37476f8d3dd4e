//! Variables of every scope.

use bstr::{BString, ByteSlice};
use nerve_editor::{
    BufferId, Dict, Editor, Error, Result, TabId, Value, WindowId, api,
    value::{Lock, api_field},
    variables,
};

/// The variables of scope `g`, `v`, or of the `b`, `w` or `t` with that handle.
fn scope_of(editor: &Editor, scope: &[u8], handle: Value) -> Result<Dict> {
    Ok(match scope {
        b"b" => editor.get_buffer(api_field(editor, "buffer", &handle)?)?.variables.clone(),
        b"w" => editor.get_window(api_field(editor, "window", &handle)?)?.variables.clone(),
        b"t" => editor.get_tab(api_field(editor, "tabpage", &handle)?)?.variables.clone(),
        b"v" => editor.vim_variables.clone(),
        _ => editor.globals.clone(),
    })
}

pub fn read(editor: &mut Editor, scope: &[u8], handle: Value, name: &[u8]) -> Result<Option<Value>> {
    let found = scope_of(editor, scope, handle)?.get(name);
    if found.is_none() && scope == b"g" && name.contains(&b'#') {
        // Vimscript loads the autoload script that the name belongs to.
        let expression = [b"g:", name].concat();
        return Ok(editor.attempt(|editor| nerve_editor::script::evaluate(editor, expression)).ok());
    }
    Ok(found)
}

fn is_locked(editor: &mut Editor, global: &[u8]) -> bool {
    nerve_editor::script::call(editor, "islocked", vec![[b"g:", global].concat().into()]) == Ok(Value::Int(1))
}

fn not_found(name: &[u8]) -> Error {
    Error::invalid(format!("Key not found: {}", name.as_bstr()))
}

/// Sets a variable, or with none removes it. Gives the value that it had.
pub fn write(
    editor: &mut Editor,
    scope: &[u8],
    handle: Value,
    name: &[u8],
    value: Option<Value>,
) -> Result<Option<Value>> {
    let dict = scope_of(editor, scope, handle)?;
    let refuse = |reason| Err(Error::new(format!("Key is {reason}: {}", name.as_bstr())));
    let old = dict.get(name);
    if name.is_empty() {
        return Err(Error::invalid("Key name is empty"));
    } else if scope == b"v" && (old.is_none() || value.is_none()) || old.is_none() && dict.lock() != Lock::Unlocked {
        return Err(Error::new("Dict is locked"));
    } else if scope == b"v" && !variables::is_writable(name) || scope == b"b" && name == b"changedtick" {
        return refuse("read-only");
    } else if scope == b"g" && old.is_some() && dict.has_state() && is_locked(editor, name) {
        return refuse("locked");
    }
    let value = match (scope, &old, value) {
        (b"v", Some(Value::Int(_)), Some(value)) => Some(value.to_number()?.into()),
        (b"v", Some(Value::String(_)), Some(value)) => Some(value.into_text()?.into()),
        (.., value) => value,
    };
    match value {
        Some(value) => dict.set(name, value),
        None => dict.remove(name),
    };
    Ok(old)
}

fn get(editor: &mut Editor, scope: &[u8], handle: impl Into<Value>, name: &[u8]) -> Result<Value> {
    read(editor, scope, handle.into(), name)?.ok_or_else(|| not_found(name))
}

fn set(editor: &mut Editor, scope: &[u8], handle: impl Into<Value>, name: &[u8], value: Value) -> Result<()> {
    write(editor, scope, handle.into(), name, Some(value)).map(drop)
}

fn delete(editor: &mut Editor, scope: &[u8], handle: impl Into<Value>, name: &[u8]) -> Result<()> {
    write(editor, scope, handle.into(), name, None)?.map(drop).ok_or_else(|| not_found(name))
}

/// A global variable.
#[api(since = 1)]
fn nvim_get_var(editor: &mut Editor, name: BString) -> Result<Value> {
    get(editor, b"g", (), &name)
}

/// Sets a global variable.
#[api(since = 1)]
fn nvim_set_var(editor: &mut Editor, name: BString, value: Value) -> Result<()> {
    set(editor, b"g", (), &name, value)
}

/// Removes a global variable.
#[api(since = 1)]
fn nvim_del_var(editor: &mut Editor, name: BString) -> Result<()> {
    delete(editor, b"g", (), &name)
}

/// A `v:` variable.
#[api(since = 1)]
fn nvim_get_vvar(editor: &mut Editor, name: BString) -> Result<Value> {
    get(editor, b"v", (), &name)
}

/// Sets a `v:` variable that is not read-only.
#[api(since = 6)]
fn nvim_set_vvar(editor: &mut Editor, name: BString, value: Value) -> Result<()> {
    set(editor, b"v", (), &name, value)
}

macro_rules! scoped_variables {
    ($scope:literal, $owner:ident: $id:ty, $get:ident, $set:ident, $delete:ident) => {
        /// A variable of this scope.
        #[api(since = 1)]
        fn $get(editor: &mut Editor, $owner: $id, name: BString) -> Result<Value> {
            get(editor, $scope, $owner, &name)
        }

        /// Sets a variable of this scope.
        #[api(since = 1)]
        fn $set(editor: &mut Editor, $owner: $id, name: BString, value: Value) -> Result<()> {
            set(editor, $scope, $owner, &name, value)
        }

        /// Removes a variable of this scope.
        #[api(since = 1)]
        fn $delete(editor: &mut Editor, $owner: $id, name: BString) -> Result<()> {
            delete(editor, $scope, $owner, &name)
        }
    };
}

scoped_variables!(b"b", buffer: BufferId, nvim_buf_get_var, nvim_buf_set_var, nvim_buf_del_var);
scoped_variables!(b"w", window: WindowId, nvim_win_get_var, nvim_win_set_var, nvim_win_del_var);
scoped_variables!(b"t", tabpage: TabId, nvim_tabpage_get_var, nvim_tabpage_set_var, nvim_tabpage_del_var);
