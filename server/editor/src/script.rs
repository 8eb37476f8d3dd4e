//! How the editor reaches scripts, and the tables of functions through which they reach it.

use crate::{Dict, Editor, Error, Function, Result, Value, bail, value::TextLines};
use bstr::{BString, ByteSlice};
use foldhash::HashMapExt;
use std::{path::Path, rc::Rc, sync::LazyLock};

/// What the Vimscript interpreter offers.
pub trait Vimscript {
    fn evaluate(&self, editor: &mut Editor, expression: &[u8]) -> Result<Value>;

    /// Calls a user function, builtin, API function or `v:lua.name`.
    fn call(&self, editor: &mut Editor, name: &[u8], arguments: Vec<Value>, receiver: Option<Dict>) -> Result<Value>;

    /// Runs a command line that starts with a command flagged `SCRIPT`.
    fn execute(&self, editor: &mut Editor, line: &[u8]) -> Result<()>;

    /// Runs `work` as if written at `origin`: with that script's `s:`, and outside any function.
    fn within(&self, editor: &mut Editor, origin: Origin, work: &mut dyn FnMut(&mut Editor));

    /// What `<sfile>`, `<script>` or `<stack>` stands for now.
    fn place(&self, _editor: &mut Editor, _name: &[u8]) -> Option<BString> {
        None
    }

    /// Runs `work` as the script at `path`, which is in another language.
    fn within_file(&self, editor: &mut Editor, path: &Path, work: &mut dyn FnMut(&mut Editor));
    /// The file of the script with this `<SID>`.
    fn path_of(&self, editor: &mut Editor, script: i32) -> Option<BString>;
    /// Runs lines of Vimscript, from the file `path` if given.
    fn source(&self, editor: &mut Editor, text: &[u8], path: Option<&Path>) -> Result<()>;
}

/// What the Lua host offers.
pub trait Lua {
    /// Runs a chunk that gets `arguments` as `...`, and returns its first result. `name` shows in errors.
    fn execute(&self, editor: &mut Editor, code: &[u8], name: &str, arguments: Vec<Value>) -> Result<Value>;

    /// Runs a file.
    fn source(&self, editor: &mut Editor, path: &Path) -> Result<()>;
}

/// The script in which something was defined. `script` is its `<SID>`; 0 is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    pub script: i32,
    pub line: u32,
}

impl Origin {
    /// Lua code that runs as part of no file.
    pub const LUA: Self = Self { script: -8, line: 0 };
}

#[derive(Default)]
pub struct Hosts {
    pub vimscript: Option<Rc<dyn Vimscript>>,
    pub lua: Option<Rc<dyn Lua>>,
    /// The script that is running. The hosts keep it current.
    pub origin: Origin,
}

pub fn vimscript(editor: &Editor) -> Result<Rc<dyn Vimscript>> {
    editor.hosts.vimscript.clone().ok_or_else(|| Error::new("E319: This build has no Vimscript"))
}

pub fn lua(editor: &Editor) -> Result<Rc<dyn Lua>> {
    editor.hosts.lua.clone().ok_or_else(|| Error::new("E319: This build has no Lua"))
}

pub fn evaluate(editor: &mut Editor, expression: impl AsRef<[u8]>) -> Result<Value> {
    vimscript(editor)?.evaluate(editor, expression.as_ref())
}

/// Calls a Vimscript function of any kind by name.
pub fn call(editor: &mut Editor, name: &str, arguments: Vec<Value>) -> Result<Value> {
    vimscript(editor)?.call(editor, name.as_bytes(), arguments, None)
}

/// Runs `work` as if written at `origin`.
pub fn within<T>(editor: &mut Editor, origin: Origin, work: impl FnOnce(&mut Editor) -> Result<T>) -> Result<T> {
    let Some(host) = editor.hosts.vimscript.clone() else { return work(editor) };
    let (mut work, mut result) = (Some(work), Err(Error::Failed));
    host.within(editor, origin, &mut |editor| {
        if let Some(work) = work.take() {
            result = work(editor);
        }
    });
    result
}

/// The line that `:verbose` adds to a listing, for something that a script defined.
pub fn describe_origin(editor: &mut Editor, origin: Origin) -> Option<String> {
    if origin == Origin::LUA {
        return Some("\tLast set from Lua".into());
    }
    let path = editor.hosts.vimscript.clone()?.path_of(editor, origin.script)?;
    let line = if origin.line > 0 { format!(" line {}", origin.line) } else { String::new() };
    Some(format!("\tLast set from {}{line}", crate::path::with_tilde(&path).as_bstr()))
}

/// The function that an option such as 'operatorfunc' names: a name, a lambda, `function()` or `funcref()`.
pub fn function_from_text(editor: &mut Editor, text: &str) -> Result<Function> {
    if !["{", "function(", "funcref("].iter().any(|start| text.starts_with(start)) {
        return Ok(Function::named(text));
    }
    match evaluate(editor, text)? {
        Value::Function(function) => Ok(function),
        _ => bail!("E475: Invalid argument: {text}"),
    }
}

