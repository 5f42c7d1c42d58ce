//! Writing a file so that nobody ever sees half of it.

use std::path::Path;
use std::{fs, io, process};

use crate::transcript::Transcript;

/// Makes `text` the contents of `path`, or else adds an error to `transcript`.
pub(crate) fn save(path: &Path, text: impl AsRef<[u8]>, transcript: &mut Transcript) {
    if let Err(why) = replace(path, text.as_ref()) {
        transcript.unusable(format!("cannot write `{}`: {why}", path.display()));
    }
}

fn replace(path: &Path, text: &[u8]) -> io::Result<()> {
    // A rename would put a file in the place of a device, a pipe or a link.
    if path.exists() && !path.is_file() {
        return fs::write(path, text);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let name = path.file_name().unwrap_or_default().display();
    let draft = path.with_file_name(format!(".{name}.{}.tmp", process::id()));
    let inherit =
        || path.metadata().map_or(Ok(()), |old| fs::set_permissions(&draft, old.permissions()));
    let written = fs::write(&draft, text).and_then(|()| inherit());
    written.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| {
        _ = fs::remove_file(&draft);
    })
}
