//! Random PCMs with cores.
//!
//! An element is a set of atoms: two exclusive tokens, each young or old, and two facts that exclude
//! each other. Random rules make a fact follow from one token, or only from two together. The core of
//! an element is its facts. It is valid if no ageing of its tokens leads to both facts, so to age a
//! token is always a frame-preserving update.

use fastrand::Rng;
use palisade_kernel::gps::Pcm;
use palisade_kernel::{Op, Sort, Symbol, Term};

/// A set of atoms, as bits.
pub(super) type Element = u8;

pub(super) const UNIT: Element = 0;
/// For each token, its young atom and its old one.
pub(super) const TOKENS: [[Element; 2]; 2] = [[1, 2], [4, 8]];
pub(super) const FACTS: [Element; 2] = [16, 32];
const ATOMS: u32 = 6;
const KNOWLEDGE: Element = FACTS[0] | FACTS[1];

/// The rules of one PCM: which atoms together give which fact.
pub(super) struct Rules(Vec<(Element, Element)>);

impl Rules {
    pub(super) fn new(random: &mut Rng) -> Rules {
        let pairs = TOKENS[0].into_iter().flat_map(|a| TOKENS[1].map(|b| a | b));
        let premises: Vec<Element> = TOKENS.concat().into_iter().chain(pairs).collect();
        loop {
            let mut rules = Rules(Vec::new());
            for premise in &premises {
                if random.u8(..10) < if premise.count_ones() == 1 { 1 } else { 6 } {
                    rules.0.push((*premise, FACTS[usize::from(random.bool())]));
                }
            }
            if rules.sum(TOKENS[0][0], TOKENS[1][0]).is_some() {
                return rules;
            }
        }
    }

    /// `atoms`, with the facts that follow from them.
    pub(super) fn closed(&self, atoms: Element) -> Element {
        let fired = self.0.iter().filter(|(premise, _)| atoms & premise == *premise);
        fired.fold(atoms, |all, (_, fact)| all | fact)
    }

    /// `element` with `token` aged, if it has that token young.
    pub(super) fn aged(&self, element: Element, [young, old]: [Element; 2]) -> Option<Element> {
        (element & young != 0).then(|| self.closed(element & !young | old))
    }

    fn is_valid(&self, element: Element) -> bool {
        let mut futures = TOKENS.into_iter().filter_map(|token| self.aged(element, token));
        element & KNOWLEDGE != KNOWLEDGE && futures.all(|future| self.is_valid(future))
    }

    pub(super) fn sum(&self, a: Element, b: Element) -> Option<Element> {
        let clash =
            TOKENS.iter().any(|[young, old]| a & (young | old) != 0 && b & (young | old) != 0);
        Some(self.closed(a | b)).filter(|sum| !clash && self.is_valid(*sum))
    }

    /// The largest element that makes `whole` together with `part`, if there is one.
    pub(super) fn rest(&self, whole: Element, part: Element) -> Option<Element> {
        Some(whole & !part | core(whole)).filter(|rest| self.sum(part, *rest) == Some(whole))
    }

    /// The same PCM by formulas over tuples. A last field marks a sum that has a token twice.
    pub(super) fn declaration(&self) -> Pcm {
        let sort = Sort::Tuple(vec![Sort::Bool; ATOMS as usize + 1].into());
        let both = [0, 1].map(|number| Term::variable(number, "a", sort.clone()).unwrap());
        let field = |member: &Term, index: u32| Term::of(Op::Field(index), [member]).unwrap();
        let [a, b] =
            both.each_ref().map(|it| (0..=ATOMS).map(|index| field(it, index)).collect::<Vec<_>>());
        let (all, any) = (
            |parts: Vec<Term>| Term::and(parts).unwrap(),
            |parts: Vec<Term>| Term::or(parts).unwrap(),
        );
        let chosen = |fields: &[Term], atoms: Element| -> Vec<Term> {
            (0..ATOMS as usize)
                .filter(|at| atoms >> at & 1 == 1)
                .map(|at| fields[at].clone())
                .collect()
        };
        let has_no = |atoms: Element| all(chosen(&a, atoms)).negated().unwrap();

        let mut carrier = vec![a[ATOMS as usize].negated().unwrap()];
        carrier.extend(TOKENS.map(|[young, old]| has_no(young | old)));
        let mut sum: Vec<Term> =
            a.iter().zip(&b).map(|(x, y)| any(vec![x.clone(), y.clone()])).collect();
        for (premise, fact) in &self.0 {
            carrier.push(all(chosen(&a, *premise)).implies(&all(chosen(&a, *fact))).unwrap());
            let at = fact.ilog2() as usize;
            sum[at] = any(vec![sum[at].clone(), all(chosen(&sum, *premise))]);
        }
        let twice = TOKENS.map(|[young, old]| {
            all(vec![any(chosen(&a, young | old)), any(chosen(&b, young | old))])
        });
        sum[ATOMS as usize] = any([&sum[ATOMS as usize..], &twice].concat());
        let is_doomed = |atoms: &Element| !self.is_valid(self.closed(*atoms));
        let is_single = |atoms: &Element| {
            TOKENS.iter().all(|[young, old]| atoms & young == 0 || atoms & old == 0)
        };
        let valid = (0..1 << ATOMS).filter(is_single).filter(is_doomed).map(has_no);
        let core = (0..=ATOMS as usize).map(|at| match KNOWLEDGE >> at & 1 {
            1 => a[at].clone(),
            _ => Term::bool(false).unwrap(),
        });
        let tuple = |fields: Vec<Term>| Term::new(Op::Tuple, fields).unwrap();
        Pcm {
            symbol: Symbol { name: "Ghosts".into(), params: [sort].into(), sort: Sort::Element },
            carrier: all(carrier).abstracted(&both[..1]).unwrap(),
            valid: all(valid.collect()).abstracted(&both[..1]).unwrap(),
            unit: literal(UNIT),
            compose: tuple(sum).abstracted(&both).unwrap(),
            core: tuple(core.collect()).abstracted(&both[..1]).unwrap(),
        }
    }
}

pub(super) fn core(element: Element) -> Element {
    element & KNOWLEDGE
}

pub(super) fn literal(element: Element) -> Term {
    let fields = (0..=ATOMS).map(|at| Term::bool(element >> at & 1 == 1).unwrap());
    Term::new(Op::Tuple, fields.collect::<Vec<_>>()).unwrap()
}
