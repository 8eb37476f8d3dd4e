//! `TSTree` and `TSNode`.

use std::sync::Arc;

use mlua::{AnyUserData, MetaMethod, UserData, UserDataMethods, UserDataRef, Variadic};
use nerve_syntax::node::OwnedNode;
use nerve_syntax::tree_sitter::{Node, Point, Range, Tree};

pub struct LuaTree(pub Arc<Tree>);
pub struct LuaNode(pub OwnedNode);

/// Four numbers, or six with the byte offset after each column.
pub fn range_numbers(range: Range, with_bytes: bool) -> Vec<usize> {
    let (start, end) = (range.start_point, range.end_point);
    match with_bytes {
        true => vec![start.row, start.column, range.start_byte, end.row, end.column, range.end_byte],
        false => vec![start.row, start.column, end.row, end.column],
    }
}

pub fn range_from_numbers(numbers: &[usize]) -> Option<Range> {
    let &[start_row, start_column, start_byte, end_row, end_column, end_byte] = numbers else { return None };
    Some(Range {
        start_byte,
        end_byte,
        start_point: Point::new(start_row, start_column),
        end_point: Point::new(end_row, end_column),
    })
}

impl UserData for LuaTree {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_meta_method(MetaMethod::ToString, |_, _, ()| Ok("<tree>"));
        methods.add_method("root", |_, tree, ()| Ok(LuaNode(OwnedNode::root(&tree.0))));
        methods.add_method("copy", |_, tree, ()| Ok(LuaTree(Arc::new((*tree.0).clone()))));
        methods.add_method("included_ranges", |_, tree, with_bytes: bool| {
            Ok(tree.0.included_ranges().into_iter().map(|range| range_numbers(range, with_bytes)).collect::<Vec<_>>())
        });
        methods.add_method("changed_ranges", |_, old, new: UserDataRef<LuaTree>| {
            Ok(old.0.changed_ranges(&new.0).map(|range| range_numbers(range, true)).collect::<Vec<_>>())
        });
    }
}

impl LuaNode {
    fn relative(&self, node: Option<Node>) -> Option<Self> {
        self.0.relative(node).map(Self)
    }

    fn relatives<'a>(&self, nodes: impl Iterator<Item = Node<'a>>) -> Vec<Self> {
        nodes.filter_map(|node| self.relative(Some(node))).collect()
    }

    fn is(&self, other: &AnyUserData) -> bool {
        other.borrow::<Self>().is_ok_and(|other| self.0.get() == other.0.get())
    }
}

type Step = for<'a> fn(&Node<'a>) -> Option<Node<'a>>;
type Test = fn(&Node) -> bool;

impl UserData for LuaNode {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        let steps: [(&str, Step); 5] = [
            ("parent", |node| node.parent()),
            ("next_sibling", |node| node.next_sibling()),
            ("prev_sibling", |node| node.prev_sibling()),
            ("next_named_sibling", |node| node.next_named_sibling()),
            ("prev_named_sibling", |node| node.prev_named_sibling()),
        ];
        for (name, step) in steps {
            methods.add_method(name, move |_, this, ()| Ok(this.relative(step(&this.0.get()))));
        }
        let tests: [(&str, Test); 5] = [
            ("named", |node| node.is_named()),
            ("missing", |node| node.is_missing()),
            ("extra", |node| node.is_extra()),
            ("has_changes", |node| node.has_changes()),
            ("has_error", |node| node.has_error()),
        ];
        for (name, test) in tests {
            methods.add_method(name, move |_, this, ()| Ok(test(&this.0.get())));
        }
        for (name, is_named) in [("descendant_for_range", false), ("named_descendant_for_range", true)] {
            methods.add_method(name, move |_, this, (a, b, c, d): (i64, i64, i64, i64)| {
                // Tree-sitter counts in 32 bits, so -1 is the farthest place.
                let [a, b, c, d] = [a, b, c, d].map(|number| number as u32 as usize);
                let (node, start, end) = (this.0.get(), Point::new(a, b), Point::new(c, d));
                Ok(this.relative(if is_named {
                    node.named_descendant_for_point_range(start, end)
                } else {
                    node.descendant_for_point_range(start, end)
                }))
            });
        }
        methods.add_meta_method(MetaMethod::ToString, |_, this, ()| Ok(format!("<node {}>", this.0.get().kind())));
        methods.add_meta_method(MetaMethod::Eq, |_, this, other: AnyUserData| Ok(this.is(&other)));
        methods.add_meta_method(MetaMethod::Len, |_, this, ()| Ok(this.0.get().child_count()));
        methods.add_method("equal", |_, this, other: AnyUserData| Ok(this.is(&other)));
        methods.add_method("id", |lua, this, ()| lua.create_string(this.0.get().id().to_ne_bytes()));
        methods.add_method("type", |lua, this, ()| lua.create_string(this.0.get().kind()));
        methods.add_method("symbol", |_, this, ()| Ok(this.0.get().kind_id()));
        methods.add_method("sexpr", |_, this, ()| Ok(this.0.get().to_sexp()));
        methods.add_method("tree", |_, this, ()| Ok(LuaTree(this.0.tree().clone())));
        methods.add_method("root", |_, this, ()| Ok(LuaNode(OwnedNode::root(this.0.tree()))));
        methods.add_method("range", |_, this, with_bytes: bool| {
            Ok(Variadic::from(range_numbers(this.0.get().range(), with_bytes)))
        });
        methods.add_method("start", |_, this, ()| {
            let node = this.0.get();
            Ok((node.start_position().row, node.start_position().column, node.start_byte()))
        });
        methods.add_method("end_", |_, this, ()| {
            let node = this.0.get();
            Ok((node.end_position().row, node.end_position().column, node.end_byte()))
        });
        methods.add_method("byte_length", |_, this, ()| Ok(this.0.get().byte_range().len()));
        methods.add_method("child_count", |_, this, ()| Ok(this.0.get().child_count()));
        methods.add_method("named_child_count", |_, this, ()| Ok(this.0.get().named_child_count()));
        methods.add_method("child", |_, this, index: i64| Ok(this.relative(this.0.get().child(index as u32))));
        methods
            .add_method("named_child", |_, this, index: i64| Ok(this.relative(this.0.get().named_child(index as u32))));
        methods.add_method("named_children", |_, this, ()| {
            Ok(this.relatives(this.0.get().named_children(&mut this.0.get().walk())))
        });
        methods.add_method("field", |_, this, name: String| {
            Ok(this.relatives(this.0.get().children_by_field_name(&name, &mut this.0.get().walk())))
        });
        methods.add_method("child_with_descendant", |_, this, other: UserDataRef<Self>| {
            Ok(this.relative(this.0.get().child_with_descendant(other.0.get())))
        });
        methods.add_method("iter_children", |lua, this, ()| {
            let (mut cursor, mut children) = (this.0.get().walk(), Vec::new());
            let mut has_more = cursor.goto_first_child();
            while has_more {
                children.push((this.relative(Some(cursor.node())), cursor.field_name().map(str::to_owned)));
                has_more = cursor.goto_next_sibling();
            }
            let mut children = children.into_iter();
            lua.create_function_mut(move |_, ()| Ok(children.next().unwrap_or_default()))
        });
    }
}
