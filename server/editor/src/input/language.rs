//! Language mappings, which apply to text and not to commands: 'iminsert', 'imsearch' and 'keymap'.

use super::{
    Remap,
    mapping::{self, Mapping, Modes},
};
use crate::{
    Editor, Result, bail, cmdline, ex::Command, ex_command, hook, mode::Mode, opt, option::OptionChange, runtime,
    script,
};
use bstr::ByteSlice;

/// The option that says whether language mappings apply to what is being typed; none on an Ex command line.
fn switch(editor: &Editor) -> Option<crate::option::Key<i64>> {
    match cmdline::current(editor).filter(|_| editor.mode == Mode::CommandLine).map(|line| line.prompt.kind) {
        Some(':' | '=') => None,
        Some(_) if editor.option(opt::IMSEARCH) >= 0 => Some(opt::IMSEARCH),
        _ => Some(opt::IMINSERT),
    }
}

/// The modes whose mappings apply to text now: that of language mappings, or none.
pub fn modes(editor: &Editor) -> Modes {
    if switch(editor).is_some_and(|option| editor.option(option) == 1) { Modes::LANGUAGE } else { Modes::empty() }
}

/// CTRL-^ while typing.
pub fn toggle(editor: &mut Editor) {
    if let Some(option) = switch(editor)
        && mapping::visible(editor).any(|mapping| mapping.modes.contains(Modes::LANGUAGE))
    {
        let value = i64::from(editor.option(option) != 1);
        editor.buffer_mut().options.store(option, value);
        editor.options.store(option, value);
    }
}

/// On a buffer: the left sides of the mappings that its keymap made.
#[derive(Default)]
struct Keymap(Vec<Vec<super::Key>>);

fn load(editor: &mut Editor, name: &str) -> Result<()> {
    let (buffer, Keymap(old)) = (editor.buffer_id(), std::mem::take(editor.buffer_mut().state()));
    mapping::remove(editor, Some(buffer), Modes::LANGUAGE, |mapping| old.contains(&mapping.from))?;
    editor.buffer().variables.borrow_mut().retain(|key, _| key != "keymap_name");
    if !name.is_empty() {
        let found = runtime::find(editor, &format!("keymap/{name}_utf-8.vim keymap/{name}.vim"), false);
        let Some(text) = found.first().and_then(|file| runtime::read(file).ok()) else {
            bail!("E544: Keymap file not found")
        };
        let is_script = |line: &&[u8]| line.trim_ascii().len() < 5 || !b"loadkeymap".starts_with(line.trim_ascii());
        let mut lines = text.lines();
        let head = bstr::join("\n", lines.by_ref().take_while(is_script));
        script::vimscript(editor)?.source(editor, &head, None)?;
        for line in lines.filter(|line| !line.trim_ascii_start().starts_with(b"\"")) {
            let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            let Some(from) = words.next() else { continue };
            let Some(to) = words.next() else { bail!("E791: Empty keymap entry") };
            let [from, to] = [from, to].map(mapping::quote_backslashes);
            let entry =
                Mapping { buffer: Some(buffer), remap: Remap::No, ..Mapping::new(editor, Modes::LANGUAGE, &from, &to) };
            editor.get_buffer_mut(buffer)?.state::<Keymap>().0.push(entry.from.clone());
            mapping::add(editor, entry, false)?;
        }
    }
    let (is_on, target) = (i64::from(!name.is_empty()), editor.get_buffer_mut(buffer)?);
    target.options.store(opt::IMINSERT, is_on);
    if target.option(opt::IMSEARCH) >= 0 {
        target.options.store(opt::IMSEARCH, is_on);
    }
    Ok(())
}

fn follow_option(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    crate::window::with_buffer(editor, change.target.buffer, |editor| load(editor, &editor.option(opt::KEYMAP)))
}

hook!(OptionSet(opt::KEYMAP.id, follow_option));
// A new buffer inherits the option, and loads the file when it is first entered.
hook!(Fired(crate::Event::BufEnter, |editor, _| {
    let name = editor.option(opt::KEYMAP);
    if !name.is_empty() && editor.buffer().states.get::<Keymap>().is_none() {
        let loaded = load(editor, &name);
        editor.or_report(loaded);
    }
}));

/// In a file that 'keymap' names, makes each later line a language mapping.
#[ex_command("loadk[eymap]", NONE)]
fn loadkeymap(_: &mut Editor, _: &Command) -> Result<()> {
    bail!("E105: Using :loadkeymap not in a keymap file")
}
