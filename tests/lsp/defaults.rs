//! The IDE defaults, with no server installed.

use super::{LINES, check, until};
use crate::harness::{Editor, Project};

/// Opens `file` with the IDE defaults, and with only the project's `bin` folder on PATH.
fn open(project: &Project, file: &str) -> Editor {
    Editor::start(project, &["-n", "--cmd", "let $PATH = getcwd() .. '/bin'", file], Some((80, 20)))
}

fn open_and_wait(project: &Project, file: &str) -> Editor {
    let mut editor = open(project, file);
    until(&mut editor, "#vim.lsp.get_clients({ bufnr = 0, name = 'builtin' }) == 1");
    editor
}

#[test]
fn the_built_in_server_shows_errors_and_renames_within_the_file() {
    let project = Project::new(&[("a.py", "def f(n):\n    return n\nn = 1 +* )\n")]);
    let mut editor = open_and_wait(&project, "a.py");
    assert!(editor.await_text("└──── Syntax error"));
    editor.type_keys("j$grn").unwrap();
    assert!(editor.await_text("New Name: n"));
    editor.type_keys("umber<CR>").unwrap();
    assert!(editor.await_text("Renamed 2 places in this file only"));
    check(&mut editor, LINES, "{ 'def f(number):', '    return number', 'n = 1 +* )' }");
}

#[test]
fn completion_opens_while_typing_and_inserts_nothing_by_itself() {
    let project = Project::new(&[("a.py", "alphabet = 1\n")]);
    let mut editor = open_and_wait(&project, "a.py");
    until(&mut editor, "vim.b.nerve_completes");
    editor.type_keys("oal").unwrap();
    until(&mut editor, "vim.fn.pumvisible() == 1");
    editor.type_keys("<CR>alp").unwrap();
    until(&mut editor, "vim.fn.pumvisible() == 1");
    editor.type_keys("<C-n><C-y>").unwrap();
    check(&mut editor, "vim.fn.getline(2, 3)", "{ 'al', 'alphabet' }");
}

#[test]
fn code_is_indented_as_it_is_typed() {
    for (file, expected) in [
        ("a.c", "int f(int a) {\n  if (a) {\n    long(a,\n         1);\n  } else {\n    h();\n  }\n  return 0;\n}\n"),
        ("a.py", "def f(a):\n  if a:\n    return [\n      1,\n    ]\n"),
        ("a.py", "def f(a):\n  if a:\n    return 1\n  for b in a:\n    g(b)\n    g(b)\n"),
        ("a.py", "try:\n  x = call(a,\n           b)\n  y = 1\nexcept E:\n  pass\n"),
        ("a.lua", "local function f(a)\n  if a then\n    g({\n      1,\n    })\n  else\n    h()\n  end\nend\n"),
        ("a.rs", "fn f() {\n  match a {\n    1 => {\n      g();\n    }\n  }\n  let b = 1;\n}\n"),
        ("a.sh", "if a; then\n  for b in c; do\n    d\n  done\nfi\n"),
    ] {
        let project = Project::new(&[(file, "")]);
        let mut editor = open_and_wait(&project, file);
        check(&mut editor, "vim.bo.indentexpr", "'v:lua.vim.treesitter.indentexpr()'");
        let flat = expected.lines().map(str::trim_start).collect::<Vec<_>>().join("<CR>");
        editor.type_keys(&format!(":setlocal expandtab shiftwidth=2<CR>i{flat}<Esc>:w<CR>")).unwrap();
        assert_eq!(project.read(file), expected, "typed");
        editor.type_keys("gg=G:w<CR>").unwrap();
        assert_eq!(project.read(file), expected, "indented again");
    }
}

#[test]
fn text_objects_and_open_folds_come_from_the_tree() {
    let project = Project::new(&[("a.c", "int f(int a, int b) {\n  g();\n}\nint h(void) {\n  return 1;\n}\n")]);
    let mut editor = open_and_wait(&project, "a.c");
    until(&mut editor, "vim.fn.foldlevel(2) == 1 and vim.fn.foldclosed(2) == -1");
    editor.type_keys("fadaajcifk();<Esc>Gdaf").unwrap();
    check(&mut editor, LINES, "{ 'int f(int b) {', '  k();', '}' }");
}

