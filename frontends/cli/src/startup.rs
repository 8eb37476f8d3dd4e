//! The steps of start-up, in Neovim's order.

use crate::arguments::{Arguments, Layout};
use nerve_editor::{
    Editor, Error, Event, Result, Value, bail, environment, event, ex, file, input::codes, message, opt, path, pump,
    runtime, script, ui,
};
use std::{
    ffi::OsString,
    fs::File,
    io::{Read, Write, stdin},
    os::fd::FromRawFd,
    path::Path,
    time::Instant,
};

/// Writes the lines of `--startuptime` as the steps end, since any step may exit.
struct Timing {
    start: Instant,
    last: Instant,
    log: Option<File>,
}

impl Timing {
    /// Runs one step. If it fails, start-up goes on.
    fn step(&mut self, editor: &mut Editor, name: &str, work: impl FnOnce(&mut Editor) -> Result<()>) {
        let result = work(editor);
        editor.or_report(result);
        let [total, own] = [self.start, self.last].map(|since| since.elapsed().as_secs_f64() * 1000.0);
        self.log.as_mut().map(|log| writeln!(log, "{total:07.3}  {own:07.3}: {name}"));
        self.last = Instant::now();
    }
}

fn run_commands(editor: &mut Editor, commands: &[Vec<u8>], place: &str) -> Result<()> {
    for command in commands {
        let result = ex::run(editor, command);
        if matches!(result, Err(Error::Message { .. })) {
            message::error(editor, format!("Error detected while processing {place}:"));
        }
        editor.or_report(result);
    }
    Ok(())
}

fn lua(editor: &mut Editor, code: &str) -> Result<()> {
    script::lua(editor)?.execute(editor, code.as_bytes(), "start-up", Vec::new()).map(drop)
}

pub fn run(editor: &mut Editor, arguments: &Arguments, piped: Option<File>) {
    let mut log =
        arguments.startup_log.as_ref().and_then(|path| File::options().append(true).create(true).open(path).ok());
    log.as_mut().map(|log| writeln!(log, "\ntimes in msec\n clock  elapsed: step\n"));
    let mut timing = Timing { start: Instant::now(), last: Instant::now(), log };
    let is_bare = arguments.configuration.as_ref().is_some_and(|name| name == "NONE") && !arguments.is_clean;
    let is_scripted = arguments.script.is_some() || arguments.is_batch;
    timing.step(editor, "starting the interpreters", |editor| {
        nerve_vimscript::install(editor);
        nerve_lua::install(editor)
    });
    timing.step(editor, "applying the arguments", |editor| apply_flags(editor, arguments, is_bare, is_scripted));
    if arguments.is_embedded && !arguments.is_headless {
        timing.step(editor, "waiting for the UI", wait_for_ui);
    }
    timing.step(editor, "default mappings and autocommands", |editor| {
        lua(editor, "require('vim._defaults') require('nerve.ide').mappings()")
    });
    timing.step(editor, "--cmd commands", |editor| {
        run_commands(editor, &arguments.early_commands, "pre-vimrc command line")
    });
    if !is_bare {
        timing.step(editor, "filetype plugins", |editor| runtime::enable_filetypes(editor, false));
    }
    timing.step(editor, "configuration", |editor| configure(editor, arguments, is_scripted));
    if !is_bare {
        timing.step(editor, "filetype detection", |editor| runtime::enable_filetypes(editor, true));
    }
    if editor.option(opt::LOADPLUGINS) {
        timing.step(editor, "plugins", runtime::load_plugins);
    }
    if !(arguments.is_clean || is_bare || is_scripted) {
        timing.step(editor, "IDE defaults", |editor| lua(editor, "require('nerve.ide').defaults()"));
    }
    nerve_editor::persist::shada::read_at_start(editor);
    timing.step(editor, "opening buffers", |editor| open_buffers(editor, arguments, piped));
    if arguments.is_batch || arguments.is_ex_mode {
        editor.set_cursor(nerve_editor::Position::line_start(editor.text().last_line()));
    }
    timing.step(editor, "-c commands", |editor| run_commands(editor, &arguments.commands, "command line"));
    timing.step(editor, "VimEnter", |editor| enter(editor, arguments));
    if let Some((name, words)) = &arguments.script {
        let result = run_script(editor, name, words);
        let status = i32::from(editor.or_report(result).is_none());
        pump::run_deferred(editor, |_| true);
        if editor.state::<message::Messages>().has_written {
            eprintln!();
        }
        editor.exit(status);
    } else if arguments.is_batch {
        if arguments.reads_commands {
            timing.step(editor, "batch commands", run_batch);
        }
        let has_failed = editor.state::<nerve_editor::Shown>().0 > 0;
        editor.exit(i32::from(has_failed));
    } else if arguments.is_ex_mode {
        let result = ex::mode::run(editor);
        editor.or_report(result);
    }
}

