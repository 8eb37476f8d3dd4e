//! `:stop`: giving the terminal back to the shell.

use crate::{Editor, Event, Result, event, ex, ex::Command, ex_command, opt, ui};

/// Suspends the terminal frontend. Without `!`, 'autowrite' first writes the changed buffers.
#[ex_command("st[op]", BANG | BAR)]
#[ex_command("sus[pend]", BANG | BAR)]
fn stop(editor: &mut Editor, command: &Command) -> Result<()> {
    if !command.bang && (editor.option(opt::AUTOWRITE) || editor.option(opt::AUTOWRITEALL)) {
        ex::run(editor, "silent! wall")?;
    }
    event::fire(editor, Event::VimSuspend);
    editor.states.insert(Suspended);
    ui::send(editor, &nerve_protocol::ui::Event::Suspend);
    ui::flush(editor);
    Ok(())
}

struct Suspended;

/// The frontend says that it has the focus again when it resumes.
fn resume(editor: &mut Editor, _: &event::Details) {
    if editor.states.remove::<Suspended>().is_some() {
        event::fire(editor, Event::VimResume);
    }
}

crate::hook!(Fired(Event::FocusGained, resume));
