//! Child processes.

use super::{Arguments, Outcome, SystemCall, borrow_descriptor};
use bstr::ByteSlice;
use nerve_protocol::Wire;
use rustix::process::{Pid, WaitOptions};
use std::{
    ffi::OsStr,
    io,
    os::{
        fd::{AsRawFd, OwnedFd},
        unix::{ffi::OsStrExt, process::CommandExt},
    },
    process::{Command, Stdio},
};

pub const CALLS: &[SystemCall] = &[("start_process", 0, start), ("wait_process", 0, wait), ("send_signal", 0, signal)];

/// Takes the program and a table of `args`, `env`, `cwd`, `uid`, `gid`, `detached` and `stdio`, and gives the pid.
/// `stdio` has a descriptor, or -1, for each of the child's.
fn start(arguments: &Arguments) -> Outcome {
    let options = arguments.get(1);
    let list = |name| options.get(name).and_then(Wire::as_array).unwrap_or_default();
    let number = |name| options.get(name).and_then(Wire::as_int).map(|number| number as u32);
    let mut command = Command::new(arguments.path(0)?);
    command.args(list("args").iter().filter_map(Wire::as_bytes).map(OsStr::from_bytes));
    if options.get("env").is_some() {
        let variables = list("env").iter().filter_map(|variable| variable.as_bytes()?.split_once_str("="));
        command.env_clear().envs(variables.map(|(name, value)| (OsStr::from_bytes(name), OsStr::from_bytes(value))));
    }
    if let Some(folder) = options.get("cwd").and_then(Wire::as_bytes) {
        command.current_dir(OsStr::from_bytes(folder));
    }
    number("uid").map(|user| command.uid(user));
    number("gid").map(|group| command.gid(group));
    // The copies lie above every number that the child gets, so that placing one cannot overwrite another.
    let lowest = list("stdio").len().max(3) as i32;
    let copy = |wire: &Wire| rustix::io::fcntl_dupfd_cloexec(borrow_descriptor(wire.as_int()?).ok()?, lowest).ok();
    let mut descriptors = list("stdio").iter().map(copy);
    let mut standard = || descriptors.next().flatten().map_or_else(Stdio::null, Stdio::from);
    command.stdin(standard()).stdout(standard()).stderr(standard());
    let extra: Vec<(i32, OwnedFd)> = (3..).zip(descriptors).filter_map(|(to, from)| Some((to, from?))).collect();
    let is_detached = options.get("detached") == Some(&true.into());
    if is_detached || !extra.is_empty() {
        // SAFETY: between fork and exec the closure only makes system calls that are safe there.
        unsafe {
            command.pre_exec(move || {
                if is_detached {
                    libc::setsid();
                }
                extra.iter().for_each(|(to, from)| _ = libc::dup2(from.as_raw_fd(), *to));
                Ok(())
            });
        }
    }
    Ok(command.spawn()?.id().into())
}

/// Blocks until a child ends, and gives its status and the signal that ended it.
fn wait(arguments: &Arguments) -> Outcome {
    let child = Pid::from_raw(arguments.int(0)?.max(0) as i32).ok_or(rustix::io::Errno::SRCH)?;
    let ended = rustix::io::retry_on_intr(|| rustix::process::waitpid(Some(child), WaitOptions::empty()))?;
    let (_, status) = ended.ok_or(rustix::io::Errno::CHILD)?;
    Ok(vec![status.exit_status().unwrap_or(0).into(), status.terminating_signal().unwrap_or(0).into()].into())
}

fn signal(arguments: &Arguments) -> Outcome {
    // SAFETY: the call takes two numbers and touches no memory.
    match unsafe { libc::kill(arguments.int(0)? as _, arguments.int(1)? as _) } {
        0 => Ok(0.into()),
        _ => Err(io::Error::last_os_error()),
    }
}
