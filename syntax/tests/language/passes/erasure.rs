//! Erasing C's types keeps a generated program's result, and whether it has a fault.

use fastrand::Rng;
use palisade_c::Reach;
use palisade_models::Options;
use palisade_models::machine::{self, Settings};
use palisade_program::erase::{Overflow, addresses, erase};
use palisade_program::machine::{Dialect, lower};
use palisade_program::passes::{self, FOR_KERNEL};
use palisade_program::tree::Program;
use palisade_source::{Disk, Sources};

/// The explorer's own integers end at 64 bits, so wider types could not be run once erased.
const TYPES: [&str; 7] =
    ["_Bool", "signed char", "unsigned char", "short", "unsigned short", "int", "unsigned"];
const NUMBERS: [&str; 10] =
    ["0", "1", "2", "7", "-1", "-5", "31", "200", "2147483647", "(-2147483647 - 1)"];
const OPERATORS: [&str; 14] =
    ["+", "-", "*", "/", "%", "&", "|", "^", "<", ">=", "==", "&&", "+", "-"];

fn pick(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[random.usize(..choices.len())]
}

fn expression(random: &mut Rng, depth: u32) -> String {
    let Some(depth) = depth.checked_sub(1) else {
        return pick(random, &["a", "b", "s.inner.x", "s.row[b & 1]", "p->y", "3"]).to_owned();
    };
    let (left, right) = (expression(random, depth), expression(random, depth));
    match random.u8(..8) {
        0 => format!("({}){left}", pick(random, &TYPES)),
        1 => format!("{}({left})", pick(random, &["-", "~", "!"])),
        2 => format!(
            "({left} {} ({right} & {}))",
            pick(random, &["<<", ">>"]),
            pick(random, &["3", "63"])
        ),
        _ => format!("({left} {} {right})", pick(random, &OPERATORS)),
    }
}

fn program(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let [a, b, x, y, row] = [(); 5].map(|()| pick(random, &TYPES));
    let [first, second, third, fourth] = [(); 4].map(|()| pick(random, &NUMBERS));
    let [assigned, test, result] = [1, 1, 2].map(|depth| expression(random, depth));
    format!(
        "struct inner {{ {x} x; {y} y; }};
         struct outer {{ {row} row[2]; struct inner inner; }};
         static int f({a} a, {b} b) {{
             struct outer s;
             struct inner *p = &s.inner;
             s.row[0] = s.row[1] = {third};
             p->x = {fourth};
             p->y = a;
             for (int i = 0; i < 2; i++) {{
                 s.row[i] = {assigned};
                 if ({test}) continue;
                 if (i) return b;
                 b ^= s.row[i];
             }}
             return {result};
         }}
         int main(void) {{ return f({first}, {second}); }}"
    )
}

/// The results, which a fault leaves none of; or nothing if a number outgrew the explorer.
fn results(program: &Program, dialect: Dialect, sources: &Sources) -> Option<Vec<i64>> {
    let code = lower(program, &program.functions["main"], dialect, sources).unwrap();
    let report = machine::explore(&code, &Settings::from(Options::default())).unwrap();
    let is_too_large = report.cuts.iter().any(|cut| cut.to_string().contains("64 bits"));
    let is_faulty = !report.bugs.is_empty() || !report.cuts.is_empty();
    (!is_too_large).then(|| report.results().filter(|_| !is_faulty).collect())
}

#[test]
fn erasure_keeps_results_and_faults() {
    let (mut values, mut faults) = (0, 0);
    for seed in 0..400 {
        let (text, mut sources) = (program(seed), Sources::default());
        let options = palisade_c::Options::default();
        let unit =
            palisade_c::read("f.c".as_ref(), &text, &options, Reach::Main, &Disk, &mut sources);
        let typed = unit.unwrap_or_else(|error| panic!("{error}\n{text}")).program;
        let expected = results(&typed, Dialect::C, &sources).unwrap();
        let mut erased = erase(&typed, &addresses(&typed, 0), Overflow::Exact);
        for function in erased.functions.values_mut() {
            FOR_KERNEL.iter().for_each(|(_, pass)| pass(function));
            passes::locals(function);
        }
        let Some(found) = results(&erased, Dialect::Script, &sources) else { continue };
        assert_eq!(found, expected, "seed {seed}:\n{text}");
        *if found.is_empty() { &mut faults } else { &mut values } += 1;
    }
    assert!(values > 150 && faults > 30, "{values} values and {faults} faults were compared");
}
