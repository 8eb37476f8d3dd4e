//! Reads one command and runs it.

use super::{
    Action, Motion, Request,
    binding::{self, Context, Found},
    cursor, operator, region, repeat, visual,
};
use crate::{
    Editor, Error, Position, Result, bail, digraph, ex, idle,
    input::{self, Key, mapping},
    insert, keys, mark,
    mode::{self, Details, Mode, Shape},
    register,
};
use bstr::BString;

/// The largest count.
const MAX_COUNT: usize = 999_999_999;

/// The command that is being read.
#[derive(Default)]
pub(super) struct Progress {
    /// Its keys without counts and register: what `.` replays.
    pub keys: Vec<Key>,
    /// Where the cursor was when the command began.
    pub origin: Position,
    /// Where the pending operator's text starts. A text object moves it.
    pub start: Position,
    /// Cells from there into a tab or past the line's end, with 'virtualedit'.
    pub start_offset: usize,
    /// Whether the motion makes deleted text go to `"1` even within a line.
    pub is_numbered: bool,
    /// Whether an exclusive motion that ends at a line's start keeps that end.
    pub keeps_end: bool,
    /// Whether the command was Insert mode, which CTRL-O has just left.
    pub was_typing: bool,
    /// Whether a script has had keys executed by `feedkeys()` meanwhile.
    pub has_run_fed_keys: bool,
}

/// Reads and runs one command, or serves the events that come first.
pub fn run_command(editor: &mut Editor) {
    let outer = std::mem::take(editor.state::<Progress>());
    let has_key = match first_key(editor) {
        Some(key) => {
            let result = command(editor, key);
            if result == Err(Error::Failed) && !editor.errors.silenced {
                crate::message::beep(editor);
            }
            editor.or_report(result);
            editor.input.shown.clear();
            editor.mode = Mode::Normal;
            if !editor.input.is_in_normal_command() && !editor.input.has_typeahead() {
                crate::message::prompt_if_needed(editor);
            }
            true
        }
        None => false,
    };
    let was_typing = std::mem::replace(editor.state(), outer).was_typing;
    if !was_typing && editor.visual.is_none() && editor.input.next_source() != Some(input::Source::Stuffed) {
        let is_due = has_key || !insert::is_suspended(editor);
        if let Some(typing) = editor.state::<Details>().resume.take_if(|_| is_due) {
            let resumed = insert::resume(editor, typing);
            editor.or_report(resumed);
        }
    }
    cursor::settle_unless_resting(editor);
    mark::drop_idle_jump(editor);
    mode::announce(editor);
}

fn first_key(editor: &mut Editor) -> Option<Key> {
    let starts_typing =
        editor.state::<Details>().resume.is_some() && !insert::is_suspended(editor) && editor.visual.is_none();
    if starts_typing && !editor.input.is_in_normal_command() {
        return None;
    }
    if editor.input.next_source() != Some(input::Source::Stuffed) {
        publish(editor, None, None);
    }
    idle::next_key(editor)
}

/// Sets `v:count`, `v:count1` and `v:register`.
fn publish(editor: &mut Editor, count: Option<usize>, register: Option<char>) {
    let register = register.unwrap_or_else(|| register::default_name(editor));
    if editor.vim_variable("count").as_int() != Some(count.unwrap_or(0) as i64) {
        let previous = editor.set_vim_variable("count", count.unwrap_or(0));
        editor.set_vim_variable("prevcount", previous);
        editor.set_vim_variable("count1", count.unwrap_or(1));
    }
    if editor.vim_variables.borrow().get(bstr::BStr::new("register")).and_then(crate::Value::as_bytes)
        != Some(&[register as u8])
    {
        editor.set_vim_variable("register", register);
    }
}

fn next_key(editor: &mut Editor) -> Key {
    loop {
        if let Some(key) = idle::next_key(editor).filter(|&key| key != Key::IGNORE) {
            return key;
        }
    }
}

