//! ShaDa: histories, registers, marks and patterns, in the format of `:help shada-format`.
//!
//! Writing merges with the file by time stamps, so that several editors can share it. Entries that this editor does
//! not know, or has not changed, are written back as they were read.

use crate::{
    Editor, Event, Position, Result, Value, bail, buffer, channel,
    cmdline::history,
    edit::undo::now,
    ex::Command,
    ex_command, hook,
    mark::{self, Place},
    message,
    mode::Shape,
    opt, option, path,
    register::{Register, Registers},
    search,
};
use bstr::ByteSlice;
use indexmap::IndexMap;
use nerve_protocol::{Encoder, Wire, decode_value};
use std::path::{Path, PathBuf};

const HEADER: i64 = 1;
const PATTERN: i64 = 2;
const REPLACEMENT: i64 = 3;
const HISTORY: i64 = 4;
const REGISTER: i64 = 5;
const VARIABLE: i64 = 6;
const GLOBAL_MARK: i64 = 7;
const JUMP: i64 = 8;
const BUFFER_LIST: i64 = 9;
const LOCAL_MARK: i64 = 10;
const CHANGE: i64 = 11;

#[derive(Clone)]
struct Entry {
    kind: i64,
    time: i64,
    data: Wire,
}

/// Entries by what tells one from another, oldest first.
type Entries = IndexMap<Vec<u8>, Entry, foldhash::fast::RandomState>;

impl Entry {
    fn number(&self, key: &str, default: i64) -> i64 {
        self.data.get(key).and_then(Wire::as_int).unwrap_or(default)
    }

    fn flag(&self, key: &str, default: bool) -> bool {
        self.data.get(key).and_then(Wire::as_bool).unwrap_or(default)
    }

    fn item(&self, index: usize) -> Option<&Wire> {
        self.data.as_array()?.get(index)
    }

    fn file(&self) -> &[u8] {
        self.data.get("f").and_then(Wire::as_bytes).unwrap_or_default()
    }

    fn name(&self) -> char {
        u8::try_from(self.number("n", 34)).unwrap_or(b'"') as char
    }

    fn position(&self) -> Position {
        Position::new(self.number("l", 1).max(1) as usize - 1, self.number("c", 0).max(0) as usize)
    }

    fn key(&self) -> Vec<u8> {
        let (mut key, text) = (Encoder::new(), |index| self.item(index).and_then(Wire::as_bytes).unwrap_or_default());
        key.int(self.kind);
        match self.kind {
            PATTERN => key.bool(self.flag("ss", false)),
            REPLACEMENT | BUFFER_LIST => key.nil(),
            HISTORY => key.int(self.item(0).and_then(Wire::as_int).unwrap_or(0)).string(text(1)),
            REGISTER | GLOBAL_MARK => key.int(self.name() as i64),
            VARIABLE => key.string(text(0)),
            LOCAL_MARK => key.int(self.name() as i64).string(self.file()),
            JUMP | CHANGE => key.size(self.position().line).string(self.file()),
            _ => key.value(&self.data),
        };
        key.into_bytes()
    }
}

fn parse(mut bytes: &[u8]) -> Option<Entries> {
    let mut entries = Entries::default();
    while !bytes.is_empty() {
        let [kind, time, length] = [(); 3].map(|()| rmp::decode::read_int::<i64, _>(&mut bytes).ok());
        let data = decode_value(bytes.split_off(..usize::try_from(length?).ok()?)?).ok()??.0;
        let entry = Entry { kind: kind.filter(|&kind| kind > 0)?, time: time?, data };
        if entry.kind != HEADER {
            entries.insert(entry.key(), entry);
        }
    }
    entries.sort_by(|_, a, _, b| a.time.cmp(&b.time));
    Some(entries)
}

