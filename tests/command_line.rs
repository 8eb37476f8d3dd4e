//! The binary as a user or another program starts it.

use crate::harness::{Project, Terminal};
use rustix::process::Signal;
use std::{io::Write, process::Stdio};

type Ending = fn(&mut Terminal);

fn editing(project: &Project) -> Terminal {
    let mut terminal = Terminal::start(project, &["--clean", "a"]);
    terminal.wait_for("first line");
    assert!(!terminal.is_restored());
    terminal
}

fn project() -> Project {
    Project::new(&[("a", "first line\n")])
}

#[test]
fn the_terminal_is_restored_after_saving_and_quitting() {
    let project = project();
    let mut terminal = editing(&project);
    terminal.send("A!\x1c\x0e:wq\r");
    assert!(terminal.wait_for_exit().success());
    terminal.wait_until("restored terminal", |terminal| terminal.is_restored());
    assert_eq!(project.read("a"), "first line!\n");
}

#[test]
fn the_terminal_is_restored_after_a_failure_a_crash_and_a_signal() {
    let project = project();
    let endings: [(Ending, i32); 3] = [
        (|terminal| terminal.send(":cquit 7\r"), 7),
        (|terminal| terminal.send(":lua vim.uv.kill(vim.uv.os_getpid(), 'sigkill')\r"), 137),
        (|terminal| terminal.signal(Signal::TERM), 143),
    ];
    for (end, status) in endings {
        let mut terminal = editing(&project);
        end(&mut terminal);
        assert_eq!(terminal.wait_for_exit().code(), Some(status));
        terminal.wait_until("restored terminal", |terminal| terminal.is_restored());
    }
}

#[test]
fn unsaved_work_is_there_after_detaching_or_losing_the_terminal() {
    let endings: [Ending; 2] = [|it| it.send(":detach\r"), |it| it.signal(Signal::HUP)];
    for end in endings {
        let project = project();
        let mut terminal = editing(&project);
        terminal.send("A, unsaved\x1c\x0e");
        terminal.wait_for("first line, unsaved");
        end(&mut terminal);
        terminal.wait_for_exit();
        let has_marker = || project.home.join("run").read_dir().unwrap().flatten().any(|it| it.path().is_symlink());
        terminal.wait_until("detached core", |_| has_marker());
        let mut terminal = Terminal::start(&project, &["--attach"]);
        terminal.wait_for("first line, unsaved");
        terminal.send(":wq\r");
        assert!(terminal.wait_for_exit().success());
        assert_eq!(project.read("a"), "first line, unsaved\n");
    }
}

#[test]
fn a_shell_runs_in_a_terminal_buffer() {
    let project = project();
    let mut terminal = editing(&project);
    terminal.send(":terminal\riecho $((6 * 7))\r");
    terminal.wait_for("42");
    // CTRL-C has to find the child running: a shell that is interrupted itself drops what it has read.
    terminal.send("sh -c 'echo asleep$((1 + 1)); exec sleep 600'\r");
    terminal.wait_for("asleep2");
    terminal.send("\x03");
    terminal.wait_for("^C");
    terminal.send("echo after$((1 + 1))\r");
    terminal.wait_for("after2");
    terminal.send("exit 0\r");
    terminal.wait_for("first line");
}

#[test]
fn a_lua_script_gets_its_arguments_and_sets_the_status() {
    let project = Project::new(&[("good.lua", "io.write(arg[0], ' ', arg[2])"), ("bad.lua", "error('no')")]);
    let good = project.command().args(["-l", "good.lua", "-x", "y"]).output().unwrap();
    assert_eq!((good.status.code(), &*good.stdout), (Some(0), &b"good.lua y"[..]));
    let bad = project.command().args(["-l", "bad.lua"]).output().unwrap();
    assert_eq!(bad.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&bad.stderr).contains("bad.lua:1: no"));
}

#[test]
fn text_or_commands_can_be_piped_in() {
    let project = project();
    let runs: [(&[&str], &str); 2] =
        [(&["--headless", "--clean", "-", "-c", "wq b"], "piped\n"), (&["-es", "a"], "s/first/only/\nwq\n")];
    for (arguments, input) in runs {
        let mut child = project.command().args(arguments).stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        assert!(child.wait().unwrap().success());
    }
    assert_eq!((project.read("a"), project.read("b")), ("only line\n".into(), "piped\n".into()));
}

#[test]
fn over_ssh_the_core_runs_through_the_remote_shell() {
    // Like ssh, this hands everything after the host to a shell as one line.
    let ssh = "#!/bin/sh\necho \"$3\" >host\nshift 3\nexec sh -c \"$*\"\n";
    let project = Project::new(&[("bin/ssh", ssh), ("it's here", "far text\n")]);
    let bin = project.root.join("bin");
    std::fs::set_permissions(bin.join("ssh"), std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_nerve"), bin.join("nerve")).unwrap();
    let mut command = project.command();
    command.env("PATH", format!("{}:/usr/bin:/bin", bin.display()));
    let mut terminal = Terminal::run(command, &["--clean", "--ssh", "elsewhere", "it's here"]);
    terminal.wait_for("far text");
    terminal.send("x:wq\r");
    assert!(terminal.wait_for_exit().success());
    assert_eq!((project.read("host"), project.read("it's here")), ("elsewhere\n".into(), "ar text\n".into()));
}

#[test]
fn a_signal_ends_a_stuck_editor_and_nothing_of_it_is_left() {
    for (signal, last) in [(Signal::TERM, "while true do end"), (Signal::HUP, "")] {
        let (project, script) = (project(), format!("+lua os.tmpname() print(1) {last}"));
        let folder = project.home.join("run");
        let mut command = project.command();
        command.args(["--clean", "--headless", &script]).env("TMPDIR", &folder).stderr(Stdio::piped());
        let mut child = command.stdin(Stdio::null()).spawn().unwrap();
        std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut [0]).unwrap();
        let made = folder.read_dir().unwrap().count();
        rustix::process::kill_process(rustix::process::Pid::from_child(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(1));
        assert_eq!((made, folder.read_dir().unwrap().count()), (2, 0));
    }
}

#[test]
fn batch_mode_writes_only_listings_and_tells_of_errors_in_its_status() {
    let output = project().command().args(["-es", "a", "+echo 1", "+print", "+nosuch"]).stdin(Stdio::null()).output();
    let output = output.unwrap();
    assert_eq!(
        (output.status.code(), &output.stdout[..], &output.stderr[..]),
        (Some(1), &b"first line\n"[..], &b""[..])
    );
}

#[test]
fn what_lua_writes_keeps_its_place_among_errors() {
    let (project, (mut output, input)) = (project(), std::io::pipe().unwrap());
    let mut command = project.command();
    command.args(["--clean", "--headless", "+lua io.write('a') io.stderr:write('b') io.write('c')", "+q"]);
    assert!(command.stdin(Stdio::null()).stdout(input.try_clone().unwrap()).stderr(input).status().unwrap().success());
    drop(command);
    assert_eq!(std::io::read_to_string(&mut output).unwrap(), "abc");
}