#[test]
fn a_server_that_runs_project_code_waits_for_trust_which_is_remembered() {
    let project = Project::new(&[
        ("a.rs", ""),
        ("Cargo.toml", ""),
        ("bin/rust-analyzer", "#!/bin/sh\necho >>started\necho 'error: no such component' >&2\nexit 1\n"),
    ]);
    std::fs::set_permissions(
        project.root.join("bin/rust-analyzer"),
        std::os::unix::fs::PermissionsExt::from_mode(0o755),
    )
    .unwrap();
    let mut editor = open(&project, "a.rs");
    assert!(editor.await_text("Trust it?"));
    assert!(!project.root.join("started").exists());
    editor.type_keys("y").unwrap();
    assert!(editor.await_text("rust_analyzer quit (exit 1): error: no such component"));
    open_and_wait(&project, "a.rs");
    assert_eq!(project.read("started"), "\n\n");
}

#[test]
fn the_defaults_yield_to_the_user() {
    let project = Project::new(&[("a.c", "int x;\n")]);
    let state =
        "{ vim.diagnostic.config().virtual_lines, vim.o.statusline == '', vim.wo.foldmethod, vim.b.ts_highlight }";
    project.configure(
        "init.lua",
        "vim.diagnostic.config({ virtual_text = true }); vim.o.statusline = ''; vim.o.foldmethod = 'marker'",
    );
    check(&mut open_and_wait(&project, "a.c"), state, "{ false, true, 'marker', true }");
    project.configure("init.lua", "vim.g.nerve_ide = false");
    check(&mut open(&project, "a.c"), state, "{ false, true, 'manual' }");
    check(&mut Editor::clean(&project, &["a.c"], None), state, "{ false, true, 'manual' }");
}

#[test]
fn a_buffer_without_changes_follows_its_file() {
    let project = Project::new(&[("a.py", "x = 1\n")]);
    let mut editor = open_and_wait(&project, "a.py");
    project.write("a.py", "changed = 2\n");
    assert!(editor.await_text("changed = 2"));
}

#[test]
fn a_query_for_another_version_of_the_grammar_gives_way_to_the_bundled_one() {
    let project = Project::new(&[("a.py", "x = 1\n")]);
    project.configure("queries/python/highlights.scm", "(no_such_node) @string");
    let mut editor = open_and_wait(&project, "a.py");
    until(&mut editor, "vim.treesitter.get_captures_at_cursor()[1] == 'variable'");
    until(&mut editor, "vim.fn.execute('messages'):find('Using the bundled queries for python') ~= nil");
}

