//! Which values an option accepts. A subsystem with a grammar of its own checks that in a hook.

use super::{Layout, OptionId, OptionValue};
use crate::{Editor, Error, Result, bail};
use nerve_text::CharacterSet;

/// Options of Vim that scripts may read, and may set only to the value that they have.
const FIXED: &[&str] =
    &["compatible", "edcompatible", "hkmap", "hkmapp", "insertmode", "prompt", "remap", "terse", "ttyfast"];

/// The words that a value, or each of its items, may be. A word that ends in `:` takes anything after it.
pub(super) fn words(name: &str) -> Option<&'static str> {
    Some(match name {
        "ambiwidth" => "single double",
        "background" => "light dark",
        "backspace" => "indent eol start nostop 0 1 2 3",
        "backupcopy" => "yes auto no breaksymlink breakhardlink",
        "belloff" => {
            "all backspace cursor complete copy ctrlg error esc hangul insertmode lang mess showmatch operator register shell spell term wildmode"
        }
        "completeitemalign" => "abbr kind menu",
        "lispoptions" => "expr:0 expr:1",
        "rightleftcmd" => "search",
        "spelloptions" => "camel noplainbuffer",
        "termpastefilter" => "BS HT FF ESC DEL C0 C1",
        "winaltkeys" => "yes menu no",
        "breakindentopt" => "min: shift: sbr list: column:",
        "bufhidden" => " hide unload delete wipe",
        "buftype" => " nofile nowrite quickfix help acwrite terminal prompt",
        "casemap" => "internal keepascii",
        "clipboard" => "unnamed unnamedplus",
        "completeopt" => "menu menuone longest preview popup noinsert noselect fuzzy nosort preinsert",
        "cursorlineopt" => "line screenline number both",
        "diffopt" => {
            "filler context: iblank icase iwhite iwhiteall iwhiteeol horizontal vertical closeoff hiddenoff \
             foldcolumn: followwrap internal indent-heuristic linematch: algorithm:"
        }
        "display" => "lastline truncate uhex msgsep",
        "eadirection" => "both ver hor",
        "encoding" => "utf-8 utf8 UTF-8",
        "fileformat" | "fileformats" => "unix dos mac",
        "foldclose" => "all",
        "foldcolumn" => "auto auto: 0 1 2 3 4 5 6 7 8 9",
        "foldmethod" => "manual expr marker indent syntax diff",
        "foldopen" => "all block hor mark percent quickfix search tag insert undo jump",
        "inccommand" => " nosplit split",
        "jumpoptions" => "stack view clean",
        "keymodel" => "startsel stopsel",
        "messagesopt" => "hit-enter wait: history:",
        "mousemodel" => "extend popup popup_setpos",
        "mousescroll" => "ver: hor:",
        "nrformats" => "bin octal hex alpha unsigned blank",
        "scrollopt" => "ver hor jump",
        "selection" => "inclusive exclusive old",
        "selectmode" => "mouse key cmd",
        "sessionoptions" | "viewoptions" => {
            "buffers winpos resize winsize localoptions options help blank globals slash unix sesdir curdir folds \
             cursor tabpages terminal skiprtp"
        }
        "showcmdloc" => "last statusline tabline",
        "signcolumn" => "yes no auto number yes: auto:",
        "splitkeep" => "cursor screen topline",
        "switchbuf" => "useopen usetab split newtab vsplit uselast",
        "tabclose" => "left uselast",
        "tagcase" => "followic ignore match followscs smart",
        "virtualedit" => "block insert all onemore none NONE",
        "wildoptions" => "fuzzy tagfile pum",
        "winborder" => " none single double rounded solid shadow bold",
        _ => return None,
    })
}

fn letters(name: &str) -> Option<&'static str> {
    Some(match name {
        "concealcursor" => "nvic",
        "cpoptions" => "aAbBcCdDeEfFiIJKlLmMnoOpPqrRsStuvWxXyZ$!%+>;~_",
        "formatoptions" => "tcro/q2vlb1mMBn,aw]jp",
        "mouse" => "anvichr",
        "shortmess" => "rwoOstTWAIcCqFSlmafinx",
        "whichwrap" => "bshl<>[]~,",
        _ => return None,
    })
}

