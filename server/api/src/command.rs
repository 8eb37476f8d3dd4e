//! Ex commands as dictionaries.

use crate::{ensure, script::with_output};
use bstr::{BString, ByteSlice};
use nerve_editor::{
    ApiOptions, Dict, Editor, Error, Result, Value, api, dict,
    ex::{self, AddressKind, Command, Head, Modifiers, Named, Placement, flag, user},
    script,
    value::api_field,
};

fn address_name(kind: AddressKind, flags: u32) -> &'static str {
    match kind {
        _ if flags & flag::RANGE == 0 => "none",
        AddressKind::Lines => "line",
        AddressKind::Arguments => "arg",
        AddressKind::Buffers => "buf",
        AddressKind::LoadedBuffers => "load",
        AddressKind::Windows => "win",
        AddressKind::Tabs => "tab",
        AddressKind::Other => "?",
    }
}

/// Some commands expand their file name themselves, and say so only by how it is completed.
fn takes_files(head: &Head<'_>) -> bool {
    head.has(flag::FILES) || matches!(head.named, Named::Builtin(entry) if entry.spec.complete == "file")
}

/// Splits a command line into its parts without running it, in the form that `nvim_cmd()` takes.
#[api(since = 10)]
fn nvim_parse_cmd(editor: &mut Editor, str: BString, _opts: Dict) -> Result<Dict> {
    let failure = |reason: &dyn std::fmt::Display| Error::new(format!("Parsing command-line: {reason}"));
    let head = ex::parse_head(editor, &str);
    let is_single = head.has(flag::FILE) || takes_files(&head) && !head.has(flag::FILES);
    let arity = match (head.has(flag::ARGUMENT), head.has(flag::NEEDS_ARGUMENT), is_single) {
        (false, ..) => '0',
        (_, true, true) => '1',
        (_, true, false) => '+',
        (_, false, true) => '?',
        (_, false, false) => '*',
    };
    let (name, address, arity) = match &head.named {
        Named::Builtin(entry) => (entry.name.clone(), entry.spec.address, arity),
        Named::User(command) => (command.name.clone(), command.address, command.arguments),
        Named::Nothing => return Err(Error::new("Error while parsing command line")),
        Named::Ambiguous => return Err(failure(&"E464: Ambiguous use of user-defined command")),
        Named::Unknown => return Err(failure(&format_args!("E492: Not an editor command: {str}"))),
    };
    let (argument, next) = head.split_argument();
    let cursor = editor.cursor();
    let range = ex::range::evaluate(editor, head.range, address).map_err(|error| failure(&error));
    editor.window_mut().cursor = cursor;
    let range = range?;
    let (mut numbers, mut rest) = ([range.first, range.last][2 - range.given.min(2)..].to_vec(), &argument[..]);
    if !numbers.is_empty() && !head.has(flag::RANGE) {
        return Err(failure(&"E481: No range allowed"));
    } else if head.bang && !head.has(flag::BANG) {
        return Err(failure(&"E477: No ! allowed"));
    }
    let has_register =
        head.has(flag::REGISTER) && rest.first().is_some_and(|it| !it.is_ascii_digit() || !head.has(flag::COUNT));
    let register = rest.split_off(..usize::from(has_register)).unwrap_or_default();
    let (word, after) = ex::split_word(rest.trim_ascii_start());
    if let Some(count @ 1..) =
        word.to_str().ok().and_then(|it| it.parse::<usize>().ok()).filter(|_| head.has(flag::COUNT))
    {
        numbers = if address == AddressKind::Lines { vec![range.last, range.last + count - 1] } else { vec![count] };
        rest = after;
    }
    let modifiers = user::modifiers_to_dict(&head.modifiers);
    let (pattern, force) = head.modifiers.filter.clone().unwrap_or_default();
    modifiers.set("filter", dict! { "pattern" => pattern, "force" => force });
    let parsed = dict! {
        "cmd" => name,
        "bang" => head.bang,
        "args" => user::split_arguments(rest.trim_ascii_start(), matches!(arity, '1' | '?')),
        "nargs" => arity,
        "addr" => address_name(address, head.flags()),
        "nextcmd" => next.unwrap_or_default().trim_ascii_start(),
        "magic" => dict! { "file" => takes_files(&head), "bar" => head.has(flag::BAR) },
        "mods" => modifiers,
    };
    if let Some(last) = numbers.last().filter(|_| head.has(flag::COUNT)) {
        parsed.set("count", *last);
    }
    if head.has(flag::RANGE) {
        parsed.set("range", numbers);
    }
    if head.has(flag::REGISTER) {
        parsed.set("reg", register);
    }
    Ok(parsed)
}

