//! `system()` and `systemlist()`.

use crate::{connection, inflow::Inflow, output, process};
use nerve_editor::{
    BufferId, Editor, Error, List, Result, Value, bail, builtin,
    channel::Writer,
    pump::{self, Serve, Waited},
};
use std::{
    io,
    os::unix::process::CommandExt,
    process::{Command, Stdio},
    sync::{Arc, OnceLock},
};

/// Runs `command` to its end. Gives its status, and its output and error output as they came.
fn collect(editor: &mut Editor, mut command: Command, input: Option<Vec<u8>>) -> io::Result<Option<(i64, Vec<u8>)>> {
    let ((reader, writer), (stop, running)) = (io::pipe()?, io::pipe()?);
    command.stdin(if input.is_some() { Stdio::piped() } else { Stdio::null() }).process_group(0);
    let mut child = command.stdout(writer.try_clone()?).stderr(writer).spawn()?;
    drop(command);
    if let Some((stdin, input)) = child.stdin.take().zip(input) {
        Writer::new(stdin).send(input);
    }
    let (pid, status, remote) = (child.id(), Arc::new(OnceLock::new()), editor.pump.remote());
    let wake = move || remote.fast(|_| ());
    let inflow = Inflow::start(reader.into(), Some(Arc::new(stop)), wake.clone())?;
    let ended = status.clone();
    std::thread::Builder::new().spawn(move || {
        let _ = ended.set(process::status_number(child.wait()));
        drop(running);
        wake();
    })?;
    let mut output = Vec::new();
    let waited = pump::wait(editor, None, Serve::Fast, |_| {
        let (bytes, has_ended) = inflow.take();
        output.extend(bytes);
        has_ended && status.get().is_some()
    });
    if waited == Waited::Interrupted && status.get().is_none() {
        process::signal_group(pid, rustix::process::Signal::TERM);
    }
    Ok(status.get().map(|status| (*status, output)))
}

fn run(editor: &mut Editor, command: Value, input: Option<Value>) -> Result<Vec<u8>> {
    let input = match input {
        Some(Value::Int(number)) => match editor.buffers.get(BufferId(number.try_into().unwrap_or(0))) {
            Some(buffer) => Some(buffer.text().to_vec()),
            None => bail!("E86: Buffer {number} does not exist"),
        },
        other => other.map(connection::to_bytes).transpose()?,
    };
    editor.set_vim_variable("shell_error", -1);
    let command = process::command(editor, &mut process::words(editor, command)?)?;
    let outcome = collect(editor, command, input)
        .map_err(|error| Error::new(format!("E903: Process failed to start: {error}")))?;
    let (status, output) = outcome.ok_or(Error::Interrupted)?;
    editor.set_vim_variable("shell_error", status);
    Ok(output)
}

/// The output of a command, given as a line for 'shell' or as a list of words. `input` is text, a list of lines or a
/// buffer. The status goes to `v:shell_error`.
#[builtin]
fn system(editor: &mut Editor, command: Value, input: Option<Value>) -> Result<Vec<u8>> {
    Ok(run(editor, command, input)?.into_iter().map(|byte| byte.max(1)).collect())
}

/// Like `system()`, as a list of lines. With `keep_empty`, a final line break gives a last, empty item.
#[builtin]
fn systemlist(editor: &mut Editor, command: Value, input: Option<Value>, keep_empty: Option<bool>) -> Result<List> {
    let text = run(editor, command, input)?;
    let kept = text.strip_suffix(b"\n").filter(|_| keep_empty != Some(true)).unwrap_or(&text);
    Ok(if text.is_empty() { List::default() } else { output::to_lines(kept) })
}
