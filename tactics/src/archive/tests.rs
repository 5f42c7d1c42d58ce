//! An archive is written, replayed, and then damaged in every way that comes to mind.

use palisade_kernel::archive::{Archive, Difference, Expected, Failure, Fault, Replayed};
use palisade_kernel::gps::{Action, Code, Function, GpsOp, Modality, Protocol, State};
use palisade_kernel::pure::{Lemma, PureRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Declaration, Error, Integer, Logic, Op, Result, Sort, Symbol, Term};

use super::write;
use crate::normalise::{Rewrites, forward};
use crate::{Fact, Prover};

fn symbol(name: &str, params: &[Sort], sort: Sort) -> Symbol {
    Symbol { name: name.into(), params: params.into(), sort }
}

/// `cell(x)` is `x |-> value`, and the function `outer` calls `inner`, which gives `value`.
fn declarations(value: u32) -> Result<Vec<Declaration>> {
    let x = Term::variable(0, "x", Sort::Int)?;
    let template = |body: Term| body.abstracted(std::slice::from_ref(&x));
    let cell = symbol("cell", &[Sort::Int], Sort::Pred);
    let (inner, outer) = (symbol("inner", &[], Sort::Program), symbol("outer", &[], Sort::Program));
    let only = State { symbol: symbol("Only", &[], Sort::State), interpretation: Term::star([])? };
    let flag = symbol("Flag", &[], Sort::Protocol);
    let at = [x.clone(), Term::named(&flag, [])?, Term::named(&only.symbol, [])?];
    let both = Term::named(&cell, [x.clone()])?.beside(&Term::new(GpsOp::At.into(), at)?)?;
    Ok(vec![
        Declaration::Definition { symbol: symbol("unused", &[], Sort::Int), body: Term::int(1)? },
        Declaration::Definition {
            symbol: cell,
            body: template(Term::of(Op::PointsTo, [&x, &Term::int(value)?])?)?,
        },
        Declaration::Definition {
            symbol: symbol("both", &[Sort::Int], Sort::Pred),
            body: template(both)?,
        },
        Declaration::Protocol(Protocol { symbol: flag, states: vec![only], edges: Vec::new() }),
        Declaration::Function(Function {
            symbol: outer,
            body: Term::of(Code::Do(Action::Call(inner.clone())), [])?,
        }),
        Declaration::Function(Function {
            symbol: inner,
            body: Term::of(Code::Literal(Integer(value.into())), [])?,
        }),
    ])
}

fn prover() -> Result<Prover> {
    let mut prover = Prover::new(Logic::Gps);
    declarations(42)?.into_iter().try_for_each(|it| prover.declare(it, Vec::new()))?;
    Ok(prover)
}

/// The archive of `spreads`, on an assertion, and `calls`, on a program; and their statements.
fn sample() -> Result<(String, [Term; 2])> {
    let prover = prover()?;
    let x = prover.fresh("x", Sort::Int)?;
    let both = Term::named(&symbol("both", &[Sort::Int], Sort::Pred), [x.clone()])?;
    let spreads = forward(&prover, &Modality::Known.of(&both)?, &Rewrites::default())?.unwrap();
    let spreads = prover.generalise(&spreads, std::slice::from_ref(&x))?;
    let call = Term::of(GpsOp::Act(Action::Call(symbol("outer", &[], Sort::Program))), [])?;
    let triple = Term::of(GpsOp::Triple, [&Term::star([])?, &call, &both.bind(&x)?])?;
    let calls = prover.discharge(&triple, &prover.assume(&triple)?)?;
    let gap = prover.gap(&Term::bool(false)?);
    let text = write(&prover, [("spreads", &spreads), ("gap", &gap), ("calls", &calls)]);
    Ok((text, [spreads.claim().clone(), calls.claim().clone()]))
}

fn replay(text: &str) -> Result<Replayed, Failure> {
    Archive::parse(text)?.replay()
}

fn fault(theorems: &[(&str, &Fact)]) -> Fault {
    match replay(&write(&prover().unwrap(), theorems.iter().copied())) {
        Err(Failure::Step(_, fault)) => fault,
        other => panic!("{other:?}"),
    }
}

#[test]
fn replay_gives_back_the_theorems_and_only_what_they_need() -> Result<()> {
    let (text, statements) = sample()?;
    let replayed = replay(&text).unwrap();
    let found: Vec<_> =
        replayed.theorems().map(|(name, it)| (&**name, &it.sequent().conclusion)).collect();
    assert_eq!(found, [("spreads", &statements[0]), ("calls", &statements[1])]);
    assert!(!text.contains("unused"));
    assert_eq!(std::thread::spawn(|| sample().unwrap().0).join().unwrap(), text);
    Ok(())
}

