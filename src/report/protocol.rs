//! A protocol as a diagram.
//!
//! The states stand in a column. An arrow to the next state goes straight down, and any other takes a
//! track of its own on the right, so none passes behind a box. Conditions are numbered, and listed
//! beside the picture where they have room to wrap.

use palisade_syntax::{Arrow, Diagram, Sources, Span};

use super::html::{Html, element, text};

const MARGIN: usize = 12;
const BOX_HEIGHT: usize = 56;
const ROW: usize = 104;
const TRACK: usize = 26;
/// An upper bound on the width of a character, and how many fit in a box.
const CHARACTER: usize = 8;
const CHARACTERS: usize = 28;

pub(super) fn protocol(diagram: &Diagram, sources: &Sources) -> Html {
    let written =
        |span: Span| sources.snippet(span).split_whitespace().collect::<Vec<_>>().join(" ");
    let states: Vec<[String; 2]> =
        diagram.states.iter().map(|(head, meaning)| [head.clone(), written(*meaning)]).collect();
    let meanings = states.iter().enumerate().flat_map(|(position, [head, meaning])| {
        let total = diagram.totals.get(position).map(|total| format!(" total {}", written(*total)));
        [element("dt").text(head.clone() + &total.unwrap_or_default()), element("dd").text(meaning)]
    });
    let writer = diagram.has_single_writer.then(|| element("dt").text("single writer"));
    let meanings = writer.into_iter().chain(meanings);
    let orders = diagram.arrows.iter().map(|arrow| {
        let condition = arrow.condition.map(|it| format!(" if {}", written(it)));
        element("li").text(written(arrow.span) + &condition.unwrap_or_default())
    });
    let name = sources.snippet(diagram.name);
    let picture = element("div").class("diagram").of([picture(name, &states, &diagram.arrows)]);
    let legend =
        element("div").class("legend").of([element("dl").of(meanings), element("ol").of(orders)]);
    element("section")
        .of([element("h3").text(name), element("div").class("protocol").of([picture, legend])])
}

fn picture(name: &str, states: &[[String; 2]], arrows: &[Arrow]) -> Html {
    let longest = states.iter().flatten().map(|label| label.chars().count()).max();
    let width = longest.unwrap_or(0).clamp(10, CHARACTERS) * CHARACTER + 2 * MARGIN;
    let is_straight = |index: usize| {
        let ends = arrows[index].ends;
        ends[0] + 1 == ends[1] && arrows[..index].iter().all(|other| other.ends != ends)
    };
    let (straight, mut round): (Vec<_>, Vec<_>) =
        (0..arrows.len()).partition(|it| is_straight(*it));
    round.sort_by_key(|index| arrows[*index].ends[0].abs_diff(arrows[*index].ends[1]));
    let mut shapes = vec![element("title").text(format!("The states of {name}"))];
    shapes.extend(states.iter().enumerate().map(|(row, labels)| state(row, labels, width)));
    for index in straight {
        let (x, y) = (MARGIN + width / 2, top(arrows[index].ends[0]) + BOX_HEIGHT);
        let end = y + ROW - BOX_HEIGHT;
        let path = [format!("M{x} {y}V{end}"), format!("M{x} {end}l-4 -8h8z")];
        shapes.push(arrow(path, index, [x, y.midpoint(end) - 4]));
    }
    for (track, &index) in round.iter().enumerate() {
        let (side, x) = (MARGIN + width, MARGIN + width + (track + 1) * TRACK);
        let [from, to] = [0, 1].map(|end| port(arrows, &round, (index, end)));
        let path = [format!("M{side} {from}H{x}V{to}H{side}"), format!("M{side} {to}l8 -4v8z")];
        shapes.push(arrow(path, index, [x, from.midpoint(to)]));
    }
    let width = width + round.len() * TRACK + 2 * MARGIN;
    let height = top(states.len().saturating_sub(1)) + BOX_HEIGHT + MARGIN;
    let svg = element("svg").with("role", "img").with("viewBox", format!("0 0 {width} {height}"));
    svg.with("width", width).with("height", height).of(shapes)
}

fn top(row: usize) -> usize {
    MARGIN + row * ROW
}

/// The height at which one end of an arrow meets its box, apart from the others that go `round`.
fn port(arrows: &[Arrow], round: &[usize], (index, end): (usize, usize)) -> usize {
    let row = arrows[index].ends[end];
    let ends = round.iter().enumerate().flat_map(|(track, it)| [(track, *it, 0), (track, *it, 1)]);
    let mut here: Vec<_> = ends.filter(|(_, it, end)| arrows[*it].ends[*end] == row).collect();
    // Arrows that go up meet the top of the box, those that go down its bottom, and loops nest.
    here.sort_by_key(|&(track, it, end)| match arrows[it].ends[1 - end].cmp(&row) {
        side if side.is_lt() => (side, track as isize),
        side if side.is_gt() || end == 0 => (side, -1 - track as isize),
        side => (side, track as isize),
    });
    let place = here.iter().position(|it| (it.1, it.2) == (index, end)).unwrap_or(0);
    top(row) + BOX_HEIGHT * (2 * place + 1) / (2 * here.len())
}

fn state(row: usize, [head, meaning]: &[String; 2], width: usize) -> Html {
    let label = |label: &str, class, down: usize| {
        let shown = match label.chars().count() > CHARACTERS {
            true => label.chars().take(CHARACTERS - 1).chain(['…']).collect(),
            false => label.to_owned(),
        };
        element("text")
            .class(class)
            .with("x", MARGIN + width / 2)
            .with("y", top(row) + down)
            .text(shown)
    };
    let frame = element("rect").with("x", MARGIN).with("y", top(row)).with("rx", 8);
    let frame = frame.with("width", width).with("height", BOX_HEIGHT).of([]);
    element("g").class("state").of([frame, label(head, "head", 23), label(meaning, "meaning", 42)])
}

fn arrow([line, tip]: [String; 2], index: usize, [x, y]: [usize; 2]) -> Html {
    element("g").class("arrow").of([
        element("path").class("line").with("d", line).of([]),
        element("path").class("tip").with("d", tip).of([]),
        element("circle").with("cx", x).with("cy", y).with("r", 9).of([]),
        element("text").with("x", x).with("y", y + 4).of([text(index + 1)]),
    ])
}
