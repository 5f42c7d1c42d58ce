//! A C file, read with its headers.

use std::path::Path;

use palisade_c::{Options, Reach, Unit};
use palisade_syntax::{Disk, Sources};

use crate::arguments::Preprocessing;
use crate::finding::Class;
use crate::transcript::Transcript;

/// All that `main` can reach, and the texts that its spans point into.
pub(crate) struct Translated {
    pub(crate) unit: Unit,
    pub(crate) sources: Sources,
}

impl Translated {
    /// The file that has this `path` and `text`. Its error or its warnings go to `transcript`.
    pub(crate) fn new(
        path: &Path,
        text: &str,
        options: &Options,
        transcript: &mut Transcript,
    ) -> Option<Translated> {
        let mut sources = Sources::default();
        let read = palisade_c::read(path, text, options, Reach::Main, &Disk, &mut sources);
        let unit = read.map_err(|it| transcript.diagnose(Class::Unusable, &it, &sources)).ok()?;
        unit.warnings.iter().for_each(|it| transcript.diagnose(Class::Caveat, it, &sources));
        Some(Translated { unit, sources })
    }
}

impl Preprocessing {
    pub(crate) fn options(&self) -> Options {
        Options { include: self.include.clone(), defines: self.define.clone() }
    }
}
