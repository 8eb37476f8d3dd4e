//! The commands that jump to a tag, and those that choose among its matches.

use super::{Jump, Query, Stack, Tag, find, jump, stack};
use crate::{
    Editor, Result, bail, buffer, ex, ex::Command, ex_command, keys, mark::Place, message, normal::Request, opt,
    quickfix, search, window,
};
use bstr::BString;

/// The last jump that was made in the preview window, or with 'tagstack' off.
#[derive(Default)]
struct Unstacked(Option<Jump>);

/// Set while a Normal mode command runs one of these commands for the word under the cursor.
#[derive(Default)]
struct AtCursor(bool);

keys! {
    "<C-]>" "g]" "g<C-]>" => Command(follow_word);
    "<C-T>" => Normal(|editor, request| ex::run(editor, format!("{}pop", request.times())));
}

fn follow_word(editor: &mut Editor, request: Request) -> Result<()> {
    let name = match request.keys {
        "g]" => "tselect",
        "g<C-]>" => "tjump",
        _ => "tag",
    };
    let is_at_cursor = editor.visual.is_none();
    let (argument, count) = (search::selected_or_word(editor)?, request.times());
    let range = ex::Range { first: count, last: count, given: usize::from(name == "tag") };
    editor.state::<AtCursor>().0 = is_at_cursor;
    let result = tag(editor, &Command { name, argument, range, ..Command::default() });
    editor.state::<AtCursor>().0 = false;
    result
}

fn matches(editor: &mut Editor, jump: &Jump) -> Result<Vec<Tag>> {
    if let Some(matches) = &jump.matches {
        return Ok(matches.clone());
    }
    let (pattern, is_at_cursor) = (jump.name.strip_prefix(b"/"), std::mem::take(&mut editor.state::<AtCursor>().0));
    let (name, user_data) = (pattern.unwrap_or(&jump.name), jump.user_data.clone());
    match find(editor, &Query { name, is_pattern: pattern.is_some(), is_at_cursor, user_data, ..Query::default() })? {
        None => bail!("E433: No tags file"),
        Some(tags) if tags.is_empty() => bail!("E426: Tag not found: {}", jump.name),
        Some(tags) => Ok(tags),
    }
}

/// Lists the matches and asks for one.
fn select(editor: &mut Editor, tags: &[Tag], current: Option<usize>) -> Option<usize> {
    let lines = tags.iter().enumerate().flat_map(|(index, tag)| {
        let (marker, scope) = (if current == Some(index) { '>' } else { ' ' }, if tag.is_static { 'S' } else { ' ' });
        let address = tag.address.to_string();
        let text = address.trim_start_matches(['/', '?', '^']).trim_end_matches(['/', '?', '$']).trim_start();
        let (kind, name) = (tag.kind.to_string(), tag.name.to_string());
        let here =
            if crate::path::absolute(crate::path::from_bytes(&tag.file)) == editor.buffer().path() { 'C' } else { ' ' };
        let fields = tag
            .fields
            .iter()
            .filter_map(|(key, value)| Some(format!("{key}:{} ", value.to_text().ok()?)))
            .collect::<String>();
        let details = [fields.as_str(), text]
            .into_iter()
            .filter(|detail| !detail.is_empty())
            .map(|detail| format!("{:15}{detail}", ""));
        [format!("{marker}{:2} F{scope}{here} {kind:4} {name:17} {}", index + 1, tag.file)]
            .into_iter()
            .chain(details)
            .collect::<Vec<_>>()
    });
    let lines: Vec<_> = lines.collect();
    message::list(editor, "  # pri kind tag               file", lines);
    message::ask_number(editor).checked_sub(1).filter(|&index| index < tags.len())
}

/// Goes to match `jump.chosen`, in the window that the command's name asks for, and notes it in `jump`.
fn go(editor: &mut Editor, command: &Command, jump: &mut Jump, tags: Vec<Tag>) -> Result<()> {
    let (tag, origin) = (&tags[jump.chosen], editor.window_id());
    if command.name.starts_with('p') {
        window::enter_preview(editor)?;
    } else if command.name.starts_with('s') {
        window::open(editor, None)?;
    }
    let result = jump::to_tag(editor, tag, command.bang);
    jump.user_data = tag.fields.iter().find(|field| field.0 == "user_data").map(|field| field.1.clone());
    if command.name.starts_with('p') {
        window::enter(editor, origin)?;
    }
    if tags.len() > 1 && result.is_ok() {
        message::status(editor, format!("tag {} of {}", jump.chosen + 1, tags.len()));
    }
    jump.matches = Some(tags);
    result
}

fn is_stacked(editor: &Editor, command: &Command) -> bool {
    editor.option(opt::TAGSTACK) && !command.name.starts_with('p')
}

/// The jump whose matches `:tnext` and its kin go through.
fn current<'a>(editor: &'a mut Editor, command: &Command) -> Result<&'a mut Jump> {
    let jump = if is_stacked(editor, command) {
        let stack = editor.window_mut().state::<Stack>();
        stack.jumps.get_mut(stack.depth.saturating_sub(1))
    } else {
        editor.state::<Unstacked>().0.as_mut()
    };
    jump.map_or_else(|| bail!("E73: Tag stack empty"), Ok)
}

fn start(editor: &Editor, name: BString) -> Jump {
    let from = Place { buffer: editor.buffer_id(), position: editor.cursor() };
    Jump { name, from, matches: None, chosen: 0, user_data: None }
}