/// The entries of a file; none if there is no such file. One that is damaged is set aside if it is Nerve's own.
fn load(editor: &mut Editor, path: &Path) -> Option<Entries> {
    let entries = parse(&std::fs::read(path).ok()?);
    if entries.is_none() && Some(path) == own_path(editor).as_deref() {
        super::set_aside(editor, path, "is not a ShaDa file that can be read");
    }
    entries
}

/// The number after `letter` in 'shada'.
fn limit(editor: &Editor, letter: char) -> Option<usize> {
    option::items(&editor.option(opt::SHADA)).find_map(|item| item.strip_prefix(letter)?.parse().ok())
}

/// How many buffers of the list are kept; none if the list is not.
fn buffer_limit(editor: &Editor) -> Option<usize> {
    option::items(&editor.option(opt::SHADA))
        .find_map(|item| Some(item.strip_prefix('%')?.parse().unwrap_or(usize::MAX)))
}

/// Makes the cursor's place mark `0`, and gives the older numbered marks the next numbers.
fn shift_numbered_marks(editor: &mut Editor, entries: &mut Entries) {
    let is_numbered = |entry: &Entry| entry.kind == GLOBAL_MARK && entry.name().is_ascii_digit();
    let place = |file: &[u8], position: Position| (file.to_vec(), position);
    let mut old: Vec<_> = entries.values().filter(|entry| is_numbered(entry)).cloned().collect();
    old.sort_by_key(Entry::name);
    entries.retain(|_, entry| !is_numbered(entry));
    let here = is_remembered(editor, editor.buffer()).then(|| place(editor.buffer().full_name(), editor.cursor()));
    let places: indexmap::IndexSet<_> =
        here.into_iter().chain(old.iter().map(|entry| place(entry.file(), entry.position()))).collect();
    editor.state::<Loaded>().waiting.retain(|entry| !is_numbered(entry));
    for (name, (file, position)) in ('0'..='9').zip(places) {
        let entry = Entry {
            kind: GLOBAL_MARK,
            time: now() - name as i64 + '0' as i64,
            data: place_data(&file, position, Some(name)),
        };
        match buffer::find_by_name(editor, &file) {
            Some(buffer) => _ = editor.state::<mark::FileMarks>().0.insert(name, Place { buffer, position }),
            None => {
                editor.state::<mark::FileMarks>().0.remove(&name);
                editor.state::<Loaded>().waiting.push(entry.clone());
            }
        }
        entries.insert(entry.key(), entry);
    }
}

fn place_data(file: &[u8], position: Position, name: Option<char>) -> Wire {
    let fields = [
        ("f", Wire::String(file.into())),
        ("l", Wire::Int(position.line as i64 + 1)),
        ("c", Wire::Int(position.column as i64)),
    ];
    Wire::map(fields.into_iter().chain(name.map(|name| ("n", Wire::Int(name as i64)))))
}

/// Whether places in `buffer` are stored: it is a file, and not on one of the `r` paths.
fn is_remembered(editor: &Editor, buffer: &crate::Buffer) -> bool {
    let is_unsaved =
        |item: String| item.strip_prefix('r').is_some_and(|start| buffer.full_name().starts_with(start.as_bytes()));
    !buffer.name().is_empty() && !buffer.is_scratch() && !option::items(&editor.option(opt::SHADA)).any(is_unsaved)
}

fn own_path(editor: &Editor) -> Option<PathBuf> {
    match &*editor.option(opt::SHADAFILE) {
        "NONE" => None,
        _ if editor.option(opt::SHADA).is_empty() => None,
        // Not `main.shada`: with `NVIM_APPNAME=nvim` that is Neovim's.
        "" => Some(crate::environment::stdpath("state").join("shada/nerve.shada")),
        name => Some(name.into()),
    }
}

#[derive(Default)]
struct Loaded {
    /// What the editor's state looked like when it was last read or written.
    known: Entries,
    /// Marks and changes of files, until those are opened, and jumps until they are used.
    waiting: Vec<Entry>,
}

fn place_of(editor: &mut Editor, entry: &Entry) -> Place {
    Place { buffer: buffer::add(editor, entry.file(), false), position: entry.position() }
}

