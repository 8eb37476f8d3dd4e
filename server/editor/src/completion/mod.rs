//! Completion in Insert mode: the list of matches, and the keys that go through it.

mod item;
mod source;

use crate::{
    Dict, Editor, Error, Event, Position, Result, bail, dict, edit, event,
    highlight::{self, Chunk},
    input::{self, Key},
    insert,
    mode::{self, Mode},
    opt, option, render, view,
};
use bstr::{BString, ByteSlice};
pub use item::{Item, fuzzy_order};
use nerve_text::character;
pub use source::{Added, Source};

struct Completion {
    source: Source,
    start: Position,
    /// What the user typed from `start` on.
    typed: BString,
    /// What the buffer holds from `start` to the cursor.
    placed: BString,
    items: Vec<Item>,
    /// The items that match, in the order of the menu.
    shown: Vec<usize>,
    /// An index into `shown`.
    selected: Option<usize>,
    /// Whether the selected word is in the buffer.
    is_inserted: bool,
}

#[derive(Default)]
struct State {
    active: Option<Completion>,
    /// Whether CTRL-X waits for its second key.
    is_choosing: bool,
}

/// Why completion ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Accept,
    Cancel,
    Discard,
}

impl Completion {
    fn selected_item(&self) -> Option<&Item> {
        Some(&self.items[self.shown[self.selected?]])
    }
}

fn active(editor: &Editor) -> Option<&Completion> {
    editor.states.get::<State>()?.active.as_ref()
}

fn active_mut(editor: &mut Editor) -> Result<&mut Completion> {
    editor.state::<State>().active.as_mut().ok_or(Error::Failed)
}

fn has_option(editor: &Editor, name: &str) -> bool {
    option::has_item(&editor.option(opt::COMPLETEOPT), name)
}

pub fn is_active(editor: &Editor) -> bool {
    active(editor).is_some()
}

/// `pumvisible()`, for Insert mode.
pub fn is_visible(editor: &Editor) -> bool {
    active(editor).is_some_and(|active| match active.shown.len() {
        0 => false,
        1 if active.items.len() == 1 => has_option(editor, "menuone"),
        _ => has_option(editor, "menuone") || has_option(editor, "menu"),
    })
}

/// Tells the renderer and scripts what the menu is like now. `is_new` says that its items have changed.
fn publish(editor: &mut Editor, is_new: bool) {
    let letter = if editor.state::<State>().is_choosing { Some('x') } else { is_active(editor).then_some('c') };
    editor.state::<mode::Details>().completion = letter;
    let kept = editor.state::<render::Prompting>().menu.take().filter(|_| !is_new).map(|menu| menu.items);
    let is_shown = is_visible(editor);
    let state = editor.state::<State>().active.take();
    let mut mode_text = (letter == Some('x')).then(|| ("^X mode (^E^Y^L^F^K^V^U^O^N^P)".into(), None));
    let mut menu = None;
    if let Some(active) = &state {
        let mut entry = |item: &Item| {
            let mut group =
                |name: &str| if name.is_empty() { highlight::GroupId::NONE } else { highlight::group(editor, name) };
            let word = if item.abbreviation.is_empty() { &item.word } else { &item.abbreviation }.clone();
            let (kind, menu, info) = (item.kind.clone(), item.menu.clone(), item.info.clone());
            render::MenuItem {
                word,
                kind,
                menu,
                info,
                word_group: group(&item.word_group),
                kind_group: group(&item.kind_group),
            }
        };
        menu = is_shown.then(|| {
            let items = kept.unwrap_or_else(|| active.shown.iter().map(|&index| entry(&active.items[index])).collect());
            render::Menu {
                items,
                selected: active.selected,
                anchor: render::MenuAnchor::Text(active.start),
                typed: active.typed.clone(),
            }
        });
        let (progress, group) = match (active.selected, active.shown.len()) {
            (_, 0) => ("Pattern not found".into(), "ErrorMsg"),
            (None, _) => ("Back at original".into(), "WarningMsg"),
            (_, 1) => ("The only match".into(), "ModeMsg"),
            (Some(index), count) => (format!("match {} of {count}", index + 1), "Question"),
        };
        if active.source != Source::Script && !editor.option(opt::SHORTMESS).contains('c') {
            mode_text =
                Some((active.source.names().1.into(), Some(Chunk::new(progress, highlight::group(editor, group)))));
        }
    }
    let changed = state.as_ref().filter(|_| is_shown && event::is_heard(editor, Event::CompleteChanged)).map(|active| {
        dict! { "completed_item" => active.selected_item().map(Item::to_dict).unwrap_or_default(), "size" => active.shown.len() }
    });
    editor.state::<State>().active = state;
    let prompting = editor.state::<render::Prompting>();
    (prompting.menu, prompting.mode_text) = (menu, mode_text);
    if let Some(data) = changed {
        let details = event::Details::buffer(editor, editor.buffer_id()).with_event(data);
        editor.with_text_locked(|editor| event::fire_with(editor, Event::CompleteChanged, details));
    }
}

