//! Completion in Insert mode: the list of matches, and the keys that go through it.

mod information;
mod item;
mod items;
mod keys;
mod source;
mod words;

use crate::{
    Dict, Editor, Error, Event, Position, Result, api, bail, dict, edit, event, extmark,
    highlight::{self, Chunk},
    input::{self, Key},
    insert,
    mode::{self, Mode},
    opt, option, render,
};
use bstr::{BString, ByteSlice};
pub use item::{Item, fuzzy_order};
pub use items::{Items, Supply, Word};
pub(crate) use keys::{claims, take_key};
use nerve_text::character;
use source::Found;
pub use source::{Added, Source};
use std::borrow::Cow;

struct Completion {
    source: Source,
    start: Position,
    /// What the user typed from `start` on.
    typed: BString,
    /// What the buffer holds from `start` to the cursor.
    placed: BString,
    items: Items,
    /// The items that match, in the order of the menu.
    shown: Vec<usize>,
    /// An index into `shown`.
    selected: Option<usize>,
    /// Whether the selected word is in the buffer.
    is_inserted: bool,
    /// How many bytes had been typed when the items were looked for. With fewer they are looked for again.
    searched_length: usize,
    is_volatile: bool,
    is_backward: bool,
    /// Whether it goes on from the match before.
    is_adding: bool,
    /// Whether a waiting key has stopped the search at the first match, so that there is no menu.
    is_interrupted: bool,
    /// With `preinsert`, how many bytes of the selected word stand after the cursor.
    previewed: usize,
}

/// What the next key is for, after CTRL-X.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Waiting {
    #[default]
    Nothing,
    /// With the source and start of a match that was put in just before.
    Choice(Option<(Source, usize)>),
    /// More of CTRL-E and CTRL-Y.
    Scrolling,
}

#[derive(Default)]
struct State {
    active: Option<Completion>,
    waiting: Waiting,
}

/// Why completion ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Accept,
    Cancel,
    Discard,
}

