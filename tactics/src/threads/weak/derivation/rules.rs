//! The rules that take a graph apart, and those for its smallest parts.

use palisade_kernel::threads::graph::Class;
use palisade_kernel::{Op, Term};
use palisade_syntax::Span;

use super::conditions::Side;
use super::family::{Part, is_branch};
use super::{AXIOMS, Derivation, Goal, Rule, Subject};
use crate::goal::{Outcome, Stuck};

impl Derivation<'_> {
    /// L-WK.
    pub(super) fn weaken(&self, goal: &Goal, side: &Side) -> Outcome<Vec<Goal>> {
        self.consequence(goal, &side.pre, &side.post)?;
        let inner = self.open_side(goal, goal.subject.clone(), side, goal.conditions.of(side));
        self.refines(goal, &inner)?;
        self.close(goal, Rule::Same(inner.hole));
        Ok(vec![inner])
    }

    /// L-PR between threads, with one of `sides` for each.
    pub(super) fn threads(&self, goal: &Goal, sides: Option<Vec<Side>>) -> Outcome<Vec<Goal>> {
        let (threads, processes) = (&self.task.threads, &self.task.system.processes);
        let Some(sides) = sides else {
            return Err(Stuck::misuse(format!(
                "give a precondition and a postcondition for each of the {} threads, with a rely \
                 and a guarantee between them for all or for none",
                threads.len()
            )));
        };
        let ends = processes
            .iter()
            .map(|process| process.at(process.last))
            .collect::<Result<Vec<_>, _>>()?;
        let post = Term::and(sides.iter().map(|side| side.post.clone()).chain(ends))?;
        self.consequence(goal, &Term::and(sides.iter().map(|side| side.pre.clone()))?, &post)?;
        self.initially(goal)?;
        let mut goals = Vec::new();
        for (thread, side) in sides.iter().enumerate() {
            let subject = match threads[thread].points.iter().any(is_branch) {
                true => Subject::Family(thread),
                false => Subject::Graph(Part::whole(self.cut(thread, &[])?.remove(0))),
            };
            goals.push(self.open_side(goal, subject, side, self.of_thread(thread, side)?));
        }
        // What is written in a thread need not allow the step that changes nothing.
        if sides.iter().any(|side| side.relations.is_some())
            || *goal.conditions.guarantee.op() != Op::Bool(true)
        {
            goals.iter().try_for_each(|inner| self.refines(goal, inner))?;
        }
        self.compatible(&goals, "thread")?;
        self.close(goal, Rule::Threads(holes(&goals)));
        Ok(goals)
    }

    /// L-SQ at every cut of every graph of `thread`: induction on the turns of its loops.
    pub(super) fn pieces(&self, goal: &Goal, thread: usize, given: &[Term]) -> Outcome<Vec<Goal>> {
        let cuts = self.cuts(thread);
        if given.len() != cuts.len() {
            return Err(Stuck::misuse(format!(
                "give one assertion for each loop; this thread has {}",
                cuts.len()
            )));
        }
        let at =
            |cut: Option<usize>| cuts.iter().position(|own| Some(*own) == cut).map(|at| &given[at]);
        let open = |piece: super::Piece| {
            let (pre, post) =
                (at(piece.from).unwrap_or(&goal.pre), at(piece.to).unwrap_or(&goal.post));
            self.open(goal, Subject::Graph(Part::whole(piece)), pre, post)
        };
        let goals = Vec::from_iter(self.cut(thread, &cuts)?.into_iter().map(open));
        self.close(goal, Rule::Pieces(holes(&goals)));
        Ok(goals)
    }

    /// L-SQ after the first `count` nodes, or else at the first place where it applies.
    pub(super) fn sequence(
        &self,
        goal: &Goal,
        part: &Part,
        middle: &Term,
        count: Option<usize>,
    ) -> Outcome<Vec<Goal>> {
        let count =
            count.or_else(|| (1..part.members.len()).find(|count| part.is_sequence(*count)));
        let Some(count) = count.filter(|count| part.is_sequence(*count)) else {
            return Err(
                self.misfit(part, "the graph is no sequence of two there: try `L-PR` or `L-LN`")
            );
        };
        let [first, rest] = part.divided(|member| part.members[..count].contains(&member));
        let first = self.open(goal, Subject::Graph(first), &goal.pre, middle);
        let rest = self.open(goal, Subject::Graph(rest), middle, &goal.post);
        self.close(goal, Rule::Sequence(first.hole, rest.hole));
        Ok(vec![first, rest])
    }

    /// L-PR within a thread. A side with no guarantee has just what its nodes do, which is known at the end.
    pub(super) fn parallel(
        &self,
        goal: &Goal,
        part: &Part,
        sides: [&Side; 2],
    ) -> Outcome<Vec<Goal>> {
        let component = part.first_component();
        if component.len() == part.members.len() {
            return Err(self.misfit(part, "edges join the whole graph: try `L-SQ` or `L-LN`"));
        }
        let [pre, post] = [sides.map(|side| side.pre.clone()), sides.map(|side| side.post.clone())];
        self.consequence(goal, &Term::and(pre)?, &Term::and(post)?)?;
        let (parts, mut goals) = (part.divided(|member| component.contains(&member)), Vec::new());
        for (index, side) in sides.into_iter().enumerate() {
            let conditions = self.beside(goal, side, &parts[1 - index])?;
            goals.push(self.open_side(
                goal,
                Subject::Graph(parts[index].clone()),
                side,
                conditions,
            ));
        }
        if sides[0].relations.is_some() {
            goals.iter().try_for_each(|inner| self.refines(goal, inner))?;
            self.compatible(&goals, "part")?;
            self.close(goal, Rule::Compatible(goals[0].hole, goals[1].hole));
        } else {
            self.close(goal, Rule::Parallel(goals[0].hole, goals[1].hole));
        }
        Ok(goals)
    }

    /// L-LN, with what holds before each leaf if that runs last.
    pub(super) fn leaves(&self, goal: &Goal, part: &Part, given: &[Term]) -> Outcome<Vec<Goal>> {
        let is_leaf = |at: &&usize| !part.members.iter().any(|later| part.precedes(**at, *later));
        let leaves = Vec::from_iter(part.members.iter().filter(is_leaf));
        if leaves.len() != given.len() {
            return Err(self.misfit(
                part,
                &format!("give one assertion for each leaf; the graph has {}", leaves.len()),
            ));
        }
        let mut goals = Vec::new();
        for (leaf, middle) in leaves.into_iter().zip(given) {
            let [last, rest] = part.divided(|member| member == *leaf).map(Subject::Graph);
            goals.extend([
                self.open(goal, rest, &goal.pre, middle),
                self.open(goal, last, middle, &goal.post),
            ]);
        }
        self.close(
            goal,
            Rule::Leaves(goals.chunks(2).map(|pair| (pair[0].hole, pair[1].hole)).collect()),
        );
        Ok(goals)
    }

    /// L-LN all the way down, with one assertion throughout: it leaves a goal for each node of the text.
    pub(super) fn invariant(&self, goal: &Goal, invariant: &Term) -> Outcome<Vec<Goal>> {
        self.consequence(goal, invariant, invariant)?;
        let mut parts = Vec::new();
        match &goal.subject {
            Subject::Graph(part) => parts
                .extend(part.members.iter().map(|at| Part { members: vec![*at], ..part.clone() })),
            Subject::Family(thread) => {
                let points = 0..self.task.threads[*thread].points.len();
                for vertex in points.flat_map(|point| self.vertices(*thread, point)) {
                    parts.push(Part::whole(self.piece(*thread, None, None, vec![vertex])?));
                }
            }
            Subject::Erased | Subject::Program => {}
        }
        let open = |part| self.open(goal, Subject::Graph(part), invariant, invariant);
        let goals = Vec::from_iter(parts.into_iter().map(open));
        self.close(goal, Rule::Invariant(invariant.clone(), holes(&goals)));
        Ok(goals)
    }

    /// L-EM.
    pub(super) fn empty(&self, goal: &Goal, part: &Part, span: Span) -> Outcome<Vec<Goal>> {
        if !part.members.is_empty() {
            return Err(self.misfit(part, "the graph is not empty"));
        }
        self.stability(goal)?;
        self.require(
            goal,
            &[&goal.pre],
            &goal.post,
            "the precondition does not imply the postcondition",
        )?;
        self.close(goal, Rule::Axiom(span));
        Ok(Vec::new())
    }

    /// The rule for a node of `class`. With a `middle`, L-SQ first splits that node off the graph.
    pub(super) fn first_node(
        &self,
        goal: &Goal,
        part: &Part,
        class: Class,
        middle: Option<&Term>,
        span: Span,
    ) -> Outcome<Vec<Goal>> {
        let Some(&first) = part.members.first() else {
            return Err(self.misfit(part, "the graph is empty: use `L-EM`"));
        };
        let node = &self.graphs[part.piece.thread].nodes[part.piece.vertices[first].node];
        let (name, fitting) =
            AXIOMS.into_iter().find(|(_, class)| node.is(*class)).unwrap_or(AXIOMS[0]);
        if fitting != class {
            return Err(self.misfit(
                part,
                &format!("the rule for `{}` is `{name}`", self.label(&part.piece, first)),
            ));
        }
        let mut goals = match middle {
            Some(middle) => self.sequence(goal, part, middle, Some(1))?,
            None if part.members.len() == 1 => vec![goal.clone()],
            None => {
                return Err(
                    self.misfit(part, "more nodes follow, so say what holds after this one")
                );
            }
        };
        let own = goals.remove(0);
        self.stability(&own)?;
        self.effect(&own, &part.piece, first)?;
        self.close(&own, Rule::Axiom(span));
        Ok(goals)
    }

    /// Says that a rule does not fit `part`, and lists its nodes.
    fn misfit(&self, part: &Part, why: &str) -> Stuck {
        let labels = part.members.iter().map(|at| format!("`{}`", self.label(&part.piece, *at)));
        let mut stuck = Stuck::misuse(why);
        stuck.advice.push(format!("the nodes are: {}", Vec::from_iter(labels).join(", ")));
        stuck
    }
}

fn holes(goals: &[Goal]) -> Vec<usize> {
    goals.iter().map(|goal| goal.hole).collect()
}
