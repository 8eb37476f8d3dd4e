//! Command-line mode: reading a line after `:`, `/` or a script's prompt.

pub mod complete;
pub mod history;
mod incsearch;
mod keys;
mod wildmenu;
pub mod window;

use crate::{
    Editor, Error, Event, Function, Result, Value, dict, event, ex,
    ex::user::Completion,
    highlight::{self, Chunk, GroupId},
    hook, input, message,
    mode::{self, Mode},
    normal, opt, register, render, search, ui,
};
use bstr::BString;
use std::ops::Range;
pub use wildmenu::select_match;

/// What to ask for.
#[derive(Clone, Default)]
pub struct Prompt {
    /// `:`, `/`, `?`, `=`, or `@` for a script's question.
    pub kind: char,
    /// The question, for `@`.
    pub label: String,
    pub initial: BString,
    /// For `@`.
    pub completion: Completion,
    /// Whether the answer shows as stars.
    pub is_hidden: bool,
    /// For a search, which match 'incsearch' shows.
    pub count: usize,
    /// Gets the text and gives `[start, end, group]` for each part to highlight.
    pub highlighter: Option<Function>,
    /// The lines so far of a block that is being typed, and the indent of this one.
    pub block: Vec<BString>,
    pub indent: usize,
}

/// A line that is being edited.
pub struct CommandLine {
    pub prompt: Prompt,
    pub text: BString,
    /// A byte offset.
    pub cursor: usize,
    /// Shown at the cursor while a key such as CTRL-R waits for the next.
    pending: Option<char>,
    pub overwrites: bool,
    /// The last two keys, for 'digraph'.
    last_keys: [Option<input::Key>; 2],
    /// While going through the history: the entry shown, and the text typed before.
    recalled: Option<(usize, BString)>,
    matches: Option<wildmenu::Matches>,
    /// Whether the user typed any of it, so that it goes into the history.
    is_typed: bool,
    /// The text that the highlighter last saw, and its answer.
    highlights: (BString, Vec<(Range<usize>, GroupId)>),
    label_group: GroupId,
}

impl CommandLine {
    pub fn set(&mut self, text: &[u8], cursor: usize) {
        (self.text, self.cursor) = (text.into(), nerve_text::character::start_of(text, cursor));
    }

    /// Replaces the text from `start` up to the cursor.
    pub fn replace_before(&mut self, start: usize, text: &[u8]) {
        let start = start.min(self.cursor);
        self.text.splice(start..self.cursor, text.iter().copied());
        self.cursor = start + text.len();
    }

    /// Whether the completion menu is open.
    pub fn is_completing(&self) -> bool {
        self.matches.is_some()
    }
}

/// Innermost last.
#[derive(Default)]
struct Lines(Vec<CommandLine>);

pub fn current(editor: &Editor) -> Option<&CommandLine> {
    editor.states.get::<Lines>()?.0.last()
}

pub fn current_mut(editor: &mut Editor) -> Option<&mut CommandLine> {
    editor.states.get_mut::<Lines>()?.0.last_mut()
}

fn line(editor: &mut Editor) -> Result<&mut CommandLine> {
    current_mut(editor).ok_or(Error::Failed)
}

/// How editing a line ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Accepted,
    Cancelled,
}

fn appearance(editor: &Editor, line: &CommandLine) -> render::CommandLine {
    let stars = |text: &[u8]| "*".repeat(nerve_text::character::count(text));
    let (text, cursor) = match line.prompt.is_hidden {
        true => (stars(&line.text).into(), stars(&line.text[..line.cursor]).len()),
        false => (line.text.clone(), line.cursor),
    };
    let prompt =
        if line.prompt.label.is_empty() { Vec::new() } else { vec![Chunk::new(&*line.prompt.label, line.label_group)] };
    let first = Some(line.prompt.kind).filter(|&kind| kind != '@');
    render::CommandLine {
        first,
        prompt,
        cursor,
        special: line.pending,
        overwrites: line.overwrites,
        highlights: if line.highlights.0 == text { line.highlights.1.clone() } else { Vec::new() },
        text,
        level: level(editor),
        block: line.prompt.block.clone(),
        indent: line.prompt.indent,
    }
}

