//! Timing whole commands.

use std::fs;
use std::process::Command;
use std::time::Instant;

use tempfile::TempDir;

pub(crate) const PALISADE: &str = env!("CARGO_BIN_EXE_palisade");

const RUNS: usize = 5;

/// The least time, in milliseconds, that `work` takes in a few runs.
pub(crate) fn milliseconds(mut work: impl FnMut()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        work();
        1000.0 * start.elapsed().as_secs_f64()
    };
    (0..RUNS).map(time).fold(f64::INFINITY, f64::min)
}

/// A folder in which to run commands.
pub(crate) struct Bench(TempDir);

impl Bench {
    pub(crate) fn new() -> Bench {
        Bench(TempDir::new().unwrap())
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// What `program` prints. It must succeed.
    pub(crate) fn run(&self, program: &str, arguments: &[&str]) -> String {
        let output = Command::new(program).args(arguments).current_dir(&self.0).output().unwrap();
        assert!(output.status.success(), "{program} {arguments:?}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// How many milliseconds `palisade` takes.
    pub(crate) fn time(&self, arguments: &[&str]) -> f64 {
        milliseconds(|| drop(self.run(PALISADE, arguments)))
    }

    /// How many megabytes `palisade` has resident at most.
    pub(crate) fn memory(&self, arguments: &[&str]) -> f64 {
        self.run("time", &[&["-f", "%M", "-o", "kilobytes", PALISADE], arguments].concat());
        self.read("kilobytes").trim().parse::<f64>().unwrap() / 1024.0
    }
}

/// How many steps an archive has, as its writer lays it out.
pub(crate) fn steps(archive: &str) -> usize {
    archive.matches("\nBy(").count()
}
