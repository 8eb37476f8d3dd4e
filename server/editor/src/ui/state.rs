//! What UIs know besides the cells: styles, options, the mode and the title. Each is sent when it changes.

use bstr::BString;
use nerve_protocol::Wire;
use nerve_protocol::ui::{DefaultColors, Event, Grid, ModeInfo};

use super::{Extension, Uis, modes};
use crate::highlight::{StyleId, builtin};
use crate::option::{self, OptionValue, Reach, Target};
use crate::{Editor, opt, render};

const OPTIONS: [&str; 16] = [
    "ambiwidth",
    "arabicshape",
    "emoji",
    "guifont",
    "guifontwide",
    "linespace",
    "mousefocus",
    "mousehide",
    "mousemoveevent",
    "pumblend",
    "showtabline",
    "termguicolors",
    "termsync",
    "ttimeout",
    "ttimeoutlen",
    "verbose",
];

#[derive(Default)]
pub(super) struct Sent {
    pub grid: Grid,
    pub grids: std::collections::BTreeMap<u32, super::multigrid::Known>,
    pub legacy: super::legacy::Shown,
    /// Grid, row and column.
    pub cursor: Option<(u32, usize, usize)>,
    styles: usize,
    /// The generation of options and the version of highlights.
    versions: Option<(u64, u64)>,
    options: Vec<Wire>,
    colors: Option<(DefaultColors, [u32; 2])>,
    groups: Vec<StyleId>,
    modes: Option<(bool, Vec<ModeInfo>)>,
    mode: Option<usize>,
    mouse: Option<bool>,
    title: BString,
    icon: BString,
    pub directory: Option<std::path::PathBuf>,
}

fn option_values(editor: &Editor) -> Vec<(&'static str, Wire)> {
    let value = |name: &str| match option::get(
        editor,
        option::find(name.as_bytes())?,
        Target::current(editor, Reach::Global),
    ) {
        OptionValue::Bool(on) => Some(on.into()),
        OptionValue::Number(number) => Some(number.into()),
        OptionValue::Text(text) => Some((*text).into()),
    };
    let own = OPTIONS.into_iter().filter_map(|name| Some((name, value(name)?)));
    own.chain(Extension::NAMED.map(|(name, extension)| (name, super::is_external(editor, extension).into()))).collect()
}

fn send_colors(editor: &mut Editor, sent: &mut Sent) {
    let (normal, fallback) = (editor.highlights.normal(), editor.highlights.default_colors());
    let colors = DefaultColors {
        foreground: normal.foreground,
        background: normal.background,
        special: normal.special,
        terminal_foreground: normal.terminal_foreground.map(u32::from),
        terminal_background: normal.terminal_background.map(u32::from),
    };
    if sent.colors.replace((colors, fallback)) == Some((colors, fallback)) {
        return;
    }
    for ui in super::all(editor).to_vec() {
        let filled = DefaultColors {
            foreground: Some(fallback[0]),
            background: Some(fallback[1]),
            special: colors.special.or(Some(0xff0000)),
            ..colors
        };
        super::send_to(
            editor,
            ui.channel,
            &Event::DefaultColors(if ui.extensions.has(Extension::TerminalColors) { colors } else { filled }),
        );
    }
}

/// The events for whatever follows from options and highlight groups.
fn settings_events(editor: &mut Editor, sent: &mut Sent) -> Vec<Event> {
    let mut events = Vec::new();
    let (names, values): (Vec<_>, Vec<_>) = option_values(editor).into_iter().unzip();
    for (index, name) in
        names.into_iter().enumerate().filter(|(index, _)| sent.options.get(*index) != values.get(*index))
    {
        events.push(Event::OptionSet { name: name.into(), value: values[index].clone() });
    }
    sent.options = values;
    send_colors(editor, sent);
    let palette = editor.highlights.palette(editor.highlights.active_namespace());
    let groups: Vec<_> = builtin::ALL.iter().map(|(group, _)| palette.style(*group)).collect();
    for (index, (_, name)) in
        builtin::ALL.iter().enumerate().filter(|(index, _)| sent.groups.get(*index) != groups.get(*index))
    {
        events
            .push(Event::Other { name: "hl_group_set".into(), arguments: vec![(*name).into(), groups[index].into()] });
    }
    sent.groups = groups;
    let cursors = editor.option(opt::GUICURSOR);
    let modes = (!cursors.is_empty(), modes::parse(editor, &cursors).unwrap_or_default());
    if sent.modes.as_ref() != Some(&modes) {
        (sent.modes, sent.mode) = (Some(modes.clone()), None);
        events.push(Event::ModeInfo { enabled: modes.0, modes: modes.1 });
    }
    events
}

pub(super) fn send_changes(editor: &mut Editor) {
    let mut sent = std::mem::take(&mut editor.state::<Uis>().sent);
    let versions = (editor.options.generation, editor.highlights.version());
    let mut events =
        if sent.versions.replace(versions) == Some(versions) { Vec::new() } else { settings_events(editor, &mut sent) };
    let (index, name) = modes::current(editor);
    if sent.mode.replace(index) != Some(index) {
        events.push(Event::ModeChange { name: name.into(), index });
    }
    let wants_mouse = crate::mouse::is_wanted(editor);
    if sent.mouse.replace(wants_mouse) != Some(wants_mouse) {
        events.push(Event::Mouse(wants_mouse));
    }
    let [title, icon] = render::titles(editor);
    if std::mem::replace(&mut sent.title, title.clone()) != title {
        events.push(Event::Title(if title.is_empty() { (*editor.option(opt::TITLEOLD)).into() } else { title }));
    }
    if std::mem::replace(&mut sent.icon, icon.clone()) != icon {
        events.push(Event::Other { name: "set_icon".into(), arguments: vec![icon.into()] });
    }
    if sent.directory.is_none() {
        let directory = sent.directory.insert(std::env::current_dir().unwrap_or_default());
        events.push(Event::Other { name: "chdir".into(), arguments: vec![crate::path::bytes(directory).into()] });
    }
    let styles = editor.highlights.styles();
    let define = |id: usize| {
        let [rgb, terminal] = styles.attributes(id as StyleId);
        Event::DefineStyle { id: id as StyleId, rgb, terminal }
    };
    events.splice(..0, (std::mem::replace(&mut sent.styles, styles.count()).max(1)..styles.count()).map(define));
    drop(styles);
    let uis = editor.state::<Uis>();
    events.iter().for_each(|event| uis.batch.push(event));
    uis.sent = sent;
}
