//! The autocommands and their groups.

use super::{Details, Event};
use crate::{BufferId, Editor, Function, Result, bail, hook, path, script::Origin};
use bstr::{BString, ByteSlice};
use std::{cell::Cell, rc::Rc};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GroupId(pub u32);

impl GroupId {
    pub const NONE: Self = Self(0);
}

#[derive(Clone)]
pub enum Action {
    Command(BString),
    Function(Function),
}

/// One pattern of an autocommand.
#[derive(Clone)]
pub enum Pattern {
    Buffer(BufferId),
    Name(Rc<path::Glob>),
}

impl Pattern {
    /// Reads one pattern: a glob, `<buffer>`, `<buffer=N>` or `<buffer=abuf>`.
    pub fn parse(editor: &Editor, text: &[u8]) -> Result<Self> {
        let buffer = match text.strip_prefix(b"<buffer").and_then(|rest| rest.strip_suffix(b">")) {
            None => return Ok(Self::Name(Rc::new(path::Glob::new(text)))),
            Some(b"") => Some(editor.buffer_id()),
            Some(b"=abuf") => super::current(editor).map(|(_, details)| details.buffer),
            Some(number) => number[1..].to_str().ok().and_then(|number| number.parse().ok()).map(BufferId),
        };
        match buffer.filter(|&buffer| editor.buffers.get(buffer).is_some()) {
            Some(buffer) => Ok(Self::Buffer(buffer)),
            None => bail!("E680: {}: invalid buffer number", text.as_bstr()),
        }
    }

    /// As listings show it.
    pub fn text(&self) -> BString {
        match self {
            Self::Buffer(buffer) => format!("<buffer={}>", buffer.0).into(),
            Self::Name(glob) => glob.source().into(),
        }
    }

    pub(super) fn matches(&self, event: Event, details: &Details) -> bool {
        match self {
            Self::Buffer(buffer) => *buffer == details.buffer,
            Self::Name(glob) if glob.source().contains(&b'/') => {
                glob.matches(&details.matched) || (event.matches_files() && glob.matches(&details.file))
            }
            Self::Name(glob) => glob.matches(details.matched.rsplit_str("/").next().unwrap_or_default()),
        }
    }
}

/// Splits a list of patterns at the commas that are not in braces or escaped.
pub fn split_patterns(list: &[u8]) -> Vec<&[u8]> {
    let (mut depth, mut previous) = (0, 0);
    let is_separator = move |&byte: &u8| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        std::mem::replace(&mut previous, byte) != b'\\' && byte == b',' && depth == 0
    };
    list.split(is_separator).filter(|pattern| !pattern.is_empty()).collect()
}

/// What the autocommands of one `:autocmd` or `nvim_create_autocmd()` share.
pub struct Definition {
    pub action: Action,
    pub description: Option<BString>,
    pub is_once: bool,
    pub is_nested: bool,
}

pub struct Autocommand {
    /// Shared by all of one definition.
    pub id: u32,
    pub event: Event,
    pub group: GroupId,
    pub pattern: Pattern,
    pub definition: Rc<Definition>,
    pub origin: Origin,
    is_removed: Cell<bool>,
}

impl Autocommand {
    pub fn is_removed(&self) -> bool {
        self.is_removed.get()
    }
}

pub struct Autocommands {
    by_event: Vec<Vec<Rc<Autocommand>>>,
    hooks: Vec<Vec<&'static hook::Fired>>,
    /// The name of each group, at its id less one; none once it is deleted.
    groups: Vec<Option<BString>>,
    last_id: u32,
    /// The group that `:augroup` chose.
    pub current_group: GroupId,
    pub(super) running: Vec<(Event, Rc<Details>)>,
    pub(super) allows_nesting: bool,
    pub(super) blocks: usize,
}

impl Default for Autocommands {
    fn default() -> Self {
        let mut hooks = vec![Vec::new(); Event::ALL.len()];
        for hook in inventory::iter::<hook::Fired> {
            hooks[hook.0 as usize].push(hook);
        }
        Self {
            by_event: vec![Vec::new(); Event::ALL.len()],
            hooks,
            groups: Vec::new(),
            last_id: 0,
            current_group: GroupId::NONE,
            running: Vec::new(),
            allows_nesting: false,
            blocks: 0,
        }
    }
}

impl Autocommands {
    pub fn of(&self, event: Event) -> &[Rc<Autocommand>] {
        &self.by_event[event as usize]
    }

    pub(super) fn hooks(&self, event: Event) -> &[&'static hook::Fired] {
        &self.hooks[event as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &Rc<Autocommand>> {
        self.by_event.iter().flatten()
    }

    /// Adds an autocommand for each event and pattern, and returns their id.
    pub fn add(
        &mut self,
        events: &[Event],
        patterns: &[Pattern],
        group: GroupId,
        definition: Definition,
        origin: Origin,
    ) -> u32 {
        self.last_id += 1;
        let (id, definition) = (self.last_id, Rc::new(definition));
        for &event in events {
            self.by_event[event as usize].extend(patterns.iter().cloned().map(|pattern| {
                let (definition, is_removed) = (definition.clone(), Cell::new(false));
                Rc::new(Autocommand { id, event, group, pattern, definition, origin, is_removed })
            }));
        }
        id
    }

    /// Removes the autocommands for which `is_doomed` holds; returns whether there was one.
    pub fn remove(&mut self, is_doomed: impl Fn(&Autocommand) -> bool) -> bool {
        let mut any = false;
        for list in &mut self.by_event {
            for removed in list.extract_if(.., |autocommand| is_doomed(autocommand)) {
                removed.is_removed.set(true);
                any = true;
            }
        }
        any
    }

    pub fn find_group(&self, name: &[u8]) -> Option<GroupId> {
        self.groups().find(|(_, known)| *known == name).map(|(id, _)| id)
    }

    pub fn group_name(&self, group: GroupId) -> Option<&BString> {
        self.groups.get((group.0 as usize).checked_sub(1)?)?.as_ref()
    }

    pub fn groups(&self) -> impl Iterator<Item = (GroupId, &BString)> {
        (1..).zip(&self.groups).filter_map(|(id, name)| Some((GroupId(id), name.as_ref()?)))
    }

    /// The group of this name, made if there is none.
    pub fn add_group(&mut self, name: &[u8]) -> GroupId {
        self.find_group(name).unwrap_or_else(|| {
            self.groups.push(Some(name.into()));
            GroupId(self.groups.len() as u32)
        })
    }

    /// Deletes a group and its autocommands.
    pub fn remove_group(&mut self, group: GroupId) {
        if self.group_name(group).is_some() {
            self.groups[group.0 as usize - 1] = None;
            self.remove(|autocommand| autocommand.group == group);
        }
    }

    pub(crate) fn reset_after_panic(&mut self) {
        (self.running, self.blocks) = (Vec::new(), 0);
    }
}
