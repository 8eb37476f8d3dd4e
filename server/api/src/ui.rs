//! Attaching UIs, and what they tell the core.

use bstr::{BString, ByteSlice};
use nerve_editor::channel::{self, ChannelId};
use nerve_editor::input::{Key, Modifiers, MousePosition};
use nerve_editor::ui::{self, Extension, Extensions, Ui, Uis, multigrid};
use nerve_editor::value::api_field;
use nerve_editor::{Dict, Editor, Error, Event, Result, Value, api, dict, event, mouse, opt, option};

use crate::ensure;

fn caller(editor: &mut Editor) -> Result<ChannelId> {
    channel::caller(editor).ok_or_else(|| Error::new("Only an RPC client can be a UI"))
}

fn check_size(width: i64, height: i64) -> Result<(usize, usize)> {
    ensure(width > 0 && height > 0, "Expected width > 0 and height > 0").map(|()| (width as usize, height as usize))
}

fn attached(editor: &mut Editor) -> Result<Ui> {
    let channel = caller(editor)?;
    let ui = ui::all(editor).iter().find(|ui| ui.channel == channel).cloned();
    ui.ok_or_else(|| Error::new(format!("UI not attached to channel: {}", channel.0)))
}

fn set_option(editor: &mut Editor, ui: &mut Ui, name: &str, value: &Value) -> Result<()> {
    let name = if name == "popupmenu_external" { "ext_popupmenu" } else { name };
    match name {
        "rgb" => ui.is_rgb = api_field(editor, name, value)?,
        "override" => ui.overrides = api_field(editor, name, value)?,
        "term_name" => ui.terminal_name = api_field(editor, name, value)?,
        "term_colors" => ui.terminal_colors = api_field(editor, name, value)?,
        "stdin_tty" => ui.reads_terminal = api_field(editor, name, value)?,
        "stdout_tty" => ui.writes_terminal = api_field(editor, name, value)?,
        "stdin_fd" => editor.state::<Uis>().stdin_fd = api_field::<i64>(editor, name, value)?.try_into().ok(),
        _ => match Extension::NAMED.into_iter().find(|(known, _)| *known == name) {
            Some((_, extension)) => ui.extensions.set(extension, api_field(editor, name, value)?),
            None => return Err(Error::invalid(format!("Invalid UI option: '{name}'"))),
        },
    }
    Ok(())
}

fn update(editor: &mut Editor, changed: Ui) -> Result<()> {
    ui::update(editor, changed.channel, |ui| {
        *ui = changed;
        Ok(())
    })
}

/// Makes the calling client a UI of this size, which from now on gets `redraw` notifications.
#[api(since = 1, remote_only)]
fn nvim_ui_attach(editor: &mut Editor, width: i64, height: i64, options: Dict) -> Result<()> {
    let (width, height) = check_size(width, height)?;
    let mut ui = Ui {
        channel: caller(editor)?,
        width,
        height,
        extensions: Extensions::default(),
        is_rgb: true,
        overrides: false,
        terminal_name: String::new(),
        terminal_colors: 0,
        reads_terminal: false,
        writes_terminal: false,
        menu_height: None,
    };
    options.to_vec().iter().try_for_each(|(name, value)| set_option(editor, &mut ui, &name.to_str_lossy(), value))?;
    ui::attach(editor, ui)
}

/// Ends the calling client's being a UI.
#[api(since = 1, remote_only)]
fn nvim_ui_detach(editor: &mut Editor) -> Result<()> {
    attached(editor).map(|ui| ui::detach(editor, ui.channel))
}

/// Tells the core the UI's new size. The screen is as large as the smallest UI.
#[api(since = 1, remote_only)]
fn nvim_ui_try_resize(editor: &mut Editor, width: i64, height: i64) -> Result<()> {
    let (ui, (width, height)) = (attached(editor)?, check_size(width, height)?);
    update(editor, Ui { width, height, ..ui })
}

