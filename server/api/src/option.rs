//! Options.

use crate::ensure;
use bstr::BString;
use nerve_editor::{
    ApiOptions, BufferId, Dict, Editor, Error, Result, Value, WindowId, api, buffer, dict, event, opt,
    option::{self, Layout, OptionId, OptionValue, Reach, Target},
    window,
};

#[derive(ApiOptions, Default)]
struct Place {
    scope: Option<BString>,
    win: Option<WindowId>,
    buf: Option<BufferId>,
    filetype: Option<String>,
}

fn find(name: &BString) -> Result<OptionId> {
    option::find(name).ok_or_else(|| Error::invalid(format!("Unknown option '{name}'")))
}

impl Place {
    fn target(&self, editor: &Editor, id: OptionId) -> Result<Target> {
        let reach = match self.scope.as_ref().map(|scope| scope.as_slice()) {
            None => Reach::Both,
            Some(b"local") => Reach::Local,
            Some(b"global") => Reach::Global,
            Some(_) => return Err(Error::invalid("Invalid 'scope': expected 'local' or 'global'")),
        };
        let spec = id.spec();
        let misplaced = |key| {
            let kind = if spec.scope.is_buffer() {
                "buffer-local"
            } else if spec.scope.is_window() {
                "window-local"
            } else {
                "global"
            };
            Err(Error::invalid(format!("'{key}' cannot be passed for {kind} option '{}'", spec.name)))
        };
        match (self.buf, self.win) {
            (Some(_), Some(_)) => Err(Error::invalid("cannot use both 'buf' and 'win'")),
            (Some(_), _) if reach == Reach::Global => Err(Error::invalid("cannot use both global 'scope' and 'buf'")),
            (Some(_), _) if !spec.scope.is_buffer() => misplaced("buf"),
            (_, Some(_)) if !spec.scope.is_window() => misplaced("win"),
            (Some(buffer), _) if self.scope.is_some() => Ok(Target { reach, ..Target::buffer(editor, buffer) }),
            (Some(buffer), _) => Ok(Target::buffer(editor, buffer)),
            (_, Some(window)) => Ok(Target { reach, ..Target::window(editor, window) }),
            _ => Ok(Target::current(editor, reach)),
        }
    }
}

/// The value that an option gets in a new buffer of a filetype.
fn default_for(editor: &mut Editor, id: OptionId, filetype: String) -> Result<Value> {
    let scratch = editor.buffers.add(&editor.options);
    scratch.is_loaded = true;
    scratch.options.store(opt::BUFTYPE, "nofile");
    scratch.options.store(opt::BUFLISTED, false);
    let scratch = scratch.id;
    let value = window::with_buffer(editor, scratch, |editor| {
        option::set_local(editor, opt::FILETYPE, filetype)?;
        Ok(option::get(editor, id, Target::current(editor, Reach::Both)).into())
    });
    event::blocked(editor, |editor| buffer::dispose(editor, scratch, buffer::Disposal::Wipe, true)).and(value)
}

/// An option's value, as `:set` shows it. `opts` narrows that with `scope` ("local" or "global"), `win` or `buf`,
/// or asks for the default of a `filetype`.
#[api(since = 9)]
fn nvim_get_option_value(editor: &mut Editor, name: BString, opts: Place) -> Result<Value> {
    let id = find(&name)?;
    let target = opts.target(editor, id)?;
    let Some(filetype) = opts.filetype else {
        let is_flag = matches!(editor.options.default_of(id), OptionValue::Bool(_));
        return Ok(match option::get(editor, id, target) {
            // A flag that has no local value reads as -1 in Vimscript.
            OptionValue::Number(_) if is_flag => Value::Nil,
            value => value.into(),
        });
    };
    let is_alone = opts.scope.is_none() && opts.buf.is_none() && opts.win.is_none();
    ensure(is_alone, "cannot use 'filetype' with 'scope', 'buf' or 'win'")?;
    default_for(editor, id, filetype)
}

/// What `vim.o`, `vim.bo` and `vim.wo` read with. It spares making a dictionary for each call.
#[api(lua_only)]
#[allow(non_snake_case)]
fn nvim__get_option(editor: &mut Editor, name: BString, buf: Option<BufferId>, win: Option<WindowId>) -> Result<Value> {
    nvim_get_option_value(editor, name, Place { buf, win, ..Place::default() })
}

