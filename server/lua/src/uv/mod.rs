//! The native half of `vim.uv`: system calls, and waits that end in a callback. The handles are in `vim/uv/`.
//!
//! A system call takes and gives [`Wire`] values, which can cross threads. So one definition serves both the
//! synchronous form and, when a callback is passed, the asynchronous one.

mod errno;
mod events;
mod files;
mod network;
mod os;
mod process;

use crate::{mpack, native::Module};
use mlua::{IntoLuaMulti, Lua, MultiValue, Table, Value};
use nerve_protocol::Wire;
use std::{
    ffi::OsStr,
    io,
    os::{
        fd::{BorrowedFd, RawFd},
        unix::ffi::OsStrExt,
    },
    path::Path,
};

type Outcome = io::Result<Wire>;

/// A name, how many leading arguments are paths to name in an error, and the call itself.
type SystemCall = (&'static str, usize, fn(&Arguments) -> Outcome);

struct Arguments(Vec<Wire>);

/// A wrong argument is raised as a Lua error, while a failed call is returned.
fn bad_argument(index: usize, expected: &str) -> io::Error {
    io::Error::other(format!("bad argument #{} ({expected} expected)", index + 1))
}

impl Arguments {
    fn get(&self, index: usize) -> &Wire {
        self.0.get(index).unwrap_or(&Wire::Nil)
    }

    fn bytes(&self, index: usize) -> io::Result<&[u8]> {
        self.get(index).as_bytes().ok_or_else(|| bad_argument(index, "string"))
    }

    fn text(&self, index: usize) -> io::Result<&str> {
        self.get(index).as_str().ok_or_else(|| bad_argument(index, "string"))
    }

    fn path(&self, index: usize) -> io::Result<&Path> {
        Ok(Path::new(OsStr::from_bytes(self.bytes(index)?)))
    }

    fn number(&self, index: usize) -> io::Result<f64> {
        match self.get(index) {
            Wire::Int(number) => Ok(*number as f64),
            Wire::Float(number) => Ok(*number),
            _ => Err(bad_argument(index, "number")),
        }
    }

    fn int(&self, index: usize) -> io::Result<i64> {
        self.number(index).map(|number| number as i64)
    }

    fn descriptor(&self, index: usize) -> io::Result<BorrowedFd<'_>> {
        borrow_descriptor(self.int(index)?)
    }
}

fn borrow_descriptor<'a>(number: i64) -> io::Result<BorrowedFd<'a>> {
    let number = RawFd::try_from(number).ok().filter(|number| *number >= 0).ok_or(rustix::io::Errno::BADF)?;
    // SAFETY: luv's interface has scripts own descriptors as numbers. One that is closed makes the call fail.
    Ok(unsafe { BorrowedFd::borrow_raw(number) })
}

fn os_text(text: impl AsRef<OsStr>) -> Wire {
    text.as_ref().as_bytes().into()
}

fn to_wire(value: &Value, depth: usize) -> mlua::Result<Wire> {
    Ok(match value {
        Value::Boolean(truth) => Wire::Bool(*truth),
        Value::Integer(number) => Wire::Int(*number),
        Value::Number(number) => Wire::Float(*number),
        Value::String(text) => (*text.as_bytes()).into(),
        Value::Table(table) if depth < 3 && table.raw_len() > 0 => {
            Wire::Array(table.sequence_values().map(|item| to_wire(&item?, depth + 1)).collect::<Result<_, _>>()?)
        }
        Value::Table(table) if depth < 3 => {
            let entry = |(key, item)| Ok((to_wire(&key, depth + 1)?, to_wire(&item, depth + 1)?));
            Wire::Map(table.pairs().map(|pair| pair.and_then(entry)).collect::<Result<_, _>>()?)
        }
        _ => Wire::Nil,
    })
}

/// The message and the name of a failure, as luv words them.
fn describe(error: &io::Error, arguments: &Arguments, paths: usize) -> (String, &'static str) {
    let (name, reason) = errno::describe(error);
    let paths: Vec<_> = (0..paths).flat_map(|index| arguments.bytes(index)).map(String::from_utf8_lossy).collect();
    (format!("{name}: {reason}{}{}", if paths.is_empty() { "" } else { ": " }, paths.join(" -> ")), name)
}

fn perform(lua: &Lua, (name, paths, run): SystemCall, values: MultiValue) -> mlua::Result<MultiValue> {
    let arguments = Arguments(values.iter().map(|value| to_wire(value, 0)).collect::<Result<_, _>>()?);
    if let Some(callback) = values.iter().find_map(Value::as_function) {
        let token = events::offload(callback.clone(), move || match run(&arguments) {
            Ok(result) => vec![Wire::Nil, result],
            Err(error) => vec![describe(&error, &arguments, paths).0.into()],
        })?;
        return token.into_lua_multi(lua);
    }
    match run(&arguments) {
        Ok(result) => mpack::to_lua(lua, &result)?.into_lua_multi(lua),
        Err(error) if error.kind() == io::ErrorKind::Other => Err(mlua::Error::runtime(format!("{name}: {error}"))),
        Err(error) => {
            let (message, code) = describe(&error, &arguments, paths);
            (Value::Nil, message, code).into_lua_multi(lua)
        }
    }
}

pub(crate) fn module(lua: &Lua) -> mlua::Result<Table> {
    let module = Module::new(lua)?;
    for &call in [files::CALLS, network::CALLS, os::CALLS, process::CALLS].into_iter().flatten() {
        module.add(call.0, move |lua, values| perform(lua, call, values))?;
    }
    events::register(&module)?;
    module.table.raw_set("constants", lua.create_table_from(errno::CONSTANTS.iter().copied())?)?;
    let numbers = errno::ERRORS.iter().map(|&(name, number)| (name, -number));
    module.table.raw_set("errno", lua.create_table_from(numbers)?)?;
    // The clock is read in hot loops, and cannot fail.
    let clock = lua.create_function(|_, ()| Ok(os::monotonic_time().as_nanos() as f64));
    module.table.raw_set("hrtime", clock?)?;
    Ok(module.table)
}
