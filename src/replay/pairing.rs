//! Which script each archive is compared with.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::inputs::{self, Kind};
use crate::save::resolve;
use crate::transcript::Transcript;

/// For each archive that `paths` have or should have, its script in the folder `against`, if any.
///
/// `proofs/a/b.ron` belongs to `AGAINST/a/b.pal` when `proofs` is named, and to the script beside it
/// when it is named itself and lies in `against`.
pub(super) fn pairs(
    paths: &[PathBuf],
    against: &Path,
    transcript: &mut Transcript,
) -> BTreeMap<PathBuf, Option<PathBuf>> {
    let scripts = inputs::find(&[against.to_owned()], &[Kind::Script], transcript);
    let scripts = Tree::new(against, scripts);
    let (folders, files): (Vec<_>, Vec<_>) = paths.iter().cloned().partition(|path| path.is_dir());
    let mut pairs = BTreeMap::new();
    for archive in inputs::find(&files, &[Kind::Archive], transcript) {
        let real = resolve(&archive).with_extension("");
        let beside = real.strip_prefix(resolve(against)).ok().and_then(|key| scripts.0.get(key));
        let script = beside.or_else(|| scripts.only_one_named(Path::new(archive.file_stem()?)));
        pairs.insert(archive, script.cloned());
    }
    for folder in &folders {
        let archives = Tree::new(folder, inputs::within(folder, &[Kind::Archive], transcript));
        let is_apart = resolve(folder) != resolve(against);
        for (key, archive) in &archives.0 {
            // `check --emit` puts the archives of a whole tree side by side.
            let flattened = || scripts.only_one_named(key).filter(|_| is_apart);
            pairs.insert(archive.clone(), scripts.0.get(key).or_else(flattened).cloned());
        }
    }
    if let Some(folder) = folders.first() {
        let paired: BTreeSet<PathBuf> = pairs.values().flatten().cloned().collect();
        for script in scripts.0.values().filter(|script| !paired.contains(*script)) {
            let missing = folder.join(script.strip_prefix(against).unwrap_or(script));
            pairs.insert(missing.with_extension("ron"), Some(script.clone()));
        }
    }
    pairs
}

/// Files by their paths from a folder, without extensions.
struct Tree(BTreeMap<PathBuf, PathBuf>);

impl Tree {
    fn new(folder: &Path, files: Vec<PathBuf>) -> Tree {
        let key = |file: &Path| file.strip_prefix(folder).unwrap_or(file).with_extension("");
        Tree(files.into_iter().map(|file| (key(&file), file)).collect())
    }

    /// The file whose name without its extension is `stem`, if there is just one in all the folders.
    fn only_one_named(&self, stem: &Path) -> Option<&PathBuf> {
        let mut named = self.0.iter().filter(|(key, _)| key.file_name() == Some(stem.as_os_str()));
        named.next().filter(|_| named.next().is_none()).map(|(_, file)| file)
    }
}
