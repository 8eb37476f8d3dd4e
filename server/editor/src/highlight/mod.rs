//! Highlight groups, their links and namespaces, and the styles that they resolve to.

pub mod builtin;
mod color;
mod command;
mod convert;
mod definition;
pub mod matches;
mod style;
mod window;

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use bstr::BString;
pub use color::{Color, named_colors, terminal_color};
pub use convert::{chunks_from, chunks_to_value, group_from, group_to_value, groups_from};
pub use definition::Definition;
use foldhash::HashMap;
pub use style::{Style, StyleId, Styles};
pub use window::{namespace_of, set_window_namespace, window_namespace};

use crate::{Editor, Result, bail};

/// A highlight group's number, from 1. The default, 0, is no group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GroupId(pub u32);

impl GroupId {
    pub const NONE: Self = Self(0);
    /// Marks an id that stands for a style of its own; see [`Highlights::unnamed`].
    const UNNAMED: u32 = 1 << 31;

    pub fn is_some(self) -> bool {
        self != Self::NONE
    }
}

/// The group of this name, which is made if it is new; none for a name that no group can have.
pub fn group(editor: &mut Editor, name: &(impl AsRef<[u8]> + ?Sized)) -> GroupId {
    let (highlights, name) = (&mut *editor.highlights, name.as_ref());
    highlights.ids.get(name).copied().unwrap_or_else(|| {
        let id = highlights.group(&String::from_utf8_lossy(name)).unwrap_or_default();
        if id.is_some() && highlights.name(id).as_bytes() == name {
            highlights.ids.insert(name.into(), id);
        }
        id
    })
}

/// Groups laid over one another, the last on top.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Groups {
    One(GroupId),
    Stack(Rc<[GroupId]>),
}

impl Groups {
    pub fn as_slice(&self) -> &[GroupId] {
        match self {
            Self::One(GroupId::NONE) => &[],
            Self::One(group) => std::slice::from_ref(group),
            Self::Stack(groups) => groups,
        }
    }

    pub fn top(&self) -> GroupId {
        self.as_slice().last().copied().unwrap_or_default()
    }
}

impl Default for Groups {
    fn default() -> Self {
        Self::One(GroupId::NONE)
    }
}

impl From<GroupId> for Groups {
    fn from(group: GroupId) -> Self {
        Self::One(group)
    }
}

/// A piece of text in one highlight.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Chunk {
    pub text: BString,
    pub groups: Groups,
}

impl Chunk {
    pub fn new(text: impl Into<BString>, groups: impl Into<Groups>) -> Self {
        Self { text: text.into(), groups: groups.into() }
    }

    pub fn plain(text: impl Into<BString>) -> Self {
        Self::new(text, GroupId::NONE)
    }
}

/// The cells that `chunks` take.
pub fn width_of(chunks: &[Chunk]) -> usize {
    chunks.iter().map(|chunk| nerve_text::character::text_width(&chunk.text)).sum()
}

#[derive(Debug)]
struct Group {
    name: Box<str>,
    definition: Definition,
    /// What `:highlight clear` brings back.
    default_link: Option<GroupId>,
    /// `@a.b` looks like `@a` until it is defined itself.
    parent: Option<GroupId>,
    is_defined: bool,
}

/// All highlight groups. Namespace 0 is the global one.
#[derive(Debug)]
pub struct Highlights {
    groups: Vec<Group>,
    /// By name in lower case, and for the groups that scripts have asked for, also as it is written.
    ids: HashMap<Vec<u8>, GroupId>,
    namespaces: HashMap<u32, HashMap<GroupId, Definition>>,
    /// The namespace that `nvim_set_hl_ns` chose.
    active: u32,
    /// The namespace that `nvim_set_hl_ns_fast` chose for the window that is being drawn.
    pub drawing: Option<u32>,
    is_light: bool,
    /// Grows with every change that could alter a cell.
    version: u64,
    styles: RefCell<Styles>,
    resolved: RefCell<HashMap<(u32, GroupId), StyleId>>,
}

const DEFAULTS: &str = include_str!("defaults.txt");
const LONGEST_NAME: usize = 200;
const MOST_GROUPS: usize = 20_000;
/// Links are followed no further, so a cycle ends.
const LONGEST_CHAIN: usize = 100;

impl Default for Highlights {
    fn default() -> Self {
        let mut highlights = Self {
            groups: Vec::with_capacity(512),
            ids: HashMap::with_capacity_and_hasher(512, Default::default()),
            namespaces: HashMap::default(),
            active: 0,
            drawing: None,
            is_light: false,
            version: 0,
            styles: RefCell::default(),
            resolved: RefCell::default(),
        };
        for line in DEFAULTS.lines() {
            highlights.add(line.split_ascii_whitespace().next().unwrap_or(line));
        }
        highlights.load_defaults(false, |_, _| true);
        highlights
    }
}

