//! The page on trust, against the kernel's source.

use std::fs;

use crate::repository::{ROOT, files, read};

const PAGE: &str = "docs/trust.md";

/// Each folder of `kernel/src`, without those inside it, and what it has.
const PARTS: [(&str, &str); 10] = [
    ("", "Theories, declarations, steps and errors"),
    ("term/", "Terms, sorts and binding"),
    ("pure/", "First-order logic and arithmetic"),
    ("separation/", "The laws of `**`"),
    ("gps/", "GPS+"),
    ("lrg/", "Local rely-guarantee"),
    ("threads/", "Fixed threads, under `sc` and `timestamps`"),
    ("threads/graph/", "Program graphs"),
    ("archive/", "Reading and replaying archives"),
    ("gps/model/", "The resource model, which no rule calls"),
];

/// The parts that a theorem of each kind rests on, besides the first three.
const THEOREMS: [(&str, &[&str]); 4] = [
    ("`logic gps`", &["separation/", "gps/"]),
    ("`logic lrg`", &["separation/", "lrg/"]),
    ("`logic threads`, under `sc` or `timestamps`", &["threads/"]),
    ("`logic threads`, under `graph(…)`", &["threads/", "threads/graph/"]),
];

fn code(path: &str) -> Vec<String> {
    let is_code = |line: &&str| !line.is_empty() && !line.starts_with("//");
    read(path).lines().map(str::trim).filter(is_code).map(str::to_owned).collect()
}

fn size(folder: &str) -> usize {
    let folder = format!("kernel/src/{folder}");
    let own = files(&folder, ".rs").into_iter().filter(|path| !path[folder.len()..].contains('/'));
    own.map(|path| code(&path).len()).sum()
}

fn tables() -> String {
    let all: usize = files("kernel/src", ".rs").iter().map(|path| code(path).len()).sum();
    assert_eq!(
        all,
        PARTS.iter().map(|(folder, _)| size(folder)).sum::<usize>(),
        "a folder is not listed"
    );
    let common: usize = PARTS[..3].iter().map(|(folder, _)| size(folder)).sum();
    let parts =
        PARTS.map(|(folder, what)| format!("| `src/{folder}` | {what} | {} |\n", size(folder)));
    let theorems = THEOREMS.map(|(kind, folders)| {
        format!("| {kind} | {} |\n", common + folders.iter().map(|it| size(it)).sum::<usize>())
    });
    format!(
        "| Part | Has | Lines |\n|---|---|---|\n{}| All | | {all} |\n\n\
         | A theorem in | Rests on, in lines |\n|---|---|\n{}",
        parts.concat(),
        theorems.concat()
    )
}

#[test]
fn it_gives_the_size_of_each_part() {
    let page = read(PAGE);
    let (before, rest) = page.split_once("<!-- sizes -->\n").unwrap();
    let (shown, after) = rest.split_once("<!-- end -->").unwrap();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        let page = format!("{before}<!-- sizes -->\n{}<!-- end -->{after}", tables());
        return fs::write(format!("{ROOT}/{PAGE}"), page).unwrap();
    }
    assert_eq!(shown, tables(), "to renew it, run this test with UPDATE_DOCS=1");
}

#[test]
fn it_names_every_rule() {
    let (page, mut rules) = (read(PAGE), Vec::new());
    for lines in files("kernel/src", ".rs").iter().map(|path| code(path)) {
        let is_head = |line: &String| line.ends_with("Rule {") && line != "pub enum Rule {";
        let body = lines.iter().skip_while(|line| !(line.starts_with("pub enum") && is_head(line)));
        let variants = body.skip(1).take_while(|line| *line != "}");
        rules.extend(variants.map(|line| line.split(['(', ',']).next().unwrap().to_owned()));
    }
    assert!(rules.len() > 100, "{rules:?}");
    rules.retain(|rule| !page.contains(&format!("`{rule}`")));
    assert!(rules.is_empty(), "{rules:?}");
}
