//! Each way to weaken one ordering of a text, or to delete one of its fences.

use std::ops::Range;

/// The spellings of each order, and the orders that are weaker.
const ORDERS: [(&[&str], &[&str]); 5] = [
    (&["sc", "seq_cst", "SeqCst"], &["acq_rel", "acq", "rel", "rlx"]),
    (&["acq_rel", "AcqRel"], &["acq", "rel", "rlx"]),
    (&["acq", "acquire", "Acquire"], &["rlx"]),
    (&["rel", "release", "Release"], &["rlx"]),
    (&["rlx", "relaxed", "Relaxed"], &["na"]),
];

/// A text with one change. The change need not suit its access, as `rel` does not suit a load.
pub(crate) struct Mutant {
    pub(crate) text: String,
    /// The line, and what changed on it.
    pub(crate) change: String,
}

pub(crate) fn mutants(text: &str) -> Vec<Mutant> {
    let mutant = |(range, new): (Range<usize>, &str)| {
        let (before, old, after) = (&text[..range.start], &text[range.clone()], &text[range.end..]);
        let line = before.split('\n').count();
        Mutant { text: [before, new, after].concat(), change: format!("{line}: {old} to {new}") }
    };
    words(text).flat_map(|word| changes(text, word)).map(mutant).collect()
}

/// Where each word outside a line comment stands.
fn words(text: &str) -> impl Iterator<Item = Range<usize>> {
    let code = text.lines().filter_map(|line| line.split("//").next());
    code.flat_map(|code| code.split(|it: char| !it.is_alphanumeric() && it != '_')).map(|word| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        start..start + word.len()
    })
}

fn changes(text: &str, word: Range<usize>) -> Vec<(Range<usize>, &'static str)> {
    let (name, after) = (text[word.clone()].trim_start_matches("memory_order_"), &text[word.end..]);
    if name == "fence" && after.trim_start().starts_with('(') {
        return after
            .find(')')
            .map(|end| (word.start..word.end + end + 1, "0"))
            .into_iter()
            .collect();
    }
    let order = ORDERS.iter().filter(|(spellings, _)| spellings.contains(&name));
    order.flat_map(|(_, weaker)| weaker.iter().map(|new| (word.clone(), *new))).collect()
}

#[test]
fn each_order_is_weakened_and_each_fence_deleted() {
    let texts: Vec<String> =
        mutants("fence(acq_rel); relay(Release) // rel").into_iter().map(|it| it.text).collect();
    let expected = [
        "0; relay(Release) // rel",
        "fence(acq); relay(Release) // rel",
        "fence(rel); relay(Release) // rel",
        "fence(rlx); relay(Release) // rel",
        "fence(acq_rel); relay(rlx) // rel",
    ];
    assert_eq!(texts, expected);
}
