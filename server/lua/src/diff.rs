//! `vim.diff`: the differences between two texts, line by line.

use bstr::ByteSlice;
use imara_diff::{Algorithm, Diff, IndentHeuristic, IndentLevel, InternedInput};
use mlua::{Function, IntoLua, Lua, LuaString, Table, Value};
use std::{borrow::Cow, io::Write, ops::Range};

const OPTIONS: &str = "algorithm ctxlen ignore_blank_lines ignore_cr_at_eol ignore_whitespace ignore_whitespace_change \
    ignore_whitespace_change_at_eol indent_heuristic interhunkctxlen linematch on_hunk result_type";

/// The lines that differ, in the old and the new text.
type Hunk = [Range<usize>; 2];

#[derive(Clone, Copy)]
enum Ignored {
    Nothing,
    FinalReturn,
    FinalBlanks,
    AmountOfBlanks,
    Blanks,
}

impl Ignored {
    fn comparable(self, line: &[u8]) -> Cow<'_, [u8]> {
        let words = line.split(u8::is_ascii_whitespace).enumerate();
        let words = words.filter(|(index, word)| *index == 0 || !word.is_empty()).map(|(_, word)| word);
        match self {
            Self::Nothing => line.into(),
            Self::FinalReturn => line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line).into(),
            Self::FinalBlanks => line.trim_ascii_end().into(),
            Self::AmountOfBlanks => bstr::join(" ", words).into(),
            Self::Blanks => bstr::concat(words).into(),
        }
    }
}

fn find_hunks(texts: &[Vec<&[u8]>; 2], options: &Table) -> mlua::Result<Vec<Hunk>> {
    let algorithm = match options.get::<Option<String>>("algorithm")?.as_deref() {
        None | Some("myers") => Algorithm::Myers,
        Some("minimal") => Algorithm::MyersMinimal,
        Some("patience" | "histogram") => Algorithm::Histogram,
        Some(_) => return Err(mlua::Error::runtime("not a valid algorithm")),
    };
    let kinds = [
        ("ignore_whitespace", Ignored::Blanks),
        ("ignore_whitespace_change", Ignored::AmountOfBlanks),
        ("ignore_whitespace_change_at_eol", Ignored::FinalBlanks),
        ("ignore_cr_at_eol", Ignored::FinalReturn),
    ];
    let ignored = kinds.iter().find(|(name, _)| options.get(*name).unwrap_or(false));
    let ignored = ignored.map_or(Ignored::Nothing, |(_, kind)| *kind);
    let mut input = InternedInput::default();
    input.update_before(texts[0].iter().map(|line| ignored.comparable(line)));
    input.update_after(texts[1].iter().map(|line| ignored.comparable(line)));
    let mut diff = Diff::compute(algorithm, &input);
    if options.get("indent_heuristic")? {
        let level = |token| IndentLevel::for_ascii_line(input.interner[token].iter().copied(), 8);
        diff.postprocess_with_heuristic(&input, IndentHeuristic::new(level));
    } else {
        diff.postprocess_no_heuristic(&input);
    }
    let widen = |range: Range<u32>| range.start as usize..range.end as usize;
    let mut hunks: Vec<Hunk> = diff.hunks().map(|hunk| [widen(hunk.before), widen(hunk.after)]).collect();
    if options.get("ignore_blank_lines")? {
        let has_text = |line: &&[u8]| !line.trim_ascii().is_empty();
        hunks.retain(|hunk| (0..2).any(|side| texts[side][hunk[side].clone()].iter().any(has_text)));
    }
    Ok(hunks)
}

/// How alike two lines are: the length of the longest sequence of bytes that they share.
fn likeness(old: &[u8], new: &[u8]) -> usize {
    const COMPARED: usize = 800;
    let mut row = vec![0; new.len().min(COMPARED) + 1];
    for byte in old.iter().take(COMPARED) {
        let mut diagonal = 0;
        for column in 1..row.len() {
            let best = if *byte == new[column - 1] { diagonal + 1 } else { row[column].max(row[column - 1]) };
            diagonal = std::mem::replace(&mut row[column], best);
        }
    }
    row[row.len() - 1]
}

