//! User commands: the tables of them, `:command`, and running one.

use super::{AddressKind, Command, Modifiers, Named, flag, split_word};
use crate::{BufferId, Dict, Editor, Function, Result, Value, bail, dict, ex_command, message, script, script::Origin};
use bstr::{BString, ByteSlice};
use std::{collections::BTreeMap, rc::Rc};

/// How a user command's argument is completed.
#[derive(Clone, Default)]
pub enum Completion {
    #[default]
    None,
    /// A type of `getcompletion()`.
    Kind(String),
    /// `custom`: lines that the editor filters.
    Lines(Function),
    /// `customlist` or a Lua function: a list that is shown as it is.
    List(Function),
}

#[derive(Clone)]
pub struct UserCommand {
    pub name: String,
    /// The replacement text, or for a callback its description.
    pub definition: BString,
    pub callback: Option<Function>,
    pub preview: Option<Function>,
    pub flags: u32,
    /// `0`, `1`, `*`, `?` or `+`.
    pub arguments: char,
    pub address: AddressKind,
    /// The default of `-count` or `-range=N`.
    pub default_count: Option<usize>,
    pub completion: Completion,
    pub keeps_script: bool,
    pub buffer: Option<BufferId>,
    pub origin: Origin,
}

const ADDRESS_NAMES: [(&str, &str, AddressKind); 8] = [
    ("lines", "line", AddressKind::Lines),
    ("arguments", "arg", AddressKind::Arguments),
    ("buffers", "buf", AddressKind::Buffers),
    ("loaded_buffers", "load", AddressKind::LoadedBuffers),
    ("windows", "win", AddressKind::Windows),
    ("tabs", "tab", AddressKind::Tabs),
    ("other", "?", AddressKind::Other),
    ("quickfix", "qf", AddressKind::Other),
];

const COMPLETION_KINDS: &str = "arglist augroup behave breakpoint buffer checkhealth color command compiler diff_buffer dir \
    dir_in_path environment event expression file file_in_path filetype filetypecmd function help highlight history keymap \
    locale lua mapclear mapping menu messages option packadd runtime scriptnames shellcmd shellcmdline sign syntax syntime \
    tag tag_listfiles user var";

impl UserCommand {
    /// A global command that takes nothing.
    pub fn new(editor: &Editor, name: &str, definition: &[u8]) -> Self {
        Self {
            name: name.into(),
            definition: definition.into(),
            callback: None,
            preview: None,
            flags: flag::NONE,
            arguments: '0',
            address: AddressKind::Lines,
            default_count: None,
            completion: Completion::None,
            keeps_script: false,
            buffer: None,
            origin: editor.hosts.origin,
        }
    }

    /// Applies one attribute of `:command`, such as `("nargs", Some("*"))`.
    pub fn set_attribute(&mut self, editor: &Editor, name: &str, value: Option<&str>) -> Result<()> {
        let number = |text: &str| text.parse().map_err(|_| crate::Error::new("E178: Invalid default value for count"));
        let is = |full: &str| !name.is_empty() && full.starts_with(&name.to_ascii_lowercase());
        match value {
            None if is("bang") => self.flags |= flag::BANG,
            None if is("bar") => self.flags |= flag::BAR,
            None if is("buffer") => self.buffer = Some(editor.buffer_id()),
            None if is("register") => self.flags |= flag::REGISTER,
            None if is("keepscript") => self.keeps_script = true,
            None if is("range") => self.flags |= flag::RANGE,
            Some("%") if is("range") => self.flags |= flag::WHOLE,
            Some("-1") if is("range") => self.flags |= flag::ZERO,
            Some(default) if is("range") => {
                (self.flags, self.default_count) = (self.flags | flag::ZERO, Some(number(default)?))
            }
            _ if is("count") => {
                self.flags |= flag::ZERO | flag::COUNT;
                self.default_count = Some(value.filter(|value| !value.starts_with('-')).map_or(Ok(0), number)?);
                self.address = if self.address == AddressKind::Lines { AddressKind::Other } else { self.address };
            }
            _ if is("nargs") => {
                (self.arguments, self.flags) = match value {
                    Some("0") => ('0', self.flags),
                    Some(count @ ("*" | "?")) => (count.as_bytes()[0] as char, self.flags | flag::ARGUMENT),
                    Some(count @ ("1" | "+")) => (count.as_bytes()[0] as char, self.flags | flag::NEEDS_ARGUMENT),
                    _ => bail!("E176: Invalid number of arguments"),
                };
            }
            None if is("complete") || is("addr") => bail!("E179: Argument required for -{name}"),
            Some(kind) if is("addr") => {
                let Some((_, _, address)) = ADDRESS_NAMES.iter().find(|(known, ..)| *known == kind) else {
                    bail!("E180: Invalid address type value: {kind}")
                };
                self.address = *address;
                self.flags |= if *address == AddressKind::Lines { flag::RANGE } else { flag::ZERO };
            }
            Some(kind) if is("complete") => {
                let function = |name: &str| Function::named(script::qualify(editor, name.as_bytes()));
                self.completion = match kind.split_once(',') {
                    Some(("custom", name)) => Completion::Lines(function(name)),
                    Some(("customlist", name)) => Completion::List(function(name)),
                    Some(_) => bail!("E468: Completion argument only allowed for custom completion"),
                    None if kind.starts_with("custom") => bail!("E467: Custom completion requires a function argument"),
                    None if !COMPLETION_KINDS.split_whitespace().any(|known| known == kind) => {
                        bail!("E180: Invalid complete value: {kind}")
                    }
                    None => Completion::Kind(kind.into()),
                };
                if matches!(kind, "file" | "dir" | "file_in_path") {
                    self.flags |= flag::FILES & !flag::ARGUMENT;
                }
            }
            _ => bail!("E181: Invalid attribute: {name}"),
        }
        Ok(())
    }

