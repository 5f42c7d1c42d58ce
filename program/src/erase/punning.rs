//! Checks that each object is used at one type, so that cells can stand for its bytes.
//!
//! This is Steensgaard's analysis. Values that can flow into each other are in one class, and a
//! class has at most one idea of what it points to. So a pointer may pass through `void *` and
//! come back, but it may not come back as something else.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use palisade_source::Span;

use super::Result;
use super::memory::array_field;
use crate::kernel::unsupported;
use crate::tree::{
    Expr, Function, Gives, Global, Kind, LabelId, Name, Operation, Program, Record, Scalar,
    Statement, Storage, Type, VariableId, deeper,
};

/// A class, by its position.
type Class = usize;

/// What the values of a class point to. An array is known by its elements.
#[derive(Clone)]
enum Target {
    /// A scalar, whose values are in this class.
    Scalar(Scalar, Class),
    /// A record, with the class of the address of each field.
    Record(Rc<Record>, Vec<Class>),
    /// Nothing: they are integers that were cast.
    Integer,
}

#[derive(Clone, Default)]
struct Node {
    /// The class that this one has been merged into.
    parent: Option<Class>,
    target: Option<Target>,
    /// Whether one of its values is the address of a field, and whether one is indexed. Both at
    /// once could reach the next field, which lies at another distance in cells than in bytes.
    is_field: bool,
    is_indexed: bool,
}

/// What holds a value.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Holder {
    Variable(Name, VariableId),
    Label(Name, LabelId),
    Result(Name),
    Global(Name),
    /// The results of all threads.
    Thread,
}

/// How the functions that have been added use memory.
#[derive(Default)]
pub(super) struct Uses {
    nodes: Vec<Node>,
    holders: BTreeMap<Holder, Class>,
    /// The locals in memory.
    objects: BTreeSet<(Name, VariableId)>,
    /// The globals whose declarations have not been looked at yet.
    unseen: BTreeMap<Name, Global>,
}

impl Uses {
    pub(super) fn of(program: &Program) -> Uses {
        Uses { unseen: program.globals.clone(), ..Uses::default() }
    }

    /// Adds `function`, unless it disagrees with itself or with those before it.
    pub(super) fn add(&mut self, name: &Name, function: &Function) -> Result<()> {
        for (variable, declared) in (0..).map(VariableId).zip(&function.variables) {
            if let Storage::Memory(ty) = &declared.storage {
                let address = self.holder(Holder::Variable(name.clone(), variable));
                self.objects.insert((name.clone(), variable));
                self.points_to(address, ty, declared.span)?;
            }
        }
        self.flows(name, &function.body, Holder::Result(name.clone())).map(drop)
    }

    /// The class of the value of `expr`, which is in the function `owner`.
    fn expr(&mut self, owner: &Name, expr: &Expr) -> Result<Class> {
        let variable = |it: &VariableId| Holder::Variable(owner.clone(), *it);
        let label = |it: &LabelId| Holder::Label(owner.clone(), *it);
        deeper(|| match &expr.kind {
            Kind::Variable(it) => Ok(self.holder(variable(it))),
            Kind::Assign(it, value) => self.flows(owner, value, variable(it)).map(|_| self.fresh()),
            Kind::Exit(it, value) => self.flows(owner, value, label(it)).map(|_| self.fresh()),
            Kind::Spawn(body) => self.flows(owner, body, Holder::Thread).map(|_| self.fresh()),
            Kind::Labelled(it, body) => self.flows(owner, body, label(it)),
            Kind::Do(operation, operands, _) => {
                self.operation(owner, operation, operands, expr.span)
            }
            Kind::Block(statements, last) => {
                for statement in statements {
                    match statement {
                        Statement::Let(it, value, _) => {
                            _ = self.flows(owner, value, variable(it))?
                        }
                        Statement::Do(value) => _ = self.expr(owner, value)?,
                        Statement::Declare(_) | Statement::Label(..) => {}
                    }
                }
                self.expr(owner, last)
            }
            Kind::If(parts) => {
                self.expr(owner, &parts[0])?;
                let (then, otherwise) =
                    (self.expr(owner, &parts[1])?, self.expr(owner, &parts[2])?);
                self.merge(then, otherwise, expr.span)
            }
            // A `repeat` gives the value of its body, which comes last.
            _ => expr
                .children()
                .into_iter()
                .try_fold(self.fresh(), |_, child| self.expr(owner, child)),
        })
    }

