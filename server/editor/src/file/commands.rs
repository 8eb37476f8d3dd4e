//! `:write`, `:read`, `:quit` and their kin.

use super::write::{Writing, write};
use crate::{
    BufferId, Editor, Error, Event, Position, Result, arguments, bail, buffer, edit, event, ex,
    ex::Command,
    ex_command, keys,
    normal::{Request, cursor},
    opt, path, shell, window,
};

/// After `!` comes a shell command, in which `|` is text.
fn end_unless_shell(argument: &[u8]) -> usize {
    let next = if argument.starts_with(b"!") { None } else { ex::split_at_bar(argument, true, false).1 };
    argument.len() - next.map_or(0, |next| next.len() + 1)
}

fn writing(editor: &mut Editor, command: &Command) -> Result<Writing> {
    let appended = command.argument.strip_prefix(b">>");
    if appended.is_none() && command.argument.starts_with(b">") {
        bail!("E494: Use w or w>>");
    }
    let name = ex::split_at_bar(appended.unwrap_or(&command.argument).trim_ascii_start(), true, false).0;
    Ok(Writing {
        name: path::one_file(editor, &name)?,
        lines: Some(command.range.lines()).filter(|lines| lines.len() < editor.text().line_count()),
        appends: appended.is_some(),
        force: command.bang,
        options: command.file_options.clone(),
    })
}

/// Writes the buffer or a range of it to its file, to another, with `>>` to the end of one, or with ` !` to a command.
/// `:update` writes only if there are changes.
#[ex_command("w[rite]", WHOLE | BANG | ARGUMENT | PLUS, end = end_unless_shell, complete = "file")]
#[ex_command("up[date]", WHOLE | BANG | ARGUMENT | PLUS, end = end_unless_shell, complete = "file")]
fn write_command(editor: &mut Editor, command: &Command) -> Result<()> {
    if let Some(line) = command.argument.strip_prefix(b"!") {
        let (line, lines) = (shell::prepare(editor, line)?, command.range.lines());
        let input = editor.text().slice(Position::line_start(lines.start), Position::line_start(lines.end));
        return shell::run_and_show(editor, &line, &input);
    }
    if command.name == "update" && !editor.buffer().is_modified() {
        return Ok(());
    }
    writing(editor, command).and_then(|writing| write(editor, writing))
}

/// Gives the buffer a new name and writes it there.
#[ex_command("sav[eas]", BANG | FILE | NEEDS_ARGUMENT | PLUS | BAR, complete = "file")]
fn saveas(editor: &mut Editor, command: &Command) -> Result<()> {
    let is_other = buffer::find_by_name(editor, &command.argument) != Some(editor.buffer_id());
    if is_other && !command.bang && path::from_bytes(&command.argument).exists() {
        bail!("E13: File exists (add ! to override)");
    }
    let old_name = editor.buffer().name().to_vec();
    buffer::rename(editor, editor.buffer_id(), &command.argument)?;
    if let Some(old) = buffer::find_by_name(editor, &old_name).filter(|_| is_other && !old_name.is_empty()) {
        buffer::set_listed(editor, old, true);
    }
    write(editor, Writing { force: true, options: command.file_options.clone(), ..Writing::default() })
}

/// Writes every changed buffer; `:wqall` and `:xall` then leave.
#[ex_command("wa[ll]", BANG | PLUS | BAR)]
#[ex_command("wqa[ll]", BANG | PLUS | BAR)]
#[ex_command("xa[ll]", BANG | BAR)]
fn write_all(editor: &mut Editor, command: &Command) -> Result<()> {
    let mut outcome = Ok(());
    for id in editor.buffers.ids() {
        let written = match editor.buffers.get(id).filter(|buffer| buffer.is_modified()) {
            Some(buffer) if buffer.name().is_empty() => {
                Err(Error::new(format!("E141: No file name for buffer {}", id.0)))
            }
            Some(_) => {
                let writing =
                    Writing { force: command.bang, options: command.file_options.clone(), ..Writing::default() };
                window::with_buffer(editor, id, |editor| write(editor, writing))
            }
            None => Ok(()),
        };
        outcome = outcome.and(written);
    }
    outcome?;
    if command.name == "wall" { Ok(()) } else { quit_all(editor, &Command::default()) }
}

