//! Declares two PCMs, proves a lemma about each, and writes their archive, all without a script.
//!
//! Run it as `cargo run --example own_pcm -- budget.ron`, and then `palisade replay budget.ron`.

use std::error::Error;

use palisade_kernel::Logic;
use palisade_tactics::ghost::{Element, Formulas, Nat, Recipe};
use palisade_tactics::{Prover, archive};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("give the path of the archive to write")?;
    let mut prover = Prover::new(Logic::Gps);

    let budget = Formulas::<Nat>::new(0, |a, b| a + b)
        .valid(|a| a.at_most(10))
        .declare(&mut prover, "Budget")?;
    let ledger = Recipe::auth(&budget).declare(&mut prover, "Ledger")?;

    let shrinks = budget.prove::<()>(&mut prover, |()| budget.own(4).moves_to(budget.own(3)))?;
    let is_bounded = ledger.prove::<(Nat, Nat)>(&mut prover, |(whole, part)| {
        let both = ledger.own(Element::whole(whole)) * ledger.own(Element::part(part));
        both.entails(part.at_most(whole))
    })?;

    let theorems = [("budget_shrinks", &shrinks), ("is_bounded", &is_bounded)];
    Ok(std::fs::write(path, archive::write(&prover, theorems))?)
}
