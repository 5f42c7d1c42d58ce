//! Exploring `main` under a setting, to see whether that will do.

use std::collections::BTreeSet;

use palisade_models::machine::{self, Settings};
use palisade_models::script::Report;

use super::{Compiled, Compiler};
use crate::fences::setting::Setting;

/// What the executions of `main` come to.
pub(super) enum Outcome {
    Safe(Behaviour),
    /// This execution has a bug.
    Bug(String),
    /// None that was seen has a bug. This says which were not.
    Cut(String),
    Unusable(String),
}

/// What a safe `main` may do that its user can see.
pub(super) struct Behaviour {
    /// As text, since an address is known only by its name.
    results: BTreeSet<String>,
    leaks: usize,
}

/// What a setting must give, besides having no bug.
enum Demand {
    Nothing,
    /// Every execution is seen.
    Whole,
    /// Every execution is seen, and does only what this allows.
    Within(Behaviour),
}

pub(super) struct Judge<'a> {
    compile: &'a Compiler<'a>,
    settings: Settings<'a>,
    demand: Demand,
}

impl<'a> Judge<'a> {
    /// A judge that objects only to bugs.
    pub(super) fn new(compile: &'a Compiler<'a>, settings: Settings<'a>) -> Judge<'a> {
        Judge { compile, settings, demand: Demand::Nothing }
    }

    /// A judge that also objects to a cut, and to anything beyond `behaviour`.
    pub(super) fn keeping(self, behaviour: Behaviour) -> Judge<'a> {
        Judge { demand: Demand::Within(behaviour), ..self }
    }

    /// Whether `strongest` has no bug. If it has no cut either, nor may any other setting.
    pub(super) fn aim_at(&mut self, strongest: &Setting) -> bool {
        self.demand = match self.outcome(strongest) {
            Outcome::Safe(_) => Demand::Whole,
            Outcome::Cut(_) => Demand::Nothing,
            Outcome::Bug(_) | Outcome::Unusable(_) => return false,
        };
        true
    }

    pub(super) fn outcome(&self, setting: &Setting) -> Outcome {
        let Some(Compiled { code, show }) = (self.compile)(setting) else {
            return Outcome::Unusable("`main` cannot be explored".to_owned());
        };
        match &machine::explore(&code, &self.settings) {
            Err(limit) => Outcome::Unusable(limit.to_string()),
            Ok(report) if let Some(bug) = report.bugs.first() => {
                Outcome::Bug(show(&bug.execution).trim_end().to_owned())
            }
            Ok(report) if let Some(cut) = report.cuts.first() => {
                Outcome::Cut(format!("an execution is cut: {cut}"))
            }
            Ok(report) if !report.is_safe() => {
                Outcome::Cut("the search reaches its limit".to_owned())
            }
            Ok(report) => Outcome::Safe(Behaviour::of(report)),
        }
    }

    /// Why `setting` will not do, if it will not.
    pub(super) fn objection(&self, setting: &Setting) -> Option<String> {
        match (self.outcome(setting), &self.demand) {
            (Outcome::Bug(execution), _) => {
                Some(format!("this execution of `main` goes wrong\n{execution}"))
            }
            (Outcome::Cut(_), Demand::Nothing) => None,
            (Outcome::Unusable(why) | Outcome::Cut(why), _) => Some(why),
            (Outcome::Safe(now), Demand::Within(before)) => now.novelty(before),
            (Outcome::Safe(_), _) => None,
        }
    }
}

impl Behaviour {
    fn of(report: &Report) -> Behaviour {
        let results = report.results().map(|result| report.show(result)).collect();
        Behaviour { results, leaks: report.leaks.len() }
    }

    /// Something that this may do, and `before` may not.
    fn novelty(&self, before: &Behaviour) -> Option<String> {
        match self.results.difference(&before.results).next() {
            Some(result) => Some(format!("`main` can also return {result}")),
            None => (self.leaks > before.leaks).then(|| "`main` can leak more memory".to_owned()),
        }
    }
}