/// Sets an option, as `:set` does; `opts` is as for `nvim_get_option_value()`. Nil gives up a local value.
#[api(since = 9)]
fn nvim_set_option_value(editor: &mut Editor, name: BString, value: Value, opts: Place) -> Result<()> {
    let id = find(&name)?;
    let mut target = opts.target(editor, id)?;
    if opts.win.is_some() && target.reach == Reach::Both && id.spec().scope.is_global_local() {
        target.reach = Reach::Local;
    }
    let default = editor.options.default_of(id);
    let value: OptionValue = match (default, value) {
        (_, Value::Nil) if id.spec().scope == option::Scope::Global => default.clone(),
        (_, Value::Nil) => return option::reset_local(editor, id, target),
        (OptionValue::Bool(_), Value::Bool(truth)) => truth.into(),
        (OptionValue::Number(_), Value::Int(number)) => number.into(),
        (OptionValue::Text(_), Value::String(text)) => text.to_string().into(),
        (OptionValue::Text(_), Value::Function(function)) if id.spec().name.ends_with("func") => {
            function.name().to_string().into()
        }
        (_, other) => {
            let (expected, got) = (default.type_name(), other.api_type().to_lowercase());
            return Err(Error::invalid(format!("Invalid value for option '{name}': expected {expected}, got {got}")));
        }
    };
    let set = |editor: &mut Editor| option::set(editor, id, value, Target::current(editor, target.reach));
    match (opts.buf, opts.win) {
        (Some(buffer), _) if buffer != editor.buffer_id() => window::with_buffer(editor, buffer, set),
        (_, Some(window)) if window != editor.window_id() => window::with_window(editor, window, set),
        _ => set(editor),
    }
}

fn describe(editor: &Editor, id: OptionId) -> Dict {
    let (spec, default, origin) = (id.spec(), editor.options.default_of(id), editor.options.origin(id));
    dict! {
        "name" => spec.name,
        "shortname" => spec.short_name,
        "type" => default.type_name(),
        "default" => default.clone(),
        "scope" => if spec.scope.is_buffer() { "buf" } else if spec.scope.is_window() { "win" } else { "global" },
        "global_local" => spec.scope.is_global_local(),
        "commalist" => matches!(spec.layout, Layout::Commas | Layout::Set | Layout::CommaFlags),
        "flaglist" => matches!(spec.layout, Layout::Flags | Layout::CommaFlags),
        "allows_duplicates" => spec.layout != Layout::Set,
        "was_set" => origin.is_some(),
        "last_set_sid" => origin.unwrap_or_default().script,
        "last_set_linenr" => origin.unwrap_or_default().line,
        "last_set_chan" => 0,
    }
}

/// An option's name, type, default, scope and form, and where it was last set.
#[api(since = 11)]
fn nvim_get_option_info2(editor: &mut Editor, name: BString, opts: Place) -> Result<Dict> {
    let id = find(&name)?;
    opts.target(editor, id).map(|_| describe(editor, id))
}

/// What `nvim_get_option_info2()` gives, for every option by name.
#[api(since = 7)]
fn nvim_get_all_options_info(editor: &mut Editor) -> Result<Dict> {
    Ok(option::all().map(|id| (id.spec().name, describe(editor, id))).collect())
}

/// Use `nvim_get_option_info2()`.
#[api(since = 7, deprecated = 11)]
fn nvim_get_option_info(editor: &mut Editor, name: BString) -> Result<Dict> {
    Ok(describe(editor, find(&name)?))
}

/// Clients of the older functions know this wording.
fn find_for_old_client(name: &BString) -> Result<OptionId> {
    find(name).map_err(|_| Error::invalid(format!("Invalid option name: '{name}'")))
}

fn global() -> Place {
    Place { scope: Some("global".into()), ..Place::default() }
}

/// Use `nvim_get_option_value()`.
#[api(since = 1, deprecated = 11)]
fn nvim_get_option(editor: &mut Editor, name: BString) -> Result<Value> {
    find_for_old_client(&name).and_then(|_| nvim_get_option_value(editor, name, global()))
}

/// Use `nvim_set_option_value()`.
#[api(since = 1, deprecated = 11)]
fn nvim_set_option(editor: &mut Editor, name: BString, value: Value) -> Result<()> {
    nvim_set_option_value(editor, name, value, global())
}

/// Use `nvim_get_option_value()`.
#[api(since = 1, deprecated = 11)]
fn nvim_buf_get_option(editor: &mut Editor, buffer: BufferId, name: BString) -> Result<Value> {
    Ok(option::get(editor, find_for_old_client(&name)?, Target::buffer(editor, buffer)).into())
}

/// Use `nvim_set_option_value()`.
#[api(since = 1, deprecated = 11)]
fn nvim_buf_set_option(editor: &mut Editor, buffer: BufferId, name: BString, value: Value) -> Result<()> {
    let local = Place { scope: Some("local".into()), ..Place::default() };
    window::with_buffer(editor, buffer, |editor| nvim_set_option_value(editor, name, value, local))
}

/// Use `nvim_get_option_value()`.
#[api(since = 1, deprecated = 11)]
fn nvim_win_get_option(editor: &mut Editor, window: WindowId, name: BString) -> Result<Value> {
    Ok(option::get(editor, find_for_old_client(&name)?, Target::window(editor, window)).into())
}

/// Use `nvim_set_option_value()`.
#[api(since = 1, deprecated = 11)]
fn nvim_win_set_option(editor: &mut Editor, window: WindowId, name: BString, value: Value) -> Result<()> {
    let is_plain = find(&name)?.spec().scope == option::Scope::Window;
    let place = Place { scope: (!is_plain).then(|| "local".into()), ..Place::default() };
    window::with_window(editor, window, |editor| nvim_set_option_value(editor, name, value, place))
}
