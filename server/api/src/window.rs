//! Windows and tab pages.

use nerve_editor::view::{self, Geometry};
use nerve_editor::window::{self, Axis};
use nerve_editor::{
    ApiOptions, BufferId, Dict, Editor, Error, Function, List, Position, Result, TabId, Value, WindowId, api, dict,
    normal,
};

use crate::ensure;

/// Gets the windows of every tab page.
#[api(since = 1)]
fn nvim_list_wins(editor: &mut Editor) -> Result<Vec<WindowId>> {
    Ok(editor.windows.in_order())
}

/// Gets the current window.
#[api(since = 1)]
fn nvim_get_current_win(editor: &mut Editor) -> Result<WindowId> {
    Ok(editor.window_id())
}

/// Goes to a window, in any tab page.
#[api(since = 1, textlock)]
fn nvim_set_current_win(editor: &mut Editor, window: WindowId) -> Result<()> {
    window::enter(editor, window)
}

/// A handle that may name nothing.
struct Handle<const IS_WINDOW: bool>(Value);

impl<const IS_WINDOW: bool> nerve_editor::value::FromApi for Handle<IS_WINDOW> {
    const TYPE: &'static str = if IS_WINDOW { "Window" } else { "Tabpage" };

    fn from_api(editor: &Editor, value: Value) -> nerve_editor::value::Converted<Self> {
        i64::from_api(editor, value).map(|number| Self(number.into()))
    }
}

/// Checks whether a window exists.
#[api(since = 1)]
fn nvim_win_is_valid(editor: &mut Editor, window: Handle<true>) -> Result<bool> {
    Ok(<WindowId as nerve_editor::value::FromApi>::from_api(editor, window.0).is_ok())
}

/// Gets the buffer that a window shows.
#[api(since = 1)]
fn nvim_win_get_buf(editor: &mut Editor, window: WindowId) -> Result<BufferId> {
    Ok(editor.get_window(window)?.buffer)
}

/// Makes a window show a buffer.
#[api(since = 5, textlock)]
fn nvim_win_set_buf(editor: &mut Editor, window: WindowId, buffer: BufferId) -> Result<()> {
    window::show_in(editor, window, buffer)
}

/// Gets the cursor of a window: its line from 1 and its byte column from 0.
#[api(since = 1)]
fn nvim_win_get_cursor(editor: &mut Editor, window: WindowId) -> Result<(usize, usize)> {
    let cursor = editor.get_window(window)?.cursor;
    Ok((cursor.line + 1, cursor.column))
}

/// Moves the cursor of a window to a line from 1 and a byte column from 0, and scrolls to it.
#[api(since = 1)]
fn nvim_win_set_cursor(editor: &mut Editor, window: WindowId, pos: List) -> Result<()> {
    let [Value::Int(line), Value::Int(column)] = pos.borrow()[..] else {
        return Err(Error::invalid("Argument \"pos\" must be a [row, col] array"));
    };
    window::with_window(editor, window, |editor| {
        ensure((1..=editor.text().line_count() as i64).contains(&line), "Cursor position outside buffer")?;
        ensure((0..=i32::MAX.into()).contains(&column), "Column value outside range")?;
        editor.set_cursor(Position::new(line as usize - 1, column as usize));
        // Only 'virtualedit' keeps this.
        editor.window_mut().cursor_offset =
            (column as usize).saturating_sub(editor.text().line(line as usize - 1).len());
        normal::cursor::settle(editor);
        view::scroll_to_cursor(editor);
        Ok(())
    })
}

/// Gets a window's height in rows.
#[api(since = 1)]
fn nvim_win_get_height(editor: &mut Editor, window: WindowId) -> Result<usize> {
    Ok(editor.get_window(window)?.height)
}

/// Sets a window's height, as far as the others can yield.
#[api(since = 1)]
fn nvim_win_set_height(editor: &mut Editor, window: WindowId, height: i64) -> Result<()> {
    window::set_size(editor, window, Axis::Height, height.max(0) as usize);
    Ok(())
}

/// Gets a window's width in cells.
#[api(since = 1)]
fn nvim_win_get_width(editor: &mut Editor, window: WindowId) -> Result<usize> {
    Ok(editor.get_window(window)?.width)
}

/// Sets a window's width, as far as the others can yield.
#[api(since = 1)]
fn nvim_win_set_width(editor: &mut Editor, window: WindowId, width: i64) -> Result<()> {
    window::set_size(editor, window, Axis::Width, width.max(0) as usize);
    Ok(())
}

/// Gets the screen row and column of a window's top left corner, from 0.
#[api(since = 1)]
fn nvim_win_get_position(editor: &mut Editor, window: WindowId) -> Result<(usize, usize)> {
    editor.get_window(window).map(|window| (window.row, window.column))
}

/// Gets the tab page of a window.
#[api(since = 1)]
fn nvim_win_get_tabpage(editor: &mut Editor, window: WindowId) -> Result<TabId> {
    Ok(editor.get_window(window)?.tab)
}

/// Gets a window's number in its tab page.
#[api(since = 1)]
fn nvim_win_get_number(editor: &mut Editor, window: WindowId) -> Result<usize> {
    Ok(editor.windows.number_of(window).unwrap_or(0))
}

/// Closes a window as `:close` does, or with `force` as `:close!`.
#[api(since = 6, textlock)]
fn nvim_win_close(editor: &mut Editor, window: WindowId, force: bool) -> Result<()> {
    window::close(editor, window, force)
}

