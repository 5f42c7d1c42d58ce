//! What the rules refuse.

use palisade_kernel::lrg::LrgRule::*;
use palisade_kernel::lrg::{Command, LrgRule};
use palisade_kernel::pure::PureRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Declaration, Error, Logic, Rule, Sequent, Sort, Step, Symbol, Term, Theory};

use super::cases;
use super::notation::{infer, term, terms, tokens, try_terms};

#[track_caller]
fn refuses(rule: LrgRule, inputs: &str, premises: &str, error: Error) {
    assert_eq!(infer(rule, inputs, premises), Err(error));
}

fn sequent(assumptions: &str, conclusion: &str) -> Sequent {
    Sequent { assumptions: terms(assumptions), conclusion: term(conclusion) }
}

fn apply(rule: impl Into<Rule>, inputs: &str, premises: &[&Sequent]) -> Result<Sequent, Error> {
    Theory::new(Logic::Lrg).infer(&Step::new(rule, terms(inputs)), premises)
}

/// A name that a rule's drawing repeats is a side condition: the two places must agree.
#[test]
fn every_repeated_name_in_a_premise_is_compared() {
    let mut refused = 0;
    for case in cases::all() {
        let (words, inputs) = (tokens(case.premises), tokens(case.terms));
        for (position, word) in words.iter().enumerate() {
            let is_name = word.len() <= 2
                && word.starts_with(char::is_alphabetic)
                && !["Id", "if", "t"].contains(&&**word);
            // P-EX binds its variable wherever that stands, and needs it nowhere.
            let is_free = case.rule == Exists;
            if is_name
                && !is_free
                && words.iter().chain(&inputs).filter(|other| *other == word).count() > 1
            {
                let mut changed = words.clone();
                changed[position].push('9');
                let outcome = infer(case.rule, case.terms, &changed.join(" "));
                assert!(outcome.is_err(), "{:?} accepts {}", case.rule, changed.join(" "));
                refused += 1;
            }
        }
    }
    assert!(refused > 200, "only {refused} changes were tried");
}

#[test]
fn every_premise_is_needed() {
    for case in cases::all() {
        let premises: Vec<Sequent> = terms(case.premises)
            .into_iter()
            .map(|conclusion| Sequent { assumptions: Vec::new(), conclusion })
            .collect();
        let stranger = sequent("", "(precise s9)");
        for position in 0..premises.len() {
            let mut changed: Vec<&Sequent> = premises.iter().collect();
            changed[position] = &stranger;
            assert!(
                apply(case.rule, case.terms, &changed).is_err(),
                "{:?} ignores {position}",
                case.rule
            );
            changed.remove(position);
            assert!(
                apply(case.rule, case.terms, &changed).is_err(),
                "{:?} spares {position}",
                case.rule
            );
        }
    }
}

#[test]
fn laws_of_cells_need_cells() {
    let cell = Error::Shape("a cell or a variable");
    refuses(Distinct, "p (|-> x v)", "", cell.clone());
    refuses(Distinct, "(|-> x v) p", "", cell.clone());
    refuses(Agree, "(< x v) w", "", cell.clone());
    refuses(Locate, "p emp emp", "", cell.clone());
    refuses(Locate, "(|-> x v) emp emp p", "", cell);
    refuses(Exact, "(** (|-> x v) p)", "", Error::NotExact);
    refuses(Exact, "true", "", Error::NotExact);
}

#[test]
fn a_command_needs_its_variables_and_cells() {
    let unowned = Error::UnownedVariable("t".into());
    for command in [
        "(assign t 1)",
        "(assign u (read t t))",
        "(load t x)",
        "(cons t 1)",
        "(store x (read t t))",
    ] {
        refuses(Primitive, &format!("(** (var u v) (|-> x w)) {command}"), "", unowned.clone());
    }
    for command in ["(load t y)", "(store y 1)", "(dispose y)"] {
        refuses(
            Primitive,
            &format!("(** (var t v) (|-> x w)) {command}"),
            "",
            Error::MissingConjunct,
        );
    }
    for command in ["(atomic true skip)", "(par skip skip)", "C"] {
        refuses(Primitive, &format!("p {command}"), "", Error::Shape("a command of one step"));
    }
}

