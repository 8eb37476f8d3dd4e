//! Where CTRL-N and the CTRL-X commands find their matches.

use super::{Item, item::lower};
use crate::{Editor, Error, Position, Result, Rope, Value, bail, cmdline, opt, option, path, script};
use bstr::ByteSlice;
use nerve_text::character;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Keyword,
    /// Keywords of the current buffer only.
    LocalKeyword,
    Line,
    File,
    Dictionary,
    Omni,
    Function,
    CommandLine,
    /// `complete()`
    Script,
}

impl Source {
    /// The source that a control key chooses after CTRL-X.
    pub(super) fn for_key(letter: char) -> Option<Self> {
        Some(match letter {
            'N' | 'P' => Self::LocalKeyword,
            'L' => Self::Line,
            'F' => Self::File,
            'K' => Self::Dictionary,
            'O' => Self::Omni,
            'U' => Self::Function,
            'V' | 'Q' => Self::CommandLine,
            _ => return None,
        })
    }

    /// Its name in `complete_info()`, and its title on the last row.
    pub(super) fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Keyword => ("keyword", "Keyword completion (^N^P)"),
            Self::LocalKeyword => ("keyword", "Keyword Local completion (^N^P)"),
            Self::Line => ("whole_line", "Whole line completion (^L^N^P)"),
            Self::File => ("files", "File name completion (^F^N^P)"),
            Self::Dictionary => ("dictionary", "Dictionary completion (^K^N^P)"),
            Self::Omni => ("omni", "Omni completion (^O^N^P)"),
            Self::Function => ("function", "User defined completion (^U^N^P)"),
            Self::CommandLine => ("cmdline", "Command-line completion (^V^N^P)"),
            Self::Script => ("eval", ""),
        }
    }

    /// Where the completed text starts, and the matches, nearest first; none if a function has taken over.
    pub(super) fn find(self, editor: &mut Editor, is_backward: bool) -> Result<Option<(usize, Vec<Item>)>> {
        let (cursor, keywords) = (editor.cursor(), editor.buffer().keywords);
        let before = editor.cursor_line()[..cursor.column].to_vec();
        let start = match self {
            Self::Omni => return by_function(editor, opt::OMNIFUNC),
            Self::Function => return by_function(editor, opt::COMPLETEFUNC),
            Self::CommandLine => {
                let (start, words) = cmdline::complete::in_command_line(editor, &before)?;
                return Ok(Some((start, words.iter().map(|word| Item::word(word, false)).collect())));
            }
            Self::Line => character::indent_length(&before),
            Self::File => before.trim_end_with(|c| c.is_alphanumeric() || "/.-_+,#$%~=".contains(c)).len(),
            _ => before.trim_end_with(|c| keywords.is_keyword(c)).len(),
        };
        let typed = &before[start..];
        if self == Self::File {
            return Ok(Some((
                start,
                cmdline::complete::of_kind(editor, "file", typed)?.iter().map(|name| Item::word(name, false)).collect(),
            )));
        }
        let ignores_case =
            editor.option(opt::IGNORECASE) && !(editor.option(opt::SMARTCASE) && typed.chars().any(char::is_uppercase));
        let (mut items, mut seen) = (Vec::new(), foldhash::HashSet::from_iter([typed.to_vec()]));
        for (index, text) in self.texts(editor).iter().enumerate() {
            editor.check_interrupt()?;
            let mut found: Vec<_> = (0..)
                .zip(text.lines(0..text.line_count()))
                .flat_map(|(number, line)| {
                    let pieces = if self == Self::Line {
                        vec![line.trim_ascii_start()]
                    } else {
                        line.fields_with(|c| !keywords.is_keyword(c)).collect()
                    };
                    let is_match = |piece: &&[u8]| {
                        piece.len() > usize::from(typed.is_empty())
                            && piece
                                .get(..typed.len())
                                .is_some_and(|start| start == typed || (ignores_case && lower(start) == lower(typed)))
                    };
                    pieces
                        .into_iter()
                        .filter(is_match)
                        .map(move |piece| (Position::new(number, piece.as_ptr().addr() - line.as_ptr().addr()), piece))
                        .collect::<Vec<_>>()
                })
                .collect();
            if index == 0 && self != Self::Dictionary {
                found.retain(|(at, _)| *at != cursor.with_column(start));
                let passed = found.partition_point(|(at, _)| *at < cursor);
                found.rotate_left(passed);
            }
            if is_backward {
                found.reverse();
            }
            items.extend(
                found
                    .into_iter()
                    .filter(|(_, word)| seen.insert(word.to_vec()))
                    .map(|(_, word)| Item::word(word, ignores_case)),
            );
        }
        Ok(Some((start, items)))
    }

    /// The texts to look through, as 'complete' lists them.
    fn texts(self, editor: &Editor) -> Vec<Rope> {
        let read = |name: String| {
            std::fs::read(path::from_bytes(&path::expand_variables(name.as_bytes())))
                .ok()
                .map(|bytes| Rope::from_bytes(&bytes))
        };
        let sources = match self {
            Self::LocalKeyword => ".".into(),
            Self::Dictionary => "k".into(),
            _ => editor.option(opt::COMPLETE),
        };
        let others = |is_shown: bool| {
            let buffers = editor.buffers.iter().filter(|buffer| buffer.is_loaded && buffer.id != editor.buffer_id());
            let wanted = buffers.filter(|buffer| {
                editor.windows.showing(buffer.id).next().is_some() == is_shown && (is_shown || buffer.is_listed())
            });
            wanted.map(|buffer| buffer.text().clone()).collect()
        };
        let texts = |source: String| match &*source {
            "." => vec![editor.text().clone()],
            "w" | "b" => others(source == "w"),
            "k" => option::items(&editor.option(opt::DICTIONARY)).filter_map(read).collect(),
            _ => source.strip_prefix('k').and_then(|name| read(name.into())).into_iter().collect(),
        };
        option::items(&sources).flat_map(texts).collect()
    }
}

/// What `complete_add()` has added while a completion function runs.
#[derive(Default)]
pub struct Added(pub Vec<Value>);

fn by_function(editor: &mut Editor, option: option::Key<option::Text>) -> Result<Option<(usize, Vec<Item>)>> {
    let name = editor.option(option);
    if name.is_empty() {
        bail!("E764: Option '{}' is not set", option.id.spec().name);
    }
    let (function, cursor) = (script::function_from_text(editor, &name)?, editor.cursor());
    let ask = |editor: &mut Editor, finds_start: i64, base: Vec<u8>| {
        let answer = editor.with_text_locked(|editor| function.call(editor, vec![finds_start.into(), base.into()]));
        editor.set_cursor(cursor);
        answer
    };
    let start = match ask(editor, 1, Vec::new())?.to_number()? {
        -3 | -2 => return Ok(None),
        start => usize::try_from(start).map_or(cursor.column, |start| start.min(cursor.column)),
    };
    let base = editor.cursor_line().get(start..cursor.column).ok_or(Error::Failed)?.to_vec();
    let answer = ask(editor, 0, base)?;
    let words = answer.as_dict().and_then(|fields| fields.get("words")).unwrap_or(answer);
    let mut values = std::mem::take(&mut editor.state::<Added>().0);
    values.extend(words.as_list().map(crate::List::to_vec).unwrap_or_default());
    Ok(Some((start, Item::list_from(&values)?)))
}
