//! The orderings of C that a script uses, under its proofs.

use rayon::prelude::*;

use crate::sandbox::Sandbox;
use crate::{sequential, shipped};

/// A proof from `proofs/c`, with its header as `edit` leaves it.
fn proof(name: &str, edit: impl Fn(&str) -> String) -> Sandbox {
    let [script, header, client] =
        ["pal", "h", "c"].map(|end| shipped(&format!("proofs/c/{name}.{end}")));
    let [to_header, to_client] = ["h", "c"].map(|end| format!("proofs/{name}.{end}"));
    Sandbox::with(&[("proofs/a.pal", &script), (&to_header, &edit(&header)), (&to_client, &client)])
}

#[test]
fn write_edits_the_header_and_keeps_the_proofs() {
    ["spin_lock", "lazy_init", "oneshot", "wakeup"].par_iter().for_each(|name| {
        let (sandbox, path) = (proof(name, sequential), format!("proofs/{name}.h"));
        sandbox.run("fences proofs/a.pal --write").says(0, &["this must stay"]);
        assert_eq!(sandbox.read(&path), shipped(&format!("proofs/c/{name}.h")));
        sandbox.run("check proofs").prints(0, &[]);
    });
}

#[test]
fn a_failed_proof_gets_a_suggestion_in_the_header() {
    for (name, strong, weak) in
        [("spin_lock", "_release);", "_relaxed);"), ("wakeup", "_seq_cst);\n}", "_acquire);\n}")]
    {
        let sandbox = proof(name, |header| header.replacen(strong, weak, 1));
        let run = sandbox.run("fences proofs/a.pal");
        run.says(1, &["would be after this change", &format!("+++ proofs/{name}.h")]);
        let order = strong.lines().next().unwrap();
        assert!(run.err.lines().any(|it| it.starts_with("+ ") && it.ends_with(order)), "{run:#?}");
    }
}

const HEADER: &str = "#include <stdatomic.h>
#define FENCE() do { atomic_thread_fence(memory_order_seq_cst); } while (0)
static void proved(void) { FENCE(); }
static void unproved(void) { FENCE(); }
static void borrowed(void) { atomic_thread_fence(memory_order_seq_cst); }
";

#[test]
fn what_other_functions_or_other_scripts_rely_on_is_left_alone() {
    let script = |uses, name| {
        format!(
            "logic gps; use \"a.h\"; {uses} theorem is_{name}: {{ true }} {name}() {{ true }} by {{ auto }}"
        )
    };
    let own = script("use \"b.pal\";", "proved")
        + "theorem too: { true } borrowed() { true } by { auto }";
    let sandbox =
        Sandbox::with(&[("a.h", HEADER), ("a.pal", &own), ("b.pal", &script("", "borrowed"))]);
    let notes = ["no proved theorem covers `unproved`", "another script covers `borrowed`"];
    sandbox.run("fences a.pal --write").says(0, &notes);
    assert_eq!(sandbox.read("a.h"), HEADER);
}

#[test]
fn a_header_that_is_read_twice_is_edited_once() {
    let sandbox = Sandbox::with(&[
        (
            "order.h",
            "#include <stdatomic.h>\n#define GO() do { atomic_thread_fence(memory_order_seq_cst); } while (0)\n",
        ),
        ("a.h", "#include \"order.h\"\nstatic void a(void) { GO(); }"),
        ("b.h", "#include \"order.h\"\nstatic void b(void) { GO(); }"),
        (
            "a.pal",
            "logic gps; use \"a.h\"; use \"b.h\";
            theorem idles: { true } a() { true } by { auto }
            theorem prepares(x: Loc): { x |-> 1 } b() { shareable(x |-> 1) } by { auto }",
        ),
    ]);
    sandbox.run("fences a.pal --write").says(0, &["1 of 1"]);
    assert!(sandbox.read("order.h").ends_with("(memory_order_release); } while (0)\n"));
}
