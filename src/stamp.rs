//! Telling that a file has changed, without reading it.

use std::path::Path;
use std::time::SystemTime;

/// The time of a file's last change and its length, if it exists.
pub(crate) type Stamp = Option<(SystemTime, u64)>;

pub(crate) fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
