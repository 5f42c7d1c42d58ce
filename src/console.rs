//! The only place that writes to standard output and standard error.

use std::io::{self, IsTerminal, Write};
use std::{env, mem, process};

use crate::arguments::Format;
use crate::status::{Exit, Tally};
use crate::style::printable;
use crate::transcript::{Stream, Transcript};

/// What a shell reports for a process that a closed pipe ended. Work was left, so it is not 0.
const CLOSED_PIPE: i32 = 141;

/// A line of progress is cut to this many characters, since one that wraps cannot be erased.
const PROGRESS_WIDTH: usize = 60;

/// Prints transcripts, in colour only on a terminal that wants it, and adds up what they found.
#[derive(Debug)]
pub(crate) struct Console {
    is_interactive: bool,
    /// How wide the line of progress is that stands on the terminal now.
    progress_width: usize,
    tally: Tally,
    exit: Exit,
}

impl Console {
    pub(crate) fn new() -> Console {
        let is_dumb = env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
        let is_interactive = io::stderr().is_terminal() && !is_dumb;
        Console { is_interactive, progress_width: 0, tally: Tally::default(), exit: Exit::Success }
    }

    pub(crate) fn print(&mut self, transcript: Transcript) {
        self.progress("");
        for (stream, mut text) in transcript.lines {
            text.push('\n');
            let written = match stream {
                Stream::Results => anstream::stdout().write_all(text.as_bytes()),
                Stream::Messages => anstream::stderr().write_all(text.as_bytes()),
            };
            written.unwrap_or_else(|why| give_up(&why));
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
    pub(crate) fn summarise(&mut self, format: Format) {
        let mut transcript = Transcript::default();
        match mem::take(&mut self.tally).summary() {
            Some(summary) if !format.json => transcript.result(summary),
            None if self.exit == Exit::Success => transcript.note("there are no theorems"),
            _ => {}
        }
        self.print(transcript);
    }

    /// The worst status of all that was printed.
    pub(crate) fn exit(&self) -> Exit {
        self.exit
    }
}

/// Ends the process at once, as there is nobody to work for.
fn give_up(why: &io::Error) -> ! {
    if why.kind() == io::ErrorKind::BrokenPipe {
        process::exit(CLOSED_PIPE);
    }
    _ = writeln!(io::stderr(), "error: cannot write the output: {why}");
    process::exit(Exit::Unusable as i32)
}
