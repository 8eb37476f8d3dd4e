//! Opening windows and changing their place: as floats, or as splits.

use bstr::ByteSlice;
use nerve_editor::ex::Placement;
use nerve_editor::highlight::{self, Chunk, GroupId};
use nerve_editor::window::{self, Align, Axis, Border, Float, Label, Relative, Split};
use nerve_editor::{
    ApiOptions, BufferId, Dict, Editor, Error, Event, Position, Result, Value, WindowId, api, dict, event, list, mouse,
    opt, ui, view,
};
use nerve_protocol::ui::Glyph;

use crate::ensure;

#[derive(ApiOptions)]
struct Config {
    relative: Option<String>,
    win: Option<i64>,
    anchor: Option<String>,
    width: Option<i64>,
    height: Option<i64>,
    bufpos: Option<Vec<i64>>,
    row: Option<f64>,
    col: Option<f64>,
    focusable: Option<bool>,
    mouse: Option<bool>,
    external: Option<bool>,
    zindex: Option<i64>,
    style: Option<String>,
    border: Option<Value>,
    title: Option<Value>,
    title_pos: Option<String>,
    footer: Option<Value>,
    footer_pos: Option<String>,
    noautocmd: Option<bool>,
    fixed: Option<bool>,
    hide: Option<bool>,
    vertical: Option<bool>,
    split: Option<String>,
}

fn positive(value: Option<i64>, key: &str) -> Result<Option<usize>> {
    ensure(value.is_none_or(|value| value > 0), format_args!("'{key}' key must be a positive Integer"))?;
    Ok(value.map(|value| value.min(i32::MAX.into()) as usize))
}

fn border_part(editor: &mut Editor, part: &Value) -> Result<Option<(Glyph, GroupId)>> {
    let parts = part.as_list().map_or(vec![part.clone()], |list| list.to_vec());
    let (text, group) = match &parts[..] {
        [Value::String(text)] => (text, GroupId::NONE),
        [Value::String(text), group] => (text, highlight::group_from(editor, group, "border char highlight")?),
        _ => return Err(Error::invalid("invalid border char")),
    };
    ensure(nerve_text::character::text_width(text) <= 1, "border chars must be one cell")?;
    Ok((!text.is_empty()).then(|| (Glyph::new(&text.to_str_lossy()), group)))
}

fn border(editor: &mut Editor, value: &Value) -> Result<Option<Border>> {
    let Value::List(list) = value else { return Border::named(&value.to_utf8()?) };
    ensure([1, 2, 4, 8].contains(&list.len()), "invalid number of border chars")?;
    let parts = list.to_vec().iter().map(|part| border_part(editor, part)).collect::<Result<Vec<_>>>()?;
    let parts: [_; 8] = std::array::from_fn(|index| parts[index % parts.len()]);
    let lacks_corner =
        |corner: usize| parts[corner].is_none() && parts[(corner + 7) % 8].is_some() && parts[corner + 1].is_some();
    ensure(![0, 2, 4, 6].into_iter().any(lacks_corner), "corner between used edges must be specified")?;
    Ok(Some(Border(parts)))
}

fn label(
    editor: &mut Editor,
    key: &str,
    text: &Option<Value>,
    align: &Option<String>,
    old: Option<Label>,
) -> Result<Option<Label>> {
    let chunks = match text {
        None => return ensure(align.is_none(), format_args!("{key}_pos requires {key} to be set")).map(|()| old),
        Some(Value::String(text)) if text.is_empty() => return Ok(None),
        Some(Value::String(text)) => vec![Chunk::plain(text.clone())],
        Some(Value::List(list)) if !list.is_empty() => highlight::chunks_from(editor, list)?,
        Some(_) => return Err(Error::invalid("title/footer must be string or array")),
    };
    let align = match align.as_deref() {
        None | Some("left" | "") => Align::Left,
        Some("center") => Align::Center,
        Some("right") => Align::Right,
        Some(_) => return Err(Error::invalid(format!("invalid {key}_pos value"))),
    };
    Ok(Some(Label { chunks, align }))
}

impl Config {
    fn relative(&self) -> Option<&str> {
        self.relative.as_deref().filter(|relative| !relative.is_empty())
    }

    fn names_split(&self) -> bool {
        self.split.is_some() || self.vertical.is_some()
    }

