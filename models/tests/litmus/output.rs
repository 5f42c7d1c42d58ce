//! The form of the answer.

use palisade_models::Model;

use crate::{output, states, under};

/// `a` may be 0, 5 or 12, and `b` follows it: six executions.
const TWO_READS: &str = "C two-reads.litmus
{}
P0(atomic_int* v) { atomic_store(v, 5); atomic_store(v, 12); }
P1(atomic_int* v) { int a = atomic_load(v); int b = atomic_load(v); }
";

#[test]
fn each_quantifier_has_its_words_and_counts_executions() {
    let cases = [
        ("exists", "Allowed", "Ok", "Positive: 2 Negative: 4"),
        ("~exists", "Forbidden", "No", "Positive: 4 Negative: 2"),
        ("forall", "Required", "No", "Positive: 2 Negative: 4"),
    ];
    for (quantifier, kind, verdict, counts) in cases {
        let expected = format!(
            "Test two-reads {kind}\nStates 3\n1:a=0;\n1:a=5;\n1:a=12;\n{verdict}\nWitnesses\n{counts}\n\
             Condition {quantifier} (1:a=5)\nObservation two-reads Sometimes 2 4\n\n"
        );
        assert_eq!(output(&format!("{TWO_READS}{quantifier} 1:a = 5")), expected);
    }
}

#[test]
fn no_condition_is_one_that_always_holds() {
    let expected = "Test two-reads Required\nStates 1\n\nOk\nWitnesses\nPositive: 6 Negative: 0\n\
                    Condition forall (true)\nObservation two-reads Always 6 0\n\n";
    assert_eq!(output(TWO_READS), expected);
}

#[test]
fn a_filter_drops_executions_and_locations_add_columns() {
    let source = format!("{TWO_READS}locations [v; 1:unused;] filter (1:b=5) exists (1:a=0)");
    assert_eq!(states(&source), ["1:a=0; 1:unused=0; [v]=12;", "1:a=5; 1:unused=0; [v]=12;"]);
}

#[test]
fn a_condition_keeps_the_brackets_that_it_needs() {
    let source =
        format!(r"{TWO_READS}exists ((~v=1 \/ false) /\ (1:a != 0 /\ (1:a=1:b => [v]=-2)))");
    let expected =
        r"Condition exists ((not ([v]=1) \/ false) /\ not (1:a=0) /\ (1:a=1:b => [v]=-2))";
    assert!(output(&source).contains(expected), "{}", output(&source));
    assert!(output(&source).contains("Sometimes 1 5"));
}

const RACE: &str = "C race
{}
P0(atomic_int* v) { *v = 1; }
P1(atomic_int* v) {
  int a = atomic_load(v);
}
exists (1:a=1)";

#[test]
fn a_plain_access_races_whatever_its_type() {
    assert!(
        output(RACE).contains("Undef\nWitnesses\nPositive: 1 Negative: 1\nFlag *undef*\nCondition")
    );
    assert!(
        !output(&RACE.replace("*v = 1", "atomic_store(v, 1)").replace("atomic_int", "int"))
            .contains("Undef")
    );
    assert!(!output(&RACE.replace("exists", "filter (v=2) exists")).contains("Undef"));
    assert_eq!(under(Model::Tso, RACE).race(), None);
}

#[test]
fn a_race_is_shown_with_its_source() {
    let expected = "\
data race on `v`
P0:
> a1  write v = 1 (na), races with b1          line 3 | P0(atomic_int* v) { *v = 1; }
P1:
> b1  read v = 1 (sc), from a1, races with a1  line 5 | int a = atomic_load(v);
";
    assert_eq!(under(Model::Rc11, RACE).race().unwrap().text(RACE), expected);
}

#[test]
fn a_witness_is_what_the_condition_asks_about() {
    let title = |condition| {
        let witness = under(Model::Sc, &format!("{TWO_READS}{condition}")).witness();
        witness.map(|execution| execution.title().to_owned())
    };
    assert_eq!(title("~exists (1:a=5)").unwrap(), "final state 1:a=5;");
    assert_eq!(title(r"forall (1:a=5 \/ 1:a=12)").unwrap(), "final state 1:a=0;");
    assert_eq!(title("exists (1:a=7)"), None);
}
