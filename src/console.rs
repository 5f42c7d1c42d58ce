//! The only place that writes to standard output and standard error.

use std::io::{self, IsTerminal, Write};
use std::{env, mem, process};

use crate::finding::Finding;
use crate::format::{self, Format, sarif};
use crate::status::{Exit, Tally};
use crate::style::printable;
use crate::transcript::{Entry, Transcript};

/// What a shell reports for a process that a closed pipe ended. Work was left, so it is not 0.
const CLOSED_PIPE: i32 = 141;

/// A line of progress is cut to this many characters, since one that wraps cannot be erased.
const PROGRESS_WIDTH: usize = 60;

/// Prints transcripts, in colour only on a terminal that wants it, and adds up what they found.
#[derive(Debug)]
pub(crate) struct Console {
    format: Format,
    is_interactive: bool,
    /// How wide the line of progress is that stands on the terminal now.
    progress_width: usize,
    /// The findings that wait to be printed as one log.
    log: Vec<Finding>,
    tally: Tally,
    exit: Exit,
}

impl Console {
    pub(crate) fn new(format: Format) -> Console {
        let is_dumb = env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
        let is_interactive = io::stderr().is_terminal() && !is_dumb;
        let (log, tally, exit) = Default::default();
        Console { format, is_interactive, progress_width: 0, log, tally, exit }
    }

    /// Does `work` at once, and prints what it has to say.
    pub(crate) fn transcribe<T>(&mut self, work: impl FnOnce(&mut Transcript) -> T) -> T {
        let mut transcript = Transcript::default();
        let result = work(&mut transcript);
        self.print(transcript);
        result
    }

    pub(crate) fn print(&mut self, transcript: Transcript) {
        self.progress("");
        for entry in transcript.entries {
            match (entry, self.format) {
                (Entry::Result(text) | Entry::Aside(text), Format::Text)
                | (Entry::Object(text), Format::Json) => write_line(anstream::stdout(), text),
                (Entry::Message(text) | Entry::Aside(text), _) => {
                    write_line(anstream::stderr(), text);
                }
                (Entry::Finding(finding), Format::Diagnostics) => {
                    write_line(io::stdout(), format::json(&finding));
                }
                (Entry::Finding(finding), Format::Sarif) => self.log.push(*finding),
                (Entry::Result(_) | Entry::Object(_) | Entry::Finding(_), _) => {}
            }
        }
        self.tally.add(transcript.tally);
        self.exit = self.exit.max(transcript.exit);
    }

    /// On a terminal, shows `text` in place of the last line of progress.
    pub(crate) fn progress(&mut self, text: &str) {
        if self.is_interactive && (self.progress_width > 0 || !text.is_empty()) {
            let text: String = printable(text).chars().take(PROGRESS_WIDTH).collect();
            let blank = " ".repeat(mem::replace(&mut self.progress_width, text.chars().count()));
            _ = io::stderr().write_all(format!("\r{blank}\r{text}").as_bytes());
        }
    }

    /// Prints how many theorems have had each status since the last summary.
    pub(crate) fn summarise(&mut self) {
        let mut transcript = Transcript::default();
        match mem::take(&mut self.tally).summary() {
            Some(summary) => transcript.result(summary),
            None if self.exit == Exit::Success => transcript.note("there are no theorems"),
            None => {}
        }
        self.print(transcript);
    }

    /// Whether there has been no theorem since the last summary, and no error.
    pub(crate) fn has_found_nothing(&self) -> bool {
        self.exit == Exit::Success && self.tally.summary().is_none()
    }

    /// Prints what the format has kept for the end of a run.
    pub(crate) fn finish(&mut self) {
        if self.format == Format::Sarif {
            write_line(io::stdout(), format::json(&sarif::log(&mem::take(&mut self.log))));
        }
    }

    /// The worst status of all that was printed.
    pub(crate) fn exit(&self) -> Exit {
        self.exit
    }
}

fn write_line(mut stream: impl Write, mut text: String) {
    text.push('\n');
    stream.write_all(text.as_bytes()).unwrap_or_else(|why| give_up(&why));
}

/// Ends the process at once, as there is nobody to work for.
fn give_up(why: &io::Error) -> ! {
    if why.kind() == io::ErrorKind::BrokenPipe {
        process::exit(CLOSED_PIPE);
    }
    _ = writeln!(io::stderr(), "error: cannot write the output: {why}");
    process::exit(Exit::Unusable as i32)
}
