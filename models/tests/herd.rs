//! Compares the output with what herd7 printed, for each `NAME.MODEL.txt` beside a `NAME.litmus`.

use std::fs;
use std::path::{Path, PathBuf};

use palisade_models::litmus::Test;
use palisade_models::{Model, Options};

fn litmus_files(folder: &Path) -> Vec<PathBuf> {
    let entries =
        fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let paths = entries.map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { litmus_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "litmus")).collect()
}

fn output(path: &Path, model: Model) -> Result<String, Box<dyn std::error::Error>> {
    let test = Test::parse(&fs::read_to_string(path)?)?;
    Ok(test.explore(&Options::under(model))?.to_string())
}

fn assert_outputs_match(folder: &str) {
    let (mut compared, mut differences) = (0, Vec::new());
    for path in litmus_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)) {
        for model in Model::ALL {
            let Ok(expected) = fs::read_to_string(path.with_extension(format!("{model}.txt")))
            else {
                continue;
            };
            let actual = output(&path, model).unwrap_or_else(|error| error.to_string());
            compared += 1;
            if actual != expected {
                differences.push(format!(
                    "{} under {model}:\n{actual}\nherd7:\n{expected}",
                    path.display()
                ));
            }
        }
    }
    println!("compared {compared} outputs");
    assert!(compared > 0, "no outputs in {folder}");
    assert!(differences.is_empty(), "{} differ\n{}", differences.len(), differences.join("\n"));
}

#[test]
fn bugs_from_the_field_match_herd7() {
    assert_outputs_match("tests/field");
}

#[test]
fn corners_of_the_language_match_herd7() {
    assert_outputs_match("tests/corners");
}

#[test]
#[ignore = "needs the collection in ../shared/litmus, beside the checkout"]
fn the_shared_collection_matches_herd7() {
    assert_outputs_match("../../shared/litmus");
}
