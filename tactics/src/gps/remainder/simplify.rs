//! Keeping remainders short. Nothing is proved here, so any term that is likely to be equal will do.

use palisade_kernel::{Declaration, Op, Result, Term};

use super::Taking;

impl Taking<'_> {
    /// What `term` stands for, if it applies a definition that is not recursive.
    pub(super) fn body(&self, term: &Term) -> Option<Term> {
        match self.proof.theory().declaration(term.as_symbol()?)? {
            Declaration::Definition { body, .. } => body.filled(term.args()).ok(),
            _ => None,
        }
    }

    /// A field of `tuple`.
    pub(super) fn field(&self, tuple: &Term, index: u32) -> Result<Term> {
        self.selected(&Term::of(Op::Field(index), [tuple])?)
    }

    /// `term` with each field and key taken, as far as definitions and `if` allow.
    pub(super) fn selected(&self, term: &Term) -> Result<Term> {
        let mut fuel = 4 * super::DEPTH;
        self.select(term, &mut fuel)
    }

    fn select(&self, term: &Term, fuel: &mut u32) -> Result<Term> {
        *fuel = fuel.saturating_sub(1);
        match term.shape() {
            _ if *fuel == 0 || !term.is_closed() => Ok(term.clone()),
            (Op::Field(_) | Op::Apply, [whole, key @ ..]) => {
                let of = |whole: &Term| term.with_args([std::slice::from_ref(whole), key].concat());
                let whole = self.select(whole, fuel)?;
                match (term.op(), whole.shape(), self.body(&whole)) {
                    (Op::Field(index), (Op::Tuple, fields), _) => {
                        self.select(&fields[*index as usize], fuel)
                    }
                    (_, (Op::Bind(_), _), _) => self.select(&whole.at(&key[0])?, fuel),
                    (_, (Op::If, [test, a, b]), _) => {
                        self.select(&Term::of(Op::If, [test, &of(a)?, &of(b)?])?, fuel)
                    }
                    (_, _, Some(body)) => self.select(&of(&body)?, fuel),
                    _ => of(&whole),
                }
            }
            (Op::Named(_) | Op::Bind(_), _) => Ok(term.clone()),
            (_, args) => {
                let args = args.iter().map(|arg| self.select(arg, fuel)).collect::<Result<_>>()?;
                term.with_args(args).map(decided)
            }
        }
    }

    /// The sum of `added` less that of `taken`, with like terms gathered.
    pub(super) fn difference(&self, added: &[Term], taken: &[Term]) -> Result<Term> {
        let total =
            |terms: &[Term]| Term::new(Op::Add, [terms, &[Term::int(0)?, Term::int(0)?]].concat());
        self.facts.linear(&Term::of(Op::Sub, [&total(added)?, &total(taken)?])?).term()
    }
}

/// The branch that an `if` takes, where that is plain to see.
fn decided(term: Term) -> Term {
    let (Op::If, [test, then, otherwise]) = term.shape() else { return term };
    let holds = match test.shape() {
        _ if then == otherwise => true,
        (Op::Bool(holds), _) => *holds,
        (Op::Eq, [a, b]) if a == b || a.as_int().and(b.as_int()).is_some() => a == b,
        _ => return term,
    };
    if holds { then.clone() } else { otherwise.clone() }
}
