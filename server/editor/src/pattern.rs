//! Patterns with the editor's options and positions.

use crate::{
    BufferId, Editor, Error, Position, Result, Value, bail, builtin, indent::stops, mark, mode::Shape, opt, search,
};
use bstr::BString;
use nerve_pattern::{Context, Options, Pattern};
use nerve_text::{CharacterSet, character};
use std::{
    cell::{OnceCell, RefCell},
    rc::Rc,
    sync::atomic::AtomicBool,
};

const CACHED_PATTERNS: usize = 256;

/// What decides whether case is ignored, where the pattern has neither `\c` nor `\C`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Sensitive,
    Ignore,
    /// 'ignorecase'
    Option,
    /// 'ignorecase' and 'smartcase'
    Smart,
}

thread_local! {
    /// Compiled patterns by their text, with a table for each combination of magic and case.
    static CACHE: RefCell<[foldhash::HashMap<BString, Rc<Pattern>>; 4]> = RefCell::default();
}

impl From<nerve_pattern::Error> for Error {
    fn from(error: nerve_pattern::Error) -> Self {
        if error == nerve_pattern::Error::Interrupted { Self::Interrupted } else { Self::new(error.to_string()) }
    }
}

/// Compiles a pattern of a script, for which 'magic' is always on.
pub fn compile(editor: &Editor, source: &[u8], case: Case) -> Result<Rc<Pattern>> {
    compile_with(editor, source, case, true)
}

/// Compiles a pattern that obeys 'magic'.
pub fn compile_search(editor: &Editor, source: &[u8], case: Case) -> Result<Rc<Pattern>> {
    compile_with(editor, source, case, editor.option(opt::MAGIC))
}

/// Compiles a file pattern such as `*.{c,h}`.
pub fn compile_glob(editor: &Editor, glob: &[u8]) -> Result<Rc<Pattern>> {
    let case = if editor.option(opt::FILEIGNORECASE) { Case::Ignore } else { Case::Sensitive };
    compile(editor, &nerve_pattern::glob_to_pattern(glob)?, case)
}

pub fn compile_with(editor: &Editor, source: &[u8], case: Case, is_magic: bool) -> Result<Rc<Pattern>> {
    let ignore_case = match case {
        Case::Sensitive => false,
        Case::Ignore => true,
        Case::Smart if editor.option(opt::SMARTCASE) && nerve_pattern::has_uppercase(source) => false,
        Case::Option | Case::Smart => editor.option(opt::IGNORECASE),
    };
    let table = usize::from(ignore_case) * 2 + usize::from(is_magic);
    if let Some(pattern) = CACHE.with_borrow(|cache| cache[table].get(bstr::BStr::new(source)).cloned()) {
        return Ok(pattern);
    }
    let last_replacement =
        editor.states.get::<search::Last>().and_then(|last| Some(last.replacement.as_ref()?.as_slice()));
    let options = Options { ignore_case, no_magic: !is_magic, last_replacement, ..Options::default() };
    let pattern = Rc::new(Pattern::new(source, options)?);
    // What `~` matches changes with each `:substitute`.
    if !source.contains(&b'~') {
        CACHE.with_borrow_mut(|cache| {
            if cache[table].len() >= CACHED_PATTERNS {
                cache[table].clear();
            }
            cache[table].insert(source.into(), pattern.clone());
        });
    }
    Ok(pattern)
}

/// Whether `pattern` matches in a string, with the current buffer's 'iskeyword'.
pub fn is_match(editor: &Editor, pattern: &Pattern, text: &[u8]) -> Result<bool> {
    Ok(pattern.is_match(text, &context(editor, editor.buffer_id()))?)
}

/// What a match in `buffer` can refer to. It costs nothing to make.
pub fn context(editor: &Editor, buffer: BufferId) -> BufferContext<'_> {
    let keywords = editor.buffers.get(buffer).map(|buffer| buffer.keywords).unwrap_or_default();
    BufferContext { editor, buffer, keywords, identifiers: OnceCell::new(), file_names: OnceCell::new(), external: &[] }
}

pub struct BufferContext<'a> {
    editor: &'a Editor,
    buffer: BufferId,
    pub keywords: CharacterSet,
    identifiers: OnceCell<Option<CharacterSet>>,
    file_names: OnceCell<Option<CharacterSet>>,
    /// The texts of `\z1` and on.
    pub external: &'a [BString],
}

impl BufferContext<'_> {
    /// The Visual area, or the last one: its shape, its ends in order, and whether it reaches each line's end.
    fn visual_area(&self) -> Option<(Shape, Position, Position, bool)> {
        let editor = self.editor;
        let (shape, anchor, cursor, wanted) = match editor.visual.filter(|_| editor.buffer_id() == self.buffer) {
            Some(visual) => (visual.shape, visual.anchor, editor.cursor(), editor.window().wanted_column),
            None => {
                let last = editor.buffers.get(self.buffer)?.marks.selection?;
                (last.shape, last.anchor, last.cursor, last.wanted_column)
            }
        };
        Some((shape, anchor.min(cursor), anchor.max(cursor), wanted == Some(crate::DisplayColumn::END)))
    }

    /// The first and last cell of the character at `position`.
    fn cells(&self, position: Position) -> (usize, usize) {
        let line = self.editor.buffers.get(self.buffer).and_then(|buffer| buffer.text().get_line(position.line));
        let line = line.unwrap_or_default();
        let first = self.display_column(line, position.column);
        (first, self.display_column(line, character::next(line, position.column)).saturating_sub(1).max(first))
    }
}

