//! One graph of a program, with its loops unfolded, for drawing.

mod dot;
mod svg;

use super::super::{Kind, Progress};
use super::code::{Code, Instruction};
use super::dependency::{Class, Node, Part, Table};

/// How many nodes a thread may have in a picture.
const NODES: usize = 1_000;

/// Which of a program's graphs to draw.
#[derive(Clone, Debug, Default)]
pub struct Unfolding {
    /// How often each loop goes round.
    pub turns: usize,
    /// The lines of the `if`s whose tests fail. The others hold.
    pub otherwise: Vec<u32>,
}

/// A program graph, without the edges that follow from others.
#[derive(Clone, Debug)]
pub struct Picture {
    threads: Vec<Vec<Vertex>>,
}

#[derive(Clone, Debug)]
struct Vertex {
    label: String,
    /// Its line, and the turn of its innermost loop.
    place: String,
    class: Option<Class>,
    /// The positions of the vertices that it waits for directly.
    sources: Vec<usize>,
}

impl Picture {
    pub(super) fn new(
        code: &Code<'_>,
        table: &Table,
        unfolding: &Unfolding,
    ) -> Result<Picture, &'static str> {
        let names: Vec<&str> = code.interpreter.names().collect();
        let mut threads = Vec::new();
        for instructions in &code.threads {
            let path =
                path(instructions, unfolding).ok_or("the graph has too many nodes to draw")?;
            let nodes: Vec<Node<'_, '_>> = path.iter().map(|visit| visit.node).collect();
            let vertices = path.iter().zip(reduction(&nodes, table));
            threads.push(vertices.map(|(visit, sources)| visit.vertex(&names, sources)).collect());
        }
        Ok(Picture { threads })
    }

    /// Each edge, as the labels at its two ends.
    pub fn edges(&self) -> impl Iterator<Item = (&str, &str)> {
        self.threads.iter().flat_map(|all| {
            all.iter().flat_map(|to| to.sources.iter().map(|from| (&*all[*from].label, &*to.label)))
        })
    }
}

/// A node on the way through a thread.
struct Visit<'a, 'p> {
    node: Node<'a, 'p>,
    progress: Progress<'p>,
    turn: Option<usize>,
}

fn path<'a, 'p>(
    instructions: &'a [Instruction<'p>],
    unfolding: &Unfolding,
) -> Option<Vec<Visit<'a, 'p>>> {
    // The loops that control is in, each with its turn.
    let (mut path, mut loops, mut at) = (Vec::new(), Vec::<(usize, usize)>::new(), 0);
    while let Some(instruction) = instructions.get(at) {
        let progress = match instruction.statement.kind {
            Kind::If(..) => {
                Progress::Tested(!unfolding.otherwise.contains(&instruction.statement.line))
            }
            Kind::While(..) => {
                let done = loops.pop_if(|(head, _)| *head == at).map_or(0, |(_, turn)| turn);
                loops.extend((done < unfolding.turns).then_some((at, done + 1)));
                Progress::Tested(done < unfolding.turns)
            }
            _ => Progress::Ran,
        };
        let turn = loops.last().map(|(_, turn)| *turn);
        let nodes = instruction.parts().iter().map(|&part| Node { instruction, part });
        path.extend(nodes.map(|node| Visit { node, progress, turn }));
        (path.len() <= NODES).then_some(())?;
        at = instruction.successor(progress);
        if let Kind::Break(_) = instruction.statement.kind {
            loops.retain(|(head, _)| instructions[*head].holds_inside(*head, at));
        }
    }
    Some(path)
}

/// For each node, the earlier ones that it waits for, less those that another of them waits for.
fn reduction(nodes: &[Node<'_, '_>], table: &Table) -> Vec<Vec<usize>> {
    let (mut ancestors, mut all) = (Vec::<Vec<bool>>::new(), Vec::new());
    for (index, later) in nodes.iter().enumerate() {
        let (mut reached, mut sources) = (vec![false; index], Vec::new());
        for earlier in (0..index).rev() {
            if !reached[earlier] && table.orders(&nodes[earlier], later) {
                sources.push(earlier);
                reached
                    .iter_mut()
                    .zip(&ancestors[earlier])
                    .for_each(|(own, theirs)| *own |= theirs);
                reached[earlier] = true;
            }
        }
        ancestors.push(reached);
        all.push(sources);
    }
    all
}

impl Visit<'_, '_> {
    fn vertex(&self, names: &[&str], sources: Vec<usize>) -> Vertex {
        let Node { instruction, part } = self.node;
        let variable = instruction.loads.or(instruction.stores).map_or("", |cell| names[cell]);
        let text = &instruction.statement.text;
        let label = match (part, self.progress) {
            (Part::Fetch, _) => format!("load {variable}"),
            (Part::Reflect, _) => format!("reflect {variable}"),
            (_, Progress::Tested(holds)) => format!("{text}: {holds}"),
            _ => text.clone(),
        };
        let turn = self.turn.map_or(String::new(), |turn| format!(", turn {turn}"));
        let place = format!("line {}{turn}", instruction.statement.line);
        Vertex { label, place, class: self.node.class(), sources }
    }
}

impl Vertex {
    fn is_reflect(&self) -> bool {
        self.class == Some(Class::Reflect)
    }

    /// The fill and the border.
    fn colours(&self) -> (&'static str, &'static str) {
        match self.class {
            Some(Class::Load) => ("#ddf4ff", "#0969da"),
            Some(Class::Store) => ("#fff8c5", "#9a6700"),
            Some(Class::Reflect) => ("#dafbe1", "#1a7f37"),
            Some(Class::Fence) => ("#fbefff", "#8250df"),
            _ => ("#f6f8fa", "#8c959f"),
        }
    }
}