/// How many lines are being edited, the one in the command-line window included.
fn level(editor: &Editor) -> usize {
    editor.states.get::<Lines>().map_or(0, |lines| lines.0.len()) + usize::from(window::kind(editor).is_some())
}

/// Asks the prompt's highlighter about the text, if that has changed. One that fails is not asked again.
fn highlight(editor: &mut Editor) -> Result<()> {
    let own = line(editor)?;
    let Some(highlighter) = own.prompt.highlighter.take_if(|_| own.highlights.0 != own.text) else { return Ok(()) };
    let text = own.text.clone();
    let answer = editor.with_text_locked(|editor| highlighter.call(editor, vec![text.clone().into()]))?;
    let mut parts = Vec::new();
    for part in answer.as_list().ok_or_else(|| Error::new("E5400: Callback should return list"))?.to_vec() {
        let Some([Value::Int(start @ 0..), Value::Int(end @ 0..), group]) =
            part.as_list().and_then(|part| <[Value; 3]>::try_from(part.to_vec()).ok())
        else {
            return Err(Error::new("E5402: List item has incorrect length or types"));
        };
        parts.push((start as usize..end as usize, highlight::group(editor, &group.to_utf8()?)));
    }
    let own = line(editor)?;
    (own.prompt.highlighter, own.highlights) = (Some(highlighter), (text, parts));
    Ok(())
}

/// Tells the renderer what the innermost line looks like now.
fn publish(editor: &mut Editor) {
    let (shown, menu) = (current(editor).map(|line| appearance(editor, line)), wildmenu::menu(editor));
    let is_typing_below = crate::completion::is_visible(editor);
    let prompting = editor.state::<render::Prompting>();
    prompting.command_line = shown;
    if !is_typing_below {
        prompting.menu = menu;
    }
}

fn announce(editor: &mut Editor, event: Event, kind: char, is_aborted: Option<bool>) -> bool {
    if !event::is_heard(editor, event) {
        return false;
    }
    let data = dict! { "cmdlevel" => level(editor), "cmdtype" => kind };
    is_aborted.and_then(|is_aborted| data.set("abort", is_aborted));
    let details = event::Details::named(editor, kind.to_string()).with_event(data.clone());
    editor.unprotected(|editor| event::fire_with(editor, event, details));
    data.get("abort").is_some_and(|abort| abort.is_truthy())
}

/// Lets the user edit a line; none if they cancel.
pub fn read(editor: &mut Editor, mut prompt: Prompt) -> Option<BString> {
    if let Some((above, last)) = prompt.label.clone().rsplit_once('\n') {
        message::list(editor, "", above.lines().map(String::from));
        prompt.label = last.into();
    }
    let (kind, text) = (prompt.kind, prompt.initial.clone());
    let line = CommandLine {
        cursor: text.len(),
        prompt,
        text,
        pending: None,
        overwrites: false,
        last_keys: [None; 2],
        recalled: None,
        matches: None,
        is_typed: false,
        highlights: Default::default(),
        label_group: message::echo_group(editor),
    };
    editor.state::<Lines>().0.push(line);
    editor.input.shown.clear();
    let outer = std::mem::replace(&mut editor.mode, Mode::CommandLine);
    announce(editor, Event::CmdlineEnter, kind, None);
    mode::announce(editor);
    let mut end = edit(editor, kind);
    if announce(editor, Event::CmdlineLeave, kind, Some(end == End::Cancelled)) {
        end = End::Cancelled;
    }
    let line = editor.state::<Lines>().0.pop()?;
    editor.state::<render::Prompting>().was_cancelled = end == End::Cancelled;
    publish(editor);
    ui::external::update(editor);
    ex::preview::end(editor);
    if end == End::Accepted && line.is_typed && current(editor).is_none() {
        message::keep_command_line(editor, render::CommandLine { block: Vec::new(), ..appearance(editor, &line) });
    }
    if !line.prompt.is_hidden && (line.is_typed || matches!(kind, '/' | '?')) {
        history::add(editor, kind, &line.text);
    }
    editor.states.insert(Last { was_typed: line.is_typed, count: line.prompt.count });
    mode::set(editor, outer);
    (end == End::Accepted).then_some(line.text)
}

