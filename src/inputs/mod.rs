//! From the paths on the command line to the files to work on.

mod list;

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::transcript::Transcript;

/// What a file holds, by its extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Script,
    Archive,
    Litmus,
    C,
    Header,
}

impl Kind {
    pub(crate) fn of(path: &Path) -> Option<Kind> {
        let extension = path.extension()?;
        let kinds = [Kind::Script, Kind::Archive, Kind::Litmus, Kind::C, Kind::Header];
        kinds.into_iter().find(|kind| extension.eq_ignore_ascii_case(kind.extension()))
    }

    fn extension(self) -> &'static str {
        match self {
            Kind::Script => "pal",
            Kind::Archive => "ron",
            Kind::Litmus => "litmus",
            Kind::C => "c",
            Kind::Header => "h",
        }
    }

    fn advice(self) -> &'static str {
        match self {
            Kind::Script => "is a script, which `palisade check` takes",
            Kind::Archive => "is an archive, which `palisade replay` takes",
            Kind::Litmus => "is a litmus test, which `palisade explore` takes",
            Kind::C => "is a C program, which `palisade explore` takes",
            Kind::Header => "is a C header, which a C program includes or a script uses",
        }
    }
}

/// The files that `paths` name or list, and those of the given `kinds` in the folders that they name.
///
/// They come in the order of `paths`, and by name within a folder. Each comes once.
pub(crate) fn find(paths: &[PathBuf], kinds: &[Kind], transcript: &mut Transcript) -> Vec<PathBuf> {
    let mut search = Search { kinds, transcript, found: Vec::new() };
    for path in &list::expand(paths, search.transcript) {
        let before = search.found.len();
        if path.is_dir() {
            search.folder(path);
            if search.found.len() == before {
                let wanted: Vec<_> =
                    kinds.iter().map(|it| format!(".{}", it.extension())).collect();
                let message = format!("`{}` has no {} files", path.display(), wanted.join(" or "));
                search.transcript.unusable_at(path, message);
            }
        } else if may_be(path, kinds, search.transcript) {
            search.found.push(path.clone());
        }
    }
    let mut seen = HashSet::new();
    search.found.retain(|path| seen.insert(identity(path)));
    search.found
}

/// Whether the name of `path` allows it to be of one of `kinds`. If not, that is an error.
pub(crate) fn may_be(path: &Path, kinds: &[Kind], transcript: &mut Transcript) -> bool {
    let Some(other) = Kind::of(path).filter(|kind| !kinds.contains(kind)) else { return true };
    transcript.unusable_at(path, format!("`{}` {}", path.display(), other.advice()));
    false
}

/// The files of the given `kinds` in `folder`, of which there may be none.
pub(crate) fn within(folder: &Path, kinds: &[Kind], transcript: &mut Transcript) -> Vec<PathBuf> {
    let mut search = Search { kinds, transcript, found: Vec::new() };
    search.folder(folder);
    search.found
}

/// The same for every way to spell one entry of one folder.
fn identity(path: &Path) -> (PathBuf, Option<std::ffi::OsString>) {
    let folder = Path::new(".").join(path).with_file_name("");
    (folder.canonicalize().unwrap_or(folder), path.file_name().map(Into::into))
}

struct Search<'a> {
    kinds: &'a [Kind],
    transcript: &'a mut Transcript,
    found: Vec<PathBuf>,
}

impl Search<'_> {
    /// Hidden entries are editors' and tools' own. Links to folders could lead round in a circle.
    fn folder(&mut self, folder: &Path) {
        let mut entries =
            match fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
                Ok(entries) => entries,
                Err(why) => return self.transcript.unreadable(folder, &why),
            };
        entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        entries.sort_by_cached_key(fs::DirEntry::file_name);
        for entry in entries {
            let path = entry.path();
            if entry.file_type().is_ok_and(|it| it.is_dir()) {
                self.folder(&path);
            } else if Kind::of(&path).is_some_and(|kind| self.kinds.contains(&kind))
                && (path.is_file() || !path.exists())
            {
                self.found.push(path);
            }
        }
    }
}

/// The text of the file at `path`, or else an error in `transcript`.
pub(crate) fn read(path: &Path, transcript: &mut Transcript) -> Option<String> {
    palisade_syntax::read(path).map_err(|why| transcript.unreadable(path, &why)).ok()
}
