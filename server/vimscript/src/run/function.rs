//! User functions and lambdas: defining, calling, listing and deleting them.

use std::cell::RefCell;
use std::rc::Rc;

use bstr::{BString, ByteSlice};
use nerve_editor::pattern::{self, Case};
use nerve_editor::script::{self, Origin};
use nerve_editor::value::{Callable, FunctionData};
use nerve_editor::{Dict, Editor, Function, Result, Value, bail, input, message, opt, value};

use super::assign::{self, Place};
use super::expression::evaluate;
use super::statement::{Flow, Runner};
use super::{Frame, Interpreter, Invocation, Scope, source, variable, with_frame};
use crate::syntax::block::ScriptParser;
use crate::syntax::reader::Reader;
use crate::syntax::{Body, Definition, Target};

pub struct UserFunction {
    pub name: BString,
    pub definition: Rc<Definition>,
    pub origin: Origin,
    /// The call whose variables a closure sees.
    pub closure: Option<Rc<Frame>>,
    /// Whether it gets `self`.
    pub is_method: bool,
}

/// A reference that keeps a function alive, whatever becomes of its name.
struct Reference(Rc<UserFunction>);

impl Callable for Reference {
    fn call(&self, editor: &mut Editor, arguments: Vec<Value>, receiver: Option<Dict>) -> Result<Value> {
        self.0.invoke(editor, arguments, receiver, None)
    }

    fn name(&self) -> BString {
        self.0.name.clone()
    }
}

pub fn reference(function: Rc<UserFunction>) -> Function {
    Function::closure(Reference(function))
}

/// The name under which a function is kept: `s:` and `<SID>` become `<SNR>`, and `g:` is dropped.
pub fn full_name(editor: &Editor, name: &[u8]) -> Result<BString> {
    if editor.hosts.origin.script <= 0 && (name.starts_with(b"s:") || name.starts_with(b"<SID>")) {
        bail!("E81: Using <SID> not in a script context");
    }
    Ok(match name {
        [b'g', b':', rest @ ..] => rest.into(),
        [0x80, 0xfd, b'R', rest @ ..] => [b"<SNR>", rest].concat().into(),
        _ => script::qualify(editor, name),
    })
}

pub fn find(editor: &mut Editor, name: &[u8]) -> Option<Rc<UserFunction>> {
    if let Some(function) = editor.state::<Interpreter>().functions.get(name.as_bstr()) {
        return Some(function.clone());
    }
    let name = full_name(editor, name).ok()?;
    editor.state::<Interpreter>().functions.get(&name).cloned()
}

/// The user function behind a function value.
pub fn of_value(editor: &mut Editor, function: &Function) -> Option<Rc<UserFunction>> {
    match &function.0.target {
        value::Target::Named(name) => find(editor, name),
        value::Target::Closure(_) => function.downcast::<Reference>().map(|reference| reference.0.clone()),
    }
}

/// A name by which `function` can be called from now on.
pub fn pin(editor: &mut Editor, function: &Function) -> BString {
    if matches!(function.0.target, value::Target::Named(_))
        && function.0.arguments.is_empty()
        && function.0.receiver.is_none()
    {
        return function.name();
    }
    let interpreter = editor.state::<Interpreter>();
    let mut name = function.name();
    if !name.starts_with(b"<lambda>") || !function.0.arguments.is_empty() {
        interpreter.lambda_count += 1;
        name = format!("<lambda>{}", interpreter.lambda_count).into();
    }
    interpreter.pinned.insert(name.clone(), function.clone());
    name
}

/// `function` as it is when read from the dictionary `owner`.
pub fn bind_by_access(editor: &mut Editor, function: &Function, owner: Dict) -> Function {
    let is_free = function.0.receiver.is_none() || function.0.bound_by_access;
    if !is_free || !of_value(editor, function).is_some_and(|user| user.is_method) {
        return function.clone();
    }
    Function(Rc::new(FunctionData { receiver: Some(owner), bound_by_access: true, ..(*function.0).clone() }))
}

pub fn lambda(editor: &mut Editor, frame: &Rc<Frame>, definition: &Rc<Definition>) -> Function {
    let interpreter = editor.state::<Interpreter>();
    interpreter.lambda_count += 1;
    let name = format!("<lambda>{}", interpreter.lambda_count).into();
    let closure = frame.invocation().map(|_| frame.clone());
    reference(Rc::new(UserFunction {
        name,
        definition: definition.clone(),
        origin: editor.hosts.origin,
        closure,
        is_method: false,
    }))
}

impl UserFunction {
    pub fn is_lambda(&self) -> bool {
        matches!(self.definition.body, Body::Expression(_))
    }

