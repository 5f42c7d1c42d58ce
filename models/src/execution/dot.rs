//! An execution in Graphviz's language.

use super::{Edge, Execution, Relation, printable};

impl Execution {
    /// A Graphviz graph with a cluster for each thread.
    pub fn dot(&self) -> String {
        let mut dot = format!(
            "digraph execution {{\n  label=\"{}\"; labelloc=t; newrank=true; nodesep=0.6; \
             fontname=monospace;\n  node [shape=box, style=\"rounded,filled\", fontname=monospace, \
             fontsize=11];\n  edge [fontname=monospace, fontsize=10];\n",
            self.note_lines().fold(escape(&self.title), |label, line| {
                format!("{label}\\n{}", escape(&line))
            })
        );
        dot.extend((0..self.threads.len()).map(|thread| self.cluster(thread)));
        // With the headings in one rank, no thread can be drawn beneath another.
        let headings: String =
            (0..self.threads.len()).map(|thread| format!(" heading_{thread};")).collect();
        dot += &format!("  {{ rank=same;{headings} }}\n");
        dot.extend(self.edges_between_threads().map(|edge| self.arrow(edge)));
        dot + "}\n"
    }

    fn cluster(&self, thread: usize) -> String {
        let name = escape(&self.threads[thread]);
        let mut previous = format!("heading_{thread}");
        let mut dot = format!(
            "  subgraph cluster_{thread} {{\n    label=\"\"; color=\"#d0d7de\";\n    \
             {previous} [label=\"{name}\", shape=plaintext, style=solid, group={thread}];\n"
        );
        for (_, step) in self.steps_of(thread) {
            let (label, (fill, border)) = (&step.label, step.role.colours());
            dot += &format!(
                "    {label} [label=\"{}\\n{label}, {}\", group={thread}, \
                 fillcolor=\"{fill}\", color=\"{border}\"];\n",
                escape(&step.description),
                escape(&step.place),
            );
            dot += &format!("    {previous} -> {label} [weight=100, color=\"#8c959f\"];\n");
            previous.clone_from(label);
        }
        dot + "  }\n"
    }

    fn arrow(&self, edge: &Edge) -> String {
        let style = match edge.relation {
            Relation::Fork | Relation::Join => "style=dotted",
            Relation::Overwritten => "style=dashed, constraint=false",
            Relation::ReadsFrom => "style=solid",
            Relation::Synchronises => "style=bold",
            Relation::Race => "style=\"dashed,bold\", dir=both",
        };
        let (from, to) = (&self.steps[edge.from].label, &self.steps[edge.to].label);
        let (name, colour) = (edge.relation.name(), edge.relation.colour());
        format!(
            "  {from} -> {to} [label=\"{name}\", color=\"{colour}\", fontcolor=\"{colour}\", {style}];\n"
        )
    }
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
pub(crate) fn escape(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
