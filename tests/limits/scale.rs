//! Ordinary large input. Its cost is counted here, and timed in the benchmarks.

use palisade_kernel::archive::Archive;
use palisade_kernel::work;
use palisade_syntax::{Disk, Sources};
use palisade_tactics::Status;

use crate::sandbox::Sandbox;
use crate::scripts::{FAMILIES, handing, joined};

/// The work of checking, the size of the archive, and the work of replaying.
fn costs(text: &str) -> [u64; 3] {
    let start = work();
    let script = palisade_syntax::load("a.pal", text, &mut Sources::default(), &Disk).unwrap();
    let checked = palisade_tactics::check(&script);
    assert!(checked.verdicts().iter().all(|verdict| verdict.status == Status::Proved));
    let (archive, middle) = (checked.archive(), work());
    Archive::parse(&archive).unwrap().replay().unwrap();
    [middle - start, archive.len() as u64, work() - middle]
}

#[test]
fn ten_times_the_input_costs_at_most_fifteen_times_as_much() {
    let compare = || {
        for (name, size, script) in FAMILIES {
            let [small, large] = [size, 10 * size].map(|size| costs(&script(size)));
            let is_in_proportion =
                small.iter().zip(large).all(|(small, large)| large <= 15 * small);
            assert!(is_in_proportion, "{name}: from {small:?} to {large:?}");
        }
    };
    std::thread::Builder::new().stack_size(512 << 20).spawn(compare).unwrap().join().unwrap();
}

#[test]
fn a_long_range_is_put_together_from_its_cells() {
    let cells = joined(300, " ** ", |i| format!("a + {i} |-> 1"));
    let script = format!(
        "logic gps; theorem t(a: Loc): {cells} |- each i in 0..300. a + i |-> 1 by {{ auto }}"
    );
    Sandbox::with(&[("a.pal", &script)]).run("check a.pal").prints(0, &["1 proved"]);
}

#[test]
fn two_thousand_lets_may_each_use_the_last() {
    let lets = "let x = x + 1; ".repeat(2_000);
    let theorem = "theorem t(x: Int): { true } f(x) { result == x + 2000 } by { auto }";
    let script = format!("logic gps; fn f(x) {{ {lets} x }} {theorem}");
    Sandbox::with(&[("a.pal", &script)]).run("check a.pal").prints(0, &["1 proved"]);
}

#[test]
fn paths_that_cannot_be_merged_are_followed() {
    let states = joined(16, " ", |i| format!("state S{i}: value == {i};"));
    let script = format!(
        "logic gps; protocol P {{ {states} order {}; }}
        fn f(x) {{ let u = load(x, rlx); load(x, rlx) - u }}
        theorem t(x: Loc): {{ at(x, P, S0) }} f(x) {{ result >= 0 }} by {{ auto }}",
        joined(16, " <= ", |i| format!("S{i}"))
    );
    Sandbox::with(&[("a.pal", &script)]).run("check a.pal").prints(0, &["1 proved"]);
}

#[test]
fn a_thread_may_be_forked_through_many_others() {
    let receiver = "repeat { load(flag, acq) }; load(a, na)";
    let forks = format!("{} {receiver} {}", "fork { ".repeat(30), "}".repeat(30));
    let script = handing("a |-> 1")
        + &format!(
            "fn f(a, flag) {{ {forks}; store(a, 1, na); store(flag, 1, rel) }}
            theorem t(a, flag: Loc, key: Ghost):
                {{ a |-> 0 ** own(key, Token::Held) ** at(flag, Flag(a, key), Down) }} f(a, flag) {{ true }}
            by {{ auto }}"
        );
    Sandbox::with(&[("a.pal", &script)]).run("check a.pal").prints(0, &["1 proved"]);
}

fn table(size: usize, sum: impl Fn(usize, usize) -> usize) -> String {
    let row =
        |a| joined(size - a, " ", |b| format!("compose(E{a}, E{}) = E{};", a + b, sum(a, a + b)));
    let (elements, rows) = (joined(size, ", ", |i| format!("E{i}")), joined(size, "\n", row));
    format!("logic gps; pcm P {{ elements {elements}; unit E0; {rows} }}")
}

#[test]
fn a_large_table_is_proved_lawful_or_shown_to_be_broken() {
    let broken = table(12, |a, b| if (a, b) == (9, 10) { 3 } else { b });
    let sandbox = Sandbox::with(&[("max.pal", &table(16, usize::max)), ("broken.pal", &broken)]);
    sandbox.run("check max.pal").prints(0, &[]);
    sandbox.run("check broken.pal").says(1, &["associativity", "broken by a = P::E", "c = P::E"]);
}

#[test]
fn a_counter_may_be_updated_thirty_times_or_read_two_hundred_times_in_a_row() {
    let proves = |body: String, least: usize| {
        let script = format!(
            "logic gps; use tallies; fn f(l) {{ {body} }}
            theorem t(l: Loc): {{ at(l, Rising, Reached(0)) }} f(l) {{ result >= {least} }} by {{ auto }}"
        );
        Sandbox::with(&[("a.pal", &script)]).run("check a.pal").prints(0, &["1 proved"]);
    };
    proves(joined(30, "; ", |_| "fai(l, rlx)".to_owned()), 29);
    proves(format!("let a = {} - a", joined(200, "; ", |_| "load(l, rlx)".to_owned())), 0);
}
