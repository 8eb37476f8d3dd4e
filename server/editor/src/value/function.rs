//! Function values: a Vimscript name, or any closure of Vimscript, Lua or Rust.

use super::{Dict, Value};
use crate::{Editor, Result, script};
use bstr::BString;
use std::{any::Any, rc::Rc};

pub trait Callable: Any {
    /// `receiver` is Vimscript's `self`.
    fn call(&self, editor: &mut Editor, arguments: Vec<Value>, receiver: Option<Dict>) -> Result<Value>;

    /// What listings and `string()` show.
    fn name(&self) -> BString;

    /// What listings of mappings and autocommands show.
    fn description(&self) -> BString {
        self.name()
    }
}

#[derive(Clone)]
pub enum Target {
    /// Looked up at each call.
    Named(BString),
    Closure(Rc<dyn Callable>),
}

#[derive(Clone)]
pub struct FunctionData {
    pub target: Target,
    /// Arguments that go before those of the call.
    pub arguments: Vec<Value>,
    pub receiver: Option<Dict>,
    /// Whether `receiver` came from reading the function out of a dictionary, so that another may replace it.
    pub bound_by_access: bool,
}

#[derive(Clone)]
pub struct Function(pub Rc<FunctionData>);

struct Native<F>(F);

impl<F: Fn(&mut Editor, Vec<Value>) -> Result<Value> + 'static> Callable for Native<F> {
    fn call(&self, editor: &mut Editor, arguments: Vec<Value>, _: Option<Dict>) -> Result<Value> {
        self.0(editor, arguments)
    }

    fn name(&self) -> BString {
        "<native>".into()
    }
}

impl Function {
    /// What listings of mappings and autocommands show: for a Lua function, where it is written.
    pub fn description(&self) -> BString {
        match &self.0.target {
            Target::Named(name) => name.clone(),
            Target::Closure(callable) => callable.description(),
        }
    }

    pub fn new(target: Target) -> Self {
        Self(Rc::new(FunctionData { target, arguments: Vec::new(), receiver: None, bound_by_access: false }))
    }

    pub fn named(name: impl Into<BString>) -> Self {
        Self::new(Target::Named(name.into()))
    }

    pub fn closure(callable: impl Callable) -> Self {
        Self::new(Target::Closure(Rc::new(callable)))
    }

    pub fn native(body: impl Fn(&mut Editor, Vec<Value>) -> Result<Value> + 'static) -> Self {
        Self::closure(Native(body))
    }

    pub fn name(&self) -> BString {
        match &self.0.target {
            Target::Named(name) => name.clone(),
            Target::Closure(callable) => callable.name(),
        }
    }

    /// The closure behind this, if it is a `T`.
    pub fn downcast<T: Callable>(&self) -> Option<&T> {
        match &self.0.target {
            Target::Closure(callable) => (&**callable as &dyn Any).downcast_ref(),
            Target::Named(_) => None,
        }
    }

    pub fn call(&self, editor: &mut Editor, arguments: Vec<Value>) -> Result<Value> {
        self.call_on(editor, arguments, None)
    }

    /// Calls it with `receiver` as `self`, unless one is bound for good.
    pub fn call_on(&self, editor: &mut Editor, mut arguments: Vec<Value>, receiver: Option<Dict>) -> Result<Value> {
        arguments.splice(0..0, self.0.arguments.iter().cloned());
        let bound = self.0.receiver.clone();
        let receiver = if self.0.bound_by_access { receiver.or(bound) } else { bound.or(receiver) };
        match &self.0.target {
            Target::Named(name) => script::vimscript(editor)?.call(editor, name, arguments, receiver),
            Target::Closure(callable) => callable.clone().call(editor, arguments, receiver),
        }
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        let same_target = match (&self.0.target, &other.0.target) {
            (Target::Named(ours), Target::Named(theirs)) => ours == theirs,
            (Target::Closure(ours), Target::Closure(theirs)) => Rc::ptr_eq(ours, theirs),
            _ => false,
        };
        same_target && self.0.arguments == other.0.arguments && self.0.receiver == other.0.receiver
    }
}

impl std::fmt::Debug for Function {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "function('{}')", self.name())
    }
}
