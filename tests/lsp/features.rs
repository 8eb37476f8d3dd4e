//! Parts of the protocol that Neovim 0.11 does not use.

use super::guarantees::PUPPET;
use super::{LINES, check, until};
use crate::harness::{Editor, Project};

fn offering(project: &Project, capabilities: &str) -> Editor {
    let mut editor = Editor::clean(project, &["a"], Some((50, 12)));
    editor.lua(&format!("_G.offered = {capabilities}\n{PUPPET}")).unwrap();
    editor
}

#[test]
fn watched_files_are_reported() {
    let project = Project::new(&[("a", "a\n")]);
    let mut editor = offering(&project, "{}");
    editor
        .lua("server.server_request('client/registerCapability', { registrations = { { id = 'w', method = 'workspace/didChangeWatchedFiles',
                registerOptions = { watchers = { { globPattern = { baseUri = vim.uri_from_fname(vim.uv.cwd()), pattern = '**/*.toml' } } } } } } })")
        .unwrap();
    let report = "asked['workspace/didChangeWatchedFiles']";
    until(
        &mut editor,
        &format!("vim.fn.writefile({{}}, 'x.toml') + vim.fn.writefile({{}}, 'x.txt') == 0 and {report} ~= nil"),
    );
    check(&mut editor, &format!("vim.tbl_map(function(c) return c.uri end, {report}.changes)"), "{ uri('x.toml') }");
}

#[test]
fn a_long_buffer_has_the_tokens_on_the_screen_before_all_have_come() {
    let project = Project::new(&[("a", &"word\n".repeat(2000))]);
    let provider =
        "{ semanticTokensProvider = { full = true, range = true, legend = { tokenTypes = { 'early', 'late' } } } }";
    let mut editor = offering(&project, provider);
    let range = "asked['textDocument/semanticTokens/range']";
    until(&mut editor, "asked['textDocument/semanticTokens/full'] ~= nil");
    editor.type_keys("G").unwrap();
    until(&mut editor, &format!("vim.cmd.redraw() and {range} ~= nil and {range}.range['end'].line == 2000"));
    let group = "vim.cmd.redraw() and vim.inspect_pos().semantic_tokens[1].opts.hl_group";
    editor.lua("answer['textDocument/semanticTokens/range']({ data = { 1999, 0, 4, 0, 0 } })").unwrap();
    check(&mut editor, group, "'@lsp.type.early.'");
    editor.lua("answer['textDocument/semanticTokens/full']({ data = { 1999, 0, 4, 1, 0 } })").unwrap();
    check(&mut editor, group, "'@lsp.type.late.'");
}

#[test]
fn workspace_diagnostics_are_pulled_and_again_on_refresh() {
    let project = Project::new(&[("a", "a\n"), ("b", "b\n")]);
    let mut editor = offering(&project, "{ diagnosticProvider = { workspaceDiagnostics = true } }");
    editor
        .lua("vim.lsp.buf.workspace_diagnostics()
              answer['workspace/diagnostic']({ items = { { uri = uri('b'), kind = 'full', resultId = 'r', items = { { range = range(0, 0, 0, 1), message = 'bad' } } } } })
              server.server_request('workspace/diagnostic/refresh')
              answer['workspace/diagnostic']({ items = { { uri = uri('b'), kind = 'unchanged', resultId = 'r' } } })")
        .unwrap();
    check(&mut editor, "vim.diagnostic.get(vim.fn.bufnr('b$'))[1].message", "'bad'");
    check(&mut editor, "asked['workspace/diagnostic'].previousResultIds", "{ { uri = uri('b'), value = 'r' } }");
}

#[test]
fn a_server_mends_what_refers_to_a_deleted_file() {
    let project = Project::new(&[("a", "use b\n"), ("b", "b\n")]);
    let wanted = "{ filters = { { pattern = { glob = '**/b' } } } }";
    let mut editor = offering(
        &project,
        &format!("{{ workspace = {{ fileOperations = {{ willDelete = {wanted}, didDelete = {wanted} }} }} }}"),
    );
    editor
        .lua("vim.schedule(function() answer['workspace/willDeleteFiles']({ changes = { [uri('a')] = { { range = range(0, 3, 0, 5), newText = '' } } } }) end)
              require('vim.lsp._files').delete('b')")
        .unwrap();
    check(
        &mut editor,
        &format!("{{ {LINES}, vim.fn.filereadable('b'), asked['workspace/didDeleteFiles'] }}"),
        "{ { 'use' }, 0, { files = { { uri = uri('b') } } } }",
    );
    editor.command("LspUndo").unwrap();
    assert_eq!(project.read("b"), "b\n");
}

#[test]
fn a_snippet_transforms_variables_and_mirrors() {
    let project = Project::new(&[("my_box.h", "")]);
    let mut editor = Editor::clean(&project, &["my_box.h"], None);
    editor.type_keys("i").unwrap();
    editor
        .lua(r"vim.snippet.expand([[${TM_FILENAME/(.*)\..+$/${1:/pascalcase}/} ${1/./${0:/upcase}/g} ${1:name}]])")
        .unwrap();
    check(&mut editor, LINES, "{ 'MyBox NAME name' }");
    editor.type_keys("size<Tab>;").unwrap();
    check(&mut editor, LINES, "{ 'MyBox SIZE size;' }");
}

#[test]
fn a_snippet_goes_on_after_one_inside_it() {
    let project = Project::new(&[("a", "")]);
    let mut editor = Editor::clean(&project, &["a"], None);
    editor.type_keys("i<Cmd>lua vim.snippet.expand('f($1, $2);')<CR>").unwrap();
    editor.type_keys("<Cmd>lua vim.snippet.expand('g($1)')<CR>").unwrap();
    editor.type_keys("a<Tab><Tab>b<Tab>!").unwrap();
    check(&mut editor, &format!("{{ {LINES}, vim.snippet.active() }}"), "{ { 'f(g(a), b);!' }, false }");
}
