//! Options whose values have a grammar of their own that no subsystem checks.

use super::{OptionChange, items};
use crate::{Editor, Event, Result, bail, hook, opt};

fn comments(text: &str) -> Result<()> {
    for part in items(text) {
        let flags = part.split(':').next().unwrap_or_default();
        if let Some(bad) = flags.chars().find(|&flag| !"nbfsmexlrO-".contains(flag) && !flag.is_ascii_digit()) {
            bail!("E539: Illegal character <{bad}>");
        } else if flags.len() == part.len() {
            bail!("E524: Missing colon");
        } else if flags.len() + 1 == part.len() {
            bail!("E525: Zero length string");
        }
    }
    Ok(())
}

fn complete(text: &str) -> Result<()> {
    for place in items(text) {
        let mut letters = place.chars();
        match (letters.next(), letters.next()) {
            (Some(bad), _) if !".wbuksid]tUf".contains(bad) => bail!("E539: Illegal character <{bad}>"),
            (Some(first), Some(_)) if !"ks".contains(first) => bail!("E535: Illegal character after <{first}>"),
            _ => {}
        }
    }
    Ok(())
}

fn shada(text: &str) -> Result<()> {
    for item in items(text) {
        match item.chars().next() {
            Some(bad) if !"!\"%'/:<@cfhnrs".contains(bad) => bail!("E539: Illegal character <{bad}>"),
            Some(name) if "\"'/:<@fs".contains(name) && item[1..].parse::<u64>().is_err() => {
                bail!("E526: Missing number after <{name}>")
            }
            _ => {}
        }
    }
    if !text.is_empty() && !items(text).any(|item| item.starts_with('\'')) {
        bail!("E528: Must specify a ' value");
    }
    Ok(())
}

/// Fails with the option's own error, or returns whether `text` is well formed. None for other options.
pub(super) fn check(name: &str, text: &str) -> Option<Result<bool>> {
    let has_both = |first, second| super::has_item(text, first) && super::has_item(text, second);
    let is_event = |name: &str| {
        let mut known =
            Event::ALL.iter().map(|event| event.name()).chain(Event::ALIASES.map(|(name, _)| name)).chain(["all"]);
        known.any(|known| known.eq_ignore_ascii_case(name.trim_start_matches('-')))
    };
    Some(Ok(match name {
        "comments" => return Some(comments(text).map(|()| true)),
        "complete" => return Some(complete(text).map(|()| true)),
        "shada" => return Some(shada(text).map(|()| true)),
        "langmap" => return Some(crate::input::langmap::check(text).map(|()| true)),
        "eventignore" | "eventignorewin" => items(text).all(|name| is_event(&name)),
        "wildmode" => {
            text.split([',', ':']).all(|word| ["", "full", "longest", "list", "lastused", "noselect"].contains(&word))
        }
        "foldmarker" if text.starts_with(',') || text.ends_with(',') => false,
        "diffopt" if has_both("horizontal", "vertical") => false,
        "sessionoptions" if has_both("curdir", "sesdir") => false,
        "signcolumn" if let Some((_, widths)) = text.split_once(':') => {
            let is_width = |width: &str| matches!(width.as_bytes(), [b'1'..=b'9']);
            (text.starts_with("yes:") || text.starts_with("auto:")) && widths.split('-').all(is_width)
        }
        "spelllang" => text.chars().all(|letter| letter.is_ascii_alphanumeric() || ".-_,@".contains(letter)),
        "spellsuggest" => items(text).all(|item| {
            item.parse::<u32>().is_ok()
                || ["best", "fast", "double", "expr:", "file:", "timeout:"].iter().any(|word| item.starts_with(word))
        }),
        "cedit" => {
            text.is_empty()
                || !matches!(crate::input::notation::parse(text.as_bytes())[..], [crate::input::Key::Char(' '..)])
        }
        "vartabstop" | "varsofttabstop" => {
            matches!(text, "" | "0") || crate::indent::stops::TabStops::parse(text).is_some()
        }
        _ => return None,
    }))
}

/// A tab page has one preview window.
fn check_preview_window(editor: &mut Editor, change: &OptionChange) -> Result<()> {
    let is_preview = |window| editor.window_option(window, opt::PREVIEWWINDOW);
    if is_preview(change.target.window)
        && editor.windows.in_current_tab().into_iter().any(|other| other != change.target.window && is_preview(other))
    {
        bail!("E590: A preview window already exists");
    }
    Ok(())
}

hook!(OptionSet(opt::PREVIEWWINDOW.id, check_preview_window));
