//! Checking a whole script: each declaration and theorem gets a verdict.

mod cores;
mod declaration;
mod report;
mod review;
mod theorem;

use std::cell::RefCell;
use std::rc::Rc;

use palisade_kernel::{Name, Symbol};
use palisade_syntax::{Diagnostic, Item, Script, Span, Theorem};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::review::Review;
use crate::journal::Journal;
use crate::{Account, Accounts, Fact, Prover, Step, archive};

/// What became of a theorem or a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The kernel accepted it.
    Proved,
    /// Its proof failed.
    Refused,
    /// It has a `sorry`, or rests on something that is not proved.
    Incomplete,
    /// A search reached its limit.
    Unknown,
}

/// What a verdict is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Subject {
    /// A theorem.
    Theorem,
    /// A declaration.
    Declaration,
}

/// The outcome of checking one item.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The item's name.
    pub name: Name,
    /// Where the name is written.
    pub span: Span,
    /// What kind of item it is.
    pub subject: Subject,
    /// What became of it.
    pub status: Status,
    /// Why it is not proved.
    pub diagnostic: Option<Diagnostic>,
    /// What its proof asked to see.
    pub shown: Vec<Diagnostic>,
    /// In a [`Review`], the goals around each tactic of a theorem's proof.
    pub steps: Vec<Step>,
    /// The proof that was found, as a script, if the proof asked for that.
    pub script: Option<String>,
}

impl Verdict {
    fn new(name: &Name, span: Span, subject: Subject, status: Status) -> Verdict {
        let (diagnostic, shown, steps, script) = Default::default();
        Verdict { name: name.clone(), span, subject, status, diagnostic, shown, steps, script }
    }

    /// The verdict on `item`, if its logic does not allow it.
    fn of_refused(item: &Item) -> Option<Verdict> {
        let Item::Refused { name, is_theorem, diagnostic, .. } = item else { return None };
        let subject = if *is_theorem { Subject::Theorem } else { Subject::Declaration };
        let verdict = Verdict::new(name, diagnostic.span, subject, Status::Refused);
        Some(Verdict { diagnostic: Some(diagnostic.clone()), ..verdict })
    }
}

/// How much a verdict says of a proof.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    Outcome,
    Steps,
}

/// A script that has been checked.
#[derive(Debug)]
pub struct Checked {
    prover: Prover,
    verdicts: Vec<Verdict>,
    warnings: Vec<Diagnostic>,
    proved: Vec<(Name, Fact)>,
}

impl Checked {
    /// A verdict for each of the script's own theorems, and for each other item that failed.
    pub fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    /// What the script's author should know, although it fails nothing.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The archive of the script's own theorems that are proved.
    pub fn archive(&self) -> String {
        archive::write(&self.prover, self.proved.iter().map(|(name, fact)| (&**name, fact)))
    }

    /// The proof of the script's own theorem `name`, if it is proved.
    pub fn proof(&self, name: &str) -> Option<&Fact> {
        self.proved.iter().find(|(proved, _)| **proved == *name).map(|(_, fact)| fact)
    }

    /// How the script's own theorem `name` was proved, if it was. For many, use [`Checked::accounts`].
    pub fn account(&self, name: &str) -> Option<Account> {
        self.accounts().of(name)
    }

    /// How the script's own theorems were proved.
    pub fn accounts(&self) -> Accounts<'_> {
        Accounts::new(&self.prover, &self.proved)
    }
}

/// A theorem's verdict, and its statement as a fact, which has a gap unless it is proved.
struct Finding {
    verdict: Verdict,
    fact: Fact,
}

/// A check under way. Theorems are proved when they are first needed, and only once.
struct Checker<'s> {
    script: &'s Script,
    progress: &'s dyn Fn(&str),
    prover: Prover,
    theorems: FxHashMap<&'s str, &'s Theorem>,
    /// A theorem that is here with no finding is being proved.
    findings: RefCell<FxHashMap<Name, Option<Rc<Finding>>>>,
    /// For each symbol that has no meaning, or rests on one that has none, the one at fault.
    undeclared: FxHashMap<Symbol, Name>,
    /// The identities of the findings' facts that a [`Review`] takes as proved. Otherwise none.
    trusted: RefCell<FxHashSet<usize>>,
    detail: Detail,
    warnings: Vec<Diagnostic>,
}