impl Highlights {
    fn add(&mut self, name: &str) -> GroupId {
        let parent =
            name.rsplit_once('.').filter(|_| name.starts_with('@')).and_then(|(parent, _)| self.group(parent).ok());
        self.groups.push(Group {
            name: name.into(),
            definition: Definition::default(),
            default_link: None,
            parent,
            is_defined: false,
        });
        let id = GroupId(self.groups.len() as u32);
        self.ids.insert(name.as_bytes().to_ascii_lowercase(), id);
        id
    }

    /// Gives each default to the groups for which `applies` holds, which is also told the default that was in force.
    fn load_defaults(&mut self, is_light: bool, applies: impl Fn(&Definition, &Definition) -> bool) {
        for (line, index) in DEFAULTS.lines().zip(0..) {
            let mut dark = Definition::default();
            for (key, value) in line.split_ascii_whitespace().skip(1).filter_map(|setting| setting.split_once('=')) {
                match key {
                    "link" => dark.link = self.group(value).ok(),
                    _ => drop(dark.set(key, value, [None; 2])),
                }
            }
            let variant = |is_light| if is_light { dark.clone().for_light_background() } else { dark.clone() };
            let group = &mut self.groups[index];
            if applies(&group.definition, &variant(self.is_light)) {
                group.default_link = dark.link.or(group.default_link);
                (group.definition, group.is_defined) = (variant(is_light), !dark.is_empty());
            }
        }
        self.is_light = is_light;
        self.changed();
    }

    fn changed(&mut self) {
        self.version += 1;
        self.resolved.get_mut().clear();
    }

    pub fn version(&self) -> u64 {
        self.version
    }

    /// Switches the groups that still have their default to the one for this background.
    pub fn set_background(&mut self, is_light: bool) {
        self.load_defaults(is_light, |current, default| current == default);
    }

    /// `:highlight clear`.
    pub fn reset(&mut self) {
        self.all().for_each(|id| self.clear(id));
        self.load_defaults(self.is_light, |_, _| true);
    }

    pub fn find(&self, name: &str) -> Option<GroupId> {
        let mut room = [0; LONGEST_NAME];
        let lower = room.get_mut(..name.len())?;
        lower.copy_from_slice(name.as_bytes());
        lower.make_ascii_lowercase();
        self.ids.get(&*lower).copied()
    }

    /// The group of this name, which is made if it is new.
    pub fn group(&mut self, name: &str) -> Result<GroupId> {
        if let Some(id) = self.find(name) {
            return Ok(id);
        } else if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.@-".contains(&byte)) {
            bail!("E5248: Invalid character in group name");
        } else if name.len() > LONGEST_NAME {
            bail!("E1249: Highlight group name too long");
        } else if self.groups.len() >= MOST_GROUPS {
            bail!("E849: Too many highlight and syntax groups");
        }
        Ok(self.add(name))
    }

    /// An id that draws in `style` wherever a group is wanted, as for a terminal's colours. It has no name.
    pub fn unnamed(&self, style: Style) -> GroupId {
        GroupId(self.styles().intern(style) | GroupId::UNNAMED)
    }

    fn entry(&self, id: GroupId) -> Option<&Group> {
        self.groups.get((id.0 as usize).checked_sub(1)?)
    }

    fn entry_mut(&mut self, id: GroupId) -> Option<&mut Group> {
        self.changed();
        self.groups.get_mut((id.0 as usize).checked_sub(1)?)
    }

    pub fn all(&self) -> impl Iterator<Item = GroupId> + use<> {
        (1..=self.groups.len() as u32).map(GroupId)
    }

    /// Empty for an id that names no group.
    pub fn name(&self, id: GroupId) -> &str {
        self.entry(id).map_or("", |group| &group.name)
    }

    /// What `id` is set to in exactly this namespace.
    pub fn definition(&self, namespace: u32, id: GroupId) -> Option<&Definition> {
        match namespace {
            0 => self.entry(id).map(|group| &group.definition),
            _ => self.namespaces.get(&namespace)?.get(&id),
        }
    }

    /// Replaces a definition. One that is a default yields to whatever is there.
    pub fn define(&mut self, namespace: u32, id: GroupId, definition: Definition) {
        let yields = definition.is_default && self.definition(namespace, id).is_some_and(|old| !old.is_empty());
        if namespace != 0 && !yields {
            self.namespaces.entry(namespace).or_default().insert(id, definition);
            self.changed();
        } else if let Some(group) = self.entry_mut(id).filter(|_| namespace == 0) {
            if definition.is_default {
                group.default_link = group.default_link.or(definition.link);
            }
            if !yields {
                (group.definition, group.is_defined) = (definition, true);
            }
        }
    }

    /// `:highlight clear {group}`.
    pub fn clear(&mut self, id: GroupId) {
        if let Some(group) = self.entry_mut(id) {
            (group.definition, group.is_defined) =
                (Definition { link: group.default_link, ..Definition::default() }, false);
        }
    }

    pub fn active_namespace(&self) -> u32 {
        self.active
    }

    pub fn activate(&mut self, namespace: u32) {
        self.active = namespace;
        self.changed();
    }

    /// The group at the end of the links from `id`, and its definition as seen from `namespace`.
    pub fn follow(&self, mut namespace: u32, mut id: GroupId) -> (GroupId, Option<&Definition>) {
        let mut found = None;
        for _ in 0..LONGEST_CHAIN {
            let Some(group) = self.entry(id) else { break };
            let own = self.namespaces.get(&namespace).and_then(|definitions| definitions.get(&id));
            let definition = found.insert(own.unwrap_or(&group.definition));
            let fallback = group.parent.filter(|_| own.is_none() && !group.is_defined);
            let Some(next) = definition.link.or(fallback) else { break };
            if definition.links_globally {
                namespace = 0;
            }
            id = next;
        }
        (id, found)
    }

    /// The style of `Normal`, whose colours are every UI's defaults.
    pub fn normal(&self) -> Style {
        self.follow(0, builtin::NORMAL).1.map(|definition| definition.style([None; 2])).unwrap_or_default()
    }

    /// The foreground and background of a cell that names none.
    pub fn default_colors(&self) -> [u32; 2] {
        let (normal, ink) = (self.normal(), if self.is_light { 0 } else { 0xffffff });
        [normal.foreground.unwrap_or(ink), normal.background.unwrap_or(ink ^ 0xffffff)]
    }

    pub fn resolve(&self, namespace: u32, id: GroupId) -> Style {
        let normal = self.normal();
        self.follow(namespace, id)
            .1
            .map(|definition| definition.style([normal.foreground, normal.background]))
            .unwrap_or_default()
    }

    pub fn styles(&self) -> RefMut<'_, Styles> {
        self.styles.borrow_mut()
    }

    /// The groups as seen from `namespace`.
    pub fn palette(&self, namespace: u32) -> Palette<'_> {
        Palette { highlights: self, namespace }
    }
}