#[derive(ApiOptions)]
struct Magic {
    file: Option<bool>,
    bar: Option<bool>,
}

#[derive(ApiOptions)]
struct Parts {
    cmd: Option<BString>,
    range: Option<Vec<usize>>,
    count: Option<usize>,
    reg: Option<String>,
    bang: Option<bool>,
    args: Option<Vec<Value>>,
    magic: Option<Magic>,
    mods: Option<Dict>,
    nargs: Option<Value>,
    addr: Option<Value>,
    nextcmd: Option<Value>,
}

fn read_modifiers(editor: &Editor, given: &Dict) -> Result<Modifiers> {
    let mut modifiers = Modifiers::default();
    for (key, value) in given.to_vec() {
        let number = || api_field::<i64>(editor, &key, &value);
        match &*key.to_str_lossy() {
            "silent" => modifiers.is_silent |= api_field::<bool>(editor, &key, &value)?,
            "emsg_silent" => modifiers.silences_errors = api_field(editor, &key, &value)?,
            "tab" => modifiers.tab = number()?.try_into().ok(),
            "verbose" => modifiers.verbose = Some(number()?).filter(|level| *level >= 0),
            "filter" => {
                let filter: Dict = api_field(editor, &key, &value)?;
                let pattern = filter.get("pattern").map(Value::into_text).transpose()?.filter(|it| !it.is_empty());
                modifiers.filter = pattern.map(|pattern| (pattern, filter.get("force") == Some(true.into())));
            }
            "split" => {
                modifiers.placement = match &*api_field::<String>(editor, &key, &value)? {
                    "" => None,
                    "aboveleft" | "leftabove" => Some(Placement::AboveLeft),
                    "belowright" | "rightbelow" => Some(Placement::BelowRight),
                    "topleft" => Some(Placement::TopLeft),
                    "botright" => Some(Placement::BottomRight),
                    other => return Err(Error::invalid(format!("Invalid 'mods.split': '{other}'"))),
                }
            }
            name => {
                let flag = modifiers.flag_mut(name).ok_or_else(|| Error::invalid(format!("Invalid key: '{key}'")))?;
                *flag = api_field(editor, &key, &value)?;
            }
        }
    }
    modifiers.is_silent |= modifiers.silences_errors;
    Ok(modifiers)
}

/// The arguments as one text, in which each stays one argument.
fn join_arguments(head: &Head<'_>, arguments: Vec<Value>, expands_files: bool) -> Result<Vec<u8>> {
    let is_split = matches!(&head.named, Named::User(command) if matches!(command.arguments, '*' | '+'));
    let special: &[u8] = match takes_files(head) {
        true if expands_files && arguments.first().and_then(Value::as_bytes).is_some_and(|it| it.starts_with(b"!")) => {
            b""
        }
        true if expands_files => b" \t",
        true => b" \t%#<*?[{`$\\",
        false if is_split => b" \t\\",
        false => b"",
    };
    let escape = |argument: Value| {
        let text = match argument {
            Value::Bool(truth) => i64::from(truth).to_string().into(),
            other => other.into_text().map_err(|_| Error::invalid("Invalid command arg: expected valid type"))?,
        };
        ensure(!text.trim_ascii().is_empty(), "Invalid command arg: expected non-whitespace")?;
        // A name that the caller has escaped already is left as it is.
        let needs_escape = |at: usize| special.contains(&text[at]) && !(expands_files && text[..at].ends_with(b"\\"));
        Ok((0..text.len()).flat_map(|at| needs_escape(at).then_some(b'\\').into_iter().chain([text[at]])).collect())
    };
    Ok(bstr::join(" ", arguments.into_iter().map(escape).collect::<Result<Vec<Vec<u8>>>>()?))
}