/// Jumps to a tag: in this window, in a new one (`s`) or in the preview window (`p`). `:tselect` asks which match, and
/// `:tjump` does if there are several. Without a name, `:tag` makes again the jump that `:pop` took back.
#[ex_command("ta[g]", ZERO | BANG | ARGUMENT | BAR, address = Other, complete = "tag")]
#[ex_command("sta[g]", ZERO | BANG | ARGUMENT | BAR, address = Other, complete = "tag")]
#[ex_command("pt[ag]", ZERO | BANG | ARGUMENT | BAR, address = Other, complete = "tag")]
#[ex_command("lt[ag]", BANG | ARGUMENT | BAR, complete = "tag")]
#[ex_command("ts[elect]", BANG | ARGUMENT | BAR, complete = "tag")]
#[ex_command("sts[elect]", BANG | ARGUMENT | BAR, complete = "tag")]
#[ex_command("pts[elect]", BANG | ARGUMENT | BAR, complete = "tag")]
#[ex_command("tj[ump]", BANG | ARGUMENT | BAR, complete = "tag")]
#[ex_command("stj[ump]", BANG | ARGUMENT | BAR, complete = "tag")]
#[ex_command("ptj[ump]", BANG | ARGUMENT | BAR, complete = "tag")]
fn tag(editor: &mut Editor, command: &Command) -> Result<()> {
    let (count, is_new) = (command.range.number().unwrap_or(1), !command.argument.is_empty());
    if !is_new && command.name == "tag" {
        let (index, mut jump) = stack::newer(editor, count)?;
        let tags = matches(editor, &jump)?;
        (jump.from, jump.chosen) = (start(editor, BString::default()).from, jump.chosen.min(tags.len() - 1));
        go(editor, command, &mut jump, tags)?;
        stack::put(editor, index, jump);
        return Ok(());
    }
    let mut jump = if is_new { start(editor, command.argument.clone()) } else { current(editor, command)?.clone() };
    let tags = matches(editor, &jump)?;
    if command.name.ends_with("select") || (command.name.ends_with("jump") && tags.len() > 1) {
        let Some(chosen) = select(editor, &tags, (!is_new).then_some(jump.chosen)) else { return Ok(()) };
        jump.chosen = chosen;
    } else if is_new {
        jump.chosen = count.saturating_sub(1);
    }
    jump.chosen = jump.chosen.min(tags.len() - 1);
    if command.name == "ltag" {
        fill_locations(editor, &jump.name, &tags)?;
    }
    go(editor, command, &mut jump, tags)?;
    match (is_stacked(editor, command), is_new) {
        (false, _) => editor.state::<Unstacked>().0 = Some(jump),
        (true, true) => stack::push(editor.window_mut().state(), jump),
        (true, false) => *current(editor, command)? = jump,
    }
    Ok(())
}

fn fill_locations(editor: &mut Editor, name: &BString, tags: &[Tag]) -> Result<()> {
    let mut entries = Vec::new();
    for tag in tags {
        let mut entry = quickfix::Entry::default();
        (entry.buffer, entry.text, entry.is_valid) =
            (Some(buffer::add(editor, &tag.file, false)), tag.name.clone(), true);
        match &tag.address[..] {
            [delimiter @ (b'/' | b'?'), inner @ ..] => {
                let source = nerve_pattern::split_delimited(inner, *delimiter, false).pattern;
                let (start, source) = source.strip_prefix(b"^").map_or(("", &*source), |rest| ("^", rest));
                let (source, end) = source.strip_suffix(b"$").map_or((source, ""), |rest| (rest, "\\$"));
                entry.pattern = [start.as_bytes(), b"\\V", source, end.as_bytes()].concat().into();
            }
            _ => entry.line = tag.address.to_string().parse().unwrap_or(0),
        }
        entries.push(entry);
    }
    let id = quickfix::locations(editor, editor.window_id())?;
    quickfix::set(editor, id, format!("ltag {name}").as_bytes(), entries)
}

/// Goes to another match of the last tag; with `p`, in the preview window.
#[ex_command("tn[ext]", ZERO | BANG | BAR, address = Other)]
#[ex_command("tp[revious]", ZERO | BANG | BAR, address = Other)]
#[ex_command("tN[ext]", ZERO | BANG | BAR, address = Other)]
#[ex_command("tr[ewind]", ZERO | BANG | BAR, address = Other)]
#[ex_command("tf[irst]", ZERO | BANG | BAR, address = Other)]
#[ex_command("tl[ast]", BANG | BAR)]
#[ex_command("ptn[ext]", ZERO | BANG | BAR, address = Other)]
#[ex_command("ptp[revious]", ZERO | BANG | BAR, address = Other)]
#[ex_command("ptN[ext]", ZERO | BANG | BAR, address = Other)]
#[ex_command("ptr[ewind]", ZERO | BANG | BAR, address = Other)]
#[ex_command("ptf[irst]", ZERO | BANG | BAR, address = Other)]
#[ex_command("ptl[ast]", BANG | BAR)]
fn other_match(editor: &mut Editor, command: &Command) -> Result<()> {
    let (mut jump, count) = (current(editor, command)?.clone(), command.range.number().unwrap_or(1));
    let tags = matches(editor, &jump)?;
    let wanted = match command.name.trim_start_matches('p') {
        "tnext" if tags.len() == 1 => bail!("E427: There is only one matching tag"),
        "tnext" if jump.chosen + 1 >= tags.len() => bail!("E428: Cannot go beyond last matching tag"),
        "tnext" => jump.chosen.saturating_add(count),
        "tprevious" | "tNext" if jump.chosen == 0 => bail!("E425: Cannot go before first matching tag"),
        "tprevious" | "tNext" => jump.chosen.saturating_sub(count),
        "tlast" => usize::MAX,
        _ => count.saturating_sub(1),
    };
    jump.chosen = wanted.min(tags.len() - 1);
    go(editor, command, &mut jump, tags)?;
    current(editor, command).map(|current| *current = jump)
}