/// Turns groups into the styles that they have in one namespace.
#[derive(Clone, Copy)]
pub struct Palette<'a> {
    pub highlights: &'a Highlights,
    namespace: u32,
}

impl Palette<'_> {
    pub fn style(&self, group: GroupId) -> StyleId {
        if group.0 & GroupId::UNNAMED != 0 || group == GroupId::NONE {
            return group.0 & !GroupId::UNNAMED;
        }
        let Highlights { resolved, styles, .. } = self.highlights;
        let resolve = || styles.borrow_mut().intern(self.highlights.resolve(self.namespace, group));
        *resolved.borrow_mut().entry((self.namespace, group)).or_insert_with(resolve)
    }

    pub fn stack(&self, groups: &Groups) -> StyleId {
        groups.as_slice().iter().fold(0, |below, group| self.over(below, *group))
    }

    /// Whether the namespace has its own definition of `group`.
    pub fn overrides(&self, group: GroupId) -> bool {
        self.namespace != 0 && self.highlights.definition(self.namespace, group).is_some()
    }

    pub fn over(&self, below: StyleId, group: GroupId) -> StyleId {
        self.combine(below, self.style(group))
    }

    #[inline]
    pub fn combine(&self, below: StyleId, above: StyleId) -> StyleId {
        if below == 0 || above == 0 { below | above } else { self.highlights.styles().combine(below, above) }
    }

    /// `style` made translucent, unless it says itself how much.
    pub fn with_blend(&self, style: StyleId, blend: u8) -> StyleId {
        let mut styles = self.highlights.styles();
        let style = styles.get(style);
        styles.intern(Style { blend: style.blend.or((blend > 0).then_some(blend)), ..style })
    }

    /// The style of `front` over `back`; none if `front` is opaque. With `through`, the text is that of `back`.
    pub fn blend(&self, back: StyleId, front: StyleId, through: bool) -> Option<StyleId> {
        let defaults = self.highlights.default_colors();
        self.highlights.styles().blend(back, front, through, defaults)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_builtin_ids_name_their_groups() {
        let highlights = Highlights::default();
        for (id, name) in builtin::ALL {
            assert_eq!(highlights.name(*id), *name);
        }
    }

    #[test]
    fn a_capture_falls_back_to_its_parent_until_it_is_defined() {
        let mut highlights = Highlights::default();
        let capture = highlights.group("@string.documentation.rust").unwrap();
        assert_eq!(highlights.resolve(0, capture).foreground, Some(0xb3f6c0));
        highlights.define(0, capture, Definition::default());
        assert_eq!(highlights.resolve(0, capture), Style::default());
    }

    #[test]
    fn a_light_background_keeps_what_the_user_set() {
        let mut highlights = Highlights::default();
        highlights.define(0, builtin::VISUAL, Definition::link_to(builtin::NORMAL));
        highlights.set_background(true);
        assert_eq!(highlights.resolve(0, builtin::VISUAL).background, Some(0xe0e2ea));
    }
}
