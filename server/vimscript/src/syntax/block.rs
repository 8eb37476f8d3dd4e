//! Parses a script into statements: blocks, function bodies, heredocs, and the bounds of other Ex commands.

use std::cell::OnceCell;
use std::rc::Rc;

use bstr::{BString, ByteSlice};
use nerve_editor::ex::{self, Head, Named, flag};
use nerve_editor::{Editor, Error, Result, bail};
use nerve_text::character::indent_length;

use super::reader::Reader;
use super::{Action, Block, Body, Branch, Definition, Expression, Parser, Statement, Targets};

const NESTING_LIMIT: usize = 50;

/// The commands that end a block or a part of it, and the error of each when it stands alone.
const CLOSERS: [(&str, &str); 9] = [
    ("else", "E581: :else without :if"),
    ("elseif", "E582: :elseif without :if"),
    ("endif", "E580: :endif without :if"),
    ("endwhile", "E588: :endwhile without :while"),
    ("endfor", "E588: :endfor without :for"),
    ("catch", "E603: :catch without :try"),
    ("finally", "E606: :finally without :try"),
    ("endtry", "E602: :endtry without :try"),
    ("endfunction", "E193: :endfunction not inside a function"),
];

struct Closer {
    name: &'static str,
    line: u32,
    /// The condition of `:elseif`.
    condition: Option<Expression>,
    /// The pattern of `:catch`.
    pattern: Option<BString>,
}

enum Item {
    Statement(Statement),
    Closer(Closer),
}

pub struct ScriptParser<'a> {
    editor: &'a Editor,
    reader: &'a mut Reader,
    /// The commands that opened the enclosing blocks.
    open: Vec<&'static str>,
}

fn builtin_name(head: &Head) -> &'static str {
    match head.named {
        Named::Builtin(entry) => &entry.name,
        _ => "",
    }
}

fn is_closer(name: &str) -> bool {
    CLOSERS.iter().any(|closer| closer.0 == name)
}

/// Whether the command is followed by lines up to a marker: `lua << END`, and likewise for other languages.
fn script_marker<'a>(head: &Head<'a>) -> Option<&'a [u8]> {
    let is_language = ["py", "rub", "pe", "tc", "mz"].iter().any(|start| head.word.starts_with(start.as_bytes()));
    ex::heredoc_marker(head.rest).filter(|_| head.has(flag::HEREDOC) || is_language)
}

/// Whether the command is followed by lines of text up to a `.`.
fn takes_text(head: &Head) -> bool {
    matches!(builtin_name(head), "append" | "insert" | "change") && head.rest.is_empty()
}

/// The options and the marker of a `:let` heredoc.
struct Heredoc<'a> {
    targets: Targets,
    trims: bool,
    evaluates: bool,
    marker: Result<&'a [u8]>,
}

fn heredoc<'a>(head: &Head<'a>) -> Option<Heredoc<'a>> {
    if !matches!(builtin_name(head), "let" | "const") || !head.rest.contains_str("=<<") {
        return None;
    }
    let mut parser = Parser::new(head.rest);
    let targets = parser.targets().ok().filter(|_| parser.eat_spaced("=<<"))?;
    let (mut trims, mut evaluates) = (false, false);
    let marker = loop {
        if parser.at_end() {
            break Err(Error::new("E172: Missing marker"));
        }
        match parser.take_while(|byte| !byte.is_ascii_whitespace()) {
            b"trim" => trims = true,
            b"eval" => evaluates = true,
            [b'a'..=b'z', ..] => break Err(Error::new("E221: Marker cannot start with lower case letter")),
            marker => break parser.expect_end().map(|()| marker),
        }
    };
    Some(Heredoc { targets, trims, evaluates, marker })
}

impl<'a> ScriptParser<'a> {
    pub fn new(editor: &'a Editor, reader: &'a mut Reader) -> Self {
        Self { editor, reader, open: Vec::new() }
    }

    /// The next statement, with all that it encloses.
    pub fn statement(&mut self) -> Option<Statement> {
        if let Some(error) = self.reader.missing_end.take() {
            return Some(Statement { line: self.reader.number, name: "", action: Action::Invalid(error) });
        }
        Some(match self.item()? {
            Item::Statement(statement) => statement,
            Item::Closer(closer) => stray(&closer),
        })
    }

