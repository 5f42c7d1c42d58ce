//! The scripts and commands in the README and in `docs/`.
//!
//! A page runs from top to bottom in a folder that starts with a copy of `proofs/`. A block that opens
//! with `// NAME.EXTENSION` becomes that file. In a `console` block, a command follows `$ ` and its
//! output stands below it, with `…` on a line of its own for any lines left out. In an `sh` block
//! each line is a command, which must succeed.

use std::io::{self, Read};
use std::process::{Command, Stdio};

use crate::parallel;
use crate::repository::{self, ROOT, files};
use crate::sandbox::Sandbox;
use crate::verdicts;

/// The tests of the commands run the `console` blocks of this page.
const COMMANDS: &str = "docs/commands.md";

#[test]
fn every_page_tells_the_truth() {
    let mut pages = files("docs", ".md");
    pages.push("README.md".to_owned());
    parallel::map(&pages, |page| follow(page));
}

fn follow(page: &str) {
    let (sandbox, text) = (repository::copy(&["proofs"]), repository::read(page));
    let mut reasons = Vec::new();
    for (number, block) in text.split("\n```").skip(1).step_by(2).enumerate() {
        let (language, body) = block.split_once('\n').unwrap_or((block, ""));
        let name = file_name(body).map(str::to_owned);
        let name =
            name.unwrap_or_else(|| format!("{}-{number}.{language}", page.replace('/', "-")));
        sandbox.write(&name, format!("{body}\n"));
        match language {
            "pal" => reasons.extend(verdicts::confirm(&sandbox, &name)),
            "console" if page != COMMANDS => compare(&sandbox, page, body),
            "sh" => body.lines().filter_map(|line| run(&sandbox, line)).for_each(|screen| {
                assert!(screen.succeeded, "{page}:\n{body}\n{}", screen.text);
            }),
            _ => {}
        }
    }
    verdicts::pin(page, &reasons);
}

fn file_name(block: &str) -> Option<&str> {
    let name = block.lines().next()?.strip_prefix("// ")?;
    (!name.contains(' ') && name.trim_end_matches('.').contains('.')).then_some(name)
}

fn compare(sandbox: &Sandbox, page: &str, block: &str) {
    for example in format!("\n{block}").split("\n$ ").skip(1) {
        let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
        if let Some(Screen { text, .. }) = run(sandbox, line) {
            assert!(fits(&lines(shown), &lines(&text)), "{page}: `{line}` prints\n{text}");
        }
    }
}

fn lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

/// Whether `printed` is `shown`, with any lines for each `…`.
fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"…", rest)) => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        Some((line, rest)) => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}

/// Both streams of a command, as a terminal would show them.
struct Screen {
    text: String,
    succeeded: bool,
}

/// Runs `line`, if it runs Palisade or one of its Rust examples.
fn run(sandbox: &Sandbox, line: &str) -> Option<Screen> {
    let mut command = command(sandbox, line.split(" #").next()?)?;
    let (mut reader, writer) = io::pipe().unwrap();
    command.stdin(Stdio::null()).stdout(writer.try_clone().unwrap()).stderr(writer);
    let mut child = command.spawn().unwrap();
    // The pipe ends only when the command has let go of its copies.
    drop(command);
    let mut text = String::new();
    reader.read_to_string(&mut text).unwrap();
    Some(Screen { text, succeeded: child.wait().unwrap().success() })
}

fn command(sandbox: &Sandbox, line: &str) -> Option<Command> {
    assert!(!line.contains("--watch"), "`{line}` never ends: mention it outside a block");
    if let Some(arguments) = line.strip_prefix("palisade ") {
        return Some(sandbox.command(arguments));
    }
    let rest = line.strip_prefix("cargo run")?;
    if !rest.contains("--example") {
        return Some(
            sandbox.command(rest.split_once(" -- ").map_or("", |(_, arguments)| arguments)),
        );
    }
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--manifest-path", &format!("{ROOT}/Cargo.toml")]);
    cargo.args(
        rest.split_whitespace().filter(|word| !["--release", "-q", "--quiet"].contains(word)),
    );
    cargo.current_dir(sandbox.path(""));
    Some(cargo)
}

#[test]
fn the_rust_in_the_guide_to_pcms_is_that_of_the_example() {
    let (page, example) =
        (repository::read("docs/pcms.md"), repository::read("examples/own_pcm.rs"));
    let shown = page.split("```rust\n").nth(1).unwrap().split("```").next().unwrap();
    let words = |text: &str| text.split_whitespace().collect::<String>();
    assert!(words(&example).contains(&words(shown)));
}

#[test]
fn only_an_ellipsis_leaves_lines_out() {
    assert!(fits(&["a", "…", "d"], &["a", "b", "c", "d"]));
    assert!(!fits(&["a", "d"], &["a", "b", "d"]));
    assert!(!fits(&["…", "b"], &["a", "b", "c"]));
}