    fn operation(
        &mut self,
        owner: &Name,
        operation: &Operation,
        operands: &[Expr],
        span: Span,
    ) -> Result<Class> {
        let given = operands.iter().map(|it| self.expr(owner, it)).collect::<Result<Vec<_>>>()?;
        match operation {
            Operation::Global(name) => self.global(name),
            Operation::Join => Ok(self.holder(Holder::Thread)),
            Operation::Call(callee) => {
                for (parameter, argument) in (0..).map(VariableId).zip(given) {
                    let parameter = self.holder(Holder::Variable(callee.clone(), parameter));
                    self.merge(parameter, argument, span)?;
                }
                Ok(self.holder(Holder::Result(callee.clone())))
            }
            Operation::Allocate(ty) | Operation::AllocateZeroed(ty) => {
                let address = self.fresh();
                self.points_to(address, ty, span).map(|()| address)
            }
            Operation::Field(record, index) => self.field(given[0], record, *index, span),
            Operation::Element(ty) => {
                // An index of a field is checked against its length, and a whole object has no neighbour.
                let is_indexed = match operands[0].kind {
                    Kind::Do(Operation::Global(_), ..) => false,
                    Kind::Variable(it) => !self.objects.contains(&(owner.clone(), it)),
                    _ => array_field(&operands[0]).is_none_or(|(element, _)| element != ty),
                };
                let indexed = self.class(Node { is_indexed, ..Node::default() });
                self.points_to(given[0], ty, span)?;
                self.merge(given[0], indexed, span)
            }
            Operation::Load(ty, _)
            | Operation::Store(ty, _)
            | Operation::Update { ty, .. }
            | Operation::CompareExchange { ty, .. } => {
                let content = self.content(given[0], *ty, span)?;
                given[1..]
                    .iter()
                    .try_for_each(|value| self.merge(content, *value, span).map(drop))?;
                match operation {
                    Operation::CompareExchange { gives: Gives::Both(seen), .. } => {
                        let seen = self.holder(Holder::Variable(owner.clone(), *seen));
                        self.merge(content, seen, span).map(|_| self.fresh())
                    }
                    Operation::Store(..)
                    | Operation::CompareExchange { gives: Gives::Success, .. } => Ok(self.fresh()),
                    _ => Ok(content),
                }
            }
            Operation::Convert { to: Scalar::Pointer, .. } => Ok(self.pointing(Target::Integer)),
            Operation::Convert { from: Scalar::Pointer, to } if *to != Scalar::Bool => {
                let integer = self.pointing(Target::Integer);
                self.merge(given[0], integer, span).map(|_| self.fresh())
            }
            _ => Ok(self.fresh()),
        }
    }

    /// The class of the address of a global, and of the addresses that it holds at first.
    fn global(&mut self, name: &Name) -> Result<Class> {
        let address = self.holder(Holder::Global(name.clone()));
        let Some(global) = self.unseen.remove(name) else { return Ok(address) };
        let declared = self.points_to(address, &global.ty, global.span).and_then(|()| {
            global.initial.iter().filter(|it| it.value.as_number().is_none()).try_for_each(
                |initial| {
                    let (content, value) = (
                        self.content_at(address, &global.ty, initial.offset, global.span)?,
                        self.expr(name, &initial.value)?,
                    );
                    self.merge(content, value, initial.value.span).map(drop)
                },
            )
        });
        if declared.is_err() {
            self.unseen.insert(name.clone(), global);
        }
        declared.map(|()| address)
    }

    /// The class of the scalar at `offset` in the `ty` at `address`.
    fn content_at(&mut self, address: Class, ty: &Type, offset: u64, span: Span) -> Result<Class> {
        match ty {
            Type::Scalar(scalar) => self.content(address, *scalar, span),
            Type::Array(element, _) => {
                self.content_at(address, element, offset % element.size().max(1), span)
            }
            Type::Record(record) => {
                let index = record.fields.iter().rposition(|it| it.offset <= offset).unwrap_or(0);
                let (inner, field) =
                    (self.field(address, record, index, span)?, &record.fields[index]);
                self.content_at(inner, &field.ty, offset - field.offset, span)
            }
        }
    }

