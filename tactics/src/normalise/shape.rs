//! How a term is cut into a head and the parts that may be rewritten.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::lrg::LrgOp;
use palisade_kernel::{Op, Result, Sort, Term};

/// What it means for two terms to be in one class. A pure formula can stand in either layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Layer {
    /// Each entails the other, which lets one replace the other only under connectives.
    Assertion,
    /// They are equal, which lets one replace the other anywhere.
    Data,
}

/// What is left of a term without its parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Head {
    /// A connective, or an operator on data.
    Operator(Op),
    /// A basic assertion or a binder, with a loose variable for each datum that is cut out.
    Template(Term),
}

impl Head {
    /// The term with this head and `parts`.
    pub(super) fn on(&self, parts: Vec<Term>) -> Result<Term> {
        match self {
            Head::Operator(op) => Term::new(op.clone(), parts),
            Head::Template(template) => template.filled(&parts),
        }
    }
}

/// The head of `term` and its parts, each with its layer.
pub(super) fn split(layer: Layer, term: &Term) -> Result<(Head, Vec<(Layer, Term)>)> {
    let within = |layer: Layer| move |part: &Term| (layer, part.clone());
    let parts = match (layer, term.shape()) {
        (Layer::Data, (op, args)) if !binds(op) && args.iter().all(|arg| arg.sort().is_data()) => {
            args.iter().map(within(Layer::Data)).collect()
        }
        (Layer::Data, _) => return Ok((Head::Template(term.clone()), Vec::new())),
        _ if *term.sort() == Sort::Bool => return cut_out_data(term),
        (_, (Op::Star | Op::Emp, _)) => term.conjuncts().map(within(layer)).collect(),
        (_, (Op::And | Op::Or | Op::Gps(GpsOp::Modal(_) | GpsOp::Arriving), args)) => {
            args.iter().map(within(layer)).collect()
        }
        (_, (Op::Lrg(LrgOp::Transition | LrgOp::Same | LrgOp::Septract), args)) => {
            args.iter().map(within(layer)).collect()
        }
        (_, (Op::If | Op::Implies, [condition, branches @ ..])) => {
            let branches = branches.iter().map(within(layer));
            [(Layer::Data, condition.clone())].into_iter().chain(branches).collect()
        }
        _ => return cut_out_data(term),
    };
    Ok((Head::Operator(term.op().clone()), parts))
}

fn binds(op: &Op) -> bool {
    matches!(op, Op::Bind(_) | Op::Exists | Op::Forall)
}

/// Cuts the outermost data out of `atom`, so that its `Pred` arguments stay in the head.
fn cut_out_data(atom: &Term) -> Result<(Head, Vec<(Layer, Term)>)> {
    let iterated = atom.args().last().filter(|_| *atom.op() == Op::Each);
    let (mut parts, mut holes) = (Vec::new(), 0);
    let template = atom.rewrite(|term, _| {
        if term.sort().is_data() && Some(term) != iterated {
            parts.push((Layer::Data, term.clone()));
            holes += 1;
            return Term::new(Op::Bound(holes - 1, term.sort().clone()), []).map(Some);
        }
        let is_opaque = binds(term.op()) || *term.op() == Op::Each && term != atom;
        Ok(is_opaque.then(|| term.clone()))
    })?;
    parts.reverse();
    Ok((Head::Template(template), parts))
}
