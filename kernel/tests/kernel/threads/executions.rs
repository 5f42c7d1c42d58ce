//! What a program can do: by the kernel's guarded commands, and by the interpreters.

use std::collections::BTreeSet;

use palisade_kernel::threads::{
    Access, Kind, Model, Specification, Statement, System, ThreadsOp, choice, graph,
};
use palisade_kernel::{Op, Sort, Term};
use palisade_models::threads::{self as models, Expr, Operator, Value, weak};

/// How many times one step may choose, and the values that the interpreters try for a program with
/// only small literals.
const CHOICES: u32 = 12;
const MENU: std::ops::RangeInclusive<Value> = -1..=3;

/// The values with which the real variables can end, and whether an `assert` can fail.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Behaviour {
    pub(crate) outcomes: BTreeSet<Vec<Value>>,
    pub(crate) can_fail: bool,
}

/// Runs the translation of `specification` in every way. Its auxiliary variables must come last.
pub(crate) fn translated(specification: &Specification) -> Behaviour {
    let system = specification.system().unwrap();
    let shown = specification.variables.iter().filter(|it| it.role.kind == Kind::Real);
    let shown = Vec::from_iter(shown.map(|it| position(&it.variable, &system.variables)));
    let choices = (0..CHOICES).map(|position| choice(position).unwrap());
    let all = Vec::from_iter(system.variables.iter().cloned().chain(choices));
    let read = |term: &Term| expression(term, &all);
    let processes = Vec::from_iter(system.processes.iter().map(|process| {
        let mut commands = vec![Vec::new(); process.last + 1];
        for command in &process.commands {
            let updates = command.updates.iter();
            let updates = updates.map(|(x, new)| (position(x, &system.variables), read(new)));
            let formulas = || command.updates.values().chain([&command.guard, &command.safe]);
            let is_used = |at| formulas().any(|it| it.mentions(&choice(at).unwrap()));
            let ways = (0..CHOICES).fold(vec![Vec::new()], |ways, at| {
                let values = if is_used(at) { MENU } else { 0..=0 };
                ways.iter()
                    .flat_map(|way| values.clone().map(|n| [&way[..], &[n]].concat()))
                    .collect()
            });
            let step = (
                read(&command.safe),
                read(&command.guard),
                Vec::from_iter(updates),
                command.to,
                ways,
            );
            commands[command.from].push(step);
        }
        (position(&process.counter, &system.variables), commands)
    }));
    let (mut waiting, mut seen, mut found) =
        (starts(&system), BTreeSet::new(), Behaviour::default());
    while let Some(state) = waiting.pop() {
        if processes.iter().all(|(counter, all)| state[*counter] as usize == all.len() - 1) {
            found.outcomes.insert(shown.iter().map(|at| state[*at]).collect());
        }
        for (counter, commands) in &processes {
            let here = commands[state[*counter] as usize].iter();
            for ((safe, guard, updates, to, _), way) in
                here.flat_map(|it| it.4.iter().map(move |way| (it, way)))
            {
                let point = [&state[..], way].concat();
                if value(safe, &point) == 0 {
                    found.can_fail = true;
                } else if value(guard, &point) != 0 {
                    let mut next = state.clone();
                    updates.iter().for_each(|(at, new)| next[*at] = value(new, &point));
                    next[*counter] = *to as Value;
                    if seen.insert(
                        next.iter().map(|it| i8::try_from(*it).unwrap() as u8).collect::<Vec<_>>(),
                    ) {
                        waiting.push(next);
                    }
                }
            }
        }
    }
    found
}

/// Each first state. A variable that no equation fixes is a counter or a timestamp.
pub(crate) fn starts(system: &System) -> Vec<Vec<Value>> {
    let facts = system.initial.subterms(|term| matches!(term.op(), Op::And | Op::Eq));
    let (mut first, mut free) = (vec![0; system.variables.len()], system.variables.clone());
    for [variable, fixed] in
        facts.filter(|fact| *fact.op() == Op::Eq).map(|fact| [&fact.args()[0], &fact.args()[1]])
    {
        first[position(variable, &system.variables)] =
            value(&expression(fixed, &system.variables), &first);
        free.retain(|other| other != variable);
    }
    free.retain(|variable| system.processes.iter().all(|process| process.counter != *variable));
    let mut starts = vec![first];
    for at in free.iter().map(|variable| position(variable, &system.variables)) {
        let with = |state: &Vec<Value>, rank| [&state[..at], &[rank], &state[at + 1..]].concat();
        starts = starts
            .iter()
            .flat_map(|state| (0..=free.len() as Value).map(|rank| with(state, rank)))
            .collect();
    }
    let initial = expression(&system.initial, &system.variables);
    starts.retain(|state| value(&initial, state) != 0);
    starts
}

