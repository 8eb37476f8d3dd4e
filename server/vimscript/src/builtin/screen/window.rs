//! Windows and tab pages: their numbers, ids, sizes and layout.

use bstr::BString;
use nerve_editor::ex::Placement;
use nerve_editor::window::layout::{Content, Frame};
use nerve_editor::window::{self, Axis, Split};
use nerve_editor::{
    Dict, Editor, List, Result, TabId, Value, Window, WindowId, bail, builtin, dict, list, opt, quickfix, script, view,
};

use super::number_in;
use crate::builtin::buffer::find_buffer;
use nerve_editor::window::find_tab;

fn by_id(editor: &Editor, id: i64) -> Option<&Window> {
    editor.windows.get(WindowId(id.try_into().ok()?))
}

fn by_number(editor: &Editor, number: i64) -> Option<&Window> {
    editor.windows.get(window::find(editor, number)?)
}

fn or_minus_one(number: Option<impl TryInto<i64>>) -> Result<i64> {
    Ok(number.and_then(|number| number.try_into().ok()).unwrap_or(-1))
}

/// The number of the window of `tab` that `which` names: `$`, `#`, or a count and one of `hjkl`.
fn number_in_tab(editor: &Editor, tab: TabId, which: Option<&str>) -> Result<usize> {
    let page = editor.get_tab(tab)?;
    let window = match which {
        None => Some(page.current),
        Some("$") => return Ok(editor.windows.in_tab(tab).len()),
        Some("#") => page.previous,
        Some(motion) => {
            let (digits, letter) =
                motion.split_at(motion.find(|character: char| !character.is_ascii_digit()).unwrap_or(0));
            let (axis, forward) = match letter {
                "j" | "k" => (Axis::Height, letter == "j"),
                "h" | "l" => (Axis::Width, letter == "l"),
                _ => bail!("E15: Invalid expression: \"{motion}\""),
            };
            Some(window::neighbor(editor, page.current, axis, forward, digits.parse().unwrap_or(1).max(1)))
        }
    };
    Ok(window.and_then(|window| editor.windows.number_of(window)).unwrap_or(0))
}

/// The number of the current window, or of the last (`$`), the previous (`#`) or a neighbouring one (`2j`).
#[builtin]
fn winnr(editor: &mut Editor, which: Option<String>) -> Result<usize> {
    number_in_tab(editor, editor.window().tab, which.as_deref())
}

/// As `winnr()`, in a tab page.
#[builtin]
fn tabpagewinnr(editor: &mut Editor, tab: i64, which: Option<String>) -> Result<usize> {
    find_tab(editor, Some(tab)).map_or(Ok(0), |tab| number_in_tab(editor, tab, which.as_deref()))
}

/// The number of the current tab page, or of the last (`$`) or the previous one (`#`).
#[builtin]
fn tabpagenr(editor: &mut Editor, which: Option<String>) -> Result<usize> {
    let tab = match which.as_deref() {
        None => Some(editor.window().tab),
        Some("$") => return Ok(editor.windows.tabs().len()),
        Some("#") => editor.windows.previous_tab,
        Some(other) => bail!("E15: Invalid expression: \"{other}\""),
    };
    Ok(tab.and_then(|tab| editor.windows.tab_number(tab)).unwrap_or(0))
}

/// The buffer of each window of a tab page.
#[builtin]
fn tabpagebuflist(editor: &mut Editor, tab: Option<i64>) -> Result<Value> {
    let buffers = |tab| {
        editor
            .windows
            .in_tab(tab)
            .iter()
            .filter_map(|&id| editor.windows.get(id))
            .map(|window| window.buffer.0)
            .collect::<List>()
    };
    Ok(find_tab(editor, tab).map_or(0.into(), |tab| buffers(tab).into()))
}

/// The id of the current window, or of the one with a number in a tab page; 0 if there is none.
#[builtin]
fn win_getid(editor: &mut Editor, number: Option<i64>, tab: Option<i64>) -> Result<u32> {
    let Some(number) = number else { return Ok(editor.window_id().0) };
    let windows = find_tab(editor, tab).map(|tab| editor.windows.in_tab(tab)).unwrap_or_default();
    Ok(windows.get((number as usize).wrapping_sub(1)).map_or(0, |window| window.0))
}

/// Goes to a window in any tab page. Returns whether it exists.
#[builtin]
fn win_gotoid(editor: &mut Editor, id: i64) -> Result<bool> {
    by_id(editor, id).map(|window| window.id).map_or(Ok(false), |window| window::enter(editor, window).map(|()| true))
}