    fn content(&mut self, address: Class, ty: Scalar, span: Span) -> Result<Class> {
        let content = self.fresh();
        let pointer = self.pointing(Target::Scalar(ty, content));
        self.merge(address, pointer, span).map(|_| content)
    }

    fn field(
        &mut self,
        address: Class,
        record: &Rc<Record>,
        index: usize,
        span: Span,
    ) -> Result<Class> {
        let fields: Vec<Class> = record
            .fields
            .iter()
            .map(|_| self.class(Node { is_field: true, ..Node::default() }))
            .collect();
        let pointer = self.pointing(Target::Record(Rc::clone(record), fields.clone()));
        self.merge(address, pointer, span)?;
        let Some(declared) = record.fields.get(index) else { return Ok(pointer) };
        self.points_to(fields[index], &declared.ty, span).map(|()| fields[index])
    }

    fn points_to(&mut self, address: Class, ty: &Type, span: Span) -> Result<()> {
        match ty {
            Type::Scalar(scalar) => self.content(address, *scalar, span).map(drop),
            Type::Array(element, _) => self.points_to(address, element, span),
            Type::Record(record) => self.field(address, record, 0, span).map(drop),
        }
    }

    /// Lets the value of `expr` flow into `holder`.
    fn flows(&mut self, owner: &Name, expr: &Expr, holder: Holder) -> Result<Class> {
        let (value, holder) = (self.expr(owner, expr)?, self.holder(holder));
        self.merge(holder, value, expr.span)
    }

    /// Makes one class of two. If they disagree, they stay apart.
    fn merge(&mut self, first: Class, second: Class, span: Span) -> Result<Class> {
        let (first, second) = (self.root(first), self.root(second));
        let (a, b) = (self.nodes[first].clone(), self.nodes[second].clone());
        let (is_field, is_indexed) = (a.is_field || b.is_field, a.is_indexed || b.is_indexed);
        let inner: Vec<(Class, Class)> = match (&a.target, &b.target) {
            _ if first == second => return Ok(first),
            _ if is_field && is_indexed => {
                return Err(unsupported(span, "arithmetic on a pointer to a field"));
            }
            (None, _) | (_, None) | (Some(Target::Integer), Some(Target::Integer)) => Vec::new(),
            (Some(Target::Scalar(x, a)), Some(Target::Scalar(y, b))) if x == y => vec![(*a, *b)],
            (Some(Target::Record(x, a)), Some(Target::Record(y, b))) if x == y => {
                a.iter().copied().zip(b.iter().copied()).collect()
            }
            (Some(Target::Integer), _) | (_, Some(Target::Integer)) => {
                return Err(unsupported(span, "a cast between an address and an integer"));
            }
            _ => return Err(unsupported(span, "memory that is used at two types")),
        };
        self.nodes[first] =
            Node { parent: None, target: a.target.or(b.target), is_field, is_indexed };
        self.nodes[second].parent = Some(first);
        let merged =
            inner.into_iter().try_for_each(|(a, b)| deeper(|| self.merge(a, b, span)).map(drop));
        if merged.is_err() {
            self.nodes[second].parent = None;
        }
        merged.map(|()| first)
    }

    fn root(&self, mut class: Class) -> Class {
        while let Some(parent) = self.nodes[class].parent {
            class = parent;
        }
        class
    }

    fn holder(&mut self, holder: Holder) -> Class {
        let fresh = self.fresh();
        *self.holders.entry(holder).or_insert(fresh)
    }

    fn pointing(&mut self, target: Target) -> Class {
        self.class(Node { target: Some(target), ..Node::default() })
    }

    fn fresh(&mut self) -> Class {
        self.class(Node::default())
    }

    fn class(&mut self, node: Node) -> Class {
        self.nodes.push(node);
        self.nodes.len() - 1
    }
}
