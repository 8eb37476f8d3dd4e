//! A blocking client, for the `--remote` commands.

use nerve_protocol::{Decoder, Encoder, Message, Wire};
use std::{
    fs::File,
    io::{self, Read, Write},
};

pub struct Client {
    stream: File,
    decoder: Decoder,
}

impl Client {
    pub fn connect(address: &str) -> io::Result<Self> {
        Ok(Self { stream: crate::address::connect(address)?, decoder: Decoder::new() })
    }

    /// The next message from the server.
    pub fn receive(&mut self) -> io::Result<Message> {
        let mut bytes = [0; 1 << 14];
        loop {
            if let Some(message) = self.decoder.next_message().map_err(io::Error::other)? {
                return Ok(message);
            }
            match self.stream.read(&mut bytes)? {
                0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                length => self.decoder.feed(&bytes[..length]),
            }
        }
    }

    pub fn call(&mut self, method: &str, parameters: &[Wire]) -> io::Result<Wire> {
        self.stream.write_all(Encoder::new().request(0, method).values(parameters).as_bytes())?;
        loop {
            if let Message::Response { result, .. } = self.receive()? {
                let text = |error: Wire| Some(error.as_array()?.last()?.as_str()?.to_owned());
                return result.map_err(|error| io::Error::other(text(error).unwrap_or_default()));
            }
        }
    }
}
