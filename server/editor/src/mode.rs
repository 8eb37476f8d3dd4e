//! The mode, and its name as `mode()` gives it.

use crate::{Editor, Event, Position, dict, event};

/// The shape of a selection, a register or an operator's region.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Characters,
    Lines,
    Block,
}

impl Shape {
    /// The key that starts a selection of this shape.
    pub fn key(self) -> char {
        match self {
            Self::Characters => 'v',
            Self::Lines => 'V',
            Self::Block => '\x16',
        }
    }

    pub fn from_key(key: char) -> Option<Self> {
        [Self::Characters, Self::Lines, Self::Block].into_iter().find(|shape| shape.key() == key)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visual {
    pub shape: Shape,
    /// The end that stays.
    pub anchor: Position,
    /// Cells from there into a tab or past the line's end, with 'virtualedit'.
    pub anchor_offset: usize,
    /// Whether this is Select mode.
    pub is_select: bool,
}

/// How typed text goes into the buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typing {
    Insert,
    Replace,
    VirtualReplace,
}

/// Visual and Select mode are `Normal` with [`Editor::visual`] set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Normal,
    /// With the shape that `v`, `V` or CTRL-V forced.
    OperatorPending(Option<Shape>),
    Typing(Typing),
    CommandLine,
    Terminal,
    HitEnter,
    More,
    Confirm,
}

/// What refines the mode's name.
#[derive(Default)]
pub struct Details {
    /// The mode that follows the current Normal command: after CTRL-O or `:startinsert`.
    pub resume: Option<Typing>,
    /// `c` while completing and `x` after CTRL-X.
    pub completion: Option<char>,
    /// Whether command lines follow one another, after `gQ`.
    pub is_ex: bool,
    announced: Option<String>,
}

/// The result of `mode(1)`.
pub fn name(editor: &Editor) -> String {
    let details = editor.states.get::<Details>();
    let with = |name: &str, last: Option<char>| name.chars().chain(last).collect();
    let completion = details.and_then(|details| details.completion);
    match (editor.mode, editor.visual) {
        (Mode::Normal | Mode::OperatorPending(_), Some(visual)) => match (visual.is_select, visual.shape) {
            (false, shape) => shape.key().into(),
            (true, shape) => char::from(shape.key() as u8 - 3).into(),
        },
        (Mode::Normal, None) => {
            match details.and_then(|details| details.resume).filter(|_| crate::insert::is_suspended(editor)) {
                Some(_) if &*editor.option(crate::opt::BUFTYPE) == "terminal" => "ntT".into(),
                Some(Typing::Insert) => "niI".into(),
                Some(Typing::Replace) => "niR".into(),
                Some(Typing::VirtualReplace) => "niV".into(),
                None => with("n", (&*editor.option(crate::opt::BUFTYPE) == "terminal").then_some('t')),
            }
        }
        (Mode::OperatorPending(forced), None) => with("no", forced.map(Shape::key)),
        (Mode::Typing(Typing::Insert), _) => with("i", completion),
        (Mode::Typing(Typing::Replace), _) => with("R", completion),
        (Mode::Typing(Typing::VirtualReplace), _) => with("Rv", completion),
        (Mode::CommandLine, _) => with(
            if details.is_some_and(|details| details.is_ex) { "cv" } else { "c" },
            crate::cmdline::current(editor).is_some_and(|line| line.overwrites).then_some('r'),
        ),
        (Mode::Terminal, _) => "t".into(),
        (Mode::HitEnter, _) => "r".into(),
        (Mode::More, _) => "rm".into(),
        (Mode::Confirm, _) => "r?".into(),
    }
}

/// Changes the mode and returns the old one.
pub fn set(editor: &mut Editor, mode: Mode) -> Mode {
    let old = std::mem::replace(&mut editor.mode, mode);
    announce(editor);
    old
}

/// Fires ModeChanged if the mode's name is another than last time.
pub fn announce(editor: &mut Editor) {
    if !event::is_heard(editor, Event::ModeChanged) {
        return;
    }
    let new = name(editor);
    let old = editor.state::<Details>().announced.replace(new.clone()).unwrap_or_else(|| "n".into());
    if old != new {
        let details = event::Details::named(editor, format!("{old}:{new}"));
        event::fire_with(
            editor,
            Event::ModeChanged,
            details.with_event(dict! { "old_mode" => old, "new_mode" => new }),
        );
    }
}