/// Closes a window and hides its buffer.
#[api(since = 7, textlock)]
fn nvim_win_hide(editor: &mut Editor, window: WindowId) -> Result<()> {
    window::hide(editor, window)
}

/// Calls a function with a window current for the while, and returns its result.
#[api(since = 7, lua_only)]
fn nvim_win_call(editor: &mut Editor, window: WindowId, fun: Function) -> Result<Value> {
    window::with_window(editor, window, |editor| {
        let result = fun.call(editor, Vec::new());
        view::scroll_to_cursor(editor);
        result
    })
}

#[derive(ApiOptions)]
struct HeightOptions {
    start_row: Option<i64>,
    end_row: Option<i64>,
    start_vcol: Option<usize>,
    end_vcol: Option<usize>,
}

fn text_height(geometry: &Geometry<'_>, opts: &HeightOptions) -> Result<Dict> {
    let count = geometry.text.line_count();
    let line = |index: i64| {
        let line = if index < 0 { count as i64 + index } else { index };
        ensure((0..count as i64).contains(&line), "Line index out of bounds").map(|()| line as usize)
    };
    let (first, last) = (line(opts.start_row.unwrap_or(0))?, line(opts.end_row.unwrap_or(-1))?);
    ensure(first <= last, "'start_row' is higher than 'end_row'")?;
    ensure(opts.start_vcol.is_none() || opts.start_row.is_some(), "'start_vcol' specified without 'start_row'")?;
    ensure(opts.end_vcol.is_none() || opts.end_row.is_some(), "'end_vcol' specified without 'end_row'")?;
    ensure(
        first < last || opts.end_vcol.is_none_or(|end| opts.start_vcol.unwrap_or(0) <= end),
        "'start_vcol' is higher than 'end_vcol'",
    )?;
    let (mut text, mut filler, mut line) = (0, if opts.end_row.is_none() { geometry.filler(count) } else { 0 }, first);
    while line <= last {
        let (next, rows) = (geometry.band_lines(line).end, geometry.text_rows(line, usize::MAX));
        let end = opts
            .end_vcol
            .filter(|_| next > last)
            .map_or(rows, |cell| if cell == 0 { 0 } else { geometry.shape.rows_for(cell).min(rows) });
        match opts.start_vcol.filter(|_| line == first) {
            Some(cell) => text += end.saturating_sub(geometry.shape.row_of(cell)),
            None => (text, filler) = (text + end, filler + geometry.filler(line)),
        }
        line = next;
    }
    Ok(dict! { "all" => text + filler, "fill" => filler })
}

/// Counts the screen rows that a range of text takes in a window: `all` of them, and the `fill` of virtual lines
/// and diff filler among them. `opts` may hold `start_row`, `end_row`, `start_vcol` and `end_vcol`.
#[api(since = 12)]
fn nvim_win_text_height(editor: &mut Editor, window: WindowId, opts: HeightOptions) -> Result<Dict> {
    view::measure(editor, window, |geometry| text_height(geometry, &opts)).unwrap_or(Err(Error::Failed))
}

/// Gets the tab pages.
#[api(since = 1)]
fn nvim_list_tabpages(editor: &mut Editor) -> Result<Vec<TabId>> {
    Ok(editor.windows.tab_ids())
}

/// Gets the current tab page.
#[api(since = 1)]
fn nvim_get_current_tabpage(editor: &mut Editor) -> Result<TabId> {
    Ok(editor.window().tab)
}

/// Goes to a tab page.
#[api(since = 1, textlock)]
fn nvim_set_current_tabpage(editor: &mut Editor, tabpage: TabId) -> Result<()> {
    window::enter_tab(editor, tabpage)
}

/// Checks whether a tab page exists.
#[api(since = 1)]
fn nvim_tabpage_is_valid(editor: &mut Editor, tabpage: Handle<false>) -> Result<bool> {
    Ok(<TabId as nerve_editor::value::FromApi>::from_api(editor, tabpage.0).is_ok())
}

/// Gets the windows of a tab page.
#[api(since = 1)]
fn nvim_tabpage_list_wins(editor: &mut Editor, tabpage: TabId) -> Result<Vec<WindowId>> {
    Ok(editor.windows.in_tab(tabpage))
}

/// Gets the current window of a tab page.
#[api(since = 1)]
fn nvim_tabpage_get_win(editor: &mut Editor, tabpage: TabId) -> Result<WindowId> {
    Ok(editor.get_tab(tabpage)?.current)
}

/// Sets the current window of a tab page.
#[api(since = 12)]
fn nvim_tabpage_set_win(editor: &mut Editor, tabpage: TabId, win: WindowId) -> Result<()> {
    if editor.get_window(win)?.tab != tabpage {
        return Err(Error::new(format!("Window does not belong to tabpage {}", tabpage.0)));
    } else if editor.window().tab == tabpage {
        return window::enter(editor, win);
    }
    if let Some(tab) = editor.windows.tab_mut(tabpage).filter(|tab| tab.current != win) {
        tab.previous = Some(std::mem::replace(&mut tab.current, win));
    }
    Ok(())
}

/// Gets a tab page's number.
#[api(since = 1)]
fn nvim_tabpage_get_number(editor: &mut Editor, tabpage: TabId) -> Result<usize> {
    Ok(editor.windows.tab_number(tabpage).unwrap_or(0))
}
