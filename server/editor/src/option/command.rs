//! `:set`, `:setlocal` and `:setglobal`.

use super::{Layout, OptionId, OptionValue, Reach, Target, opt};
use crate::{
    Editor, Error, Result, bail,
    ex::Command,
    ex_command, input, message,
    value::{NumberFormats, parse_number},
};

/// Options that hold file names, in which `~` and `$NAME` are expanded.
const PATHS: &str = "backupdir cdpath dictionary directory equalprg errorfile formatprg grepprg helpfile keywordprg \
    makeef makeprg packpath path runtimepath shadafile shell spellfile tags thesaurus undodir verbosefile viewdir";

/// Sets or shows options.
#[ex_command("se[t]", BANG | ARGUMENT | BAR, complete = "option")]
#[ex_command("setl[ocal]", BANG | ARGUMENT | BAR, complete = "option")]
#[ex_command("setg[lobal]", BANG | ARGUMENT | BAR, complete = "option")]
fn set(editor: &mut Editor, command: &Command) -> Result<()> {
    let reach = match command.name {
        "setlocal" => Reach::Local,
        "setglobal" => Reach::Global,
        _ => Reach::Both,
    };
    run_set(editor, &command.text(), reach, |_| true)
}

/// Carries out the argument of `:set`, on the options that `is_allowed` admits.
pub fn run_set(editor: &mut Editor, argument: &str, reach: Reach, is_allowed: impl Fn(OptionId) -> bool) -> Result<()> {
    let target = Target::current(editor, reach);
    let mut rest = argument.trim_start();
    if rest.is_empty() || rest == "all" {
        let is_listed = |&id: &OptionId| {
            let is_in_reach =
                !super::is_hidden(id) && (reach != Reach::Local || id.spec().scope != super::Scope::Global);
            is_in_reach && (!rest.is_empty() || super::get(editor, id, target) != *editor.options.default_of(id))
        };
        let described = super::all().filter(is_listed).map(|id| describe(editor, id, target));
        let (short, long): (Vec<_>, Vec<_>) = described.partition(|text| text.len() < 20);
        let rows = short.len().div_ceil(((editor.size_option(opt::COLUMNS) + 3) / 20).max(1));
        let row = |row| {
            short
                .iter()
                .skip(row)
                .step_by(rows)
                .map(|text| format!("{text:20}"))
                .collect::<String>()
                .trim_end()
                .to_owned()
        };
        let title = ["--- Options ---", "--- Local option values ---", "--- Global option values ---"][reach as usize];
        message::list(editor, title, (0..rows).map(row).chain(long));
        return Ok(());
    }
    while !rest.is_empty() {
        let start = rest;
        let done = set_one(editor, &mut rest, target, &is_allowed);
        done.map_err(|error| match error {
            Error::Message { text, command: None } => {
                let end = (start.len() - rest.len()).max(start.find([' ', '\t']).unwrap_or(start.len()));
                Error::new(format!("{text}: {}", start[..end].trim_end()))
            }
            other => other,
        })?;
        rest = rest.trim_start();
    }
    Ok(())
}

/// An option as `:set name?` shows it.
pub fn describe(editor: &Editor, id: OptionId, target: Target) -> String {
    let name = id.spec().name;
    match super::get(editor, id, target) {
        OptionValue::Number(_) if matches!(editor.options.default_of(id), OptionValue::Bool(_)) => format!("--{name}"),
        OptionValue::Bool(truth) => format!("{}{name}", if truth { "  " } else { "no" }),
        OptionValue::Number(number) => format!("  {name}={number}"),
        OptionValue::Text(text) => format!("  {name}={text}"),
    }
}

