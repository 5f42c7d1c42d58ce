//! The memory models that `--model` can name.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use palisade_kernel::threads::{self, graph::Table};
use palisade_models::Model;

/// A model for litmus tests and `fn main()`, or one that only `logic threads` has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    Accesses(Model),
    Timestamps,
    Tso,
    Pso,
    Rmo,
    Ar,
}

const FOR_THREADS: [(&str, Choice); 5] = [
    ("timestamps", Choice::Timestamps),
    ("graph(tso)", Choice::Tso),
    ("graph(pso)", Choice::Pso),
    ("graph(rmo)", Choice::Rmo),
    ("graph(ar)", Choice::Ar),
];

impl Choice {
    pub(crate) fn parser() -> impl TypedValueParser<Value = Choice> {
        let names =
            Model::ALL.map(Model::name).into_iter().chain(FOR_THREADS.map(|(name, _)| name));
        PossibleValuesParser::new(names).try_map(|name| {
            let own = FOR_THREADS.into_iter().find(|(own, _)| own.eq_ignore_ascii_case(&name));
            own.map_or_else(|| name.parse().map(Choice::Accesses), |(_, choice)| Ok(choice))
        })
    }

    /// The model for `logic threads`. There, `tso` and `pso` stand for the graphs of those names.
    pub(crate) fn for_threads(self) -> threads::Model {
        threads::Model::Graph(match self {
            Choice::Tso | Choice::Accesses(Model::Tso) => Table::Tso,
            Choice::Pso | Choice::Accesses(Model::Pso) => Table::Pso,
            Choice::Rmo => Table::Rmo,
            Choice::Ar => Table::Ar,
            Choice::Timestamps => return threads::Model::Timestamps,
            Choice::Accesses(_) => return threads::Model::Sc,
        })
    }
}
