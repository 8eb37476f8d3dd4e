//! Errors, and how one is shown or caught.

use crate::{Editor, Value, message};
use std::{fmt, rc::Rc};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    /// An error with Neovim's number in its text. `command` is the Ex command that raised it.
    Message { text: String, command: Option<&'static str> },
    /// An API function was given a bad argument.
    Invalid(String),
    /// The value of a `:throw`.
    Thrown(Rc<Thrown>),
    /// CTRL-C.
    Interrupted,
    /// A command could not be done and has nothing (more) to say. It ends a mapping or macro.
    Failed,
}

#[derive(Debug, PartialEq)]
pub struct Thrown {
    pub value: String,
    pub place: String,
}

/// Returns an [`Error::Message`] from the enclosing function; takes the arguments of `format!`.
#[macro_export]
macro_rules! bail {
    ($($arguments:tt)*) => { return Err($crate::Error::new(format!($($arguments)*))) };
}

impl Error {
    pub const LUA_OPENING: &str = "E5108: Error executing lua: ";

    pub fn new(text: impl Into<String>) -> Self {
        Self::Message { text: text.into(), command: None }
    }

    pub fn invalid(text: impl Into<String>) -> Self {
        Self::Invalid(text.into())
    }

    /// For the error of a Lua function, replaces the general opening of its text by one that says what was running.
    pub fn in_lua(mut self, opening: &str) -> Self {
        if let Self::Message { text, .. } = &mut self
            && let Some(rest) = text.strip_prefix(Self::LUA_OPENING)
        {
            *text = format!("{opening}{rest}");
        }
        self
    }

    /// Names the Ex command that raised this, unless an inner one is named already. An empty name stands for none.
    pub fn in_command(mut self, name: &'static str) -> Self {
        if let Self::Message { command, .. } = &mut self {
            command.get_or_insert(name);
        }
        self
    }

    /// The text that `:catch` matches, such as `Vim(write):E32: No file name`.
    pub fn exception_text(&self) -> String {
        match self {
            Self::Message { text, command: None | Some("") } => format!("Vim:{text}"),
            Self::Message { text, command: Some(command) } => format!("Vim({command}):{text}"),
            Self::Invalid(text) => format!("Vim:E5555: API call: {text}"),
            Self::Thrown(thrown) => thrown.value.clone(),
            Self::Interrupted => "Vim:Interrupt".into(),
            Self::Failed => "Vim:Command failed".into(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Message { text, .. } | Self::Invalid(text) => formatter.write_str(text),
            Self::Thrown(thrown) => write!(formatter, "E605: Exception not caught: {}", thrown.value),
            Self::Interrupted => formatter.write_str("Keyboard interrupt"),
            Self::Failed => formatter.write_str("Command failed"),
        }
    }
}

impl std::error::Error for Error {}

/// Where reported errors go.
#[derive(Default)]
pub struct Errors {
    /// Whether an [`Editor::attempt`] encloses the running code.
    catching: bool,
    /// The first error reported to it.
    caught: Option<Error>,
    /// Whether `:silent!` applies.
    pub silenced: bool,
    /// How many errors were reported and not silenced.
    pub count: usize,
}

/// How many errors were shown. Unlike [`Errors::count`], it never goes down.
#[derive(Default)]
pub struct Shown(pub usize);

impl Errors {
    pub fn is_catching(&self) -> bool {
        self.catching && !self.silenced
    }

    /// Whether an error that is reported now gets onto the screen.
    pub fn are_shown(&self) -> bool {
        !self.catching && !self.silenced
    }

    /// Whether an error is on its way to an enclosing [`Editor::attempt`], so that scripts should stop.
    pub fn is_unwinding(&self) -> bool {
        self.caught.is_some()
    }

    /// Takes that error, to pass it on as a `Result`.
    pub fn take_caught(&mut self) -> Result<()> {
        self.caught.take().map_or(Ok(()), Err)
    }
}

impl Editor {
    /// Deals with an error that cannot be returned: gives it to the enclosing [`Editor::attempt`], or shows it.
    /// Either way it ends the running mapping or macro, unless `:silent!` applies.
    pub fn report(&mut self, error: Error) {
        let is_exception = matches!(error, Error::Thrown(_) | Error::Interrupted);
        if error != Error::Failed && !is_exception && (self.errors.silenced || !self.errors.catching) {
            self.set_vim_variable("errmsg", Value::from(error.to_string()));
        }
        if self.errors.silenced && !is_exception {
            return;
        }
        self.input.abandon_mapped();
        if error == Error::Failed {
            return;
        }
        self.errors.count += 1;
        if self.errors.catching {
            self.errors.caught.get_or_insert(error);
        } else if error == Error::Interrupted {
            message::show(self, "Interrupted");
        } else {
            self.state::<Shown>().0 += 1;
            message::error(self, error.to_string());
        }
    }

    /// The value of `result`, or none after reporting its error.
    pub fn or_report<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.report(error)).ok()
    }

    /// As [`Editor::or_report`], for a key of Insert or Command-line mode, whose plain failure ends no mapping.
    pub(crate) fn or_beep<T>(&mut self, result: Result<T>) -> Option<T> {
        if matches!(result, Err(Error::Failed)) {
            message::beep(self);
            return None;
        }
        self.or_report(result)
    }

    /// Runs `work` as `:try` does: the first error that it reports or returns is the result, and none is shown.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (result, caught) = self.with_catching(true, work);
        caught.map_or(result, Err)
    }

    /// Runs `work`, such as a timer's callback, apart from any enclosing `:try` or `:silent!`.
    pub fn unprotected<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.with_catching(false, work).0
    }

    fn with_catching<T>(&mut self, catching: bool, work: impl FnOnce(&mut Self) -> T) -> (T, Option<Error>) {
        let inner = Errors { catching, caught: None, silenced: false, count: self.errors.count };
        let outer = std::mem::replace(&mut self.errors, inner);
        let result = work(self);
        (result, std::mem::replace(&mut self.errors, outer).caught)
    }
}
