//! Walks through lines, keeping the stack of items that are open at each character.

use super::{
    Flags, Item, Rules, Shape,
    matcher::{End, Matcher, Start},
};
use crate::{Position, highlight::GroupId};
use bstr::{BString, ByteSlice};
use nerve_text::character;
use std::{collections::HashMap, rc::Rc};

/// A line further than this below the last known state is reached from a fresh state this far above it.
const NEARBY_LINES: usize = 400;
const DEEPEST: usize = 200;

/// An item, or the start or end of a region with `matchgroup`, that is open.
#[derive(Clone)]
pub struct Open {
    pub item: usize,
    /// The group that it is named by, and whether that is a `matchgroup`.
    pub group: GroupId,
    pub is_marker: bool,
    start: Position,
    highlight_start: Position,
    /// Where a region's end may be from.
    after: Position,
    /// None while a region's end is in a later line.
    end: Option<End>,
    /// The item whose `contains` applies inside; none for the top level.
    container: Option<usize>,
    external: Rc<[BString]>,
}

impl Open {
    pub fn highlights(&self, at: Position) -> bool {
        self.highlight_start <= at && self.end.is_none_or(|end| at < end.highlight)
    }
}

#[derive(Clone, Default)]
pub struct State {
    pub stack: Vec<Open>,
    /// The item whose `nextgroup` is tried first.
    previous: Option<usize>,
}

/// Where an item may start: after one item, or inside one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    After(usize),
    Inside { item: Option<usize>, container: Option<usize> },
}

#[derive(Default)]
pub struct Cache {
    /// The state at the start of each line from `first` on.
    first: usize,
    states: Vec<State>,
    /// The items that may start in each place, in the order of definition.
    allowed: HashMap<Place, Rc<[usize]>>,
}

impl Cache {
    pub fn forget_after(&mut self, line: usize) {
        self.states.truncate((line + 1).saturating_sub(self.first));
    }
}

pub struct Scanner<'a> {
    pub rules: &'a Rules,
    pub matcher: Matcher<'a>,
    /// 'synmaxcol'
    pub last_column: usize,
}

/// One line that is being scanned.
struct Line<'a> {
    scanner: &'a Scanner<'a>,
    text: &'a [u8],
    at: Position,
    state: State,
    /// For each item that was looked for, its next start.
    starts: foldhash::HashMap<usize, Option<Start>>,
    /// The items that have started at this column, which may not do so again.
    started: Vec<usize>,
    /// The place that was last searched, and the column before which no match or region starts in it.
    quiet: Option<(Place, usize)>,
}

impl Scanner<'_> {
    /// The state at the start of `line`.
    pub fn state_at(&self, line: usize) -> State {
        let reach = self.rules.lines_back.max(NEARBY_LINES);
        let mut cache = self.rules.cache.borrow_mut();
        if cache.states.is_empty()
            || line < cache.first
            || line.saturating_sub(reach) > cache.first + cache.states.len()
        {
            (cache.first, cache.states) = (line.saturating_sub(reach), vec![State::default()]);
        }
        let known = line.min(cache.first + cache.states.len() - 1);
        let mut state = cache.states[known - cache.first].clone();
        drop(cache);
        for line in known..line {
            state = self.scan(line, state, &mut |_, _| {});
            self.rules.cache.borrow_mut().states.push(state.clone());
        }
        state
    }

    /// Gives `visit` the open items at each character of `line`, and returns the state for the next line.
    pub fn scan(&self, line: usize, state: State, visit: &mut dyn FnMut(Position, &[Open])) -> State {
        let text = self.matcher.text.get_line(line).unwrap_or_default();
        let at = Position::line_start(line);
        let mut line =
            Line { scanner: self, text, at, state, starts: Default::default(), started: Vec::new(), quiet: None };
        (0..line.state.stack.len()).for_each(|depth| line.find_end(depth));
        loop {
            line.close_ended();
            while line.open_next() {
                line.close_ended();
            }
            if line.at.column >= text.len() {
                break;
            }
            if line.at.column >= self.last_column {
                return State::default();
            }
            visit(line.at, &line.state.stack);
            line.at.column = character::next(text, line.at.column);
            line.started.clear();
        }
        let carries = |item: &Item| {
            item.flags.contains(Flags::SKIPEMPTY) || item.flags.contains(Flags::SKIPNL) && !text.is_empty()
        };
        line.state.previous.take_if(|&mut previous| !self.rules.item(previous).is_some_and(carries));
        line.state
    }

    fn allowed(&self, place: Place) -> Rc<[usize]> {
        let rules = self.rules;
        let list = |index: usize, is_next: bool| {
            rules.item(index).and_then(|item| if is_next { item.next.as_ref() } else { item.contains.as_ref() })
        };
        let is_allowed = |candidate: &Item| match place {
            Place::After(previous) => list(previous, true).is_some_and(|list| rules.lists(list, candidate)),
            Place::Inside { item, container } => {
                let invites = candidate.contained_in.as_ref().zip(item.and_then(|item| rules.item(item)));
                invites.is_some_and(|(list, outer)| rules.lists(list, outer))
                    || container.map_or(!candidate.flags.contains(Flags::CONTAINED), |outer| {
                        list(outer, false).is_some_and(|list| rules.lists(list, candidate))
                    })
            }
        };
        let allowed = || rules.all_items().filter(|(_, item)| is_allowed(item)).map(|(index, _)| index).collect();
        rules.cache.borrow_mut().allowed.entry(place).or_insert_with(allowed).clone()
    }
}

