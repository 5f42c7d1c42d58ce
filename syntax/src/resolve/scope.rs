//! The variables in scope while one item or one expression is resolved.

use std::any::Any;
use std::rc::Rc;

use palisade_kernel::{self as kernel, Binder, Declaration, Name, Op, Sort, Term};
use palisade_program::kernel::Source;
use palisade_program::tree::Function;
use palisade_source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::Table;
use crate::ast::{Block, Ident, Param, Type};
use crate::diagnostic::{Locate, Result};

/// The variables of a goal, by name.
pub type Locals<'a> = &'a dyn Fn(&str) -> Option<Term>;

/// A declaration that an item makes for the kernel.
pub(crate) struct Resolved {
    /// Where the item's name is written.
    pub(crate) span: Span,
    pub(crate) declaration: Declaration,
    /// The user's proof of its obligations.
    pub(crate) proof: Option<Block>,
    /// Why the logic does not allow it, if it does not.
    pub(crate) refusal: Option<Diagnostic>,
}

enum Meaning {
    /// A parameter, or a part of one.
    Term(Term),
    /// The variable of a binder that has so many others around it.
    Bound(u32, Sort),
}

struct Local {
    name: Ident,
    meaning: Meaning,
    /// The position of the variable that this one hides.
    hides: Option<usize>,
}

pub(crate) struct Scope<'a> {
    pub(crate) table: &'a Table,
    outer: Locals<'a>,
    locals: Vec<Local>,
    positions: FxHashMap<Name, usize>,
    binders: u32,
    /// The free variables made so far.
    variables: u32,
    /// What the theorem that is being resolved assumes of its parameters.
    pub(crate) assumptions: Vec<Term>,
    /// Why the logic does not allow the item, even if it turns out to be well formed.
    pub(crate) refusal: Option<Diagnostic>,
    /// Where the program of the first triple is written.
    pub(crate) source: Option<Rc<Source>>,
    /// That program's tree, unless it depends on variables of the logic.
    pub(crate) program: Option<Rc<Function>>,
    /// What the logic keeps of the last claim besides its term, such as a proof outline.
    pub(crate) annotations: Option<Rc<dyn Any>>,
}

/// Parameters as free variables, with what their types promise.
#[derive(Default)]
pub(crate) struct Parameters {
    pub(crate) variables: Vec<Term>,
    pub(crate) guards: Vec<Term>,
}

impl<'a> Scope<'a> {
    pub(crate) fn new(table: &'a Table) -> Scope<'a> {
        Scope::inside(table, &|_| None)
    }

    /// A scope in which a goal's variables can be used.
    pub(crate) fn inside(table: &'a Table, outer: Locals<'a>) -> Scope<'a> {
        let (locals, positions) = Default::default();
        Scope {
            table,
            outer,
            locals,
            positions,
            binders: 0,
            variables: 0,
            assumptions: Vec::new(),
            refusal: None,
            source: None,
            program: None,
            annotations: None,
        }
    }

    /// The term that the variable `name` is here.
    pub(crate) fn local(&self, name: &str) -> Option<Term> {
        match self.positions.get(name).map(|position| &self.locals[*position].meaning) {
            Some(Meaning::Term(term)) => Some(term.clone()),
            Some(Meaning::Bound(level, sort)) => {
                Term::new(Op::Bound(self.binders - level - 1, sort.clone()), []).ok()
            }
            None => (self.outer)(name),
        }
    }

    /// The names of the variables, oldest first, without those of a goal.
    pub(crate) fn local_names(&self) -> impl Iterator<Item = &Name> {
        self.locals.iter().map(|local| &local.name.text)
    }

