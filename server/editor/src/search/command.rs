//! `/`, `?`, `n`, `*`, `gn`, `gd` and their kin.

use super::{Hit, Last, Query, Saved, Which, compile, find, find::not_found};
use crate::{
    Editor, Error, Event, Position, Result, bail, cmdline, event,
    ex::Command,
    ex_command, fold, keys, mark, message,
    mode::Shape,
    normal::{self, Motion, Request, cursor, motion, motion::walk::Spot, visual},
    opt, pattern, render,
    value::{NumberFormats, parse_number},
    view,
};
use bstr::{BString, ByteSlice};
use nerve_text::character;

/// What follows a search pattern's closing delimiter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Offset {
    Start(isize),
    End(isize),
    Lines(isize),
}

impl Default for Offset {
    fn default() -> Self {
        Self::Start(0)
    }
}

impl Offset {
    fn parse(text: &[u8]) -> (Self, &[u8]) {
        let (kind, rest): (fn(isize) -> Self, _) = match text {
            [b'e', rest @ ..] => (Self::End, rest),
            [b's' | b'b', rest @ ..] => (Self::Start, rest),
            [b'+' | b'-' | b'0'..=b'9', ..] => (Self::Lines, text),
            _ => (Self::Start, text),
        };
        let sign = usize::from(matches!(rest.first(), Some(b'+' | b'-')));
        let (number, digits) = parse_number(&rest[sign..], NumberFormats::DECIMAL);
        let amount = if digits > 0 { number.clamp(0, 1 << 30) as isize } else { sign as isize };
        (kind(if rest.starts_with(b"-") { -amount } else { amount }), &rest[sign + digits..])
    }
}

keys! {
    "/" "?" => Motion(search_typed);
    "n" "N" => Motion(search_again);
    "*" "#" "£" "g*" "g#" => Motion(search_word);
    "gn" "gN" => Motion(select_match);
    "gd" "gD" => Motion(declaration);
}

/// `position` moved by characters, over line ends.
fn stepped(editor: &Editor, position: Position, steps: isize) -> Position {
    let step =
        |spot: &Spot<'_>| if steps < 0 { spot.previous_stop() } else { spot.next_stop() }.map(|spot| spot.position);
    let places = std::iter::successors(Some(position), |&at| step(&Spot::new(editor.text(), at)));
    places.take(steps.unsigned_abs() + 1).last().unwrap_or(position)
}

/// The `count`th match from the cursor, and where its offset puts the cursor.
fn locate(editor: &Editor, saved: &Saved, offset: Offset, mut query: Query, count: usize) -> Result<(Hit, Position)> {
    let pattern = compile(editor, saved)?;
    if let Offset::Start(steps) | Offset::End(steps) = offset {
        query.from = stepped(editor, query.from, -steps);
    }
    (query.uses_end, query.wraps) = (matches!(offset, Offset::End(_)), editor.option(opt::WRAPSCAN));
    let mut last = Hit { start: query.from, end: query.from, has_wrapped: false };
    for _ in 0..count {
        let Some(hit) = find(editor, &pattern, query)? else { return not_found(editor, saved, query.is_backward) };
        last = Hit { has_wrapped: hit.has_wrapped || last.has_wrapped, ..hit };
        query.from = if query.uses_end { hit.last(editor) } else { hit.start };
    }
    let position = match offset {
        Offset::Start(steps) | Offset::End(steps) => stepped(editor, query.from, steps),
        Offset::Lines(lines) => {
            Position::line_start(last.start.line.saturating_add_signed(lines).min(editor.text().last_line()))
        }
    };
    Ok((last, position))
}