    fn item(&mut self) -> Option<Item> {
        loop {
            let (line, offset) = self.reader.command()?;
            let mut parser = Parser::new(&line);
            parser.at = offset;
            parser.take_while(|byte| b" \t:".contains(&byte));
            if parser.at_end() || parser.rest().starts_with(b"#!") {
                self.finish_command(&mut parser);
                continue;
            }
            let (number, start) = (self.reader.number, parser.at);
            let head = ex::parse_head(self.editor, parser.rest());
            let is_bare = head.word.as_ptr() == parser.rest().as_ptr();
            let name = builtin_name(&head);
            parser.at = line.len() - head.rest.len();
            if is_closer(name) {
                return Some(self.closer(name, &mut parser));
            }
            let action = if let Some(heredoc) = heredoc(&head) {
                self.assign_heredoc(heredoc, name == "const", &line[offset..], &mut parser)
            } else if let Some(action) = self.control(name, head.bang, &mut parser) {
                action
            } else if let Some(action) =
                (is_bare || name == "return").then(|| parser.simple_command(name, head.bang)).flatten()
            {
                self.finish_after(&mut parser, action.is_ok());
                action
            } else {
                let action = Action::Ex(self.other_command(&head, &line, start));
                return Some(Item::Statement(Statement { line: number, name: "", action }));
            };
            return Some(Item::Statement(Statement {
                line: number,
                name,
                action: action.unwrap_or_else(Action::Invalid),
            }));
        }
    }

    /// Moves the reader past the `|` or the comment at which `parser` is.
    fn finish_command(&mut self, parser: &mut Parser) {
        if !parser.at_separator() {
            parser.take_while(|byte| byte != b'\n');
        }
        self.reader.resume_at((!parser.rest().is_empty()).then_some(parser.at + 1));
    }

    /// Where a command is not understood, neither is its end. It is taken to be before a command that ends a block.
    fn finish_after(&mut self, parser: &mut Parser, is_understood: bool) {
        if !is_understood {
            let ends_here = |&at: &usize| match parser.text[at] {
                b'|' => is_closer(builtin_name(&ex::parse_head(self.editor, &parser.text[at + 1..]))),
                byte => byte == b'\n',
            };
            parser.at = (parser.at..parser.text.len()).find(ends_here).unwrap_or(parser.text.len());
        }
        self.finish_command(parser);
    }

    /// Parses an expression that ends its command.
    fn last_expression(&mut self, parser: &mut Parser) -> Expression {
        let expression = parser.expression().and_then(|expression| parser.expect_end().map(|()| expression));
        self.finish_after(parser, expression.is_ok());
        expression.unwrap_or_else(Expression::Invalid)
    }

    fn end_here(&mut self, parser: &mut Parser) -> Result<()> {
        let result = parser.expect_end();
        self.finish_after(parser, result.is_ok());
        result
    }

    /// The text of a command that the editor parses itself, with the lines that belong to it.
    fn other_command(&mut self, head: &Head, line: &[u8], start: usize) -> BString {
        let marker = script_marker(head).or(takes_text(head).then_some(b"."));
        if let Some(marker) = marker {
            let end = line[start..].find_byte(b'\n').map(|length| start + length);
            self.reader.resume_at(end.map(|end| end + 1));
            let mut text = BString::from(&line[start..end.unwrap_or(line.len())]);
            let trims = head.rest.contains_str("trim");
            while let Some(next) = self.reader.raw_line() {
                text.push(b'\n');
                text.extend_from_slice(&next);
                if marker == if trims { next.trim_ascii_start() } else { &next } {
                    break;
                }
            }
            return text;
        }
        if matches!(head.named, Named::Unknown | Named::Ambiguous) {
            let mut parser = Parser::new(line);
            parser.at = start;
            self.finish_after(&mut parser, false);
            return line[start..parser.at].into();
        }
        let next = head.split_argument().1.map(|next| line.len() - next.len());
        self.reader.resume_at(next);
        line[start..next.map_or(line.len(), |next| next - 1)].into()
    }

    fn closer(&mut self, name: &'static str, parser: &mut Parser) -> Item {
        let mut closer = Closer { name, line: self.reader.number, condition: None, pattern: None };
        if name == "elseif" {
            closer.condition = Some(self.last_expression(parser));
            return Item::Closer(closer);
        }
        if name == "catch" && !parser.at_end() {
            let split = nerve_pattern::split_delimited(&parser.rest()[1..], parser.peek(), true);
            parser.at = parser.text.len() - split.rest.map_or(0, <[u8]>::len);
            closer.pattern = Some(split.pattern.into_owned().into());
        }
        if let Err(error) = self.end_here(parser) {
            self.reader.put_back(format!("echoerr '{}'", error.to_string().replace('\'', "''")).as_bytes());
        }
        Item::Closer(closer)
    }

