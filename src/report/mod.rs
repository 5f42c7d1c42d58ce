//! `palisade report`: a checked script as one page that needs no other file.

mod highlight;
mod html;
mod index;
mod listing;
mod outline;
mod protocol;
mod theorem;

use std::path::Path;

use palisade_kernel::Logic;
use palisade_models::Options;
use palisade_syntax::Theorem;
use palisade_tactics::{Checked, Status, Verdict};

use self::html::{Html, element, text};
use self::index::Index;
use self::theorem::{Sections, badge, drawn, link};
use crate::arguments::Report;
use crate::batch;
use crate::condition::Conditions;
use crate::console::Console;
use crate::gps::{Program, refute};
use crate::loaded::Loaded;
use crate::save::{Output, may_write, save};
use crate::status::Exit;
use crate::style::counted;
use crate::transcript::Transcript;

/// The work that the search of `main` may do: a fraction of a second's worth.
const BUDGET: u64 = 500_000;

pub(crate) fn run(arguments: &Report, console: &mut Console) {
    let scripts = std::slice::from_ref(&arguments.script);
    batch::run(scripts, console, |job, transcript| {
        if may_write(&[(Output::Page, Some(&arguments.output))], scripts, transcript)
            && let Some(loaded) = Loaded::read(job.path, transcript)
        {
            report(&loaded, arguments, transcript);
        }
    });
}

fn report(loaded: &Loaded, Report { script, output }: &Report, transcript: &mut Transcript) {
    let checked = palisade_tactics::check_with_points(&loaded.script);
    save(output, page(script, loaded, &checked), transcript);
    if transcript.exit != Exit::Unusable {
        transcript.note(format!("wrote `{}`: {}", output.display(), summary(&checked)));
    }
    if checked.verdicts().iter().any(|verdict| verdict.status != Status::Proved) {
        transcript.fail(Exit::NotAccepted);
    }
}

fn summary(checked: &Checked) -> String {
    let verdicts = checked.verdicts();
    let proved = verdicts.iter().filter(|verdict| verdict.status == Status::Proved).count();
    match (counted(proved as u64, "theorem"), verdicts.len() - proved) {
        (theorems, 0) => format!("{theorems} proved"),
        (theorems, failed) => format!("{theorems} proved, {failed} not accepted"),
    }
}

fn page(path: &Path, loaded: &Loaded, checked: &Checked) -> String {
    let Loaded { script, sources } = loaded;
    let title = path.file_name().unwrap_or_default().display();
    let verdicts = || checked.verdicts().iter().enumerate();
    let conditions = Conditions::of_script(script);
    let contents = verdicts().map(|(index, it)| {
        element("li").of([badge(it, &conditions), text(" "), link(index, &it.name)])
    });
    let header = element("header").of([
        element("h1").text(&title),
        element("p").text(format!("{}.", summary(checked))),
        element("nav").of([element("ul").of(contents)]),
    ]);
    let index = Index::new(loaded, checked.verdicts());
    let sections = Sections { loaded, index, accounts: checked.accounts(), conditions };
    let main = element("main").of([
        chapter("Protocols", script.diagrams.iter().map(|it| protocol::protocol(it, sources))),
        chapter("Theorems", verdicts().map(|(index, verdict)| sections.section(index, verdict))),
        chapter("The whole program", bug_of_main(loaded, checked)),
        chapter("The script", [listing::anchored(sources.text(script.file))]),
    ]);
    let footer = element("footer").text(concat!("Checked by Palisade ", env!("CARGO_PKG_VERSION")));
    [header, main, footer].into_iter().collect::<Html>().page(title)
}

/// `parts` under a heading, unless there are none.
fn chapter(heading: &str, parts: impl IntoIterator<Item = Html>) -> Html {
    let mut parts = parts.into_iter().peekable();
    let heading = parts.peek().map(|_| element("h2").text(heading));
    heading.into_iter().chain(parts).collect()
}

/// A theorem about one function has no executions of its own, but its failure may show in `main`.
fn bug_of_main(loaded: &Loaded, checked: &Checked) -> Option<Html> {
    let has_failed = |verdict: &&Verdict| verdict.status != Status::Proved;
    let failed: Vec<_> = checked.verdicts().iter().filter(has_failed).map(|it| it.span).collect();
    let is_refuted = |theorem: &Theorem| {
        failed.contains(&theorem.span)
            && refute(loaded, theorem).is_some_and(|it| it.execution.is_some())
    };
    if failed.is_empty() || loaded.script.logic != Logic::Gps || loaded.theorems().any(is_refuted) {
        return None;
    }
    let program = Program::main(loaded)?.ok()?;
    let options = Options { budget: Some(BUDGET), ..Options::default() };
    let report = program.explore(&options).ok()?;
    let execution = &report.bugs.first()?.execution;
    let heading = format!("An execution of main that goes wrong under {}", options.model);
    Some(element("section").of([drawn(&heading, execution, &program.show(execution))]))
}
