//! Language servers from end to end: a small tower-lsp server, scripted ones that misbehave, and real ones.

mod defaults;
mod features;
mod guarantees;
mod real_servers;
mod word_server;

use nerve_protocol::Wire;

use crate::harness::Editor;

/// Fails the test unless the Lua expression comes true.
fn until(editor: &mut Editor, condition: &str) {
    let holds = (0..6).any(|_| {
        editor.lua(&format!("return vim.wait(10000, function() return {condition} end, 10)")).unwrap()
            == Wire::from(true)
    });
    assert!(holds, "never true: {condition}\n{:?}", editor.eval("[getline(1, '$'), execute('messages')]"));
}

/// Fails the test unless the Lua expression equals the Lua literal `expected`.
fn check(editor: &mut Editor, expression: &str, expected: &str) {
    let mut shown = |code: &str| editor.lua(&format!("return vim.inspect({code})")).unwrap();
    assert_eq!(shown(expression), shown(expected), "{expression}");
}

const LINES: &str = "vim.fn.getline(1, '$')";
