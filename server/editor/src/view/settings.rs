//! A window's display options, parsed once for each change of any option.

use std::rc::Rc;

use nerve_protocol::ui::Glyph;
use nerve_text::character;

use super::wrap::{BreakIndent, Shape};
use crate::option::{self, OptionChange, Text};
use crate::{BufferId, Editor, Result, WindowId, bail, hook, opt};

/// 'listchars'.
#[derive(Clone, Debug, Default)]
pub struct ListCharacters {
    pub end: Option<Glyph>,
    /// First cell, filling, and maybe last cell.
    pub tab: Vec<Glyph>,
    pub space: Option<Glyph>,
    pub spaces: Vec<Glyph>,
    pub leading: Option<Glyph>,
    pub leading_spaces: Vec<Glyph>,
    pub trailing: Option<Glyph>,
    pub extends: Option<Glyph>,
    pub precedes: Option<Glyph>,
    pub conceal: Option<Glyph>,
    pub no_break_space: Option<Glyph>,
}

/// The characters of one item's value, with `\x`, `\u` and `\U` read.
fn glyphs(mut value: &str) -> Option<Vec<Glyph>> {
    let mut glyphs = Vec::new();
    while !value.is_empty() {
        let digits = [("\\x", 2), ("\\u", 4), ("\\U", 8)].into_iter().find(|(escape, _)| value.starts_with(escape));
        let (glyph, length) = match digits {
            Some((_, count)) => {
                (char::from_u32(u32::from_str_radix(value.get(2..2 + count)?, 16).ok()?)?.into(), 2 + count)
            }
            None => (Glyph::new(&value[..character::length(value.as_bytes())]), character::length(value.as_bytes())),
        };
        glyphs.push(Some(glyph).filter(|glyph| character::width(glyph.as_bytes()) == 1)?);
        value = &value[length..];
    }
    Some(glyphs).filter(|glyphs| !glyphs.is_empty())
}

/// Hands each `name:characters` of an option to `take`, which says whether it knows the name and likes the count.
fn parse_characters(mut list: &str, mut take: impl FnMut(&str, Vec<Glyph>) -> bool) -> Result<()> {
    while !list.is_empty() {
        let Some((name, rest)) = list.split_once(':') else { bail!("E474: Invalid argument") };
        // The first character may itself be a comma.
        let end =
            rest.char_indices().skip(1).find(|(_, character)| *character == ',').map_or(rest.len(), |(end, _)| end);
        let Some(glyphs) = glyphs(&rest[..end]) else { bail!("E1512: Wrong character width for field \"{name}\"") };
        if !take(name, glyphs) {
            bail!("E474: Invalid argument");
        }
        list = rest.get(end + 1..).unwrap_or_default();
    }
    Ok(())
}

impl ListCharacters {
    fn parse(list: &str) -> Result<Self> {
        let mut parsed = Self::default();
        parse_characters(list, |name, glyphs| {
            match (name, &glyphs[..]) {
                ("tab", [_, _] | [_, _, _]) => parsed.tab = glyphs,
                ("multispace", _) => parsed.spaces = glyphs,
                ("leadmultispace", _) => parsed.leading_spaces = glyphs,
                ("eol", &[glyph]) => parsed.end = Some(glyph),
                ("space", &[glyph]) => parsed.space = Some(glyph),
                ("lead", &[glyph]) => parsed.leading = Some(glyph),
                ("trail", &[glyph]) => parsed.trailing = Some(glyph),
                ("extends", &[glyph]) => parsed.extends = Some(glyph),
                ("precedes", &[glyph]) => parsed.precedes = Some(glyph),
                ("conceal", &[glyph]) => parsed.conceal = Some(glyph),
                ("nbsp", &[glyph]) => parsed.no_break_space = Some(glyph),
                _ => return false,
            }
            true
        })?;
        Ok(parsed)
    }
}

macro_rules! fill_characters {
    ($($field:ident $name:literal $default:literal,)*) => {
        /// 'fillchars'.
        #[derive(Clone, Copy, Debug)]
        pub struct FillCharacters {
            $(pub $field: Glyph,)*
        }

        impl Default for FillCharacters {
            fn default() -> Self {
                Self { $($field: $default.into(),)* }
            }
        }

        impl FillCharacters {
            fn parse(list: &str) -> Result<Self> {
                let mut parsed = Self::default();
                parse_characters(list, |name, glyphs| {
                    match (name, &glyphs[..]) {
                        $(($name, &[glyph]) => parsed.$field = glyph,)*
                        _ => return false,
                    }
                    true
                })?;
                Ok(parsed)
            }
        }
    };
}

fill_characters! {
    status "stl" ' ', other_status "stlnc" ' ', winbar "wbr" ' ',
    horizontal "horiz" '─', horizontal_up "horizup" '┴', horizontal_down "horizdown" '┬',
    vertical "vert" '│', vertical_left "vertleft" '┤', vertical_right "vertright" '├', crossing "verthoriz" '┼',
    fold "fold" '·', fold_open "foldopen" '-', fold_closed "foldclose" '+', fold_inside "foldsep" '│',
    diff "diff" '-', message_separator "msgsep" ' ', end_of_buffer "eob" '~', last_line "lastline" '@',
}

