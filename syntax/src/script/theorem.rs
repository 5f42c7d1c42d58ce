//! From a `theorem` to its statement.

use palisade_kernel::{Op, Sort, Term};

use super::{Item, Theorem};
use crate::ast;
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Parameters, Scope, Table, mismatch};

pub(super) fn theorem(table: &Table, written: &ast::Theorem) -> Result<Item> {
    let (name, span) = (table.full_name(&written.name), written.name.span);
    let imported = span.file != table.root;
    let mut scope = Scope::new(table);
    let Parameters { variables: params, mut guards } = scope.parameters(&written.params)?;
    if let Some(condition) = &written.condition {
        guards.push(scope.term_of(condition, &Sort::Bool)?);
    }
    scope.assumptions.clone_from(&guards);
    let claim = scope.term(&written.claim)?;
    if !claim.sort().fits(&Sort::Claim) {
        return Err(mismatch(written.claim.span, "a claim", claim.sort())
            .with_help("state `P |- Q`, `P |=> Q`, `P -||- Q`, a triple or a pure formula"));
    }
    if let Some(diagnostic) = scope.refusal {
        return Ok(Item::Refused { name, is_theorem: true, imported, diagnostic });
    }
    let condition = Term::and(guards).at(span)?;
    let body = match condition.op() {
        Op::Bool(true) => claim.clone(),
        _ => condition.implies(&claim).at(span)?,
    };
    Ok(Item::Theorem(Theorem {
        name,
        span,
        extent: written.span,
        imported,
        statement: body.quantified(&Op::Forall, &params).at(span)?,
        params,
        condition,
        claim,
        source: scope.source,
        program: scope.program,
        threads: scope.annotations.and_then(|annotations| annotations.downcast().ok()),
        proof: written.proof.clone(),
    }))
}
