//! `:help`.

use crate::harness::{Editor, Project};

#[test]
fn each_kind_of_subject_opens_at_its_place() {
    let project = Project::new(&[]);
    let mut editor = Editor::clean(&project, &[], None);
    for (subject, page, text) in [
        ("dd", "change.txt", "Deletes"),
        ("^W^V", "windows.txt", "side by side"),
        ("i_<C-r>", "insert.txt", "register"),
        ("*", "pattern.txt", "word under the cursor"),
        (":subst", "commands.txt", "Replaces"),
        (":LspUndo", "lsp.txt", "Takes back"),
        ("getting-started", "getting-started.txt", "Getting started"),
        ("'ts'", "options.txt", "tab stops"),
        ("getline", "builtin.txt", "getline("),
        ("nvim_buf_get_lines", "api.txt", "start: Integer"),
        ("vim.lsp.buf.rename", "luaref.txt", "Renames the symbol"),
        ("vim.uv.new_timer", "luaref.txt", "new_timer("),
    ] {
        editor.command(&format!("help {subject}")).unwrap();
        assert_eq!(editor.eval("expand('%:t')").unwrap(), page.into(), "{subject}");
        let shown = editor.eval("join(getline('.', line('.') + 1))").unwrap();
        assert!(shown.as_str().unwrap().contains(text), "{subject}: {shown:?}");
    }
}

#[test]
fn a_link_is_followed_and_ctrl_t_returns() {
    let project = Project::new(&[]);
    let mut editor = Editor::clean(&project, &[], None);
    editor.type_keys(":help<CR>/motion.txt<CR><C-]>").unwrap();
    assert_eq!(editor.eval("expand('%:t')").unwrap(), "motion.txt".into());
    editor.type_keys("<C-t>").unwrap();
    assert_eq!(editor.eval("expand('<cword>') .. &buftype").unwrap(), "motion.txthelp".into());
}

#[test]
fn every_link_leads_somewhere_and_every_option_is_described() {
    let project = Project::new(&[]);
    let faults = Editor::clean(&project, &[], None).lua(
        "local subjects, pages, faults = require('vim._help').subjects(), {}, {}
         for _, place in pairs(subjects) do pages[place.path] = place.path:find('%.txt$') end
         for page in pairs(pages) do
           for link in table.concat(vim.fn.readfile(page), ' '):gmatch('[%s(]|([^%s|`]+)|') do
             faults[#faults + 1] = not subjects[link] and link or nil
           end
         end
         for name in pairs(vim.api.nvim_get_all_options_info()) do
           faults[#faults + 1] = not require('nerve.help.options')[name] and name or nil
         end
         return table.concat(faults, ' ')",
    );
    assert_eq!(faults.unwrap(), "".into());
}

#[test]
fn the_man_page_and_the_completions_have_every_long_option() {
    let usage = String::from_utf8(Project::new(&[]).command().arg("--help").output().unwrap().stdout).unwrap();
    let words = usage.split(|each: char| !each.is_ascii_lowercase() && each != '-');
    for name in words.filter_map(|word| word.strip_prefix("--")).filter(|name| !name.is_empty()) {
        for (text, spelled) in [
            (include_str!("../packaging/nerve.1"), format!("--{name}").replace('-', r"\-")),
            (include_str!("../packaging/completions/nerve.bash"), format!("--{name}")),
            (include_str!("../packaging/completions/_nerve"), format!("--{name}[")),
            (include_str!("../packaging/completions/nerve.fish"), format!("-l {name} ")),
        ] {
            assert!(text.contains(&spelled), "{spelled} is missing from packaging/");
        }
    }
}
