//! The values that closures compute with. Each is the text of an expression, in its own brackets.

use std::cell::Cell;
use std::marker::PhantomData;
use std::ops;

pub(super) use self::sealed::Text;
use self::sealed::{Fit, Type};

/// The methods of the public traits, which nothing outside can implement.
mod sealed {
    pub trait Text {
        /// The expression. That of `()` is empty.
        fn text(&self) -> String;
    }

    pub trait Fit<V>: Text {
        /// The expression, as one of type `V` whatever stands around it.
        fn fitted(&self) -> String {
            self.text()
        }
    }

    pub trait Type {
        /// What a closure is given for it.
        type Value;

        /// The type, as a script writes it.
        fn name() -> String;

        /// The value that `text` is.
        fn value(text: String) -> Self::Value;

        /// Adds a theorem's parameters for one such value, and gives that value.
        fn parameters(all: &mut Vec<String>) -> Self::Value {
            let name = format!("x{}", all.len());
            all.push(format!("{name}: {}", Self::name()));
            Self::value(name)
        }
    }
}

/// A value, a reference to one, an `i64`, a `bool`, a tuple of those, or an [`Element`](super::Element).
pub trait Expression: Text {}

impl<T: Text> Expression for T {}

/// An expression that can stand for a `V`, as `0` can for an [`Int`] or a [`Rat`].
pub trait Fits<V>: Fit<V> {}

impl<V, T: Fit<V>> Fits<V> for T {}

/// A type of data: [`Int`], [`Nat`], [`Rat`], [`Bool`], a [`Map`], a tuple of two to four, or `()`.
///
/// A closure gets a value of the same type, but an [`Int`] for a [`Nat`].
pub trait Data: Type {}

impl<T: Type> Data for T {}

/// An unbounded integer, with `+`, `-`, `*`, and Euclidean `/` and `%`.
#[derive(Clone, Debug)]
pub struct Int(String);

/// The type of the [`Int`]s that are not negative.
#[derive(Debug)]
pub enum Nat {}

/// A rational, with `+`, `-`, `*` and `/`.
#[derive(Clone, Debug)]
pub struct Rat(String);

/// A formula, with `&`, `|` and `!`.
#[derive(Clone, Debug)]
pub struct Bool(String);

/// A total map from the integers to `T`.
#[derive(Debug)]
pub struct Map<T>(String, PhantomData<T>);

impl<T: Text> Text for &T {
    fn text(&self) -> String {
        T::text(self)
    }
}

impl<V, T: Fit<V>> Fit<V> for &T {
    fn fitted(&self) -> String {
        T::fitted(self)
    }
}

impl Text for i64 {
    fn text(&self) -> String {
        format!("({self})")
    }
}

impl Fit<Int> for i64 {}

impl Fit<Rat> for i64 {
    fn fitted(&self) -> String {
        format!("rat({self})")
    }
}

impl Text for bool {
    fn text(&self) -> String {
        self.to_string()
    }
}

impl Fit<Bool> for bool {}

impl Text for () {
    fn text(&self) -> String {
        String::new()
    }
}

impl Type for () {
    type Value = ();

    fn name() -> String {
        "Unit".to_owned()
    }

    fn value(_: String) {}

    fn parameters(_: &mut Vec<String>) {}
}

macro_rules! scalars {
    ($($type:ident: $value:ident),*) => {$(
        impl Type for $type {
            type Value = $value;

            fn name() -> String {
                stringify!($type).to_owned()
            }

            fn value(text: String) -> $value {
                $value(text)
            }
        }
    )*};
}

scalars!(Int: Int, Nat: Int, Rat: Rat, Bool: Bool);

macro_rules! tuples {
    ($(($($index:tt $field:ident $value:ident),*))*) => {$(
        impl<$($field: Text),*> Text for ($($field),*) {
            fn text(&self) -> String {
                format!("({})", [$(self.$index.text()),*].join(", "))
            }
        }

        impl<$($value, $field: Fit<$value>),*> Fit<($($value),*)> for ($($field),*) {
            fn fitted(&self) -> String {
                format!("({})", [$(self.$index.fitted()),*].join(", "))
            }
        }

        impl<$($field: Type),*> Type for ($($field),*) {
            type Value = ($($field::Value),*);

            fn name() -> String {
                format!("({})", [$($field::name()),*].join(", "))
            }

            fn value(text: String) -> Self::Value {
                ($($field::value(format!("({text}.{})", $index))),*)
            }

            fn parameters(all: &mut Vec<String>) -> Self::Value {
                ($($field::parameters(all)),*)
            }
        }
    )*};
}

tuples! {
    (0 A U, 1 B V)
    (0 A U, 1 B V, 2 C W)
    (0 A U, 1 B V, 2 C W, 3 D X)
}

fn infix<V>(left: &impl Text, operator: &str, right: &impl Fit<V>) -> String {
    format!("({} {operator} {})", left.text(), right.fitted())
}

