//! Options that switch others off while they are on: 'paste' and 'binary'. And the pair that are each other's opposite.

use super::{OptionChange, OptionId, OptionValue, Reach, opt};
use crate::{Editor, Result, States, hook};

const OFF_FOR_PASTE: [OptionId; 10] = [
    opt::AUTOINDENT.id,
    opt::EXPANDTAB.id,
    opt::SOFTTABSTOP.id,
    opt::VARSOFTTABSTOP.id,
    opt::TEXTWIDTH.id,
    opt::WRAPMARGIN.id,
    opt::SMARTTAB.id,
    opt::SHOWMATCH.id,
    opt::RULER.id,
    opt::REVINS.id,
];
const OFF_FOR_BINARY: [OptionId; 4] = [opt::TEXTWIDTH.id, opt::WRAPMARGIN.id, opt::MODELINE.id, opt::EXPANDTAB.id];

/// On the editor and on each buffer: the values that were switched off, each with the option that did it.
#[derive(Default)]
struct Suspended(Vec<(OptionId, OptionId, OptionValue)>);

/// Returns the values to store, where `now` holds the present ones.
fn switch(
    states: &mut States,
    by: OptionId,
    is_on: bool,
    now: Vec<(OptionId, OptionValue)>,
) -> Vec<(OptionId, OptionValue)> {
    let Suspended(kept) = states.get_or_default();
    if !is_on {
        return kept.extract_if(.., |entry| entry.0 == by).map(|(_, id, value)| (id, value)).collect();
    }
    let off = |(id, value): &(OptionId, OptionValue)| match value {
        OptionValue::Bool(_) => (*id, false.into()),
        OptionValue::Number(_) => (*id, 0.into()),
        OptionValue::Text(_) => (*id, "".into()),
    };
    let values = now.iter().map(off).collect();
    if kept.iter().all(|entry| entry.0 != by) {
        kept.extend(now.into_iter().map(|(id, value)| (by, id, value)));
    }
    values
}

fn follow(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    let (is_paste, is_on) = (change.id == opt::PASTE.id, change.new == true.into());
    let ids = if is_paste { &OFF_FOR_PASTE[..] } else { &OFF_FOR_BINARY[..] };
    let is_meant = |id| is_paste || (id == change.target.buffer && change.target.reach != Reach::Global);
    for buffer in editor.buffers.iter_mut().filter(|buffer| is_meant(buffer.id)) {
        let now = ids.iter().filter_map(|&id| Some((id, buffer.options.get(id)?.clone()))).collect();
        for (id, value) in switch(&mut buffer.states, change.id, is_on, now) {
            buffer.options.store(id, value);
        }
    }
    if is_paste || change.target.reach != Reach::Local {
        let now = ids.iter().map(|&id| (id, editor.options.values[id.index()].clone())).collect();
        for (id, value) in switch(&mut editor.states, change.id, is_on, now) {
            editor.options.store(id, value);
        }
    }
    Ok(())
}

fn mirror(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    let other = if change.id == opt::LANGREMAP.id { opt::LANGNOREMAP } else { opt::LANGREMAP };
    editor.options.store(other, change.new != true.into());
    Ok(())
}

hook!(OptionSet(opt::PASTE.id, follow));
hook!(OptionSet(opt::BINARY.id, follow));
hook!(OptionSet(opt::LANGREMAP.id, mirror));
hook!(OptionSet(opt::LANGNOREMAP.id, mirror));
