//! Palisade's kernel: everything that a theorem has to trust.
//!
//! A [`Theorem`] is made in one way: [`Theory::apply`] checks a [`Step`], which is plain data,
//! against earlier theorems of the same theory. The kernel does not search, read files or call a
//! solver, and it has no axioms. It trusts only the standard library, big integers and, for
//! archives, the RON parser.
//!
//! ```
//! use palisade_kernel::separation::SeparationRule;
//! use palisade_kernel::{Logic, Op, Step, Term, Theory};
//!
//! let theory = Theory::new(Logic::Gps);
//! let cell = Term::of(Op::PointsTo, [&Term::int(1)?, &Term::int(42)?])?;
//! let same = theory.apply(&Step::new(SeparationRule::Reflexive, [cell.clone()]), &[])?;
//! assert_eq!(same.sequent().conclusion, cell.entails(&cell)?);
//!
//! // Only a pure formula holds of every resource.
//! assert!(theory.apply(&Step::new(SeparationRule::PureIntro, [cell]), &[&same]).is_err());
//! # Ok::<(), palisade_kernel::Error>(())
//! ```
//!
//! Read it in this order:
//!
//! 1. [`Term`] and [`Sort`]: what can be said.
//! 2. [`Theory`]: declarations, and the making of theorems.
//! 3. [`pure`]: first-order logic and arithmetic.
//! 4. [`separation`]: the laws of `**` that the program logics share.
//! 5. [`gps`]: the logic of C11 fences.
//! 6. [`lrg`]: local rely-guarantee.
//! 7. [`threads`]: rely-guarantee over fixed threads.
//! 8. [`archive`]: proofs as files, and their replay.

pub mod archive;
mod declaration;
mod definition;
mod error;
pub mod gps;
mod inference;
pub mod limits;
pub mod lrg;
mod meter;
pub mod pure;
pub mod separation;
mod step;
mod term;
mod theory;
pub mod threads;

pub use declaration::Declaration;
pub use error::{Error, Result};
pub use meter::work;
pub use step::{Rule, Sequent, Step};
pub use term::{Binder, Integer, Name, Op, Sort, Symbol, Term, Variable};
pub use theory::{Logic, Theorem, Theory};
