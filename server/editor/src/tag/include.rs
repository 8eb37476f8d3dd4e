//! Finds a word or a macro's definition in the buffer and the files that it includes: `[I`, `:djump` and their kin.

use crate::{
    Editor, Position, Result, Rope, bail, buffer,
    ex::{self, Command},
    ex_command, keys, mark, message,
    normal::Request,
    opt, path,
    pattern::{self, Case},
    script, search, window,
};
use bstr::{BString, ByteSlice};
use nerve_pattern::Pattern;
use std::{collections::HashSet, ops::Range, path::PathBuf, rc::Rc};

const DEEPEST: usize = 50;

struct Hit {
    /// Empty for the current buffer.
    file: BString,
    at: Position,
    text: BString,
}

struct Walk {
    wanted: Option<Rc<Pattern>>,
    /// 'define', when only definitions count.
    definition: Option<Rc<Pattern>>,
    include: Option<Rc<Pattern>>,
    skips_comments: bool,
    seen: HashSet<PathBuf>,
    hits: Vec<Hit>,
    /// Each included name, indented by its depth, and whether its file was found.
    included: Vec<(String, bool)>,
    /// The files that were read.
    texts: Vec<(BString, Rope)>,
}

fn find(editor: &Editor, pattern: &Pattern, text: &[u8], from: usize) -> Result<Option<nerve_pattern::Match>> {
    Ok(pattern.find(text, from, &pattern::context(editor, editor.buffer_id()))?)
}

/// What starts a line that defines a macro.
pub fn definition_pattern(editor: &Editor) -> Result<Rc<Pattern>> {
    let source = editor.option(opt::DEFINE);
    pattern::compile_search(
        editor,
        if source.is_empty() { br"^\s*#\s*define" } else { source.as_bytes() },
        Case::Option,
    )
}

/// The name and text of each file that the current buffer includes, directly or not.
pub fn included_texts(editor: &mut Editor) -> Result<Vec<(BString, Rope)>> {
    let (mut walk, text) = (Walk::new(editor, None, false, false)?, editor.text().clone());
    walk.visit(editor, b"", &text, 0..text.line_count(), 0).map(|()| walk.texts)
}

impl Walk {
    fn new(editor: &Editor, wanted: Option<&[u8]>, is_definition: bool, skips_comments: bool) -> Result<Self> {
        let compile = |source: &[u8]| pattern::compile_search(editor, source, Case::Option);
        let include = editor.option(opt::INCLUDE);
        Ok(Self {
            wanted: wanted.map(compile).transpose()?,
            definition: is_definition.then(|| definition_pattern(editor)).transpose()?,
            include: (!include.is_empty()).then(|| compile(include.as_bytes())).transpose()?,
            skips_comments,
            seen: HashSet::from([editor.buffer().path().into()]),
            hits: Vec::new(),
            included: Vec::new(),
            texts: Vec::new(),
        })
    }

    /// The column of the wanted word in `line`.
    fn column(&self, editor: &Editor, line: &[u8]) -> Result<Option<usize>> {
        let Some(wanted) = &self.wanted else { return Ok(None) };
        let Some(definition) = &self.definition else {
            let is_comment = |start: usize| {
                line[..start].contains_str("//")
                    || line[..start].rfind("/*") > line[..start].rfind("*/")
                    || line.trim_ascii_start().starts_with(b"* ")
            };
            return Ok(find(editor, wanted, line, 0)?
                .map(|found| found.start())
                .filter(|&start| !(self.skips_comments && is_comment(start))));
        };
        let Some(after) = find(editor, definition, line, 0)?.map(|found| found.end()) else { return Ok(None) };
        let name = (after..line.len()).find(|&at| editor.buffer().keywords.is_keyword(char::from(line[at])));
        Ok(find(editor, wanted, line, after)?.map(|found| found.start()).filter(|&start| Some(start) == name))
    }

