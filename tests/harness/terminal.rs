//! The editor with its TUI in a pseudo-terminal, as a user runs it.

use super::{PATIENCE, Project};
use rustix::{
    process::{self, Pid, Signal},
    pty::{self, OpenptFlags},
    termios::{self, LocalModes, Winsize},
};
use std::{
    fs::File,
    io::{Read, Write},
    os::unix::process::CommandExt,
    process::{Child, Command, ExitStatus},
    sync::mpsc::{self, Receiver},
    time::{Duration, Instant},
};

pub struct Terminal {
    pub process: Child,
    master: File,
    /// Held open so that the terminal's modes can be read after the editor has gone.
    device: File,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
}

impl Terminal {
    /// Runs `nerve ARGUMENTS` on a screen of 80 by 24.
    pub fn start(project: &Project, arguments: &[&str]) -> Self {
        Self::run(project.command(), arguments)
    }

    /// The same for a command of [`Project::command`] that was set up further.
    pub fn run(mut command: Command, arguments: &[&str]) -> Self {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::grantpt(&master).and_then(|()| pty::unlockpt(&master)).unwrap();
        termios::tcsetwinsize(&master, Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
        let flags = rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NOCTTY | rustix::fs::OFlags::CLOEXEC;
        let name = pty::ptsname(&master, Vec::new()).unwrap();
        let device = File::from(rustix::fs::open(name, flags, rustix::fs::Mode::empty()).unwrap());
        let copy = || device.try_clone().unwrap();
        command.args(arguments).stdin(copy()).stdout(copy()).stderr(copy());
        // SAFETY: both calls are safe between fork and exec.
        unsafe {
            command.pre_exec(|| Ok(process::setsid().and_then(|_| process::ioctl_tiocsctty(rustix::stdio::stdin()))?));
        }
        let (master, (sender, output)) = (File::from(master), mpsc::channel());
        let mut reader = master.try_clone().unwrap();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(length @ 1..) = reader.read(&mut bytes) {
                let _ = sender.send(bytes[..length].to_vec());
            }
        });
        Self { process: command.spawn().unwrap(), master, device, output, parser: vt100::Parser::new(24, 80, 0) }
    }

    /// Sends raw bytes, such as `"ihello\x1b"`.
    pub fn send(&mut self, keys: &str) {
        self.master.write_all(keys.as_bytes()).unwrap();
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    /// Fails the test, showing the screen, unless `holds` comes true.
    #[track_caller]
    pub fn wait_until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self) {
            assert!(Instant::now() < deadline, "no {what} on this screen:\n{}", self.screen().contents());
            if let Ok(bytes) = self.output.recv_timeout(Duration::from_millis(10)) {
                self.parser.process(&bytes);
            }
        }
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(&format!("{text:?}"), |terminal| terminal.screen().contents().contains(text));
    }

    #[track_caller]
    pub fn wait_for_exit(&mut self) -> ExitStatus {
        self.wait_until("exit", |terminal| terminal.process.try_wait().unwrap().is_some());
        self.process.wait().unwrap()
    }

    pub fn signal(&self, signal: Signal) {
        process::kill_process(Pid::from_child(&self.process), signal).unwrap();
    }

    /// Whether a shell would find the terminal as it left it.
    pub fn is_restored(&self) -> bool {
        let (screen, modes) = (self.screen(), termios::tcgetattr(&self.device).unwrap().local_modes);
        let has_mouse = screen.mouse_protocol_mode() != vt100::MouseProtocolMode::None;
        modes.contains(LocalModes::ECHO | LocalModes::ICANON)
            && !(screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste() || has_mouse)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        // A core with unsaved changes outlives its terminal, so it is told to go first.
        if let Ok(None) = self.process.try_wait() {
            let _ = self.master.write_all(b"\x03\x1c\x0e:qall!\r");
            let deadline = Instant::now() + Duration::from_secs(2);
            while matches!(self.process.try_wait(), Ok(None)) && Instant::now() < deadline {
                std::thread::sleep(Duration::from_millis(5));
            }
            let _ = self.process.kill();
            let _ = self.process.wait();
        }
    }
}
