//! Running commands in 'shell': `:!`, filters and backticks.

use crate::{
    Editor, Error, Event, Position, Result, bail, edit, event, ex::Command, ex_command, mark, message, normal::cursor,
    opt, path, pump,
};
use bstr::{BString, ByteSlice};
use std::{
    io::{Read, Write},
    ops::Range,
    os::unix::process::{CommandExt, ExitStatusExt},
    process::{self, Stdio},
    sync::mpsc,
};

#[derive(Default)]
struct Previous(Option<BString>);

/// `line` with `%` and its kin expanded, and `!` replaced by the previous command, which it becomes.
pub fn prepare(editor: &mut Editor, line: &[u8]) -> Result<BString> {
    let mut expanded = Vec::new();
    for &byte in path::expand_line(editor, line, false)?.iter() {
        if byte != b'!' || expanded.pop_if(|last| *last == b'\\').is_some() {
            expanded.push(byte);
        } else {
            let Some(previous) = &editor.state::<Previous>().0 else { bail!("E34: No previous command") };
            expanded.extend(previous.iter());
        }
    }
    Ok(editor.state::<Previous>().0.insert(expanded.into()).clone())
}

/// The words of `text`, in which double quotes and backslashes protect blanks.
fn words(text: &str) -> Vec<String> {
    let (mut words, mut is_quoted, mut letters) = (vec![String::new()], false, text.chars());
    while let Some(letter) = letters.next() {
        match letter {
            '"' => is_quoted = !is_quoted,
            ' ' | '\t' if !is_quoted => words.push(String::new()),
            _ => words
                .last_mut()
                .into_iter()
                .for_each(|word| word.push(if letter == '\\' { letters.next().unwrap_or(letter) } else { letter })),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// A name for a new file in the editor's private folder.
pub fn temporary_name(editor: &mut Editor) -> Result<BString> {
    crate::script::call(editor, "tempname", Vec::new())?.into_text()
}

/// As [`output`], but what `redirection`, 'shellredir' or 'shellpipe', sends to a file. Their defaults take
/// everything, so they need no file.
pub fn redirected_output(
    editor: &mut Editor,
    line: &[u8],
    input: &[u8],
    redirection: crate::option::Key<crate::option::Text>,
) -> Result<Vec<u8>> {
    let how = editor.option(redirection);
    if how.is_empty() || *editor.options.default_of(redirection.id) == how.clone().into() {
        return output(editor, line, input);
    }
    let name = temporary_name(editor)?;
    let quoted = path::escape_for_shell(&name, false).to_string();
    let tail = if how.contains("%s") { how.replace("%s", &quoted) } else { format!("{how} {quoted}") };
    let is_grouped = redirection.id == opt::SHELLREDIR.id && !editor.option(opt::SHELL).contains("fish");
    let (open, close) = if is_grouped { ("(", ") ") } else { ("", " ") };
    let result = output(editor, &[open.as_bytes(), line, close.as_bytes(), tail.as_bytes()].concat(), input);
    let text = std::fs::read(path::from_bytes(&name)).unwrap_or_default();
    _ = std::fs::remove_file(path::from_bytes(&name));
    result.map(|_| text)
}

/// Runs `line` on `input`, sets `v:shell_error`, and returns its output and error output as they came.
pub fn output(editor: &mut Editor, line: &[u8], input: &[u8]) -> Result<Vec<u8>> {
    let shell = format!("{} {}", editor.option(opt::SHELL), editor.option(opt::SHELLCMDFLAG));
    let mut words = words(&shell).into_iter();
    let (open, inner) = (editor.option(opt::SHELLXQUOTE), editor.option(opt::SHELLQUOTE));
    let close = match &*open {
        "(" => ")",
        "\"(" => ")\"",
        same => same,
    };
    let line = &[open.as_bytes(), inner.as_bytes(), line, inner.as_bytes(), close.as_bytes()].concat();
    let mut start = || {
        let (reader, writer) = std::io::pipe()?;
        let mut command = process::Command::new(words.next().unwrap_or("sh".into()));
        command.args(&mut words).arg(path::from_bytes(line)).process_group(0);
        command.stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer).spawn().map(|child| (child, reader))
    };
    let (mut child, mut reader) =
        start().map_err(|error| Error::new(format!("E282: Cannot run the shell {shell}: {error}")))?;
    let (group, stdin, input) = (rustix::process::Pid::from_child(&child), child.stdin.take(), input.to_vec());
    std::thread::spawn(move || stdin.map(|mut stdin| stdin.write_all(&input)));
    let ((sender, receiver), remote) = (mpsc::channel(), editor.pump.remote());
    std::thread::spawn(move || {
        let mut output = Vec::new();
        let status = reader.read_to_end(&mut output).and_then(|_| child.wait());
        _ = sender.send((
            output,
            status.map_or(-1, |status| status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(-1)),
        ));
        remote.fast(|_| ());
    });
    let mut finished = None;
    pump::wait(editor, None, pump::Serve::Fast, |_| {
        finished = receiver.try_recv().ok();
        finished.is_some()
    });
    let Some((output, status)) = finished else {
        _ = rustix::process::kill_process_group(group, rustix::process::Signal::TERM);
        return Err(Error::Interrupted);
    };
    editor.set_vim_variable("shell_error", status);
    Ok(output)
}

fn report_status(editor: &mut Editor) {
    if let Some(status) = editor.vim_variable("shell_error").as_int().filter(|&status| status != 0) {
        message::show(editor, format!("shell returned {status}"));
    }
}

/// Runs `line` and shows its output.
pub fn run_and_show(editor: &mut Editor, line: &[u8], input: &[u8]) -> Result<()> {
    let output = output(editor, line, input)?;
    let lines: Vec<_> = output.lines().map(|line| line.to_str_lossy().into_owned()).collect();
    message::list(editor, "", [format!(":!{}", line.as_bstr())].into_iter().chain(lines));
    report_status(editor);
    event::fire(editor, Event::ShellCmdPost);
    Ok(())
}

/// Replaces lines of the current buffer with what `line` makes of them.
pub fn filter(editor: &mut Editor, lines: Range<usize>, line: &[u8]) -> Result<()> {
    let id = editor.buffer_id();
    edit::check_modifiable(editor, id)?;
    let (start, end) = (Position::line_start(lines.start), Position::line_start(lines.end));
    let announce = |editor: &mut Editor, events: &[Event]| {
        let before = (id, editor.text().line_count());
        events.iter().for_each(|&event| _ = event::fire(editor, event));
        if (editor.buffer_id(), editor.text().line_count()) != before {
            bail!("E135: *Filter* Autocommands must not change current buffer");
        }
        Ok(())
    };
    announce(editor, &[Event::FilterWritePre, Event::FilterWritePost])?;
    let mut output = redirected_output(editor, line, &editor.text().slice(start, end), opt::SHELLREDIR)?;
    announce(editor, &[Event::FilterReadPre])?;
    if editor.is_vi_like('R') && !editor.modifiers.keep_marks {
        let marks = &mut editor.buffer_mut().marks;
        for name in 'a'..='z' {
            if marks.get(name).is_some_and(|mark| lines.contains(&mark.line)) {
                marks.remove(name);
            }
        }
    }
    if &*editor.option(opt::FILEFORMAT) == "dos" {
        output = output.replace("\r\n", "\n");
    }
    if output.last().is_some_and(|&last| last != b'\n') {
        output.push(b'\n');
    }
    mark::push_jump(editor);
    editor.set_cursor(start);
    edit::replace(editor, start, end, &output)?;
    let last = start.after(&output).line.saturating_sub(1);
    editor.buffer_mut().marks.set_changed(start, Position::line_start(last));
    cursor::to_first_non_blank(editor, start.line);
    report_status(editor);
    if lines.len() > editor.size_option(opt::REPORT) {
        message::status(editor, format!("{} lines filtered", lines.len()));
    }
    event::fire(editor, Event::FilterReadPost);
    event::fire(editor, Event::ShellFilterPost);
    Ok(())
}

/// Runs a shell command, or with a range filters those lines through it. `:!!` repeats the last one.
#[ex_command("!", RANGE | BANG | ARGUMENT, complete = "shellcmd")]
fn bang(editor: &mut Editor, command: &Command) -> Result<()> {
    let line = prepare(editor, &[if command.bang { &b"!"[..] } else { b"" }, &command.argument].concat())?;
    if command.range.given > 0 {
        return filter(editor, command.range.lines(), &line);
    }
    if editor.option(opt::AUTOWRITE) || editor.option(opt::AUTOWRITEALL) {
        crate::ex::run(editor, "silent! wall")?;
    }
    run_and_show(editor, &line, b"")
}
