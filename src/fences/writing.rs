//! From a setting to edits, which spell each order as the text around it does.

use std::collections::BTreeMap;

use palisade_kernel::gps::Order;
use palisade_syntax::{Edit, Sources, Span, spell_order};

use super::layout;
use super::setting::{Choice, Setting};
use super::slot::{Language, Slot, Slots, Stand};

impl Slots<'_> {
    /// What makes `setting` of the text as it stands.
    pub(super) fn edits(&self, setting: &Setting) -> Vec<Edit> {
        let (mut edits, mut in_c) = (Vec::new(), BTreeMap::new());
        for choice @ Choice { slot, order } in setting.since(&self.written()) {
            let (slot, sources) = (&self.all[slot], self.sources);
            let (word, action) = (slot.site.word, slot.site.action);
            let is_gone = order == Order::Relaxed && slot.is_fence();
            edits.push(match (slot.stand, slot.language) {
                (Stand::Before, _) => layout::put_before(sources, action, &self.fence(choice)),
                (Stand::After, _) => layout::put_after(sources, action, &self.fence(choice)),
                _ if is_gone && let Some(statement) = slot.whole_statement(sources) => {
                    Edit { span: layout::with_its_space(sources, statement), text: String::new() }
                }
                (_, Language::C(survey)) => {
                    let (_, orders) = in_c.entry(word.file).or_insert((survey, BTreeMap::new()));
                    orders.insert(word, order);
                    continue;
                }
                // A fence gives 0, which stands in for it where it cannot simply go.
                _ if is_gone => Edit { span: action, text: "0".to_owned() },
                _ => Edit { span: word, text: self.spell(choice) },
            });
        }
        edits.extend(in_c.into_values().flat_map(|(survey, orders)| survey.edits(&orders)));
        edits.iter_mut().for_each(|edit| edit.span = self.files.first(edit.span));
        edits
    }

    /// The word for the order of `choice`. In `logic threads` there is none but a mark as written.
    pub(super) fn spell(&self, Choice { slot, order }: Choice) -> String {
        let Slot { site, language, routines, .. } = &self.all[slot];
        match language {
            Language::C(survey) => survey.spell(site.word, order),
            Language::Threads if order != site.order => String::new(),
            _ if order == site.order => self.sources.snippet(site.word).trim().to_owned(),
            _ => {
                let nearby = routines.iter().flat_map(|routine| &routine.sites);
                let others = self.all.iter().filter(|it| matches!(it.language, Language::Gps));
                let words = [site].into_iter().chain(nearby).chain(others.map(|it| &it.site));
                let words = words.map(|site| self.sources.snippet(site.word));
                spell_order(order, words.filter(|word| !word.is_empty()))
            }
        }
    }

    /// A choice of a weaker order, in words such as "with `rlx`".
    pub(super) fn describe(&self, choice: Choice) -> String {
        match (&self.all[choice.slot], choice.order) {
            (slot, Order::Relaxed) if slot.is_fence() => "without it".to_owned(),
            (Slot { language: Language::Threads, .. }, _) => "without the mark".to_owned(),
            _ => format!("with `{}`", self.spell(choice)),
        }
    }

    /// The statement that fills a gap.
    fn fence(&self, choice: Choice) -> String {
        let Slot { site, language, .. } = &self.all[choice.slot];
        match language {
            Language::Gps => format!("fence({});", self.spell(choice)),
            Language::Threads => "fence;".to_owned(),
            Language::C(survey) => survey.fence(site.word.file, choice.order) + ";",
        }
    }
}

impl Slot<'_> {
    /// Whether a fence can fill this gap. In a script, the last of a block may give its value.
    pub(super) fn has_room(&self, sources: &Sources) -> bool {
        self.stand == Stand::Before
            || matches!(self.language, Language::C(_))
            || layout::terminated(sources, self.site.action).is_some()
    }

    /// This fence with its `;`, if it is a statement whose neighbours mean the same without it.
    fn whole_statement(&self, sources: &Sources) -> Option<Span> {
        let (fence, routine) = (self.site.action, self.routines[0]);
        let terminated = |statement| layout::terminated(sources, statement);
        if let Language::C(survey) = self.language {
            let is_lone = self.routines.len() == 1 && survey.can_remove(fence);
            return is_lone.then(|| terminated(fence).unwrap_or(fence));
        }
        let (block, at) = (routine.blocks.iter())
            .find_map(|block| Some((block, block.iter().position(|it| *it == fence)?)))?;
        let is_last = at + 1 == block.len();
        // In a claim, a program has no braces, and so cannot end in `;`.
        if fence.end == routine.extent.end {
            return None;
        }
        let takes_value = is_last && at > 0 && terminated(block[at - 1]).is_none();
        let whole = terminated(fence).or(is_last.then_some(fence));
        whole.filter(|_| !takes_value || matches!(self.language, Language::Threads))
    }
}
