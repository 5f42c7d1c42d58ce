//! The logic of Abe and Maeda's Fig. 6, as tactics. None of its rules is trusted.
//!
//! Each tactic checks its rule's premises (`rules`, `premises`) on a finite part of a thread's graphs
//! (`family`). A finished derivation gives an assertion for each graph that can be left of a thread
//! (`assembly`), and that outline goes to the kernel's rely-guarantee rule.

mod assembly;
mod conditions;
mod family;
mod premises;
mod rules;

use std::cell::RefCell;
use std::rc::Rc;

use palisade_kernel::threads::graph::{Class, Dependency, Graph};
use palisade_kernel::threads::{Kind, Model, Outline, primed};
use palisade_kernel::{Name, Op, Sort, Term};
use palisade_syntax::{Block, Keyword, Names, Span, TacticKind};
use rustc_hash::{FxHashMap, FxHashSet};

use self::conditions::{Conditions, Side};
use self::family::{Part, Piece};
use super::super::task::Task;
use super::locations::only_invariant;
use crate::Fact;
use crate::goal::{Outcome, Proof, Stuck};
use crate::script::{Context, Interpreter, Invocation, Scope, Tactics, Usage, View};

/// What a judgement is about.
#[derive(Clone)]
enum Subject {
    /// The program, whose auxiliary variables or history have yet to be brought in.
    Erased,
    Program,
    /// All the graphs of a thread that has branches.
    Family(usize),
    Graph(Part),
}

/// The judgement `{pre, rely} subject {guarantee, post}`.
#[derive(Clone)]
struct Goal {
    /// Its position in the tree.
    hole: usize,
    subject: Subject,
    pre: Term,
    post: Term,
    conditions: Rc<Conditions>,
    /// Where its first statement is written.
    first: Option<Span>,
    names: Rc<FxHashMap<Name, Term>>,
}

/// How a goal was proved. The numbers are positions in the tree.
#[derive(Clone)]
enum Rule {
    Open,
    /// By the rule for its one node or for none, written here.
    Axiom(Span),
    /// From one goal with the same graph.
    Same(usize),
    Sequence(usize, usize),
    /// With no relies of their own, so that the nodes of each side must keep the other's assertions.
    Parallel(usize, usize),
    /// With a rely and a guarantee for each side.
    Compatible(usize, usize),
    /// For each leaf, the rest of the graph and then the leaf.
    Leaves(Vec<(usize, usize)>),
    /// Each of these nodes keeps the assertion.
    Invariant(Term, Vec<usize>),
    Pieces(Vec<usize>),
    Threads(Vec<usize>),
}

struct Derivation<'a> {
    task: &'a Task<'a>,
    proof: &'a Proof<'a>,
    graphs: Vec<Graph>,
    table: Vec<Dependency>,
    /// The invariant, relies and guarantees that the program has written in it, with no assertions.
    written: Outline,
    /// That invariant, and otherwise only what holds whatever is written.
    givens: Outline,
    tree: RefCell<Vec<(Goal, Rule)>>,
}

/// Whether `block` uses the paper's rules, itself or in a tactic that it calls.
pub(in super::super) fn is_derivation(block: &Block, names: &Names) -> bool {
    let (mut waiting, mut called) = (vec![block], FxHashSet::default());
    while let Some(block) = waiting.pop() {
        for tactic in &block.tactics {
            match &tactic.kind {
                TacticKind::Try(inner)
                | TacticKind::Repeat(inner)
                | TacticKind::All(inner)
                | TacticKind::Focus(inner) => waiting.push(inner),
                TacticKind::Call(call) => match names.tactic(&call.name) {
                    Some(defined) => {
                        waiting.extend(called.insert(&call.name).then_some(&defined.body))
                    }
                    None if call.name.starts_with("L-") => return true,
                    None => {}
                },
            }
        }
    }
    false
}

