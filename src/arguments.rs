//! What can be asked on the command line. The comments here are the text of `--help`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};
use palisade_models::Model;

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
  palisade check proofs --json
  palisade check lock.pal --watch";

const REPLAY_EXAMPLES: &str = "\
Examples:
  palisade replay archives
  palisade replay lock.ron --declarations
  palisade replay lock.ron --against lock.pal";

const EXPLORE_EXAMPLES: &str = "\
Examples:
  palisade explore sb.litmus --model tso --show
  palisade explore lock.pal --loop-bound 3
  palisade explore lock.pal --svg race.svg";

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
    /// Run every execution of a litmus test, or of a script's `main`
    #[command(after_help = EXPLORE_EXAMPLES)]
    Explore(Explore),
    /// Print the script that lets a shell complete these commands
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Debug, Args)]
pub(crate) struct Check {
    /// Scripts (.pal), or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// Write the proved theorems of each NAME.pal to DIR/NAME.ron
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(crate) emit: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) format: Format,
    /// Check again whenever a script changes, until interrupted
    #[arg(long)]
    pub(crate) watch: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Replay {
    /// Archives (.ron), or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// Demand every theorem that SCRIPT states, about the same programs and definitions
    #[arg(long, value_name = "SCRIPT", value_hint = ValueHint::FilePath)]
    pub(crate) against: Option<PathBuf>,
    /// Also print the programs and definitions that the theorems are about
    #[arg(long, conflicts_with = "json")]
    pub(crate) declarations: bool,
    #[command(flatten)]
    pub(crate) format: Format,
}

/// How the status of each theorem is printed.
#[derive(Clone, Copy, Debug, Args)]
pub(crate) struct Format {
    /// Print one JSON object a line for each theorem
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Explore {
    /// Litmus tests (.litmus), scripts (.pal), or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// The memory model
    #[arg(long, value_name = "M", value_parser = models(), ignore_case = true, default_value_t)]
    pub(crate) model: Model,
    /// Cut a loop with effects after N turns [default: 8 in a script, 2 in a litmus test]
    #[arg(long, value_name = "N")]
    pub(crate) loop_bound: Option<u32>,
    /// For a litmus test, also print an execution that races or that its condition asks about
    #[arg(long)]
    pub(crate) show: bool,
    /// Draw an execution, a bad one if there is one, as an SVG picture
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) svg: Option<PathBuf>,
    /// Draw it as a Graphviz graph
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) dot: Option<PathBuf>,
}

fn models() -> impl TypedValueParser<Value = Model> {
    PossibleValuesParser::new(Model::ALL.map(Model::name)).try_map(|name| name.parse::<Model>())
}
