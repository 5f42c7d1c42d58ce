//! `fmt` on every script of the repository, with its blanks and comments shuffled.

use std::fs;
use std::path::{Path, PathBuf};

use palisade_kernel::{Declaration, Term};
use palisade_syntax::{Disk, Item, Sources, Tactic, TacticKind, edit_text, format, load, parse};
use walkdir::WalkDir;

fn scripts(folders: &[&str]) -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let entries = folders.iter().flat_map(|it| WalkDir::new(root.join(it)).sort_by_file_name());
    let paths = entries.map(|entry| entry.unwrap().into_path());
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it == "pal"));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn laid_out(text: &str) -> String {
    let edits = format("a.pal", text, "\n", &mut Sources::default());
    edit_text(text, &edits.unwrap_or_else(|errors| panic!("{errors:?} in\n{text}")))
}

fn comments(text: &str) -> Vec<&str> {
    let spans = parse("a.pal", text, &mut Sources::default()).comments(text);
    spans.into_iter().map(|span| text[span.range()].trim_end()).collect()
}

/// The tactics of a proof, each with the number of its arguments and of those of its clauses.
fn shape(tactics: &[Tactic]) -> String {
    let each = tactics.iter().map(|tactic| match &tactic.kind {
        TacticKind::Call(call) => {
            let clauses =
                Vec::from_iter(call.clauses.iter().map(|it| (it.keyword, it.values.len())));
            let proof = call.proof.as_ref().map(|proof| shape(&proof.tactics));
            format!("{} {} {clauses:?} {proof:?};", call.name, call.arguments.len())
        }
        TacticKind::Try(block)
        | TacticKind::Repeat(block)
        | TacticKind::All(block)
        | TacticKind::Focus(block) => {
            format!("{{{}}}", shape(&block.tactics))
        }
    });
    each.collect()
}

/// The declarations of a script, and its statements with the shapes of their proofs.
type Meaning = (Vec<Declaration>, Vec<(Term, String)>);

fn meaning(path: &Path, text: &str) -> Option<Meaning> {
    let script = load(&path.to_string_lossy(), text, &mut Sources::default(), &Disk).ok()?;
    let (mut declarations, mut theorems) = (Vec::new(), Vec::new());
    for item in script.items {
        match item {
            Item::Declaration { declaration, .. } => declarations.push(declaration),
            Item::Theorem(theorem) => {
                theorems.push((theorem.statement, shape(&theorem.proof.tactics)))
            }
            Item::Refused { .. } => {}
        }
    }
    Some((declarations, theorems))
}

/// `text` with about one in `rarity` of the gaps between its tokens filled anew.
fn shuffled(text: &str, rarity: u32, dice: &mut fastrand::Rng) -> String {
    const GAPS: [&str; 8] = [
        " ",
        "\t  ",
        "\n ",
        "\r\n\n\n\t",
        " /* a */ ",
        " // b  \n ",
        "\n // c\n ",
        " /* d\n e */ ",
    ];
    let (mut result, mut end) = (String::new(), 0);
    for leaf in parse("a.pal", text, &mut Sources::default()).leaves {
        let (gap, token) = (&text[end..leaf.span.range().start], &text[leaf.span.range()]);
        let may_change = !gap.is_empty() || matches!(token, "," | ";" | ")" | "}");
        result += match may_change && dice.u32(..rarity) == 0 {
            true if rarity == 1 => " ",
            true => GAPS[dice.usize(..GAPS.len())],
            false => gap,
        };
        result += token;
        end = leaf.span.range().end;
    }
    result
}

#[test]
fn layout_keeps_comments_and_terms_and_is_idempotent() {
    let (mut dice, mut compared) = (fastrand::Rng::with_seed(1), 0);
    for (path, original) in
        scripts(&["proofs", "syntax/library", "tests/scripts", "tests/lrg", "tests/weak"])
    {
        let Some(expected) = meaning(&path, &original) else { continue };
        for rarity in [1, 2, 5, 40] {
            let before = shuffled(&original, rarity, &mut dice);
            let after = laid_out(&before);
            assert_eq!(comments(&after), comments(&before), "{path:?}");
            assert!(meaning(&path, &after).as_ref() == Some(&expected), "{path:?}:\n{after}");
            let again = laid_out(&after);
            assert!(
                again == after,
                "{path:?}:\n{}",
                similar::TextDiff::from_lines(&after, &again).unified_diff()
            );
            compared += 1;
        }
    }
    assert!(compared > 200, "{compared}");
}
