//! The description of the API that `--api-info` prints and clients build their bindings from.

use nerve_editor::{Dict, Editor, List, Result, builtin, channel, dict, script, ui};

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
    grid_scroll 5 Integer:grid Integer:top Integer:bot Integer:left Integer:right Integer:rows Integer:cols
    grid_destroy 6 Integer:grid; error_exit 12 Integer:status
    update_fg 3 Integer:fg; update_bg 3 Integer:bg; update_sp 3 Integer:sp; resize 3 Integer:width Integer:height
    clear 3; cursor_goto 3 Integer:row Integer:col; highlight_set 3 Dict:attrs; put 3 String:str
    win_pos 6 Integer:grid Window:win Integer:startrow Integer:startcol Integer:width Integer:height
    win_float_pos 6 Integer:grid Window:win String:anchor Integer:anchor_grid Float:anchor_row Float:anchor_col \
        Boolean:mouse_enabled Integer:zindex
    win_hide 6 Integer:grid; win_close 6 Integer:grid
    msg_set_pos 6 Integer:grid Integer:row Boolean:scrolled String:sep_char
    win_viewport 7 Integer:grid Window:win Integer:topline Integer:botline Integer:curline Integer:curcol \
        Integer:line_count Integer:scroll_delta
    win_viewport_margins 12 Integer:grid Window:win Integer:top Integer:bottom Integer:left Integer:right
    popupmenu_show 3 Array:items Integer:selected Integer:row Integer:col Integer:grid
    popupmenu_hide 3; popupmenu_select 3 Integer:selected
    tabline_update 3 Tabpage:current Array:tabs Buffer:current_buffer Array:buffers
    cmdline_show 3 Array:content Integer:pos String:firstc String:prompt Integer:indent Integer:level Integer:hl_id
    cmdline_pos 3 Integer:pos Integer:level; cmdline_special_char 3 String:c Boolean:shift Integer:level
    cmdline_hide 3 Integer:level Boolean:abort
    msg_show 6 String:kind Array:content Boolean:replace_last Boolean:history; msg_clear 6
    msg_showcmd 6 Array:content; msg_showmode 6 Array:content; msg_ruler 6 Array:content
    msg_history_show 6 Array:entries; msg_history_clear 10
    cmdline_block_show 3 Array:lines; cmdline_block_append 3 Array:lines; cmdline_block_hide 3
    wildmenu_show 3 Array:items; wildmenu_select 3 Integer:selected; wildmenu_hide 3
    win_external_pos 6 Integer:grid Window:win
    win_extmark 10 Integer:grid Window:win Integer:ns_id Integer:mark_id Integer:row Integer:col";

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

fn describe_old((old, new): (String, String)) -> Option<Dict> {
    let entry = describe_function(script::find_api_function(new.as_bytes())?);
    if old == "ui_attach" {
        entry.set("parameters", vec![("Integer", "width"), ("Integer", "height"), ("Boolean", "enable_rgb")]);
    }
    entry.set("name", old);
    entry.set("since", 0);
    entry.set("deprecated_since", 1);
    Some(entry)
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
        "functions" => functions.into_iter().map(describe_function).chain(channel::old_names().filter_map(describe_old)).collect::<List>(),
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
