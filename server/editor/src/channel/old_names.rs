//! The names that API functions had before the `nvim_` prefix. GUIs such as neovim-qt still call them.

/// Old prefixes, what they became, and the functions whose names changed in no other way.
const PREFIXED: [(&str, &str, &str); 5] = [
    (
        "vim_",
        "nvim_",
        "command command_output eval call_function feedkeys input replace_termcodes strwidth list_runtime_paths \
         get_current_line set_current_line del_current_line get_var set_var del_var get_vvar get_option set_option \
         subscribe unsubscribe out_write err_write get_current_tabpage set_current_tabpage get_color_map get_api_info",
    ),
    (
        "buffer_",
        "nvim_buf_",
        "line_count get_lines set_lines get_var set_var del_var get_name set_name is_valid get_mark get_number \
         clear_highlight add_highlight get_option set_option",
    ),
    (
        "window_",
        "nvim_win_",
        "get_cursor set_cursor get_height set_height get_width set_width get_var set_var del_var get_option set_option \
         get_position get_tabpage is_valid",
    ),
    ("tabpage_", "nvim_tabpage_", "get_var set_var del_var is_valid"),
    ("ui_", "nvim_ui_", "attach detach try_resize"),
];

const RENAMED: [(&str, &str); 13] = [
    ("vim_report_error", "nvim_err_writeln"),
    ("vim_change_directory", "nvim_set_current_dir"),
    ("vim_get_buffers", "nvim_list_bufs"),
    ("vim_get_current_buffer", "nvim_get_current_buf"),
    ("vim_set_current_buffer", "nvim_set_current_buf"),
    ("vim_get_windows", "nvim_list_wins"),
    ("vim_get_current_window", "nvim_get_current_win"),
    ("vim_set_current_window", "nvim_set_current_win"),
    ("vim_get_tabpages", "nvim_list_tabpages"),
    ("vim_name_to_color", "nvim_get_color_by_name"),
    ("window_get_buffer", "nvim_win_get_buf"),
    ("tabpage_get_windows", "nvim_tabpage_list_wins"),
    ("tabpage_get_window", "nvim_tabpage_get_win"),
];

/// Each old name with the present one.
pub fn old_names() -> impl Iterator<Item = (String, String)> {
    let prefixed = PREFIXED
        .into_iter()
        .flat_map(|(old, new, names)| names.split(' ').map(move |name| ([old, name].concat(), [new, name].concat())));
    prefixed.chain(RENAMED.map(|(old, new)| (old.into(), new.into())))
}
