//! Parses expressions, from the loosest operator to the tightest.

use nerve_editor::script::find_builtin;
use nerve_editor::{Result, Value, bail};

use super::scanner::is_scope;
use super::{Callee, Expression, Name, Operator, Parser, Relation, Suffix, is_name_byte};

const NESTING_LIMIT: usize = 300;
const MOST_ARGUMENTS: usize = 20;

fn callee(name: Name) -> Callee {
    match &name {
        Name::Plain(plain) => find_builtin(plain).map_or(Callee::Named(name), Callee::Builtin),
        Name::Curly(_) => Callee::Named(name),
    }
}

fn chain(base: Expression, suffixes: Vec<Suffix>) -> Expression {
    if suffixes.is_empty() { base } else { Expression::Chain(Box::new(base), suffixes) }
}

impl Parser<'_> {
    /// Parses all of `text` as one expression.
    pub fn whole_expression(text: &[u8]) -> Result<Expression> {
        let mut parser = Parser::new(text);
        let expression = parser.expression()?;
        if parser.at_end() { Ok(expression) } else { Err(parser.trailing()) }
    }

    pub fn expression(&mut self) -> Result<Expression> {
        self.nested(false)
    }

    fn nested(&mut self, in_index: bool) -> Result<Expression> {
        if self.depth >= NESTING_LIMIT || crate::run::is_stack_low() {
            bail!("E1169: Expression too recursive: {}", self.shown());
        }
        self.depth += 1;
        let outer = std::mem::replace(&mut self.in_index, in_index);
        let expression = self.conditional();
        (self.depth, self.in_index) = (self.depth - 1, outer);
        expression
    }

    fn conditional(&mut self) -> Result<Expression> {
        let condition =
            self.series("||", Expression::Or, |parser| parser.series("&&", Expression::And, Self::comparison))?;
        if self.eat("??") {
            return Ok(Expression::Default(Box::new([condition, self.expression()?])));
        }
        if !self.eat("?") {
            return Ok(condition);
        }
        let chosen = self.expression()?;
        if !self.eat_spaced(":") {
            bail!("E109: Missing ':' after '?'");
        }
        Ok(Expression::Conditional(Box::new([condition, chosen, self.expression()?])))
    }

    fn series(
        &mut self,
        separator: &str,
        build: fn(Vec<Expression>) -> Expression,
        operand: fn(&mut Self) -> Result<Expression>,
    ) -> Result<Expression> {
        let first = operand(self)?;
        if !self.eat_spaced(separator) {
            return Ok(first);
        }
        let mut operands = vec![first, operand(self)?];
        while self.eat_spaced(separator) {
            operands.push(operand(self)?);
        }
        Ok(build(operands))
    }

    fn comparison(&mut self) -> Result<Expression> {
        let left = self.sum()?;
        let is_word = |word: &[u8]| {
            self.rest().starts_with(word) && !self.rest().get(word.len()).is_some_and(|&next| is_name_byte(next))
        };
        let (relation, length) = match self.rest() {
            [b'=', b'=', ..] => (Relation::Equal, 2),
            [b'!', b'=', ..] => (Relation::NotEqual, 2),
            [b'=', b'~', ..] => (Relation::Matches, 2),
            [b'!', b'~', ..] => (Relation::DoesNotMatch, 2),
            [b'<', b'=', ..] => (Relation::LessOrEqual, 2),
            [b'>', b'=', ..] => (Relation::GreaterOrEqual, 2),
            [b'<', ..] => (Relation::Less, 1),
            [b'>', ..] => (Relation::Greater, 1),
            _ if is_word(b"is") => (Relation::Is, 2),
            _ if is_word(b"isnot") => (Relation::IsNot, 5),
            _ => return Ok(left),
        };
        self.at += length;
        let ignore_case = if self.eat("?") { Some(true) } else { self.eat("#").then_some(false) };
        Ok(Expression::Comparison { operands: Box::new([left, self.sum()?]), relation, ignore_case })
    }

    fn sum(&mut self) -> Result<Expression> {
        let first = self.product(true)?;
        let mut rest = Vec::new();
        loop {
            let (operator, length) = match self.rest() {
                [b'+', ..] => (Operator::Add, 1),
                [b'-', ..] => (Operator::Subtract, 1),
                [b'.', b'.', ..] => (Operator::Concatenate, 2),
                [b'.', ..] => (Operator::Concatenate, 1),
                _ => return Ok(if rest.is_empty() { first } else { Expression::Arithmetic(Box::new(first), rest) }),
            };
            self.at += length;
            rest.push((operator, self.product(operator != Operator::Concatenate)?));
        }
    }

    fn product(&mut self, may_be_float: bool) -> Result<Expression> {
        let first = self.unary(may_be_float)?;
        let mut rest = Vec::new();
        loop {
            self.skip_blanks();
            let operator = match self.peek() {
                b'*' => Operator::Multiply,
                b'/' => Operator::Divide,
                b'%' => Operator::Remainder,
                _ => return Ok(if rest.is_empty() { first } else { Expression::Arithmetic(Box::new(first), rest) }),
            };
            self.at += 1;
            rest.push((operator, self.unary(true)?));
        }
    }

    fn unary(&mut self, may_be_float: bool) -> Result<Expression> {
        let mut signs = self.take_while(|byte| b"!-+ \t".contains(&byte)).to_vec();
        signs.retain(|byte| !byte.is_ascii_whitespace());
        let mut operand = self.primary(may_be_float)?;
        // The signs of a number belong to it: `-1->abs()` is 1.
        while let (Expression::Constant(number @ (Value::Int(_) | Value::Float(_))), Some(&sign @ (b'-' | b'+'))) =
            (&mut operand, signs.last())
        {
            *number = crate::run::operator::unary(sign, number)?;
            signs.pop();
        }
        let may_be_dict = !matches!(
            operand,
            Expression::Constant(_)
                | Expression::Interpolated(_)
                | Expression::Option(_)
                | Expression::Register(_)
                | Expression::Environment(_)
        );
        let operand = chain(operand, self.suffixes(may_be_dict, true)?);
        Ok(if signs.is_empty() { operand } else { Expression::Unary(signs, Box::new(operand)) })
    }

    fn primary(&mut self, may_be_float: bool) -> Result<Expression> {
        match self.rest() {
            [b'0'..=b'9', ..] => return self.number(may_be_float),
            [b'"' | b'\'', ..] => return self.string(false),
            [b'[' | b'{' | b'&' | b'@' | b'(', ..] | [b'#', b'{', ..] => {}
            [b'$', next, ..] if is_name_byte(*next) || b"'\"".contains(next) => {}
            _ if self.at_name() => {
                let name = self.name()?;
                return self.variable_or_call(name);
            }
            _ => return Err(self.invalid()),
        }
        let opener = self.peek();
        self.at += 1;
        match opener {
            b'[' => self.list(),
            b'{' => self.braced(),
            b'#' => {
                self.at += 1;
                self.dict(None, true)
            }
            b'&' => self.option_name().map(Expression::Option),
            b'@' => Ok(Expression::Register(self.register_name())),
            b'$' if is_name_byte(self.peek()) => Ok(Expression::Environment(self.take_while(is_name_byte).into())),
            b'$' => self.string(true),
            _ => {
                let inner = self.expression()?;
                if self.eat_spaced(")") { Ok(inner) } else { bail!("E110: Missing ')'") }
            }
        }
    }

    pub(super) fn variable_or_call(&mut self, name: Name) -> Result<Expression> {
        let end = self.at;
        if !self.eat_spaced("(") {
            self.at = end;
            return Ok(Expression::Variable(name));
        }
        let arguments = self.arguments(&name)?;
        Ok(Expression::Call(callee(name), arguments))
    }

    /// Reads arguments after their `(`.
    fn arguments(&mut self, function: &Name) -> Result<Vec<Expression>> {
        let name = match function {
            Name::Plain(name) => name.to_string(),
            Name::Curly(_) => String::new(),
        };
        let mut arguments = Vec::new();
        while !self.eat_spaced(")") {
            if arguments.len() == MOST_ARGUMENTS {
                bail!("E740: Too many arguments for function {name}");
            }
            if !matches!(self.rest(), [] | [b',', ..]) {
                arguments.push(self.expression()?);
                if self.eat_spaced(",") || self.peek() == b')' {
                    continue;
                }
            }
            bail!("E116: Invalid arguments for function {name}");
        }
        Ok(arguments)
    }

    /// The length of the key if `.key` comes next, and cannot only be a concatenation.
    fn member_length(&self) -> Option<usize> {
        let key = self.rest().strip_prefix(b".")?;
        let length = key.iter().take_while(|&&byte| is_name_byte(byte)).count();
        let is_scoped_name = match key {
            [scope, b':', name @ ..] if is_scope(*scope) => {
                let length = name.iter().take_while(|&&byte| is_name_byte(byte)).count();
                let is_next_bound = self.in_index && name.get(length) == Some(&b'.');
                (length > 0 || name.starts_with(b"{")) && !is_next_bound
            }
            _ => false,
        };
        (length > 0 && !is_scoped_name && !matches!(key.get(length), Some(b'#' | b'{'))).then_some(length)
    }

    /// Reads indexes and keys, and with `has_calls` also calls and methods.
    pub(super) fn suffixes(&mut self, may_be_dict: bool, has_calls: bool) -> Result<Vec<Suffix>> {
        let mut suffixes = Vec::new();
        loop {
            let (start, is_plain) = (self.at, !may_be_dict && suffixes.is_empty());
            let suffix = if self.eat("[") {
                self.index()?
            } else if let Some(length) = self.member_length().filter(|_| !is_plain) {
                self.at += 1 + length;
                Suffix::Member(self.text[start + 1..self.at].into())
            } else if has_calls && !is_plain && self.eat("(") {
                Suffix::Call(self.arguments(&Name::Curly(Vec::new()))?)
            } else if has_calls && self.eat_spaced("->") {
                self.method()?
            } else {
                self.at = start;
                return Ok(suffixes);
            };
            suffixes.push(suffix);
        }
    }

    fn index(&mut self) -> Result<Suffix> {
        self.skip_blanks();
        let first = if self.peek() == b':' { None } else { Some(self.nested(true)?) };
        let suffix = match (self.eat_spaced(":"), first) {
            (false, Some(index)) => Suffix::Index(index),
            (_, first) => {
                self.skip_blanks();
                Suffix::Slice(first, if self.peek() == b']' { None } else { Some(self.expression()?) })
            }
        };
        if self.eat_spaced("]") { Ok(suffix) } else { bail!("E111: Missing ']'") }
    }

    fn method(&mut self) -> Result<Suffix> {
        let start = self.at;
        let callee = if self.eat("{") {
            Callee::Value(Box::new(self.lambda()?.ok_or_else(|| self.invalid())?))
        } else if self.at_name() {
            let name = self.name()?;
            match self.suffixes(true, false)? {
                suffixes if suffixes.is_empty() => callee(name),
                suffixes => Callee::Value(Box::new(chain(Expression::Variable(name), suffixes))),
            }
        } else if self.rest().is_empty() {
            bail!("E260: Missing name after ->");
        } else {
            return Err(self.invalid());
        };
        let written = bstr::BString::from(&self.text[start..self.at]);
        if self.eat("(") {
            return Ok(Suffix::Method(callee, self.arguments(&Name::Plain(written))?));
        }
        if self.eat_spaced("(") {
            bail!("E274: No white space allowed before parenthesis");
        }
        bail!("E107: Missing parentheses: {written}")
    }

    /// Reads the function call that `:call` and `:defer` take.
    pub(super) fn call(&mut self) -> Result<Expression> {
        if !self.at_name() {
            bail!("E129: Function name required");
        }
        let shown = self.shown();
        let name = self.name()?;
        let base = self.variable_or_call(name)?;
        let mut suffixes = self.suffixes(true, true)?;
        if !suffixes.is_empty() && self.eat_spaced("(") {
            suffixes.push(Suffix::Call(self.arguments(&Name::Curly(Vec::new()))?));
        }
        let has_call = suffixes.iter().any(|suffix| matches!(suffix, Suffix::Call(_) | Suffix::Method(..)));
        if !has_call && !matches!(base, Expression::Call(..)) {
            bail!("E107: Missing parentheses: {shown}");
        }
        Ok(chain(base, suffixes))
    }
}
