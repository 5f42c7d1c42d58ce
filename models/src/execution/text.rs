//! An execution as a table of steps, thread by thread.

use palisade_source::Sources;

use super::{Execution, Relation, Role, printable};

/// A source line is quoted up to this many characters.
const QUOTE_WIDTH: usize = 80;

impl Execution {
    /// The title, then each thread's steps, with `>` before those that the title is about.
    /// Each step quotes its line of `source`, which may be empty.
    pub fn text(&self, source: &str) -> String {
        self.text_from(&[("", source)])
    }

    /// As [`Execution::text`], for C that was built with these `sources`.
    pub fn text_in(&self, sources: &Sources) -> String {
        self.text_from(&sources.files().map(|file| ("", sources.text(file))).collect::<Vec<_>>())
    }

    /// As [`Execution::text`], for several sources. Each has what to put before a line of it.
    pub fn text_from(&self, sources: &[(impl AsRef<str>, impl AsRef<str>)]) -> String {
        let files: Vec<(&str, Vec<&str>)> = sources
            .iter()
            .map(|(prefix, text)| (prefix.as_ref(), text.as_ref().lines().collect()))
            .collect();
        let summaries = self.summaries();
        let label_width = widest(self.steps.iter().map(|step| &step.label));
        let summary_width = widest(summaries.iter());
        let place_width = widest(self.steps.iter().map(|step| &step.place));

        let mut text = printable(&self.title) + "\n";
        for (thread, name) in self.threads.iter().enumerate() {
            text += &format!("{}:\n", printable(name));
            for (index, step) in self.steps_of(thread) {
                let mark = match step.role {
                    Role::Culprit | Role::Subject => '>',
                    Role::Weak => '!',
                    Role::Event | Role::Ending => ' ',
                };
                let place = match step.place.strip_prefix("line ") {
                    Some(number) => format!("line {number:>0$}", place_width.saturating_sub(5)),
                    None => format!("{:place_width$}", step.place),
                };
                let (label, summary, line) = (&step.label, &summaries[index], step.line);
                let row = format!(
                    "{mark} {label:label_width$}  {summary:summary_width$}  {place}{}",
                    files
                        .get(step.file)
                        .map(|(prefix, lines)| quote(prefix, lines, line))
                        .unwrap_or_default(),
                );
                text += &(printable(&row) + "\n");
            }
        }
        text.extend(self.note_lines().map(|line| printable(&line) + "\n"));
        text
    }

    /// Each step's description, followed by the edges that reach it.
    fn summaries(&self) -> Vec<String> {
        let mut summaries: Vec<_> =
            self.steps.iter().map(|step| step.description.clone()).collect();
        for edge in &self.edges {
            let (from, to) = (&self.steps[edge.from].label, &self.steps[edge.to].label);
            match edge.relation {
                Relation::Fork | Relation::Join => {}
                Relation::Overwritten => summaries[edge.to] += &format!(", overwrites {from}"),
                Relation::ReadsFrom => summaries[edge.to] += &format!(", from {from}"),
                Relation::Synchronises => summaries[edge.to] += &format!(", acquires {from}"),
                Relation::Race => {
                    summaries[edge.to] += &format!(", races with {from}");
                    summaries[edge.from] += &format!(", races with {to}");
                }
            }
        }
        summaries
    }
}

/// The width of a column. One very long entry does not stretch the others.
fn widest<'a>(entries: impl Iterator<Item = &'a String>) -> usize {
    let widths = entries.map(|entry| entry.chars().count());
    widths.filter(|&width| width <= QUOTE_WIDTH).max().unwrap_or(0)
}

fn quote(prefix: &str, lines: &[&str], line: u32) -> String {
    let Some(text) = lines.get((line as usize).wrapping_sub(1)).map(|text| text.trim()) else {
        return String::new();
    };
    match text.char_indices().nth(QUOTE_WIDTH) {
        Some((end, _)) => format!(" | {prefix}{}…", &text[..end]),
        None => format!(" | {prefix}{text}"),
    }
}
