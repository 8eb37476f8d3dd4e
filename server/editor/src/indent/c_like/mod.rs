//! 'cindent': indents that follow from the brackets and statements above a line.

mod scan;

use super::{Style, stops};
use crate::{Editor, Position, Rope, opt, option};
use bstr::ByteSlice;
use nerve_text::character;
use scan::{Block, Control, Label, Scan, Statement, code_of, first_word, label};

/// How many lines above are looked at.
const REACH: usize = 1500;

const DEFAULTS: &str = ">s,L-1,:s,=s,gs,hs,ps,ts,is,+s,c3,(2s,us";

/// 'cinoptions' in cells, and the other options that count.
struct Settings {
    cells: [isize; 128],
    scopes: option::Text,
    style: Style,
}

impl Settings {
    fn of(editor: &Editor) -> Self {
        let (style, mut cells) = (Style::of(editor), [0; 128]);
        for item in DEFAULTS.split(',').chain(editor.option(opt::CINOPTIONS).split(',')) {
            let Some((name, amount)) = item.split_at_checked(1) else { continue };
            let amount = match amount.strip_suffix('s') {
                Some(factor) => {
                    factor.parse().unwrap_or(if factor == "-" { -1.0 } else { 1.0 }) * style.shiftwidth as f64
                }
                None => amount.parse().unwrap_or(0.0),
            };
            cells[usize::from(name.as_bytes()[0])] = amount.round().clamp(-1e6, 1e6) as isize;
        }
        Self { cells, scopes: editor.option(opt::CINSCOPEDECLS), style }
    }

    fn get(&self, name: u8) -> isize {
        self.cells[usize::from(name)]
    }
}

/// Whether `#` starts a comment rather than a directive.
pub fn has_hash_comments(editor: &Editor) -> bool {
    Settings::of(editor).get(b'#') != 0
}

/// The line that is indented.
struct Line<'a> {
    text: &'a Rope,
    settings: &'a Settings,
    number: usize,
    /// Its code, without the indent.
    code: &'a [u8],
}

/// Whether `code` looks like the head of a function: a name, then parentheses that are not followed by a `;`.
fn is_function_head(code: &[u8]) -> bool {
    let name = code.split_str("(").next().unwrap_or_default();
    name.len() < code.len() && name.find_byteset(b"=;\"#").is_none() && matches!(code.last(), Some(b')' | b','))
}