/// Reads counts and a register into `request`, and returns the key after them.
fn read_prefix(editor: &mut Editor, mut key: Key, request: &mut Request) -> Result<Key> {
    let (mut typed, is_select) = (None::<usize>, editor.visual.is_some_and(|visual| visual.is_select));
    loop {
        let total = |count: Option<usize>, typed: Option<usize>| {
            typed.map(|typed| (count.unwrap_or(1) * typed).min(MAX_COUNT)).or(count)
        };
        match (key, typed) {
            (Key::Char(digit @ '0'..='9'), _) if !is_select && (digit != '0' || typed.is_some()) => {
                typed = Some((typed.unwrap_or(0) * 10 + (digit as usize - '0' as usize)).min(MAX_COUNT));
            }
            (Key::DELETE, Some(count)) => typed = Some(count / 10).filter(|&count| count > 0),
            (Key::Char('"'), _) if request.operator.is_none() && !is_select => {
                editor.input.shown.push(key);
                key = input::read_raw_key(editor);
                request.register =
                    Some(key.as_char().filter(|&name| register::is_readable(name)).ok_or(Error::Failed)?);
                if request.register == Some('=') {
                    crate::cmdline::read_expression(editor).ok_or(Error::Failed)?;
                }
                request.count = total(request.count, typed.take());
            }
            _ => {
                request.count = total(request.count, typed);
                publish(editor, request.count, request.register);
                return Ok(key);
            }
        }
        editor.input.shown.push(key);
        publish(editor, total(request.count, typed), request.register);
        // A mapping of `0` does not apply inside a count.
        key = if typed.is_some() && input::peek_key(editor) == Some(Key::Char('0')) {
            input::read_raw_key(editor)
        } else {
            next_key(editor)
        };
    }
}

fn note_key(editor: &mut Editor, key: Key) {
    editor.input.shown.push(key);
    editor.state::<Progress>().keys.push(key);
}

/// Reads one more key of the running command. Escape cancels the command.
pub fn read_argument(editor: &mut Editor) -> Result<Key> {
    let key = read_text_key(editor)?;
    let key = if editor.input.was_typed() { input::langmap::translate(editor, key) } else { key };
    editor.state::<Progress>().keys.last_mut().into_iter().for_each(|noted| *noted = key);
    Ok(key)
}

fn read_text_key(editor: &mut Editor) -> Result<Key> {
    read_noted(editor, input::Read::RAW)
}

fn read_noted(editor: &mut Editor, read: input::Read) -> Result<Key> {
    match input::read_key(editor, read).unwrap_or(Key::ESCAPE) {
        Key::ESCAPE | Key::CTRL_C => Err(Error::Failed),
        key => {
            note_key(editor, key);
            Ok(key)
        }
    }
}

/// Reads the character that `f` or `r` takes: a digraph, or a whole cluster as far as it has been typed.
pub fn read_character(editor: &mut Editor) -> Result<Vec<u8>> {
    let mut key = read_noted(editor, input::Read { modes: input::language::modes(editor), ..input::Read::RAW })?;
    if key == input::ctrl('k') && !editor.is_vi_like('D') {
        let pair = [read_text_key(editor)?, read_text_key(editor)?];
        key = digraph::combine(editor, pair);
    }
    let mut text = Vec::new();
    if !key.push_text(&mut text) {
        return Err(Error::Failed);
    }
    while let Some(Key::Char(next @ '\u{300}'..)) = input::peek_key(editor) {
        let longer = [&text, next.to_string().as_bytes()].concat();
        if nerve_text::character::length(&longer) < longer.len() {
            break;
        }
        read_text_key(editor)?;
        text = longer;
    }
    Ok(text)
}

/// Finds the binding that starts with `key`, reading its second key if it has one.
fn look_up(editor: &mut Editor, context: Context, key: Key) -> Result<(&'static str, Action)> {
    note_key(editor, key);
    let found = match binding::find(context, key, None) {
        Some(Found::Prefix) => {
            let second = read_argument(editor)?;
            binding::find(context, key, Some(second))
        }
        other => other,
    };
    match found {
        Some(Found::Action(keys, action)) => Ok((keys, action)),
        _ => Err(Error::Failed),
    }
}

fn command(editor: &mut Editor, key: Key) -> Result<()> {
    let mut request = Request { count: None, register: None, keys: "", operator: None };
    let key = read_prefix(editor, key, &mut request)?;
    if matches!(key, Key::COMMAND | Key::Callback(_)) {
        return run_mapped_command(editor, key);
    }
    if key.is_mouse() {
        return crate::mouse::handle(editor, key);
    }
    if editor.visual.is_none() && crate::cmdline::window::is_left_by(editor, key) {
        return Ok(());
    }
    if key == Key::ENTER && editor.visual.is_none() && crate::quickfix::follow_cursor(editor)? {
        return Ok(());
    }
    let key = visual::intercept(editor, key);
    editor.state::<Progress>().origin = editor.cursor();
    let action;
    (request.keys, action) =
        look_up(editor, if editor.visual.is_some() { Context::Visual } else { Context::Normal }, key)?;
    match action {
        Action::Command(run) | Action::Normal(run) | Action::Visual(run) => run(editor, request),
        Action::Change(run) => run(editor, request).map(|()| repeat::remember(editor, request, None)),
        Action::Motion(run) | Action::Object(run) => {
            run(editor, request).map(|motion| visual::finish_motion(editor, motion, request))
        }
        Action::Operator(run) | Action::VisualOperator(run) if editor.visual.is_some() => {
            operator::on_selection(editor, request, run)
        }
        Action::Operator(run) | Action::VisualOperator(run) => operate(editor, request, run),
    }
}

