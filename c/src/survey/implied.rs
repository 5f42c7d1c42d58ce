//! Accesses that name no order, and the calls that say the same with one.
//!
//! ```text
//! atomic_load(&x)               ⇒   atomic_load_explicit(&x, order)
//! __sync_fetch_and_add(&x, 1)   ⇒   __atomic_fetch_add(&x, 1, order)
//! x += 2                        ⇒   atomic_fetch_add_explicit(&x, 2, order)
//! ```

use palisade_source::{Edit, Span};

use super::spelling::Manner;
use crate::token::Token;

/// How to make the order of an access explicit.
#[derive(Clone, Debug)]
pub(super) struct Implied {
    /// They make it a call that lacks only its orders.
    pub opening: Vec<Edit>,
    /// What the orders and a closing bracket replace: the bracket of a call, or else nothing.
    pub end: Span,
    pub has_failure: bool,
}

/// The functions of `<stdatomic.h>` that have a twin in `_explicit`, after `atomic_`.
#[rustfmt::skip]
const STANDARD: [&str; 12] = [
    "load", "store", "exchange", "fetch_add", "fetch_sub", "fetch_and", "fetch_or", "fetch_xor",
    "compare_exchange_strong", "compare_exchange_weak", "flag_test_and_set", "flag_clear",
];

impl Implied {
    /// The call that `tokens` start with, and the manner of the orders that its twin takes.
    pub(super) fn call(tokens: &[Token]) -> Option<(Manner, Implied)> {
        let name = &*tokens[0].text;
        let end = outermost(&tokens[1..]).find(|token| token.is(")"))?.place.span;
        let mut opening = Vec::new();
        let (manner, twin) = match name.strip_prefix("__sync_") {
            None if STANDARD.contains(&name.strip_prefix("atomic_")?) => {
                (Manner::Standard, format!("{name}_explicit"))
            }
            None => return None,
            Some("lock_test_and_set") => (Manner::Gnu, "__atomic_exchange_n".to_owned()),
            Some("lock_release") => {
                opening.push(Edit { span: Span { end: end.start, ..end }, text: ", 0".to_owned() });
                (Manner::Gnu, "__atomic_store_n".to_owned())
            }
            Some(update) => {
                let operator =
                    update.strip_prefix("fetch_and_").or(update.strip_suffix("_and_fetch"));
                ["add", "sub", "and", "or", "xor", "nand"].contains(&operator?).then_some(())?;
                (Manner::Gnu, format!("__atomic_{}", update.replacen("_and_", "_", 1)))
            }
        };
        opening.push(Edit { span: tokens[0].place.span, text: twin });
        Some((manner, Implied { opening, end, has_failure: name.contains("compare") }))
    }

    /// The reading of the atomic object that `tokens` name.
    pub(super) fn load(tokens: &[Token]) -> Option<Implied> {
        Implied::operator("load", tokens, tokens, None)
    }

    /// The assignment, increment or decrement that `tokens` spell. A call gives the old value or
    /// none, so only a postfix may be anything but a statement.
    pub(super) fn change(tokens: &[Token], is_statement: bool) -> Option<Implied> {
        let step = |token: &Token| match &*token.text {
            "++" => Some("fetch_add"),
            "--" => Some("fetch_sub"),
            _ => None,
        };
        if let Some(operator) = outermost(tokens).find(|token| token.text.ends_with('=')) {
            let function = match &*operator.text {
                _ if !is_statement => return None,
                "=" => "store",
                "+=" => "fetch_add",
                "-=" => "fetch_sub",
                "&=" => "fetch_and",
                "|=" => "fetch_or",
                "^=" => "fetch_xor",
                _ => return None,
            };
            let at = tokens.iter().position(|token| token.place == operator.place)?;
            let gap = between(tokens[..at].last()?, tokens.get(at + 1)?);
            let comma = Edit { span: gap, text: ", ".to_owned() };
            return Implied::operator(function, tokens, &tokens[..at], Some(comma));
        }
        let (first, last) = (tokens.first()?, tokens.last()?);
        let (function, object, span) = match (step(first), step(last)) {
            (Some(function), _) if is_statement => (function, &tokens[1..], after(last)),
            (None, Some(function)) if !first.is("*") => {
                (function, &tokens[..tokens.len() - 1], last.place.span)
            }
            _ => return None,
        };
        Implied::operator(function, tokens, object, Some(Edit { span, text: ", 1".to_owned() }))
    }

    /// Makes `whole` a call of `function` on the address of `object`, which is a part of it.
    fn operator(
        function: &str,
        whole: &[Token],
        object: &[Token],
        operand: Option<Edit>,
    ) -> Option<Implied> {
        // The arguments of a macro may be all that is written of an expression.
        if outermost(whole).any(|token| token.is(",")) {
            return None;
        }
        let (start, first) = (whole.first()?.place.span, object.first()?);
        let (end, ampersand) = match first.is("*") {
            true => (first.place.span.end, ""),
            false => (first.place.span.start, "&"),
        };
        let text = format!("atomic_{function}_explicit({ampersand}");
        let opening = [Edit { span: Span { end, ..start }, text }].into_iter().chain(operand);
        Some(Implied { opening: opening.collect(), end: after(whole.last()?), has_failure: false })
    }
}

/// Those of `tokens` that no brackets among them enclose.
fn outermost(tokens: &[Token]) -> impl Iterator<Item = &Token> {
    let mut depth = 0;
    tokens.iter().filter(move |token| {
        depth -= i32::from(matches!(&*token.text, ")" | "]" | "}"));
        let is_outermost = depth <= 0;
        depth += i32::from(matches!(&*token.text, "(" | "[" | "{"));
        is_outermost
    })
}

fn after(token: &Token) -> Span {
    Span { start: token.place.span.end, ..token.place.span }
}

fn between(left: &Token, right: &Token) -> Span {
    Span { start: left.place.span.end, end: right.place.span.start, ..left.place.span }
}