/// Inserts a file, or with `!` the output of a command, below a line.
#[ex_command("r[ead]", ZERO | BANG | ARGUMENT | PLUS | MODIFY, end = end_unless_shell, complete = "file")]
fn read(editor: &mut Editor, command: &Command) -> Result<()> {
    let shell_line = command.argument.strip_prefix(b"!").or(command.bang.then_some(&command.argument));
    let (text, after) = if let Some(line) = shell_line {
        let line = shell::prepare(editor, line)?;
        let output = shell::redirected_output(editor, &line, b"", opt::SHELLREDIR)?;
        event::fire(editor, Event::FilterReadPre);
        (super::read::decode(editor, &output[..], &command.file_options).ok().and_then(|(text, _)| text), None)
    } else {
        let name = path::one_file(editor, &ex::split_at_bar(&command.argument, true, false).0)?;
        let name = if name.is_empty() { editor.buffer().name().into() } else { name };
        if name.is_empty() {
            bail!("E32: No file name");
        }
        let details = event::Details::file(editor, &name);
        if editor.buffer().name().is_empty() && editor.is_vi_like('f') {
            buffer::rename(editor, editor.buffer_id(), &name)?;
        } else if editor.is_vi_like('a')
            && !editor.modifiers.keep_alternate
            && buffer::find_by_name(editor, &name) != Some(editor.buffer_id())
        {
            editor.window_mut().alternate = Some(buffer::add(editor, &name, false));
        }
        let above = Position::line_start(command.range.last.saturating_sub(1));
        editor.buffer_mut().marks.set_changed(above, above);
        super::publish_options(editor, &command.file_options);
        if event::fire_with(editor, Event::FileReadCmd, details.clone()) {
            return Ok(());
        }
        event::fire_with(editor, Event::FileReadPre, details.clone());
        let read = std::fs::File::open(path::from_bytes(&name))
            .and_then(|file| super::read::decode(editor, file, &command.file_options));
        let Ok((text, format)) = read else { bail!("E484: Can't open file {name}") };
        if command.file_options.as_edit {
            format.store(editor.buffer_mut());
        }
        (text, Some(details))
    };
    if let Some(text) = text {
        let start = Position::line_start(command.range.last.min(editor.text().line_count()));
        let last = edit::insert(editor, start, &text.to_vec())?.line - 1;
        editor.buffer_mut().marks.set_changed(start, Position::line_start(last));
        cursor::to_first_non_blank(editor, if after.is_some() { start.line } else { last });
    }
    match after {
        Some(details) => _ = event::fire_with(editor, Event::FileReadPost, details),
        None => [Event::FilterReadPost, Event::ShellFilterPost].into_iter().for_each(|it| _ = event::fire(editor, it)),
    }
    Ok(())
}

/// Looks whether the files of buffers changed on disk.
#[ex_command("checkt[ime]", RANGE | BUFFER_NAME | BAR, address = Other, complete = "buffer")]
fn checktime(editor: &mut Editor, command: &Command) -> Result<()> {
    let ids = match command.range.number() {
        Some(number) => vec![BufferId(number as u32)],
        None if command.argument.is_empty() => editor.buffers.ids(),
        None => vec![buffer::find_by_pattern(editor, &command.argument)?],
    };
    ids.into_iter().try_for_each(|id| super::check_time(editor, id))
}

/// Fails if any buffer has changes, and shows the first such.
fn check_all_saved(editor: &mut Editor) -> Result<()> {
    let current = editor.buffer_id();
    for id in [current].into_iter().chain(editor.buffers.ids()) {
        if editor.buffers.get(id).is_none() {
            continue;
        }
        match buffer::check_saved(editor, id, editor.option(opt::AUTOWRITEALL)) {
            Err(Error::Message { text, .. }) if text.starts_with("E37") => {
                let shown = editor.windows.showing(id).next().map(|window| window.id).filter(|_| id != current);
                shown.map_or(Ok(()), |window| window::enter(editor, window))?;
                buffer::show(editor, id)?;
                bail!(
                    "E37: No write since last change\nE162: No write since last change for buffer \"{}\"",
                    editor.buffer().title()
                );
            }
            other => other?,
        }
    }
    Ok(())
}

fn leave(editor: &mut Editor, status: i32) -> ! {
    editor.state::<crate::persist::journal::Quitting>().0 = true;
    editor.exit(status)
}

/// Leaves the editor, unless a buffer has changes and there is no `!`.
#[ex_command("qa[ll]", BANG | BAR)]
#[ex_command("quita[ll]", BANG | BAR)]
fn quit_all(editor: &mut Editor, command: &Command) -> Result<()> {
    editor.check_text_unlocked()?;
    event::fire(editor, Event::QuitPre);
    event::fire(editor, Event::ExitPre);
    if !command.bang {
        check_all_saved(editor)?;
    }
    leave(editor, 0)
}

