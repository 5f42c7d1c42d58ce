//! The combinators, and the constructors that each gives its elements.

use palisade_kernel::{Sort, Symbol, Term};

use super::Part;
use crate::ast::Type;
use crate::gps::{part, short_name};

/// A way to make a PCM, from others or from nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combinator {
    /// The unit alone.
    Unit,
    /// Natural numbers under `+`.
    Sum,
    /// Natural numbers under `max`.
    Max,
    /// A value that has one owner.
    Excl,
    /// A value on which all owners agree.
    Agree,
    /// An element of each of two PCMs: `(first, second)`.
    Product,
    /// A product in which one side is the unit.
    Either,
    /// A PCM with a new unit: `(is present, element)`.
    Option,
    /// So many parts of a whole, with an element: `(parts, of how many, element)`.
    Frac,
    /// A whole that has one owner, and parts that it includes: `(owners, whole, part)`.
    Auth,
    /// An element at each integer.
    Map,
}

/// A function that makes elements of a combined PCM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constructor {
    /// `excl(value)`.
    Excl,
    /// `agree(value)`.
    Agree,
    /// `pair(first, second)`.
    Pair,
    /// `left(first)`.
    Left,
    /// `right(second)`.
    Right,
    /// `some(element)`.
    Some,
    /// `share(parts, of, element)`.
    Share,
    /// `whole(element)`.
    Whole,
    /// `part(element)`.
    Part,
    /// `both(whole, part)`.
    Both,
    /// `at(key, element)`.
    At,
    /// `from(low, element)`: the element at each key from `low` up.
    From,
    /// `range(low, high, element)`: the element at each key from `low` to `high - 1`.
    Range,
}

/// A PCM that a combinator makes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Combination {
    /// Its symbol.
    pub pcm: Symbol,
    /// How it is made.
    pub combinator: Combinator,
    /// What it is made from.
    pub components: Vec<Component>,
    /// The type of the value in an `Excl` or an `Agree`, unless that is `Unit`.
    pub(super) payload: Option<Type>,
}

/// A PCM from which another is made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Component {
    /// Its symbol.
    pub pcm: Symbol,
    /// Its one element worth naming, such as that of `Excl(Unit)`. Constructors leave it unsaid.
    pub implied: Option<Term>,
}

impl Combinator {
    /// Each combinator's name, and how many PCMs it takes.
    pub(crate) const ALL: [(&str, Combinator, usize); 11] = [
        ("Unit", Combinator::Unit, 0),
        ("Sum", Combinator::Sum, 0),
        ("Max", Combinator::Max, 0),
        ("Excl", Combinator::Excl, 0),
        ("Agree", Combinator::Agree, 0),
        ("Product", Combinator::Product, 2),
        ("Either", Combinator::Either, 2),
        ("Option", Combinator::Option, 1),
        ("Frac", Combinator::Frac, 1),
        ("Auth", Combinator::Auth, 1),
        ("Map", Combinator::Map, 1),
    ];

    /// The sort of the members, given that of each component, or of the value if there is one.
    pub fn carrier(self, inner: &[Sort]) -> Sort {
        let after = |tags: &[Sort]| Sort::Tuple([tags, inner].concat().into());
        match (self, inner) {
            (_, []) => Sort::Int,
            (Combinator::Map, [values]) => Sort::map(values.clone()),
            (Combinator::Auth, [whole]) => after(&[Sort::Int, whole.clone()]),
            (Combinator::Frac, _) => after(&[Sort::Int, Sort::Int]),
            (Combinator::Option, _) => after(&[Sort::Bool]),
            (Combinator::Product | Combinator::Either, _) => after(&[]),
            _ => after(&[Sort::Int]),
        }
    }

    /// The constructors of its elements.
    pub fn constructors(self) -> &'static [Constructor] {
        match self {
            Combinator::Unit | Combinator::Sum | Combinator::Max => &[],
            Combinator::Excl => &[Constructor::Excl],
            Combinator::Agree => &[Constructor::Agree],
            Combinator::Product => &[Constructor::Pair, Constructor::Left, Constructor::Right],
            Combinator::Either => &[Constructor::Left, Constructor::Right],
            Combinator::Option => &[Constructor::Some],
            Combinator::Frac => &[Constructor::Share],
            Combinator::Auth => &[Constructor::Whole, Constructor::Part, Constructor::Both],
            Combinator::Map => &[Constructor::At, Constructor::From, Constructor::Range],
        }
    }
}

