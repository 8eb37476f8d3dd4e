//! The commands and builtins of menus, which `vim/_menu.lua` keeps.

use crate::lua_commands::run;
use nerve_editor::{Editor, Result, Value, builtin, ex::Command, ex_command, script, value::Rest};

macro_rules! menu_commands {
    ($($spelling:literal)*) => {
        /// Adds a menu item, as `[priority] Menu.Item keys`, for the modes that the name starts with. Without keys,
        /// lists; with `enable` or `disable` first, switches; as `unmenu`, removes. `:tmenu` sets a tip.
        $(#[ex_command($spelling, BANG | ARGUMENT | BAR | NO_COMMENT, complete = "menu")])*
        fn menu(editor: &mut Editor, command: &Command) -> Result<()> {
            run(editor, "vim._menu", "command", (command.name, command.bang, command.argument.clone()))
        }
    };
}

menu_commands! {
    "me[nu]" "noreme[nu]" "unme[nu]" "am[enu]" "an[oremenu]" "aun[menu]" "nme[nu]" "nnoreme[nu]"
    "nunme[nu]" "ome[nu]" "onoreme[nu]" "ounme[nu]" "vme[nu]" "vnoreme[nu]" "vunme[nu]" "xme[nu]"
    "xnoreme[nu]" "xunme[nu]" "sme[nu]" "snoreme[nu]" "sunme[nu]" "ime[nu]" "inoreme[nu]" "iunme[nu]"
    "cme[nu]" "cnoreme[nu]" "cunme[nu]" "tlm[enu]" "tln[oremenu]" "tlu[nmenu]" "tm[enu]" "tu[nmenu]"
}

/// Runs a menu item, for the current mode or the one whose letter comes first.
#[ex_command("em[enu]", NEEDS_ARGUMENT | BAR, complete = "menu")]
fn emenu(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, "vim._menu", "execute", command.argument.clone())
}

/// Shows a menu at the cursor, or with `!` at the pointer. `j` and `k` move, and Enter chooses.
#[ex_command("popu[p]", BANG | NEEDS_ARGUMENT | BAR, complete = "menu")]
fn popup(editor: &mut Editor, command: &Command) -> Result<()> {
    run(editor, "vim._menu", "popup", (command.argument.clone(), command.bang))
}

fn ask(editor: &mut Editor, function: &str, path: Value, rest: Rest) -> Result<Value> {
    let code = format!("return require('vim._menu').{function}(...)");
    script::lua(editor)?.execute(editor, code.as_bytes(), "menu", [vec![path], rest.0].concat())
}

/// The menus at a path, with their items' keys for some modes or all.
#[builtin]
fn menu_get(editor: &mut Editor, path: Value, modes: Rest) -> Result<Value> {
    ask(editor, "get", path, modes)
}

/// What is known of one menu or item, in a mode.
#[builtin]
fn menu_info(editor: &mut Editor, path: Value, mode: Rest) -> Result<Value> {
    ask(editor, "info", path, mode)
}
