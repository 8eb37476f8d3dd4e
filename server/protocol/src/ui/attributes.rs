//! How a cell is drawn, as `hl_attr_define` says it.

use crate::{Encoder, Wire};

bitflags::bitflags! {
    /// Text effects.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Effects: u16 {
        const BOLD = 1;
        const STANDOUT = 1 << 1;
        const UNDERLINE = 1 << 2;
        const UNDERCURL = 1 << 3;
        const UNDERDOUBLE = 1 << 4;
        const UNDERDOTTED = 1 << 5;
        const UNDERDASHED = 1 << 6;
        const ITALIC = 1 << 7;
        const REVERSE = 1 << 8;
        const STRIKETHROUGH = 1 << 9;
        const ALTFONT = 1 << 10;
        const NOCOMBINE = 1 << 11;
    }
}

impl Effects {
    /// Every kind of underline. A cell has at most one.
    pub const UNDERLINES: Self = Self::UNDERLINE
        .union(Self::UNDERCURL)
        .union(Self::UNDERDOUBLE)
        .union(Self::UNDERDOTTED)
        .union(Self::UNDERDASHED);

    /// Each effect with its name, in the order in which `:highlight` lists them.
    pub const NAMED: [(&'static str, Self); 12] = [
        ("bold", Self::BOLD),
        ("standout", Self::STANDOUT),
        ("underline", Self::UNDERLINE),
        ("undercurl", Self::UNDERCURL),
        ("underdouble", Self::UNDERDOUBLE),
        ("underdotted", Self::UNDERDOTTED),
        ("underdashed", Self::UNDERDASHED),
        ("italic", Self::ITALIC),
        ("reverse", Self::REVERSE),
        ("strikethrough", Self::STRIKETHROUGH),
        ("altfont", Self::ALTFONT),
        ("nocombine", Self::NOCOMBINE),
    ];

    /// The names of the effects that are on.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        Self::NAMED.into_iter().filter(move |(_, effect)| self.contains(*effect)).map(|(name, _)| name)
    }
}

/// Colours are `0xRRGGBB` or a terminal's colour numbers, by where the attributes are used. `None` is the default colour.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Attributes {
    pub foreground: Option<u32>,
    pub background: Option<u32>,
    pub special: Option<u32>,
    pub effects: Effects,
    pub blend: Option<u8>,
    pub url: Option<String>,
}

impl Attributes {
    pub(super) fn encode(&self, out: &mut Encoder) {
        let numbers = [
            ("foreground", self.foreground),
            ("background", self.background),
            ("special", self.special),
            ("blend", self.blend.map(u32::from)),
        ];
        let numbers = numbers.into_iter().filter_map(|(name, value)| Some((name, value?)));
        out.map(numbers.clone().count() + self.effects.names().count() + usize::from(self.url.is_some()));
        for (name, value) in numbers {
            out.string(name).int(value.into());
        }
        for name in self.effects.names() {
            out.string(name).bool(true);
        }
        if let Some(url) = &self.url {
            out.string("url").string(url);
        }
    }

    pub(super) fn decode(map: &Wire) -> Self {
        let number = |name| u32::try_from(map.get(name)?.as_int()?).ok();
        let is_on = |(name, _): &(&str, Effects)| map.get(name).and_then(Wire::as_bool) == Some(true);
        Self {
            foreground: number("foreground"),
            background: number("background"),
            special: number("special"),
            effects: Effects::NAMED.into_iter().filter(is_on).map(|(_, effect)| effect).collect(),
            blend: number("blend").map(|blend| blend.min(100) as u8),
            url: map.get("url").and_then(Wire::as_str).map(String::from),
        }
    }
}