/// The number of a window in the current tab page; 0 if it is not there.
#[builtin]
fn win_id2win(editor: &mut Editor, id: i64) -> Result<usize> {
    Ok(by_id(editor, id)
        .filter(|window| window.tab == editor.window().tab)
        .and_then(|window| editor.windows.number_of(window.id))
        .unwrap_or(0))
}

/// The numbers of a window's tab page and of the window; `[0, 0]` if there is none.
#[builtin]
fn win_id2tabwin(editor: &mut Editor, id: i64) -> Result<(usize, usize)> {
    Ok(by_id(editor, id)
        .and_then(|window| editor.windows.tab_number(window.tab).zip(editor.windows.number_of(window.id)))
        .unwrap_or_default())
}

/// The ids of the windows that show a buffer.
#[builtin]
fn win_findbuf(editor: &mut Editor, buffer: i64) -> Result<List> {
    let shows = |id: &WindowId| editor.windows.get(*id).is_some_and(|window| i64::from(window.buffer.0) == buffer);
    Ok(editor.windows.in_order().into_iter().filter(shows).map(|id| id.0).collect())
}

fn first_showing(editor: &Editor, buffer: &Value) -> Result<Option<WindowId>> {
    let buffer = find_buffer(editor, buffer)?;
    Ok(editor
        .windows
        .in_current_tab()
        .into_iter()
        .find(|&id| editor.windows.get(id).map(|window| window.buffer) == buffer))
}

/// The id of the first window of this tab page that shows a buffer, or -1.
#[builtin]
fn bufwinid(editor: &mut Editor, buffer: Value) -> Result<i64> {
    or_minus_one(first_showing(editor, &buffer)?.map(|window| window.0))
}

/// The number of the first window of this tab page that shows a buffer, or -1.
#[builtin]
fn bufwinnr(editor: &mut Editor, buffer: Value) -> Result<i64> {
    or_minus_one(first_showing(editor, &buffer)?.and_then(|window| editor.windows.number_of(window)))
}

/// The buffer of a window, or -1.
#[builtin]
fn winbufnr(editor: &mut Editor, window: i64) -> Result<i64> {
    or_minus_one(by_number(editor, window).map(|window| window.buffer.0))
}

/// The rows that a window has for text, or -1.
#[builtin]
fn winheight(editor: &mut Editor, window: i64) -> Result<i64> {
    or_minus_one(by_number(editor, window).map(Window::text_height))
}

/// The width of a window, or -1.
#[builtin]
fn winwidth(editor: &mut Editor, window: i64) -> Result<i64> {
    or_minus_one(by_number(editor, window).map(|window| window.width))
}

/// The screen row and column of a window's top left corner, from 1; `[0, 0]` if there is none.
#[builtin]
fn win_screenpos(editor: &mut Editor, window: i64) -> Result<(usize, usize)> {
    Ok(by_number(editor, window).map_or((0, 0), |window| (window.row + 1, window.column + 1)))
}

fn kind_of(editor: &Editor, window: &Window) -> &'static str {
    match editor.buffers.get(window.buffer) {
        _ if window.is_temporary => "autocmd",
        _ if window.option(opt::PREVIEWWINDOW) => "preview",
        _ if window.float.is_some() => "popup",
        _ if nerve_editor::cmdline::window::kind_in(editor, window.id).is_some() => "command",
        Some(buffer) if quickfix::is_location_buffer(buffer) => "loclist",
        Some(buffer) if &*buffer.option(opt::BUFTYPE) == "quickfix" => "quickfix",
        _ => "",
    }
}

/// The kind of a window: "autocmd", "command", "loclist", "popup", "preview", "quickfix", "unknown" or empty.
#[builtin]
fn win_gettype(editor: &mut Editor, window: Option<i64>) -> Result<&'static str> {
    Ok(by_number(editor, window.unwrap_or(0)).map_or("unknown", |window| kind_of(editor, window)))
}

/// As `execute()`, with a window current for the while and no event for that.
#[builtin(method = 2)]
fn win_execute(editor: &mut Editor, id: i64, command: Value, silent: Option<BString>) -> Result<Value> {
    let Some(window) = by_id(editor, id).map(|window| window.id) else { return Ok("".into()) };
    window::with_window(editor, window, |editor| {
        let output = script::call(editor, "execute", std::iter::once(command).chain(silent.map(Value::from)).collect());
        view::scroll_to_cursor(editor);
        output
    })
}

