//! Scripts see the live editor at any depth, and cannot bring it down.

use crate::harness::{Editor, Failure, Project};
use nerve_protocol::Wire;

fn texts(words: &[&str]) -> Wire {
    Wire::Array(words.iter().copied().map(Wire::from).collect())
}

fn refusal(result: Result<Wire, Failure>) -> String {
    match result {
        Err(Failure::Refused(message)) => message,
        other => panic!("expected an error, got {other:?}"),
    }
}

#[test]
fn a_mapping_fires_an_autocommand_that_edits_waits_and_deletes_its_buffer() {
    let project = Project::new(&[("kept", "kept\n"), ("doomed", "one two\n")]);
    let mut editor = Editor::clean(&project, &["kept"], Some((40, 8)));
    let script = "
        log = {}
        vim.api.nvim_create_autocmd('User', { pattern = 'Chain', callback = function(event)
          vim.cmd('normal! dw')
          table.insert(log, 'edited: ' .. vim.api.nvim_get_current_line())
          local fired = false
          vim.uv.new_timer():start(5, 0, function()
            fired = true
            table.insert(log, vim.in_fast_event() and 'timer, fast' or 'timer')
          end)
          table.insert(log, 'waited: ' .. tostring(vim.wait(20000, function() return fired end)))
          vim.api.nvim_buf_delete(event.buf, { force = true })
        end })
        vim.keymap.set('n', ',c', function()
          local buffer = vim.api.nvim_get_current_buf()
          vim.api.nvim_exec_autocmds('User', { pattern = 'Chain' })
          table.insert(log, 'valid: ' .. tostring(vim.api.nvim_buf_is_valid(buffer)))
          table.insert(log, 'now in: ' .. vim.fn.bufname())
        end)
        vim.cmd.edit('doomed')";
    editor.lua(script).unwrap();
    editor.type_keys(",cA, and editing goes on<Esc>").unwrap();
    assert!(editor.await_text("kept, and editing goes on"));
    let expected = ["edited: two", "timer, fast", "waited: true", "valid: false", "now in: kept"];
    assert_eq!(editor.lua("return log"), Ok(texts(&expected)));
    assert_eq!(project.read("doomed"), "one two\n");
}

#[test]
fn runaway_recursion_is_an_error() {
    let project = Project::new(&[]);
    let mut editor = Editor::clean(&project, &[], None);
    for code in [
        "local function deeper() vim.api.nvim_buf_call(0, deeper) end deeper()",
        "function Deeper() vim.cmd('lua Deeper()') end Deeper()",
        "local t = {} t[1] = t vim.g.cycle = t",
        "local function plain() return 1 + plain() end plain()",
    ] {
        refusal(editor.lua(code));
        assert_eq!(editor.lua("return 1 + 1"), Ok(2.into()), "after {code}");
    }
}

#[test]
fn an_error_in_the_configuration_names_its_line_and_start_up_goes_on() {
    let project = Project::new(&[("a", "text\n")]);
    project.configure("init.lua", "vim.g.before = 1\nerror('broken')\n");
    let mut editor = Editor::start(&project, &["a"], None);
    let message = editor.eval("v:errmsg").unwrap();
    assert!(message.as_str().unwrap().contains("init.lua:2: broken"), "{message:?}");
    assert_eq!(editor.eval("g:before . getline(1)"), Ok("1text".into()));
}

#[test]
fn control_c_ends_a_script_that_calls_the_editor() {
    let project = Project::new(&[]);
    let mut editor = Editor::clean(&project, &[], None);
    let script = "vim.rpcnotify(1, 'looping') while true do vim.api.nvim_get_current_line() end";
    editor.call("nvim_input", vec![format!(":lua {script}<CR>").into()]).unwrap();
    while editor.notifications.is_empty() {
        editor.receive(crate::harness::PATIENCE).unwrap();
    }
    editor.type_keys("<C-c>").unwrap();
    assert_eq!(editor.lua("return 'alive'"), Ok("alive".into()));
}

#[test]
fn the_bundled_runtime_outlives_a_reset_of_the_path_and_exists_on_disk() {
    let project = Project::new(&[]);
    let mut editor = Editor::clean(&project, &["--cmd", "set runtimepath="], None);
    assert_eq!(editor.lua("return vim.inspect({ vim.text.hexencode('a') })"), Ok("{ \"61\" }".into()));
    assert_eq!(editor.lua("return vim.uv.fs_stat(vim.env.VIMRUNTIME .. '/filetype.lua').type"), Ok("file".into()));
    assert_eq!(editor.lua("return require('ffi').abi('64bit') ~= nil"), Ok(true.into()));
}

#[test]
fn a_c_module_finds_lua_in_the_binary() {
    let source =
        "void lua_pushinteger(void *, long); int luaopen_kit_native(void *l) { lua_pushinteger(l, 7); return 1; }";
    let project = Project::new(&[("native.c", source), ("rt/lua/kit/.keep", "")]);
    let mut compiler = std::process::Command::new("cc");
    compiler.current_dir(&project.root).args(["-shared", "-fPIC", "native.c", "-o", "rt/lua/kit/native.so"]);
    compiler.args(cfg!(target_os = "macos").then_some("-Wl,-undefined,dynamic_lookup"));
    assert!(compiler.status().unwrap().success());
    let mut editor = Editor::clean(&project, &["--cmd", "set runtimepath^=rt"], None);
    assert_eq!(editor.lua("return require('kit.native')"), Ok(7.into()));
}

