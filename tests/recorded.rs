//! Replays every case of `tests/recorded/*.jsonl`, and compares each observation with the recorded one.
//!
//! `CASES=word cargo test recorded` replays only the cases whose name has that word.

use crate::harness::{Editor, Failure, Project};
use nerve_protocol::Wire;
use serde_json::{Value as Json, json};
use std::{fs, sync::Mutex};

const START_MOCK: &str = "
    local id = vim.lsp.start({ name = ..., root_dir = vim.uv.cwd(),
      cmd = { vim.env.MOCK_PYTHON, '-S', vim.env.MOCK_SERVER, (...) .. '.json' } })
    return vim.wait(10000, function() return #vim.lsp.get_clients({ id = id, bufnr = 0 }) == 1 end, 2)";

/// A recording spells a byte that is not UTF-8 as a lone surrogate, which a Rust string cannot hold. Here such a
/// byte is a character of this private-use block instead.
const RAW_BYTES: u32 = 0x10_fe00;

fn without_lone_surrogates(line: &str) -> String {
    let (mut out, mut rest) = (String::new(), line);
    while let Some((before, escape)) = rest.find('\\').map(|at| rest.split_at(at)) {
        out.push_str(before);
        let length = match escape.strip_prefix("\\u").and_then(|digits| u32::from_str_radix(&digits[..4], 16).ok()) {
            Some(unit @ 0xdc80..=0xdcff) => {
                out.extend(char::from_u32(RAW_BYTES + unit - 0xdc00));
                rest = &escape[6..];
                continue;
            }
            Some(0xd800..=0xdbff) => 12,
            _ => 2,
        };
        out.push_str(&escape[..length]);
        rest = &escape[length..];
    }
    out + rest
}

fn bytes_of(text: &str) -> Vec<u8> {
    let encode = |character: char| match u32::from(character).checked_sub(RAW_BYTES) {
        Some(byte @ ..=0xff) => vec![byte as u8],
        _ => character.to_string().into_bytes(),
    };
    text.chars().flat_map(encode).collect()
}

fn to_wire(json: &Json) -> Wire {
    match json {
        Json::Null => Wire::Nil,
        Json::Bool(truth) => Wire::Bool(*truth),
        Json::Number(number) => number.as_i64().map_or(Wire::Float(number.as_f64().unwrap()), Wire::Int),
        Json::String(text) => Wire::String(bytes_of(text).into()),
        Json::Array(items) => Wire::Array(items.iter().map(to_wire).collect()),
        Json::Object(entries) => Wire::map(entries.iter().map(|(key, item)| (key.as_str(), to_wire(item)))),
    }
}

fn to_json(wire: &Wire, root: &str) -> Json {
    match wire {
        Wire::Nil | Wire::Extension(..) => Json::Null,
        Wire::Bool(truth) => json!(truth),
        Wire::Int(number) => json!(number),
        Wire::Float(number) => json!(number),
        Wire::String(_) | Wire::Binary(_) => {
            let mut text = String::new();
            for chunk in wire.as_bytes().unwrap().utf8_chunks() {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().iter().flat_map(|&byte| char::from_u32(RAW_BYTES + u32::from(byte))));
            }
            text.replace(root, "$ROOT").into()
        }
        Wire::Array(items) => items.iter().map(|item| to_json(item, root)).collect(),
        Wire::Map(entries) => {
            let name = |key: Json| key.as_str().map_or(key.to_string(), str::to_owned);
            entries.iter().map(|(key, item)| (name(to_json(key, root)), to_json(item, root))).collect()
        }
        Wire::Buffer(id) => json!({ "ext": 0, "id": id }),
        Wire::Window(id) => json!({ "ext": 1, "id": id }),
        Wire::Tabpage(id) => json!({ "ext": 2, "id": id }),
    }
}

fn screen(editor: &mut Editor, with_colours: bool, with_last_row: bool) -> Result<Wire, Failure> {
    editor.settle()?;
    let rows = |rows: Vec<String>| {
        let shown = rows.len().saturating_sub(usize::from(!with_last_row));
        Wire::Array(rows.into_iter().take(shown).map(Wire::from).collect())
    };
    let (row, column) = editor.screen.cursor;
    let seen = [("text", rows(editor.screen.text())), ("cursor", vec![row.into(), column.into()].into())];
    Ok(Wire::map(seen.into_iter().chain(with_colours.then(|| ("colours", rows(editor.screen.colours()))))))
}

