//! Cuts a byte stream into msgpack-RPC messages.
//!
//! A scan that allocates nothing for content finds where a message ends, and resumes where it stopped when more bytes
//! come. Values are built only once all their bytes are here, so a header alone never makes memory grow.

use std::fmt;

use rmp::Marker;

use crate::wire::{BUFFER_EXTENSION, Message, TABPAGE_EXTENSION, WINDOW_EXTENSION, Wire};

/// The most that one message may hold.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub bytes: usize,
    pub depth: usize,
    /// Values at any depth. One byte of input can be a whole value, so `bytes` alone does not bound memory well.
    pub values: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { bytes: 1 << 30, depth: 128, values: 1 << 25 }
    }
}

/// Why a stream cannot be read any further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    TooLarge,
    TooDeep,
    Malformed(&'static str),
}

impl fmt::Display for DecodeError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge => formatter.write_str("the message is too large"),
            Self::TooDeep => formatter.write_str("the message is nested too deeply"),
            Self::Malformed(reason) => write!(formatter, "malformed message: {reason}"),
        }
    }
}

impl std::error::Error for DecodeError {}

const TRUNCATED: DecodeError = DecodeError::Malformed("a value is cut short");

/// The start of a value: all of it for a scalar, else what says how much follows.
enum Head {
    Nil,
    Bool(bool),
    Int(i64),
    Float(f64),
    String(usize),
    Binary(usize),
    /// The length counts the type byte.
    Extension(usize),
    Array(usize),
    Map(usize),
}

/// Reads one head from the front of `bytes`, with its size. `None` means that more bytes are needed.
fn head(bytes: &[u8]) -> Result<Option<(Head, usize)>, DecodeError> {
    let Some(&first) = bytes.first() else { return Ok(None) };
    let marker = Marker::from_u8(first);
    let width = match marker {
        Marker::U8 | Marker::I8 | Marker::Str8 | Marker::Bin8 | Marker::Ext8 => 1,
        Marker::U16 | Marker::I16 | Marker::Str16 | Marker::Bin16 | Marker::Ext16 => 2,
        Marker::Array16 | Marker::Map16 => 2,
        Marker::U32 | Marker::I32 | Marker::F32 | Marker::Str32 | Marker::Bin32 | Marker::Ext32 => 4,
        Marker::Array32 | Marker::Map32 => 4,
        Marker::U64 | Marker::I64 | Marker::F64 => 8,
        _ => 0,
    };
    let Some(field) = bytes.get(1..1 + width) else { return Ok(None) };
    let number = field.iter().fold(0u64, |number, &byte| number << 8 | u64::from(byte));
    let count = number as usize;
    let head = match marker {
        Marker::Reserved => return Err(DecodeError::Malformed("byte 0xc1 starts no value")),
        Marker::Null => Head::Nil,
        Marker::True => Head::Bool(true),
        Marker::False => Head::Bool(false),
        Marker::FixPos(value) => Head::Int(value.into()),
        Marker::FixNeg(value) => Head::Int(value.into()),
        Marker::U8 | Marker::U16 | Marker::U32 | Marker::U64 => {
            Head::Int(i64::try_from(number).map_err(|_| DecodeError::Malformed("an integer is out of range"))?)
        }
        Marker::I8 => Head::Int((number as i8).into()),
        Marker::I16 => Head::Int((number as i16).into()),
        Marker::I32 => Head::Int((number as i32).into()),
        Marker::I64 => Head::Int(number as i64),
        Marker::F32 => Head::Float(f32::from_bits(number as u32).into()),
        Marker::F64 => Head::Float(f64::from_bits(number)),
        Marker::FixStr(count) => Head::String(count.into()),
        Marker::Str8 | Marker::Str16 | Marker::Str32 => Head::String(count),
        Marker::Bin8 | Marker::Bin16 | Marker::Bin32 => Head::Binary(count),
        Marker::FixArray(count) => Head::Array(count.into()),
        Marker::Array16 | Marker::Array32 => Head::Array(count),
        Marker::FixMap(count) => Head::Map(count.into()),
        Marker::Map16 | Marker::Map32 => Head::Map(count),
        Marker::FixExt1 => Head::Extension(2),
        Marker::FixExt2 => Head::Extension(3),
        Marker::FixExt4 => Head::Extension(5),
        Marker::FixExt8 => Head::Extension(9),
        Marker::FixExt16 => Head::Extension(17),
        Marker::Ext8 | Marker::Ext16 | Marker::Ext32 => Head::Extension(count.saturating_add(1)),
    };
    Ok(Some((head, 1 + width)))
}

