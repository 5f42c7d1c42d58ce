//! `return`, `break`, `continue`, `goto` and `switch`, and the labels that they jump to.

use std::collections::BTreeMap;

use palisade_program::tree::{Connective, Expr, Kind, LabelId, Statement};
use rustc_hash::FxHashMap;

use super::Translator;
use super::scope::redeclared;
use super::value::{arithmetic, nothing};
use crate::ast::{self, Binary, Block, StatementKind};
use crate::integer::Integer;
use crate::limits;
use crate::token::{Place, Result, Text};

/// The labels of one function that have names.
#[derive(Default)]
pub(super) struct Labels {
    by_name: FxHashMap<Text, LabelId>,
    placed: FxHashMap<LabelId, Place>,
    wanted: Vec<(LabelId, ast::Name)>,
}

impl Labels {
    pub(super) fn check(&self) -> Result<()> {
        match self.wanted.iter().find(|(label, _)| !self.placed.contains_key(label)) {
            Some((_, name)) => Err(name.place.error(format!("there is no label `{}`", name.text))),
            None => Ok(()),
        }
    }
}

/// A `switch` whose body is being read.
pub(super) struct Switch {
    ty: Integer,
    /// For the first value of each case, its last value and its label.
    cases: BTreeMap<i128, (i128, LabelId)>,
    default: Option<LabelId>,
}

/// The labels in a block at which a jump from outside a statement of it could land.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Landings {
    None,
    Cases,
    Named,
}

pub(super) fn landings(block: &Block) -> Landings {
    let within = |statement: &ast::Statement| match &statement.kind {
        StatementKind::Label(_) => Landings::Named,
        StatementKind::Case(..) | StatementKind::Default => Landings::Cases,
        StatementKind::Switch(_, body) if landings(body) == Landings::Named => Landings::Named,
        StatementKind::If(_, then, Some(otherwise)) => landings(then).max(landings(otherwise)),
        StatementKind::Block(body)
        | StatementKind::If(_, body, None)
        | StatementKind::While(_, body)
        | StatementKind::DoWhile(body, _) => landings(body),
        StatementKind::For(it) => landings(&it.body),
        _ => Landings::None,
    };
    limits::deeper(|| block.statements.iter().map(within).max().unwrap_or(Landings::None))
}

