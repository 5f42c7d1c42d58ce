//! Locks and queues, right and with one order too weak.

use std::num::NonZeroUsize;

use palisade_models::script::{self, BugKind, Program, Report};
use palisade_models::{Coverage, Model, Options, Order};

use crate::build::*;

fn ticket_lock(threads: usize, unlock: Order) -> Program {
    let increment = block![
        ticket = fetch_add("next", 1, Rlx),
        repeat(eq(load("owner", Acq), "ticket")),
        count = add(load("counter", Na), 1),
        store("counter", "count", Na),
        store("owner", add("ticket", 1), unlock),
        "count"
    ];
    let all = (1..threads).fold(increment.clone(), |rest, _| block![fork(increment.clone()), rest]);
    program(block![next = cell(0), owner = cell(0), counter = cell(0), all], [])
}

#[test]
fn a_ticket_lock_admits_its_threads_in_every_order() {
    for model in Model::ALL.into_iter().filter(|&model| model != Model::Pso) {
        let report = under(model, &ticket_lock(4, Rel));
        assert!(report.is_safe() && report.deadlock.is_none());
        assert_eq!((report.complete, results(&report)), (24, vec![1, 2, 3, 4]));
    }
    assert!(under(Model::Rc11, &ticket_lock(2, Rlx)).has(BugKind::Race));
}

fn ring_buffer(free_slot: Order) -> Program {
    let slot = |index| add("slots", rem(index, 2));
    let push = |item: i64| {
        block![
            at = load("tail", Rlx),
            while_loop(eq(sub("at", load("head", Acq)), 2), 0),
            store(slot("at"), item, Na),
            store("tail", add("at", 1), Rel)
        ]
    };
    let pop = || {
        block![
            at = load("head", Rlx),
            while_loop(eq(load("tail", Acq), "at"), 0),
            item = load(slot("at"), Na),
            store("head", add("at", 1), free_slot),
            "item"
        ]
    };
    let digits = add(mul(add(mul(pop(), 10), pop()), 10), pop());
    program(
        block![
            slots = alloc(2),
            head = cell(0),
            tail = cell(0),
            fork(block![push(1), push(2), push(3)]),
            digits
        ],
        [],
    )
}

#[test]
fn a_ring_buffer_must_release_the_slot_that_it_frees() {
    let report = under(Model::Gps, &ring_buffer(Rel));
    assert!(report.is_safe());
    assert_eq!(results(&report), [123]);
    assert_eq!(titles(&under(Model::Gps, &ring_buffer(Rlx))), ["data race on `slots`"]);
}

/// Michael and Scott's queue. A node is its successor and then its item.
fn queue(link: Order) -> Program {
    let append = block![
        last = load("tail", Acq),
        next = load("last", Acq),
        when(
            "next",
            block![cas("tail", "last", "next", Rel, Rlx), 0],
            when(
                cas("last", 0, "node", link, Rlx),
                block![cas("tail", "last", "node", Rel, Rlx), 1],
                0
            )
        )
    ];
    let enqueue = block![
        node = alloc(2),
        store("node", 0, Na),
        store(add("node", 1), "item", Na),
        repeat(append)
    ];
    let dequeue = repeat(block![
        first = load("head", Acq),
        next = load("first", Acq),
        when("next", when(cas("head", "first", "next", Rel, Rlx), load(add("next", 1), Na), 0), 0)
    ]);
    let produce = |item: i64| fork(call("enqueue", [value("tail"), value(item)]));
    let consume = || call("dequeue", [value("head")]);
    let main = block![
        stub = cell(0),
        head = cell("stub"),
        tail = cell("stub"),
        produce(1),
        produce(2),
        add(mul(consume(), 10), consume())
    ];
    program(
        main,
        [function("enqueue", &["tail", "item"], enqueue), function("dequeue", &["head"], dequeue)],
    )
}

#[test]
fn a_queue_delivers_each_item_once() {
    for model in [Model::Rc11, Model::Gps, Model::Tso] {
        let report = under(model, &queue(Rel));
        assert!(report.is_safe(), "{:?}", titles(&report));
        assert_eq!(results(&report), [12, 21]);
    }
    assert!(under(Model::Rc11, &queue(Rlx)).has(BugKind::Race));
}

#[test]
fn the_report_does_not_depend_on_the_number_of_cores() {
    let with = |workers| {
        let options = Options { workers: NonZeroUsize::new(workers), ..Options::default() };
        script::explore(&ticket_lock(4, Rlx), "main", &options).unwrap()
    };
    let summary = |report: Report| {
        let witnesses: Vec<_> = report.results().map(|result| report.witness(result)).collect();
        (report.complete, report.waiting, report.bugs, witnesses)
    };
    let alone = summary(with(1));
    assert!(alone.0 > 4_000, "too small to be shared: {}", alone.0);
    assert_eq!(summary(with(5)), alone);
}

#[test]
fn a_budget_ends_a_vast_search_at_the_same_place_every_time() {
    let options = Options { budget: Some(50_000), ..Options::default() };
    let look = |unlock| script::explore(&ticket_lock(12, unlock), "main", &options).unwrap();
    let report = look(Rel);
    assert_eq!(report.coverage, Coverage::OutOfBudget);
    assert!(report.bugs.is_empty() && !report.is_safe());
    assert_eq!(look(Rel).waiting, report.waiting);
    assert!(look(Rlx).has(BugKind::Race));
}
