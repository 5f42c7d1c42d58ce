//! The examples of the GPS+ paper, and the points on which its model differs from RC11.

use palisade_models::script::{BugKind, Program};
use palisade_models::{Model, Order};

use crate::build::*;

fn message_passing(send: Order, receive: Order, fences: [Order; 2]) -> Program {
    let main = block![
        msg = cell(0),
        flg = cell(0),
        fork(block![store("msg", 42, Rlx), fence(fences[0]), store("flg", 1, send)]),
        repeat(load("flg", receive)),
        fence(fences[1]),
        load("msg", Rlx)
    ];
    program(main, [])
}

#[test]
fn figure_1_reads_0_only_without_synchronisation() {
    for model in [Model::Gps, Model::Rc11] {
        let outcomes =
            |send, receive, fences| results(&under(model, &message_passing(send, receive, fences)));
        assert_eq!(outcomes(Rlx, Rlx, [Rlx, Rlx]), [0, 42]);
        assert_eq!(outcomes(Rel, Acq, [Rlx, Rlx]), [42]);
        assert_eq!(outcomes(Rlx, Rlx, [Rel, Acq]), [42]);
        assert_eq!(outcomes(Rlx, Rlx, [Rel, Rlx]), [0, 42]);
    }
}

#[test]
fn only_pso_among_the_hardware_models_reorders_the_message() {
    let unfenced = message_passing(Rlx, Rlx, [Rlx, Rlx]);
    assert_eq!(results(&under(Model::Sc, &unfenced)), [42]);
    assert_eq!(results(&under(Model::Tso, &unfenced)), [42]);
    assert_eq!(results(&under(Model::Pso, &unfenced)), [0, 42]);
    assert_eq!(results(&under(Model::Pso, &message_passing(Rlx, Rlx, [Sc, Rlx]))), [42]);
}

pub(crate) fn figure_13(relay_fence: Order) -> Program {
    let first = fork(block![store("x", 1, Na), store("y", 1, Rel)]);
    let second = fork(block![repeat(load("y", Rlx)), fence(relay_fence), store("z", 1, Rlx)]);
    let third = block![repeat(load("z", Acq)), store("x", 2, Na)];
    let start = block![store("x", 0, Na), store("y", 0, Rel), store("z", 0, Rel)];
    program(block![x = alloc(1), y = alloc(1), z = alloc(1), start, first, second, third], [])
}

#[test]
fn figure_13_races_on_x_until_the_relay_has_a_fence() {
    for model in [Model::Gps, Model::Rc11] {
        assert_eq!(titles(&under(model, &figure_13(Rlx))), ["data race on `x`"]);
        assert!(under(model, &figure_13(AcqRel)).is_safe());
    }
}

#[test]
fn a_fence_reaches_into_a_child_only_under_gps() {
    let releasing = block![store("data", 1, Na), fence(Rel), fork(store("flag", 1, Rlx))];
    let acquiring = block![repeat(load("flag", Rlx)), fork(block![fence(Acq), load("data", Na)])];
    let plain_sender = block![store("data", 1, Na), store("flag", 1, Rel)];
    let plain_receiver = block![repeat(load("flag", Acq)), load("data", Na)];
    for (sender, receiver) in [(releasing, plain_receiver), (plain_sender, acquiring)] {
        let program = program(block![data = cell(0), flag = cell(0), fork(sender), receiver], []);
        assert!(under(Model::Gps, &program).is_safe());
        assert!(under(Model::Rc11, &program).has(BugKind::Race));
    }
}

#[test]
fn release_sequences_exist_only_under_rc11() {
    let main = block![
        data = cell(0),
        flag = cell(0),
        fork(block![store("data", 1, Na), store("flag", 1, Rel)]),
        fork(cas("flag", 1, 2, Rlx, Rlx)),
        repeat(eq(load("flag", Acq), 2)),
        load("data", Na)
    ];
    let program = program(main, []);
    assert!(under(Model::Rc11, &program).is_safe());
    assert!(under(Model::Gps, &program).has(BugKind::Race));
}

#[test]
fn under_gps_a_plain_read_sees_only_what_happens_before_it() {
    let program = program(block![x = cell(0), fork(store("x", 1, Na)), load("x", Na)], []);
    assert_eq!(results(&under(Model::Gps, &program)), [0]);
    assert_eq!(results(&under(Model::Rc11, &program)), [0, 1]);
    assert!(under(Model::Gps, &program).has(BugKind::Race));
    assert!(under(Model::Sc, &program).is_safe());
}
