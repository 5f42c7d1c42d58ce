//! How `outline` and `infer` are written in a proof.

use std::collections::BTreeSet;

use palisade_kernel::{Name, Term, Theory};
use palisade_syntax::{Basis, Block, Keyword, Theorem, print_declaration};

use super::search::{Layout, Settings};
use super::task::{Failure, Plan, Setting, Task};
use super::weak;
use crate::Fact;
use crate::goal::{Hole, Outcome, Proof, Reason, Stuck};
use crate::script::{Context, Interpreter, Invocation, Scope, Tactics, View};

/// How many rounds a search has unless the script says otherwise, and the most that it may ask for.
const ROUNDS: u32 = 3;
const MOST_ROUNDS: u32 = 20;

struct Threads<'a> {
    proof: &'a Proof<'a>,
    context: &'a Context<'a>,
    theorem: &'a Theorem,
}

/// Proves the claim of `theorem` by `block`.
pub(crate) fn prove(
    proof: &Proof<'_>,
    context: &Context<'_>,
    theorem: &Theorem,
    block: &Block,
) -> Outcome<Fact> {
    if let Some(annotated) =
        theorem.threads.as_deref().filter(|_| weak::is_derivation(block, context.names))
    {
        if annotated.basis == Basis::Census {
            return Err(Stuck::misuse("the rules from `L-MV` to `L-AX` are for `graph(…)` models"));
        }
        let setting =
            Setting { prover: proof.prover, names: context.names, span: block.span, lemmas: &[] };
        let task = Task::new(setting, annotated, annotated.basis)?;
        return weak::derive(&task, context, &theorem.claim, block);
    }
    let (tactics, hole) = (&Threads { proof, context, theorem }, proof.hole());
    let goals = vec![(hole, theorem.claim.clone())];
    Interpreter { tactics, context }.prove(block, &Scope::default(), goals)?;
    proof.build(hole)
}

pub(crate) const TACTICS: crate::script::Usage = Threads::USAGE;

impl Tactics for Threads<'_> {
    type Goal = (Hole, Term);

    const USAGE: &'static [(&'static str, &'static str)] = &[
        ("outline", "outline [using THEOREM, …] [with ROUNDS] [as script]"),
        ("infer", "infer [with ROUNDS] [as script]"),
    ];

    fn proof(&self) -> &Proof<'_> {
        self.proof
    }

    fn run(&self, goal: Self::Goal, call: &Invocation<'_, Self>) -> Outcome<Vec<Self::Goal>> {
        let is_one_claim = matches!(goal.1.op(), palisade_kernel::Op::Threads(_));
        let Some(annotated) = self.theorem.threads.as_deref().filter(|_| is_one_claim) else {
            return Err(Stuck::misuse("the goal is not `PROGRAM ensures FORMULA under MODEL`"));
        };
        let lemmas: Vec<Fact> = call.lemmas(&goal)?.into_iter().map(|lemma| lemma.fact).collect();
        let (rounds, layout) = options(call)?;
        let (name, report) = (&self.theorem.name, self.context.progress);
        let progress = |round, states| match states {
            0 => report(&format!("{name}: round {round} of {rounds}")),
            _ => report(&format!("{name}: round {round} of {rounds}, {states} states")),
        };
        let settings = Settings { rounds, layout, progress: &progress };
        let basis = match call.name() {
            "outline" => annotated.basis,
            _ if annotated.has_open_count() => Basis::Census,
            _ => Basis::System,
        };
        if basis == Basis::History && layout == Layout::Readable {
            return Err(Stuck::misuse("`as script` cannot print an outline with a history"));
        }
        let (prover, names, span) =
            (self.proof.prover, self.context.names, self.theorem.proof.span);
        let task = Task::new(Setting { prover, names, span, lemmas: &lemmas }, annotated, basis)?;
        let outcome = prover.aside(|| {
            let proved = match call.name() {
                "outline" if basis == Basis::Census => task.outline_crowds(settings),
                "outline" if task.is_observational() => task.observe(settings),
                "outline" => task.outline(settings),
                _ => task.infer(settings),
            }?;
            task.conclude(&goal.1, &proved).map(|fact| (fact, proved.0))
        });
        report("");
        let (fact, plan) = outcome?;
        if layout == Layout::Readable {
            self.context.script.set(Some(self.script(&task, plan)?));
        }
        self.proof.close(goal.0, fact);
        Ok(Vec::new())
    }

    fn lookup(_: &Self::Goal, _: &str) -> Option<Term> {
        None
    }

    fn view(goal: &Self::Goal) -> Outcome<View> {
        Ok(View { statement: None, at_hand: Vec::new(), conclusion: goal.1.clone() })
    }

    fn admit(&self, goal: Self::Goal) -> Outcome<()> {
        self.proof.close(goal.0, self.proof.prover.gap(&goal.1));
        Ok(())
    }
}

