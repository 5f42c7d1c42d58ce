//! Go to definition, references and renaming.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::PathBuf;

use lsp_types::{Location, Range, TextEdit, WorkspaceEdit};
use palisade_kernel::Logic;
use palisade_syntax::{Area, Disk, Loader, Role, Span, print_name};

use super::client::Client;
use super::index::{Id, Index, Kind, Occurrence, is_script, unquoted};
use super::text::Text;
use super::transport::{Code, Refusal};
use super::uri;
use super::workspace::{Buffer, Snapshot, is_in_library};
use crate::inputs;
use crate::transcript::Transcript;

/// Where the name at `offset` is declared, or the file that the `use` there takes.
pub(super) fn definition(index: &Index, offset: usize) -> Option<Location> {
    let span = match index.occurrence_at(offset) {
        Some(occurrence) => index.declarations[occurrence.target].name,
        None => foreign(index, offset)?,
    };
    Some(index.places.locate(span))
}

/// The start of a file that is named at `offset`, or a declaration that is in no script, as one in C.
pub(super) fn foreign(index: &Index, offset: usize) -> Option<Span> {
    let leaves = index.tree().leaves_of(index.tree().entry_at(offset)?);
    let is_name = |role| matches!(role, Role::Reference | Role::Path);
    let leaf = leaves.iter().rfind(|it| {
        is_name(it.role) && it.span.range().start <= offset && offset <= it.span.range().end
    })?;
    let name = unquoted(index.sources.snippet(leaf.span));
    if index.sources.snippet(leaves[0].span) == "use" {
        let file = match leaf.role {
            Role::Path => uri::path(&index.buffer.uri).with_file_name(name.trim_matches('"')),
            _ => format!("<library>/{name}.pal").into(),
        };
        let is_named =
            |it: &_| uri::identity(index.sources.name(*it).as_ref()) == uri::identity(&file);
        return Some(Span::new(index.sources.files().find(is_named)?, 0..0));
    }
    // A tag of C may also name a function. Functions are listed last, and only they are called.
    let declared = index.draft.script.as_ref()?.names.declarations(name);
    let mut declared =
        declared.into_iter().filter(|span| !is_script(&index.draft.files, span.file));
    let next = leaves.iter().find(|it| it.span.start >= leaf.span.end);
    match next.is_some_and(|it| index.sources.snippet(it.span) == "(") {
        true => declared.next_back(),
        false => declared.next(),
    }
}

/// The scripts in which a name can be used.
pub(super) struct Project<'a> {
    pub(super) open: &'a [Buffer],
    pub(super) client: &'a Client,
}

