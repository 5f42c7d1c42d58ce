//! The examples on the pages about commands and archives.

use std::collections::BTreeSet;
use std::io::Read;

use crate::sandbox::{CELL, Sandbox};

/// The fenced blocks of `page`, each with its language.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// Both streams of a command, as a terminal would show them.
fn screen(sandbox: &Sandbox, arguments: &str) -> String {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut command = sandbox.command(arguments);
    let mut child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    drop(command);
    let mut text = String::new();
    reader.read_to_string(&mut text).unwrap();
    child.wait().unwrap();
    text
}

#[test]
fn each_command_prints_what_the_page_shows() {
    let (sandbox, mut commands) = (Sandbox::with(&[]), 0);
    for (language, text) in blocks(include_str!("../../docs/commands.md")) {
        if language != "console" {
            sandbox.write(text.lines().next().unwrap().trim_start_matches("// "), text);
            continue;
        }
        for example in text.split("$ palisade ").skip(1) {
            let (arguments, shown) = example.split_once('\n').unwrap();
            let screen = screen(&sandbox, arguments);
            let mut rest = screen.as_str();
            for part in shown.split("…\n") {
                rest = rest.split_once(part).unwrap_or_else(|| panic!("{part}\nin\n{screen}")).1;
            }
            commands += 1;
        }
    }
    assert!(commands > 0);
}

/// The words of `help` that start its lines under `heading`, such as its commands.
fn entries<'a>(help: &'a str, heading: &str) -> impl Iterator<Item = &'a str> {
    let lines = help.lines().skip_while(move |line| *line != heading).skip(1);
    let lines = lines.take_while(|line| line.is_empty() || line.starts_with(' '));
    let starts = lines.filter(|line| line.len() - line.trim_start().len() <= 6);
    starts.filter_map(|line| line.split_whitespace().find(|word| !word.ends_with(',')))
}

#[test]
fn the_page_lists_every_command_and_flag_and_no_others() {
    let (sandbox, page) = (Sandbox::with(&[]), include_str!("../../docs/commands.md"));
    let help = sandbox.run("--help").out;
    let commands: Vec<&str> = entries(&help, "Commands:").filter(|it| *it != "help").collect();
    let listed = page.lines().filter_map(|line| line.strip_prefix("| `palisade "));
    let listed = listed.map(|row| row.split([' ', '`']).next().unwrap());
    assert_eq!(BTreeSet::from_iter(listed), BTreeSet::from_iter(commands.iter().copied()));
    assert!(entries(&help, "Options:").all(|flag| page.contains(&format!("`{flag}`"))));

    for command in commands {
        let help = sandbox.run(&format!("{command} --help")).out;
        let flags: BTreeSet<_> = entries(&help, "Options:").filter(|it| *it != "--help").collect();
        let section = page.split("\n## ").find(|it| it.starts_with(&format!("`{command}`")));
        let rows = section.unwrap_or_default().lines().filter(|line| line.starts_with("| `-"));
        let words = rows.flat_map(|row| row.split('|').nth(1).unwrap().split(['`', ' ']));
        let is_long_or_only = |word: &&str| word.starts_with("--") || flags.contains(word);
        let listed: BTreeSet<_> = words.filter(is_long_or_only).collect();
        assert_eq!(listed, flags, "the table of options under `{command}` in docs/commands.md");
    }
}

#[test]
fn the_commands_of_the_workflow_run() {
    let page = include_str!("../../docs/ci.md");
    let sandbox = Sandbox::with(&[("proofs/cell.pal", CELL)]);
    sandbox.run("check proofs --emit-beside").prints(0, &[]);
    let (_, workflow) = blocks(page).find(|(language, _)| *language == "yaml").unwrap();
    let commands = workflow.lines().filter_map(|line| line.split_once("run: palisade "));
    let commands: Vec<&str> = commands.map(|(_, rest)| rest.split('>').next().unwrap()).collect();
    assert_eq!(commands.len(), 3);
    commands.iter().for_each(|command| _ = sandbox.run(command).says(0, &[]));
}

#[test]
fn the_example_of_an_archive_replays() {
    let (_, archive) = blocks(include_str!("../../docs/archives.md")).next().unwrap();
    let run = Sandbox::with(&[("a.ron", archive)]).run("replay a.ron");
    run.prints(0, &["theorem opens(x: Int): cell(x) |- x |-> 42"]);
}
