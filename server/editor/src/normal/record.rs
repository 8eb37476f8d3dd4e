//! Macros: `q` records keys and `@` runs them.

use super::{Request, read_argument};
use crate::{
    Editor, Error, Event, Result, bail, cmdline, dict, event,
    input::{self, Key, Remap, Source},
    keys,
    mode::Shape,
    register::{self, Register},
};

#[derive(Default)]
pub struct Macros {
    pub last_recorded: Option<char>,
    last_run: Option<char>,
}

keys! {
    "q" => Command(record);
    "@" => Command(replay);
    "Q" => Command(replay_recorded);
}

fn record(editor: &mut Editor, _: Request) -> Result<()> {
    if editor.input.executing.is_some() {
        return Ok(());
    }
    let Some((name, keys)) = editor.input.recording.clone() else {
        match read_argument(editor)?.as_char().ok_or(Error::Failed)? {
            kind @ (':' | '/' | '?') => return cmdline::window::open_and_run(editor, kind),
            name if name.is_ascii_alphanumeric() || name == '"' => editor.input.recording = Some((name, Vec::new())),
            _ => return Err(Error::Failed),
        }
        event::fire(editor, Event::RecordingEnter);
        return Ok(());
    };
    let text = input::codes::encode(keys[..keys.len().saturating_sub(editor.input.last_recorded)].iter().copied());
    let details = event::Details::buffer(editor, editor.buffer_id());
    event::fire_with(
        editor,
        Event::RecordingLeave,
        details.with_event(dict! { "regname" => name, "regcontents" => &text }),
    );
    editor.input.recording = None;
    editor.state::<Macros>().last_recorded = Some(name);
    let text: Vec<_> = text.iter().map(|&byte| if byte == b'\n' { 0 } else { byte }).collect();
    register::set(editor, name, Register::new(&text, Shape::Characters))
}

/// The keys in a register, which becomes the one that `@@` runs.
pub(crate) fn keys_in(editor: &mut Editor, name: char) -> Result<(Vec<Key>, Remap)> {
    let name = match (name, editor.state::<Macros>().last_run) {
        ('@', None) => bail!("E748: No previously used register"),
        ('@', Some(last)) => last,
        ('%' | '#', _) => bail!("E354: Invalid register name: '{name}'"),
        _ if !register::is_readable(name) => bail!("E354: Invalid register name: '{name}'"),
        _ => name,
    };
    editor.state::<Macros>().last_run = Some(name);
    match (name, register::get(editor, name)?.map(|register| register.to_text())) {
        (':', None) => bail!("E30: No previous command line"),
        (':', Some(line)) => {
            let line = line.strip_prefix(b"'<,'>").filter(|_| editor.visual.is_some()).unwrap_or(&line);
            Ok((
                [Key::Char(':')].into_iter().chain(input::literal_keys(line)).chain([Key::NEWLINE]).collect(),
                Remap::No,
            ))
        }
        (_, text) => Ok((input::codes::decode(&text.ok_or(Error::Failed)?), Remap::Yes)),
    }
}

fn run(editor: &mut Editor, name: char, times: usize) -> Result<()> {
    let (keys, remap) = keys_in(editor, name)?;
    if keys.len().saturating_mul(times) > 1 << 27 {
        bail!("E74: Command too complex");
    }
    editor.input.push_front(&keys.repeat(times), remap, Source::Mapped);
    editor.input.executing = editor.state::<Macros>().last_run;
    Ok(())
}

fn replay(editor: &mut Editor, request: Request) -> Result<()> {
    let name = read_argument(editor)?.as_char().ok_or(Error::Failed)?;
    if name == '=' {
        cmdline::read_expression(editor).ok_or(Error::Failed)?;
    }
    run(editor, name, request.times())
}

fn replay_recorded(editor: &mut Editor, request: Request) -> Result<()> {
    let Some(name) = editor.state::<Macros>().last_recorded else { bail!("E354: Invalid register name: '^@'") };
    run(editor, name, request.times())
}
