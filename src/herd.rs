//! What to tell someone who gives an option of herd7.

use std::ffi::OsString;
use std::path::Path;

use palisade_models::Model;

/// For each option of herd7 among `arguments`, what does its work here.
pub(crate) fn advice(arguments: &[OsString]) -> Vec<String> {
    let words: Vec<_> = arguments.iter().map(|word| word.to_string_lossy()).collect();
    let advise = |(at, word): (usize, &str)| {
        let next = words.get(at + 1).map_or("", |next| next);
        let (option, value) = word.split_once('=').unwrap_or((word, next));
        Some(format!("`{option}` is an option of herd7: {}", counterpart(option, value)?))
    };
    let options = words.iter().map(|word| &**word).take_while(|word| *word != "--");
    options.enumerate().filter_map(advise).collect()
}

fn counterpart(option: &str, value: &str) -> Option<String> {
    Some(match option {
        "-model" | "-cat" | "--cat" => model(value),
        "-unroll" | "--unroll" => {
            let turns = if value.parse::<u32>().is_ok() { value } else { "N" };
            format!("use `palisade explore --loop-bound {turns}`")
        }
        "-show" => "use `palisade explore --show`, or `--svg FILE` for a picture".to_owned(),
        "-variant" => "write `Variant=S128` in the test, which is the only variant here".to_owned(),
        "-conf" | "-bell" | "-macros" => {
            "only C11 tests are read here, and `--model` chooses their model".to_owned()
        }
        _ => return None,
    })
}

/// The advice for a `cat` file, such as `rc11.cat` or `models/c-tso.cat`.
fn model(file: &str) -> String {
    let stem = Path::new(file).file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let names = Model::ALL.map(Model::name);
    match names.iter().find(|name| stem.rsplit('-').next() == Some(name)) {
        Some(name) => format!("use `palisade explore --model {name}`"),
        None => format!(
            "no `cat` file is read here, so use `palisade explore --model` with one of {}",
            names.join(", ")
        ),
    }
}