/// Asks for a grid of another size. Grid 1 is the screen; for a window, 0 leaves a dimension to the layout.
#[api(since = 6, remote_only)]
fn nvim_ui_try_resize_grid(editor: &mut Editor, grid: i64, width: i64, height: i64) -> Result<()> {
    if grid == 1 {
        return nvim_ui_try_resize(editor, width, height);
    }
    attached(editor)?;
    let id =
        multigrid::window_of(editor, grid).ok_or_else(|| Error::invalid(format!("Invalid window handle: {grid}")))?;
    let [width, height] = [width.clamp(0, 10_000), height.clamp(0, 1_000)].map(|size| size as usize);
    editor.get_window_mut(id)?.states.insert(multigrid::RequestedSize(width, height));
    nerve_editor::window::arrange(editor);
    Ok(())
}

/// Changes one of the options of `nvim_ui_attach()`.
#[api(since = 1, remote_only)]
fn nvim_ui_set_option(editor: &mut Editor, name: String, value: Value) -> Result<()> {
    let mut ui = attached(editor)?;
    let had_line_grid = ui.extensions.has(Extension::LineGrid);
    set_option(editor, &mut ui, &name, &value)?;
    ensure(ui.extensions.has(Extension::LineGrid) == had_line_grid, "ext_linegrid option cannot be changed")?;
    update(editor, ui)
}

/// Tells the core that the UI gained or lost the focus.
#[api(since = 11, remote_only)]
fn nvim_ui_set_focus(editor: &mut Editor, gained: bool) -> Result<()> {
    attached(editor)?;
    event::fire(editor, if gained { Event::FocusGained } else { Event::FocusLost });
    Ok(())
}

/// Tells the core how many rows the UI's own popup menu shows.
#[api(since = 6, remote_only)]
fn nvim_ui_pum_set_height(editor: &mut Editor, height: i64) -> Result<()> {
    let ui = attached(editor)?;
    ensure(height > 0, "Expected pum height > 0")?;
    ensure(ui.extensions.has(Extension::PopupMenu), "It must support the ext_popupmenu option")?;
    update(editor, Ui { menu_height: Some(height as usize), ..ui })
}

/// Tells the core where the UI's own popup menu is, for `pum_getpos()`.
#[api(since = 7, remote_only)]
fn nvim_ui_pum_set_bounds(editor: &mut Editor, width: f64, height: f64, row: f64, col: f64) -> Result<()> {
    ensure(attached(editor)?.extensions.has(Extension::PopupMenu), "UI must support the ext_popupmenu option")?;
    ensure(width > 0.0 && height > 0.0, "Expected width > 0 and height > 0")?;
    editor.state::<Uis>().menu_bounds = Some([width, height, row, col]);
    Ok(())
}

/// Whether a terminal's report of its background colour names a light one.
fn is_light(reply: &[u8]) -> Option<bool> {
    let color = reply.strip_prefix(b"\x1b]11;rgb")?.to_str().ok()?.split_once(':')?.1;
    let share =
        |digits: &str| Some(f64::from(u16::from_str_radix(digits, 16).ok()?) / (16f64.powi(digits.len() as i32) - 1.0));
    let shares = color.split('/').take(3).map(share).collect::<Option<Vec<_>>>()?;
    (shares.len() == 3).then(|| 0.299 * shares[0] + 0.587 * shares[1] + 0.114 * shares[2] >= 0.5)
}

