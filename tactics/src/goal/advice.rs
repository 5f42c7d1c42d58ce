//! What would mend a failure. Searches tell one kind from another by its variant, never by its words.

use std::fmt;

use palisade_kernel::Term;
use palisade_syntax::Span;

use crate::quote::quote;

/// One line of help under an error.
#[derive(Clone, Debug)]
pub(crate) enum Advice {
    /// The step goes through after an acquire fence.
    Acquire,
    /// The step goes through after a release fence.
    Release,
    /// The step goes through after an acquire fence and then a release fence.
    BothFences,
    /// A loop needs an invariant that `auto` did not find.
    Invariant,
    /// A parallel composition needs a theorem about this thread.
    ThreadTheorem(Term),
    /// The shared state after an atomic block was inferred, and should be stated.
    StateAfter,
    /// One statement took most of the work that a theorem may have.
    CostlyStatement,
    /// This advice holds if an acquire by the access here lets the proof get further. It is not
    /// shown until that has been tried.
    Untried(Span, Box<Advice>),
    /// Words with a `{}` for each of these terms.
    About(&'static str, Vec<Term>),
    /// Words that only the user reads.
    Note(String),
}

impl fmt::Display for Advice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Advice::Acquire => out.write_str(
                "an acquire is missing: put `fence(acq)` after the relaxed read and before this \
                 point, or make that read `acq`",
            ),
            Advice::Release => out.write_str(
                "a release is missing: put `fence(rel)` before this write and after what it \
                 publishes, or make this write `rel`",
            ),
            Advice::BothFences => out.write_str(
                "two fences are missing: put `fence(acq)` and then `fence(rel)` between the \
                 relaxed read and this write, or make them `acq` and `rel`",
            ),
            Advice::Invariant => out.write_str(
                "this loop changes what is at hand: say how, with `invariant …` before it",
            ),
            Advice::ThreadTheorem(thread) => write!(
                out,
                "there is no theorem at hand about the thread `{}`, so each thread was run on a \
                 private part of its own\nprove a triple about each thread, and name the two after \
                 `par` or `par_hide`",
                quote(thread)
            ),
            Advice::StateAfter => out.write_str(
                "the shared state after an earlier atomic block was inferred, and may be too weak: \
                 state it with `after`",
            ),
            Advice::CostlyStatement => out.write_str(
                "leave it less to guess: give the state of a write with `step at STATE`, give the \
                 theorems after `using` their arguments, and make ghost moves beforehand with `apply`",
            ),
            Advice::Untried(..) => Ok(()),
            Advice::About(words, terms) => out.write_str(&filled(words, terms, &quote)),
            Advice::Note(words) => out.write_str(words),
        }
    }
}

fn filled(words: &str, terms: &[Term], quote: &dyn Fn(&Term) -> String) -> String {
    let quoted = terms.iter().map(quote).chain([String::new()]);
    words.split("{}").zip(quoted).flat_map(|(words, term)| [words.to_owned(), term]).collect()
}

impl From<String> for Advice {
    fn from(words: String) -> Advice {
        Advice::Note(words)
    }
}

impl From<&str> for Advice {
    fn from(words: &str) -> Advice {
        Advice::Note(words.to_owned())
    }
}

/// The advice on one failure, in the order in which it is shown.
#[derive(Clone, Debug, Default)]
pub(crate) struct Help(Vec<Advice>);

impl Help {
    /// The lines to show, if there are any, with each term as `quote` writes it.
    pub(crate) fn describe(&self, quote: &dyn Fn(&Term) -> String) -> Option<String> {
        let lines = self.0.iter().filter_map(|advice| match advice {
            Advice::Untried(..) => None,
            Advice::About(words, terms) => Some(filled(words, terms, quote)),
            advice => Some(advice.to_string()),
        });
        Some(lines.collect::<Vec<_>>().join("\n")).filter(|help| !help.is_empty())
    }

    pub(crate) fn push(&mut self, advice: impl Into<Advice>) {
        self.0.push(advice.into());
    }

    pub(crate) fn extend(&mut self, advice: impl IntoIterator<Item = impl Into<Advice>>) {
        self.0.extend(advice.into_iter().map(Into::into));
    }
}

impl std::ops::Deref for Help {
    type Target = [Advice];

    fn deref(&self) -> &[Advice] {
        &self.0
    }
}