    fn is_minimal(&self) -> Result<bool> {
        ensure(matches!(self.style.as_deref(), None | Some("" | "minimal")), "Invalid value of 'style' key")?;
        Ok(self.style.as_deref() == Some("minimal"))
    }

    fn window(&self, editor: &Editor) -> Result<WindowId> {
        nerve_editor::value::api_field(editor, "win", &self.win.unwrap_or(0).into())
    }

    fn place(&self, editor: &mut Editor, relative: &str, float: &mut Float) -> Result<()> {
        ensure(
            matches!(relative, "editor" | "win" | "cursor" | "mouse" | "tabline" | "laststatus"),
            "Invalid value of 'relative' key",
        )?;
        ensure(
            self.bufpos.is_some() || (self.row.is_some() && self.col.is_some()),
            "'relative' requires 'row'/'col' or 'bufpos'",
        )?;
        ensure(self.win.is_none() || relative == "win", "'win' key is only valid with relative='win' and relative=''")?;
        ensure(
            !self.names_split(),
            format_args!("floating windows cannot have '{}'", if self.split.is_some() { "split" } else { "vertical" }),
        )?;
        float.buffer_position = match self.bufpos.as_deref() {
            None => None,
            Some(&[line, column]) => Some(Position::new(line.max(0) as usize, column.max(0) as usize)),
            Some(_) => return Err(Error::invalid("Invalid value of 'bufpos' key")),
        };
        let (current, pointer) = (editor.window_id(), editor.input.mouse);
        let (row, column);
        (float.relative, (row, column)) = match relative {
            "win" => (Relative::Window(self.window(editor)?), (0, 0)),
            "cursor" => {
                view::scroll_to_cursor(editor);
                (Relative::Window(current), view::measure(editor, current, view::cursor_in_window).unwrap_or_default())
            }
            "mouse" => match mouse::target_at(editor, pointer.row.max(0) as usize, pointer.column.max(0) as usize) {
                Some(target) => (Relative::Window(target.window), (target.row, target.column)),
                None => (Relative::Editor, (pointer.row.max(0) as usize, pointer.column.max(0) as usize)),
            },
            "tabline" => (Relative::TabLine, (0, 0)),
            "laststatus" => (Relative::LastStatus, (0, 0)),
            _ => (Relative::Editor, (0, 0)),
        };
        float.row = row as f64 + self.row.unwrap_or(if float.anchors_south { 0.0 } else { 1.0 });
        float.column = column as f64 + self.col.unwrap_or(0.0);
        Ok(())
    }

    /// The settings of a float: those given, over the `old` ones.
    fn float(&self, editor: &mut Editor, old: Option<Float>) -> Result<Float> {
        let (is_new, mut float) = (old.is_none(), old.unwrap_or_default());
        float.is_external = self.external.unwrap_or(float.is_external && self.relative().is_none());
        ensure(!float.is_external || self.relative().is_none(), "Only one of 'relative' and 'external' must be used")?;
        ensure(
            !float.is_external || ui::is_external(editor, ui::Extension::MultiGrid),
            "UI doesn't support external windows",
        )?;
        if let Some(anchor) = self.anchor.as_deref().map(str::to_ascii_uppercase) {
            ensure(["NW", "NE", "SW", "SE"].contains(&&*anchor), "Invalid value of 'anchor' key")?;
            (float.anchors_south, float.anchors_east) = (anchor.starts_with('S'), anchor.ends_with('E'));
        }
        match self.relative() {
            Some(relative) => self.place(editor, relative, &mut float)?,
            None if is_new && !float.is_external => {
                return Err(Error::invalid("Must specify 'relative' or 'external' when creating a float"));
            }
            None => ensure(
                self.row.is_none() && self.col.is_none(),
                "Missing 'relative' field when reconfiguring floating window",
            )?,
        }
        for (key, given, size) in [("width", self.width, &mut float.width), ("height", self.height, &mut float.height)]
        {
            ensure(given.is_some() || !is_new, format_args!("Must specify '{key}'"))?;
            *size = positive(given, key)?.unwrap_or(*size);
        }
        float.z_index = positive(self.zindex, "zindex")?.unwrap_or(float.z_index);
        float.is_focusable = self.focusable.unwrap_or(float.is_focusable);
        float.takes_mouse = self.mouse.or(self.focusable).unwrap_or(float.takes_mouse);
        (float.is_fixed, float.is_hidden) =
            (self.fixed.unwrap_or(float.is_fixed), self.hide.unwrap_or(float.is_hidden));
        float.is_minimal |= self.is_minimal()?;
        if let Some(value) = self.border.clone().or_else(|| is_new.then(|| editor.option(opt::WINBORDER).into())) {
            float.border = border(editor, &value)?;
        }
        float.title = label(editor, "title", &self.title, &self.title_pos, float.title)?;
        float.footer = label(editor, "footer", &self.footer, &self.footer_pos, float.footer)?;
        Ok(float)
    }