impl Line<'_> {
    fn flags(&self, item: usize) -> Flags {
        self.scanner.rules.item(item).map(|item| item.flags).unwrap_or_default()
    }

    /// Looks for the end of the region at `depth`, from the current place on.
    fn find_end(&mut self, depth: usize) {
        let open = &mut self.state.stack[depth];
        let is_pending = !open.is_marker
            && open.after.line <= self.at.line
            && open.end.is_none_or(|end| end.at.line <= self.at.line);
        if let Some(item) =
            self.scanner.rules.item(open.item).filter(|item| is_pending && matches!(item.shape, Shape::Region { .. }))
        {
            let end = self.scanner.matcher.end(item, self.at.max(open.after), &open.external);
            open.end =
                end.or(item.flags.contains(Flags::ONELINE).then_some(End::plain(self.at.with_column(self.text.len()))));
        }
    }

    /// Whether the item at `depth` ends here whatever is open inside it.
    fn forces_end(&self, depth: usize) -> bool {
        let stack = &self.state.stack;
        let is_extended = || {
            stack[depth + 1..].iter().any(|inner| self.flags(inner.item).contains(Flags::EXTEND) && !inner.is_marker)
        };
        stack[depth].end.is_some_and(|end| end.at <= self.at)
            && self.flags(stack[depth].item).contains(Flags::KEEPEND)
            && !is_extended()
    }

    fn close_ended(&mut self) {
        if let Some(depth) = (0..self.state.stack.len()).find(|&depth| self.forces_end(depth)) {
            self.state.stack.truncate(depth + 1);
        }
        while let Some(open) = self.state.stack.last_mut()
            && let Some(end) = open.end.filter(|end| end.at <= self.at)
        {
            if let Some((group, marker_end)) = end.marker.filter(|marker| marker.1 > self.at) {
                (open.group, open.is_marker, open.end) =
                    (group, true, Some(End { at: marker_end, highlight: marker_end, marker: None, ..end }));
                return;
            }
            let Some(closed) = self.state.stack.pop() else { return };
            let is_start_marker = closed.is_marker
                && self
                    .state
                    .stack
                    .last()
                    .is_some_and(|outer| outer.item == closed.item && outer.start == closed.start);
            if !is_start_marker {
                self.state.previous =
                    self.scanner.rules.item(closed.item).and_then(|item| item.next.as_ref()).map(|_| closed.item);
            }
            let Some(depth) = self.state.stack.len().checked_sub(1) else { return };
            let outer = self.flags(self.state.stack[depth].item);
            if !outer.contains(Flags::KEEPEND) || self.flags(closed.item).contains(Flags::EXTEND) {
                let is_region = matches!(
                    self.scanner.rules.item(self.state.stack[depth].item),
                    Some(Item { shape: Shape::Region { .. }, .. })
                );
                if end.takes_line_end && is_region && self.at.column >= self.text.len() {
                    self.state.stack[depth].end = None;
                } else {
                    self.find_end(depth);
                }
            }
        }
    }

    /// Opens an item that starts here, if there is one.
    fn open_next(&mut self) -> bool {
        if self.state.stack.len() >= DEEPEST || self.state.stack.last().is_some_and(|open| open.is_marker) {
            return false;
        }
        if let Some(previous) = self.state.previous {
            if self.open_in(Place::After(previous)) {
                return true;
            }
            match self.text.get(self.at.column) {
                None => return false,
                Some(&byte) if character::is_blank(byte) && self.flags(previous).contains(Flags::SKIPWHITE) => {
                    return false;
                }
                Some(_) => self.state.previous = None,
            }
        }
        let top = self.state.stack.last();
        self.open_in(Place::Inside { item: top.map(|open| open.item), container: top.and_then(|open| open.container) })
    }

    fn keyword(&self, place: Place) -> Option<(usize, Start)> {
        let (keywords, text, column) = (&self.scanner.matcher.keywords, self.text, self.at.column);
        let is_keyword = |column: usize| column < text.len() && keywords.is_keyword(character::first(&text[column..]));
        if !is_keyword(column) || (column > 0 && is_keyword(character::previous(text, column))) {
            return None;
        }
        let end =
            std::iter::successors(Some(column), |&at| Some(character::next(text, at))).find(|&at| !is_keyword(at))?;
        let ([exact, folded], word) = (&self.scanner.rules.keywords, text[column..end].as_bstr());
        let folded = (!folded.is_empty())
            .then(|| folded.get(character::map_code_points(word, character::to_lower).as_bstr()))
            .flatten();
        let mut candidates = exact.get(word).into_iter().chain(folded).flat_map(|items| items.iter().rev());
        let index = *candidates
            .find(|index| !self.started.contains(index) && self.scanner.allowed(place).binary_search(index).is_ok())?;
        let after = self.at.with_column(end);
        Some((
            index,
            Start {
                column,
                highlight_start: self.at,
                after,
                marker: None,
                end: Some(End::plain(after)),
                external: Rc::default(),
            },
        ))
    }

    /// The match or region that starts here; of several, the one that was defined last.
    fn pattern(&mut self, place: Place) -> Option<(usize, Start)> {
        if self.quiet.is_some_and(|(searched, until)| searched == place && self.at.column < until) {
            return None;
        }
        let (scanner, at, mut nearest) = (self.scanner, self.at, usize::MAX);
        for &index in scanner.allowed(place).iter().rev() {
            let Some(item) = scanner.rules.item(index).filter(|item| !matches!(item.shape, Shape::Keywords)) else {
                continue;
            };
            let start = self.starts.entry(index).or_insert_with(|| scanner.matcher.start(item, at));
            if start.as_ref().is_some_and(|start| start.column < at.column) {
                *start = scanner.matcher.start(item, at);
            }
            match start {
                Some(start) if start.column == at.column && !self.started.contains(&index) => {
                    return Some((index, start.clone()));
                }
                Some(start) => nearest = nearest.min(start.column),
                None => {}
            }
        }
        self.quiet = Some((place, nearest));
        None
    }

    fn open_in(&mut self, place: Place) -> bool {
        let is_in_keyword = matches!(place, Place::Inside { item: Some(item), .. } if matches!(self.scanner.rules.item(item), Some(Item { shape: Shape::Keywords, .. })));
        let found = if is_in_keyword { None } else { self.keyword(place).or_else(|| self.pattern(place)) };
        let Some((index, start, item)) =
            found.and_then(|(index, start)| Some((index, start, self.scanner.rules.item(index)?)))
        else {
            return false;
        };
        // A transparent item that says nothing of its own contains what the item around it does.
        let inherits = item.flags.contains(Flags::TRANSPARENT) && item.contains.is_none();
        let container = if inherits { self.state.stack.last().and_then(|outer| outer.container) } else { Some(index) };
        let Start { highlight_start, after, end, external, .. } = start;
        let open = Open {
            item: index,
            group: item.group,
            is_marker: false,
            start: self.at,
            highlight_start,
            after,
            end,
            container,
            external,
        };
        self.started.push(index);
        self.state.previous = None;
        self.state.stack.push(open.clone());
        self.find_end(self.state.stack.len() - 1);
        if let Some((group, body)) = start.marker.filter(|marker| marker.1 > self.at) {
            self.state.stack.push(Open { group, is_marker: true, end: Some(End::plain(body)), ..open });
        }
        true
    }
}
