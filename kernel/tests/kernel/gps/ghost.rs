use palisade_kernel::gps::GpsRule::*;

use crate::semantics::referee::Referee;
use crate::support::*;

use palisade_kernel::gps::{GpsOp, Pcm};
use palisade_kernel::{Error, Sequent, Step, Term};

use crate::semantics::World;

const VALID_X: &str = "(&& (<= 0 x) (< x 2))";
const VALID_Y: &str = "(&& (<= 0 y) (< y 2))";
const SUM: &str = "(own g (Token (if (== x 0) y (if (== y 0) x -1))))";
const BOTH: &str = "(own g (Token x)) (own g (Token y))";

#[test]
fn own_valid() {
    accepts(OwnValid, "(own g (Token x))", "", &format!("(|- (own g (Token x)) {VALID_X})"));
    refuses(OwnValid, "(own g (G x))", "", UNDECLARED);
    refuses(OwnValid, "P", "", SHAPE);
}

#[test]
fn own_join() {
    accepts(OwnJoin, BOTH, "", &format!("(|- (** {BOTH}) {SUM})"));
    refuses(OwnJoin, "(own g (M x)) (own h (M y))", "", MISMATCH);
    refuses(OwnJoin, "(own g (M x)) (own g (Token y))", "", MISMATCH);
}

#[test]
fn own_split() {
    accepts(
        OwnSplit,
        BOTH,
        &format!("(&& {VALID_X} {VALID_Y})"),
        &format!("(|- {SUM} (** {BOTH}))"),
    );
    refuses(OwnSplit, BOTH, VALID_X, MISMATCH);
}

#[test]
fn own_core() {
    let sum = "(if (== x 0) y (if (== y 0) x -1))";
    let law = format!(
        "(forall x y (==> (&& {VALID_X} {VALID_Y} (&& (<= 0 {sum}) (< {sum} 2)))
            (== 0 (if (== 0 0) 0 (if (== 0 0) 0 -1)))))"
    );
    let owned = "(own g (Token x))";
    accepts(OwnCore, owned, &law, &format!("(|- {owned} (known (own g (Token 0))))"));
    for (inputs, premises) in [(owned, ""), (owned, "true"), ("(own g (M x))", &law)] {
        refuses(OwnCore, inputs, premises, Error::NotAdditive(String::new()));
    }
    refuses(OwnCore, "(own g (G x))", "", UNDECLARED);
}

#[test]
fn own_unit() {
    accepts(OwnUnit, "(own g (M x))", "", "(|- emp (own g (M 0)))");
    refuses(OwnUnit, "(own g (G x))", "", UNDECLARED);
}

#[test]
fn ghost_alloc() {
    accepts(GhostAlloc, "(Token x)", VALID_X, "(|=> emp (exists g (own g (Token x))))");
    refuses(GhostAlloc, "(Token x)", "true", MISMATCH);
    refuses(GhostAlloc, "(cells x)", VALID_X, SHAPE);
}

#[test]
fn ghost_update() {
    let valid = |value: &str| format!("(&& (<= 0 {value}) (< {value} 2))");
    let sum = |value: &str| valid(&format!("(if (== {value} 0) z (if (== z 0) {value} -1))"));
    let preserved =
        format!("(==> (&& {VALID_X} {} {}) (&& {VALID_Y} {}))", valid("z"), sum("x"), sum("y"));
    let inputs = format!("{BOTH} z");
    accepts(GhostUpdate, &inputs, &preserved, &format!("(|=> {BOTH})"));
    refuses(GhostUpdate, &inputs, &format!("[(== z 0)] {preserved}"), NOT_FRESH);
    refuses(GhostUpdate, &format!("{BOTH} 0"), &preserved.replace('z', "0"), SHAPE);
    refuses(GhostUpdate, &inputs, VALID_Y, MISMATCH);
    refuses(GhostUpdate, &format!("{BOTH} c"), &preserved, MISMATCH);
    refuses(GhostUpdate, "(own g (Token x)) (own h (Token y)) z", &preserved, MISMATCH);
}

fn pcm(world: &World) -> Pcm {
    world.resources().ghosts.declaration("M").unwrap()
}

/// Two random values, and `own` of each.
fn two_owned(world: &World) -> ([Term; 2], Vec<Term>) {
    let values = [(); 2].map(|()| term(&world.random.expand("?element", 0)));
    let own = |value: &Term| {
        Term::of(GpsOp::Own, [&term("g"), &Term::named(&symbol("M"), [value.clone()]).unwrap()])
    };
    let owned = values.iter().map(|value| own(value).unwrap()).collect();
    (values, owned)
}

fn fact(conclusion: palisade_kernel::Result<Term>) -> Vec<Sequent> {
    vec![Sequent { assumptions: Vec::new(), conclusion: conclusion.unwrap() }]
}

#[test]
fn rules_hold_in_the_model() {
    let referee = Referee::new();
    for rule in [OwnValid, OwnUnit] {
        referee.judge(rule, &[("?own", "")]);
    }
    referee.judge_by(OwnCore, 1, |world, _| {
        (terms(&world.random.expand("?own", 0)), fact(pcm(world).additivity()))
    });
    referee.judge(OwnJoin, &[("?own ?own", ""), ("(own g (M $j)) (own g (M $k))", "")]);
    referee.judge_by(OwnSplit, 3, |world, _| {
        let ([a, b], owned) = two_owned(world);
        (owned, fact(pcm(world).are_elements(&[&a, &b])))
    });
    referee.judge_by(GhostAlloc, 1, |world, _| {
        let ([a, _], owned) = two_owned(world);
        (vec![owned[0].args()[1].clone()], fact(pcm(world).is_element(&a)))
    });
    referee.judge_by(GhostUpdate, 4, |world, index| {
        let (([a, b], mut inputs), pcm, frame) = (two_owned(world), pcm(world), &term("z"));
        let before = pcm.are_elements(&[&a, frame, &pcm.sum(&a, frame).unwrap()]).unwrap();
        let after = match index {
            0 => pcm.is_element(&b),
            _ => pcm.are_elements(&[&b, &pcm.sum(&b, frame).unwrap()]),
        };
        inputs.push(frame.clone());
        (inputs, fact(before.implies(&after.unwrap())))
    });
}

/// Where 2 has an inverse, the unit contains it, so nesting modalities over it is no contradiction.
#[test]
fn nesting_allows_for_inverses() {
    let world = World::new(fixture::table(3, &[(2, 2, 0), (1, 2, 1)], &[]));
    let nested = Step::new(Nesting, terms("(known (shareable (own g (M 2))))"));
    let theorem = world.theory.apply(&nested, &[]).unwrap();
    assert!(world.test(theorem.sequent()).is_some_and(|met| met > 0));
}
