//! One use of a built-in tactic, and the reading of its arguments.

use palisade_kernel::{Name, Sort, Term};
use palisade_syntax::{Call, Diagnostic, Expr, Keyword, Names};

use super::{Interpreter, Tactics};
use crate::goal::{Lemma, Outcome, Stuck, Unifier};

/// The arguments of the defined tactics that are running, innermost first.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scope<'a> {
    params: &'a [Name],
    arguments: &'a [Expr],
    caller: Option<&'a Scope<'a>>,
}

impl<'a> Scope<'a> {
    pub(super) fn calling(&'a self, params: &'a [Name], arguments: &'a [Expr]) -> Scope<'a> {
        Scope { params, arguments, caller: Some(self) }
    }

    pub(super) fn depth(&self) -> usize {
        self.caller.map_or(0, |caller| caller.depth() + 1)
    }

    /// What was passed for the parameter `name`, and the scope that it was written in.
    fn argument(&self, name: &str) -> Option<(&'a Expr, Scope<'a>)> {
        Some((
            &self.arguments[self.params.iter().position(|param| **param == *name)?],
            *self.caller?,
        ))
    }

    /// `expr`, or what was passed for it if it is just a parameter.
    fn resolve(self, expr: &'a Expr) -> (&'a Expr, Scope<'a>) {
        match expr.as_name().and_then(|name| self.argument(name)) {
            Some((argument, caller)) => caller.resolve(argument),
            None => (expr, self),
        }
    }

    fn lookup(
        &self,
        names: &Names,
        goal: &dyn Fn(&str) -> Option<Term>,
        name: &str,
    ) -> Option<Term> {
        match self.argument(name) {
            Some((argument, caller)) => {
                names.term(argument, &|name| caller.lookup(names, goal, name)).ok()
            }
            None => goal(name),
        }
    }
}

/// A call of one of a logic's own tactics.
pub(crate) struct Invocation<'a, T> {
    interpreter: &'a Interpreter<'a, T>,
    call: &'a Call,
    scope: &'a Scope<'a>,
    usage: &'static str,
}

impl<'a, T: Tactics> Invocation<'a, T> {
    /// Checks that `call` has only the clauses that its tactic's usage shows.
    pub(super) fn new(
        interpreter: &'a Interpreter<'a, T>,
        call: &'a Call,
        scope: &'a Scope<'a>,
    ) -> Outcome<Self> {
        let usage =
            T::USAGE.iter().find(|(name, _)| **name == *call.name).map_or("", |(_, usage)| usage);
        let invocation = Invocation { interpreter, call, scope, usage };
        let is_shown = |word: &str| usage.split([' ', '[', ']']).any(|shown| shown == word);
        let are_clauses_known =
            call.clauses.iter().all(|clause| is_shown(clause.keyword.spelling()));
        if are_clauses_known && (call.proof.is_none() || is_shown("by")) {
            Ok(invocation)
        } else {
            Err(invocation.misuse())
        }
    }

