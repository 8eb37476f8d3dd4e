//! The popup menu of completion.

use std::rc::Rc;

use bstr::BString;
use nerve_protocol::ui::Cell;
use nerve_text::character;

use super::{MenuItems, Prompting, Screen, cells};
use crate::completion::Item;
use crate::highlight::{StyleId, builtin};
use crate::view::{self, Geometry};
use crate::{Editor, Position, opt, ui, window};

/// The rows that the menu wants on its side of the cursor before it moves to the other.
const USUAL_HEIGHT: usize = 10;

/// Where the word that is being completed starts.
#[derive(Clone, Copy, Debug)]
pub enum MenuAnchor {
    Text(Position),
    /// A byte of the command line.
    CommandLine(usize),
    /// A row and column of the screen.
    Cell(usize, usize),
}

#[derive(Clone)]
pub struct Menu {
    pub items: Rc<MenuItems>,
    pub selected: Option<usize>,
    pub anchor: MenuAnchor,
    /// What was typed of the word, which PmenuMatch highlights.
    pub typed: BString,
}

/// Where the menu is on the screen. The column and width leave out the space before the items and the scroll bar.
#[derive(Clone, Copy, Debug)]
pub struct MenuPlace {
    pub row: usize,
    pub column: usize,
    pub width: usize,
    pub height: usize,
    /// The first item that shows.
    pub first: usize,
    selected: Option<usize>,
    pub has_scroll_bar: bool,
    pub z_index: usize,
    /// The widest word, kind and extra text.
    widths: [usize; 3],
}

/// The row of the word, its column, and the rows of its line above and below it that the menu leaves free.
fn anchor(editor: &Editor, anchor: MenuAnchor) -> Option<(usize, usize, [usize; 2])> {
    let (columns, rows) = window::screen_size(editor);
    match anchor {
        MenuAnchor::CommandLine(cursor) => {
            let line = editor.states.get::<Prompting>()?.command_line.clone()?;
            let (shown, (_, column)) = super::command_line_rows(editor, &super::CommandLine { cursor, ..line });
            Some((
                rows.saturating_sub(shown.len().max(editor.size_option(opt::CMDHEIGHT))),
                column.min(columns - 1),
                [0, 0],
            ))
        }
        MenuAnchor::Cell(row, column) => Some((row.min(rows - 1), column.min(columns - 1), [0, 1])),
        MenuAnchor::Text(position) => {
            let geometry = Geometry::of(editor, editor.window_id())?;
            let (row, column) = super::window::cursor_on_screen(editor);
            let start = view::screen_position(editor, editor.window_id(), position);
            let own = geometry.shape.row_of(view::cells(editor, editor.window_id(), position).0.0);
            let below = geometry.text_rows(position.line, own + 3).saturating_sub(own).max(1);
            Some((start.map_or(row, |start| start.row), start.map_or(column, |start| start.first), [own.min(2), below]))
        }
    }
}

/// The first item to show, so that the selected one has some others around it.
fn scrolled(first: usize, selected: Option<usize>, height: usize, count: usize) -> usize {
    let context = if height > 2 { (height / 2).min(3) } else { 0 };
    let first = match selected {
        Some(selected) if first + context > selected => selected.saturating_sub(context),
        Some(selected) => first.max((selected + context + 1).saturating_sub(height)),
        None => first,
    };
    first.min(count - height)
}

/// Whether the items go side by side above the command line: 'wildmenu' without `pum` in 'wildoptions'.
fn is_bar(editor: &Editor, menu: &Menu) -> bool {
    matches!(menu.anchor, MenuAnchor::CommandLine(_))
        && !crate::option::has_item(&editor.option(opt::WILDOPTIONS), "pum")
}

