//! What the weak models add to `logic threads`: names for what threads see, caveats and advice.

mod buffers;
mod caveats;

use palisade_kernel::Error;

pub(crate) use self::buffers::{buffered_names, is_defined};

/// How to mend a statement that the kernel refuses with `error`.
pub(super) fn advice(error: &Error) -> Option<&'static str> {
    Some(match error {
        Error::TwoAccesses => {
            "split it: load each shared variable into a `local` in a statement of its own, as \
             `r = y; x = r + 1;` does for `x = y + 1;`"
        }
        Error::WeakAtomic => {
            "these models have no atomic updates: write the statements one after another. An \
             index must be a constant, or depend only on `tid`"
        }
        Error::AuxiliaryAccess => "load the variable into a `local`, and use that",
        Error::MisplacedMark => "write `acquire r = x;` or `release x = r;`",
        Error::StoreInLoop => {
            "proofs have one timestamp for each store in the text, so write out the turns; \
             `palisade explore` runs such loops, and `graph(…)` proves them"
        }
        Error::TwoExits => "set a `local` in the block, and test it afterwards",
        _ => return None,
    })
}