fn apply(editor: &mut Editor, entry: &Entry, overwrites: bool) -> Option<()> {
    match entry.kind {
        PATTERN => {
            let which = if entry.flag("ss", false) { search::Which::Substitute } else { search::Which::Search };
            let (used, highlights) =
                (editor.state::<search::Last>().used, entry.flag("sh", false) && entry.flag("su", true));
            if overwrites || search::last(editor, Some(which)).is_none() {
                search::remember(
                    editor,
                    which,
                    search::Saved {
                        pattern: entry.data.get("sp")?.as_bytes()?.into(),
                        is_smart: entry.flag("sc", false),
                    },
                );
                editor.state::<search::Last>().used = if entry.flag("su", true) { which } else { used };
                editor.set_vim_variable("hlsearch", i64::from(highlights));
            }
        }
        REPLACEMENT => _ = editor.state::<search::Last>().replacement.get_or_insert(entry.item(0)?.as_bytes()?.into()),
        HISTORY => {
            let entries = history::entries(editor, history::KINDS.get(entry.item(0)?.as_int()? as usize)?.0);
            entries.push(history::Entry {
                number: entries.len() + 1,
                text: entry.item(1)?.as_bytes()?.into(),
                time: entry.time,
            });
        }
        REGISTER => {
            let lines = entry
                .data
                .get("rc")?
                .as_array()?
                .iter()
                .map(|line| line.as_bytes().unwrap_or_default().replace("\n", "\0"));
            let shape = *[Shape::Characters, Shape::Lines, Shape::Block].get(entry.number("rt", 0) as usize)?;
            let (registers, register) = (editor.state::<Registers>(), Register::new(&bstr::join("\n", lines), shape));
            if overwrites || !registers.stored.contains_key(&entry.name()) {
                registers.stored.insert(entry.name(), register);
                registers.unnamed = entry.flag("ru", false).then_some(entry.name()).or(registers.unnamed);
            }
        }
        VARIABLE if editor.option(opt::SHADA).contains('!') => {
            let name = entry.item(0)?.as_bytes().filter(|name| overwrites || !editor.globals.contains(name))?;
            editor.globals.set(name, channel::to_value(entry.item(1)?.clone()));
        }
        BUFFER_LIST if buffer_limit(editor).is_some() && (overwrites || crate::arguments::list(editor).is_empty()) => {
            for data in entry.data.as_array()? {
                let listed = Entry { data: data.clone(), kind: 0, time: 0 };
                if listed.file().is_empty() {
                    continue;
                }
                let (id, window) = (buffer::add(editor, listed.file(), true), editor.window_id());
                let visits = &mut editor.buffers.get_mut(id)?.visits;
                visits.extend(visits.is_empty().then(|| buffer::Visit {
                    window,
                    cursor: listed.position(),
                    options: None,
                }));
            }
        }
        GLOBAL_MARK | JUMP | LOCAL_MARK | CHANGE => editor.state::<Loaded>().waiting.push(entry.clone()),
        _ => {}
    }
    Some(())
}

fn read(editor: &mut Editor, entries: &Entries, overwrites: bool) {
    entries.values().for_each(|entry| _ = apply(editor, entry, overwrites));
    let files = entries.values().rev().filter(|entry| entry.kind == LOCAL_MARK && entry.name() == '"');
    editor.set_vim_variable("oldfiles", files.map(|entry| Value::from(entry.file())).collect::<Vec<_>>());
    editor.state::<Loaded>().known = collect(editor);
}

/// At start-up: reads the ShaDa file, or Neovim's the first time.
pub fn read_at_start(editor: &mut Editor) {
    let Some(own) = own_path(editor) else { return };
    let first_time =
        (!own.exists() && editor.option(opt::SHADAFILE).is_empty()).then(|| own.with_file_name("main.shada"));
    if let Some(entries) = load(editor, first_time.as_deref().unwrap_or(&own)) {
        read(editor, &entries, false);
    }
}