fn check_number(name: &str, number: i64) -> Result<()> {
    let (least, most) = match name {
        "tabstop" => (1, 9999),
        "winheight" | "winwidth" | "cmdwinheight" | "maxfuncdepth" | "maxmapdepth" => (1, i64::MAX),
        "numberwidth" => (1, 20),
        "conceallevel" => (0, 3),
        "iminsert" => (0, 1),
        "history" => (0, 10000),
        "regexpengine" => (0, 2),
        "scrollback" => (-1, 100_000),
        "columns" | "lines" => (0, 10000),
        "softtabstop" | "undolevels" | "undoreload" | "foldlevelstart" | "scrolljump" | "linespace" | "pumblend"
        | "winblend" | "imsearch" | "wildchar" | "wildcharm" => (i32::MIN.into(), i64::MAX),
        _ => (0, i64::MAX),
    };
    if name == "scrolljump" && number < -100 {
        bail!("E49: Invalid scroll size");
    }
    if number < least && (0..=1).contains(&least) {
        bail!("E487: Argument must be positive");
    }
    if number < least || number > most.min(i32::MAX.into()) {
        bail!("E474: Invalid argument");
    }
    Ok(())
}

fn check_text(id: OptionId, text: &str) -> Result<()> {
    let name = id.spec().name;
    if let Some(bad) = letters(name).and_then(|letters| text.chars().find(|&letter| !letters.contains(letter))) {
        bail!("E539: Illegal character <{bad}>");
    }
    let is_listed = |item: &str| {
        let matches = |word: &str| if word.ends_with(':') { item.starts_with(word) } else { item == word };
        words(name).is_none_or(|words| words.split(' ').any(matches))
    };
    let is_valid = match name {
        _ if let Some(answer) = super::grammar::check(name, text) => answer?,
        "iskeyword" | "isident" | "isfname" | "isprint" => CharacterSet::parse(text.as_bytes()).is_some(),
        "filetype" | "syntax" | "keymap" => {
            text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
        }
        "commentstring" if !text.is_empty() && !text.contains("%s") => {
            bail!("E537: 'commentstring' must be empty or contain %s")
        }
        "foldmarker" if !text.contains(',') => bail!("E536: Comma required"),
        "matchpairs" => super::items(text).all(|pair| pair.chars().count() == 3 && pair.chars().nth(1) == Some(':')),
        "colorcolumn" => super::items(text).all(|column| column.parse::<i32>().is_ok()),

        _ if id.spec().layout == Layout::Single => is_listed(text),
        _ => super::items(text).all(|item| is_listed(&item)),
    };
    if is_valid { Ok(()) } else { bail!("E474: Invalid argument") }
}

pub(super) fn check(editor: &Editor, id: OptionId, value: &OptionValue) -> Result<()> {
    let (name, wanted) = (id.spec().name, editor.options.default_of(id).type_name());
    match value {
        _ if value.type_name() != wanted => {
            let shown = crate::Value::from(value.clone()).to_utf8()?.replace("v:", "");
            let shown = if let OptionValue::Text(_) = value { format!("\"{shown}\"") } else { shown };
            let found = value.type_name();
            Err(Error::invalid(format!("Invalid value for option '{name}': expected {wanted}, got {found} {shown}")))
        }
        _ if FIXED.contains(&name) && value != editor.options.default_of(id) => {
            Err(Error::new(format!("E519: Option not supported: {name}")))
        }
        OptionValue::Text(text)
            if matches!(name, "patchmode" | "backupext")
                && !text.is_empty()
                && text.trim_start_matches('.')
                    == editor
                        .option(if name == "patchmode" { super::opt::BACKUPEXT } else { super::opt::PATCHMODE })
                        .trim_start_matches('.') =>
        {
            bail!("E589: 'backupext' and 'patchmode' are equal")
        }
        OptionValue::Bool(_) => Ok(()),
        OptionValue::Number(number) => check_number(name, *number),
        OptionValue::Text(text) => check_text(id, text),
    }
}
