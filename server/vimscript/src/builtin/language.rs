//! The locale, which decides the names in dates and the order of `sort(…, 'l')`. Messages are in English in any.

use std::ffi::{CString, c_int};

use nerve_editor::ex::{Command, split_word};
use nerve_editor::{Editor, Result, bail, environment, ex_command, message};

use super::c_library;

/// Each category's word, its `v:` variable and its number.
const CATEGORIES: [(&str, &str, c_int); 4] = [
    ("messages", "lang", libc::LC_MESSAGES),
    ("ctype", "ctype", libc::LC_CTYPE),
    ("time", "lc_time", libc::LC_TIME),
    ("collate", "collate", libc::LC_COLLATE),
];

/// Takes the locale from the environment, once. Start-up does not wait for that.
pub fn adopt() {
    static DONE: std::sync::Once = std::sync::Once::new();
    DONE.call_once(|| CATEGORIES.iter().for_each(|category| _ = c_library::locale(category.2, Some(c""))));
}

/// Shows or sets the locale: all of it, or that of `messages`, `ctype`, `time` or `collate`.
#[ex_command("lan[guage]", ARGUMENT | BAR, complete = "locale")]
fn language(editor: &mut Editor, command: &Command) -> Result<()> {
    adopt();
    let (word, rest) = split_word(&command.argument);
    let chosen = CATEGORIES.iter().find(|category| word.len() >= 3 && category.0.as_bytes().starts_with(word));
    let name = if chosen.is_some() { rest } else { &command.argument };
    if name.is_empty() {
        let (kind, number) = chosen.map_or((String::new(), libc::LC_ALL), |it| (format!("{} ", it.0), it.2));
        let current = c_library::locale(number, None).unwrap_or_default();
        message::show(editor, format!("Current {kind}language: \"{current}\""));
        return Ok(());
    }
    for (word, variable, number) in chosen.map_or(&CATEGORIES[..], std::slice::from_ref) {
        let Some(set) = CString::new(name).ok().and_then(|name| c_library::locale(*number, Some(&name))) else {
            bail!("E197: Cannot set language to \"{}\"", name.escape_ascii());
        };
        editor.set_vim_variable(variable, set);
        // Child processes follow.
        _ = environment::set(format!("LC_{}", word.to_uppercase()).as_bytes(), Some(name));
    }
    _ = environment::set(b"LC_ALL", None);
    _ = chosen.is_none().then(|| environment::set(b"LANG", Some(name)));
    Ok(())
}

nerve_editor::inventory::submit!(nerve_editor::cmdline::complete::Completer {
    kind: "locale",
    names: |_, _| {
        let listing = std::process::Command::new("locale").arg("-a").output().map(|it| it.stdout).unwrap_or_default();
        Ok(bstr::ByteSlice::lines(&listing[..]).map(Into::into).collect())
    },
});
