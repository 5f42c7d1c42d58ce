//! Small random programs as text, and what the prover and the interpreter make of a claim.

use palisade_kernel::{Logic, Theory};
use palisade_models::threads::{Gap, Report, explore};
use palisade_syntax::{Annotated, Item};
use palisade_tactics::{Verdict, check, runnable};

use crate::load;

/// Programs of assignments, branches, loops and atomic blocks.
pub(crate) const PLAIN: &str = "program p { shared x = N, y = 0; aux a = 0; U }";

/// Programs with every other form. Their twins have no procedure, array, `continue` or `parallel`.
pub(crate) const RICH: &str = "def two: Int = 1 + 1; program p { shared x = N, y = 0, \
    «c[2] = 0¦c0 = 0, c1 = 0, go = 0, ended = 0»; aux a = 0; \
    «proc add(ref to, step) { if step > 1 { return; } to = to + step; } \
    proc sign(v) { if v < 0 { return -1; } return min(v, 1); }¦» W }";

pub(crate) struct Generator(pub(crate) fastrand::Rng);

impl Generator {
    pub(crate) fn new(seed: u64) -> Generator {
        Generator(fastrand::Rng::with_seed(seed))
    }

    /// A program and its twin. Of each `«one¦other»`, they have one and the other.
    pub(crate) fn program(&mut self, pattern: &str) -> [String; 2] {
        let (text, mut both) = (self.expand(pattern, 2), [String::new(), String::new()]);
        let mut wanted = [true; 2];
        for letter in text.chars() {
            match letter {
                '«' => wanted = [true, false],
                '¦' => wanted = [false, true],
                '»' => wanted = [true; 2],
                _ => (0..2).filter(|at| wanted[*at]).for_each(|at| both[at].push(letter)),
            }
        }
        both
    }

    /// `pattern`, with something random for each capital letter but `I`.
    pub(crate) fn expand(&mut self, pattern: &str, depth: u32) -> String {
        let mut text = String::new();
        for letter in pattern.chars() {
            match choices(letter, depth) {
                [] => text.push(letter),
                all => {
                    let choice = all[self.0.usize(..all.len())];
                    text +=
                        &self.expand(choice, depth.saturating_sub("ASRK".contains(letter).into()));
                }
            }
        }
        text
    }
}

fn choices(letter: char, depth: u32) -> &'static [&'static str] {
    match (letter, depth) {
        ('N', _) => &["0", "1", "2", "-1"],
        ('G', _) => &["x", "y"],
        ('V', _) => &["G", "G", "r"],
        ('E', _) => &["N", "V", "V + N", "V - V", "tid", "max(V, N)", "V % 2", "2 * V"],
        ('C', _) => &["V == E", "V < E", "V != N", "V <= N || V == V"],
        ('P', _) => &["G >= N", "G <= 3", "x + y != N", "G != N || G == N", "x <= y + 2"],
        ('O', _) => &["", "{ true }", "{ G >= -9 }", "{ G <= 9 }", "{ P }"],
        ('A', 0) => &["V = E;"],
        ('A', _) => {
            &["V = E;", "V = E;", "await(C);", "if C { A A } else { A }", "assert(V != 2);"]
        }
        ('S', 0) => &["V = E;", "a = a + V;"],
        ('S', _) => &[
            "V = E;",
            "V = E; S",
            "await(C);",
            "assert(V < 4);",
            "atomic { A a = V; A }",
            "if C { S } else { }",
            "if C { } else { S S }",
            "while i < 2 { i = i + 1; S }",
            "while G == 1 { }",
        ],
        ('T', _) => &["thread { local r = N, i = 0; O S O S O }"],
        ('U', _) => &["T T", "T T", "T T T", "thread * 2 { local r = tid, i = 0; O S S O } T"],
        ('R', 0) => &["V = E;"],
        ('R', _) => &[
            "if * { R } else { R }",
            "atomic { V = *; await(0 <= x + 1 <= 3 && 0 <= y <= 2 && 0 <= r + 1 <= 3); }",
            "atomic { if * { A } A }",
            "while i < 2 { i = i + 1; if * { break; } R }",
            "while i < 2 { i = i + 1; atomic { A if C { break; } A } }",
            "while i < 2 { i = i + 1; «if x == 1 { continue; }¦if x != 1 {» R «¦}» }",
            "scope { while i < 2 { i = i + 1; if C { break 2; } } R }",
            "atomic { while i < 2 { i = i + 1; A } A }",
            "«add(x, 1);¦x = x + 1;»",
            "«add(y, x);¦t = x; if t <= 1 { y = y + t; }»",
            "«r = sign(y);¦t = y; r = max(-1, min(t, 1));» x = r;",
            "«c[x % 2] = y + 1;¦atomic { if x % 2 == 0 { c0 = y + 1; } else { c1 = y + 1; } }»",
            "«c[tid] = 2;¦if tid == 0 { c0 = 2; } else { c1 = 2; }» y = «c[1]¦c1»;",
            "«x = c[y];¦atomic { assert(0 <= y < 2); x = if y == 0 { c0 } else { c1 }; }»",
            "if «0 <= x < 2 && c[x] == 0¦x == 0 && c0 == 0 || x == 1 && c1 == 0» { y = 2; }",
        ],
        ('Q', _) => &["{ local r = 0, i = 0, t = 0; O R O R }"],
        ('F', _) => &["G = G + 1;", "G = N; G = x - y;", "if G == 1 { G = 2; }"],
        ('W', _) => &[
            "thread Q thread Q",
            "thread Q thread Q",
            "thread * «two¦2» Q",
            "thread Q thread { F «parallel {¦go = 1; await(ended == 2); y = y + x; }» \
             thread * 2 { «¦await(go == 1);» F «¦ended = ended + 1;» } «} y = y + x; }¦»",
        ],
        // A statement of any number of threads.
        ('K', 0) => &["x = x + 1;", "y = N;", "r = G;", "x = r + 1;"],
        ('K', _) => &[
            "K K",
            "atomic { K K }",
            "atomic { await(y == 0); y = 1; } K y = 0;",
            "if G == N { K } else { K }",
            "if * { K }",
            "while i < 2 { atomic { x = x + 1; i = i + 1; } }",
            "r = x; assert(r <= x);",
            "if tid == 0 { K }",
            "atomic { if y == 0 { x = x + 1; i = 1; } } if i == 1 { K x = x - 1; }",
            "atomic { r = y; y = y + 1; } assert(r < n);",
        ],
        _ => &[],
    }
}

pub(crate) fn script(program: &str, post: &str, tactic: &str) -> String {
    format!("logic threads; {program} theorem t: p ensures {post} under sc by {tactic}")
}

pub(crate) fn verdict(script: &str) -> Verdict {
    check(&load(script).0).verdicts().last().unwrap().clone()
}

pub(crate) fn claim(script: &str) -> Annotated {
    let items = load(script).0.items;
    let Some(Item::Theorem(theorem)) = items.last() else { panic!("{items:?} from\n{script}") };
    Annotated::clone(theorem.threads.as_ref().unwrap())
}

/// Every interleaving of the claim in `script`. An `await` keeps each `*` to the values that are tried.
pub(crate) fn explored(script: &str) -> Report {
    let report = explore(&runnable(&Theory::new(Logic::Threads), &claim(script)).unwrap(), 300_000);
    assert!(report.gaps.iter().all(|gap| *gap == Gap::Choices), "{script}");
    report
}
