//! Messages, status lines and redrawing.

use bstr::{BString, ByteSlice};
use nerve_editor::highlight::{self, Chunk, builtin};
use nerve_editor::message::{self, Kind};
use nerve_editor::{
    ApiOptions, BufferId, Dict, Editor, Error, List, Result, WindowId, api, cmdline, completion, dict, opt, render,
    view, window,
};
use nerve_protocol::ui::Glyph;

use crate::ensure;

#[derive(ApiOptions)]
struct EchoOptions {
    err: Option<bool>,
    verbose: Option<bool>,
}

/// Shows a message of `[text, highlight]` chunks. With `history` it is kept for `:messages`; with `err` in `opts` it
/// is an error, and with `verbose` it shows only while 'verbose' is set.
#[api(since = 7)]
fn nvim_echo(editor: &mut Editor, chunks: List, history: bool, opts: EchoOptions) -> Result<()> {
    let mut chunks = highlight::chunks_from(editor, &chunks)?;
    if opts.err == Some(true) {
        chunks
            .iter_mut()
            .filter(|chunk| chunk.groups.as_slice().is_empty())
            .for_each(|chunk| chunk.groups = builtin::ERROR_MSG.into());
        editor.set_vim_variable("errmsg", chunks.iter().flat_map(|chunk| chunk.text.bytes()).collect::<BString>());
        message::echo(editor, &chunks, Kind::EchoError);
    } else if opts.verbose != Some(true) || editor.option(opt::VERBOSE) > 0 {
        message::echo(editor, &chunks, if history { Kind::EchoMessage } else { Kind::Echo });
    }
    Ok(())
}

/// The unfinished lines of output and of errors.
#[derive(Default)]
struct Unfinished([BString; 2]);

fn write(editor: &mut Editor, text: &[u8], is_error: bool) {
    let pending = &mut editor.state::<Unfinished>().0[usize::from(is_error)];
    pending.extend_from_slice(text);
    let end = pending.rfind_byte(b'\n').map_or(0, |last| last + 1);
    let whole: Vec<u8> = pending.drain(..end).collect();
    for line in whole.lines() {
        if is_error {
            editor.set_vim_variable("errmsg", line);
            message::error(editor, line);
        } else {
            message::echo(editor, &[Chunk::plain(line)], Kind::EchoMessage);
        }
    }
}

/// Writes output, which shows once its line is ended.
#[api(since = 1, deprecated = 13)]
fn nvim_out_write(editor: &mut Editor, str: BString) -> Result<()> {
    write(editor, &str, false);
    Ok(())
}

/// Writes an error, which shows once its line is ended.
#[api(since = 1, deprecated = 13)]
fn nvim_err_write(editor: &mut Editor, str: BString) -> Result<()> {
    write(editor, &str, true);
    Ok(())
}

/// Writes an error and ends its line.
#[api(since = 1, deprecated = 13)]
fn nvim_err_writeln(editor: &mut Editor, str: BString) -> Result<()> {
    write(editor, &[&str[..], b"\n"].concat(), true);
    Ok(())
}

/// Selects an item of the completion menu, or with -1 none. With `insert` it goes into the text, and with `finish`
/// completion ends.
#[api(since = 6)]
fn nvim_select_popupmenu_item(editor: &mut Editor, item: i64, insert: bool, finish: bool, opts: Dict) -> Result<()> {
    ensure(opts.is_empty(), "opts dict isn't empty")?;
    match usize::try_from(item).ok() {
        index if cmdline::current(editor).is_some_and(|line| line.is_completing()) => {
            cmdline::select_match(editor, index, finish)
        }
        _ if !completion::is_visible(editor) => Ok(()),
        index if finish => completion::finish(editor, index, completion::Reason::Accept),
        index => completion::select(editor, index, insert),
    }
}

#[derive(ApiOptions)]
struct FormatOptions {
    winid: Option<WindowId>,
    maxwidth: Option<usize>,
    fillchar: Option<String>,
    highlights: Option<bool>,
    use_winbar: Option<bool>,
    use_tabline: Option<bool>,
    use_statuscol_lnum: Option<usize>,
}