/// Makes the buffer hold `text` from the completion's start to the cursor.
fn place(editor: &mut Editor, text: &[u8]) -> Result<()> {
    let (start, placed) =
        active_mut(editor).map(|active| (active.start, std::mem::replace(&mut active.placed, text.into())))?;
    if placed != text {
        insert::begin_change(editor)?;
        let erased = std::iter::repeat_n(Key::BACKSPACE, character::count(&placed));
        insert::record(editor, &erased.chain(input::literal_keys(text)).collect::<Vec<_>>());
        edit::replace(editor, start, editor.cursor(), text)?;
        editor.set_cursor(start.after(text));
    }
    Ok(())
}

/// Selects an item of the menu, or none, and with `inserts` puts its word in the buffer.
pub fn select(editor: &mut Editor, index: Option<usize>, inserts: bool) -> Result<()> {
    let active = active_mut(editor)?;
    active.selected = index.filter(|&index| index < active.shown.len());
    active.is_inserted = inserts && active.selected.is_some();
    let item = active.selected_item().filter(|_| inserts).cloned();
    let text = item.as_ref().map_or(active.typed.clone(), |item| item.word.clone());
    editor.set_vim_variable("completed_item", item.map(|item| item.to_dict()).unwrap_or_default());
    place(editor, &text)?;
    publish(editor, false);
    Ok(())
}

fn begin(editor: &mut Editor, source: Source, column: usize, mut items: Vec<Item>, is_backward: bool) -> Result<()> {
    stop(editor, Reason::Discard);
    let start = editor.cursor().with_column(column.min(editor.cursor().column));
    let typed: BString = editor.text().slice(start, editor.cursor()).into();
    if is_backward {
        items.reverse();
    }
    let (shown, count) = ((0..items.len()).collect(), items.len());
    editor.state::<State>().active = Some(Completion {
        source,
        start,
        placed: typed.clone(),
        typed,
        items,
        shown,
        selected: None,
        is_inserted: false,
    });
    editor.state::<render::Prompting>().menu = None;
    if has_option(editor, "longest") && source != Source::Script && count > 0 {
        let active = active_mut(editor)?;
        let first = &active.items[0].word;
        let length = active
            .items
            .iter()
            .map(|item| item.word.iter().zip(first.iter()).take_while(|(a, b)| a == b).count())
            .min()
            .unwrap_or(0);
        if length > active.typed.len() {
            active.typed = first[..character::start_of(first, length)].into();
        }
        return select(editor, None, false);
    }
    let first = if is_backward { count.checked_sub(1) } else { Some(0) }.filter(|_| !has_option(editor, "noselect"));
    select(editor, first, !has_option(editor, "noinsert"))
}

/// Offers `items` for the text from byte `column` to the cursor, as `complete()` does.
pub fn start(editor: &mut Editor, column: usize, items: Vec<Item>) -> Result<()> {
    if !matches!(editor.mode, Mode::Typing(_)) {
        bail!("E785: complete() can only be used in Insert mode");
    }
    editor.check_text_unlocked()?;
    begin(editor, Source::Script, column, items, false)
}