    /// Parses statements up to one of `closers`.
    fn block(&mut self, opener: &'static str, closers: &[&str]) -> Result<(Block, Closer)> {
        if self.open.len() >= NESTING_LIMIT {
            bail!("E579: :{opener} nesting too deep");
        }
        self.open.push(opener);
        let mut block = Vec::new();
        let (end, number) = match opener {
            "if" => ("endif", 171),
            "try" => ("endtry", 600),
            "for" => ("endfor", 170),
            _ => ("endwhile", 170),
        };
        let missing = || Error::new(format!("E{number}: Missing :{end}"));
        let closer = loop {
            match self.item() {
                Some(Item::Statement(statement)) => block.push(statement),
                Some(Item::Closer(closer)) if closers.contains(&closer.name) => break Ok(closer),
                Some(Item::Closer(closer)) if self.closes_outer_block(closer.name) => break Err(missing()),
                Some(Item::Closer(closer)) => block.push(stray(&closer)),
                None => {
                    // A loop that lacks its end runs once, and one command line need not close its blocks.
                    let line = self.reader.number;
                    block.extend((number == 170).then_some(Statement { line, name: "break", action: Action::Break }));
                    if self.reader.has_lines() {
                        self.reader.missing_end.get_or_insert_with(missing);
                    }
                    break Ok(Closer { name: end, line, condition: None, pattern: None });
                }
            }
        };
        self.open.pop();
        Ok((block, closer?))
    }

    fn closes_outer_block(&self, closer: &str) -> bool {
        self.open.iter().any(|&opener| closer.strip_prefix("end") == Some(opener))
    }

    fn control(&mut self, name: &str, bang: bool, parser: &mut Parser) -> Option<Result<Action>> {
        let in_loop = self.open.iter().any(|&opener| opener == "for" || opener == "while");
        Some(match name {
            "if" => self.conditional(parser),
            "while" => {
                let condition = self.last_expression(parser);
                self.loop_body("while").map(|body| Action::While(condition, body))
            }
            "for" => self.for_loop(parser),
            "try" => self.attempt(parser),
            "function" => self.function(parser, bang),
            "finish" => self.end_here(parser).map(|()| Action::Finish),
            "break" | "continue" => self.end_here(parser).and_then(|()| match (name, in_loop) {
                ("break", true) => Ok(Action::Break),
                (_, true) => Ok(Action::Continue),
                ("break", false) => bail!("E587: :break without :while or :for"),
                (_, false) => bail!("E586: :continue without :while or :for"),
            }),
            _ => return None,
        })
    }

    fn conditional(&mut self, parser: &mut Parser) -> Result<Action> {
        let (mut line, mut condition) = (self.reader.number, Some(self.last_expression(parser)));
        let (mut branches, mut otherwise, mut error) = (Vec::new(), None, None);
        loop {
            let (body, closer) = self.block("if", &["elseif", "else", "endif"])?;
            match condition {
                Some(condition) => branches.push(Branch { line, condition, body }),
                None => otherwise = Some(body),
            }
            match (closer.name, &otherwise) {
                ("endif", _) => return error.map_or(Ok(Action::If(branches, otherwise.unwrap_or_default())), Err),
                ("else", Some(_)) => error = Some(Error::new("E583: Multiple :else").in_command("else")),
                (_, Some(_)) => error = Some(Error::new("E584: :elseif after :else").in_command("elseif")),
                _ => {}
            }
            (line, condition) = (closer.line, closer.condition);
        }
    }

    fn loop_body(&mut self, opener: &'static str) -> Result<Block> {
        let (body, closer) = self.block(opener, &["endwhile", "endfor"])?;
        match (opener, closer.name) {
            ("while", "endfor") => bail!("E732: Using :endfor with :while"),
            ("for", "endwhile") => bail!("E733: Using :endwhile with :for"),
            _ => Ok(body),
        }
    }

    fn for_loop(&mut self, parser: &mut Parser) -> Result<Action> {
        let targets = parser.targets().and_then(|targets| {
            if parser.eat_spaced("in") && !super::is_name_byte(parser.peek()) {
                return Ok(targets);
            }
            bail!("E690: Missing \"in\" after :for")
        });
        let items = self.last_expression(parser);
        let body = self.loop_body("for")?;
        Ok(Action::For(targets?, items, body))
    }

    fn attempt(&mut self, parser: &mut Parser) -> Result<Action> {
        const PARTS: &[&str] = &["catch", "finally", "endtry"];
        let mut error = self.end_here(parser).err();
        let (body, mut closer) = self.block("try", PARTS)?;
        let (mut catches, mut finally) = (Vec::new(), None);
        while closer.name != "endtry" {
            let (block, next) = self.block("try", PARTS)?;
            match (closer.name, &finally) {
                ("catch", None) => catches.push((closer.pattern, block)),
                (_, None) => finally = Some(block),
                ("catch", Some(_)) => error = Some(Error::new("E604: :catch after :finally").in_command("catch")),
                (_, Some(_)) => error = Some(Error::new("E607: Multiple :finally").in_command("finally")),
            }
            closer = next;
        }
        error.map_or(Ok(Action::Try { body, catches, finally: finally.unwrap_or_default() }), Err)
    }