/// Runs what `<Cmd>` or a mapping's function stands for, in the current mode.
pub fn run_mapped_command(editor: &mut Editor, key: Key) -> Result<()> {
    editor.input.shown.pop_if(|shown| *shown == key);
    if let Key::Callback(id) = key {
        return mapping::callback(editor, id).ok_or(Error::Failed)?.call(editor, Vec::new()).map(drop);
    }
    let mut keys = Vec::new();
    loop {
        if !editor.input.has_pending() {
            bail!("E1255: <Cmd> mapping must end with <CR>");
        }
        match input::read_key(editor, input::Read { is_exact: true, ..input::Read::RAW }).unwrap_or(Key::ENTER) {
            Key::ENTER | Key::NEWLINE => break,
            Key::COMMAND => bail!("E1136: <Cmd> mapping must end with <CR> before second <Cmd>"),
            Key::SCRIPT_NUMBER => keys.extend("<SNR>".chars().map(Key::Char)),
            key => keys.push(key),
        }
    }
    let line: BString = input::codes::encode(keys.iter().copied());
    editor.state::<Progress>().keys.extend(keys.into_iter().chain([Key::ENTER]));
    ex::run(editor, line)
}

/// Waits for the motion of an operator, and applies the operator.
pub(super) fn operate(editor: &mut Editor, mut request: Request, run: operator::Run) -> Result<()> {
    let operator = request.keys;
    if operator == "zf" {
        crate::fold::check_may_create(editor)?;
    }
    editor.set_vim_variable("operator", operator);
    // `:normal` ends where its keys do, before the operator would start to wait.
    if editor.input.is_in_normal_command() && !editor.input.has_pending() {
        return Ok(());
    }
    let takes_cells = matches!(operator, "y" | "d");
    if !takes_cells {
        cursor::fill_gap(editor, 0)?;
    }
    editor.state::<Progress>().start_offset = editor.window().cursor_offset;
    editor.state::<Progress>().start = editor.cursor();
    let (wanted_column, buffer) = (cursor::wanted_column(editor), editor.buffer_id());
    mode::set(editor, Mode::OperatorPending(None));
    request.operator = Some(operator);
    let motion = loop {
        let key = next_key(editor);
        let key = read_prefix(editor, key, &mut request)?;
        if let Some(shape) = key.as_char().and_then(Shape::from_key) {
            note_key(editor, key);
            mode::set(editor, Mode::OperatorPending(Some(shape)));
            continue;
        }
        let noted = editor.state::<Progress>().keys.len();
        editor.state::<Progress>().has_run_fed_keys = false;
        let motion = read_motion(editor, key, request)?;
        // Keys that a mapped command had executed at once are no motion, unless they selected something.
        let is_command = matches!(key, Key::COMMAND | Key::Callback(_) | Key::Char(':'));
        if !(is_command && editor.state::<Progress>().has_run_fed_keys) || motion.is_none() || editor.visual.is_some() {
            break motion;
        }
        editor.state::<Progress>().keys.truncate(noted);
    };
    let Some(motion) = motion.filter(|_| editor.buffer_id() == buffer) else { return Ok(()) };
    if !takes_cells && motion != Motion::Linewise && editor.cursor().column < editor.cursor_line().len() {
        cursor::fill_gap(editor, 0)?;
    }
    let region = match editor.visual.is_some() {
        true => visual::take_region(editor, operator, false),
        false => region::of_motion(editor, motion, operator),
    };
    if region.is_empty() && editor.is_vi_like('E') && matches!(operator, "y" | "d" | "c" | "g~" | "gu" | "gU" | "g?") {
        return Err(Error::Failed);
    }
    // After a motion the count is used up.
    operator::apply(editor, &region, Request { count: None, keys: operator, ..request }, run, wanted_column, |editor| {
        repeat::remember(editor, request, None)
    })
}

