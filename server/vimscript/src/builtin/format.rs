//! `printf()`

use bstr::{BString, ByteSlice};
use nerve_editor::value::{Rest, format_float};
use nerve_editor::{Editor, Result, Value, bail, builtin};
use nerve_text::character;

use super::character::units;
use crate::display;

const LONGEST_FIELD: usize = 1 << 20;

struct Formatter<'a> {
    rest: &'a [u8],
    arguments: &'a [Value],
    /// How many arguments were taken in order, and the highest that was taken by its number.
    taken: usize,
    highest: usize,
    /// The kind of conversion that each argument got.
    kinds: std::collections::BTreeMap<usize, u8>,
}

#[derive(Default)]
struct Field {
    is_left: bool,
    pads_with_zeros: bool,
    is_alternate: bool,
    is_short: bool,
    /// What stands before a positive number.
    plus: &'static str,
    width: usize,
    precision: Option<usize>,
}

impl<'a> Formatter<'a> {
    fn eat(&mut self, byte: u8) -> bool {
        self.rest.strip_prefix(&[byte]).map(|rest| self.rest = rest).is_some()
    }

    fn digits(&mut self) -> Option<usize> {
        let digits = self.rest.split_off(..self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count())?;
        (!digits.is_empty()).then(|| digits.to_str_lossy().parse().unwrap_or(usize::MAX))
    }

    /// Reads `3$`, if that comes next.
    fn position(&mut self) -> Option<usize> {
        let before = self.rest;
        let position = self.digits().filter(|_| self.eat(b'$'));
        if position.is_none() {
            self.rest = before;
        }
        position
    }

    fn argument(&mut self, position: Option<usize>) -> Result<&'a Value> {
        match position {
            Some(position) => self.highest = self.highest.max(position),
            None => self.taken += 1,
        }
        if self.taken > 0 && self.highest > 0 {
            bail!("E1500: Cannot mix positional and non-positional arguments");
        }
        match (self.arguments.get(position.unwrap_or(self.taken).wrapping_sub(1)), position) {
            (Some(argument), _) => Ok(argument),
            (None, Some(position)) => bail!("E1503: Positional argument {position} out of bounds"),
            (None, None) => bail!("E766: Insufficient arguments for printf()"),
        }
    }

    /// A width or precision: digits, or `*` for an argument.
    fn size(&mut self) -> Result<Option<i64>> {
        let size = if self.eat(b'*') {
            let position = self.position();
            self.kinds.extend(position.map(|position| (position, 2)));
            Some(self.argument(position)?.to_number()?)
        } else {
            self.digits().map(|size| size.min(i64::MAX as usize) as i64)
        };
        match size {
            Some(size) if size.unsigned_abs() > LONGEST_FIELD as u64 => bail!("E1510: Value too large: {size}"),
            _ => Ok(size),
        }
    }

    fn field(&mut self) -> Result<Field> {
        let mut field = Field::default();
        while let [flag, rest @ ..] = self.rest {
            match flag {
                b'-' => field.is_left = true,
                b'0' => field.pads_with_zeros = true,
                b'#' => field.is_alternate = true,
                b'+' => field.plus = "+",
                b' ' if field.plus.is_empty() => field.plus = " ",
                b' ' | b'\'' => {}
                _ => break,
            }
            self.rest = rest;
        }
        let width = self.size()?.unwrap_or(0);
        (field.width, field.is_left) = (width.unsigned_abs() as usize, field.is_left || width < 0);
        if self.eat(b'.') {
            field.precision = usize::try_from(self.size()?.unwrap_or(0)).ok();
        }
        field.is_short = self.eat(b'h');
        while self.eat(b'l') || self.eat(b'z') {}
        Ok(field)
    }

    fn conversion(&mut self, output: &mut Vec<u8>) -> Result<()> {
        let position = self.position();
        let mut field = self.field()?;
        let Some(&kind) = self.rest.split_off_first() else { return Ok(()) };
        if let Some(position) = position {
            let class = [&b"sS"[..], b"fFeEgG"].iter().position(|class| class.contains(&kind)).map_or(2, |at| at as u8);
            if self.kinds.insert(position, class).is_some_and(|earlier| earlier != class) {
                bail!("E1504: Positional argument {position} type used inconsistently");
            }
        }
        let (prefix, body): (String, Vec<u8>) = match kind {
            b'p' => (String::new(), super::value::identity(self.argument(position)?).into()),
            b's' | b'S' => {
                let text = display::echoed(self.argument(position)?)?;
                (String::new(), field.cut(&text, kind == b'S').to_vec())
            }
            b'c' => (String::new(), vec![self.argument(position)?.to_number()? as u8]),
            b'd' | b'i' | b'D' | b'u' | b'U' | b'o' | b'O' | b'x' | b'X' | b'b' | b'B' => {
                let number = self.argument(position)?.to_number()?;
                field.integer(kind, if field.is_short { i64::from(number as i16) } else { number })
            }
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' => match *self.argument(position)? {
                Value::Float(number) => field.float(kind, number),
                Value::Int(number) => field.float(kind, number as f64),
                _ => bail!("E807: Expected Float argument for printf()"),
            },
            other => (String::new(), vec![other]),
        };
        let length = prefix.len() + if kind == b'S' { character::text_width(&body) } else { body.len() };
        let padding = |byte, applies: bool| {
            std::iter::repeat_n(byte, if applies { field.width.saturating_sub(length) } else { 0 })
        };
        output.extend(padding(b' ', !field.is_left && !field.pads_with_zeros).chain(prefix.bytes()));
        output.extend(
            padding(b'0', !field.is_left && field.pads_with_zeros).chain(body).chain(padding(b' ', field.is_left)),
        );
        Ok(())
    }
}

