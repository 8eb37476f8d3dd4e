//! Moves values between the editor and a Lua stack, and makes the calls that cross in both directions.
//!
//! This is the path of every `vim.api` and `vim.fn` call, so it uses Lua's C interface directly. Only raw accesses
//! are made, so no Lua code runs and no Lua error is raised while Rust values are alive.

use crate::slot;
use bstr::BString;
use mlua::ffi::{self, lua_State};
use nerve_editor::{Dict, Editor, Error, Function, List, Result, Value, script::Origin, value::Callable};
use std::{
    cell::Cell,
    ffi::{CStr, c_int},
    mem::ManuallyDrop,
    panic::{AssertUnwindSafe, catch_unwind},
    ptr,
};

/// The registry keys of the metatable of `vim.empty_dict()`, and of the handler that adds a traceback.
pub const EMPTY_DICT: &CStr = c"nerve.empty_dict";
pub const TRACEBACK: &CStr = c"nerve.traceback";
const DEEPEST: usize = 200;

thread_local! {
    /// The editor's Lua state, which is never closed.
    static MAIN: Cell<*mut lua_State> = const { Cell::new(ptr::null_mut()) };
    /// The options of the last call. Calls in a loop have the same keys, and fill it again.
    static SPARE_OPTIONS: Cell<Option<Dict>> = const { Cell::new(None) };
}

/// Makes `lua` the state that callbacks run in, and keeps it open for good.
pub fn adopt(lua: &mlua::Lua) {
    MAIN.set(lua.state());
    std::mem::forget(lua.clone());
}

/// What [`Value::Nil`] becomes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Null {
    Nil,
    VimNil,
}

/// The stack of a live Lua thread that belongs to the editor's state.
#[derive(Clone, Copy)]
pub struct Stack(*mut lua_State);

/// Calls functions of Lua's C interface on a [`Stack`].
macro_rules! lua {
    ($stack:expr, $function:ident($($argument:expr),*)) => {
        // SAFETY: a `Stack` is a live state. Callers pass indices of values that are on it, and `reserve` room first.
        unsafe { ffi::$function($stack.0, $($argument),*) }
    };
}

impl Stack {
    /// Runs `work` on the main thread's stack, and drops what it leaves there.
    pub fn with_main<T>(work: impl FnOnce(Self) -> Result<T>) -> Result<T> {
        let stack = Self(MAIN.get());
        if stack.0.is_null() {
            return Err(Error::new("the editor cannot be used from here"));
        }
        let top = stack.top();
        let result = stack.reserve(8).and_then(|()| work(stack));
        lua!(stack, lua_settop(top));
        result
    }

    pub fn top(self) -> c_int {
        lua!(self, lua_gettop())
    }

    fn reserve(self, slots: usize) -> Result<()> {
        let has_room = c_int::try_from(slots).is_ok_and(|slots| lua!(self, lua_checkstack(slots)) != 0);
        if has_room { Ok(()) } else { Err(Error::new("E1502: Lua failed to grow stack")) }
    }

    /// Pushes the registry's value of that name.
    pub fn push_registered(self, name: &CStr) {
        lua!(self, lua_getfield(ffi::LUA_REGISTRYINDEX, name.as_ptr()));
    }

    /// Pops a value into the registry.
    pub fn register(self, name: &CStr) {
        lua!(self, lua_setfield(ffi::LUA_REGISTRYINDEX, name.as_ptr()));
    }

    fn push_bytes(self, bytes: &[u8]) {
        lua!(self, lua_pushlstring(bytes.as_ptr().cast(), bytes.len()));
    }

    pub fn push(self, value: &Value, null: Null) -> Result<()> {
        self.push_nested(value, null, 0)
    }

