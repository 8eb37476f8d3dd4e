//! The UIs that are attached, and what is sent to them.

pub mod difference;
pub mod external;
mod legacy;
mod modes;
pub mod multigrid;
mod state;

use std::rc::Rc;

use nerve_protocol::Wire;
use nerve_protocol::ui::{Batch, Event, Grid, Region};

use crate::channel::{self, ChannelId};
use crate::{Dict, Editor, Error, Result, Value, dict, event, opt, render, window};

/// Something that a UI can take over from the core, or a newer form of the protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    CommandLine,
    PopupMenu,
    Tabline,
    WildMenu,
    Messages,
    LineGrid,
    MultiGrid,
    HighlightState,
    TerminalColors,
}

impl Extension {
    pub const NAMED: [(&str, Self); 9] = [
        ("ext_cmdline", Self::CommandLine),
        ("ext_popupmenu", Self::PopupMenu),
        ("ext_tabline", Self::Tabline),
        ("ext_wildmenu", Self::WildMenu),
        ("ext_messages", Self::Messages),
        ("ext_linegrid", Self::LineGrid),
        ("ext_multigrid", Self::MultiGrid),
        ("ext_hlstate", Self::HighlightState),
        ("ext_termcolors", Self::TerminalColors),
    ];
}

/// A set of extensions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extensions(u16);

impl Extensions {
    pub fn has(self, extension: Extension) -> bool {
        self.0 >> extension as u16 & 1 != 0
    }

    /// Turns one on, with those that it needs, or off.
    pub fn set(&mut self, extension: Extension, is_on: bool) {
        self.0 = self.0 & !(1 << extension as u16) | u16::from(is_on) << extension as u16;
        if is_on && matches!(extension, Extension::Messages | Extension::MultiGrid | Extension::HighlightState) {
            self.set(Extension::LineGrid, true);
        }
        if is_on && extension == Extension::Messages {
            self.set(Extension::CommandLine, true);
        }
    }
}

/// A UI on a channel.
#[derive(Clone, Debug)]
pub struct Ui {
    pub channel: ChannelId,
    pub width: usize,
    pub height: usize,
    pub extensions: Extensions,
    pub is_rgb: bool,
    /// Whether its extensions are used even if another UI lacks them.
    pub overrides: bool,
    pub terminal_name: String,
    pub terminal_colors: i64,
    pub reads_terminal: bool,
    pub writes_terminal: bool,
    /// The most rows that its own popup menu shows.
    pub menu_height: Option<usize>,
}

/// Gets the events of what it has taken over, as `vim.ui_attach()` callbacks do.
pub type Listener = Rc<dyn Fn(&mut Editor, &str, &[Wire])>;

