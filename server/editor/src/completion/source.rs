//! Where CTRL-N and the CTRL-X commands find their matches.

use super::{
    Item,
    words::{Search, last_word_start},
};
use crate::{Editor, Error, Result, Value, bail, cmdline, input::Key, opt, option, script};
use bstr::ByteSlice;
use nerve_text::{CharacterSet, character};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Keyword,
    /// Keywords of the current buffer only.
    LocalKeyword,
    Line,
    File,
    Dictionary,
    Thesaurus,
    Tag,
    Included,
    Definition,
    Spelling,
    Omni,
    Function,
    CommandLine,
    /// `complete()`
    Script,
}

/// What a source has found.
pub(super) struct Found {
    /// Where the completed text starts.
    pub column: usize,
    /// Nearest first.
    pub items: Vec<Item>,
    /// Whether the source wants to be asked again whenever the typed text changes.
    pub is_volatile: bool,
}

impl Found {
    pub fn new(column: usize, items: Vec<Item>) -> Self {
        Self { column, items, is_volatile: false }
    }

    fn of_words(column: usize, words: &[bstr::BString]) -> Option<Self> {
        Some(Self::new(column, words.iter().map(|word| Item::word(word, false)).collect()))
    }
}

impl Source {
    /// The source that a key chooses after CTRL-X.
    pub(super) fn for_key(key: Key) -> Option<Self> {
        Some(match super::letter_of(key) {
            'N' | 'P' => Self::LocalKeyword,
            'L' => Self::Line,
            'F' => Self::File,
            'K' => Self::Dictionary,
            'T' => Self::Thesaurus,
            ']' => Self::Tag,
            'I' => Self::Included,
            'D' => Self::Definition,
            'S' => Self::Spelling,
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
            Self::Thesaurus => ("thesaurus", "Thesaurus completion (^T^N^P)"),
            Self::Tag => ("tags", "Tag completion (^]^N^P)"),
            Self::Included => ("path_patterns", "Path pattern completion (^N^P)"),
            Self::Definition => ("path_defines", "Definition completion (^D^N^P)"),
            Self::Spelling => ("spell", "Spelling suggestion (^S^N^P)"),
            Self::Omni => ("omni", "Omni completion (^O^N^P)"),
            Self::Function => ("function", "User defined completion (^U^N^P)"),
            Self::CommandLine => ("cmdline", "Command-line completion (^V^N^P)"),
            Self::Script => ("eval", ""),
        }
    }

    /// Whether it goes through buffers, match by match, and stops at the first if a key is waiting.
    pub(super) fn is_interruptible(self) -> bool {
        matches!(self, Self::Keyword | Self::LocalKeyword | Self::Line)
    }

    /// Where it looks, in the form of 'complete'.
    fn places(self, editor: &Editor) -> Result<option::Text> {
        let needing = |option: option::Key<option::Text>, place| match editor.option(option).is_empty() {
            true => bail!("'{}' option is empty", option.id.spec().name),
            false => Ok(place),
        };
        Ok(match self {
            Self::LocalKeyword => ".",
            Self::Dictionary => needing(opt::DICTIONARY, "k")?,
            Self::Thesaurus => needing(opt::THESAURUS, "s")?,
            Self::Tag => "t",
            Self::Included => "i",
            Self::Definition => "d",
            _ => return Ok(editor.option(opt::COMPLETE)),
        }
        .into())
    }

    /// The matches for the text before the cursor; none if a function has taken over.
    pub(super) fn find(self, editor: &mut Editor, is_backward: bool) -> Result<Option<Found>> {
        let (cursor, keywords) = (editor.cursor(), editor.buffer().keywords);
        let before = editor.cursor_line()[..cursor.column].to_vec();
        let start = match self {
            Self::Omni => return by_function(editor, opt::OMNIFUNC),
            Self::Function => return by_function(editor, opt::COMPLETEFUNC),
            Self::Thesaurus if !editor.option(opt::THESAURUSFUNC).is_empty() => {
                return by_function(editor, opt::THESAURUSFUNC);
            }
            Self::Spelling => return suggestions(editor, &before),
            Self::CommandLine => {
                let (start, words) = cmdline::complete::in_command_line(editor, &before)?;
                return Ok(Found::of_words(start, &words));
            }
            Self::File => {
                let allowed = CharacterSet::parse(editor.option(opt::ISFNAME).as_bytes()).unwrap_or_default();
                let start = before.trim_end_with(|c| !c.is_ascii() || allowed.contains(c)).len();
                return Ok(Found::of_words(start, &cmdline::complete::of_kind(editor, "file", &before[start..])?));
            }
            Self::Line => character::indent_length(&before),
            _ => last_word_start(&before, &keywords),
        };
        let mut search = Search::new(editor, self, cursor.with_column(start), &before[start..]);
        search.is_backward = is_backward;
        search.run(editor, &self.places(editor)?)?;
        Ok(Some(Found::new(start, search.items)))
    }

    /// What follows the text from byte `column` to the cursor elsewhere: it with the next word, or the next line.
    pub(super) fn find_following(self, editor: &mut Editor, column: usize, is_backward: bool) -> Result<Found> {
        let (cursor, keywords) = (editor.cursor(), editor.buffer().keywords);
        let before = editor.cursor_line()[..cursor.column].to_vec();
        // Words that were joined from two lines are nowhere together, so then the last one leads on.
        let last = if self == Self::Line { column } else { last_word_start(&before, &keywords) };
        for start in [column.min(before.len()), last] {
            let mut search = Search::new(editor, self, cursor.with_column(start), &before[start.min(before.len())..]);
            (search.is_backward, search.is_adding) = (is_backward, true);
            search.run(editor, &self.places(editor)?)?;
            if !search.items.is_empty() {
                return Ok(Found::new(start, search.items));
            }
        }
        Ok(Found::new(cursor.column, Vec::new()))
    }
}

/// Better spellings for the last word before the cursor.
fn suggestions(editor: &mut Editor, before: &[u8]) -> Result<Option<Found>> {
    if !editor.option(opt::SPELL) {
        bail!("E756: Spell checking is not possible");
    }
    let head = before.trim_end_with(|c| !c.is_alphabetic());
    let start = head.trim_end_with(|c| c.is_alphabetic() || c == '\'').len();
    let found = script::call(editor, "spellsuggest", vec![head[start..].into()])?;
    let words = found.as_list().map(crate::List::to_vec).unwrap_or_default();
    let item = |word: &Value| Some(Item::word(&[word.as_bytes()?, &before[head.len()..]].concat(), false));
    Ok(Some(Found::new(start, words.iter().filter_map(item).collect())))
}

/// What `complete_add()` has added while a completion function runs.
#[derive(Default)]
pub struct Added(pub Vec<Value>);

fn by_function(editor: &mut Editor, option: option::Key<option::Text>) -> Result<Option<Found>> {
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
    let column = match ask(editor, 1, Vec::new())?.to_number()? {
        -3 | -2 => return Ok(None),
        start => usize::try_from(start).map_or(cursor.column, |start| start.min(cursor.column)),
    };
    let base = editor.cursor_line().get(column..cursor.column).ok_or(Error::Failed)?.to_vec();
    let answer = ask(editor, 0, base)?;
    let field = |key| answer.as_dict().and_then(|fields| fields.get(key));
    let mut values = std::mem::take(&mut editor.state::<Added>().0);
    values.extend(field("words").unwrap_or(answer.clone()).as_list().map(crate::List::to_vec).unwrap_or_default());
    Ok(Some(Found { column, items: Item::list_from(&values)?, is_volatile: field("refresh") == Some("always".into()) }))
}