#[test]
fn a_step_taken_twice_is_written_once() -> Result<()> {
    let (prover, emp) = (prover()?, Term::star([])?);
    let fact = prover.cut(&prover.reflexive(&emp)?, &prover.reflexive(&emp)?)?;
    let steps =
        "By(Separation(Reflexive),[0],[]),\nBy(Separation(Cut),[],[0,0]),\nTheorem(\"t\",1),";
    let whole =
        format!("(\nversion: 2,\nlogic: Gps,\nterms: [\n(Emp,[]),\n],\nsteps: [\n{steps}\n],\n)\n");
    assert_eq!(write(&prover, [("t", &fact)]), whole);
    Ok(())
}

#[test]
fn deep_terms_sorts_and_proofs_need_no_stack() -> Result<()> {
    let prover = prover()?;
    let tuple = (0..250).try_fold(Term::int(0)?, |inner, _| Term::of(Op::Tuple, [&inner]))?;
    let variable = prover.fresh("t", tuple.sort().clone())?;
    let deep = (0..40_000).try_fold(variable.equals(&tuple)?, |it, _| Term::of(Op::Not, [&it]))?;
    let same = prover.reflexive(&deep)?;
    let long = (0..40_000).try_fold(same.clone(), |fact, _| prover.cut(&same, &fact))?;
    let closed = prover.generalise(&long, &[variable])?;
    let replayed = replay(&write(&prover, [("deep", &closed)])).unwrap();
    assert_eq!(replayed.theorem("deep").unwrap().sequent(), closed.sequent());
    Ok(())
}

#[test]
fn a_named_theorem_is_closed_unconditional_and_declared() -> Result<()> {
    let (prover, truth) = (prover()?, Term::bool(true)?);
    assert_eq!(fault(&[("t", &prover.assume(&truth)?)]), Fault::Assumption("t".into()));
    let open = prover.reflexive(&prover.fresh("p", Sort::Pred)?)?;
    assert_eq!(fault(&[("t", &open)]), Fault::FreeVariable("t".into()));
    let (one, other) = (prover.reflexive(&truth)?, prover.reflexive(&Term::star([])?)?);
    assert_eq!(fault(&[("t", &one), ("t", &other)]), Fault::NamedTwice("t".into()));
    let unknown = prover.reflexive(&Term::named(&symbol("unknown", &[], Sort::Pred), [])?)?;
    assert_eq!(fault(&[("t", &unknown)]), Error::Undeclared("unknown".to_owned()).into());
    Ok(())
}

#[test]
fn what_a_declaration_mentions_must_be_declared_too() -> Result<()> {
    let (text, _) = sample()?;
    for (declared, name) in [("symbol:(name:\"inner\"", "inner"), ("symbol:(name:\"Only\"", "Only")]
    {
        let failure = replay(&text.replace(declared, "symbol:(name:\"other\"")).unwrap_err();
        assert!(failure.to_string().ends_with(&format!("`{name}` is not declared")), "{failure}");
    }
    Ok(())
}

#[test]
fn a_forged_step_is_refused_and_a_dangling_one_is_unusable() {
    let archive = |terms: &str, step: &str| {
        let first = "By(Separation(Reflexive),[0],[])";
        format!("(version:1,logic:Lrg,terms:[(Emp,[]),{terms}],steps:[{first},{step}])")
    };
    let outcome = |terms, step| {
        let failure = replay(&archive(terms, step)).unwrap_err();
        (failure.is_refusal(), failure)
    };
    let step = |fault| Failure::Step(1, fault);
    let weaken = "By(Gps(Weaken),[0],[0])";
    assert_eq!(outcome("", weaken), (true, step(Error::WrongLogic(Logic::Lrg).into())));
    assert_eq!(outcome("", "By(Separation(Cut),[],[0,1])"), (false, step(Fault::NoPremise(1))));
    assert_eq!(outcome("", "By(Pure(Assume),[1],[])"), (false, step(Fault::NoTerm(1))));
    assert_eq!(outcome("(Not,[1])", ""), (false, Failure::Term(1, Fault::NoTerm(1))));
    let ill_sorted = Error::IllSorted("Not".to_owned()).into();
    assert_eq!(outcome("(Not,[0])", ""), (false, Failure::Term(1, ill_sorted)));
    assert!(outcome("", "Axiom(0)").1.to_string().starts_with("line 1: step 1: "));
    assert!(outcome("(Int(\"x\"),[])", "").1.to_string().starts_with("line 1: term 1: "));
}

#[test]
fn an_unknown_version_is_named_whatever_follows() {
    let message = replay("(version: 3, ?!").unwrap_err().to_string();
    assert_eq!(message, "line 1: unknown format version 3: versions 1 to 2 can be read");
}