/// Proves `claim` by the derivation in `block`.
pub(in super::super) fn derive(
    task: &Task<'_>,
    context: &Context<'_>,
    claim: &Term,
    block: &Block,
) -> Outcome<Fact> {
    let specification = &task.annotated.specification;
    let Model::Graph(table) = &specification.model else {
        return Err(Stuck::misuse("the rules from `L-MV` to `L-AX` are for `graph(…)` models"));
    };
    let has_auxiliaries = task.history.is_some()
        || specification.variables.iter().any(|v| v.role.kind == Kind::Auxiliary);
    let (proof, system) = (&Proof::new(task.setting.prover), &task.system);
    let starts =
        system.processes.iter().map(|process| process.at(0)).collect::<Result<Vec<_>, _>>()?;
    let root = Goal {
        hole: 0,
        subject: if has_auxiliaries { Subject::Erased } else { Subject::Program },
        pre: Term::and(starts.into_iter().chain([system.initial.clone()]))?,
        post: system.ensures.clone(),
        conditions: Rc::new(Conditions::closed()?),
        first: None,
        names: task.annotated.vocabulary(),
    };
    let (graphs, written) = (task.graphs()?, premises::written(task)?);
    let silent =
        only_invariant(written.invariant.clone(), system.processes.iter().map(|it| it.last))?;
    let givens = task.with_givens(silent)?;
    let tree = RefCell::new(vec![(root.clone(), Rule::Open)]);
    let derivation =
        Derivation { task, proof, graphs, table: table.dependencies(), written, givens, tree };
    Interpreter { tactics: &derivation, context }.prove(block, &Scope::default(), vec![root])?;
    if context.sorry.get().is_some() {
        return Ok(task.setting.prover.gap(claim));
    }
    derivation.conclude(claim)
}

pub(crate) const RULES: Usage = Derivation::USAGE;

/// The rules for one node, each with the class that it is for.
const AXIOMS: [(&str, Class); 6] = [
    ("L-MV", Class::Move),
    ("L-LD", Class::Load),
    ("L-ST", Class::Store),
    ("L-RF", Class::Reflect),
    ("L-FN", Class::Fence),
    ("L-GD", Class::Guard),
];

impl Tactics for Derivation<'_> {
    type Goal = Goal;

    const USAGE: &'static [(&'static str, &'static str)] = &[
        ("L-MV", "L-MV [POST]"),
        ("L-LD", "L-LD [POST]"),
        ("L-ST", "L-ST [POST]"),
        ("L-RF", "L-RF [POST]"),
        ("L-FN", "L-FN [POST]"),
        ("L-GD", "L-GD [POST]"),
        ("L-EM", "L-EM"),
        ("L-SQ", "L-SQ ASSERTION, … [at NODES]"),
        ("L-PR", "L-PR PRE, [RELY, GUARANTEE,] POST, …"),
        ("L-LN", "L-LN [ASSERTION, …] [with INVARIANT]"),
        ("L-WK", "L-WK PRE, [RELY, GUARANTEE,] POST"),
        ("L-AX", "L-AX"),
    ];

    fn proof(&self) -> &Proof<'_> {
        self.proof
    }

    fn run(&self, goal: Goal, call: &Invocation<'_, Self>) -> Outcome<Vec<Goal>> {
        let formula = |expr| call.term(expr, &Sort::Bool, &goal);
        let given = call.arguments().iter().map(formula).collect::<Outcome<Vec<_>>>()?;
        if !matches!(call.name(), "L-WK" | "L-PR") {
            given.iter().try_for_each(|assertion| self.ensure_state(assertion))?;
        }
        let axiom = AXIOMS.into_iter().find(|(name, _)| *name == call.name());
        let number = |expr: &palisade_syntax::Expr| usize::try_from(expr.as_number()?).ok();
        let at = call.clause(Keyword::At).first().map(|at| number(at).ok_or_else(|| call.misuse()));
        match (call.name(), &goal.subject, &given[..]) {
            ("L-AX", Subject::Erased, []) => {
                Ok(self.restate(&goal, Subject::Program, &goal.pre, &goal.post))
            }
            ("L-AX", ..) => Err(Stuck::misuse("there are no auxiliary variables to bring in here")),
            (_, Subject::Erased, _) => {
                Err(Stuck::misuse("first bring in the auxiliary variables by `L-AX`"))
            }
            ("L-WK", ..) if let Some([side]) = self.sides(&given, 1)?.as_deref() => {
                self.weaken(&goal, side)
            }
            ("L-WK", ..) => Err(call.misuse()),
            ("L-PR", Subject::Program, _) => {
                self.threads(&goal, self.sides(&given, self.graphs.len())?)
            }
            (_, Subject::Program, _) => {
                Err(Stuck::misuse("first take the threads apart by `L-PR`"))
            }
            ("L-LN", _, []) => {
                let invariant = formula(call.value(Keyword::With)?)?;
                self.ensure_state(&invariant).and_then(|()| self.invariant(&goal, &invariant))
            }
            ("L-SQ", Subject::Family(thread), _) => self.pieces(&goal, *thread, &given),
            (_, Subject::Family(_), _) => Err(Stuck::misuse(
                "this thread has many graphs: cut them by `L-SQ`, with an assertion for each loop, \
                 or show by `L-LN with INVARIANT` that every node keeps one",
            )),
            ("L-SQ", Subject::Graph(part), [middle]) => {
                self.sequence(&goal, part, middle, at.transpose()?)
            }
            ("L-PR", Subject::Graph(part), _)
                if let Some([left, right]) = self.sides(&given, 2)?.as_deref() =>
            {
                self.parallel(&goal, part, [left, right])
            }
            ("L-LN", Subject::Graph(part), _) => self.leaves(&goal, part, &given),
            ("L-EM", Subject::Graph(part), []) => self.empty(&goal, part, call.span()),
            (_, Subject::Graph(part), [] | [_]) => match axiom {
                Some((_, class)) => self.first_node(&goal, part, class, given.first(), call.span()),
                None => Err(call.misuse()),
            },
            _ => Err(call.misuse()),
        }
    }

    fn lookup(goal: &Goal, name: &str) -> Option<Term> {
        goal.names.get(name).cloned()
    }

    fn view(goal: &Goal) -> Outcome<View> {
        let (at_hand, conclusion) = (vec![goal.readable(&goal.pre)?], goal.readable(&goal.post)?);
        Ok(View { statement: goal.first, at_hand, conclusion })
    }

    fn admit(&self, _: Goal) -> Outcome<()> {
        Ok(())
    }
}

