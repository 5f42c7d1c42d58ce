//! Lists of paths, as herd7 reads them: a file such as `@all` has one path on each line.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::{Kind, read};
use crate::save::resolve;
use crate::status::Exit;
use crate::transcript::Transcript;

/// `paths`, with each list replaced by what it names. A list that comes again is not read again.
pub(super) fn expand(paths: &[PathBuf], transcript: &mut Transcript) -> Vec<PathBuf> {
    let (mut expanded, mut seen) = (Vec::new(), HashSet::new());
    let mut waiting: Vec<PathBuf> = paths.iter().rev().cloned().collect();
    while let Some(path) = waiting.pop() {
        match list_at(&path) {
            None => expanded.push(path),
            Some(list) if seen.insert(resolve(&list)) => {
                waiting.extend(entries(&list, transcript).into_iter().rev());
            }
            Some(_) => {}
        }
    }
    if expanded.is_empty() && !seen.is_empty() && transcript.exit == Exit::Success {
        transcript.unusable("the lists name only each other");
    }
    expanded
}

/// The list that `path` stands for. To herd7 the `@` is part of the file's name, and to compilers it
/// stands before the name, so either file will do.
fn list_at(path: &Path) -> Option<PathBuf> {
    let is_marked = path.file_name()?.as_encoded_bytes().starts_with(b"@");
    if is_marked && path.exists() {
        return (Kind::of(path).is_none() && !path.is_dir()).then(|| path.to_owned());
    }
    let unmarked = path.to_str()?.strip_prefix('@').map(Path::new);
    let list = unmarked.filter(|list| list.is_file() && !path.exists());
    list.map(Path::to_owned)
}

/// The paths in `list`, which are from its own folder. Lines that start with `#` are comments.
fn entries(list: &Path, transcript: &mut Transcript) -> Vec<PathBuf> {
    let Some(text) = read(list, transcript) else { return Vec::new() };
    let lines = text.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with('#'));
    let entries: Vec<PathBuf> = lines.map(|line| list.with_file_name("").join(line)).collect();
    if entries.is_empty() {
        transcript.unusable_at(list, format!("the list `{}` names no files", list.display()));
    }
    entries
}
