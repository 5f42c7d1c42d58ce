//! The translation against `cc`, on our own sequential programs and on those that Csmith makes.

use std::fs;
use std::path::Path;
use std::process::Command;

use palisade_c::{Options, Reach};
use palisade_models::machine::{self, Settings};
use palisade_program::machine::{Dialect, lower};
use palisade_source::{Disk, Sources};

use crate::{programs, written};

const CSMITH_HEADERS: &str = "/usr/include/csmith";

/// Stands in for Csmith's own header. Under `cc` it prints the checksum, and here it asserts it.
const RUNTIME: &str = r#"
#include <assert.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#define STATIC static
#define UNDEFINED(value) (value)
#define LOG_INDEX
#define LOG_EXEC
#define FUNC_NAME(name) (safe_##name)
#include <safe_math.h>
static uint64_t crc32_context;
#define crc32_gentab()
#define platform_main_begin()
#define transparent_crc(value, name, flag) (crc32_context = crc32_context * 1000003 + (uint64_t)(value))
#ifdef EXPECTED
#define platform_main_end(sum, flag) assert((sum) == EXPECTED)
#else
#define platform_main_end(sum, flag) printf("%luUL", sum)
#endif
"#;

/// What the program prints, unless it fails or runs for more than a moment.
fn run_compiled(path: &Path, folder: &Path) -> Option<String> {
    let binary = folder.join("a.out");
    let mut cc = Command::new("cc");
    cc.args(["-w", "-I", CSMITH_HEADERS]).arg(path).arg("-o").arg(&binary);
    assert!(cc.status().unwrap().success(), "{}", path.display());
    let output = Command::new("timeout").arg("1").arg(binary).output().unwrap();
    output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
}

#[test]
#[ignore = "needs cc"]
fn our_programs_pass_their_assertions_under_cc() {
    let folder = tempfile::tempdir().unwrap();
    for path in programs("tests/sequential") {
        assert!(run_compiled(&path, folder.path()).is_some(), "{}", path.display());
    }
}

/// Csmith's programs do not depend on the order of operands, so one order is run.
fn check(path: &Path, checksum: &str) -> Result<(), String> {
    let options = Options {
        include: vec![CSMITH_HEADERS.into()],
        defines: vec![format!("EXPECTED={checksum}")],
    };
    let (text, mut sources) = (fs::read_to_string(path).unwrap(), Sources::default());
    let code = palisade_c::read(path, &text, &options, Reach::Main, &Disk, &mut sources)
        .and_then(|unit| lower(&unit.program, unit.entry().unwrap(), Dialect::C, &sources))
        .map_err(|error| written(&error, &sources))?;
    let report =
        machine::explore(&code, &Settings::default()).map_err(|limit| limit.to_string())?;
    match report.bugs.first() {
        Some(bug) => Err(format!("{:?} at {}", bug.kind, sources.place(bug.spans[0]))),
        None if report.is_safe() && report.complete == 1 => Ok(()),
        None => Err(format!("{:?}", report.cuts)),
    }
}

/// `CSMITH_PROGRAMS` says how many seeds to try.
#[test]
#[ignore = "needs cc and csmith"]
fn generated_programs_compute_what_they_do_under_cc() {
    let seeds = std::env::var("CSMITH_PROGRAMS").map_or(40, |count| count.parse().unwrap());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("generated.c");
    fs::write(folder.path().join("csmith.h"), RUNTIME).unwrap();
    let (mut compared, mut wrong) = (0, Vec::new());
    for seed in 1..=seeds {
        let mut csmith = Command::new("csmith");
        csmith
            .current_dir(&folder)
            .args(["--max-funcs", "5", "--seed", &seed.to_string(), "-o"])
            .arg(&path);
        assert!(csmith.status().unwrap().success());
        if let Some(checksum) = run_compiled(&path, folder.path()) {
            compared += 1;
            wrong.extend(check(&path, &checksum).err().map(|why| format!("seed {seed}: {why}")));
        }
    }
    println!("compared {compared} programs");
    assert!(compared > seeds / 2 && wrong.is_empty(), "{wrong:#?}");
}
