//! `vim.iconv`.

use mlua::{BString, Lua};

fn to_unicode(bytes: &[u8], encoding: &str) -> Option<String> {
    match encoding {
        "latin1" | "iso-8859-1" => Some(bytes.iter().copied().map(char::from).collect()),
        _ => Some(encoding_rs::Encoding::for_label(encoding.as_bytes())?.decode_without_bom_handling(bytes).0.into()),
    }
}

/// A character that the encoding lacks becomes `?`.
fn from_unicode(text: &str, encoding: &str) -> Option<Vec<u8>> {
    Some(match encoding {
        "latin1" | "iso-8859-1" => text.chars().map(|character| character.try_into().unwrap_or(b'?')).collect(),
        "utf-16le" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "utf-16" | "utf-16be" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => {
            let encoding = encoding_rs::Encoding::for_label(encoding.as_bytes())?;
            let is_known = |character: &char| !encoding.encode(character.encode_utf8(&mut [0; 4])).2;
            encoding.encode(&text.chars().map(|it| if is_known(&it) { it } else { '?' }).collect::<String>()).0.into()
        }
    })
}

/// The text in another encoding; none if an encoding is unknown.
pub fn iconv(_: &Lua, (text, from, to): (BString, String, String)) -> mlua::Result<Option<BString>> {
    let [from, to] = [from, to].map(|name| name.to_lowercase().replace("cp12", "windows-12"));
    let from = if from == "utf-16" { "utf-16be" } else { &from };
    Ok(to_unicode(&text, from).and_then(|text| from_unicode(&text, &to)).map(BString::from))
}
