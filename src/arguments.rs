//! What can be asked on the command line. The comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueHint};

use crate::format::Format;
use crate::model::Choice;

const EXAMPLES: &str = "\
Examples:
  palisade check proofs                Prove the theorems of each script in a folder
  palisade check lock.pal --emit out   Also write their proofs to out/lock.ron
  palisade replay out/lock.ron         Check those proofs with the kernel alone
  palisade explore lock.pal            Look for a bad execution of `main`

Exit status:
  0  Everything was proved, or explored
  1  A theorem or declaration was not accepted, or `main` has a bug
  2  Some input cannot be used";

const CHECK_EXAMPLES: &str = "\
Examples:
  palisade check lock.pal
  palisade check proofs --emit archives
  palisade check proofs --emit-beside
  palisade check proofs --format sarif > palisade.sarif
  palisade check lock.pal --only acquires
  palisade check lock.pal --watch";

const REPLAY_EXAMPLES: &str = "\
Examples:
  palisade replay archives
  palisade replay lock.ron --declarations
  palisade replay lock.ron --against lock.pal
  palisade replay proofs --against proofs";

const EXPLORE_EXAMPLES: &str = "\
Examples:
  palisade explore client.c -I include -D THREADS=3
  palisade explore sb.litmus --model tso --show
  palisade explore lock.pal --loop-bound 3 --strict
  palisade explore lock.pal --svg race.svg";

const DRAW_EXAMPLES: &str = "\
Examples:
  palisade draw chase.pal stays_close --svg chase.svg
  palisade draw chase.pal chase --model 'graph(pso)' --unfold 3";

const FENCES_EXAMPLES: &str = "\
Examples:
  palisade fences lock.pal
  palisade fences lock.pal > weaker.diff
  palisade fences lock.pal --write
  palisade fences client.c -I include -D THREADS=3";

const REPORT_EXAMPLES: &str = "\
Examples:
  palisade report lock.pal -o lock.html";

const FMT_EXAMPLES: &str = "\
Examples:
  palisade fmt lock.pal
  palisade fmt proofs --check";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  source <(palisade completions bash)
  palisade completions fish > ~/.config/fish/completions/palisade.fish";

/// Proves concurrent programs correct under C11 and other weak memory models
#[derive(Debug, Parser)]
#[command(name = "palisade", version, after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Prove the theorems of scripts
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Check),
    /// Check archives of proofs with the kernel alone
    #[command(after_help = REPLAY_EXAMPLES)]
    Replay(Replay),
    /// Run every execution of a litmus test, or of the `main` of a C program or a script
    #[command(after_help = EXPLORE_EXAMPLES)]
    Explore(Explore),
    /// Draw the program graph of a `logic threads` program
    #[command(after_help = DRAW_EXAMPLES)]
    Draw(Draw),
    /// Find the weakest orderings that the proofs or `main` allow, and those that they lack
    #[command(after_help = FENCES_EXAMPLES)]
    Fences(Fences),
    /// Write a script's proof outlines, protocols and failures as one HTML page
    #[command(after_help = REPORT_EXAMPLES)]
    Report(Report),
    /// Lay out scripts in one style
    #[command(after_help = FMT_EXAMPLES)]
    Fmt(Fmt),
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp {
        /// Has no effect, but some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print the script that lets a shell complete these commands
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// What standard output is to hold.
    pub(crate) fn format(&self) -> Format {
        match self {
            Command::Check(Check { printing, .. })
            | Command::Replay(Replay { printing, .. })
            | Command::Fences(Fences { printing, .. })
            | Command::Explore(Explore { printing, .. }) => match printing.json {
                true => Format::Json,
                false => printing.format,
            },
            _ => Format::Text,
        }
    }
}

