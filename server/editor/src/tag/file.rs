//! Reads tags files.

use super::Tag;
use crate::{Editor, Result, Value, opt, option, path};
use bstr::{BString, ByteSlice};

/// The tags files of the current buffer: those of 'tags', or in a help buffer those of the documentation.
pub fn files(editor: &mut Editor) -> Vec<BString> {
    if &*editor.option(opt::BUFTYPE) == "help" {
        return crate::runtime::find(editor, "doc/tags", true).iter().map(|file| path::bytes(file).into()).collect();
    }
    let mut found = Vec::<BString>::new();
    for item in option::items(&editor.option(opt::TAGS)) {
        let (item, stop) =
            item.split_once(';').map_or((&*item, String::new()), |(item, stop)| (item, format!(";{stop}")));
        let (folder, name) = item.rsplit_once('/').unwrap_or(("", item));
        let folder = if folder.is_empty() && !stop.is_empty() {
            std::env::current_dir().unwrap_or_default().display().to_string()
        } else {
            folder.into()
        };
        for file in path::find_in_path(editor, name.as_bytes(), &format!("{folder}{stop},"), path::Wanted::File) {
            let absolute = |name: &[u8]| path::absolute(path::from_bytes(name));
            if !found.iter().any(|earlier| absolute(earlier) == absolute(&file)) {
                found.push(file);
            }
        }
    }
    found
}

/// Splits what follows the file name into the address and the fields.
fn split_address(text: &[u8]) -> (&[u8], &[u8]) {
    let search_length = match text {
        [delimiter @ (b'/' | b'?'), inner @ ..] => {
            text.len() - nerve_pattern::split_delimited(inner, *delimiter, false).rest.map_or(0, <[u8]>::len)
        }
        _ => 0,
    };
    text[search_length..]
        .find(";\"")
        .map_or((text, b""), |end| (&text[..search_length + end], &text[search_length + end + 2..]))
}

fn parse_line(name: &[u8], rest: &[u8], folder: &std::path::Path) -> Option<Tag> {
    let (file, rest) = rest.split_once_str("\t")?;
    let (address, fields) = split_address(rest);
    let file = path::simplify(path::bytes(&folder.join(path::from_bytes(&path::expand_variables(file)))));
    let mut tag = Tag { name: name.into(), file, address: address.into(), ..Tag::default() };
    for field in fields.split_str("\t").filter(|field| !field.is_empty()) {
        match field.split_once_str(":").unwrap_or((b"kind", field)) {
            (b"kind", kind) => tag.kind = kind.into(),
            (b"file", _) => tag.is_static = true,
            (key, value) => tag.fields.push((key.into(), Value::from(value))),
        }
    }
    Some(tag)
}

/// The tags in `file` whose name passes `is_wanted`.
pub fn read(editor: &Editor, file: &[u8], is_wanted: &dyn Fn(&[u8]) -> Result<bool>) -> Result<Vec<Tag>> {
    let file = path::from_bytes(file);
    let text = std::fs::read(file).unwrap_or_default();
    let folder = file.parent().filter(|_| editor.option(opt::TAGRELATIVE)).unwrap_or("".as_ref());
    let mut tags = Vec::new();
    for (name, rest) in
        text.lines().filter(|line| !line.starts_with(b"!_TAG_")).filter_map(|line| line.split_once_str("\t"))
    {
        if is_wanted(name)? {
            tags.extend(parse_line(name, rest, folder));
        }
    }
    Ok(tags)
}
