//! The predefined `v:` variables.

use crate::{Blob, Dict, List, Value};

const EMPTY_TEXTS: &str = "beval_text char charconvert_from charconvert_to cmdarg errmsg exception fcs_choice \
    fcs_reason fname fname_diff fname_in fname_new fname_out folddashes insertmode operator option_command option_new \
    option_old option_oldglobal option_oldlocal option_type progname progpath scrollstart servername statusmsg \
    swapchoice swapcommand swapname termrequest termresponse this_session throwpoint warningmsg";

const ZEROS: &str = "beval_bufnr beval_col beval_lnum beval_winid beval_winnr cmdbang count dying foldend foldlevel \
    foldstart lnum mouse_col mouse_lnum mouse_win mouse_winid prevcount profiling relnum shell_error t_number testing \
    vim_did_enter virtnum windowid";

const WRITABLE: &str = "beval_text char completed_item errmsg errors fcs_choice hlsearch lnum mouse_col mouse_lnum \
    mouse_win mouse_winid oldfiles scrollstart searchforward statusmsg swapchoice testing this_session warningmsg";

/// Whether scripts may assign to `v:name`.
pub fn is_writable(name: &[u8]) -> bool {
    WRITABLE.split(' ').any(|writable| writable.as_bytes() == name)
}

pub(crate) fn predefined() -> Dict {
    let locale = ["LC_ALL", "LANG"].iter().find_map(|name| std::env::var(name).ok()).unwrap_or_else(|| "C".into());
    let numbers = [
        ("count1", 1),
        ("echospace", 68),
        ("hlsearch", 1),
        ("maxcol", i32::MAX.into()),
        ("numbermax", i64::MAX),
        ("numbermin", i64::MIN),
        ("numbersize", 64),
        ("searchforward", 1),
        ("stderr", 2),
        ("t_string", 1),
        ("t_func", 2),
        ("t_list", 3),
        ("t_dict", 4),
        ("t_float", 5),
        ("t_bool", 6),
        ("t_blob", 10),
        ("version", 801),
    ];
    let others = [
        ("true", Value::Bool(true)),
        ("false", Value::Bool(false)),
        ("null", Value::Nil),
        ("exiting", Value::Nil),
        ("register", "\"".into()),
        ("_null_string", "".into()),
        ("_null_blob", Blob::default().into()),
    ];
    (EMPTY_TEXTS.split(' ').map(|name| (name, "".into())))
        .chain(ZEROS.split(' ').map(|name| (name, 0.into())))
        .chain(["collate", "ctype", "lang", "lc_time"].map(|name| (name, locale.as_str().into())))
        .chain(["argv", "errors", "oldfiles", "stacktrace", "_null_list"].map(|name| (name, List::default().into())))
        .chain(["completed_item", "event", "_null_dict"].map(|name| (name, Dict::default().into())))
        .chain(numbers.map(|(name, number)| (name, number.into())))
        .chain(others)
        .collect::<Dict>()
}