#[derive(Default)]
pub struct Uis {
    list: Vec<Ui>,
    listeners: Vec<(u32, Extensions, Listener)>,
    /// Events that the listeners have not been given yet.
    unheard: Vec<(&'static str, Vec<Wire>)>,
    /// Whether a listener is running. What it causes waits for the next round.
    is_telling: bool,
    active: Extensions,
    /// Events since the last flush.
    batch: Batch,
    sent: state::Sent,
    /// A descriptor from which a UI asked the first buffer to be read.
    pub stdin_fd: Option<i32>,
    /// The width, height, row and column of a UI's own popup menu.
    pub menu_bounds: Option<[f64; 4]>,
}

pub fn all(editor: &Editor) -> &[Ui] {
    editor.states.get::<Uis>().map_or(&[], |uis| &uis.list)
}

pub fn is_attached(editor: &Editor) -> bool {
    !all(editor).is_empty()
}

/// Whether UIs have taken this over.
pub fn is_external(editor: &Editor, extension: Extension) -> bool {
    editor.states.get::<Uis>().is_some_and(|uis| uis.active.has(extension))
}

/// Queues an event for every UI.
pub fn send(editor: &mut Editor, event: &Event) {
    if is_attached(editor) {
        editor.state::<Uis>().batch.push(event);
    }
}

/// Queues an event of an extension, for UIs and listeners.
fn send_named(editor: &mut Editor, name: &'static str, arguments: Vec<Wire>) {
    let uis = editor.state::<Uis>();
    if !uis.list.is_empty() {
        uis.batch.named(name, &arguments);
    }
    if !uis.listeners.is_empty() {
        uis.unheard.push((name, arguments));
    }
}

/// Sends one event to one UI at once.
pub fn send_to(editor: &mut Editor, channel: ChannelId, event: &Event) {
    let mut batch = Batch::new();
    batch.push(event);
    channel::send(editor, channel, batch.finish());
}

/// Writes bytes as they are to the terminal of every terminal UI, as for an OSC 52 copy.
pub fn write_to_terminals(editor: &mut Editor, bytes: &[u8]) {
    for channel in all(editor).iter().filter(|ui| ui.writes_terminal).map(|ui| ui.channel).collect::<Vec<_>>() {
        send_to(editor, channel, &Event::Other { name: "ui_send".into(), arguments: vec![bytes.into()] });
    }
}

/// Takes the size and the extensions that all UIs can agree on.
fn reconcile(editor: &mut Editor) {
    let uis = editor.state::<Uis>();
    let common = uis.list.iter().map(|ui| ui.extensions.0).reduce(|common, own| common & own).unwrap_or(0);
    let forced =
        uis.list.iter().filter(|ui| ui.overrides).map(|ui| ui.extensions).chain(uis.listeners.iter().map(|it| it.1));
    let active = Extensions(forced.fold(common, |active, own| active | own.0));
    let before = std::mem::replace(&mut uis.active, active);
    let size =
        uis.list.iter().map(|ui| (ui.width, ui.height)).reduce(|least, own| (least.0.min(own.0), least.1.min(own.1)));
    if active.has(Extension::Messages) != before.has(Extension::Messages) {
        editor.options.store(opt::CMDHEIGHT, i64::from(!active.has(Extension::Messages)));
    }
    if active.has(Extension::MultiGrid) != before.has(Extension::MultiGrid) {
        forget_screen(editor);
    }
    let old_size = window::screen_size(editor);
    if let Some((width, height)) = size {
        if editor.size_option(opt::WINDOW) + 1 >= old_size.1.min(height) {
            editor.options.store(opt::WINDOW, height.clamp(2, Grid::LARGEST.1) as i64 - 1);
        }
        editor.options.store(opt::COLUMNS, width.clamp(12, Grid::LARGEST.0) as i64);
        editor.options.store(opt::LINES, height.clamp(2, Grid::LARGEST.1) as i64);
    }
    window::arrange(editor);
    render::invalidate(editor);
    if window::screen_size(editor) != old_size && editor.vim_variable("vim_did_enter").is_truthy() {
        editor.pump.schedule(|editor| _ = event::fire(editor, crate::Event::VimResized));
    }
}

fn announce(editor: &mut Editor, event: crate::Event, channel: ChannelId) {
    let details = event::Details::buffer(editor, editor.buffer_id()).with_event(dict! { "chan" => channel.0 });
    event::fire_with(editor, event, details);
}

/// Fires UIEnter for the UIs that attached during start-up.
pub fn announce_attached(editor: &mut Editor) {
    for channel in all(editor).iter().map(|ui| ui.channel).collect::<Vec<_>>() {
        announce(editor, crate::Event::UIEnter, channel);
    }
}

/// A terminal that shows direct colour gets 'termguicolors', unless the user has chosen.
fn offer_true_color(editor: &mut Editor) {
    if all(editor).iter().any(|ui| ui.writes_terminal && ui.is_rgb)
        && editor.options.origin(opt::TERMGUICOLORS.id).is_none()
    {
        editor.options.store(opt::TERMGUICOLORS, true);
    }
}

pub fn attach(editor: &mut Editor, ui: Ui) -> Result<()> {
    let (uis, channel) = (editor.state::<Uis>(), ui.channel);
    if uis.list.iter().any(|other| other.channel == channel) {
        return Err(Error::new(format!("UI already attached to channel: {}", channel.0)));
    }
    uis.list.push(ui);
    uis.sent = state::Sent::default();
    offer_true_color(editor);
    reconcile(editor);
    if editor.vim_variable("vim_did_enter").is_truthy() {
        announce(editor, crate::Event::UIEnter, channel);
    }
    Ok(())
}

/// Forgets the UI on a channel, if there is one.
pub fn detach(editor: &mut Editor, channel: ChannelId) {
    if all(editor).iter().any(|ui| ui.channel == channel) {
        editor.state::<Uis>().list.retain(|ui| ui.channel != channel);
        reconcile(editor);
        announce(editor, crate::Event::UILeave, channel);
    }
}

/// Changes the size or the options of the UI on a channel.
pub fn update(editor: &mut Editor, channel: ChannelId, change: impl FnOnce(&mut Ui) -> Result<()>) -> Result<()> {
    let ui = editor.state::<Uis>().list.iter_mut().find(|ui| ui.channel == channel);
    change(ui.ok_or_else(|| Error::new(format!("UI not attached to channel: {}", channel.0)))?)?;
    offer_true_color(editor);
    reconcile(editor);
    Ok(())
}

/// Sets or removes the listener of a namespace.
pub fn set_listener(editor: &mut Editor, namespace: u32, listener: Option<(Extensions, Listener)>) {
    let listeners = &mut editor.state::<Uis>().listeners;
    listeners.retain(|(other, ..)| *other != namespace);
    listeners.extend(listener.map(|(extensions, listener)| (namespace, extensions, listener)));
    reconcile(editor);
}

/// Gives the listeners the events that are waiting for them. Returns whether there were any.
pub fn tell_listeners(editor: &mut Editor) -> bool {
    let Some(uis) = editor.states.get_mut::<Uis>().filter(|uis| !uis.unheard.is_empty() && !uis.is_telling) else {
        return false;
    };
    let (events, listeners) = (std::mem::take(&mut uis.unheard), uis.listeners.clone());
    uis.is_telling = true;
    for (name, arguments) in events {
        let extension = match name.split('_').next() {
            Some("cmdline") => Extension::CommandLine,
            Some("popupmenu") => Extension::PopupMenu,
            Some("wildmenu") => Extension::WildMenu,
            Some("tabline") => Extension::Tabline,
            _ => Extension::Messages,
        };
        for (_, _, listener) in listeners.iter().filter(|(_, extensions, _)| extensions.has(extension)) {
            editor.unprotected(|editor| listener(editor, name, &arguments));
        }
    }
    editor.state::<Uis>().is_telling = false;
    true
}

/// Makes the next frame send every cell again.
pub fn forget_screen(editor: &mut Editor) {
    let sent = &mut editor.state::<Uis>().sent;
    (sent.grid, sent.legacy) = Default::default();
}

/// Sends what differs from the last frame. `scrolled` are the regions of windows whose top line changed.
pub fn present(editor: &mut Editor, frame: &Grid, cursor: (usize, usize), scrolled: &[Region]) {
    state::send_changes(editor);
    multigrid::send_viewports(editor);
    let uis = editor.state::<Uis>();
    let mut lines = Batch::new();
    difference::send(&mut lines, 1, &mut uis.sent.grid, frame, scrolled);
    if uis.sent.cursor.replace((1, cursor.0, cursor.1)) == Some((1, cursor.0, cursor.1))
        && uis.batch.is_empty()
        && lines.is_empty()
    {
        return;
    }
    lines.push(&Event::CursorGoto { grid: 1, row: cursor.0, column: cursor.1 });
    let (general, mut shown) =
        (if uis.batch.is_empty() { Vec::new() } else { uis.batch.finish() }, std::mem::take(&mut uis.sent.legacy));
    let old_style = all(editor).iter().find(|ui| !ui.extensions.has(Extension::LineGrid));
    let cells = old_style.map(|ui| legacy::events(editor, &mut shown, frame, cursor, ui.is_rgb));
    editor.state::<Uis>().sent.legacy = shown;
    let [lines, cells] = [lines, cells.unwrap_or_default()].map(|mut batch| {
        batch.push(&Event::Flush);
        batch.finish()
    });
    for (channel, extensions) in all(editor).iter().map(|ui| (ui.channel, ui.extensions)).collect::<Vec<_>>() {
        channel::send(
            editor,
            channel,
            [&general[..], if extensions.has(Extension::LineGrid) { &lines } else { &cells }].concat(),
        );
    }
}

/// Sends the queued events.
pub fn flush(editor: &mut Editor) {
    let uis = editor.state::<Uis>();
    uis.batch.push(&Event::Flush);
    let bytes = uis.batch.finish();
    for channel in all(editor).iter().map(|ui| ui.channel).collect::<Vec<_>>() {
        channel::send(editor, channel, bytes.clone());
    }
}

fn follow_directory(editor: &mut Editor, _: &event::Details) {
    editor.state::<Uis>().sent.directory = None;
}

crate::hook!(Fired(crate::Event::DirChanged, follow_directory));

impl Ui {
    /// As `nvim_list_uis()` gives it.
    pub fn describe(&self) -> Dict {
        let described = dict! {
            "width" => self.width, "height" => self.height, "rgb" => self.is_rgb, "override" => self.overrides,
            "term_name" => &self.terminal_name, "term_background" => "", "term_colors" => self.terminal_colors,
            "stdin_tty" => self.reads_terminal, "stdout_tty" => self.writes_terminal, "chan" => self.channel.0,
        };
        for (name, extension) in Extension::NAMED {
            described.set(name, Value::Bool(self.extensions.has(extension)));
        }
        described
    }
}