/// The splits of a tab page as nested `["row", …]`, `["col", …]` and `["leaf", id]`.
#[builtin]
fn winlayout(editor: &mut Editor, tab: Option<i64>) -> Result<List> {
    fn describe(frame: &Frame) -> List {
        match &frame.content {
            Content::Window(window) => list!["leaf", window.0],
            Content::Split(axis, children) => {
                list![if *axis == Axis::Width { "row" } else { "col" }, children.iter().map(describe).collect::<List>()]
            }
        }
    }
    Ok(find_tab(editor, tab).and_then(|tab| editor.windows.tab(tab)).map(|tab| describe(&tab.root)).unwrap_or_default())
}

/// The commands that give the windows their present sizes again.
#[builtin]
fn winrestcmd(editor: &mut Editor) -> Result<String> {
    let windows = editor.windows.in_tab(editor.window().tab).into_iter().filter_map(|id| editor.windows.get(id));
    let once: String = windows
        .zip(1..)
        .map(|(window, number)| format!("{number}resize {}|vert {number}resize {}|", window.height, window.width))
        .collect();
    // Sizes depend on one another, and settle in the second round.
    Ok(once.repeat(2))
}

/// Describes one window, or all.
#[builtin]
fn getwininfo(editor: &mut Editor, id: Option<i64>) -> Result<List> {
    let described = List::default();
    for id in editor.windows.in_order().into_iter().filter(|window| id.is_none_or(|id| id == i64::from(window.0))) {
        let (bottom, text_width) = (view::bottom_line(editor, id), view::text_width(editor, id));
        let Some(window) = editor.windows.get(id) else { continue };
        let (kind, is_locations) =
            (editor.buffer_option(window.buffer, opt::BUFTYPE), kind_of(editor, window) == "loclist");
        described.push(dict! {
            "winid" => id.0, "winnr" => editor.windows.number_of(id).unwrap_or(0), "tabnr" => editor.windows.tab_number(window.tab),
            "bufnr" => window.buffer.0, "height" => window.text_height(), "width" => window.width,
            "winrow" => window.row + 1, "wincol" => window.column + 1, "winbar" => usize::from(window.has_winbar),
            "topline" => window.view.top + 1, "botline" => bottom, "leftcol" => window.view.left,
            "textoff" => window.width - text_width, "variables" => window.variables.clone(),
            "terminal" => usize::from(&*kind == "terminal"), "quickfix" => usize::from(&*kind == "quickfix"), "loclist" => usize::from(is_locations),
        });
    }
    Ok(described)
}

/// Describes one tab page, or all.
#[builtin]
fn gettabinfo(editor: &mut Editor, number: Option<i64>) -> Result<List> {
    let tabs = editor.windows.tabs().iter().zip(1i64..).filter(|(_, own)| number.is_none_or(|number| number == *own));
    let ids = |tab: &nerve_editor::Tabpage| tab.windows().iter().map(|window| window.0).collect::<List>();
    Ok(tabs
        .map(|(tab, number)| dict! { "tabnr" => number, "variables" => tab.variables.clone(), "windows" => ids(tab) })
        .collect())
}

fn drag(editor: &mut Editor, window: i64, axis: Axis, distance: i64) -> Result<bool> {
    let id = by_number(editor, window).filter(|window| window.float.is_none()).map(|window| window.id);
    Ok(id.inspect(|&id| window::drag(editor, id, axis, distance.clamp(-(1 << 20), 1 << 20) as isize)).is_some())
}

/// Moves a window's separator to the right, or left if negative. Returns whether there is such a window.
#[builtin]
fn win_move_separator(editor: &mut Editor, window: i64, distance: i64) -> Result<bool> {
    drag(editor, window, Axis::Width, distance)
}

/// Moves a window's status line down, or up if negative. Returns whether there is such a window.
#[builtin]
fn win_move_statusline(editor: &mut Editor, window: i64, distance: i64) -> Result<bool> {
    drag(editor, window, Axis::Height, distance)
}

/// Moves a window into a split of another. `options` may hold `vertical` and `rightbelow`.
#[builtin]
fn win_splitmove(editor: &mut Editor, window: i64, target: i64, options: Option<Dict>) -> Result<()> {
    let (options, find) = (options.unwrap_or_default(), |number| {
        by_number(editor, number).filter(|window| window.tab == editor.window().tab)
    });
    let Some((window, target)) = find(window).zip(find(target).filter(|target| target.float.is_none())) else {
        bail!("E957: Invalid window number")
    };
    let axis = if number_in(&options, "vertical")?.unwrap_or(0) != 0 { Axis::Width } else { Axis::Height };
    let placement = number_in(&options, "rightbelow")?
        .map(|after| if after != 0 { Placement::BelowRight } else { Placement::AboveLeft });
    window::move_beside(editor, window.id, target.id, Split { axis, placement, size: None })
}
