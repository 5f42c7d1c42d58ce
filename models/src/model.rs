//! The memory models.

use std::fmt;
use std::str::FromStr;

/// Which executions of a program are consistent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// C11 as repaired by Lahav, Vafeiadis, Kang, Hur and Dreyer.
    #[default]
    Rc11,
    /// The axioms of GPS+: C11 without release sequences, and with `sc` read as `acq_rel`.
    Gps,
    /// Sequential consistency.
    Sc,
    /// Total store order: a load may overtake earlier stores.
    Tso,
    /// Partial store order: a load or a store may overtake earlier stores.
    Pso,
}

impl Model {
    /// Every model, the default first.
    pub const ALL: [Self; 5] = [Self::Rc11, Self::Gps, Self::Sc, Self::Tso, Self::Pso];

    /// The name that [`FromStr`] accepts.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rc11 => "rc11",
            Self::Gps => "gps",
            Self::Sc => "sc",
            Self::Tso => "tso",
            Self::Pso => "pso",
        }
    }

    /// Whether the model knows of data races. The others give every access a meaning.
    pub(crate) fn has_races(self) -> bool {
        matches!(self, Self::Rc11 | Self::Gps)
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A name that no model has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown model `{0}`; the models are rc11, gps, sc, tso and pso")]
pub struct UnknownModel(pub String);

impl FromStr for Model {
    type Err = UnknownModel;

    fn from_str(name: &str) -> Result<Self, UnknownModel> {
        Self::ALL
            .into_iter()
            .find(|model| model.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| UnknownModel(name.to_owned()))
    }
}
