//! Finds the paths below a folder that match a pattern with `*`, `**`, `?`, `[a-z]` and `{a,b}`.

use super::bundle;
use std::path::{Path, PathBuf};

fn has_wildcard(text: &str) -> bool {
    text.contains(['*', '?', '['])
}

fn alternatives(pattern: &str) -> Vec<String> {
    let braces = pattern.split_once('}').and_then(|(start, after)| Some((start.rsplit_once('{')?, after)));
    let Some(((before, choices), after)) = braces else { return vec![pattern.to_owned()] };
    choices.split(',').flat_map(|choice| alternatives(&format!("{before}{choice}{after}"))).collect()
}

fn matches(pattern: &[u8], name: &[u8]) -> bool {
    match (pattern, name) {
        ([], _) => name.is_empty(),
        ([b'*', rest @ ..], _) => (0..=name.len()).any(|skipped| matches(rest, &name[skipped..])),
        (_, []) => false,
        ([b'[', rest @ ..], [byte, name @ ..]) if rest.contains(&b']') => {
            let (class, rest) = rest.split_at(rest.iter().position(|&byte| byte == b']').unwrap_or(0));
            let members = class.strip_prefix(b"^").or(class.strip_prefix(b"!")).unwrap_or(class);
            let in_range = members.windows(3).any(|range| range[1] == b'-' && (range[0]..=range[2]).contains(byte));
            (in_range || members.contains(byte)) == (members.len() == class.len()) && matches(&rest[1..], name)
        }
        ([wanted, rest @ ..], [byte, name @ ..]) => (*wanted == b'?' || wanted == byte) && matches(rest, name),
    }
}

/// The visible entries of a folder, sorted. Those of the bundle come from memory.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut found: Vec<PathBuf> = match bundle::folder().and_then(|root| folder.strip_prefix(root).ok()) {
        Some(inner) => {
            let inside = if inner.as_os_str().is_empty() { String::new() } else { format!("{}/", inner.display()) };
            let from = bundle::files().partition_point(|(name, _)| *name < &*inside);
            let below = bundle::files()[from..].iter().map_while(|(name, _)| name.strip_prefix(&inside));
            let mut names: Vec<&str> = below.filter_map(|rest| rest.split('/').next()).collect();
            names.dedup();
            names.into_iter().map(|name| folder.join(name)).collect()
        }
        None => folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect(),
    };
    found.retain(|path| path.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b".")));
    found.sort();
    found.dedup();
    found
}

pub fn exists(path: &Path) -> bool {
    let Some(inner) = bundle::folder().and_then(|root| path.strip_prefix(root).ok()?.to_str()) else {
        return path.exists();
    };
    let inside = format!("{inner}/");
    let next = bundle::files().get(bundle::files().partition_point(|(name, _)| *name < &*inside));
    inner.is_empty() || bundle::file(inner).is_some() || next.is_some_and(|(name, _)| name.starts_with(&inside))
}

fn walk(path: PathBuf, segments: &[&str], depth: usize, found: &mut Vec<PathBuf>) {
    const DEEPEST: usize = 30;
    match segments {
        [] => found.extend(exists(&path).then_some(path)),
        [plain, rest @ ..] if !has_wildcard(plain) => walk(path.join(plain), rest, depth, found),
        ["**", rest @ ..] if depth < DEEPEST => {
            walk(path.clone(), if rest.is_empty() { &["*"] } else { rest }, depth, found);
            entries(&path).into_iter().for_each(|entry| walk(entry, segments, depth + 1, found));
        }
        [pattern, rest @ ..] => {
            for entry in entries(&path) {
                if matches(pattern.as_bytes(), entry.file_name().unwrap_or_default().as_encoded_bytes()) {
                    walk(entry, rest, depth, found);
                }
            }
        }
    }
}

/// The matches, those of an earlier `{a,b}` alternative first.
pub fn expand(folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for alternative in alternatives(pattern) {
        let segments: Vec<&str> = alternative.split('/').filter(|segment| !segment.is_empty()).collect();
        let start = found.len();
        walk(folder.to_owned(), &segments, 0, &mut found);
        found[start..].sort();
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_find_files_in_order() {
        let root = tempfile::tempdir().unwrap();
        std::fs::create_dir_all(root.path().join("plugin/deep")).unwrap();
        for name in ["plugin/a.lua", "plugin/b.vim", "plugin/deep/c.lua", "plugin/.hidden.lua"] {
            std::fs::write(root.path().join(name), "").unwrap();
        }
        let names = |pattern| {
            let found = expand(root.path(), pattern);
            found.iter().map(|path| path.file_name().unwrap().to_str().unwrap()).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(names("plugin/**/*.{vim,lua}"), "b.vim a.lua c.lua");
        assert_eq!(names("plugin/[^a].???"), "b.vim");
        assert_eq!(names("plugin/missing.lua"), "");
    }
}
