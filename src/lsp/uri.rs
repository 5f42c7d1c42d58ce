//! Between the protocol's URIs and the paths of files.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// The file that `uri` names. Any other URI, such as that of a new buffer, stands for itself.
pub(super) fn path(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file:") else { return uri.into() };
    let local = rest.strip_prefix("//localhost").or(rest.strip_prefix("//"));
    let path = percent_decode_str(local.filter(|it| it.starts_with('/')).unwrap_or(rest));
    let path = path.decode_utf8_lossy();
    let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
    if has_drive { path[1..].into() } else { path.into_owned().into() }
}

pub(super) fn of(path: &Path) -> String {
    let path = path.to_string_lossy();
    let path = path.trim_start_matches(r"\\?\").replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED))
}

/// `uri` as the protocol's type. Whatever an editor has left unescaped in it is escaped.
pub(super) fn typed(uri: &str) -> lsp_types::Uri {
    let mended = || of(&path(uri)).parse().expect("all but letters, digits and slashes is escaped");
    uri.parse().unwrap_or_else(|_| mended())
}

/// The one path that all the paths of a file share, whether or not it has been saved.
pub(super) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => identity(folder).join(name),
        _ => path.to_owned(),
    })
}
