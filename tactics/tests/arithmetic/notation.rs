//! Formulas written as S-expressions, and the verdicts on them.

use palisade_kernel::{Declaration, Logic, Op, Sort, Symbol, Term};
use palisade_tactics::Prover;
use palisade_tactics::arithmetic::{Model, Unproved, decide, prove};

/// A prover, with the symbols that have been defined in it.
pub(crate) struct Session {
    pub(crate) prover: Prover,
    defined: Vec<Symbol>,
}

/// A variable's first letter gives its sort.
fn variable(name: &str) -> Term {
    let sort = match &name[..1] {
        "p" | "q" | "r" => Sort::Bool,
        "g" => Sort::Ghost,
        "m" => Sort::map(Sort::Int),
        "M" => Sort::map(Sort::map(Sort::Int)),
        "s" => Sort::map(Sort::Bool),
        "t" => Sort::Tuple([Sort::Int, Sort::Int].into()),
        "u" => Sort::Tuple([Sort::Int, Sort::map(Sort::Int)].into()),
        "P" | "Q" => Sort::Pred,
        _ => Sort::Int,
    };
    Term::variable(name.bytes().map(u32::from).sum(), name, sort).unwrap()
}

fn operator(word: &str) -> Option<Op> {
    Some(match word {
        "not" => Op::Not,
        "and" => Op::And,
        "or" => Op::Or,
        "=>" => Op::Implies,
        "if" => Op::If,
        "=" => Op::Eq,
        "<" => Op::Lt,
        "<=" => Op::Le,
        "+" => Op::Add,
        "-" => Op::Sub,
        "*" => Op::Mul,
        "/" => Op::Div,
        "%" => Op::Rem,
        "min" => Op::Min,
        "max" => Op::Max,
        "tuple" => Op::Tuple,
        ".0" => Op::Field(0),
        ".1" => Op::Field(1),
        "at" => Op::Apply,
        "|-" => Op::Entails,
        _ => return None,
    })
}

fn symbol(name: &str, args: &[Term], sort: Sort) -> Symbol {
    Symbol { name: name.into(), params: args.iter().map(|arg| arg.sort().clone()).collect(), sort }
}

impl Session {
    pub(crate) fn new() -> Session {
        Session { prover: Prover::new(Logic::Gps), defined: Vec::new() }
    }

    pub(crate) fn read(&self, text: &str) -> Term {
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        self.term(&mut spaced.split_whitespace()).unwrap()
    }

    /// The next term, or none at a closing bracket.
    fn term<'a>(&self, words: &mut impl Iterator<Item = &'a str>) -> Option<Term> {
        let term = match words.next()? {
            ")" => return None,
            "(" => {
                let head = words.next()?;
                let args = std::iter::from_fn(|| self.term(words)).collect();
                self.apply(head, args)
            }
            word => match (word.parse::<num_bigint::BigInt>(), word.parse()) {
                (Ok(number), _) => Term::int(number),
                (_, Ok(truth)) => Term::bool(truth),
                _ => Ok(variable(word)),
            },
        };
        Some(term.unwrap())
    }

    /// A head that is neither an operator nor defined is uninterpreted, with a variable's sort.
    fn apply(&self, head: &str, args: Vec<Term>) -> palisade_kernel::Result<Term> {
        let defined = self.defined.iter().find(|symbol| *symbol.name == *head);
        match (head, args.split_last(), operator(head), defined) {
            ("forall", Some((body, bound)), ..) => body.quantified(&Op::Forall, bound),
            ("exists", Some((body, bound)), ..) => body.quantified(&Op::Exists, bound),
            ("map", Some((body, [key])), ..) => body.bind(key),
            (.., Some(op), _) => Term::new(op, args),
            (.., Some(symbol)) => Term::named(symbol, args),
            _ => Term::named(&symbol(head, &args, variable(head).sort().clone()), args),
        }
    }

    pub(crate) fn define(&mut self, name: &str, params: &[&str], body: &str) {
        let (params, body): (Vec<_>, _) =
            (params.iter().map(|it| variable(it)).collect(), self.read(body));
        let symbol = symbol(name, &params, body.sort().clone());
        self.defined.push(symbol.clone());
        self.declare(Declaration::Definition { symbol, body: body.abstracted(&params).unwrap() })
            .unwrap();
    }

    /// Defines a function of the integer `n`, which is also its measure.
    pub(crate) fn define_recursive(&mut self, name: &str, body: &str) {
        let params = [variable("n")];
        let symbol = symbol(name, &params, Sort::Int);
        self.defined.push(symbol.clone());
        let [body, measure] = [body, "n"].map(|text| self.read(text).abstracted(&params).unwrap());
        self.declare(Declaration::Recursive { symbol, body, measure }).unwrap();
    }

    pub(crate) fn declare(&mut self, declaration: Declaration) -> Result<(), Unproved> {
        let obligations = self.prover.theory().obligations(&declaration)?;
        let proofs = obligations.iter().map(|goal| prove(&self.prover, &[], goal));
        let proofs = proofs.collect::<Result<_, _>>()?;
        Ok(self.prover.declare(declaration, proofs)?)
    }

    #[track_caller]
    pub(crate) fn proves(&self, text: &str) {
        let goal = self.read(text);
        match prove(&self.prover, &[], &goal) {
            Ok(fact) => assert_eq!(fact.theorem().unwrap().sequent().conclusion, goal),
            Err(why) => panic!("{text:.300}: {why:?}"),
        }
    }

    /// The counterexample, as `name=value` in its own order.
    #[track_caller]
    pub(crate) fn refutes(&self, text: &str) -> String {
        match decide(&self.prover, &[], &self.read(text)) {
            Err(Unproved::False(model)) => show(&model),
            other => panic!("{text:.300}: {other:?}"),
        }
    }

    #[track_caller]
    pub(crate) fn leaves_open(&self, text: &str) {
        let verdict = decide(&self.prover, &[], &self.read(text));
        assert!(matches!(verdict, Err(Unproved::Unknown)), "{text}: {verdict:?}");
    }
}

pub(crate) fn show(model: &Model) -> String {
    let entry = |(term, value): &(Term, Term)| match term.as_variable() {
        Some(variable) => format!("{}={value:?}", variable.name),
        None => format!("{term:?}={value:?}"),
    };
    model.values().iter().map(entry).collect::<Vec<_>>().join(" ")
}

/// The text of `part` for each number in `range`.
pub(crate) fn each(range: std::ops::Range<usize>, part: impl Fn(usize) -> String) -> String {
    range.map(part).collect::<Vec<_>>().join(" ")
}