impl Constructor {
    /// The unnamed component of which the constructor `name`, with `arity`, takes one at `position`.
    pub(crate) fn slot(name: &str, position: usize, arity: usize) -> Option<&'static str> {
        Combinator::ALL.iter().find_map(|(_, combinator, count)| {
            let mut signatures = combinator.constructors().iter().map(|it| it.signature());
            let (_, integers, components) = signatures.find(|signature| signature.0 == name)?;
            let index = components.get(position.checked_sub(integers)?)?;
            (arity == integers + components.len()).then(|| slot_names(*count)[*index])
        })
    }

    /// Its name, how many integers it takes, and then the components of which it takes an element.
    pub(super) fn signature(self) -> (&'static str, usize, &'static [usize]) {
        match self {
            Constructor::Excl => ("excl", 0, &[]),
            Constructor::Agree => ("agree", 0, &[]),
            Constructor::Pair => ("pair", 0, &[0, 1]),
            Constructor::Left => ("left", 0, &[0]),
            Constructor::Right => ("right", 0, &[1]),
            Constructor::Some => ("some", 0, &[0]),
            Constructor::Share => ("share", 2, &[0]),
            Constructor::Whole => ("whole", 0, &[0]),
            Constructor::Part => ("part", 0, &[0]),
            Constructor::Both => ("both", 0, &[0, 0]),
            Constructor::At => ("at", 1, &[0]),
            Constructor::From => ("from", 1, &[0]),
            Constructor::Range => ("range", 2, &[0]),
        }
    }
}

/// What the components of a combinator are called, if it has `count` and they have no names.
pub(super) fn slot_names(count: usize) -> &'static [&'static str] {
    if count == 2 { &["first", "second"] } else { &["inner"] }
}

impl Combination {
    /// The symbol for `constructor`, which must be one of the combinator's.
    pub fn symbol(&self, constructor: Constructor) -> Symbol {
        let sort = |slot: Option<&Symbol>| slot.map_or(Sort::Int, |inner| inner.params[0].clone());
        let params = self.slots(constructor).into_iter().map(sort);
        let params: Vec<Sort> = params.chain(self.payload.iter().map(Type::sort)).collect();
        part(&self.pcm.name, constructor.signature().0, params, self.pcm.params[0].clone())
    }

    /// The constructor that `symbol` is.
    pub fn constructor(&self, symbol: &Symbol) -> Option<Constructor> {
        let name = short_name(symbol, &self.pcm)?;
        self.combinator.constructors().iter().copied().find(|it| it.signature().0 == name)
    }

    /// The element that `constructor` leaves unsaid, in place of its last argument.
    pub fn implied(&self, constructor: Constructor) -> Option<&Term> {
        match constructor.signature() {
            // A whole may well be the unit, so it is always spelt out.
            (_, _, [only]) if self.combinator != Combinator::Auth => {
                self.components[*only].implied.as_ref()
            }
            _ => None,
        }
    }

    /// For each argument of `constructor`, the PCM that it is an element of, or none for an integer.
    pub(super) fn slots(&self, constructor: Constructor) -> Vec<Option<&Symbol>> {
        let (_, integers, components) = constructor.signature();
        let spelt_out = components.iter().filter(|_| self.implied(constructor).is_none());
        let elements = spelt_out.map(|index| Some(&self.components[*index].pcm));
        std::iter::repeat_n(None, integers).chain(elements).collect()
    }

    /// Its one element worth naming, if it has one.
    pub(super) fn sole_element(&self) -> Option<Term> {
        let symbol = match (self.combinator, &self.payload) {
            (Combinator::Unit, _) => Part::Unit.symbol(&self.pcm),
            (Combinator::Excl, None) => self.symbol(Constructor::Excl),
            (Combinator::Agree, None) => self.symbol(Constructor::Agree),
            _ => return None,
        };
        Term::named(&symbol, []).ok()
    }
}
