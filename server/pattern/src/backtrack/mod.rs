//! The backtracker. Its stack is on the heap; it recurses only for look-around, as deep as the pattern nests.

mod assertion;
mod step;

use std::cell::Cell;
use std::collections::HashSet;
use std::sync::atomic::Ordering;

use crate::context::Context;
use crate::program::{GROUP_SLOTS, Instruction, Program};
use crate::tree::{FIRST_EXTERNAL_GROUP, Look};
use crate::unit::{cluster_end, cluster_start_before, composing_end};
use crate::{Error, Match};

pub const UNSET: usize = usize::MAX;
pub type Slots = [usize; FIRST_EXTERNAL_GROUP * 2];

/// After this many failures the machine remembers where it failed, which makes its time polynomial.
const FAILURES_BEFORE_MEMORY: usize = 2048;
const MEMORY_LIMIT: usize = 1 << 22;
const STACK_LIMIT: usize = 1 << 23;

/// The text that a pattern runs on.
pub struct Subject<'a> {
    pub text: &'a [u8],
    /// Whether the text is whole lines of a buffer, each with its newline, rather than a string.
    pub lines: bool,
    /// The number of the line in which a match starts, and its offset in the text.
    pub line: usize,
    pub line_start: usize,
    /// Whether the text ends where the buffer does.
    pub reaches_end: bool,
}

pub enum Outcome {
    Matched(Match),
    Failed,
    /// The answer depends on lines after the subject's.
    NeedsMore,
}

/// What to do when the current path fails.
enum Frame {
    Resume {
        next: usize,
        at: usize,
    },
    Restore {
        slot: usize,
        value: usize,
    },
    /// Give back one character of a greedy run that may shrink to `floor`.
    Shorten {
        next: usize,
        floor: usize,
        at: usize,
    },
    /// Take one more character for the lazy run that is instruction `run`.
    Lengthen {
        run: usize,
        left: usize,
        at: usize,
    },
}

/// The places from which the rest of the pattern is known to fail.
#[derive(Default)]
struct Failures {
    count: usize,
    seen: Option<HashSet<(usize, usize)>>,
}

struct Machine<'a> {
    program: &'a Program,
    subject: &'a Subject<'a>,
    text: &'a [u8],
    context: &'a dyn Context,
    stack: Vec<Frame>,
    slots: Vec<usize>,
    steps: usize,
    /// Whether any path crossed the last line break of the text.
    touched_end: bool,
}

thread_local! {
    static SCRATCH: Cell<(Vec<Frame>, Vec<usize>)> = const { Cell::new((Vec::new(), Vec::new())) };
}

/// Finds the first match that starts within `from..=last_start`.
pub fn find(
    program: &Program,
    subject: &Subject,
    from: usize,
    last_start: usize,
    context: &dyn Context,
) -> Result<Outcome, Error> {
    let Some(from) = next_start(program, subject.text, from, last_start) else { return Ok(Outcome::Failed) };
    let (stack, mut slots) = SCRATCH.take();
    slots.clear();
    slots.resize(program.slot_count, UNSET);
    let mut machine =
        Machine { program, subject, text: subject.text, context, stack, slots, steps: 0, touched_end: false };
    let outcome = machine.scan(from, last_start);
    machine.stack.clear();
    machine.stack.shrink_to(1024);
    SCRATCH.set((machine.stack, machine.slots));
    outcome
}

#[inline]
fn next_start(program: &Program, text: &[u8], mut from: usize, last_start: usize) -> Option<usize> {
    let Some(first) = &program.first_bytes else { return (from <= last_start).then_some(from) };
    loop {
        let span = text.get(from..text.len().min(last_start + 1))?;
        let skipped = span.iter().position(|&byte| first[usize::from(byte)])?;
        from += skipped;
        // What combines with a character that was skipped is no start.
        if skipped > 0 && !text[from].is_ascii() && cluster_end(text, from - 1) > from {
            from = cluster_end(text, from - 1);
            continue;
        }
        if program.prefixes.is_empty() || program.prefixes.iter().any(|prefix| starts_with(&text[from..], prefix)) {
            return Some(from);
        }
        from += 1;
    }
}

/// As the method of slices, but with no call to `memcmp`, which costs more than the few bytes that usually decide.
#[inline]
fn starts_with(text: &[u8], prefix: &[u8]) -> bool {
    text.len() >= prefix.len() && text.iter().zip(prefix).all(|(ours, theirs)| ours == theirs)
}

