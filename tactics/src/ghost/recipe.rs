//! The two ways to make a PCM, by formulas and by combinators, and the elements of the second.

use std::marker::PhantomData;

use super::value::Text;
use super::{Bool, Data, Declared, Error, Expression, Fits, Int};
use crate::Prover;

/// A PCM on the carrier `T`, given by closures. A sum is defined where it is in `T` and valid.
#[derive(Clone, Debug)]
pub struct Formulas<T> {
    unit: String,
    compose: String,
    valid: String,
    core: String,
    carrier: PhantomData<T>,
}

impl<T: Data> Formulas<T> {
    /// The PCM with this unit and this sum, in which all is valid and only the unit can be copied.
    pub fn new(
        unit: impl Fits<T::Value>,
        compose: impl FnOnce(&T::Value, &T::Value) -> T::Value,
    ) -> Formulas<T>
    where
        T::Value: Expression,
    {
        let compose = compose(&T::value("a".into()), &T::value("b".into())).text();
        let (unit, valid) = (unit.text(), true.text());
        Formulas { core: unit.clone(), unit, compose, valid, carrier: PhantomData }
    }

    /// Says which members of the carrier are elements.
    pub fn valid(self, valid: impl FnOnce(&T::Value) -> Bool) -> Formulas<T> {
        Formulas { valid: valid(&T::value("a".into())).text(), ..self }
    }

    /// Says what part of an element can be copied.
    pub fn core<V: Fits<T::Value>>(self, core: impl FnOnce(T::Value) -> V) -> Formulas<T> {
        Formulas { core: core(T::value("a".into())).text(), ..self }
    }

    /// Proves the laws, and declares the PCM in the theory of `prover`.
    pub fn declare(&self, prover: &mut Prover, name: &str) -> Result<Declared, Error> {
        let Formulas { unit, compose, valid, core, .. } = self;
        let lines = [
            format!("carrier {}", T::name()),
            format!("unit {unit}"),
            format!("compose(a, b) = {compose}"),
            format!("valid(a) = {valid}"),
            format!("core(a) = {core}"),
        ];
        Declared::new(prover, name, &format!("{{\n    {};\n}}", lines.join(";\n    ")), Vec::new())
    }
}

/// A PCM given by a combinator. A component is another recipe, or a reference to a [`Declared`] PCM.
#[derive(Clone, Debug)]
pub struct Recipe {
    text: String,
    /// The declarations of the components that have names.
    items: Vec<String>,
}

impl From<&Declared> for Recipe {
    fn from(declared: &Declared) -> Recipe {
        Recipe { text: declared.name.clone(), items: declared.items.clone() }
    }
}

impl Recipe {
    fn of<const N: usize>(combinator: &str, components: [Recipe; N]) -> Recipe {
        let mut items = Vec::new();
        for item in components.iter().flat_map(|component| &component.items) {
            if !items.contains(item) {
                items.push(item.clone());
            }
        }
        Recipe { text: applied(combinator, components.map(|component| component.text)), items }
    }

    /// The unit alone.
    pub fn unit() -> Recipe {
        Recipe::of("Unit", [])
    }

    /// Natural numbers under `+`.
    pub fn sum() -> Recipe {
        Recipe::of("Sum", [])
    }

    /// Natural numbers under `max`, which can all be copied.
    pub fn max() -> Recipe {
        Recipe::of("Max", [])
    }

    /// A value of `T` that has one owner: [`Element::excl`].
    pub fn excl<T: Data>() -> Recipe {
        Recipe::of(&applied("Excl", [T::name()]), [])
    }

    /// A value of `T` on which all owners agree: [`Element::agree`].
    pub fn agree<T: Data>() -> Recipe {
        Recipe::of(&applied("Agree", [T::name()]), [])
    }

    /// An element of each PCM: [`Element::pair`], [`Element::left`] and [`Element::right`].
    pub fn product(first: impl Into<Recipe>, second: impl Into<Recipe>) -> Recipe {
        Recipe::of("Product", [first.into(), second.into()])
    }

    /// An element of one PCM or of the other: [`Element::left`] and [`Element::right`].
    pub fn either(first: impl Into<Recipe>, second: impl Into<Recipe>) -> Recipe {
        Recipe::of("Either", [first.into(), second.into()])
    }

    /// A PCM with a new unit: [`Element::some`].
    pub fn option(inner: impl Into<Recipe>) -> Recipe {
        Recipe::of("Option", [inner.into()])
    }

    /// So many parts of a whole, with an element: [`Element::share`].
    pub fn frac(inner: impl Into<Recipe>) -> Recipe {
        Recipe::of("Frac", [inner.into()])
    }

    /// One whole, and parts that it includes: [`Element::whole`], [`Element::part`] and [`Element::both`].
    pub fn auth(inner: impl Into<Recipe>) -> Recipe {
        Recipe::of("Auth", [inner.into()])
    }

    /// An element at each integer: [`Element::at`], [`Element::from`] and [`Element::range`].
    pub fn map(inner: impl Into<Recipe>) -> Recipe {
        Recipe::of("Map", [inner.into()])
    }

    /// Proves the laws from those of the components, and declares the PCM in the theory of `prover`.
    pub fn declare(&self, prover: &mut Prover, name: &str) -> Result<Declared, Error> {
        Declared::new(prover, name, &format!("= {};", self.text), self.items.clone())
    }
}

/// An element of a [`Recipe`]. That of [`Recipe::sum`], [`Recipe::max`] or [`Formulas`] is a plain value.
///
/// Where a script leaves an argument out, as in `at(3)` for `Map(Excl(Unit))`, give `()`.
#[derive(Clone, Debug)]
pub struct Element(String);

impl Text for Element {
    fn text(&self) -> String {
        self.0.clone()
    }
}

macro_rules! constructors {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:path),*);)*) => {
        impl Element {$(
            $(#[$doc])*
            pub fn $name($($argument: impl $type),*) -> Element {
                Element(applied(stringify!($name), [$($argument.text()),*]))
            }
        )*}
    };
}

constructors! {
    /// The unit of any PCM.
    unit();
    /// The sum of two elements of any PCM.
    compose(a: Expression, b: Expression);
    /// The one owner's `value`.
    excl(value: Expression);
    /// The `value` that all owners agree on.
    agree(value: Expression);
    /// An element on each side.
    pair(first: Expression, second: Expression);
    /// An element of the first side, and nothing of the second.
    left(first: Expression);
    /// An element of the second side, and nothing of the first.
    right(second: Expression);
    /// An element that is not the new unit.
    some(element: Expression);
    /// So many `parts` of so many, with `element`.
    share(parts: Fits<Int>, of: Fits<Int>, element: Expression);
    /// The whole.
    whole(element: Expression);
    /// A part of the whole.
    part(element: Expression);
    /// The whole, and a part of it.
    both(whole: Expression, part: Expression);
    /// `element` at `key`.
    at(key: Fits<Int>, element: Expression);
    /// `element` at each key from `low` up.
    from(low: Fits<Int>, element: Expression);
    /// `element` at each key from `low` to `high - 1`.
    range(low: Fits<Int>, high: Fits<Int>, element: Expression);
}

/// `name` on those of `arguments` that are not empty.
fn applied<const N: usize>(name: &str, arguments: [String; N]) -> String {
    let given = Vec::from_iter(arguments.into_iter().filter(|argument| !argument.is_empty()));
    if given.is_empty() { name.to_owned() } else { format!("{name}({})", given.join(", ")) }
}
