//! Decoration providers written in Lua.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use nerve_editor::render::{self, Provider, Span};
use nerve_editor::{ApiOptions, BufferId, Editor, Function, Result, Value, WindowId, api, extmark, message};

/// A provider whose callbacks fail this often is not called again.
const MOST_FAILURES: u8 = 3;

#[derive(ApiOptions)]
struct Callbacks {
    on_start: Option<Function>,
    on_buf: Option<Function>,
    on_win: Option<Function>,
    on_line: Option<Function>,
    on_end: Option<Function>,
}

struct Scripted {
    namespace: u32,
    callbacks: Callbacks,
    tick: Cell<u64>,
    /// The buffer for which `on_buf` ran last in this frame.
    announced: Cell<Option<BufferId>>,
    wants_lines: Cell<bool>,
    failures: Cell<u8>,
}

impl Scripted {
    /// Calls a callback, if there is one. Returns false if it did, or failed.
    fn call<const N: usize>(
        &self,
        editor: &mut Editor,
        name: &str,
        callback: &Option<Function>,
        arguments: [Value; N],
    ) -> bool {
        let Some(callback) = callback.as_ref().filter(|_| self.failures.get() < MOST_FAILURES) else { return true };
        let result =
            editor.attempt(|editor| callback.call(editor, std::iter::once(name.into()).chain(arguments).collect()));
        if let Err(error) = &result {
            self.failures.set(self.failures.get() + 1);
            message::error(
                editor,
                format!(
                    "Error in decoration provider \"{name}\" (ns={}):\n{error}",
                    extmark::namespace_name(editor, self.namespace)
                ),
            );
        }
        result.is_ok_and(|result| result != Value::Bool(false))
    }
}

impl Provider for Scripted {
    fn is_scripted(&self) -> bool {
        true
    }

    fn start(&self, editor: &mut Editor) -> bool {
        self.tick.set(self.tick.get() + 1);
        self.announced.set(None);
        self.call(editor, "start", &self.callbacks.on_start, [self.tick.get().into()])
    }

    fn window(&self, editor: &mut Editor, window: WindowId, buffer: BufferId, lines: Range<usize>) -> bool {
        // As in Neovim, this is the line below the window if there is one.
        let bottom = editor.buffers.get(buffer).map_or(0, |buffer| lines.end.min(buffer.text().last_line()));
        if self.announced.replace(Some(buffer)) != Some(buffer) {
            self.call(editor, "buf", &self.callbacks.on_buf, [buffer.into(), self.tick.get().into()]);
        }
        self.wants_lines.set(true);
        self.call(
            editor,
            "win",
            &self.callbacks.on_win,
            [window.into(), buffer.into(), lines.start.into(), bottom.into()],
        )
    }

    fn line(
        &self,
        editor: &mut Editor,
        window: WindowId,
        buffer: BufferId,
        line: usize,
        _: Range<usize>,
        _: &mut Vec<Span>,
    ) {
        if self.wants_lines.get() {
            self.wants_lines.set(self.call(
                editor,
                "line",
                &self.callbacks.on_line,
                [window.into(), buffer.into(), line.into()],
            ));
        }
    }

    fn end(&self, editor: &mut Editor) {
        self.call(editor, "end", &self.callbacks.on_end, [self.tick.get().into()]);
    }
}

/// Sets the callbacks through which a namespace decorates what is being drawn, with ephemeral extmarks:
/// `on_start`, `on_buf`, `on_win`, `on_line` and `on_end`. Returning false skips the rest of the frame or the window.
#[api(since = 7, lua_only)]
fn nvim_set_decoration_provider(editor: &mut Editor, ns_id: i64, opts: Callbacks) -> Result<()> {
    let namespace = super::namespace(editor, ns_id)?;
    let is_used = [&opts.on_start, &opts.on_buf, &opts.on_win, &opts.on_line, &opts.on_end]
        .iter()
        .any(|callback| callback.is_some());
    let provider = Scripted {
        namespace,
        callbacks: opts,
        tick: Cell::new(0),
        announced: Cell::new(None),
        wants_lines: Cell::new(true),
        failures: Cell::new(0),
    };
    render::set_provider(editor, namespace, is_used.then(|| Rc::new(provider) as _));
    Ok(())
}