    fn function(&mut self, parser: &mut Parser, replaces: bool) -> Result<Action> {
        let start = parser.at;
        if parser.peek() == b'/' || !parser.rest().split_str("\n").next().is_some_and(|line| line.contains(&b'(')) {
            let is_pattern = parser.peek() == b'/';
            parser.take_while(|byte| byte != b'\n' && (is_pattern || !b"|\"".contains(&byte)));
            let argument = parser.text[start..parser.at].trim_ascii().into();
            self.finish_command(parser);
            return Ok(Action::ListFunctions(argument));
        }
        let header = parser.function_target().and_then(|target| {
            if !parser.eat_spaced("(") {
                bail!("E124: Missing '(': {}", parser.shown());
            }
            let signature = parser.signature()?;
            if parser.peek() == b'|' { Err(parser.trailing()) } else { Ok((target, signature)) }
        });
        parser.take_while(|byte| byte != b'\n');
        self.finish_command(parser);
        let lines = self.function_lines();
        let (target, (parameters, is_variadic, attributes)) = header?;
        let body = Body::Lines(lines?.into(), OnceCell::new());
        Ok(Action::Function {
            target,
            replaces,
            definition: Rc::new(Definition { parameters, is_variadic, attributes, body }),
        })
    }

    /// The lines up to the matching `:endfunction`.
    fn function_lines(&mut self) -> Result<Vec<BString>> {
        let (mut lines, mut depth, mut marker) = (Vec::new(), 0, None::<BString>);
        while let Some(line) = self.reader.raw_line() {
            let text = line.trim_ascii_start();
            if marker.is_some() {
                marker.take_if(|marker| marker == text);
            } else if !matches!(text, [] | [b'"' | b'\\', ..]) {
                let head = ex::parse_head(self.editor, text);
                match builtin_name(&head) {
                    "endfunction" if depth == 0 => {
                        if let Some(rest) = head.rest.strip_prefix(b"|") {
                            self.reader.put_back(rest);
                        }
                        return Ok(lines);
                    }
                    "endfunction" => depth -= 1,
                    "function" if !head.rest.starts_with(b"/") && head.rest.contains(&b'(') => depth += 1,
                    _ => {
                        let of_let = || heredoc(&head)?.marker.ok();
                        marker = script_marker(&head)
                            .or_else(of_let)
                            .or(takes_text(&head).then_some(b"."))
                            .map(BString::from);
                    }
                }
            }
            lines.push(line);
        }
        bail!("E126: Missing :endfunction")
    }

    /// `line` is the `:let` with its indent.
    fn assign_heredoc(&mut self, heredoc: Heredoc, is_const: bool, line: &[u8], parser: &mut Parser) -> Result<Action> {
        parser.take_while(|byte| byte != b'\n');
        self.finish_command(parser);
        if !self.reader.has_lines() {
            bail!("E991: Cannot use =<< here");
        }
        let marker = heredoc.marker?;
        let marker_indent = if heredoc.trims { &line[..indent_length(line)] } else { b"" };
        let (mut items, mut indent) = (Vec::new(), None);
        while let Some(line) = self.reader.raw_line() {
            if line.strip_prefix(marker_indent).unwrap_or(&line) == marker {
                return Ok(Action::Let {
                    targets: heredoc.targets,
                    operator: None,
                    value: Expression::List(items),
                    is_const,
                });
            }
            let mut text = &line[..];
            if heredoc.trims && !text.is_empty() {
                let indent: &Vec<u8> = indent.get_or_insert_with(|| text[..indent_length(text)].to_vec());
                text = &text[indent.iter().zip(text).take_while(|(ours, theirs)| ours == theirs).count()..];
            }
            items.push(match heredoc.evaluates {
                true => Parser::new(text).interpolated_line().unwrap_or_else(Expression::Invalid),
                false => Expression::Constant(text.into()),
            });
        }
        bail!("E990: Missing end marker '{}'", marker.as_bstr())
    }
}

fn stray(closer: &Closer) -> Statement {
    let message = CLOSERS.iter().find(|known| known.0 == closer.name).map_or("", |known| known.1);
    Statement { line: closer.line, name: closer.name, action: Action::Invalid(Error::new(message)) }
}