    pub(crate) fn name(&self) -> &'a str {
        &self.call.name
    }

    /// Where the name is written.
    pub(crate) fn span(&self) -> palisade_syntax::Span {
        self.call.name_span
    }

    pub(crate) fn arguments(&self) -> &'a [Expr] {
        &self.call.arguments
    }

    /// The values of every clause with `keyword`.
    pub(crate) fn clause(&self, keyword: Keyword) -> Vec<&'a Expr> {
        self.call
            .clauses
            .iter()
            .filter(|clause| clause.keyword == keyword)
            .flat_map(|clause| &clause.values)
            .collect()
    }

    /// The one value after `keyword`, which must be there.
    pub(crate) fn value(&self, keyword: Keyword) -> Outcome<&'a Expr> {
        if let [value] = self.clause(keyword)[..] { Ok(value) } else { Err(self.misuse()) }
    }

    /// The error that says how the tactic is written.
    pub(crate) fn misuse(&self) -> Stuck {
        Diagnostic::new(self.call.name_span, format!("write it as `{}`", self.usage)).into()
    }

    /// The term that `expr` is, where `locals` gives the variables.
    pub(crate) fn read(
        &self,
        expr: &'a Expr,
        locals: &dyn Fn(&str) -> Option<Term>,
    ) -> Outcome<Term> {
        let (names, (expr, scope)) = (self.interpreter.context.names, self.scope.resolve(expr));
        Ok(names.term(expr, &|name| scope.lookup(names, locals, name))?)
    }

    /// The term that `expr` is in `goal`, which must fit `sort`.
    pub(crate) fn term(&self, expr: &'a Expr, sort: &Sort, goal: &T::Goal) -> Outcome<Term> {
        let (names, (expr, scope)) = (self.interpreter.context.names, self.scope.resolve(expr));
        Ok(names.term_of(expr, sort, &|name| {
            scope.lookup(names, &|name| T::lookup(goal, name), name)
        })?)
    }

    /// The state of `protocol` that `expr` is, where `locals` gives the variables. It has an unknown for
    /// each `_`.
    pub(crate) fn state(
        &self,
        expr: &'a Expr,
        protocol: &Term,
        locals: &dyn Fn(&str) -> Option<Term>,
    ) -> Outcome<(Term, Unifier)> {
        let (names, (expr, scope)) = (self.interpreter.context.names, self.scope.resolve(expr));
        let (prover, mut unifier) = (self.interpreter.tactics.proof().prover, Unifier::default());
        let gap = &mut |sort: &Sort| unifier.unknown(prover, "n", sort.clone());
        let state = names.state_with_gaps(
            expr,
            protocol,
            &|name| scope.lookup(names, locals, name),
            gap,
        )?;
        Ok((state, unifier))
    }

    /// The name that `expr` is.
    pub(crate) fn identifier(&self, expr: &'a Expr) -> Option<&'a str> {
        self.scope.resolve(expr).0.as_name()
    }

    /// The theorem that `expr` names, at the arguments that it gives, if any.
    pub(crate) fn lemma(&self, expr: &'a Expr, goal: &T::Goal) -> Outcome<Lemma> {
        let (expr, scope) = self.scope.resolve(expr);
        let (name, arguments) = self.citation(expr)?;
        let mut lemma = (self.interpreter.context.lemmas)(name, expr.span)?;
        let inner = Invocation { scope: &scope, ..*self };
        for argument in arguments {
            let Some(Sort::Function(sort, _)) = lemma.fact.claim().args().first().map(Term::sort)
            else {
                return Err(Diagnostic::new(
                    argument.span,
                    format!("`{name}` has no more parameters"),
                )
                .into());
            };
            lemma.fact = self
                .interpreter
                .tactics
                .proof()
                .prover
                .specialise(&lemma.fact, &[inner.term(argument, sort, goal)?])?;
        }
        Ok(lemma)
    }

    /// The name and the arguments of the theorem that `expr` cites.
    fn citation(&self, expr: &'a Expr) -> Outcome<(&'a str, &'a [Expr])> {
        match (expr.as_name(), expr.as_application()) {
            (Some(name), _) => Ok((name, &[])),
            (_, Some((name, arguments))) => Ok((self.identifier_for(name), arguments)),
            _ => Err(Diagnostic::new(expr.span, "expected the name of a theorem").into()),
        }
    }

    fn identifier_for(&self, name: &'a str) -> &'a str {
        self.scope
            .argument(name)
            .and_then(|(argument, caller)| caller.resolve(argument).0.as_name())
            .unwrap_or(name)
    }

    /// The theorems after `using`.
    pub(crate) fn lemmas(&self, goal: &T::Goal) -> Outcome<Vec<Lemma>> {
        self.clause(Keyword::Using).into_iter().map(|expr| self.lemma(expr, goal)).collect()
    }

    /// The theorems after `using`, as they are stated, whatever arguments they are given.
    pub(crate) fn general_lemmas(&self) -> Outcome<Vec<Lemma>> {
        let general = |expr: &'a Expr| {
            let expr = self.scope.resolve(expr).0;
            (self.interpreter.context.lemmas)(self.citation(expr)?.0, expr.span)
        };
        self.clause(Keyword::Using).into_iter().map(general).collect()
    }

    pub(crate) fn has_block(&self) -> bool {
        self.call.proof.is_some()
    }

    /// The goals that the block after `by` leaves of `goal`.
    pub(crate) fn run_block(&self, goal: T::Goal) -> Outcome<Vec<T::Goal>> {
        let Some(block) = &self.call.proof else { return Ok(vec![goal]) };
        self.interpreter.check_names(block)?;
        self.interpreter.block(block, self.scope, vec![goal])
    }

    /// Proves `goal` by the block after `by`. Tells whether there is one.
    pub(crate) fn prove_by_block(&self, goal: T::Goal) -> Outcome<bool> {
        let Some(block) = &self.call.proof else { return Ok(false) };
        self.interpreter.prove(block, self.scope, vec![goal]).map(|()| true)
    }
}