/// One `nvim_*` function; declared with `#[api]`.
pub struct ApiFunction {
    pub name: &'static str,
    /// Type and name of each.
    pub parameters: &'static [(&'static str, &'static str)],
    pub result: &'static str,
    pub since: u32,
    pub deprecated_since: Option<u32>,
    /// Whether it may run at any poll, and from a `vim.uv` callback.
    pub fast: bool,
    pub remote_only: bool,
    pub lua_only: bool,
    pub textlock: bool,
    pub help: &'static str,
    pub run: Run<Value>,
    /// `run` without its last step, for a function that gives [`TextLines`].
    pub lines: Option<Run<TextLines>>,
}

type Run<T> = fn(&mut Editor, &mut [Value]) -> Result<T>;

impl ApiFunction {
    /// Calls it; errors that it reports become its result. The arguments are consumed.
    pub fn call(&self, editor: &mut Editor, arguments: &mut [Value]) -> Result<Value> {
        self.call_through(self.run, editor, arguments)
    }

    #[inline]
    pub fn call_through<T>(&self, run: Run<T>, editor: &mut Editor, arguments: &mut [Value]) -> Result<T> {
        if arguments.len() != self.parameters.len() {
            let (wanted, got) = (self.parameters.len(), arguments.len());
            return Err(Error::invalid(format!("Wrong number of arguments: expecting {wanted} but got {got}")));
        }
        if self.textlock {
            editor.check_text_unlocked()?;
        }
        editor.attempt(|editor| run(editor, arguments))
    }
}

/// One function of Vimscript and `vim.fn`; declared with `#[builtin]`.
pub struct Builtin {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub least: usize,
    pub most: usize,
    /// The argument, from 1, that `->` fills.
    pub method: usize,
    /// The Rust type that decides [`Builtin::failure`].
    pub result: &'static str,
    pub fast: bool,
    pub help: &'static str,
    pub run: fn(&mut Editor, &mut [Value]) -> Result<Value>,
}

impl Builtin {
    /// What a script gets from a call that failed, once the error is shown.
    pub fn failure(&self) -> Value {
        match self.result {
            "BString" | "String" | "Vec<u8>" | "&'staticstr" => "".into(),
            "Dict" => Dict::default().into(),
            "i64" => Value::Int(-1),
            "f64" => Value::Float(0.0),
            list if list == "List" || list.starts_with("Vec<") || list.starts_with('[') => {
                crate::List::default().into()
            }
            _ => Value::Int(0),
        }
    }

    pub fn check_count(&self, count: usize) -> Result<()> {
        if count < self.least {
            bail!("E119: Not enough arguments for function: {}", self.name);
        }
        if count > self.most {
            bail!("E118: Too many arguments for function: {}", self.name);
        }
        Ok(())
    }

    /// Calls it. The arguments are consumed.
    pub fn call(&self, editor: &mut Editor, arguments: &mut [Value]) -> Result<Value> {
        self.check_count(arguments.len())?;
        (self.run)(editor, arguments)
    }
}

inventory::collect!(ApiFunction);
inventory::collect!(Builtin);

pub fn api_functions() -> impl Iterator<Item = &'static ApiFunction> {
    inventory::iter::<ApiFunction>.into_iter()
}

pub fn builtins() -> impl Iterator<Item = &'static Builtin> {
    inventory::iter::<Builtin>.into_iter()
}

type Table<T> = LazyLock<foldhash::HashMap<&'static [u8], &'static T>>;

fn table<T: inventory::Collect>(name: fn(&T) -> &'static str) -> foldhash::HashMap<&'static [u8], &'static T> {
    let mut table = foldhash::HashMap::with_capacity(inventory::iter::<T>().count());
    table.extend(inventory::iter::<T>().map(|it| (name(it).as_bytes(), it)));
    table
}

pub fn find_api_function(name: &[u8]) -> Option<&'static ApiFunction> {
    static TABLE: Table<ApiFunction> = LazyLock::new(|| table(|it| it.name));
    TABLE.get(name).copied()
}

pub fn find_builtin(name: &[u8]) -> Option<&'static Builtin> {
    static TABLE: Table<Builtin> = LazyLock::new(|| table(|it| it.name));
    TABLE.get(name).copied()
}

/// `name` with a leading `s:` or `<SID>` replaced by the running script's `<SNR>` prefix.
pub fn qualify(editor: &Editor, name: &[u8]) -> BString {
    match name.strip_prefix(b"s:").or_else(|| name.strip_prefix(b"<SID>")) {
        Some(rest) => format!("<SNR>{}_{}", editor.hosts.origin.script, rest.as_bstr()).into(),
        None => name.into(),
    }
}

/// Where the last match of `search()` ended: how many lines below its start, and before which byte.
#[derive(Default)]
pub struct LastMatchEnd(pub usize, pub usize);
