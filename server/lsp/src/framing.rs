//! The base protocol: a `Content-Length` header, an empty line, and a body.

use std::io;

use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt};

/// The largest body that is read. A larger one ends the connection.
pub const MAX_BODY: usize = 512 << 20;
/// Header lines are read in pieces of this size, so output without line breaks takes no memory.
const MAX_HEADER_LINE: u64 = 8 << 10;
const LENGTH_HEADER: &[u8] = b"content-length:";

/// Puts the header before `body`.
pub fn frame(body: &str) -> Vec<u8> {
    format!("Content-Length: {}\r\n\r\n{body}", body.len()).into_bytes()
}

/// Reads the next body, or `None` at the end of the stream.
///
/// Servers and their wrapper scripts print stray text between messages. It is skipped.
pub async fn read_body(reader: &mut (impl AsyncBufRead + Unpin)) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    let mut line = Vec::new();
    loop {
        line.clear();
        if (&mut *reader).take(MAX_HEADER_LINE).read_until(b'\n', &mut line).await? == 0 {
            return Ok(None);
        }
        match length {
            Some(length) if line.trim_ascii().is_empty() => return read_exactly(reader, length).await,
            _ => length = content_length(&mut line).or(length),
        }
    }
}

fn content_length(line: &mut [u8]) -> Option<usize> {
    line.make_ascii_lowercase();
    let start = memchr::memmem::rfind(line, LENGTH_HEADER)? + LENGTH_HEADER.len();
    str::from_utf8(line[start..].trim_ascii()).ok()?.parse().ok()
}

async fn read_exactly(reader: &mut (impl AsyncBufRead + Unpin), length: usize) -> io::Result<Option<Vec<u8>>> {
    if length > MAX_BODY {
        return Err(io::Error::other(format!("a message of {length} bytes is over the limit of {MAX_BODY}")));
    }
    // The header alone reserves little: memory grows with what really arrives.
    // The spare bytes keep the vector from being moved in order to look for more.
    let mut body = Vec::with_capacity(length.min(16 << 20) + 64);
    reader.take(length as u64).read_to_end(&mut body).await?;
    Ok((body.len() == length).then_some(body))
}

#[cfg(test)]
mod tests {
    use super::*;

    async fn bodies(mut input: &[u8]) -> io::Result<Vec<String>> {
        let mut found = Vec::new();
        while let Some(body) = read_body(&mut input).await? {
            found.push(String::from_utf8(body).unwrap());
        }
        Ok(found)
    }

    #[tokio::test]
    async fn stray_text_and_other_headers_are_skipped() {
        let input = b"starting\n\nContent-Length: 2\r\nContent-Type: x\r\n\r\n{}noisecontent-length:1\n\n1";
        assert_eq!(bodies(input).await.unwrap(), ["{}", "1"]);
    }

    #[tokio::test]
    async fn a_cut_body_is_the_end() {
        assert!(bodies(b"Content-Length: 9\r\n\r\n{}").await.unwrap().is_empty());
    }

    #[tokio::test]
    async fn a_huge_length_is_an_error() {
        assert!(bodies(b"Content-Length: 99999999999\r\n\r\n").await.is_err());
    }
}
