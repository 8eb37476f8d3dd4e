//! What a highlight group is set to, and the `key=value` form in which `:highlight` reads and shows it.

use nerve_protocol::ui::Effects;

use super::{Color, GroupId, Style, color::terminal_color};
use crate::{Result, bail};

/// The attributes of a group as the user gave them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Definition {
    pub foreground: Option<Color>,
    pub background: Option<Color>,
    pub special: Option<Color>,
    pub effects: Effects,
    pub terminal_foreground: Option<u8>,
    pub terminal_background: Option<u8>,
    pub terminal_effects: Effects,
    pub blend: Option<u8>,
    /// A link wins over the attributes, which are kept for when it is removed.
    pub link: Option<GroupId>,
    /// Whether the link ignores the namespace that it is in, as those of 'winhighlight' do.
    pub links_globally: bool,
    /// Whether it was given with `default`.
    pub is_default: bool,
}

fn parse_effects(list: &str) -> Result<Effects> {
    list.split(',').filter(|name| !name.is_empty()).try_fold(Effects::empty(), |effects, name| {
        let name = name.to_ascii_lowercase();
        let effect = match Effects::NAMED.iter().find(|(known, _)| *known == name) {
            Some((_, effect)) => *effect,
            None if name == "inverse" => Effects::REVERSE,
            None if name == "none" => Effects::empty(),
            None => bail!("E418: Illegal value: {list}"),
        };
        Ok(if effect.intersects(Effects::UNDERLINES) { effects - Effects::UNDERLINES } else { effects } | effect)
    })
}

impl Definition {
    pub fn link_to(target: GroupId) -> Self {
        Self { link: Some(target), ..Self::default() }
    }

    pub fn has_attributes(&self) -> bool {
        self.style([Some(0); 2]) != Style::default()
    }

    pub fn is_empty(&self) -> bool {
        self.link.is_none() && !self.has_attributes()
    }

    /// `normal` holds the foreground and background of `Normal`.
    pub fn style(&self, normal: [Option<u32>; 2]) -> Style {
        let rgb = |color: Option<Color>| color?.rgb(normal);
        Style {
            foreground: rgb(self.foreground),
            background: rgb(self.background),
            special: rgb(self.special),
            effects: self.effects,
            terminal_foreground: self.terminal_foreground,
            terminal_background: self.terminal_background,
            terminal_effects: self.terminal_effects,
            blend: self.blend,
            url: None,
        }
    }

    /// Applies one `key=value` of `:highlight`. `normal` holds the numbered colours of `Normal`.
    pub fn set(&mut self, key: &str, value: &str, normal: [Option<u8>; 2]) -> Result<()> {
        let is = |word: &str| value.eq_ignore_ascii_case(word);
        let numbered = || match terminal_color(value) {
            None if is("none") || value == "-1" => Ok(None),
            None if is("fg") && normal[0].is_none() => bail!("E419: FG color unknown"),
            None if is("bg") && normal[1].is_none() => bail!("E420: BG color unknown"),
            None if is("fg") || is("bg") => Ok(normal[usize::from(is("bg"))]),
            None => bail!("E421: Color name or number not recognized: {key}={value}"),
            color => Ok(color),
        };
        match &*key.to_ascii_lowercase() {
            "gui" => self.effects = parse_effects(value)?,
            "cterm" => self.terminal_effects = parse_effects(value)?,
            "guifg" => self.foreground = Color::parse(value),
            "guibg" => self.background = Color::parse(value),
            "guisp" => self.special = Color::parse(value),
            "ctermfg" => self.terminal_foreground = numbered()?,
            "ctermbg" => self.terminal_background = numbered()?,
            "blend" => self.blend = value.parse().ok().map(|blend: u8| blend.min(100)),
            // Vim's keys for terminals without colour and for GUI fonts, which colour schemes still give.
            "term" => drop(parse_effects(value)?),
            "start" | "stop" | "font" => {}
            _ => bail!("E423: Illegal argument: {key}={value}"),
        }
        Ok(())
    }

    /// The attributes as `:highlight` lists them.
    pub fn settings(&self) -> Vec<(&'static str, String)> {
        let effects = |effects: Effects| (!effects.is_empty()).then(|| effects.names().collect::<Vec<_>>().join(","));
        let settings = [
            ("cterm", effects(self.terminal_effects)),
            ("ctermfg", self.terminal_foreground.map(|color| color.to_string())),
            ("ctermbg", self.terminal_background.map(|color| color.to_string())),
            ("gui", effects(self.effects)),
            ("guifg", self.foreground.map(|color| color.to_string())),
            ("guibg", self.background.map(|color| color.to_string())),
            ("guisp", self.special.map(|color| color.to_string())),
            ("blend", self.blend.map(|blend| blend.to_string())),
        ];
        settings.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
    }

    /// The counterpart on a light background of a default made for a dark one.
    pub(super) fn for_light_background(mut self) -> Self {
        let flip = |color: Option<Color>| match color {
            Some(Color::Named(name, _)) if name.starts_with("NvimDark") => Color::parse(&name.replace("Dark", "Light")),
            Some(Color::Named(name, _)) if name.starts_with("NvimLight") => {
                Color::parse(&name.replace("Light", "Dark"))
            }
            other => other,
        };
        (self.foreground, self.background, self.special) =
            (flip(self.foreground), flip(self.background), flip(self.special));
        let is_shadow = self.blend.is_some();
        let flip = |color: u8| match color {
            0 if !is_shadow => 15,
            15 => 0,
            _ => color & 7,
        };
        (self.terminal_foreground, self.terminal_background) =
            (self.terminal_foreground.map(flip), self.terminal_background.map(flip));
        self
    }
}