    fn push_nested(self, value: &Value, null: Null, depth: usize) -> Result<()> {
        match value {
            Value::Nil if null == Null::Nil => lua!(self, lua_pushnil()),
            Value::Nil => lua!(self, lua_pushlightuserdata(ptr::null_mut())),
            Value::Bool(truth) => lua!(self, lua_pushboolean(c_int::from(*truth))),
            Value::Float(number) => lua!(self, lua_pushnumber(*number)),
            Value::Int(_) | Value::Buffer(_) | Value::Window(_) | Value::Tabpage(_) => {
                lua!(self, lua_pushnumber(value.as_int().unwrap_or_default() as f64));
            }
            Value::String(text) => self.push_bytes(text),
            Value::Blob(bytes) => self.push_bytes(&bytes.borrow()),
            Value::List(_) | Value::Dict(_) if depth > DEEPEST => {
                return Err(Error::invalid("Cannot convert a value that contains itself"));
            }
            Value::List(list) => {
                self.reserve(4)?;
                lua!(self, lua_createtable(list.len().try_into().unwrap_or(0), 0));
                for (index, item) in (1..).zip(list.borrow().iter()) {
                    self.push_nested(item, null, depth + 1)?;
                    lua!(self, lua_rawseti(-2, index));
                }
            }
            Value::Dict(dict) => {
                self.reserve(4)?;
                lua!(self, lua_createtable(0, dict.len().try_into().unwrap_or(0)));
                if dict.is_empty() {
                    self.push_registered(EMPTY_DICT);
                    lua!(self, lua_setmetatable(-2));
                }
                for (key, item) in dict.borrow().iter() {
                    self.push_bytes(key);
                    self.push_nested(item, null, depth + 1)?;
                    lua!(self, lua_rawset(-3));
                }
            }
            Value::Function(function) => match function.downcast::<LuaFunction>() {
                Some(own) if function.0.arguments.is_empty() => {
                    lua!(self, lua_rawgeti(ffi::LUA_REGISTRYINDEX, own.0.into()));
                }
                _ => self.push_registered(crate::convert::register_wrapper(function.clone())?),
            },
        }
        Ok(())
    }

    /// The text of the string or number at `index`.
    fn bytes(self, index: c_int) -> BString {
        self.with_bytes(index, |bytes| bytes.into())
    }

    /// `work` must leave the stack alone.
    fn with_bytes<T>(self, index: c_int, work: impl FnOnce(&[u8]) -> T) -> T {
        let mut length = 0;
        let start = lua!(self, lua_tolstring(index, &raw mut length));
        if start.is_null() {
            return work(&[]);
        }
        // SAFETY: Lua keeps `length` bytes at `start` while the string is on the stack.
        work(unsafe { std::slice::from_raw_parts(start.cast::<u8>(), length) })
    }

    /// The value at `index`, which counts from the bottom.
    #[inline(always)]
    pub fn read(self, index: c_int) -> Result<Value> {
        self.read_nested(index, 0)
    }

    // Inlined, so that a plain value goes straight to its place.
    #[inline(always)]
    fn read_nested(self, index: c_int, depth: usize) -> Result<Value> {
        Ok(match lua!(self, lua_type(index)) {
            ffi::LUA_TNIL | ffi::LUA_TNONE => Value::Nil,
            ffi::LUA_TLIGHTUSERDATA if lua!(self, lua_touserdata(index)).is_null() => Value::Nil,
            ffi::LUA_TBOOLEAN => Value::Bool(lua!(self, lua_toboolean(index)) != 0),
            ffi::LUA_TNUMBER => {
                let number = lua!(self, lua_tonumber(index));
                let whole = number as i64;
                if whole as f64 == number && whole != i64::MAX { Value::Int(whole) } else { Value::Float(number) }
            }
            ffi::LUA_TSTRING => Value::String(self.bytes(index)),
            ffi::LUA_TFUNCTION => self.read_function(index).into(),
            ffi::LUA_TTABLE if depth <= DEEPEST => self.read_table(index, depth)?,
            ffi::LUA_TTABLE => return Err(Error::invalid("Cannot convert a Lua table that contains itself")),
            _ => return Err(Error::invalid("Cannot convert given Lua type")),
        })
    }

    pub fn read_function(self, index: c_int) -> Function {
        lua!(self, lua_pushvalue(index));
        Function::closure(LuaFunction(lua!(self, luaL_ref(ffi::LUA_REGISTRYINDEX))))
    }

