//! What expressions mean.

use palisade_kernel::{Op, Term};

use crate::script::loaded;

fn term(text: &str) -> Term {
    let mut script = loaded(
        "pcm T { elements N, H; unit N; }
         pcm Two { carrier (Int, Int); unit (0, 0); compose(a, _) = a; }
         theorem t(a, b, c: Int, g: Ghost, p, q, r: Pred): true by {}",
    );
    let params = script.theorem().params.clone();
    script.term(text, &params).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn assert_same(pairs: &[(&str, &str)]) {
    for (short, long) in pairs {
        assert_eq!(term(short), term(long), "{short}");
    }
}

#[test]
fn operators_bind_as_the_manual_says() {
    assert_same(&[
        ("exists x. p ** x |-> 1 |- q", "(exists x. (p ** (x |-> 1))) |- q"),
        (
            "a == 0 ==> b == 0 ==> p || q && r ** p",
            "a == 0 ==> (b == 0 ==> (p || (q && (r ** p))))",
        ),
        ("a + 1 |-> b - c * 2 % 3", "(a + 1) |-> (b - ((c * 2) % 3))"),
        ("a - b - c + 1", "((a - b) - c) + 1"),
        ("-a * b", "(0 - a) * b"),
        ("p ** exists x. q || r", "p ** (exists x. (q || r))"),
        ("each i in 0..a. 0 < i", "each i in (0)..(a). (0 < i)"),
    ]);
    assert_ne!(term("a - b - c"), term("a - (b - c)"));
    assert_eq!(term("a + b + c").args().len(), 3);
}

#[test]
fn abbreviations_expand() {
    assert_same(&[
        ("a > b", "b < a"),
        ("a != b", "!(a == b)"),
        ("0 <= a < b", "0 <= a && a < b"),
        ("0x1f + 1_000", "31 + 1000"),
        ("forall x. x |-> _", "forall y: Loc. exists v: Int. y |-> v"),
        ("own(g, T::H)", "own(g, T(T::H))"),
        ("T::H", "T(T::H)"),
        ("Two(a, b)", "Two((a, b))"),
        ("p -||- q", "(p |- q) && (q |- p)"),
    ]);
    assert_eq!(*term("true").op(), Op::Bool(true));
}

#[test]
fn nat_is_a_guard() {
    assert_same(&[
        ("exists n: Nat. a |-> n", "exists n. 0 <= n ** a |-> n"),
        ("exists m, n: Nat. m < n", "exists m, n. 0 <= m && 0 <= n && m < n"),
        ("forall n: Nat. n < a", "forall n. 0 <= n ==> n < a"),
        ("exists t: (Int, Nat). true", "exists t: (Int, Int). 0 <= t.1"),
        ("exists m: Map<Nat>, n. true", "exists m: Map<Int>, n. forall k. 0 <= m[k]"),
    ]);
}

#[test]
fn the_papers_signs_are_accepted() {
    assert_same(&[
        ("∃ x. x ↦ 1 ∗ □p ⊢ ⟨q ∗ r⟩", "exists x. x |-> 1 ** known(p) |- shareable(q ** r)"),
        ("⊠a ↦ 1 ∗ p ⇛ q", "pending(a |-> 1) ** p |=> q"),
        ("p ⊣⊢ q", "p -||- q"),
        (
            "∀x. ¬(x ≤ a) ∧ x ≠ b ⇒ x ≥ c ∨ false",
            "forall x. !(x <= a) && x != b ==> x >= c || false",
        ),
    ]);
}

#[test]
fn the_nearest_binder_wins() {
    assert_same(&[("exists a. a < b && exists a. a < c", "exists x. x < b && exists y. y < c")]);
    assert_same(&[("(exists a. a < b) && a < c", "(exists x. x < b) && a < c")]);
}
