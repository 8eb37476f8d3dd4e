//! The position in a line that is being parsed, and the reading of names.

use bstr::{BStr, ByteSlice};
use nerve_editor::option::Reach;
use nerve_editor::{Error, Result, Value, bail};

use super::{Expression, Name, OptionName};

pub struct Parser<'a> {
    pub text: &'a [u8],
    pub at: usize,
    pub(super) depth: usize,
    /// Whether a `:` here may separate the bounds of a slice.
    pub(super) in_index: bool,
}

pub fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

pub(super) fn is_scope(byte: u8) -> bool {
    b"abglstvw".contains(&byte)
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0, depth: 0, in_index: false }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    /// What is left of the line, for a message.
    pub fn shown(&self) -> &'a BStr {
        self.rest().as_bstr()
    }

    /// The next byte; NUL at the end.
    pub fn peek(&self) -> u8 {
        self.rest().first().copied().unwrap_or(0)
    }

    pub fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().take_while(|&&byte| test(byte)).count();
        self.at += length;
        &rest[..length]
    }

    pub fn skip_blanks(&mut self) {
        self.take_while(|byte| byte == b' ' || byte == b'\t');
    }

    /// Takes `token` if it comes next.
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token.as_bytes());
        self.at += if found { token.len() } else { 0 };
        found
    }

    /// Skips blanks, and takes `token` if it comes then.
    pub fn eat_spaced(&mut self, token: &str) -> bool {
        self.skip_blanks();
        self.eat(token)
    }

    /// Skips blanks, and tells whether the command ends here. A `"` does not end it.
    pub fn at_separator(&mut self) -> bool {
        self.skip_blanks();
        matches!(self.rest(), [] | [b'|' | b'\n', ..])
    }

    /// Skips blanks, and tells whether the command ends here or a comment starts.
    pub fn at_end(&mut self) -> bool {
        self.at_separator() || self.peek() == b'"'
    }

    pub fn expect_end(&mut self) -> Result<()> {
        if self.at_end() { Ok(()) } else { Err(self.trailing()) }
    }

    pub fn trailing(&self) -> Error {
        Error::new(format!("E488: Trailing characters: {}", self.shown()))
    }

    pub(super) fn invalid(&self) -> Error {
        let text = if self.rest().is_empty() { self.text.as_bstr() } else { self.shown() };
        Error::new(format!("E15: Invalid expression: \"{text}\""))
    }

    pub fn at_name(&self) -> bool {
        matches!(self.peek(), b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'{') || self.script_prefix() > 0
    }

    /// The length of a leading `<SID>` or `<SNR>`.
    fn script_prefix(&self) -> usize {
        let is = |prefix: &[u8]| self.rest().get(..5).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
        match self.rest() {
            _ if is(b"<SID>") || is(b"<SNR>") => 5,
            // The key code that `<SID>` becomes in a mapping.
            [0x80, 0xfd, b'R', ..] => 3,
            _ => 0,
        }
    }

    /// Reads a name, which [`Parser::at_name`] has seen.
    pub fn name(&mut self) -> Result<Name> {
        let start = self.at;
        if self.eat("v:lua.") {
            self.take_while(|byte| is_name_byte(byte) || b".-'".contains(&byte));
            self.at -= usize::from(self.text[..self.at].ends_with(b"-"));
            return Ok(Name::Plain(self.text[start..self.at].into()));
        }
        let prefix = self.script_prefix();
        self.at += if matches!(self.rest(), [scope, b':', ..] if is_scope(*scope)) { 2 } else { prefix };
        self.take_while(|byte| is_name_byte(byte) || byte == b'#');
        let mut plain = self.text[start..self.at].to_vec();
        plain[..prefix].make_ascii_uppercase();
        if prefix == 3 {
            plain.splice(..prefix, *b"<SNR>");
        }
        if self.peek() != b'{' {
            return Ok(Name::Plain(plain.into()));
        }
        self.curly_parts(vec![Expression::Constant(plain.into())])
    }

    /// Reads the rest of a name that has `{}`.
    pub(super) fn curly_parts(&mut self, mut parts: Vec<Expression>) -> Result<Name> {
        loop {
            let starts_with_braces = parts.len() <= 2 && self.text[..self.at].ends_with(b"}");
            let start = self.at;
            if starts_with_braces && matches!(self.rest(), [b':', next, ..] if is_name_byte(*next) || *next == b'{') {
                self.at += 1;
            }
            self.take_while(|byte| is_name_byte(byte) || byte == b'#');
            if self.at > start {
                parts.push(Expression::Constant(Value::from(&self.text[start..self.at])));
            }
            if !self.eat("{") {
                return Ok(Name::Curly(parts));
            }
            parts.push(self.expression()?);
            if !self.eat_spaced("}") {
                return Err(self.invalid());
            }
        }
    }

    /// Reads what follows an `&`.
    pub fn option_name(&mut self) -> Result<OptionName> {
        let start = self.at - 1;
        let reach = if self.eat("l:") {
            Reach::Local
        } else if self.eat("g:") {
            Reach::Global
        } else {
            Reach::Both
        };
        let name = match self.rest() {
            terminal @ [b't', b'_', _, _, ..] => {
                self.at += 4;
                &terminal[..4]
            }
            _ => self.take_while(|byte| byte.is_ascii_alphabetic()),
        };
        if name.is_empty() {
            bail!("E112: Option name missing: {}", self.text[start..].as_bstr());
        }
        Ok(OptionName { name: name.into(), reach })
    }

    /// Reads what follows an `@`.
    pub fn register_name(&mut self) -> char {
        let name = self.peek();
        self.at += usize::from(!self.rest().is_empty());
        if matches!(name, b'@' | 0) { '"' } else { char::from(name) }
    }
}
