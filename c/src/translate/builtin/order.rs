//! The memory orders that atomic operations are given.

use palisade_program::tree::{Expr, Operation, Order, Ordering};
use palisade_source::Span;

use crate::ast::{self, Binary, ExprKind};
use crate::integer::Integer;
use crate::token::Result;
use crate::translate::Translator;
use crate::translate::value::{Value, arithmetic, constant};

/// By their numbers in `<stdatomic.h>`.
const ORDERS: [(&str, Order); 6] = [
    ("relaxed", Order::Relaxed),
    ("consume", Order::Relaxed),
    ("acquire", Order::Acquire),
    ("release", Order::Release),
    ("acq_rel", Order::AcquireRelease),
    ("seq_cst", Order::Sequential),
];

/// What an order is given to.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Load,
    Store,
    /// A compare-exchange that fails.
    Failure,
    /// An update or a fence.
    Both,
}

/// An argument that gives an order.
pub(super) struct Given {
    pub value: Value,
    role: Role,
    /// Where it is written, if it is one word.
    word: Option<Span>,
}

impl Role {
    fn allows(self, number: usize) -> bool {
        match self {
            Role::Load => !matches!(ORDERS[number].0, "release" | "acq_rel"),
            Role::Store => matches!(ORDERS[number].0, "relaxed" | "release" | "seq_cst"),
            Role::Failure | Role::Both => true,
        }
    }

    /// C forbids a failure to release, but compilers accept it. Its half that reads is kept.
    fn order(self, number: usize) -> Order {
        match (self, ORDERS[number].1) {
            (Role::Failure, Order::Release) => Order::Relaxed,
            (Role::Failure, Order::AcquireRelease) => Order::Acquire,
            (_, order) => order,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Role::Load => "a load",
            Role::Store => "a store",
            Role::Failure => "a compare-exchange that fails",
            Role::Both => "an update or a fence",
        }
    }
}

impl Translator<'_> {
    pub(super) fn order(&mut self, argument: &ast::Expr, role: Role) -> Result<Given> {
        let (value, place) =
            (self.value(argument)?.converted(&Integer::INT.into())?, argument.place);
        let is_word = matches!(argument.kind, ExprKind::Name(_) | ExprKind::Number(_));
        let word = is_word.then_some(place.word);
        let Some(number) = constant(&value.expr) else { return Ok(Given { value, role, word }) };
        let number = usize::try_from(number).ok().filter(|number| *number < ORDERS.len());
        let number = number.ok_or_else(|| place.error("this is not a memory order"))?;
        let name = ORDERS[number].0;
        if !role.allows(number) {
            return Err(place.error(format!("{} cannot have the order `{name}`", role.name())));
        }
        if role.order(number) != ORDERS[number].1 {
            let warning = format!(
                "a compare-exchange that fails writes nothing, so `{name}` releases nothing"
            );
            self.warn(
                place.error(warning).with_help("C allows `relaxed`, `acquire` or `seq_cst` here"),
            );
        }
        if name == "consume" {
            let warning =
                place.error("`consume` is taken as `relaxed`, since RC11 has no dependencies");
            self.warn(
                warning
                    .with_help("compilers make it `acquire`; write that if the code relies on it"),
            );
        }
        Ok(Given { value, role, word })
    }
}

impl Given {
    /// `seq_cst`, where no order is written.
    pub(super) fn implied(span: Span) -> Given {
        Given { value: Value::number(5, Integer::INT, span), role: Role::Both, word: None }
    }

    pub(super) fn is_constant(&self) -> bool {
        constant(&self.value.expr).is_some()
    }

    /// What `make` makes of this order. If that is known only as the program runs, it is a choice
    /// among what it makes of each.
    pub(super) fn select(&self, make: impl Fn(Ordering) -> Expr) -> Expr {
        let Given { value: Value { expr, .. }, role, word } = self;
        let (made, span) =
            (|number: usize| make(Ordering { order: role.order(number), word: *word }), expr.span);
        if let Some(number) = constant(expr) {
            return made(number as usize);
        }
        let wrong = Operation::Fail(
            format!("{} is given an order that it cannot have", role.name()).into(),
        );
        (0..ORDERS.len()).filter(|number| role.allows(*number)).fold(
            Expr::of(wrong, [], span),
            |others, number| {
                let test = arithmetic(
                    Binary::Equal,
                    Integer::INT,
                    [expr.clone(), Expr::number(number, span)],
                    span,
                );
                Expr::branch(test, made(number), others, span)
            },
        )
    }
}
