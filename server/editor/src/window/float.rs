//! Floating windows: their settings, and where those put them.

use nerve_protocol::ui::Glyph;

use super::{WindowId, arrange, close, focus};
use crate::highlight::{Chunk, GroupId, builtin};
use crate::{BufferId, Editor, Error, Event, Position, Result, event, opt, view};

/// What a float's row and column count from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Relative {
    #[default]
    Editor,
    Window(WindowId),
    /// The row below the tab line.
    TabLine,
    /// The row of the last status line.
    LastStatus,
}

/// The cells of a border, clockwise from the top left corner. A side that has none takes no room.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Border(pub [Option<(Glyph, GroupId)>; 8]);

impl Border {
    /// The border of this name in 'winborder'; `Ok(None)` for none at all.
    pub fn named(name: &str) -> Result<Option<Self>> {
        let characters = match name {
            "" | "none" => return Ok(None),
            "single" => "┌─┐│┘─└│",
            "double" => "╔═╗║╝═╚║",
            "rounded" => "╭─╮│╯─╰│",
            "bold" => "┏━┓┃┛━┗┃",
            "solid" => "        ",
            "shadow" => {
                let [dark, light] =
                    [builtin::FLOAT_SHADOW, builtin::FLOAT_SHADOW_THROUGH].map(|group| Some((Glyph::SPACE, group)));
                return Ok(Some(Self([None, None, light, dark, dark, dark, light, None])));
            }
            _ => return Err(Error::invalid(format!("invalid border style \"{name}\""))),
        };
        let mut characters = characters.chars();
        Ok(Some(Self(std::array::from_fn(|_| characters.next().map(|character| (character.into(), GroupId::NONE))))))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    #[default]
    Left,
    Center,
    Right,
}

/// A title or a footer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Label {
    pub chunks: Vec<Chunk>,
    pub align: Align,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Float {
    pub relative: Relative,
    /// With a window: the place in its text that row and column count from.
    pub buffer_position: Option<Position>,
    pub row: f64,
    pub column: f64,
    /// Which corner is at that row and column.
    pub anchors_south: bool,
    pub anchors_east: bool,
    pub width: usize,
    pub height: usize,
    pub z_index: usize,
    pub is_focusable: bool,
    pub takes_mouse: bool,
    pub is_hidden: bool,
    /// Whether it is cut off at the right edge of the screen instead of moved.
    pub is_fixed: bool,
    pub is_minimal: bool,
    /// Whether a UI shows it outside the screen, as a window of its own.
    pub is_external: bool,
    pub border: Option<Border>,
    pub title: Option<Label>,
    pub footer: Option<Label>,
}

impl Default for Float {
    fn default() -> Self {
        Self {
            relative: Relative::Editor,
            buffer_position: None,
            row: 0.0,
            column: 0.0,
            anchors_south: false,
            anchors_east: false,
            width: 1,
            height: 1,
            z_index: 50,
            is_focusable: true,
            takes_mouse: true,
            is_hidden: false,
            is_fixed: false,
            is_minimal: false,
            is_external: false,
            border: None,
            title: None,
            footer: None,
        }
    }
}

impl Float {
    /// Floats from this `z_index` on lie above messages.
    pub const ABOVE_MESSAGES: usize = 200;

