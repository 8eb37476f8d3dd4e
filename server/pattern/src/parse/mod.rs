//! Parses a pattern: branches, groups and multis. Atoms and collections have their own files.

mod atom;
mod collection;
mod equivalence;

pub use collection::collection_end;

use crate::tree::{Look, Node, Tree, UNBOUNDED};
use crate::unit::decode;
use crate::{Error, Options};

/// Groups nest no deeper, which bounds every recursion over the tree.
const NESTING_LIMIT: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Magic {
    VeryNo,
    No,
    Yes,
    Very,
}

/// A unit of the pattern, after the level of magic has decided what a backslash means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Token {
    Special(u8),
    Literal(char),
    Byte(u8),
    End,
}

struct Parser<'a> {
    source: &'a [u8],
    at: usize,
    options: Options<'a>,
    magic: Magic,
    /// The last token taken, not counting flags such as `\v`.
    previous: Option<Token>,
    /// Whether `previous` opened a `\%(` or `\z(` group.
    after_open: bool,
    case: Option<bool>,
    ignore_composing: bool,
    groups: usize,
    closed_groups: u16,
    external_groups: usize,
    depth: usize,
}

fn invalid<T>(message: impl Into<String>) -> Result<T, Error> {
    Err(Error::Invalid(message.into()))
}

pub fn parse(source: &[u8], options: Options<'_>) -> Result<Tree, Error> {
    let source = match source {
        [b'\\', b'%', b'#', b'=', b'0'..=b'2', rest @ ..] => rest,
        [b'\\', b'%', b'#', b'=', ..] => return invalid("E864: \\%#= can only be followed by 0, 1, or 2"),
        _ => source,
    };
    let mut parser = Parser {
        source,
        at: 0,
        options,
        magic: if options.no_magic { Magic::No } else { Magic::Yes },
        previous: None,
        after_open: false,
        case: None,
        ignore_composing: false,
        groups: 0,
        closed_groups: 0,
        external_groups: 0,
        depth: 0,
    };
    let root = parser.alternatives()?;
    if parser.peek() != Token::End {
        return invalid(format!("E55: Unmatched {})", parser.backslash()));
    }
    Ok(Tree {
        root,
        ignore_case: parser.case.unwrap_or(options.ignore_case),
        ignore_composing: parser.ignore_composing,
    })
}

fn single_or(mut nodes: Vec<Node>, many: fn(Vec<Node>) -> Node) -> Node {
    if nodes.len() == 1 { nodes.remove(0) } else { many(nodes) }
}

