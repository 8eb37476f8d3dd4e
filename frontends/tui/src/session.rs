//! The frontend's loop: sleeps in `poll` until the core, the terminal or a signal has something to say.

use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use nerve_protocol::ui::{Event, decode_batch};
use nerve_protocol::{Decoder, Encoder, Message, Wire};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Signal, kill_current_process_group, kill_process};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGTSTP, SIGWINCH};

use crate::input::{Input, Parser};
use crate::paint::Painter;
use crate::screen::Screen;
use crate::signals::Signals;
use crate::terminal::{self, Capabilities, Terminal};
use crate::{Exit, Options};

const ATTACH_REQUEST: u32 = 1;
/// How long the rest of a terminal's reply may take.
const REPLY_TIMEOUT: Duration = Duration::from_secs(1);

struct Session {
    terminal: Terminal,
    size: (usize, usize),
    screen: Screen,
    painter: Painter,
    parser: Parser,
    /// Messages for the core, sent before the next sleep.
    outbox: Encoder,
    /// 'ttimeout' and 'ttimeoutlen'.
    waits_for_sequences: bool,
    sequence_timeout: Duration,
    /// When bytes that may begin a sequence are taken for keys.
    deadline: Option<Instant>,
}

pub fn run(mut from_core: impl Read + AsFd, mut to_core: impl Write, options: Options) -> io::Result<Exit> {
    let mut signals = Signals::listen()?;
    let mut session = Session::new(Terminal::open()?);
    session.attach(options);
    let (mut decoder, mut bytes) = (Decoder::new(), vec![0; 1 << 16]);
    loop {
        // A core that has just quit cannot take input; reading from it then tells how it ended.
        let _ = to_core.write_all(session.outbox.as_bytes()).and_then(|()| to_core.flush());
        session.outbox.bytes_mut().clear();

        let left = session.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let timeout = left.and_then(|left| Timespec::try_from(left).ok());
        let sources = [signals.wake.as_fd(), session.terminal.input.as_fd(), from_core.as_fd()];
        let mut sources = sources.map(|source| PollFd::from_borrowed_fd(source, PollFlags::IN));
        match poll(&mut sources, timeout.as_ref()) {
            Err(rustix::io::Errno::INTR) => continue,
            result => result?,
        };
        let [has_signal, has_keys, has_events] = sources.map(|source| !source.revents().is_empty());

        for signal in if has_signal { signals.take() } else { Vec::new() } {
            if let Some(exit) = session.on_signal(signal) {
                return Ok(exit);
            }
        }
        if has_keys {
            let Some(count) = read(&mut session.terminal.input, &mut bytes) else { return Ok(Exit::TerminalLost) };
            session.on_keys(&bytes[..count]);
        } else if session.deadline.take_if(|deadline| *deadline <= Instant::now()).is_some() {
            let inputs = session.parser.expire();
            session.forward(inputs);
        }
        if has_events {
            let Some(count) = read(&mut from_core, &mut bytes) else { return Ok(Exit::CoreClosed) };
            decoder.feed(&bytes[..count]);
            while let Some(message) = decoder.next_message().map_err(io::Error::other)? {
                if let Some(exit) = session.on_message(message)? {
                    return Ok(exit);
                }
            }
        }
    }
}

/// Reads what is there. `None` means that the other end is gone.
fn read(source: &mut impl Read, bytes: &mut [u8]) -> Option<usize> {
    match source.read(bytes) {
        Ok(count) => (count > 0).then_some(count),
        Err(error) => matches!(error.kind(), io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock).then_some(0),
    }
}

impl Session {
    fn new(terminal: Terminal) -> Self {
        Self {
            size: terminal.size(),
            terminal,
            screen: Screen::new(),
            painter: Painter::new(Capabilities::from_environment()),
            parser: Parser::default(),
            outbox: Encoder::new(),
            waits_for_sequences: true,
            sequence_timeout: Duration::from_millis(50),
            deadline: None,
        }
    }

    fn notify(&mut self, method: &str, params: &[Wire]) {
        self.outbox.notification(method).values(params);
    }

    fn attach(&mut self, options: Options) {
        let mut settings = vec![
            ("rgb", self.painter.capabilities.true_color.into()),
            ("ext_linegrid", true.into()),
            ("ext_termcolors", true.into()),
            ("term_name", std::env::var("TERM").unwrap_or_default().into()),
            ("term_colors", 256.into()),
            ("stdin_tty", io::stdin().is_terminal().into()),
            ("stdout_tty", io::stdout().is_terminal().into()),
        ];
        settings.extend(options.stdin_fd.map(|descriptor| ("stdin_fd", descriptor.into())));
        let params = [self.size.0.into(), self.size.1.into(), Wire::map(settings)];
        self.outbox.request(ATTACH_REQUEST, "nvim_ui_attach").values(&params);
    }

    fn on_signal(&mut self, signal: i32) -> Option<Exit> {
        match signal {
            SIGWINCH => self.resize(),
            SIGINT => self.notify("nvim_input", &["<C-c>".into()]),
            SIGTSTP => return self.suspend(false),
            SIGCONT => return self.resume(),
            SIGHUP => return Some(Exit::TerminalLost),
            _ => return Some(Exit::Signal(signal)),
        }
        None
    }

