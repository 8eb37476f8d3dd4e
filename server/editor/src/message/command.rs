//! `:messages`, `:redir` and `:echohl`.

use std::fs::File;
use std::io::Write;

use bstr::BString;

use super::{Kind, Messages};
use crate::ex::Command;
use crate::{Editor, Error, Result, bail, ex_command, path, script, ui};

/// Where `:redir` sends messages.
pub(super) enum Redirection {
    File(File),
    /// Text that is gathered, and the `:let` target and operator that take it at the end.
    Assignment {
        text: BString,
        target: String,
    },
}

impl Redirection {
    pub(super) fn write(&mut self, starts_line: bool, text: &[u8]) {
        let line = [if starts_line { &b"\n"[..] } else { b"" }, text].concat();
        match self {
            // A message about a message that could not be written would come here too.
            Self::File(file) => drop(file.write_all(&line)),
            Self::Assignment { text, .. } => text.extend(line),
        }
    }
}

fn end_redirection(editor: &mut Editor) -> Result<()> {
    let Some(Redirection::Assignment { text, target }) = editor.state::<Messages>().redirection.take() else {
        return Ok(());
    };
    let shown = editor.set_vim_variable("statusmsg", text);
    let result = script::vimscript(editor)?.execute(editor, format!("let {target} v:statusmsg").as_bytes());
    editor.set_vim_variable("statusmsg", shown);
    result
}

/// Copies messages to a file, a register or a variable, until `:redir END`.
#[ex_command("redi[r]", BANG | FILES | BAR | NO_COMMENT)]
fn redirect(editor: &mut Editor, command: &Command) -> Result<()> {
    end_redirection(editor)?;
    let text = command.text();
    let (text, appends) = (text.trim(), text.contains(">>"));
    let assignment = |target: &str| Redirection::Assignment {
        text: BString::default(),
        target: format!("{target} {}", if appends { ".=" } else { "=" }),
    };
    let redirection = if text.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("end")) {
        return Ok(());
    } else if let Some(variable) = text.strip_prefix("=>") {
        assignment(variable.trim_start_matches(['>', ' ']))
    } else if let Some(register) = text.get(..2).filter(|_| text.starts_with('@')) {
        assignment(register)
    } else if text.starts_with('>') {
        let name = path::expand_variables_in(text.trim_start_matches(['>', ' ']));
        let mut options = File::options();
        options
            .write(true)
            .append(appends)
            .create(true)
            .truncate(!appends)
            .create_new(!appends && !command.bang && !name.starts_with("/dev/"));
        Redirection::File(options.open(&name).map_err(|error| match error.kind() {
            std::io::ErrorKind::AlreadyExists => Error::new(format!("E189: \"{name}\" exists (add ! to override)")),
            _ => Error::new(format!("E190: Cannot open \"{name}\" for writing")),
        })?)
    } else {
        bail!("E475: Invalid argument: {text}");
    };
    editor.state::<Messages>().redirection = Some(redirection);
    Ok(())
}

/// Shows the message history, or its last messages. `:messages clear` forgets all but those.
#[ex_command("mes[sages]", ZERO | ARGUMENT | BAR, address = Other, complete = "messages")]
fn messages(editor: &mut Editor, command: &Command) -> Result<()> {
    let is_external = ui::is_external(editor, ui::Extension::Messages);
    let Messages { history, captures, .. } = editor.state::<Messages>();
    let older = |default| history.len().saturating_sub(command.range.number().unwrap_or(default));
    match &*command.text() {
        "clear" => {
            history.drain(..older(0));
            ui::external::clear_history(editor);
        }
        "" if is_external && captures.is_empty() => {
            let entries: Vec<_> =
                history.iter().skip(older(usize::MAX)).map(|(kind, chunks)| (kind.name(), chunks.clone())).collect();
            ui::external::show_history(editor, &entries);
        }
        "" => {
            for (_, chunks) in history.iter().skip(older(usize::MAX)).cloned().collect::<Vec<_>>() {
                super::echo(editor, &chunks, Kind::Echo);
            }
        }
        _ => bail!("E474: Invalid argument"),
    }
    Ok(())
}

/// Chooses the highlight of `:echo` and its kin.
#[ex_command("echoh[l]", ARGUMENT | BAR, complete = "highlight")]
fn choose_highlight(editor: &mut Editor, command: &Command) -> Result<()> {
    editor.state::<Messages>().echo_group = editor.highlights.find(&command.text()).unwrap_or_default();
    Ok(())
}
