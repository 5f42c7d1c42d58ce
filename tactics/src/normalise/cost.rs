//! Which of two equal terms is the better.

use palisade_kernel::Op;

use super::shape::Head;

/// The cost of a term is that of its head plus those of its parts. The fields count in order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    /// At how many places a law applies.
    pub(super) redexes: u64,
    size: u64,
    /// Least for literals, then for constants, then for the oldest variables.
    rank: u64,
    /// How many basic assertions the term has when it is written out.
    pub(super) atoms: u64,
}

impl Cost {
    /// The cost of `head` alone.
    pub(super) fn of(head: &Head) -> Cost {
        match head {
            Head::Operator(op) => Cost::of_operator(op),
            Head::Template(template) => {
                let costs = template.subterms(|_| true).map(|term| Cost::of_operator(term.op()));
                costs.fold(Cost { atoms: 1, ..Cost::default() }, Cost::plus)
            }
        }
    }

    fn of_operator(op: &Op) -> Cost {
        let (size, rank) = match op {
            // `**` is free, so that a `**` costs the same however it is grouped.
            Op::Star | Op::Emp | Op::Bound(..) => (0, 0),
            Op::Named(_) => (1, 1),
            Op::Variable(variable) => (1, 2 + u64::from(variable.number)),
            _ => (1, 0),
        };
        Cost { size, rank, ..Cost::default() }
    }

    /// The sum. It saturates, since a shared term can be exponentially large.
    pub(super) fn plus(self, other: Cost) -> Cost {
        Cost {
            redexes: self.redexes.saturating_add(other.redexes),
            size: self.size.saturating_add(other.size),
            rank: self.rank.saturating_add(other.rank),
            atoms: self.atoms.saturating_add(other.atoms),
        }
    }
}
