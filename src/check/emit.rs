//! Writing the archives of checked scripts.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use palisade_kernel::archive::Archive;
use palisade_tactics::Checked;

use crate::arguments::Check;
use crate::finding::Class;
use crate::inputs::Kind;
use crate::loaded::Loaded;
use crate::replay;
use crate::save::{resolve, save};
use crate::style::listed;
use crate::transcript::Transcript;

/// Where archives go.
#[derive(Clone, Copy, Debug)]
pub(super) enum Destination<'a> {
    Folder(&'a Path),
    Beside,
}

impl<'a> Destination<'a> {
    pub(super) fn of(arguments: &'a Check) -> Option<Destination<'a>> {
        let folder = arguments.emit.as_deref().map(Destination::Folder);
        folder.or(arguments.emit_beside.then_some(Destination::Beside))
    }

    fn archive_of(self, script: &Path) -> PathBuf {
        match self {
            Destination::Folder(folder) => folder.join(script.file_name().unwrap_or_default()),
            Destination::Beside => script.to_owned(),
        }
        .with_extension("ron")
    }

    /// Makes the folder for the archives of `scripts`, unless one of those has no file of its own.
    pub(super) fn prepare(self, scripts: &[PathBuf]) -> Result<(), String> {
        let mut owners = HashMap::new();
        for script in scripts {
            let archive = self.archive_of(script);
            let (target, name) = (resolve(&archive), archive.display());
            if Kind::of(&target).is_some_and(|kind| kind != Kind::Archive) {
                return Err(format!(
                    "`{name}` leads to `{}`, which is no archive",
                    target.display()
                ));
            }
            if let Some(other) = owners.insert(target, script) {
                return Err(format!(
                    "`{}` and `{}` would both be written to `{name}`: rename one, \
                     or emit them to different folders",
                    other.display(),
                    script.display(),
                ));
            }
        }
        let Destination::Folder(folder) = self else { return Ok(()) };
        fs::create_dir_all(folder)
            .map_err(|why| format!("cannot make `{}`: {why}", folder.display()))
    }

    /// Writes the archive of `script`, unless the one that is there would then lose a theorem.
    pub(super) fn emit(
        self,
        script: &Path,
        loaded: &Loaded,
        checked: &Checked,
        transcript: &mut Transcript,
    ) {
        let archive = self.archive_of(script);
        let is_library = loaded.stated().next().is_none();
        if is_library && matches!(self, Destination::Beside) && !archive.exists() {
            return;
        }
        let unproved = loaded.stated().filter(|name| checked.proof(name).is_none());
        match held(&archive, unproved.collect())[..] {
            [] => save(&archive, checked.archive(), transcript),
            ref lost => {
                let (name, lost) = (archive.display(), listed(lost));
                let message = format!("`{name}` is kept as it is: a new one would lack {lost}");
                transcript.say(Class::Caveat, message);
            }
        }
    }
}

/// Those of `theorems` that the archive at `path` has, or may have if it cannot be read.
fn held<'t>(path: &Path, mut theorems: Vec<&'t str>) -> Vec<&'t str> {
    if theorems.is_empty() || !path.is_file() || path.metadata().is_ok_and(|it| it.len() == 0) {
        return Vec::new();
    }
    let text = palisade_syntax::read(path).map(replay::with_plain_spaces);
    if let Some(archive) = text.ok().and_then(|text| Archive::parse(&text).ok()) {
        theorems.retain(|name| archive.claimed().any(|claimed| **claimed == **name));
    }
    theorems
}
