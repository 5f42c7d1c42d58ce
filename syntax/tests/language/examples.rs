//! The examples that fix the language, and the library.

use std::fs;
use std::path::Path;

use palisade_kernel::{Declaration, Logic, Theory};
use palisade_syntax::{LIBRARY, print_statement};

use crate::script::{Loaded, loaded};

const EXAMPLES: [(&str, usize); 4] = [
    (include_str!("examples/ghost_state.pal"), 6),
    (include_str!("examples/message_passing.pal"), 5),
    (include_str!("examples/modalities.pal"), 8),
    (include_str!("examples/spin_lock.pal"), 4),
];

/// Has the kernel check the form of each declaration, and make those that need no proof.
pub(crate) fn assert_well_formed(script: &Loaded) {
    let mut theory = Theory::new(Logic::Gps);
    for declaration in script.declarations() {
        let name = &declaration.symbol().name;
        theory.obligations(declaration).unwrap_or_else(|error| panic!("{name}: {error}"));
        if let Declaration::Definition { .. } | Declaration::Function(_) = declaration {
            theory.declare(declaration.clone(), &[]).unwrap();
        }
    }
}

#[test]
fn examples_load_and_their_printed_statements_read_back() {
    for (text, theorems) in EXAMPLES {
        let items = text.replace("logic gps;", "");
        let script = loaded(&items);
        assert_well_formed(&script);
        assert_eq!(script.theorems().count(), theorems);
        for theorem in script.theorems() {
            let header = print_statement("again", &theorem.statement);
            let again = loaded(&format!("{items}\n{header} by {{}}"));
            assert_eq!(again.theorem().statement, theorem.statement, "{header}");
        }
    }
}

#[test]
fn every_file_of_the_library_is_built_in() {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("library")).unwrap();
    let mut files: Vec<_> =
        folder.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    let mut modules: Vec<_> = LIBRARY.iter().map(|(name, _)| format!("{name}.pal")).collect();
    files.retain(|name| name.ends_with(".pal"));
    files.sort();
    modules.sort();
    assert_eq!(files, modules);
}