    /// Runs `read`, and then forgets the variables that it added.
    pub(crate) fn enclosed<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let (mark, binders) = (self.mark(), self.binders);
        let result = read(self);
        self.forget(mark);
        self.binders = binders;
        result
    }

    /// A point to which [`Scope::forget`] can return.
    pub(crate) fn mark(&self) -> usize {
        self.locals.len()
    }

    /// Forgets the variables that were added since `mark`.
    pub(crate) fn forget(&mut self, mark: usize) {
        for Local { name, hides, .. } in self.locals.drain(mark..).rev() {
            match hides {
                Some(position) => self.positions.insert(name.text, position),
                None => self.positions.remove(&name.text),
            };
        }
    }

    fn push(&mut self, name: &Ident, meaning: Meaning) {
        let hides = self.positions.insert(name.text.clone(), self.locals.len());
        self.locals.push(Local { name: name.clone(), meaning, hides });
    }

    /// Makes `name`, which must be new, stand for the closed `term`.
    pub(crate) fn define(&mut self, name: &Ident, term: Term) -> Result<()> {
        if let Some(first) = self.positions.get(&name.text).filter(|_| &*name.text != "_") {
            let what = format!("the name `{}`", name.text);
            return Err(Diagnostic::repeated(name.span, &what, self.locals[*first].name.span));
        }
        self.push(name, Meaning::Term(term));
        Ok(())
    }

    /// A new free variable, which no name stands for yet.
    pub(crate) fn variable(&mut self, name: &str, sort: Sort, span: Span) -> Result<Term> {
        self.variables += 1;
        Term::variable(self.variables - 1, name, sort).at(span)
    }

    /// New free variables for `params`, which no names stand for yet.
    pub(crate) fn anonymous(&mut self, params: &[Param]) -> Result<Parameters> {
        let mut all = Parameters::default();
        for Param { name, ty } in params {
            let variable = self.variable(&name.text, ty.sort(), name.span)?;
            all.guards.extend(guards(ty, &variable).at(name.span)?);
            all.variables.push(variable);
        }
        Ok(all)
    }

    /// Brings `params` into scope as new free variables.
    pub(crate) fn parameters(&mut self, params: &[Param]) -> Result<Parameters> {
        let all = self.anonymous(params)?;
        for (param, variable) in params.iter().zip(&all.variables) {
            self.define(&param.name, variable.clone())?;
        }
        Ok(all)
    }

    /// What `read` gives under a binder for each of `params`, and the guards of their types there.
    pub(crate) fn under(
        &mut self,
        params: &[Param],
        read: impl FnOnce(&mut Self) -> Result<Term>,
    ) -> Result<(Term, Vec<Term>)> {
        self.enclosed(|scope| {
            let mut all = Vec::new();
            for (Param { name, ty }, index) in params.iter().zip((0..params.len() as u32).rev()) {
                scope.push(name, Meaning::Bound(scope.binders, ty.sort()));
                scope.binders += 1;
                let variable = Term::new(Op::Bound(index, ty.sort()), []).at(name.span)?;
                all.extend(guards(ty, &variable).at(name.span)?);
            }
            Ok((read(scope)?, all))
        })
    }

    /// The function from the integer `name` to what `read` gives.
    pub(crate) fn over_integers(
        &mut self,
        name: &Ident,
        read: impl FnOnce(&mut Self) -> Result<Term>,
    ) -> Result<Term> {
        let (body, _) = self.under(&[Param { name: name.clone(), ty: Type::Int }], read)?;
        bind(&name.text, Sort::Int, body).at(name.span)
    }

    /// `declaration` as the item `name` makes it, refused if this scope has met a reason for that.
    pub(crate) fn item(
        &self,
        name: &Ident,
        declaration: Declaration,
        proof: Option<&Block>,
    ) -> Resolved {
        Resolved {
            span: name.span,
            declaration,
            proof: proof.cloned(),
            refusal: self.refusal.clone(),
        }
    }

    /// `body` together with the pure `guards`.
    pub(crate) fn guarded(&self, mut guards: Vec<Term>, body: Term) -> kernel::Result<Term> {
        let is_separate = self.table.semantics.is_affine() && *body.sort() != Sort::Bool;
        let is_separate = is_separate && body.sort().fits(&Sort::Assertion);
        guards.push(body);
        if is_separate { Term::star(guards) } else { Term::and(guards) }
    }
}

/// Puts a binder on `body`, whose innermost loose variable it binds.
pub(crate) fn bind(hint: &str, sort: Sort, body: Term) -> kernel::Result<Term> {
    Term::new(Op::Bind(Binder { hint: hint.into(), sort }), [body])
}

/// The formulas that say that each `Nat` in `value`, which has type `ty`, is not negative.
pub(crate) fn guards(ty: &Type, value: &Term) -> kernel::Result<Vec<Term>> {
    Ok(match ty {
        Type::Nat => vec![Term::of(Op::Le, [&Term::int(0)?, value])?],
        Type::Tuple(fields) => {
            let each = fields.iter().zip(0..);
            let all = each.map(|(ty, index)| guards(ty, &Term::of(Op::Field(index), [value])?));
            all.collect::<kernel::Result<Vec<_>>>()?.concat()
        }
        Type::Map(values) if values.has_nat() => {
            // `value` may be a bound variable, so it goes in through a template, which shifts it.
            let (map, key) =
                (Term::variable(0, "m", ty.sort())?, Term::variable(1, "k", Sort::Int)?);
            let at_key = Term::and(guards(values, &Term::of(Op::Apply, [&map, &key])?)?)?;
            let template = at_key.quantified(&Op::Forall, &[key])?.abstracted(&[map])?;
            vec![template.filled(std::slice::from_ref(value))?]
        }
        _ => Vec::new(),
    })
}