impl Parser<'_> {
    /// What an error message puts before an operator.
    fn backslash(&self) -> &'static str {
        if self.magic == Magic::Very { "" } else { "\\" }
    }

    fn rest(&self) -> &[u8] {
        &self.source[self.at..]
    }

    fn eat_byte(&mut self, byte: u8) -> bool {
        let found = self.rest().first() == Some(&byte);
        self.at += usize::from(found);
        found
    }

    fn next_byte(&mut self) -> Option<u8> {
        let byte = *self.rest().first()?;
        self.at += 1;
        Some(byte)
    }

    /// Reads up to `most` digits.
    fn number(&mut self, radix: u32, most: usize) -> Option<usize> {
        let mut value = None;
        for _ in 0..most {
            let Some(digit) = self.rest().first().and_then(|&byte| char::from(byte).to_digit(radix)) else { break };
            value = Some(value.unwrap_or(0usize).saturating_mul(radix as usize).saturating_add(digit as usize));
            self.at += 1;
        }
        value
    }

    /// Whether a `^` here starts a branch or follows a line break.
    fn at_branch_start(&self) -> bool {
        self.after_open || matches!(self.previous, None | Some(Token::Special(b'(' | b'|' | b'&' | b'n')))
    }

    /// Whether a `$` just before `rest` ends a branch or precedes a line break.
    fn at_branch_end(&self, mut rest: &[u8]) -> bool {
        let mut very = false;
        while let [b'\\', flag @ (b'c' | b'C' | b'm' | b'M' | b'v' | b'V' | b'Z'), after @ ..] = rest {
            very = *flag == b'v' || very && !b"mMV".contains(flag);
            rest = after;
        }
        matches!(rest, [] | [b'\\', b'|' | b'&' | b')' | b'n', ..]) || very && matches!(rest, [b'|' | b'&' | b')', ..])
    }

    /// Whether a `*` here has nothing to repeat, and so stands for itself.
    fn star_is_literal(&self) -> bool {
        match self.previous {
            None => true,
            Some(Token::Special(b'(' | b'|' | b'&')) => !self.after_open || self.magic == Magic::Very,
            Some(Token::Special(b'^')) => true,
            _ => false,
        }
    }

    /// The next token and its length.
    fn scan(&self) -> (Token, usize) {
        let rest = self.rest();
        let literal = |text: &[u8], skipped: usize| match decode(text, 0) {
            (_, 1) if text[0] >= 0x80 => (Token::Byte(text[0]), skipped + 1),
            (character, length) => (Token::Literal(character), skipped + length),
        };
        let choose = |special: bool, byte: u8, length: usize| {
            (if special { Token::Special(byte) } else { Token::Literal(char::from(byte)) }, length)
        };
        let magic = self.magic;
        match *rest {
            [] => (Token::End, 0),
            [b'\\'] => (Token::Literal('\\'), 1),
            [b'\\', byte, ..] => match byte {
                b'.' | b'[' | b'~' | b'*' => choose(magic < Magic::Yes, byte, 2),
                b'^' | b'$' => choose(magic == Magic::VeryNo, byte, 2),
                b'(' | b')' | b'{' | b'%' | b'+' | b'=' | b'?' | b'@' | b'&' | b'|' | b'<' | b'>' => {
                    choose(magic != Magic::Very, byte, 2)
                }
                b'e' => (Token::Literal('\x1b'), 2),
                b't' => (Token::Literal('\t'), 2),
                b'r' => (Token::Literal('\r'), 2),
                b'b' => (Token::Literal('\x08'), 2),
                _ if b"123456789ACDFHIKLMOPSUVWXZ_acdfhiklmnopsuvwxz".contains(&byte) => (Token::Special(byte), 2),
                _ => literal(&rest[1..], 1),
            },
            [byte @ (b'.' | b'[' | b'~'), ..] => choose(magic >= Magic::Yes, byte, 1),
            [b'*', ..] => choose(magic >= Magic::Yes && !self.star_is_literal(), b'*', 1),
            [b'^', ..] => choose(magic == Magic::Very || magic >= Magic::No && self.at_branch_start(), b'^', 1),
            [b'$', ..] => choose(magic == Magic::Very || magic >= Magic::No && self.at_branch_end(&rest[1..]), b'$', 1),
            [byte @ (b'(' | b')' | b'{' | b'%' | b'+' | b'=' | b'?' | b'@' | b'&' | b'|' | b'<' | b'>'), ..] => {
                choose(magic == Magic::Very, byte, 1)
            }
            _ => literal(rest, 0),
        }
    }

    fn peek(&self) -> Token {
        self.scan().0
    }

    fn take(&mut self) -> Token {
        let (token, length) = self.scan();
        self.at += length;
        self.previous = Some(token);
        self.after_open = false;
        token
    }

    fn eat(&mut self, special: u8) -> bool {
        let found = self.peek() == Token::Special(special);
        if found {
            self.take();
        }
        found
    }

    fn enter(&mut self) -> Result<(), Error> {
        self.depth += 1;
        if self.depth > NESTING_LIMIT { invalid("E339: Pattern too long") } else { Ok(()) }
    }

    fn alternatives(&mut self) -> Result<Node, Error> {
        self.enter()?;
        let mut branches = vec![self.branch()?];
        while self.eat(b'|') {
            branches.push(self.branch()?);
        }
        self.depth -= 1;
        Ok(single_or(branches, Node::Alternatives))
    }

    /// Of the parts between `\&`, all must match and the last is the match.
    fn branch(&mut self) -> Result<Node, Error> {
        let mut parts = Vec::new();
        loop {
            let node = self.sequence()?;
            if !self.eat(b'&') {
                parts.push(node);
                return Ok(single_or(parts, Node::Sequence));
            }
            parts.push(Node::Look { node: Box::new(node), look: Look::Ahead, negated: false });
        }
    }

    fn sequence(&mut self) -> Result<Node, Error> {
        let mut pieces = Vec::new();
        loop {
            match self.peek() {
                Token::End | Token::Special(b'|' | b'&' | b')') => return Ok(single_or(pieces, Node::Sequence)),
                Token::Special(b'c') => self.case = Some(true),
                Token::Special(b'C') => self.case = self.case.or(Some(false)),
                Token::Special(b'Z') => self.ignore_composing = true,
                Token::Special(b'v') => self.magic = Magic::Very,
                Token::Special(b'm') => self.magic = Magic::Yes,
                Token::Special(b'M') => self.magic = Magic::No,
                Token::Special(b'V') => self.magic = Magic::VeryNo,
                _ => {
                    pieces.push(self.piece()?);
                    continue;
                }
            }
            self.at += 2;
        }
    }

    fn at_multi(&self) -> bool {
        matches!(self.peek(), Token::Special(b'*' | b'+' | b'=' | b'?' | b'{' | b'@'))
    }

    fn piece(&mut self) -> Result<Node, Error> {
        let atom = self.atom()?;
        if !self.at_multi() {
            return Ok(atom);
        }
        let multi = self.take();
        if let (Node::Save(slot), Token::Special(b'*' | b'+' | b'{')) = (&atom, multi) {
            return invalid(format!("E888: (NFA regexp) cannot repeat \\z{}", if *slot == 0 { 's' } else { 'e' }));
        }
        let node = Box::new(atom);
        let piece = match multi {
            Token::Special(b'*') => Node::Repeat { node, min: 0, max: UNBOUNDED, greedy: true },
            Token::Special(b'+') => Node::Repeat { node, min: 1, max: UNBOUNDED, greedy: true },
            Token::Special(b'{') => self.braces(node)?,
            Token::Special(b'@') => self.look_around(node)?,
            _ => Node::Repeat { node, min: 0, max: 1, greedy: true },
        };
        if self.at_multi() {
            return invalid("E871: (NFA regexp) Can't have a multi follow a multi");
        }
        Ok(piece)
    }

    fn braces(&mut self, node: Box<Node>) -> Result<Node, Error> {
        let greedy = !self.eat_byte(b'-');
        let first = self.number(10, usize::MAX);
        let second = if self.eat_byte(b',') { self.number(10, usize::MAX) } else { first };
        self.eat_byte(b'\\');
        if !self.eat_byte(b'}') {
            return invalid(format!("E554: Syntax error in {}{{...}}", self.backslash()));
        }
        let (first, second) = (first.unwrap_or(0), second.unwrap_or(UNBOUNDED));
        Ok(Node::Repeat { node, min: first.min(second), max: first.max(second), greedy })
    }

    fn look_around(&mut self, node: Box<Node>) -> Result<Node, Error> {
        let limit = self.number(10, usize::MAX).unwrap_or(0);
        let look = if self.eat_byte(b'<') { Look::Behind(limit) } else { Look::Ahead };
        match self.next_byte() {
            Some(b'=') => Ok(Node::Look { node, look, negated: false }),
            Some(b'!') => Ok(Node::Look { node, look, negated: true }),
            Some(b'>') if look == Look::Ahead => Ok(Node::Atomic(node)),
            other => invalid(format!("E869: (NFA) Unknown operator '\\@{}'", char::from(other.unwrap_or(b' ')))),
        }
    }
}
