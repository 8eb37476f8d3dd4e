//! Starting a script's command, with pipes or on a pseudo-terminal.

use bstr::{BString, ByteSlice};
use nerve_editor::{Editor, Result, Value, bail, opt, path};
use rustix::{
    fs::{Access, Mode, OFlags},
    process::{self, Pid, Signal},
    pty::{self, OpenptFlags},
    termios::{self, Winsize},
};
use std::{
    io,
    os::{
        fd::{AsFd, OwnedFd},
        unix::process::{CommandExt, ExitStatusExt},
    },
    path::{Path, PathBuf},
    process::{Command, ExitStatus},
};

/// The words of a command: a list as it is, and a string as the argument of 'shell'.
pub fn words(editor: &Editor, command: Value) -> Result<Vec<BString>> {
    match command {
        Value::List(list) if list.is_empty() => bail!("E474: Invalid argument"),
        Value::List(list) => list.to_vec().into_iter().map(Value::into_text).collect(),
        Value::String(line) => {
            let shell = format!("{} {}", editor.option(opt::SHELL), editor.option(opt::SHELLCMDFLAG));
            Ok(split_shell(&shell).into_iter().chain([line]).collect())
        }
        _ => bail!("E475: Invalid argument: expected String or List"),
    }
}

/// The words of 'shell', in which double quotes or a backslash keep a space.
pub fn split_shell(option: &str) -> Vec<BString> {
    let (mut words, mut is_quoted, mut bytes) = (vec![BString::default()], false, option.bytes());
    while let Some(byte) = bytes.next() {
        let last = words.len() - 1;
        match byte {
            b'"' => is_quoted = !is_quoted,
            b' ' | b'\t' if !is_quoted => words.push(BString::default()),
            b'\\' => words[last].extend(bytes.next()),
            _ => words[last].push(byte),
        }
    }
    words.into_iter().filter(|word| !word.is_empty()).collect()
}

pub fn find_executable(name: &[u8]) -> Option<PathBuf> {
    let can_run = |path: &PathBuf| path.is_file() && rustix::fs::access(path, Access::EXEC_OK).is_ok();
    if name.contains(&b'/') {
        return std::path::absolute(path::from_bytes(name)).ok().filter(can_run);
    }
    std::env::split_paths(&std::env::var_os("PATH")?).map(|folder| folder.join(path::from_bytes(name))).find(can_run)
}

/// A command that knows the editor's address. Its first word is replaced by the program's full path.
pub fn command(editor: &Editor, words: &mut [BString]) -> Result<Command> {
    let Some(program) = find_executable(&words[0]) else {
        bail!("E475: Invalid value for argument cmd: '{}' is not executable", words[0]);
    };
    words[0] = path::bytes(&program).into();
    let mut command = Command::new(program);
    command.args(words[1..].iter().map(|word| path::from_bytes(word)));
    if let Some(address) = editor.vim_variable("servername").as_bytes().filter(|address| !address.is_empty()) {
        command.env("NVIM", address.to_os_str_lossy());
    }
    Ok(command)
}

pub fn resize(master: impl AsFd, (width, height): (u16, u16)) -> io::Result<()> {
    Ok(termios::tcsetwinsize(master, Winsize { ws_col: width, ws_row: height, ws_xpixel: 0, ws_ypixel: 0 })?)
}

/// Gives `command` a new terminal, and returns its other end and its name.
pub fn attach_terminal(command: &mut Command, size: (u16, u16)) -> io::Result<(OwnedFd, PathBuf)> {
    let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
    rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC)?;
    pty::grantpt(&master).and_then(|()| pty::unlockpt(&master))?;
    let name = pty::ptsname(&master, Vec::new())?;
    let device = rustix::fs::open(&name, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty())?;
    let mut modes = termios::tcgetattr(&device)?;
    modes.input_modes |= termios::InputModes::IUTF8;
    termios::tcsetattr(&device, termios::OptionalActions::Now, &modes)?;
    resize(&master, size)?;
    command.stdin(device.try_clone()?).stdout(device.try_clone()?).stderr(device);
    // SAFETY: both calls are safe between fork and exec.
    unsafe {
        command.pre_exec(|| Ok(process::setsid().and_then(|_| process::ioctl_tiocsctty(rustix::stdio::stdin()))?));
    }
    Ok((master, Path::new(&*name.to_string_lossy()).into()))
}

/// Signals a child that leads its own group, and the rest of that group.
pub fn signal_group(pid: u32, signal: Signal) {
    let _ = Pid::from_raw(pid as i32).map(|group| process::kill_process_group(group, signal));
}

/// The status as a shell reports it.
pub fn status_number(status: io::Result<ExitStatus>) -> i64 {
    status.map_or(-1, |status| status.code().unwrap_or(128 + status.signal().unwrap_or(0))).into()
}

#[cfg(test)]
mod tests {
    #[test]
    fn quotes_and_backslashes_keep_spaces_in_the_shell() {
        assert_eq!(super::split_shell(r#""/my bin/sh"  -l a\ b"#), ["/my bin/sh", "-l", "a b"]);
    }
}