/// Evaluates a 'statusline' format. Gives its text as `str`, its `width`, and on request its `highlights`.
/// `opts` may hold `winid`, `maxwidth`, `fillchar`, `highlights`, `use_winbar`, `use_tabline` and `use_statuscol_lnum`.
#[api(since = 8, fast)]
fn nvim_eval_statusline(editor: &mut Editor, str: String, opts: FormatOptions) -> Result<Dict> {
    let (is_bar, is_tabs, line) =
        (opts.use_winbar == Some(true), opts.use_tabline == Some(true), opts.use_statuscol_lnum);
    let id = opts.winid.filter(|_| !is_tabs).unwrap_or(editor.window_id());
    let (own, is_current) = (editor.get_window(id)?, id == editor.window_id());
    ensure(
        [is_bar, is_tabs, line.is_some()].iter().filter(|&&is_used| is_used).count() < 2,
        "Can only use one of 'use_winbar', 'use_tabline' and 'use_statuscol_lnum'",
    )?;
    ensure(
        opts.fillchar.as_ref().is_none_or(|fill| nerve_text::character::count(fill.as_bytes()) == 1),
        "Invalid 'fillchar': expected single character",
    )?;
    ensure(
        line.is_none_or(|line| {
            (1..=editor.buffers.get(own.buffer).map_or(0, |it| it.text().line_count())).contains(&line)
        }),
        "Invalid 'use_statuscol_lnum': out of range",
    )?;
    let fill = view::settings_of(editor, own).fill;
    let (group, glyph) = match (is_bar, is_current) {
        _ if is_tabs => ("TabLineFill", Glyph::SPACE),
        _ if line.is_some() => ("LineNr", Glyph::SPACE),
        (true, _) => (if is_current { "WinBar" } else { "WinBarNC" }, fill.winbar),
        (false, true) => ("StatusLine", fill.status),
        (false, false) => ("StatusLineNC", fill.other_status),
    };
    let spans_screen = is_tabs || (!is_bar && window::has_global_status_line(editor));
    let usual = match line {
        Some(_) => Some(own.width - view::text_width(editor, id)),
        None => Some(if spans_screen { window::screen_size(editor).0 } else { own.width }),
    };
    let (width, cursor_line) =
        (opts.maxwidth.map(|width| width.min(1 << 20)).or(usual).filter(|&width| width > 0), own.cursor.line + 1);
    if let Some(line) = line {
        [("lnum", line), ("relnum", line.abs_diff(cursor_line)), ("virtnum", 0)]
            .into_iter()
            .for_each(|(name, value)| drop(editor.set_vim_variable(name, value)));
    }
    let gutter = line.and_then(|line| render::gutter_parts(editor, id, line - 1));
    let request = render::Request {
        window: id,
        width,
        fill: opts.fillchar.as_deref().map_or(glyph, Glyph::new),
        base: 0,
        namespace: 0,
        gutter,
    };
    let formatted = render::format(editor, &str, &request);
    let text_up_to = |end: usize| formatted.cells.iter().take(end).map(|cell| cell.glyph.as_str()).collect::<String>();
    let result = dict! { "str" => text_up_to(usize::MAX), "width" => formatted.cells.len() };
    if opts.highlights == Some(true) {
        let first =
            formatted.highlights.first().is_none_or(|(column, _)| *column > 0).then_some((0, highlight::GroupId::NONE));
        let describe = |(column, own): (usize, highlight::GroupId)| {
            let groups: Vec<_> =
                [group, editor.highlights.name(own)].into_iter().filter(|name| !name.is_empty()).collect();
            dict! { "start" => text_up_to(column).len(), "group" => groups.last().copied(), "groups" => groups }
        };
        result.set(
            "highlights",
            first.into_iter().chain(formatted.highlights.iter().copied()).map(describe).collect::<List>(),
        );
    }
    Ok(result)
}

#[derive(ApiOptions)]
struct RedrawOptions {
    win: Option<WindowId>,
    buf: Option<BufferId>,
    flush: Option<bool>,
    valid: Option<bool>,
    range: Option<Vec<i64>>,
    cursor: Option<bool>,
    statusline: Option<bool>,
    statuscolumn: Option<bool>,
    winbar: Option<bool>,
    tabline: Option<bool>,
}

/// Has the window `win`, the windows on `buf`, or everything drawn anew. Unless `flush` is false that happens at once.
#[api(since = 12)]
#[expect(non_snake_case)]
fn nvim__redraw(editor: &mut Editor, opts: RedrawOptions) -> Result<()> {
    ensure(opts.win.is_none() || opts.buf.is_none(), "cannot use both 'buf' and 'win'")?;
    let bars = [opts.statusline, opts.winbar, opts.tabline];
    let has_text = opts.valid.is_some() || opts.range.is_some() || opts.statuscolumn == Some(true);
    if !has_text && opts.flush.or(opts.cursor).is_none() && bars.iter().all(Option::is_none) {
        return Err(Error::invalid("at least one action required"));
    }
    match (opts.win, opts.buf) {
        _ if !has_text => {}
        (Some(window), _) => render::invalidate_window(editor, window),
        (_, Some(buffer)) => render::invalidate_buffer(editor, buffer),
        _ => render::invalidate(editor),
    }
    if bars.contains(&Some(true)) {
        render::invalidate_bars(editor);
    }
    if opts.flush.unwrap_or(true) {
        render::refresh(editor);
    }
    Ok(())
}
