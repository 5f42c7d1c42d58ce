//! The other ways to write an ordering or a fence, as edits that keep the script's layout.

use palisade_kernel::Logic;
use palisade_kernel::gps::Order;
use palisade_syntax::{Access, Edit, Routine, Site, Span, spell_order};

use crate::loaded::Loaded;

/// One change to a script.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    /// The order that it leaves. For a fence, `Relaxed` is to have none.
    pub(super) order: Order,
    pub(super) edit: Edit,
    /// Such as "with `rlx`".
    pub(super) description: String,
}

/// Whether `order` promises less than `other`.
pub(super) fn is_weaker(order: Order, other: Order) -> bool {
    let promises =
        |it: Order| [it != Order::NonAtomic, it.acquires(), it.releases(), it == Order::Sequential];
    order != other && promises(order).into_iter().zip(promises(other)).all(|(a, b)| a <= b)
}

/// Writes the changes to one routine.
pub(super) struct Choices<'a> {
    pub(super) loaded: &'a Loaded,
    pub(super) routine: &'a Routine,
}

impl Choices<'_> {
    /// Each weaker way to write `site`, none after a stronger one. An access stays atomic.
    pub(super) fn weaker(&self, site: &Site) -> Vec<Choice> {
        let least = match (site.access, self.loaded.script.logic) {
            (Access::Fence, _) => self.removal(site.action),
            (_, Logic::Threads) => Choice {
                order: Order::Relaxed,
                edit: Edit { span: site.word, text: String::new() },
                description: "without the mark".to_owned(),
            },
            _ => self.respelt(site, Order::Relaxed),
        };
        let is_between = |order| is_weaker(Order::Relaxed, order) && is_weaker(order, site.order);
        let least = is_weaker(least.order, site.order).then_some(least);
        least.into_iter().chain(self.orders(site, is_between)).collect()
    }

    /// Each stronger way to write `site`, short of `sc`, which proves no more than `acq_rel`.
    pub(super) fn stronger(&self, site: &Site) -> Vec<Choice> {
        self.orders(site, |order| is_weaker(site.order, order) && order != Order::Sequential)
    }

    /// Each fence that can be put before a statement, or at the end of a block that has no value.
    pub(super) fn insertions(&self) -> Vec<Choice> {
        let orders: &[Order] = match self.loaded.script.logic {
            Logic::Gps => &[Order::Acquire, Order::Release],
            _ => &[Order::Sequential],
        };
        let mut choices = Vec::new();
        for &order in orders {
            let fence = match order {
                Order::Sequential => "fence;".to_owned(),
                _ => format!("fence({});", spell_order(order, self.words())),
            };
            let description = format!("with `{fence}`");
            for block in &self.routine.blocks {
                let last = block.last().and_then(|last| self.put_after(*last, &fence));
                let edits = block.iter().map(|next| self.put_before(*next, &fence)).chain(last);
                let choice = |edit| Choice { order, edit, description: description.clone() };
                choices.extend(edits.map(choice));
            }
        }
        choices
    }

    fn orders(&self, site: &Site, is_wanted: impl Fn(Order) -> bool) -> Vec<Choice> {
        let has_orders = self.loaded.script.logic == Logic::Gps;
        let orders = site.access.orders().iter().filter(|it| has_orders && is_wanted(**it));
        orders.map(|order| self.respelt(site, *order)).collect()
    }

    fn respelt(&self, site: &Site, order: Order) -> Choice {
        let own = self.loaded.sources.snippet(site.word);
        let text = spell_order(order, std::iter::once(own).chain(self.words()));
        Choice {
            order,
            description: format!("with `{text}`"),
            edit: Edit { span: site.word, text },
        }
    }

    /// How the script spells its orders, starting with this routine.
    fn words(&self) -> impl Iterator<Item = &str> {
        let routines = std::iter::once(self.routine).chain(&*self.loaded.script.routines);
        routines.flat_map(|it| &it.sites).map(|site| self.loaded.sources.snippet(site.word))
    }

    /// A fence gives 0, which stands in for it where it cannot simply go.
    fn removal(&self, fence: Span) -> Choice {
        let edit = match self.whole_statement(fence) {
            Some(statement) => Edit { span: self.with_its_space(statement), text: String::new() },
            None => Edit { span: fence, text: "0".to_owned() },
        };
        Choice { order: Order::Relaxed, edit, description: "without it".to_owned() }
    }

    /// `fence` with its `;`, if it is a statement whose neighbours mean the same without it.
    fn whole_statement(&self, fence: Span) -> Option<Span> {
        let (block, at) = (self.routine.blocks.iter())
            .find_map(|block| Some((block, block.iter().position(|it| *it == fence)?)))?;
        let is_last = at + 1 == block.len();
        // In a claim, a program has no braces, and so cannot end in `;`.
        if fence.end == self.routine.extent.end {
            return None;
        }
        let takes_value = is_last && at > 0 && self.terminated(block[at - 1]).is_none();
        let whole = self.terminated(fence).or(is_last.then_some(fence));
        whole.filter(|_| !takes_value || self.loaded.script.logic != Logic::Gps)
    }

    /// `statement` with the `;` that follows it.
    fn terminated(&self, statement: Span) -> Option<Span> {
        let text = self.loaded.sources.text(statement.file);
        let rest = text[statement.end as usize..].trim_start().strip_prefix(';')?;
        Some(Span::new(statement.file, statement.start as usize..text.len() - rest.len()))
    }

    /// `statement` with its line if it has one to itself, or else with the space on one side.
    fn with_its_space(&self, statement: Span) -> Span {
        let ((before, after), range) = (self.line_around(statement), statement.range());
        let range = match (before.trim_end(), after.trim_start()) {
            ("", "") => range.start - before.len()..range.end + after.len() + 1,
            (kept, "") => range.start - (before.len() - kept.len())..range.end,
            (_, kept) => range.start..range.end + (after.len() - kept.len()),
        };
        Span::new(statement.file, range)
    }

    fn put_before(&self, statement: Span, fence: &str) -> Edit {
        let text = match self.line_around(statement).0 {
            indent if indent.trim().is_empty() => format!("{fence}\n{indent}"),
            _ => format!("{fence} "),
        };
        Edit { span: Span { end: statement.start, ..statement }, text }
    }

    fn put_after(&self, statement: Span, fence: &str) -> Option<Edit> {
        let statement = self.terminated(statement)?;
        let (before, after) = self.line_around(statement);
        let ends_line = after.trim().is_empty() || after.trim_start().starts_with("//");
        let (at, text) = match before.trim().is_empty() && ends_line {
            true => (statement.range().end + after.len(), format!("\n{before}{fence}")),
            false => (statement.range().end, format!(" {fence}")),
        };
        Some(Edit { span: Span::new(statement.file, at..at), text })
    }

    /// What precedes `span` on its first line, and what follows it on its last.
    fn line_around(&self, span: Span) -> (&str, &str) {
        let text = self.loaded.sources.text(span.file);
        let before = text[..span.start as usize].rsplit('\n').next();
        let after = text[span.end as usize..].split('\n').next();
        (before.unwrap_or_default(), after.unwrap_or_default())
    }
}
