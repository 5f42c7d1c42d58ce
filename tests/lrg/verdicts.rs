//! A theorem named `bad_…` is refused, and every other is proved.

use palisade_syntax::{Disk, Item, Script, Sources, print_declaration, print_statement};

use crate::sandbox::Sandbox;
use crate::{PROOFS, proofs};

const SCRIPTS: [&str; 7] = [
    include_str!("../scripts/examples/lrg/actions.pal"),
    include_str!("scripts/automation.pal"),
    include_str!("scripts/conjunctions.pal"),
    include_str!("scripts/lists.pal"),
    include_str!("scripts/refusals.pal"),
    include_str!("scripts/stability.pal"),
    include_str!("scripts/threads.pal"),
];

#[track_caller]
pub(crate) fn gets_its_verdicts(script: &str) {
    let sandbox = Sandbox::with(&[("script.pal", script)]);
    let statuses = sandbox.run("check script.pal --json --emit .").statuses();
    assert_eq!(statuses.len(), script.matches("\ntheorem ").count(), "{script}");
    let is_due = |status: &&String| {
        status.ends_with(if status.starts_with("bad_") { " refused" } else { " proved" })
    };
    let wrong: Vec<&String> = statuses.iter().filter(|status| !is_due(status)).collect();
    assert!(wrong.is_empty(), "{wrong:?}");
    sandbox.run("replay script.ron").prints(0, &[]);
}

#[test]
fn scripts_get_their_verdicts() {
    SCRIPTS.into_iter().for_each(gets_its_verdicts);
}

#[test]
fn the_scripts_in_the_guide_get_their_verdicts() {
    let blocks = include_str!("../../docs/lrg.md")
        .split("```")
        .filter_map(|block| block.strip_prefix("pal\n"));
    assert!(blocks.inspect(|script| gets_its_verdicts(script)).count() > 1);
}

#[test]
fn the_worked_proofs_pass_and_their_archives_prove_what_they_state() {
    let sandbox = proofs();
    for (name, ..) in PROOFS {
        sandbox.run(&format!("check {name}.pal")).prints(0, &[]);
        sandbox.run(&format!("replay {name}.ron --against {name}.pal")).prints(0, &[]);
    }
}

#[test]
fn a_worked_proof_fails_when_its_program_or_its_claim_is_broken() {
    let mutants = [
        ("gcd", "if t11 > t12", "if t11 < t12"),
        ("gcd", "atomic { [x] = t11 }", "[x] = t11"),
        ("gcd", "where m > 0 && n > 0", "where m > 0"),
        ("list_gcd", "if lk == 1 { [lhead] = 0 }", "skip"),
        ("list_gcd", "[lhead + 1] = tmp", "skip"),
        ("lock_coupling", "lock(me, next);\n", ""),
        ("lock_coupling", "dispose(next + 1);", ""),
        ("treiber", "if seen == first", "if seen != 0"),
        ("treiber", "if now == below", "if true"),
    ];
    for (name, old, new) in mutants {
        let (sandbox, file) = (proofs(), format!("{name}.pal"));
        assert!(sandbox.read(&file).contains(old), "{old}");
        sandbox.write(&file, sandbox.read(&file).replace(old, new));
        sandbox.run(&format!("check {file}")).prints(1, &[]);
    }
}

fn load(text: &str) -> Script {
    palisade_syntax::load("script.pal", text, &mut Sources::default(), &Disk)
        .unwrap_or_else(|errors| panic!("{errors:?} in {text}"))
}

#[test]
fn what_is_printed_reads_back_as_the_same_terms() {
    let contents = |script: &Script| {
        let content = |item: &Item| match item {
            Item::Declaration { declaration, .. } => Ok(declaration.clone()),
            Item::Theorem(theorem) => Err((theorem.name.clone(), theorem.statement.clone())),
            Item::Refused { name, .. } => panic!("`{name}` is refused"),
        };
        script.items.iter().map(content).collect::<Vec<_>>()
    };
    for text in SCRIPTS
        .into_iter()
        .chain(PROOFS.map(|(_, script, _)| script))
        .filter(|text| !text.contains("\nuse "))
    {
        let items = contents(&load(text));
        let lines = items.iter().map(|item| match item {
            Ok(declaration) => print_declaration(declaration) + "\n",
            Err((name, statement)) => print_statement(name, statement) + " by { auto }\n",
        });
        assert_eq!(contents(&load(&format!("logic lrg;\n{}", lines.collect::<String>()))), items);
    }
}
