//! The transforms of snippets: `${1/pattern/format/options}`.

use regex_automata::meta::Regex;
use regex_automata::util::syntax;

fn capitalize(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// What `${number:rule}` stands for when the group holds `group`.
fn apply_rule(rule: &str, group: &str) -> String {
    let pascal_case = || group.split(|each: char| !each.is_alphanumeric()).map(capitalize).collect::<String>();
    let choose = |present: &str, absent: &str| if group.is_empty() { absent } else { present }.to_owned();
    match (rule, rule.split_at_checked(1)) {
        ("/upcase", _) => group.to_uppercase(),
        ("/downcase", _) => group.to_lowercase(),
        ("/capitalize", _) => capitalize(group),
        ("/pascalcase", _) => pascal_case(),
        ("/camelcase", _) => {
            let joined = pascal_case();
            let mut characters = joined.chars();
            characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect()
        }
        (_, Some(("+", present))) => choose(present, ""),
        (_, Some(("?", both))) => both.split_once(':').map_or_else(|| choose(both, ""), |(yes, no)| choose(yes, no)),
        (_, Some(("-", absent))) => choose(group, absent),
        _ => choose(group, rule),
    }
}

/// The group's number, the rule and the remaining text of what follows a `$`.
fn reference(text: &str) -> Option<(usize, &str, &str)> {
    if let Some((inside, rest)) = text.strip_prefix('{').and_then(|text| text.split_once('}')) {
        let (number, rule) = inside.split_once(':').unwrap_or((inside, ""));
        return Some((number.parse().ok()?, rule, rest));
    }
    let (number, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    Some((number.parse().ok()?, "", rest))
}

fn expand<'a>(format: &str, group: impl Fn(usize) -> &'a str, out: &mut String) {
    let mut rest = format.chars();
    while let Some(character) = rest.next() {
        match (character, reference(rest.as_str())) {
            ('$', Some((number, rule, after))) => {
                out.push_str(&apply_rule(rule, group(number)));
                rest = after.chars();
            }
            ('\\', _) if rest.as_str().starts_with(['$', '\\', '/', '}']) => out.extend(rest.next()),
            _ => out.push(character),
        }
    }
}

/// `text` with the first match of `pattern`, or with the option `g` every match, replaced by `format`.
///
/// A pattern that cannot be compiled, such as one with look-around, leaves the text as it is.
pub fn transform(text: &str, pattern: &str, format: &str, options: &str) -> String {
    let config = syntax::Config::new()
        .case_insensitive(options.contains('i'))
        .multi_line(options.contains('m'))
        .dot_matches_new_line(options.contains('s'));
    let Ok(regex) = Regex::builder().syntax(config).build(pattern) else { return text.into() };
    let (mut out, mut copied) = (String::new(), 0);
    for found in regex.captures_iter(text).take(if options.contains('g') { usize::MAX } else { 1 }) {
        let Some(whole) = found.get_match() else { continue };
        out.push_str(&text[copied..whole.start()]);
        expand(format, |number| found.get_group(number).map_or("", |span| &text[span]), &mut out);
        copied = whole.end();
    }
    out + &text[copied..]
}

#[cfg(test)]
mod tests {
    #[test]
    fn formats_and_options_apply() {
        for (text, pattern, format, options, expected) in [
            ("main.test.c", r"(.*)\..+$", "$1", "", "main.test"),
            ("a-b-c", "-", r"\/", "g", "a/b/c"),
            ("a-b-c", "-", "_", "", "a_b-c"),
            ("élan vital", "(É)(.*)", "${1:/upcase}${2}!", "i", "Élan vital!"),
            ("my_long name", ".*", "${0:/pascalcase} ${0:/camelcase}", "", "MyLongName myLongName"),
            ("a", "(a)(b)?", "${1:+yes}${2:+yes} ${2:?yes:no} ${2:-none} ${1:none} $9$", "", "yes no none a $"),
            ("kept", "(?=k)", "x", "", "kept"),
        ] {
            assert_eq!(super::transform(text, pattern, format, options), expected);
        }
    }
}
