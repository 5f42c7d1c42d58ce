//! From expressions to terms: names, applications, binders and data.

use palisade_kernel::{Op, Sort, Symbol, Term};
use palisade_source::{Diagnostic, Span};

use super::number::agreeing;
use super::scope::bind;
use super::sorts::{describe, ensure_count, mismatch};
use super::{Scope, Space};
use crate::ast::{Expr, ExprKind, Param};
use crate::diagnostic::{Locate, Result};

impl Scope<'_> {
    /// The term that `expr` is, of whatever sort.
    pub(crate) fn term(&mut self, expr: &Expr) -> Result<Term> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Name(name) => match self.local(name) {
                Some(term) => Ok(term),
                None => self.named(name, span, &[], span),
            },
            ExprKind::Apply(name, args) => match self.builtin(&name.text, args, span)? {
                Some(term) => Ok(term),
                None => self.named(&name.text, name.span, args, span),
            },
            ExprKind::Chain(first, rest) => self.chain(first, rest, span),
            ExprKind::If(arms, otherwise) => self.conditional(arms, otherwise.as_deref(), span),
            ExprKind::Exists(params, body) => self.quantified(&Op::Exists, params, body, span),
            ExprKind::Forall(params, body) => self.quantified(&Op::Forall, params, body, span),
            ExprKind::Own(_) => (self.table.semantics.form(self, expr)?)
                .ok_or_else(|| Diagnostic::new(span, "this belongs to another logic")),
            _ => self.simple(expr),
        }
    }

    /// The forms that take one line each. They stand apart to keep `term`'s stack frame small.
    fn simple(&mut self, expr: &Expr) -> Result<Term> {
        let (op, args) = match &expr.kind {
            ExprKind::Number(number) => return Term::int(number.clone()).at(expr.span),
            ExprKind::Bool(value) => (Op::Bool(*value), vec![]),
            ExprKind::Emp => (Op::Emp, vec![]),
            ExprKind::Not(inner) => (Op::Not, vec![self.term_of(inner, &Sort::Bool)?]),
            ExprKind::Negate(inner) => match inner.as_number() {
                Some(number) => return Term::int(-number).at(expr.span),
                None => {
                    let both = vec![Term::int(0).at(expr.span)?, self.number(inner)?];
                    (Op::Sub, agreeing(both).at(expr.span)?)
                }
            },
            ExprKind::Tuple(fields) => {
                (Op::Tuple, fields.iter().map(|field| self.data(field)).collect::<Result<_>>()?)
            }
            ExprKind::Field(tuple, index) => (Op::Field(*index), vec![self.tuple(tuple, *index)?]),
            ExprKind::Index(map, key) => (Op::Apply, self.indexed(map, key)?),
            ExprKind::Map(key, value) => {
                let key_alone = std::slice::from_ref(key);
                let (body, _) = self.under(key_alone, |scope| scope.map_value(value))?;
                return bind(&key.name.text, key.ty.sort(), body).at(key.name.span);
            }
            ExprKind::Each(index, parts) => {
                let [low, high, body] = &**parts;
                let (low, high) = (self.integer(low)?, self.integer(high)?);
                (
                    Op::Each,
                    vec![low, high, self.over_integers(index, |scope| scope.assertion(body))?],
                )
            }
            _ => return Err(Diagnostic::new(expr.span, "`_` can stand only after `|->`")),
        };
        Term::new(op, args).at(expr.span)
    }

    fn tuple(&mut self, expr: &Expr, index: u32) -> Result<Term> {
        let tuple = self.term(expr)?;
        match tuple.sort() {
            Sort::Tuple(fields) if (index as usize) < fields.len() => Ok(tuple),
            sort => Err(mismatch(expr.span, &format!("a tuple with a field {index}"), sort)),
        }
    }

    /// A map, and a key of it.
    fn indexed(&mut self, expr: &Expr, key: &Expr) -> Result<Vec<Term>> {
        let map = self.term(expr)?;
        match map.sort().clone() {
            Sort::Function(keys, _) => Ok(vec![map, self.term_of(key, &keys)?]),
            sort => Err(mismatch(expr.span, "a map", &sort)),
        }
    }

    fn builtin(&mut self, name: &str, args: &[Expr], span: Span) -> Result<Option<Term>> {
        let set = Sort::map(Sort::Bool);
        let (op, sorts) = match name {
            "min" | "max" => {
                ensure_count(name, 2, args.len(), span)?;
                let both = agreeing(vec![self.number(&args[0])?, self.number(&args[1])?]);
                let op = if name == "min" { Op::Min } else { Op::Max };
                return both.and_then(|both| Term::new(op, both)).at(span).map(Some);
            }
            "rat" if !self.is_declared(name, span) => (Op::Rational, vec![Sort::Int]),
            "exists" => (Op::Exists, vec![set]),
            "forall" => (Op::Forall, vec![set]),
            "each" => (Op::Each, vec![Sort::Int, Sort::Int, set]),
            _ => return self.table.semantics.builtin(self, name, args, span),
        };
        Term::new(op, self.arguments(name, args, &sorts, span)?).at(span).map(Some)
    }

    /// Whether a script gives `name` a meaning of its own here.
    pub(crate) fn is_declared(&self, name: &str, span: Span) -> bool {
        self.local(name).is_some() || !matches!(self.table.symbol(name, span), Ok(None))
    }

    /// The arguments of `name`, one of each of `sorts`.
    pub(crate) fn arguments(
        &mut self,
        name: &str,
        args: &[Expr],
        sorts: &[Sort],
        span: Span,
    ) -> Result<Vec<Term>> {
        ensure_count(name, sorts.len(), args.len(), span)?;
        args.iter().zip(sorts).map(|(arg, sort)| self.term_of(arg, sort)).collect()
    }

    fn named(&mut self, name: &str, place: Span, args: &[Expr], span: Span) -> Result<Term> {
        if args.is_empty() && self.table.semantics.constant(name).is_some() {
            self.table.ensure_not_imported(Space::Symbol, name, place)?;
        }
        match self.table.symbol(name, place)? {
            Some(symbol) => self.application(symbol, args, span),
            None => (self.table.semantics.constant(name))
                .filter(|_| args.is_empty())
                .ok_or_else(|| self.unknown(name, place)),
        }
    }

    /// `symbol` applied to `args`. A PCM over tuples takes the fields without further brackets.
    pub(crate) fn application(
        &mut self,
        symbol: &Symbol,
        args: &[Expr],
        span: Span,
    ) -> Result<Term> {
        let args = match (&symbol.sort, &*symbol.params) {
            (Sort::Element, [Sort::Tuple(fields)]) if args.len() != 1 => {
                let fields = self.arguments(&symbol.name, args, fields, span)?;
                vec![Term::new(Op::Tuple, fields).at(span)?]
            }
            (_, sorts) => {
                ensure_count(&symbol.name, sorts.len(), args.len(), span)?;
                let (semantics, each) = (self.table.semantics, args.iter().enumerate());
                each.map(|(at, arg)| semantics.argument(self, symbol, at, arg))
                    .collect::<Result<_>>()?
            }
        };
        Term::named(symbol, args).at(span)
    }

    fn unknown(&self, name: &str, span: Span) -> Diagnostic {
        if let Some(local) = self.local(name) {
            let message = format!("`{name}` is {}, and takes no arguments", describe(local.sort()));
            return Diagnostic::new(span, message);
        }
        let symbols = self.table.visible(Space::Symbol, span.file);
        let is_part = |path: &&str| path.rsplit_once("::").is_some_and(|(_, part)| part == name);
        let error = Diagnostic::unknown(span, "name", name);
        if let Some(path) = symbols.iter().copied().find(is_part) {
            error.with_help(format!("did you mean `{path}`?"))
        } else if let Ok(Some(_)) = self.table.find(Space::Function, name, span) {
            error.with_help(format!("`{name}` is a program: only a triple can speak of it"))
        } else if name == "result" {
            error.with_help("`result` has a meaning only in the postcondition of a triple")
        } else {
            let mut known = symbols;
            known.extend(self.local_names().map(|name| &**name));
            known.extend(self.table.builtins().collect::<Vec<&str>>());
            error.suggesting(name, known)
        }
    }

    fn conditional(
        &mut self,
        arms: &[(Expr, Expr)],
        otherwise: Option<&Expr>,
        span: Span,
    ) -> Result<Term> {
        let missing = || Diagnostic::new(span, "outside a program, an `if` needs an `else`");
        let otherwise = otherwise.ok_or_else(missing)?;
        let mut resolved = Vec::new();
        for (test, branch) in arms {
            resolved.push((self.term_of(test, &Sort::Bool)?, self.branch(branch)?, branch.span));
        }
        resolved.into_iter().try_rfold(self.branch(otherwise)?, |rest, (test, branch, place)| {
            let both = agreeing(vec![branch.clone(), rest.clone()]);
            let [branch, rest] =
                both.ok().and_then(|it| it.try_into().ok()).unwrap_or([branch, rest]);
            if !branch.sort().fits(rest.sort()) && !rest.sort().fits(branch.sort()) {
                return Err(mismatch(place, &describe(rest.sort()), branch.sort())
                    .with_label(otherwise.span, "the branches must agree with this one"));
            }
            Term::new(Op::If, [test, branch, rest]).at(span)
        })
    }

    fn branch(&mut self, expr: &Expr) -> Result<Term> {
        self.term_that(expr, "data or an assertion", |sort| {
            sort.is_data() || sort.fits(&Sort::Assertion)
        })
    }

    fn quantified(&mut self, op: &Op, params: &[Param], body: &Expr, span: Span) -> Result<Term> {
        let (mut term, guards) = self.under(params, |scope| scope.logical(body))?;
        if let Some(Param { name, .. }) = params.iter().find(|param| !param.ty.sort().is_data())
            && (*op == Op::Exists || !term.sort().fits(&Sort::Claim))
        {
            return Err(Diagnostic::new(name.span, "an assertion cannot quantify over `Pred`")
                .with_help("make it a parameter of the theorem or the predicate"));
        }
        if *op == Op::Exists {
            term = self.guarded(guards, term).at(span)?;
        } else if !guards.is_empty() {
            term = Term::and(guards).and_then(|guard| guard.implies(&term)).at(span)?;
        }
        let mut inside_out = params.iter().rev();
        inside_out.try_fold(term, |body, Param { name, ty }| {
            Term::new(op.clone(), [bind(&name.text, ty.sort(), body).at(span)?]).at(span)
        })
    }
}
