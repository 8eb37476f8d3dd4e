//! Where Nerve promises more than Neovim does.

use super::{LINES, check, until};
use crate::harness::{Editor, Project};

/// A server inside Lua that answers only when the test calls `answer[method](result)`.
///
/// `asked[method]` holds the parameters that it last got, and `offered` may hold its capabilities.
pub(super) const PUPPET: &str = r"
    _G.answer, _G.asked, _G.notes = {}, {}, {}
    vim.notify = function(text) table.insert(notes, text) end
    function _G.range(a, b, c, d) return { start = { line = a, character = b }, ['end'] = { line = c, character = d } } end
    function _G.uri(name) return vim.uri_from_fname(vim.fs.abspath(name)) end
    function _G.publish(name)
      server.notification('textDocument/publishDiagnostics', { uri = uri(name), diagnostics = { { range = range(0, 0, 0, 1), message = 'bad' } } })
    end
    _G.id = vim.lsp.start({ name = 'puppet', cmd = function(dispatchers)
      _G.server = dispatchers
      return { notify = function(method, params) asked[method] = params; return true end, is_closing = function() return false end, terminate = function() end,
        request = function(method, params, reply)
          asked[method] = params
          answer[method] = function(result) reply(nil, result) end
          return true, 1
        end }
    end })
    answer.initialize({ capabilities = _G.offered or { textDocumentSync = 2, documentFormattingProvider = true, renameProvider = true, completionProvider = {} } })";

fn with_puppet(project: &Project) -> Editor {
    let mut editor = Editor::clean(project, &["a"], Some((50, 12)));
    editor.lua(PUPPET).unwrap();
    editor
}

