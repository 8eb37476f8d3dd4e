//! Waits that end in a Lua callback, run in the fast context. Each has a token, with which it can be cancelled.

use super::{borrow_descriptor, os_text};
use crate::{host, mpack, native, native::Module, slot};
use mlua::{Function, LuaString, MultiValue};
use nerve_editor::{
    Editor,
    pump::{self, Remote, TimerId},
};
use nerve_protocol::Wire;
use notify::{EventKind, RecursiveMode, Watcher, event::ModifyKind};
use std::{
    collections::HashMap,
    ffi::OsStr,
    os::unix::ffi::OsStrExt,
    path::Path,
    sync::OnceLock,
    time::{Duration, Instant},
};
use tokio::{
    io::{Interest, unix::AsyncFd},
    signal::unix::{SignalKind, signal},
    task::AbortHandle,
};

type Token = u64;

/// For threads that run Lua, which have no editor to ask.
static REMOTE: OnceLock<Remote> = OnceLock::new();

enum Source {
    Timer(TimerId),
    Task(AbortHandle),
    Watcher {
        _active_until_dropped: notify::RecommendedWatcher,
    },
    /// Work that runs to its end, wanted or not.
    Request,
    Mailbox,
    Turn {
        is_late: bool,
    },
}

struct Waiter {
    callback: Function,
    source: Source,
    repeats: bool,
}

#[derive(Default)]
struct Waiters {
    all: HashMap<Token, Waiter>,
    last_token: Token,
}

/// Wakes one waiter from any thread.
#[derive(Clone)]
struct Waker(Remote, Token);

impl Waker {
    fn wake(&self, arguments: Vec<Wire>) {
        let token = self.1;
        self.0.fast(move |editor| fire(editor, token, &arguments));
    }
}

fn fire(editor: &mut Editor, token: Token, arguments: &[Wire]) {
    let waiters = &mut editor.state::<Waiters>().all;
    let Some((callback, repeats)) = waiters.get(&token).map(|it| (it.callback.clone(), it.repeats)) else { return };
    if !repeats {
        waiters.remove(&token);
    }
    let lua = host::state();
    let arguments: mlua::Result<MultiValue> = arguments.iter().map(|wire| mpack::to_lua(&lua, wire)).collect();
    let result = arguments.map_err(native::editor_error).and_then(|arguments| {
        slot::in_fast_context(|| editor.unprotected(|editor| native::call::<()>(editor, &callback, arguments)))
    });
    if let Err(error) = result {
        editor.pump.schedule(move |editor| editor.report(error.in_lua("Error executing callback:\n")));
    }
}

/// Fires the waiters that run in each turn of the pump.
fn turn(editor: &mut Editor) {
    let place = |(token, waiter): (&Token, &Waiter)| match waiter.source {
        Source::Turn { is_late } => Some((is_late, *token)),
        _ => None,
    };
    let mut tokens: Vec<_> = editor.state::<Waiters>().all.iter().filter_map(place).collect();
    tokens.sort_unstable();
    editor.pump.each_turn = (!tokens.is_empty()).then_some(turn);
    tokens.into_iter().for_each(|(_, token)| fire(editor, token, &[]));
}

fn wait(
    editor: &mut Editor,
    callback: Function,
    repeats: bool,
    start: impl FnOnce(&mut Editor, Waker) -> mlua::Result<Source>,
) -> mlua::Result<Token> {
    let waiters = editor.state::<Waiters>();
    waiters.last_token += 1;
    let token = waiters.last_token;
    let waker = Waker(REMOTE.get_or_init(|| editor.pump.remote()).clone(), token);
    let source = start(editor, waker)?;
    editor.state::<Waiters>().all.insert(token, Waiter { callback, source, repeats });
    Ok(token)
}

/// Runs `work` on another thread, and then `callback` with its results.
pub fn offload(callback: Function, work: impl FnOnce() -> Vec<Wire> + Send + 'static) -> mlua::Result<Token> {
    slot::with_editor(|editor| {
        wait(editor, callback, false, |_, waker| {
            pump::runtime().spawn_blocking(move || waker.wake(work()));
            Ok(Source::Request)
        })
    })?
}

fn spawn(task: impl Future<Output = ()> + Send + 'static) -> mlua::Result<Source> {
    Ok(Source::Task(pump::runtime().spawn(task).abort_handle()))
}

