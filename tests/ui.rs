//! The UI protocol beyond one line-based grid.

use crate::harness::{Editor, Project};
use nerve_protocol::{Message, Wire};
use std::time::Duration;

/// A client that reads `redraw` events itself.
struct Client {
    editor: Editor,
    _project: Project,
}

impl Client {
    fn attach(options: &[&str]) -> Self {
        let project = Project::new(&[("a", "one\ntwo\n")]);
        let mut client = Self { editor: Editor::clean(&project, &["a"], None), _project: project };
        let options = Wire::map(options.iter().map(|name| (*name, true.into())));
        client.notify("nvim_ui_attach", vec![40.into(), 10.into(), options]);
        client
    }

    fn notify(&mut self, method: &str, params: Vec<Wire>) {
        self.editor.send(&Message::Notification { method: method.into(), params }).unwrap();
    }

    fn type_keys(&mut self, keys: &str) {
        self.notify("nvim_input", vec![keys.into()]);
    }

    /// The arguments of the next event of this name that `is_wanted` accepts.
    fn expect(&mut self, name: &str, is_wanted: impl Fn(&[Wire]) -> bool) -> Vec<Wire> {
        loop {
            let Message::Notification { params, .. } = self.editor.receive(Duration::from_secs(20)).expect(name) else {
                continue;
            };
            let groups = params.iter().filter_map(|group| group.as_array()?.split_first());
            let mut calls = groups
                .filter(|(own, _)| own.as_str() == Some(name))
                .flat_map(|(_, calls)| calls)
                .filter_map(Wire::as_array);
            if let Some(arguments) = calls.find(|arguments| is_wanted(arguments)) {
                return arguments.to_vec();
            }
        }
    }
}

fn numbers(arguments: &[Wire]) -> Vec<i64> {
    arguments.iter().filter_map(Wire::as_int).collect()
}

#[test]
fn multigrid_gives_each_window_a_grid() {
    let mut client = Client::attach(&["ext_multigrid"]);
    assert_eq!(numbers(&client.expect("win_pos", |_| true)), [2, 1000, 0, 0, 40, 8]);
    client.type_keys("<C-w>s");
    let placed = numbers(&client.expect("win_pos", |arguments| arguments[1] == Wire::Window(1001)));
    assert_eq!(placed[2..], [0, 0, 40, 4]);
    client.type_keys("<C-w>c");
    assert_eq!(numbers(&client.expect("win_close", |_| true)), placed[..1]);
}

#[test]
fn a_ui_without_linegrid_gets_cells() {
    let mut client = Client::attach(&[]);
    assert_eq!(numbers(&client.expect("resize", |_| true)), [40, 10]);
    client.type_keys("rZ");
    assert_eq!(client.expect("put", |arguments| arguments[0].as_str() == Some("Z")).len(), 1);
}

#[test]
fn the_command_line_and_messages_can_be_taken_over() {
    let mut client = Client::attach(&["ext_messages"]);
    client.type_keys(":echomsg 12");
    let shown = client.expect("cmdline_show", |arguments| arguments[1] == Wire::Int(10));
    assert_eq!(shown[2].as_str(), Some(":"));
    client.type_keys("<CR>");
    let message = client.expect("msg_show", |arguments| arguments[0].as_str() == Some("echomsg"));
    assert_eq!(message[1], Wire::Array(vec![vec![0.into(), "12".into(), 0.into()].into()]));
}

#[test]
fn the_menu_and_the_tab_line_can_be_taken_over() {
    let mut client = Client::attach(&["ext_linegrid", "ext_popupmenu", "ext_tabline"]);
    client.type_keys("o<C-n>");
    assert_eq!(client.expect("popupmenu_show", |_| true)[0].as_array().unwrap().len(), 2);
    client.type_keys("<Esc>:tabnew<CR>");
    assert_eq!(
        client.expect("tabline_update", |arguments| arguments[1].as_array().unwrap().len() == 2)[0],
        Wire::Tabpage(2)
    );
}

#[test]
fn typing_sends_only_the_rows_that_changed() {
    let mut client = Client::attach(&["ext_linegrid"]);
    client.expect("flush", |_| true);
    client.type_keys("jrZ");
    assert_eq!(numbers(&client.expect("grid_line", |_| true)), [1, 1, 0]);
}
