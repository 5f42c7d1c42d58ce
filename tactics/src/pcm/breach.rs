//! The elements that break a law, as a script would write them.

use palisade_kernel::gps::Law;
use palisade_kernel::{Op, Result, Sort, Symbol, Term};
use palisade_syntax::{Names, PcmKind};

use crate::arithmetic::Model;
use crate::goal::variables;
use crate::quote::quote;

/// The name of `law`, and what it says of `a`, `b` and `c`.
pub(crate) fn describe(law: Law) -> &'static str {
    match law {
        Law::Unit => "the unit (it is valid, and adding it to a gives a)",
        Law::Validity => "validity (if the sum of a and b is valid, so is a)",
        Law::Commutativity => "commutativity (the sum of a and b is that of b and a)",
        Law::Associativity => "associativity (if (a, b), c has a sum, then a, (b, c) has the same)",
        Law::CoreIdentity => "the core (it is valid, and adding core(a) to a gives a)",
        Law::CoreIdempotence => "the core (core(core(a)) is core(a))",
        Law::CoreMonotonicity => "the core (core(a) is part of the core of the sum of a and b)",
    }
}

/// The value in `model` of each member of `pcm` that `law` speaks of: `a = 1, b = 2`.
pub(crate) fn breach(names: &Names, pcm: &Symbol, law: &Term, model: &Model) -> String {
    let mut members: Vec<&Term> = variables(law).collect();
    members.sort_by_key(|member| member.newest_variable());
    let equation = |member: &Term| {
        let value = value_in(model, member).ok()?;
        let position = value.as_int().and_then(|position| usize::try_from(position).ok());
        let written = match (names.pcm(pcm), position) {
            (Some(PcmKind::Table(constants)), Some(position)) => constants.get(position),
            _ => None,
        };
        Some(format!("{} = {}", quote(member), quote(written.unwrap_or(&value))))
    };
    members.into_iter().filter_map(equation).collect::<Vec<_>>().join(", ")
}

/// The literal that `model` gives `datum`, which is a variable, or a field or a key of one.
pub(crate) fn value_in(model: &Model, datum: &Term) -> Result<Term> {
    let listed = model.values().iter().find(|(atom, _)| atom == datum);
    match (listed, datum.sort()) {
        (Some((_, value)), _) => Ok(value.clone()),
        (_, Sort::Tuple(fields)) => {
            let field = |index| value_in(model, &Term::of(Op::Field(index), [datum])?);
            Term::new(Op::Tuple, (0..).take(fields.len()).map(field).collect::<Result<Vec<_>>>()?)
        }
        (_, Sort::Function(..)) => map_in(model, datum),
        (_, Sort::Bool) => Term::bool(false),
        (_, Sort::Int) => Term::int(0),
        (_, Sort::Rat) => Term::rational(0),
        _ => Ok(datum.clone()),
    }
}

/// A map keeps the value that it has at one listed key until the next.
fn map_in(model: &Model, map: &Term) -> Result<Term> {
    let parts = model.values().iter().flat_map(|(atom, _)| atom.subterms(|_| true));
    let mut entries: Vec<&Term> =
        parts.filter(|part| *part.op() == Op::Apply && part.args()[0] == *map).collect();
    entries.sort_by_key(|entry| entry.args()[1].as_int());
    entries.dedup();
    let (key, zero) =
        (Term::variable(0, "k", Sort::Int)?, Term::of(Op::Apply, [map, &Term::int(0)?])?);
    let mut last = value_in(model, entries.first().copied().unwrap_or(&zero))?;
    let mut body = last.clone();
    for entry in entries {
        let value = value_in(model, entry)?;
        if value != last {
            body = Term::of(Op::If, [&Term::of(Op::Le, [&entry.args()[1], &key])?, &value, &body])?;
        }
        last = value;
    }
    body.bind(&key)
}