impl Context for BufferContext<'_> {
    fn is_keyword(&self, character: char) -> bool {
        self.keywords.is_keyword(character)
    }

    fn word_class(&self, character: char) -> u32 {
        nerve_pattern::word_class(character, &self.keywords)
    }

    fn is_identifier(&self, character: char) -> bool {
        let set = self.identifiers.get_or_init(|| CharacterSet::parse(self.editor.option(opt::ISIDENT).as_bytes()));
        set.is_some_and(|set| set.contains(character))
    }

    fn is_file_name(&self, character: char) -> bool {
        let set = self.file_names.get_or_init(|| CharacterSet::parse(self.editor.option(opt::ISFNAME).as_bytes()));
        character >= '\u{a0}' || set.is_some_and(|set| set.contains(character))
    }

    fn cursor(&self) -> Option<Position> {
        (self.editor.buffer_id() == self.buffer).then(|| self.editor.cursor())
    }

    fn in_visual_area(&self, position: Position, line: &[u8]) -> bool {
        let Some((shape, first, last, reaches_ends)) = self.visual_area() else { return false };
        let is_exclusive = &*self.editor.option(opt::SELECTION) == "exclusive";
        (first.line..=last.line).contains(&position.line)
            && match shape {
                Shape::Lines => true,
                Shape::Characters => first <= position && (position < last || position == last && !is_exclusive),
                Shape::Block => {
                    let (top, bottom, cell) =
                        (self.cells(first), self.cells(last), self.display_column(line, position.column));
                    top.0.min(bottom.0) <= cell
                        && (reaches_ends || cell + usize::from(is_exclusive) <= top.1.max(bottom.1))
                }
            }
    }

    fn mark(&self, name: u8) -> Option<Position> {
        let place = mark::get_in(self.editor, self.buffer, char::from(name)).ok()??;
        (place.buffer == self.buffer).then_some(place.position)
    }

    fn display_column(&self, line: &[u8], column: usize) -> usize {
        let tabs = self.editor.buffers.get(self.buffer).map_or(8.into(), |buffer| buffer.tabs());
        stops::display_column(line, column, tabs).0
    }

    fn cursor_display_column(&self) -> Option<usize> {
        Some(self.cells(self.cursor()?).0)
    }

    fn external_group(&self, index: usize) -> &[u8] {
        self.external.get(index - 1).map_or(b"", |text| text)
    }

    fn interrupt(&self) -> Option<&AtomicBool> {
        Some(self.editor.pump.interrupt_flag())
    }
}

/// Runs `work`, after which the last patterns are as they were: a function does not change what `n` finds.
pub fn preserving_last<T>(editor: &mut Editor, work: impl FnOnce(&mut Editor) -> T) -> T {
    let (before, highlights) = (editor.state::<search::Last>().clone(), editor.vim_variable("hlsearch"));
    let result = work(editor);
    let last = editor.state::<search::Last>();
    last.replacement = std::mem::replace(last, before).replacement;
    editor.set_vim_variable("hlsearch", highlights);
    result
}

/// The groups of the match that a `\=` replacement is being evaluated for, and whether it is in a buffer.
#[derive(Default)]
struct Submatches(Option<(Vec<BString>, bool)>);

/// Runs `work`, in which `submatch()` gives `groups`. In a buffer's groups, newlines are line breaks.
pub fn with_submatches<T>(
    editor: &mut Editor,
    groups: Vec<BString>,
    in_buffer: bool,
    work: impl FnOnce(&mut Editor) -> Result<T>,
) -> Result<T> {
    let outer = editor.state::<Submatches>().0.replace((groups, in_buffer));
    let result = editor.nested(work);
    editor.state::<Submatches>().0 = outer;
    result
}

/// The text that the value of a `\=` replacement stands for. Each item of a list is a line.
pub fn replacement_text(value: Value) -> Result<BString> {
    let Value::List(lines) = value else { return value.into_text() };
    let lines = lines.borrow().iter().map(|line| Ok([line.to_text()?, "\n".into()])).collect::<Result<Vec<_>>>()?;
    Ok(lines.concat().concat().into())
}

/// In a `\=` replacement, the text of group {index} or for 0 of the match; with {as_list}, its lines.
#[builtin]
fn submatch(editor: &mut Editor, index: i64, as_list: Option<bool>) -> Result<Value> {
    if !(0..10).contains(&index) {
        bail!("E935: Invalid submatch number: {index}");
    }
    let group =
        editor.state::<Submatches>().0.as_ref().map(|(groups, in_buffer)| (&groups[index as usize], *in_buffer));
    Ok(match (group, as_list == Some(true)) {
        (Some((text, true)), true) => Value::List(text.split(|&byte| byte == b'\n').map(Value::from_line).collect()),
        (Some((text, false)), true) => [text].into(),
        (Some((text, _)), false) => Value::from_line(text),
        (None, true) => Value::List(Default::default()),
        (None, false) => "".into(),
    })
}