#[test]
fn a_local_configuration_runs_only_as_it_was_trusted() {
    let project = Project::new(&[(".nvim.lua", "vim.g.ran = 'trusted'\n")]);
    project.configure("init.lua", "vim.o.exrc = true vim.g.nerve_ide = false");
    Editor::clean(&project, &[".nvim.lua"], None).command("trust").unwrap();
    assert_eq!(Editor::start(&project, &[], None).eval("g:ran"), Ok("trusted".into()));
    project.write(".nvim.lua", "vim.g.ran = 'changed'\n");
    let mut editor = Editor::start(&project, &[], Some((80, 10)));
    assert!(editor.await_text("is not trusted"));
    editor.type_keys("i").unwrap();
    editor.type_keys("<Esc>").unwrap();
    assert_eq!(editor.eval("exists('g:ran')"), Ok(0.into()));
}

#[test]
fn the_bytecode_cache_follows_the_source_and_survives_damage() {
    let project = Project::new(&[("lua/kit.lua", "return 'first'")]);
    let mut editor = Editor::clean(&project, &[], None);
    editor.lua("vim.loader.enable() vim.opt.runtimepath:append('.')").unwrap();
    let mut load = || editor.lua("package.loaded.kit = nil return (require('kit'))").unwrap();
    assert_eq!([load(), load()], ["first".into(), "first".into()]);
    project.write("lua/kit.lua", "return 'the second'");
    assert_eq!(load(), "the second".into());
    let entries: Vec<_> = project.home.join("cache/nerve/luac").read_dir().unwrap().flatten().collect();
    assert_eq!(entries.len(), 1);
    let whole = std::fs::read(entries[0].path()).unwrap();
    std::fs::write(entries[0].path(), &whole[..whole.len() - 9]).unwrap();
    assert_eq!(load(), "the second".into());
    assert_eq!(std::fs::read(entries[0].path()).unwrap(), whole);
}

#[test]
fn every_bundled_syntax_colour_scheme_and_compiler_loads() {
    let project = Project::new(&[]);
    let mut editor = Editor::clean(&project, &[], None);
    let script = "
        local function each(folder, visit)
          local files = vim.api.nvim_get_runtime_file(folder .. '/*', true)
          assert(#files > 10, folder)
          for _, file in ipairs(files) do visit(vim.fn.fnamemodify(file, ':t:r')) end
        end
        each('syntax', function(name)
          vim.cmd('enew | set syntax=' .. name)
          assert(vim.b.current_syntax, name)
        end)
        each('colors', function(name)
          vim.cmd.colorscheme(name)
          assert(vim.g.colors_name == name, name)
        end)
        each('compiler', function(name)
          vim.cmd.compiler(name)
          vim.fn.getqflist({ lines = { 'text' }, efm = vim.bo.errorformat })
        end)
        vim.cmd('enew | set filetype=java')
        vim.fn.setline(1, 'return \"a\"; // b')
        local found = vim.tbl_map(function(column)
          return vim.fn.synIDattr(vim.fn.synID(1, column, 1), 'name')
        end, { 1, 9, 16 })
        vim.cmd.compiler('cargo')
        local lines = { 'error[E0425]: no x', '  --> src/main.rs:2:5', '   |' }
        local item = vim.fn.getqflist({ lines = lines, efm = vim.bo.errorformat }).items[1]
        return vim.list_extend(found, { vim.fn.bufname(item.bufnr) .. ':' .. item.lnum, item.text })";
    let wanted = ["javaKeyword", "javaString", "javaComment", "src/main.rs:2", "no x"];
    assert_eq!(editor.lua(script).unwrap(), texts(&wanted));
}

#[test]
fn scripts_are_read_in_the_encoding_that_they_declare() {
    let project = Project::new(&[]);
    let wide = "\u{feff}vim.g.wide = 'é'\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    project.write("wide.lua", wide);
    project.write("old.vim", b"\" comment\rscriptencoding latin1\rlet old = '\xe9'\r");
    let mut editor = Editor::clean(&project, &["+source wide.lua", "+source old.vim"], None);
    assert_eq!(editor.eval("[wide, old]").unwrap(), texts(&["é", "é"]));
}

#[test]
fn a_table_of_options_keeps_nothing_of_the_call_before() {
    let project = Project::new(&[("a", "one two\n")]);
    let mut editor = Editor::clean(&project, &["a"], None);
    let script = "
        local api, ends = vim.api, {}
        local namespace = api.nvim_create_namespace('')
        for _, options in ipairs({ { end_col = 1 }, { end_col = 2 }, { priority = 3 }, { priority = 4, end_col = 5 }, {} }) do
          local id = api.nvim_buf_set_extmark(0, namespace, 0, 0, options)
          local copy = api.nvim_buf_set_extmark(0, namespace, 0, 0, options)
          for _, each in ipairs({ id, copy }) do
            table.insert(ends, tostring(api.nvim_buf_get_extmark_by_id(0, namespace, each, { details = true })[3].end_col))
          end
        end
        return ends";
    let ends = editor.call("nvim_exec_lua", vec![script.into(), texts(&[])]).unwrap();
    assert_eq!(ends, texts(&["1", "1", "2", "2", "nil", "nil", "5", "5", "nil", "nil"]));
}
