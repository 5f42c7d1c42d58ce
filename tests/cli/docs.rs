//! The examples on the pages about commands and archives.

use std::io::Read;

use crate::sandbox::Sandbox;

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

#[test]
fn the_example_of_an_archive_replays() {
    let (_, archive) = blocks(include_str!("../../docs/archives.md")).next().unwrap();
    let run = Sandbox::with(&[("a.ron", archive)]).run("replay a.ron");
    run.prints(0, &["theorem opens(x: Int): cell(x) |- x |-> 42"]);
}