fn take_waiting(editor: &mut Editor, is_wanted: impl Fn(&Entry) -> bool) -> Vec<Entry> {
    editor.state::<Loaded>().waiting.extract_if(.., |entry| is_wanted(entry)).collect()
}

/// Brings in the stored file marks and jumps. That adds a buffer for each of their files, so it waits until they are used.
pub fn restore_places(editor: &mut Editor) {
    let mut jumps = Vec::new();
    for entry in take_waiting(editor, |entry| matches!(entry.kind, GLOBAL_MARK | JUMP)) {
        let place = place_of(editor, &entry);
        if entry.kind == JUMP {
            jumps.push(place);
        } else {
            editor.state::<mark::FileMarks>().0.entry(entry.name()).or_insert(place);
        }
        editor.state::<Loaded>().known.insert(entry.key(), entry);
    }
    let own = &mut editor.window_mut().jumps;
    own.index += jumps.len();
    own.places.splice(0..0, jumps);
}

fn restore_marks(editor: &mut Editor, details: &crate::event::Details) {
    let is_own = |entry: &Entry| matches!(entry.kind, LOCAL_MARK | CHANGE) && entry.file() == details.matched;
    for entry in take_waiting(editor, is_own) {
        let Some(buffer) = editor.buffers.get_mut(details.buffer) else { return };
        if entry.kind == CHANGE {
            buffer.marks.changes.push(entry.position());
        } else if buffer.marks.get(entry.name()).is_none_or(|mark| entry.name() == '"' && mark == Position::default()) {
            buffer.marks.set(entry.name(), entry.position());
        }
    }
}

