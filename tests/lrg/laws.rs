//! The laws of the paper's Figs. 9 and 10 hold whatever stands for their assertions.

use crate::verdicts::gets_its_verdicts;

/// `A` and `B` stand for assertions.
const LAWS: [&str; 17] = [
    "same(A) |- A ~> A",
    "same(A) |- Id",
    "A ~> B |- True",
    "(A ~> B) ** Emp -||- A ~> B",
    "(A ~> B) ** same(B) -||- same(B) ** (A ~> B)",
    "A ** B ~> B ** u -||- (A ~> B) ** (B ~> u)",
    "same(A ** B) -||- same(A) ** same(B)",
    "A ~> B |- (A || u) ~> (u || B)",
    "(A |- u) && (B |- w) ==> (A ~> B |- u ~> w)",
    "(u |- A) && (w |- B) ==> (u ~> w |- A ~> B)",
    "(A ~> B |- same(u)) ==> ((A ~> B) ** same(w) |- same(u) ** same(w))",
    "precise(A) ==> fences(A, same(A))",
    "precise(A) ==> fences(A, A ~> A)",
    "precise(A) ==> fences(A, same(A) || (A ~> A))",
    "precise(A) && precise(B) ==> fences(A ** B, same(A) ** (B ~> B))",
    "fences(A, B ~> u) && fences(A, same(w)) ==> fences(A, (B ~> u) || same(w))",
    "fences(A, u ~> w) && fences(B, same(u)) ==> fences(A ** B, (u ~> w) ** same(u))",
];

const ASSERTIONS: [[&str; 2]; 7] = [
    ["p", "q"],
    ["p && q", "r && p"],
    ["p ** q", "q || r"],
    ["(p || q) && r", "p && x > 0"],
    ["Even(x) && x |-> _", "exists a. y |-> a ** p"],
    ["List(x) && p", "List(y) && Even(y) ** true"],
    ["septract(p, q)", "wand(q, r)"],
];

const NEAR_MISSES: [&str; 5] = [
    "p ~> p |- same(p)",
    "(u |- p) ==> (p ~> q |- u ~> q)",
    "precise(p) ==> fences(p ** q, same(p) ** same(q))",
    "fences(p, q ~> u) ==> fences(p, (q ~> u) || same(w))",
    "fences(p, u ~> w) && fences(q, same(u)) ==> fences(p ** q, (u ~> w) || same(u))",
];

#[test]
fn each_law_is_proved_of_each_assertion() {
    let theorem = |name: String, claim: &str| {
        format!("theorem {name}(x, y: Loc, p, q, r, u, w: Pred): {claim} by {{ auto }}\n")
    };
    let mut script = "logic lrg;
        pred Even(x: Loc) = exists a. x |-> a && a % 2 == 0;
        pred List(p: Loc) = (p == 0 && emp) || (p != 0 && (exists n. p |-> n ** List(n)));\n"
        .to_owned();
    for (row, law) in LAWS.iter().enumerate() {
        for (column, [first, second]) in ASSERTIONS.iter().enumerate() {
            let claim =
                law.replace('A', &format!("({first})")).replace('B', &format!("({second})"));
            script += &theorem(format!("law_{row}_{column}"), &claim);
        }
    }
    for (row, claim) in NEAR_MISSES.iter().enumerate() {
        script += &theorem(format!("bad_{row}"), claim);
    }
    gets_its_verdicts(&script);
}