    fn resize(&mut self) {
        self.size = self.terminal.size();
        self.screen.is_stale = true;
        self.notify("nvim_ui_try_resize", &[self.size.0.into(), self.size.1.into()]);
    }

    /// Stops until the shell says `fg`. With `whole_job` the processes that started this one stop too, as on CTRL-Z.
    fn suspend(&mut self, whole_job: bool) -> Option<Exit> {
        let _ = self.terminal.write(self.painter.farewell().as_bytes());
        terminal::release();
        // SIGTSTP has a handler here. SIGTTIN stops a process just the same, and like SIGTSTP it is ignored when no
        // shell could continue the job.
        let _ = if whole_job {
            kill_current_process_group(Signal::TTIN)
        } else {
            kill_process(rustix::process::getpid(), Signal::TTIN)
        };
        self.painter = Painter::new(self.painter.capabilities);
        self.notify("nvim_ui_set_focus", &[true.into()]);
        self.resume()
    }

    fn resume(&mut self) -> Option<Exit> {
        if self.terminal.take().is_err() {
            return Some(Exit::TerminalLost);
        }
        self.resize();
        self.paint()
    }

    fn paint(&mut self) -> Option<Exit> {
        self.terminal.write(self.painter.paint(&mut self.screen, self.size)).err().map(|_| Exit::TerminalLost)
    }

    fn on_keys(&mut self, bytes: &[u8]) {
        let inputs = self.parser.feed(bytes);
        self.forward(inputs);
        let wait = match self.waits_for_sequences {
            _ if self.parser.is_in_reply() => REPLY_TIMEOUT,
            true => self.sequence_timeout,
            false => Duration::ZERO,
        };
        self.deadline = self.parser.is_undecided().then(|| Instant::now() + wait);
    }

    fn forward(&mut self, inputs: Vec<Input>) {
        let mut inputs = inputs.into_iter().peekable();
        while let Some(input) = inputs.next() {
            match input {
                Input::Key(mut keys) => {
                    while let Some(Input::Key(key)) = inputs.next_if(|input| matches!(input, Input::Key(_))) {
                        keys.push_str(&key);
                    }
                    self.notify("nvim_input", &[keys.into()]);
                }
                Input::Mouse { button, action, modifiers, row, column } => {
                    let params = [button.into(), action.into(), modifiers.into(), 0.into(), row.into(), column.into()];
                    self.notify("nvim_input_mouse", &params);
                }
                Input::Paste(text) => self.notify("nvim_paste", &[Wire::String(text.into()), true.into(), (-1).into()]),
                Input::Focus(gained) => self.notify("nvim_ui_set_focus", &[gained.into()]),
                Input::Reply(reply) => self.on_reply(reply),
                Input::ThemeChanged => drop(self.terminal.write(terminal::QUERY_BACKGROUND.as_bytes())),
            }
        }
    }

    fn on_reply(&mut self, reply: String) {
        let before = self.painter.capabilities;
        self.painter.capabilities.learn(&reply);
        self.screen.is_stale |= self.painter.capabilities != before;
        if self.painter.capabilities.true_color && !before.true_color {
            self.notify("nvim_ui_set_option", &["rgb".into(), true.into()]);
        }
        self.notify("nvim_ui_term_event", &["termresponse".into(), reply.into()]);
    }

    fn on_message(&mut self, message: Message) -> io::Result<Option<Exit>> {
        match message {
            Message::Notification { method, params } if method == "redraw" => {
                return Ok(decode_batch(&params).find_map(|event| self.on_event(event)));
            }
            Message::Response { id: ATTACH_REQUEST, result: Err(error) } => {
                let reason =
                    error.as_array().and_then(<[Wire]>::last).and_then(Wire::as_str).unwrap_or("no reason given");
                return Err(io::Error::other(format!("the core refused the terminal: {reason}")));
            }
            Message::Request { id, .. } => {
                self.outbox.response(id).values(&[0.into(), "the terminal frontend serves no requests".into()]).nil();
            }
            _ => {}
        }
        Ok(None)
    }

    fn on_event(&mut self, event: Event) -> Option<Exit> {
        match event {
            Event::Flush => return self.paint(),
            Event::Suspend => return self.suspend(true),
            Event::Exit(status) => return Some(Exit::Released(status)),
            Event::Bell => drop(self.terminal.write(b"\x07")),
            Event::VisualBell => {
                let _ = self.terminal.write(b"\x1b[?5h");
                std::thread::sleep(Duration::from_millis(40));
                let _ = self.terminal.write(b"\x1b[?5l");
            }
            // What a plugin sends to the terminal on purpose, such as an OSC 52 copy.
            Event::Other { name, arguments } if name == "ui_send" => {
                let _ = self.terminal.write(arguments.first().and_then(Wire::as_bytes).unwrap_or_default());
            }
            Event::OptionSet { name, value: Wire::Bool(on) } if name == "ttimeout" => self.waits_for_sequences = on,
            Event::OptionSet { name, value: Wire::Int(milliseconds) } if name == "ttimeoutlen" => {
                self.sequence_timeout = Duration::from_millis(milliseconds.clamp(0, 60_000) as u64);
            }
            event => self.screen.apply(event),
        }
        None
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.terminal.write(self.painter.farewell().as_bytes());
    }
}
