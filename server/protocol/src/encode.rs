//! Writes msgpack straight into a byte vector, with no value tree in between.

use rmp::encode::{self, ByteBuf};

use crate::wire::{BUFFER_EXTENSION, Message, TABPAGE_EXTENSION, WINDOW_EXTENSION, Wire};

/// A growing run of msgpack. After a header (`array`, `map`, `request`, …) the caller writes what the header promised.
#[derive(Debug, Default)]
pub struct Encoder(ByteBuf);

/// A length as msgpack holds it. Text beyond 4 GB cannot be represented and is cut.
#[inline]
fn length(count: usize) -> u32 {
    u32::try_from(count).unwrap_or(u32::MAX)
}

// Writing to a `ByteBuf` cannot fail, which is why every result below is dropped.
impl Encoder {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_slice()
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.0.into_vec()
    }

    /// The bytes written so far, to clear or to cut back after an error.
    #[inline]
    pub fn bytes_mut(&mut self) -> &mut Vec<u8> {
        self.0.as_mut_vec()
    }

    pub fn nil(&mut self) -> &mut Self {
        let _ = encode::write_nil(&mut self.0);
        self
    }

    pub fn bool(&mut self, value: bool) -> &mut Self {
        let _ = encode::write_bool(&mut self.0, value);
        self
    }

    pub fn int(&mut self, value: i64) -> &mut Self {
        let _ = encode::write_sint(&mut self.0, value);
        self
    }

    /// A count, size or index.
    pub fn size(&mut self, value: usize) -> &mut Self {
        let _ = encode::write_uint(&mut self.0, value as u64);
        self
    }

    pub fn float(&mut self, value: f64) -> &mut Self {
        let _ = encode::write_f64(&mut self.0, value);
        self
    }

    pub fn string(&mut self, text: impl AsRef<[u8]>) -> &mut Self {
        let text = text.as_ref();
        let count = length(text.len());
        // Nearly every string is this short.
        match count {
            0..32 => self.bytes_mut().push(0xa0 | count as u8),
            32..256 => self.bytes_mut().extend_from_slice(&[0xd9, count as u8]),
            _ => _ = encode::write_str_len(&mut self.0, count),
        }
        self.raw(&text[..count as usize])
    }

    pub fn binary(&mut self, bytes: &[u8]) -> &mut Self {
        let count = length(bytes.len());
        let _ = encode::write_bin_len(&mut self.0, count);
        self.raw(&bytes[..count as usize])
    }

    /// Opens an array of `count` values.
    pub fn array(&mut self, count: usize) -> &mut Self {
        let _ = encode::write_array_len(&mut self.0, length(count));
        self
    }

    /// Opens a map of `count` keys and values.
    pub fn map(&mut self, count: usize) -> &mut Self {
        let _ = encode::write_map_len(&mut self.0, length(count));
        self
    }

    pub fn extension(&mut self, kind: i8, payload: &[u8]) -> &mut Self {
        let count = length(payload.len());
        let _ = encode::write_ext_meta(&mut self.0, count, kind);
        self.raw(&payload[..count as usize])
    }

    pub fn buffer(&mut self, id: i64) -> &mut Self {
        self.handle(BUFFER_EXTENSION, id)
    }

    pub fn window(&mut self, id: i64) -> &mut Self {
        self.handle(WINDOW_EXTENSION, id)
    }

    pub fn tabpage(&mut self, id: i64) -> &mut Self {
        self.handle(TABPAGE_EXTENSION, id)
    }

    fn handle(&mut self, kind: i8, id: i64) -> &mut Self {
        self.extension(kind, Self::new().int(id).as_bytes())
    }

    /// Appends bytes that are msgpack already.
    #[inline]
    pub fn raw(&mut self, bytes: &[u8]) -> &mut Self {
        self.bytes_mut().extend_from_slice(bytes);
        self
    }

    pub fn value(&mut self, value: &Wire) -> &mut Self {
        match value {
            Wire::Nil => self.nil(),
            Wire::Bool(value) => self.bool(*value),
            Wire::Int(value) => self.int(*value),
            Wire::Float(value) => self.float(*value),
            Wire::String(text) => self.string(text),
            Wire::Binary(bytes) => self.binary(bytes),
            Wire::Array(items) => self.values(items),
            Wire::Map(entries) => {
                entries.iter().fold(self.map(entries.len()), |out, (key, value)| out.value(key).value(value))
            }
            Wire::Buffer(id) => self.buffer(*id),
            Wire::Window(id) => self.window(*id),
            Wire::Tabpage(id) => self.tabpage(*id),
            Wire::Extension(kind, payload) => self.extension(*kind, payload),
        }
    }

    /// Writes `items` as an array.
    pub fn values(&mut self, items: &[Wire]) -> &mut Self {
        items.iter().fold(self.array(items.len()), Self::value)
    }

    /// Opens a request. One array of parameters must follow.
    pub fn request(&mut self, id: u32, method: impl AsRef<[u8]>) -> &mut Self {
        self.array(4).int(0).int(id.into()).string(method)
    }

    /// Opens a response. The error and the result must follow, one of them nil.
    pub fn response(&mut self, id: u32) -> &mut Self {
        self.array(4).int(1).int(id.into())
    }

    /// Opens a notification. One array of parameters must follow.
    pub fn notification(&mut self, method: impl AsRef<[u8]>) -> &mut Self {
        self.array(3).int(2).string(method)
    }

    pub fn message(&mut self, message: &Message) -> &mut Self {
        match message {
            Message::Request { id, method, params } => self.request(*id, method).values(params),
            Message::Response { id, result: Ok(value) } => self.response(*id).nil().value(value),
            Message::Response { id, result: Err(error) } => self.response(*id).value(error).nil(),
            Message::Notification { method, params } => self.notification(method).values(params),
        }
    }
}
