//! The entries of the reference that `:help` shows, from the tables of commands, options and functions.

// Neovim marks its unstable functions with a second underscore.
#![allow(non_snake_case)]

use nerve_editor::{Editor, List, Result, api, ex, ex::Command, ex_command, message, option, script};

/// For each name its tags, how it is used, and its help.
#[api]
fn nvim__help_entries(editor: &mut Editor) -> Result<List> {
    let entry = |tags: String, usage: String, text: &str| [tags, usage, text.to_owned()];
    let commands =
        ex::spec::all().iter().map(|it| entry(format!(":{}", it.name), format!(":{}", it.spec.spelling), it.spec.help));
    let builtins = script::builtins()
        .map(|it| entry(format!("{}()", it.name), format!("{}({})", it.name, it.parameters.join(", ")), it.help));
    let functions = script::api_functions().map(|it| {
        let parameters: Vec<_> = it.parameters.iter().map(|(kind, name)| format!("{name}: {kind}")).collect();
        entry(format!("{}()", it.name), format!("{}({}): {}", it.name, parameters.join(", "), it.result), it.help)
    });
    let options = option::all().map(|id| {
        let (spec, default) = (id.spec(), editor.options.default_of(id));
        let tags = format!("'{}' '{}'", spec.name, spec.short_name).replace(" ''", "");
        let scope = if spec.scope.is_buffer() {
            "buffer"
        } else if spec.scope.is_window() {
            "window"
        } else {
            "global"
        };
        let shown = default.to_script().to_utf8().unwrap_or_default();
        entry(tags.clone(), tags, &format!("A {scope} {} option. Default: {shown}", default.type_name()))
    });
    Ok(commands.chain(builtins).chain(functions).chain(options).collect())
}

/// Shows the editor's version, and the Neovim release that it is compatible with.
#[ex_command("ve[rsion]", ARGUMENT | BAR)]
fn version(editor: &mut Editor, _: &Command) -> Result<()> {
    message::list(editor, "", crate::metadata::VERSION.lines().map(str::to_owned));
    Ok(())
}