/// Splits a hunk so that the lines that are most alike face each other.
fn align(texts: &[Vec<&[u8]>; 2], [old, new]: Hunk) -> Vec<Hunk> {
    const STEPS: [(usize, usize); 3] = [(1, 1), (1, 0), (0, 1)];
    let mut best = vec![vec![(0, (0, 0)); new.len() + 1]; old.len() + 1];
    for row in (0..=old.len()).rev() {
        for column in (0..=new.len()).rev() {
            let possible = STEPS.iter().rev().filter(|step| row + step.0 <= old.len() && column + step.1 <= new.len());
            let scored = possible.map(|&step| {
                let paired =
                    (step == (1, 1)).then(|| likeness(texts[0][old.start + row], texts[1][new.start + column]));
                (best[row + step.0][column + step.1].0 + paired.unwrap_or(0), step)
            });
            best[row][column] = scored.max_by_key(|(score, _)| *score).unwrap_or_default();
        }
    }
    let (mut parts, mut at, mut last_step) = (Vec::<Hunk>::new(), (old.start, new.start), (0, 0));
    while at != (old.end, new.end) {
        let step = best[at.0 - old.start][at.1 - new.start].1;
        let next = (at.0 + step.0, at.1 + step.1);
        match parts.last_mut().filter(|_| step == last_step) {
            Some(part) => (part[0].end, part[1].end) = next,
            None => parts.push([at.0..next.0, at.1..next.1]),
        }
        (at, last_step) = (next, step);
    }
    parts
}

/// The first line, from 1, and the count. An empty range is named by the line before it.
fn numbered(range: &Range<usize>) -> [usize; 2] {
    [range.start + usize::from(!range.is_empty()), range.len()]
}

fn unified(texts: &[Vec<&[u8]>; 2], hunks: &[Hunk], context: usize, gap: usize) -> std::io::Result<Vec<u8>> {
    let mut out = Vec::new();
    for group in hunks.chunk_by(|earlier, later| later[0].start - earlier[0].end <= 2 * context + gap) {
        let (first, last) = (&group[0], &group[group.len() - 1]);
        let shown = [0, 1]
            .map(|side| first[side].start.saturating_sub(context)..texts[side].len().min(last[side].end + context));
        let [old, new] = [0, 1].map(|side| match numbered(&shown[side]) {
            [start, 1] => start.to_string(),
            [start, count] => format!("{start},{count}"),
        });
        writeln!(out, "@@ -{old} +{new} @@")?;
        let mut emit = |sign: u8, lines: &[&[u8]]| {
            for line in lines {
                out.push(sign);
                out.extend(*line);
                if !line.ends_with(b"\n") {
                    out.extend(b"\n\\ No newline at end of file\n");
                }
            }
        };
        let mut at = shown[1].start;
        for [old, new] in group {
            emit(b' ', &texts[1][at..new.start]);
            emit(b'-', &texts[0][old.clone()]);
            emit(b'+', &texts[1][new.clone()]);
            at = new.end;
        }
        emit(b' ', &texts[1][at..shown[1].end]);
    }
    Ok(out)
}

pub(crate) fn diff(lua: &Lua, (old, new, options): (LuaString, LuaString, Option<Table>)) -> mlua::Result<Value> {
    let (old, new, options) = (old.as_bytes(), new.as_bytes(), options.map_or_else(|| lua.create_table(), Ok)?);
    for name in options.pairs::<String, Value>() {
        let (name, _) = name?;
        if !OPTIONS.split_whitespace().any(|known| known == name) {
            return Err(mlua::Error::runtime(format!("invalid key: {name}")));
        }
    }
    let texts = [&old, &new].map(|text| text.lines_with_terminator().collect::<Vec<_>>());
    let hunks = find_hunks(&texts, &options)?;
    let indices = |hunk: &Hunk| [numbered(&hunk[0]), numbered(&hunk[1])].concat();
    if let Some(on_hunk) = options.get::<Option<Function>>("on_hunk")? {
        for hunk in &hunks {
            let verdict: Value = on_hunk.call(mlua::Variadic::from(indices(hunk)))?;
            if verdict.as_integer().is_some_and(|number| number < 0) {
                break;
            }
        }
        return Ok(Value::Nil);
    }
    match options.get::<Option<String>>("result_type")?.as_deref() {
        None | Some("unified") => {
            let length = |name| options.get::<Option<u32>>(name).map(|length| length.unwrap_or(0) as usize);
            lua.create_string(unified(&texts, &hunks, length("ctxlen")?, length("interhunkctxlen")?)?)?.into_lua(lua)
        }
        Some("indices") => {
            let limit = match options.get("linematch")? {
                Value::Boolean(true) => usize::MAX,
                other => other.as_usize().unwrap_or(0),
            };
            let refine =
                |hunk: Hunk| if hunk[0].len() + hunk[1].len() <= limit { align(&texts, hunk) } else { vec![hunk] };
            hunks.into_iter().flat_map(refine).map(|hunk| indices(&hunk)).collect::<Vec<_>>().into_lua(lua)
        }
        Some(_) => Err(mlua::Error::runtime("not a valid result_type")),
    }
}