impl Translator<'_> {
    pub(super) fn jump_or_label(&mut self, statement: &ast::Statement) -> Result<()> {
        let (place, span) = (statement.place, statement.place.span);
        let outside = |what: &str| place.error(format!("this stands outside {what}"));
        let (label, value) = match &statement.kind {
            StatementKind::Break => {
                (self.frame.breaks.ok_or_else(|| outside("a loop or a `switch`"))?, nothing(span))
            }
            StatementKind::Continue => {
                (self.frame.continues.ok_or_else(|| outside("a loop"))?, nothing(span))
            }
            StatementKind::Return(value) => {
                let label = self.frame.returns.as_ref().ok_or_else(|| outside("a function"))?.label;
                (label, self.returned(value.as_ref(), place)?)
            }
            StatementKind::Goto(_) if !self.frame.cleanups.is_empty() => {
                return Err(place.refuse("a `goto` in the scope of a `cleanup`"));
            }
            StatementKind::Goto(name) => {
                let label = self.named_label(name);
                self.frame.labels.wanted.push((label, name.clone()));
                self.frame.emit(Kind::Goto(label).at(span));
                return Ok(());
            }
            _ => return self.label(statement),
        };
        let exit = self.frame.exit(label, value, span);
        self.frame.emit(exit);
        Ok(())
    }

    /// What the function gives for `return value;`.
    pub(super) fn returned(&mut self, value: Option<&ast::Expr>, place: Place) -> Result<Expr> {
        let (Some(value), Some(returns)) = (value, self.frame.returns.clone()) else {
            return Ok(nothing(place.span));
        };
        let value = self.value(value)?.converted(&returns.ty)?;
        match returns.address {
            Some(address) => self.copy_to(address.at(place.span), value, place),
            None => Ok(value.expr),
        }
    }

    fn named_label(&mut self, name: &ast::Name) -> LabelId {
        let local =
            self.scopes.iter().rev().find_map(|scope| scope.labels.get(&name.text).copied());
        let function = &mut self.frame.function;
        local.unwrap_or_else(|| {
            *self.frame.labels.by_name.entry(name.text.clone()).or_insert_with(|| function.label())
        })
    }

    fn label(&mut self, statement: &ast::Statement) -> Result<()> {
        let place = statement.place;
        let label = match &statement.kind {
            StatementKind::LocalLabels(names) => {
                for name in names {
                    let label = self.frame.function.label();
                    self.innermost().labels.insert(name.text.clone(), label);
                }
                return Ok(());
            }
            StatementKind::Label(name) => {
                let label = self.named_label(name);
                if let Some(first) = self.frame.labels.placed.insert(label, name.place) {
                    return Err(redeclared(name, "labels two statements", first));
                }
                label
            }
            StatementKind::Case(first, last) => {
                let first = self.constant(first)?;
                let last = last.as_ref().map_or(Ok(first), |last| self.constant(last))?;
                self.case(Some([first, last]), place)?
            }
            _ => self.case(None, place)?,
        };
        self.frame.statements.push(Statement::Label(label, place.span));
        Ok(())
    }

    /// Adds to the open `switch` a case for a range of values, or else its `default`.
    fn case(&mut self, values: Option<[i128; 2]>, place: Place) -> Result<LabelId> {
        let label = self.frame.function.label();
        let switch = self
            .frame
            .switch
            .as_mut()
            .ok_or_else(|| place.error("this stands outside a `switch`"))?;
        let is_repeated = match values.map(|values| values.map(|it| switch.ty.convert(it))) {
            None => switch.default.replace(label).is_some(),
            Some([first, last]) if first > last => false,
            Some([first, last]) => {
                let before = switch.cases.range(..=last).next_back();
                let overlaps = before.is_some_and(|(_, (end, _))| *end >= first);
                switch.cases.insert(first, (last, label));
                overlaps
            }
        };
        if is_repeated { Err(place.error("the `switch` has this case already")) } else { Ok(label) }
    }

    pub(super) fn switch(
        &mut self,
        subject: &ast::Expr,
        body: &Block,
        place: Place,
    ) -> Result<Expr> {
        let subject = self.value(subject)?.promoted()?;
        let switch = Switch { ty: subject.integer()?, cases: BTreeMap::new(), default: None };
        let (breaks, span) = (self.frame.exit_label(), place.span);
        let whole = |it: &mut Self| {
            it.enclosed(landings(body), span, |it| {
                let outer = (it.frame.switch.replace(switch), it.frame.breaks.replace(breaks));
                let read = body.statements.iter().try_for_each(|statement| it.statement(statement));
                let switch = std::mem::replace(&mut it.frame.switch, outer.0);
                it.frame.breaks = outer.1;
                read?;
                let Switch { ty, cases, default } = switch.expect("the switch is open");
                let default = default.unwrap_or_else(|| {
                    let end = it.frame.function.label();
                    it.frame.statements.push(Statement::Label(end, span));
                    end
                });
                let mut tests = Vec::new();
                let subject = it.frame.keep(&mut tests, subject.expr, ty.into());
                tests.extend(cases.into_iter().map(|(first, (last, label))| {
                    let test = is_between(&subject, ty, [first, last]);
                    Statement::Do(Expr::branch(
                        test,
                        Kind::Goto(label).at(span),
                        nothing(span),
                        span,
                    ))
                }));
                let jump = Expr::block(tests, Kind::Goto(default).at(span), span);
                it.frame.statements.insert(0, Statement::Do(jump));
                Ok(nothing(span))
            })
        };
        let whole =
            if landings(body) == Landings::Named { whole(self) } else { self.closed(whole) }?;
        Ok(self.frame.labelled(breaks, whole))
    }
}

fn is_between(subject: &Expr, ty: Integer, [first, last]: [i128; 2]) -> Expr {
    let span = subject.span;
    let compare = |operator, bound| {
        arithmetic(operator, ty, [subject.clone(), Expr::number(bound, span)], span)
    };
    if first == last {
        return compare(Binary::Equal, first);
    }
    let bounds = [compare(Binary::GreaterOrEqual, first), compare(Binary::LessOrEqual, last)];
    Kind::Logical(Connective::And, Box::new(bounds)).at(span)
}
