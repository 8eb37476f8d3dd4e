//! The TUI process, and the ways in which it gets a core.

use crate::{arguments::Arguments, fork};
use nerve_tui::{Exit, Options};
use std::{
    ffi::{OsStr, OsString},
    io::{self, IsTerminal},
    os::{fd::AsRawFd, unix::process::ExitStatusExt},
    process::{Command, ExitCode, ExitStatus, Stdio},
};

/// Set for a core that the TUI starts. Its value is the descriptor of the text that was piped in, if any.
pub const OWN_CORE: &str = "NERVE_TUI";

fn status_of(exit: Exit, wait: impl FnOnce() -> io::Result<ExitStatus>) -> io::Result<ExitCode> {
    let status = match exit {
        Exit::CoreClosed => wait().map(|status| status.code().unwrap_or(128 + status.signal().unwrap_or(0)))?,
        Exit::Released(status) => status,
        Exit::TerminalLost => 1,
        Exit::Signal(number) => 128 + number,
    };
    Ok(ExitCode::from(status as u8))
}

fn serve_child(command: &mut Command) -> io::Result<ExitCode> {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (output, input) = child.stdout.take().zip(child.stdin.take()).ok_or(io::ErrorKind::BrokenPipe)?;
    let exit = nerve_tui::run(output, input, Options { stdin_fd: None })?;
    status_of(exit, || child.wait())
}

/// It must be called before the process starts any thread.
pub fn with_own_core(mut arguments: Arguments) -> io::Result<ExitCode> {
    // A plain `dup` is inherited.
    let piped = (!io::stdin().is_terminal()).then(|| rustix::io::dup(io::stdin())).transpose()?;
    let descriptor = piped.as_ref().map(|piped| piped.as_raw_fd().to_string()).unwrap_or_default();
    // The frameworks of other systems do not survive a fork.
    if !cfg!(target_os = "linux") {
        let mut command = Command::new(std::env::current_exe()?);
        return serve_child(command.env(OWN_CORE, descriptor).arg("--embed").args(arguments.for_core));
    }
    // SAFETY: there is no other thread yet.
    let Some(fork::Core { output, input, process }) = (unsafe { fork::fork() })? else {
        nerve_editor::environment::set(OWN_CORE.as_bytes(), Some(descriptor.as_bytes()))?;
        // The core closes it.
        std::mem::forget(piped);
        arguments.is_embedded = true;
        return crate::core::run(arguments);
    };
    status_of(nerve_tui::run(output, input, Options { stdin_fd: None })?, || fork::wait(process))
}

pub fn over_ssh(host: &OsStr, arguments: &[OsString]) -> io::Result<ExitCode> {
    // ssh hands its words to the remote shell as one line.
    let quoted = arguments.iter().map(|word| format!("'{}'", word.to_string_lossy().replace('\'', r"'\''")));
    let mut command = Command::new("ssh");
    serve_child(
        command.args(["-T", "--"]).arg(host).args(["env", &format!("{OWN_CORE}="), "nerve", "--embed"]).args(quoted),
    )
}

/// Attaches to the core at `address`, or to the one that was detached last.
pub fn attach(address: Option<&str>) -> io::Result<ExitCode> {
    let latest = || nerve_rpc::detach::detached_cores().first().map(|socket| socket.to_string_lossy().into_owned());
    let address = address.map(str::to_owned).or_else(latest).ok_or(io::Error::other("there is no detached editor"))?;
    let stream = nerve_rpc::address::connect(&address);
    let stream = stream.map_err(|error| io::Error::other(format!("cannot connect to {address}: {error}")))?;
    status_of(nerve_tui::run(&stream, &stream, Options { stdin_fd: None })?, || Ok(ExitStatus::default()))
}
