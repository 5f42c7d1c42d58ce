//! A row of `mutants.tsv`.

/// One ordering of a header, made weaker.
#[derive(Debug)]
pub(crate) struct Weakening<'a> {
    /// The algorithm.
    pub(crate) name: &'a str,
    /// Which `memory_order_` of its header, counted from 0.
    position: usize,
    order: &'a str,
    /// `safe` or `bug`, for the algorithm's client.
    pub(crate) verdict: &'a str,
}

impl Weakening<'_> {
    pub(crate) fn of(row: &str) -> Weakening<'_> {
        let [name, position, order, verdict] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("bad row: {row}")
        };
        Weakening { name, position: position.parse().unwrap(), order, verdict }
    }

    /// `header` with the weaker ordering, and the number of the line that has it.
    pub(crate) fn applied(&self, header: &str) -> (String, usize) {
        let (at, prefix) = header.match_indices("memory_order_").nth(self.position).unwrap();
        let (before, rest) = header.split_at(at + prefix.len());
        let after = rest.trim_start_matches(|it: char| it.is_ascii_lowercase() || it == '_');
        (format!("{before}{}{after}", self.order), before.lines().count())
    }
}