impl Goal {
    /// `formula`, with each buffered variable under its name again.
    fn readable(&self, formula: &Term) -> Outcome<Term> {
        let compound = self.names.iter().filter(|(_, term)| matches!(term.op(), Op::If));
        let names: FxHashMap<&Term, &Name> = compound.map(|(name, term)| (term, name)).collect();
        let named = |part: &Term| names.get(part).map(|name| Term::variable(0, name, Sort::Int));
        Ok(formula.rewrite(|part, _| named(part).transpose())?)
    }
}

impl Derivation<'_> {
    /// Refuses an `assertion` that speaks of the state after a step.
    fn ensure_state(&self, assertion: &Term) -> Outcome<()> {
        let mut later = self.task.system.variables.iter().flat_map(primed);
        match later.any(|variable| assertion.mentions(&variable)) {
            true => Err(Stuck::misuse("only a rely or a guarantee can speak of a new value")),
            false => Ok(()),
        }
    }

    /// Adds a goal for one `side` of a rule, under `conditions`.
    fn open_side(
        &self,
        parent: &Goal,
        subject: Subject,
        side: &Side,
        conditions: Conditions,
    ) -> Goal {
        let parent = Goal { conditions: Rc::new(conditions), ..parent.clone() };
        self.open(&parent, subject, &side.pre, &side.post)
    }

    /// Adds a goal to the tree, with the conditions and the names of `parent`.
    fn open(&self, parent: &Goal, subject: Subject, pre: &Term, post: &Term) -> Goal {
        let first = match &subject {
            Subject::Graph(part) => {
                part.members.first().map(|at| self.place(&part.piece, *at).span)
            }
            _ => None,
        };
        let mut tree = self.tree.borrow_mut();
        let (pre, post) = (pre.clone(), post.clone());
        let goal = Goal { hole: tree.len(), subject, pre, post, first, ..parent.clone() };
        tree.push((goal.clone(), Rule::Open));
        goal
    }

    fn close(&self, goal: &Goal, rule: Rule) {
        self.tree.borrow_mut()[goal.hole].1 = rule;
    }

    fn restate(&self, goal: &Goal, subject: Subject, pre: &Term, post: &Term) -> Vec<Goal> {
        let inner = self.open(goal, subject, pre, post);
        self.close(goal, Rule::Same(inner.hole));
        vec![inner]
    }

    fn place(&self, piece: &Piece, at: usize) -> &palisade_syntax::Place {
        let point = self.graphs[piece.thread].nodes[piece.vertices[at].node].point;
        &self.task.annotated.groups[self.task.threads[piece.thread].group].points[point]
    }
}
