//! A program graph in Graphviz's language.

use super::Picture;
use crate::execution::dot::escape;

impl Picture {
    /// A Graphviz graph under `title`, with a cluster for each thread.
    pub fn dot(&self, title: &str) -> String {
        let mut dot = format!(
            "digraph program {{\n  label=\"{}\"; labelloc=t; fontname=monospace;\n  \
             node [shape=box, style=\"rounded,filled\", fontname=monospace, fontsize=11];\n",
            escape(title)
        );
        for (thread, vertices) in self.threads.iter().enumerate() {
            dot += &format!(
                "  subgraph cluster_{thread} {{\n    label=\"thread {thread}\"; color=\"#d0d7de\";\n"
            );
            for (index, vertex) in vertices.iter().enumerate() {
                let (label, place, (fill, border)) =
                    (escape(&vertex.label), &vertex.place, vertex.colours());
                dot += &format!(
                    "    n{thread}_{index} [label=\"{label}\\n{place}\", fillcolor=\"{fill}\", \
                     color=\"{border}\"];\n"
                );
                let edge = |source| format!("    n{thread}_{source} -> n{thread}_{index};\n");
                dot.extend(vertex.sources.iter().map(edge));
            }
            dot += "  }\n";
        }
        dot + "}\n"
    }
}