/// `[2/7]`: which match `hit` is. Counting stops at 100 matches, and is left out in large buffers.
fn count_text(editor: &Editor, saved: &Saved, hit: Hit) -> Option<String> {
    if editor.option(opt::SHORTMESS).contains('S') || editor.text().byte_count() > 1 << 24 {
        return None;
    }
    let pattern = compile(editor, saved).ok()?;
    let next =
        |from, accepts_start| find(editor, &pattern, Query { from, accepts_start, ..Query::default() }).ok().flatten();
    let starts: Vec<_> =
        std::iter::successors(next(Position::default(), true), |hit| next(hit.start, false)).take(100).collect();
    let shown = |number: usize| if number > 99 { ">99".into() } else { number.to_string() };
    let index = starts.iter().filter(|other| other.start <= hit.start).count();
    Some(format!("{}[{}/{}]", if hit.has_wrapped { "W " } else { "" }, shown(index), shown(starts.len())))
}

fn go(editor: &mut Editor, request: Request, saved: &Saved, offset: Offset, query: Query) -> Result<Motion> {
    editor.set_vim_variable("hlsearch", 1);
    render::invalidate_window(editor, editor.window_id());
    motion::mark_as_jump(editor);
    editor.window_mut().wanted_column = None;
    let fold = fold::closed_at(editor, editor.window_id(), query.from.line);
    let from = fold.map_or(query.from, |(first, last)| {
        if query.is_backward { Position::line_start(first) } else { editor.text().line_end(last) }
    });
    let (hit, position) = locate(editor, saved, offset, Query { from, ..query }, request.times())?;
    if !editor.input.is_silent
        && !editor.modifiers.is_silent
        && !editor.input.has_typeahead()
        && !editor.input.is_in_normal_command()
    {
        let (typed, count) =
            (format!("{}{}", if query.is_backward { '?' } else { '/' }, saved.pattern), count_text(editor, saved, hit));
        let room = message::echo_space(editor).saturating_sub(13);
        match count {
            None if hit.has_wrapped && !editor.option(opt::SHORTMESS).contains('s') => {
                message::warn(
                    editor,
                    if query.is_backward {
                        "search hit TOP, continuing at BOTTOM"
                    } else {
                        "search hit BOTTOM, continuing at TOP"
                    },
                );
            }
            None => message::status(editor, typed),
            Some(count) => {
                message::about(editor, "search_count");
                message::status(editor, format!("{typed:room$}{count:>12}"));
            }
        }
    }
    if hit.has_wrapped {
        event::fire(editor, Event::SearchWrapped);
    }
    mark::push_jump(editor);
    editor.set_cursor(position);
    cursor::settle(editor);
    if request.operator.is_none() {
        fold::reveal_cursor(editor, "search");
    }
    Ok(match offset {
        Offset::Start(_) => Motion::Exclusive,
        Offset::End(_) => Motion::Inclusive,
        Offset::Lines(_) => Motion::Linewise,
    })
}

fn search_typed(editor: &mut Editor, request: Request) -> Result<Motion> {
    let mut delimiter = request.keys.as_bytes()[0];
    let prompt = cmdline::Prompt { kind: delimiter as char, count: request.times(), ..Default::default() };
    let line = cmdline::read(editor, prompt).ok_or(Error::Failed)?;
    normal::note_line(editor, &line);
    let request = Request { count: Some(cmdline::last_count(editor)), ..request };
    let (mut rest, origin) = (&line[..], editor.cursor());
    loop {
        let split = nerve_pattern::split_delimited(rest, delimiter, editor.option(opt::MAGIC));
        let saved = super::or_last(editor, &split.pattern)?;
        let (offset, after) = if rest.is_empty() {
            (editor.state::<Last>().offset, rest)
        } else {
            Offset::parse(split.rest.unwrap_or_default())
        };
        super::remember(editor, Which::Search, saved.clone());
        let is_forgotten = matches!(offset, Offset::Lines(_)) && editor.is_vi_like('o');
        editor.state::<Last>().offset = if is_forgotten { Offset::default() } else { offset };
        editor.set_vim_variable("searchforward", i64::from(delimiter == b'/'));
        let query = Query { from: editor.cursor(), is_backward: delimiter == b'?', ..Query::default() };
        let motion = go(editor, request, &saved, offset, query).inspect_err(|_| editor.window_mut().cursor = origin)?;
        (delimiter, rest) = match after {
            [b';', next @ (b'/' | b'?'), rest @ ..] => (*next, rest),
            [b';', ..] => bail!("E386: Expected '?' or '/'  after ';'"),
            _ => return Ok(motion),
        };
    }
}

