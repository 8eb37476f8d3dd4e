//! Between a file's bytes and a buffer's text: encoding, byte-order mark and line ends.

use super::encoding::{Encoding, MARKED};
use crate::{Buffer, Position, Result, Rope, bail, opt};
use bstr::ByteSlice;
use nerve_text::RopeBuilder;
use std::{io, ops::Range};

/// How a file holds its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Format {
    pub encoding: String,
    pub has_mark: bool,
    /// `unix`, `dos` or `mac`.
    pub line_ends: String,
    pub ends_last_line: bool,
}

/// The encodings and line ends to try, in order, as 'fileencodings' and 'fileformats' list them.
pub struct Candidates<'a> {
    pub encodings: &'a str,
    pub line_ends: &'a str,
}

impl Format {
    pub fn of(buffer: &Buffer) -> Self {
        let is_binary = buffer.option(opt::BINARY);
        Self {
            encoding: if is_binary { String::new() } else { buffer.option(opt::FILEENCODING).to_string() },
            has_mark: buffer.option(opt::BOMB) && !is_binary,
            line_ends: if is_binary { "unix".into() } else { buffer.option(opt::FILEFORMAT).to_string() },
            ends_last_line: buffer.option(opt::ENDOFLINE) || (buffer.option(opt::FIXENDOFLINE) && !is_binary),
        }
    }

    pub fn store(&self, buffer: &mut Buffer) {
        buffer.options.store(opt::FILEENCODING, &*self.encoding);
        buffer.options.store(opt::BOMB, self.has_mark);
        buffer.options.store(opt::FILEFORMAT, &*self.line_ends);
        buffer.options.store(opt::ENDOFLINE, self.ends_last_line);
    }

    /// What a message says of an unusual format.
    pub fn remarks(&self) -> String {
        let remarks = [
            (!matches!(&*self.encoding, "" | "utf-8"), "[converted]".into()),
            (!self.ends_last_line, "[noeol]".into()),
            (self.line_ends != "unix", format!("[{}]", self.line_ends)),
        ];
        remarks.into_iter().filter(|(applies, _)| *applies).map(|(_, remark): (_, String)| remark).collect()
    }

    /// The bytes for some lines of `text`, in pieces, through `write`.
    pub fn encode(&self, text: &Rope, lines: Range<usize>, mut write: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let Some(encoding) = Encoding::find(&self.encoding) else { bail!("E213: Cannot convert to {}", self.encoding) };
        let mut bytes = if self.has_mark { encoding.mark() } else { Vec::new() };
        let line_end = match &*self.line_ends {
            "dos" => "\r\n",
            "mac" => "\r",
            _ => "\n",
        };
        for chunk in text.chunks_from(lines.start).take_while(|chunk| chunk.first_line < lines.end) {
            let end_line = lines.end.min(chunk.first_line + chunk.line_count());
            let drops_end = end_line == text.line_count() && !self.ends_last_line;
            let piece = &chunk.bytes[..chunk.line_offset(end_line) - usize::from(drops_end)];
            let encoded = match line_end {
                "\n" => encoding.encode(piece, &mut bytes),
                "\r" => encoding.encode(&swap_line_ends(piece), &mut bytes),
                _ => encoding.encode(&piece.replace("\n", line_end), &mut bytes),
            };
            if let Err(offset) = encoded.or_else(|_| encoding.encode(piece, &mut Vec::new())) {
                let Position { line, column } = chunk.position_of(offset);
                let character = nerve_text::character::at(piece, offset).as_bstr();
                let (line, column, name) = (line + 1, column + 1, &self.encoding);
                bail!(
                    "E513: Write error, {name} cannot hold \"{character}\" in line {line}, column {column} (make 'fenc' empty to override)"
                );
            }
            if bytes.len() >= 1 << 18 {
                write(&bytes)?;
                bytes.clear();
            }
        }
        write(&bytes)
    }
}

/// In `mac` files CR ends a line, and a line feed shows as CR.
fn swap_line_ends(text: &[u8]) -> Vec<u8> {
    text.iter().map(|&byte| if matches!(byte, b'\n' | b'\r') { byte ^ b'\n' ^ b'\r' } else { byte }).collect()
}

