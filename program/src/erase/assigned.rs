//! Checks that no register can be read before it has a value, which in C is a fault.

use std::collections::{BTreeMap, BTreeSet};

use super::Result;
use crate::kernel::unsupported;
use crate::tree::{
    Expr, Function, Gives, Kind, LabelId, Operation, Statement, Storage, Turns, VariableId, deeper,
};

/// The registers that may have no value. Where control never comes, there are none.
type Unset = BTreeSet<VariableId>;

pub(super) fn check(function: &Function) -> Result<()> {
    Flow { function, exits: BTreeMap::new() }.expr(&function.body, &mut Unset::new())
}

struct Flow<'a> {
    function: &'a Function,
    exits: BTreeMap<LabelId, Unset>,
}

impl Flow<'_> {
    /// Takes `unset` from before `expr` to after it. One turn of a loop is enough: the later ones
    /// start with more assigned.
    fn expr(&mut self, expr: &Expr, unset: &mut Unset) -> Result<()> {
        deeper(|| {
            match &expr.kind {
                Kind::Variable(variable) if unset.contains(variable) => {
                    return Err(unsupported(expr.span, "a variable that may have no value yet"));
                }
                Kind::Block(statements, last) => {
                    for statement in statements {
                        match statement {
                            Statement::Declare(it)
                                if matches!(self.function[*it].storage, Storage::Register(_)) =>
                            {
                                unset.insert(*it);
                            }
                            _ => {
                                statement.value().map_or(Ok(()), |value| self.expr(value, unset))?
                            }
                        }
                    }
                    self.expr(last, unset)?;
                }
                Kind::If(parts) => {
                    self.expr(&parts[0], unset)?;
                    let mut other = unset.clone();
                    self.expr(&parts[1], unset)?;
                    self.expr(&parts[2], &mut other)?;
                    unset.append(&mut other);
                }
                Kind::Logical(_, operands) => {
                    self.expr(&operands[0], unset)?;
                    self.expr(&operands[1], &mut unset.clone())?;
                }
                Kind::Loop(inner) if !matches!(inner.turns, Turns::Repeat) => {
                    let mut before = expr.children();
                    before.pop();
                    before.iter().try_for_each(|part| self.expr(part, unset))?;
                    self.expr(&inner.body, &mut unset.clone())?;
                    if matches!(&inner.turns, Turns::While(test) if test.as_number().is_some_and(|it| *it != 0.into()))
                    {
                        unset.clear();
                    }
                }
                Kind::Fork(body) | Kind::Spawn(body) => self.expr(body, &mut unset.clone())?,
                _ => expr.children().into_iter().try_for_each(|child| self.expr(child, unset))?,
            }
            match &expr.kind {
                Kind::Assign(it, _)
                | Kind::Do(Operation::CompareExchange { gives: Gives::Both(it), .. }, ..) => {
                    unset.remove(it);
                }
                Kind::Exit(label, _) => self.exits.entry(*label).or_default().append(unset),
                Kind::Labelled(label, _) => {
                    unset.extend(self.exits.remove(label).unwrap_or_default())
                }
                Kind::Do(Operation::Abort, ..) => unset.clear(),
                _ => {}
            }
            Ok(())
        })
    }
}