    fn has(&self, flags: u32) -> bool {
        self.flags & flags == flags
    }

    fn range_text(&self) -> Option<String> {
        let count = self.default_count.map(|count| count.to_string());
        self.has(flag::RANGE).then(|| if self.has(flag::WHOLE) { "%".into() } else { count.unwrap_or(".".into()) })
    }

    /// As `nvim_get_commands()` gives it.
    pub fn to_dict(&self) -> Dict {
        let (complete, function) = match &self.completion {
            Completion::None => (None, None),
            Completion::Kind(kind) => (Some(kind.as_str()), None),
            Completion::Lines(function) => (Some("custom"), Some(function.name())),
            Completion::List(function) if matches!(function.0.target, crate::value::Target::Closure(_)) => {
                (Some("<Lua function>"), None)
            }
            Completion::List(function) => (Some("customlist"), Some(function.name())),
        };
        let address = ADDRESS_NAMES.iter().skip(1).find(|(.., kind)| *kind == self.address).map(|(name, ..)| *name);
        dict! {
            "name" => &self.name,
            "definition" => &self.definition,
            "script_id" => self.origin.script,
            "bang" => self.has(flag::BANG),
            "bar" => self.has(flag::BAR),
            "register" => self.has(flag::REGISTER),
            "keepscript" => self.keeps_script,
            "preview" => self.preview.is_some(),
            "nargs" => self.arguments,
            "complete" => complete,
            "complete_arg" => function,
            "count" => self.default_count.filter(|_| self.has(flag::COUNT)).map(|count| count.to_string()),
            "range" => self.range_text(),
            "addr" => address,
        }
    }
}

#[derive(Default)]
pub struct Table(BTreeMap<String, Rc<UserCommand>>);

/// The commands that are local to `buffer`, or global.
pub fn all(editor: &Editor, buffer: Option<BufferId>) -> impl Iterator<Item = &Rc<UserCommand>> {
    let states = buffer.map_or(Some(&editor.states), |buffer| Some(&editor.buffers.get(buffer)?.states));
    states.and_then(|states| states.get::<Table>()).into_iter().flat_map(|table| table.0.values())
}

/// Those that apply in the current buffer, local ones first.
pub fn visible(editor: &Editor) -> impl Iterator<Item = &Rc<UserCommand>> {
    all(editor, Some(editor.buffer_id())).chain(all(editor, None))
}

fn table_mut(editor: &mut Editor, buffer: Option<BufferId>) -> Result<&mut Table> {
    Ok(match buffer {
        Some(buffer) => editor.get_buffer_mut(buffer)?.state(),
        None => editor.state(),
    })
}

/// Adds a command; one of the same name is replaced only with `replaces`.
pub fn add(editor: &mut Editor, command: UserCommand, replaces: bool) -> Result<()> {
    let name = command.name.clone();
    if !name.starts_with(|c: char| c.is_ascii_uppercase()) {
        bail!("E183: User defined commands must start with an uppercase letter");
    } else if !name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        bail!("E182: Invalid command name");
    } else if name == "Next" {
        bail!("E841: Reserved name, cannot be used for user defined command");
    }
    let table = table_mut(editor, command.buffer)?;
    let is_sourced_again = |old: &UserCommand| old.origin.script > 0 && old.origin == command.origin;
    if !replaces && table.0.get(&name).is_some_and(|old| !is_sourced_again(old)) {
        bail!("E174: Command already exists: add ! to replace it: {name}");
    }
    table.0.insert(name, Rc::new(command));
    Ok(())
}