/// Moves the cursor by the motion that starts with `key`; none if the operator is cancelled.
fn read_motion(editor: &mut Editor, key: Key, mut request: Request) -> Result<Option<Motion>> {
    let operator = request.operator.unwrap_or_default();
    match key {
        Key::ESCAPE | Key::CTRL_C => return Ok(None),
        Key::COMMAND | Key::Callback(_) => {
            note_key(editor, key);
            return run_mapped_command(editor, key).map(|()| Some(Motion::Exclusive));
        }
        Key::Char(':') => {
            note_key(editor, key);
            return crate::cmdline::run_typed_command(editor, b"").map(|()| Some(Motion::Exclusive));
        }
        Key::Char(letter @ ('o' | 'p')) if operator == "d" => {
            editor.mode = Mode::Normal;
            return crate::diff::exchange_at_cursor(editor, request.count, letter == 'p').map(|()| None);
        }
        // `dd`, `gUU` and their kin; but the last key of `gww` is a motion.
        Key::Char(last) if operator.ends_with(last) && operator != "gw" => {
            note_key(editor, key);
            return super::motion::whole_lines(editor, request).map(Some);
        }
        _ => {}
    }
    let action;
    (request.keys, action) = look_up(editor, Context::Pending, key)?;
    match action {
        Action::Motion(run) | Action::Object(run) => run(editor, request).map(Some),
        _ if request.keys.starts_with("<C-\\>") => Ok(None),
        _ if request.keys == operator => super::motion::whole_lines(editor, request).map(Some),
        _ => Err(Error::Failed),
    }
}

/// Adds a line that was typed at a prompt to what `.` replays.
pub(crate) fn note_line(editor: &mut Editor, line: &[u8]) {
    editor.state::<Progress>().keys.extend(input::literal_keys(line).chain([Key::NEWLINE]));
}

keys! {
    "<Esc>" "<C-c>" => Command(escape);
    "<C-\\><C-n>" "<C-\\><C-g>" => Command(to_normal_mode);
    "<Ignore>" => Command(|_, _| Ok(()));
    ":" => Command(command_line);
    "<C-z>" => Command(|editor, _| ex::run(editor, "stop"));
}

fn escape(editor: &mut Editor, request: Request) -> Result<()> {
    let has_effect = editor.visual.is_some() || request.count.is_some() || request.register.is_some();
    if request.keys == "<C-c>" {
        editor.state::<Details>().resume = None;
        if !has_effect && editor.input.was_typed() {
            crate::message::status(editor, "Type  :qa  and press <Enter> to exit Nerve");
        }
    }
    if editor.visual.is_some() {
        visual::end(editor);
        editor.window_mut().wanted_column = None;
    }
    Ok(())
}

fn to_normal_mode(editor: &mut Editor, _: Request) -> Result<()> {
    editor.state::<Details>().resume = None;
    visual::end(editor);
    Ok(())
}

fn command_line(editor: &mut Editor, request: Request) -> Result<()> {
    let start = match request.count {
        _ if editor.visual.is_some() => {
            let region = visual::take_region(editor, ":", true);
            editor.set_cursor(region.start);
            "'<,'>".into()
        }
        Some(1) => ".".into(),
        Some(count) => format!(".,.+{}", count - 1),
        None => String::new(),
    };
    match crate::cmdline::run_typed_command(editor, start.as_bytes()) {
        // Leaving the line is no failure, so the rest of a mapping runs.
        Err(Error::Failed) if editor.state::<crate::render::Prompting>().was_cancelled => Ok(()),
        result => result,
    }
}

/// Makes the next command `keys`, unmapped, with the count and register of `request`.
pub(super) fn substitute_keys(editor: &mut Editor, request: Request, keys: &[Key]) {
    let register =
        request.register.into_iter().flat_map(|name| ['"', name].into_iter().chain((name == '=').then_some('\r')));
    let prefix: String =
        register.chain(request.count.map(|count| count.to_string()).unwrap_or_default().chars()).collect();
    editor.input.stuff(keys);
    editor.input.stuff(&prefix.chars().map(Key::Char).collect::<Vec<_>>());
}

/// Notes that the running command was Insert mode, so that it does not count as the command after CTRL-O.
pub(crate) fn note_typing(editor: &mut Editor) {
    editor.state::<Progress>().was_typing = true;
}
