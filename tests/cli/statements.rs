//! What is read and printed means what a reader takes it to mean.

use crate::sandbox::{Run, Sandbox};

fn faults() -> Sandbox {
    Sandbox::with(&[
        ("hidden.pal", include_str!("faults/hidden.pal")),
        ("lookalike.pal", include_str!("faults/lookalike.pal")),
        ("newline.ron", include_str!("faults/newline.ron")),
        ("operand.pal", include_str!("faults/operand.pal")),
        ("override.pal", include_str!("faults/override.pal")),
        ("return.ron", include_str!("faults/return.ron")),
        ("util.pal", include_str!("faults/util.pal")),
        ("wild.pal", include_str!("faults/wild.pal")),
    ])
}

#[track_caller]
fn assert_harmless(Run { out, err, .. }: &Run) {
    let is_obeyed = |c: char| c.is_control() && c != '\n' || matches!(c, '\u{2028}'..='\u{202e}');
    assert!(!out.contains(is_obeyed) && !err.contains(is_obeyed), "{out:?} {err:?}");
}

#[test]
fn operands_that_race_or_divide_by_zero_are_code() {
    let run = faults().run("check operand.pal --json");
    assert_eq!(run.statuses(), ["safe refused", "by_zero refused"]);
    run.says(1, &["race", "zero"]);
}

#[test]
fn an_import_does_not_replace_assert() {
    faults().run("check override.pal").says(2, &["`assert` is built in", "write `util::assert`"]);
}

#[test]
fn invisible_and_foreign_letters_are_refused() {
    let sandbox = faults();
    sandbox.run("check lookalike.pal").says(2, &["invisible character U+3164"]);
    for name in ["hidden.pal", "lookalike.pal"] {
        let lines: Vec<_> = sandbox.read(name).lines().map(|line| format!("{line}\n")).collect();
        sandbox.write(
            name,
            String::from_iter(lines.into_iter().filter(|it| !it.contains('\u{3164}'))),
        );
    }
    sandbox.run("check lookalike.pal").says(2, &["`tru\\u{435}` looks like `true`"]);
}

#[test]
fn a_wildcard_binds_no_name() {
    assert_eq!(faults().run("check wild.pal --json").statuses(), ["w refused"]);
}

#[test]
fn a_returned_value_is_not_printed_as_a_program() {
    faults().run("replay return.ron").prints(0, &["} #(assert(0)) {", "} #(1 % 0) {"]);
}

#[test]
fn a_name_in_an_archive_cannot_forge_a_line() {
    let run = faults().run("replay newline.ron");
    run.says(1, &["x`\\u{a}  proved"]);
    assert!(
        run.out
            .lines()
            .chain(run.err.lines())
            .all(|it| !it.trim().starts_with(['p', '1']) || it == "1 refused"),
        "{run:#?}"
    );
}

#[test]
fn a_name_in_an_archive_cannot_pass_for_another() {
    for (name, shown) in [("tru\u{435}", "`tru\\u{435}`"), ("true\u{3164}", "`true\\u{3164}`")] {
        let symbol = format!("(name:\"{name}\",params:[],sort:Pred)");
        let archive = format!(
            "(version: 1, logic: Gps, terms: [(Bool(false),[]), (Named({symbol}),[])], steps: [
            Declare(Definition(symbol:{symbol},body:0),[]), By(Separation(Reflexive),[1],[]),
            Theorem(\"s\u{430}fe\",1)])"
        );
        let run = Sandbox::with(&[("a.ron", &archive)]).run("replay a.ron --declarations");
        run.prints(0, &[&format!("theorem `s\\u{{430}}fe`: {shown} |- {shown}")]);
        assert!(run.out.is_ascii(), "{run:#?}");
    }
}

#[test]
fn no_text_of_a_script_commands_the_terminal() {
    let scripts = [
        "theorem t: false by { auto } // \u{1b}[2K \u{9b}2K \u{202e} \u{7} \u{2028}",
        "theorem `\\u{1b}[2K\\u{a}  proved`: false by { auto }",
        "pred p = `\\u{9b}2K\\u{a}  proved`;",
        "pred `\\u{a}  proved` = emp; pred `\\u{a}  proved` = emp;",
        "use \"\u{9b}2K.pal\";",
    ];
    for script in scripts {
        let run = Sandbox::with(&[("a.pal", &format!("logic gps; {script}"))]).run("check a.pal");
        assert_harmless(&run);
        assert!(run.status > 0 && !(run.out + &run.err).contains("\n  proved"), "{script}");
    }
}
