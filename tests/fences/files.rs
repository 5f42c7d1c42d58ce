//! What `--write` keeps.

use std::fs;

use crate::sandbox::Sandbox;
use crate::{RECEIVE, SEND, passing, rewrite};

#[test]
fn the_spelling_of_orders() {
    for (strong, release) in [
        ("seq_cst", "release"),
        ("Ordering::SeqCst", "Ordering::Release"),
        ("memory_order_seq_cst", "memory_order_release"),
    ] {
        let script = |order| passing(&SEND.replace("rel", order), RECEIVE);
        assert_eq!(rewrite(&script(strong)).1, script(release));
    }
}

#[test]
fn the_encoding_and_the_line_ends() {
    let encodings: [fn(String) -> Vec<u8>; 5] = [
        |text| format!("\u{feff}// 🦀\n{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").trim_end().into(),
        |text| text.chars().map(|latin| latin as u8).collect(),
        |text| {
            let text = format!("\u{feff}// 🦀\n{text}").replace('\n', "\r\n");
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        },
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let strong = format!("// café\n\tfence(acq);\n{}", SEND.replace("rel", "sc"));
    let [strong, weak] = [strong, format!("// café\n{SEND}")].map(|send| passing(&send, RECEIVE));
    for encode in encodings {
        let sandbox = Sandbox::with(&[]);
        sandbox.write("a.pal", encode(strong.clone()));
        sandbox.run("fences a.pal --write").says(0, &["has been rewritten"]);
        assert_eq!(fs::read(sandbox.path("a.pal")).unwrap(), encode(weak.clone()));
    }
}

#[cfg(unix)]
#[test]
fn a_link_and_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let sandbox = Sandbox::with(&[("real.pal", &passing(&SEND.replace("rel", "sc"), RECEIVE))]);
    fs::set_permissions(sandbox.path("real.pal"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.pal", sandbox.path("link.pal")).unwrap();
    sandbox.run("fences link.pal --write").says(0, &["has been rewritten"]);
    assert_eq!(sandbox.read("real.pal"), passing(SEND, RECEIVE));
    assert_eq!(sandbox.path("real.pal").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

fn strong() -> String {
    passing(&SEND.replace("rel", "sc"), RECEIVE)
}

#[test]
fn a_read_only_file() {
    let sandbox = Sandbox::with(&[("a.pal", &strong())]);
    let mut permissions = sandbox.path("a.pal").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(sandbox.path("a.pal"), permissions).unwrap();
    let run = sandbox.run("fences a.pal --write");
    assert!(!run.says(2, &["cannot write `a.pal`: it is read-only"]).err.contains("rewritten"));
    assert_eq!(sandbox.read("a.pal"), strong());
}

#[cfg(unix)]
#[test]
fn the_owner_and_every_name() {
    use std::os::unix::fs::{MetadataExt, chown};

    let sandbox = Sandbox::with(&[("a.pal", &strong()), ("b.pal", &strong())]);
    fs::hard_link(sandbox.path("b.pal"), sandbox.path("twin.pal")).unwrap();
    for name in ["a.pal", "b.pal"] {
        let owner = || sandbox.path(name).metadata().map(|it| (it.uid(), it.gid())).unwrap();
        // Only root can give a file away, and only root's run could take it back.
        _ = chown(sandbox.path(name), Some(1234), Some(5678));
        let before = owner();
        sandbox.run(&format!("fences {name} --write")).says(0, &["has been rewritten"]);
        assert_eq!(owner(), before);
    }
    assert_eq!(sandbox.read("twin.pal"), passing(SEND, RECEIVE));
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 3);
}

/// `file` after the unified `diff`, each of whose old lines must have the file's own bytes.
fn patched(file: &[u8], diff: &str) -> Vec<u8> {
    let old: Vec<&[u8]> = file.split_inclusive(|byte| *byte == b'\n').collect();
    let diff = diff.replace("\n\\ No newline at end of file\n", "\0");
    let (mut new, mut at) = (Vec::new(), 0);
    for line in diff.split_inclusive(['\n', '\0']).skip(2) {
        let (sign, text) = line.trim_end_matches('\0').split_at(1);
        if sign == "@" {
            let start: usize = text[3..].split([',', ' ']).next().unwrap().parse().unwrap();
            new.extend(old[at..start - 1].concat());
            at = start - 1;
            continue;
        }
        if sign != "+" {
            assert_eq!(old[at], text.as_bytes());
            at += 1;
        }
        if sign != "-" {
            new.extend(text.as_bytes());
        }
    }
    [new, old[at..].concat()].concat()
}

#[test]
fn the_diff_does_what_write_does() {
    let commented = |comment: &str| strong().replace("42, na);", &format!("42, na); // {comment}"));
    let one_line =
        strong().lines().filter(|it| !it.starts_with("//")).collect::<Vec<_>>().join(" ");
    for file in [
        strong().replace('\n', "\r\n").into_bytes(),
        strong().replacen('\n', "\r\n", 9).into_bytes(),
        format!("\u{feff}{one_line}").into_bytes(),
        commented("café").chars().map(|latin| latin as u8).collect(),
        commented("\u{1b}[2J").into_bytes(),
    ] {
        let sandbox = Sandbox::with(&[]);
        sandbox.write("a.pal", &file);
        let diff = sandbox.run("fences a.pal").out;
        assert!(!diff.contains('\u{1b}'));
        sandbox.run("fences a.pal --write").says(0, &["has been rewritten"]);
        assert_eq!(patched(&file, &diff), fs::read(sandbox.path("a.pal")).unwrap(), "{diff}");
    }
}

#[test]
fn a_diff_that_cannot_apply_says_so() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("a.pal", Vec::from_iter(strong().encode_utf16().flat_map(u16::to_le_bytes)));
    sandbox
        .run("fences a.pal")
        .prints(0, &["+    store(flag, 1, rel)"])
        .says(0, &["use `--write`"]);
}