/// The editor's state as entries.
fn collect(editor: &mut Editor) -> Entries {
    let (mut entries, time) = (Entries::default(), now());
    let mut add = |kind, time, data| {
        let entry = Entry { kind, time, data };
        entries.insert(entry.key(), entry);
    };
    let text = |bytes: &[u8]| Wire::String(bytes.into());
    for (index, (kind, _)) in (0..).zip(history::KINDS) {
        for entry in history::entries(editor, kind).iter() {
            let separator = (kind == '/').then_some(Wire::Int(47));
            add(
                HISTORY,
                entry.time,
                Wire::Array([Wire::Int(index), text(&entry.text)].into_iter().chain(separator).collect()),
            );
        }
    }
    let last = editor.state::<search::Last>().clone();
    for which in [search::Which::Search, search::Which::Substitute] {
        let Some(saved) = search::last(editor, Some(which)) else { continue };
        let flags = [("ss", which == search::Which::Substitute), ("su", which == last.used), ("sc", saved.is_smart)];
        add(
            PATTERN,
            time,
            Wire::map(
                flags.map(|(key, flag)| (key, Wire::Bool(flag))).into_iter().chain([("sp", text(&saved.pattern))]),
            ),
        );
    }
    last.replacement.iter().for_each(|replacement| add(REPLACEMENT, time, Wire::Array(vec![text(replacement)])));
    let (most_lines, most_bytes) = (limit(editor, '<').unwrap_or(usize::MAX), limit(editor, 's').unwrap_or(10) * 1024);
    let registers = editor.state::<Registers>();
    for (&name, register) in registers
        .stored
        .iter()
        .filter(|(name, it)| !"*+".contains(**name) && it.text.len() <= most_bytes && it.lines().count() <= most_lines)
    {
        let lines = Wire::Array(register.lines().map(|line| text(&line.replace("\0", "\n"))).collect());
        let numbers =
            [("n", name as i64), ("rt", register.shape as i64), ("rw", register.width.saturating_sub(1) as i64)];
        let others = [("rc", lines), ("ru", Wire::Bool(registers.unnamed == Some(name)))];
        add(REGISTER, time, Wire::map(numbers.map(|(key, number)| (key, Wire::Int(number))).into_iter().chain(others)));
    }
    let is_kept =
        |name: &[u8]| name.first().is_some_and(u8::is_ascii_uppercase) && !name.iter().any(u8::is_ascii_lowercase);
    for (name, value) in
        editor.globals.to_vec().into_iter().filter(|(name, value)| is_kept(name) && value.as_function().is_none())
    {
        let mut encoded = Encoder::new();
        channel::encode(&mut encoded, &value);
        let value = decode_value(encoded.as_bytes()).ok().flatten().filter(|_| editor.option(opt::SHADA).contains('!'));
        value.into_iter().for_each(|(value, _)| add(VARIABLE, time, Wire::Array(vec![text(&name), value])));
    }
    if let Some(most) = buffer_limit(editor) {
        let listed =
            editor.buffers.iter().filter(|buffer| buffer.is_listed() && is_remembered(editor, buffer)).take(most);
        let line = |buffer| Position::line_start(buffer::last_line_number(editor, buffer).saturating_sub(1));
        add(
            BUFFER_LIST,
            time,
            Wire::Array(listed.map(|buffer| place_data(buffer.full_name(), line(buffer), None)).collect()),
        );
    }
    let mut add_place = |kind, name: Option<char>, Place { buffer, position }: Place| {
        if let Some(buffer) = editor.buffers.get(buffer).filter(|buffer| is_remembered(editor, buffer)) {
            let time = if name == Some('"') && buffer.id != editor.buffer_id() {
                buffer.last_used.min(time - 1)
            } else {
                time
            };
            add(kind, time, place_data(buffer.full_name(), position, name));
        }
    };
    let here = Place { buffer: editor.buffer_id(), position: editor.cursor() };
    editor
        .states
        .get::<mark::FileMarks>()
        .iter()
        .flat_map(|marks| &marks.0)
        .filter(|(name, _)| !name.is_ascii_digit())
        .for_each(|(&name, &place)| add_place(GLOBAL_MARK, Some(name), place));
    editor.window().jumps.places.iter().chain([&here]).for_each(|&place| add_place(JUMP, None, place));
    for buffer in editor.buffers.iter().filter(|buffer| buffer.last_used > 0) {
        let place = |position| Place { buffer: buffer.id, position };
        let cursor = editor.windows.showing(buffer.id).next().map(|window| window.cursor).or(buffer.marks.get('"'));
        let marks = ('a'..='z').chain(['^', '.']).map(|name| (name, buffer.marks.get(name))).chain([('"', cursor)]);
        marks
            .filter_map(|(name, position)| Some((name, position?)))
            .for_each(|(name, position)| add_place(LOCAL_MARK, Some(name), place(position)));
        buffer.marks.changes.iter().for_each(|&position| add_place(CHANGE, None, place(position)));
    }
    entries
}

/// Keeps the newest entries of each kind, as many as 'shada' says.
fn trim(editor: &Editor, entries: &mut Entries) {
    let (mut counts, mut files) = (foldhash::HashMap::<_, usize>::default(), indexmap::IndexSet::new());
    entries.reverse();
    entries.retain(|_, entry| {
        let which = entry.item(0).and_then(Wire::as_int).unwrap_or(0);
        let is_of_file = matches!(entry.kind, LOCAL_MARK | CHANGE);
        let file = if is_of_file { files.insert_full(entry.file().to_vec()).0 } else { 0 };
        let count = counts.entry((entry.kind, which, file)).and_modify(|count| *count += 1).or_insert(1);
        let most = match entry.kind {
            HISTORY => [':', '/', '=', '@']
                .get(which as usize)
                .and_then(|&letter| limit(editor, letter))
                .unwrap_or(editor.size_option(opt::HISTORY)),
            JUMP | CHANGE => 100,
            _ => usize::MAX,
        };
        *count <= most && (!is_of_file || file < limit(editor, '\'').unwrap_or(100))
    });
    entries.reverse();
}

