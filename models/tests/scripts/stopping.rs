//! Searches that stop at a bug.

use palisade_models::machine::{self, Settings};
use palisade_models::{Options, script};

use crate::build::*;

#[test]
fn a_late_bug_is_the_same_on_any_number_of_cores() {
    // The assertions fail only if nearly all the threads draw in the reverse of their order.
    let draw =
        |expected: i64| fork(fetch_add("score", eq(fetch_add("next", 1, Rlx), expected), Rlx));
    let check = assert(lt(load("score", Rlx), 5));
    let main = block![
        next = cell(0),
        score = cell(0),
        draw(4),
        draw(3),
        draw(2),
        draw(1),
        draw(0),
        fork(load("score", Rlx)),
        check
    ];
    let code = script::compile(&program(main, []), "main").unwrap();
    let [one, four] = [1_usize, 4].map(|cores| {
        let options = Options { workers: cores.try_into().ok(), ..Options::default() };
        machine::explore(&code, &Settings { options, ..Settings::default() }).unwrap()
    });
    assert!(one.stopped_at_bug() && one.complete > 10_000, "{}", one.complete);
    assert_eq!(titles(&one), ["failed assertion"]);
    assert_eq!(one.bugs, four.bugs);
}
