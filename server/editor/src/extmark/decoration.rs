//! What an extmark adds to the look of the text.

use std::rc::Rc;

use nerve_protocol::ui::Glyph;

use crate::highlight::{Chunk, GroupId, Groups};
use crate::{BufferId, Editor};

#[derive(Clone)]
pub struct Decoration {
    /// The highlight of the marked range.
    pub groups: Groups,
    /// Whether that goes on to the window's edge where the range holds a line break.
    pub fills_line: bool,
    pub priority: u16,
    pub extras: Option<Box<Extras>>,
}

impl Default for Decoration {
    fn default() -> Self {
        Self { groups: Groups::default(), fills_line: false, priority: Self::DEFAULT_PRIORITY, extras: None }
    }
}

impl Decoration {
    pub const DEFAULT_PRIORITY: u16 = 4096;

    pub fn extras_mut(&mut self) -> &mut Extras {
        self.extras.get_or_insert_default()
    }

    pub fn sign(&self) -> Option<&Sign> {
        self.extras.as_ref().map(|extras| &extras.sign).filter(|sign| **sign != Sign::default())
    }

    pub fn virtual_text(&self) -> Option<&VirtualText> {
        self.extras.as_ref()?.virtual_text.as_ref()
    }

    pub fn virtual_lines(&self) -> Option<&VirtualLines> {
        self.extras.as_ref()?.virtual_lines.as_ref()
    }

    /// Whether it changes anything on the screen.
    pub fn is_visible(&self) -> bool {
        self.extras.is_some() || !self.groups.as_slice().is_empty()
    }
}

/// All that few marks have.
#[derive(Clone, Default)]
pub struct Extras {
    pub sign: Sign,
    pub virtual_text: Option<VirtualText>,
    pub virtual_lines: Option<VirtualLines>,
    /// What shows in place of the range; [`Glyph::CONTINUATION`], which is empty, for nothing.
    pub conceal: Option<Glyph>,
    pub conceals_lines: bool,
    pub spell: Option<bool>,
    pub url: Option<Rc<str>>,
    pub is_watched_by_ui: bool,
}

/// What a mark does to the gutter, and to its lines as a whole.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sign {
    /// One or two cells, or empty.
    pub text: String,
    pub group: GroupId,
    pub number_group: GroupId,
    pub line_group: GroupId,
    /// In place of `group` on the cursor line.
    pub cursor_line_group: GroupId,
    /// The definition that `:sign place` made it from.
    pub name: Option<Rc<str>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Placement {
    #[default]
    EndOfLine,
    /// At the right edge, but never over the line's text.
    EndOfLineRight,
    Overlay,
    RightEdge,
    Inline,
    /// At this cell of the window's text.
    Column(usize),
}

/// How the highlight of virtual text meets that of the cell that it covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mixing {
    Replace,
    Combine,
    Blend,
}

#[derive(Clone, Debug, Default)]
pub struct VirtualText {
    pub chunks: Vec<Chunk>,
    pub placement: Placement,
    pub mixing: Option<Mixing>,
    /// Whether it goes when the text under it is selected or scrolled away.
    pub hides: bool,
    /// Whether it shows on every row of a wrapped line.
    pub repeats: bool,
}

/// Lays out virtual lines for a buffer line, given the columns of text that the window shows.
pub type LayOut = dyn Fn(&Editor, BufferId, usize, std::ops::Range<usize>) -> Vec<Vec<Chunk>>;

#[derive(Clone)]
pub enum Lines {
    Fixed(Vec<Vec<Chunk>>),
    /// Asked only for lines that are on or near the screen.
    Lazy(Rc<LayOut>),
}

impl Default for Lines {
    fn default() -> Self {
        Self::Fixed(Vec::new())
    }
}

#[derive(Clone, Default)]
pub struct VirtualLines {
    pub source: Lines,
    pub above: bool,
    /// Whether they start at the window's edge, over the gutter.
    pub covers_gutter: bool,
    /// Whether they move when the window scrolls sideways.
    pub scrolls: bool,
}
