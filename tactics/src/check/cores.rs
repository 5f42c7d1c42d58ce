//! Telling the author of a PCM when its cores cannot serve as knowledge.

use std::cell::RefCell;

use palisade_kernel::Declaration;
use palisade_kernel::gps::Pcm;
use palisade_syntax::{Block, Diagnostic, PcmKind, Span};

use super::Checker;
use crate::prover::Additivity;
use crate::script::Context;
use crate::{Fact, pcm};

impl Checker<'_> {
    /// The warning for a declared `pcm`, if its cores are not proved to add up.
    ///
    /// Combinators keep that law, so only a PCM that is written out can be the cause.
    pub(super) fn examine_cores(
        &self,
        pcm: &Pcm,
        block: Option<&Block>,
        span: Span,
    ) -> Option<Diagnostic> {
        let (names, name) = (&self.script.names, &pcm.symbol.name);
        if matches!(names.pcm(&pcm.symbol), Some(PcmKind::Combined(_))) || self.has_no_core(pcm) {
            return None;
        }
        let law = "the core of the sum of a and b is the sum of their cores";
        let warning = match self.prover.additivity(pcm) {
            Additivity::Proved(_) => return None,
            Additivity::Broken(instance, model) => {
                let elements = pcm::breach(names, &pcm.symbol, &instance, &model);
                Diagnostic::new(span, format!("the cores of `{name}` do not add up"))
                    .with_note(format!("the law is that {law}: it is broken by {elements}"))
            }
            Additivity::Unknown => {
                if let Some(proof) = block.and_then(|block| self.prove_additivity(pcm, block)) {
                    self.prover.settle_additivity(pcm, Additivity::Proved(proof));
                    return None;
                }
                Diagnostic::new(span, format!("the cores of `{name}` are not proved to add up"))
                    .with_note(format!("the law is that {law}: a `by` block can prove it"))
            }
        };
        Some(warning.with_note(format!(
            "`{name}` is still a PCM, but none of its elements is knowledge: none can be `known`, \
             or be learnt by a load. The same goes for a PCM that takes its cores from `{name}`"
        )))
    }

    /// Whether the core of every element is written as the unit.
    fn has_no_core(&self, pcm: &Pcm) -> bool {
        let theory = self.prover.theory();
        let meaning = |part| theory.unfold(part).ok();
        meaning(&pcm.core).is_some_and(|core| core == pcm.unit || Some(core) == meaning(&pcm.unit))
    }

    /// The law for the cores of `pcm`, if the user's `block` proves it.
    fn prove_additivity(&self, pcm: &Pcm, block: &Block) -> Option<Fact> {
        let opening = self.open(&Declaration::Pcm(pcm.clone()), &pcm.additivity().ok()?).ok()?;
        let prove = |context: &Context<'_>| self.discharge_by(context, &[(0, opening)], block);
        let (_, proof) = self.run(&RefCell::default(), prove).outcome.ok()?.pop()?;
        proof.theorem().is_some().then_some(proof)
    }
}