fn search_again(editor: &mut Editor, request: Request) -> Result<Motion> {
    editor.window_mut().wanted_column = None;
    let (saved, offset, from) = (super::or_last(editor, b"")?, editor.state::<Last>().offset, editor.cursor());
    let query = Query {
        from,
        is_backward: editor.vim_variable("searchforward").is_truthy() == (request.keys == "N"),
        ..Query::default()
    };
    let motion = go(editor, request, &saved, offset, query)?;
    // An offset may lead back to where the cursor was.
    if editor.cursor() == from && offset != Offset::default() {
        return go(editor, Request { count: Some(request.times() + 1), ..request }, &saved, offset, query);
    }
    Ok(motion)
}

/// The selected text within a line, which ends the selection; else the word at the cursor.
pub fn selected_or_word(editor: &mut Editor) -> Result<BString> {
    if let Some(region) = normal::region(editor) {
        let text = region.copy(editor).text;
        visual::end(editor);
        return if text.contains(&b'\n') { Err(Error::Failed) } else { Ok((*text).into()) };
    }
    match super::word_at_cursor(editor, false) {
        Some(word) => Ok(editor.cursor_line()[word].into()),
        None => bail!("E349: No identifier under cursor"),
    }
}

/// The pattern for the word at the cursor, and where that starts.
fn word_pattern(editor: &Editor, is_whole: bool, special: &[u8]) -> Result<(BString, Position)> {
    let Some(range) = super::word_at_cursor(editor, false) else { bail!("E348: No string under cursor") };
    let word = &editor.cursor_line()[range.clone()];
    let is_bounded = is_whole && editor.buffer().keywords.is_keyword(character::first(word));
    let escaped =
        word.iter().flat_map(|byte| special.contains(byte).then_some(&b'\\').into_iter().chain([byte])).copied();
    let pattern = b"\\<"
        .iter()
        .filter(|_| is_bounded)
        .copied()
        .chain(escaped)
        .chain(b"\\>".iter().filter(|_| is_bounded).copied());
    Ok((pattern.collect(), editor.cursor().with_column(range.start)))
}

fn search_word(editor: &mut Editor, request: Request) -> Result<Motion> {
    let is_backward = !request.keys.ends_with('*');
    let (pattern, from) =
        word_pattern(editor, !request.keys.starts_with('g'), if is_backward { b"/?.*~[^$\\" } else { b"/.*~[^$\\" })?;
    let saved =
        Saved { pattern: if is_backward { pattern.replace("\\?", "?").into() } else { pattern }, is_smart: false };
    cmdline::history::add(editor, '/', &saved.pattern);
    super::remember(editor, Which::Search, saved.clone());
    editor.state::<Last>().offset = Offset::default();
    editor.set_vim_variable("searchforward", i64::from(!is_backward));
    go(editor, request, &saved, Offset::default(), Query { from, is_backward, ..Query::default() })
        .inspect_err(|_| editor.set_cursor(from))
}

fn select_match(editor: &mut Editor, request: Request) -> Result<Motion> {
    let (saved, is_backward) = (super::or_last(editor, b"")?, request.keys == "gN");
    let pattern = compile(editor, &saved)?;
    let is_extending = editor.visual.is_some();
    let mut query = Query {
        from: editor.cursor(),
        is_backward,
        accepts_start: !is_extending,
        uses_end: !is_backward,
        wraps: editor.option(opt::WRAPSCAN),
    };
    let mut ends = (query.from, query.from);
    for _ in 0..request.times() {
        let hit = find(editor, &pattern, query)?.ok_or(Error::Failed)?;
        ends = if is_backward { (hit.last(editor), hit.start) } else { (hit.start, hit.last(editor)) };
        (query.from, query.accepts_start) = (ends.1, false);
    }
    if !is_extending {
        editor.set_cursor(ends.0);
        visual::start(editor, Shape::Characters, false);
    }
    editor.set_cursor(ends.1);
    Ok(Motion::Inclusive)
}