    fn check_call(&self, editor: &mut Editor, count: usize, has_receiver: bool) -> Result<()> {
        let (name, parameters) = (&self.name, &self.definition.parameters);
        if parameters.get(count).is_some_and(|missing| missing.default.is_none()) {
            bail!("E119: Not enough arguments for function: {name}");
        }
        if count > parameters.len() && !self.definition.is_variadic {
            bail!("E118: Too many arguments for function: {name}");
        }
        if self.is_method && !has_receiver {
            bail!("E725: Calling dict function without Dictionary: {name}");
        }
        let limit = editor.size_option(opt::MAXFUNCDEPTH);
        if editor.state::<Interpreter>().call_depth >= limit || super::is_stack_low() {
            bail!("E132: Function call depth is higher than 'maxfuncdepth'");
        }
        editor.check_interrupt()
    }

    /// Calls it. `range` is that of `:call`.
    pub fn invoke(
        self: &Rc<Self>,
        editor: &mut Editor,
        mut arguments: Vec<Value>,
        receiver: Option<Dict>,
        range: Option<(usize, usize)>,
    ) -> Result<Value> {
        self.check_call(editor, arguments.len(), receiver.is_some())?;
        let locals = Dict::default();
        if self.is_lambda() {
            for (parameter, value) in self.definition.parameters.iter().zip(&mut arguments) {
                locals.set(&parameter.name, std::mem::take(value));
            }
        } else if let Some(receiver) = receiver {
            locals.set("self", receiver);
        }
        let line = editor.cursor().line + 1;
        let invocation = Invocation {
            function: self.clone(),
            locals,
            arguments: RefCell::new(arguments),
            range: range.unwrap_or((line, line)),
            deferred: RefCell::default(),
        };
        with_frame(editor, Rc::new(Frame::new(Scope::Function(invocation), self.origin)), |editor, frame| {
            let result = match &self.definition.body {
                Body::Expression(expression) => evaluate(editor, frame, expression),
                Body::Lines(..) => self.run_lines(editor, frame),
            };
            run_deferred(editor, frame).and(result)
        })
    }

    /// Runs the body. What it searches for and changes does not affect `n` and `.` afterwards.
    fn run_lines(&self, editor: &mut Editor, frame: &Rc<Frame>) -> Result<Value> {
        let (Body::Lines(lines, parsed), Some(call)) = (&self.definition.body, frame.invocation()) else {
            return Ok(0.into());
        };
        let given = call.arguments.borrow().len();
        for (default, _) in
            self.definition.parameters.iter().skip(given).filter_map(|parameter| parameter.default.as_ref())
        {
            let value = evaluate(editor, frame, default)?;
            call.arguments.borrow_mut().push(value);
        }
        let block = parsed.get_or_init(|| {
            let mut reader = Reader::of_lines(lines.clone());
            let mut parser = ScriptParser::new(editor, &mut reader);
            std::iter::from_fn(|| parser.statement()).collect()
        });
        let runner = Runner { frame, survives_errors: !self.definition.attributes.abort };
        let flow = input::preserving_repeat(editor, |editor| {
            pattern::preserving_last(editor, |editor| runner.block(editor, block))
        })?;
        Ok(match flow {
            Flow::Return(value) => value,
            Flow::Abort => Value::Int(-1),
            _ => Value::Int(0),
        })
    }

    fn header(&self) -> String {
        let Definition { parameters, is_variadic, attributes, .. } = &*self.definition;
        let parameters = parameters.iter().map(|parameter| match &parameter.default {
            Some((_, text)) => format!("{} = {text}", parameter.name),
            None => parameter.name.to_string(),
        });
        let parameters: Vec<_> = parameters.chain(is_variadic.then(|| "...".into())).collect();
        let words = [
            (attributes.abort, " abort"),
            (attributes.range, " range"),
            (self.is_method, " dict"),
            (attributes.closure, " closure"),
        ];
        let words: String = words.into_iter().filter_map(|(is_set, word)| is_set.then_some(word)).collect();
        format!("function {}({}){words}", self.name, parameters.join(", "))
    }
}

/// Makes the calls of `:defer`, last first. Each is made even if another fails.
fn run_deferred(editor: &mut Editor, frame: &Frame) -> Result<()> {
    let mut result = Ok(());
    while let Some((function, arguments)) = frame.invocation().and_then(|call| call.deferred.borrow_mut().pop()) {
        result = result.and(function.call(editor, arguments).map(drop));
    }
    result
}

/// Calls `function` when the running function returns.
pub fn defer(frame: &Frame, function: Function, arguments: Vec<Value>) -> Result<()> {
    let Some(call) = frame.invocation() else { bail!("E193: defer not inside a function") };
    call.deferred.borrow_mut().push((function, arguments));
    Ok(())
}

