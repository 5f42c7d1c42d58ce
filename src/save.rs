//! Writing files, so that nobody sees half of one and nobody's work is lost.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process;

use crate::inputs::Kind;
use crate::transcript::Transcript;

/// How many links in a row are followed.
const LINKS: usize = 40;

/// How each page and picture that we write begins, in lower case.
const OPENINGS: [&str; 4] = ["<!doctype html", "<svg", "<?xml", "digraph"];

/// A kind of file that we make for people to look at.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Output {
    Svg,
    Dot,
    Page,
}

impl Output {
    fn noun_and_extensions(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Output::Svg => ("a picture", &["svg"]),
            Output::Dot => ("a graph", &["dot", "gv"]),
            Output::Page => ("a page", &["html", "htm"]),
        }
    }

    /// Why it may not be written to `path`, if it may not.
    ///
    /// What we read need have no telling name, as a file that C includes shows. So a file that exists
    /// is replaced only if it is named or begins as an output is.
    fn objection(self, path: &Path) -> Option<String> {
        let (noun, extensions) = self.noun_and_extensions();
        let (name, target, usual) = (path.display(), resolve(path), extensions[0]);
        if Kind::of(path).or(Kind::of(&target)).is_some() {
            return Some(format!("`{name}` is no name for {noun}: end it in `.{usual}`"));
        }
        let extension = target.extension().unwrap_or_default();
        let is_named = extensions.iter().any(|it| extension.eq_ignore_ascii_case(it));
        (!is_named && target.is_file() && !is_empty_or_output(&target)).then(|| {
            format!("`{name}` holds something that is not {noun}: remove it, or use `.{usual}`")
        })
    }
}

/// Whether each of `outputs` may be written for a run on `inputs`. If not, that is an error.
pub(crate) fn may_write(
    outputs: &[(Output, Option<&Path>)],
    inputs: &[PathBuf],
    transcript: &mut Transcript,
) -> bool {
    let (mut taken, mut are_free) = (Vec::from_iter(inputs.iter().map(|it| resolve(it))), true);
    for (output, path) in outputs.iter().filter_map(|(output, path)| Some((output, (*path)?))) {
        let is_taken = taken.contains(&resolve(path)) && !is_special(path);
        let twice = || format!("`{}` is named twice, and would be overwritten", path.display());
        if let Some(why) = output.objection(path).or_else(|| is_taken.then(twice)) {
            transcript.unusable_at(path, why);
            are_free = false;
        }
        taken.push(resolve(path));
    }
    are_free
}

fn is_empty_or_output(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_read = File::open(path).and_then(|file| file.take(32).read_to_end(&mut start)).is_ok();
    start.make_ascii_lowercase();
    is_read && (start.is_empty() || OPENINGS.iter().any(|it| start.starts_with(it.as_bytes())))
}

/// Whether `path` is something that a rename must not replace, such as a device or a pipe.
fn is_special(path: &Path) -> bool {
    path.exists() && !path.is_file()
}

/// The file that writing to `path` would make or change.
pub(crate) fn resolve(path: &Path) -> PathBuf {
    let mut path = Path::new(".").join(path);
    for _ in 0..LINKS {
        let Ok(target) = path.read_link() else { break };
        path = path.with_file_name("").join(target);
    }
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder.zip(path.file_name()).map(|(folder, name)| folder.join(name)).unwrap_or(path)
}

/// Makes `text` the contents of `path`, or else adds an error to `transcript`.
pub(crate) fn save(path: &Path, text: impl AsRef<[u8]>, transcript: &mut Transcript) {
    let written = match is_special(path) {
        true => fs::write(path, text),
        false => Draft::new(resolve(path), text.as_ref()).and_then(Draft::rename),
    };
    written.unwrap_or_else(|why| complain(path, &why, transcript));
}

/// As [`save`], for files of the user's own, which keep their owners and all their names.
/// None is touched until there is a draft of each. It says whether all were written.
pub(crate) fn rewrite(files: &[(PathBuf, Vec<u8>)], transcript: &mut Transcript) -> bool {
    let mut drafts = Vec::new();
    let drafted = files.iter().try_for_each(|(path, text)| {
        drafts.push(Draft::new(resolve(path), text).map_err(|why| (path, why))?);
        drafts[drafts.len() - 1].file.sync_all().map_err(|why| (path, why))
    });
    let mut drafts = drafts.into_iter();
    let written = drafted.and_then(|()| {
        files.iter().zip(&mut drafts).try_for_each(|((path, text), draft)| {
            let written = if draft.can_stand_in { draft.rename() } else { draft.overwrite(text) };
            written.map_err(|why| (path, why))
        })
    });
    drafts.for_each(|unused| _ = fs::remove_file(unused.path));
    written.map_err(|(path, why)| complain(path, &why, transcript)).is_ok()
}

fn complain(path: &Path, why: &io::Error, transcript: &mut Transcript) {
    transcript.unusable_at(path, format!("cannot write `{}`: {why}", path.display()));
}

/// The new contents of `target`, in a hidden file beside it.
struct Draft {
    target: PathBuf,
    path: PathBuf,
    file: File,
    /// Whether it has the target's owner, and the target has no second name.
    can_stand_in: bool,
}

impl Draft {
    fn new(target: PathBuf, text: &[u8]) -> io::Result<Draft> {
        let old = target.metadata().ok();
        // A rename asks only the folder, so the file itself is asked here.
        if let Some(old) = &old {
            if old.permissions().readonly() {
                return Err(io::Error::other("it is read-only"));
            }
            OpenOptions::new().write(true).open(&target)?;
        }
        let name = target.file_name().unwrap_or_default().display();
        let path = target.with_file_name(format!(".{name}.{}.tmp", process::id()));
        _ = fs::remove_file(&path);
        let mut file = File::create_new(&path)?;
        let can_stand_in = old.as_ref().is_none_or(|old| takes_identity(&file, old));
        let inherited = old.map_or(Ok(()), |old| file.set_permissions(old.permissions()));
        let written = inherited.and_then(|()| file.write_all(text));
        written.inspect_err(|_| _ = fs::remove_file(&path))?;
        Ok(Draft { target, path, file, can_stand_in })
    }

    fn rename(self) -> io::Result<()> {
        fs::rename(&self.path, &self.target).inspect_err(|_| _ = fs::remove_file(&self.path))
    }

    /// Writes `text` into the target itself. Until that is done, the draft is a whole copy.
    fn overwrite(self, text: &[u8]) -> io::Result<()> {
        let written = OpenOptions::new().write(true).open(&self.target).and_then(|mut file| {
            file.write_all(text)?;
            file.set_len(text.len() as u64)?;
            file.sync_all()
        });
        let draft = self.path.display();
        written.map_err(|why| io::Error::other(format!("{why}; its new text is in `{draft}`")))?;
        fs::remove_file(&self.path)
    }
}

/// Gives `file` the owner of `old` if it can, and says whether it could then take its place unseen.
#[cfg(unix)]
fn takes_identity(file: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};

    fchown(file, Some(old.uid()), Some(old.gid())).is_ok() && old.nlink() == 1
}

#[cfg(not(unix))]
fn takes_identity(_: &File, _: &Metadata) -> bool {
    false
}