    /// The name that `line` includes, if it does.
    fn included_name(&self, editor: &Editor, line: &[u8]) -> Result<Option<BString>> {
        let Some(found) = self.include.as_ref().map(|include| find(editor, include, line, 0)).transpose()?.flatten()
        else {
            return Ok(None);
        };
        if editor.option(opt::INCLUDE).contains("\\zs") {
            return Ok(Some(line[found.range()].into()));
        }
        let name = find(editor, &*pattern::compile(editor, br"\f\+", Case::Sensitive)?, line, found.end())?;
        Ok(name.map(|name| line[name.range()].into()))
    }

    fn resolve(editor: &mut Editor, name: &BString, from: &[u8]) -> Result<Option<BString>> {
        let beside = path::from_bytes(from)
            .parent()
            .map(|folder| folder.join(path::from_bytes(name)))
            .filter(|file| !from.is_empty() && file.is_file());
        let along_path = |editor: &Editor, name: &[u8]| {
            path::find_in_path(editor, name, &editor.option(opt::PATH), path::Wanted::File).into_iter().next()
        };
        match (
            beside.map(|file| path::bytes(&file).into()).or_else(|| along_path(editor, name)),
            editor.option(opt::INCLUDEEXPR),
        ) {
            (None, expression) if !expression.is_empty() => {
                editor.set_vim_variable("fname", name);
                let other = script::evaluate(editor, &*expression)?.into_text()?;
                Ok(along_path(editor, &other))
            }
            (found, _) => Ok(found),
        }
    }

    fn visit(
        &mut self,
        editor: &mut Editor,
        file: &[u8],
        text: &Rope,
        lines: Range<usize>,
        depth: usize,
    ) -> Result<()> {
        for (number, line) in (lines.start..).zip(text.lines(lines)) {
            editor.check_interrupt()?;
            if let Some(column) = self.column(editor, line)? {
                self.hits.push(Hit { file: file.into(), at: Position::new(number, column), text: line.into() });
            }
            let Some(name) = self.included_name(editor, line)?.filter(|_| depth < DEEPEST) else { continue };
            let found = Self::resolve(editor, &name, file)?;
            self.included.push((format!("{}{name}", "  ".repeat(depth)), found.is_some()));
            if let Some(found) = found.filter(|found| self.seen.insert(path::absolute(path::from_bytes(found)))) {
                let text = Rope::from_bytes(&std::fs::read(path::from_bytes(&found)).unwrap_or_default());
                self.texts.push((found.clone(), text.clone()));
                self.visit(editor, &found, &text, 0..text.line_count(), depth + 1)?;
            }
        }
        Ok(())
    }
}

/// Does what the command `name`, such as `ilist` or `djump`, does for the pattern `wanted`.
fn act(
    editor: &mut Editor,
    name: &str,
    wanted: &[u8],
    lines: Range<usize>,
    count: usize,
    skips_comments: bool,
) -> Result<()> {
    let (is_definition, text) = (name.starts_with('d'), editor.text().clone());
    let mut walk = Walk::new(editor, Some(wanted), is_definition, skips_comments)?;
    walk.visit(editor, b"", &text, lines, 0)?;
    let Some(hit) = walk.hits.get(count.saturating_sub(1)) else {
        bail!("{}", if is_definition { "E388: Couldn't find definition" } else { "E389: Couldn't find pattern" });
    };
    let origin = editor.window_id();
    match &name[1..] {
        "list" => {
            let (mut lines, mut file) = (Vec::new(), None);
            for (number, hit) in (1..).zip(&walk.hits) {
                let shown = if hit.file.is_empty() { editor.buffer().name() } else { &hit.file };
                lines.extend((file.replace(&hit.file) != Some(&hit.file)).then(|| shown.as_bstr().to_string()));
                lines.push(format!("{number:3}: {:4} {}", hit.at.line + 1, hit.text));
            }
            message::list(editor, "", lines);
            return Ok(());
        }
        _ if name == "psearch" => window::enter_preview(editor)?,
        _ if hit.file.is_empty() && hit.at.line == editor.cursor().line => bail!("E387: Match is on current line"),
        "search" => {
            message::list(editor, "", [hit.text.to_string()]);
            return Ok(());
        }
        "split" => _ = window::open(editor, None)?,
        _ => {}
    }
    match editor.get_window(origin)?.buffer {
        _ if !hit.file.is_empty() => buffer::visit(editor, &hit.file, &Command::default())?,
        own if own != editor.buffer_id() => buffer::show(editor, own)?,
        _ => mark::push_jump(editor),
    }
    editor.set_cursor(hit.at);
    if name == "psearch" { window::enter(editor, origin) } else { Ok(()) }
}