/// How far the search for the end of one value has come.
#[derive(Debug, Default)]
struct Scan {
    offset: usize,
    /// For each open container, the values that it still lacks.
    open: Vec<usize>,
    values: usize,
}

impl Scan {
    /// Goes on through `bytes`, which start at the value. Gives the value's size once it is whole.
    fn resume(&mut self, bytes: &[u8], limits: Limits) -> Result<Option<usize>, DecodeError> {
        loop {
            let Some((head, size)) = head(&bytes[self.offset..])? else { return Ok(None) };
            let (payload, children) = match head {
                Head::String(count) | Head::Binary(count) | Head::Extension(count) => (count, 0),
                Head::Array(count) => (0, count),
                Head::Map(count) => (0, count.saturating_mul(2)),
                _ => (0, 0),
            };
            let end = (self.offset + size).saturating_add(payload);
            if end > limits.bytes || self.values.saturating_add(children) > limits.values {
                return Err(DecodeError::TooLarge);
            }
            if end > bytes.len() {
                return Ok(None);
            }
            self.offset = end;
            self.values += children;
            if let Some(lacking) = self.open.last_mut() {
                *lacking -= 1;
            }
            if children > 0 {
                if self.open.len() >= limits.depth {
                    return Err(DecodeError::TooDeep);
                }
                self.open.push(children);
            }
            while self.open.pop_if(|lacking| *lacking == 0).is_some() {}
            if self.open.is_empty() {
                self.values = 0;
                return Ok(Some(std::mem::take(&mut self.offset)));
            }
        }
    }
}

/// Builds the value at the front of `bytes`, which a `Scan` has accepted, and steps past it.
fn build(bytes: &mut &[u8]) -> Result<Wire, DecodeError> {
    let (start, size) = head(bytes)?.ok_or(TRUNCATED)?;
    *bytes = &bytes[size..];
    Ok(match start {
        Head::Nil => Wire::Nil,
        Head::Bool(value) => Wire::Bool(value),
        Head::Int(value) => Wire::Int(value),
        Head::Float(value) => Wire::Float(value),
        Head::String(count) => Wire::String(bytes.split_off(..count).ok_or(TRUNCATED)?.into()),
        Head::Binary(count) => Wire::Binary(bytes.split_off(..count).ok_or(TRUNCATED)?.into()),
        Head::Extension(count) => {
            let (&kind, payload) = bytes.split_off(..count).and_then(<[u8]>::split_first).ok_or(TRUNCATED)?;
            match (kind as i8, head(payload)) {
                (BUFFER_EXTENSION, Ok(Some((Head::Int(id), size)))) if size == payload.len() => Wire::Buffer(id),
                (WINDOW_EXTENSION, Ok(Some((Head::Int(id), size)))) if size == payload.len() => Wire::Window(id),
                (TABPAGE_EXTENSION, Ok(Some((Head::Int(id), size)))) if size == payload.len() => Wire::Tabpage(id),
                (kind, _) => Wire::Extension(kind, payload.into()),
            }
        }
        Head::Array(count) => {
            let mut items = Vec::with_capacity(count);
            for _ in 0..count {
                items.push(build(bytes)?);
            }
            Wire::Array(items)
        }
        Head::Map(count) => {
            let mut entries = Vec::with_capacity(count);
            for _ in 0..count {
                entries.push((build(bytes)?, build(bytes)?));
            }
            Wire::Map(entries)
        }
    })
}

/// Decodes the value at the front of `bytes`, and gives its size. `None` means that it is not whole yet.
pub fn decode_value(mut bytes: &[u8]) -> Result<Option<(Wire, usize)>, DecodeError> {
    let Some(size) = Scan::default().resume(bytes, Limits::default())? else { return Ok(None) };
    Ok(Some((build(&mut bytes)?, size)))
}

/// Takes bytes in pieces of any size and gives whole messages. Each byte is scanned once.
#[derive(Debug, Default)]
pub struct Decoder {
    bytes: Vec<u8>,
    start: usize,
    scan: Scan,
    limits: Limits,
}

impl Decoder {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn with_limits(limits: Limits) -> Self {
        Self { limits, ..Self::default() }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        if self.start > 0 {
            self.bytes.drain(..std::mem::take(&mut self.start));
            self.bytes.shrink_to(1 << 20);
        }
        self.bytes.extend_from_slice(bytes);
    }

