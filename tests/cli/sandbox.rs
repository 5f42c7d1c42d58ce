//! A folder of its own in which to run the command.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A script with a true theorem about a whole program.
pub(crate) const CELL: &str = "logic gps;
fn main() { let x = alloc(1); store(x, 42, na); load(x, na) }
theorem answers: { true } main() { result == 42 } by { auto }
";

/// A script whose `main` has a race between lines 5 and 6.
pub(crate) const RACY: &str = "logic gps;
fn main() {
    let x = alloc(1);
    store(x, 0, na);
    fork { store(x, 1, na) };
    load(x, na)
}
";

/// Store buffering, which `tso` allows and `sc` does not.
pub(crate) const LITMUS: &str = "C sb
{}
P0(atomic_int* x, atomic_int* y) { atomic_store(x, 1); int a = atomic_load(y); }
P1(atomic_int* x, atomic_int* y) { atomic_store(y, 1); int b = atomic_load(x); }
exists (0:a=0 /\\ 1:b=0)
";

/// An archive that proves `emp |- emp` as `same`.
pub(crate) const ARCHIVE: &str = "(version: 1, logic: Gps, terms: [(Emp, [])], steps: [
By(Separation(Reflexive), [0], []),
Theorem(\"same\", 0),
])
";

pub(crate) struct Sandbox(TempDir);

/// What a run printed, and how it ended.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Sandbox {
    pub(crate) fn with(files: &[(&str, &str)]) -> Sandbox {
        let sandbox = Sandbox(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command with `arguments`, which are split at spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_palisade"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }
}

impl Run {
    pub(crate) fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert!(!err.contains("panicked"), "{err}");
        Run { status: output.status.code().expect("no signal ends it"), out, err }
    }

    /// Checks the status, and that standard output has each of `parts`.
    #[track_caller]
    pub(crate) fn prints(&self, status: i32, parts: &[&str]) -> &Run {
        assert!(self.status == status && parts.iter().all(|it| self.out.contains(it)), "{self:#?}");
        self
    }

    /// Checks the status, and that standard error has each of `parts`.
    #[track_caller]
    pub(crate) fn says(&self, status: i32, parts: &[&str]) -> &Run {
        assert!(self.status == status && parts.iter().all(|it| self.err.contains(it)), "{self:#?}");
        self
    }

    /// `theorem status` for each line of `--json`.
    pub(crate) fn statuses(&self) -> Vec<String> {
        let status = |line| {
            let object: Value = serde_json::from_str(line).unwrap();
            assert!(object["file"].is_string());
            ["theorem", "status"].map(|field| object[field].as_str().unwrap()).join(" ")
        };
        self.out.lines().map(status).collect()
    }
}