impl Completion {
    fn selected_item(&self) -> Option<Cow<'_, Item>> {
        Some(self.items.get(self.shown[self.selected?]))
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

/// The letter of a control key; a space for any other.
fn letter_of(key: Key) -> char {
    if let Key::Char(control @ ..' ') = key { (control as u8 + 0x40) as char } else { ' ' }
}

fn preinserts(editor: &Editor) -> bool {
    has_option(editor, "preinsert") && has_option(editor, "menuone") && !has_option(editor, "fuzzy")
}

/// With `preinsert`, puts the rest of the selected word after the cursor.
fn show_preview(editor: &mut Editor) -> Result<()> {
    let Some(active) =
        active(editor).filter(|active| active.previewed == 0 && !active.is_inserted && preinserts(editor))
    else {
        return Ok(());
    };
    let Some(rest) = active
        .selected_item()
        .and_then(|item| item.word.get(active.placed.len()..)?.lines().next().map(<[u8]>::to_vec))
    else {
        return Ok(());
    };
    let (start, namespace) = (editor.cursor(), extmark::namespace(editor, "nerve.completion"));
    let mut mark = extmark::Mark { end: Some(edit::insert(editor, start, &rest)?), ..extmark::Mark::at(start) };
    mark.decoration.groups = highlight::builtin::COMPL_MATCH_INS.into();
    extmark::set(editor, editor.buffer_id(), namespace, Some(1), mark);
    editor.set_cursor(start);
    active_mut(editor).map(|active| active.previewed = rest.len())
}

fn withdraw_preview(editor: &mut Editor) -> Result<()> {
    let Ok(1..) = active_mut(editor).map(|active| std::mem::take(&mut active.previewed)) else { return Ok(()) };
    let (buffer, cursor, namespace) =
        (editor.buffer_id(), editor.cursor(), extmark::namespace(editor, "nerve.completion"));
    let Some(mark) = extmark::get(editor, buffer, namespace, 1) else { return Ok(()) };
    extmark::remove(editor, buffer, namespace, 1);
    edit::replace(editor, mark.start, mark.end.unwrap_or(mark.start), b"")?;
    editor.set_cursor(cursor);
    Ok(())
}

pub fn is_active(editor: &Editor) -> bool {
    active(editor).is_some()
}

/// `pumvisible()`, for Insert mode.
pub fn is_visible(editor: &Editor) -> bool {
    active(editor).is_some_and(|active| match active.shown.len() {
        0 => false,
        _ if active.is_interrupted => false,
        1 if active.items.count() == 1 => has_option(editor, "menuone"),
        _ => has_option(editor, "menuone") || has_option(editor, "menu"),
    })
}

/// Tells the renderer and scripts what the menu is like now. `is_new` says that its items have changed.
fn publish(editor: &mut Editor, is_new: bool) {
    let waiting = editor.state::<State>().waiting;
    let letter = if matches!(waiting, Waiting::Choice(_)) { Some('x') } else { is_active(editor).then_some('c') };
    editor.state::<mode::Details>().completion = letter;
    let kept = editor.state::<render::Prompting>().menu.take().filter(|_| !is_new).map(|menu| menu.items);
    let is_shown = is_visible(editor);
    let state = editor.state::<State>().active.take();
    let mut mode_text = match waiting {
        Waiting::Nothing => None,
        Waiting::Choice(_) => Some(("^X mode (^]^D^E^F^I^K^L^N^O^Ps^U^V^Y)".into(), None)),
        Waiting::Scrolling => Some(("(insert) Scroll (^E/^Y)".into(), None)),
    };
    let mut menu = None;
    if let Some(active) = &state {
        menu = is_shown.then(|| {
            let items = kept.unwrap_or_else(|| render::MenuItems::new(active.items.clone(), active.shown.clone()));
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
            mode_text = Some((
                format!("{}{}", if active.is_adding { "Adding " } else { "" }, active.source.names().1),
                Some(Chunk::new(progress, highlight::group(editor, group))),
            ));
        }
    }
    let information =
        state.as_ref().and_then(Completion::selected_item).filter(|_| is_shown).map(|item| item.info.clone());
    let changed = state.as_ref().filter(|_| is_shown && event::is_heard(editor, Event::CompleteChanged)).map(|active| {
        dict! { "completed_item" => active.selected_item().map(|item| item.to_dict()).unwrap_or_default(), "size" => active.shown.len() }
    });
    editor.state::<State>().active = state;
    let prompting = editor.state::<render::Prompting>();
    (prompting.menu, prompting.mode_text) = (menu, mode_text);
    if is_shown {
        information::show(editor, &information.unwrap_or_default());
    } else {
        information::close_popup(editor);
    }
    // A script's menu, and the end of any, are told before the mode that they bring.
    if letter == Some('x') || active(editor).is_some_and(|active| active.source != Source::Script) {
        mode::announce(editor);
    }
    if let Some(data) = changed {
        if let Some(place) = render::menu_place(editor) {
            for (key, number) in
                [("row", place.row), ("col", place.column), ("width", place.width), ("height", place.height)]
            {
                data.set(key, number as f64);
            }
            data.set("scrollbar", place.has_scroll_bar);
        }
        let details = event::Details::buffer(editor, editor.buffer_id()).with_event(data);
        editor.with_text_locked(|editor| event::fire_with(editor, Event::CompleteChanged, details));
    }
}

/// Makes the buffer hold `text` from the completion's start to the cursor.
fn place(editor: &mut Editor, text: &[u8]) -> Result<()> {
    let (start, placed) =
        active_mut(editor).map(|active| (active.start, std::mem::replace(&mut active.placed, text.into())))?;
    let same = placed.iter().zip(text).take_while(|(old, new)| old == new).count();
    let same = character::start_of(&placed, same).min(character::start_of(text, same));
    if placed == text { Ok(()) } else { insert::retype(editor, start.after(&text[..same]), &text[same..]) }
}

/// Selects an item of the menu, or none, and with `inserts` puts its word in the buffer.
pub fn select(editor: &mut Editor, index: Option<usize>, inserts: bool) -> Result<()> {
    choose(editor, index, inserts)?;
    show_preview(editor)?;
    publish(editor, false);
    Ok(())
}

fn choose(editor: &mut Editor, index: Option<usize>, inserts: bool) -> Result<()> {
    withdraw_preview(editor)?;
    let active = active_mut(editor)?;
    active.selected = index.filter(|&index| index < active.shown.len());
    active.is_inserted = inserts && active.selected.is_some();
    let item = active.selected_item().filter(|_| inserts).map(Cow::into_owned);
    let text = item.as_ref().map_or(active.typed.clone(), |item| item.word.clone());
    editor.set_vim_variable("completed_item", item.map(|item| item.to_dict()).unwrap_or_default());
    if inserts || index.is_none() {
        place(editor, &text)?;
    }
    Ok(())
}

/// Whether a key is waiting that has nothing to do with going through the matches of `source`.
fn is_cut_short(editor: &Editor, source: Source) -> bool {
    let is_foreign = |key| !matches!(letter_of(key), 'N' | 'P' | 'R') && Source::for_key(key) != Some(source);
    source.is_interruptible() && !editor.input.is_in_normal_command() && input::peek_key(editor).is_some_and(is_foreign)
}

fn begin(editor: &mut Editor, source: Source, found: Found, is_backward: bool, is_adding: bool) -> Result<()> {
    let Found { column, items, is_volatile } = found;
    let offer = Offer { column, items: in_order(items, is_backward), is_volatile };
    open(editor, source, offer, is_backward, is_adding)
}

fn in_order(mut items: Vec<Item>, is_backward: bool) -> Items {
    if is_backward {
        items.reverse();
    }
    items.into()
}

/// As [`Found`], with the items in the order of the menu.
struct Offer {
    column: usize,
    items: Items,
    is_volatile: bool,
}

fn open(editor: &mut Editor, source: Source, offer: Offer, is_backward: bool, is_adding: bool) -> Result<()> {
    stop(editor, Reason::Discard);
    let (Offer { column, items, is_volatile }, is_interrupted) = (offer, is_cut_short(editor, source));
    let start = editor.cursor().with_column(column.min(editor.cursor().column));
    let typed: BString = editor.text().slice(start, editor.cursor()).into();
    let (shown, count) = ((0..items.count()).collect(), items.count());
    editor.state::<State>().active = Some(Completion {
        source,
        start,
        searched_length: typed.len(),
        is_volatile,
        is_backward,
        is_adding,
        is_interrupted,
        previewed: 0,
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
        let first = active.items.get(0);
        let shared = |item: Word| {
            let is_same = |(ours, theirs): &((usize, usize, char), char)| {
                ours.2 == *theirs || (item.ignores_case && character::to_lower(ours.2) == character::to_lower(*theirs))
            };
            first.word.char_indices().zip(item.text.chars()).take_while(is_same).last().map_or(0, |(ours, _)| ours.1)
        };
        let length = active.items.words().map(shared).min().unwrap_or(0);
        if length > active.typed.len() {
            active.typed = first.word[..length].into();
        }
        return select(editor, None, false);
    }
    let first = if is_backward { count.checked_sub(1) } else { Some(0) }.filter(|_| !has_option(editor, "noselect"));
    select(editor, first, !has_option(editor, "noinsert") && !preinserts(editor))
}

/// Offers `items` for the text from byte `column` to the cursor, as `complete()` does.
pub fn start(editor: &mut Editor, column: usize, items: impl Into<Items>) -> Result<()> {
    if !matches!(editor.mode, Mode::Typing(_)) {
        bail!("E785: complete() can only be used in Insert mode");
    }
    editor.check_text_unlocked()?;
    open(editor, Source::Script, Offer { column, items: items.into(), is_volatile: false }, false, false)?;
    mode::announce(editor);
    Ok(())
}

/// Ends completion and leaves the buffer as it is.
pub fn stop(editor: &mut Editor, reason: Reason) {
    let (was_choosing, was_shown) =
        (std::mem::take(&mut editor.state::<State>().waiting) != Waiting::Nothing, is_visible(editor));
    let withdrawn = withdraw_preview(editor);
    editor.or_report(withdrawn);
    if is_active(editor) {
        event::fire(editor, Event::CompleteDonePre);
    }
    let ended = editor.state::<State>().active.take();
    let was_active = ended.is_some() || was_choosing;
    if was_active {
        publish(editor, true);
    }
    if let Some(ended) = ended {
        let word = ended
            .selected_item()
            .filter(|_| was_shown && reason == Reason::Accept)
            .map(|item| item.word.clone())
            .unwrap_or_default();
        let data = dict! { "reason" => ["accept", "cancel", "discard"][reason as usize], "complete_word" => word, "complete_type" => ended.source.names().0 };
        event::fire_with(
            editor,
            Event::CompleteDone,
            event::Details::buffer(editor, editor.buffer_id()).with_event(data),
        );
    }
    if was_active {
        mode::announce(editor);
    }
}

/// Narrows the menu to what has been typed since, or ends completion if the cursor has left it.
pub(crate) fn follow(editor: &mut Editor) {
    let (Some(start), cursor) = (active(editor).map(|active| active.start), editor.cursor()) else { return };
    let typed = editor.text().slice(start, cursor);
    if active(editor).is_some_and(|active| active.placed == typed && cursor >= start) {
        let shown = show_preview(editor);
        editor.or_report(shown);
        return;
    } else if cursor.line != start.line || cursor < start {
        return stop(editor, Reason::Discard);
    }
    let searched = search_again(editor, typed.len());
    editor.or_report(searched);
    let is_fuzzy = has_option(editor, "fuzzy") && !typed.is_empty();
    let (keeps_order, preselects) = (
        has_option(editor, "nosort"),
        (has_option(editor, "noinsert") || preinserts(editor)) && !has_option(editor, "noselect"),
    );
    editor.set_vim_variable("completed_item", Dict::default());
    let Ok(active) = active_mut(editor) else { return };
    active.shown = match is_fuzzy {
        true => fuzzy_order(
            &typed,
            active.items.words().map(|word| if word.always_matches { typed[..].into() } else { word.text }),
        ),
        false => (0..)
            .zip(active.items.words())
            .filter(|(_, word)| word.starts_with(&typed))
            .map(|(index, _)| index)
            .collect(),
    };
    if keeps_order {
        active.shown.sort_unstable();
    }
    (active.selected, active.is_inserted) = ((preselects && !active.shown.is_empty()).then_some(0), false);
    (active.placed, active.typed) = (typed.clone().into(), typed.into());
    let shown = show_preview(editor);
    editor.or_report(shown);
    publish(editor, true);
}

/// Looks for the items anew, if those at hand may not hold all that match `length` typed bytes.
fn search_again(editor: &mut Editor, length: usize) -> Result<()> {
    let &mut Completion { source, start, is_backward, is_volatile, is_adding, searched_length, .. } =
        active_mut(editor)?;
    active_mut(editor)?.is_interrupted = false;
    if source == Source::Script || is_adding || !(is_volatile || length < searched_length) {
        return Ok(());
    }
    if let Some(found) = source.find(editor, is_backward)?.filter(|found| found.column == start.column) {
        let active = active_mut(editor)?;
        active.items = in_order(found.items, is_backward);
        (active.searched_length, active.is_volatile) = (length, found.is_volatile);
        (active.shown, active.selected) = (Vec::new(), None);
    }
    Ok(())
}

/// Sets the `info` of item {index} of the menu from {options}, and returns the `winid` and `bufnr` that show it.
#[api(since = 12)]
#[allow(non_snake_case)]
fn nvim__complete_set(editor: &mut Editor, index: i64, options: Dict) -> Result<Dict> {
    if let Some(text) = options.get("info") {
        set_information(editor, index as usize, text.into_text()?);
    }
    Ok(information::popup(editor)
        .map(|(window, buffer)| dict! { "winid" => window.0, "bufnr" => buffer.0 })
        .unwrap_or_default())
}

/// Gives an item of the menu its `info` afterwards, and shows that if the item is selected.
pub fn set_information(editor: &mut Editor, index: usize, text: BString) {
    let Ok(active) = active_mut(editor) else { return };
    if let Some(&item) = active.shown.get(index) {
        active.items.set_information(item, text.clone());
    }
    if active.selected == Some(index) && is_visible(editor) {
        information::show(editor, &text);
    }
}

/// Puts an item, or with none what was typed, in the buffer and ends completion.
pub fn finish(editor: &mut Editor, index: Option<usize>, reason: Reason) -> Result<()> {
    let selected = choose(editor, index, true);
    stop(editor, reason);
    selected
}

/// `complete_info()`, with the `wanted` keys or the usual ones.
pub fn info(editor: &Editor, wanted: Option<&[&str]>) -> Dict {
    let is_wanted = |key: &str| wanted.unwrap_or(&["mode", "pum_visible", "selected", "items"]).contains(&key);
    let active = active(editor);
    let idle_name = match editor.states.get::<State>().map(|state| state.waiting) {
        Some(Waiting::Choice(_)) => "ctrl_x",
        Some(Waiting::Scrolling) => "scroll",
        _ => "",
    };
    // Items are listed as they were found, however the menu sorts them.
    let mut matching = active.map(|active| active.shown.clone()).unwrap_or_default();
    matching.sort_unstable();
    let selected = active.and_then(|active| matching.binary_search(&active.shown[active.selected?]).ok());
    let info = dict! {
        "mode" => active.map_or(idle_name, |active| active.source.names().0),
        "pum_visible" => i64::from(is_visible(editor)),
        "selected" => selected.map_or(-1, |index| index as i64),
    };
    info.borrow_mut().retain(|key, _| is_wanted(&key.to_str_lossy()));
    let items = active.map_or_else(|| Vec::new().into(), |active| active.items.clone());
    if is_wanted("items") {
        let describe = |index: usize| {
            let fields = items.get(index).to_dict();
            if is_wanted("matches") {
                fields.set("match", matching.binary_search(&index).is_ok());
            }
            fields
        };
        info.set("items", (0..items.count()).map(describe).collect::<crate::List>());
    } else if is_wanted("matches") {
        info.set("matches", matching.iter().map(|&index| items.get(index).to_dict()).collect::<crate::List>());
    }
    if let Some((window, buffer)) = information::popup(editor).filter(|_| is_wanted("selected")) {
        info.set("preview_winid", window.0);
        info.set("preview_bufnr", buffer.0);
    }
    if let Some(item) = active.and_then(Completion::selected_item).filter(|_| is_wanted("completed")) {
        info.set("completed", item.to_dict());
    }
    info
}
