//! Searching the buffer: `search()`, `searchpair()` and their kin.

use std::time::{Duration, Instant};

use bstr::{BString, ByteSlice};
use nerve_editor::normal::{cursor, motion::LastFind};
use nerve_editor::pattern::{self, Case};
use nerve_editor::search::{self, Hit, Query};
use nerve_editor::{Dict, Editor, Position, Result, Value, bail, builtin, dict, mark, opt};
use nerve_pattern::Pattern;
use nerve_text::character;

use crate::run::{self, operator::is_empty};

/// The arguments that the search functions share.
struct Search {
    flags: BString,
    /// The index of the line beyond which no match counts.
    last_line: Option<usize>,
    deadline: Option<Instant>,
    skip: Option<Value>,
    origin: Position,
}

impl Search {
    fn new(
        editor: &Editor,
        flags: Option<BString>,
        allowed: &str,
        stop: Option<i64>,
        timeout: Option<i64>,
        skip: Option<Value>,
    ) -> Result<Self> {
        let flags = flags.unwrap_or_default();
        if flags.find_not_byteset(allowed).is_some() || (flags.contains(&b'n') && flags.contains(&b's')) {
            bail!("E475: Invalid argument: {flags}");
        }
        let deadline = timeout
            .filter(|&timeout| timeout > 0)
            .and_then(|timeout| Instant::now().checked_add(Duration::from_millis(timeout as u64)));
        let last_line = stop.filter(|&line| line > 0).map(|line| line as usize - 1);
        Ok(Self { flags, last_line, deadline, skip: skip.filter(|skip| !is_empty(skip)), origin: editor.cursor() })
    }

    fn has(&self, flag: u8) -> bool {
        self.flags.contains(&flag)
    }

    fn query(&self, editor: &Editor) -> Query {
        let wraps = self
            .flags
            .iter()
            .rev()
            .find(|flag| b"wWr".contains(flag))
            .map_or(editor.option(opt::WRAPSCAN), |&flag| flag == b'w');
        let (is_backward, accepts_start, uses_end) = (self.has(b'b'), self.has(b'c'), self.has(b'e'));
        Query { from: self.origin, is_backward, accepts_start, uses_end, wraps: wraps && self.last_line.is_none() }
    }

    fn is_skipped(&self, editor: &mut Editor, at: Position) -> Result<bool> {
        let Some(skip) = &self.skip else { return Ok(false) };
        let before = editor.window().wanted_column;
        editor.set_cursor(at);
        let result = match skip {
            Value::Function(function) => function.call(editor, Vec::new()),
            text => run::evaluate_text(editor, &text.to_text()?),
        };
        editor.set_cursor(self.origin);
        editor.window_mut().wanted_column = before;
        result?.to_bool()
    }

    /// With the flag `z`, matching starts at the cursor, and not at the start of its line.
    fn find(&self, editor: &Editor, pattern: &Pattern, query: Query) -> Result<Option<Hit>> {
        if self.has(b'z') && !query.is_backward {
            let (context, line) = (pattern::context(editor, editor.buffer_id()), editor.text().line(query.from.line));
            let column = if query.accepts_start { query.from.column } else { character::next(line, query.from.column) };
            if column < line.len()
                && let Some(found) = pattern.searcher(editor.text(), &context).find(query.from.line, column)?
            {
                return Ok(Some(Hit { start: found.start(), end: found.end(), has_wrapped: false }));
            }
        }
        search::find(editor, pattern, query)
    }

    /// The next match that is not skipped, and the place in it that the cursor goes to. `query` moves on to there.
    fn next(&self, editor: &mut Editor, pattern: &Pattern, query: &mut Query) -> Result<Option<(Hit, Position)>> {
        if self.has(b'z') && query.is_backward && query.from == self.origin {
            query.from.column = 0;
        }
        while let Some(hit) = self.find(editor, pattern, *query)? {
            let at = if query.uses_end { hit.last(editor) } else { hit.start };
            let at = at.min(editor.text().line_end(editor.text().last_line()));
            let is_beyond =
                |limit: usize| if query.is_backward { hit.start.line < limit } else { hit.start.line > limit };
            // After wrapping, the search ends where it began.
            let was_wrapped = !query.wraps && self.query(editor).wraps;
            let has_come_round = was_wrapped && if query.is_backward { at < self.origin } else { at > self.origin };
            let is_stuck = at == query.from && !query.accepts_start && !hit.has_wrapped && at != self.origin;
            if self.last_line.is_some_and(is_beyond)
                || has_come_round
                || is_stuck
                || self.deadline.is_some_and(|end| Instant::now() > end)
            {
                break;
            }
            (query.from, query.accepts_start, query.wraps) = (at, false, query.wraps && !hit.has_wrapped);
            if !self.is_skipped(editor, at)? {
                *editor.state() =
                    nerve_editor::script::LastMatchEnd(hit.end.line - hit.start.line.min(hit.end.line), hit.end.column);
                return Ok(Some((hit, at)));
            }
        }
        Ok(None)
    }

