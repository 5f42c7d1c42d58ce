//! Orderings under proofs: those that a script's theorems need.
//!
//! A `trial` proves the theorems again under a setting. `weaken` looks for less that is still
//! enough, `witness` says why the rest must stay, and `repair` looks for what a failed proof lacks.

mod repair;
mod trial;
mod weaken;
mod witness;

use palisade_syntax::{Edit, Loader};
use palisade_tactics::{Status, Verdict};

pub(super) use self::trial::Bench;
use self::weaken::Weakening;
use self::witness::Run;
use super::diff::diff;
use super::offer::{Basis, Offer};
use super::slot::Slots;
use crate::finding::Class;
use crate::loaded::Loaded;
use crate::style::counted;
use crate::transcript::Transcript;

/// Edits of the script and of its C under which the theorem that has the `failed` verdict is
/// proved, and each theorem that is proved among `verdicts` still is.
///
/// Each change strengthens an ordering or adds a fence, and none of them can be left out.
pub(crate) fn repair(
    loaded: &Loaded,
    loader: &dyn Loader,
    verdicts: &[Verdict],
    failed: &Verdict,
) -> Option<Vec<Edit>> {
    let slots = Slots::of_script(loaded);
    let mended = Bench::new(loaded, &slots, loader, verdicts).repair(failed)?;
    Some(slots.edits(&mended))
}

impl Bench<'_> {
    /// Weakens what the proved theorems cover, and suggests how to mend the others.
    pub(super) fn advise(
        &self,
        verdicts: &[Verdict],
        transcript: &mut Transcript,
    ) -> Option<Offer> {
        let (weakening, written) = (Weakening::find(self), self.slots.written());
        let setting = weakening.setting(self, &[]);
        let [all, weaker] = [weakening.decisions.len(), setting.since(&written).count()];
        // Each trial proved only the theorems that cover its change.
        if weaker > 0
            && let Some(lost) = self.loss(&setting)
        {
            let message =
                format!("`{lost}` is not proved after the weakenings, so none is offered");
            transcript.say(Class::Refused, message);
            return None;
        }
        let main = Run::of(self.edited(&setting).filter(|_| all > 0).as_ref());
        self.explain(&weakening, &main, transcript);
        for verdict in verdicts.iter().filter(|verdict| verdict.status != Status::Proved) {
            self.suggest(verdict, transcript);
        }
        let theorems = counted(self.proved.len() as u64, "theorem");
        let summary = match (weaker, all) {
            (_, 0) if self.unproved_main().is_some() => Vec::new(),
            (0, _) => {
                vec!["no ordering or fence that a proved theorem covers can be weakened".to_owned()]
            }
            _ => vec![format!(
                "{weaker} of {all} orderings and fences can be weakened, with {theorems} still proved"
            )],
        };
        let before = Run::of(Some(self.loaded).filter(|_| weaker > 0));
        let objection = main.regression(&before).filter(|_| weaker > 0).map(|execution| {
            format!(
                "the theorems say less than `main` needs: once weakened, it has a bug, so the \
                 change is not written\n{execution}"
            )
        });
        Some(Offer { setting, basis: Basis::Proofs, summary, objection })
    }

    /// The work that a search of `main` may do. Beside theorems, it is an extra that must not
    /// hold them up.
    pub(super) fn budget(&self) -> Option<u64> {
        self.loaded.theorems().next().map(|_| witness::BUDGET)
    }

    /// Says why each ordering and fence that is not at its weakest stays as it is.
    fn explain(&self, weakening: &Weakening, main: &Run, transcript: &mut Transcript) {
        let sources = &self.loaded.sources;
        for reason in witness::reasons(self, weakening, main) {
            transcript.diagnose(Class::Information, &reason, sources);
        }
        let explored = self.unproved_main().unwrap_or_default();
        for routine in self.loaded.routines() {
            let cover = self.cover(routine);
            let why = match cover {
                _ if routine.sites.is_empty() => continue,
                _ if cover.is_imported => "a theorem of another script covers",
                _ if !cover.theorems.is_disjoint(&self.proved) => continue,
                _ if cover.theorems.is_empty() && explored.contains(&routine.name) => continue,
                _ => "no proved theorem covers",
            };
            let (place, name) = (sources.place(routine.name), sources.snippet(routine.name));
            transcript.note(format!("{place}: {why} `{name}`: it is left alone"));
        }
    }

    /// Says that `failed` is not proved, and what would mend it.
    fn suggest(&self, failed: &Verdict, transcript: &mut Transcript) {
        let sources = &self.loaded.sources;
        let subject = format!("{}: `{}`", sources.place(failed.span), failed.name);
        match self.repair(failed) {
            Some(mended) => {
                let message = format!("{subject} is not proved, but would be after this change");
                transcript.say(Class::Refused, message);
                transcript.message(diff(sources, &self.slots.edits(&mended)).text + "\n");
            }
            None => {
                let why = failed.diagnostic.as_ref().map_or("", |it| &it.message);
                let message = match repair::has_failed_proof(failed) {
                    true => {
                        format!("{subject} is not proved, and no fence was found to help: {why}")
                    }
                    false => format!("{subject} is not accepted: {why}"),
                };
                transcript.say(Class::Refused, message);
            }
        }
    }
}
