//! The mouse: what is under the pointer, and what clicks, drags and the wheel do there.

mod popup;
mod target;

use std::time::{Duration, Instant};

use nerve_text::character;
pub use popup::choose;
pub use target::{Part, Target, target_at};

use crate::input::{Key, Modifiers, MousePosition, Remap};
use crate::mode::{self, Mode, Shape, Visual};
use crate::normal::{self, cursor};
use crate::render::{self, Bar, Click};
use crate::window::{self, Axis};
use crate::{Editor, Position, Result, WindowId, ex, fold, opt, option, script, view};

#[derive(Default)]
struct Mouse {
    /// The last press, when it was, and how many came just before it at the same place.
    last_press: Option<(Key, MousePosition, Instant, u8)>,
    /// What the left button went down on, while it is held.
    held: Option<Target>,
}

/// Whether 'mouse' has the current mode.
pub fn is_wanted(editor: &Editor) -> bool {
    let letter = match editor.mode {
        Mode::HitEnter | Mode::More | Mode::Confirm => return editor.option(opt::MOUSE).contains('r'),
        Mode::CommandLine => 'c',
        Mode::Typing(_) => 'i',
        _ if editor.visual.is_some() => 'v',
        _ => 'n',
    };
    let modes = editor.option(opt::MOUSE);
    modes.contains([letter, 'a']) || (modes.contains('h') && &*editor.option(opt::BUFTYPE) == "help")
}

/// Queues a mouse key. Presses in quick succession at one place become double, triple and quadruple clicks.
pub fn input(editor: &mut Editor, key: Key, position: MousePosition) {
    let limit = Duration::from_millis(editor.size_option(opt::MOUSETIME) as u64);
    let (mouse, plain) = (editor.state::<Mouse>(), key.split().1);
    if matches!(plain, Key::LEFT_MOUSE | Key::MIDDLE_MOUSE | Key::RIGHT_MOUSE) {
        let earlier = mouse
            .last_press
            .filter(|(button, place, time, _)| (*button, *place) == (plain, position) && time.elapsed() <= limit);
        mouse.last_press = Some((plain, position, Instant::now(), earlier.map_or(0, |(.., count)| (count + 1) % 4)));
    }
    let is_button =
        !matches!(plain, Key::WHEEL_UP | Key::WHEEL_DOWN | Key::WHEEL_LEFT | Key::WHEEL_RIGHT | Key::MOUSE_MOVE);
    let repeats = mouse.last_press.filter(|_| is_button).map_or(0, |(.., count)| count);
    editor.input.type_mouse(key.with(Modifiers(repeats * Modifiers::DOUBLE_CLICK.0)), position);
}

fn pointer(editor: &Editor) -> (usize, usize) {
    (editor.input.mouse.row.max(0) as usize, editor.input.mouse.column.max(0) as usize)
}

/// Puts the cursor of the current window under the pointer, or as near as the window reaches.
fn move_cursor(editor: &mut Editor) {
    let ((row, column), (top, left), height) =
        (pointer(editor), editor.window().text_origin(), editor.window().text_height());
    if row < top || row >= top + height {
        view::scroll_lines(editor, row as isize - if row < top { top } else { top + height - 1 } as isize);
    }
    let row = row.saturating_sub(top).min(height.saturating_sub(1));
    if let Some((line, cell)) = view::measure(editor, editor.window_id(), |geometry| {
        view::position_at(geometry, row, render::unconcealed_column(geometry.window, row, column.saturating_sub(left)))
    }) {
        cursor::to_column(editor, line, cell);
    }
}

fn select(editor: &mut Editor, shape: Shape, anchor: Position) {
    let is_select = option::has_item(&editor.option(opt::SELECTMODE), "mouse");
    editor.visual = Some(Visual { shape, anchor, anchor_offset: 0, is_select });
    mode::announce(editor);
}

