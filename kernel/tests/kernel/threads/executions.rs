//! What a program can do: by the kernel's guarded commands, and by the interpreters.

use std::collections::BTreeSet;

use palisade_kernel::threads::{Access, Kind, Model, Specification, Statement, System, graph};
use palisade_kernel::{Op, Term};
use palisade_models::threads::{self as models, Expr, Operator, Value, weak};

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
    let read = |term: &Term| expression(term, &system.variables);
    let processes = Vec::from_iter(system.processes.iter().map(|process| {
        let mut commands = vec![Vec::new(); process.last + 1];
        for command in &process.commands {
            let updates = command.updates.iter();
            let updates = updates.map(|(x, new)| (position(x, &system.variables), read(new)));
            let step =
                (read(&command.safe), read(&command.guard), Vec::from_iter(updates), command.to);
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
            for (safe, guard, updates, to) in &commands[state[*counter] as usize] {
                if value(safe, &state) == 0 {
                    found.can_fail = true;
                } else if value(guard, &state) != 0 {
                    let mut next = state.clone();
                    updates.iter().for_each(|(at, new)| next[*at] = value(new, &state));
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
    assert!(report.gaps.is_empty());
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
    let kind = match (Statement::of(statement).unwrap(), statement.args()) {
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
    vec![models::Statement { line: 0, text: String::new(), kind }]
}

fn expression(term: &Term, all: &[Term]) -> Expr {
    let mut args = Vec::from_iter(term.args().iter().map(|arg| expression(arg, all)));
    let operator = match term.op() {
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
        other => panic!("no program of the tests has {other:?}"),
    };
    Expr::Chain(operator, args)
}

fn position(variable: &Term, all: &[Term]) -> usize {
    all.iter().position(|other| other == variable).expect("a variable of the state")
}

fn value(expression: &Expr, state: &[Value]) -> Value {
    expression.value(0, &|at| state[at]).unwrap()
}
