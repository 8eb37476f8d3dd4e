//! The marks of one namespace by id.

use foldhash::HashMap;
use nerve_text::mark_tree::MarkHandle;

/// Ids mostly follow one another, so neighbours share an entry of the table.
const GROUP: u32 = 16;

#[derive(Default)]
pub(super) struct Ids {
    groups: HashMap<u32, [Option<MarkHandle>; GROUP as usize]>,
    /// The highest id that was given out.
    pub last: u32,
}

impl Ids {
    pub fn get(&self, id: u32) -> Option<MarkHandle> {
        self.groups.get(&(id / GROUP))?[(id % GROUP) as usize]
    }

    /// Returns the mark that had this id.
    pub fn insert(&mut self, id: u32, handle: MarkHandle) -> Option<MarkHandle> {
        self.groups.entry(id / GROUP).or_default()[(id % GROUP) as usize].replace(handle)
    }

    pub fn remove(&mut self, id: u32) -> Option<MarkHandle> {
        let group = self.groups.get_mut(&(id / GROUP))?;
        let handle = group[(id % GROUP) as usize].take();
        if group.iter().all(Option::is_none) {
            self.groups.remove(&(id / GROUP));
        }
        handle
    }

    pub fn all(&self) -> impl Iterator<Item = u32> {
        self.groups.iter().flat_map(|(index, group)| {
            (0..GROUP).filter(|&at| group[at as usize].is_some()).map(move |at| index * GROUP + at)
        })
    }
}
