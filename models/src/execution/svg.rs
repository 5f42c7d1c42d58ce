//! An execution as a picture.
//!
//! Each thread has a column and each step a row of its own. An edge leaves its source sideways,
//! runs down the gutter beside that column, and crosses to its target along the target's row, so
//! it never passes behind a box.

use std::ops::RangeInclusive;

use super::{Edge, Execution, Relation, Step, printable};

pub(crate) const MARGIN: usize = 20;
/// The baseline of the threads' names, and the top of the first row.
pub(crate) const HEADINGS: usize = 64;
pub(crate) const TOP: usize = 78;
const ROW: usize = 48;
pub(crate) const BOX_HEIGHT: usize = 38;
/// An upper bound on the width of a character in the 13-pixel and 15-pixel monospace fonts.
pub(crate) const CHARACTER: usize = 8;
pub(crate) const TITLE_CHARACTER: usize = 10;
/// The distance between edges in a gutter.
const TRACK: usize = 10;
const CORNER: usize = 6;
const LEGEND_ENTRY: usize = 150;

impl Execution {
    /// A self-contained SVG picture, with threads in columns and time running down.
    pub fn svg(&self) -> String {
        let layout = Layout::new(self);
        let drawn = |&relation: &Relation| {
            layout.routes.iter().any(|route| route.edge.relation == relation)
        };
        let relations: Vec<_> = Relation::ALL.into_iter().filter(drawn).collect();
        let bottom = TOP + self.steps.len() * ROW;
        let notes: Vec<_> = self.note_lines().collect();
        let note_widths = notes.iter().map(|line| line.chars().count() * CHARACTER);
        let title_width =
            note_widths.fold(self.title.chars().count() * TITLE_CHARACTER, usize::max);
        let width =
            layout.right().max(MARGIN + title_width.max(relations.len() * LEGEND_ENTRY)) + MARGIN;

        let mut svg = opening(&escape(&self.title), width, bottom + (2 + notes.len()) * MARGIN);
        svg.extend(relations.iter().map(|&relation| arrowhead(relation)));
        svg.extend(
            (0..self.threads.len())
                .map(|thread| layout.column(thread, &self.threads[thread], bottom)),
        );
        svg.extend(layout.routes.iter().map(|route| layout.arrow(route)));
        svg.extend(self.steps.iter().enumerate().map(|(row, step)| layout.step(row, step)));
        svg.extend(
            relations.iter().enumerate().map(|(index, &relation)| legend(index, relation, bottom)),
        );
        svg.extend(notes.iter().zip(2..).map(|(line, row)| {
            let (y, line) = (bottom + row * MARGIN + 4, escape(line));
            format!("<text x='{MARGIN}' y='{y}' xml:space='preserve'>{line}</text>\n")
        }));
        svg + "</svg>\n"
    }
}

/// The way that an edge takes. Gutter `n` lies to the right of column `n`.
struct Route {
    edge: Edge,
    columns: [usize; 2],
    gutter: usize,
    track: usize,
}

struct Layout {
    /// The left and right sides of each column.
    sides: Vec<[usize; 2]>,
    routes: Vec<Route>,
}

impl Layout {
    fn new(execution: &Execution) -> Self {
        let mut gutters = vec![Gutter::default(); execution.threads.len()];
        let route = |&edge: &Edge| {
            let columns = [edge.from, edge.to].map(|step| execution.steps[step].thread);
            let gutter = if columns[0] < columns[1] { columns[0] } else { columns[0] - 1 };
            let track = gutters[gutter].reserve(edge.from.min(edge.to)..=edge.from.max(edge.to));
            Route { edge, columns, gutter, track }
        };
        let routes = execution.edges_between_threads().map(route).collect();

        let mut left = MARGIN;
        let place = |(thread, gutter): (usize, &Gutter)| {
            let texts = execution.steps_of(thread).map(|(_, step)| &step.description);
            let widths = texts.chain([&execution.threads[thread]]).map(|text| text.chars().count());
            let widths = widths.chain(execution.steps_of(thread).map(|(_, step)| step.place.len()));
            let sides = [left, left + widths.fold(14, usize::max) * CHARACTER + MARGIN];
            left = sides[1] + 2 * MARGIN + gutter.tracks.len().saturating_sub(1) * TRACK;
            sides
        };
        Self { sides: gutters.iter().enumerate().map(place).collect(), routes }
    }

    fn right(&self) -> usize {
        self.sides.last().map_or(MARGIN, |[_, right]| *right)
    }

    fn column(&self, thread: usize, name: &str, bottom: usize) -> String {
        let [left, right] = self.sides[thread];
        let middle = left.midpoint(right);
        format!(
            "<text x='{middle}' y='{HEADINGS}' text-anchor='middle' font-weight='bold'>{}</text>\n\
             <path d='M{middle} {}V{bottom}' stroke='#d0d7de'/>\n",
            escape(name),
            HEADINGS + 6,
        )
    }

