//! Proof outlines: the code that a proof runs, with the assertion before each statement.

use std::collections::BTreeMap;

use palisade_kernel::gps::{Action, GpsOp};
use palisade_kernel::{Op, Sort, Term};
use palisade_syntax::{Routine, Span, Theorem, print_within};
use palisade_tactics::Point;

use super::html::{Html, element, text};
use super::index::{Index, covers};
use super::listing::{Insertion, listing};
use crate::loaded::Loaded;

/// How many assertions are shown before one statement, how many conjuncts of each, and how many bytes
/// of each of those.
const CASES: usize = 6;
const CONJUNCTS: usize = 40;
const BYTES: usize = 1_000;

/// Each routine of the script or of its C that has some of the `points` of `theorem`, as they are entered.
pub(super) fn outlines(
    loaded: &Loaded,
    index: &Index,
    theorem: &Theorem,
    points: &[Point],
) -> Vec<Html> {
    let (mut entered, mut within) = (Vec::new(), BTreeMap::<Span, Vec<&Point>>::new());
    for point in points {
        let Some(routine) = index.routine_at(point.span) else { continue };
        let points = within.entry(routine.extent).or_default();
        entered.extend(points.is_empty().then_some(routine));
        points.push(point);
    }
    let outline = |routine: &Routine| {
        let mut insertions = insertions(loaded, routine, &within[&routine.extent]);
        insertions.first()?;
        insertions.extend(postcondition(index, theorem, routine));
        let Loaded { script, sources } = loaded;
        let file = Some(routine.extent.file).filter(|file| *file != script.file);
        let caption = file.map(|file| element("p").text(format!("In {}:", sources.name(file))));
        Some(caption.into_iter().chain([listing(sources, routine.extent, insertions)]).collect())
    };
    entered.into_iter().filter_map(outline).collect()
}

/// If `theorem` is about a call of `routine`, what it promises, before the closing brace.
fn postcondition(index: &Index, theorem: &Theorem, routine: &Routine) -> Option<Insertion> {
    let mut claim = &theorem.claim;
    while let (Op::Implies, [_, conclusion]) = claim.shape() {
        claim = conclusion;
    }
    let (Op::Gps(GpsOp::Triple), [_, program, post]) = claim.shape() else { return None };
    let Op::Gps(GpsOp::Act(Action::Call(function))) = program.op() else { return None };
    index.declarations.get(function).filter(|(name, _)| *name == routine.name)?;
    let result = Term::variable(u32::try_from(theorem.params.len()).ok()?, "result", Sort::Int);
    let promised: Vec<Term> = post.at(&result.ok()?).ok()?.conjuncts().cloned().collect();
    let content =
        element("span").class("assertion").of([assertion(&conjuncts(&promised, true), None)]);
    Some(Insertion { at: routine.extent.range().end - 1, content })
}

fn insertions(loaded: &Loaded, routine: &Routine, points: &[&Point]) -> Vec<Insertion> {
    let starts_line = |statement: Span| {
        let before = &loaded.sources.text(statement.file)[..statement.range().start];
        before.trim_end_matches(|it: char| it != '\n' && it.is_whitespace()).ends_with('\n')
    };
    // A short block within a line, as in `repeat { load(x, acq) }`, reads best as one statement.
    let is_split = |block: &&Vec<Span>| block.len() > 1 || starts_line(block[0]);
    let outermost = routine.blocks.iter().min_by_key(|block| block[0].start);
    let blocks = routine.blocks.iter().filter(is_split).chain(outermost);
    let mut statements: Vec<Span> = blocks.flatten().copied().collect();
    statements.sort();
    statements.dedup();
    let mut found = BTreeMap::<Span, Vec<&Point>>::new();
    for point in points {
        let begun = &statements[..statements.partition_point(|it| it.start <= point.span.start)];
        if let Some(innermost) = begun.iter().rev().find(|it| covers(**it, point.span)) {
            found.entry(*innermost).or_default().push(point);
        }
    }
    let found: BTreeMap<Span, Vec<Vec<String>>> =
        found.into_iter().map(|(statement, points)| (statement, cases(&points))).collect();
    let previous = predecessors(routine, &statements);
    let insertion = |(statement, cases): (&Span, &Vec<Vec<String>>)| {
        let before = previous.get(statement).and_then(|it| found.get(it));
        Insertion {
            at: statement.range().start,
            content: alternatives(cases, before.map(|it| it.concat())),
        }
    };
    found.iter().map(insertion).collect()
}