fn apply_flags(editor: &mut Editor, arguments: &Arguments, is_bare: bool, is_scripted: bool) -> Result<()> {
    if arguments.is_clean || is_scripted {
        editor.options.store(opt::SHADAFILE, "NONE");
    }
    if is_scripted {
        editor.options.store(opt::UPDATECOUNT, 0);
    }
    editor.state::<message::Messages>().is_batch =
        arguments.is_batch && !arguments.settings.iter().any(|it| it.starts_with("verbose"));
    if is_bare || is_scripted && arguments.configuration.is_none() {
        editor.options.store(opt::LOADPLUGINS, false);
    }
    let names = arguments.files.iter().map(|name| name.as_encoded_bytes().into());
    nerve_editor::arguments::set(editor, names.collect());
    arguments.settings.iter().try_for_each(|setting| ex::run(editor, format!("set {setting}")))
}

/// Serves the embedder until it attaches, so that it sees what the configuration shows.
fn wait_for_ui(editor: &mut Editor) -> Result<()> {
    while !ui::is_attached(editor) {
        pump::poll(editor, editor.pump.has_deferred().then(Instant::now));
        pump::run_deferred(editor, |editor| !ui::is_attached(editor));
    }
    Ok(())
}

fn first_existing(folder: &Path, names: &[&str]) -> Vec<std::path::PathBuf> {
    names.iter().map(|name| folder.join(name)).filter(|path| path.is_file()).collect()
}

fn configure(editor: &mut Editor, arguments: &Arguments, is_scripted: bool) -> Result<()> {
    match &arguments.configuration {
        Some(name) if name == "NONE" || name == "NORC" => return Ok(()),
        Some(name) if !Path::new(name).is_file() => bail!("E282: Cannot read from \"{}\"", name.display()),
        Some(name) => return runtime::source_file(editor, Path::new(name)),
        None if arguments.is_clean || is_scripted => return Ok(()),
        None => {}
    }
    let system = environment::system_folders("config");
    if let Some(path) = system.iter().flat_map(|folder| first_existing(folder, &["sysinit.vim"])).next() {
        let result = runtime::source_file(editor, &path);
        editor.or_report(result);
    }
    let folders = [environment::stdpath("config")].into_iter().chain(system);
    let files = folders.map(|folder| first_existing(&folder, &["init.lua", "init.vim"])).find(|it| !it.is_empty());
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(OsString::into_encoded_bytes);
    let result = match (variable("VIMINIT"), files) {
        (Some(line), _) => ex::run(editor, line),
        (None, Some(files)) => {
            if let [lua, vim] = &files[..] {
                editor.report(Error::new(format!("E5422: Conflicting configs: {lua:?} {vim:?}")));
            }
            let _ = environment::set(b"MYVIMRC", Some(path::bytes(&files[0])));
            runtime::source_file(editor, &files[0])
        }
        (None, None) => variable("EXINIT").map_or(Ok(()), |line| ex::run(editor, line)),
    };
    editor.or_report(result);
    if editor.option(opt::EXRC) { lua(editor, "require('vim.secure')._run_local_configuration()") } else { Ok(()) }
}