/// Ends completion and leaves the buffer as it is.
pub fn stop(editor: &mut Editor, reason: Reason) {
    let was_choosing = std::mem::take(&mut editor.state::<State>().is_choosing);
    if is_active(editor) {
        event::fire(editor, Event::CompleteDonePre);
    }
    let ended = editor.state::<State>().active.take();
    if ended.is_some() || was_choosing {
        publish(editor, true);
    }
    if let Some(ended) = ended {
        let word =
            ended.selected_item().filter(|_| ended.is_inserted).map(|item| item.word.clone()).unwrap_or_default();
        let data = dict! { "reason" => ["accept", "cancel", "discard"][reason as usize], "complete_word" => word, "complete_type" => ended.source.names().0 };
        event::fire_with(
            editor,
            Event::CompleteDone,
            event::Details::buffer(editor, editor.buffer_id()).with_event(data),
        );
    }
}

/// Narrows the menu to what has been typed since, or ends completion if the cursor has left it.
pub(crate) fn follow(editor: &mut Editor) {
    let (Some(start), cursor) = (active(editor).map(|active| active.start), editor.cursor()) else { return };
    let typed = editor.text().slice(start, cursor);
    if active(editor).is_some_and(|active| active.placed == typed && cursor >= start) {
        return;
    } else if cursor.line != start.line || cursor < start {
        return stop(editor, Reason::Discard);
    }
    let is_fuzzy = has_option(editor, "fuzzy") && !typed.is_empty();
    let (keeps_order, preselects) =
        (has_option(editor, "nosort"), has_option(editor, "noinsert") && !has_option(editor, "noselect"));
    editor.set_vim_variable("completed_item", Dict::default());
    let Ok(active) = active_mut(editor) else { return };
    active.shown = match is_fuzzy {
        true => fuzzy_order(
            &typed,
            active.items.iter().map(|item| if item.always_matches { &typed[..] } else { item.word.as_slice() }),
        ),
        false => (0..active.items.len()).filter(|&index| active.items[index].starts_with(&typed)).collect(),
    };
    if keeps_order {
        active.shown.sort_unstable();
    }
    (active.selected, active.is_inserted) = ((preselects && !active.shown.is_empty()).then_some(0), false);
    (active.placed, active.typed) = (typed.clone().into(), typed.into());
    publish(editor, true);
}

fn step(editor: &mut Editor, steps: isize, inserts: bool) -> Result<()> {
    let active = active_mut(editor)?;
    let (count, now) = (active.shown.len() as isize, active.selected.unwrap_or(active.shown.len()) as isize);
    let next = if steps.abs() == 1 {
        (now + steps).rem_euclid(count + 1)
    } else {
        (now % count.max(1) + steps).min(count - 1).max(0)
    };
    select(editor, Some(next as usize), inserts)
}

fn start_from(editor: &mut Editor, source: Source, is_backward: bool) -> Result<()> {
    stop(editor, Reason::Discard);
    source
        .find(editor, is_backward)?
        .map_or(Ok(()), |(column, items)| begin(editor, source, column, items, is_backward))
}

/// Whether a key belongs to a CTRL-X command, so that no mapping applies to it.
pub(crate) fn claims(editor: &Editor, key: Key) -> bool {
    let (Some(state), Key::Char(control @ ..' ')) = (editor.states.get::<State>(), key) else { return false };
    let own = Source::for_key((control as u8 + 0x40) as char);
    let is_stepping = |active: &Completion| {
        own == Some(active.source) || (own == Some(Source::LocalKeyword) && active.source != Source::Script)
    };
    (state.is_choosing && (own.is_some() || matches!(control, '\x05' | '\x19')))
        || state.active.as_ref().is_some_and(is_stepping)
}

