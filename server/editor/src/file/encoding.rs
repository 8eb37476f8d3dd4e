//! File encodings. Text is taken to be in one only if writing it back gives the same bytes.

use encoding_rs::{EncoderResult, Encoding as Legacy};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Latin1,
    Utf16 { is_little: bool },
    Utf32 { is_little: bool },
    Legacy(&'static Legacy),
}

/// The encodings that a byte-order mark names, longest mark first.
pub const MARKED: [&str; 5] = ["ucs-4le", "ucs-4", "utf-8", "utf-16le", "utf-16"];

impl Encoding {
    pub fn find(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase().replace('_', "-");
        let is_little = name.ends_with("le");
        Some(match name.trim_end_matches("le").trim_end_matches("be") {
            "" | "utf-8" | "utf8" | "default" => Self::Utf8,
            "latin1" | "latin-1" | "iso-8859-1" | "iso8859-1" => Self::Latin1,
            "utf-16" | "utf16" | "ucs-2" | "ucs2" | "unicode" => Self::Utf16 { is_little },
            "utf-32" | "utf32" | "ucs-4" | "ucs4" => Self::Utf32 { is_little },
            "cp932" => Self::Legacy(encoding_rs::SHIFT_JIS),
            "cp936" | "euc-cn" => Self::Legacy(encoding_rs::GBK),
            "cp949" => Self::Legacy(encoding_rs::EUC_KR),
            "cp950" => Self::Legacy(encoding_rs::BIG5),
            "cp874" => Self::Legacy(encoding_rs::WINDOWS_874),
            "macroman" => Self::Legacy(encoding_rs::MACINTOSH),
            _ => Self::Legacy(Legacy::for_label_no_replacement(name.as_bytes())?),
        })
    }

    /// The byte-order mark; empty for an encoding that has none.
    pub fn mark(self) -> Vec<u8> {
        let mut mark = Vec::new();
        if !matches!(self, Self::Legacy(_)) {
            _ = self.encode("\u{feff}".as_bytes(), &mut mark);
        }
        mark
    }

    /// The text of `bytes`, if they are in this encoding.
    pub fn decode(self, bytes: &[u8]) -> Option<String> {
        let units = |size: usize, is_little: bool| {
            let value = move |unit: &[u8]| match is_little {
                true => unit.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte)),
                false => unit.iter().fold(0, |value, &byte| value << 8 | u32::from(byte)),
            };
            bytes.len().is_multiple_of(size).then(|| bytes.chunks(size).map(value))
        };
        match self {
            Self::Utf8 => String::from_utf8(bytes.to_vec()).ok(),
            Self::Latin1 => Some(bytes.iter().map(|&byte| byte as char).collect()),
            Self::Utf16 { is_little } => {
                char::decode_utf16(units(2, is_little)?.map(|unit| unit as u16)).map(Result::ok).collect()
            }
            Self::Utf32 { is_little } => units(4, is_little)?.map(char::from_u32).collect(),
            Self::Legacy(legacy) => {
                let text = legacy.decode_without_bom_handling_and_without_replacement(bytes)?;
                (*legacy.encode(&text).0 == *bytes).then(|| text.into_owned())
            }
        }
    }

    /// Appends `text` in this encoding, or gives the offset of the first character that it cannot hold.
    pub fn encode(self, text: &[u8], bytes: &mut Vec<u8>) -> Result<(), usize> {
        if self == Self::Utf8 {
            bytes.extend_from_slice(text);
            return Ok(());
        }
        let text = std::str::from_utf8(text).map_err(|error| error.valid_up_to())?;
        match self {
            Self::Utf16 { is_little } => {
                bytes.extend(text.encode_utf16().flat_map(if is_little { u16::to_le_bytes } else { u16::to_be_bytes }));
            }
            Self::Utf32 { is_little } => {
                bytes.extend(text.chars().map(u32::from).flat_map(if is_little {
                    u32::to_le_bytes
                } else {
                    u32::to_be_bytes
                }));
            }
            Self::Legacy(legacy) => {
                let mut encoder = legacy.new_encoder();
                bytes.reserve(encoder.max_buffer_length_from_utf8_without_replacement(text.len()).ok_or(0usize)?);
                if let (EncoderResult::Unmappable(bad), read) =
                    encoder.encode_from_utf8_to_vec_without_replacement(text, bytes, true)
                {
                    return Err(read - bad.len_utf8());
                }
            }
            Self::Latin1 | Self::Utf8 => {
                for (at, character) in text.char_indices() {
                    bytes.push(u8::try_from(character).map_err(|_| at)?);
                }
            }
        }
        Ok(())
    }
}

/// The likeliest encoding of the first `size` bytes of `raw`. UTF-8 with a few stray bytes is still UTF-8.
pub fn guess(raw: &crate::Rope, size: usize) -> String {
    let start = raw.bytes(0..size.min(1 << 12));
    let zeros = [0, 1].map(|parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count());
    match zeros {
        _ if !size.is_multiple_of(2) => {}
        [0, many] if many * 4 > start.len() => return "utf-16le".into(),
        [many, 0] if many * 4 > start.len() => return "utf-16".into(),
        _ => {}
    }
    if raw.chunks_from(0).all(|chunk| std::str::from_utf8(chunk.bytes).is_ok()) {
        return "utf-8".into();
    }
    let (mut detector, mut sound, mut stray) = (chardetng::EncodingDetector::new(), 0, 0);
    for chunk in raw.chunks_from(0).filter(|chunk| !chunk.bytes.is_ascii()).take(64) {
        let sample = &chunk.bytes[..chunk.bytes.len().min(1 << 16)];
        detector.feed(sample, false);
        for piece in sample.utf8_chunks() {
            sound += piece.valid().chars().filter(|character| !character.is_ascii()).count();
            stray += usize::from(!piece.invalid().is_empty());
        }
    }
    if sound >= 2 * stray || zeros != [0, 0] {
        "utf-8".into()
    } else {
        detector.guess(None, false).name().to_lowercase()
    }
}
