//! Server processes: starting them, and making sure that none outlives the editor.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::process::Stdio;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process, kill_process_group};
use tokio::process::{Child, Command};

#[derive(Clone, Debug, Default)]
pub struct Launch {
    pub command: Vec<OsString>,
    pub directory: Option<PathBuf>,
    pub environment: Vec<(OsString, OsString)>,
    /// Whether the server leads a process group of its own, so that its helpers end with it.
    pub detached: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Process {
    id: Pid,
    leads_group: bool,
}

/// The servers that have not been waited for, and whose ids are therefore still theirs.
static RUNNING: Mutex<Vec<Process>> = Mutex::new(Vec::new());

fn running() -> MutexGuard<'static, Vec<Process>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Process {
    pub fn spawn(launch: &Launch) -> io::Result<(Self, Child)> {
        let (program, arguments) =
            launch.command.split_first().ok_or_else(|| io::Error::other("the command is empty"))?;
        let mut command = Command::new(program);
        command.args(arguments).envs(launch.environment.iter().cloned());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        if let Some(directory) = &launch.directory {
            command.current_dir(directory);
        }
        if launch.detached {
            command.process_group(0);
        }
        let child = command.spawn()?;
        // A long answer then comes in a few reads. The size is only a wish.
        #[cfg(target_os = "linux")]
        child.stdout.iter().for_each(|pipe| _ = rustix::pipe::fcntl_setpipe_size(pipe, 1 << 20));
        let id =
            child.id().and_then(|id| Pid::from_raw(id as i32)).ok_or_else(|| io::Error::other("it ended at once"))?;
        let process = Self { id, leads_group: launch.detached };
        running().push(process);
        Ok((process, child))
    }

    pub fn signal(self, signal: Signal) {
        // The only failure is that the process is gone already.
        let _ = if self.leads_group { kill_process_group(self.id, signal) } else { kill_process(self.id, signal) };
    }

    /// Called as soon as the process has been waited for. Ends what is left of its group.
    pub fn finish(self) {
        if self.leads_group {
            self.signal(Signal::TERM);
        }
        running().retain(|process| *process != self);
    }
}

/// Ends every server before the editor exits: by itself within `grace`, then by SIGTERM, then by SIGKILL.
pub fn end_all(grace: Duration) {
    for (patience, signal) in [(grace, Signal::TERM), (Duration::from_millis(200), Signal::KILL)] {
        let deadline = Instant::now() + patience;
        while !running().is_empty() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(1));
        }
        running().iter().for_each(|process| process.signal(signal));
    }
}