impl Machine<'_> {
    fn scan(&mut self, mut start: usize, last_start: usize) -> Result<Outcome, Error> {
        let mut failures = Failures::default();
        loop {
            let end = self.run(0, start, None, &mut failures)?;
            if self.touched_end && !self.subject.reaches_end {
                return Ok(Outcome::NeedsMore);
            }
            if let Some(end) = end {
                return Ok(Outcome::Matched(self.to_match(start, end)));
            }
            if self.program.anchored || start >= last_start {
                return Ok(Outcome::Failed);
            }
            match next_start(self.program, self.text, cluster_end(self.text, start), last_start) {
                Some(next) => start = next,
                None => return Ok(Outcome::Failed),
            }
        }
    }

    fn to_match(&self, attempt: usize, end: usize) -> Match {
        let mut slots: Slots = std::array::from_fn(|slot| self.slots[slot]);
        if slots[0] == UNSET {
            slots[0] = attempt;
        }
        slots[1] = if slots[1] == UNSET { end } else { slots[1] }.max(slots[0]);
        let external = if self.program.has_external_group { &self.slots[slots.len()..GROUP_SLOTS] } else { &[] };
        Match { slots, external: external.to_vec(), attempt }
    }

    #[inline]
    fn tick(&mut self) -> Result<(), Error> {
        self.steps += 1;
        if self.steps.is_multiple_of(1024) && self.context.interrupt().is_some_and(|flag| flag.load(Ordering::Relaxed))
        {
            return Err(Error::Interrupted);
        }
        Ok(())
    }

    /// Runs from instruction `next` to its `Done`, and returns where the match ends. On success the frames that were
    /// pushed stay on the stack; on failure the slots are as they were.
    fn run(
        &mut self,
        mut next: usize,
        mut at: usize,
        must_end_at: Option<usize>,
        failures: &mut Failures,
    ) -> Result<Option<usize>, Error> {
        let (program, text, base, outermost) = (self.program, self.text, self.stack.len(), next == 0);
        loop {
            let index = next;
            next += 1;
            let reached = match &program.instructions[index] {
                Instruction::Literal(bytes) => starts_with(&text[at..], bytes).then_some(at + bytes.len()),
                Instruction::Folded(character) => self.folded(*character, at),
                Instruction::Composed(base, marks) => self.composed(*base, marks, at),
                Instruction::SkipComposing => Some(composing_end(text, at)),
                Instruction::Set(set) => self.member(&program.sets[*set], at),
                &Instruction::Run { set, min, max, greedy } => {
                    let set = &program.sets[set];
                    let (floor, count) = self.members(set, at, min);
                    if count < min {
                        None
                    } else if greedy {
                        let (end, more) = self.members(set, floor, max - min);
                        if more > 0 {
                            self.stack.push(Frame::Shorten { next, floor, at: end });
                        }
                        Some(end)
                    } else {
                        self.stack.push(Frame::Lengthen { run: index, left: max - min, at: floor });
                        Some(floor)
                    }
                }
                Instruction::Assert(assertion) => self.holds(*assertion, at).then_some(at),
                &Instruction::StartRound(slot) if self.slots[slot] == at => None,
                &Instruction::Save(slot) | &Instruction::StartRound(slot) => {
                    let value = std::mem::replace(&mut self.slots[slot], at);
                    self.stack.push(Frame::Restore { slot, value });
                    Some(at)
                }

                &Instruction::BackReference(group) => {
                    self.same_text(crate::span(&self.slots, group).map_or(&[], |range| &text[range]), at)
                }
                &Instruction::ExternalReference(group) => self.same_text(self.context.external_group(group), at),
                &Instruction::Split { first, second } => {
                    if self.stack.len() > STACK_LIMIT {
                        return Err(Error::TooComplex);
                    }
                    self.stack.push(Frame::Resume { next: second, at });
                    next = first;
                    Some(at)
                }
                &Instruction::Jump(target) => {
                    next = target;
                    Some(at)
                }
                &Instruction::Look { look, negated, next: after, longest, captures, multiline } => {
                    let depth = self.stack.len();
                    let matched = match look {
                        Look::Ahead => self.commit(next, at, None)?.is_some(),
                        Look::Behind(limit) => {
                            let floor = self.farthest_behind(at, limit, longest, multiline);
                            self.look_behind(next, at, floor, captures)?
                        }
                    };
                    if negated {
                        self.unwind(depth);
                    }
                    next = after;
                    (matched != negated).then_some(at)
                }
                &Instruction::Atomic { next: after } => {
                    let end = self.commit(next, at, None)?;
                    next = after;
                    end
                }
                Instruction::Done => {
                    let splits_cluster = outermost && at > self.subject.line_start && composing_end(text, at) > at;
                    if must_end_at.is_none_or(|end| end == at) && !splits_cluster {
                        return Ok(Some(at));
                    }
                    None
                }
            };
            match reached {
                Some(reached) => at = reached,
                None => match self.backtrack(base, failures)? {
                    Some(resumed) => (next, at) = resumed,
                    None => return Ok(None),
                },
            }
        }
    }

    /// Pops frames above `base` until one offers an instruction and a position to go on from.
    #[inline]
    fn backtrack(&mut self, base: usize, failures: &mut Failures) -> Result<Option<(usize, usize)>, Error> {
        self.tick()?;
        while self.stack.len() > base {
            let resumed = match self.stack.pop() {
                None => break,
                Some(Frame::Resume { next, at }) => (next, at),
                Some(Frame::Restore { slot, value }) => {
                    self.slots[slot] = value;
                    continue;
                }
                Some(Frame::Shorten { next, floor, at }) => {
                    let Some(at) = self.shortened(next, floor, at) else { continue };
                    if at > floor {
                        self.stack.push(Frame::Shorten { next, floor, at });
                    }
                    (next, at)
                }
                Some(Frame::Lengthen { run, left, at }) => {
                    let program = self.program;
                    let (1.., &Instruction::Run { set, .. }) = (left, &program.instructions[run]) else { continue };
                    let Some(at) = self.member(&program.sets[set], at) else { continue };
                    self.stack.push(Frame::Lengthen { run, left: left - 1, at });
                    (run + 1, at)
                }
            };
            failures.count += 1;
            if failures.count > FAILURES_BEFORE_MEMORY && !self.program.has_back_reference {
                let seen = failures.seen.get_or_insert_default();
                if seen.len() > MEMORY_LIMIT {
                    seen.clear();
                }
                if !seen.insert(resumed) {
                    self.tick()?;
                    continue;
                }
            }
            return Ok(Some(resumed));
        }
        Ok(None)
    }

    /// The next place, before `at`, at which a greedy run may end so that instruction `next` can match.
    #[inline]
    fn shortened(&self, next: usize, floor: usize, at: usize) -> Option<usize> {
        match &self.program.instructions[next] {
            Instruction::Literal(bytes) if bytes[0].is_ascii() => {
                Some(floor + memchr::memrchr(bytes[0], &self.text[floor..at])?)
            }
            _ => Some(cluster_start_before(self.text, floor, at)),
        }
    }

    /// Runs a body that is never backtracked into. The groups that it sets stay set until the outer path fails.
    fn commit(&mut self, body: usize, at: usize, must_end_at: Option<usize>) -> Result<Option<usize>, Error> {
        let depth = self.stack.len();
        let end = self.run(body, at, must_end_at, &mut Failures::default())?;
        let mut kept = depth;
        for index in depth..self.stack.len() {
            if matches!(self.stack[index], Frame::Restore { .. }) {
                self.stack.swap(kept, index);
                kept += 1;
            }
        }
        self.stack.truncate(kept);
        Ok(end)
    }

    fn unwind(&mut self, depth: usize) {
        for frame in self.stack.drain(depth..).rev() {
            if let Frame::Restore { slot, value } = frame {
                self.slots[slot] = value;
            }
        }
    }

    /// Where a look-behind that ends at `at` may start at the earliest: never before the line above.
    fn farthest_behind(&self, at: usize, limit: usize, longest: usize, multiline: bool) -> usize {
        let mut floor = self.line_start(at);
        if multiline && floor > 0 {
            floor = self.line_start(floor - 1);
        }
        if limit == 0 && longest >= at - floor {
            return floor;
        }
        let mut start = at;
        for _ in 0..longest {
            if start == floor || limit > 0 && at - start >= limit {
                break;
            }
            start = cluster_start_before(self.text, floor, start);
        }
        start
    }

    /// Whether the body matches text that ends at `end`. Groups get the longest such text.
    fn look_behind(&mut self, body: usize, end: usize, floor: usize, captures: bool) -> Result<bool, Error> {
        let (mut start, last) = if captures { (floor, end) } else { (end, floor) };
        while self.commit(body, start, Some(end))?.is_none() {
            if start == last {
                return Ok(false);
            }
            start = if captures {
                cluster_end(self.text, start).min(end)
            } else {
                cluster_start_before(self.text, floor, start)
            };
        }
        Ok(true)
    }
}