#[test]
fn a_server_that_the_user_starts_later_takes_over() {
    let project = Project::new(&[("a.py", ""), ("toy.json", r#"{"capabilities": {"definitionProvider": true}}"#)]);
    let mut editor = open_and_wait(&project, "a.py");
    let path = std::env::var("PATH").unwrap();
    editor.lua(&format!("vim.env.PATH = [[{path}]]; vim.lsp.start({{ name = 'toy', cmd = {{ 'python3', vim.env.MOCK_SERVER, 'toy.json' }} }})")).unwrap();
    until(&mut editor, "#vim.lsp.get_clients() == 1 and vim.lsp.get_clients()[1].name == 'toy'");
}

#[test]
fn the_colours_follow_the_background_and_yield_to_the_user() {
    let project = Project::new(&[("a", "")]);
    let state = "{ vim.g.colors_name or 'none', vim.api.nvim_get_hl(0, { name = 'Normal' }).bg > 0x800000 }";
    let mut editor = open(&project, "a");
    check(&mut editor, state, "{ 'nerve', false }");
    editor.command("set background=light").unwrap();
    check(&mut editor, state, "{ 'nerve', true }");
    project.configure("init.lua", "vim.o.background = 'light'");
    check(&mut open(&project, "a"), state, "{ 'nerve', true }");
    project.configure("init.lua", "vim.cmd('highlight Comment gui=italic')");
    check(&mut open(&project, "a"), state, "{ 'none', false }");
}

#[test]
fn virtual_lines_hold_still_while_typing() {
    let project = Project::new(&[("a.py", "n = (1\n")]);
    let mut editor = open_and_wait(&project, "a.py");
    assert!(editor.await_text("Syntax error"));
    editor.type_keys("A)").unwrap();
    until(&mut editor, "#vim.diagnostic.get() == 0");
    let rows = "vim.api.nvim_win_text_height(0, { end_row = 1 }).fill";
    editor.type_keys("<CR>").unwrap();
    check(&mut editor, rows, "1");
    editor.type_keys("<Esc>").unwrap();
    check(&mut editor, rows, "0");
}

#[test]
fn a_missing_server_gives_a_hint_and_a_long_message_no_prompt() {
    let project = Project::new(&[("a.c", "")]);
    let mut editor = open(&project, "a.c");
    assert!(editor.await_text("No c server on PATH. Get it with:"));
    assert_eq!(editor.type_keys(r#":echomsg repeat('long ', 50)<CR>"#).unwrap(), "n".into());
    check(&mut editor, "vim.fn.execute('messages'):find('long long') ~= nil", "true");
}

#[test]
fn the_welcome_goes_when_typing_starts() {
    let project = Project::new(&[]);
    let mut editor = Editor::start(&project, &["-n"], Some((80, 20)));
    assert!(editor.await_text("browse this folder"));
    editor.type_keys("ix").unwrap();
    editor.settle().unwrap();
    assert!(!editor.screen.text().concat().contains("browse"));
}

#[test]
fn a_file_goes_on_with_its_own_indent() {
    let spaced = "/*\n * Sum.\n */\nint f(void) {\n   if (1)\n      g();\n}\n";
    let project = Project::new(&[("a.c", spaced), ("b.c", "int f(void) {\n\tg();\n}\n")]);
    let state = "{ vim.bo.expandtab, vim.bo.shiftwidth }";
    check(&mut open_and_wait(&project, "a.c"), state, "{ true, 3 }");
    check(&mut open_and_wait(&project, "b.c"), state, "{ false, 8 }");
    project.configure("init.lua", "vim.o.shiftwidth = 4");
    check(&mut open_and_wait(&project, "a.c"), state, "{ false, 4 }");
}

#[test]
fn the_built_in_server_renames_by_scope_in_every_language() {
    for (file, text) in [
        ("a.c", "int f(int old) { return old; }\nint g(int old) { return old; }\n"),
        ("a.cpp", "auto f = [](int old) { return old; };\nint g(int old) { return old; }\n"),
        ("a.dart", "int f(int old) { return old; }\nint g(int old) { return old; }\n"),
        ("a.go", "func f(old int) int { return old }\nfunc g(old int) int { return old }\n"),
        ("a.js", "const f = (old) => old;\nfunction g(old) { return old; }\n"),
        ("a.lua", "local function f(old) return old end\nlocal function g(old) return old end\n"),
        ("a.py", "f = lambda old: old\ndef g(old): return old\n"),
        ("a.rs", "fn f(old: u8) -> u8 { old }\nfn g(old: u8) -> u8 { old }\n"),
        ("a.sh", "f() { local old=1; echo $old; }\ng() { local old=2; echo $old; }\n"),
        ("a.ts", "function f(old: number) { return old; }\nfunction g(old: number) { return old; }\n"),
        ("a.tsx", "const F = (old: string) => <b>{old}</b>;\nfunction g(old: number) { return old; }\n"),
        ("a.vim", "function F(old)\n  return a:old\nendfunction\nfunction G(old)\n  return a:old\nendfunction\n"),
    ] {
        let project = Project::new(&[(file, text)]);
        let mut editor = open_and_wait(&project, file);
        editor.lua("vim.fn.search('old'); vim.lsp.buf.rename('new')").unwrap();
        until(&mut editor, "vim.bo.modified");
        editor.command("write").unwrap();
        assert_eq!(project.read(file), text.replacen("old", "new", 2), "{file}");
    }
}

#[test]
fn a_name_typed_right_after_grn_goes_to_the_question_also_with_a_slow_server() {
    let script =
        r#"{"capabilities": {"renameProvider": {"prepareProvider": true}}, "ignore": ["textDocument/prepareRename"]}"#;
    let project = Project::new(&[("a", "old\n"), ("toy.json", script)]);
    let mut editor = Editor::start(&project, &["-n", "a"], Some((80, 20)));
    editor.lua("vim.lsp.start({ cmd = { 'python3', vim.env.MOCK_SERVER, 'toy.json' } })").unwrap();
    until(&mut editor, "#vim.lsp.get_clients() == 1");
    editor.type_keys("grn<C-u>hello<CR>").unwrap();
    let asked =
        "vim.lsp.get_clients()[1]:request_sync('mock/received', { method = 'textDocument/rename' }, 1e5).result";
    until(&mut editor, &format!("#{asked} == 1"));
    check(&mut editor, &format!("{{ {asked}[1].newName, {LINES} }}"), "{ 'hello', { 'old' } }");
}

#[test]
fn names_that_start_with_the_typed_letters_come_first() {
    let project = Project::new(&[("a.py", "flat_map = Map = map = 1\n")]);
    let mut editor = open_and_wait(&project, "a.py");
    until(&mut editor, "vim.b.nerve_completes");
    editor.type_keys("oma").unwrap();
    until(&mut editor, "vim.fn.pumvisible() == 1");
    let words = "vim.tbl_map(function(item) return item.word end, vim.fn.complete_info().items)";
    check(&mut editor, words, "{ 'map', 'Map', 'flat_map' }");
}
