//! Compiles every bundled query, and checks what it captures in a sample of its language.

use std::sync::Arc;

use crate::bundled;
use crate::query::{NoHost, Query};

const QUERIES: [&str; 6] = ["highlights", "injections", "folds", "indents", "locals", "textobjects"];

/// A language, a sample, and lines of `capture text` that its queries must give. `…` ends the start of a text.
const SAMPLES: &[(&str, &str, &str)] = &[
    (
        "bash",
        "greet() {\n  local who=$1 # name\n  echo \"hi $who\"\n}\ncat <<JSON\n{}\nJSON\n",
        "injection.language JSON|function greet|comment # name|function.builtin echo|fold greet…|local.definition.var who|function.outer greet…|indent.begin {…",
    ),
    (
        "c",
        "#define MAX 3\nint add(int a, char *b) {\n  return f(a) + MAX; // sum\n}\n",
        "function add|variable.parameter b|function.call f|constant MAX|comment // sum|fold int add…|local.definition.parameter b|parameter.inner int a|indent.end }",
    ),
    (
        "cpp",
        "class Box {\n  int size(int &n) { return std::max(n, 1); }\n};\nauto s = R\"css(a)css\";\n",
        "injection.language css|keyword.type class|module std|function.call max|class.outer class Box…|local.definition.parameter n|fold class Box…|indent.end }",
    ),
    (
        "css",
        "a.b {\n  color: #fff;\n}\n/* c */",
        "injection.content /* c */|tag a|property color|fold a.b…|indent.end }",
    ),
    (
        "dart",
        "/** Doc. */\nclass A {\n  int f(int n) {\n    var m = g(n);\n    return m;\n  }\n}\n",
        "type A|function f|function.call g|local.definition.parameter n|local.definition.var m|class.outer class A…|fold class A…|indent.end }",
    ),
    (
        "diff",
        "# c\ndiff --git a/a b/a\n--- a\n+++ b\n@@ -1 +1 @@\n-old\n+new\n",
        "fold @@ -1…|diff.minus -old|diff.plus +new",
    ),
    (
        "go",
        "package p\nfunc f(n int) string {\n\tm := g(n)\n\tregexp.Compile(`a+`)\n\treturn \"x\"\n}\n",
        "injection.content a+|function f|type.builtin int|string \"x\"|local.definition.var m|function.outer func f…|fold func f…|indent.end }",
    ),
    ("html", "<p id=\"a\">\n<script>f()</script>\n</p>\n", "tag p|tag.attribute id|injection.content f()|fold <p…"),
    (
        "javascript",
        "function f(a) {\n  const b = <i>{a}</i>;\n  return css`x`;\n}\n",
        "function f|variable.parameter a|tag.builtin i|local.definition.parameter a|injection.language css|function.outer function…|fold function…|indent.end }",
    ),
    ("json", "{\n\"a\": [1, null] // c\n}\n", "property \"a\"|number 1|constant.builtin null|fold {…|indent.end }"),
    (
        "lua",
        "local function f(a)\n  vim.cmd('set nu')\n  return nil\nend\n",
        "function f|variable.parameter a|constant.builtin nil|injection.content set nu|local.definition.function f|function.outer local…|fold local…|indent.end end",
    ),
    ("markdown", "# Top\n\n```c\nint x;\n```\n", "markup.heading.1 # Top…|injection.language c|fold # Top…"),
    (
        "markdown_inline",
        "*a* **b** `c` [d](e) <i>",
        "injection.content <i>|markup.italic *a*|markup.strong **b**|markup.raw `c`|markup.link.url e",
    ),
    (
        "python",
        "class A:\n    def f(self, n=1):\n        \"\"\"Doc.\"\"\"\n        return len(n)\nre.compile('a+')\n",
        "injection.content a+|type A|function f|variable.builtin self|function.builtin len|string.documentation \"\"\"Doc…|local.definition.parameter n|class.outer class…|fold def f…|indent.begin def f…",
    ),
    (
        "query",
        "((a b: (c) @d) ; e\n (#lua-match? @d \"f\"))\n",
        "variable a|property b|type @d|function.call lua-match|injection.content f|comment ; e|fold ((a…",
    ),
    (
        "rust",
        "/// Doc.\nfn f<'a>(n: &'a u8) -> Option<u8> {\n    let m = g(n);\n    println!(\"x\");\n    Some(m)\n}\n",
        "function f|comment.documentation /// Doc…|type.builtin u8|function.macro println|local.definition.var m|parameter.inner n: &'a u8|fold fn f…|indent.end }",
    ),
    ("toml", "[a]\nb = 1.5 # c\n", "type a|property b|number.float 1.5|fold [a]…"),
    (
        "tsx",
        "const a = (n: number) => <Box b={n} c={css`x`} />;\n",
        "type.builtin number|tag Box|local.definition.parameter n|function.outer (n…",
    ),
    (
        "typescript",
        "interface A {\n  b: string;\n}\nfunction f(n?: A) { css`x`; }\n",
        "keyword.type interface|type A|variable.parameter n|local.definition.type A|class.outer interface…|fold interface…|indent.end }",
    ),
    (
        "vim",
        "function! F(a)\n  let b = a:a + 1\nendfunction\nlua print(1)\n",
        "keyword.function function|function F|number 1|injection.content print(1)…|local.definition.var b|function.outer function!…|fold function!…|indent.end endfunction",
    ),
    (
        "vimdoc",
        "*top* See |other|, `code` and {name}.\nAs in: >lua\n  f()\n<\n\nEnd.\n",
        "label *top*|markup.raw `code`|variable.parameter {name}|injection.language lua…",
    ),
    ("yaml", "a:\n  - 1\n  - true\nrun: |\n  ls\n", "property a|number 1|boolean true|fold a:…"),
];

