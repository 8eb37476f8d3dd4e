//! Vimscript's automatic conversions between numbers and strings.

use super::Value;
use crate::{Result, bail};
use bstr::{BString, ByteSlice};

/// Which prefixes [`parse_number`] reads.
#[derive(Clone, Copy)]
pub struct NumberFormats {
    pub binary: bool,
    pub octal: bool,
    pub hexadecimal: bool,
}

impl NumberFormats {
    pub const ALL: Self = Self { binary: true, octal: true, hexadecimal: true };
    pub const DECIMAL: Self = Self { binary: false, octal: false, hexadecimal: false };
}

/// The number at the start of `text`, saturated, and its length; `(0, 0)` if there is none.
pub fn parse_number(text: &[u8], formats: NumberFormats) -> (i64, usize) {
    let sign = usize::from(text.first() == Some(&b'-'));
    let unsigned = &text[sign..];
    let is_octal = || unsigned.iter().take_while(|byte| byte.is_ascii_digit()).all(|&digit| digit < b'8');
    let (radix, prefix) = match unsigned {
        [b'0', b'x' | b'X', digit, ..] if formats.hexadecimal && digit.is_ascii_hexdigit() => (16, 2),
        [b'0', b'b' | b'B', b'0' | b'1', ..] if formats.binary => (2, 2),
        [b'0', b'o' | b'O', b'0'..=b'7', ..] if formats.octal => (8, 2),
        [b'0', ..] if formats.octal && is_octal() => (8, 0),
        _ => (10, 0),
    };
    let digits = unsigned[prefix..].iter().map_while(|&byte| (byte as char).to_digit(radix));
    let (magnitude, count) = digits.fold((0u64, 0), |(sum, count), digit| {
        (sum.saturating_mul(radix.into()).saturating_add(digit.into()), count + 1)
    });
    let number =
        if sign == 1 { 0i64.saturating_sub_unsigned(magnitude) } else { 0i64.saturating_add_unsigned(magnitude) };
    (number, if count == 0 { 0 } else { sign + prefix + count })
}

/// A float as `:echo` shows it.
pub fn format_float(number: f64) -> String {
    if !number.is_finite() {
        return number.to_string().to_lowercase();
    }
    let is_plain = number == 0.0 || (1e-3..1e7).contains(&number.abs());
    let text = if is_plain { format!("{number:.6}") } else { format!("{number:.6e}") };
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let mantissa = mantissa.trim_end_matches('0');
    format!("{mantissa}{}{exponent}", if mantissa.ends_with('.') { "0" } else { "" })
}

impl Value {
    pub fn to_number(&self) -> Result<i64> {
        Ok(match self {
            Self::Bool(truth) => i64::from(*truth),
            Self::String(text) => parse_number(text, NumberFormats::ALL).0,
            Self::Float(_) => bail!("E805: Using a Float as a Number"),
            Self::List(_) => bail!("E745: Using a List as a Number"),
            Self::Dict(_) => bail!("E728: Using a Dictionary as a Number"),
            Self::Blob(_) => bail!("E974: Using a Blob as a Number"),
            Self::Function(_) => bail!("E703: Using a Funcref as a Number"),
            other => other.as_int().unwrap_or(0),
        })
    }

    /// Whether `:if` takes it as true.
    pub fn to_bool(&self) -> Result<bool> {
        Ok(self.to_number()? != 0)
    }

    /// Whether it is anything but nil, false or zero: how a callback's answer is read.
    pub fn is_truthy(&self) -> bool {
        !matches!(self, Self::Nil | Self::Bool(false) | Self::Int(0))
    }

    pub fn to_text(&self) -> Result<BString> {
        Ok(match self {
            Self::String(text) => text.clone(),
            Self::Nil => "v:null".into(),
            Self::Bool(truth) => format!("v:{truth}").into(),
            Self::Float(number) => format_float(*number).into(),
            Self::List(_) => bail!("E730: Using a List as a String"),
            Self::Dict(_) => bail!("E731: Using a Dictionary as a String"),
            Self::Blob(_) => bail!("E976: Using a Blob as a String"),
            Self::Function(_) => bail!("E729: Using a Funcref as a String"),
            other => other.as_int().unwrap_or(0).to_string().into(),
        })
    }

    pub fn into_text(self) -> Result<BString> {
        if let Self::String(text) = self { Ok(text) } else { self.to_text() }
    }

    /// As [`Value::to_text`], with bytes that are not UTF-8 replaced.
    pub fn to_utf8(&self) -> Result<String> {
        Ok(self.to_text()?.to_str_lossy().into_owned())
    }
}
