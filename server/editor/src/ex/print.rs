//! The Ex commands that show lines.

use super::{Command, go_to_line};
use crate::{Editor, Result, bail, ex_command, indent::stops, message, opt, script};
use bstr::ByteSlice;
use nerve_text::character;

/// What the flags `#`, `l` and `p` after a command ask for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Printing {
    pub is_numbered: bool,
    pub is_listed: bool,
}

impl Printing {
    /// Reads flags that are all of `text`; none if it holds no flag or anything else.
    pub(super) fn parse(text: &[u8]) -> Option<Self> {
        let is_flags = !text.trim_ascii().is_empty() && text.iter().all(|flag| b"#lp \t".contains(flag));
        is_flags.then(|| Self { is_numbered: text.contains(&b'#'), is_listed: text.contains(&b'l') })
    }
}

/// Shows the cursor's line, if a command's flags ask for it.
pub(super) fn after_command(editor: &mut Editor, printing: Option<Printing>) {
    if let Some(Printing { is_numbered, is_listed }) = printing {
        print_lines(editor, editor.cursor().line..editor.cursor().line + 1, is_numbered, is_listed);
    }
}

/// Shows lines; `:number` with their numbers and `:list` with tabs and ends marked.
#[ex_command("p[rint]", RANGE | COUNT | PRINT_FLAGS | BAR)]
#[ex_command("nu[mber]", RANGE | COUNT | PRINT_FLAGS | BAR)]
#[ex_command("#", RANGE | COUNT | PRINT_FLAGS | BAR)]
#[ex_command("l[ist]", RANGE | COUNT | PRINT_FLAGS | BAR)]
fn print(editor: &mut Editor, command: &Command) -> Result<()> {
    if editor.buffer().is_empty {
        bail!("E749: Empty buffer");
    }
    let Printing { is_numbered, is_listed } = command.printing.unwrap_or_default();
    print_lines(
        editor,
        command.range.lines(),
        is_numbered || matches!(command.name, "number" | "#"),
        is_listed || command.name == "list",
    );
    crate::mark::push_jump(editor);
    go_to_line(editor, command.range.last - 1);
    Ok(())
}

pub fn print_lines(editor: &mut Editor, lines: std::ops::Range<usize>, is_numbered: bool, is_listed: bool) {
    let (width, is_numbered) =
        (editor.text().line_count().to_string().len().max(3), is_numbered || editor.option(opt::NUMBER));
    let show = |(line, text): (usize, &[u8])| {
        let mut shown = String::new();
        for (_, cluster) in character::iter(text) {
            let cells = stops::width_at(cluster, character::text_width(shown.as_bytes()), editor.buffer().tabs());
            shown += &if cluster == b"\t" {
                format!("{:cells$}", if is_listed { ">" } else { "" })
            } else {
                character::spelling(cluster).unwrap_or_else(|| cluster.to_str_lossy().into())
            };
        }
        if is_numbered { format!("{:width$} {shown}", line + 1) } else { format!("{shown:1}") }
    };
    let shown: Vec<_> = lines.clone().zip(editor.text().lines(lines)).map(show).collect();
    message::list(editor, "", shown);
}

/// Shows the lines from one on, as many as the window scrolls by or a count says.
#[ex_command("z", RANGE | BANG | ARGUMENT | BAR)]
fn page(editor: &mut Editor, command: &Command) -> Result<()> {
    let text = command.text();
    let usual = match command.bang {
        true => editor.size_option(opt::LINES).saturating_sub(1),
        false if editor.windows.in_current_tab().len() == 1 => 2 * editor.size_option(opt::SCROLL),
        false => editor.window().text_height().saturating_sub(3),
    };
    let (kind, digits) =
        (text.trim_start_matches('#').chars().next(), text.trim_start_matches(['+', '-', '.', '=', '^', '#']));
    let Ok(size) = (if digits.is_empty() { Ok(usual) } else { digits.parse::<usize>() }) else {
        bail!("E144: Non-numeric argument to :z")
    };
    let (count, line) = (editor.text().line_count() as isize, command.range.last as isize);
    let (size, pages) = (size.clamp(1, 2 * count as usize) as isize, text.matches(['+', '-']).count() as isize);
    // Lines count from 1 here.
    let (first, last, cursor) = match kind {
        Some('-') => (line - size * pages + 1, line - size * (pages - 1), None),
        Some('^') => (line - 2 * size, line - size, None),
        Some('.') => (line - (size + 1) / 2 + 1, line + (size + 1) / 2 - 1, None),
        Some('=') => (line - (size + 1) / 2, line + (size + 1) / 2, Some(line)),
        Some('+') => (line + size * (pages - 1) + 1, line + size * pages, None),
        _ => (line + isize::from(command.range.given == 0), line + size - isize::from(command.range.given > 0), None),
    };
    let (first, last, is_numbered) =
        (first.clamp(1, count) as usize, last.clamp(1, count) as usize, text.contains('#'));
    let rule = "-".repeat(editor.size_option(opt::COLUMNS).saturating_sub(1));
    for number in first..=last {
        let is_ruled = cursor == Some(number as isize);
        is_ruled.then(|| message::list(editor, "", [rule.clone()]));
        print_lines(editor, number - 1..number, is_numbered, false);
        is_ruled.then(|| message::list(editor, "", [rule.clone()]));
    }
    go_to_line(editor, cursor.map_or(last, |line| line as usize) - 1);
    Ok(())
}

/// Shows a line's number, the last by default; with an argument, the value of that Lua expression.
#[ex_command("=", WHOLE | ARGUMENT, complete = "lua")]
fn equals(editor: &mut Editor, command: &Command) -> Result<()> {
    if command.argument.is_empty() {
        message::show(editor, command.range.last.to_string());
        return Ok(());
    }
    script::lua(editor)?
        .execute(editor, &[b"vim.print(", command.argument.as_slice(), b"\n)"].concat(), ":lua", Vec::new())
        .map(drop)
}

/// `items` in as many columns of equal width as fit in `width` cells, top down, with at least `gap` cells between.
pub fn in_columns(items: &[String], width: usize, gap: usize) -> Vec<String> {
    let cells = |item: &String| character::text_width(item.as_bytes());
    let column = items.iter().map(cells).max().unwrap_or(0) + gap;
    let count = ((width + 1) / column).max(1);
    let rows = items.len().div_ceil(count);
    let row = |row| {
        let padded = |(index, item): (usize, &String)| {
            item.clone() + &" ".repeat(if index + 1 == count { 0 } else { column - cells(item) })
        };
        items.iter().skip(row).step_by(rows).enumerate().map(padded).collect()
    };
    (0..rows).map(row).collect()
}