/// Selects the word under the cursor, or up to the partner of a bracket.
fn select_word(editor: &mut Editor) -> Result<()> {
    let is_bracket = editor
        .option(opt::MATCHPAIRS)
        .split([',', ':'])
        .any(|it| it.as_bytes() == character::at(editor.cursor_line(), editor.cursor().column));
    let keys: Vec<_> = if is_bracket { "v%" } else { "viw" }.chars().map(Key::Char).collect();
    normal::execute(editor, &keys, Remap::No)
}

fn run_click(editor: &mut Editor, click: Click, key: Key, clicks: usize) -> Result<()> {
    let (modifiers, button) = key.split();
    match click {
        Click::Tab(0) if clicks > 1 => ex::run(editor, "$tabnew"),
        Click::Tab(0) => ex::run(editor, "tabnext"),
        Click::Tab(number) if button != Key::MIDDLE_MOUSE => ex::run(editor, format!("tabnext {number}")),
        Click::CloseTab(999) => ex::run(editor, "tabclose"),
        Click::Tab(number) | Click::CloseTab(number) => ex::run(editor, format!("tabclose {number}")),
        Click::Call(name, number) => {
            let letter = if button == Key::LEFT_MOUSE {
                "l"
            } else if button == Key::RIGHT_MOUSE {
                "r"
            } else {
                "m"
            };
            let held = [(Modifiers::SHIFT, 's'), (Modifiers::CTRL, 'c'), (Modifiers::ALT, 'a'), (Modifiers::META, 'm')];
            let held: String = held
                .into_iter()
                .map(|(modifier, letter)| if modifiers.contains(modifier) { letter } else { ' ' })
                .collect();
            script::call(editor, &name.to_string(), vec![number.into(), clicks.into(), letter.into(), held.into()])
                .map(drop)
        }
        Click::Nothing => Ok(()),
    }
}

fn press_in_text(editor: &mut Editor, key: Key, clicks: usize) -> Result<()> {
    let (modifiers, button) = key.split();
    let extends = modifiers.contains(Modifiers::SHIFT)
        || (button == Key::RIGHT_MOUSE && &*editor.option(opt::MOUSEMODEL) == "extend");
    if extends && editor.visual.is_none() {
        select(editor, Shape::Characters, editor.cursor());
    } else if !extends && button == Key::LEFT_MOUSE {
        normal::end_visual(editor);
    }
    let opens_menu = !extends && button == Key::RIGHT_MOUSE && !modifiers.contains(Modifiers::CTRL);
    if !opens_menu || (editor.visual.is_none() && &*editor.option(opt::MOUSEMODEL) == "popup_setpos") {
        move_cursor(editor);
    }
    if opens_menu {
        return ex::run(editor, "silent! popup! PopUp");
    }
    match clicks {
        _ if button == Key::MIDDLE_MOUSE => return normal::execute(editor, &['"', '*', 'P'].map(Key::Char), Remap::No),
        _ if modifiers.contains(Modifiers::CTRL) => {
            return ex::run(editor, if button == Key::LEFT_MOUSE { "normal! \x1d" } else { "pop" });
        }
        2 if &*editor.option(opt::BUFTYPE) == "quickfix" => return normal::execute(editor, &[Key::ENTER], Remap::Yes),
        2 => return select_word(editor),
        3 => select(editor, Shape::Lines, editor.cursor()),
        4 => select(editor, Shape::Block, editor.cursor()),
        _ => {}
    }
    Ok(())
}

