//! The rule for any number of threads. In the notation, `y` is their number.

use palisade_kernel::threads::graph::Table;
use palisade_kernel::threads::{
    Census, Condition, Group, Model, Specification, Substitution, System, Thread, ThreadsOp,
    ThreadsRule, View, substituted,
};
use palisade_kernel::{Error, Logic, Op, Result, Sequent, Sort, Step, Term, Theory, limits};
use palisade_models::threads::Value;

use super::executions::{expression, position, starts, value};
use super::notation::specification;
use super::{int, is, of, program, truth, variables};
use crate::support::random::Random;
use crate::support::{term, terms};

/// `y` copies of the first of `threads`.
fn open(threads: &str, ensures: &str) -> Specification {
    let mut text = specification(threads, ensures, Model::Sc).unwrap();
    let body = of(ThreadsOp::Copies, [&text.variables[1].variable, &text.groups[0].body]);
    (text.groups[0], text.variables[1].first) = (Group { copies: 0, body }, None);
    text
}

fn census(text: &Specification) -> Result<Census> {
    Specification::read(&text.claim()?)?.census()
}

struct Case {
    text: Specification,
    census: Census,
    lemmas: Vec<Term>,
    premises: Vec<Sequent>,
}

impl Case {
    /// Each thread adds 1 to `x`, which is the count at the end.
    fn new() -> Case {
        let text = open("(t.set x (+ x 1))", "(== x y)");
        let census = census(&text).unwrap();
        let lemmas = vec![census.system.variables[0].equals(&census.crowds[0].counts[1]).unwrap()];
        let premises = census.invariant(&lemmas).unwrap().premises().unwrap().into_iter();
        let premises =
            premises.map(|it| Sequent { assumptions: vec![], conclusion: it.formula }).collect();
        Case { text, census, lemmas, premises }
    }

    fn apply(&self, rule: ThreadsRule) -> Result<Term> {
        let step = Step::new(rule, [vec![self.text.claim()?], self.lemmas.clone()].concat());
        Ok(Theory::new(Logic::Threads).infer(&step, &Vec::from_iter(&self.premises))?.conclusion)
    }
}

fn refuses(spoil: impl FnOnce(&mut Case), error: Error) {
    let mut case = Case::new();
    spoil(&mut case);
    assert_eq!(case.apply(ThreadsRule::Symmetry), Err(error));
}

#[test]
fn its_premises_give_the_claim_and_no_other_rule_does() {
    let case = Case::new();
    assert_eq!(case.apply(ThreadsRule::Symmetry), case.text.claim());
    assert_eq!(case.apply(ThreadsRule::RelyGuarantee), Err(Error::OpenCount));
    assert_eq!(case.apply(ThreadsRule::History), Err(Error::OpenCount));
}

#[test]
fn no_premise_can_be_left_out_or_replaced_or_assume_anything() {
    for index in 0..Case::new().premises.len() {
        refuses(|case| drop(case.premises.remove(index)), Error::PremiseCount);
        refuses(|case| case.premises[index].conclusion = truth(), Error::Mismatch("a premise"));
    }
    let three =
        |case: &mut Case| case.premises[0].assumptions.push(is(&case.census.crowds[0].size, 3));
    refuses(three, Error::AssumedState);
}

#[test]
fn a_lemma_is_a_pure_formula_about_the_state_and_at_most_three_members() {
    let stranger = is(&Term::variable(999, "z", Sort::Int).unwrap(), 0);
    refuses(|case| case.lemmas.push(stranger), Error::OutsideState("z".into()));
    refuses(
        |case| case.lemmas = vec![of(Op::Emp, [])],
        Error::Shape("an outline of pure formulas"),
    );
    let all_four = |case: &mut Case| {
        let counters = case.census.crowds[0].members.iter().map(|it| is(it.counter(), 0));
        case.lemmas.push(Term::or(counters).unwrap())
    };
    refuses(all_four, Error::Limit("the threads in one lemma"));
}

#[test]
fn the_number_is_fixed_for_a_whole_thread_under_sc() {
    refuses(|case| case.text = open("(t.set y 1)", "true"), Error::ChangingCount);
    refuses(
        |case| case.text = open("t.fence / (t.atomic (t.set y 1))", "true"),
        Error::ChangingCount,
    );
    refuses(
        |case| case.text.model = Model::Graph(Table::Tso),
        Error::OnlySc("any number of threads"),
    );
    let inner = Error::Shape("a number of copies only for a whole thread");
    refuses(|case| case.text.groups[0].copies = 1, inner.clone());
    assert_eq!(specification("(t.copies y t.fence)", "true", Model::Sc).err(), Some(inner));
    for own in &variables()[1..] {
        let mut text = program([of(ThreadsOp::Copies, [own, &term("t.fence")])]);
        text.groups[0].copies = 0;
        assert_eq!(census(&text).err(), Some(Error::ChangingCount), "{own:?}");
    }
    let mut local = open("(t.set l 1)", "true");
    local.ensures = is(&local.variables[2].variable, 1);
    assert_eq!(census(&local).err(), Some(Error::ForeignLocal("l".into())));
}

