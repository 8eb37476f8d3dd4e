//! The search behind `:Pick`. Walking, reading and ranking happen on other threads, which report as they go.

use std::cmp::Reverse;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use nerve_syntax::background;
use nucleo_matcher::pattern::{CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};
use regex_automata::meta::Regex;
use regex_automata::util::syntax;

/// How many hits a report has until more are asked for.
const FIRST_HITS: usize = 100;
const MAX_LINES: usize = 10_000;
const MAX_FILE: u64 = 32 << 20;
const MAX_LINE_TEXT: usize = 300;
/// The least time between two reports while items stream in.
const INTERVAL: Duration = Duration::from_millis(30);

pub enum Source {
    List(Vec<Vec<u8>>),
    /// The files below a folder, without those that git ignores.
    Files(PathBuf),
    /// The lines of those files that match the query, a regular expression, as `file:line:column:text`.
    Lines(PathBuf),
}

#[derive(Debug)]
pub struct Hit {
    /// Its place among the items.
    pub index: usize,
    pub text: Vec<u8>,
    /// The characters that match.
    pub marked: Vec<u32>,
}

#[derive(Debug)]
pub struct Report {
    pub query: String,
    /// The best matches, best first.
    pub hits: Vec<Hit>,
    pub matched: usize,
    pub is_complete: bool,
}

enum Message {
    Query(String),
    Limit(usize),
    /// From the walk with this number. `None` ends it.
    Item(u64, Option<Vec<u8>>),
    Close,
}

/// Searches until it is dropped.
pub struct Finder(Sender<Message>);

impl Finder {
    pub fn start(source: Source, report: impl Fn(Report) + Send + 'static) -> std::io::Result<Self> {
        let (sender, messages) = mpsc::channel();
        let ranking = Ranking {
            source,
            sender: sender.clone(),
            walk: Arc::default(),
            items: Vec::new(),
            scores: Vec::new(),
            scored: 0,
            is_complete: true,
            limit: FIRST_HITS,
        };
        match background::spawn("finder", move || ranking.run(&messages, report)) {
            true => Ok(Self(sender)),
            false => Err(std::io::Error::other("no thread could be started")),
        }
    }

    pub fn set_query(&self, query: String) {
        let _ = self.0.send(Message::Query(query));
    }

    /// Sets how many hits a report may have, until the query changes.
    pub fn set_limit(&self, limit: usize) {
        let _ = self.0.send(Message::Limit(limit));
    }
}

impl Drop for Finder {
    fn drop(&mut self) {
        let _ = self.0.send(Message::Close);
    }
}

struct Ranking {
    source: Source,
    sender: Sender<Message>,
    /// The number of the walk that is wanted. Any other stops.
    walk: Arc<AtomicU64>,
    items: Vec<Vec<u8>>,
    /// For the matches among the first `scored` items: score, length and index, so that the best sorts first.
    scores: Vec<(Reverse<u32>, usize, usize)>,
    scored: usize,
    is_complete: bool,
    limit: usize,
}

/// A query that is not a valid expression, such as one that is half typed, stands for itself.
fn line_pattern(query: &str) -> Option<Regex> {
    let config = syntax::Config::new().multi_line(true).case_insensitive(!query.chars().any(char::is_uppercase));
    let literal = || query.chars().map(|character| format!("\\x{{{:x}}}", u32::from(character))).collect::<String>();
    let build = |pattern: &str| Regex::builder().syntax(config).build(pattern).ok();
    build(query).or_else(|| build(&literal()))
}

fn matching_lines(name: &[u8], text: &[u8], pattern: &Regex) -> Vec<Vec<u8>> {
    let (mut found, mut from, mut line) = (Vec::new(), 0, 1);
    while from < text.len()
        && found.len() < MAX_LINES
        && let Some(hit) = pattern.find(regex_automata::Input::new(text).range(from..))
    {
        let start = memchr::memrchr(b'\n', &text[..hit.start()]).map_or(0, |at| at + 1);
        let end = memchr::memchr(b'\n', &text[hit.start()..]).map_or(text.len(), |at| hit.start() + at);
        line += memchr::memchr_iter(b'\n', &text[from..start]).count();
        let place = format!(":{line}:{}:", hit.start() - start + 1);
        found.push([name, place.as_bytes(), text[start..end.min(start + MAX_LINE_TEXT)].trim_ascii()].concat());
        (from, line) = (end + 1, line + 1);
    }
    found
}

/// Reads a file into `text`, unless it is large or binary. Its start mostly shows the latter.
fn read_text(path: &Path, text: &mut Vec<u8>) -> Option<()> {
    const START: u64 = 8 << 10;
    let file = std::fs::File::open(path).ok()?;
    text.clear();
    let is_longer = (&file).take(START).read_to_end(text).ok()? as u64 == START;
    if is_longer && memchr::memchr(0, text).is_none() {
        (file.metadata().ok()?.len() <= MAX_FILE).then_some(())?;
        (&file).take(MAX_FILE).read_to_end(text).ok()?;
    }
    memchr::memchr(0, text).is_none().then_some(())
}