fn options(call: &Invocation<'_, Threads<'_>>) -> Outcome<(u32, Layout)> {
    let rounds = match call.clause(Keyword::With)[..] {
        [] => Some(ROUNDS),
        [rounds] => rounds.as_number().and_then(|rounds| u32::try_from(rounds).ok()),
        _ => None,
    };
    let layout = match call.clause(Keyword::As)[..] {
        [] => Some(Layout::Compact),
        [form] if call.identifier(form) == Some("script") => Some(Layout::Readable),
        _ => None,
    };
    match (call.arguments(), rounds, layout) {
        ([], Some(rounds @ 1..=MOST_ROUNDS), Some(layout)) => Ok((rounds, layout)),
        ([], Some(_), Some(_)) => {
            Err(Stuck::misuse(format!("a search has from 1 to {MOST_ROUNDS} rounds")))
        }
        _ => Err(call.misuse()),
    }
}

impl Threads<'_> {
    /// A whole script that proves the theorem by `outline`.
    fn script(&self, task: &Task<'_>, plan: Plan) -> Outcome<String> {
        let (annotated, name) = (task.annotated, &self.theorem.name);
        let (proof, terms) = match plan {
            Plan::Outline(outline) => {
                let outline = task.writable(outline)?;
                (annotated.with_outline(name, &outline)?, outline.terms().cloned().collect())
            }
            Plan::Lemmas(lemmas) => {
                (annotated.with_lemmas(name, &annotated.specification.census()?, &lemmas)?, lemmas)
            }
        };
        let written = annotated.specification.claim()?;
        let used = definitions(self.proof.prover.theory(), terms.iter().chain([&written]));
        Ok(format!("logic threads;\n\n{used}{proof}"))
    }
}

/// The text of each definition that `terms` rest on.
fn definitions<'t>(theory: &Theory, terms: impl Iterator<Item = &'t Term>) -> String {
    let (mut waiting, mut text) = (Vec::from_iter(terms.cloned()), String::new());
    let mut seen: BTreeSet<Name> = BTreeSet::new();
    while let Some(term) = waiting.pop() {
        for symbol in term.subterms(|_| true).filter_map(Term::as_symbol) {
            if let Some(declaration) = theory.declaration(symbol)
                && seen.insert(symbol.name.clone())
            {
                text = format!("{}\n\n{text}", print_declaration(declaration));
                let Ok(_) = declaration.map(|body| {
                    waiting.push(body.clone());
                    Ok::<_, std::convert::Infallible>(())
                });
            }
        }
    }
    text
}

impl From<Failure> for Stuck {
    fn from(failure: Failure) -> Stuck {
        match failure {
            Failure::Refused(diagnostic) => diagnostic.into(),
            Failure::Unknown(diagnostic) => Reason::Unsettled(diagnostic).into(),
            Failure::Kernel(error) => error.into(),
        }
    }
}
