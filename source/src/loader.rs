//! Where the files that a file names come from.

use std::io;
use std::path::Path;

/// Reads the files that a script uses or a C file includes. An editor answers from its buffers.
pub trait Loader {
    /// The text of the file at `path`.
    fn read(&self, path: &Path) -> io::Result<String>;
}

/// The loader that reads files.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Loader for Disk {
    fn read(&self, path: &Path) -> io::Result<String> {
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        crate::read(path)
    }
}
