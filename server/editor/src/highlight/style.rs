//! Resolved attributes, and the table that numbers them for cells and UIs.

use foldhash::HashMap;
use nerve_protocol::ui::{Attributes, Effects};

/// A style's number in the table, as cells carry it. 0 is the plain style.
pub type StyleId = u32;

/// How a cell looks, in both direct colour and a terminal's numbered colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Style {
    pub foreground: Option<u32>,
    pub background: Option<u32>,
    pub special: Option<u32>,
    pub effects: Effects,
    pub terminal_foreground: Option<u8>,
    pub terminal_background: Option<u8>,
    pub terminal_effects: Effects,
    pub blend: Option<u8>,
    /// An index into the table's URLs.
    pub url: Option<u32>,
}

fn effects_over(below: Effects, above: Effects) -> Effects {
    if above.contains(Effects::NOCOMBINE) {
        above
    } else if above.intersects(Effects::UNDERLINES) {
        (below - Effects::UNDERLINES) | above
    } else {
        below | above
    }
}

/// `share` percent of `first`, and the rest of `second`.
fn mix(share: u32, first: u32, second: u32) -> u32 {
    let channel =
        |shift: u32| ((share * (first >> shift & 0xff) + (100 - share) * (second >> shift & 0xff)) / 100) << shift;
    channel(16) | channel(8) | channel(0)
}

impl Style {
    /// This style with whatever `above` sets laid over it.
    pub fn under(self, above: Self) -> Self {
        Self {
            foreground: above.foreground.or(self.foreground),
            background: above.background.or(self.background),
            special: above.special.or(self.special),
            effects: effects_over(self.effects, above.effects),
            terminal_foreground: above.terminal_foreground.or(self.terminal_foreground),
            terminal_background: above.terminal_background.or(self.terminal_background),
            terminal_effects: effects_over(self.terminal_effects, above.terminal_effects),
            blend: above.blend.or(self.blend),
            url: self.url.or(above.url),
        }
    }

    /// Foreground, background and special colour as they are seen.
    fn seen(self, defaults: [u32; 2]) -> [u32; 3] {
        let (foreground, background) = (self.foreground.unwrap_or(defaults[0]), self.background.unwrap_or(defaults[1]));
        let special = self.special.unwrap_or(0xff0000);
        if self.effects.contains(Effects::REVERSE) {
            [background, foreground, special]
        } else {
            [foreground, background, special]
        }
    }

    /// This style as seen behind the translucent `front`. With `through` the text is this one's, else the front's.
    fn behind(self, front: Self, share: u32, through: bool, defaults: [u32; 2]) -> Self {
        let ([foreground, background, special], [front_foreground, front_background, front_special]) =
            (self.seen(defaults), front.seen(defaults));
        let mut style = if through { self } else { front };
        style.effects.remove(Effects::REVERSE);
        let (foreground, special) = if through {
            style.terminal_background = front.terminal_background;
            (mix(share, foreground, front_background), mix(share, special, front_background))
        } else {
            (mix(share / 2, foreground, front_foreground), mix(share / 2, background, front_special))
        };
        style.foreground = Some(foreground);
        style.special = style.effects.intersects(Effects::UNDERLINES).then_some(special);
        style.background = Some(mix(share, background, front_background));
        style.blend = None;
        style
    }
}

/// Every style in use. A number keeps its meaning, so a UI is told of each style once.
#[derive(Debug)]
pub struct Styles {
    list: Vec<Style>,
    ids: HashMap<Style, StyleId>,
    combined: HashMap<(StyleId, StyleId), StyleId>,
    urls: indexmap::IndexSet<String>,
}

impl Default for Styles {
    fn default() -> Self {
        let ids = [(Style::default(), 0)].into_iter().collect();
        Self { list: vec![Style::default()], ids, combined: HashMap::default(), urls: Default::default() }
    }
}

impl Styles {
    pub fn count(&self) -> usize {
        self.list.len()
    }

    pub fn get(&self, id: StyleId) -> Style {
        self.list.get(id as usize).copied().unwrap_or_default()
    }

    pub fn intern(&mut self, style: Style) -> StyleId {
        *self.ids.entry(style).or_insert_with(|| {
            self.list.push(style);
            self.list.len() as StyleId - 1
        })
    }

    /// The style that only makes text a link to `url`.
    pub fn link(&mut self, url: &str) -> StyleId {
        let index = self.urls.get_index_of(url).unwrap_or_else(|| self.urls.insert_full(url.into()).0);
        self.intern(Style { url: Some(index as u32), ..Style::default() })
    }

    pub fn combine(&mut self, below: StyleId, above: StyleId) -> StyleId {
        if let Some(&id) = self.combined.get(&(below, above)) {
            return id;
        }
        let id = self.intern(self.get(below).under(self.get(above)));
        self.combined.insert((below, above), id);
        id
    }

    /// The style of a cell where `front` lies over `back`; none if `front` is opaque.
    pub fn blend(&mut self, back: StyleId, front: StyleId, through: bool, defaults: [u32; 2]) -> Option<StyleId> {
        let front = self.get(front);
        let share = front.blend.filter(|&share| share > 0)?;
        Some(self.intern(self.get(back).behind(front, share.into(), through, defaults)))
    }

    /// The direct and the numbered form, as `hl_attr_define` gives them.
    pub fn attributes(&self, id: StyleId) -> [Attributes; 2] {
        let style = self.get(id);
        let url = style.url.and_then(|index| self.urls.get_index(index as usize)).cloned();
        let Style { foreground, background, special, effects, blend, .. } = style;
        [
            Attributes { foreground, background, special, effects, blend, url: url.clone() },
            Attributes {
                foreground: style.terminal_foreground.map(u32::from),
                background: style.terminal_background.map(u32::from),
                effects: style.terminal_effects,
                url,
                ..Attributes::default()
            },
        ]
    }
}
