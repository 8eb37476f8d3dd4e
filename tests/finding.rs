//! `:Pick` and `:Explore`.

use crate::harness::{Editor, Project};

fn project() -> Project {
    Project::new(&[
        (".gitignore", "*.log\n"),
        ("src/alpha.txt", "one\n  the needle\n"),
        ("beta.txt", "two\n"),
        ("alpha.log", "needle\n"),
    ])
}

#[test]
fn pick_previews_and_opens_a_file_or_a_line() {
    let project = project();
    let mut editor = Editor::start(&project, &["-n"], Some((100, 20)));
    editor.type_keys(":Pick files<CR>alp").unwrap();
    assert!(editor.await_text("the needle"));
    editor.type_keys("<CR>").unwrap();
    assert_eq!(editor.eval("bufname() .. winnr('$')").unwrap(), "src/alpha.txt1".into());
    editor.type_keys(":edit beta.txt<CR>:Pick grep need<CR>").unwrap();
    assert!(editor.await_text("src/alpha.txt:2:7:the needle"));
    editor.type_keys("<CR>").unwrap();
    assert_eq!(editor.eval("bufname() .. line('.') .. col('.')").unwrap(), "src/alpha.txt27".into());
}

#[test]
fn a_folder_opens_as_a_list() {
    let project = project();
    let mut editor = Editor::start(&project, &["-n", "."], Some((60, 12)));
    assert!(editor.await_text("beta.txt"));
    editor.type_keys("j<CR>j<CR>").unwrap();
    assert_eq!(editor.eval("getline(1)").unwrap(), "one".into());
    editor.type_keys(":Explore<CR>-").unwrap();
    assert_eq!(editor.eval("getline('.')").unwrap(), "src/".into());
}

#[test]
fn pick_lists_more_matches_than_it_first_shows() {
    let project = Project::new(&[("a.txt", &"needle\n".repeat(700))]);
    let mut editor = Editor::start(&project, &["-n"], Some((100, 20)));
    editor.type_keys(":Pick grep needle<CR>").unwrap();
    assert!(editor.await_text("700"));
    editor.type_keys("<C-q>").unwrap();
    assert!(editor.await_text("Pick grep"));
    assert_eq!(editor.eval("len(getqflist())").unwrap(), 700.into());
}
