//! The steps of a plot. Each ends at a `;` or with its line, and a block opens at the end of a line.

use std::collections::HashMap;

use fastrand::Rng;
use palisade_kernel::gps::GpsRule;

#[derive(Clone)]
pub(super) enum Step {
    /// `[let NAME =] ACTION [HINT …] [{ … }]`.
    Act(Act),
    /// `if NAME == N`: the thread goes on only if so.
    If(String, usize),
    /// `expect NAME == N`: it is a fault if not.
    Expect(String, usize),
    /// `never`: it is a fault to get here.
    Never,
    /// `fork ASSERTION { … }`: the new thread gets that, and all knowledge.
    Fork(String, Vec<Step>),
    /// `ghost NAME`: names a new life.
    Ghost(String),
    /// `by RULE TERM and …`: an entailment or a ghost move.
    By(GpsRule, Vec<String>),
    /// `later RULE TERM and …`: the same, as of the next acquire fence.
    Later(GpsRule, Vec<String>),
    /// `end HANDLE`: ends a life.
    End(String),
}

/// A statement of the program, and how to prove it.
#[derive(Clone)]
pub(super) struct Act {
    pub(super) name: Option<String>,
    pub(super) action: String,
    pub(super) hints: HashMap<Hint, String>,
    /// The ghost steps inside a write's payment.
    pub(super) inside: Vec<Step>,
}

/// A word after an action, with text after it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Hint {
    /// The handle of an access, the occupant of a cell, a block, or what a fence shares.
    With,
    /// The `at` of a first store.
    Starting,
    /// The state of a write, if its value does not say.
    At,
    /// The stake that a write leaves, if that is not the one that it had.
    Gaining,
    /// The stake that a write gains and pays in.
    Paying,
    /// What the thread puts into a payment, and takes out of it, beyond what the states call for.
    Giving,
    Leaving,
    /// The case of an update, in place of what is pure in the write that it reads.
    Knowing,
    /// The name of the stamp, as the variable with the highest number.
    Naming,
    /// The rule that knows nothing of stakes or lives: `FirstStore` or `Update`.
    By,
}

const HINTS: [(&str, Hint); 10] = [
    ("with", Hint::With),
    ("starting", Hint::Starting),
    ("at", Hint::At),
    ("gaining", Hint::Gaining),
    ("paying", Hint::Paying),
    ("giving", Hint::Giving),
    ("leaving", Hint::Leaving),
    ("knowing", Hint::Knowing),
    ("naming", Hint::Naming),
    ("by", Hint::By),
];

pub(super) fn parse(text: &str) -> Vec<Step> {
    block(&mut text.split(['\n', ';']).map(str::trim).filter(|line| !line.is_empty()))
}

fn block<'t>(lines: &mut impl Iterator<Item = &'t str>) -> Vec<Step> {
    let mut steps = Vec::new();
    while let Some(line) = lines.next().filter(|line| *line != "}") {
        let (line, inner) = match line.strip_suffix('{') {
            Some(head) => (head, block(lines)),
            None => (line, Vec::new()),
        };
        let terms =
            |words: &[&str]| words.split(|it| *it == "and").map(|it| it.join(" ")).collect();
        steps.push(match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["if", name, "==", value] => Step::If(name.into(), value.parse().unwrap()),
            ["expect", name, "==", value] => Step::Expect(name.into(), value.parse().unwrap()),
            ["never"] => Step::Never,
            ["fork", ref given @ ..] => Step::Fork(given.join(" "), inner),
            ["ghost", name] => Step::Ghost(name.into()),
            ["by", name, ref rest @ ..] => Step::By(rule(name), terms(rest)),
            ["later", name, ref rest @ ..] => Step::Later(rule(name), terms(rest)),
            ["end", ref handle @ ..] => Step::End(handle.join(" ")),
            ["let", name, "=", ref rest @ ..] => Step::Act(act(Some(name.into()), rest, inner)),
            ref words => Step::Act(act(None, words, inner)),
        });
    }
    steps
}

fn rule(name: &str) -> GpsRule {
    serde_json::from_value(name.into()).unwrap()
}

fn act(name: Option<String>, words: &[&str], inside: Vec<Step>) -> Act {
    let hint = |word: &&str| HINTS.iter().find(|(name, _)| name == word).map(|(_, hint)| *hint);
    let mut texts = words.split(|word| hint(word).is_some()).map(|text| text.join(" "));
    let action = texts.next().unwrap();
    Act { name, action, hints: words.iter().filter_map(hint).zip(texts).collect(), inside }
}

/// Deletes a step of some thread, does one twice, or moves one.
pub(super) fn disturb(steps: &mut Vec<Step>, random: &mut Rng) {
    let mut any = |below: usize| random.u32(..below as u32) as usize;
    let (from, to, kind) = (any(steps.len()), any(steps.len()), any(4));
    match (&mut steps[from], kind) {
        (Step::Fork(_, thread), 1..) if !thread.is_empty() => disturb(thread, random),
        (_, 0) => drop(steps.remove(from)),
        (step, 1) => {
            let again = step.clone();
            steps.insert(to.max(from), again);
        }
        _ => {
            let step = steps.remove(from);
            steps.insert(to.clamp(from.saturating_sub(2), from + 2), step);
        }
    }
}