/// What every value has, and its operators, for values and for references to them.
macro_rules! operators {
    ($value:ident: $($trait:ident $method:ident $symbol:literal),*; $unary:ident $function:ident $sign:literal) => {
        impl Text for $value {
            fn text(&self) -> String {
                self.0.clone()
            }
        }

        impl Fit<$value> for $value {}

        impl $value {
            /// `self == other`.
            pub fn equals(&self, other: impl Fit<$value>) -> Bool {
                Bool(infix(self, "==", &other))
            }
        }

        operators!(@on $value, $value: $($trait $method $symbol),*; $unary $function $sign);
        operators!(@on &$value, $value: $($trait $method $symbol),*; $unary $function $sign);
    };
    (@on $left:ty, $value:ident: $($trait:ident $method:ident $symbol:literal),*; $unary:ident $function:ident $sign:literal) => {
        $(impl<Right: Fits<$value>> ops::$trait<Right> for $left {
            type Output = $value;

            fn $method(self, right: Right) -> $value {
                $value(infix(&self, $symbol, &right))
            }
        })*

        impl ops::$unary for $left {
            type Output = $value;

            fn $function(self) -> $value {
                $value(format!("({}{})", $sign, self.0))
            }
        }
    };
}

operators!(Int: Add add "+", Sub sub "-", Mul mul "*", Div div "/", Rem rem "%"; Neg neg "-");
operators!(Rat: Add add "+", Sub sub "-", Mul mul "*", Div div "/"; Neg neg "-");
operators!(Bool: BitAnd bitand "&&", BitOr bitor "||"; Not not "!");

macro_rules! numbers {
    ($($number:ident),*) => {$(
        impl From<i64> for $number {
            fn from(number: i64) -> $number {
                $number(Fit::<$number>::fitted(&number))
            }
        }

        impl $number {
            /// `self <= other`.
            pub fn at_most(&self, other: impl Fit<$number>) -> Bool {
                Bool(infix(self, "<=", &other))
            }

            /// `self >= other`.
            pub fn at_least(&self, other: impl Fit<$number>) -> Bool {
                Bool(infix(self, ">=", &other))
            }

            /// `self < other`.
            pub fn below(&self, other: impl Fit<$number>) -> Bool {
                Bool(infix(self, "<", &other))
            }

            /// `self > other`.
            pub fn above(&self, other: impl Fit<$number>) -> Bool {
                Bool(infix(self, ">", &other))
            }

            /// The smaller of the two.
            pub fn min(&self, other: impl Fit<$number>) -> $number {
                $number(format!("min({}, {})", self.0, other.fitted()))
            }

            /// The larger of the two.
            pub fn max(&self, other: impl Fit<$number>) -> $number {
                $number(format!("max({}, {})", self.0, other.fitted()))
            }
        }
    )*};
}

numbers!(Int, Rat);

impl Bool {
    /// `self ==> conclusion`.
    pub fn implies(&self, conclusion: impl Fit<Bool>) -> Bool {
        Bool(infix(self, "==>", &conclusion))
    }

    /// `if self { then } else { otherwise }`, of type `T`.
    pub fn choose<T: Data>(
        &self,
        then: impl Fit<T::Value>,
        otherwise: impl Fit<T::Value>,
    ) -> T::Value {
        T::value(format!(
            "(if {} {{ {} }} else {{ {} }})",
            self.0,
            then.fitted(),
            otherwise.fitted()
        ))
    }

    /// That `formula` holds of every integer.
    pub fn forall(formula: impl FnOnce(&Int) -> Bool) -> Bool {
        Bool(binding("forall", |key| formula(key).0))
    }
}

impl<T: Data> Map<T> {
    /// The map that has `value(key)` at each key.
    pub fn new<V: Fits<T::Value>>(value: impl FnOnce(&Int) -> V) -> Map<T> {
        Map(binding("map", |key| value(key).fitted()), PhantomData)
    }

    /// The value at `key`.
    pub fn at(&self, key: impl Fit<Int>) -> T::Value {
        T::value(format!("{}[{}]", self.0, key.text()))
    }
}

impl<T> Clone for Map<T> {
    fn clone(&self) -> Map<T> {
        Map(self.0.clone(), PhantomData)
    }
}

impl<T> Text for Map<T> {
    fn text(&self) -> String {
        self.0.clone()
    }
}

impl<T> Fit<Map<T>> for Map<T> {}

impl<T: Type> Type for Map<T> {
    type Value = Map<T>;

    fn name() -> String {
        format!("Map<{}>", T::name())
    }

    fn value(text: String) -> Map<T> {
        Map(text, PhantomData)
    }
}

/// `body` under `binder`. The variable is named for how many binders are open, so it hides none in use.
fn binding(binder: &str, body: impl FnOnce(&Int) -> String) -> String {
    thread_local!(static OPEN: Cell<usize> = const { Cell::new(0) });
    let depth = OPEN.replace(OPEN.get() + 1);
    let text = body(&Int(format!("k{depth}")));
    OPEN.set(depth);
    format!("({binder} k{depth}. {text})")
}