#[test]
fn virtual_lines_wrap_at_words_and_again_on_resize() {
    let project = Project::new(&[("a", "x = 1\nend\n")]);
    let mut editor = Editor::clean(&project, &["a"], Some((40, 8)));
    editor
        .lua("vim.diagnostic.config({ virtual_lines = true, signs = false })
              vim.diagnostic.set(vim.api.nvim_create_namespace('n'), 0, { { lnum = 0, col = 4, message = 'this message is too long for one row' } })")
        .unwrap();
    editor.settle().unwrap();
    let rows =
        |editor: &Editor| editor.screen.text()[1..3].iter().map(|row| row.trim_end().to_owned()).collect::<Vec<_>>();
    assert_eq!(rows(&editor), ["    └──── this message is too long for", "          one row"]);
    editor.call("nvim_ui_try_resize", vec![60.into(), 8.into()]).unwrap();
    editor.settle().unwrap();
    assert_eq!(rows(&editor), ["    └──── this message is too long for one row", "end"]);
}

#[test]
fn late_edits_never_overwrite_typing() {
    let project = Project::new(&[("a", "a=1\n")]);
    let mut editor = with_puppet(&project);
    editor.lua("vim.lsp.buf.format({ async = true }); vim.lsp.buf.rename('b')").unwrap();
    editor.type_keys("Ix<Esc>").unwrap();
    editor
        .lua("answer['textDocument/formatting']({ { range = range(0, 0, 0, 3), newText = 'a = 1' } })
              answer['textDocument/rename']({ changes = { [uri('a')] = { { range = range(0, 0, 0, 1), newText = 'b' } } } })")
        .unwrap();
    check(&mut editor, &format!("{{ {LINES}, #notes }}"), "{ { 'xa=1' }, 2 }");
}

#[test]
fn the_edit_of_a_command_never_overwrites_typing() {
    let project = Project::new(&[("a", "a=1\n")]);
    let mut editor = with_puppet(&project);
    let run = "vim.lsp.get_client_by_id(id):request('workspace/executeCommand', { command = 'fix' })";
    let edit = "server.server_request('workspace/applyEdit', { edit = { changes = { [uri('a')] = { { range = range(0, 0, 0, 1), newText = 'bb' } } } } }).applied";
    editor.lua(run).unwrap();
    check(&mut editor, &format!("{{ {edit}, {edit}, {LINES} }}"), "{ true, true, { 'bbb=1' } }");
    editor.type_keys("Ix<Esc>").unwrap();
    until(&mut editor, "vim.tbl_get(asked, 'textDocument/didChange', 'textDocument', 'version') == vim.b.changedtick");
    check(&mut editor, &format!("{{ {edit}, {LINES} }}"), "{ false, { 'xbbb=1' } }");
}

const EDIT: &str = "
    local function put(name, text) return { textDocument = { uri = uri(name) }, edits = { { range = range(0, 0, 0, 1), newText = text } } } end
    _G.steps = { put('a', 'A'), put('b', 'B'), { kind = 'rename', oldUri = uri('b'), newUri = uri('new/c') }, { kind = 'delete', uri = uri('d') } }";

fn check_untouched(editor: &mut Editor, project: &Project) {
    check(
        editor,
        "{ vim.fn.getbufline('a', 1), vim.fn.getbufline('b', 1), #vim.fn.getbufinfo({ bufmodified = 1 }) }",
        "{ { 'a' }, { 'b' }, 0 }",
    );
    assert_eq!([project.read("b"), project.read("d")], ["b\n", "d\n"]);
    assert!(!project.root.join("new").exists());
}

#[test]
fn a_workspace_edit_is_all_or_nothing() {
    let project = Project::new(&[("a", "a\n"), ("b", "b\n"), ("d", "d\n")]);
    let mut editor = with_puppet(&project);
    editor.lua(EDIT).unwrap();
    editor.lua("table.insert(steps, { kind = 'create', uri = uri('a') }); vim.lsp.util.apply_workspace_edit({ documentChanges = steps }, 'utf-8')").unwrap();
    check(&mut editor, "notes", "{ 'Nothing was changed: a exists already' }");
    check_untouched(&mut editor, &project);
}

#[test]
fn lsp_undo_takes_back_every_file_unless_one_has_changed() {
    let project = Project::new(&[("a", "a\n"), ("b", "b\n"), ("d", "d\n")]);
    let mut editor = with_puppet(&project);
    editor.lua(&format!("{EDIT} vim.lsp.util.apply_workspace_edit({{ documentChanges = steps }}, 'utf-8')")).unwrap();
    editor.type_keys("A!<Esc>:LspUndo<CR>").unwrap();
    check(
        &mut editor,
        &format!("{{ {LINES}, vim.fn.getbufline('new/c', 1), vim.fn.filereadable('d') }}"),
        "{ { 'A!' }, { 'B' }, 0 }",
    );
    editor.type_keys("x:LspUndo<CR>").unwrap();
    check_untouched(&mut editor, &project);
}

#[test]
fn diagnostics_are_dropped_after_a_detach_and_return_with_an_unchanged_file() {
    let project = Project::new(&[("a", "a\n")]);
    let mut editor = with_puppet(&project);
    let reopen = "vim.cmd('bdelete | edit a'); vim.lsp.buf_attach_client(0, id)";
    editor.lua(&format!("publish('a'); {reopen}")).unwrap();
    check(&mut editor, "#vim.diagnostic.get(0)", "1");
    project.write("a", "other\n");
    editor.lua(reopen).unwrap();
    check(&mut editor, "#vim.diagnostic.get(0)", "0");
    editor.lua("vim.lsp.buf_detach_client(0, id); publish('a')").unwrap();
    check(&mut editor, "#vim.diagnostic.get()", "0");
}

#[test]
fn each_completion_item_uses_its_own_range() {
    let project = Project::new(&[("a", "x.\n")]);
    let mut editor = with_puppet(&project);
    for (keys, expected) in [("<C-y>", "{ 'x.plain' }"), ("<C-n><C-y>", "{ 'x->arrow' }")] {
        editor.type_keys("<Esc>ccx.<C-x><C-o>").unwrap();
        editor
            .lua("answer['textDocument/completion']({ { label = 'plain', sortText = '1' },
                  { label = 'arrow', sortText = '2', filterText = '.arrow', textEdit = { range = range(0, 1, 0, 2), newText = '->arrow' } } })")
            .unwrap();
        editor.type_keys(keys).unwrap();
        check(&mut editor, LINES, expected);
    }
}

/// Starts a shell script as a server. `reply JSON` sends a message, and `initialized` answers the first request.
fn with_script(project: &Project, mut editor: Editor, script: &str) -> Editor {
    let prelude = r#"reply() { printf 'Content-Length: %d\r\n\r\n%s' ${#1} "$1"; }
        initialized() { read -r line; reply '{"id":1,"result":{"capabilities":{"textDocumentSync":2}}}'; }"#;
    project.write("server.sh", format!("{prelude}\n{script}"));
    editor.lua("_G.notes = {}; vim.notify = function(text) table.insert(notes, text) end; vim.lsp.start({ name = 'toy', cmd = { 'sh', 'server.sh' } })").unwrap();
    editor
}

#[test]
fn a_death_fails_pending_requests_and_gives_one_notice() {
    let project = Project::new(&[("a", "a\n")]);
    let script = "initialized; until [ -e asked ]; do sleep 0.05; done; echo 'error: out of cheese' >&2; echo 'note: sorry' >&2; exit 3";
    let mut editor = with_script(&project, Editor::clean(&project, &["a"], None), script);
    until(&mut editor, "#vim.lsp.get_clients() == 1");
    editor.lua("vim.schedule(function() vim.fn.writefile({}, 'asked') end); _G.outcome = vim.lsp.get_clients()[1]:request_sync('toy/ask', {}, 1e7)").unwrap();
    until(&mut editor, "#notes > 0");
    check(
        &mut editor,
        "{ outcome.err.message, notes }",
        "{ 'the language server exited', { 'toy quit (exit 3): error: out of cheese' } }",
    );
}

#[test]
fn with_the_defaults_a_crashed_server_restarts() {
    let project = Project::new(&[("a", "a\n")]);
    let script = "initialized; [ ! -e crashed ] || exec cat >/dev/null; until [ -e go ]; do sleep 0.05; done; touch crashed; exit 1";
    let mut editor = with_script(&project, Editor::start(&project, &["-n", "a"], None), script);
    until(&mut editor, "#vim.lsp.get_clients() == 1");
    project.write("go", "");
    until(&mut editor, "#vim.lsp.get_clients({ bufnr = 0, id = 2 }) == 1");
    check(&mut editor, "notes", "{ 'toy quit (exit 1, restarting)' }");
}

#[test]
fn a_server_that_keeps_crashing_is_restarted_later_each_time_and_then_left_down() {
    let project = Project::new(&[("a", "a\n")]);
    let mut editor = Editor::start(&project, &["-n", "a"], None);
    editor
        .lua("_G.delays = {}; vim.defer_fn = function(run, delay) table.insert(delays, delay); vim.schedule(run) end")
        .unwrap();
    let mut editor = with_script(&project, editor, "initialized; grep -q initialized; exit 1");
    until(&mut editor, "#notes == 4");
    check(
        &mut editor,
        "{ delays, notes[4], #vim.lsp.get_clients() }",
        "{ { 500, 2000, 8000 }, 'toy quit (exit 1)', 0 }",
    );
}

#[test]
fn a_save_that_waits_for_a_server_goes_on_when_it_dies() {
    let project = Project::new(&[
        ("a", "a\n"),
        ("toy.json", r#"{"capabilities": {"documentFormattingProvider": true}, "crash": ["textDocument/formatting"]}"#),
    ]);
    let mut editor = Editor::clean(&project, &["a"], None);
    editor
        .lua("vim.notify = function() end; vim.lsp.start({ cmd = { 'python3', vim.env.MOCK_SERVER, 'toy.json' } })")
        .unwrap();
    until(&mut editor, "#vim.lsp.get_clients() == 1");
    editor.command("autocmd BufWritePre * lua vim.lsp.buf.format({ timeout_ms = 1e8 })").unwrap();
    editor.command("call setline(1, 'b') | write").unwrap();
    assert_eq!(project.read("a"), "b\n");
}

#[test]
fn the_servers_copy_equals_the_buffer_after_any_edit() {
    let edits = [
        "ggdG",
        "u",
        "Go🎈é<Esc>",
        "kJ",
        "ggyG3p",
        ":g/é/m0<CR>",
        "<C-v>2jI日<Esc>",
        ":%s/ /\\r/g<CR>",
        "uu",
        "<C-r>",
        ":sort!<CR>",
        "A<C-v><CR>x<Esc>",
        "Gdd",
        ":set ff=dos noeol<CR>x",
        ":%!tac<CR>",
        ":edit!<CR>",
        "ggdGix<Esc>",
    ];
    for encoding in ["utf-8", "utf-16", "utf-32"] {
        let script = format!(r#"{{"capabilities": {{"positionEncoding": "{encoding}"}}}}"#);
        let project = Project::new(&[("a", "é one\n🎈 two\n\nthree\n"), ("toy.json", &script)]);
        let mut editor = Editor::clean(&project, &["a"], None);
        editor
            .lua("vim.o.report = 99; vim.lsp.start({ cmd = { 'python3', vim.env.MOCK_SERVER, 'toy.json' } })")
            .unwrap();
        until(&mut editor, "#vim.lsp.get_clients() == 1");
        for keys in edits {
            editor.type_keys(&format!("{keys}<Esc>")).unwrap();
            editor.lua("if not vim.lsp.buf_is_attached(0, 1) then vim.lsp.buf_attach_client(0, 1) end").unwrap();
            check(
                &mut editor,
                "vim.lsp.get_clients()[1]:request_sync('mock/text', { textDocument = { uri = vim.uri_from_bufnr(0) } }, 1e5).result",
                "table.concat(vim.list_extend(vim.fn.getline(1, '$'), { vim.bo.eol and '' or nil }), vim.bo.ff == 'dos' and '\\r\\n' or '\\n')",
            );
        }
    }
}

#[test]
fn typing_goes_on_while_a_server_floods_and_never_reads() {
    let project = Project::new(&[("a", "a\n")]);
    let script = r#"echo $$ >pid; trap '' TERM; initialized; while :; do reply '{"method":"toy/noise"}'; reply '{oops'; echo stray; done"#;
    let mut editor = with_script(&project, Editor::clean(&project, &["a"], None), script);
    until(&mut editor, "#notes > 0");
    editor.type_keys("A<C-r>=repeat('b', 10)<CR><Esc>:s/b/\\=repeat('b', 10000)/g<CR>:w<CR>").unwrap();
    assert_eq!(project.read("a").len(), 100_002);
    check(&mut editor, "#notes", "1");
    let _ = editor.command("quit");
    editor.process.wait().unwrap();
    let status = std::fs::read_to_string(format!("/proc/{}/stat", project.read("pid").trim()));
    assert!(status.is_err() || status.is_ok_and(|status| status.contains(") Z")), "the server outlived the editor");
}

#[test]
fn a_flood_of_notices_does_not_cover_the_text() {
    let project = Project::new(&[("a", "a\n")]);
    let mut editor = with_puppet(&project);
    editor
        .lua(
            "vim.uv.hrtime = function() return 0 end
        for _ = 1, 100 do server.notification('window/showMessage', { type = 1, message = 'again' }) end",
        )
        .unwrap();
    check(&mut editor, "#notes", "5");
}

#[test]
fn a_missing_server_gives_one_message() {
    let project = Project::new(&[("a.c", ""), ("b.c", "")]);
    let mut editor = Editor::clean(&project, &["a.c"], None);
    editor.lua("_G.notes = {}; vim.notify = function(text) table.insert(notes, text) end; vim.lsp.config('toy', { cmd = { 'no-such-server' } }); vim.lsp.enable('toy'); vim.cmd.edit('b.c')").unwrap();
    until(&mut editor, "#notes > 0");
    check(&mut editor, "notes", "{ 'Cannot start toy: no-such-server is not installed or not on PATH' }");
}
