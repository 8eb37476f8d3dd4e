//! The description of the API that `--api-info` prints and clients build their bindings from.

use nerve_editor::{Dict, Editor, List, Result, builtin, dict, script, ui};

/// Plugins read the second line to learn which API they have.
pub const VERSION: &str = concat!("Nerve ", env!("CARGO_PKG_VERSION"), "\nNVIM v0.11.4 compatible\n");

/// The UI events that are sent, each as `name since Type:parameter…`.
const UI_EVENTS: &str = "
    mode_info_set 3 Boolean:enabled Array:cursor_styles; mode_change 3 String:mode Integer:mode_idx
    busy_start 3; busy_stop 3; mouse_on 3; mouse_off 3; bell 3; visual_bell 3; flush 3; suspend 3
    set_title 3 String:title; set_icon 3 String:icon; option_set 4 String:name Object:value; chdir 12 String:path
    default_colors_set 4 Integer:rgb_fg Integer:rgb_bg Integer:rgb_sp Integer:cterm_fg Integer:cterm_bg
    hl_attr_define 5 Integer:id Dict:rgb_attrs Dict:cterm_attrs Array:info; hl_group_set 6 String:name Integer:id
    grid_resize 5 Integer:grid Integer:width Integer:height; grid_clear 5 Integer:grid
    grid_cursor_goto 5 Integer:grid Integer:row Integer:col
    grid_line 5 Integer:grid Integer:row Integer:col_start Array:data Boolean:wrap
    grid_scroll 5 Integer:grid Integer:top Integer:bot Integer:left Integer:right Integer:rows Integer:cols";

fn describe_event(line: &str) -> Option<Dict> {
    let mut words = line.split_whitespace();
    let (name, since) = (words.next()?, words.next()?.parse::<i64>().ok()?);
    Some(
        dict! { "name" => name, "since" => since, "parameters" => words.filter_map(|it| it.split_once(':')).collect::<List>() },
    )
}

fn describe_function(function: &script::ApiFunction) -> Dict {
    let is_method = ["nvim_buf_", "nvim_win_", "nvim_tabpage_"].iter().any(|prefix| function.name.starts_with(prefix));
    let entry = dict! {
        "name" => function.name,
        "parameters" => function.parameters.to_vec(),
        "return_type" => function.result,
        "method" => is_method,
        "since" => function.since,
    };
    function.deprecated_since.map(|level| entry.set("deprecated_since", level));
    entry
}

pub fn describe() -> Dict {
    let mut functions: Vec<_> = script::api_functions().filter(|function| function.since > 0).collect();
    functions.sort_by_key(|function| function.name);
    let handle = |id: i64, prefix: &str| dict! { "id" => id, "prefix" => prefix };
    dict! {
        "version" => dict! {
            "major" => 0, "minor" => 11, "patch" => 4, "prerelease" => false, "build" => "v0.11.4",
            "api_level" => 13, "api_compatible" => 0, "api_prerelease" => false,
        },
        "functions" => functions.into_iter().map(describe_function).collect::<List>(),
        "ui_events" => UI_EVENTS.split([';', '\n']).filter_map(describe_event).collect::<List>(),
        "ui_options" => ["rgb"].into_iter().chain(ui::Extension::NAMED.map(|(name, _)| name)).collect::<List>(),
        "error_types" => dict! { "Exception" => dict! { "id" => 0 }, "Validation" => dict! { "id" => 1 } },
        "types" => dict! {
            "Buffer" => handle(0, "nvim_buf_"), "Window" => handle(1, "nvim_win_"), "Tabpage" => handle(2, "nvim_tabpage_"),
        },
    }
}

/// The description of the API.
#[builtin]
fn api_info(_: &mut Editor) -> Result<Dict> {
    Ok(describe())
}