/// Returns whether there was such a command.
pub fn remove(editor: &mut Editor, buffer: Option<BufferId>, name: &str) -> Result<bool> {
    Ok(table_mut(editor, buffer)?.0.remove(name).is_some())
}

/// The command that `word` names. If only its start does, with digits after it, `word` is cut to that.
pub(super) fn resolve(editor: &Editor, word: &mut &[u8]) -> Named {
    for candidate in [*word, word.trim_end_with(|c| c.is_ascii_digit())] {
        let matches: Vec<_> =
            visible(editor).filter(|command| command.name.as_bytes().starts_with(candidate)).collect();
        let exact = matches.iter().find(|command| command.name.len() == candidate.len());
        let Some(command) = exact.or(matches.first()) else { continue };
        *word = candidate;
        let is_unique = exact.is_some() || matches.iter().all(|other| other.name == command.name);
        return if is_unique { Named::User(Rc::clone(command)) } else { Named::Ambiguous };
    }
    Named::Unknown
}

/// The argument as `<f-args>` splits it.
pub fn split_arguments(argument: &[u8], is_single: bool) -> Vec<BString> {
    if is_single {
        return (!argument.is_empty()).then(|| argument.into()).into_iter().collect();
    }
    let (mut words, mut bytes) = (vec![BString::default()], argument.iter().copied().peekable());
    while let Some(byte) = bytes.next() {
        match (byte, words.last_mut()) {
            (b'\\', Some(word)) => word.push(bytes.next_if(|next| b"\\ \t".contains(next)).unwrap_or(byte)),
            (b' ' | b'\t', _) | (_, None) => words.push(BString::default()),
            (_, Some(word)) => word.push(byte),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// The `smods` of a callback's argument, and the `mods` of `nvim_parse_cmd()`.
pub fn modifiers_to_dict(modifiers: &Modifiers) -> Dict {
    let dict = dict! {
        "silent" => modifiers.is_silent,
        "emsg_silent" => modifiers.silences_errors,
        "split" => modifiers.placement_name(),
        "tab" => modifiers.tab.map_or(-1, |tab| tab as i64),
        "verbose" => modifiers.verbose.unwrap_or(-1),
    };
    let mut modifiers = modifiers.clone();
    for name in Modifiers::FLAGS {
        dict.set(name, modifiers.flag_mut(name).is_some_and(|flag| *flag));
    }
    dict
}

/// What a Lua callback gets.
pub fn callback_argument(editor: &Editor, user: &UserCommand, command: &Command) -> Dict {
    let range = command.range;
    dict! {
        "name" => &user.name,
        "args" => &command.argument,
        "fargs" => split_arguments(&command.argument, matches!(user.arguments, '1' | '?')),
        "nargs" => user.arguments,
        "bang" => command.bang,
        "line1" => range.first,
        "line2" => range.last,
        "range" => range.given,
        "count" => range.number().or(user.default_count).map_or(-1, |count| count as i64),
        "reg" => command.register.map(String::from).unwrap_or_default(),
        "mods" => editor.modifiers.to_short_text(editor),
        "smods" => modifiers_to_dict(&editor.modifiers),
    }
}

pub fn run(editor: &mut Editor, user: &UserCommand, command: &Command) -> Result<()> {
    let fields = callback_argument(editor, user, command);
    let origin = if user.keeps_script { editor.hosts.origin } else { user.origin };
    let outer = std::mem::replace(&mut editor.hosts.origin, origin);
    let result = match &user.callback {
        Some(callback) => callback.call(editor, vec![fields.into()]).map(drop),
        None => substitute(&user.definition, &fields).and_then(|line| super::run(editor, line)),
    };
    editor.hosts.origin = outer;
    result
}

/// `template` with `<args>` and its kin replaced.
fn substitute(mut template: &[u8], fields: &Dict) -> Result<Vec<u8>> {
    let quoted = |text: &[u8]| [b"\"", &*text.replace("\\", "\\\\").replace("\"", "\\\""), b"\""].concat();
    let mut line = Vec::new();
    while let Some((before, after)) = template.split_once_str("<") {
        line.extend(before);
        let code = after.split_once_str(">").map(|(code, _)| code.to_ascii_lowercase()).unwrap_or_default();
        let field = |name: &[u8]| match name {
            b"bang" => Some(if fields.get(name) == Some(Value::Bool(true)) { "!" } else { "" }.into()),
            b"register" => fields.get("reg"),
            b"args" | b"line1" | b"line2" | b"range" | b"count" | b"reg" | b"mods" => fields.get(name),
            b"lt" => Some("<".into()),
            _ => None,
        };
        let text = match (code.as_slice(), code.strip_prefix(b"q-").and_then(field), field(&code)) {
            (b"f-args", ..) => {
                let words = fields.get("fargs").and_then(|words| Some(words.as_list()?.to_vec())).unwrap_or_default();
                bstr::join(", ", words.iter().map(|word| quoted(word.as_bytes().unwrap_or_default())))
            }
            (_, Some(value), _) => quoted(&value.into_text()?),
            (_, _, Some(value)) => value.into_text()?.into(),
            _ => {
                line.push(b'<');
                template = after;
                continue;
            }
        };
        line.extend(text);
        template = &after[code.len() + 1..];
    }
    line.extend(template);
    Ok(line)
}

/// Defines a user command, or lists those that start with a name.
#[ex_command("com[mand]", BANG | ARGUMENT, complete = "command")]
fn command(editor: &mut Editor, command: &Command) -> Result<()> {
    let mut user = UserCommand::new(editor, "", b"");
    let (mut word, mut rest) = split_word(&command.argument);
    while let Some(attribute) = word.strip_prefix(b"-") {
        let attribute = attribute.to_str_lossy();
        let (name, value) = attribute.split_once('=').map_or((&*attribute, None), |(name, value)| (name, Some(value)));
        user.set_attribute(editor, name, value)?;
        (word, rest) = split_word(rest);
    }
    if rest.is_empty() && !command.argument.starts_with(b"-") {
        list(editor, word);
        return Ok(());
    }
    if user.arguments == '0' && !matches!(user.completion, Completion::None) {
        bail!("E1208: -complete used without allowing arguments");
    }
    user.name = word.to_str_lossy().into();
    let keys = crate::input::notation::parse_in(editor, &rest.replace("<lt>", "<lt>lt>"));
    user.definition = crate::input::codes::encode(keys).replace(b"\x80\xfdR", "<SNR>").into();
    add(editor, user, command.bang)
}

fn list(editor: &mut Editor, start: &[u8]) {
    let line = |user: &Rc<UserCommand>| {
        let marks = [
            (user.has(flag::BANG), '!'),
            (user.has(flag::REGISTER), '"'),
            (user.buffer.is_some(), 'b'),
            (user.has(flag::BAR), '|'),
        ];
        let marks: String = marks.iter().filter(|(is_on, _)| *is_on).map(|(_, mark)| mark).collect();
        let range = user.range_text().unwrap_or_default() + if user.has(flag::COUNT) { "c" } else { "" };
        let address =
            ADDRESS_NAMES.iter().skip(1).find(|(.., kind)| *kind == user.address).map_or("", |(_, short, _)| short);
        let complete =
            user.to_dict().get("complete").filter(|kind| !kind.is_nil()).and_then(|kind| kind.to_utf8().ok());
        let (name, arguments, complete) = (&user.name, user.arguments, complete.unwrap_or_default());
        format!("{marks:4}{name:17} {arguments:4} {range:3}{address:4} {complete:11} {}", user.definition)
    };
    let users: Vec<_> = visible(editor).filter(|user| user.name.as_bytes().starts_with(start)).cloned().collect();
    let lines: Vec<_> = users
        .iter()
        .flat_map(|user| [Some(line(user)), crate::option::last_set(editor, user.origin)])
        .flatten()
        .collect();
    if lines.is_empty() {
        message::show(editor, "No user-defined commands found");
    } else {
        message::list(editor, "    Name              Args Address Complete    Definition", lines);
    }
}

/// Deletes a user command; with `-buffer`, only a local one.
#[ex_command("delc[ommand]", NEEDS_ARGUMENT | BAR, complete = "command")]
fn delcommand(editor: &mut Editor, command: &Command) -> Result<()> {
    let text = command.text();
    let local_name = text.strip_prefix("-buffer ").map(str::trim_start);
    let name = local_name.unwrap_or(&text);
    if remove(editor, Some(editor.buffer_id()), name)? {
        Ok(())
    } else if local_name.is_some() {
        bail!("E1237: No such user-defined command in current buffer: {name}")
    } else if remove(editor, None, name)? {
        Ok(())
    } else {
        bail!("E184: No such user-defined command: {name}")
    }
}

/// Deletes all global user commands and those of the current buffer.
#[ex_command("comc[lear]", BAR)]
fn comclear(editor: &mut Editor, _: &Command) -> Result<()> {
    editor.states.remove::<Table>();
    editor.buffer_mut().states.remove::<Table>();
    Ok(())
}
