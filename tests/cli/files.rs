//! Finding and reading files.

use crate::sandbox::{ARCHIVE, CELL, LITMUS, Run, Sandbox};

#[test]
fn folders_are_searched_in_the_order_of_names() {
    let names: Vec<String> = (0..200).map(|at| format!("in/{}/{:03}.ron", at / 50, at)).collect();
    let sandbox = Sandbox::with(&[("in/.hidden/a.ron", "?"), ("in/notes.txt", "?")]);
    names.iter().rev().for_each(|name| sandbox.write(name, ARCHIVE));
    let run = sandbox.run("replay in");
    let headings = run.prints(0, &["200 proved"]).out.lines().filter(|it| it.starts_with("in/"));
    assert!(headings.eq(&names));
}

#[cfg(unix)]
#[test]
fn a_link_to_a_folder_is_not_followed() {
    let sandbox = Sandbox::with(&[("in/a.ron", ARCHIVE)]);
    std::os::unix::fs::symlink(sandbox.path("in"), sandbox.path("in/again")).unwrap();
    sandbox.run("replay in").prints(0, &["\n1 proved"]);
}

#[test]
fn a_path_with_nothing_to_work_on_is_an_error() {
    let sandbox = Sandbox::with(&[("in/a.ron", ARCHIVE)]);
    sandbox.run("replay none.ron in").says(2, &["cannot read `none.ron`"]).prints(2, &["1 proved"]);
    sandbox.run("check in").says(2, &["`in` has no .pal files"]);
    sandbox.run("check in/a.ron").says(2, &["`palisade replay` takes"]);
    sandbox.run("check").says(2, &["<PATH>"]);
}

#[test]
fn encodings_and_odd_paths_change_nothing() {
    let cases = [("check", "pal", CELL), ("replay", "ron", ARCHIVE), ("explore", "litmus", LITMUS)];
    for (command, extension, text) in cases {
        let (sandbox, name) = (Sandbox::with(&[]), format!("mes preuves/été 1.{extension}"));
        let run = |bytes: Vec<u8>| {
            sandbox.write(&name, bytes);
            Run::of(sandbox.command(command).arg("mes preuves"))
        };
        let plain = run(text.into());
        plain.prints(0, &[]);
        for variant in [
            format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.replace(' ', "\t").trim_end().into(),
            text.replace(' ', "\u{a0}").into(),
            [text.as_bytes(), b"// caf\xe9"].concat(),
        ] {
            assert_eq!(run(variant), plain);
        }
    }
}

#[test]
fn input_past_a_limit_gets_a_short_error() {
    let script = format!("logic gps; theorem t: {} by {{ auto }}", "(".repeat(200_000));
    let run = Sandbox::with(&[("a.pal", &script)]).run("check a.pal");
    assert!(run.says(2, &["past the limit"]).err.len() < 2_000);
}