#[derive(Default)]
struct Last {
    was_typed: bool,
    count: usize,
}

/// The count of the last prompt, after CTRL-G and CTRL-T have moved to another match.
pub fn last_count(editor: &mut Editor) -> usize {
    editor.state::<Last>().count
}

fn edit(editor: &mut Editor, kind: char) -> End {
    let state = |editor: &Editor| current(editor).map(|line| (line.text.clone(), line.cursor, line.prompt.count));
    let previews = matches!(kind, '/' | '?' | ':') && editor.option(opt::INCSEARCH);
    let (window, cursor, view) = (editor.window_id(), editor.cursor(), editor.window().view.for_new_window());
    let restore = |editor: &mut Editor| {
        let has_moved = editor.state::<render::Prompting>().search.is_some();
        if let Some(window) = editor.windows.get_mut(window).filter(|_| has_moved) {
            (window.cursor, window.view) = (cursor, view.for_new_window());
        }
    };
    let mut previewed = state(editor);
    let end = loop {
        if window::is_requested(editor) {
            line(editor).into_iter().for_each(|line| line.is_typed = true);
            match window::edit_line(editor) {
                Ok(None) => {}
                Ok(Some(end)) => break end,
                Err(error) => break editor.or_report(Err(error)).unwrap_or(End::Cancelled),
            }
        }
        let before = state(editor);
        if !editor.input.has_pending() && !editor.input.is_in_normal_command() {
            if let Some((text, _, count)) = before.as_ref().filter(|_| previews && previewed != before) {
                restore(editor);
                if kind == ':' {
                    incsearch::preview(editor, text)
                } else {
                    search::preview(editor, kind as u8, text, *count)
                }
                previewed.clone_from(&before);
            }
            let highlighted = highlight(editor);
            editor.or_report(highlighted);
            publish(editor);
            inventory::iter::<hook::Idle>.into_iter().for_each(|hook| hook.0(editor));
            match before.as_ref().filter(|_| kind == ':') {
                Some((text, ..)) => ex::preview::redraw(editor, text),
                None => render::redraw(editor),
            }
        }
        let handled = input::read_key_or_event(editor).map_or(Ok(None), |key| keys::handle(editor, key));
        if let Some(Some(end)) = editor.or_beep(handled) {
            break end;
        }
        let Some((before, now)) = before.zip(state(editor)) else { continue };
        if before.0 != now.0 {
            announce(editor, Event::CmdlineChanged, kind, None);
        }
        if before.1 != now.1 && event::is_heard(editor, Event::CursorMovedC) {
            let details = event::Details::named(editor, kind.to_string());
            editor.unprotected(|editor| event::fire_with(editor, Event::CursorMovedC, details));
        }
    };
    if previews {
        restore(editor);
        editor.state::<render::Prompting>().end_search();
    }
    end
}

/// Asks for the expression of `"=`. An empty answer keeps the last one.
pub fn read_expression(editor: &mut Editor) -> Option<()> {
    let source = read(editor, Prompt { kind: '=', ..Prompt::default() })?;
    if !source.is_empty() {
        editor.state::<register::Registers>().expression = Some(source);
    }
    Some(())
}

/// `:`: reads a command line that starts with `initial`, and runs it.
pub fn run_typed_command(editor: &mut Editor, initial: &[u8]) -> Result<()> {
    let line = read(editor, Prompt { kind: ':', initial: initial.into(), ..Prompt::default() }).ok_or(Error::Failed)?;
    normal::note_line(editor, &line);
    let is_typed = editor.state::<Last>().was_typed;
    let result = ex::run(editor, &line);
    if is_typed && !line.is_empty() {
        editor.state::<register::Registers>().command_line = Some(line);
    }
    result
}
