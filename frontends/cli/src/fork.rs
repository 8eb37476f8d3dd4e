//! Starts the core as a copy of this process, which spares loading the binary a second time.

use rustix::process::{Pid, WaitOptions, waitpid};
use std::{
    io::{self, PipeReader, PipeWriter},
    os::unix::process::ExitStatusExt,
    process::ExitStatus,
};

pub struct Core {
    pub output: PipeReader,
    pub input: PipeWriter,
    pub process: Pid,
}

/// Gives the core in the parent. Gives none in the child, whose standard input and output then lead to the parent.
///
/// # Safety
/// The process must have no other thread, whose locks the child would find taken.
pub unsafe fn fork() -> io::Result<Option<Core>> {
    let ((output, child_output), (child_input, input)) = (io::pipe()?, io::pipe()?);
    // SAFETY: the caller has made sure that there is one thread.
    match unsafe { libc::fork() } {
        ..0 => Err(io::Error::last_os_error()),
        number if let Some(process) = Pid::from_raw(number) => Ok(Some(Core { output, input, process })),
        _ => {
            rustix::stdio::dup2_stdin(child_input)?;
            rustix::stdio::dup2_stdout(child_output)?;
            Ok(None)
        }
    }
}

/// Waits for the core to end.
pub fn wait(process: Pid) -> io::Result<ExitStatus> {
    let ended = rustix::io::retry_on_intr(|| waitpid(Some(process), WaitOptions::empty()))?;
    Ok(ExitStatus::from_raw(ended.ok_or(io::ErrorKind::WouldBlock)?.1.as_raw()))
}
