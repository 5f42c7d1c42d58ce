//! What a page says of one verdict.

use palisade_kernel::{Declaration, Logic, Symbol};
use palisade_syntax::{Span, Theorem};
use palisade_tactics::{Account, Accounts, Verdict};

use super::html::{Html, element, text};
use super::index::Index;
use super::listing::listing;
use super::outline::outlines;
use crate::check::status;
use crate::condition::{Conditions, qualified};
use crate::finding::Severity;
use crate::loaded::Loaded;
use crate::status::Status;
use crate::{gps, render};

/// Writes the sections of a checked script.
pub(super) struct Sections<'a> {
    pub(super) loaded: &'a Loaded,
    pub(super) index: Index<'a>,
    pub(super) accounts: Accounts<'a>,
    pub(super) conditions: Conditions,
}

pub(super) fn badge(verdict: &Verdict, conditions: &Conditions) -> Html {
    let status: &str = status(verdict).into();
    element("span")
        .class(&format!("status {status}"))
        .text(qualified(status, conditions.on(&verdict.name)))
}

/// A link to the section of the verdict at `index`. A name would not be safe as a target.
pub(super) fn link(index: usize, name: &str) -> Html {
    element("a").with("href", format!("#item-{index}")).text(name)
}

impl Sections<'_> {
    pub(super) fn section(&self, index: usize, verdict: &Verdict) -> Html {
        let sources = &self.loaded.sources;
        let mut parts = vec![element("h3").of([
            text(&verdict.name),
            text(" "),
            badge(verdict, &self.conditions),
        ])];
        let theorem = self.index.theorems.get(&verdict.span).copied();
        if let Some(theorem) = theorem {
            parts.push(listing(sources, theorem.extent, Vec::new()));
            parts.extend(self.threads(theorem));
        }
        if let Some(diagnostic) = &verdict.diagnostic {
            let drawn = render::diagnostic(Severity::Error, diagnostic, sources);
            let message = anstream::adapter::strip_str(&drawn).to_string();
            parts.push(element("h4").text("Why it is not proved"));
            parts.push(element("pre").class("failure").text(message.trim_end()));
        }
        if matches!(status(verdict), Status::Refused | Status::Unknown) {
            parts.extend(theorem.and_then(|theorem| self.execution(theorem, verdict)));
        }
        if let Some(theorem) = theorem
            && let Some(account) = self.accounts.of(&theorem.name)
        {
            let outlines = outlines(self.loaded, &self.index, theorem, &account.points);
            parts.extend((!outlines.is_empty()).then(|| element("h4").text("Proof outline")));
            parts.extend(outlines);
            parts.push(self.basis(&account));
        }
        element("section").with("id", format!("item-{index}")).of(parts)
    }

    /// The program with fixed threads that `theorem` is about, whose text has its own outline.
    fn threads(&self, theorem: &Theorem) -> Option<Html> {
        let name = theorem.threads.as_ref()?.span;
        let program = self.index.routine_at(name).filter(|routine| routine.name == name)?;
        let listing = listing(&self.loaded.sources, program.extent, Vec::new());
        Some([element("h4").text("Program"), listing].into_iter().collect())
    }

    fn execution(&self, theorem: &Theorem, verdict: &Verdict) -> Option<Html> {
        let theorem = Some(theorem).filter(|_| self.loaded.script.logic == Logic::Gps)?;
        let refutation = gps::refute(self.loaded, theorem)?;
        let Some(execution) = &refutation.execution else {
            return Some(element("p").text(format!("The explorer: {}", refutation.note(verdict))));
        };
        Some(drawn("An execution that refutes it", execution, &refutation.text))
    }

    /// What a proof rests on.
    fn basis(&self, account: &Account) -> Html {
        let theorems = account
            .theorems
            .iter()
            .filter_map(|name| Some(link(*self.index.verdicts.get(&**name)?, name)));
        let declarations = account.declarations.iter().filter_map(|it| self.declaration(it));
        let (named, mut rows) =
            ([row("Theorems", theorems), row("Declarations", declarations)], Vec::new());
        for (family, rules) in &account.rules {
            let rule = |(name, count): (&String, &usize)| {
                [text(name), element("small").text(format!("\u{a0}×{count}"))].into_iter().collect()
            };
            rows.push(row(&format!("{family} rules"), rules.iter().map(rule)));
        }
        let steps = account.rules.values().flat_map(|rules| rules.values()).sum::<usize>();
        let summary = element("summary").text(format!("Steps of the kernel: {steps}"));
        let counts = element("details").of([summary, element("dl").class("basis").of(rows)]);
        [element("h4").text("Rests on"), element("dl").class("basis").of(named), counts]
            .into_iter()
            .collect()
    }

    fn declaration(&self, symbol: &Symbol) -> Option<Html> {
        let (span, declaration) = *self.index.declarations.get(symbol)?;
        // The elements and operations of a PCM are declared by the same item as it is.
        let mut owners = symbol.name.match_indices("::").map(|(at, _)| &symbol.name[..at]);
        if owners.any(|owner| self.index.pcms.contains(owner)) {
            return None;
        }
        let kind = match declaration {
            Declaration::Pcm(_) => "pcm",
            Declaration::Escrow(_) => "escrow",
            Declaration::Protocol(_) | Declaration::Staked(..) => "protocol",
            Declaration::Function(_) => "function",
            _ if self.loaded.script.names.function(&symbol.name) == Some(symbol) => "function",
            _ => "definition",
        };
        let kind = element("small").text(format!("\u{a0}{kind}"));
        Some([self.place(span, &symbol.name), kind].into_iter().collect())
    }

    /// `name`, which leads to `span` if that is on the page.
    fn place(&self, span: Span, name: &str) -> Html {
        let Loaded { script, sources } = self.loaded;
        match span.file == script.file {
            true => element("a").with("href", format!("#line-{}", sources.position(span).line)),
            false => element("span").with("title", sources.place(span)),
        }
        .text(name)
    }
}

/// `execution` as a picture, and in `words`.
pub(super) fn drawn(heading: &str, execution: &palisade_models::Execution, words: &str) -> Html {
    let picture = element("div").class("execution").of([Html::picture(execution)]);
    let words = element("pre").text(words.trim_end());
    [element("h4").text(heading), picture, words].into_iter().collect()
}

/// A term and its list, unless that is empty.
fn row(term: &str, items: impl Iterator<Item = Html>) -> Html {
    let items: Vec<Html> = items.map(|item| element("li").of([item])).collect();
    if items.is_empty() {
        return Html::default();
    }
    [element("dt").text(term), element("dd").of([element("ul").of(items)])].into_iter().collect()
}