#[test]
fn deep_ron_is_an_error() {
    let deep = "Tuple([".repeat(200_000);
    for term in [format!("Bound(0,{deep}"), format!("Bind((extra:{deep}")] {
        let failure = replay(&format!("(version:1,logic:Gps,terms:[({term}")).unwrap_err();
        assert!(failure.to_string().contains("term 0"), "{failure}");
    }
}

#[test]
fn an_archive_that_is_cut_off_names_the_step() -> Result<()> {
    let (text, _) = sample()?;
    let first_step = text.find("steps: [\n").unwrap() + "steps: [\n".len();
    for end in 0..text.trim_end().len() {
        let failure = replay(&text[..end]).unwrap_err();
        assert!(!failure.is_refusal());
        if end > first_step && !text[..end].ends_with([')', ',', '\n', ']']) {
            let step = text[first_step..end].matches('\n').count();
            assert!(failure.to_string().contains(&format!(": step {step}: ")), "{failure}");
        }
    }
    Ok(())
}

#[test]
fn no_change_of_a_digit_or_loss_of_a_line_passes_for_another_statement() -> Result<()> {
    let (text, statements) = sample()?;
    let declarations = declarations(42)?;
    let expected = Expected::new(Logic::Gps, &declarations);
    let passes = |text: &str| {
        replay(text).is_ok_and(|replayed| {
            let mut wanted = ["spreads", "calls"].into_iter().zip(&statements);
            wanted.all(|(name, statement)| expected.confirm(&replayed, name, statement).is_ok())
        })
    };
    assert!(passes(&text));
    let digits = text.match_indices(|it: char| it.is_ascii_digit());
    // Any number will do for a variable that the proof generalises.
    let is_in_variable = |at: usize| {
        text[..at].trim_end_matches(|it: char| it.is_ascii_digit()).ends_with("number:")
    };
    for (at, digit) in digits.filter(|(at, _)| !is_in_variable(*at)) {
        let other = (digit.parse::<u8>().unwrap() + 1) % 10;
        assert!(!passes(&format!("{}{other}{}", &text[..at], &text[at + 1..])), "byte {at}");
    }
    for line in text.split_inclusive('\n') {
        assert!(!passes(&text.replacen(line, "", 1)), "without {line}");
    }
    Ok(())
}

#[test]
fn the_first_difference_from_what_was_expected_is_named() -> Result<()> {
    let (text, [spreads, calls]) = sample()?;
    let replayed = replay(&text).unwrap();
    let differs = |logic, declarations: &[Declaration], name, statement| {
        Expected::new(logic, declarations).confirm(&replayed, name, statement).unwrap_err()
    };
    let (same, other) = (declarations(42)?, declarations(7)?);
    assert_eq!(differs(Logic::Lrg, &same, "calls", &calls), Difference::Logic(Logic::Gps));
    assert_eq!(differs(Logic::Gps, &same, "gap", &calls), Difference::Missing);
    assert_eq!(differs(Logic::Gps, &same, "calls", &spreads), Difference::Statement);
    let named = |name: &str| Difference::Declaration(name.into());
    assert_eq!(differs(Logic::Gps, &other, "spreads", &spreads), named("cell"));
    assert_eq!(
        differs(Logic::Gps, &[&same[..5], &other[5..]].concat(), "calls", &calls),
        named("inner")
    );
    assert_eq!(differs(Logic::Gps, &same[..5], "calls", &calls), named("inner"));
    Ok(())
}

#[test]
fn a_declaration_comes_with_the_proofs_of_its_obligations() -> Result<()> {
    let mut prover = prover()?;
    let symbol = symbol("constant", &[], Sort::Int);
    let (body, measure) = (Term::int(3)?, Term::int(0)?);
    let declaration = Declaration::Recursive { symbol: symbol.clone(), body, measure };
    let lemmas = vec![Lemma::Meaning(1), Lemma::Resolve(vec![], vec![0, 1])];
    let truth = prover.by(PureRule::Certificate(lemmas), [Term::bool(true)?], [])?;
    prover.declare(declaration, vec![truth])?;
    let uses = Term::of(Op::PointsTo, [&Term::named(&symbol, [])?, &Term::int(0)?])?;
    let text = write(&prover, [("t", &prover.by(SeparationRule::Reflexive, [uses], [])?)]);
    assert!(replay(&text).is_ok());
    let unproved = replay(&text.replace("),[0]),\nBy(Sep", "),[]),\nBy(Sep")).unwrap_err();
    assert_eq!(unproved, Failure::Step(1, Error::Obligation("constant".to_owned()).into()));
    Ok(())
}