fn walk(root: &Path, pattern: Option<&Regex>, is_wanted: impl Fn() -> bool, mut emit: impl FnMut(Vec<u8>)) {
    let mut builder = ignore::WalkBuilder::new(root);
    builder
        .hidden(false)
        .require_git(false)
        .sort_by_file_name(Ord::cmp)
        .filter_entry(|entry| entry.file_name() != ".git");
    // The folder's listing tells the kind of all but links.
    let is_file = |entry: &ignore::DirEntry| {
        entry.file_type().is_some_and(|kind| kind.is_file() || kind.is_symlink() && entry.path().is_file())
    };
    let (mut lines, mut text) = (0, Vec::new());
    for entry in builder.build().flatten().take_while(|_| is_wanted()).filter(is_file) {
        let name = entry.path().strip_prefix(root).unwrap_or(entry.path()).as_os_str().as_encoded_bytes();
        let Some(pattern) = pattern else {
            emit(name.into());
            continue;
        };
        if read_text(entry.path(), &mut text).is_none() {
            continue;
        }
        let found = matching_lines(name, &text, pattern);
        lines += found.len();
        found.into_iter().for_each(&mut emit);
        if lines >= MAX_LINES {
            return;
        }
    }
}

impl Ranking {
    fn run(mut self, messages: &Receiver<Message>, report: impl Fn(Report)) {
        match &mut self.source {
            Source::List(items) => self.items = std::mem::take(items),
            Source::Files(root) => {
                let root = root.clone();
                self.start_walk(root, None);
            }
            Source::Lines(_) => {}
        }
        let mut query = String::new();
        loop {
            report(self.rank(&query));
            let (mut next, mut deadline) = (messages.recv().ok(), Instant::now() + INTERVAL);
            while let Some(message) = next {
                match message {
                    Message::Close => return self.walk.store(u64::MAX, Ordering::Relaxed),
                    Message::Item(number, _) if number != self.walk.load(Ordering::Relaxed) => {}
                    Message::Item(_, Some(item)) => self.items.push(item),
                    Message::Item(_, None) => (self.is_complete, deadline) = (true, Instant::now()),
                    Message::Limit(limit) => (self.limit, deadline) = (limit, Instant::now()),
                    Message::Query(new) => {
                        self.restart(&new);
                        (query, deadline) = (new, Instant::now());
                    }
                }
                // What is queued is taken before ranking, but a fast walk must not put off the report for long.
                let is_overdue = Instant::now() > deadline + INTERVAL;
                next = (!is_overdue)
                    .then(|| messages.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok())
                    .flatten();
            }
        }
    }

    fn restart(&mut self, query: &str) {
        (self.scores, self.scored, self.limit) = (Vec::new(), 0, FIRST_HITS);
        if let Source::Lines(root) = &self.source {
            let root = root.clone();
            self.walk.fetch_add(1, Ordering::Relaxed);
            (self.items, self.is_complete) = (Vec::new(), true);
            if let Some(pattern) = line_pattern(query).filter(|_| !query.is_empty()) {
                self.start_walk(root, Some(pattern));
            }
        }
    }

    fn start_walk(&mut self, root: PathBuf, pattern: Option<Regex>) {
        let (sender, wanted, number) = (self.sender.clone(), self.walk.clone(), self.walk.load(Ordering::Relaxed));
        let work = move || {
            walk(
                &root,
                pattern.as_ref(),
                || wanted.load(Ordering::Relaxed) == number,
                |item| _ = sender.send(Message::Item(number, Some(item))),
            );
            let _ = sender.send(Message::Item(number, None));
        };
        self.is_complete = !background::spawn("finder-walk", work);
    }

    fn rank(&mut self, query: &str) -> Report {
        let fuzzy = if matches!(self.source, Source::Lines(_)) { "" } else { query };
        let pattern = Pattern::parse(fuzzy, CaseMatching::Smart, Normalization::Smart);
        let (mut matcher, mut characters) = (Matcher::new(Config::DEFAULT.match_paths()), Vec::new());
        for (index, item) in self.items.iter().enumerate().skip(self.scored) {
            let score = pattern.score(Utf32Str::new(&String::from_utf8_lossy(item), &mut characters), &mut matcher);
            self.scores
                .extend(score.map(|score| (Reverse(score), if fuzzy.is_empty() { 0 } else { item.len() }, index)));
        }
        self.scored = self.items.len();
        self.scores.sort();
        let hit = |&(_, _, index): &(_, _, usize)| {
            let (text, mut marked) = (self.items[index].clone(), Vec::new());
            pattern.indices(Utf32Str::new(&String::from_utf8_lossy(&text), &mut characters), &mut matcher, &mut marked);
            Hit { index, text, marked }
        };
        Report {
            query: query.into(),
            hits: self.scores.iter().take(self.limit).map(hit).collect(),
            matched: self.scores.len(),
            is_complete: self.is_complete,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn find(source: impl FnOnce(PathBuf) -> Source, query: &str) -> Vec<String> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in
            [(".gitignore", "*.o"), ("main.c", "a\n  f(x) f(y)\n"), ("main.o", "f("), ("my_plain.c", "\0f(")]
        {
            std::fs::write(root.path().join(name), text).unwrap();
        }
        let (sender, reports) = mpsc::channel();
        let finder = Finder::start(source(root.path().into()), move |report| drop(sender.send(report))).unwrap();
        finder.set_query(query.into());
        let report = reports.iter().find(|report| report.is_complete && report.query == query).unwrap();
        report.hits.into_iter().map(|hit| String::from_utf8(hit.text).unwrap()).collect()
    }

    #[test]
    fn files_are_ranked_and_ignored_ones_left_out() {
        assert_eq!(find(Source::Files, "main"), ["main.c", "my_plain.c"]);
    }

    #[test]
    fn lines_come_from_text_files_also_for_a_half_typed_pattern() {
        assert_eq!(find(Source::Lines, "F("), [""; 0]);
        assert_eq!(find(Source::Lines, "f("), ["main.c:2:3:f(x) f(y)"]);
    }
}