    fn check_no_float_keys(&self) -> Result<()> {
        let keys = [
            ("row", self.row.is_some()),
            ("col", self.col.is_some()),
            ("bufpos", self.bufpos.is_some()),
            ("zindex", self.zindex.is_some()),
            ("title", self.title.is_some()),
            ("footer", self.footer.is_some()),
            ("border", self.border.is_some()),
        ];
        keys.into_iter()
            .try_for_each(|(key, is_given)| ensure(!is_given, format_args!("non-float cannot have '{key}'")))
    }

    /// The window to split, and how.
    fn split(&self, editor: &Editor) -> Result<(WindowId, Split)> {
        self.check_no_float_keys()?;
        let (axis, after) = match (self.split.as_deref(), self.vertical) {
            (Some(side @ ("left" | "right")), _) => (Axis::Width, side == "right"),
            (Some(side @ ("above" | "below")), _) => (Axis::Height, side == "below"),
            (Some(_), _) => return Err(Error::invalid("Invalid value of 'split' key")),
            (None, Some(true)) => (Axis::Width, editor.option(opt::SPLITRIGHT)),
            (None, _) => (Axis::Height, editor.option(opt::SPLITBELOW)),
        };
        let spans_screen = self.win == Some(-1);
        let target = if spans_screen { editor.window_id() } else { self.window(editor)? };
        if !spans_screen && editor.get_window(target)?.float.is_some() {
            return Err(Error::new("Cannot split a floating window"));
        }
        let placements = if spans_screen {
            [Placement::TopLeft, Placement::BottomRight]
        } else {
            [Placement::AboveLeft, Placement::BelowRight]
        };
        let size = if axis == Axis::Width { positive(self.width, "width")? } else { positive(self.height, "height")? };
        Ok((target, Split { axis, placement: Some(placements[usize::from(after)]), size }))
    }
}

fn open(editor: &mut Editor, buffer: BufferId, enter: bool, config: &Config) -> Result<WindowId> {
    if config.relative().is_some() || !config.names_split() {
        let float = config.float(editor, None)?;
        return window::open_float(editor, buffer, enter, float);
    }
    let ((target, split), is_minimal) = (config.split(editor)?, config.is_minimal()?);
    let id = window::split_beside(editor, target, split)?;
    window::with_window(editor, id, |editor| Ok(event::fire(editor, Event::WinNew)))?;
    if enter {
        window::enter(editor, id)?;
    }
    window::show_unentered(editor, id, buffer)?;
    if is_minimal {
        window::make_minimal(editor, id);
    }
    Ok(id)
}

/// Opens a window on a buffer: a float if `config` has `relative`, or a split if it has `split` or `vertical`.
/// A float needs `width`, `height`, and `row` and `col` or `bufpos`; it may have `win`, `anchor`, `zindex`,
/// `focusable`, `mouse`, `hide`, `fixed`, `style`, `border`, `title`, `title_pos`, `footer`, `footer_pos` and `noautocmd`.
#[api(since = 6, textlock)]
fn nvim_open_win(editor: &mut Editor, buffer: BufferId, enter: bool, config: Config) -> Result<WindowId> {
    if config.noautocmd != Some(true) {
        return open(editor, buffer, enter, &config);
    }
    let ignored = editor.options.global(opt::EVENTIGNORE);
    editor.options.store(opt::EVENTIGNORE, "all");
    let result = open(editor, buffer, enter, &config);
    editor.options.store(opt::EVENTIGNORE, &*ignored);
    result
}

/// On which side of its neighbour a split is.
fn side(editor: &Editor, id: WindowId) -> Option<&'static str> {
    let root = &editor.windows.tab(editor.windows.get(id)?.tab)?.root;
    let path = root.path_to(id)?;
    let Some((&index, parent)) = path.split_last() else { return Some("left") };
    let sides = if root.at(parent).axis() == Some(Axis::Width) { ["left", "right"] } else { ["above", "below"] };
    Some(sides[usize::from(index + 1 == root.at(parent).children().len())])
}

