//! Reading a script as the editor has it: an open file counts with its unsaved changes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{env, fs, io};

use lsp_types::Location;
use palisade_syntax::{Disk, FileId, Loader, Sources, Span};

use super::text::Text;
use super::uri;
use crate::save::save;
use crate::stamp::{Stamp, stamp};
use crate::transcript::Transcript;

/// How the name of a module of the library starts.
const LIBRARY: &str = "<library>/";

/// Whether the source called `name` is built into the binary.
pub(super) fn is_in_library(name: &str) -> bool {
    name.starts_with(LIBRARY)
}

/// One version of an open file.
#[derive(Clone)]
pub(super) struct Buffer {
    pub(super) uri: String,
    pub(super) version: i32,
    pub(super) text: Arc<Text>,
}

/// The files that a script has asked for, whether or not they exist, and the stamp of each that was
/// read from disk.
pub(super) type Asked = HashMap<PathBuf, Option<Stamp>>;

/// The open files at one moment. It notes each file that is asked for.
pub(super) struct Snapshot {
    open: HashMap<PathBuf, Buffer>,
    asked: Mutex<Asked>,
}

impl Snapshot {
    pub(super) fn of<'b>(buffers: impl Iterator<Item = &'b Buffer>) -> Snapshot {
        let open = buffers.map(|buffer| (uri::identity(&uri::path(&buffer.uri)), buffer.clone()));
        Snapshot { open: open.collect(), asked: Mutex::default() }
    }

    pub(super) fn asked(&self) -> std::sync::MutexGuard<'_, Asked> {
        self.asked.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    /// The URI of the source called `name`.
    fn uri(&self, name: &str, text: &str) -> String {
        let path = match name.strip_prefix(LIBRARY) {
            Some(module) => library_copy(module, text).unwrap_or(name.into()),
            None => uri::identity(Path::new(name)),
        };
        self.open.get(&path).map_or_else(|| uri::of(&path), |buffer| buffer.uri.clone())
    }
}

impl Loader for Snapshot {
    fn read(&self, path: &Path) -> io::Result<String> {
        let identity = uri::identity(path);
        let open = self.open.get(&identity).map(|buffer| buffer.text.as_str().to_owned());
        self.asked().entry(identity).or_insert_with(|| open.is_none().then(|| stamp(path)));
        open.map_or_else(|| Disk.read(path), Ok)
    }
}

/// A file in the user's cache with the `text` of a library module, since editors only open files.
fn library_copy(module: &str, text: &str) -> Option<PathBuf> {
    let cache = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
    let folder = cache.or_else(|| Some(env::home_dir()?.join(".cache")))?.join("palisade");
    let path = folder.join(format!("library-{}", env!("CARGO_PKG_VERSION"))).join(module);
    if !fs::read(&path).is_ok_and(|copy| copy == text.as_bytes()) {
        fs::create_dir_all(path.parent()?).ok()?;
        save(&path, text, &mut Transcript::default());
    }
    Some(path)
}

/// Where the spans of one script are, in the protocol's terms.
pub(super) struct Places(HashMap<FileId, (lsp_types::Uri, Text)>);

impl Places {
    /// The places of `sources`, the first of which is `root`.
    pub(super) fn new(root: &Buffer, sources: &Sources, snapshot: &Snapshot) -> Places {
        let files = sources.files().enumerate().map(|(position, file)| {
            let (name, text) = (sources.name(file), sources.text(file));
            let uri = if position == 0 { root.uri.clone() } else { snapshot.uri(name, text) };
            (file, (uri::typed(&uri), Text::new(text.to_owned())))
        });
        Places(files.collect())
    }

    pub(super) fn locate(&self, span: Span) -> Location {
        let (uri, text) = &self.0[&span.file];
        Location { uri: uri.clone(), range: text.range(span.range()) }
    }
}
