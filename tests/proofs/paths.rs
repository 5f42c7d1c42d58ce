//! The files that the docs name, and the pages that they link to.

use std::path::Path;

use crate::repository::{ROOT, files, read};

const FOLDERS: [&str; 10] = [
    "c/",
    "fuzz/",
    "kernel/",
    "models/",
    "proofs/",
    "syntax/",
    "tactics/",
    "tests/",
    "examples/",
    ".ci/",
];

fn pages() -> impl Iterator<Item = String> {
    files("docs", ".md").into_iter().chain(["README.md".to_owned()])
}

#[test]
fn every_path_in_the_docs_exists() {
    for page in pages() {
        let text = read(&page);
        let is_path = |word: &&str| FOLDERS.iter().any(|folder| word.starts_with(folder));
        for path in text.split('`').filter(is_path).filter_map(|it| it.split_whitespace().next()) {
            assert!(Path::new(ROOT).join(path).exists(), "{page}: {path}");
        }
    }
}

fn anchor(heading: &str) -> String {
    let kept = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    kept.chars().filter(|it| it.is_alphanumeric() || *it == '-').collect()
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        let text = read(&page);
        let prose = text.split("```").step_by(2).flat_map(|it| it.split("](").skip(1));
        for link in prose.filter_map(|it| it.split(')').next()).filter(|it| !it.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let from = Path::new(ROOT).join(&page);
            let target = if file.is_empty() { from } else { from.parent().unwrap().join(file) };
            let has_heading = || {
                let text = std::fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(target.exists() && (heading.is_empty() || has_heading()), "{page}: {link}");
        }
    }
}
