//! `:syntax` and its settings.

use super::{
    Member, Rules,
    define::{self, Arguments},
    rules_mut, switch,
};
use crate::{Editor, Result, bail, ex::Command, ex_command, message, path, runtime};
use bstr::ByteSlice;
use nerve_text::CharacterSet;

/// Defines, lists or clears the items of the buffer's syntax, or switches syntax highlighting on or off.
#[ex_command("sy[ntax]", ARGUMENT, complete = "syntax", end = define::end)]
fn syntax(editor: &mut Editor, command: &Command) -> Result<()> {
    let (name, rest) =
        command.argument.split_at(command.argument.iter().take_while(|byte| byte.is_ascii_alphabetic()).count());
    let (name, mut arguments) = (name.to_str_lossy(), Arguments(rest));
    match &*name {
        "keyword" | "match" | "region" => define::item(editor, &name, arguments)?,
        "cluster" => define::cluster(editor, arguments)?,
        "include" => include(editor, arguments)?,
        "clear" => clear(editor, arguments)?,
        "sync" => synchronize(rules_mut(editor), arguments),
        "" | "list" => list(editor, arguments)?,
        "on" | "enable" | "manual" | "off" => switch::set(editor, &name)?,
        "reset" => editor.highlights.reset(),
        _ => setting(editor, &name, &arguments.word().to_str_lossy())?,
    }
    Ok(())
}

fn setting(editor: &mut Editor, name: &str, value: &str) -> Result<()> {
    let rules = rules_mut(editor);
    let shown = match (name, value) {
        ("case", "") => Some(if rules.ignores_case { "ignore" } else { "match" }.into()),
        ("conceal", "") => Some(if rules.conceals_all { "on" } else { "off" }.into()),
        ("iskeyword", "") => Some(rules.keyword_characters.as_ref().map_or("not set".into(), |set| set.1.clone())),
        ("spell", "") => Some("default".into()),
        ("foldlevel", "") => Some(String::from("start")),
        _ => None,
    };
    match (name, value) {
        _ if let Some(shown) = shown => message::show(editor, format!("syntax {name} {shown}")),
        ("case", "ignore" | "match") => rules.ignores_case = value == "ignore",
        ("conceal", "on" | "off") => rules.conceals_all = value == "on",
        ("iskeyword", _) => {
            rules.keyword_characters =
                CharacterSet::parse(value.as_bytes()).filter(|_| value != "clear").map(|set| (set, value.into()))
        }
        ("spell", "toplevel" | "notoplevel" | "default") | ("foldlevel", "start" | "minimum") => {}
        ("case" | "conceal" | "spell" | "foldlevel", _) => bail!("E390: Illegal argument: {value}"),
        _ => bail!("E410: Invalid :syntax subcommand: {name}"),
    }
    Ok(())
}

/// Takes the line counts of `:syntax sync`. Its patterns are not needed: near the top a scan starts at the first line,
/// and elsewhere well above the window.
fn synchronize(rules: &mut Rules, mut arguments: Arguments) {
    while !arguments.is_at_end() {
        let word = arguments.word().to_str_lossy();
        match word.split_once('=').map_or((&*word, None), |(key, value)| (key, value.parse().ok())) {
            ("fromstart", _) => rules.lines_back = usize::MAX,
            ("minlines" | "lines", Some(count)) => rules.lines_back = count,
            ("linebreaks", Some(count)) => rules.line_breaks = count,
            ("clear", _) => (rules.lines_back, rules.line_breaks) = (0, 0),
            ("match" | "region" | "linecont", _) => break,
            _ => {}
        }
    }
}

fn include(editor: &mut Editor, mut arguments: Arguments) -> Result<()> {
    arguments.is_at_end();
    let cluster =
        arguments.0.starts_with(b"@").then(|| rules_mut(editor).cluster(&arguments.word()[1..].to_str_lossy()));
    let file = path::expand_variables(&path::expand_line(editor, arguments.0.trim_ascii(), false)?);
    if file.is_empty() {
        bail!("E397: Filename required");
    }
    let rules = rules_mut(editor);
    rules.inclusions += 1;
    let (outer, ignores_case) =
        (rules.including.replace((rules.inclusions, cluster)), std::mem::take(&mut rules.ignores_case));
    let result = match path::from_bytes(&file) {
        absolute if absolute.is_absolute() => runtime::source_file(editor, absolute).map(|()| true),
        _ => runtime::source(editor, &file.to_str_lossy(), true),
    };
    let rules = rules_mut(editor);
    (rules.including, rules.ignores_case) = (outer, ignores_case);
    // Scripts count on Neovim's own syntax files, of which few are bundled.
    if result? || file.starts_with(b"syntax/") { Ok(()) } else { bail!("E484: Can't open file {file}") }
}

pub(super) fn clear_all(editor: &mut Editor) {
    editor.buffer().variables.remove("current_syntax");
    if editor.buffer().states.get::<Rules>().is_some() {
        *rules_mut(editor) = Rules::default();
    }
}

fn clear(editor: &mut Editor, mut arguments: Arguments) -> Result<()> {
    // An included file must not clear the syntax that includes it.
    if rules_mut(editor).including.is_some() {
        return Ok(());
    }
    if arguments.is_at_end() {
        clear_all(editor);
    }
    while !arguments.is_at_end() {
        let name = arguments.word().to_str_lossy();
        let (group, rules) = (editor.highlights.find(&name), rules_mut(editor));
        match (name.strip_prefix('@'), group) {
            (Some(cluster), _) => {
                let index = rules.cluster(cluster);
                rules.clusters[index].1.clear();
            }
            (None, Some(group)) => rules.items.iter_mut().for_each(|slot| _ = slot.take_if(|item| item.group == group)),
            (None, None) => bail!("E28: No such highlight group name: {name}"),
        }
    }
    Ok(())
}

fn list(editor: &mut Editor, mut arguments: Arguments) -> Result<()> {
    let Some(rules) = super::rules_of(editor, editor.buffer_id()) else {
        message::show(editor, "No Syntax items defined for this buffer");
        return Ok(());
    };
    let wanted: Vec<_> =
        std::iter::from_fn(|| (!arguments.is_at_end()).then(|| arguments.word().to_str_lossy())).collect();
    if let Some(name) = wanted.iter().find(|name| !name.starts_with('@') && editor.highlights.find(name).is_none()) {
        bail!("E28: No such highlight group name: {name}");
    }
    let name_of = |member: &Member| match *member {
        Member::Group(group) => editor.highlights.name(group).to_owned(),
        Member::Cluster(index) => format!("@{}", rules.clusters[index].0),
    };
    let items = rules.all_items().map(|(_, item)| (name_of(&Member::Group(item.group)), format!("xxx {}", item.text)));
    let members = |members: &[Member]| members.iter().map(name_of).collect::<Vec<_>>().join(",");
    let clusters =
        rules.clusters.iter().map(|cluster| (format!("@{}", cluster.0), format!("cluster={}", members(&cluster.1))));
    let shown = items
        .chain(clusters)
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted.eq_ignore_ascii_case(name)));
    let lines: Vec<_> = shown.map(|(name, text)| format!("{:14} {text}", name.trim_start_matches('@'))).collect();
    message::list(editor, "--- Syntax items ---", lines);
    Ok(())
}
