//! Completion in the arguments of `:set`.

use super::{Context, context::after_last};
use crate::{
    Editor,
    option::{self, Layout, OptionId, OptionValue, Reach, Target},
};
use bstr::{BString, ByteSlice};

pub(super) const ENCODINGS: &str = "utf-8 utf-16 utf-16le latin1 iso-8859-2 iso-8859-15 cp1250 cp1251 cp1252 koi8-r \
                                    euc-jp sjis euc-kr cp936 big5";

/// The completion type of an option whose items are names that the editor can list.
fn kind_of_items(name: &str) -> Option<&'static str> {
    Some(match name {
        "filetype" | "syntax" => "filetype",
        "eventignore" | "eventignorewin" => "event",
        "backupdir" | "cdpath" | "directory" | "packpath" | "path" | "runtimepath" | "undodir" | "viewdir" => "dir",
        "dictionary" | "errorfile" | "shadafile" | "shell" | "spellfile" | "tags" | "thesaurus" | "verbosefile" => {
            "file"
        }
        _ => return None,
    })
}

/// The values or flags that an option accepts.
fn choices(id: OptionId) -> Vec<BString> {
    match id.spec().name {
        "fileencoding" | "fileencodings" => ENCODINGS.split_whitespace().map(BString::from).collect(),
        "formatoptions" => "tcro/q2vlb1mMBn,aw]jp".chars().map(|flag| flag.to_string().into()).collect(),
        _ => option::value_candidates(id).map(BString::from).collect(),
    }
}

/// For the setting that starts at `start`.
pub(super) fn in_setting(editor: &Editor, line: &[u8], start: usize) -> Context {
    let word = &line[start..];
    let Some(equals) = word.find_byteset(b"=:") else {
        let prefix = ["no", "inv"].into_iter().find(|prefix| word.starts_with(prefix.as_bytes()));
        return prefix
            .map_or(Context::kind(start, "option"), |prefix| Context::kind(start + prefix.len(), "flag_option"));
    };
    let name = word[..equals].trim_end_with(|c| "+-^".contains(c));
    let Some(id) = option::find(name) else { return Context::nothing(line.len()) };
    let (value, layout) = (start + equals + 1, id.spec().layout);
    let item = if layout == Layout::Flags { line.len() } else { after_last(line, value, |at| line[at] == b',') };
    let now = match option::get(editor, id, Target::current(editor, Reach::Both)) {
        OptionValue::Text(text) => text.replace('\\', "\\\\").replace(' ', "\\ ").replace('|', "\\|"),
        OptionValue::Number(number) => number.to_string(),
        OptionValue::Bool(_) => return Context::nothing(line.len()),
    };
    let mut words: Vec<BString> = match &word[name.len()..equals] {
        b"-" if layout == Layout::Flags => now.chars().map(|flag| flag.to_string().into()).collect(),
        b"-" => now.split(',').map(BString::from).collect(),
        b"" if value == line.len() => [now.into()].into_iter().chain(choices(id)).collect(),
        _ if let Some(kind) = kind_of_items(id.spec().name) => return Context::kind(item, kind),
        _ => choices(id),
    };
    let mut seen = foldhash::HashSet::default();
    words.retain(|word| !word.is_empty() && seen.insert(word.clone()));
    Context { words, ..Context::nothing(item) }
}

/// The names of the options, or of those that are on or off, of which a long or a short name starts with `typed`.
pub(super) fn names(editor: &Editor, typed: &[u8], only_flags: bool) -> Vec<BString> {
    let is_flag = |id: OptionId| matches!(editor.options.default_of(id), OptionValue::Bool(_));
    let options =
        || option::all().filter(|&id| !option::is_hidden(id) && (!only_flags || is_flag(id))).map(OptionId::spec);
    let mut long: Vec<BString> = options().map(|spec| spec.name.into()).collect();
    long.sort();
    let mut names = super::narrowed(editor, long, typed);
    if !editor.option(crate::opt::WILDOPTIONS).contains("fuzzy") {
        names.extend(
            options().filter(|spec| spec.short_name.as_bytes().starts_with(typed)).map(|spec| spec.name.into()),
        );
        names.sort();
        names.dedup();
    }
    names
}
