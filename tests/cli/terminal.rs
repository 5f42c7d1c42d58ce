//! Help, completions, colour and pipes.

use crate::sandbox::{ARCHIVE, Run, Sandbox};

#[test]
fn each_command_has_help_with_examples() {
    for command in ["", "check", "replay", "explore", "completions"] {
        let run = Sandbox::with(&[]).run(&format!("{command} --help"));
        run.prints(0, &["Usage:", "Examples:"]);
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        Sandbox::with(&[]).run(&format!("completions {shell}")).prints(0, &["replay", "against"]);
    }
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let sandbox = Sandbox::with(&[("a.ron", ARCHIVE)]);
    let has_colour = |arguments: &str, variables: &[&str]| {
        let variables = variables.iter().map(|name| (name, "1"));
        Run::of(sandbox.command(arguments).envs(variables)).out.contains('\u{1b}')
    };
    assert!(!has_colour("replay a.ron", &[]));
    assert!(has_colour("replay a.ron", &["CLICOLOR_FORCE"]));
    assert!(!has_colour("replay a.ron", &["CLICOLOR_FORCE", "NO_COLOR"]));
    assert!(!has_colour("replay a.ron --json", &["CLICOLOR_FORCE"]));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::with(&[]);
    // More output than a pipe holds, in case another test's child has the reading end for a moment.
    sandbox.write("a.ron", ARCHIVE.replace("same", &"long".repeat(100_000)));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let run = Run::of(sandbox.command("replay a.ron").stdout(writer));
    assert_eq!((run.status, &*run.err), (141, ""));
}