/// The order of conjuncts follows hashes, so a rule that took the first would differ between builds.
#[test]
fn a_command_does_not_choose_between_two_variables_or_cells() {
    for command in ["(assign t 1)", "(assign u (read t t))", "(cons t 1)"] {
        for twice in ["(var t v) (var t w)", "(var t v) (var t v)"] {
            let inputs = format!("(** (var u v) {twice}) {command}");
            refuses(Primitive, &inputs, "", Error::UnownedVariable("t".into()));
        }
    }
    for command in ["(load t x)", "(store x 1)", "(dispose x)"] {
        for twice in ["(|-> x v) (|-> x w)", "(|-> x v) (|-> x v)"] {
            let inputs = format!("(** (var t v) {twice}) {command}");
            refuses(Primitive, &inputs, "", Error::MissingConjunct);
        }
    }
}

#[test]
fn only_positions_that_keep_unions_are_pointwise() {
    let claims = [
        "(|- (** X X) q)",
        "(|- X X)",
        "(|- q X)",
        "(|- (|| X p) q)",
        "(|- (-* X p) q)",
        "(|- (~> X X) a)",
        "(|- (matches X c) q)",
        "(stable X a)",
        "(triple R G X X C q)",
    ];
    for claim in claims {
        refuses(
            FromPointwise,
            &format!("{claim} X p"),
            &format!("(pointwise p X {claim})"),
            Error::NotPointwise,
        );
    }
    refuses(
        FromPointwise,
        "(precise X) X p",
        "(pointwise p X (precise X))",
        Error::Shape("a judgement with a precondition"),
    );
}

/// An empty precondition must not excuse a triple from Lemma 6.7, which FRAME and HIDE rest on.
#[test]
fn a_concurrent_triple_is_not_learnt_from_a_contradiction() {
    let premises = [&sequent("", "(|- p false)"), &sequent("false", "(triple R G I p C q)")];
    assert_eq!(
        apply(SeparationRule::Learn, "", &premises),
        Err(Error::Shape("a judgement with a precondition"))
    );
}

#[test]
fn a_witness_must_not_escape() {
    for premise in [
        sequent("", "(triple p (dispose v) q)"),
        sequent("", "(triple R G (|-> v 0) p C q)"),
        sequent("(< v 1)", "(triple p C q)"),
    ] {
        assert_eq!(apply(Exists, "v", &[&premise]), Err(Error::NotFresh("v".into())));
    }
}

#[test]
fn a_match_lends_its_fact_to_the_second_premise_only() {
    let (head, tail) = ("(|- p (matches q c))", "(|- p2 (matches q2 d))");
    let assumed = |first, second| {
        apply(MatchStar, "", &[&sequent(first, head), &sequent(second, tail)]).unwrap().assumptions
    };
    assert_eq!(assumed("", "c"), []);
    assert_eq!(assumed("c", ""), terms("c"));
    assert_eq!(assumed("", "d"), terms("d"));
}

#[test]
fn atomic_rules_need_an_atomic_block_with_no_interference() {
    let conditions = "(fences I R) (stable p (** R Id)) (stable q (** R Id))";
    refuses(
        AtomicRely,
        "",
        &format!("(triple (same I) G I p (seq C C) q) {conditions}"),
        Error::Shape("an atomic block"),
    );
    refuses(
        AtomicRely,
        "",
        &format!("(triple R2 G I p (atomic c C) q) {conditions}"),
        Error::Mismatch("the rely of the premise"),
    );
    refuses(
        Rearrange,
        "(seq (par C C) C)",
        "(triple p C q)",
        Error::Shape("a call, a sequence, an `if` or a `let` at the head"),
    );
}

#[test]
fn the_two_kinds_of_triple_do_not_mix() {
    let (concurrent, sequential) =
        (Error::Shape("a concurrent triple"), Error::Shape("a sequential triple"));
    refuses(
        Consequence,
        "(triple R G I p C q)",
        "(triple p C q) (|- p p) (|- q q)",
        concurrent.clone(),
    );
    refuses(Consequence, "(triple p C q)", "(triple R G I p C q) (|- p p) (|- q q)", concurrent);
    refuses(SequentialFrame, "r", "(triple R G I p C q)", sequential.clone());
    refuses(Env, "", "(triple R G I p C q)", sequential);
    refuses(Alone, "", "(triple R G I p C q)", Error::Mismatch("what the premise shares"));
    refuses(StableSkip, "", "(triple R G I p C p)", Error::Mismatch("the premise"));
    refuses(
        Sequence,
        "",
        "(triple R G I p C q) (triple q C r)",
        Error::Mismatch("the second triple"),
    );
}