fn run(editor: &mut Editor, parts: Parts) -> Result<()> {
    let _ = (parts.nargs, parts.addr, parts.nextcmd);
    let name = parts.cmd.ok_or_else(|| Error::invalid("Required: 'cmd'"))?;
    let mut head = ex::parse_head(editor, &name);
    if matches!(head.named, Named::Unknown) {
        let details = nerve_editor::event::Details::named(editor, name.clone()).forced();
        nerve_editor::event::fire_with(editor, nerve_editor::Event::CmdUndefined, details);
        head = ex::parse_head(editor, &name);
    }
    ensure(!matches!(head.named, Named::Unknown | Named::Ambiguous), format_args!("Command not found: {name}"))?;
    ensure(head.rest.is_empty(), format_args!("Command not found: {name}"))?;
    let arguments = parts.args.unwrap_or_default();
    let is_single =
        head.has(flag::FILE) || matches!(&head.named, Named::User(command) if matches!(command.arguments, '1' | '?'));
    let has_right_count = match arguments.len() {
        0 => !head.has(flag::NEEDS_ARGUMENT),
        count => head.has(flag::ARGUMENT) && (count == 1 || !is_single) || count == 1 && head.has(flag::COUNT),
    };
    ensure(has_right_count, "Wrong number of arguments")?;
    let accepts = |is_given: bool, flags, what| {
        ensure(!is_given || head.has(flags), format_args!("Command cannot accept {what}: {name}"))
    };
    let (range, register) = (parts.range.unwrap_or_default(), parts.reg.unwrap_or_default());
    accepts(!range.is_empty(), flag::RANGE, "range")?;
    accepts(parts.count.is_some(), flag::COUNT, "count")?;
    accepts(!register.is_empty(), flag::REGISTER, "register")?;
    accepts(parts.bang == Some(true), flag::BANG, "bang")?;
    ensure(range.len() <= 2, "Invalid 'range': expected <=2 elements")?;
    let (expands_files, ends_at_bar) = parts.magic.map_or((None, None), |magic| (magic.file, magic.bar));
    let mut argument = join_arguments(&head, arguments, expands_files != Some(false))?;
    let counts_lines = matches!(head.named, Named::Builtin(entry) if entry.spec.address == AddressKind::Lines);
    ensure(!counts_lines || range.iter().all(|&line| line <= editor.text().line_count()), "Invalid 'range'")?;
    let range = range.iter().map(usize::to_string).collect::<Vec<_>>().join(",");
    if let Some(count) = parts.count.filter(|count| *count > 0 && (range.is_empty() || counts_lines)) {
        argument.splice(0..0, format!("{count} ").into_bytes());
    }
    argument.splice(0..0, register.bytes().chain((!register.is_empty()).then_some(b' ')));
    let modifiers = parts.mods.map_or(Ok(Modifiers::default()), |given| read_modifiers(editor, &given))?;
    (head.range, head.bang, head.rest) = (range.as_bytes(), head.bang || parts.bang == Some(true), &argument);
    let line = [head.range, head.word, if head.bang { b"! " } else { b" " }, &argument].concat();
    ex::with_modifiers(editor, modifiers, |editor| match &head.named {
        _ if head.has(flag::SCRIPT) => script::vimscript(editor)?.execute(editor, &line),
        Named::Builtin(entry) => {
            let (argument, next) =
                if ends_at_bar == Some(true) { head.split_argument() } else { (argument.clone().into(), None) };
            let command = Command::build(editor, &head, &argument);
            command.and_then(|command| (entry.spec.run)(editor, &command)).map_err(|it| it.in_command(&entry.name))?;
            next.map_or(Ok(()), |next| ex::run(editor, next))
        }
        Named::User(definition) => {
            Command::build(editor, &head, &argument).and_then(|command| user::run(editor, definition, &command))
        }
        _ => ex::run(editor, &line),
    })
}

#[derive(ApiOptions)]
struct Output {
    output: Option<bool>,
}

/// Runs one Ex command given by its parts: `cmd`, `range`, `count`, `reg`, `bang`, `args`, `magic` and `mods`.
/// With `opts.output`, gives what it would have shown.
#[api(since = 10)]
fn nvim_cmd(editor: &mut Editor, cmd: Parts, opts: Output) -> Result<BString> {
    with_output(editor, opts.output == Some(true), |editor| editor.nested(|editor| run(editor, cmd)))
}