/// The first use of the word in the file that is not in a comment. `gd` prefers the last use in the head of the
/// function, and with a count of 1 both pass over blocks that end before the cursor.
fn declaration(editor: &mut Editor, request: Request) -> Result<Motion> {
    let saved =
        Saved { pattern: [b"\\V", &word_pattern(editor, true, b"/\\")?.0[..]].concat().into(), is_smart: false };
    let (text, pattern, leaders) = (editor.text(), compile(editor, &saved)?, crate::comment::Leaders::of(editor));
    let here = editor.cursor().line;
    let body = (0..=here).rfind(|&line| request.keys == "gd" && text.line(line).starts_with(b"{")).unwrap_or(0);
    let top = (0..body).rfind(|&line| text.line(line).trim_ascii().is_empty()).unwrap_or(0);
    let next =
        |from, accepts_start| find(editor, &pattern, Query { from, accepts_start, ..Query::default() }).ok().flatten();
    let is_out_of_scope = |hit: &Hit| {
        request.count == Some(1)
            && motion::bracket::Search::new('{', '}', true).find(text, hit.start).is_some_and(|end| end.line < here)
    };
    let hits = std::iter::successors(next(Position::line_start(top), true), |hit| next(hit.start, false));
    let mut hits = hits
        .filter(|hit| {
            hit.start.line >= here || (leaders.find(text.line(hit.start.line)).is_none() && !is_out_of_scope(hit))
        })
        .peekable();
    let in_head = std::iter::from_fn(|| hits.next_if(|hit| hit.start.line < body)).last();
    let found = in_head.or_else(|| hits.next()).ok_or(Error::Failed)?;
    super::remember(editor, Which::Search, saved);
    editor.set_vim_variable("searchforward", 1);
    mark::push_jump(editor);
    editor.set_cursor(found.start);
    Ok(Motion::Exclusive)
}

/// 'incsearch': shows the `count`th match, from the cursor, of the pattern that is being typed.
pub(crate) fn preview(editor: &mut Editor, delimiter: u8, line: &[u8], count: usize) {
    let source = nerve_pattern::split_delimited(line, delimiter, editor.option(opt::MAGIC)).pattern;
    let saved = Saved { pattern: (*source).into(), is_smart: true };
    let query = Query { from: editor.cursor(), is_backward: delimiter == b'?', ..Query::default() };
    let hit = (!source.is_empty())
        .then(|| locate(editor, &saved, Offset::default(), query, count).ok())
        .flatten()
        .map(|(hit, _)| hit);
    let pattern = hit.and_then(|_| pattern::compile_search(editor, &source, pattern::Case::Smart).ok());
    let prompting = editor.state::<render::Prompting>();
    (prompting.search, prompting.pattern) = (hit.map(|hit| (hit.start, hit.end)), pattern);
    if let Some(hit) = hit {
        editor.window_mut().cursor = hit.start;
        view::scroll_to_cursor(editor);
    }
}

/// Hides the highlighting of matches until the next search.
#[ex_command("noh[lsearch]", BAR)]
fn nohlsearch(editor: &mut Editor, _: &Command) -> Result<()> {
    editor.set_vim_variable("hlsearch", 0);
    Ok(())
}

crate::hook!(OptionSet(opt::HLSEARCH.id, |editor, _| {
    editor.set_vim_variable("hlsearch", i64::from(editor.option(opt::HLSEARCH)));
    Ok(())
}));