/// Leaves the editor with an exit status, 1 by default, and writes nothing.
#[ex_command("cq[uit]", ZERO | COUNT | BANG | BAR, address = Other)]
fn cquit(editor: &mut Editor, command: &Command) -> Result<()> {
    leave(editor, command.range.number().map_or(1, |status| status as i32))
}

/// Closes a window, and with the last one leaves the editor. `:wq` writes first, and `:xit` if there are changes.
#[ex_command("q[uit]", ZERO | COUNT | BANG | BAR, address = Windows)]
#[ex_command("wq", WHOLE | BANG | ARGUMENT | PLUS | BAR, complete = "file")]
#[ex_command("x[it]", WHOLE | BANG | ARGUMENT | PLUS | BAR, complete = "file")]
#[ex_command("exi[t]", WHOLE | BANG | ARGUMENT | PLUS | BAR, complete = "file")]
fn quit(editor: &mut Editor, command: &Command) -> Result<()> {
    editor.check_text_unlocked()?;
    let only_quits = command.name == "quit";
    if command.name == "wq" || (!only_quits && editor.buffer().is_modified()) {
        writing(editor, command).and_then(|writing| write(editor, writing))?;
    }
    let numbered = command
        .range
        .number()
        .filter(|_| only_quits)
        .and_then(|number| editor.windows.in_current_tab().get(number.max(1) - 1).copied());
    let window = numbered.unwrap_or(editor.window_id());
    let id = editor.get_window(window)?.buffer;
    event::fire_for(editor, Event::QuitPre, id);
    if editor.windows.get(window).is_none() {
        return Ok(());
    }
    if !window::is_last(editor, window) {
        buffer::check_abandon(editor, id, command.bang)?;
        window::close(editor, window, command.bang)?;
        let is_dropped = command.bang
            && editor
                .buffers
                .get(id)
                .is_some_and(|buffer| buffer.is_modified() && &*buffer.option(opt::BUFHIDDEN) != "hide");
        if is_dropped && editor.windows.showing(id).next().is_none() {
            buffer::dispose(editor, id, buffer::Disposal::Unload, true)?;
        }
        return Ok(());
    }
    event::fire(editor, Event::ExitPre);
    let was_modified = editor.option(opt::MODIFIED);
    if command.bang {
        editor.buffer_mut().options.store(opt::MODIFIED, false);
    } else {
        arguments::check_all_visited(editor)?;
    }
    let saved = check_all_saved(editor);
    if let Some(buffer) = editor.buffers.get_mut(id).filter(|_| saved.is_err() && command.bang) {
        buffer.options.store(opt::MODIFIED, was_modified);
    }
    saved?;
    leave(editor, 0)
}

keys! {
    "ZZ" => Normal(|editor, _| ex::run(editor, "xit"));
    "ZQ" => Normal(|editor, _| ex::run(editor, "quit!"));
    "<C-g>" => Normal(show_status);
    "gf" "gF" "[f" "]f" => Command(go_to_file);
}

fn show_status(editor: &mut Editor, request: Request) -> Result<()> {
    super::show_status(editor, request.count.unwrap_or(0));
    Ok(())
}

fn go_to_file(editor: &mut Editor, request: Request) -> Result<()> {
    let selected = crate::normal::region(editor)
        .map(|region| (editor.text().slice(region.start, region.end).into(), region.end.column));
    let Some((name, end)) = selected.or_else(|| path::name_at_cursor(editor)) else {
        bail!("E446: No file name under cursor")
    };
    let after = editor.cursor_line().get(end + 1..).unwrap_or_default().trim_ascii_start();
    let line =
        crate::value::parse_number(after.strip_prefix(b"line ").unwrap_or(after), crate::value::NumberFormats::DECIMAL)
            .0;
    let find = |editor: &Editor, name: &[u8]| {
        path::find_in_path(editor, name, &editor.option(opt::PATH), path::Wanted::Either)
            .into_iter()
            .nth(request.times() - 1)
    };
    let mut found = if path::is_url(&name) { Some(name.clone()) } else { find(editor, &name) };
    if let (None, expression @ [_, ..]) = (&found, editor.option(opt::INCLUDEEXPR).as_bytes()) {
        editor.set_vim_variable("fname", &name);
        let other = crate::script::evaluate(editor, expression)?.into_text()?;
        found = find(editor, &other);
    }
    let Some(found) = found else { bail!("E447: Can't find file \"{name}\" in path") };
    buffer::visit(editor, &found, &Command::default())?;
    if request.keys == "gF" && line > 0 {
        cursor::to_first_non_blank(editor, line as usize - 1);
    }
    Ok(())
}
