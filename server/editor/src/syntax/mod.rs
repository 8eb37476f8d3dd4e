//! `:syntax`: highlighting by keywords and patterns, for buffers that have no tree-sitter parser.

mod command;
mod define;
mod matcher;
mod query;
mod scan;
mod switch;

use crate::{BufferId, Editor, edit::Change, highlight::GroupId, hook};
use bstr::BString;
use nerve_pattern::Pattern;
use nerve_text::CharacterSet;
pub use query::fold_level;
use std::{cell::RefCell, collections::HashMap, rc::Rc};
pub use switch::enable_unless_disabled;

bitflags::bitflags! {
    /// The arguments of an item that take no value, under their names in capitals.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    struct Flags: u16 {
        const CONTAINED = 1;
        const ONELINE = 1 << 1;
        const KEEPEND = 1 << 2;
        const EXTEND = 1 << 3;
        const EXCLUDENL = 1 << 4;
        const TRANSPARENT = 1 << 5;
        const SKIPNL = 1 << 6;
        const SKIPWHITE = 1 << 7;
        const SKIPEMPTY = 1 << 8;
        const DISPLAY = 1 << 9;
        const FOLD = 1 << 10;
        const CONCEAL = 1 << 11;
        const CONCEALENDS = 1 << 12;
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Member {
    Group(GroupId),
    /// An index into [`Rules::clusters`].
    Cluster(usize),
}

/// What a list of groups starts from, before its members are added to or taken from that.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Base {
    #[default]
    Nothing,
    All,
    /// The items without `contained`.
    Top,
    Contained,
}

/// The value of `contains`, `containedin` or `nextgroup`.
#[derive(Clone, Default)]
struct GroupList {
    base: Base,
    members: Vec<Member>,
    /// The `:syntax include` that it is from; `base` covers only that file's items.
    inclusion: usize,
}

/// Characters from the start of a match, or from its end.
#[derive(Clone, Copy)]
struct Offset {
    is_from_end: bool,
    characters: isize,
}

/// A pattern of a match or region.
#[derive(Clone)]
struct Delimiter {
    pattern: Rc<Pattern>,
    /// `ms`, `me`, `hs`, `he`, `rs` and `re`.
    offsets: [Option<Offset>; 6],
    /// `lc`
    leading: usize,
    /// `matchgroup`
    group: Option<GroupId>,
    /// Whether it ends in `$`, and so keeps the region around it from ending there.
    takes_line_end: bool,
}

enum Shape {
    Keywords,
    Match(Delimiter),
    Region { starts: Vec<Delimiter>, skip: Option<Delimiter>, ends: Vec<Delimiter> },
}

struct Item {
    group: GroupId,
    shape: Shape,
    flags: Flags,
    contains: Option<GroupList>,
    contained_in: Option<GroupList>,
    next: Option<GroupList>,
    /// `cchar`
    substitute: Option<char>,
    inclusion: usize,
    /// The command that made it, after the group's name.
    text: BString,
}

/// On a buffer: its syntax.
#[derive(Default)]
struct Rules {
    /// In the order of definition; none where one was cleared.
    items: Vec<Option<Item>>,
    /// The items of each keyword. The second table has those that ignore case, in lower case.
    keywords: [HashMap<BString, Vec<usize>>; 2],
    clusters: Vec<(String, Vec<Member>)>,
    ignores_case: bool,
    conceals_all: bool,
    /// `:syntax iskeyword`
    keyword_characters: Option<(CharacterSet, String)>,
    /// How many lines above a far jump the scan starts.
    lines_back: usize,
    /// How many lines above a change a match may start that it affects.
    line_breaks: usize,
    /// The running `:syntax include`, and the cluster that its top items go to.
    including: Option<(usize, Option<usize>)>,
    inclusions: usize,
    cache: RefCell<scan::Cache>,
}

impl Rules {
    fn item(&self, index: usize) -> Option<&Item> {
        self.items.get(index)?.as_ref()
    }

    fn all_items(&self) -> impl DoubleEndedIterator<Item = (usize, &Item)> {
        self.items.iter().enumerate().filter_map(|(index, item)| Some((index, item.as_ref()?)))
    }

    fn cluster(&mut self, name: &str) -> usize {
        self.clusters.iter().position(|cluster| cluster.0.eq_ignore_ascii_case(name)).unwrap_or_else(|| {
            self.clusters.push((name.into(), Vec::new()));
            self.clusters.len() - 1
        })
    }

    /// Whether `members` has `group`, also through clusters.
    fn has_group(&self, members: &[Member], group: GroupId) -> bool {
        let (mut pending, mut seen) = (vec![members], Vec::new());
        while let Some(members) = pending.pop() {
            for member in members {
                match *member {
                    Member::Group(listed) if listed == group => return true,
                    Member::Cluster(index) if !seen.contains(&index) => {
                        seen.push(index);
                        pending.extend(self.clusters.get(index).map(|cluster| &cluster.1[..]));
                    }
                    _ => {}
                }
            }
        }
        false
    }

    fn lists(&self, list: &GroupList, item: &Item) -> bool {
        let is_in_base = match list.base {
            Base::Nothing => return self.has_group(&list.members, item.group),
            Base::All => true,
            Base::Top => !item.flags.contains(Flags::CONTAINED) || item.inclusion > 0 && self.is_included_top(item),
            Base::Contained => item.flags.contains(Flags::CONTAINED),
        };
        is_in_base && list.inclusion == item.inclusion && !self.has_group(&list.members, item.group)
    }

    /// Whether an included item is `contained` only because it is included.
    fn is_included_top(&self, item: &Item) -> bool {
        !item.text.split(u8::is_ascii_whitespace).any(|word| word.eq_ignore_ascii_case(b"contained"))
    }
}

fn rules_of(editor: &Editor, buffer: BufferId) -> Option<&Rules> {
    editor.buffers.get(buffer)?.states.get::<Rules>().filter(|rules| !rules.items.is_empty())
}

/// The current buffer's rules, to be changed.
fn rules_mut(editor: &mut Editor) -> &mut Rules {
    crate::render::invalidate_buffer(editor, editor.buffer_id());
    let rules = editor.buffer_mut().state::<Rules>();
    rules.cache.take();
    rules
}

/// Whether the current buffer has any item.
pub fn has_items(editor: &Editor) -> bool {
    rules_of(editor, editor.buffer_id()).is_some()
}

hook!(Changed(forget_states));

fn forget_states(editor: &mut Editor, change: &Change<'_>) {
    if let Some(rules) = rules_of(editor, change.buffer) {
        rules.cache.borrow_mut().forget_after(change.lines().1.start.saturating_sub(rules.line_breaks));
        crate::render::invalidate_buffer(editor, change.buffer);
    }
}
