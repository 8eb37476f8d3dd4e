//! Keys and modes: reading keys, feeding them, and running commands for their output.

use std::time::Instant;

use bstr::BString;
use nerve_editor::input::mapping::Modes;
use nerve_editor::input::{self, Key, Read, Remap, codes};
use nerve_editor::mode::{self, Mode};
use nerve_editor::{Dict, Editor, Result, Value, bail, builtin, event, ex, message, normal};

use crate::run;

/// The modifiers of the last key that `getchar()` read.
#[derive(Default)]
struct LastModifiers(u8);

/// Whether a key that was just read is a CTRL-C which the user typed, and has not mapped.
fn is_interrupt(editor: &Editor, key: Key) -> bool {
    let is_mapped = || {
        input::mapping::visible(editor)
            .any(|mapping| mapping.from == [key] && mapping.modes.intersects(Read::mapped(editor).modes))
    };
    key == input::ctrl('C') && (editor.is_interrupted() || editor.input.was_typed() && !is_mapped())
}

/// Reads a key: waiting for one (-1), only if there is one (0), or without taking it (1).
fn read(editor: &mut Editor, how: Option<Value>, options: &Dict) -> Result<Option<Key>> {
    let how = how.map_or(Ok(-1), |how| how.to_number())?;
    let until = match how {
        -1 => None,
        _ if input::has_key(editor) => Some(Instant::now()),
        _ => return Ok(None),
    };
    let read = Read { modes: Modes::empty(), serves_events: true, until, is_exact: true };
    let key = loop {
        match input::read_key(editor, read) {
            None if how == -1 => {}
            key => break key,
        }
    };
    let Some(key) = key else { return Ok(None) };
    if how == 1 {
        editor.input.unread(key, Remap::Yes);
    }
    if is_interrupt(editor, key) {
        return Err(nerve_editor::Error::Interrupted);
    }
    let key = if options.get("simplify").is_none_or(|flag| flag.is_truthy()) { key.simplified() } else { key };
    editor.state::<LastModifiers>().0 = key.split().0.0;
    if key.is_mouse() {
        publish_mouse(editor);
    }
    Ok(Some(key))
}

/// Sets `v:mouse_win` and its kin to the place of the last mouse key.
fn publish_mouse(editor: &mut Editor) {
    let Ok(Value::Dict(place)) = nerve_editor::script::call(editor, "getmousepos", Vec::new()) else { return };
    let number = |key| place.get(key).and_then(|value| value.as_int()).unwrap_or(0);
    // Below the windows, a click counts for the one above it.
    let rows = 0..(number("screenrow") as usize).min(nerve_editor::window::screen_size(editor).1);
    let column = (number("screencol") as usize).saturating_sub(1);
    let mut targets = rows.rev().filter_map(|row| nerve_editor::mouse::target_at(editor, row, column));
    let is_split = |id| editor.windows.get(id).is_some_and(|window| window.float.is_none());
    let id = match number("winid") {
        0 => targets.find(|target| is_split(target.window)).map_or(0, |target| target.window.0.into()),
        id => id,
    };
    let window = editor.windows.number_of(nerve_editor::WindowId(id as u32)).unwrap_or(0) as i64;
    for (name, value) in [("win", window), ("winid", id), ("lnum", number("line")), ("col", number("column"))] {
        editor.set_vim_variable(&format!("mouse_{name}"), value);
    }
}

fn key_text(key: Key) -> BString {
    key.as_char()
        .filter(|&character| character != '\0')
        .map_or_else(|| codes::encode([key]), |character| character.to_string().into())
}

/// Reads a key: a number for a character, and a string for a special key. With 0 it does not wait, and with 1 it only
/// looks.
#[builtin]
fn getchar(editor: &mut Editor, how: Option<Value>, options: Option<Dict>) -> Result<Value> {
    let options = options.unwrap_or_default();
    let as_number = options.get("number").is_none_or(|flag| flag.is_truthy());
    Ok(match read(editor, how, &options)? {
        None if as_number => 0.into(),
        Some(Key::Char(character)) if as_number && character != '\0' => u32::from(character).into(),
        key => key.map(key_text).unwrap_or_default().into(),
    })
}

