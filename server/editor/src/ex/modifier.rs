//! Command modifiers: `:silent`, `:vertical`, `:keepjumps` and their kin.

use crate::{Editor, Result, event, opt};
use bstr::BString;

/// Where a new window goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    AboveLeft,
    BelowRight,
    TopLeft,
    BottomRight,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Modifiers {
    /// `:silent`. Commands that this one runs inherit it.
    pub is_silent: bool,
    /// `:silent!`
    pub silences_errors: bool,
    pub is_unsilent: bool,
    pub placement: Option<Placement>,
    pub is_vertical: bool,
    pub is_horizontal: bool,
    /// `:tab`: the number of the tab page after which the new one goes.
    pub tab: Option<usize>,
    pub verbose: Option<i64>,
    pub browse: bool,
    pub confirm: bool,
    pub hide: bool,
    pub keep_alternate: bool,
    pub keep_jumps: bool,
    pub keep_marks: bool,
    pub keep_patterns: bool,
    pub lock_marks: bool,
    pub no_autocommands: bool,
    pub no_swap_file: bool,
    pub sandbox: bool,
    /// `:filter`: its pattern, and whether it had `!`.
    pub filter: Option<(BString, bool)>,
    /// Whether `:global` is running its command. Commands that this one runs inherit it.
    pub is_in_global: bool,
}

/// Each modifier's name, and the length of its shortest form.
pub const MODIFIER_NAMES: &[(&str, usize)] = &[
    ("aboveleft", 3),
    ("belowright", 3),
    ("botright", 2),
    ("browse", 3),
    ("confirm", 4),
    ("filter", 4),
    ("hide", 3),
    ("horizontal", 3),
    ("keepalt", 5),
    ("keepjumps", 5),
    ("keepmarks", 3),
    ("keeppatterns", 5),
    ("leftabove", 5),
    ("lockmarks", 3),
    ("noautocmd", 3),
    ("noswapfile", 3),
    ("rightbelow", 6),
    ("sandbox", 3),
    ("silent", 3),
    ("tab", 3),
    ("topleft", 2),
    ("unsilent", 3),
    ("verbose", 4),
    ("vertical", 4),
];