fn write(editor: &mut Editor, path: &Path, merges: bool) -> Result<()> {
    let stored = merges
        .then(|| {
            load(editor, path).or_else(|| {
                load(editor, &path.with_file_name("main.shada")).filter(|_| Some(path) == own_path(editor).as_deref())
            })
        })
        .flatten();
    if merges && stored.is_none() && path.metadata().is_ok_and(|metadata| metadata.len() > 0) {
        bail!("E576: {} is not a ShaDa file (add ! to overwrite)", path.display());
    }
    let (mut entries, own) = (stored.unwrap_or_default(), collect(editor));
    let known = std::mem::replace(&mut editor.state::<Loaded>().known, own.clone());
    entries.retain(|key, entry| {
        own.contains_key(key)
            || !known.contains_key(key)
            || (entry.kind == GLOBAL_MARK && entry.name().is_ascii_digit())
            || !matches!(entry.kind, HISTORY | GLOBAL_MARK | VARIABLE)
    });
    for (key, entry) in own {
        let is_unchanged = known
            .get(&key)
            .is_some_and(|old| old.data == entry.data && (entry.kind != HISTORY || old.time == entry.time));
        if entries.get(&key).is_none_or(|stored| !is_unchanged && stored.time <= entry.time) {
            entries.insert(key, entry);
        }
    }
    shift_numbered_marks(editor, &mut entries);
    entries.sort_by(|_, a, _, b| a.time.cmp(&b.time));
    trim(editor, &mut entries);
    let header = Entry {
        kind: HEADER,
        time: now(),
        data: Wire::map([("generator", "nerve".into()), ("version", env!("CARGO_PKG_VERSION").into())]),
    };
    let mut file = Encoder::new();
    for entry in [&header].into_iter().chain(entries.values()) {
        let mut data = Encoder::new();
        data.value(&entry.data);
        file.int(entry.kind).int(entry.time).size(data.as_bytes().len()).raw(data.as_bytes());
    }
    super::save_privately(path, file.as_bytes())
}

fn at_leave(editor: &mut Editor, _: &crate::event::Details) {
    if let Some(Err(error)) = own_path(editor).map(|path| write(editor, &path, true)) {
        message::warn(editor, format!("E886: Cannot write the ShaDa file: {error}"));
    }
}

hook!(Fired(Event::BufReadPost, restore_marks));
hook!(Fired(Event::VimLeave, at_leave));

/// Reads or writes the ShaDa file, or another. With `!`, reading overwrites what is set and writing does not merge.
#[ex_command("rsh[ada]", BANG | FILE | BAR, complete = "file")]
#[ex_command("wsh[ada]", BANG | FILE | BAR, complete = "file")]
#[ex_command("rv[iminfo]", BANG | FILE | BAR, complete = "file")]
#[ex_command("wv[iminfo]", BANG | FILE | BAR, complete = "file")]
fn shada(editor: &mut Editor, command: &Command) -> Result<()> {
    let named = (!command.argument.is_empty()).then(|| path::from_bytes(&command.argument).into());
    let Some(path) = named.or_else(|| own_path(editor)) else { return Ok(()) };
    if command.name.starts_with('w') {
        return write(editor, &path, !command.bang);
    }
    let Some(entries) = load(editor, &path) else { bail!("E886: Cannot read the ShaDa file {}", path.display()) };
    read(editor, &entries, command.bang);
    restore_places(editor);
    restore_marks(editor, &crate::event::Details::buffer(editor, editor.buffer_id()));
    Ok(())
}

/// Lists the files that were edited before, with the numbers that `#<` takes.
#[ex_command("ol[dfiles]", BANG | BAR)]
fn oldfiles(editor: &mut Editor, _: &Command) -> Result<()> {
    let files = editor.vim_variable("oldfiles").as_list().map(crate::List::to_vec).unwrap_or_default();
    let lines = (1..)
        .zip(files)
        .map(|(number, file)| Ok(format!("{number}: {}", file.into_text()?)))
        .collect::<Result<Vec<_>>>()?;
    message::list(editor, "", lines);
    Ok(())
}
