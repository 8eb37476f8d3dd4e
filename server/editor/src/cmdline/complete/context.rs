//! Works out what is wanted at the end of a command line. Every offset counts from the start of the whole line.

use super::{Context, option};
use crate::{
    Editor,
    ex::{self, Head, Named, flag, user::Completion},
};
use bstr::ByteSlice;

/// The offset after the last byte from `from` on for which `is_break` holds.
pub(super) fn after_last(line: &[u8], from: usize, is_break: impl Fn(usize) -> bool) -> usize {
    (from..line.len()).rfind(|&at| is_break(at)).map_or(from, |at| at + 1)
}

/// Where the last of the words from `from` on starts. A backslash keeps a blank in a word.
pub(super) fn last_word(line: &[u8], from: usize) -> usize {
    after_last(line, from, |at| matches!(line[at], b' ' | b'\t') && !line[..at].ends_with(b"\\"))
}

/// For the commands in `line[from..]`.
pub(super) fn of_command(editor: &Editor, line: &[u8], from: usize) -> Context {
    let mut head = ex::parse_head(editor, &line[from..]);
    while let (_, Some(next)) = head.split_argument() {
        head = ex::parse_head(editor, next);
    }
    let argument = line.len() - head.rest.len();
    let is_in_name = line.ends_with(head.word) && head.word.last().is_none_or(u8::is_ascii_alphanumeric);
    match &head.named {
        _ if head.rest.is_empty() && !head.bang && is_in_name => Context::kind(argument - head.word.len(), "command"),
        Named::Builtin(entry) => of_builtin(editor, &head, (&entry.name, entry.spec.complete), line, argument),
        Named::User(user) => of_argument(editor, &user.completion, line, argument),
        _ => Context::nothing(line.len()),
    }
}

fn of_builtin(editor: &Editor, head: &Head<'_>, (name, kind): (&str, &str), line: &[u8], argument: usize) -> Context {
    let start = last_word(line, argument);
    let before: Vec<&[u8]> = line[argument..start].fields_with(|c| c == ' ' || c == '\t').collect();
    let (words, nothing) = (|words| Context::nothing(start).with(words), Context::nothing(start));
    match (name, kind) {
        ("global" | "vglobal", _) if let [delimiter, pattern @ ..] = head.rest => {
            let end = argument + 1 + ex::pattern_end(pattern, *delimiter);
            if end < line.len() { of_command(editor, line, end + 1) } else { nothing }
        }
        ("command", _) => in_definition(editor, line, start, &before),
        ("delcommand", _) => Context::kind(start, "user_command"),
        ("function" | "delfunction", _) => Context::kind(start, "user_function"),
        ("autocmd" | "doautocmd" | "doautoall", _) => in_autocommand(editor, name, line, argument),
        ("sign", _) => in_sign(line, start, &before),
        ("highlight", _) if before.iter().all(|word| b"default".starts_with(word)) && start < line.len() => {
            Context::kind(start, "highlight").with("clear default link")
        }
        ("highlight", _) if before.iter().take(2).any(|word| matches!(*word, b"link" | b"clear")) => {
            Context::kind(start, "highlight")
        }
        ("highlight" | "match", _) if before.is_empty() => Context::kind(start, "highlight"),
        ("highlight" | "match", _) => nothing,
        ("syntax", _) => match before.first().copied() {
            None => words(
                "case clear cluster conceal enable foldlevel include iskeyword keyword list manual match off on region \
                 reset spell sync",
            ),
            Some(b"case") => words("ignore match"),
            Some(b"spell") => words("default notoplevel toplevel"),
            Some(b"sync") => {
                words("ccomment clear fromstart linebreaks= linecont lines= match maxlines= minlines= region")
            }
            Some(b"keyword" | b"list" | b"match" | b"region" | b"clear") => Context::kind(start, "highlight"),
            Some(_) => nothing,
        },
        (_, "command") => of_command(editor, line, argument),
        (_, "mapping") if name.ends_with("clear") => words("<buffer>"),
        (_, "mapping") if before.iter().any(|word| !word.starts_with(b"<") || word.starts_with(b"<C-")) => nothing,
        (_, "mapping") if name.contains("un") => Context::kind(start, "mapping"),
        (_, "mapping") => Context::kind(start, if name.contains("map") { "mapping" } else { "abbreviation" })
            .with("<buffer> <expr> <nowait> <script> <silent> <special> <unique>"),
        (_, "shellcmd") => in_shell_command(line, argument),
        ("read" | "write", _) if head.rest.starts_with(b"!") => in_shell_command(line, argument + 1),
        ("redir", _) if head.rest.starts_with(b">") => {
            in_file_name(line, start.max(line.len() - head.rest.trim_start_with(|c| c == '>').len()), "file")
        }
        _ if head.has(flag::PLUS) && line[start..].starts_with(b"++") => in_file_option(line, start + 2),
        (_, "") if head.has(flag::SCRIPT) => in_expression(line, argument, "expression"),
        _ => of_argument(editor, &Completion::Kind(kind.into()), line, argument),
    }
}

/// For an argument that starts at `argument` and is completed in a known way.
pub(super) fn of_argument(editor: &Editor, completion: &Completion, line: &[u8], argument: usize) -> Context {
    let start = last_word(line, argument);
    let Completion::Kind(kind) = completion else {
        return Context { completion: completion.clone(), ..Context::nothing(start) };
    };
    match kind.as_str() {
        "" => Context::nothing(start),
        "option" => option::in_setting(editor, line, start),
        "expression" | "function" | "var" => in_expression(line, argument, kind),
        "lua" => Context::kind(argument, kind),
        "shellcmdline" => in_shell_command(line, argument),
        "file" | "dir" | "file_in_path" => in_file_name(line, start, kind),
        _ => Context::kind(start, kind),
    }
}