/// Checks `script`, going on after each failure. Of what it imports, only what it uses is proved.
///
/// Proofs are as deep as programs are long: for long ones, call this on a thread with a large stack.
pub fn check(script: &Script) -> Checked {
    check_all(Checker::new(script))
}

/// As [`check()`], telling `progress` in a few words what a long search is doing, or that it is over.
pub fn check_with_progress(script: &Script, progress: &dyn Fn(&str)) -> Checked {
    check_all(Checker { progress, ..Checker::new(script) })
}

/// As [`check_with_progress`], for just those of the script's own theorems that are `wanted`.
///
/// What else fails gets a verdict only if one of those fails too, since it may be the cause.
pub fn check_only(
    script: &Script,
    wanted: &dyn Fn(&str) -> bool,
    progress: &dyn Fn(&str),
) -> Checked {
    let mut checked = check_some(Checker { progress, ..Checker::new(script) }, wanted);
    let is_wanted = |it: &Verdict| it.subject == Subject::Theorem && wanted(&it.name);
    let has_failed = |it: &Verdict| it.status != Status::Proved;
    let needs_cause = checked.verdicts.iter().any(|it| is_wanted(it) && has_failed(it));
    checked.verdicts.retain(|it| is_wanted(it) || needs_cause && has_failed(it));
    checked
}

/// As [`check()`], but also records the [`points`](crate::Account::points) of each proof in GPS+.
pub fn check_with_points(script: &Script) -> Checked {
    let mut checker = Checker::new(script);
    checker.prover.journal = Some(Journal::new());
    check_all(checker)
}

/// As [`check()`], in the theory of `prover`, which gains the script's declarations.
pub(crate) fn check_in(prover: &mut Prover, script: &Script) -> Checked {
    let mut checker = Checker::new(script);
    std::mem::swap(prover, &mut checker.prover);
    let mut checked = check_all(checker);
    std::mem::swap(prover, &mut checked.prover);
    checked
}

fn check_all(checker: Checker<'_>) -> Checked {
    check_some(checker, &|_| true)
}

fn check_some(mut checker: Checker<'_>, wanted: &dyn Fn(&str) -> bool) -> Checked {
    let script = checker.script;
    let mut verdicts = checker.declare_all();
    let own = checker.theorems_in_order().filter(|it| !it.imported && wanted(&it.name));
    own.for_each(|theorem| drop(checker.finding(theorem)));

    let (findings, mut proved) = (checker.findings.take(), Vec::new());
    for item in &script.items {
        match item {
            Item::Theorem(theorem) if let Some(Some(finding)) = findings.get(&theorem.name) => {
                let is_proved = finding.verdict.status == Status::Proved;
                verdicts.extend((!theorem.imported || !is_proved).then(|| finding.verdict.clone()));
                proved.extend(
                    (!theorem.imported && is_proved)
                        .then(|| (theorem.name.clone(), finding.fact.clone())),
                );
            }
            _ => verdicts.extend(Verdict::of_refused(item)),
        }
    }
    Checked { prover: checker.prover, verdicts, warnings: checker.warnings, proved }
}

impl<'s> Checker<'s> {
    fn new(script: &'s Script) -> Checker<'s> {
        let theorems = script.items.iter().filter_map(|item| match item {
            Item::Theorem(theorem) => Some((&*theorem.name, theorem)),
            _ => None,
        });
        let mut prover = Prover::new(script.logic);
        prover.script = Some(script.names.clone());
        Checker {
            script,
            progress: &|_| (),
            prover,
            theorems: theorems.collect(),
            findings: RefCell::default(),
            undeclared: FxHashMap::default(),
            trusted: RefCell::default(),
            detail: Detail::Outcome,
            warnings: Vec::new(),
        }
    }

    fn theorems_in_order(&self) -> impl Iterator<Item = &'s Theorem> + use<'s> {
        self.script
            .items
            .iter()
            .filter_map(|item| if let Item::Theorem(theorem) = item { Some(theorem) } else { None })
    }
}
