//! The Coq proof, against the kernel's lists of rules. `make -C soundness` checks the proof itself.

use std::collections::BTreeSet;

use crate::repository::{files, read};

const RULES: [(&str, &str); 2] =
    [("kernel/src/gps/rule.rs", "GpsRule"), ("kernel/src/separation/mod.rs", "SeparationRule")];

/// The names of the variants of the enum `name`, as `rustfmt` lays it out.
fn variants(source: &str, name: &str) -> Vec<String> {
    let header = format!("pub enum {name} {{");
    let body = source.lines().skip_while(|line| *line != header).take_while(|line| *line != "}");
    body.filter_map(|line| line.strip_prefix("    "))
        .filter(|line| line.starts_with(char::is_uppercase))
        .map(|line| line.chars().take_while(char::is_ascii_alphanumeric).collect())
        .collect()
}

/// Each `Name` for which `source` has a `Name_sound` outside its comments.
fn proved(source: &str) -> Vec<String> {
    let (mut depth, mut names) = (0, Vec::new());
    for line in source.lines() {
        if let (0, ["Lemma" | "Definition", name, ..]) =
            (depth, Vec::from_iter(line.split_whitespace()).as_slice())
        {
            let rule = name.strip_suffix("_sound").filter(|it| it.starts_with(char::is_uppercase));
            names.extend(rule.map(str::to_owned));
        }
        depth = depth + line.matches("(*").count() - line.matches("*)").count();
    }
    names
}

#[test]
fn the_rules_and_the_lemmas_are_the_same() {
    let rules = BTreeSet::from_iter(RULES.iter().flat_map(|(path, name)| {
        let found = variants(&read(path), name);
        assert!(!found.is_empty(), "{path} has no `{name}`");
        found
    }));
    let sources = files("soundness/rules", ".v");
    let lemmas = BTreeSet::from_iter(sources.iter().flat_map(|path| proved(&read(path))));
    let unproved = Vec::from_iter(rules.difference(&lemmas));
    assert!(unproved.is_empty(), "these rules have no lemma in soundness/rules: {unproved:?}");
    let stale = Vec::from_iter(lemmas.difference(&rules));
    assert!(stale.is_empty(), "these lemmas in soundness/rules have no rule: {stale:?}");
}

#[test]
fn the_statement_is_short_and_stands_alone() {
    let sources = Vec::from_iter(files("soundness/statement", ".v").iter().map(|path| read(path)));
    let lines = Vec::from_iter(sources.iter().flat_map(|source| source.lines()));
    assert!(lines.len() <= 500, "the statement has {} lines", lines.len());
    let imports = BTreeSet::from_iter(lines.into_iter().filter(|line| line.contains("Require")));
    let own = [
        "From stdpp Require Export prelude.",
        "From Palisade Require Export Program.",
        "From Palisade Require Export Execution.",
    ];
    assert_eq!(imports, BTreeSet::from(own));
}

#[test]
fn only_a_variant_or_a_lemma_counts() {
    let rust =
        "pub enum Rule {\n    /// Not this.\n    Plain,\n    Under(Modality),\n}\n    Later,";
    assert_eq!(variants(rust, "Rule"), ["Plain", "Under"]);
    let coq = "Lemma Plain_sound : P.\n(*\nLemma Under_sound : P.\n*)\nLemma world_sound : P.";
    assert_eq!(proved(coq), ["Plain"]);
}
