//! Declares a PCM and proves an update by the kernel's own terms and rules, with no builder and no tactic.
//!
//! Run it as `cargo run --example kernel_steps -- budget.ron`, and then `palisade replay budget.ron`.

use std::error::Error;

use palisade_kernel::gps::{GpsOp, GpsRule, Pcm};
use palisade_kernel::{Declaration, Logic, Op, Sort, Symbol, Term};
use palisade_tactics::{Fact, Prover, archive, arithmetic};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Natural numbers under `+`, of which there may be 10 in all.
fn budget() -> Result<Pcm> {
    let members = [Term::variable(0, "a", Sort::Int)?, Term::variable(1, "b", Sort::Int)?];
    let ([a, b], zero) = (&members, Term::int(0)?);
    // Each operation is a template, whose variables are its arguments.
    Ok(Pcm {
        symbol: Symbol { name: "Budget".into(), params: [Sort::Int].into(), sort: Sort::Element },
        carrier: Term::of(Op::Le, [&zero, a])?.abstracted(&members[..1])?,
        valid: Term::of(Op::Le, [a, &Term::int(10)?])?.abstracted(&members[..1])?,
        compose: Term::of(Op::Add, [a, b])?.abstracted(&members)?,
        core: zero.clone(),
        unit: zero,
    })
}

/// Declares `pcm`. The kernel lists its laws, and wants a proof of each.
fn declare(prover: &mut Prover, pcm: &Pcm) -> Result<()> {
    let declaration = Declaration::Pcm(pcm.clone());
    let mut proofs = Vec::new();
    for law in prover.theory().obligations(&declaration)? {
        proofs.push(arithmetic::prove(prover, &[], &law)?);
    }
    Ok(prover.declare(declaration, proofs)?)
}

/// `forall g. own(g, Budget(4)) |=> own(g, Budget(3))`.
fn budget_shrinks(prover: &Prover, pcm: &Pcm) -> Result<Fact> {
    let (name, frame) = (prover.fresh("g", Sort::Ghost)?, prover.fresh("frame", Sort::Int)?);
    let own =
        |value: &Term| Term::of(GpsOp::Own, [&name, &Term::named(&pcm.symbol, [value.clone()])?]);
    let (before, after) = (&Term::int(4)?, &Term::int(3)?);
    // An update must preserve every frame: what fits beside 4 must fit beside 3.
    let fitted = pcm.are_elements(&[before, &frame, &pcm.sum(before, &frame)?])?;
    let fits = pcm.are_elements(&[after, &pcm.sum(after, &frame)?])?;
    let preserved = arithmetic::prove(prover, &[], &fitted.implies(&fits)?)?;
    let update =
        prover.by(GpsRule::GhostUpdate, [own(before)?, own(after)?, frame], [&preserved])?;
    Ok(prover.generalise(&update, &[name])?)
}

/// The text of an archive that holds the PCM and the theorem.
fn archived() -> Result<String> {
    let (mut prover, pcm) = (Prover::new(Logic::Gps), budget()?);
    declare(&mut prover, &pcm)?;
    let theorem = budget_shrinks(&prover, &pcm)?;
    Ok(archive::write(&prover, [("budget_shrinks", &theorem)]))
}

fn main() -> Result<()> {
    let path = std::env::args().nth(1).ok_or("give the path of the archive to write")?;
    Ok(std::fs::write(path, archived()?)?)
}