    /// The next whole value. After an error the stream has lost its framing and must be closed.
    pub fn next_value(&mut self) -> Result<Option<Wire>, DecodeError> {
        let mut rest = &self.bytes[self.start..];
        let Some(size) = self.scan.resume(rest, self.limits)? else { return Ok(None) };
        self.start += size;
        build(&mut rest).map(Some)
    }

    /// The next whole message. After an error the stream has lost its framing and must be closed.
    pub fn next_message(&mut self) -> Result<Option<Message>, DecodeError> {
        const NO_ARRAY: DecodeError = DecodeError::Malformed("a message must be an array");
        if let Some((head, _)) = head(&self.bytes[self.start..])?
            && !matches!(head, Head::Array(_))
        {
            return Err(NO_ARRAY);
        }
        match self.next_value()? {
            Some(Wire::Array(mut parts)) => message(&mut parts).map(Some),
            Some(_) => Err(NO_ARRAY),
            None => Ok(None),
        }
    }
}

fn message(parts: &mut [Wire]) -> Result<Message, DecodeError> {
    use std::mem::take;
    let id = |id: &i64| u32::try_from(*id).map_err(|_| DecodeError::Malformed("the request id is out of range"));
    let name = |method: &mut Wire| match take(method) {
        Wire::String(name) => Ok(name),
        Wire::Binary(name) => Ok(name.into()),
        _ => Err(DecodeError::Malformed("the method must be a string")),
    };
    match parts {
        [Wire::Int(0), Wire::Int(number), method, Wire::Array(params)] => {
            Ok(Message::Request { id: id(number)?, method: name(method)?, params: take(params) })
        }
        [Wire::Int(1), Wire::Int(number), Wire::Nil, value] => {
            Ok(Message::Response { id: id(number)?, result: Ok(take(value)) })
        }
        [Wire::Int(1), Wire::Int(number), error, _] => {
            Ok(Message::Response { id: id(number)?, result: Err(take(error)) })
        }
        [Wire::Int(2), method, Wire::Array(params)] => {
            Ok(Message::Notification { method: name(method)?, params: take(params) })
        }
        _ => Err(DecodeError::Malformed("not a request, a response or a notification")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Encoder;

    fn first_message(bytes: &[u8]) -> Result<Option<Message>, DecodeError> {
        let mut decoder = Decoder::new();
        decoder.feed(bytes);
        decoder.next_message()
    }

    #[test]
    fn messages_survive_being_fed_byte_by_byte() {
        let params = vec![
            Wire::Nil,
            Wire::Int(i64::MIN),
            Wire::Int(-200),
            Wire::Int(70_000),
            Wire::Float(1.5),
            Wire::String(b"not \xff UTF-8".into()),
            Wire::Binary(vec![0; 300]),
            Wire::map([("nested", vec![Wire::Array(vec![]), Wire::Window(1000), Wire::Buffer(1)].into())]),
            Wire::Extension(9, vec![1, 2, 3]),
        ];
        let sent = [
            Message::Request { id: 7, method: "call".into(), params: params.clone() },
            Message::Response { id: 7, result: Err("no".into()) },
            Message::Response { id: 8, result: Ok(Wire::Tabpage(2)) },
            Message::Notification { method: "note".into(), params },
        ];
        let mut encoder = Encoder::new();
        sent.iter().fold(&mut encoder, Encoder::message);
        let (mut decoder, mut received) = (Decoder::new(), Vec::new());
        for byte in encoder.as_bytes() {
            decoder.feed(&[*byte]);
            received.extend(decoder.next_message().unwrap());
        }
        assert_eq!(received, sent);
    }

    #[test]
    fn a_header_that_claims_too_much_is_refused_at_once() {
        assert_eq!(first_message(b"\xdd\xff\xff\xff\xff"), Err(DecodeError::TooLarge));
        assert_eq!(first_message(b"\x93\x02\xdb\xff\xff\xff\xff"), Err(DecodeError::TooLarge));
        assert_eq!(first_message(b"\x93\x02\xdb\x00\xff\xff\xff"), Ok(None));
    }

    #[test]
    fn deep_nesting_is_refused() {
        assert_eq!(first_message(&[0x91; 100_000]), Err(DecodeError::TooDeep));
    }

    #[test]
    fn what_is_no_message_is_refused() {
        for bytes in [&b"GET / HTTP/1.1"[..], b"\xc1", b"\x90", b"\x93\x02\x01\x90", b"\x94\x00\xff\xa1a\x90"] {
            assert!(matches!(first_message(bytes), Err(DecodeError::Malformed(_))), "{bytes:?}");
        }
    }
}