#[test]
fn a_loop_ends_in_its_invariant_and_nothing_stronger() {
    refuses(
        While,
        "(triple p (while c C) q)",
        "(|- p true) (triple (&& p c) C p)",
        Error::Mismatch("the postcondition"),
    );
}

#[test]
fn assertions_actions_and_code_do_not_mix() {
    for text in [
        "(** p a)",
        "(** true a)",
        "(|- p a)",
        "(|- a emp)",
        "(|| p a)",
        "(same a)",
        "(|-> (read t t) 0)",
        "(&& c (read t (< t 1)))",
        "(store C 1)",
        "(if 1 C C)",
        "(cons t)",
    ] {
        assert!(matches!(try_terms(text), Err(Error::IllSorted(_))), "{text}");
    }
    let general = Sequent {
        assumptions: Vec::new(),
        conclusion: term("(triple p (dispose x) q)")
            .quantified(&palisade_kernel::Op::Forall, &terms("x"))
            .unwrap(),
    };
    assert_eq!(
        apply(PureRule::Specialise, "(read t t)", &[&general]),
        Err(Error::Mismatch("the sort of a value"))
    );
}

#[test]
fn nothing_can_be_dropped_and_no_other_logic_has_these_rules() {
    let weaken = apply(palisade_kernel::gps::GpsRule::Weaken, "q", &[&sequent("", "(|- p p)")]);
    assert_eq!(weaken, Err(Error::WrongLogic(Logic::Lrg)));
    let foreign = Theory::new(Logic::Gps).infer(&Step::new(Exact, terms("emp")), &[]);
    assert_eq!(foreign, Err(Error::WrongLogic(Logic::Gps)));
}

#[test]
fn definitions_must_be_positive_and_procedures_must_not_recurse() {
    let declare = |sort: Sort, text: &str| {
        let symbol = Symbol { name: "C".into(), params: [].into(), sort };
        let itself = Term::named(&symbol, []).unwrap();
        let body =
            term(text).rewrite(|part, _| Ok((*part == term("X")).then(|| itself.clone()))).unwrap();
        Theory::new(Logic::Lrg).declare(Declaration::Definition { symbol, body }, &[])
    };
    assert_eq!(declare(Sort::Pred, "(-o X X)"), Ok(()));
    for text in ["(-* X emp)", "(matches X true)"] {
        assert_eq!(declare(Sort::Pred, text), Err(Error::NotPositive("C".into())));
    }
    assert_eq!(declare(Sort::Command, "(seq skip C)"), Err(Error::NotPositive("C".into())));
}

#[test]
fn a_call_is_its_body() {
    let symbol = Symbol { name: "free".into(), params: [Sort::Int].into(), sort: Sort::Command };
    let call = Term::named(&symbol, terms("y")).unwrap();
    let mut theory = Theory::new(Logic::Lrg);
    assert_eq!(theory.rearranged(&call), Err(Error::Undeclared("free".into())));
    let body = term("(dispose x)").abstracted(&terms("x")).unwrap();
    theory.declare(Declaration::Definition { symbol, body }, &[]).unwrap();
    assert_eq!(theory.rearranged(&call), Ok(term("(dispose y)")));
    assert_eq!(
        theory.rearranged(&Term::of(Command::Seq, [&call, &term("C")]).unwrap()),
        Ok(term("(seq (dispose y) C)"))
    );
}

#[test]
fn what_follows_a_let_is_not_captured_by_it() {
    let open = term("(seq (read t skip) (dispose x))").abstracted(&terms("x")).unwrap();
    let refusal = Error::Shape("a call, a sequence, an `if` or a `let` at the head");
    assert_eq!(Theory::new(Logic::Lrg).rearranged(&open), Err(refusal));
}

#[test]
fn a_frame_that_shares_nothing_leaves_the_actions_as_they_are() {
    let premises = "(triple R G I p C q) (fences emp Emp) (fences emp Emp)
                    (stable r (** Emp Id)) (|- r true)";
    assert_eq!(infer(Frame, "r", premises), Ok(term("(triple R G I (** p r) C (** q r))")));
}

