//! Weakening and repairing by exploring `main`.

use std::fs;

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::sandbox::Sandbox;
use crate::{RECEIVE, SEND, passing, pieces, rewrite, sequential, shipped, stems};

#[test]
fn from_seq_cst_no_ordering_of_an_algorithm_stays_stronger_than_it_is_shipped() {
    stems("proofs/c", ".c").par_iter().for_each(|name| {
        let [client, header] = ["c", "h"].map(|end| shipped(&format!("proofs/c/{name}.{end}")));
        let path = format!("{name}.h");
        let sandbox = Sandbox::with(&[("a.c", &client), (&path, &sequential(&header))]);
        sandbox.run("fences a.c --write").says(0, &[]);
        sandbox.run("explore a.c --strict").prints(0, &[]);
        let found = sandbox.read(&path);
        assert_eq!(sequential(&found), sequential(&header));
        for ((found, _), (given, _)) in pieces(&found).zip(pieces(&header)) {
            let is_half = given == "acq_rel" && matches!(found, "acquire" | "release");
            let is_cheap = found == given || found == "relaxed" || given == "seq_cst" || is_half;
            assert!(is_cheap, "{name} has {found} for {given}");
        }
    });
}

#[test]
fn each_bug_from_the_field_is_mended_if_orderings_can() {
    stems("c/tests/field", "-wrong.c").par_iter().for_each(|name| {
        let wrong = shipped(&format!("c/tests/field/{name}-wrong.c"));
        let sandbox = Sandbox::with(&[("a.c", &wrong), ("strong.c", &sequential(&wrong))]);
        if sandbox.run("explore strong.c").status == 1 {
            sandbox.run("fences a.c --write").says(1, &["no ordering or fence mends"]);
            return assert_eq!(sandbox.read("a.c"), wrong);
        }
        sandbox.run("fences a.c").prints(1, &["\n+ "]).says(1, &["for this client alone"]);
        assert_eq!(sandbox.read("a.c"), wrong);
        sandbox.run("fences a.c --write").says(0, &["has been rewritten"]);
        sandbox.run("explore a.c --strict").prints(0, &[]);
    });
}

#[test]
fn a_fence_that_was_left_out_comes_back_where_it_is_cheaper() {
    let lines = |text: &str| Vec::from_iter(text.lines().skip(1).map(str::to_owned));
    let [wrong, fixed] =
        ["wrong", "fixed"].map(|it| shipped(&format!("c/tests/field/parked-waiter-{it}.c")));
    let sandbox = Sandbox::with(&[]);
    sandbox.write("a.c", wrong.replace('\n', "\r\n"));
    sandbox.run("fences a.c --write").says(0, &[]);
    assert_eq!(lines(&sandbox.read("a.c")), lines(&fixed));
    assert!(!sandbox.read("a.c").replace("\r\n", "").contains('\n'));
}

const LOCK: &str = "#include <stdatomic.h>
static atomic_int held; // verrouillé
static void lock(void) { while (atomic_exchange_explicit(&held, 1, memory_order_acquire)) {} }
static void unlock(void) { atomic_store_explicit(&held, 0, memory_order_release); }
";

const CLIENT: &str = r#"#include <pthread.h>
#include "lock.h"
static int count;
static atomic_int entries;
static void *run(void *it) {
    lock(), count++, unlock();
    atomic_fetch_add_explicit(&entries, 1, memory_order_relaxed);
    return it;
}
int main(void) {
    pthread_t t;
    for (int i = 0; i < N; i++) pthread_create(&t, 0, run, 0);
}
"#;

#[test]
fn the_result_follows_the_flags_and_says_that_it_is_for_one_client() {
    let sandbox = Sandbox::with(&[("a.c", CLIENT), ("lib/lock.h", &sequential(LOCK))]);
    let alone = sandbox.run("fences a.c -I lib -D N=1");
    assert_eq!(alone.says(0, &["for this client alone"]).out.matches("_relaxed").count(), 2);
    let run = sandbox.run("fences a.c -I lib -D N=2 --write");
    run.prints(0, &["--- lib/lock.h\n"]).says(0, &["2 of 3", "data race on `count`"]);
    assert_eq!([sandbox.read("a.c"), sandbox.read("lib/lock.h")], [CLIENT, LOCK]);
    assert_eq!(sandbox.run("fences a.c -I lib -D N=2").says(0, &["can be weakened"]).out, "");
    sandbox.run("fences a.c -I lib").says(2, &["unknown name `N`"]);
    sandbox.run("fences lib/lock.h").says(2, &["is a C header"]);
}

#[test]
fn a_header_in_angle_brackets_is_not_edited_but_a_fence_can_make_up_for_it() {
    let client =
        CLIENT.replace("\"lock.h\"", "<lock.h>").replace("(), count++,", "();\n    count++;\n   ");
    let weak = LOCK.replace("_release", "_relaxed");
    let sandbox = Sandbox::with(&[("a.c", &client), ("lock.h", &weak)]);
    sandbox.run("fences a.c -I . -D N=2 --write").says(0, &[]);
    let fenced =
        client.replace("    unlock", "    atomic_thread_fence(memory_order_release);\n    unlock");
    assert_eq!([sandbox.read("a.c"), sandbox.read("lock.h")], [fenced, weak]);
}