fn whole_word(word: &[u8]) -> Vec<u8> {
    [b"\\V\\<", &word.replace("\\", "\\\\")[..], b"\\>"].concat()
}

/// Shows, lists or goes to the lines with a word or `/pattern/` (`i`), or with its definition (`d`), here and in
/// included files. With `!`, comments count too.
#[ex_command("is[earch]", WHOLE | BANG | NEEDS_ARGUMENT | BAR)]
#[ex_command("il[ist]", WHOLE | BANG | NEEDS_ARGUMENT | BAR)]
#[ex_command("ij[ump]", WHOLE | BANG | NEEDS_ARGUMENT | BAR)]
#[ex_command("isp[lit]", WHOLE | BANG | NEEDS_ARGUMENT | BAR)]
#[ex_command("ds[earch]", WHOLE | BANG | NEEDS_ARGUMENT | BAR)]
#[ex_command("dli[st]", WHOLE | BANG | NEEDS_ARGUMENT | BAR)]
#[ex_command("dj[ump]", WHOLE | BANG | NEEDS_ARGUMENT | BAR)]
#[ex_command("dsp[lit]", WHOLE | BANG | NEEDS_ARGUMENT | BAR)]
#[ex_command("ps[earch]", WHOLE | BANG | NEEDS_ARGUMENT | BAR)]
fn include_search(editor: &mut Editor, command: &Command) -> Result<()> {
    let (digits, rest) =
        command.argument.split_at(command.argument.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let wanted = match rest.trim_ascii_start() {
        delimited @ [b'/', ..] => ex::split_pattern_argument(delimited).0.to_vec(),
        word => [b"\\<", word, b"\\>"].concat(),
    };
    act(editor, command.name, &wanted, command.range.lines(), digits.to_str_lossy().parse().unwrap_or(1), !command.bang)
}

keys! {
    "[i" "]i" "[I" "]I" "[<C-I>" "]<C-I>" "[<C-D>" "]<C-D>" => Normal(search_word);
    "[d" "]d" "[D" "]D" => Normal(search_word);
}

fn search_word(editor: &mut Editor, request: Request) -> Result<()> {
    let name = match &request.keys[1..] {
        "i" => "isearch",
        "I" => "ilist",
        "<C-I>" => "ijump",
        "d" => "dsearch",
        "D" => "dlist",
        _ => "djump",
    };
    let wanted = whole_word(&search::selected_or_word(editor)?);
    let first = if request.keys.starts_with(']') { editor.cursor().line + 1 } else { 0 };
    act(
        editor,
        name,
        &wanted,
        first..editor.text().line_count(),
        request.times(),
        request.count.is_none() && !name.ends_with("list"),
    )
}

/// Lists the included files that cannot be found, or with `!` all.
#[ex_command("checkp[ath]", BANG | BAR)]
fn checkpath(editor: &mut Editor, command: &Command) -> Result<()> {
    let (mut walk, text) = (Walk::new(editor, None, false, false)?, editor.text().clone());
    walk.visit(editor, b"", &text, 0..text.line_count(), 0)?;
    let shown = walk.included.into_iter().filter(|(_, is_found)| command.bang || !is_found);
    let lines: Vec<_> =
        shown.map(|(name, is_found)| if is_found || !command.bang { name } else { name + "  NOT FOUND" }).collect();
    match (lines.is_empty(), command.bang) {
        (true, true) => message::show(editor, "No included files"),
        (true, false) => message::show(editor, "All included files were found"),
        (false, true) => message::list(editor, "--- Included files in path ---", lines),
        (false, false) => message::list(editor, "--- Included files not found in path ---", lines),
    }
    Ok(())
}