#[derive(Debug, Args)]
pub(crate) struct Check {
    /// Scripts (.pal), or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// Write the proved theorems of each NAME.pal to DIR/NAME.ron
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(crate) emit: Option<PathBuf>,
    /// Write them to NAME.ron beside each script
    #[arg(long, conflicts_with = "emit")]
    pub(crate) emit_beside: bool,
    /// Prove only this theorem and those that it uses. May be given several times
    #[arg(long, value_name = "THEOREM", conflicts_with_all = ["emit", "emit_beside"])]
    pub(crate) only: Vec<String>,
    #[command(flatten)]
    pub(crate) printing: Printing,
    /// Check again whenever a script changes, until interrupted
    #[arg(long)]
    pub(crate) watch: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Replay {
    /// Archives (.ron), or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// Demand every theorem that SCRIPT states, about the same programs and definitions. Given
    /// a folder, demand the archive of each script in it
    #[arg(long, value_name = "SCRIPT", value_hint = ValueHint::AnyPath)]
    pub(crate) against: Option<PathBuf>,
    /// Also print the programs and definitions that the theorems are about
    #[arg(long, conflicts_with_all = ["json", "format"])]
    pub(crate) declarations: bool,
    #[command(flatten)]
    pub(crate) printing: Printing,
}

/// How results are printed.
#[derive(Clone, Copy, Debug, Args)]
pub(crate) struct Printing {
    /// What to print on standard output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// The same as `--format json`
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Explore {
    /// C programs (.c), litmus tests (.litmus), scripts (.pal), or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) preprocessing: Preprocessing,
    /// The memory model
    #[arg(long, value_name = "M", value_parser = Choice::parser(), ignore_case = true)]
    #[arg(default_value = "rc11")]
    pub(crate) model: Choice,
    /// Cut a loop with effects after N turns [default: 16 in C, 8 in a script, 2 in a litmus test]
    #[arg(long, value_name = "N")]
    pub(crate) loop_bound: Option<u32>,
    /// In `logic threads`, stop after N states of a program
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    pub(crate) states: usize,
    /// Fail if the search was cut short
    #[arg(long)]
    pub(crate) strict: bool,
    /// Also count executions that differ only in which of two like threads did what
    #[arg(long)]
    pub(crate) no_symmetry: bool,
    /// For a litmus test, also print an execution that races or that its condition asks about
    #[arg(long)]
    pub(crate) show: bool,
    /// Draw an execution, a bad one if there is one, as an SVG picture
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) svg: Option<PathBuf>,
    /// Draw it as a Graphviz graph
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) dot: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) printing: Printing,
}

/// What a C compiler would be told.
#[derive(Debug, Args)]
pub(crate) struct Preprocessing {
    /// Search this folder for C headers
    #[arg(short = 'I', long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(crate) include: Vec<PathBuf>,
    /// Define a C macro, as 1 if no value is given
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]")]
    pub(crate) define: Vec<String>,
}

#[derive(Debug, Args)]
pub(crate) struct Draw {
    /// A script of `logic threads`
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) script: PathBuf,
    /// One of its programs, or a theorem about one
    pub(crate) name: String,
    /// The table to draw it under [default: a theorem's own, or else graph(tso)]
    #[arg(long, value_name = "M", value_parser = Choice::parser(), ignore_case = true)]
    pub(crate) model: Option<Choice>,
    /// How often each loop goes round
    #[arg(long, value_name = "N", default_value_t = 2)]
    pub(crate) unfold: usize,
    /// Take the `else` of each `if` on this line
    #[arg(long = "else", value_name = "LINE")]
    pub(crate) otherwise: Vec<u32>,
    /// Write an SVG picture
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) svg: Option<PathBuf>,
    /// Write a Graphviz graph, which is printed if no file is named
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) dot: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct Fences {
    /// A script (.pal) or a C program (.c)
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) file: PathBuf,
    /// Make the change in the file itself, and in its headers
    #[arg(long)]
    pub(crate) write: bool,
    #[command(flatten)]
    pub(crate) preprocessing: Preprocessing,
    /// Where `main` is explored, cut a loop with effects after N turns [default: 16 in C, 8 in a
    /// script]
    #[arg(long, value_name = "N")]
    pub(crate) loop_bound: Option<u32>,
    #[command(flatten)]
    pub(crate) printing: Printing,
}

#[derive(Debug, Args)]
pub(crate) struct Fmt {
    /// Scripts (.pal), or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// Change nothing, and fail if a script would change
    #[arg(long)]
    pub(crate) check: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Report {
    /// A script (.pal)
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) script: PathBuf,
    /// The page to write
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) output: PathBuf,
}