/// The page of items that holds the selected one, in one row.
fn bar_cells(editor: &Editor, menu: &Menu, width: usize) -> Vec<Cell> {
    let palette = editor.highlights.palette(editor.highlights.active_namespace());
    let (plain, mut made) = (palette.style(builtin::STATUS_LINE), Vec::new());
    for (index, item) in menu.items.from(0).enumerate() {
        let own = cells::of_text(
            item.columns()[0],
            if menu.selected == Some(index) { palette.style(builtin::WILD_MENU) } else { plain },
        );
        if index > 0 && made.len() + own.len() + 2 >= width {
            if menu.selected.is_none_or(|selected| selected < index) {
                cells::push_text(&mut made, b">", plain);
                break;
            }
            made = cells::of_text("< ", plain);
        }
        made.extend(own.into_iter().chain([Cell::blank(plain); 2]));
    }
    made.resize(width, Cell::blank(plain));
    made
}

/// Where the menu goes; none if there is none, no room for it, or a UI draws it.
pub fn place(editor: &mut Editor) -> Option<MenuPlace> {
    let menu = editor.state::<Prompting>().menu.clone()?;
    if ui::is_external(editor, ui::Extension::PopupMenu) || ui::external::is_wildmenu(editor, &menu) {
        return None;
    }
    let (widths, count, (columns, rows)) = (menu.items.widths(), menu.items.count(), window::screen_size(editor));
    let (word_row, word_column, [above, below]) = anchor(editor, menu.anchor)?;
    if is_bar(editor, &menu) {
        let (row, selected) = (word_row.checked_sub(1)?, menu.selected);
        return Some(MenuPlace {
            row,
            column: 0,
            width: columns,
            height: 1,
            first: 0,
            selected,
            has_scroll_bar: false,
            z_index: 250,
            widths,
        });
    }
    let (is_command, limit) = (matches!(menu.anchor, MenuAnchor::CommandLine(_)), editor.size_option(opt::PUMHEIGHT));
    let (bottom, wanted) =
        (rows.saturating_sub(editor.size_option(opt::CMDHEIGHT)), if limit > 0 { count.min(limit) } else { count });
    let goes_above = is_command || (word_row + 2 + wanted.min(USUAL_HEIGHT) >= bottom && word_row > bottom / 2);
    let height =
        wanted.min(if goes_above { word_row.saturating_sub(above) } else { bottom.saturating_sub(word_row + below) });
    if height == 0 || (height == 1 && count > 1 && limit != 1) {
        return None;
    }
    let least = if matches!(menu.anchor, MenuAnchor::Cell(..)) { 0 } else { editor.size_option(opt::PUMWIDTH) };
    let has_scroll_bar = height < count;
    let content = widths.iter().filter(|&&width| width > 0).map(|width| width + 1).sum::<usize>();
    let (bar, width) = (usize::from(has_scroll_bar), content.max(least));
    let column = match word_column + least.min(widths[0]) < columns {
        true if word_column + width + bar <= columns || columns - word_column - bar > least => word_column,
        true if word_column <= least.min(widths[0]) => word_column,
        true => word_column.min(columns.saturating_sub(widths[0] + bar)),
        false if columns < least.max(widths[0]) => 0,
        false => columns - least.min(widths[0]),
    };
    let old = editor.state::<Screen>().menu;
    let newly_selected =
        menu.selected.filter(|_| old.is_none_or(|old| (old.selected, old.height) != (menu.selected, height)));
    Some(MenuPlace {
        row: if goes_above { word_row - above - height } else { word_row + below },
        column,
        width: width.min((columns - column).saturating_sub(bar)),
        height,
        first: scrolled(old.map_or(0, |old| old.first), newly_selected, height, count),
        selected: menu.selected,
        has_scroll_bar,
        z_index: if is_command { 250 } else { 100 },
        widths,
    })
}

/// Which characters of `word` match what was typed: its start, or with `is_fuzzy` the same characters in order.
fn matched(word: &[u8], typed: &[u8], is_fuzzy: bool) -> Vec<bool> {
    let mut wanted = character::iter(typed).map(|(_, cluster)| cluster).peekable();
    let is_prefix = word.get(..typed.len()).is_some_and(|start| start.eq_ignore_ascii_case(typed));
    character::iter(word)
        .map(|(_, cluster)| {
            (is_prefix || is_fuzzy) && wanted.next_if(|next| next.eq_ignore_ascii_case(cluster)).is_some()
        })
        .collect()
}

