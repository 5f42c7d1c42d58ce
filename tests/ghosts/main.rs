//! PCMs: what is said of those that are refused, what `auto` leaves, and the library.
//!
//! The scripts in `tests/scripts/ghosts` hold the theorems that must and must not be proved.

mod builder;
mod cores;
mod declarations;
mod library;
mod remainders;

use palisade_syntax::{Diagnostic, Disk, Sources, load};
use palisade_tactics::{Checked, check};

/// Checks `items` as a script of GPS+.
fn checked(items: &str) -> Result<Checked, Vec<Diagnostic>> {
    let text = format!("logic gps; {items}");
    load("test.pal", &text, &mut Sources::default(), &Disk).map(|script| check(&script))
}

/// The first thing that is said against `items`, if there is any.
fn complaint(items: &str) -> Option<Diagnostic> {
    match checked(items) {
        Ok(checked) => checked.verdicts().iter().find_map(|verdict| verdict.diagnostic.clone()),
        Err(errors) => errors.into_iter().next(),
    }
}