#[test]
fn every_bundled_grammar_has_a_sample() {
    assert!(bundled::names().eq(SAMPLES.iter().map(|sample| sample.0)));
}

#[test]
fn a_programming_language_has_every_kind_of_query() {
    let has = |language, name| bundled::query_source(language, name).is_some();
    for language in bundled::names() {
        let wanted = if has(language, "locals") { &QUERIES[..] } else { &QUERIES[..2] };
        assert!(wanted.iter().all(|name| has(language, name)), "{language}");
    }
}

#[test]
fn bundled_queries_compile_and_capture() {
    let mut faults = Vec::new();
    for (language, sample, expected) in SAMPLES {
        let (grammar, text) = (bundled::grammar(language).unwrap(), sample.as_bytes());
        let tree = Arc::new(crate::parse::parse(&grammar, &text, None, &[], &|| false).unwrap());
        let mut captured = Vec::new();
        for (name, source) in QUERIES.iter().filter_map(|name| Some((name, bundled::query_source(language, name)?))) {
            let query = match Query::new(&grammar, &source, &[]) {
                Ok(query) => query,
                Err(error) => {
                    faults.push(format!("{language}/{name}: {error}"));
                    continue;
                }
            };
            assert!(
                !(0..query.pattern_count()).any(|pattern| query.is_foreign(pattern)),
                "{language}/{name} needs Lua"
            );
            let before = captured.len();
            query.matches(&tree, 0..usize::MAX, &text, &mut NoHost, |found| {
                for (capture, node) in found.captures {
                    captured.push(format!(
                        "{} {}",
                        query.capture_names()[capture as usize],
                        &sample[node.byte_range()]
                    ));
                }
            });
            if captured.len() == before {
                faults.push(format!("{language}/{name} captures nothing in the sample"));
            }
        }
        let is_captured = |wanted: &str| {
            captured
                .iter()
                .any(|found| wanted.strip_suffix('…').map_or(found == wanted, |start| found.starts_with(start)))
        };
        faults.extend(
            expected.split('|').filter(|wanted| !is_captured(wanted)).map(|wanted| format!("{language}: no {wanted}")),
        );
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
