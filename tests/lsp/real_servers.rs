//! Diagnostics, a fix, references, rename, completion and formatting with real servers and their bundled configurations.

use std::sync::LazyLock;

use super::{check, until};
use crate::harness::{Editor, Project};

/// The folder of the servers, which are installed when it is first needed.
static SERVERS: LazyLock<String> = LazyLock::new(|| {
    let folder = concat!(env!("CARGO_TARGET_TMPDIR"), "/servers");
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/install-servers");
    assert!(
        std::process::Command::new(script).arg(folder).status().unwrap().success(),
        "the servers could not be installed"
    );
    format!("{folder}/bin")
});

/// The first file uses `old_name` from the second, and has a mistake in the line with `BAD`, and two spaces after a `=`.
struct Scenario {
    servers: &'static [&'static str],
    files: &'static [(&'static str, &'static str)],
    /// Lua that changes the bundled configurations.
    setup: &'static str,
    fix: &'static str,
    fixed: &'static str,
}

fn run(Scenario { servers, files, setup, fix, fixed }: Scenario) {
    let project = Project::new(&[]);
    files.iter().for_each(|(name, text)| project.write(name, text.replace("$ROOT", &project.root.to_string_lossy())));
    project.write(".git/HEAD", "");
    let names = servers.iter().map(|name| format!("'{name}'")).collect::<Vec<_>>().join(",");
    project.configure(
        "init.lua",
        &format!(
            "vim.env.PATH = '{}:' .. vim.env.PATH
         {setup}
         vim.lsp.enable({{ {names} }})
         vim.ui.select = function(items, _, done) done(items[1]) end
         function _G.has(text) return table.concat(vim.fn.getline(1, '$'), '\\n'):find(text, 1, true) ~= nil end
         --- Servers answer with nothing until they have loaded the project.
         function _G.retry(action, holds) action(); return vim.wait(1500, holds, 10) end",
            *SERVERS
        ),
    );
    let editor = &mut Editor::start(&project, &["-n", files[0].0], None);
    until(editor, &format!("#vim.lsp.get_clients({{ bufnr = 0 }}) == {}", servers.len()));
    editor.command("call search('BAD')").unwrap();
    until(editor, "#vim.diagnostic.get(0, { lnum = vim.fn.line('.') - 1 }) > 0");

    editor
        .lua("vim.diagnostic.jump({ diagnostic = vim.diagnostic.get(0, { lnum = vim.fn.line('.') - 1 })[1] })")
        .unwrap();
    let ask = format!(
        "vim.lsp.buf.code_action({{ filter = function(action) return action.title:find([[{fix}]]) ~= nil end }})"
    );
    until(editor, &format!("retry(function() {ask} end, function() return has([[{fixed}]]) end)"));

    editor.command("call cursor('$', 1) | call search('old_name(', 'b')").unwrap();
    let count_files = "local seen = {} for _, item in ipairs(list.items) do seen[item.filename] = true end _G.files = vim.tbl_count(seen)";
    until(
        editor,
        &format!(
            "retry(function() vim.lsp.buf.references(nil, {{ on_list = function(list) {count_files} end }}) end, function() return _G.files == 2 end)"
        ),
    );

    editor.lua("vim.lsp.buf.format({ timeout_ms = 15000 })").unwrap();
    check(editor, "has('=  ')", "false");

    editor.command("call cursor('$', 1) | call search('old_name(', 'b')").unwrap();
    editor.type_keys("ciwold_n<C-x><C-o>").unwrap();
    until(editor, "vim.fn.pumvisible() == 1 and vim.fn.complete_info().items[1].abbr:find('old_name') ~= nil");
    editor.type_keys("<C-e>ame<Esc>").unwrap();

    editor.lua("vim.lsp.buf.definition()").unwrap();
    until(editor, &format!("vim.fn.expand('%:.') == '{}'", files[1].0));
    until(editor, "retry(function() vim.lsp.buf.rename('new_name') end, function() return has('new_name') end)");
    editor.command("wall").unwrap();
    assert!(
        files[..2]
            .iter()
            .all(|(name, _)| project.read(name).contains("new_name") && !project.read(name).contains("old_name"))
    );
}

#[test]
fn clangd() {
    run(Scenario {
        servers: &["clangd"],
        files: &[
            (
                "main.c",
                "#include \"twice.h\"\nint main(void) {\n  int total =  old_name(2);\n  return totl; // BAD\n}\n",
            ),
            ("twice.h", "static inline int old_name(int n) { return n * 2; }\n"),
            ("compile_commands.json", r#"[{"directory": "$ROOT", "file": "main.c", "command": "cc -c main.c"}]"#),
        ],
        setup: "",
        fix: "change 'totl'",
        fixed: "return total",
    });
}

#[test]
fn basedpyright_and_ruff_on_one_buffer() {
    run(Scenario {
        servers: &["basedpyright", "ruff"],
        files: &[
            ("main.py", "from twice import old_name\nimport os  # BAD\n\ntotal =  (\"🎈\", old_name(2))\n"),
            ("twice.py", "def old_name(n: int) -> int:\n    return n * 2\n"),
        ],
        setup: "",
        fix: "Remove unused import",
        fixed: "old_name\n\ntotal",
    });
}

#[test]
fn typescript_language_server() {
    run(Scenario {
        servers: &["ts_ls"],
        files: &[
            (
                "main.ts",
                "import { old_name } from './twice';\nconst total =  old_name(2);\nexport default totl; // BAD\n",
            ),
            ("twice.ts", "export function old_name(n: number) { return n * 2; }\n"),
            ("tsconfig.json", "{}"),
        ],
        setup: "",
        fix: "Change spelling",
        fixed: "default total",
    });
}

#[test]
fn rust_analyzer() {
    run(Scenario {
        servers: &["rust_analyzer"],
        files: &[
            (
                "src/lib.rs",
                "mod twice;\npub fn f() -> u8 {\n    let Total = 1; // BAD\n    let n =  twice::old_name(Total);\n    n\n}\n",
            ),
            ("src/twice.rs", "pub fn old_name(n: u8) -> u8 {\n    n\n}\n"),
            ("Cargo.toml", "[package]\nname = \"toy\"\nversion = \"0.1.0\"\nedition = \"2021\"\n[workspace]\n"),
        ],
        setup: "vim.lsp.config('rust_analyzer', { settings = { ['rust-analyzer'] = {
            checkOnSave = false, cachePriming = { enable = false }, procMacro = { enable = false },
            cargo = { sysroot = vim.NIL, buildScripts = { enable = false } } } } })",
        fix: "Rename to total",
        fixed: "let total",
    });
}

#[test]
fn gopls_with_a_configuration_of_the_users() {
    run(Scenario {
        servers: &["gopls"],
        files: &[
            (
                "main.go",
                "package main\n\nimport \"os\" // BAD\n\nfunc main() {\n\ttotal :=  old_name(2)\n\tprintln(total)\n}\n",
            ),
            ("twice.go", "package main\n\nfunc old_name(n int) int {\n\treturn n * 2\n}\n"),
            ("go.mod", "module toy\n\ngo 1.15\n"),
        ],
        setup: "vim.env.GOPROXY = 'off'
            vim.lsp.config('gopls', {
              cmd = { 'gopls' },
              filetypes = { 'go', 'gomod', 'gowork', 'gotmpl' },
              root_markers = { 'go.mod', 'go.work', '.git' },
              settings = { gopls = { analyses = { unusedparams = true }, staticcheck = true } },
            })",
        fix: "Organize Imports",
        fixed: "main\n\n// BAD",
    });
}