/// The start of the variable's name that ends the line, if a `$` comes before it.
fn environment_name(line: &[u8], from: usize) -> Option<usize> {
    let start = after_last(line, from, |at| !(line[at].is_ascii_alphanumeric() || line[at] == b'_'));
    line[from..start].ends_with(b"$").then_some(start)
}

fn in_file_name(line: &[u8], start: usize, kind: &str) -> Context {
    environment_name(line, start).map_or(Context::kind(start, kind), |name| Context::kind(name, "environment"))
}

fn in_shell_command(line: &[u8], from: usize) -> Context {
    let command = after_last(line, from, |at| b"|;&".contains(&line[at]));
    let start = last_word(line, command);
    if line[command..start].trim_ascii().is_empty() {
        Context::kind(start, "shellcmd")
    } else {
        in_file_name(line, start, "file")
    }
}

fn in_expression(line: &[u8], from: usize, kind: &str) -> Context {
    let start = after_last(line, from, |at| !(line[at].is_ascii_alphanumeric() || b"_:#".contains(&line[at])));
    let mut quote = None;
    for &byte in line[from..start].iter().filter(|byte| b"'\"".contains(byte)) {
        quote = if quote == Some(byte) { None } else { quote.or(Some(byte)) };
    }
    match line[from..start].last() {
        _ if quote.is_some() => Context::nothing(start),
        Some(b'$') => Context::kind(start, "environment"),
        Some(b'&') if matches!(line[start..], [b'l' | b'g', b':', ..]) => Context::kind(start + 2, "option"),
        Some(b'&') if !line[..start].ends_with(b"&&") => Context::kind(start, "option"),
        _ if kind != "expression" && line[from..start].iter().any(|byte| b"=(".contains(byte)) => {
            Context::kind(start, "expression")
        }
        _ => Context::kind(start, kind),
    }
}

/// After `++`.
fn in_file_option(line: &[u8], start: usize) -> Context {
    let Some((name, value)) = line[start..].split_once_str("=") else {
        return Context::nothing(start).with("fileformat= encoding= binary nobinary bad= edit p");
    };
    Context::nothing(line.len() - value.len()).with(match name {
        b"ff" | b"fileformat" => "unix dos mac",
        b"enc" | b"encoding" => option::ENCODINGS,
        b"bad" => "? keep drop",
        _ => "",
    })
}

/// In `:command`.
fn in_definition(editor: &Editor, line: &[u8], start: usize, before: &[&[u8]]) -> Context {
    if let Some(name) = before.iter().find(|word| !word.starts_with(b"-")) {
        let end = name.as_ptr_range().end.addr() - line.as_ptr().addr();
        return of_command(editor, line, end);
    }
    let Some(attribute) = line[start..].strip_prefix(b"-") else { return Context::kind(start, "user_command") };
    let Some((name, value)) = attribute.split_once_str("=") else {
        return Context::nothing(start + 1).with("addr bang bar buffer complete count keepscript nargs range register");
    };
    Context::nothing(line.len() - value.len()).with(match name {
        b"addr" => "arguments buffers lines loaded_buffers other quickfix tabs windows",
        b"nargs" => "* + 0 1 ?",
        b"complete" => super::names::KINDS,
        _ => "",
    })
}

/// In `:autocmd [group] events pattern command` and its kin.
fn in_autocommand(editor: &Editor, name: &str, line: &[u8], argument: usize) -> Context {
    let (first, after_first) = ex::split_word(&line[argument..]);
    let has_group = editor.autocommands.find_group(first).is_some() && line[argument..].contains(&b' ');
    let events = if has_group { after_first.trim_ascii_start() } else { &line[argument..] };
    if !events.contains(&b' ') {
        let start = after_last(line, line.len() - events.len(), |at| line[at] == b',');
        return Context::kind(start, "event");
    }
    let pattern = ex::split_word(events).1.trim_ascii_start();
    match pattern.find_byte(b' ') {
        Some(end) if name == "autocmd" => of_command(editor, line, line.len() - pattern.len() + end),
        _ => Context::kind(last_word(line, argument), "file"),
    }
}

fn in_sign(line: &[u8], start: usize, before: &[&[u8]]) -> Context {
    if let Some((key, value)) = line[start..].split_once_str("=") {
        let start = line.len() - value.len();
        return match key {
            b"texthl" | b"linehl" | b"numhl" | b"culhl" => Context::kind(start, "highlight"),
            b"name" => Context::kind(start, "sign_name"),
            b"file" => Context::kind(start, "buffer"),
            _ => Context::nothing(start),
        };
    }
    let words = |words| Context::nothing(start).with(words);
    match before {
        [] => Context::kind(start, "sign"),
        [b"list" | b"undefine"] => Context::kind(start, "sign_name"),
        [b"define", _, ..] => words("culhl= icon= linehl= numhl= priority= text= texthl="),
        [b"place", id, ..] if id.iter().all(u8::is_ascii_digit) => words("buffer= file= group= line= name= priority="),
        [b"place" | b"unplace" | b"jump", ..] => words("buffer= file= group="),
        _ => words(""),
    }
}