fn watch(path: &Path, recursive: bool, waker: Waker) -> notify::Result<Source> {
    let root = std::path::absolute(path)?;
    let base = root.clone();
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        let Ok(event) = event else { return };
        let kind = match event.kind {
            // A rename is also reported for each of its two names.
            EventKind::Access(_) | EventKind::Modify(ModifyKind::Name(notify::event::RenameMode::Both)) => return,
            EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)) => "rename",
            _ => "change",
        };
        for path in &event.paths {
            let inside = path.strip_prefix(&base).ok().map(Path::as_os_str).filter(|name| !name.is_empty());
            let name = inside.or(path.file_name()).unwrap_or_default();
            waker.wake(vec![Wire::Nil, os_text(name), Wire::map([(kind, true.into())])]);
        }
    })?;
    watcher.watch(&root, if recursive { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive })?;
    Ok(Source::Watcher { _active_until_dropped: watcher })
}

pub fn register(module: &Module) -> mlua::Result<()> {
    module.add_with_editor("after", |_, editor, (milliseconds, callback): (f64, Function)| {
        let delay = Duration::from_millis(milliseconds as u64);
        wait(editor, callback, false, |editor, Waker(_, token)| {
            Ok(Source::Timer(editor.pump.after(delay, move |editor| fire(editor, token, &[]))))
        })
    })?;
    module.add_with_editor("each_turn", |_, editor, (is_late, callback)| {
        editor.pump.each_turn = Some(turn);
        editor.pump.remote().fast(|_| ());
        wait(editor, callback, true, |_, _| Ok(Source::Turn { is_late }))
    })?;
    module.add_with_editor("when_ready", |_, editor, (number, writing, callback): (i64, bool, Function)| {
        // Each wait registers its own copy, so it sees what is ready already and outlives a close.
        let copy = borrow_descriptor(number)?.try_clone_to_owned()?;
        let interest = if writing { Interest::WRITABLE } else { Interest::READABLE };
        wait(editor, callback, false, |_, waker| {
            spawn(async move {
                // SAFETY: `copy` owns its descriptor, so that stays open for as long as it is registered.
                let registered = unsafe { AsyncFd::register_with_interest(copy, interest) };
                // A file that cannot be polled is always ready.
                if let Ok(registered) = registered {
                    let _ = registered.ready(interest).await;
                }
                waker.wake(Vec::new());
            })
        })
    })?;
    module.add_with_editor("on_signal", |_, editor, (number, callback): (i32, Function)| {
        let _inside = pump::runtime().enter();
        let mut signals = signal(SignalKind::from_raw(number))?;
        wait(editor, callback, true, |_, waker| {
            spawn(async move {
                while signals.recv().await.is_some() {
                    waker.wake(Vec::new());
                }
            })
        })
    })?;
    module.add_with_editor("watch", |_, editor, (path, recursive, callback): (LuaString, bool, Function)| {
        let path = path.as_bytes();
        let path = Path::new(OsStr::from_bytes(&path));
        wait(editor, callback, true, |_, waker| watch(path, recursive, waker).map_err(mlua::Error::runtime))
    })?;
    module
        .add_with_editor("mailbox", |_, editor, callback| wait(editor, callback, true, |_, _| Ok(Source::Mailbox)))?;
    module.add("post", |_, (token, message): (Token, mlua::BString)| {
        REMOTE.get().inspect(|&remote| Waker(remote.clone(), token).wake(vec![message.into()]));
        Ok(())
    })?;
    module.add("run_in_thread", |_, (task, callback): (mlua::BString, Function)| {
        offload(callback, move || match host::run_in_thread(&task) {
            Ok(results) => vec![Wire::Nil, results.into()],
            Err(error) => vec![native::message(&error).into()],
        })
    })?;
    module.add_with_editor("cancel", |_, editor, token: Token| {
        match editor.state::<Waiters>().all.remove(&token).map(|waiter| waiter.source) {
            Some(Source::Timer(timer)) => editor.pump.cancel(timer),
            Some(Source::Task(task)) => task.abort(),
            _ => {}
        }
        Ok(())
    })?;
    module.add_with_editor("count_requests", |_, editor, ()| {
        Ok(editor.state::<Waiters>().all.values().filter(|waiter| matches!(waiter.source, Source::Request)).count())
    })?;
    module.add_with_editor("poll", |_, editor, block: bool| {
        pump::poll(editor, (!block).then(Instant::now));
        Ok(!editor.is_interrupted())
    })
}
