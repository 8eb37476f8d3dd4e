//! The core process: the editor on a thread of its own, and what the process around it must see to.

use crate::{arguments::Arguments, frontend::OWN_CORE, startup};
use nerve_editor::{
    Editor, Event, List,
    channel::{self, Channel, Writer},
    environment,
    event::{self, Details},
    normal, opt,
    pump::Remote,
    runtime,
};
use signal_hook::{consts::*, iterator::Signals};
use std::{
    fs::File,
    io::{self, IsTerminal},
    os::fd::{AsFd, FromRawFd},
    process::ExitCode,
    sync::mpsc,
    time::Duration,
};

// These crates only register functions and commands.
use {nerve_ide as _, nerve_job as _};

include!(concat!(env!("OUT_DIR"), "/runtime.rs"));

/// Scripts recurse deeply before their limits stop them. Pages that are never touched cost nothing.
const STACK_BYTES: usize = 512 << 20;

/// How long the editor has to take notice of a signal that ends it.
const PATIENCE: Duration = Duration::from_secs(3);

pub fn run(arguments: Arguments) -> io::Result<ExitCode> {
    std::panic::set_hook(Box::new(|panic| environment::log(format_args!("{panic}"))));
    let mut signals = Signals::new([SIGTERM, SIGHUP, SIGQUIT, SIGINT, SIGUSR1])?;
    let has_screen = !arguments.is_headless;
    let ((sender, receiver), (made, highlights)) = (mpsc::channel(), mpsc::sync_channel(1));
    std::thread::Builder::new().name("nerve-editor".into()).stack_size(STACK_BYTES).spawn(move || {
        let outcome = std::panic::catch_unwind(move || {
            nerve_lua::start();
            let mut editor = Editor::new(move || highlights.recv().unwrap_or_default());
            let _ = sender.send(editor.pump.remote());
            let piped = prepare(&mut editor, &arguments)?;
            startup::run(&mut editor, &arguments, piped);
            normal::run(&mut editor)
        });
        let error: io::Result<()> = outcome.unwrap_or_else(|_| Err(io::Error::other("internal error; see the log")));
        error.unwrap_or_else(|error| eprintln!("nerve: {error}"));
        environment::remove_own_paths();
        std::process::exit(1)
    })?;
    build_tables();
    if has_screen {
        let _ = made.send(Default::default());
    }
    drop(made);
    let remote = receiver.recv().map_err(io::Error::other)?;
    signals.forever().for_each(|signal| forward(&remote, signal));
    Ok(ExitCode::FAILURE)
}

/// Builds the tables of names that start-up is about to need, while the editor's thread does other things.
fn build_tables() {
    nerve_editor::option::find(b"");
    nerve_editor::script::find_api_function(b"");
    nerve_editor::script::find_builtin(b"");
    nerve_editor::ex::spec::all();
}

fn forward(remote: &Remote, signal: i32) {
    match signal {
        SIGINT => remote.interrupt(),
        SIGUSR1 => {
            remote.defer(|editor| _ = event::fire_with(editor, Event::Signal, Details::named(editor, "SIGUSR1")))
        }
        _ => {
            remote.interrupt();
            let (sender, has_begun) = std::sync::mpsc::channel();
            remote.fast(move |editor| {
                _ = sender.send(());
                editor.set_vim_variable("dying", 1);
                editor.exit(1)
            });
            // A script may be in a loop that nothing stops. By now the journal has every change.
            if has_begun.recv_timeout(PATIENCE).is_err() {
                environment::remove_own_paths();
                std::process::exit(1);
            }
        }
    }
}

/// Connects the editor to its process. Gives the text that was piped in, if there may be any.
fn prepare(editor: &mut Editor, arguments: &Arguments) -> io::Result<Option<File>> {
    let mut piped = None;
    if let Ok(descriptor) = std::env::var(OWN_CORE) {
        environment::set(OWN_CORE.as_bytes(), None)?;
        // Out of the terminal's session, the core survives a hang-up.
        let _ = rustix::process::setsid();
        nerve_rpc::detach::started_by_tui(editor);
        // SAFETY: the TUI opened this descriptor for the core alone.
        piped = descriptor.parse().ok().filter(|number| *number > 2).map(|number| unsafe { File::from_raw_fd(number) });
    } else if !arguments.is_embedded && arguments.reads_stdin && !io::stdin().is_terminal() {
        piped = Some(io::stdin().as_fd().try_clone_to_owned()?.into());
    }
    // Plugins write their logs there without making it.
    let _ = std::fs::create_dir_all(environment::stdpath("state"));
    let folder = runtime::bundle::install(FILES, FILES_VERSION);
    for (name, path) in [("VIMRUNTIME", folder), ("VIM", folder.parent().unwrap_or(folder))] {
        environment::set(name.as_bytes(), Some(path.as_os_str().as_encoded_bytes()))?;
    }
    editor.pump.after(Duration::from_millis(300), |_| drop(std::thread::Builder::new().spawn(runtime::bundle::unpack)));
    let path = runtime::default_path(!arguments.is_clean);
    editor.options.set_default(opt::RUNTIMEPATH, &*path);
    editor.options.set_default(opt::PACKPATH, path);
    let mut words: Vec<_> = std::env::args_os().map(|word| word.into_encoded_bytes()).collect();
    // A core that was forked has its TUI's arguments.
    if arguments.is_embedded && !words.iter().any(|word| word == b"--embed") {
        words.insert(words.len().min(1), b"--embed".into());
    }
    editor.set_vim_variable("progname", words.first().and_then(|word| word.rsplit(|&byte| byte == b'/').next()));
    editor.set_vim_variable("progpath", std::env::current_exe().unwrap_or_default().as_path());
    editor.set_vim_variable("argv", words.into_iter().collect::<List>());
    let stderr = io::stderr().as_fd().try_clone_to_owned().ok();
    channel::open(editor, Channel::new("stderr", stderr.map(Writer::new)));
    if arguments.is_embedded {
        editor.state::<nerve_editor::message::Messages>().is_quiet = true;
        nerve_rpc::stdio::serve(editor)?;
    }
    match (&arguments.listen, nerve_rpc::server::listen(editor, arguments.listen.as_deref().unwrap_or("nerve"))) {
        (Some(address), Err(error)) => return Err(io::Error::other(format!("Failed to --listen: {error}: {address}"))),
        (None, Err(error)) => environment::log(format_args!("cannot start the default server: {error}")),
        (_, Ok(_)) => {}
    }
    Ok(piped)
}
