//! The memory orders of C11.

use std::fmt;

/// How strongly an access or a fence is ordered.
///
/// Any order may stand on any operation, and a half that does not apply is ignored: an acquire
/// store is a relaxed one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Order {
    /// `na`: a plain access, which must not race.
    NonAtomic,
    /// `rlx`
    Relaxed,
    /// `acq`
    Acquire,
    /// `rel`
    Release,
    /// `acq_rel`
    AcqRel,
    /// `sc`
    SeqCst,
}

impl Order {
    pub(crate) fn is_atomic(self) -> bool {
        self != Self::NonAtomic
    }

    pub(crate) fn acquires(self) -> bool {
        matches!(self, Self::Acquire | Self::AcqRel | Self::SeqCst)
    }

    pub(crate) fn releases(self) -> bool {
        matches!(self, Self::Release | Self::AcqRel | Self::SeqCst)
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NonAtomic => "na",
            Self::Relaxed => "rlx",
            Self::Acquire => "acq",
            Self::Release => "rel",
            Self::AcqRel => "acq_rel",
            Self::SeqCst => "sc",
        })
    }
}
