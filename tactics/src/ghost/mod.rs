//! Ghost PCMs from Rust: closures for the operations, the combinators, and lemmas by `auto`.
//!
//! ```
//! use palisade_kernel::Logic;
//! use palisade_tactics::ghost::{Element, Formulas, Nat, Recipe};
//! use palisade_tactics::{Prover, archive};
//!
//! let mut prover = Prover::new(Logic::Gps);
//!
//! // Each of these calls proves the laws of a PCM, and has the kernel check them.
//! let budget = Formulas::<Nat>::new(0, |a, b| a + b)
//!     .valid(|a| a.at_most(10))
//!     .declare(&mut prover, "Budget")?;
//! let ledger = Recipe::auth(&budget).declare(&mut prover, "Ledger")?;
//!
//! let is_bounded = ledger.prove::<(Nat, Nat)>(&mut prover, |(whole, part)| {
//!     let both = ledger.own(Element::whole(whole)) * ledger.own(Element::part(part));
//!     both.entails(part.at_most(whole))
//! })?;
//! assert!(archive::write(&prover, [("is_bounded", &is_bounded)]).contains("is_bounded"));
//!
//! // A broken law is reported with the elements that break it.
//! let broken = Formulas::<Nat>::new(0, |a, b| a + b * 2).declare(&mut prover, "Skewed");
//! assert!(broken.unwrap_err().to_string().contains("must keep the law"));
//! # Ok::<(), palisade_tactics::ghost::Error>(())
//! ```
//!
//! The builder writes the items that a script would have, and checks those. So a PCM means the same
//! in Rust as in a script, and [`Declared::script`] gives the text for one to use.

mod claim;
mod recipe;
mod value;

use palisade_kernel::Declaration;
use palisade_kernel::gps::Pcm;
use palisade_syntax::{Diagnostic, Disk, Script, Sources, load, print_name};

pub use self::claim::{Assertion, Claim};
pub use self::recipe::{Element, Formulas, Recipe};
pub use self::value::{Bool, Data, Expression, Fits, Int, Map, Nat, Rat};
use crate::check::check_in;
use crate::{Checked, Fact, Prover, check};

/// Why a PCM was not declared, or a claim not proved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It has no meaning: an element is not one of this PCM, say.
    #[error("{0}")]
    Malformed(String),
    /// A law or the claim is false, or has no proof that the search could find.
    #[error("{0}")]
    Unproved(String),
}

/// A PCM whose laws the kernel has accepted.
#[derive(Clone, Debug)]
pub struct Declared {
    /// As a script writes it.
    name: String,
    /// The declarations of the PCMs that it is made from, and then its own.
    items: Vec<String>,
    pcm: Pcm,
    warning: Option<String>,
}

impl Declared {
    /// Declares `pcm name body`, after the `items` that it needs.
    fn new(
        prover: &mut Prover,
        name: &str,
        body: &str,
        mut items: Vec<String>,
    ) -> Result<Declared, Error> {
        let written = print_name(name).to_string();
        items.push(format!("pcm {written} {body}"));
        let script = read(&items)?;
        // A theory forgets nothing, so the laws are first tried apart, which leaves the name free.
        let warning = accepted(check(&script))?.warnings().first().map(message);
        accepted(check_in(prover, &script))?;
        let symbol = script.names.symbol(name);
        let Some(Declaration::Pcm(pcm)) = symbol.and_then(|it| prover.theory().declaration(it))
        else {
            return Err(Error::Malformed(format!("a PCM cannot be called {written}")));
        };
        Ok(Declared { name: written, items, pcm: pcm.clone(), warning })
    }

    /// That the ghost variable of a claim has `element` as a part.
    pub fn own(&self, element: impl Expression) -> Assertion {
        Assertion(format!("own(g, {}({}))", self.name, element.text()))
    }

    /// Proves `claim`, for any ghost variable of this PCM and any value of type `T`, as `auto` would.
    ///
    /// `T` is `()` for a claim without values, and a tuple for one with several.
    pub fn prove<T: Data>(
        &self,
        prover: &mut Prover,
        claim: impl FnOnce(&T::Value) -> Claim,
    ) -> Result<Fact, Error> {
        let mut parameters = vec!["g: Ghost".to_owned()];
        let Claim { condition, text } = claim(&T::parameters(&mut parameters));
        let parameters = parameters.join(", ");
        let theorem = format!("theorem it({parameters}) where {condition}: {text} by {{ auto }}");
        let checked = accepted(check_in(prover, &read(&[&self.items[..], &[theorem]].concat())?))?;
        checked.proof("it").cloned().ok_or(Error::Unproved(text))
    }

    /// The PCM as the kernel has it, for steps that are taken with [`Prover::by`].
    pub fn pcm(&self) -> &Pcm {
        &self.pcm
    }

    /// A script that declares the same PCM, for other scripts to `use`.
    pub fn script(&self) -> String {
        script(&self.items)
    }

    /// Why it has no knowledge but its unit, if its cores, or those of a component, do not add up.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }
}

fn script(items: &[String]) -> String {
    format!("logic gps;\n\n{}\n", items.join("\n\n"))
}

fn read(items: &[String]) -> Result<Script, Error> {
    load("pcm.pal", &script(items), &mut Sources::default(), &Disk)
        .map_err(|errors| Error::Malformed(errors.first().map(message).unwrap_or_default()))
}

/// `checked`, unless something in it failed.
fn accepted(checked: Checked) -> Result<Checked, Error> {
    match checked.verdicts().iter().find_map(|verdict| verdict.diagnostic.as_ref()) {
        Some(diagnostic) => Err(Error::Unproved(message(diagnostic))),
        None => Ok(checked),
    }
}

fn message(diagnostic: &Diagnostic) -> String {
    [std::slice::from_ref(&diagnostic.message), &diagnostic.notes].concat().join("\n")
}