impl Modifiers {
    /// Takes one modifier off the start of `text`; false if there is none.
    pub(super) fn take(&mut self, editor: &Editor, text: &mut &[u8]) -> bool {
        let (prefix, rest) =
            text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit() || b".$+-".contains(byte)).count());
        let (word, mut rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count());
        let is_named = |(name, shortest): &&(&str, usize)| word.len() >= *shortest && name.as_bytes().starts_with(word);
        let Some(&(name, _)) = MODIFIER_NAMES.iter().find(is_named) else { return false };
        let number = std::str::from_utf8(prefix).ok().and_then(|prefix| prefix.parse::<i64>().ok());
        let is_last = matches!(rest.trim_ascii_start(), [] | [b'|' | b'"', ..]);
        let has_bang = rest.starts_with(b"!");
        match name {
            "tab" => {
                let tabs = editor.windows.tab_ids();
                let current =
                    tabs.iter().position(|&tab| tab == editor.windows.current_tab().id).unwrap_or(0) as i64 + 1;
                let after = match prefix {
                    [b'$', ..] => tabs.len() as i64,
                    [b'+', ..] => current + number.unwrap_or(1),
                    [b'-', ..] => current + number.unwrap_or(-1),
                    _ => number.unwrap_or(current),
                };
                self.tab = Some(after.clamp(0, tabs.len() as i64) as usize);
            }
            "verbose" => self.verbose = Some(number.unwrap_or(1)),
            _ if !prefix.is_empty() => return false,
            "hide" | "filter" if is_last => return false,
            "filter" => {
                let (pattern, after) = super::split_pattern_argument(rest[usize::from(has_bang)..].trim_ascii_start());
                (self.filter, rest) = (Some((pattern.into(), has_bang)), after);
            }
            "silent" => {
                (self.is_silent, rest) = (true, &rest[usize::from(has_bang)..]);
                self.silences_errors |= has_bang;
            }
            "aboveleft" | "leftabove" => self.placement = Some(Placement::AboveLeft),
            "belowright" | "rightbelow" => self.placement = Some(Placement::BelowRight),
            "topleft" => self.placement = Some(Placement::TopLeft),
            "botright" => self.placement = Some(Placement::BottomRight),
            flag => self.flag_mut(flag).into_iter().for_each(|flag| *flag = true),
        }
        *text = rest;
        true
    }

    /// The modifiers that are only on or off, in the order of `<mods>`.
    pub const FLAGS: [&str; 14] = [
        "browse",
        "confirm",
        "hide",
        "keepalt",
        "keepjumps",
        "keepmarks",
        "keeppatterns",
        "lockmarks",
        "noswapfile",
        "unsilent",
        "noautocmd",
        "sandbox",
        "vertical",
        "horizontal",
    ];

    /// One of [`Modifiers::FLAGS`].
    pub fn flag_mut(&mut self, name: &str) -> Option<&mut bool> {
        Some(match name {
            "browse" => &mut self.browse,
            "confirm" => &mut self.confirm,
            "hide" => &mut self.hide,
            "horizontal" => &mut self.is_horizontal,
            "keepalt" => &mut self.keep_alternate,
            "keepjumps" => &mut self.keep_jumps,
            "keepmarks" => &mut self.keep_marks,
            "keeppatterns" => &mut self.keep_patterns,
            "lockmarks" => &mut self.lock_marks,
            "noautocmd" => &mut self.no_autocommands,
            "noswapfile" => &mut self.no_swap_file,
            "sandbox" => &mut self.sandbox,
            "unsilent" => &mut self.is_unsilent,
            "vertical" => &mut self.is_vertical,
            _ => return None,
        })
    }

    pub fn placement_name(&self) -> &'static str {
        match self.placement {
            Some(Placement::AboveLeft) => "aboveleft",
            Some(Placement::BelowRight) => "belowright",
            Some(Placement::TopLeft) => "topleft",
            Some(Placement::BottomRight) => "botright",
            None => "",
        }
    }

    /// As [`Modifiers::to_text`], with no number before a `tab` that means the current tab page.
    pub fn to_short_text(&self, editor: &Editor) -> String {
        let current = editor.windows.tab_ids().iter().position(|&tab| tab == editor.windows.current_tab().id);
        let (plain, text) = (format!("{}tab", current.unwrap_or(0) + 1), self.to_text());
        text.split(' ').map(|word| if word == plain { "tab" } else { word }).collect::<Vec<_>>().join(" ")
    }

    /// As `<mods>` spells them.
    pub fn to_text(&self) -> String {
        let mut copy = self.clone();
        let mut on = |names: &[&str]| -> Vec<String> {
            names.iter().filter(|name| copy.flag_mut(name).is_some_and(|flag| *flag)).map(|&name| name.into()).collect()
        };
        let mut words = on(&Self::FLAGS[..12]);
        words.extend(self.is_silent.then(|| if self.silences_errors { "silent!" } else { "silent" }.into()));
        words.extend(self.verbose.map(|level| if level == 1 { "verbose".into() } else { format!("{level}verbose") }));
        words.extend(self.placement.map(|_| self.placement_name().into()));
        words.extend(self.tab.map(|after| format!("{after}tab")));
        words.extend(on(&Self::FLAGS[12..]));
        words.join(" ")
    }
}

/// Runs `work` under `modifiers`. Under `:silent!` its error is dropped.
pub fn with_modifiers(
    editor: &mut Editor,
    mut modifiers: Modifiers,
    work: impl FnOnce(&mut Editor) -> Result<()>,
) -> Result<()> {
    modifiers.is_silent |= editor.modifiers.is_silent && !modifiers.is_unsilent;
    modifiers.is_in_global |= editor.modifiers.is_in_global;
    let (silences, is_blocked) = (modifiers.silences_errors, modifiers.no_autocommands);
    let verbose = modifiers.verbose.map(|level| (editor.option(opt::VERBOSE), level));
    let outer = std::mem::replace(&mut editor.modifiers, modifiers);
    let was_silenced = editor.errors.silenced;
    editor.errors.silenced |= silences;
    if let Some((_, level)) = verbose {
        editor.options.store(opt::VERBOSE, level);
    }
    let mut result = if is_blocked { event::blocked(editor, work) } else { work(editor) };
    if silences && matches!(result, Err(crate::Error::Message { .. } | crate::Error::Invalid(_) | crate::Error::Failed))
    {
        editor.or_report(std::mem::replace(&mut result, Ok(())));
    }
    if let Some((level, _)) = verbose {
        editor.options.store(opt::VERBOSE, level);
    }
    (editor.modifiers, editor.errors.silenced) = (outer, was_silenced);
    result
}
