//! Which definition each name in a file refers to, from the `locals` query. docs/treesitter.md describes its captures.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use nerve_syntax::query::{LazyQuery, Match, NoHost, Query};
use nerve_syntax::tree_sitter::Tree;
use nerve_syntax::{Grammar, bundled};
use nerve_text::Rope;

#[derive(Default)]
struct Scope {
    end: usize,
    parent: Option<usize>,
    /// Whether its variables count from its start, and two of one name are the same.
    hoists: bool,
    /// Whether its names are hidden from the scopes inside it, as those of a class are from its methods.
    is_private: bool,
}

/// A place where a name is written.
#[derive(Default)]
pub struct Name {
    pub bytes: Range<usize>,
    pub text: String,
    /// For a definition, what follows `local.definition.`.
    pub kind: Option<String>,
    /// Whether it is both a key and a value, as in `{ name }`.
    pub is_shorthand: bool,
    /// The index of the name that defines it, if the file has one.
    pub definition: Option<usize>,
    scope: usize,
    visible_from: usize,
    is_in_parent: bool,
    is_ignored: bool,
    is_outer: bool,
}

#[derive(Default)]
pub struct Scopes {
    /// In the order of the text.
    pub names: Vec<Name>,
    scopes: Vec<Scope>,
}

fn locals_query(grammar: &Grammar) -> Option<Arc<Query>> {
    static KEPT: LazyLock<Mutex<HashMap<Arc<str>, Arc<LazyQuery>>>> = LazyLock::new(Mutex::default);
    let query = LazyQuery::shared(grammar, &bundled::query_source(&grammar.name, "locals")?, Vec::new());
    KEPT.lock().unwrap_or_else(PoisonError::into_inner).insert(grammar.name.clone(), query.clone());
    query.wait().ok().cloned()
}

impl Name {
    fn is_variable(&self) -> bool {
        matches!(self.kind.as_deref(), Some("var" | "parameter"))
    }

    fn take(&mut self, role: &str, query: &Query, found: &Match) {
        self.is_ignored |= role == "ignore";
        self.is_outer |= role == "outer";
        self.is_shorthand |= role == "shorthand";
        if let Some(kind) = role.strip_prefix("definition.") {
            let statement = query.capture_index("local.statement").and_then(|capture| found.nodes(capture).next());
            self.visible_from = self.visible_from.max(statement.map_or(0, |node| node.end_byte()));
            self.is_in_parent |= found.metadata.get(None, "definition.scope").is_some();
            if self.kind.as_deref().is_none_or(|known| known == "var") {
                self.kind = Some(kind.into());
            }
        }
    }
}

impl Scopes {
    pub fn new(grammar: &Grammar, tree: &Arc<Tree>, text: &Rope) -> Option<Self> {
        let query = locals_query(grammar)?;
        let mut scopes = BTreeMap::<_, Scope>::from([((0, std::cmp::Reverse(usize::MAX)), Scope::default())]);
        let mut names = BTreeMap::<_, Name>::new();
        query.matches(tree, 0..usize::MAX, text, &mut NoHost, |found| {
            for (capture, node) in &found.captures {
                match query.capture_names()[*capture as usize].strip_prefix("local.") {
                    None | Some("statement") => {}
                    Some("scope") => {
                        let key = if node.parent().is_none() {
                            (0, usize::MAX)
                        } else {
                            (node.start_byte(), node.end_byte())
                        };
                        let scope = scopes.entry((key.0, std::cmp::Reverse(key.1))).or_default();
                        scope.hoists |= found.metadata.get(None, "scope.hoists").is_some();
                        scope.is_private |= found.metadata.get(None, "scope.private").is_some();
                    }
                    Some(role) => {
                        names.entry((node.start_byte(), node.end_byte())).or_default().take(role, &query, &found)
                    }
                }
            }
        });
        let mut result = Self::default();
        let (mut waiting, mut open) = (scopes.into_iter().peekable(), None);
        for ((start, end), name) in names.into_iter().filter(|((start, end), name)| !name.is_ignored && start < end) {
            while let Some(((begin, end), scope)) = waiting.next_if(|((begin, _), _)| *begin <= start) {
                result.scopes.push(Scope { end: end.0, parent: result.enclosing(open, begin), ..scope });
                open = Some(result.scopes.len() - 1);
            }
            let inner = result.enclosing(open, start).unwrap_or(0);
            let scope = result.scopes[inner].parent.filter(|_| name.is_in_parent).unwrap_or(inner);
            result.names.push(Name {
                bytes: start..end,
                text: String::from_utf8_lossy(&text.bytes(start..end)).into(),
                scope,
                ..name
            });
        }
        result.bind();
        Some(result)
    }

    fn outwards(&self, scope: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(scope, |scope| self.scopes[*scope].parent)
    }

    fn enclosing(&self, innermost: Option<usize>, byte: usize) -> Option<usize> {
        self.outwards(innermost).find(|scope| self.scopes[*scope].end > byte)
    }