#[test]
fn the_crowds_and_the_cases_are_limited() {
    let many =
        |case: &mut Case| case.text.groups = vec![case.text.groups[0].clone(); limits::CROWDS + 1];
    refuses(many, Error::Limit("the threads that have copies"));
    let long = census(&open(&"t.fence ".repeat(7_000), "true")).unwrap();
    let lemmas = Vec::from_iter(long.crowds[0].members.iter().map(|it| is(it.counter(), 0)));
    assert_eq!(long.invariant(&lemmas).err(), Some(Error::Limit("the cases of a proof")));
}

/// Here `m` and `n` are the counters of two members, `v` and `z` their locals, and `i` is the sum of those.
#[test]
fn its_premises_are_those_of_its_drawing() {
    let census =
        census(&open("(t.atomic (t.assert (test x)) (t.await (== l 0)) (t.set l x))", "(even x)"))
            .unwrap();
    let (crowd, shared) = (&census.crowds[0], &census.system.variables[..2]);
    let own = crowd.members[..2].iter().flat_map(|member| &member.variables);
    let all = shared.iter().chain(own).chain([&crowd.sums[0].1]).cloned();
    let names = Substitution::from_iter(terms("x y v m z n i").into_iter().zip(all));
    let read =
        |text: &str| Vec::from_iter(terms(text).iter().map(|it| substituted(it, &names).unwrap()));
    let premises = census.invariant(&read("(==> (== m 1) (== v x))")).unwrap().premises().unwrap();
    use Condition::{Final, Initial, Safe, Step};
    let conditions = Vec::from_iter(premises.iter().map(|premise| premise.condition));
    assert_eq!(conditions, [Initial, Step(0, 0), Safe(0, 0), Final, Final]);
    let drawn = "
        (==> (&& (<= 1 y) (<= 0 m) (<= m 1) (==> (== m 1) (== v x)) (== m 0) (test x) (== v 0))
             (==> (== 1 1) (== x x)))
        (==> (&& (<= 1 y) (<= 0 m) (<= m 1) (==> (== m 1) (== v x)) (== m 0)) (test x))";
    assert_eq!(Vec::from_iter(premises[1..3].iter().map(|it| it.formula.clone())), read(drawn));
    // With no copy, no lemma about one is known. The sum follows either way.
    let knows =
        |index: usize, text| premises[index].formula.args()[0].args().contains(&read(text)[0]);
    let facts = ["(== y 0)", "(==> (== m 1) (== v x))", "(== i (* y x))"];
    assert_eq!(
        [3, 4].map(|index| facts.map(|fact| knows(index, fact))),
        [[true, false, true], [false, true, true]]
    );
}

#[test]
fn another_copy_must_keep_a_lemma_and_a_value_of_its_own_gives_no_sum() {
    let census =
        census(&open("(t.atomic (t.set x 1) (t.set l x) (t.set r x))", "(== x 1)")).unwrap();
    let (crowd, x) = (&census.crowds[0], &census.system.variables[0]);
    let [l, r, counter] = &crowd.members[0].variables[..] else { panic!("two locals") };
    let lemmas = [is(counter, 1).implies(&l.equals(r).unwrap()).unwrap(), of(Op::Le, [l, x])];
    let premises = census.invariant(&lemmas).unwrap().premises().unwrap();
    assert!(premises.iter().any(|premise| premise.condition == Condition::Step(1, 0)));
    assert!(!premises.last().unwrap().formula.mentions(&crowd.sums[0].1));
}

#[test]
fn only_a_test_of_its_own_variables_has_tallies() {
    let tallies = |test: &str| {
        let text = open(&format!("(t.if {test} t.fence t.fence)"), "true");
        census(&text).unwrap().crowds[0].tallies.len()
    };
    assert_eq!(["(== l 0)", "(== l x)", "(== x 0)", "t.any"].map(tallies), [4, 0, 0, 0]);
}

/// A state of a fixed number of copies.
struct Instance {
    system: System,
    threads: Vec<Thread>,
    state: Vec<Value>,
}

impl Instance {
    fn get(&self, term: &Term) -> Value {
        value(&expression(term, &self.system.variables), &self.state)
    }