/// Reads a file. The text is none if it has no lines. Bytes that fit no candidate are kept as they are.
pub fn decode(mut source: impl io::Read, candidates: &Candidates<'_>) -> io::Result<(Option<Rope>, Format)> {
    let (mut builder, mut block, mut size) = (RopeBuilder::new(), vec![0; 1 << 16], 0);
    loop {
        match source.read(&mut block) {
            Ok(0) => break,
            Ok(length) if builder.position().column + length > Rope::MAX_LINE_BYTES => {
                return Err(io::Error::other("a line is longer than 2 GiB"));
            }
            Ok(length) => {
                builder.push(&block[..length]);
                size += length;
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    let mut text = builder.finish();
    let (encoding, has_mark, converted) = convert(&text, size, candidates.encodings);
    if let Some(converted) = converted {
        (text, size) = (Rope::from_bytes(&converted), converted.len());
    }
    let line_ends = choose_line_ends(&text, size, candidates.line_ends);
    let mut ends_last_line = size == text.byte_count() || size == 0;
    if line_ends != "unix" {
        let bytes = text.bytes(0..size);
        let bytes = if line_ends == "dos" { bytes.replace("\r\n", "\n") } else { swap_line_ends(&bytes) };
        (text, ends_last_line) = (Rope::from_bytes(&bytes), bytes.last().is_none_or(|&last| last == b'\n'));
    }
    Ok(((size > 0).then_some(text), Format { encoding, has_mark, line_ends: line_ends.into(), ends_last_line }))
}

/// The encoding of the first `size` bytes of `raw`, whether they start with its mark, and their text if that differs.
fn convert(raw: &Rope, size: usize, names: &str) -> (String, bool, Option<Vec<u8>>) {
    let start = raw.bytes(0..size.min(4));
    let is_marked =
        |name: &&str| Encoding::find(name).is_some_and(|it| !it.mark().is_empty() && start.starts_with(&it.mark()));
    let is_only = !names.contains(',');
    let resolve = |name| match name {
        "ucs-bom" => MARKED.into_iter().find(is_marked).map(String::from),
        "detect" => Some(super::encoding::guess(raw, size)),
        _ => Some(name.into()),
    };
    for (listed, name) in names.split(',').filter_map(|listed| Some((listed, resolve(listed)?))) {
        let name = name.as_str();
        let Some(encoding) = Encoding::find(name) else { continue };
        let mark = if is_marked(&name) && !name.is_empty() { encoding.mark().len() } else { 0 };
        let converted = match encoding {
            Encoding::Utf8 if mark > 0 => Some(raw.bytes(mark..size)),
            Encoding::Utf8
                if is_only
                    || listed == "detect"
                    || raw.chunks_from(0).all(|chunk| std::str::from_utf8(chunk.bytes).is_ok()) =>
            {
                None
            }
            Encoding::Utf8 => continue,
            _ => match encoding.decode(&raw.bytes(mark..size)) {
                Some(text) => Some(text.into_bytes()),
                None => continue,
            },
        };
        return (if name == "default" { "utf-8" } else { name }.into(), mark > 0, converted);
    }
    (String::new(), false, None)
}

fn choose_line_ends<'a>(text: &Rope, size: usize, names: &'a str) -> &'a str {
    let first = names.split(',').next().filter(|first| !first.is_empty()).unwrap_or("unix");
    let ended = text.line_count() - usize::from(size < text.byte_count());
    match ended {
        _ if !names.contains(',') => first,
        0 if names.contains("mac") && text.line(0).contains(&b'\r') => "mac",
        0 => first,
        _ if names.contains("dos") && text.lines(0..ended).all(|line| line.ends_with(b"\r")) => "dos",
        _ => "unix",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_bytes_are_written_back_as_they_were() {
        let pieces: [&[u8]; 12] = [
            b"a",
            b"\n",
            b"\r\n",
            b"\r",
            b"\0",
            b"\xff\xfe",
            b"\xfe\xff",
            b"\xef\xbb\xbf",
            "é".as_bytes(),
            b"\x93\xfa",
            b"\xd8",
            b"\n\0",
        ];
        let mut seed = 7u64;
        for round in 0..6000 {
            let mut next = || {
                seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
                (seed >> 33) as usize
            };
            let file: Vec<u8> = (0..next() % 7).flat_map(|_| pieces[next() % pieces.len()]).copied().collect();
            let encodings = ["ucs-bom,utf-8,default,latin1", "ucs-bom,utf-8,sjis", "utf-8"][round % 3];
            let (text, format) = decode(&file[..], &Candidates { encodings, line_ends: "unix,dos,mac" }).unwrap();
            let (mut written, lines) = (Vec::new(), text.as_ref().map_or(0, Rope::line_count));
            let collect = |bytes: &[u8]| {
                written.extend_from_slice(bytes);
                Ok(())
            };
            format.encode(&text.unwrap_or_default(), 0..lines, collect).unwrap();
            assert_eq!(written.as_bstr(), file.as_bstr(), "{format:?}");
        }
    }
}