    /// The cells that the border takes at the top, right, bottom and left.
    pub fn margins(&self) -> [usize; 4] {
        [1, 3, 5, 7].map(|side| usize::from(self.border.as_ref().is_some_and(|border| border.0[side].is_some())))
    }
}

/// The screen row and column that a float's own count from.
fn origin(editor: &Editor, float: &Float) -> (usize, usize) {
    let rows = arrange::screen_size(editor).1;
    match float.relative {
        Relative::Editor => (0, 0),
        Relative::TabLine => (arrange::has_tab_line(editor).into(), 0),
        Relative::LastStatus => {
            let status = usize::from(editor.option(opt::LASTSTATUS) > 1);
            (rows.saturating_sub(editor.size_option(opt::CMDHEIGHT) + status), 0)
        }
        Relative::Window(parent) => {
            let at_text = float.buffer_position.and_then(|position| view::screen_position(editor, parent, position));
            let at_text = at_text.map(|place| (place.row, place.first));
            at_text.or_else(|| editor.windows.get(parent).map(super::Window::text_origin)).unwrap_or_default()
        }
    }
}

/// Sizes and places a float, keeping it on the screen.
pub(super) fn place(editor: &mut Editor, id: WindowId) {
    let Some(float) =
        editor.windows.get(id).filter(|window| !window.is_temporary).and_then(|window| window.float.as_ref())
    else {
        return;
    };
    let (columns, rows) =
        if float.is_external { nerve_protocol::ui::Grid::LARGEST } else { arrange::screen_size(editor) };
    let [top, right, bottom, left] = float.margins();
    let width = float.width.min(columns.saturating_sub(left + right)).max(1);
    let height = float.height.min(rows.saturating_sub(top + bottom)).max(1);
    let rows =
        rows.saturating_sub(if float.z_index < Float::ABOVE_MESSAGES { editor.size_option(opt::CMDHEIGHT) } else { 0 });
    let (outer_width, outer_height) = (width + left + right, height + top + bottom);
    let (from_row, from_column) = origin(editor, float);
    let row =
        ((from_row as f64 + float.row) as usize).saturating_sub(if float.anchors_south { outer_height } else { 0 });
    let column =
        ((from_column as f64 + float.column) as usize).saturating_sub(if float.anchors_east { outer_width } else { 0 });
    let last_column = if float.is_fixed { columns } else { columns.saturating_sub(outer_width) };
    if let Some(window) = editor.windows.get_mut(id) {
        (window.row, window.column) = (row.min(rows.saturating_sub(outer_height)), column.min(last_column));
        (window.has_row_below, window.has_separator) = (false, false);
    }
    arrange::apply_size(editor, id, width, height);
}

/// Present in a window that was given `style = "minimal"`.
struct Minimal;

/// Gives a minimal window its style again, as when it has taken another buffer's options.
pub fn keep_minimal(editor: &mut Editor, id: WindowId) {
    if editor.windows.get(id).is_some_and(|window| window.states.get::<Minimal>().is_some()) {
        make_minimal(editor, id);
    }
}

/// Turns off in a window what `style = "minimal"` turns off.
pub fn make_minimal(editor: &mut Editor, id: WindowId) {
    let fill = editor.window_option(id, opt::FILLCHARS);
    let Some(window) = editor.windows.get_mut(id) else { return };
    window.states.insert(Minimal);
    let highlights = window.option(opt::WINHIGHLIGHT);
    let appended = |list: &str, item: &str| match list {
        "" => item.to_owned(),
        _ if list.ends_with(item) => list.to_owned(),
        _ => format!("{list},{item}"),
    };
    let options = &mut window.options.local;
    for flag in [opt::NUMBER, opt::RELATIVENUMBER, opt::CURSORLINE, opt::CURSORCOLUMN, opt::SPELL, opt::LIST] {
        options.store(flag, false);
    }
    for (option, value) in
        [(opt::SIGNCOLUMN, "auto"), (opt::FOLDCOLUMN, "0"), (opt::COLORCOLUMN, ""), (opt::STATUSCOLUMN, "")]
    {
        options.store(option, value);
    }
    options.store(opt::FILLCHARS, appended(&fill, "eob: "));
    options.store(opt::WINHIGHLIGHT, appended(&highlights, "EndOfBuffer:"));
    editor.options.generation += 1;
}

/// Opens a float on `buffer`, in the tab page of the window that it is relative to.
pub fn open_float(editor: &mut Editor, buffer: BufferId, enter: bool, float: Float) -> Result<WindowId> {
    editor.check_text_unlocked()?;
    if enter {
        focus::check_may_switch(editor)?;
    }
    let model = editor.window_id();
    let tab = editor.get_window(if let Relative::Window(parent) = float.relative { parent } else { model })?.tab;
    let is_minimal = float.is_minimal;
    let window = editor.windows.add_like(model, tab);
    let id = window.id;
    window.options.local.unset(opt::WINBAR);
    for bound in [opt::SCROLLBIND, opt::CURSORBIND, opt::DIFF] {
        window.options.local.store(bound, false);
    }
    window.float = Some(float);
    if let Some(tab) = editor.windows.tab_mut(tab) {
        tab.floats.insert(0, id);
    }
    arrange(editor);
    super::with_window(editor, id, |editor| Ok(event::fire(editor, Event::WinNew)))?;
    if enter {
        super::enter(editor, id)?;
    }
    super::show_unentered(editor, id, buffer)?;
    if is_minimal {
        make_minimal(editor, id);
    }
    editor.get_window(id).map(|window| window.id).map_err(|_| Error::new("Window was closed immediately"))
}

/// Gives a window new settings as a float; a split leaves its frame.
pub fn make_floating(editor: &mut Editor, id: WindowId, float: Float) -> Result<()> {
    let window = editor.get_window(id)?;
    if window.float.is_none() {
        if editor.get_tab(window.tab)?.root.window() == Some(id) {
            return Err(Error::new("Cannot change last window into float"));
        }
        close::detach(editor, id);
        if let Some(tab) = editor.windows.tab_of_mut(id) {
            tab.floats.push(id);
        }
    }
    editor.get_window_mut(id)?.float = Some(float);
    arrange(editor);
    Ok(())
}