    fn step(&self, row: usize, step: &Step) -> String {
        let ([left, right], top) = (self.sides[step.thread], TOP + row * ROW);
        let ((fill, border), inset) = (step.role.colours(), left + MARGIN / 2);
        format!(
            "<rect x='{left}' y='{top}' width='{}' height='{BOX_HEIGHT}' rx='5' fill='{fill}' \
             stroke='{border}'/>\n<text x='{inset}' y='{}'>{}</text>\n\
             <text x='{inset}' y='{}' font-size='10' fill='#57606a'>{}, {}</text>\n",
            right - left,
            top + 17,
            escape(&step.description),
            top + 31,
            step.label,
            escape(&step.place),
        )
    }

    fn arrow(&self, route: &Route) -> String {
        let Route { edge, columns: [from, to], gutter, track } = *route;
        let (start, end) = if from < to {
            (self.sides[from][1], self.sides[to][0])
        } else {
            (self.sides[from][0], self.sides[to][1])
        };
        let x = self.sides[gutter][1] + MARGIN + track * TRACK;
        let [leaves, arrives] = ports(edge.relation);
        let (start_y, end_y) = (TOP + edge.from * ROW + leaves, TOP + edge.to * ROW + arrives);
        let path = format!(
            "M{start} {start_y}H{}Q{x} {start_y} {x} {}V{}Q{x} {end_y} {} {end_y}H{end}",
            corner(x, start),
            corner(start_y, end_y),
            corner(end_y, start_y),
            corner(x, end),
        );
        stroke(edge.relation, &path)
    }
}

/// The rows that are taken on each track between two columns.
#[derive(Clone, Default)]
struct Gutter {
    tracks: Vec<Vec<RangeInclusive<usize>>>,
}

impl Gutter {
    fn reserve(&mut self, rows: RangeInclusive<usize>) -> usize {
        let misses = |taken: &RangeInclusive<usize>| {
            taken.end() < rows.start() || rows.end() < taken.start()
        };
        let free = self.tracks.iter().position(|track| track.iter().rev().all(misses));
        let track = free.unwrap_or_else(|| {
            self.tracks.push(Vec::new());
            self.tracks.len() - 1
        });
        self.tracks[track].push(rows);
        track
    }
}

/// Where a rounded corner at `at` meets the line that leads `towards` somewhere.
fn corner(at: usize, towards: usize) -> usize {
    if towards < at { at - CORNER } else { at + CORNER }
}

/// How far down the side of a box a relation leaves and arrives, so that edges stay apart.
fn ports(relation: Relation) -> [usize; 2] {
    match relation {
        Relation::Fork | Relation::Join => [19, 5],
        Relation::Overwritten => [14, 27],
        Relation::ReadsFrom => [24, 11],
        Relation::Synchronises => [29, 19],
        Relation::Race => [34, 34],
    }
}

pub(crate) fn opening(title: &str, width: usize, height: usize) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         viewBox='0 0 {width} {height}' role='img' font-family='monospace' font-size='13' \
         fill='#1f2328'>\n<title>{title}</title>\n\
         <rect width='{width}' height='{height}' fill='#ffffff'/>\n\
         <text x='{MARGIN}' y='30' font-size='15' font-weight='bold'>{title}</text>\n"
    )
}

fn arrowhead(relation: Relation) -> String {
    format!(
        "<marker id='palisade-{}' viewBox='0 0 8 8' refX='8' refY='4' markerWidth='8' \
         markerHeight='8' markerUnits='userSpaceOnUse' orient='auto'>\
         <path d='M0 0L8 4L0 8z' fill='{}'/></marker>\n",
        relation.name(),
        relation.colour(),
    )
}

/// Each relation has a line of its own, so the picture also reads without colour.
fn stroke(relation: Relation, path: &str) -> String {
    let head = format!("marker-end='url(#palisade-{})'", relation.name());
    let style = match relation {
        Relation::Fork | Relation::Join => {
            format!("stroke-width='1.3' stroke-dasharray='2 3' {head}")
        }
        Relation::Overwritten => format!("stroke-width='1.3' stroke-dasharray='8 2 2 2' {head}"),
        Relation::ReadsFrom => format!("stroke-width='1.3' {head}"),
        Relation::Synchronises => format!("stroke-width='2.6' {head}"),
        Relation::Race => "stroke-width='2.6' stroke-dasharray='7 3'".to_owned(),
    };
    format!("<path d='{path}' fill='none' stroke='{}' {style}/>\n", relation.colour())
}

fn legend(index: usize, relation: Relation, bottom: usize) -> String {
    let (x, y) = (MARGIN + index * LEGEND_ENTRY, bottom + MARGIN);
    let sample = stroke(relation, &format!("M{x} {y}h32"));
    format!(
        "{sample}<text x='{}' y='{}' font-size='11'>{}</text>\n",
        x + 40,
        y + 4,
        relation.name()
    )
}

/// Users' text only ever stands between tags, never in an attribute.
pub(crate) fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