    fn bind(&mut self) {
        let outer: HashSet<_> =
            self.names.iter().filter(|name| name.is_outer).map(|name| (name.scope, &name.text)).collect();
        let mut defined = HashMap::<_, Vec<usize>>::new();
        for (index, name) in self.names.iter().enumerate() {
            if name.kind.as_deref().is_some_and(|kind| kind != "method") && !outer.contains(&(name.scope, &name.text)) {
                defined.entry((name.scope, &name.text)).or_default().push(index);
            }
        }
        let resolve = |(index, name): (usize, &Name)| {
            self.outwards(Some(name.scope))
                .filter(|scope| *scope == name.scope || !self.scopes[*scope].is_private)
                .find_map(|scope| {
                    let candidates = defined.get(&(scope, &name.text))?;
                    if self.scopes[scope].hoists {
                        return candidates.first().copied();
                    }
                    let has_begun = |other: &usize| {
                        *other == index || *other < index && self.names[*other].visible_from <= name.bytes.start
                    };
                    let variable =
                        candidates.iter().copied().filter(|other| self.names[*other].is_variable()).rfind(has_begun);
                    variable.or_else(|| candidates.iter().copied().find(|other| !self.names[*other].is_variable()))
                })
        };
        let definitions: Vec<_> = self.names.iter().enumerate().map(resolve).collect();
        self.names.iter_mut().zip(definitions).for_each(|(name, definition)| name.definition = definition);
    }

    pub fn name_at(&self, byte: usize) -> Option<&Name> {
        self.names[..self.names.partition_point(|name| name.bytes.start <= byte)]
            .last()
            .filter(|name| byte <= name.bytes.end)
    }

    /// The places that mean the same as `name`. Names that the file does not define are compared by their text.
    pub fn uses<'a>(&'a self, name: &'a Name) -> impl Iterator<Item = &'a Name> {
        self.names.iter().filter(|other| other.definition == name.definition && other.text == name.text)
    }

    /// Whether `name` is reached through objects, which the tree alone cannot follow.
    pub fn is_member(&self, name: &Name) -> bool {
        name.kind.as_deref() == Some("method")
            || name.definition.is_some_and(|index| self.scopes[self.names[index].scope].is_private)
    }

    /// The definitions that outline the file.
    pub fn symbols(&self) -> impl Iterator<Item = &Name> {
        let is_symbol = |name: &&Name| {
            name.kind.as_deref().is_some_and(|kind| kind != "import") && (!name.is_variable() || name.scope == 0)
        };
        self.names.iter().filter(is_symbol)
    }
}

#[cfg(test)]
mod tests {
    use crate::document::Document;

    /// In `marked`, each `§` stands before a name that means the same as the others so marked.
    fn check(language: &str, marked: &str) {
        let expected: Vec<usize> =
            marked.match_indices('§').enumerate().map(|(count, (at, mark))| at - count * mark.len()).collect();
        let document =
            Document::new(nerve_syntax::bundled::grammar(language).unwrap(), marked.replace('§', "").as_str().into());
        for byte in &expected {
            let uses = document.scopes().uses(document.scopes().name_at(*byte).unwrap());
            assert_eq!(uses.map(|name| name.bytes.start).collect::<Vec<_>>(), expected, "{marked}");
        }
    }

    #[test]
    fn names_follow_the_scopes_of_their_language() {
        check("python", "§n = 1\ndef f(n):\n    return n\ndef g():\n    global §n\n    §n = o.n + f(n=§n)\n");
        check("python", "def f():\n    print(§v)\n    §v = 1\n    §v = 2\nv = 3\n");
        check("rust", "fn f(§a: u8) { let a = §a + 1; g(a); }\nfn g(a: u8) {}\n");
        check("rust", "fn main() { §g(); }\nfn §g() { x::g(); }\n");
        check("c", "int §f(int n);\nint g(int f) { return f; }\nint §f(int n) { return §f(n); }\n");
        check("cpp", "int f(int &§n) { for (auto n : v) { g(n); } return §n; }\n");
        check("lua", "local §a = 1\ndo local a = §a; t.a = a end\nprint({ a = 1, [§a] = §a })\n");
        check("go", "package p\nfunc f(§n int) { if n := §n + 1; n > 0 { g(n) }; g(§n) }\n");
        check("javascript", "const §a = 1; function f(a) { return a } f({ §a }, o.a);\n");
        check("typescript", "interface §A {}\nfunction f(a: §A) {}\n");
        check("tsx", "const §Box = () => 1; const b = <§Box />;\n");
        check("bash", "§v=1\nf() { local v=2; echo $v; }\necho $§v\n");
        check("dart", "int f(int §n) { return §n + o.n; }\nint g(int n) => n;\n");
        check("vim", "let §a = 1\nfunction F()\n  let a = 2\nendfunction\necho §a\n");
    }
}
