//! Translates Lua patterns to regular expressions over bytes.

use regex_automata::meta::Regex;
use regex_automata::util::syntax;

/// `None` for a malformed pattern, and for `%b`, `%f` and back-references, which only Lua can match.
pub fn compile(pattern: &str) -> Option<Regex> {
    let mut regex = String::new();
    let mut rest = pattern.as_bytes();
    if let Some(after) = rest.strip_prefix(b"^") {
        (regex, rest) = (r"\A".into(), after);
    }
    while let Some(byte) = rest.split_off_first() {
        match byte {
            b'(' | b')' => continue,
            b'$' if rest.is_empty() => regex.push_str(r"\z"),
            b'.' => regex.push('.'),
            b'%' if matches!(rest.first()?, b'b' | b'f' | b'0'..=b'9') => return None,
            b'%' => regex += &format!("[{}]", escape(*rest.split_off_first()?)),
            b'[' => regex += &set(&mut rest)?,
            _ => regex += &literal(*byte),
        }
        if let Some((repeat @ (b'*' | b'+' | b'?' | b'-'), after)) = rest.split_first() {
            regex.push(if *repeat == b'-' { '*' } else { char::from(*repeat) });
            rest = after;
        }
    }
    let bytes = syntax::Config::new().unicode(false).utf8(false).dot_matches_new_line(true);
    Regex::builder().configure(Regex::config().utf8_empty(false)).syntax(bytes).build(&regex).ok()
}

fn literal(byte: u8) -> String {
    format!(r"\x{byte:02x}")
}

/// What `%` and `byte` stand for inside a set.
fn escape(byte: u8) -> String {
    let name = match byte.to_ascii_lowercase() {
        b'a' => "alpha",
        b'c' => "cntrl",
        b'd' => "digit",
        b'g' => "graph",
        b'l' => "lower",
        b'p' => "punct",
        b's' => "space",
        b'u' => "upper",
        b'w' => "alnum",
        b'x' => "xdigit",
        _ => return literal(byte),
    };
    format!("[:{}{name}:]", if byte.is_ascii_uppercase() { "^" } else { "" })
}

fn set(rest: &mut &[u8]) -> Option<String> {
    let mut set = String::from("[");
    if let Some(after) = rest.strip_prefix(b"^") {
        set.push('^');
        *rest = after;
    }
    loop {
        match (*rest.split_off_first()?, *rest) {
            (b'%', _) => set += &escape(*rest.split_off_first()?),
            (first, [b'-', last, after @ ..]) if *last != b']' => {
                set += &format!("{}-{}", literal(first), literal(*last));
                *rest = after;
            }
            (byte, _) => set += &literal(byte),
        }
        if let Some(after) = rest.strip_prefix(b"]") {
            *rest = after;
            return Some(set + "]");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::compile;

    #[test]
    fn patterns_match_as_in_lua() {
        for (pattern, yes, no) in [
            ("^[A-Z][%u%d_]+$", "MAX_2", "Max"),
            ("^%-%-.-!$", "--a\nb!", "-a!"),
            ("[]^-]", "-", "a"),
            ("^[^%s]%S?$", "é", " a"),
            ("(a)*|$x", "a*|$x", "aa"),
        ] {
            let regex = compile(pattern).unwrap();
            assert!(regex.is_match(yes) && !regex.is_match(no), "{pattern}");
        }
        assert!(["%b()", "[a", "a%"].into_iter().all(|pattern| compile(pattern).is_none()));
    }
}
