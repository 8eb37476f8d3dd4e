//! The process and its surroundings: features, the environment and time.

use std::ffi::CString;
use std::sync::LazyLock;
use std::time::{Duration, Instant, SystemTime};

use bstr::{BString, ByteSlice};
use nerve_editor::{Dict, Editor, List, Result, Value, bail, builtin, list, opt};

use super::c_library::Foreign;
use crate::run::expression::environment;

const FEATURES: &str = "autochdir autocmd browsefilter byte_offset cindent cmdline_compl cmdline_hist cmdwin comments \
    conceal cursorbind cursorshape dialog_con diff digraphs eval ex_extra extra_search file_in_path filterpipe \
    find_in_path float folding fork gettext iconv insert_expand jumplist lambda langmap libcall linebreak lispindent \
    listcmds localmap menu mksession modify_fname mouse multi_byte multi_byte_encoding nanotime num64 nvim \
    packages path_extra persistent_undo quickfix reltime scrollbind shada showcmd cmdline_info signs \
    smartindent spell startuptime statusline syntax tablineat tag_binary termguicolors textobjects timers title unix \
    user-commands user_commands vartabs vertsplit vimscript-1 virtualedit visual visualextra vreplace wildignore \
    wildmenu windows winaltkeys writebackup";

/// The version of Neovim that scripts are told they run on.
const VERSION: [u32; 3] = [0, 11, 4];

fn version(text: &str) -> Option<[u32; 3]> {
    let parts: Vec<u32> = text.split('.').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    match parts[..] {
        [major] => Some([major, 0, 0]),
        [major, minor] => Some([major, minor, 0]),
        [major, minor, patch] => Some([major, minor, patch]),
        _ => None,
    }
}

/// Whether the editor has {feature}, which may be a version: `nvim-0.11` or `patch-8.1.0001`.
#[builtin(fast)]
fn has(editor: &mut Editor, feature: String) -> Result<bool> {
    let feature = feature.to_ascii_lowercase();
    Ok(match feature.split_once('-').unwrap_or((&feature, "")) {
        ("nvim", wanted) if !wanted.is_empty() => version(wanted).is_some_and(|wanted| wanted <= VERSION),
        ("patch", wanted) => version(wanted).is_some_and(|wanted| wanted <= [8, 2, 0]),
        (patch, "")
            if patch
                .strip_prefix("patch")
                .and_then(|number| number.parse().ok())
                .is_some_and(|number| (2000..=2424).contains(&number)) =>
        {
            true
        }
        ("linux", "") => cfg!(target_os = "linux"),
        ("mac" | "macunix" | "osx" | "osxdarwin", "") => cfg!(target_os = "macos"),
        ("bsd", "") => cfg!(any(target_os = "freebsd", target_os = "openbsd", target_os = "netbsd")),
        ("fname_case", "") => !editor.option(opt::FILEIGNORECASE),
        ("wsl", "") => rustix::system::uname().release().to_bytes().to_ascii_lowercase().contains_str("microsoft"),
        ("python3" | "clipboard" | "clipboard_working" | "unnamedplus", "") => {
            let name = if feature == "python3" { "python3" } else { "clipboard" };
            let code = b"return require('vim.provider').has(...)";
            nerve_editor::script::lua(editor)?.execute(editor, code, "has()", vec![name.into()])?.is_truthy()
        }
        ("syntax_items", "") => nerve_editor::syntax::has_items(editor),
        ("gui_running", "") => nerve_editor::ui::all(editor).iter().any(|ui| !ui.reads_terminal && !ui.writes_terminal),
        ("vim_starting", "") => !editor.vim_variable("vim_did_enter").is_truthy(),
        ("ttyin", "") => {
            std::io::IsTerminal::is_terminal(&std::io::stdin())
                || nerve_editor::ui::all(editor).iter().any(|ui| ui.reads_terminal)
        }
        ("ttyout", "") => {
            std::io::IsTerminal::is_terminal(&std::io::stdout())
                || nerve_editor::ui::all(editor).iter().any(|ui| ui.writes_terminal)
        }
        _ => FEATURES.split(' ').any(|known| known == feature),
    })
}

pub fn set_environment(name: &[u8], value: Option<&[u8]>) -> Result<()> {
    nerve_editor::environment::set(name, value).or_else(|_| bail!("E475: Invalid argument: {}", name.as_bstr()))
}

/// The value of an environment variable, or `v:null`.
#[builtin(fast)]
fn getenv(_: &mut Editor, name: BString) -> Result<Option<BString>> {
    Ok(environment(&name))
}

/// Sets an environment variable, or with `v:null` removes it.
#[builtin(method = 2)]
fn setenv(_: &mut Editor, name: BString, value: Value) -> Result<()> {
    if value.is_nil() { set_environment(&name, None) } else { set_environment(&name, Some(&value.into_text()?)) }
}

/// All environment variables.
#[builtin(fast)]
fn environ(_: &mut Editor) -> Result<Dict> {
    Ok(std::env::vars_os().map(|(name, value)| (name.into_encoded_bytes(), value.into_encoded_bytes())).collect())
}