/// As `getchar()`, but always a string.
#[builtin]
fn getcharstr(editor: &mut Editor, how: Option<Value>, options: Option<Dict>) -> Result<BString> {
    Ok(read(editor, how, &options.unwrap_or_default())?.map(key_text).unwrap_or_default())
}

/// The modifiers of the last key that `getchar()` read: 2 for Shift, 4 for CTRL, 8 for Alt, added up.
#[builtin]
fn getcharmod(editor: &mut Editor) -> Result<u32> {
    Ok(editor.state::<LastModifiers>().0.into())
}

/// Queues {keys}. {letters} may have `m` or `n` for remapping, `t` for typed, `i` for first, and `x` to run them now.
#[builtin]
fn feedkeys(editor: &mut Editor, keys: BString, letters: Option<String>) -> Result<()> {
    normal::feed_keys(editor, &keys, &letters.unwrap_or_default())
}

/// Sets the pending keys aside, so that a prompt reads from the user.
#[builtin]
fn inputsave(editor: &mut Editor) -> Result<()> {
    input::set_aside(editor);
    Ok(())
}

/// Brings back the keys that `inputsave()` set aside. Returns 1 if there are none.
#[builtin]
fn inputrestore(editor: &mut Editor) -> Result<bool> {
    Ok(!input::take_back(editor))
}

/// The first letter of the mode's name, or with {in_full} all of it.
#[builtin(name = "mode")]
fn mode_name(editor: &mut Editor, in_full: Option<Value>) -> Result<String> {
    let length = if in_full.is_some_and(|flag| !run::operator::is_empty(&flag)) { usize::MAX } else { 1 };
    Ok(mode::name(editor).chars().take(length).collect())
}

/// The shape of the last selection in this buffer: `v`, `V` or CTRL-V.
#[builtin]
fn visualmode(editor: &mut Editor, _clears: Option<Value>) -> Result<String> {
    Ok(editor.buffer().marks.selection.iter().map(|selection| selection.shape.key()).collect())
}

/// What the editor is in the middle of: `m` a mapping, `o` an operator, `a` completion, `x` an autocommand, `S`
/// anything. {letters} limits the answer.
#[builtin]
fn state(editor: &mut Editor, letters: Option<String>) -> Result<String> {
    let is_completing = editor.states.get::<mode::Details>().is_some_and(|details| details.completion.is_some());
    let (is_mapped, is_pending) = (editor.input.has_typeahead(), matches!(editor.mode, Mode::OperatorPending(_)));
    let states = [
        ('m', is_mapped),
        ('o', is_pending),
        ('x', event::current(editor).is_some()),
        ('a', is_completing),
        ('S', is_mapped || is_pending || is_completing),
    ];
    Ok(states
        .into_iter()
        .filter(|(letter, holds)| *holds && letters.as_ref().is_none_or(|wanted| wanted.contains(*letter)))
        .map(|state| state.0)
        .collect())
}

/// The register of the last recording; empty if there was none.
#[builtin]
fn reg_recorded(editor: &mut Editor) -> Result<String> {
    Ok(editor.state::<normal::record::Macros>().last_recorded.into_iter().collect())
}

/// Runs a command, or a list of lines, and returns its output. {silence} is `silent`, `silent!` or empty.
#[builtin]
fn execute(editor: &mut Editor, command: Value, silence: Option<String>) -> Result<BString> {
    let silence = silence.unwrap_or("silent".into());
    let modifiers = ex::Modifiers {
        is_silent: silence.starts_with("silent"),
        silences_errors: silence == "silent!",
        ..Default::default()
    };
    let lines = match command {
        Value::List(_) => super::text::lines_of(command)?,
        Value::Float(_) => bail!("E806: Using a Float as a String"),
        line => vec![line.into_text()?],
    };
    let work = |editor: &mut Editor| editor.nested(|editor| run::statement::execute_lines(editor, lines));
    let (result, output) = message::capture(editor, |editor| ex::with_modifiers(editor, modifiers, work));
    result.map(|()| output)
}