impl Line<'_> {
    fn plus(&self, width: usize, name: u8) -> usize {
        width.saturating_add_signed(self.settings.get(name))
    }

    fn cell(&self, place: Position) -> usize {
        stops::display_column(self.text.line(place.line), place.column, self.settings.style.tabs).0
    }

    fn width_of(&self, line: usize) -> usize {
        self.settings.style.width_of(self.text.line(line))
    }

    fn code_of(&self, line: usize) -> (Vec<u8>, Option<usize>) {
        code_of(self.text.get_line(line).unwrap_or_default(), &mut false, self.settings.get(b'#') != 0)
    }

    /// In the block comment that starts in line `start`.
    fn in_comment(&self, start: usize) -> Option<usize> {
        let (first, own) = (self.text.line(start), self.text.line(self.number).trim_ascii_start());
        let opening = Position::new(start, first.rfind("/*")?);
        let above = (start + 1..self.number).rfind(|&line| !self.text.line(line).trim_ascii().is_empty());
        let is_starred = |line: usize| self.text.line(line).trim_ascii_start().starts_with(b"*");
        let text = opening.column + 2 + character::indent_length(&first[opening.column + 2..]);
        Some(match above {
            Some(above) if own.starts_with(b"*") && (is_starred(above) || own.starts_with(b"*/")) => {
                self.width_of(above)
            }
            _ if own.starts_with(b"*") => self.cell(opening) + 1,
            Some(above) => self.width_of(above),
            None if text < first.len() && self.settings.get(b'C') == 0 => self.cell(opening.with_column(text)),
            None => self.plus(self.cell(opening), b'c'),
        })
    }

    fn in_parentheses(&self, open: &[scan::Parenthesis]) -> Option<usize> {
        let (get, innermost) = (|name| self.settings.get(name), open.last()?);
        let (place, closes) = (innermost.place, self.code.starts_with(b")"));
        let (code, outer) = (self.code_of(place.line).0, self.width_of(place.line));
        let sibling = innermost.last_line.map(|line| self.width_of(line));
        let earlier = open.iter().filter(|other| other.place.line == place.line).count() - 1;
        let is_nested = open.len() > earlier + 1;
        let after = place.column + 1 + character::indent_length(code.get(place.column + 1..)?);
        let is_first = code[..place.column].trim_ascii().is_empty() && get(b'U') == 0;
        let is_overridden = innermost.is_condition && get(b'k') != 0;
        let aligns = (get(b'(') == 0 && !is_overridden) || is_first || (is_nested && get(b'u') == 0);
        let usual = match aligns {
            true if after == code.len() && get(b'W') != 0 && !is_first => self.plus(outer, b'W'),
            true if after < code.len() && get(b'w') == 0 => self.cell(place.with_column(after)),
            true => self.cell(place) + 1,
            false => {
                let name = if is_nested {
                    b'u'
                } else if open[0].is_condition && get(b'k') != 0 {
                    b'k'
                } else {
                    b'('
                };
                (0..earlier).fold(self.plus(outer, name), |width, _| self.plus(width, b'u'))
            }
        };
        Some(match closes {
            true if get(b'M') != 0 => self.width_of(self.number - 1),
            true if get(b'm') != 0 => outer,
            true => usual.min(self.cell(place)).min(sibling.unwrap_or(usize::MAX)),
            false => sibling.unwrap_or(usual),
        })
    }

    /// The cell of the first name that a declaration such as `static int *a,` declares.
    fn first_name(&self, start: Position) -> Option<usize> {
        let (code, mut column) = (self.code_of(start.line).0, start.column);
        loop {
            let word = first_word(code.get(column..)?);
            let next = column + word.len() + character::indent_length(&code[column + word.len()..]);
            let is_prefix = match word {
                b"static" | b"struct" | b"enum" | b"const" => true,
                b"unsigned" | b"signed" => matches!(first_word(&code[next..]), b"int" | b"long" | b"short" | b"char"),
                _ => false,
            };
            if !is_prefix {
                let is_name = next > column + word.len()
                    && (code[next..].starts_with(b"*") || !first_word(&code[next..]).is_empty());
                return (!word.is_empty() && is_name).then(|| self.cell(start.with_column(next)));
            }
            column = next;
        }
    }

    fn in_statement(&self, statement: &Statement) -> usize {
        let is_class =
            matches!(first_word(&self.text.line(statement.start.line)[statement.start.column..]), b"class" | b"struct");
        match (statement.continued, statement.last_byte) {
            (Some(above), _) => above,
            (None, b',') if !is_class && let Some(name) = self.first_name(statement.start) => name,
            (None, b':') => self.plus(statement.indent, b'i'),
            (None, b')') if self.code.starts_with(b":") => self.plus(statement.indent, b'i'),
            _ => self.plus(statement.indent, b'+'),
        }
    }

    fn at_top_level(&self, block: &Block) -> usize {
        let is_open =
            self.code.find_byteset(b"{}").is_none() && !matches!(self.code.last(), None | Some(b';' | b',' | b':'));
        match &block.statement {
            _ if self.code.starts_with(b"{") => self.plus(0, b'f'),
            _ if is_open
                && !is_function_head(self.code)
                && is_function_head(self.code_of(self.number + 1).0.trim_ascii()) =>
            {
                self.plus(0, b't')
            }
            Some(statement) if b",=:\\".contains(&statement.last_byte) || self.code.starts_with(b":") => {
                self.in_statement(statement)
            }
            Some(statement)
                if statement.last_byte == b')' && is_function_head(self.code_of(self.number - 1).0.trim_ascii()) =>
            {
                if is_function_head(self.code) {
                    0
                } else {
                    self.plus(0, b'p')
                }
            }
            None if block.declares_parameters => self.plus(0, b'p'),
            None if let Some(&(_, head)) = block.waiting.last() => self.plus(head, b'>'),
            _ if is_function_head(self.code) => 0,
            Some(statement) => statement.continued.unwrap_or(statement.indent),
            None => block.prevailing.unwrap_or(0),
        }
    }

    fn in_block(&self, block: &Block) -> usize {
        let (word, opens) = (first_word(self.code), self.code.starts_with(b"{"));
        let ended = |wanted| block.ended.iter().rfind(|head| head.0 == wanted).map(|head| head.1);
        let prevailing = block.prevailing.unwrap_or(block.inner);
        match (&block.statement, label(self.code, self.settings).map(|found| found.0), block.waiting.last()) {
            _ if self.code.starts_with(b"}") => self.plus(block.outer, b'}'),
            (_, Some(Label::Case), _) => block.last_case.unwrap_or(self.plus(block.outer, b':')),
            (_, Some(Label::Scope), _) => self.plus(block.outer, b'g'),
            (None, Some(Label::Jump), _) => {
                prevailing.saturating_sub(self.settings.get(b'L').try_into().unwrap_or(usize::MAX))
            }
            (Some(statement), ..) if opens => self.plus(statement.indent, b'{'),
            (Some(statement), ..) => self.in_statement(statement),
            (None, _, Some(&(_, head))) if opens => self.plus(head, b'{'),
            (None, _, Some(&(_, head))) => self.plus(self.plus(head, b'>'), b'n'),
            _ if word == b"else"
                && let Some(head) = ended(Control::If) =>
            {
                head
            }
            _ if word == b"while"
                && let Some(head) = ended(Control::Do) =>
            {
                head
            }
            _ if word == b"break"
                && self.settings.get(b'b') != 0
                && let Some(case) = block.last_case =>
            {
                case
            }
            _ if opens && !block.is_list => self.plus(prevailing, b'{'),
            _ => prevailing,
        }
    }

    fn indent(&self) -> Option<usize> {
        let (text, line) = (self.text, self.number);
        let continued = (0..line).rev().take_while(|&above| text.line(above).ends_with(b"\\")).last();
        let directive = continued.filter(|&first| text.line(first).trim_ascii_start().starts_with(b"#"));
        let top = line.saturating_sub(REACH);
        let after_brace = || {
            (top..line).rfind(|&above| matches!(text.line(above).trim_ascii_end(), b"}" | b"};")).map(|above| above + 1)
        };
        let mut scan = Scan::new(text, self.settings);
        // With these options a brace in the first column need not end a definition.
        let is_flat = b"^NE".iter().any(|&name| self.settings.get(name) < 0);
        scan.read(directive.or_else(|| after_brace().filter(|_| !is_flat)).unwrap_or(top)..line, directive.is_some());
        if let Some(start) = scan.comment {
            return self.in_comment(start);
        }
        let own = text.line(line).trim_ascii_start();
        let is_pragma = self.settings.get(b'P') != 0
            && self.code.get(1..).is_some_and(|rest| rest.trim_ascii_start().starts_with(b"pragma"));
        if self.code.starts_with(b"#") && !is_pragma {
            return Some(0);
        } else if own.starts_with(b"//")
            && line > 0
            && let Some(column) = self.code_of(line - 1).1
        {
            return Some(self.cell(Position::new(line - 1, column)));
        }
        let sees_through_braces = self.settings.get(b'j') == 0 && self.settings.get(b'J') == 0;
        let mut blocks = [&scan.block].into_iter().chain(scan.outer.iter().rev().filter(|_| sees_through_braces));
        let width = match (blocks.find(|block| !block.parentheses.is_empty()), directive) {
            (Some(block), _) => self.in_parentheses(&block.parentheses)?,
            _ if !scan.outer.is_empty() => self.in_block(&scan.block),
            (_, Some(first)) if first + 1 == line => self.plus(0, b'+'),
            (_, Some(_)) => self.width_of(line - 1),
            _ => self.at_top_level(&scan.block),
        };
        Some(if own.starts_with(b"//") || own.starts_with(b"/*") { self.plus(width, b'/') } else { width })
    }
}

/// The indent of `line` by the rules of C.
pub fn indent_of(editor: &Editor, line: usize) -> Option<usize> {
    let (text, settings) = (editor.text(), &Settings::of(editor));
    let code = code_of(text.line(line), &mut false, settings.get(b'#') != 0).0;
    Line { text, settings, number: line, code: code.trim_ascii_start() }.indent()
}