fn press(editor: &mut Editor, key: Key, clicks: usize) -> Result<()> {
    let (row, column) = pointer(editor);
    let target = target_at(editor, row, column);
    editor.state::<Mouse>().held = target;
    let Some(Target { window, part, row, column }) = target else {
        let click = render::click_at(editor, Bar::Tabs, column).filter(|_| row == 0);
        return click.map_or(Ok(()), |click| run_click(editor, click, key, clicks));
    };
    let bar = match part {
        Part::Status => Some(Bar::Status(window)),
        Part::Bar => Some(Bar::Window(window)),
        Part::Text => Some(Bar::Column(window, row)).filter(|_| {
            column + view::text_width(editor, window) < editor.windows.get(window).map_or(0, |it| it.width)
        }),
        _ => None,
    };
    if let Some(click) = bar.and_then(|bar| render::click_at(editor, bar, column)) {
        return run_click(editor, click, key, clicks);
    } else if part == Part::Separator || !editor.get_window(window)?.is_focusable() {
        return Ok(());
    }
    window::enter(editor, window)?;
    let in_fold_column = view::measure(editor, window, |geometry| {
        let line = render::drawn_row(geometry.window, row).filter(|_| column < geometry.gutter.folds)?.line;
        Some((line, if geometry.fold(line).is_some() { fold::Action::Open } else { fold::Action::Close }))
    });
    match in_fold_column.flatten() {
        _ if part != Part::Text => {}
        Some((line, action)) => drop(fold::change(editor, line, action)),
        None => press_in_text(editor, key, clicks)?,
    }
    Ok(())
}

fn drag(editor: &mut Editor, key: Key) -> Result<()> {
    let (Some(held), (row, column)) = (editor.state::<Mouse>().held, pointer(editor)) else { return Ok(()) };
    let Some(window) = editor.windows.get(held.window) else { return Ok(()) };
    let (bottom, right) = (window.row + window.height, window.column + window.width);
    match held.part {
        Part::Status => window::drag(editor, held.window, Axis::Height, row as isize - bottom as isize),
        Part::Separator => window::drag(editor, held.window, Axis::Width, column as isize - right as isize),
        Part::Text if held.window == editor.window_id() => {
            let anchor = editor.cursor();
            move_cursor(editor);
            if editor.visual.is_none() && editor.cursor() != anchor {
                select(
                    editor,
                    if key.split().0.contains(Modifiers::ALT) { Shape::Block } else { Shape::Characters },
                    anchor,
                );
            }
        }
        _ => {}
    }
    Ok(())
}

fn wheel(editor: &mut Editor, window: WindowId, key: Key) -> Result<()> {
    let (modifiers, direction) = key.split();
    let is_vertical = matches!(direction, Key::WHEEL_UP | Key::WHEEL_DOWN);
    let (name, default) = if is_vertical { ("ver:", 3) } else { ("hor:", 6) };
    let step = option::items(&editor.option(opt::MOUSESCROLL))
        .find_map(|item| item.strip_prefix(name)?.parse::<u16>().ok())
        .unwrap_or(default);
    let sign = if matches!(direction, Key::WHEEL_UP | Key::WHEEL_LEFT) { -1 } else { 1 };
    let by_page = modifiers.contains(Modifiers::SHIFT) || modifiers.contains(Modifiers::CTRL);
    window::with_window(editor, window, |editor| {
        match (is_vertical, by_page) {
            (true, true) => return view::scroll_pages(editor, sign),
            (true, false) => _ = view::scroll_lines(editor, sign * step as isize),
            (false, _) => view::scroll_columns(
                editor,
                sign * if by_page { editor.window().width as isize } else { step as isize },
            ),
        }
        Ok(())
    })
}

/// Does what a mouse key does when it is not mapped, in any mode.
pub fn handle(editor: &mut Editor, key: Key) -> Result<()> {
    let (modifiers, plain) = key.split();
    let clicks = 1 + usize::from((modifiers.0 & Modifiers::QUADRUPLE_CLICK.0) / Modifiers::DOUBLE_CLICK.0);
    match plain {
        Key::LEFT_MOUSE | Key::MIDDLE_MOUSE | Key::RIGHT_MOUSE => press(editor, key, clicks),
        Key::LEFT_DRAG | Key::RIGHT_DRAG => drag(editor, key),
        Key::WHEEL_UP | Key::WHEEL_DOWN | Key::WHEEL_LEFT | Key::WHEEL_RIGHT => {
            let (row, column) = pointer(editor);
            wheel(editor, target_at(editor, row, column).map_or(editor.window_id(), |target| target.window), key)
        }
        Key::MOUSE_MOVE => Ok(()),
        _ => {
            editor.state::<Mouse>().held = None;
            Ok(())
        }
    }
}
