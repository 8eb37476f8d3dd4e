//! Parses numbers, blobs, strings, lists, dictionaries and lambdas.

use std::rc::Rc;

use bstr::ByteSlice;
use nerve_editor::input::{codes, notation};
use nerve_editor::value::{NumberFormats, parse_number};
use nerve_editor::{Result, Value, bail};

use super::{Attributes, Body, Definition, Expression, Parameter, Parser, is_name_byte};

impl Parser<'_> {
    /// After a concatenation `1.5` is two numbers, so `may_be_float` is off there.
    pub(super) fn number(&mut self, may_be_float: bool) -> Result<Expression> {
        if let [b'0', b'z' | b'Z', ..] = self.rest() {
            return self.blob();
        }
        if may_be_float && let Some(float) = self.float() {
            return Ok(Expression::Constant(Value::Float(float)));
        }
        let (number, length) = parse_number(self.rest(), NumberFormats::ALL);
        if self.rest().get(length).is_some_and(u8::is_ascii_alphanumeric) {
            return Err(self.invalid());
        }
        self.at += length;
        Ok(Expression::Constant(Value::Int(number)))
    }

    fn float(&mut self) -> Option<f64> {
        let rest = self.rest();
        let digits = |from: usize| {
            let count = rest.get(from..)?.iter().take_while(|byte| byte.is_ascii_digit()).count();
            (count > 0).then_some(from + count)
        };
        let point = digits(0).filter(|&end| rest.get(end) == Some(&b'.'))?;
        let mut end = digits(point + 1)?;
        if let [b'e' | b'E', after @ ..] = &rest[end..] {
            end = digits(end + 1 + usize::from(matches!(after, [b'+' | b'-', ..])))?;
        }
        if rest.get(end).is_some_and(|&next| next.is_ascii_alphabetic() || next == b'.') {
            return None;
        }
        self.at += end;
        rest[..end].to_str().ok()?.parse().ok()
    }

    fn blob(&mut self) -> Result<Expression> {
        self.at += 2;
        let mut bytes = Vec::new();
        while self.peek().is_ascii_hexdigit() {
            let (byte, 2) = self.digits(16, 2) else {
                bail!("E973: Blob literal should have an even number of hex characters");
            };
            bytes.push(byte as u8);
            self.at += usize::from(matches!(self.rest(), [b'.', next, ..] if next.is_ascii_hexdigit()));
        }
        Ok(Expression::Blob(bytes))
    }

    /// Reads up to `most` digits: their value and their count.
    fn digits(&mut self, radix: u32, most: usize) -> (u32, usize) {
        let digits = self.rest().iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
        let (value, count) = digits.fold((0, 0), |(value, count), digit| (value * radix + digit, count + 1));
        self.at += count;
        (value, count)
    }

    /// Reads what follows a backslash in double quotes.
    fn escape(&mut self, text: &mut Vec<u8>) {
        let letter = self.peek();
        if let b'0'..=b'7' = letter {
            return text.push(self.digits(8, 3).0 as u8);
        }
        if let Some(key) = self.key_notation() {
            return text.extend_from_slice(&key);
        }
        self.at += 1;
        let has_digit = self.peek().is_ascii_hexdigit();
        match letter {
            b'x' | b'X' if has_digit => text.push(self.digits(16, 2).0 as u8),
            b'u' | b'U' if has_digit => {
                let code = self.digits(16, if letter == b'u' { 4 } else { 8 }).0;
                crate::builtin::character::push_code(text, code);
            }
            b'b' => text.push(8),
            b'e' => text.push(0x1b),
            b'f' => text.push(0x0c),
            b'n' => text.push(b'\n'),
            b'r' => text.push(b'\r'),
            b't' => text.push(b'\t'),
            other => text.push(other),
        }
    }

    /// The code of `<C-W>`, or of `<*C-W>`, which keeps its modifier apart.
    fn key_notation(&mut self) -> Option<Vec<u8>> {
        let (key, length) = match self.rest() {
            [b'<', b'*', rest @ ..] => {
                let (key, length) = notation::parse_one(&[b"<", &rest[..rest.len().min(40)]].concat())?;
                (key, length + 1)
            }
            rest @ [b'<', ..] => notation::parse_one(rest).map(|(key, length)| (key.simplified(), length))?,
            _ => return None,
        };
        self.at += length;
        Some(match key.as_char().filter(|&character| character != '\0') {
            Some(character) => character.to_string().into_bytes(),
            None => codes::encode([key]).into(),
        })
    }

    /// Reads a string in either kind of quotes. With `interpolates`, `{}` holds expressions.
    pub(super) fn string(&mut self, interpolates: bool) -> Result<Expression> {
        let (start, quote) = (self.at, self.peek());
        self.at += 1;
        let (mut parts, mut text) = (Vec::new(), Vec::new());
        loop {
            text.extend_from_slice(self.take_while(|byte| byte != quote && !b"\\{}".contains(&byte)));
            match *self.rest() {
                [] => {
                    let number = if quote == b'"' { 114 } else { 115 };
                    bail!("E{number}: Missing quote: {}", self.text[start..].as_bstr());
                }
                [b'\'', b'\'', ..] if quote == b'\'' => {
                    text.push(quote);
                    self.at += 2;
                }
                [byte, ..] if byte == quote => break,
                [b'\\', _, ..] if quote == b'"' => {
                    self.at += 1;
                    self.escape(&mut text);
                }
                [b'{' | b'}', ..] if interpolates => self.braces(&mut text, &mut parts)?,
                [byte, ..] => {
                    text.push(byte);
                    self.at += 1;
                }
            }
        }
        self.at += 1;
        // As in Vim, a string ends at a NUL.
        text.truncate(text.find_byte(0).unwrap_or(text.len()));
        Ok(joined(parts, text))
    }

    /// Reads a doubled brace into `text`, or an expression in braces into `parts`.
    fn braces(&mut self, text: &mut Vec<u8>, parts: &mut Vec<Expression>) -> Result<()> {
        let (brace, shown) = (self.peek(), self.shown());
        if self.eat("{{") || self.eat("}}") {
            text.push(brace);
            return Ok(());
        }
        if !self.eat("{") {
            bail!("E1278: Stray '}}' without a matching '{{': {shown}");
        }
        parts.push(Expression::Constant(std::mem::take(text).into()));
        self.skip_blanks();
        if !self.rest().is_empty() {
            parts.push(self.expression()?);
        }
        if !self.eat_spaced("}") {
            bail!("E1279: Missing '}}': {shown}");
        }
        Ok(())
    }

    /// Reads all of the text as a line of an `eval` heredoc.
    pub(super) fn interpolated_line(&mut self) -> Result<Expression> {
        let (mut parts, mut text) = (Vec::new(), Vec::new());
        loop {
            text.extend_from_slice(self.take_while(|byte| byte != b'{' && byte != b'}'));
            if self.rest().is_empty() {
                return Ok(joined(parts, text));
            }
            self.braces(&mut text, &mut parts)?;
        }
    }

    pub(super) fn list(&mut self) -> Result<Expression> {
        let mut items = Vec::new();
        while !self.eat_spaced("]") {
            if self.rest().is_empty() {
                bail!("E697: Missing end of List ']': ");
            }
            items.push(self.expression()?);
            if !self.eat_spaced(",") && self.peek() != b']' {
                bail!("E696: Missing comma in List: {}", self.shown());
            }
        }
        Ok(Expression::List(items))
    }

    /// Reads what follows a `{`: a lambda, a dictionary, or a name that starts with an expression.
    pub(super) fn braced(&mut self) -> Result<Expression> {
        if let Some(lambda) = self.lambda()? {
            return Ok(lambda);
        }
        self.skip_blanks();
        if matches!(self.rest(), [] | [b'}', ..]) {
            return self.dict(None, false);
        }
        let first = self.expression()?;
        if self.eat_spaced("}") {
            let name = self.curly_parts(vec![first])?;
            return self.variable_or_call(name);
        }
        self.dict(Some(first), false)
    }

    /// Reads the entries of a dictionary, whose first key may have been read.
    pub(super) fn dict(&mut self, mut first_key: Option<Expression>, has_bare_keys: bool) -> Result<Expression> {
        let mut entries = Vec::new();
        while first_key.is_some() || !self.eat_spaced("}") {
            let key = match first_key.take() {
                Some(key) => key,
                None if self.rest().is_empty() => bail!("E723: Missing end of Dictionary '}}': "),
                None if has_bare_keys => match self.take_while(|byte| is_name_byte(byte) || byte == b'-') {
                    [] => return Err(self.invalid()),
                    key => Expression::Constant(key.into()),
                },
                None => self.expression()?,
            };
            if !self.eat_spaced(":") {
                bail!("E720: Missing colon in Dictionary: {}", self.shown());
            }
            entries.push((key, self.expression()?));
            if !self.eat_spaced(",") && self.peek() != b'}' {
                bail!("E722: Missing comma in Dictionary: {}", self.shown());
            }
        }
        Ok(Expression::Dict(entries))
    }

    /// Reads a lambda after its `{`, if that is what comes.
    pub(super) fn lambda(&mut self) -> Result<Option<Expression>> {
        let start = self.at;
        let (mut names, mut is_variadic) = (Vec::new(), false);
        while !self.eat_spaced("->") {
            let is_parameter = if is_variadic || self.peek().is_ascii_digit() {
                false
            } else if self.eat("...") {
                is_variadic = true;
                true
            } else {
                let name = self.take_while(is_name_byte);
                names.push(name);
                !name.is_empty()
            };
            if !is_parameter || !(self.eat_spaced(",") || self.rest().starts_with(b"->")) {
                self.at = start;
                return Ok(None);
            }
        }
        let mut parameters = Vec::new();
        for name in names {
            add_parameter(&mut parameters, Parameter { name: name.into(), default: None })?;
        }
        let body = Body::Expression(self.expression()?);
        if !self.eat_spaced("}") {
            bail!("E451: Expected }}: {}", self.shown());
        }
        let attributes = Attributes { closure: true, ..Attributes::default() };
        Ok(Some(Expression::Lambda(Rc::new(Definition { parameters, is_variadic: true, attributes, body }))))
    }
}

pub(super) fn add_parameter(parameters: &mut Vec<Parameter>, parameter: Parameter) -> Result<()> {
    if parameters.iter().any(|earlier| earlier.name == parameter.name) {
        bail!("E853: Duplicate argument name: {}", parameter.name);
    }
    parameters.push(parameter);
    Ok(())
}

fn joined(mut parts: Vec<Expression>, tail: Vec<u8>) -> Expression {
    if parts.is_empty() {
        return Expression::Constant(tail.into());
    }
    parts.push(Expression::Constant(tail.into()));
    Expression::Interpolated(parts)
}