/// Changes a window's place or size; see `nvim_open_win()`. What `config` leaves out stays as it is.
#[api(since = 6)]
fn nvim_win_set_config(editor: &mut Editor, window: WindowId, config: Config) -> Result<()> {
    let old = editor.get_window(window)?.float.clone();
    ensure(config.noautocmd.is_none(), "'noautocmd' cannot be used with existing windows")?;
    if config.relative().is_some() || config.external == Some(true) || (old.is_some() && !config.names_split()) {
        let float = config.float(editor, old)?;
        if float.relative == Relative::Window(window) {
            return Err(Error::new("floating window cannot be relative to itself"));
        }
        window::make_floating(editor, window, float)?;
    } else {
        config.check_no_float_keys()?;
        if config.names_split() && (config.win.is_some() || config.split.as_deref() != side(editor, window)) {
            let (target, split) = config.split(editor)?;
            let beside = |forward| {
                Some(window::neighbor(editor, window, split.axis, forward, 1)).filter(|&other| other != window)
            };
            let other =
                editor.windows.in_tab(editor.get_window(window)?.tab).into_iter().find(|&other| other != window);
            let target = if target == window && config.win != Some(-1) {
                beside(true).or(beside(false)).or(other).unwrap_or(target)
            } else {
                target
            };
            window::move_beside(editor, window, target, split)?;
        }
        for (axis, size) in
            [(Axis::Width, positive(config.width, "width")?), (Axis::Height, positive(config.height, "height")?)]
        {
            size.into_iter().for_each(|size| window::set_size(editor, window, axis, size));
        }
    }
    if config.is_minimal()? {
        window::make_minimal(editor, window);
    }
    Ok(())
}

fn describe_float(editor: &Editor, float: &Float, config: &Dict) {
    let (relative, parent) = match float.relative {
        Relative::Editor => ("editor", None),
        Relative::Window(parent) => ("win", Some(parent)),
        Relative::TabLine => ("tabline", None),
        Relative::LastStatus => ("laststatus", None),
    };
    let anchor = [["NW", "NE"], ["SW", "SE"]][usize::from(float.anchors_south)][usize::from(float.anchors_east)];
    let part = |part: &Option<(Glyph, GroupId)>| match part {
        None => Value::from(""),
        Some((glyph, GroupId::NONE)) => glyph.as_str().into(),
        Some((glyph, group)) => list![glyph.as_str(), editor.highlights.name(*group)].into(),
    };
    let entries: [(&str, Value); 13] = [
        ("relative", relative.into()),
        ("win", parent.into()),
        ("anchor", anchor.into()),
        ("row", float.row.into()),
        ("col", float.column.into()),
        ("width", float.width.into()),
        ("height", float.height.into()),
        ("zindex", float.z_index.into()),
        ("focusable", float.is_focusable.into()),
        ("mouse", float.takes_mouse.into()),
        ("hide", float.is_hidden.into()),
        ("bufpos", float.buffer_position.map(|position| (position.line, position.column)).into()),
        ("border", float.border.as_ref().map(|border| border.0.each_ref().map(part)).into()),
    ];
    entries.into_iter().filter(|(_, value)| !value.is_nil()).for_each(|(key, value)| drop(config.set(key, value)));
    if float.is_external {
        config.set("external", true);
        config.set("relative", "");
    }
    for (key, label) in
        [("title", &float.title), ("footer", &float.footer)].into_iter().filter(|_| float.border.is_some())
    {
        if let Some(label) = label {
            config.set(key, highlight::chunks_to_value(editor, &label.chunks, true));
            config.set(format!("{key}_pos"), ["left", "center", "right"][label.align as usize]);
        }
    }
}

/// Gets a window's place and size, as `nvim_open_win()` takes them. `relative` is empty for a split.
#[api(since = 6)]
fn nvim_win_get_config(editor: &mut Editor, window: WindowId) -> Result<Dict> {
    let window = editor.get_window(window)?;
    let config = dict! {
        "relative" => "", "external" => false, "focusable" => true, "mouse" => true, "hide" => false,
        "width" => window.width, "height" => window.height,
    };
    match &window.float {
        Some(float) => describe_float(editor, float, &config),
        None => drop(config.set("split", side(editor, window.id))),
    }
    Ok(config)
}