/// The options of one window and its buffer that drawing and scrolling read all the time.
#[derive(Debug)]
pub struct Settings {
    /// What they were made from.
    pub(super) key: (u64, BufferId),
    /// Without the widths, which depend on the gutter.
    pub shape: Shape,
    pub is_smooth: bool,
    pub shows_number: bool,
    pub shows_relative_number: bool,
    pub number_width: usize,
    /// Whether wrapped rows use the number column too: `n` in 'cpoptions'.
    pub wraps_into_number: bool,
    /// The least and the most signs side by side.
    pub signs: (usize, usize),
    pub has_signs_in_number: bool,
    /// The least and the most cells of the fold column.
    pub fold_column: (usize, usize),
    pub status_column: Text,
    pub list: Option<ListCharacters>,
    pub fill: FillCharacters,
    pub showbreak: Text,
    pub scroll_off: usize,
    pub side_scroll_off: usize,
    pub conceal_level: usize,
}

/// Reads `yes:2`, `auto`, `auto:1-3` and `3` as a range of sizes.
fn size_range(value: &str) -> (usize, usize) {
    let (kind, sizes) = value.split_once(':').unwrap_or((value, "1"));
    let size = |digits: &str| digits.parse().unwrap_or(0).min(9);
    match (kind, sizes.split_once('-')) {
        ("auto", Some((least, most))) => (size(least), size(most).max(size(least))),
        ("auto" | "number", _) => (0, size(sizes)),
        ("yes", _) => (size(sizes), size(sizes)),
        _ => (size(kind), size(kind)),
    }
}

fn break_indent(value: &str) -> BreakIndent {
    let mut options = BreakIndent { least_text: 20, ..BreakIndent::default() };
    for item in option::items(value) {
        let (name, number) = item
            .split_once(':')
            .map_or((&*item, 0), |(name, number)| (name, number.parse::<i16>().unwrap_or(0).into()));
        match name {
            "min" => options.least_text = isize::unsigned_abs(number),
            "shift" => options.shift = number,
            "column" => options.column = number.unsigned_abs(),
            "list" => options.list = number,
            _ => options.showbreak_first |= name == "sbr",
        }
    }
    options
}

impl Settings {
    pub(super) fn read(editor: &Editor, window: WindowId, buffer: BufferId) -> Self {
        let flag = |key| editor.window_option::<bool>(window, key);
        let text = |key| editor.window_option::<Text>(window, key);
        let size = |key| editor.window_option::<i64>(window, key).clamp(0, 1 << 20) as usize;
        let list = flag(opt::LIST).then(|| ListCharacters::parse(&text(opt::LISTCHARS)).unwrap_or_default());
        let showbreak = Some(text(opt::SHOWBREAK)).filter(|showbreak| &**showbreak != "NONE").unwrap_or_default();
        let variable: Rc<[usize]> = text(opt::VARTABSTOP)
            .split(',')
            .filter_map(|width| width.parse().ok().filter(|&width| width > 0))
            .collect();
        let tab_stops = match &list {
            Some(list) if list.tab.is_empty() => Rc::default(),
            _ if variable.is_empty() => [size(opt::TABSTOP).max(1)].into(),
            _ => variable,
        };
        let wraps = flag(opt::WRAP);
        let break_at = text(opt::BREAKAT).bytes().filter(u8::is_ascii).fold(0, |set, byte| set | 1 << byte);
        let (shows_number, shows_relative_number) = (flag(opt::NUMBER), flag(opt::RELATIVENUMBER));
        let has_signs_in_number = &*text(opt::SIGNCOLUMN) == "number" && (shows_number || shows_relative_number);
        Self {
            key: (editor.options.generation, buffer),
            shape: Shape {
                first_width: 1,
                next_width: 1,
                wraps,
                tab_stops,
                break_at: if wraps && flag(opt::LINEBREAK) { break_at } else { 0 },
                showbreak_width: character::text_width(showbreak.as_bytes()),
                break_indent: flag(opt::BREAKINDENT).then(|| break_indent(&text(opt::BREAKINDENTOPT))),
                marks_end: list.as_ref().is_some_and(|list| list.end.is_some()),
            },
            is_smooth: wraps && flag(opt::SMOOTHSCROLL),
            shows_number,
            shows_relative_number,
            number_width: size(opt::NUMBERWIDTH),
            wraps_into_number: text(opt::CPOPTIONS).contains('n'),
            signs: if has_signs_in_number { (0, 0) } else { size_range(&text(opt::SIGNCOLUMN)) },
            has_signs_in_number,
            fold_column: size_range(&text(opt::FOLDCOLUMN)),
            status_column: text(opt::STATUSCOLUMN),
            list,
            fill: FillCharacters::parse(&text(opt::FILLCHARS)).unwrap_or_default(),
            showbreak,
            scroll_off: size(opt::SCROLLOFF),
            side_scroll_off: size(opt::SIDESCROLLOFF),
            conceal_level: size(opt::CONCEALLEVEL),
        }
    }
}

fn check_characters(_: &mut Editor, change: &OptionChange) -> Result<()> {
    let value = change.new.to_script().to_utf8()?;
    if change.id == opt::LISTCHARS.id {
        ListCharacters::parse(&value).map(drop)
    } else {
        FillCharacters::parse(&value).map(drop)
    }
}

hook!(OptionSet(opt::LISTCHARS.id, check_characters));
hook!(OptionSet(opt::FILLCHARS.id, check_characters));