impl Project<'_> {
    /// Each use of the name at `offset`, and its declaration if that is wanted.
    pub(super) fn references(
        &self,
        index: &Index,
        offset: usize,
        has_declaration: bool,
    ) -> Option<Vec<Location>> {
        let target = index.occurrence_at(offset)?.target;
        let declared = index.places.locate(index.declarations[target].name);
        let users = self.users(index, target).into_iter();
        let mut all: Vec<Location> = users
            .flat_map(|(user, spans)| {
                Vec::from_iter(spans.into_iter().map(|it| user.places.locate(it)))
            })
            .collect();
        all.retain(|location| has_declaration || *location != declared);
        Some(all)
    }

    /// The edits that call the name at `offset` by the name `new`, unless they would change a meaning.
    pub(super) fn rename(
        &self,
        index: &Index,
        offset: usize,
        new: &str,
    ) -> Result<WorkspaceEdit, Refusal> {
        let target = renamed(index, offset)?.target;
        let is_word = |word: &str| print_name(word) == word && !word.contains("::");
        let is_tactic = index.declarations[target].kind == Kind::Tactic;
        if !(is_word(new) || is_tactic && new.split('-').all(is_word)) {
            return Err(refusal(format!("{} cannot be a name", print_name(new))));
        }
        let users = self.users(index, target);
        if let Some(span) = derived_use(index, target) {
            let (place, word) = (index.sources.place(span), index.sources.snippet(span));
            return Err(refusal(format!(
                "`{word}` at {place} may stand for it, and would be left behind"
            )));
        }
        let edited = users.iter().map(|(user, spans)| {
            let edits = Vec::from_iter(
                spans
                    .iter()
                    .map(|span| palisade_syntax::Edit { span: *span, text: new.to_owned() }),
            );
            let text = Text::new(palisade_syntax::edit_text(user.buffer.text.as_str(), &edits));
            Buffer { text: text.into(), ..user.buffer.clone() }
        });
        let edited: Vec<Buffer> = edited.collect();
        let snapshot = Snapshot::of(self.open.iter().chain(&edited));
        let mut changes = Vec::new();
        for ((before, spans), buffer) in users.iter().zip(&edited) {
            let after = Index::new(buffer, &snapshot);
            if let Some(error) = after
                .draft
                .errors
                .first()
                .filter(|_| after.draft.errors.len() > before.draft.errors.len())
            {
                return Err(refusal(format!(
                    "with that name, {}: {error}",
                    after.sources.place(error.span)
                )));
            }
            if !after.occurrences().map(|it| it.target).eq(before.occurrences().map(|it| it.target))
            {
                return Err(refusal(format!(
                    "`{new}` would hide another name, or be hidden by one"
                )));
            }
            let edit =
                |span: &Span| TextEdit::new(before.places.locate(*span).range, new.to_owned());
            changes.push((uri::typed(&buffer.uri), spans.iter().map(edit).collect()));
        }
        Ok(WorkspaceEdit::new(changes.into_iter().collect()))
    }

    /// Each script that declares or uses `target`, and the places where it does.
    fn users(&self, index: &Index, target: Id) -> Vec<(Index, Vec<Span>)> {
        let (declared, name) =
            (index.places.locate(index.declarations[target].name), unquoted(index.name(target)));
        let snapshot = Snapshot::of(self.open.iter());
        let mut scripts = BTreeMap::new();
        if !index.declarations[target].kind.is_local()
            || index.declarations[target]
                .owner
                .is_some_and(|it| index.declarations[it].kind == Kind::Code)
        {
            for path in self.files(index).iter().map(|path| uri::identity(path)) {
                let text = Disk.read(&path).ok().filter(|text| text.contains(name));
                let buffer = text.map(|text| Buffer {
                    uri: uri::of(&path),
                    version: 0,
                    text: Text::new(text).into(),
                });
                scripts.extend(buffer.map(|buffer| (path, buffer)));
            }
        }
        scripts.extend(self.open.iter().map(|it| (uri::identity(&uri::path(&it.uri)), it.clone())));
        let users = scripts.values().filter(|it| it.text.as_str().contains(name)).map(|buffer| {
            let user = Index::new(buffer, &snapshot);
            let is_target = |it: &Occurrence| {
                unquoted(user.name(it.target)) == name
                    && user.places.locate(user.declarations[it.target].name) == declared
            };
            let spans: Vec<Span> = user.occurrences().filter(is_target).map(|it| it.span).collect();
            (user, spans)
        });
        users.filter(|(_, spans)| !spans.is_empty()).collect()
    }

    /// The scripts that `index` uses, those beside it, and those in the editor's folders.
    fn files(&self, index: &Index) -> Vec<PathBuf> {
        let used = index.sources.files().map(|file| PathBuf::from(index.sources.name(file)));
        let beside =
            uri::path(&index.buffer.uri).parent().and_then(|folder| fs::read_dir(folder).ok());
        let beside = beside.into_iter().flatten().flatten().map(|entry| entry.path());
        let within =
            self.client.folders.iter().flat_map(|it| {
                inputs::within(it, &[inputs::Kind::Script], &mut Transcript::default())
            });
        let mut files: Vec<PathBuf> = beside
            .chain(within)
            .filter(|it| inputs::Kind::of(it) == Some(inputs::Kind::Script))
            .collect();
        files.extend(used.filter(|path| {
            !matches!(inputs::Kind::of(path), Some(inputs::Kind::C | inputs::Kind::Header))
        }));
        files
    }
}

/// A word in a proof that may stand for `target`, a variable of fixed threads, and is not known to:
/// a name that a model derives from it, such as `x_0`, or its own name in a tactic of the script's.
fn derived_use(index: &Index, target: Id) -> Option<Span> {
    if index.tree().logic != Some(Logic::Threads)
        || index.declarations[target].kind != Kind::Variable
    {
        return None;
    }
    let known: HashSet<u32> = index.occurrences().map(|it| it.span.start).collect();
    let unknown = index.tree().leaves.iter().filter(|it| {
        it.role == Role::Reference && it.area == Area::Proof && !known.contains(&it.span.start)
    });
    unknown.map(|leaf| leaf.span).find(|span| {
        let (word, name) =
            (index.sources.snippet(*span).trim_end_matches('\''), index.name(target));
        word == name
            || word.strip_prefix(name).is_some_and(|it| it.starts_with('_'))
            || word.strip_suffix(name).is_some_and(|it| it.ends_with('_'))
    })
}

/// The range of the name at `offset`, if it can be renamed.
pub(super) fn prepare_rename(index: &Index, offset: usize) -> Result<Range, Refusal> {
    renamed(index, offset).map(|occurrence| index.places.locate(occurrence.span).range)
}

fn renamed(index: &Index, offset: usize) -> Result<Occurrence, Refusal> {
    let occurrence = index
        .occurrence_at(offset)
        .ok_or_else(|| refusal("no script declares a name here".to_owned()))?;
    if is_in_library(index.sources.name(index.declarations[occurrence.target].name.file)) {
        return Err(refusal(format!("`{}` belongs to the library", index.name(occurrence.target))));
    }
    Ok(occurrence)
}

fn refusal(why: String) -> Refusal {
    Refusal(Code::RequestFailed, why)
}