/// For each of the sorted `statements`, the one that runs just before it: the last in its own block,
/// or else the one that it is part of.
fn predecessors(routine: &Routine, statements: &[Span]) -> BTreeMap<Span, Span> {
    let (mut previous, mut around) = (BTreeMap::new(), Vec::<Span>::new());
    for statement in statements {
        while around.pop_if(|outer| !covers(*outer, *statement)).is_some() {}
        previous.extend(around.last().map(|outer| (*statement, *outer)));
        around.push(*statement);
    }
    let pairs = routine.blocks.iter().flat_map(|block| block.windows(2));
    previous.extend(pairs.map(|pair| (pair[1], pair[0])));
    previous
}

/// The assertions with which paths reach a statement, given all the `points` within it. One that has
/// all that another has is left out, since `P ** Q || P` is `P`.
fn cases(points: &[&Point]) -> Vec<Vec<String>> {
    // Later points are in the middle of the statement, between its operands.
    let is_start = |it: &&&Point| (it.span, it.is_value) == (points[0].span, points[0].is_value);
    let mut cases: Vec<Vec<String>> = Vec::new();
    for case in
        points.iter().filter(is_start).map(|point| conjuncts(&point.at_hand, point.is_whole))
    {
        if !cases.iter().any(|other| includes(&case, other)) {
            cases.retain(|other| !includes(other, &case));
            cases.extend((cases.len() <= CASES).then_some(case));
        }
    }
    cases
}

/// Whether `whole` has each of `parts`, at least as often.
fn includes(whole: &[String], parts: &[String]) -> bool {
    let count = |all: &[String], part: &String| all.iter().filter(|it| *it == part).count();
    parts.iter().all(|part| count(parts, part) <= count(whole, part))
}

/// `cases`, with a mark on each conjunct that is not among those of the assertion `before`.
fn alternatives(cases: &[Vec<String>], before: Option<Vec<String>>) -> Html {
    let shown = cases.iter().enumerate().map(|(index, case)| {
        let content = match index {
            0 => assertion(case, before.as_deref()),
            CASES => text("or in further ways"),
            _ => {
                [element("i").text("or "), assertion(case, before.as_deref())].into_iter().collect()
            }
        };
        element("span").class("assertion").of([content])
    });
    shown.collect()
}

/// `at_hand` as text, with a last entry for what is left out of it, or was unless it `is_whole`.
fn conjuncts(at_hand: &[Term], is_whole: bool) -> Vec<String> {
    let conjunct = |term: &Term| {
        let is_loose =
            matches!(term.op(), Op::And | Op::Or | Op::Implies | Op::Exists | Op::Forall);
        let printed = print_within(term, BYTES);
        let is_loose = is_loose || printed.starts_with("each ");
        if is_loose && at_hand.len() > 1 { format!("({printed})") } else { printed }
    };
    let left_out = at_hand.len().checked_sub(CONJUNCTS).filter(|count| *count > 0);
    let more = match is_whole {
        true => left_out.map(|count| format!("… {count} more")),
        false => Some("…".to_owned()),
    };
    at_hand.iter().take(CONJUNCTS).map(conjunct).chain(more).collect()
}

/// Each conjunct is a box, so that lines break between conjuncts when they can.
fn assertion(conjuncts: &[String], before: Option<&[String]>) -> Html {
    if conjuncts.is_empty() {
        return text("{ true }");
    }
    let boxed = conjuncts.iter().enumerate().flat_map(|(index, conjunct)| {
        let opening = if index == 0 { "{ " } else { "" };
        let closing = if index + 1 == conjuncts.len() { "}" } else { "**" };
        let is_left_out = conjunct.starts_with('…');
        let is_new = !is_left_out && before.is_some_and(|before| !before.contains(conjunct));
        let conjunct = if is_new { element("mark").text(conjunct) } else { text(conjunct) };
        [element("span").of([text(opening), conjunct, text(format!("\u{a0}{closing}"))]), text(" ")]
    });
    boxed.collect()
}
