//! An editor process driven over msgpack-RPC.

use super::{PATIENCE, Project, Screen};
use nerve_protocol::{Decoder, Encoder, Message, Wire};
use std::{
    io::{Read, Write},
    os::unix::process::CommandExt,
    process::{Child, Stdio},
    sync::mpsc::{self, Receiver},
    time::{Duration, Instant},
};

#[derive(Debug, PartialEq)]
pub enum Failure {
    /// The editor answered with this error.
    Refused(String),
    /// It exited, or did not answer.
    Dead,
}

pub struct Editor {
    pub process: Child,
    incoming: Receiver<Message>,
    last_id: u32,
    pub screen: Screen,
    /// The method and parameters of each notification other than `redraw`.
    pub notifications: Vec<Wire>,
}

impl Editor {
    /// `nerve --clean -n --embed ARGUMENTS`, headless unless `ui` gives a width and height.
    pub fn clean(project: &Project, arguments: &[&str], ui: Option<(usize, usize)>) -> Self {
        Self::start(project, &[&["--clean", "-n"], arguments].concat(), ui)
    }

    /// `nerve --embed ARGUMENTS`, with the project's configuration.
    pub fn start(project: &Project, arguments: &[&str], ui: Option<(usize, usize)>) -> Self {
        let mut command = project.command();
        command.arg("--embed").args(ui.is_none().then_some("--headless")).args(arguments).process_group(0);
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let (mut output, (sender, incoming)) = (process.stdout.take().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let (mut decoder, mut bytes) = (Decoder::new(), vec![0; 1 << 16]);
            while let Ok(length @ 1..) = output.read(&mut bytes) {
                decoder.feed(&bytes[..length]);
                while let Some(message) = decoder.next_message().unwrap() {
                    let _ = sender.send(message);
                }
            }
        });
        let mut editor = Self { process, incoming, last_id: 0, screen: Screen::default(), notifications: Vec::new() };
        if let Some((width, height)) = ui {
            let options = Wire::map([("ext_linegrid", true.into()), ("rgb", true.into())]);
            editor.call("nvim_ui_attach", vec![width.into(), height.into(), options]).unwrap();
        }
        editor
    }

    pub fn send(&mut self, message: &Message) -> Result<(), Failure> {
        let input = self.process.stdin.as_mut().ok_or(Failure::Dead)?;
        input.write_all(Encoder::new().message(message).as_bytes()).map_err(|_| Failure::Dead)
    }

    /// The next message, once a notification has been noted.
    pub fn receive(&mut self, timeout: Duration) -> Option<Message> {
        let message = self.incoming.recv_timeout(timeout).ok()?;
        match &message {
            Message::Notification { method, params } if method == "redraw" => self.screen.apply(params),
            Message::Notification { method, params } => {
                self.notifications.push(vec![method.clone().into(), params.clone().into()].into());
            }
            _ => {}
        }
        Some(message)
    }

    pub fn call(&mut self, method: &str, params: Vec<Wire>) -> Result<Wire, Failure> {
        self.last_id += 1;
        self.send(&Message::Request { id: self.last_id, method: method.into(), params })?;
        let deadline = Instant::now() + PATIENCE;
        loop {
            let message = self.receive(deadline.saturating_duration_since(Instant::now())).ok_or(Failure::Dead)?;
            if let Message::Response { id, result } = message
                && id == self.last_id
            {
                return result.map_err(|error| {
                    let text = error.as_array().and_then(<[Wire]>::last).unwrap_or(&error).as_bytes();
                    Failure::Refused(String::from_utf8_lossy(text.unwrap_or_default()).into())
                });
            }
        }
    }

    pub fn lua(&mut self, code: &str) -> Result<Wire, Failure> {
        self.call("nvim_exec_lua", vec![code.into(), Wire::Array(Vec::new())])
    }

    pub fn command(&mut self, line: &str) -> Result<Wire, Failure> {
        self.call("nvim_command", vec![line.into()])
    }

    pub fn eval(&mut self, expression: &str) -> Result<Wire, Failure> {
        self.call("nvim_eval", vec![expression.into()])
    }

    /// Waits until the editor has consumed all input, and gives its mode.
    fn catch_up(&mut self) -> Result<Wire, Failure> {
        let state = self.call("nvim_get_mode", Vec::new())?;
        if state.get("blocking") == Some(&false.into()) {
            self.call("nvim_get_current_buf", Vec::new())?;
        }
        Ok(state.get("mode").cloned().unwrap_or_default())
    }

    /// Types keys, and gives the mode after them.
    pub fn type_keys(&mut self, keys: &str) -> Result<Wire, Failure> {
        self.call("nvim_input", vec![keys.into()])?;
        self.catch_up()
    }

    /// Waits until the editor has been silent for a moment.
    pub fn settle(&mut self) -> Result<(), Failure> {
        self.catch_up()?;
        let deadline = Instant::now() + PATIENCE;
        while self.receive(Duration::from_millis(40)).is_some() && Instant::now() < deadline {}
        Ok(())
    }

    /// Whether `text` comes onto the screen.
    pub fn await_text(&mut self, text: &str) -> bool {
        let deadline = Instant::now() + PATIENCE;
        while !self.screen.text().iter().any(|row| row.contains(text)) {
            if self.receive(deadline.saturating_duration_since(Instant::now())).is_none() {
                return false;
            }
        }
        true
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        if let Ok(None) = self.process.try_wait() {
            let group = rustix::process::Pid::from_child(&self.process);
            let _ = rustix::process::kill_process_group(group, rustix::process::Signal::KILL);
            let _ = self.process.wait();
        }
    }
}
