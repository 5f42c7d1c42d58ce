//! Executions as text and as pictures.

use palisade_models::script::{Expr, Kind, Statement};
use palisade_models::{Execution, Model};

use crate::build::*;
use crate::paper::figure_13;

fn relay_race() -> Execution {
    under(Model::Gps, &figure_13(Rlx)).bugs.remove(0).execution
}

#[test]
fn the_text_marks_the_racing_pair_and_quotes_the_source() {
    let text = relay_race().text(include_str!("paper.rs"));
    let marked: Vec<_> = text.lines().filter(|line| line.starts_with('>')).collect();
    assert_eq!(marked.len(), 2, "{text}");
    assert!(marked[0].contains("write x = 2 (na), races with b1"), "{text}");
    assert!(marked[1].contains(r#"| let first = fork(block![store("x", 1, Na)"#), "{text}");
    assert!(text.contains("read y = 1 (rlx), from b2"), "{text}");
}

#[test]
fn the_pictures_have_each_thread_and_only_the_relations_that_hold() {
    let synchronised = under(Model::Gps, &figure_13(AcqRel)).witness(0).unwrap();
    for draw in [Execution::dot, Execution::svg] {
        let (racy, sound) = (draw(&relay_race()), draw(&synchronised));
        for part in ["main", "thread 1", "thread 2", "reads-from", "#cf222e"] {
            assert!(racy.contains(part), "{part} is missing from {racy}");
        }
        assert!(!racy.contains("synchronises"));
        assert!(sound.contains("synchronises") && !sound.contains("race"));
    }
}

#[test]
fn names_stay_text() {
    let name = "<b>\"&\\\u{1b}";
    let statements = vec![bind(name, alloc(1)), Statement::Do(load(name, Na))];
    let report = run(Expr { line: 1, kind: Kind::Block(statements) });
    let execution = &report.bugs[0].execution;
    assert!(execution.svg().contains("alloc &lt;b&gt;\"&amp;\\\u{fffd}<"));
    assert!(!execution.svg().contains("<b>"));
    assert!(execution.dot().contains("alloc <b>\\\"&amp;\\\\\u{fffd}\\n"));
    assert!(!execution.text(&"\u{1b}[2J\n".repeat(99)).contains('\u{1b}'));
}