/// Handles a key of completion, and ends completion for a key that does. Returns whether the key is used up.
pub(crate) fn take_key(editor: &mut Editor, key: Key) -> Result<bool> {
    let letter = if let Key::Char(control @ ..' ') = key { (control as u8 + 0x40) as char } else { ' ' };
    if editor.state::<State>().is_choosing {
        match Source::for_key(letter) {
            Some(source) => start_from(editor, source, matches!(letter, 'P' | 'L'))?,
            None if matches!(letter, 'E' | 'Y') => _ = view::scroll_lines(editor, if letter == 'E' { 1 } else { -1 }),
            None => {
                stop(editor, Reason::Discard);
                return Ok(letter == 'Z');
            }
        }
        return Ok(true);
    }
    let (source, selected, is_inserted) = match (active(editor), letter) {
        (_, 'X') => {
            stop(editor, Reason::Discard);
            editor.state::<State>().is_choosing = true;
            publish(editor, true);
            return Ok(true);
        }
        (None, 'N' | 'P') => return start_from(editor, Source::Keyword, letter == 'P').map(|()| true),
        (None, _) => return Ok(false),
        (Some(active), _) => (active.source, active.selected, active.is_inserted),
    };
    let is_shown = is_visible(editor);
    let continues_word = |typed: char| match source {
        Source::Omni | Source::File | Source::CommandLine => typed > ' ',
        Source::Line => typed >= ' ',
        _ => editor.buffer().keywords.is_keyword(typed),
    };
    match (letter, key) {
        ('N', _) => step(editor, 1, true)?,
        ('P', _) => step(editor, -1, true)?,
        _ if Source::for_key(letter) == Some(source) => step(editor, if letter == 'L' { -1 } else { 1 }, true)?,
        (_, Key::DOWN | Key::UP) if is_shown => step(editor, if key == Key::UP { -1 } else { 1 }, false)?,
        (_, Key::PAGE_DOWN | Key::PAGE_UP) if is_shown => {
            step(editor, if key == Key::PAGE_UP { -8 } else { 8 }, false)?
        }
        ('E', _) => finish(editor, None, Reason::Cancel)?,
        ('Y', _) => finish(editor, selected, Reason::Accept)?,
        ('M' | 'J', _) if is_shown && selected.is_some() && !is_inserted => finish(editor, selected, Reason::Accept)?,
        ('H' | 'R', _) | (_, Key::BACKSPACE) if is_shown || !is_inserted || letter == 'R' => return Ok(false),
        (_, Key::Char(typed)) if !is_inserted && continues_word(typed) => return Ok(false),
        _ => {
            stop(editor, if matches!(letter, '[' | 'C') { Reason::Cancel } else { Reason::Discard });
            return Ok(false);
        }
    }
    Ok(true)
}

/// Puts an item, or with none what was typed, in the buffer and ends completion.
pub fn finish(editor: &mut Editor, index: Option<usize>, reason: Reason) -> Result<()> {
    let selected = select(editor, index, true);
    stop(editor, reason);
    selected
}

/// `complete_info()`, with the `wanted` keys or the usual ones.
pub fn info(editor: &Editor, wanted: Option<&[&str]>) -> Dict {
    let is_wanted = |key: &str| wanted.unwrap_or(&["mode", "pum_visible", "selected", "items"]).contains(&key);
    let active = active(editor);
    let is_choosing = editor.states.get::<State>().is_some_and(|state| state.is_choosing);
    let info = dict! {
        "mode" => active.map_or(if is_choosing { "ctrl_x" } else { "" }, |active| active.source.names().0),
        "pum_visible" => i64::from(is_visible(editor)),
        "selected" => active.and_then(|active| active.selected).map_or(-1, |index| index as i64),
    };
    info.borrow_mut().retain(|key, _| is_wanted(&key.to_str_lossy()));
    for key in ["items", "matches"].into_iter().filter(|key| is_wanted(key)) {
        info.set(
            key,
            active
                .iter()
                .flat_map(|active| active.shown.iter().map(|&index| active.items[index].to_dict()))
                .collect::<crate::List>(),
        );
    }
    if let Some(item) = active.and_then(Completion::selected_item).filter(|_| is_wanted("completed")) {
        info.set("completed", item.to_dict());
    }
    info
}
