//! Terms in prefix notation, so that a test of a rule reads like the rule.
//!
//! The first letter of a name gives its sort: `p`, `q`, `r`, `s`, `f`, `I` and `X` are assertions,
//! `a`, `R` and `G` are actions, `C` is a command, `c` and `d` are formulas, and the rest are integers.
//! The only program variables are `t` and `u`.

use palisade_kernel::lrg::{self, Command, LrgOp};
use palisade_kernel::{Logic, Op, Result, Rule, Sequent, Sort, Step, Symbol, Term, Theory};

/// The words and brackets of `text`.
pub(crate) fn tokens(text: &str) -> Vec<String> {
    text.replace('(', " ( ").replace(')', " ) ").split_whitespace().map(str::to_owned).collect()
}

/// The terms that `text` lists.
pub(crate) fn try_terms(text: &str) -> Result<Vec<Term>> {
    arguments(&mut tokens(text).iter().map(String::as_str))
}

pub(crate) fn terms(text: &str) -> Vec<Term> {
    try_terms(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub(crate) fn term(text: &str) -> Term {
    terms(text).remove(0)
}

/// What `rule` concludes from the terms and the premises that two texts list.
pub(crate) fn infer(rule: impl Into<Rule>, inputs: &str, premises: &str) -> Result<Term> {
    let sequent = |conclusion| Sequent { assumptions: Vec::new(), conclusion };
    let premises: Vec<Sequent> = try_terms(premises)?.into_iter().map(sequent).collect();
    let step = Step::new(rule, try_terms(inputs)?);
    Ok(Theory::new(Logic::Lrg).infer(&step, &premises.iter().collect::<Vec<_>>())?.conclusion)
}

fn arguments<'a>(tokens: &mut impl Iterator<Item = &'a str>) -> Result<Vec<Term>> {
    let mut found = Vec::new();
    loop {
        found.push(match tokens.next() {
            None | Some(")") => return Ok(found),
            Some("(") => application(tokens.next().expect("a head"), arguments(tokens)?)?,
            Some(word) => atom(word)?,
        });
    }
}

fn atom(word: &str) -> Result<Term> {
    let constant = |sort| Term::named(&Symbol { name: word.into(), params: [].into(), sort }, []);
    match (word, word.as_bytes()[0]) {
        ("emp", _) => Term::star([]),
        ("true" | "false", _) => Term::bool(word == "true"),
        ("skip", _) => Term::of(Command::Skip, []),
        ("Emp", _) => lrg::nothing(),
        ("Id", _) => lrg::id(),
        ("True", _) => lrg::any(),
        (_, b'0'..=b'9') => Term::int(word.parse::<i64>().expect("a number")),
        (_, b'a' | b'R' | b'G') => constant(Sort::Action),
        (_, b'C') => constant(Sort::Command),
        (_, b'p' | b'q' | b'r' | b's' | b'f' | b'I' | b'X') => Term::variable(0, word, Sort::Pred),
        (_, b'c' | b'd') => Term::variable(0, word, Sort::Bool),
        _ => Term::variable(0, word, Sort::Int),
    }
}

fn application(head: &str, mut args: Vec<Term>) -> Result<Term> {
    let mut name = || args.remove(0).as_variable().expect("a name").name.clone();
    let op: Op = match head {
        "var" => LrgOp::Var(name()).into(),
        "assign" => Command::Assign(name()).into(),
        "load" => Command::Load(name()).into(),
        "cons" => Command::Cons(name()).into(),
        "local" => Command::Local(name()).into(),
        "release" => Command::Release(name()).into(),
        "bind" => return args[1].bind(&args[0]),
        "read" => {
            return Term::of(
                LrgOp::Read(args[0].as_variable().expect("a name").name.clone()),
                [&args[1].bind(&args[0])?],
            );
        }
        "exists" => return args[1].quantified(&Op::Exists, &args[..1]),
        "pointwise" => return Term::of(LrgOp::Pointwise, [&args[0], &args[2].bind(&args[1])?]),
        "-||-" => return args[0].equivalent_to(&args[1]),
        "<=>" => {
            return Term::new(Op::And, [args[0].implies(&args[1])?, args[1].implies(&args[0])?]);
        }
        "stable" => return Term::of(LrgOp::Stable, [&args[1], &args[0]]),
        "triple" if args.len() == 3 => LrgOp::Sequential.into(),
        "triple" => return Term::new(LrgOp::Concurrent.into(), [&args[3..], &args[..3]].concat()),
        _ => operator(head),
    };
    Term::new(op, args)
}

fn operator(head: &str) -> Op {
    match head {
        "**" => Op::Star,
        "&&" => Op::And,
        "||" => Op::Or,
        "!" => Op::Not,
        "==" => Op::Eq,
        "<" => Op::Lt,
        "+" => Op::Add,
        "|->" => Op::PointsTo,
        "|-" => Op::Entails,
        "-o" => LrgOp::Septract.into(),
        "-*" => LrgOp::Wand.into(),
        "~>" => LrgOp::Transition.into(),
        "matches" => LrgOp::Matches.into(),
        "states" => LrgOp::States.into(),
        "same" => LrgOp::Same.into(),
        "precise" => LrgOp::Precise.into(),
        "fences" => LrgOp::Fences.into(),
        "store" => Command::Store.into(),
        "dispose" => Command::Dispose.into(),
        "seq" => Command::Seq.into(),
        "if" => Command::If.into(),
        "while" => Command::While.into(),
        "par" => Command::Par.into(),
        "atomic" => Command::Atomic.into(),
        _ => panic!("no operator `{head}`"),
    }
}
