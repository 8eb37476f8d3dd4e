//! The modes that UIs tell apart, and the cursor that 'guicursor' gives each.

use nerve_protocol::ui::{CursorShape, ModeInfo};

use crate::input::Key;
use crate::mode::{Mode, Typing};
use crate::option::OptionChange;
use crate::{Editor, Error, Result, bail, highlight, hook, opt, render};

const MODES: [(&str, &str); 18] = [
    ("normal", "n"),
    ("visual", "v"),
    ("insert", "i"),
    ("replace", "r"),
    ("cmdline_normal", "c"),
    ("cmdline_insert", "ci"),
    ("cmdline_replace", "cr"),
    ("operator", "o"),
    ("visual_select", "ve"),
    ("cmdline_hover", "e"),
    ("statusline_hover", "s"),
    ("statusline_drag", "sd"),
    ("vsep_hover", "vs"),
    ("vsep_drag", "vd"),
    ("more", "m"),
    ("more_lastline", "ml"),
    ("showmatch", "sm"),
    ("terminal", "t"),
];

/// Whether `r` waits for its character.
fn awaits_replacement(editor: &Editor) -> bool {
    let is_digit = |key: &Key| key.as_char().is_some_and(|typed| typed.is_ascii_digit());
    editor.input.shown.strip_suffix(&[Key::Char('r')]).is_some_and(|count| count.iter().all(is_digit))
}

/// The index and name of the current mode.
pub fn current(editor: &Editor) -> (usize, &'static str) {
    let line = editor.states.get::<render::Prompting>().and_then(|prompting| prompting.command_line.as_ref());
    let short_name =
        match editor.mode {
            Mode::Typing(Typing::Insert) => "i",
            Mode::Typing(_) => "r",
            Mode::CommandLine if let Some(line) = line.filter(|line| line.cursor < line.text.len()) => {
                if line.overwrites { "cr" } else { "ci" }
            }
            Mode::Normal if awaits_replacement(editor) => "r",
            Mode::CommandLine => "c",
            Mode::Terminal => "t",
            Mode::OperatorPending(_) => "o",
            _ if editor.visual.is_none() => "n",
            _ if &*editor.option(opt::SELECTION) == "exclusive" => "ve",
            _ => "v",
        };
    let index = MODES.iter().position(|(_, short)| *short == short_name).unwrap_or(0);
    (index, MODES[index].0)
}

fn apply(editor: &mut Editor, mode: &mut ModeInfo, setting: &str) -> Result<()> {
    let (word, digits) =
        setting.split_at(setting.find(|character: char| character.is_ascii_digit()).unwrap_or(setting.len()));
    let number = || digits.parse::<u32>().map_err(|_| Error::new("E548: Digit expected"));
    match &*word.to_ascii_lowercase() {
        "block" => (mode.shape, mode.cell_percentage) = (CursorShape::Block, 0),
        "ver" => (mode.shape, mode.cell_percentage) = (CursorShape::Vertical, number()?),
        "hor" => (mode.shape, mode.cell_percentage) = (CursorShape::Horizontal, number()?),
        "blinkwait" => mode.blink[0] = number()?,
        "blinkon" => mode.blink[1] = number()?,
        "blinkoff" => mode.blink[2] = number()?,
        _ => {
            let group = highlight::group(editor, setting.split('/').next().unwrap_or(setting));
            mode.style = editor.highlights.palette(0).style(group);
        }
    }
    Ok(())
}

pub fn parse(editor: &mut Editor, value: &str) -> Result<Vec<ModeInfo>> {
    let mut modes =
        MODES.map(|(name, short)| ModeInfo { name: name.into(), short_name: short.into(), ..ModeInfo::default() });
    for part in value.split(',').filter(|part| !part.is_empty()) {
        let Some((names, settings)) = part.split_once(':') else { bail!("E545: Missing colon") };
        if !names.split('-').all(|name| name == "a" || MODES.iter().any(|(_, short)| short.eq_ignore_ascii_case(name)))
        {
            bail!("E546: Illegal mode");
        }
        for mode in &mut modes {
            if names.split('-').any(|name| name == "a" || mode.short_name.eq_ignore_ascii_case(name)) {
                settings.split('-').try_for_each(|setting| apply(editor, mode, setting))?;
            }
        }
    }
    Ok(modes.into())
}

fn check(editor: &mut Editor, _: &OptionChange) -> Result<()> {
    parse(editor, &editor.option(opt::GUICURSOR)).map(drop)
}

hook!(OptionSet(opt::GUICURSOR.id, check));