pub fn define(
    editor: &mut Editor,
    frame: &Rc<Frame>,
    target: &Target,
    replaces: bool,
    definition: &Rc<Definition>,
) -> Result<()> {
    let Target::Variable { name, suffixes, text } = target else { bail!("E129: Function name required") };
    if definition.attributes.closure && frame.invocation().is_none() {
        bail!("E932: Closure function should not be at top level: {text}");
    }
    let origin = editor.hosts.origin;
    let build = |name, is_method| {
        let closure = definition.attributes.closure.then(|| frame.clone());
        Rc::new(UserFunction { name, definition: definition.clone(), origin, closure, is_method })
    };
    if !suffixes.is_empty() {
        let Place::Entry(dict, key) = assign::locate(editor, frame, name, suffixes)? else {
            bail!("E718: Funcref required")
        };
        match dict.get(&key) {
            Some(Value::Function(_)) if !replaces => bail!("E717: Dictionary entry already exists"),
            None | Some(Value::Function(_)) => {}
            Some(_) => bail!("E718: Funcref required"),
        }
        let interpreter = editor.state::<Interpreter>();
        interpreter.numbered_count += 1;
        let function = reference(build(interpreter.numbered_count.to_string().into(), true));
        return assign::set_entry(editor, &dict, &key, None, function.into(), text.as_bstr());
    }
    let name = variable::spell(editor, frame, name)?;
    let name = full_name(editor, &name)?;
    check_new_name(editor, &name, replaces)?;
    editor.state::<Interpreter>().functions.insert(name.clone(), build(name, definition.attributes.dict));
    Ok(())
}

fn check_new_name(editor: &mut Editor, name: &BString, replaces: bool) -> Result<()> {
    if name.contains(&b':') {
        bail!("E884: Function name cannot contain a colon: {name}");
    }
    if !name.starts_with(b"<SNR>") && !name.contains(&b'#') && !name.first().is_some_and(u8::is_ascii_uppercase) {
        bail!("E128: Function name must start with a capital or \"s:\": {name}");
    }
    if editor.globals.get(name).is_some_and(|value| matches!(value, Value::Function(_))) {
        bail!("E707: Function name conflicts with variable: {name}");
    }
    if let Some(file) = source::autoload_file(name)
        && !source::current_path(editor).is_some_and(|path| path.ends_with(&[b"/", &file[..]].concat()))
    {
        bail!("E746: Function name does not match script file name: {name}");
    }
    let Some(old) = find(editor, name) else { return Ok(()) };
    // Sourcing a script again replaces its functions.
    let origin = editor.hosts.origin;
    let is_sourced_again = old.origin.script == origin.script && source::runs(editor) > 1;
    if !replaces && !is_sourced_again {
        bail!("E122: Function {name} already exists, add ! to replace it");
    }
    if is_running(editor, &old) {
        bail!("E127: Cannot redefine function {name}: It is in use");
    }
    Ok(())
}

fn is_running(editor: &mut Editor, function: &Rc<UserFunction>) -> bool {
    editor
        .state::<Interpreter>()
        .stack
        .iter()
        .filter_map(|frame| frame.invocation())
        .any(|call| Rc::ptr_eq(&call.function, function))
}

pub fn delete(editor: &mut Editor, frame: &Rc<Frame>, target: &Target, is_forced: bool) -> Result<()> {
    let Target::Variable { name, suffixes, text } = target else { bail!("E129: Function name required") };
    if !suffixes.is_empty() {
        return match assign::locate(editor, frame, name, suffixes)? {
            Place::Entry(dict, key) if matches!(dict.get(&key), Some(Value::Function(_))) => {
                assign::remove_entry(editor, &dict, &key, text).map(drop)
            }
            _ => bail!("E718: Funcref required"),
        };
    }
    let name = variable::spell(editor, frame, name)?;
    let name = super::call::resolve(editor, frame, &name)?.name();
    match find(editor, &name) {
        Some(function) if is_running(editor, &function) => bail!("E131: Cannot delete function {text}: It is in use"),
        Some(function) => _ = editor.state::<Interpreter>().functions.remove(&function.name),
        None if is_forced => {}
        None if name.first().is_some_and(u8::is_ascii_lowercase) && !name.contains(&b'#') => {
            bail!("E128: Function name must start with a capital or \"s:\": {text}")
        }
        None => bail!("E130: Unknown function: {text}"),
    }
    Ok(())
}

/// `:function` with nothing, a `/pattern` or a name.
pub fn list(editor: &mut Editor, frame: &Rc<Frame>, argument: &[u8]) -> Result<()> {
    let mut lines = Vec::new();
    if let [] | [b'/', ..] = argument {
        let source = nerve_pattern::split_delimited(argument.get(1..).unwrap_or_default(), b'/', true).pattern;
        let pattern = pattern::compile(editor, &source, Case::Option)?;
        for function in editor.state::<Interpreter>().functions.values().cloned().collect::<Vec<_>>() {
            if pattern::is_match(editor, &pattern, &function.name)? {
                lines.push(function.header());
            }
        }
        lines.sort();
    } else {
        let function = super::call::resolve(editor, frame, argument)?;
        let Some(function) = of_value(editor, &function) else {
            bail!("E123: Undefined function: {}", argument.as_bstr())
        };
        lines.push(format!("   {}", function.header()));
        if editor.modifiers.verbose.unwrap_or(editor.option(opt::VERBOSE)) > 0 {
            lines.extend(script::describe_origin(editor, function.origin));
        }
        if let Body::Lines(body, _) = &function.definition.body {
            lines.extend((1..).zip(body.iter()).map(|(number, line)| format!("{number:<3}{line}")));
        }
        lines.push("   endfunction".into());
    }
    message::list(editor, "", lines);
    Ok(())
}