fn item_cells(editor: &Editor, menu: &Menu, place: &MenuPlace, item: &Item, is_selected: bool) -> Vec<Cell> {
    let palette = editor.highlights.palette(editor.highlights.active_namespace());
    let [word_group, kind_group] =
        [&item.word_group, &item.kind_group].map(|name| editor.highlights.find(name).unwrap_or_default());
    let plain = palette.style(builtin::PMENU);
    let style = |usual, selected| {
        if is_selected {
            palette.over(palette.over(plain, builtin::PMENU_SEL), selected)
        } else {
            palette.over(plain, usual)
        }
    };
    let base = style(builtin::PMENU, builtin::PMENU_SEL);
    let is_fuzzy = matches!(menu.anchor, MenuAnchor::CommandLine(_))
        .then(|| editor.option(opt::WILDOPTIONS))
        .unwrap_or(editor.option(opt::COMPLETEOPT))
        .contains("fuzzy");
    let (mut made, [word, kind, extra]) = (Vec::new(), item.columns());
    for part in editor.option(opt::COMPLETEITEMALIGN).split(',') {
        let (text, own, width): (_, StyleId, _) = match part {
            "abbr" => (word, palette.over(base, word_group), place.widths[0]),
            "kind" => {
                (kind, palette.over(style(builtin::PMENU_KIND, builtin::PMENU_KIND_SEL), kind_group), place.widths[1])
            }
            _ => (extra, style(builtin::PMENU_EXTRA, builtin::PMENU_EXTRA_SEL), place.widths[2]),
        };
        let (end, matches) = (
            made.len() + width + usize::from(width > 0),
            if part == "abbr" { matched(text, &menu.typed, is_fuzzy) } else { Vec::new() },
        );
        for (index, (_, cluster)) in character::iter(text).enumerate().take(place.width) {
            let is_match = matches.get(index) == Some(&true);
            let own = if is_match {
                palette.over(style(builtin::PMENU_MATCH, builtin::PMENU_MATCH_SEL), word_group)
            } else {
                own
            };
            cells::push_character(&mut made, cluster, own, || own);
        }
        made.resize(
            end,
            Cell::blank(if part == "kind" { style(builtin::PMENU_KIND, builtin::PMENU_KIND_SEL) } else { base }),
        );
    }
    cells::truncate(&mut made, place.width, b'>');
    made.resize(place.width, Cell::blank(base));
    made.splice(..0, (place.column > 0).then_some(Cell::blank(base)));
    made
}

/// The cells of the menu, from the space before its items to its scroll bar.
pub(super) fn rows(editor: &Editor, place: &MenuPlace) -> Vec<Vec<Cell>> {
    let Some(menu) = editor.states.get::<Prompting>().and_then(|prompting| prompting.menu.as_ref()) else {
        return Vec::new();
    };
    let (palette, count, blend) = (
        editor.highlights.palette(editor.highlights.active_namespace()),
        menu.items.count(),
        editor.size_option(opt::PUMBLEND),
    );
    if is_bar(editor, menu) {
        return vec![bar_cells(editor, menu, place.width)];
    }
    let (size, hidden) = ((place.height * place.height / count.max(1)).max(1), count.saturating_sub(place.height));
    let thumb = (place.first * place.height.saturating_sub(size) + hidden / 2).checked_div(hidden).unwrap_or(0);
    let row = |(row, item): (usize, std::borrow::Cow<Item>)| {
        let mut made = item_cells(editor, menu, place, &item, menu.selected == Some(place.first + row));
        let bar = if (thumb..thumb + size).contains(&row) { builtin::PMENU_THUMB } else { builtin::PMENU_SBAR };
        made.extend(place.has_scroll_bar.then(|| Cell::blank(palette.style(bar))));
        cells::restyle(made.iter_mut().map(|cell| &mut cell.style), |style| {
            palette.with_blend(style, blend.min(100) as u8)
        });
        made
    };
    menu.items.from(place.first).take(place.height).enumerate().map(row).collect()
}
