//! No failure loses or garbles text: saving, recovery after a crash, and the state files of every release.

use crate::harness::{Editor, Failure, Project};
use nerve_protocol::Wire;
use std::{
    fs,
    os::unix::fs::{MetadataExt, PermissionsExt, symlink},
    path::{Path, PathBuf},
    time::Duration,
};

fn text(editor: &mut Editor) -> String {
    editor.eval("join(getline(1, '$'), '|')").unwrap().as_str().unwrap().into()
}

fn refusal(result: Result<Wire, Failure>) -> String {
    match result {
        Err(Failure::Refused(message)) => message,
        other => panic!("expected an error, got {other:?}"),
    }
}

fn state(project: &Project, name: &str) -> PathBuf {
    project.home.join("state/nerve").join(name)
}

fn names_in(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

fn sample(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/stored").join(name)).unwrap()
}

/// An editor that keeps a journal.
fn journaling(project: &Project, arguments: &[&str], ui: Option<(usize, usize)>) -> Editor {
    Editor::start(project, &[&["--clean"], arguments].concat(), ui)
}

fn crash_after_typing(project: &Project, keys: &str) {
    let mut editor = journaling(project, &["f"], None);
    editor.type_keys(keys).unwrap();
    editor.command("preserve").unwrap();
    editor.process.kill().unwrap();
    editor.process.wait().unwrap();
}

#[test]
fn a_save_keeps_links_and_mode() {
    for has_hard_link in [false, true] {
        let project = Project::new(&[("sub/real", "old\n")]);
        let real = project.root.join("sub/real");
        fs::set_permissions(&real, fs::Permissions::from_mode(0o751)).unwrap();
        symlink("sub/real", project.root.join("link")).unwrap();
        if has_hard_link {
            fs::hard_link(&real, project.root.join("hard")).unwrap();
        }
        Editor::clean(&project, &["link"], None).type_keys("ccnew<Esc>:w<CR>").unwrap();
        assert!(project.root.join("link").is_symlink());
        assert_eq!(project.read(if has_hard_link { "hard" } else { "sub/real" }), "new\n");
        assert_eq!(real.metadata().unwrap().mode() & 0o777, 0o751);
        assert_eq!(names_in(&project.root.join("sub")), [real]);
    }
}

#[test]
fn a_save_that_fails_half_way_leaves_the_old_file() {
    for copying in ["auto", "yes"] {
        let project = Project::new(&[("f", "old\n")]);
        let mut editor = Editor::clean(&project, &["f"], None);
        editor
            .command(&format!("set backupcopy={copying} | call setline(1, repeat([repeat('x', 99)], 5000))"))
            .unwrap();
        let limit = rustix::process::Rlimit { current: Some(100_000), maximum: Some(100_000) };
        rustix::process::prlimit(
            Some(rustix::process::Pid::from_child(&editor.process)),
            rustix::process::Resource::Fsize,
            limit,
        )
        .unwrap();
        assert!(refusal(editor.command("write")).contains("E514"));
        assert_eq!((project.read("f"), editor.eval("&modified").unwrap()), ("old\n".into(), Wire::Int(1)));
    }
}

#[test]
fn a_character_that_the_encoding_lacks_stops_the_save_and_is_named() {
    let project = Project::new(&[("f", "old\n")]);
    let mut editor = Editor::clean(&project, &["f"], None);
    editor.command("set fenc=latin1 ff=dos | call append(1, 'é 本')").unwrap();
    assert!(refusal(editor.command("write")).contains("\"本\" in line 2, column 4"));
    assert_eq!(project.read("f"), "old\n");
}

#[test]
fn a_file_that_changed_on_disk_is_overwritten_only_when_asked() {
    let project = Project::new(&[("f", "old\n")]);
    let mut editor = Editor::clean(&project, &["f"], Some((80, 10)));
    editor.type_keys("ccours<Esc>").unwrap();
    project.write("f", "someone else's\n");
    editor.type_keys(":w<CR><CR><Esc>").unwrap();
    assert_eq!(project.read("f"), "someone else's\n");
    editor.type_keys(":w<CR>y<Esc>").unwrap();
    editor.settle().unwrap();
    assert_eq!(project.read("f"), "ours\n");
}

#[test]
fn encodings_are_detected_and_written_back_as_they_were() {
    let russian = b"\xcf\xf0\xe8\xe2\xe5\xf2, \xfd\xf2\xee \xee\xe1\xfb\xf7\xed\xfb\xe9 \xf2\xe5\xea\xf1\xf2\n";
    let files: [(&[u8], &str); 3] =
        [(b"a\0b\0\n\0", "ab"), (russian, "Привет, это обычный текст"), (b"\xc3\xbcn\xc3\xaf\n\xff\n", "ünï")];
    for (bytes, first_line) in files {
        let project = Project::new(&[]);
        project.write("f", bytes);
        let mut editor = Editor::clean(&project, &["--cmd", "set fileencodings=ucs-bom,detect,latin1", "f"], None);
        assert_eq!(editor.eval("getline(1)").unwrap().as_str(), Some(first_line));
        editor.command("write").unwrap();
        assert_eq!(fs::read(project.root.join("f")).unwrap(), bytes);
    }
}

#[test]
fn typing_reaches_the_journal_by_itself_and_a_write_removes_it() {
    let project = Project::new(&[("f", "old\n")]);
    let mut editor = journaling(&project, &["f"], None);
    let await_journals = |holds: &dyn Fn(&[PathBuf]) -> bool| {
        (0..2000).any(|_| {
            holds(&names_in(&state(&project, "journal"))) || {
                std::thread::sleep(Duration::from_millis(10));
                false
            }
        })
    };
    editor.type_keys("ox~").unwrap();
    assert!(await_journals(&|found| found.first().is_some_and(|journal| fs::read(journal).unwrap().ends_with(b"~"))));
    assert_eq!(names_in(&state(&project, "journal"))[0].metadata().unwrap().mode() & 0o077, 0);
    editor.type_keys("<Esc>:w<CR>").unwrap();
    assert!(await_journals(&|found| found.is_empty()));
}

#[test]
fn the_next_open_offers_the_text_that_a_crash_lost() {
    let project = Project::new(&[("f", "old\n")]);
    crash_after_typing(&project, "onot saved<Esc>");
    let mut editor = journaling(&project, &["f"], Some((80, 10)));
    assert!(editor.await_text("has unsaved text"));
    editor.type_keys("r").unwrap();
    assert_eq!(text(&mut editor), "old|not saved");
    editor.type_keys("u").unwrap();
    assert_eq!(text(&mut editor), "old");
}

#[test]
fn a_journal_that_equals_its_file_goes_without_a_question() {
    let project = Project::new(&[("f", "old\n")]);
    crash_after_typing(&project, "xu");
    let mut editor = journaling(&project, &["f"], Some((80, 10)));
    editor.settle().unwrap();
    assert_eq!(text(&mut editor), "old");
    assert_eq!(names_in(&state(&project, "journal")), [] as [PathBuf; 0]);
}

#[test]
fn the_stored_journal_of_each_version_is_recovered() {
    let project = Project::new(&[("f", "old\n")]);
    crash_after_typing(&project, "x");
    fs::write(&names_in(&state(&project, "journal"))[0], sample("journal-1")).unwrap();
    assert_eq!(text(&mut journaling(&project, &["-r", "f"], None)), "one 1|two|three");
}

#[test]
fn the_stored_undo_file_of_each_version_opens_with_its_branches() {
    let project = Project::new(&[("f", "base C\n")]);
    project.write("history", sample("undo-1"));
    let mut editor = Editor::clean(&project, &["f", "-c", "rundo history"], None);
    let states =
        ["undo 0", "undo 2", "undo 1", "undo 3"].map(|line| editor.command(line).map(|_| text(&mut editor)).unwrap());
    assert_eq!(states, ["base", "base A B", "base A", "base C"]);
}

#[test]
fn the_stored_shada_file_of_each_version_is_read() {
    let project = Project::new(&[]);
    project.write("stored", sample("shada-1"));
    let mut editor = Editor::clean(&project, &["-c", "rshada stored"], None);
    let found =
        editor.eval("join([getreg('a'), getregtype('a'), @/, histget(':'), g:KEPT[0], v:oldfiles[0]], ',')").unwrap();
    assert_eq!(found.as_str(), Some("one\n,V,two,let x = 1,7,/sample/f"));
}

#[test]
fn editors_merge_their_shada_and_a_file_keeps_its_marks() {
    let project = Project::new(&[("f", "one\ntwo\n")]);
    let start = || Editor::start(&project, &["-u", "NONE", "-n", "f"], None);
    let (mut first, mut second) = (start(), start());
    first.type_keys("\"ayyjmamB:let first = 1<CR>").unwrap();
    second.type_keys("j\"byy:let second = 1<CR>").unwrap();
    for editor in [&mut first, &mut second] {
        _ = editor.command("quit");
        editor.process.wait().unwrap();
    }
    let mut third = start();
    let found = third.eval("join([@a, @b, histnr(':'), line(\"'a\"), line(\"'\\\"\")], ',')").unwrap();
    assert_eq!(found.as_str(), Some("one\n,two\n,2,2,2"));
    third.type_keys("'B").unwrap();
    assert_eq!(third.eval("line('.')").unwrap(), Wire::Int(2));
}

#[test]
fn a_state_file_that_cannot_be_read_is_set_aside() {
    let project = Project::new(&[("f", "one\n")]);
    project.write("../project-home/state/nerve/shada/nerve.shada", "not ShaDa");
    project.write(".f.nerve-undo", "nerve undo 99\n");
    let mut editor = Editor::start(&project, &["-u", "NONE", "-n", "--cmd", "set undofile undodir=.", "f"], None);
    assert!(editor.eval("execute('messages')").unwrap().as_str().unwrap().contains("is from a later release"));
    assert_eq!(project.read(".f.nerve-undo.unreadable-1"), "nerve undo 99\n");
    assert_eq!(fs::read(state(&project, "shada/nerve.shada.unreadable-1")).unwrap(), b"not ShaDa");
}

#[test]
fn a_modeline_cannot_set_what_runs_code() {
    let project = Project::new(&[("f", "vim: set ts=3 foldexpr=system('x'):\n")]);
    let mut editor = Editor::clean(&project, &["--cmd", "set modeline", "f"], None);
    assert_eq!(editor.eval("&ts .. &foldexpr .. v:errmsg[:3]").unwrap().as_str(), Some("30E992"));
}
