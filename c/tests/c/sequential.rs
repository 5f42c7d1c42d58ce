//! Each program in `tests/sequential` asserts what C means. `compiler.rs` runs them under `cc` too.

use std::fs;

use crate::{Files, programs};

#[test]
fn sequential_programs_pass_their_assertions() {
    let verdicts = programs("tests/sequential").into_iter().map(|path| {
        let name = path.file_name().unwrap().to_str().unwrap().to_owned();
        Files(&[(&name, &fs::read_to_string(&path).unwrap())]).verdict()
    });
    let wrong: Vec<String> = verdicts.filter(|verdict| verdict != "safe").collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
