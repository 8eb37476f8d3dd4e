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
    tabstop textwidth varsofttabstop vartabstop virtualedit wrap wrapmargin";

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
        let start = &text.line(line)[..text.line(line).len().min(4096)];
        for settings in settings(&start.to_str_lossy()) {
            if let Err(error) = super::run_set(editor, &settings, Reach::Local, is_harmless) {
                editor.report(Error::new(format!("{error} (modeline in line {})", line + 1)));
                break;
            }
        }
    }
}

/// The arguments for `:set` that a line holds.
fn settings(line: &str) -> Vec<String> {
    let after_marker = |(at, _): (usize, char)| {
        let starts_word = at == 0 || line[..at].ends_with([' ', '\t']);
        let markers: &[&str] = if at == 0 { &["vi:", "vim:", "Vim:"] } else { &["vi:", "vim:", "Vim:", "ex:"] };
        markers.iter().find_map(|marker| line[at..].strip_prefix(marker)).filter(|_| starts_word)
    };
    let Some(rest) = line.char_indices().find_map(after_marker) else { return Vec::new() };
    let rest = rest.trim_start().replace("\\:", "\0");
    let restore = |part: &str| part.replace('\0', ":");
    match rest.strip_prefix("set ").or_else(|| rest.strip_prefix("se ")) {
        Some(rest) => rest.split_once(':').map(|(settings, _)| restore(settings)).into_iter().collect(),
        None => rest.split(':').filter(|part| !part.trim().is_empty()).map(restore).collect(),
    }
}
