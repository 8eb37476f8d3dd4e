//! The container of journals and undo files: a magic line with a version, then checksummed frames of msgpack values.
//!
//! A frame is its length and its XXH3 hash, as eight little-endian bytes each, and then its payload.

use crate::{Edits, Position, Rope};
use xxhash_rust::xxh3;

/// The frames of a file, as far as they are whole; an error that says why it is not of this `magic` otherwise.
pub fn frames<'a>(file: &'a [u8], magic: &[u8]) -> Result<impl Iterator<Item = Reader<'a>> + use<'a>, &'static str> {
    let Some(mut rest) = file.strip_prefix(magic) else {
        let name = &magic[..magic.iter().rposition(|&byte| byte == b' ').unwrap_or(0)];
        return Err(if file.starts_with(name) { "is from a later release" } else { "is not in Nerve's format" });
    };
    Ok(std::iter::from_fn(move || {
        let (length, after) = rest.split_first_chunk()?;
        let (hash, after) = after.split_first_chunk()?;
        let (payload, after) = after.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)?;
        rest = after;
        (xxh3::xxh3_64(payload) == u64::from_le_bytes(*hash)).then_some(Reader(payload))
    }))
}

pub fn hash_of(text: &Rope) -> [u8; 16] {
    let mut hasher = xxh3::Xxh3::new();
    text.chunks_from(0).for_each(|chunk| hasher.update(chunk.bytes));
    hasher.digest128().to_le_bytes()
}

/// Appends a frame to `file`, with the payload that `fill` writes.
pub fn push(file: &mut Vec<u8>, fill: impl FnOnce(&mut Writer<'_>)) {
    let start = file.len();
    file.extend([0; 16]);
    fill(&mut Writer(file));
    let (header, payload) = file[start..].split_at_mut(16);
    header[..8].copy_from_slice(&(payload.len() as u64).to_le_bytes());
    header[8..].copy_from_slice(&xxh3::xxh3_64(payload).to_le_bytes());
}

pub struct Writer<'a>(&'a mut Vec<u8>);

impl Writer<'_> {
    pub fn number(&mut self, number: usize) -> &mut Self {
        // Writing to a vector cannot fail.
        _ = rmp::encode::write_uint(self.0, number as u64);
        self
    }

    /// The length as a number, and then the bytes as they are.
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.number(bytes.len()).0.extend_from_slice(bytes);
        self
    }

    /// As [`Writer::bytes`].
    pub fn text(&mut self, text: &Rope) -> &mut Self {
        self.number(text.byte_count());
        text.chunks_from(0).for_each(|chunk| self.0.extend_from_slice(chunk.bytes));
        self
    }

    pub fn position(&mut self, position: Position) -> &mut Self {
        self.number(position.line).number(position.column)
    }

    pub fn edits(&mut self, edits: &Edits) -> &mut Self {
        edits.iter().fold(self.number(edits.len()), |writer, edit| {
            writer.position(edit.start).position(edit.end).bytes(edit.text)
        })
    }
}

pub struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    pub fn number(&mut self) -> Option<usize> {
        rmp::decode::read_int(&mut self.0).ok()
    }

    pub fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.number()?;
        self.0.split_off(..length)
    }

    pub fn position(&mut self) -> Option<Position> {
        Some(Position::new(self.number()?, self.number()?))
    }

    pub fn edits(&mut self) -> Option<Edits> {
        let mut edits = Edits::new();
        for _ in 0..self.number()? {
            edits.push(self.position()?, self.position()?, self.bytes()?);
        }
        Some(edits)
    }
}
