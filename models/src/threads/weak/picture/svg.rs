//! A program graph as a picture.
//!
//! A thread's nodes run down in the order of its text, with each reflect to the right of its store.
//! An edge that would pass behind a box bends round the outside of its column.

use super::{Picture, Vertex};
use crate::execution::svg::{
    BOX_HEIGHT, CHARACTER, HEADINGS, MARGIN, TITLE_CHARACTER, TOP, escape, opening,
};

const ROW: usize = 60;
/// The room beside a column for the edges that bend, and between a thread's two columns.
const BEND: usize = 48;
const GUTTER: usize = 56;

const ARROWHEAD: &str = "<marker id='palisade-edge' viewBox='0 0 8 8' refX='8' refY='4' \
    markerWidth='7' markerHeight='7' markerUnits='userSpaceOnUse' orient='auto'>\
    <path d='M0 0L8 4L0 8z' fill='#57606a'/></marker>\n";

#[derive(Clone, Copy)]
struct Frame {
    left: usize,
    right: usize,
    top: usize,
    /// How many boxes are above it in its column.
    rank: usize,
}

impl Picture {
    /// A self-contained SVG picture under `title`.
    pub fn svg(&self, title: &str) -> String {
        let (mut body, mut left, mut bottom) = (String::from(ARROWHEAD), 0, TOP);
        for (thread, vertices) in self.threads.iter().enumerate() {
            let frames = frames(vertices, left + BEND);
            body += &format!(
                "<text x='{}' y='{HEADINGS}' font-weight='bold'>thread {thread}</text>\n",
                left + BEND
            );
            for (vertex, frame) in vertices.iter().zip(&frames) {
                body.extend(vertex.sources.iter().map(|at| edge(frames[*at], *frame, vertex)));
                body += &node(vertex, *frame);
                bottom = bottom.max(frame.top + BOX_HEIGHT);
            }
            left = frames.iter().map(|frame| frame.right).fold(left + 3 * BEND, usize::max) + BEND;
        }
        let width = left.max(title.chars().count() * TITLE_CHARACTER + 2 * MARGIN);
        opening(&escape(title), width, bottom + MARGIN) + &body + "</svg>\n"
    }
}

fn frames(vertices: &[Vertex], left: usize) -> Vec<Frame> {
    let mut widths = [0; 2];
    for vertex in vertices {
        let width =
            vertex.label.chars().count().max(vertex.place.len() * 4 / 5) * CHARACTER + MARGIN;
        let column = &mut widths[usize::from(vertex.is_reflect())];
        *column = width.max(*column);
    }
    let (lefts, mut counts) = ([left, left + widths[0] + GUTTER], [0; 2]);
    let frame = |vertex: &Vertex| {
        let column = usize::from(vertex.is_reflect());
        counts[column] += 1;
        let (left, top) = (lefts[column], TOP + (counts[0] - 1) * ROW);
        Frame { left, right: left + widths[column], top, rank: counts[column] - 1 }
    };
    vertices.iter().map(frame).collect()
}

fn node(vertex: &Vertex, Frame { left, right, top, .. }: Frame) -> String {
    let ((fill, border), inset) = (vertex.colours(), left + MARGIN / 2);
    format!(
        "<rect x='{left}' y='{top}' width='{}' height='{BOX_HEIGHT}' rx='5' fill='{fill}' \
         stroke='{border}'/>\n<text x='{inset}' y='{}'>{}</text>\n\
         <text x='{inset}' y='{}' font-size='10' fill='#57606a'>{}</text>\n",
        right - left,
        top + 17,
        escape(&vertex.label),
        top + 31,
        vertex.place,
    )
}

fn edge(from: Frame, to: Frame, target: &Vertex) -> String {
    let (level, low, high) = (from.top + BOX_HEIGHT / 2, from.top + BOX_HEIGHT - 8, to.top + 12);
    let path = if from.left < to.left {
        format!("M{} {level}L{} {}", from.right, to.left, to.top + BOX_HEIGHT / 2)
    } else if from.left > to.left {
        format!("M{} {low}L{} {high}", from.left, to.right)
    } else if from.rank + 1 == to.rank {
        format!("M{} {}V{}", from.left.midpoint(from.right), from.top + BOX_HEIGHT, to.top)
    } else {
        let reach = (10 * (to.rank - from.rank) + 6).min(BEND + 8);
        let (side, out) = match target.is_reflect() {
            true => (from.right, from.right + reach),
            false => (from.left, from.left.saturating_sub(reach)),
        };
        format!("M{side} {low}C{out} {low} {out} {high} {side} {high}")
    };
    format!(
        "<path d='{path}' fill='none' stroke='#57606a' stroke-width='1.3' marker-end='url(#palisade-edge)'/>\n"
    )
}
