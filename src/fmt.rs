//! `palisade fmt`.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use palisade_source::{FILE_BYTES, Sources, decode, edit_bytes, line_end};

use crate::arguments::Fmt;
use crate::batch;
use crate::console::Console;
use crate::finding::Class;
use crate::inputs::{self, Kind};
use crate::save::rewrite;
use crate::status::Exit;
use crate::transcript::Transcript;

pub(crate) fn run(arguments: &Fmt, console: &mut Console) {
    let mut transcript = Transcript::default();
    let files = inputs::find(&arguments.paths, &[Kind::Script], &mut transcript);
    console.print(transcript);
    batch::run(&files, console, |job, transcript| {
        if let Err(why) = lay_out(job.path, arguments, transcript) {
            transcript.unreadable(job.path, &why);
        }
    });
}

fn lay_out(path: &Path, arguments: &Fmt, transcript: &mut Transcript) -> io::Result<()> {
    if !arguments.check && !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    let (text, mut sources) = (decode(&bytes).map_err(io::Error::other)?, Sources::default());
    match palisade_syntax::format(&path.to_string_lossy(), &text, line_end(&bytes), &mut sources) {
        Ok(edits) => match edits.first() {
            None => {}
            Some(first) if arguments.check => {
                let place = palisade_source::escaped(&sources.place(first.span)).into_owned();
                transcript.result(format!("{place}: not laid out as `palisade fmt` would"));
                transcript.fail(Exit::NotAccepted);
            }
            Some(_) => _ = rewrite(&[(path.into(), edit_bytes(&bytes, &text, &edits))], transcript),
        },
        Err(errors) => {
            errors.iter().for_each(|it| transcript.diagnose(Class::Unusable, it, &sources))
        }
    }
    Ok(())
}
