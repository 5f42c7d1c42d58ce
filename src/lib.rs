//! Palisade's command line. It trusts what it is told by the other crates, and only reports it.
//!
//! `arguments` says what can be asked, and each command has a module of its name. A command finds
//! its `inputs`, and has `batch` give each file a thread. That thread writes a `transcript`, which
//! the `console` prints in its turn, as text or as each `finding` in another `format`. What depends
//! on a script's logic is in a folder such as `gps`.
//!
//! This crate has only [`run`], which is the whole command. To check a script from Rust, use the
//! crates that it is made of:
//!
//! ```
//! use palisade_syntax::{Disk, Sources, load};
//! use palisade_tactics::{Status, check};
//!
//! let text = "logic gps; theorem doubles(n: Int): n + n == 2 * n by { arith }";
//! let script = load("sums.pal", text, &mut Sources::default(), &Disk).expect("it is well formed");
//! assert_eq!(check(&script).verdicts()[0].status, Status::Proved);
//! ```

mod arguments;
mod batch;
mod check;
mod condition;
mod console;
mod draw;
mod explore;
mod fences;
mod finding;
mod fmt;
mod format;
mod gps;
mod herd;
mod inputs;
mod loaded;
mod log;
mod lsp;
mod model;
mod record;
mod render;
mod replay;
mod report;
mod save;
mod stamp;
mod status;
mod style;
mod transcript;
mod unit;

use std::env;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::arguments::{Arguments, Command};
use crate::console::Console;
use crate::format::Format;
use crate::transcript::Transcript;

/// Does what the process's arguments ask, and gives its exit status.
pub fn run() -> ExitCode {
    let words: Vec<_> = env::args_os().collect();
    let command = match Arguments::try_parse_from(&words) {
        Ok(arguments) => arguments.command,
        Err(error) => return refuse(&error, herd::advice(&words)),
    };
    log::start();
    let mut console = Console::new(command.format());
    match command {
        Command::Check(arguments) => check::run(&arguments, &mut console),
        Command::Replay(arguments) => replay::run(&arguments, &mut console),
        Command::Explore(arguments) => explore::run(&arguments, &mut console),
        Command::Draw(arguments) => draw::run(&arguments, &mut console),
        Command::Fences(arguments) => fences::run(&arguments, &mut console),
        Command::Report(arguments) => report::run(&arguments, &mut console),
        Command::Fmt(arguments) => fmt::run(&arguments, &mut console),
        Command::Lsp { .. } => return lsp::run(),
        Command::Completions { shell } => console.print(completions(shell)),
    }
    console.finish();
    console.exit().into()
}

/// Says why the arguments cannot be used, or prints the help that they ask for.
fn refuse(error: &clap::Error, advice: Vec<String>) -> ExitCode {
    if advice.is_empty() || !error.use_stderr() {
        error.exit();
    }
    let mut console = Console::new(Format::Text);
    console.transcribe(|transcript| advice.iter().for_each(|line| transcript.unusable(line)));
    console.exit().into()
}

fn completions(shell: clap_complete::Shell) -> Transcript {
    let (mut script, mut transcript) = (Vec::new(), Transcript::default());
    clap_complete::generate(shell, &mut Arguments::command(), "palisade", &mut script);
    transcript.result(String::from_utf8_lossy(&script).trim_end());
    transcript
}
