//! Reads the lines above the one that is indented, and keeps what is still open: blocks, parentheses and statements.

use super::Settings;
use crate::{Position, Rope, indent::stops};
use bstr::ByteSlice;

/// A line with strings and comments blanked out, and where its `//` comment starts.
/// `is_in_comment` carries a block comment from line to line.
pub fn code_of(line: &[u8], is_in_comment: &mut bool, has_hash_comments: bool) -> (Vec<u8>, Option<usize>) {
    let (mut code, mut at, mut comment) = (line.to_vec(), 0, None);
    while at < line.len() {
        let (rest, start) = (&line[at..], at);
        let literal = |quote: u8| {
            (1..rest.len())
                .find(|&end| rest[end] == quote && (rest[end - 1] != b'\\' || rest[..end].ends_with(b"\\\\")))
        };
        let (length, filler) = match rest {
            _ if *is_in_comment || rest.starts_with(b"/*") => {
                let end = rest.find("*/");
                *is_in_comment = end.is_none();
                (end.map_or(rest.len(), |end| end + 2), b' ')
            }
            [b'/', b'/', ..] => {
                comment = Some(at);
                (rest.len(), b' ')
            }
            [b'#', ..] if has_hash_comments && !line[..at].ends_with(b"$") => (rest.len(), b' '),
            [b'"', ..] => (literal(b'"').map_or(rest.len(), |end| end + 1), b'"'),
            [b'\'', ..] if let Some(end @ ..6) = literal(b'\'') => (end + 1, b'"'),
            _ => (1, rest[0]),
        };
        at += length;
        code[start..at].fill(filler);
    }
    code.truncate(code.trim_ascii_end().len());
    (code, comment)
}

