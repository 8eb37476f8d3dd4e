use std::sync::atomic::AtomicBool;

use nerve_text::{Position, Rope};

use crate::*;

fn compile(source: &str) -> Pattern {
    Pattern::new(source.as_bytes(), Options::default()).unwrap()
}

#[test]
fn strings_match_as_in_vim() {
    for (source, text, expected) in [
        (r"a\+", "baab", Some("aa")),
        (r"\v(a|ab)(c|bcd)", "abcd", Some("abcd")),
        (r"\Va.*", "ab a.*", Some("a.*")),
        (r"\Ma\.\*", "abc", Some("abc")),
        (r"a.\{-1,}c", "acbcc", Some("acbc")),
        (r"foo\zsbar\zebaz", "foobarbaz", Some("bar")),
        (r"\(foo\)\@<!bar.", "foobar1 bar2", Some("bar2")),
        (r"\(a*\)\@>a", "aaa", None),
        (r".*b\&a..", "acdb", Some("acd")),
        (r"\(\w\)\1", "abccd", Some("cc")),
        (r"fu\%[nction]", "funct!", Some("funct")),
        (r"\<本", "a本", Some("本")),
        (r"\c\l", "A", None),
        (r"\c[é]X", "Éx", Some("Éx")),
        (r"[[=e=]]\+", "xéèe", Some("éèe")),
        (r"[]a-]\+", "x]-a", Some("]-a")),
        (r"[a", "[a", Some("[a")),
        (r"^*", "*", Some("*")),
        (r"a$b^", "a$b^", Some("a$b^")),
        (r"a$", "a\nb", None),
        (r"a.b", "a\nb", Some("a\nb")),
        (r"\%2c.", "abc", Some("b")),
        (r"\(a*\)*b", "aab", Some("aab")),
        ("e", "e\u{301}", None),
        (r"\W", "e\u{301}", None),
        (r"\w", "e\u{301}", Some("e\u{301}")),
        (r"\Zex", "e\u{301}x", Some("e\u{301}x")),
        (".", "🇩🇪x", Some("🇩🇪")),
    ] {
        let found = compile(source).find(text.as_bytes(), 0, &Plain).unwrap();
        assert_eq!(found.map(|found| &text[found.range()]), expected, "{source} on {text}");
    }
}

#[test]
fn bad_patterns_have_numbers() {
    let deep = r"\%(".repeat(10_000);
    for (source, number) in [
        (r"\(a", "E54"),
        (r"a\)", "E55"),
        ("a**", "E871"),
        (r"\+", "E866"),
        (r"\1", "E65"),
        ("[z-a]", "E944"),
        (r"\z(a\)", "E66"),
        (r"\v((ab){9999}){9999}", "E339"),
        (&deep, "E339"),
    ] {
        let error = Pattern::new(source.as_bytes(), Options::default()).unwrap_err().to_string();
        assert_eq!(error.split(':').next(), Some(number), "{source}");
    }
}

#[test]
fn nested_repeats_end() {
    assert_eq!(compile(r"\v^(a+)+(a|aa)*b").is_match("a".repeat(100).as_bytes(), &Plain), Ok(false));
}

#[test]
fn an_interrupt_stops_a_match() {
    struct Stopped(AtomicBool);
    impl Context for Stopped {
        fn interrupt(&self) -> Option<&AtomicBool> {
            Some(&self.0)
        }
    }
    let result = compile(r"\v(a+)+\1b").is_match("a".repeat(100).as_bytes(), &Stopped(AtomicBool::new(true)));
    assert_eq!(result, Err(Error::Interrupted));
}

#[test]
fn matches_span_chunks() {
    let text: String = (0..20_000).map(|number| format!("line {number}\n")).collect();
    let rope = Rope::from_bytes(text.as_bytes());
    let found = compile(r"^line 3\_$\_.*\zs19998").find_in_line(&rope, 3, 0, &Plain).unwrap().unwrap();
    assert_eq!(found.start, Position { line: 19_998, column: 5 });
    for (source, expected) in [(r"\(0\n\)\@<=line", 2000), (r"9\nline \d*0$", 1999), (r"\<1\d\>", 10), (r"\%$", 1)] {
        let pattern = compile(source);
        let mut searcher = pattern.searcher(&rope, &Plain);
        let mut lines = Vec::new();
        while let Some(line) = searcher.next_matching_line(lines.last().map_or(0, |last| last + 1)..20_000).unwrap() {
            lines.push(line);
        }
        assert_eq!(lines.len(), expected, "{source}");
        assert_eq!(searcher.previous_matching_line(0..20_000).unwrap(), lines.last().copied());
    }
}

#[test]
fn templates_change_case_and_break_lines() {
    let found = compile(r"\(\w\+\) \(\w\+\)").find(b"one TWO", 0, &Plain).unwrap().unwrap();
    let mut output = Vec::new();
    Template::for_buffer(br"\u\L\2\E-\U\1\e\r&\&", true).expand(b"one TWO", &found, &mut output);
    assert_eq!(output, b"Two-ONE\none TWO&");
    assert_eq!(expand_tilde(br"a~\~", b"X", true), br"aX\~");
}

#[test]
fn delimiters_and_globs() {
    let split = split_delimited(br"a[/]\/b/rest", b'/', true);
    assert_eq!((&*split.pattern, split.rest), (&br"a[/]\/b"[..], Some(&b"rest"[..])));
    assert_eq!(glob_to_pattern(b"*.{c,h}").unwrap(), br"\.\(c\|h\)$");
    assert!(has_uppercase(b"aB") && !has_uppercase(br"\S\%V"));
}