/// The editor's process id.
#[builtin(fast)]
fn getpid(_: &mut Editor) -> Result<u32> {
    Ok(std::process::id())
}

/// The name of this machine.
#[builtin(fast)]
fn hostname(_: &mut Editor) -> Result<Vec<u8>> {
    Ok(rustix::system::uname().nodename().to_bytes().to_vec())
}

/// The version of MS-Windows; empty on other systems.
#[builtin(fast)]
fn windowsversion(_: &mut Editor) -> Result<String> {
    Ok(String::new())
}

/// The seconds since 1970.
#[builtin(fast)]
fn localtime(_: &mut Editor) -> Result<u64> {
    Ok(SystemTime::UNIX_EPOCH.elapsed().unwrap_or(Duration::ZERO).as_secs())
}

/// The nanoseconds that a result of `reltime()` holds in two halves.
fn nanoseconds(time: &Value) -> Result<i64> {
    match time.as_list().map(List::to_vec).as_deref() {
        Some([high, low]) => Ok(high.to_number()? << 32 | low.to_number()? & 0xffff_ffff),
        _ => bail!("E474: Invalid argument"),
    }
}

/// The time now, the time since {start}, or that from {start} to {end}, for `reltimefloat()` and `reltimestr()`.
#[builtin(fast)]
fn reltime(_: &mut Editor, start: Option<Value>, end: Option<Value>) -> Result<List> {
    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
    let end = end.as_ref().map_or(Ok(ORIGIN.elapsed().as_nanos() as i64), nanoseconds)?;
    let time = end.wrapping_sub(start.as_ref().map_or(Ok(0), nanoseconds)?);
    Ok(list![time >> 32, time as i32])
}

/// A result of `reltime()` in seconds.
#[builtin(fast)]
fn reltimefloat(_: &mut Editor, time: Value) -> Result<f64> {
    Ok(nanoseconds(&time)? as f64 / 1e9)
}

/// A result of `reltime()` in seconds, as text with six decimals.
#[builtin(fast)]
fn reltimestr(editor: &mut Editor, time: Value) -> Result<String> {
    Ok(format!("{:10.6}", reltimefloat(editor, time)?))
}

/// The local time, now or {time} seconds after 1970, formatted as by the C function.
#[builtin(fast)]
fn strftime(editor: &mut Editor, format: BString, time: Option<i64>) -> Result<Vec<u8>> {
    super::language::adopt();
    let time = time.map_or_else(|| localtime(editor).map(|now| now as i64), Ok)?;
    Ok(CString::new(format).map(|format| super::c_library::format(&format, time)).unwrap_or_default())
}

/// The seconds since 1970 of the local time in {text}, read as by the C function; 0 if it does not fit {format}.
#[builtin(fast)]
fn strptime(_: &mut Editor, format: BString, text: BString) -> Result<i64> {
    Ok(CString::new(format)
        .ok()
        .zip(CString::new(text).ok())
        .and_then(|(format, text)| super::c_library::parse(&format, &text))
        .unwrap_or(0))
}

/// The place of the editor's window on the desktop, which only a UI knows: always `[-1, -1]`.
#[builtin]
fn getwinpos(_: &mut Editor, _timeout: Option<i64>) -> Result<[i64; 2]> {
    Ok([-1, -1])
}

/// One number of `getwinpos()`: always -1.
#[builtin(alias = "getwinposy")]
fn getwinposx(_: &mut Editor) -> Result<i64> {
    Ok(-1)
}

fn call_library(library: BString, name: BString, argument: Value, gives_text: bool) -> Result<Value> {
    let c_string = |text: &[u8]| CString::new(text).unwrap_or_default();
    let argument = match argument {
        Value::String(text) => Foreign::Text(c_string(&text)),
        number => Foreign::Number(number.to_number()? as _),
    };
    match super::c_library::call(&c_string(&library), &c_string(&name), &argument, gives_text) {
        Some(Foreign::Number(number)) => Ok(number.into()),
        Some(Foreign::Text(text)) => Ok(text.into_bytes().into()),
        None => bail!("E364: Library call failed for \"{name}()\""),
    }
}

/// Calls the function {name} of a shared library with a string or number, and returns the string that it gives.
#[builtin(method = 3, fails = "String")]
fn libcall(_: &mut Editor, library: BString, name: BString, argument: Value) -> Result<Value> {
    call_library(library, name, argument, true)
}

/// As `libcall()`, for a function that gives a number.
#[builtin(method = 3)]
fn libcallnr(_: &mut Editor, library: BString, name: BString, argument: Value) -> Result<Value> {
    call_library(library, name, argument, false)
}

/// Whether the editor handles an event of a window system: it has none of its own.
#[builtin(fast)]
fn eventhandler(_: &mut Editor) -> Result<bool> {
    Ok(false)
}

/// The name of the font, which only a UI knows: always empty.
#[builtin(fast)]
fn getfontname(_: &mut Editor, _name: Option<BString>) -> Result<String> {
    Ok(String::new())
}
