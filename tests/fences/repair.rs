//! What is suggested for a proof that fails.

use crate::{RECEIVE, SEND, passing, rewrite};

/// The lines that the suggestion for `script` adds. The script itself must stay as it is.
fn suggested(script: &str) -> Vec<String> {
    let (run, text) = rewrite(script);
    assert_eq!((run.status, &*text), (1, script));
    run.err.lines().filter_map(|line| Some(line.strip_prefix("+ ")?.trim().to_owned())).collect()
}

#[test]
fn one_ordering_is_strengthened() {
    assert_eq!(
        suggested(&passing(&SEND.replace("rel", "Relaxed"), RECEIVE)),
        ["store(flag, 1, Release)"]
    );
}

#[test]
fn two_are_if_one_is_not_enough() {
    let script = passing(&SEND.replace("rel", "rlx"), &RECEIVE.replace("acq", "rlx"));
    assert_eq!(suggested(&script), ["store(flag, 1, rel)", "repeat { load(flag, acq) };"]);
}

#[test]
fn a_fence_is_added_where_no_ordering_helps() {
    let script = "logic gps;
fn f(x) {
    store(x, 1, na); // prepared
}
theorem t(x: Loc): { x |-> 0 } f(x) { shareable(x |-> 1) } by { auto }
";
    assert_eq!(suggested(script), ["fence(rel);"]);
}

#[test]
fn nothing_is_suggested_for_a_false_claim() {
    let script = passing(SEND, RECEIVE).replace("result == 42", "result == 7");
    rewrite(&script).0.says(1, &["`delivers` is not proved, and no fence was found to help"]);
}