/// The 'background' that the terminal's last report chose.
#[derive(Default)]
struct Detected(Option<&'static str>);

/// Passes on a reply of the terminal's; `event` is "termresponse". A report of its background colour sets
/// 'background', unless the user has.
#[api(since = 12, remote_only)]
fn nvim_ui_term_event(editor: &mut Editor, event: String, value: BString) -> Result<()> {
    ensure(event == "termresponse", format_args!("Invalid 'event': '{event}'"))?;
    if let Some(background) = is_light(&value).map(|is_light| if is_light { "light" } else { "dark" }) {
        let (now, is_set) = (editor.option(opt::BACKGROUND), editor.options.origin(opt::BACKGROUND.id).is_some());
        if *now != *background && (!is_set || editor.state::<Detected>().0 == Some(&*now)) {
            editor.state::<Detected>().0 = Some(background);
            option::set(editor, opt::BACKGROUND, background, option::Target::current(editor, option::Reach::Both))?;
        }
    }
    editor.set_vim_variable("termresponse", &value);
    let details = event::Details::named(editor, "").with_data(dict! { "sequence" => value });
    event::fire_with(editor, Event::TermResponse, details);
    Ok(())
}

/// Describes the attached UIs.
#[api(since = 4)]
fn nvim_list_uis(editor: &mut Editor) -> Result<Vec<Dict>> {
    Ok(ui::all(editor).iter().map(Ui::describe).collect())
}

/// Queues a mouse event at a screen row and column, from 0. `button` is "left", "right", "middle", "x1", "x2",
/// "wheel" or "move"; `action` is "press", "drag" or "release", or for the wheel a direction.
#[api(since = 6, fast)]
fn nvim_input_mouse(
    editor: &mut Editor,
    button: String,
    action: String,
    modifier: String,
    grid: i64,
    row: i64,
    col: i64,
) -> Result<()> {
    let stage = ["press", "drag", "release"].iter().position(|stage| *stage == action);
    let key = match &*button {
        "left" => stage.map(|stage| [Key::LEFT_MOUSE, Key::LEFT_DRAG, Key::LEFT_RELEASE][stage]),
        "middle" => stage.map(|stage| [Key::MIDDLE_MOUSE, Key::MIDDLE_DRAG, Key::MIDDLE_RELEASE][stage]),
        "right" => stage.map(|stage| [Key::RIGHT_MOUSE, Key::RIGHT_DRAG, Key::RIGHT_RELEASE][stage]),
        "x1" => stage.map(|stage| [Key::X1_MOUSE, Key::X1_DRAG, Key::X1_RELEASE][stage]),
        "x2" => stage.map(|stage| [Key::X2_MOUSE, Key::X2_DRAG, Key::X2_RELEASE][stage]),
        "wheel" => {
            let directions = [
                ("up", Key::WHEEL_UP),
                ("down", Key::WHEEL_DOWN),
                ("left", Key::WHEEL_LEFT),
                ("right", Key::WHEEL_RIGHT),
            ];
            directions.into_iter().find(|(name, _)| *name == action).map(|(_, key)| key)
        }
        "move" => Some(Key::MOUSE_MOVE),
        _ => None,
    };
    let key = key.ok_or_else(|| Error::invalid("invalid button or action"))?;
    let key = modifier.chars().filter(|&letter| letter != '-').try_fold(key, |key, letter| {
        match letter.to_ascii_uppercase() {
            'S' => Ok(key.with(Modifiers::SHIFT)),
            'C' => Ok(key.with(Modifiers::CTRL)),
            'A' | 'M' => Ok(key.with(Modifiers::ALT)),
            'T' => Ok(key.with(Modifiers::META)),
            'D' => Ok(key.with(Modifiers::SUPER)),
            _ => Err(Error::invalid(format!("Invalid modifier: {letter}"))),
        }
    })?;
    let window = multigrid::window_of(editor, grid).and_then(|id| editor.windows.get(id));
    let (top, left) = window.map_or((0, 0), |window| (window.row as i64, window.column as i64));
    mouse::input(editor, key, MousePosition { grid, row: row.saturating_add(top), column: col.saturating_add(left) });
    Ok(())
}

/// Shows a menu at the pointer or at the cursor, and gives the index of the label that is chosen.
#[api(lua_only)]
#[expect(non_snake_case)]
fn nvim__choose(editor: &mut Editor, labels: Vec<BString>, at_pointer: bool) -> Result<Option<usize>> {
    Ok(mouse::choose(editor, &labels, at_pointer))
}