#[test]
fn each_file_keeps_its_encoding() {
    let marked = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes();
    let wide = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let sandbox = Sandbox::with(&[]);
    sandbox.write("a.c", marked(&CLIENT.replace("_relaxed", "_seq_cst")));
    sandbox.write("lock.h", wide(&sequential(LOCK)));
    sandbox.run("fences a.c -D N=2 --write").says(0, &["`a.c` has been", "`lock.h` has been"]);
    let read = |name| fs::read(sandbox.path(name)).unwrap();
    assert_eq!([read("a.c"), read("lock.h")], [marked(CLIENT), wide(LOCK)]);
}

#[test]
fn no_file_is_written_unless_all_can_be() {
    let strong = CLIENT.replace("_relaxed", "_seq_cst");
    let sandbox = Sandbox::with(&[("a.c", &strong), ("lock.h", &sequential(LOCK))]);
    let mut permissions = sandbox.path("lock.h").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(sandbox.path("lock.h"), permissions).unwrap();
    sandbox.run("fences a.c -D N=2 --write").says(2, &["cannot write `lock.h`"]);
    assert_eq!(sandbox.read("a.c"), strong);
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 2);
}

#[test]
fn json_has_each_change_with_its_place() {
    let sandbox =
        Sandbox::with(&[("a.c", CLIENT), ("lock.h", &LOCK.replace("_release", "_seq_cst"))]);
    let object: Value = serde_json::from_str(&sandbox.run("fences a.c -DN=2 --json").out).unwrap();
    let change = json!({
        "file": "lock.h", "line": 4, "column": 60, "end_line": 4, "end_column": 80,
        "access": "store", "from": "seq_cst", "to": "release",
    });
    let diff = sandbox.run("fences a.c -DN=2").out;
    let expected = json!({ "file": "a.c", "basis": "client", "changes": [change], "diff": diff, "written": false });
    assert_eq!(object, expected);
}

#[test]
fn nothing_is_weakened_on_the_word_of_a_search_that_was_cut() {
    let program = "#include <stdatomic.h>\n#include <threads.h>\natomic_int n;
        int run(void *it) { while (atomic_fetch_add(&n, 1) < 20) {} return 0; }
        int main(void) { thrd_t t; thrd_create(&t, run, 0); }";
    let sandbox = Sandbox::with(&[("a.c", program)]);
    assert_eq!(sandbox.run("fences a.c").says(0, &["is cut", "`--loop-bound`"]).out, "");
    sandbox.run("fences a.c --loop-bound 30").prints(0, &["memory_order_relaxed"]);
}

/// Message passing without its theorem.
fn unproved(send: &str, receive: &str) -> String {
    passing(send, receive).split("theorem").next().unwrap().to_owned()
}

#[test]
fn a_script_whose_main_has_no_theorem_is_weakened_and_repaired() {
    for order in ["sc", "rlx"] {
        let (run, text) =
            rewrite(&unproved(&SEND.replace("rel", order), &RECEIVE.replace("acq", order)));
        assert!(!run.says(0, &["for this client alone"]).err.contains("left alone"));
        assert_eq!(text, unproved(SEND, RECEIVE));
    }
}

#[test]
fn main_gains_no_result() {
    let script = |publish, poll| {
        format!(
            "logic gps; fn main() {{
                let x = alloc(1); let y = alloc(1); store(x, 0, rlx); store(y, 0, rlx);
                fork {{ store(x, 1, rlx); store(y, 1, {publish}) }};
                repeat {{ load(y, {poll}) }};
                load(x, rlx)
            }}"
        )
    };
    let (run, text) = rewrite(&script("sc", "sc"));
    run.says(0, &["with `rlx`, `main` can also return 0"]);
    assert_eq!(text, script("rel", "acq"));
}

#[test]
fn what_a_theorem_covers_is_not_weakened_for_main() {
    let script = |order| {
        format!(
            "logic gps;
            fn publish() {{ fence(rel) }}
            fn spare() {{ fence(sc) }}
            fn main() {{ let x = alloc(1); publish(); store(x, 0, {order}) }}
            theorem t(x: Loc): {{ x |-> 1 }} publish() {{ shareable(x |-> 1) }} by {{ auto }}"
        )
    };
    let (run, text) = rewrite(&script("sc"));
    run.says(0, &["no proved theorem covers `spare`"]);
    assert_eq!(text, script("rlx"));
}

#[test]
fn a_main_that_is_too_large_to_explore_does_not_hold_up_the_theorems() {
    let script = |fence| {
        let threads = String::from_iter((0..12).map(|n| format!("fork {{ swap(x, {n}, rlx) }}; ")));
        format!(
            "logic gps;
            fn idle() {{ {fence}0 }}
            fn main() {{ let x = alloc(1); store(x, 0, rlx); {threads}0 }}
            theorem t: {{ true }} idle() {{ true }} by {{ auto }}"
        )
    };
    let (run, text) = rewrite(&script("fence(sc); "));
    run.says(0, &["the search reaches its limit"]);
    assert_eq!(text, script(""));
}