    #[inline(never)]
    fn read_table(self, index: c_int, depth: usize) -> Result<Value> {
        self.reserve(6)?;
        let (top, mut is_dict) = (self.top(), false);
        if lua!(self, lua_getmetatable(index)) != 0 {
            self.push_registered(EMPTY_DICT);
            is_dict = lua!(self, lua_rawequal(-1, -2)) != 0;
            self.push_bytes(b"__call");
            let is_callable = lua!(self, lua_rawget(top + 1)) == ffi::LUA_TFUNCTION;
            lua!(self, lua_settop(top));
            if is_callable {
                return Ok(self.read_function(index).into());
            }
        }
        let (mut items, mut entries) = (Vec::new(), nerve_editor::value::Entries::default());
        let (mut declared_type, mut declared_value) = (None, Value::Nil);
        let mixed = || Error::invalid("E5100: Cannot convert given Lua table: its keys must be all strings or 1 to n");
        lua!(self, lua_pushnil());
        while lua!(self, lua_next(index)) != 0 {
            let item = self.read_nested(top + 2, depth + 1)?;
            match self.read_nested(top + 1, DEEPEST + 1) {
                Ok(Value::String(key)) => drop(entries.insert(key, item)),
                Ok(Value::Int(key)) if key == items.len() as i64 + 1 => items.push(item),
                // Holes are nil, but a few huge keys must not fill the memory.
                Ok(Value::Int(key @ 1..=0x00ff_ffff)) => {
                    items.resize(items.len().max(key as usize), Value::Nil);
                    items[key as usize - 1] = item;
                }
                Ok(Value::Bool(true)) => declared_type = item.as_int(),
                Ok(Value::Bool(false)) => declared_value = item,
                _ => return Err(mixed()),
            }
            lua!(self, lua_settop(top + 1));
        }
        // The numbers are those of `vim.types`.
        Ok(match (declared_type, declared_value) {
            (Some(3), Value::Int(number)) => Value::Float(number as f64),
            (Some(3), number) => number,
            (Some(5), _) => List::new(items).into(),
            (Some(6), _) => Dict::new(entries).into(),
            _ if !items.is_empty() && !entries.is_empty() => return Err(mixed()),
            _ if !entries.is_empty() || is_dict && items.is_empty() => Dict::new(entries).into(),
            _ => List::new(items).into(),
        })
    }

    /// Reads the table at `index` into `known`, if it has the very same keys. Returns whether it has.
    fn read_alike(self, index: c_int, known: &Dict) -> Result<bool> {
        // A C function starts with room for 20 values.
        let top = self.top();
        let mut is_alike = lua!(self, lua_type(index)) == ffi::LUA_TTABLE && lua!(self, lua_getmetatable(index)) == 0;
        lua!(self, lua_pushnil());
        for (key, value) in known.borrow_mut().iter_mut() {
            is_alike = is_alike
                && lua!(self, lua_next(index)) != 0
                && lua!(self, lua_type(top + 1)) == ffi::LUA_TSTRING
                && self.with_bytes(top + 1, |found| found == key.as_slice());
            if !is_alike {
                break;
            }
            match value {
                Value::String(text) if lua!(self, lua_type(top + 2)) == ffi::LUA_TSTRING => {
                    self.with_bytes(top + 2, |bytes| bytes.clone_into(text));
                }
                _ => *value = self.read_nested(top + 2, 1)?,
            }
            lua!(self, lua_settop(top + 1));
        }
        is_alike = is_alike && lua!(self, lua_next(index)) == 0;
        lua!(self, lua_settop(top));
        Ok(is_alike)
    }

    /// Calls the function on top of the stack, and leaves its first result there.
    pub fn call(self, editor: &mut Editor, arguments: &[Value]) -> Result<()> {
        self.reserve(arguments.len() + 4)?;
        let handler = self.top();
        self.push_registered(TRACEBACK);
        lua!(self, lua_insert(handler));
        arguments.iter().try_for_each(|argument| self.push(argument, Null::VimNil))?;
        let outer = editor.hosts.origin;
        if outer.script <= 0 {
            editor.hosts.origin = Origin::LUA;
        }
        let status = slot::lend(editor, || lua!(self, lua_pcall(arguments.len() as c_int, 1, handler)));
        editor.hosts.origin = outer;
        match status? {
            0 => Ok(()),
            _ => Err(crate::native::script_error(&self.bytes(-1).to_string())),
        }
    }

    /// Pushes a Lua function that runs `T::run` with `target`.
    pub fn push_entry<T: Entry>(self, target: &'static T) {
        lua!(self, lua_pushlightuserdata(ptr::from_ref(target).cast_mut().cast()));
        lua!(self, lua_pushcclosure(enter::<T>, 1));
    }

    /// Pushes a table of such functions.
    pub fn push_entries<T: Entry>(self, entries: impl Iterator<Item = (&'static str, &'static T)>) {
        lua!(self, lua_createtable(0, 256));
        for (name, target) in entries {
            self.push_bytes(name.as_bytes());
            self.push_entry(target);
            lua!(self, lua_rawset(-3));
        }
    }
}

/// The result to push, if there is one.
pub type Returned = Result<Option<(Value, Null)>>;

/// A function of the editor that Lua calls directly.
pub trait Entry: 'static {
    fn run(&self, editor: &mut Editor, arguments: &mut [Value]) -> Returned;

    /// Whether the last argument is a table of options.
    fn takes_options(&self) -> bool {
        false
    }
}