impl Field {
    /// As much of `text` as the precision allows, in bytes or in cells.
    fn cut<'a>(&self, text: &'a [u8], in_cells: bool) -> &'a [u8] {
        let (mut cells, most) = (0, self.precision.unwrap_or(usize::MAX));
        let fits = |unit: &&[u8]| {
            cells += character::width(unit);
            cells <= most
        };
        &text
            [..if in_cells { units(text, false).take_while(fits).map(<[u8]>::len).sum() } else { most.min(text.len()) }]
    }

    fn integer(&mut self, kind: u8, number: i64) -> (String, Vec<u8>) {
        let alternate = |prefix| if self.is_alternate && number != 0 { prefix } else { "" };
        let (prefix, digits) = match kind {
            b'x' => (alternate("0x"), format!("{number:x}")),
            b'X' => (alternate("0X"), format!("{number:X}")),
            b'b' => (alternate("0b"), format!("{number:b}")),
            b'B' => (alternate("0B"), format!("{number:b}")),
            b'o' | b'O' => ("", format!("{}{number:o}", alternate("0"))),
            b'u' | b'U' => ("", (number as u64).to_string()),
            _ => (if number < 0 { "-" } else { self.plus }, number.unsigned_abs().to_string()),
        };
        let digits = if self.precision == Some(0) && number == 0 { String::new() } else { digits };
        self.pads_with_zeros &= self.precision.is_none();
        (prefix.into(), ("0".repeat(self.precision.unwrap_or(0).saturating_sub(digits.len())) + &digits).into())
    }

    fn float(&mut self, kind: u8, number: f64) -> (String, Vec<u8>) {
        let sign = if number.is_sign_negative() && !number.is_nan() { "-" } else { self.plus };
        let (size, precision) = (number.abs(), self.precision.unwrap_or(6).min(340));
        let is_plain = size == 0.0 || (1e-3..1e7).contains(&size);
        self.pads_with_zeros &= number.is_finite();
        let text = match kind.to_ascii_lowercase() {
            _ if !number.is_finite() => format_float(size),
            b'g' if self.precision.is_none() => format_float(size),
            b'g' if !is_plain => format!("{size:.precision$e}"),
            b'f' | b'g' => format!("{size:.precision$}"),
            _ => {
                let text = format!("{size:.precision$e}");
                let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
                format!("{mantissa}e{:+03}", exponent.parse::<i32>().unwrap_or(0))
            }
        };
        (sign.into(), if kind.is_ascii_uppercase() { text.to_uppercase() } else { text }.into())
    }
}

/// {format} with each `%` item replaced by an argument, much as in C.
#[builtin(method = 2, fast)]
fn printf(_: &mut Editor, format: BString, arguments: Rest) -> Result<Vec<u8>> {
    let mut formatter =
        Formatter { rest: &format, arguments: &arguments.0, taken: 0, highest: 0, kinds: Default::default() };
    let mut output = Vec::new();
    while let Some((plain, rest)) = formatter.rest.split_once_str("%") {
        output.extend_from_slice(plain);
        formatter.rest = rest;
        formatter.conversion(&mut output)?;
    }
    output.extend_from_slice(formatter.rest);
    if let Some(unused) = (1..formatter.highest).find(|position| !formatter.kinds.contains_key(position)) {
        bail!("E1501: format argument {unused} unused in $-style format: {format}");
    }
    if formatter.taken.max(formatter.highest) < arguments.0.len() {
        bail!("E767: Too many arguments to printf()");
    }
    output.truncate(output.find_byte(0).unwrap_or(output.len()));
    Ok(output)
}