fn perform(editor: &mut Editor, project: &Project, kind: &str, text: &str) -> Result<Wire, Failure> {
    match kind {
        "keys" => editor.type_keys(text),
        "ex" if text.contains('\n') => {
            let result = editor.call("nvim_exec2", vec![text.into(), Wire::map([("output", true.into())])])?;
            Ok(result.get("output").cloned().unwrap_or_default())
        }
        "ex" => editor.command(text),
        "eval" => editor.eval(text),
        "lua" => editor.lua(text),
        "call" => {
            let (method, parameters) = text.split_once(' ').unwrap_or((text, "[]"));
            let parameters: Vec<Json> = serde_json::from_str(&without_lone_surrogates(parameters)).unwrap();
            editor.call(method, parameters.iter().map(to_wire).collect())
        }
        "lsp" => editor.call("nvim_exec_lua", vec![START_MOCK.into(), vec![text.into()].into()]),
        "await" => Ok(editor.await_text(text).into()),
        "state" => Ok(Wire::map([
            ("lines", editor.call("nvim_buf_get_lines", vec![0.into(), 0.into(), (-1).into(), true.into()])?),
            ("cursor", editor.call("nvim_win_get_cursor", vec![0.into()])?),
            ("register", editor.eval(r#"[getreg('"'), getregtype('"')]"#)?),
        ])),
        "screen" | "text" => screen(editor, kind == "screen", text == "all"),
        "disk" => Ok(fs::read(project.root.join(text)).map_or(Wire::Nil, Wire::Binary)),
        "events" => editor.settle().map(|()| std::mem::take(&mut editor.notifications).into()),
        _ => panic!("unknown step @{kind}"),
    }
}

/// Errors are compared by their first number, apart from the one that wraps every Lua error.
fn error_number(message: &str) -> Json {
    let words = message.split(|character: char| !character.is_alphanumeric() && character != '_');
    let mut numbers = words.filter(|word| word.strip_prefix('E').is_some_and(|rest| rest.parse::<u32>().is_ok()));
    numbers.find(|number| *number != "E5108").map_or(json!(true), Json::from)
}

/// The first step at which the editor differs, described.
fn difference(case: &Json) -> Option<String> {
    let project = Project::new(&[]);
    let files = case["files"].as_object().unwrap();
    files.iter().for_each(|(name, text)| project.write(name, bytes_of(text.as_str().unwrap())));
    let mut arguments: Vec<&str> = case["args"].as_array().unwrap().iter().flat_map(Json::as_str).collect();
    if arguments.is_empty() {
        arguments.extend(case["first_file"].as_str());
    }
    let mut editor = Editor::clean(&project, &arguments, serde_json::from_value(case["ui"].clone()).unwrap());
    for (step, wanted) in case["steps"].as_array().unwrap().iter().zip(case["expected"].as_array().unwrap()) {
        let (kind, text) = (step[0].as_str().unwrap(), step[1].as_str().unwrap());
        let (seen, detail) = match perform(&mut editor, &project, kind, text) {
            Ok(value) => (to_json(&value, project.root.to_str().unwrap()), String::new()),
            Err(Failure::Refused(message)) => (json!({ "error": error_number(&message) }), message),
            Err(Failure::Dead) => (json!({ "dead": true }), String::new()),
        };
        if seen != *wanted {
            return Some(format!("== {}\n@{kind} {text}\n  want {wanted}\n  got  {seen} {detail}\n", case["name"]));
        }
    }
    None
}

fn parse(line: &str) -> Json {
    let line = without_lone_surrogates(line);
    let mut case: Json = serde_json::from_str(&line).unwrap();
    // A parsed object forgets the order of its keys, and the first file is the one to open.
    let files = line.split_once("\"files\": {").map_or("", |(_, rest)| rest);
    let first = serde_json::Deserializer::from_str(files).into_iter::<String>().next();
    case["first_file"] = first.and_then(Result::ok).into();
    case
}

#[test]
fn every_recorded_case_is_answered_alike() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/recorded");
    let wanted = std::env::var("CASES").unwrap_or_default();
    let texts = fs::read_dir(folder).unwrap().map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap());
    let mut cases: Vec<Json> = texts.flat_map(|text| text.lines().map(parse).collect::<Vec<_>>()).collect();
    cases.retain(|case| case["name"].as_str().unwrap().contains(&wanted));
    let total = cases.len();
    assert!(total > 0, "no case to replay");
    let (queue, failures) = (Mutex::new(cases), Mutex::new(Vec::new()));
    let next = || queue.lock().unwrap().pop();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(2, |cores| cores.get() + 1) {
            scope.spawn(|| {
                while let Some(case) = next() {
                    // A step that reads the screen can come too early on a busy machine; a real fault repeats.
                    let failure = difference(&case).and_then(|_| difference(&case));
                    failures.lock().unwrap().extend(failure);
                }
            });
        }
    });
    let failures = failures.into_inner().unwrap();
    assert!(failures.is_empty(), "{}\n{} of {total} cases differ", failures.join("\n"), failures.len());
}