    /// The state of `census` in which the threads in `order` are its members.
    fn seen_by(&self, census: &Census, order: &[usize]) -> Vec<Value> {
        let (crowd, all) = (&census.crowds[0], &census.system.variables);
        let mut state = [&self.state[..2], &vec![0; all.len() - 2]].concat();
        for (thread, process) in self.system.processes.iter().enumerate() {
            state[position(&crowd.counts[self.get(&process.counter) as usize], all)] += 1;
            let own = &self.threads[thread].locals;
            let theirs = own
                .iter()
                .map(|(local, own)| (census.threads[0].locals[local].clone(), own.clone()));
            let theirs = Substitution::from_iter(theirs);
            for tally in
                crowd.tallies.iter().filter(|it| it.location as Value == self.get(&process.counter))
            {
                state[position(&tally.variable, all)] +=
                    self.get(&substituted(&tally.test, &theirs).unwrap());
            }
            let seat = order.iter().position(|own| *own == thread);
            seat.iter().for_each(|seat| {
                state[position(crowd.members[*seat].counter(), all)] = self.get(&process.counter)
            });
            for (local, own) in &self.threads[thread].locals {
                seat.iter().for_each(|seat| {
                    state[position(&census.threads[*seat].locals[local], all)] = self.get(own)
                });
                let is_summed = |it: &&(usize, Term)| {
                    crowd.members[0].variables[it.0] == census.threads[0].locals[local]
                };
                crowd
                    .sums
                    .iter()
                    .filter(is_summed)
                    .for_each(|(_, sum)| state[position(sum, all)] += self.get(own));
            }
        }
        state
    }
}

/// The interpreter judges the systems of fixed copies, so this makes it judge the census.
#[test]
fn each_step_of_any_copies_is_a_step_of_the_census_and_its_facts_stay_true() {
    let (random, mut steps) = (Random::default(), 0);
    for copies in (1..=5).cycle().take(30) {
        let text = random.expand("(t.while (< i 2) (t.block (t.set i (+ i 1)) ?step ?step))", 2);
        let general = open(
            &text
                .replace("t.any", "1")
                .replace("(t.if 1", "(t.if (== l 0)")
                .replace("(t.set y", "(t.set x"),
            "true",
        );
        let (census, mut fixed) = (census(&general).unwrap(), general.clone());
        fixed.groups[0] = Group { copies, body: general.groups[0].parts().1.clone() };
        fixed.variables[1].first = Some(int(copies as i32));
        let (system, threads) = (fixed.system().unwrap(), fixed.program().unwrap().threads);
        let mut instance = Instance { state: starts(&system).remove(0), system, threads };
        let at = |term: &Term, state: &[Value]| {
            value(&expression(term, &census.system.variables), state)
        };
        let tallies = census.crowds[0].tallies.iter().map(|it| of(Op::Le, [&int(0), &it.variable]));
        let invariant = census.invariant(&Vec::from_iter(tallies)).unwrap();
        assert!(!census.crowds[0].tallies.is_empty());
        assert_eq!(at(&census.system.initial, &instance.seen_by(&census, &[0])), 1);
        for _ in 0..30 {
            let first = random.below(copies as usize);
            let order = Vec::from_iter(
                (0..1 + random.below(copies.min(4) as usize))
                    .map(|n| (first + n) % copies as usize),
            );
            let (seat, before) = (random.below(order.len()), instance.seen_by(&census, &order));
            assert_eq!(
                at(&invariant.known(&View::from_iter(0..order.len())).unwrap(), &before),
                1,
                "{text}"
            );
            let (own, member) =
                (instance.system.processes[order[seat]].clone(), &census.system.processes[seat]);
            let here = instance.get(&own.counter) as usize;
            let mut pairs =
                own.commands.iter().zip(&member.commands).filter(|(real, _)| real.from == here);
            let Some((real, seen)) = pairs.find(|(real, seen)| {
                assert_eq!(
                    [&real.safe, &real.guard].map(|it| instance.get(it)),
                    [&seen.safe, &seen.guard].map(|it| at(it, &before))
                );
                instance.get(&real.guard) != 0
            }) else {
                continue;
            };
            let (mut next, mut after) = (instance.state.clone(), before.clone());
            real.updates.iter().for_each(|(x, new)| {
                next[position(x, &instance.system.variables)] = instance.get(new)
            });
            seen.updates.iter().for_each(|(x, new)| {
                after[position(x, &census.system.variables)] = at(new, &before)
            });
            next[position(&own.counter, &instance.system.variables)] = real.to as Value;
            after[position(&member.counter, &census.system.variables)] = seen.to as Value;
            (instance.state, steps) = (next, steps + 1);
            assert_eq!(instance.seen_by(&census, &order), after, "{text}");
        }
    }
    assert!(steps > 300, "{steps}");
}
