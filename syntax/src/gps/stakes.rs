//! The stakes of protocols: the `total` of each state, or the one line `single writer;`.
//!
//! The total of a state with a single writer is that state itself, exclusively. So whoever holds it
//! knows the latest state, and no one else can change it.

use palisade_kernel::gps::{GpsOp, StakeRole, Stakes};
use palisade_kernel::{self as kernel, Declaration, Op, Sort, Symbol, Term};
use palisade_source::{Diagnostic, Span};

use super::{Constructor, PcmKind, ast, pcm};
use crate::ast::Type;
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Resolved, Scope, Table};

/// How a protocol gets its stakes.
pub(super) enum Staking {
    Totals,
    SingleWriter(Writer),
}

/// How the states of a protocol are encoded: by their position, if there are several, and then the
/// parameters of all of them, with those of the others blank. Names have no blank, and are left out.
pub(super) struct Writer {
    pcm: Symbol,
    /// For each field, the state and the position of its parameter.
    fields: Vec<Option<(usize, usize)>>,
    states: Vec<Symbol>,
}

/// Enters the stakes of `protocol`, if it has any.
pub(super) fn declare(
    table: &mut Table,
    written: &ast::Protocol,
    protocol: &Symbol,
    states: &[Symbol],
) -> Result<()> {
    let with_total = written.states.iter().find_map(|state| state.total.as_ref());
    let staking = match (written.single_writer, with_total) {
        (None, None) => return Ok(()),
        (Some(span), Some(total)) => {
            return Err(Diagnostic::new(
                total.span,
                "a protocol with a single writer has no other totals",
            )
            .with_label(span, "this gives each state its total"));
        }
        (Some(span), None) => {
            Staking::SingleWriter(Writer::new(table, written, protocol, states, span)?)
        }
        (None, Some(total)) => match written.states.iter().find(|state| state.total.is_none()) {
            None => Staking::Totals,
            Some(ast::State { name, .. }) => {
                return Err(Diagnostic::new(name.span, format!("`{}` needs a `total`", name.text))
                    .with_label(total.span, "since this state has one"));
            }
        },
    };
    table.gps_mut().stakes.insert(protocol.name.clone(), staking);
    Ok(())
}

impl Writer {
    fn new(
        table: &mut Table,
        written: &ast::Protocol,
        protocol: &Symbol,
        states: &[Symbol],
        span: Span,
    ) -> Result<Writer> {
        let (mut fields, mut types) = (Vec::new(), Vec::new());
        for (family, state) in written.states.iter().enumerate() {
            let params = state.params.iter().enumerate();
            for (position, param) in params.filter(|(_, param)| pcm::has_blank(&param.ty)) {
                fields.push(Some((family, position)));
                types.push(param.ty.clone());
            }
        }
        if states.len() > 1 || fields.is_empty() {
            fields.insert(0, None);
            types.insert(0, Type::Int);
        }
        let payload =
            if let [only] = &types[..] { only.clone() } else { Type::Tuple(types.into()) };
        let name = format!("{}::writer", protocol.name);
        let pcm = pcm::declare_exclusive(table, &name, payload, span)?;
        Ok(Writer { pcm, fields, states: states.to_vec() })
    }

    fn total(&self, table: &Table, state: &Term) -> kernel::Result<Term> {
        let family = self.states.iter().position(|symbol| state.as_symbol() == Some(symbol));
        let (Some(family), Some(PcmKind::Combined(exclusive))) =
            (family, table.gps().pcms.get(&self.pcm.name))
        else {
            return Err(kernel::Error::Shape("a state of the protocol"));
        };
        let field = |field: &Option<(usize, usize)>| match *field {
            None => Term::int(family),
            Some((owner, position)) if owner == family => Ok(state.args()[position].clone()),
            Some((owner, position)) => pcm::blank_of(&self.states[owner].params[position]),
        };
        let mut fields = self.fields.iter().map(field).collect::<kernel::Result<Vec<_>>>()?;
        let code = if fields.len() == 1 { fields.remove(0) } else { Term::new(Op::Tuple, fields)? };
        Term::named(&self.pcm, [Term::named(&exclusive.symbol(Constructor::Excl), [code])?])
    }
}

/// The total of `state`, which is written as `written`, if its protocol has stakes.
pub(super) fn total(
    scope: &mut Scope<'_>,
    protocol: &Symbol,
    written: &ast::State,
    state: &Term,
) -> Result<Option<Term>> {
    match (scope.table.gps().stakes.get(&protocol.name), &written.total) {
        (Some(Staking::SingleWriter(writer)), _) => {
            writer.total(scope.table, state).at(written.name.span).map(Some)
        }
        (_, total) => total.as_ref().map(|total| scope.term_of(total, &Sort::Element)).transpose(),
    }
}

/// The declarations of the PCM that `single writer;` stands for, if `protocol` has that line.
pub(super) fn writer_pcm(
    scope: &Scope<'_>,
    written: &ast::Protocol,
    protocol: &Symbol,
) -> Result<Vec<Resolved>> {
    let Some(Staking::SingleWriter(writer)) = scope.table.gps().stakes.get(&protocol.name) else {
        return Ok(Vec::new());
    };
    let declarations = pcm::resolve_combined(scope.table, &writer.pcm, &written.name)?;
    Ok(declarations.into_iter().map(|it| scope.item(&written.name, it, None)).collect())
}

fn staking<'t>(table: &'t Table, protocol: &Term) -> Option<&'t Staking> {
    table.gps().stakes.get(&protocol.as_symbol()?.name)
}

/// `writer(l, T, s)`, given `at(l, T, s)`.
pub(super) fn writer(table: &Table, at: &Term, span: Span) -> Result<Term> {
    let (Some(Staking::SingleWriter(writer)), [address, protocol, state]) =
        (staking(table, &at.args()[1]), at.args())
    else {
        return Err(Diagnostic::new(span, "only a protocol with `single writer;` has a `writer`"));
    };
    let total = writer.total(table, state).at(span)?;
    Term::of(GpsOp::Stake, [address, protocol, &total]).and_then(|stake| at.beside(&stake)).at(span)
}

/// Checks that the protocol of `stake`, which is written at `span`, has stakes.
pub(super) fn ensure_staked(table: &Table, stake: &Term, span: Span) -> Result<()> {
    staking(table, &stake.args()[1]).map(drop).ok_or_else(|| {
        Diagnostic::new(span, "this protocol has no stakes")
            .with_help("give each of its states a `total`")
    })
}

/// Makes keys of the stakes of each protocol whose stake opens one of the escrows in `declarations`.
pub(crate) fn settle_roles<'d>(declarations: impl Iterator<Item = &'d mut Declaration>) {
    let (mut staked, mut keyed) = (Vec::new(), Vec::new());
    for declaration in declarations {
        match declaration {
            Declaration::Staked(protocol, Stakes { role, .. }) => {
                staked.push((&protocol.symbol, role))
            }
            Declaration::Escrow(escrow) if *escrow.key.op() == GpsOp::Stake.into() => {
                keyed.extend(escrow.key.args()[1].as_symbol());
            }
            _ => {}
        }
    }
    for (_, role) in staked.into_iter().filter(|(protocol, _)| keyed.contains(protocol)) {
        *role = StakeRole::Key;
    }
}
