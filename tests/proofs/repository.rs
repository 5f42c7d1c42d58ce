//! The project's own files. They are found by walking, so that a new one is tested unasked.

use std::fs;
use std::path::Path;

use walkdir::WalkDir;

use crate::sandbox::Sandbox;

pub(crate) const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The paths from the root, in order, of the files under `folder` whose names end in `ending`.
pub(crate) fn files(folder: &str, ending: &str) -> Vec<String> {
    let entries = WalkDir::new(Path::new(ROOT).join(folder)).sort_by_file_name().into_iter();
    let paths: Vec<String> = entries
        .map(Result::unwrap)
        .filter(|entry| entry.file_type().is_file())
        .map(|entry| entry.path().strip_prefix(ROOT).unwrap().to_str().unwrap().replace('\\', "/"))
        .filter(|path| path.ends_with(ending))
        .collect();
    assert!(!paths.is_empty(), "`{folder}` has no `{ending}` files");
    paths
}

pub(crate) fn read(path: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join(path)).unwrap_or_else(|why| panic!("{path}: {why}"))
}

/// A sandbox with a copy of each of `folders`, under the same path.
pub(crate) fn copy(folders: &[&str]) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    for path in folders.iter().flat_map(|folder| files(folder, "")) {
        sandbox.write(&path, fs::read(Path::new(ROOT).join(&path)).unwrap());
    }
    sandbox
}