pub fn first_word(code: &[u8]) -> &[u8] {
    &code[..code.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count()]
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label {
    Case,
    Scope,
    Jump,
}

/// The label that starts `code`, and its length with the colon.
pub fn label(code: &[u8], settings: &Settings) -> Option<(Label, usize)> {
    let word = first_word(code);
    let is_single = |&at: &usize| code.get(at + 1) != Some(&b':') && !code[..at].ends_with(b":");
    let colon = code.find_iter(":").find(is_single)?;
    let is_alone = !word.is_empty() && code[word.len()..colon].trim_ascii().is_empty();
    let kind = match word {
        b"case" => Label::Case,
        b"default" if is_alone => Label::Case,
        _ if settings.scopes.split(',').any(|scope| scope.as_bytes() == code[..colon].trim_ascii()) => Label::Scope,
        _ if is_alone && settings.get(b'J') == 0 => Label::Jump,
        _ => return None,
    };
    Some((kind, colon + 1))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Control {
    If,
    Do,
    Other,
}

/// A statement that has not ended.
#[derive(Clone, Copy)]
pub struct Statement {
    pub start: Position,
    pub indent: usize,
    /// The indent of its latest line after the first that is not inside parentheses.
    pub continued: Option<usize>,
    pub last_byte: u8,
    /// What it is, if it is the head of an `if`, `for`, `while` or `switch`.
    control: Option<Control>,
    is_list: bool,
}

/// An open brace, or the top level.
#[derive(Default)]
pub struct Block {
    /// The indent of its closing brace, and that of its first statement.
    pub outer: usize,
    pub inner: usize,
    /// Whether it holds values between commas.
    pub is_list: bool,
    /// The indent of its last statement.
    pub prevailing: Option<usize>,
    pub statement: Option<Statement>,
    /// The heads that wait for their body, outermost first, with their indents.
    pub waiting: Vec<(Control, usize)>,
    /// Those whose body has just ended, which an `else` or a `while` may go on with.
    pub ended: Vec<(Control, usize)>,
    pub last_case: Option<usize>,
    /// Whether declarations of parameters follow the head of an old-style function.
    pub declares_parameters: bool,
    pub parentheses: Vec<Parenthesis>,
}

#[derive(Clone, Copy)]
pub struct Parenthesis {
    pub place: Position,
    /// The last line that started directly inside it.
    pub last_line: Option<usize>,
    pub is_condition: bool,
}

impl Block {
    fn end_statement(&mut self) {
        let own = self.statement.take().map(|statement| statement.indent);
        self.prevailing = self.waiting.first().map(|head| head.1).or(own).or(self.prevailing);
        self.ended = std::mem::take(&mut self.waiting);
    }

    /// Takes up again the heads around the last `wanted` that ended, and returns its indent.
    fn resume(&mut self, wanted: Control) -> Option<usize> {
        let index = self.ended.iter().rposition(|head| head.0 == wanted)?;
        self.waiting = self.ended[..index].to_vec();
        Some(self.ended[index].1)
    }
}

pub struct Scan<'a> {
    text: &'a Rope,
    settings: &'a Settings,
    pub outer: Vec<Block>,
    pub block: Block,
    /// The line in which the block comment starts that is still open.
    pub comment: Option<usize>,
    /// The indent that a brace at the end of the line being read counts from.
    line_indent: usize,
}

impl<'a> Scan<'a> {
    pub fn new(text: &'a Rope, settings: &'a Settings) -> Self {
        Self { text, settings, outer: Vec::new(), block: Block::default(), comment: None, line_indent: 0 }
    }

    /// Reads lines. Directives are passed over, unless `reads_directives`.
    pub fn read(&mut self, lines: std::ops::Range<usize>, reads_directives: bool) {
        let mut is_in_directive = false;
        for (number, whole) in (lines.start..).zip(self.text.lines(lines)) {
            let mut is_in_comment = self.comment.is_some();
            let code = code_of(whole, &mut is_in_comment, self.settings.get(b'#') != 0).0;
            self.comment = is_in_comment.then(|| self.comment.filter(|_| !whole.contains_str("*/")).unwrap_or(number));
            let is_directive = is_in_directive || code.trim_ascii_start().starts_with(b"#");
            is_in_directive = is_directive && code.ends_with(b"\\");
            if !code.is_empty() && (reads_directives || !is_directive) {
                self.read_line(number, &code);
            }
        }
    }

    fn cell(&self, place: Position) -> usize {
        stops::display_column(self.text.line(place.line), place.column, self.settings.style.tabs).0
    }

    fn read_line(&mut self, line: usize, code: &[u8]) {
        let first = code.len() - code.trim_ascii_start().len();
        self.line_indent = self.settings.style.width_of(self.text.line(line));
        let innermost = self
            .block
            .parentheses
            .last_mut()
            .or_else(|| self.outer.iter_mut().rev().find_map(|block| block.parentheses.last_mut()));
        match innermost {
            Some(parenthesis) => parenthesis.last_line = Some(line),
            None => self.block.statement.iter_mut().for_each(|statement| statement.continued = Some(self.line_indent)),
        }
        let (mut column, mut starts_line) = (first, true);
        while column < code.len() {
            let place = Position::new(line, column);
            let is_start = self.block.statement.is_none() && self.block.parentheses.is_empty();
            if let Some((kind, length)) =
                is_start.then(|| label(&code[column..], self.settings)).flatten().filter(|_| starts_line)
            {
                column = code.len() - code[column + length..].trim_ascii_start().len();
                self.take_label(kind, (column < code.len()).then_some(place.with_column(column)), &code[column..]);
                continue;
            }
            let word = first_word(&code[column..]);
            let token = if word.is_empty() { &code[column..=column] } else { word };
            self.take_token(token, place, column == first, std::mem::take(&mut starts_line));
            column = code.len() - code[column + token.len()..].trim_ascii_start().len();
        }
    }

    /// `next` is where the code after it starts, which is `rest`.
    fn take_label(&mut self, kind: Label, next: Option<Position>, rest: &[u8]) {
        let (own, setting) = (self.line_indent, self.settings.get(if kind == Label::Case { b'=' } else { b'h' }));
        let aligns_with_label = kind == Label::Case && self.settings.get(b'l') != 0 && rest.starts_with(b"{");
        self.line_indent = next.filter(|_| !aligns_with_label).map_or(own, |next| self.cell(next));
        if kind != Label::Jump {
            self.block.prevailing = Some(own.saturating_add_signed(setting));
            self.block.last_case = (kind == Label::Case).then_some(own);
        }
    }

    /// `is_first` says that nothing is before the token in its line, and `starts_line` that at most labels are.
    fn take_token(&mut self, token: &[u8], place: Position, is_first: bool, starts_line: bool) {
        let (is_top, block) = (self.outer.is_empty(), &mut self.block);
        let indent = if starts_line { self.line_indent } else { block.prevailing.unwrap_or(block.inner) };
        let is_plain = block.parentheses.is_empty();
        if is_plain && block.statement.is_none() {
            let closes_loop = (token == b"while").then(|| block.resume(Control::Do)).flatten();
            let control = match token {
                b"else" | b"do" => {
                    if token == b"else" {
                        block.resume(Control::If);
                    }
                    let head = if token == b"do" { Control::Do } else { Control::Other };
                    return block.waiting.push((head, self.line_indent));
                }
                b";" if !starts_line && block.waiting.is_empty() => return,
                b"if" => Some(Control::If),
                b"for" | b"while" | b"switch" if closes_loop.is_none() => Some(Control::Other),
                _ => None,
            };
            if token != b"}" {
                let indent = closes_loop.unwrap_or(if control.is_some() { self.line_indent } else { indent });
                block.statement =
                    Some(Statement { start: place, indent, continued: None, last_byte: 0, control, is_list: false });
            }
        }
        let Some(statement) = block.statement.as_mut().filter(|_| token != b"}") else { return self.close_block() };
        let before = std::mem::replace(&mut statement.last_byte, token[token.len() - 1]);
        match token {
            b"(" => {
                let is_condition = is_plain && statement.control.is_some();
                block.parentheses.push(Parenthesis { place, last_line: None, is_condition });
            }
            b")" if let Some(closed) = block.parentheses.pop() => {
                if closed.place.line != place.line {
                    self.line_indent = self.settings.style.width_of(self.text.line(closed.place.line));
                }
                if let Some(control) = statement.control.filter(|_| closed.is_condition) {
                    block.waiting.push((control, statement.indent));
                    block.statement = None;
                }
            }
            b"{" => {
                let is_list = statement.is_list || before == b'=' || block.is_list;
                let head = self.text.line(statement.start.line)[statement.start.column..].to_vec();
                block.declares_parameters = false;
                self.open_block(place, is_first, is_list && before != b')', first_word(&head));
            }
            b"enum" => statement.is_list = true,
            b";" if is_plain => block.end_statement(),
            b"," if is_plain && (block.is_list || self.settings.get(b'J') != 0) => block.end_statement(),
            _ if is_top && is_first && is_plain && before == b')' && token[0].is_ascii_alphabetic() => {
                block.declares_parameters = self.text.line(place.line).trim_ascii_end().ends_with(b";");
            }
            _ => {}
        }
    }

    fn open_block(&mut self, place: Position, is_first: bool, is_list: bool, head: &[u8]) {
        let get = |name| self.settings.get(name);
        let (outer, extra) = match (is_first, place.column) {
            (true, 0) => (0, get(b'^')),
            (true, _) => (self.line_indent, -get(b'{')),
            (false, _) => (self.line_indent, get(b'e')),
        };
        let kind = match head {
            b"namespace" => get(b'N'),
            b"extern" => get(b'E'),
            _ => 0,
        };
        let inner = outer.saturating_add_signed(get(b'>') + extra + kind);
        self.outer.push(std::mem::replace(&mut self.block, Block { outer, inner, is_list, ..Block::default() }));
    }

    fn close_block(&mut self) {
        let Some(outer) = self.outer.pop() else { return self.block.end_statement() };
        self.line_indent = std::mem::replace(&mut self.block, outer).outer;
        if self.block.parentheses.is_empty() {
            // A block that began after a label or on a line of its own says nothing of the statements around it.
            let is_bare =
                |statement: &mut Statement| self.text.line(statement.start.line)[statement.start.column] == b'{';
            if let Some(bare) = self.block.statement.as_mut().filter(|statement| statement.start.column > 0)
                && is_bare(bare)
                && self.settings.get(b'{') | self.settings.get(b'l') != 0
            {
                bare.indent = self.block.prevailing.unwrap_or(self.block.inner);
            }
            self.block.end_statement();
            self.block.prevailing.take_if(|_| self.outer.is_empty());
        }
    }
}
