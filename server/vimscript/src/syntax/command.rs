//! Parses the arguments of the commands that fit on one line.

use bstr::ByteSlice;
use nerve_editor::{Error, Result, bail};

use super::literal::add_parameter;
use super::{Action, Attributes, Expression, Operator, Output, Parameter, Parser, Target, Targets, is_name_byte};

impl Parser<'_> {
    /// Parses the argument of the command `name`, up to its end. None if `name` is no such command.
    pub fn simple_command(&mut self, name: &str, bang: bool) -> Option<Result<Action>> {
        let needs_argument =
            matches!(name, "call" | "defer" | "unlet" | "lockvar" | "unlockvar" | "throw" | "delfunction");
        if needs_argument && self.at_separator() {
            return Some(Err(Error::new("E471: Argument required")));
        }
        let action = match name {
            "let" | "const" => self.assignment(name == "const"),
            "unlet" => self.target_list().map(|targets| Action::Unlet { targets, is_forced: bang }),
            "lockvar" | "unlockvar" => self.lock(name == "lockvar", bang),
            "call" => self.call().map(Action::Call),
            "defer" => self.call().map(Action::Defer),
            "eval" => self.expression().map(Action::Eval),
            "echo" => self.expression_list().map(|items| Action::Output(Output::Echo, items)),
            "echon" => self.expression_list().map(|items| Action::Output(Output::Append, items)),
            "echomsg" => self.expression_list().map(|items| Action::Output(Output::Message, items)),
            "echoerr" => self.expression_list().map(|items| Action::Output(Output::Error, items)),
            "execute" => self.expression_list().map(Action::Execute),
            "throw" => self.expression().map(Action::Throw),
            "return" if self.at_separator() => Ok(Action::Return(None)),
            "return" => self.expression().map(|value| Action::Return(Some(value))),
            "delfunction" => self.function_target().map(|target| Action::DeleteFunction { target, is_forced: bang }),
            _ => return None,
        };
        Some(action.and_then(|action| self.expect_end().map(|()| action)))
    }

    fn expression_list(&mut self) -> Result<Vec<Expression>> {
        let mut expressions = Vec::new();
        while !self.at_separator() {
            expressions.push(self.expression()?);
        }
        Ok(expressions)
    }

    pub fn target(&mut self) -> Result<Target> {
        let start = self.at;
        if self.eat("&") {
            return self.option_name().map(Target::Option);
        }
        if self.eat("@") {
            return Ok(Target::Register(self.register_name()));
        }
        if matches!(self.rest(), [b'$', next, ..] if is_name_byte(*next)) {
            self.at += 1;
            return Ok(Target::Environment(self.take_while(is_name_byte).into()));
        }
        if !self.at_name() {
            bail!("E475: Invalid argument: {}", self.shown());
        }
        let (name, suffixes) = (self.name()?, self.suffixes(true, false)?);
        Ok(Target::Variable { name, suffixes, text: self.text[start..self.at].into() })
    }

    pub(super) fn function_target(&mut self) -> Result<Target> {
        if self.at_name() { self.target() } else { bail!("E129: Function name required") }
    }

    fn target_list(&mut self) -> Result<Vec<Target>> {
        let mut targets = Vec::new();
        while !self.at_end() {
            if !self.at_name() && self.peek() != b'$' {
                return Err(self.trailing());
            }
            targets.push(self.target()?);
        }
        Ok(targets)
    }

    pub(super) fn targets(&mut self) -> Result<Targets> {
        if !self.eat("[") {
            return self.target().map(Targets::One);
        }
        let mut targets = Vec::new();
        loop {
            self.skip_blanks();
            targets.push(self.target()?);
            if !self.eat_spaced(",") {
                break;
            }
        }
        let mut rest = None;
        if self.eat(";") {
            self.skip_blanks();
            rest = Some(self.target()?);
        }
        if self.eat_spaced(";") {
            bail!("E452: Double ; in list of variables");
        }
        if self.eat("]") {
            Ok(Targets::Unpack(targets, rest))
        } else {
            bail!("E475: Invalid argument: {}", self.shown())
        }
    }

    fn assignment(&mut self, is_const: bool) -> Result<Action> {
        let start = self.at;
        if self.at_end() {
            return Ok(Action::ListVariables(Vec::new()));
        }
        let targets = self.targets()?;
        self.skip_blanks();
        let (operator, length) = match self.rest() {
            [b'=', b'<', b'<', ..] => bail!("E991: Cannot use =<< here"),
            [b'=', ..] => (None, 1),
            [b'+', b'=', ..] => (Some(Operator::Add), 2),
            [b'-', b'=', ..] => (Some(Operator::Subtract), 2),
            [b'*', b'=', ..] => (Some(Operator::Multiply), 2),
            [b'/', b'=', ..] => (Some(Operator::Divide), 2),
            [b'%', b'=', ..] => (Some(Operator::Remainder), 2),
            [b'.', b'=', ..] => (Some(Operator::Concatenate), 2),
            [b'.', b'.', b'=', ..] => (Some(Operator::Concatenate), 3),
            _ if matches!(targets, Targets::Unpack(..)) => bail!("E474: Invalid argument"),
            _ => {
                self.at = start;
                return self.target_list().map(Action::ListVariables);
            }
        };
        self.at += length;
        Ok(Action::Let { targets, operator, value: self.expression()?, is_const })
    }

    fn lock(&mut self, locks: bool, bang: bool) -> Result<Action> {
        let digits = self.take_while(|byte| byte.is_ascii_digit());
        let depth = if bang { usize::MAX } else { digits.to_str_lossy().parse().unwrap_or(2) };
        Ok(Action::Lock { targets: self.target_list()?, depth, locks })
    }

    /// Reads what follows the `(` of a `:function`: its parameters, whether it has `...`, and its attributes.
    pub(super) fn signature(&mut self) -> Result<(Vec<Parameter>, bool, Attributes)> {
        let (mut parameters, mut is_variadic) = (Vec::<Parameter>::new(), false);
        let shown = self.shown();
        while !self.eat_spaced(")") {
            if is_variadic {
                bail!("E475: Invalid argument: {shown}");
            }
            is_variadic = self.eat("...");
            if !is_variadic {
                let parameter = self.parameter()?;
                if parameter.default.is_none() && parameters.last().is_some_and(|last| last.default.is_some()) {
                    bail!("E989: Non-default argument follows default argument");
                }
                add_parameter(&mut parameters, parameter)?;
                if self.peek() == b','
                    && self.text[self.at - 1] == b' '
                    && parameters.last().is_some_and(|last| last.default.is_none())
                {
                    bail!("E1068: No white space allowed before ',': {}", self.shown());
                }
            }
            if !self.eat_spaced(",") && self.peek() != b')' {
                bail!("E475: Invalid argument: {shown}");
            }
        }
        let mut attributes = Attributes::default();
        while !self.at_end() {
            let flags = [
                ("abort", &mut attributes.abort),
                ("range", &mut attributes.range),
                ("dict", &mut attributes.dict),
                ("closure", &mut attributes.closure),
            ];
            match flags.into_iter().find(|(word, _)| self.eat(word)) {
                Some((_, flag)) => *flag = true,
                None => return Err(self.trailing()),
            }
        }
        Ok((parameters, is_variadic, attributes))
    }

    fn parameter(&mut self) -> Result<Parameter> {
        let shown = self.shown();
        let name = self.take_while(is_name_byte);
        if name.first().is_none_or(u8::is_ascii_digit) || name == b"firstline" || name == b"lastline" {
            bail!("E125: Illegal argument: {shown}");
        }
        let mut default = None;
        if self.eat_spaced("=") {
            let start = self.at;
            default = Some((self.expression()?, self.text[start..self.at].trim_ascii().into()));
        }
        Ok(Parameter { name: name.into(), default })
    }
}
