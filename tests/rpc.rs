//! The editor as an RPC server and peer.

use crate::harness::{Editor, Failure, PATIENCE, Project};
use nerve_protocol::{Message, Wire};
use std::{
    io::{Read, Write},
    os::unix::{fs::PermissionsExt, net::UnixStream},
    path::Path,
};

fn address(editor: &mut Editor) -> String {
    editor.eval("v:servername").unwrap().as_str().unwrap().to_owned()
}

#[test]
fn requests_nest_in_both_directions() {
    let project = Project::new(&[]);
    let mut editor = Editor::clean(&project, &[], None);
    let params = vec!["rpcrequest(1, 'ask', 20) + 1".into()];
    editor.send(&Message::Request { id: 900, method: "nvim_eval".into(), params }).unwrap();
    let Some(Message::Request { id, params, .. }) = editor.receive(PATIENCE) else { panic!("no request came") };
    let doubled = editor.eval(&format!("{} * 2", params[0].as_int().unwrap())).unwrap();
    editor.send(&Message::Response { id, result: Ok(doubled) }).unwrap();
    assert_eq!(editor.receive(PATIENCE), Some(Message::Response { id: 900, result: Ok(41.into()) }));
}

#[test]
fn malformed_input_closes_only_its_own_channel() {
    let project = Project::new(&[]);
    let mut editor = Editor::clean(&project, &[], None);
    for garbage in [&b"\xc1"[..], b"\x93\x07\x00\x00", b"\xdb\xff\xff\xff\xff", &[0x91; 5000]] {
        let mut client = UnixStream::connect(address(&mut editor)).unwrap();
        client.set_read_timeout(Some(PATIENCE)).unwrap();
        client.write_all(garbage).unwrap();
        assert!(client.read(&mut [0]).map_or_else(|it| it.kind() == std::io::ErrorKind::ConnectionReset, |it| it == 0));
    }
    assert_eq!(editor.eval("1"), Ok(1.into()));
    assert!(std::fs::read_to_string(project.home.join("state/nerve/log")).unwrap().contains("closing channel"));
}

#[test]
fn the_default_socket_is_private_and_goes_with_the_editor() {
    let project = Project::new(&[]);
    let mut editor = Editor::clean(&project, &[], None);
    let socket = address(&mut editor);
    assert_eq!(Path::new(&socket).parent().unwrap().metadata().unwrap().permissions().mode() & 0o077, 0);
    assert_eq!(editor.eval("system('printf %s \"$NVIM\"')"), Ok(socket.as_str().into()));
    assert_eq!(editor.command("cquit 3"), Err(Failure::Dead));
    assert_eq!(editor.process.wait().unwrap().code(), Some(3));
    assert!(!Path::new(&socket).exists());
}

#[test]
fn the_editor_ends_when_its_embedder_goes_even_in_mid_command() {
    let project = Project::new(&[]);
    let mut editor = Editor::clean(&project, &[], None);
    editor.type_keys("f").unwrap();
    drop(editor.process.stdin.take());
    assert!(editor.process.wait().unwrap().code().is_some());
}

#[test]
fn remote_commands_act_in_the_server() {
    let project = Project::new(&[("far away", "text\n")]);
    let mut editor = Editor::clean(&project, &["--listen", "127.0.0.1:0"], None);
    let server = address(&mut editor);
    let remote = |arguments: &[&str]| project.command().args(["--server", &server]).args(arguments).output().unwrap();
    assert!(remote(&["--remote", "far away"]).status.success());
    assert!(remote(&["--remote-send", "A!<Esc>"]).status.success());
    assert_eq!(remote(&["--remote-expr", "bufname() . getline(1)"]).stdout, b"far awaytext!");
}

#[test]
fn the_api_description_lists_functions_with_their_types() {
    let output = Project::new(&[]).command().arg("--api-info").output().unwrap();
    let (info, _) = nerve_protocol::decode_value(&output.stdout).unwrap().unwrap();
    let functions = info.get("functions").and_then(Wire::as_array).unwrap();
    let line_count = functions.iter().find(|it| it.get("name") == Some(&"nvim_buf_line_count".into())).unwrap();
    assert_eq!(line_count.get("parameters"), Some(&vec![vec!["Buffer".into(), "buffer".into()].into()].into()));
    assert_eq!(line_count.get("return_type"), Some(&"Integer".into()));
}