fn set_one(editor: &mut Editor, rest: &mut &str, target: Target, is_allowed: &dyn Fn(OptionId) -> bool) -> Result<()> {
    let (word, after) =
        rest.split_at(rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len()));
    if word.starts_with("t_") {
        *rest = after;
        take_value(rest);
        return Ok(());
    }
    if word == "all" && after.starts_with('&') {
        *rest = &after[1..];
        let resettable =
            |id: &OptionId| is_allowed(*id) && ![opt::LINES.id, opt::COLUMNS.id, opt::MODIFIED.id].contains(id);
        return super::all()
            .filter(resettable)
            .try_for_each(|id| super::set(editor, id, editor.options.default_of(id).clone(), target));
    }
    let named = |prefix: &'static str| Some((prefix, super::find(word.strip_prefix(prefix)?.as_bytes())?));
    let Some((prefix, id)) = ["", "no", "inv"].into_iter().find_map(named) else { bail!("E518: Unknown option") };
    if !is_allowed(id) {
        if ["expr", "foldtext", "line", "string"].iter().any(|end| id.spec().name.ends_with(end)) {
            bail!("E992: Not allowed in a modeline when 'modelineexpr' is off");
        }
        bail!("E520: Not allowed in a modeline");
    }
    let operators = ["+=", "-=", "^=", "=", ":", "?", "!", "&vim", "&vi", "&", "<"];
    let operator = operators.into_iter().find(|operator| after.trim_start().starts_with(operator)).unwrap_or("");
    *rest = if operator.is_empty() { after } else { &after.trim_start()[operator.len()..] };
    let assigns = operator.ends_with(['=', ':']);
    if !assigns && !rest.is_empty() && !rest.starts_with([' ', '\t']) {
        bail!("E488: Trailing characters");
    }
    let reach = if target.reach == Reach::Local { Reach::Both } else { target.reach };
    let new = match (super::get(editor, id, Target { reach, ..target }), operator) {
        (OptionValue::Number(_) | OptionValue::Text(_), _) if !prefix.is_empty() => bail!("E474: Invalid argument"),
        (_, "?") | (OptionValue::Number(_) | OptionValue::Text(_), "") => {
            let origin = editor.options.origin(id).and_then(|origin| last_set(editor, origin));
            message::list(editor, "", [describe(editor, id, target)].into_iter().chain(origin));
            return Ok(());
        }
        (_, "<") if target.reach == Reach::Both => return super::reset_local(editor, id, target),
        (_, "<") => super::get(editor, id, Target { reach: Reach::Global, ..target }),
        (_, "&" | "&vi" | "&vim") => editor.options.default_of(id).clone(),
        (OptionValue::Bool(old), "" | "!") => {
            (if operator == "!" || prefix == "inv" { !old } else { prefix.is_empty() }).into()
        }
        (OptionValue::Bool(_), _) | (_, "!") => bail!("E474: Invalid argument"),
        (OptionValue::Number(old), _) => combine_numbers(old, operator, read_number(id, &take_value(rest))?).into(),
        (OptionValue::Text(old), _) => {
            let mut value = take_value(rest);
            if PATHS.split(' ').any(|name| name == id.spec().name) {
                value = value.split(',').map(crate::path::expand_variables_in).collect::<Vec<_>>().join(",");
            }
            combine_texts(&old, operator, &value, id.spec().layout).into()
        }
    };
    super::set(editor, id, new, target)
}

/// Takes text up to a blank, dropping the backslashes that escape.
fn take_value(rest: &mut &str) -> String {
    let (mut value, mut characters) = (String::new(), rest.chars());
    while let Some(character) = characters.next().filter(|character| !matches!(character, ' ' | '\t')) {
        value.push(if character == '\\' { characters.next().unwrap_or('\\') } else { character });
    }
    *rest = characters.as_str();
    value
}

fn read_number(id: OptionId, text: &str) -> Result<i64> {
    match parse_number(text.as_bytes(), NumberFormats::ALL) {
        (number, length) if length > 0 && length == text.len() => Ok(number),
        _ if id == opt::WILDCHAR.id || id == opt::WILDCHARM.id => match input::notation::parse(text.as_bytes())[..] {
            [input::Key::Char('^'), input::Key::Char(letter)] => Ok(i64::from(letter as u32 & 0x1f)),
            [input::Key::Char(character)] => Ok(i64::from(character as u32)),
            _ => bail!("E474: Invalid argument"),
        },
        _ => bail!("E521: Number required after ="),
    }
}

fn combine_numbers(old: i64, operator: &str, number: i64) -> i64 {
    match operator {
        "+=" => old.saturating_add(number),
        "-=" => old.saturating_sub(number),
        "^=" => old.saturating_mul(number),
        _ => number,
    }
}

fn combine_texts(old: &str, operator: &str, value: &str, layout: Layout) -> String {
    let has_commas = matches!(layout, Layout::Commas | Layout::Set | Layout::CommaFlags);
    let found = match has_commas {
        true => format!(",{old},").find(&format!(",{value},")),
        false => old.find(value),
    };
    let comma = if has_commas && !old.is_empty() && !value.is_empty() { "," } else { "" };
    let new = match (operator, found) {
        ("+=" | "^=", Some(_)) if layout == Layout::Set => old.into(),
        ("+=", _) => {
            format!(
                "{}{comma}{value}",
                if comma.is_empty() || old.ends_with(",,") { old } else { old.strip_suffix(',').unwrap_or(old) }
            )
        }
        ("^=", _) => format!("{value}{comma}{old}"),
        ("-=", Some(0)) => old.get(value.len() + comma.len()..).unwrap_or_default().into(),
        ("-=", Some(at)) => format!("{}{}", &old[..at - comma.len()], &old[at + value.len()..]),
        ("-=", None) => old.into(),
        _ => value.into(),
    };
    // Of a flag that is there twice, the later one stays.
    match layout {
        Layout::Flags => {
            new.char_indices().filter(|&(at, flag)| new.rfind(flag) == Some(at)).map(|(_, flag)| flag).collect()
        }
        Layout::CommaFlags => {
            let flags: Vec<_> = new.split(',').collect();
            let last = flags.iter().enumerate().filter(|(at, flag)| !flags[at + 1..].contains(flag));
            last.map(|(_, flag)| *flag).collect::<Vec<_>>().join(",")
        }
        _ => new,
    }
}

/// The words that complete a value of the option.
pub fn value_candidates(id: OptionId) -> impl Iterator<Item = &'static str> {
    super::check::words(id.spec().name).unwrap_or_default().split_whitespace()
}

/// Under `:verbose`, the line that says which script something comes from.
pub fn last_set(editor: &mut Editor, origin: crate::script::Origin) -> Option<String> {
    (editor.option(opt::VERBOSE) > 0).then(|| crate::script::describe_origin(editor, origin))?
}
