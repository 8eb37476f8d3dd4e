//! The tree of a script, and the parsers that build it.
//!
//! Vim finds a syntax error only when it runs the line, so errors are nodes of the tree.

pub mod block;
pub mod command;
mod expression;
mod literal;
pub mod reader;
mod scanner;

use std::cell::OnceCell;
use std::rc::Rc;

use bstr::BString;
use nerve_editor::option::Reach;
use nerve_editor::script::Builtin;
use nerve_editor::{Error, Value};
pub use scanner::{Parser, is_name_byte};

/// A name as it is written, with its scope.
pub enum Name {
    Plain(BString),
    /// The parts of a name with `{}`, to be joined.
    Curly(Vec<Expression>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Concatenate,
}

impl Operator {
    pub fn symbol(self) -> char {
        match self {
            Self::Add => '+',
            Self::Subtract => '-',
            Self::Multiply => '*',
            Self::Divide => '/',
            Self::Remainder => '%',
            Self::Concatenate => '.',
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Matches,
    DoesNotMatch,
    Is,
    IsNot,
}

pub struct OptionName {
    pub name: BString,
    pub reach: Reach,
}

pub enum Expression {
    Constant(Value),
    Blob(Vec<u8>),
    Interpolated(Vec<Expression>),
    List(Vec<Expression>),
    Dict(Vec<(Expression, Expression)>),
    Option(OptionName),
    Register(char),
    Environment(BString),
    Variable(Name),
    Call(Callee, Vec<Expression>),
    Lambda(Rc<Definition>),
    /// The signs and `!`s before an operand, as written.
    Unary(Vec<u8>, Box<Expression>),
    Chain(Box<Expression>, Vec<Suffix>),
    /// Operators of one precedence, from left to right.
    Arithmetic(Box<Expression>, Vec<(Operator, Expression)>),
    /// `ignore_case` is none where 'ignorecase' decides.
    Comparison {
        operands: Box<[Expression; 2]>,
        relation: Relation,
        ignore_case: Option<bool>,
    },
    And(Vec<Expression>),
    Or(Vec<Expression>),
    Conditional(Box<[Expression; 3]>),
    /// `??`
    Default(Box<[Expression; 2]>),
    Invalid(Error),
}

pub enum Callee {
    Builtin(&'static Builtin),
    Named(Name),
    /// A lambda, or an item of a collection, after `->`.
    Value(Box<Expression>),
}

pub enum Suffix {
    Index(Expression),
    Slice(Option<Expression>, Option<Expression>),
    /// `.key`, which after anything but a dictionary is a concatenation.
    Member(BString),
    Call(Vec<Expression>),
    Method(Callee, Vec<Expression>),
}

/// What `:let`, `:unlet`, `:for` and `:lockvar` act on.
pub enum Target {
    Variable { name: Name, suffixes: Vec<Suffix>, text: BString },
    Option(OptionName),
    Register(char),
    Environment(BString),
}

pub enum Targets {
    One(Target),
    /// `[a, b; rest]`
    Unpack(Vec<Target>, Option<Target>),
}

#[derive(Clone, Copy, Default)]
pub struct Attributes {
    pub abort: bool,
    pub range: bool,
    pub dict: bool,
    pub closure: bool,
}

pub struct Parameter {
    pub name: BString,
    /// The default, and its text for listings.
    pub default: Option<(Expression, BString)>,
}

pub enum Body {
    Expression(Expression),
    /// The lines of a `:function`, which are parsed at its first call.
    Lines(Rc<[BString]>, OnceCell<Block>),
}

/// The text of a function or lambda.
pub struct Definition {
    pub parameters: Vec<Parameter>,
    pub is_variadic: bool,
    pub attributes: Attributes,
    pub body: Body,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Output {
    Echo,
    Append,
    Message,
    Error,
}

pub type Block = Vec<Statement>;

pub struct Statement {
    pub line: u32,
    /// The command's name, for exceptions; empty if the command names itself.
    pub name: &'static str,
    pub action: Action,
}

/// An `:if` or `:elseif`, with its body.
pub struct Branch {
    pub line: u32,
    pub condition: Expression,
    pub body: Block,
}

pub enum Action {
    Let {
        targets: Targets,
        operator: Option<Operator>,
        value: Expression,
        is_const: bool,
    },
    ListVariables(Vec<Target>),
    Unlet {
        targets: Vec<Target>,
        is_forced: bool,
    },
    Lock {
        targets: Vec<Target>,
        depth: usize,
        locks: bool,
    },
    Call(Expression),
    Defer(Expression),
    Eval(Expression),
    Output(Output, Vec<Expression>),
    Execute(Vec<Expression>),
    Throw(Expression),
    Return(Option<Expression>),
    Break,
    Continue,
    Finish,
    If(Vec<Branch>, Block),
    While(Expression, Block),
    For(Targets, Expression, Block),
    Try {
        body: Block,
        catches: Vec<(Option<BString>, Block)>,
        finally: Block,
    },
    Function {
        target: Target,
        replaces: bool,
        definition: Rc<Definition>,
    },
    /// `:function` with a name, a `/pattern` or nothing.
    ListFunctions(BString),
    DeleteFunction {
        target: Target,
        is_forced: bool,
    },
    /// Any other Ex command.
    Ex(BString),
    Invalid(Error),
}
