//! Modelines. They come from untrusted files, so they set only options that run nothing.

use super::{OptionId, Reach, opt};
use crate::{Editor, Error};
use bstr::ByteSlice;

const HARMLESS: &str = "autoindent binary bomb breakindent breakindentopt cindent cinkeys cinoptions cinwords \
    colorcolumn comments commentstring concealcursor conceallevel copyindent cursorcolumn cursorline endofline \
    expandtab fileencoding fileformat filetype fixendofline foldcolumn foldenable foldignore foldlevel foldmarker \
    foldmethod foldminlines foldnestmax formatlistpat formatoptions infercase iskeyword linebreak lisp list listchars \
    matchpairs modeline modifiable nrformats number numberwidth preserveindent readonly relativenumber rightleft \
    scrolloff shiftround shiftwidth signcolumn smartindent smarttab softtabstop spell spelllang synmaxcol syntax \
    tabstop textwidth varsofttabstop vartabstop virtualedit wrap wrapmargin \
    buflisted cinscopedecls complete completeopt cursorlineopt define fillchars iminsert imsearch lispoptions lispwords path \
    quoteescape showbreak sidescrolloff smoothscroll spellcapcheck spelloptions suffixesadd swapfile tagcase undofile undolevels";

fn is_harmless(id: OptionId) -> bool {
    HARMLESS.split(' ').any(|name| name == id.spec().name)
}

/// Applies the modelines of the current buffer.
pub fn apply(editor: &mut Editor) {
    if !editor.option(opt::MODELINE) {
        return;
    }
    let (text, count) = (editor.text().clone(), editor.size_option(opt::MODELINES));
    let top = count.min(text.line_count());
    for line in (0..top).chain((text.line_count().saturating_sub(count).max(top)..text.line_count()).rev()) {
        if !editor.option(opt::MODELINE) {
            return;
        }
        let start = &text.line(line)[..text.line(line).len().min(4096)];
        for settings in settings(&start.to_str_lossy()) {
            if let Err(error) = super::run_set(editor, &settings, Reach::Local, is_harmless) {
                editor.report(Error::new(format!("{error} (modeline in line {})", line + 1)));
                break;
            }
        }
    }
}

/// What follows a marker such as `vim700:` or `vim<800:`, if it is meant for the version of Vim that Neovim counts as.
fn after_version(text: &str) -> Option<&str> {
    const VERSION: u32 = 801;
    let (condition, rest) = text.strip_prefix("vim")?.split_once(':')?;
    let wanted: u32 = condition.trim_start_matches(['<', '=', '>']).parse().ok()?;
    let holds = match condition.as_bytes()[0] {
        b'<' => VERSION < wanted,
        b'=' => VERSION == wanted,
        b'>' => VERSION > wanted,
        _ => VERSION >= wanted,
    };
    holds.then_some(rest)
}

/// The arguments for `:set` that a line holds.
fn settings(line: &str) -> Vec<String> {
    let after_marker = |(at, _): (usize, char)| {
        let starts_word = at == 0 || line[..at].ends_with([' ', '\t']);
        let markers: &[&str] = if at == 0 { &["vi:", "vim:", "Vim:"] } else { &["vi:", "vim:", "Vim:", "ex:"] };
        let plain = || markers.iter().find_map(|marker| line[at..].strip_prefix(marker));
        starts_word.then(|| plain().or_else(|| after_version(&line[at..])))?
    };
    let Some(rest) = line.char_indices().find_map(after_marker) else { return Vec::new() };
    let rest = rest.trim_start().replace("\\:", "\0");
    let restore = |part: &str| part.replace('\0', ":");
    match rest.strip_prefix("set ").or_else(|| rest.strip_prefix("se ")) {
        Some(rest) => rest.split_once(':').map(|(settings, _)| restore(settings)).into_iter().collect(),
        None => rest.split(':').filter(|part| !part.trim().is_empty()).map(restore).collect(),
    }
}
