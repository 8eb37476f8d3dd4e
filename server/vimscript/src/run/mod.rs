//! Runs the tree: the interpreter's state, and the frames of running scripts and functions.

pub mod assign;
pub mod call;
mod commands;
mod exception;
pub mod expression;
pub mod function;
pub mod lock;
pub mod operator;
mod output;
pub mod source;
pub mod statement;
pub mod subscript;
pub mod variable;
pub mod watch;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use bstr::BString;
use nerve_editor::script::Origin;
use nerve_editor::{Dict, Editor, Error, Function, List, Result, Value, dict};

use crate::syntax::{Expression, Parser};
use function::UserFunction;

/// How much of the editor thread's stack scripts may use before recursion is refused.
const STACK_BUDGET: usize = 128 << 20;
const CACHED_EXPRESSIONS: usize = 512;

#[derive(Default)]
pub struct Interpreter {
    /// The running scripts and functions, outermost first.
    pub stack: Vec<Rc<Frame>>,
    /// How many of them are functions.
    pub call_depth: usize,
    pub functions: foldhash::HashMap<BString, Rc<UserFunction>>,
    /// Closures that an option refers to by name.
    pub pinned: foldhash::HashMap<BString, Function>,
    pub lambda_count: usize,
    pub numbered_count: usize,
    pub scripts: Vec<source::Script>,
    /// The error that is being raised, and where it came from.
    pub raised: Option<(Error, String)>,
    /// The stack at that place, or at the last `:throw`.
    pub raised_from: List,
    /// The place that the last error message was said to come from.
    pub last_error_place: String,
    /// Expressions that options and builtins gave as text.
    pub expressions: foldhash::HashMap<BString, Rc<Expression>>,
}

/// One call of a function or lambda.
pub struct Invocation {
    pub function: Rc<UserFunction>,
    /// `l:`
    pub locals: Dict,
    /// The values of the named parameters, then those of `...`.
    pub arguments: RefCell<Vec<Value>>,
    /// `a:firstline` and `a:lastline`
    pub range: (usize, usize),
    pub deferred: RefCell<Vec<(Function, Vec<Value>)>>,
}

pub enum Scope {
    /// A command that was typed, or that a mapping or autocommand gave.
    Outside,
    /// A sourced file, or sourced text if it has no name.
    Script(Option<BString>),
    Function(Invocation),
}

pub struct Frame {
    pub scope: Scope,
    /// The script, and the line in it from which `line` counts.
    pub origin: Origin,
    pub line: Cell<u32>,
}

impl Frame {
    pub fn new(scope: Scope, origin: Origin) -> Self {
        Self { scope, origin, line: Cell::new(0) }
    }

    pub fn outside(origin: Origin) -> Self {
        Self::new(Scope::Outside, origin)
    }

    pub fn invocation(&self) -> Option<&Invocation> {
        match &self.scope {
            Scope::Function(invocation) => Some(invocation),
            _ => None,
        }
    }

    /// This call and the calls that it is a closure of, innermost first.
    pub fn invocations(&self) -> impl Iterator<Item = &Invocation> {
        std::iter::successors(self.invocation(), |inner| inner.function.closure.as_ref()?.invocation())
    }
}

/// Whether recursion must stop for lack of stack.
pub fn is_stack_low() -> bool {
    thread_local! {
        static HIGHEST: Cell<usize> = const { Cell::new(0) };
    }
    let marker = 0u8;
    let here = std::ptr::from_ref(std::hint::black_box(&marker)).addr();
    HIGHEST.set(HIGHEST.get().max(here));
    HIGHEST.get() - here > STACK_BUDGET
}

pub fn current_frame(editor: &mut Editor) -> Rc<Frame> {
    let origin = editor.hosts.origin;
    editor.state::<Interpreter>().stack.last().cloned().unwrap_or_else(|| Rc::new(Frame::outside(origin)))
}

/// Runs `work` with `frame` on top of the stack.
pub fn with_frame<T>(editor: &mut Editor, frame: Rc<Frame>, work: impl FnOnce(&mut Editor, &Rc<Frame>) -> T) -> T {
    let outer = std::mem::replace(&mut editor.hosts.origin, frame.origin);
    let interpreter = editor.state::<Interpreter>();
    let (height, call_depth) = (interpreter.stack.len(), interpreter.call_depth);
    interpreter.call_depth += usize::from(frame.invocation().is_some());
    interpreter.stack.push(frame.clone());
    let result = work(editor, &frame);
    let interpreter = editor.state::<Interpreter>();
    interpreter.stack.truncate(height);
    interpreter.call_depth = call_depth;
    editor.hosts.origin = outer;
    result
}

/// The call stack as `expand('<stack>')` spells it, without the last line number.
pub fn describe_stack(editor: &mut Editor) -> String {
    let (mut text, mut was_function, mut line) = (String::new(), false, None);
    for frame in &editor.state::<Interpreter>().stack {
        let (prefix, name) = match &frame.scope {
            Scope::Function(invocation) => (if was_function { "" } else { "function " }, &invocation.function.name),
            Scope::Script(Some(path)) => (if text.is_empty() { "" } else { "script " }, path),
            Scope::Script(None) | Scope::Outside => continue,
        };
        if let Some(line) = line.replace(frame.line.get()) {
            text += &format!("[{line}]..");
        }
        text += &format!("{prefix}{name}");
        was_function = frame.invocation().is_some();
    }
    text
}

/// The running scripts and functions, as `getstacktrace()` describes them.
pub fn stack_trace(editor: &mut Editor) -> List {
    let frames = editor.state::<Interpreter>().stack.clone();
    let describe = |frame: &Rc<Frame>| {
        let path = source::path_of(editor, frame.origin.script).unwrap_or_default();
        let entry = dict! { "lnum" => frame.origin.line + frame.line.get(), "filepath" => path };
        if let Some(call) = frame.invocation() {
            entry.set("funcref", function::reference(call.function.clone()));
        }
        entry
    };
    frames.iter().filter(|frame| !matches!(frame.scope, Scope::Outside)).map(describe).collect()
}

/// Parses an expression that is given as text, or finds it parsed.
pub fn parse_cached(editor: &mut Editor, text: &[u8]) -> Result<Rc<Expression>> {
    let cache = &mut editor.state::<Interpreter>().expressions;
    if let Some(expression) = cache.get(bstr::BStr::new(text)) {
        return Ok(expression.clone());
    }
    let expression = Rc::new(Parser::whole_expression(text)?);
    if cache.len() >= CACHED_EXPRESSIONS {
        cache.clear();
    }
    if text.len() < 1024 {
        cache.insert(text.into(), expression.clone());
    }
    Ok(expression)
}

/// Evaluates text in the scope of the running function or script.
pub fn evaluate_text(editor: &mut Editor, text: &[u8]) -> Result<Value> {
    let (expression, frame) = (parse_cached(editor, text)?, current_frame(editor));
    expression::evaluate(editor, &frame, &expression)
}