fn open_buffers(editor: &mut Editor, arguments: &Arguments, piped: Option<File>) -> Result<()> {
    let is_text = !arguments.reads_commands && (arguments.reads_stdin || arguments.files.is_empty());
    // SAFETY: a UI names a descriptor that it opened for this process to read and close.
    let from_ui = |number| unsafe { File::from_raw_fd(number) };
    let piped = piped.or(editor.state::<ui::Uis>().stdin_fd.take().filter(|number| *number > 2).map(from_ui));
    let opened = match piped.filter(|_| is_text) {
        Some(text) => file::read_standard_input(editor, text).map(|()| {
            for event in [Event::BufWinEnter, Event::BufEnter] {
                event::fire(editor, event);
            }
        }),
        None => nerve_editor::arguments::open_first(editor),
    };
    editor.or_report(opened);
    let (layout, count) = arguments.layout.unwrap_or((Layout::SideBySide, usize::from(!arguments.is_diff)));
    let count = if count == 0 { arguments.files.len() } else { count };
    let (first, command) = (
        editor.window_id(),
        match layout {
            Layout::Stacked => "belowright split",
            Layout::SideBySide => "belowright vsplit",
            Layout::Tabs => "tab split",
        },
    );
    let count = count.min(if layout == Layout::Tabs { editor.size_option(opt::TABPAGEMAX) } else { usize::MAX });
    // The windows are there before their files are read, and their making is no event.
    let mut windows = event::blocked(editor, |editor| {
        let make = |_| ex::run(editor, command).ok().map(|()| editor.window_id());
        (1..count).map_while(make).collect::<Vec<_>>()
    });
    windows.push(first);
    for (index, window) in (1..).zip(&windows) {
        event::blocked(editor, |editor| script::call(editor, "win_gotoid", vec![(*window).into()]))?;
        if *window != first {
            let edit = if index < arguments.files.len() { format!("argument {}", index + 1) } else { "enew".into() };
            ex::run(editor, format!("keepalt {edit}"))?;
        }
    }
    if count > 1 {
        ex::run(editor, if arguments.is_diff { "windo diffthis" } else { "wincmd =" })?;
        script::call(editor, "win_gotoid", vec![first.into()])?;
        event::fire(editor, Event::BufEnter);
    }
    arguments.opening.as_ref().map_or(Ok(()), |command| ex::run(editor, command))
}

/// Runs the Ex commands that are piped in.
fn run_batch(editor: &mut Editor) -> Result<()> {
    let mut commands = Vec::new();
    stdin().read_to_end(&mut commands).map_err(|error| Error::new(format!("Cannot read the commands: {error}")))?;
    script::vimscript(editor)?.source(editor, &commands, None)
}

fn enter(editor: &mut Editor, arguments: &Arguments) -> Result<()> {
    editor.set_vim_variable("vim_did_enter", 1);
    event::fire(editor, Event::VimEnter);
    ui::announce_attached(editor);
    let Some(path) = &arguments.keys else { return Ok(()) };
    let keys =
        std::fs::read(path).map_err(|error| Error::new(format!("Cannot open for reading: {path:?}: {error}")))?;
    editor.input.type_keys(codes::decode(&keys));
    Ok(())
}

fn run_script(editor: &mut Editor, name: &OsString, words: &[OsString]) -> Result<()> {
    let words = [name].into_iter().chain(words).map(|word| Value::from(word.as_encoded_bytes())).collect();
    let host = script::lua(editor)?;
    host.execute(editor, b"_G.arg = { [0] = ..., select(2, ...) }", "-l", words)?;
    if name != "-" {
        return host.source(editor, Path::new(name));
    }
    host.execute(editor, b"assert(loadstring(io.read('*a'), '=stdin'))()", "-l", Vec::new()).map(drop)
}
