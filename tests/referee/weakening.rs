//! The whole programs in `proofs/`, with one ordering weakened or one fence deleted: whenever the
//! explorer finds a bug, the proof must fail.

use std::fs;
use std::path::{Path, PathBuf};

use palisade_kernel::gps::{Action, GpsOp};
use palisade_kernel::{Op, Term};
use palisade_syntax::{Disk, Item, Script, Sources, print};

use crate::mutation::{Mutant, mutants};
use crate::parallel;
use crate::repository;
use crate::sandbox::Sandbox;
use crate::trial;

/// How many mutants of each script the quick test takes, at even intervals.
const SAMPLE: usize = 4;

/// A script with theorems `{ true } main() { … }`.
struct Subject {
    path: String,
    theorems: Vec<String>,
    /// The script and those that it uses, by their paths in a sandbox.
    files: Vec<String>,
}

fn load(path: &Path) -> Option<(Script, Sources)> {
    let (text, mut sources) = (fs::read_to_string(path).unwrap(), Sources::default());
    let script = palisade_syntax::load(path.to_str().unwrap(), &text, &mut sources, &Disk).ok()?;
    Some((script, sources))
}

/// The name and the postcondition of each of the script's own theorems about all of its `main`.
fn whole_programs(script: &Script) -> impl Iterator<Item = (&str, &Term)> {
    script.items.iter().filter_map(|item| {
        let Item::Theorem(theorem) = item else { return None };
        let (Op::Gps(GpsOp::Triple), [pre, program, post]) = theorem.statement.shape() else {
            return None;
        };
        let (Op::Gps(GpsOp::Act(Action::Call(function))), []) = program.shape() else {
            return None;
        };
        let needs_nothing = pre.conjuncts().all(|part| *part.op() == Op::Bool(true));
        (!theorem.imported && needs_nothing && script.names.function("main") == Some(function))
            .then_some((&*theorem.name, post))
    })
}

impl Subject {
    fn new(path: &str) -> Option<Subject> {
        let root = fs::canonicalize(repository::ROOT).unwrap();
        let (script, sources) = load(&root.join(path)).expect("every proof is well formed");
        let theorems: Vec<String> = whole_programs(&script).map(|(name, _)| name.into()).collect();
        let on_disk = sources.files().filter_map(|file| fs::canonicalize(sources.name(file)).ok());
        let inside = |file: PathBuf| Some(file.strip_prefix(&root).ok()?.to_str()?.to_owned());
        let files = on_disk.filter_map(inside).collect();
        (!theorems.is_empty()).then(|| Subject { path: path.to_owned(), theorems, files })
    }

    fn sandbox(&self) -> Sandbox {
        let sandbox = Sandbox::with(&[]);
        self.files.iter().for_each(|file| sandbox.write(file, repository::read(file)));
        sandbox
    }

    /// A sandbox for each mutant that is well formed, with what was changed in it.
    fn mutants(&self) -> Vec<(String, Sandbox)> {
        let place = |file: &str, Mutant { text, change }| {
            let sandbox = self.sandbox();
            sandbox.write(file, text);
            load(&sandbox.path(&self.path)).map(|_| (format!("{file}:{change}"), sandbox))
        };
        let of_file = |file: &String| -> Vec<_> {
            mutants(&repository::read(file)).into_iter().filter_map(|it| place(file, it)).collect()
        };
        self.files.iter().flat_map(of_file).collect()
    }

    /// The theorems that an execution of the program in `sandbox` shows to be false.
    fn refuted(&self, sandbox: &Sandbox, results: &[i64]) -> Vec<String> {
        let (script, _) = load(&sandbox.path(&self.path)).unwrap();
        // A postcondition may speak of resources and use definitions, so the prover evaluates it.
        let excludes = |post: &Term, result: &i64| {
            let promised = print(&post.at(&Term::int(*result).unwrap()).unwrap());
            let probe = format!("theorem excluded: ({promised}) |- false by {{ auto }}");
            sandbox.write("probe.pal", format!("logic gps; use \"{}\"; {probe}", self.path));
            trial::proved(sandbox, "probe.pal") == ["excluded"]
        };
        whole_programs(&script)
            .filter(|(_, post)| results.iter().any(|result| excludes(post, result)))
            .map(|(name, _)| name.to_owned())
            .collect()
    }

    /// Judges at most `limit` mutants. Gives how many are buggy.
    fn referee(&self, limit: usize) -> usize {
        let sandbox = self.sandbox();
        let original = trial::explore(&sandbox, &self.path);
        assert!(original.bug.is_none(), "{}", original.bug.unwrap_or_default());
        let results: Vec<i64> = original.results.iter().copied().collect();
        assert_eq!(self.refuted(&sandbox, &results), [""; 0], "{}", self.path);

        let is_buggy = |(change, sandbox): &(String, Sandbox)| {
            let behaviour = trial::explore(sandbox, &self.path);
            let new: Vec<i64> = behaviour.results.difference(&original.results).copied().collect();
            let refuted = match &behaviour.bug {
                Some(_) => self.theorems.clone(),
                None => self.refuted(sandbox, &new),
            };
            if refuted.is_empty() {
                return false;
            }
            let proved = trial::proved(sandbox, &self.path);
            let both = refuted.iter().find(|theorem| proved.contains(theorem));
            let fault = behaviour.bug.unwrap_or_else(|| format!("`main` can return {new:?}"));
            assert!(both.is_none(), "{both:?} is still proved after {change}, but:\n{fault}");
            true
        };
        let mutants = self.mutants();
        let taken = mutants.iter().step_by(mutants.len().div_ceil(limit).max(1));
        let findings = parallel::map(taken, is_buggy);
        let (all, buggy) = (findings.len(), findings.iter().filter(|is_buggy| **is_buggy).count());
        println!("{}: {all} mutants, {buggy} buggy", self.path);
        buggy
    }
}

fn referee(limit: usize) {
    let scripts = repository::files("proofs", ".pal");
    let subjects = scripts.iter().filter_map(|path| Subject::new(path));
    let buggy: Vec<usize> = subjects.map(|subject| subject.referee(limit)).collect();
    let with_bugs = buggy.iter().filter(|count| **count > 0).count();
    assert!(2 * with_bugs > buggy.len(), "too few mutants are buggy for this test to say much");
}

#[test]
fn no_buggy_mutant_is_proved() {
    referee(SAMPLE);
}

#[test]
#[ignore = "takes minutes"]
fn no_buggy_mutant_is_proved_among_all() {
    referee(usize::MAX);
}
