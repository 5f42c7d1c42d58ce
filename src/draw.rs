//! `palisade draw`.

use palisade_kernel::threads::Model;
use palisade_kernel::threads::graph::Table;
use palisade_models::threads::weak::Unfolding;
use palisade_syntax::{Annotated, Diagnostic, Disk, Item, closest, print_model};
use palisade_tactics::{runnable, runner};

use crate::arguments::Draw;
use crate::console::Console;
use crate::finding::Class;
use crate::loaded::Loaded;
use crate::save::{Output, may_write, save};
use crate::style::counted;
use crate::transcript::Transcript;
use crate::{batch, inputs};

pub(crate) fn run(arguments: &Draw, console: &mut Console) {
    let Draw { script, svg, dot, .. } = arguments;
    let scripts = std::slice::from_ref(script);
    let outputs = [(Output::Svg, svg.as_deref()), (Output::Dot, dot.as_deref())];
    if !console.transcribe(|transcript| may_write(&outputs, scripts, transcript)) {
        return;
    }
    batch::run(scripts, console, |job, transcript| {
        let text = inputs::read(job.path, transcript);
        let loaded = text.and_then(|text| Loaded::new(job.path, &text, &Disk, transcript));
        let Some(loaded) = loaded else { return };
        match subject(&loaded, arguments).map(|it| draw(&loaded, &it, arguments, transcript)) {
            Ok(Ok(())) => {}
            Ok(Err(error)) => transcript.diagnose(Class::Unusable, &error, &loaded.sources),
            Err(why) => transcript.unusable(why),
        }
    });
}

/// The program that is asked for, with the model to draw it under.
fn subject(loaded: &Loaded, arguments: &Draw) -> Result<Annotated, String> {
    let mut all = Vec::new();
    for mut program in loaded.script.names.programs() {
        program.specification.model = Model::Graph(Table::Tso);
        all.push((program.name.clone(), program));
    }
    all.extend(loaded.script.items.iter().filter_map(|item| match item {
        Item::Theorem(theorem) => {
            Some((theorem.name.clone(), Annotated::clone(theorem.threads.as_ref()?)))
        }
        _ => None,
    }));
    let Some((_, found)) = all.iter().find(|(name, _)| **name == arguments.name) else {
        let meant = closest(&arguments.name, all.iter().map(|(name, _)| &**name));
        let hint = meant.map_or(String::new(), |name| format!("; did you mean `{name}`?"));
        return Err(format!(
            "`{}` is no `program`, and no theorem about one{hint}",
            arguments.name
        ));
    };
    let mut found = found.clone();
    if let Some(choice) = arguments.model {
        found.specification.model = choice.for_threads();
    }
    Ok(found)
}

fn draw(
    loaded: &Loaded,
    subject: &Annotated,
    arguments: &Draw,
    transcript: &mut Transcript,
) -> Result<(), Diagnostic> {
    let (program, model) =
        (runnable(&loaded.theory(), subject)?, print_model(&subject.specification.model));
    let refusal = |why: &dyn ToString| Diagnostic::new(subject.span, why.to_string());
    let runner = runner(&program, &subject.specification)
        .ok_or_else(|| refusal(&"only `graph(…)` models have a graph to draw"))?
        .map_err(|why| refusal(&why))?;
    let unfolding = Unfolding { turns: arguments.unfold, otherwise: arguments.otherwise.clone() };
    let picture = runner.picture(&unfolding).map_err(|why| refusal(&why))?;
    let model = if model.contains('{') { "its own table" } else { &model };
    let title = format!(
        "{} under {model}, {} of each loop",
        subject.name,
        counted(arguments.unfold as u64, "turn")
    );
    arguments.svg.iter().for_each(|path| save(path, picture.svg(&title), transcript));
    match (&arguments.dot, &arguments.svg) {
        (Some(path), _) => save(path, picture.dot(&title), transcript),
        (None, None) => transcript.result(picture.dot(&title).trim_end()),
        (None, Some(_)) => {}
    }
    Ok(())
}