/// A call takes most of its arguments, and the nils that it leaves need no dropping.
#[derive(Default)]
struct FewArguments(ManuallyDrop<[Value; 6]>);

impl Drop for FewArguments {
    #[inline]
    fn drop(&mut self) {
        self.0.iter_mut().filter(|value| !value.is_nil()).for_each(|value| *value = Value::Nil);
    }
}

fn run_entry(stack: Stack, entry: &impl Entry) -> Result<c_int> {
    let count = stack.top() as usize;
    let (mut few, mut many): (FewArguments, Vec<Value>);
    let arguments = if count <= 6 {
        few = FewArguments::default();
        &mut few.0[..count]
    } else {
        many = vec![Value::Nil; count];
        &mut many[..]
    };
    let takes_options = count > 0 && entry.takes_options();
    let spare = takes_options.then(|| SPARE_OPTIONS.take()).flatten();
    for (index, argument) in (1..).zip(arguments.iter_mut()) {
        let value = match &spare {
            Some(spare) if index == count as c_int && stack.read_alike(index, spare)? => spare.clone().into(),
            _ => stack.read(index)?,
        };
        std::mem::forget(std::mem::replace(argument, value));
    }
    let options = arguments.last().filter(|_| takes_options).and_then(Value::as_dict).cloned();
    drop(spare);
    let unavailable = || Err(Error::invalid("the editor cannot be used from here"));
    let returned = slot::try_with_editor(|editor| entry.run(editor, arguments)).unwrap_or_else(unavailable)?;
    if let Some(options) = options.filter(|options| options.is_unshared() && (1..32).contains(&options.len())) {
        // What is shared with scripts must not be kept alive.
        let is_plain = |value: &Value| matches!(value, Value::Bool(_) | Value::Int(_) | Value::String(_));
        options.borrow_mut().values_mut().filter(|value| !is_plain(value)).for_each(|value| *value = Value::Nil);
        SPARE_OPTIONS.set(Some(options));
    }
    match returned {
        Some((result, null)) => stack.push(&result, null).map(|()| 1),
        None => Ok(0),
    }
}

/// # Safety
/// Only Lua may call this, as a closure made by [`Stack::push_entry`].
unsafe extern "C-unwind" fn enter<T: Entry>(state: *mut lua_State) -> c_int {
    let stack = Stack(state);
    // SAFETY: the upvalue is the `&'static T` that `push_entry` stored.
    let entry = unsafe { &*ffi::lua_touserdata(state, ffi::lua_upvalueindex(1)).cast::<T>() };
    let outcome = catch_unwind(AssertUnwindSafe(|| run_entry(stack, entry)));
    match outcome.unwrap_or_else(|_| Err(Error::invalid("internal error; see the log"))) {
        Ok(results) => return results,
        Err(error) => {
            lua!(stack, lua_settop(0));
            lua!(stack, luaL_where(1));
            stack.push_bytes(nerve_editor::channel::error_text(&error).as_bytes());
        }
    }
    // Every Rust value is dropped by now, so Lua may leave this frame in any way that it likes.
    lua!(stack, lua_concat(2));
    lua!(stack, lua_error())
}

/// A Lua function that the editor holds: its reference in the registry.
pub struct LuaFunction(c_int);

impl Callable for LuaFunction {
    fn call(&self, editor: &mut Editor, arguments: Vec<Value>, _: Option<Dict>) -> Result<Value> {
        Stack::with_main(|stack| {
            lua!(stack, lua_rawgeti(ffi::LUA_REGISTRYINDEX, self.0.into()));
            stack.call(editor, &arguments)?;
            // A callback often ends in a call whose result means nothing here. Such a result is merely true.
            Ok(stack.read(stack.top()).unwrap_or(Value::Bool(true)))
        })
    }

    fn name(&self) -> BString {
        format!("<lambda>{}", self.0).into()
    }

    fn description(&self) -> BString {
        let place = Stack::with_main(|stack| {
            lua!(stack, lua_rawgeti(ffi::LUA_REGISTRYINDEX, self.0.into()));
            stack.register(crate::convert::TRANSIT);
            Ok(crate::convert::place_of_function())
        });
        format!("<Lua {}{}>", self.0, place.ok().flatten().unwrap_or_default()).into()
    }
}

impl Drop for LuaFunction {
    fn drop(&mut self) {
        // With no room on the stack the reference leaks, which is harmless.
        let _ = Stack::with_main(|stack| {
            lua!(stack, luaL_unref(ffi::LUA_REGISTRYINDEX, self.0));
            Ok(())
        });
    }
}