    fn arrive(&self, editor: &mut Editor, at: Position) -> [usize; 2] {
        if self.has(b's') {
            mark::push_jump(editor);
        }
        if !self.has(b'n') {
            editor.set_cursor(at);
            cursor::settle(editor);
        }
        [at.line + 1, at.column + 1]
    }
}

/// The first group that took part in the match `hit`; 0 if none did.
fn first_group(editor: &Editor, pattern: &Pattern, hit: Hit) -> Result<usize> {
    let context = pattern::context(editor, editor.buffer_id());
    let (mut searcher, mut column) = (pattern.searcher(editor.text(), &context), 0);
    while let Some(found) = searcher.find(hit.start.line, column)? {
        if found.start() >= hit.start {
            return Ok((1..10).find(|&index| found.group(index).is_some()).unwrap_or(0));
        }
        column = found.end().column.max(column + 1);
    }
    Ok(0)
}

/// As `search()`, but the line and column of the match, and with the flag `p` the number of its first group plus one.
#[builtin]
fn searchpos(
    editor: &mut Editor,
    pattern: BString,
    flags: Option<BString>,
    stop: Option<i64>,
    timeout: Option<i64>,
    skip: Option<Value>,
) -> Result<Vec<usize>> {
    let search = Search::new(editor, flags, "bcenpswWz", stop, timeout, skip)?;
    let pattern = pattern::compile_search(editor, &search::or_last(editor, &pattern)?.pattern, Case::Smart)?;
    let (position, group) = match search.next(editor, &pattern, &mut search.query(editor))? {
        Some((hit, at)) if search.has(b'p') => (search.arrive(editor, at), first_group(editor, &pattern, hit)? + 1),
        Some((_, at)) => (search.arrive(editor, at), 0),
        None => ([0, 0], 0),
    };
    Ok(position.into_iter().chain(search.has(b'p').then_some(group)).collect())
}

/// Moves to the next match of {pattern}, and returns its line, or 0. Flags: `b` backward, `c` accepts the cursor, `e`
/// goes to the end, `n` stays, `p` returns the group, `s` sets the `'` mark, `w` and `W` wrap or do not.
#[builtin(name = "search")]
fn search_line(
    editor: &mut Editor,
    pattern: BString,
    flags: Option<BString>,
    stop: Option<i64>,
    timeout: Option<i64>,
    skip: Option<Value>,
) -> Result<usize> {
    let found = searchpos(editor, pattern, flags, stop, timeout, skip)?;
    Ok(*found.get(2).unwrap_or(&found[0]))
}

/// The place of the outermost pair that was found, and how many were.
fn find_pair(editor: &mut Editor, [start, middle, end]: [BString; 3], search: &Search) -> Result<([usize; 2], usize)> {
    let compile = |parts: &[&BString]| {
        let branches =
            parts.iter().filter(|part| !part.is_empty()).map(|part| [b"\\m\\(", &part[..], b"\\m\\)"].concat());
        pattern::compile(editor, &bstr::join("\\|", branches), Case::Option)
    };
    let (ends, all) = (compile(&[&start, &end])?, compile(&[&start, &end, &middle])?);
    let (mut query, mut depth, mut found, mut count) = (search.query(editor), 1, None, 0);
    let opening_group = if query.is_backward { 2 } else { 1 };
    loop {
        let pattern = if depth == 1 { &all } else { &ends };
        let Some((hit, at)) = search.next(editor, pattern, &mut query)? else { break };
        depth += if first_group(editor, pattern, hit)? == opening_group { 1 } else { -1 };
        if depth == 0 {
            (found, count, depth) = (Some(at), count + 1, 1);
            if !search.has(b'r') {
                break;
            }
        }
    }
    Ok((found.map_or([0, 0], |at| search.arrive(editor, at)), count))
}

/// Moves to the {middle} or {end} that belongs to the enclosing {start}, past nested pairs, and returns its line.
/// Flags are as for `search()`; `r` repeats to the outermost pair, and `m` returns how many there were.
#[builtin]
#[expect(clippy::too_many_arguments, reason = "the parameters are those of the Vimscript function")]
fn searchpair(
    editor: &mut Editor,
    start: BString,
    middle: BString,
    end: BString,
    flags: Option<BString>,
    skip: Option<Value>,
    stop: Option<i64>,
    timeout: Option<i64>,
) -> Result<usize> {
    let search = Search::new(editor, flags, "bcmnrswWz", stop, timeout, skip)?;
    let ([line, _], count) = find_pair(editor, [start, middle, end], &search)?;
    Ok(if search.has(b'm') { count } else { line })
}

