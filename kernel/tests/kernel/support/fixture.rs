//! The theory that the tests work in.

use palisade_kernel::gps::model::Table;
use palisade_kernel::gps::{Edge, Escrow, Function, GpsRule, Protocol, State};
use palisade_kernel::pure::PureRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Declaration, Logic, Result, Rule, Step, Theorem, Theory};

use super::prover::prove;
use super::{symbol, template, term, terms};

pub(crate) fn table(size: u32, sums: &[(u32, u32, u32)], cores: &[(u32, u32)]) -> Table {
    let sums = sums.iter().map(|&(a, b, sum)| ((a, b), sum)).collect();
    Table { size, sums, cores: cores.iter().copied().collect() }
}

/// 1 is exclusive, and 2 can be copied.
pub(crate) fn one_shot() -> Table {
    table(3, &[(2, 2, 2)], &[(2, 2)])
}

/// PCMs with different quirks.
pub(crate) fn tables() -> [Table; 4] {
    let halves = table(3, &[(2, 2, 1)], &[]);
    let with_inverse = table(4, &[(2, 2, 0), (1, 2, 3), (2, 3, 1)], &[]);
    // Two halves, 2 and 2, have no core, but their sum has the core 4.
    let absorbing = [(2, 2, 1), (2, 3, 1), (3, 3, 1), (1, 4, 1), (2, 4, 3), (3, 4, 3), (4, 4, 4)];
    [one_shot(), halves, with_inverse, table(5, &absorbing, &[(1, 4), (3, 4), (4, 4)])]
}

/// Makes a declaration, with whatever proofs of its obligations the search finds.
pub(crate) fn declare(theory: &mut Theory, declaration: Declaration) -> Result<()> {
    let obligations = theory.obligations(&declaration)?;
    let proofs: Vec<_> = obligations.iter().filter_map(|goal| prove(theory, goal, &[])).collect();
    theory.declare(declaration, &proofs.iter().collect::<Vec<_>>())
}

#[track_caller]
pub(crate) fn apply(
    theory: &Theory,
    rule: impl Into<Rule>,
    inputs: &str,
    premises: &[&Theorem],
) -> Theorem {
    theory.apply(&Step::new(rule, terms(inputs)), premises).unwrap()
}

pub(crate) fn definition(name: &str, params: &str, body: &str) -> Declaration {
    Declaration::Definition { symbol: symbol(name), body: template(params, body) }
}

/// A function of `n`.
pub(crate) fn recursive(name: &str, body: &str, measure: &str) -> Declaration {
    let [body, measure] = [body, measure].map(|text| template("n", text));
    Declaration::Recursive { symbol: symbol(name), body, measure }
}

pub(crate) fn escrow(name: &str, params: &str, key: &str, content: &str) -> Declaration {
    let [key, content] = [key, content].map(|text| template(params, text));
    Declaration::Escrow(Escrow { symbol: symbol(name), key, content })
}

pub(crate) fn state(name: &str, params: &str, interpretation: &str) -> State {
    State { symbol: symbol(name), interpretation: template(params, interpretation) }
}

pub(crate) fn edge(from: usize, to: usize, params: &str, condition: &str) -> Edge {
    Edge { from, to, condition: template(params, condition) }
}

pub(crate) fn protocol(name: &str, states: Vec<State>, edges: Vec<Edge>) -> Declaration {
    Declaration::Protocol(Protocol { symbol: symbol(name), states, edges })
}

/// The theorem `uninit(2) ** uninit(2) |- false`.
pub(crate) fn exclusive_key(theory: &Theory) -> Theorem {
    let differs = apply(theory, GpsRule::Distinct, "(uninit 2) (uninit 2)", &[]);
    let assumed = apply(theory, PureRule::Assume, "(! (== 2 2))", &[]);
    let absurd = prove(theory, &term("false"), &[&assumed]).unwrap();
    let given = apply(theory, SeparationRule::PureIntro, "(** (uninit 2) (uninit 2))", &[&absurd]);
    apply(theory, SeparationRule::Learn, "", &[&differs, &given])
}

/// A theory in which `M` is the PCM `ghosts`.
pub(crate) fn theory(ghosts: &Table) -> Theory {
    let mut theory = without_pcms();
    for pcm in [ghosts.declaration("M"), table(2, &[], &[]).declaration("Token")] {
        declare(&mut theory, Declaration::Pcm(pcm.unwrap())).unwrap();
    }
    theory
}

/// The rest of [`theory`], which takes much less time to prove.
pub(crate) fn without_pcms() -> Theory {
    let mut theory = Theory::new(Logic::Gps);
    let exclusive = exclusive_key(&theory);
    theory.declare(escrow("E", "", "(uninit 2)", "(|-> 1 1)"), &[&exclusive]).unwrap();
    let forked = vec![
        state("A", "v", "(== v 0)"),
        state("B", "v", "(** (== v 1) (packed E))"),
        state("C", "v", "(** (== v 2) (uninit 2))"),
    ];
    let countdown = term("(do.if #0 (do.call.countdown (do.- #0 '1)) '0)");
    for declaration in [
        protocol("T", forked, vec![edge(0, 1, "", "true"), edge(0, 2, "", "true")]),
        protocol("U", vec![state("N", "x n v", "(== v n)")], vec![edge(0, 0, "x m n", "(<= m n)")]),
        definition("cells", "n", "(|| (<= n 0) (** (uninit n) (cells (- n 1))))"),
        definition("idle", "", "(|| (packed E) idle)"),
        recursive("even", "(if (<= n 0) true (==> (even (- n 1)) false))", "n"),
        Declaration::Function(Function { symbol: symbol("countdown"), body: countdown }),
    ] {
        declare(&mut theory, declaration).unwrap();
    }
    theory
}
