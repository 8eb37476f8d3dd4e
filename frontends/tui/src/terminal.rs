//! Takes the terminal over, learns what it can do, and gives it back as it was.

use std::env;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::terminal::{disable_raw_mode, enable_raw_mode};

/// Saves the title; alternate screen, no automatic wrap, bracketed paste, focus and theme reports, and both
/// protocols for unambiguous keys. A terminal ignores what it does not know.
const ENTER: &str = "\x1b[22;0t\x1b[?1049h\x1b[?7l\x1b[?2004h\x1b[?1004h\x1b[?2031h\x1b[>4;2m\x1b[>1u";
/// Undoes `ENTER`, and whatever painting may have left on: synchronized output, attributes, a scroll region, the
/// mouse, the cursor's shape and visibility.
const LEAVE: &str = "\x1b[?2026l\x1b[0m\x1b[r\x1b[?1003l\x1b[?1002l\x1b[?1006l\x1b[<u\x1b[>4;0m\x1b[?2031l\x1b[?1004l\
                     \x1b[?2004l\x1b[?7h\x1b[0 q\x1b[?25h\x1b[?1049l\x1b[23;0t";
/// Asks for the background colour.
pub const QUERY_BACKGROUND: &str = "\x1b]11;?\x07";
/// Sets a curly underline and a direct colour, and asks which attributes stuck.
const QUERY_ATTRIBUTES: &str = "\x1b[0m\x1b[4:3m\x1b[48;2;1;2;3m\x1bP$qm\x1b\\\x1b[0m";

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// What the terminal can draw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Capabilities {
    pub true_color: bool,
    /// Curly, double, dotted and dashed underlines, in their own colour.
    pub styled_underlines: bool,
}

impl Capabilities {
    /// What the environment promises. Replies to queries may add to it later.
    pub fn from_environment() -> Self {
        let variable = |name| env::var(name).unwrap_or_default();
        let term = variable("TERM");
        let is_modern =
            ["kitty", "wezterm", "foot", "ghostty", "alacritty", "contour"].iter().any(|name| term.contains(name));
        let is_tmux = env::var_os("TMUX").is_some();
        let is_recent_vte =
            !term.starts_with("screen") && variable("VTE_VERSION").parse().is_ok_and(|version: u32| version >= 5102);
        Self {
            true_color: is_modern
                || is_tmux
                || is_recent_vte
                || term.ends_with("-direct")
                || matches!(&*variable("COLORTERM"), "truecolor" | "24bit"),
            styled_underlines: is_modern || is_tmux || is_recent_vte,
        }
    }

    /// Takes in a terminal's reply, if it answers `QUERY_ATTRIBUTES`.
    pub fn learn(&mut self, reply: &str) {
        if let Some(attributes) = reply.strip_prefix("\x1bP1$r") {
            self.styled_underlines |= attributes.contains("4:3");
            self.true_color |= attributes.contains("1:2:3") || attributes.contains("1;2;3");
        }
    }
}

/// The terminal in raw mode. Dropping it, or a panic, restores it.
pub struct Terminal {
    pub input: File,
    output: File,
}

impl Terminal {
    pub fn open() -> io::Result<Self> {
        static PANIC_HOOK: Once = Once::new();
        PANIC_HOOK.call_once(|| {
            let report = std::panic::take_hook();
            std::panic::set_hook(Box::new(move |panic| {
                release();
                report(panic);
            }));
        });
        let input = if io::stdin().is_terminal() {
            io::stdin().as_fd().try_clone_to_owned()?.into()
        } else {
            File::open("/dev/tty")
                .map_err(|error| io::Error::new(error.kind(), format!("no terminal to read keys from: {error}")))?
        };
        let mut terminal = Self { input, output: io::stdout().as_fd().try_clone_to_owned()?.into() };
        terminal.take()?;
        // These print what they do not understand.
        let is_plain = env::var("TERM").is_ok_and(|term| term == "linux" || term.starts_with("vt") || term == "dumb")
            || env::var("TERM_PROGRAM").is_ok_and(|program| program == "Apple_Terminal");
        if !is_plain {
            let is_screen = env::var_os("STY").is_some();
            terminal.write([QUERY_BACKGROUND, if is_screen { "" } else { QUERY_ATTRIBUTES }].concat().as_bytes())?;
        }
        Ok(terminal)
    }

    /// Enters raw mode and the alternate screen, unless it is there already.
    pub fn take(&mut self) -> io::Result<()> {
        if IS_TAKEN.load(Ordering::SeqCst) {
            return Ok(());
        }
        enable_raw_mode()?;
        IS_TAKEN.store(true, Ordering::SeqCst);
        self.write(ENTER.as_bytes())
    }

    pub fn write(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        use rustix::event::{PollFd, PollFlags, poll};
        while !bytes.is_empty() {
            match self.output.write(bytes) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(count) => bytes = &bytes[count..],
                // Another program may have left the terminal non-blocking.
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    let _ = poll(&mut [PollFd::new(&self.output, PollFlags::OUT)], None);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Columns and rows.
    pub fn size(&self) -> (usize, usize) {
        let reported =
            rustix::termios::tcgetwinsize(&self.output).or_else(|_| rustix::termios::tcgetwinsize(&self.input));
        let fallback = |name, default| env::var(name).ok().and_then(|value| value.parse().ok()).unwrap_or(default);
        match reported {
            Ok(size) if size.ws_col > 0 && size.ws_row > 0 => (size.ws_col.into(), size.ws_row.into()),
            _ => (fallback("COLUMNS", 80), fallback("LINES", 24)),
        }
    }
}

/// Gives the terminal back. It may be gone already, so errors are of no use.
pub fn release() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let mut output = io::stdout();
        let _ = output.write_all(LEAVE.as_bytes()).and_then(|()| output.flush());
        let _ = disable_raw_mode();
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        release();
    }
}