/// Runs `specification`, which has no auxiliary variables, by an interpreter.
pub(crate) fn interpreted(specification: &Specification) -> Behaviour {
    let all = Vec::from_iter(specification.variables.iter().map(|it| it.variable.clone()));
    let variables = specification.variables.iter().map(|it| models::Variable {
        name: it.role.name.to_string(),
        owner: it.role.owner,
        first: it.first.as_ref().map(|first| expression(first, &all)),
    });
    let groups = specification.groups.iter();
    let groups = groups.map(|group| models::Group { copies: 1, body: block(&group.body, &all) });
    let (variables, groups) = (variables.collect(), groups.collect());
    let program =
        models::Program { variables, requires: Expr::Int(1), groups, ensures: Expr::Int(1) };
    let run = |model| weak::Runner::new(&program, &[], model).unwrap().explore(usize::MAX);
    let report = match &specification.model {
        Model::Timestamps => run(weak::Model::Timestamps),
        Model::Graph(cells) => run(weak::Model::Graph(table(cells))),
        _ => models::explore(&program, usize::MAX),
    };
    assert!(report.gaps.iter().all(|gap| *gap == models::Gap::Choices));
    Behaviour { outcomes: report.outcomes, can_fail: report.failure.is_some() }
}

fn table(table: &graph::Table) -> weak::Table {
    use weak::Class::*;
    let class = |it: graph::Class| {
        [Move, Load, Acquire, Store, Release, Reflect, Fence, Guard][it as usize]
    };
    let extent =
        |it: graph::Extent| [weak::Extent::Always, weak::Extent::SameVariable][it as usize];
    match table {
        graph::Table::Tso => weak::Table::Tso,
        graph::Table::Pso => weak::Table::Pso,
        graph::Table::Rmo => weak::Table::Rmo,
        graph::Table::Ar => weak::Table::Ar,
        graph::Table::Own(cells) => weak::Table::Own(
            cells.iter().map(|&(a, b, when)| (class(a), class(b), extent(when))).collect(),
        ),
    }
}

fn block(statement: &Term, all: &[Term]) -> Vec<models::Statement> {
    let parts = || statement.args().iter().flat_map(|part| block(part, all)).collect();
    let only = |kind| vec![models::Statement { line: 0, text: String::new(), kind }];
    let head = match ThreadsOp::of(statement).unwrap() {
        ThreadsOp::Statement(head) => head,
        ThreadsOp::Break(more) => return only(models::Kind::Break(*more as usize)),
        _ => return only(models::Kind::Scope(parts())),
    };
    let kind = match (*head, statement.args()) {
        (Statement::Assign(mark), [target, value]) => {
            let mark = match mark {
                Access::Plain => models::Access::Plain,
                Access::Acquire => models::Access::Acquire,
                Access::Release => models::Access::Release,
            };
            models::Kind::Assign(position(target, all), expression(value, all), mark)
        }
        (Statement::Await, [test]) => models::Kind::Await(expression(test, all)),
        (Statement::Assert, [test]) => models::Kind::Assert(expression(test, all)),
        (Statement::If, [test, then, otherwise]) => {
            models::Kind::If(expression(test, all), block(then, all), block(otherwise, all))
        }
        (Statement::While, [test, body]) => {
            models::Kind::While(expression(test, all), block(body, all))
        }
        (Statement::Fence, _) => models::Kind::Fence,
        (Statement::Atomic, _) => models::Kind::Atomic(parts()),
        _ => return parts(),
    };
    only(kind)
}

pub(super) fn expression(term: &Term, all: &[Term]) -> Expr {
    let mut args = Vec::from_iter(term.args().iter().map(|arg| expression(arg, all)));
    let operator = match term.op() {
        _ if *term.sort() == Sort::Choice => return Expr::Any(0),
        Op::Variable(_) => return Expr::Variable(position(term, all)),
        Op::Int(number) => return Expr::Int((&number.0).try_into().unwrap()),
        Op::Bool(truth) => return Expr::Int((*truth).into()),
        Op::If => return Expr::If(args.into_boxed_slice().try_into().unwrap()),
        Op::Not => {
            args.push(Expr::Int(0));
            Operator::Equal
        }
        Op::Eq => Operator::Equal,
        Op::Lt => Operator::Less,
        Op::Le | Op::Implies => Operator::LessOrEqual,
        Op::And => Operator::Min,
        Op::Or => Operator::Max,
        Op::Add => Operator::Add,
        Op::Sub => Operator::Subtract,
        Op::Mul => Operator::Multiply,
        other => panic!("no program of the tests has {other:?}"),
    };
    Expr::Chain(operator, args)
}

pub(super) fn position(variable: &Term, all: &[Term]) -> usize {
    all.iter().position(|other| other == variable).expect("a variable of the state")
}

pub(super) fn value(expression: &Expr, state: &[Value]) -> Value {
    expression.value(0, &|at| state[at]).unwrap()
}