#[test]
fn a_local_variable_must_be_new_or_private() {
    let enter = |sharing: &str, pre: &str| {
        let premise = format!("(triple {sharing} (** {pre} (var t 0)) (seq C (release t)) q)");
        infer(Local, &format!("(triple {sharing} {pre} (local t C) q)"), &premise).map(drop)
    };
    for pre in ["(var u v)", "(&& (|-> x v) p)", "(&& c (exists v (|| emp (|-> x v))))", "false"] {
        assert_eq!(enter("", pre), Ok(()), "{pre}");
    }
    let hidden = ["(exists v (var t v))", "(|| emp (var t v))", "(** (var t v) (var t w))"];
    for pre in ["p", "true", "c", "(&& c d)", "(-* emp emp)", "(-o emp p)"].iter().chain(&hidden) {
        assert_eq!(enter("", pre), Err(Error::Shape("a precondition without the local variable")));
    }
    let shared = Err(Error::Shape("an invariant without the local variable"));
    assert_eq!(enter("R G I", "emp"), shared);
    assert_eq!(enter("R G (exists v (var t v))", "(var t v)"), shared);
    assert_eq!(enter("", "(var t v)"), Err(Error::Mismatch("the body")));
    refuses(Local, "(triple p C q)", "(triple p C q)", Error::Shape("a `local`"));
    refuses(Primitive, "(var u v) (release t)", "", Error::UnownedVariable("t".into()));
}

#[test]
fn a_local_variable_is_sought_through_definitions() {
    let lacks = |text: &str| {
        let symbol = Symbol { name: "P".into(), params: [Sort::Pred].into(), sort: Sort::Pred };
        let itself = Term::named(&symbol, terms("p")).unwrap();
        let body = term(text).rewrite(|part, _| Ok((*part == term("X")).then(|| itself.clone())));
        let (mut theory, body) =
            (Theory::new(Logic::Lrg), body.unwrap().abstracted(&terms("p")).unwrap());
        assert!(!theory.lacks_variable(&itself, &"t".into()), "it is not declared yet");
        theory.declare(Declaration::Definition { symbol, body }, &[]).unwrap();
        theory.lacks_variable(&itself, &"t".into())
    };
    assert!(lacks("(|| emp (** (var u 0) X))"));
    assert!(!lacks("(|| (var t 0) (** (|-> 1 1) X))"));
    assert!(!lacks("(|| p X)"));
}

#[test]
fn the_variables_that_link_a_postcondition_are_fresh_and_of_one_thread() {
    let par = |inputs: &str, [pre, left, right]: [&str; 3], assumed: &str| {
        let premises = [
            sequent("", &format!("(triple (|| R G2) G I (** {pre} r) C {left})")),
            sequent("", &format!("(triple (|| R G) G2 I r C2 {right})")),
            sequent(assumed, "(|- (|| r r1 r2) I)"),
            sequent("", "(fences I R)"),
        ];
        apply(Par, inputs, &premises.each_ref()).map(drop)
    };
    let (inputs, left) = ("(** (var t v) r1) r2 v", "(exists v (** (var t v) r1))");
    assert_eq!(par(inputs, ["p", left, "r2"], ""), Ok(()));
    assert_eq!(par(inputs, ["(var t v)", left, "r2"], ""), Err(Error::NotFresh("v".into())));
    assert_eq!(par(inputs, ["p", left, "r2"], "(== v 0)"), Err(Error::NotFresh("v".into())));
    assert_eq!(
        par(inputs, ["p", "(** (var t v) r1)", "r2"], ""),
        Err(Error::Mismatch("a postcondition"))
    );
    assert_eq!(par("r1", ["p", "r1", "r2"], ""), Err(Error::TermCount));
    let both = ["p", left, "(exists v (** (var u v) r2))"];
    let common = Err(Error::Shape("variables of one thread each"));
    assert_eq!(par("(** (var t v) r1) (** (var u v) r2) v", both, ""), common);
}

#[test]
fn no_predicate_is_defined_by_a_claim_about_itself() {
    let symbol = Symbol { name: "P".into(), params: [].into(), sort: Sort::Pred };
    let itself = Term::named(&symbol, []).unwrap();
    let body = term("(states (bind X (|- p X)))");
    let body = body.rewrite(|part, _| Ok((*part == term("p")).then(|| itself.clone()))).unwrap();
    let declared = Theory::new(Logic::Lrg).declare(Declaration::Definition { symbol, body }, &[]);
    assert_eq!(declared, Err(Error::NotPositive("P".into())));
    assert!(infer(Comprehension, "p (bind v (|- p p))", "").is_err());
    assert!(infer(Restore, "p f a", "").is_err());
}