/// As `searchpair()`, but the line and column.
#[builtin]
#[expect(clippy::too_many_arguments, reason = "the parameters are those of the Vimscript function")]
fn searchpairpos(
    editor: &mut Editor,
    start: BString,
    middle: BString,
    end: BString,
    flags: Option<BString>,
    skip: Option<Value>,
    stop: Option<i64>,
    timeout: Option<i64>,
) -> Result<[usize; 2]> {
    let search = Search::new(editor, flags, "bcmnrswWz", stop, timeout, skip)?;
    Ok(find_pair(editor, [start, middle, end], &search)?.0)
}

/// Moves to the first {name} in the buffer, or without {is_global} in the function. Returns 1 if there is none.
#[builtin]
fn searchdecl(editor: &mut Editor, name: BString, is_global: Option<bool>, _in_block: Option<bool>) -> Result<bool> {
    let pattern =
        pattern::compile(editor, &[b"\\V\\<", &name.replace("\\", "\\\\")[..], b"\\>"].concat(), Case::Option)?;
    let above = |test: fn(&[u8]) -> bool, below: usize| (0..below).rev().find(|&line| test(editor.text().line(line)));
    let brace = above(|line| line.starts_with(b"{"), editor.cursor().line + 1).filter(|_| is_global != Some(true));
    let from =
        Position::line_start(brace.and_then(|brace| above(|line| line.trim_ascii().is_empty(), brace)).unwrap_or(0));
    let hit = search::find(editor, &pattern, Query { from, accepts_start: true, ..Query::default() })?;
    Ok(hit.map(|hit| editor.set_cursor(hit.start)).is_none())
}

/// The number of the match of the last search at the cursor, and their total. {options}: `pattern`, `pos`,
/// `maxcount`, `timeout`.
#[builtin]
fn searchcount(editor: &mut Editor, options: Option<Dict>) -> Result<Dict> {
    let options = options.unwrap_or_default();
    let number = |key, default| options.get(key).map_or(Ok(default), |value| value.to_number());
    let Ok(saved) = search::or_last(editor, &options.get("pattern").unwrap_or("".into()).into_text()?) else {
        return Ok(Dict::default());
    };
    let at = match options.get("pos").as_ref().and_then(Value::as_list).map(|list| list.to_vec()).as_deref() {
        Some([line, column, _]) => {
            Position::new(line.to_number()?.max(1) as usize - 1, column.to_number()?.max(1) as usize - 1)
        }
        Some(_) => bail!("E475: Invalid argument: List format should be [lnum, col, off]"),
        None => editor.cursor(),
    };
    let (most, timeout, started) = (number("maxcount", 99)?, number("timeout", 40)?, Instant::now());
    let (pattern, context) = (search::compile(editor, &saved)?, pattern::context(editor, editor.buffer_id()));
    let mut searcher = pattern.searcher(editor.text(), &context);
    let (mut current, mut total, mut is_exact, mut incomplete, mut next) = (0, 0, false, 0, 0);
    while incomplete == 0
        && let Some(line) = searcher.next_candidate(next..usize::MAX)?
    {
        let (text, mut column) = (searcher.line(line), 0);
        while incomplete == 0
            && let Some((start, end)) = searcher.find(line, column)?.map(|found| (found.start(), found.end()))
        {
            total += 1;
            (current, is_exact) = if start <= at { (total, at < end) } else { (current, is_exact) };
            incomplete = if most > 0 && total > most {
                2
            } else {
                i64::from(timeout > 0 && started.elapsed().as_millis() > timeout as u128)
            };
            column = if end.column > column && end > start {
                end.column
            } else {
                character::next(text, end.column.max(column))
            };
            if end.line > line || column >= text.len() {
                break;
            }
        }
        next = line + 1;
    }
    Ok(
        dict! { "current" => current, "total" => total, "exact_match" => i64::from(is_exact), "incomplete" => incomplete, "maxcount" => most },
    )
}

/// What `;` repeats: its `char`, whether it goes `forward`, and whether it stops before it (`until`).
#[builtin]
fn getcharsearch(editor: &mut Editor) -> Result<Dict> {
    let last = editor.state::<LastFind>();
    Ok(
        dict! { "char" => last.character.clone(), "forward" => i64::from(!last.is_backward), "until" => i64::from(last.is_till) },
    )
}

/// Changes what `;` repeats, by the keys of `getcharsearch()`.
#[builtin]
fn setcharsearch(editor: &mut Editor, search: Dict) -> Result<()> {
    let last = editor.state::<LastFind>();
    if let Some(text) = search.get("char") {
        last.character = character::at(&text.into_text()?, 0).to_vec();
    }
    last.is_backward =
        search.get("forward").map_or(Ok(last.is_backward), |flag| flag.to_bool().map(|forward| !forward))?;
    last.is_till = search.get("until").map_or(Ok(last.is_till), |flag| flag.to_bool())?;
    Ok(())
}
