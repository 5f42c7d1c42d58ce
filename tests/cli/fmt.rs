//! `palisade fmt`.

use std::fs;

use crate::sandbox::Sandbox;

const UNTIDY: &str = "logic gps;  pred p=emp; // café\n";
const TIDY: &str = "logic gps;\npred p = emp; // café\n";

#[test]
fn a_folder_is_checked_and_then_laid_out() {
    let sandbox = Sandbox::with(&[("s/a.pal", UNTIDY), ("s/b.pal", TIDY), ("s/c.txt", UNTIDY)]);
    let run = sandbox.run("fmt s --check");
    assert!(!run.prints(1, &["a.pal:1:11"]).out.contains("b.pal"));
    assert_eq!(sandbox.read("s/a.pal"), UNTIDY);
    sandbox.run("fmt s").prints(0, &[]);
    assert_eq!([sandbox.read("s/a.pal"), sandbox.read("s/c.txt")], [TIDY, UNTIDY]);
    sandbox.run("fmt s --check").prints(0, &[]);
}

#[test]
fn a_script_with_a_syntax_error_is_left_alone_and_the_rest_are_not() {
    let sandbox = Sandbox::with(&[("a.pal", "logic gps;  pred p=;"), ("b.pal", UNTIDY)]);
    sandbox.run("fmt a.pal b.pal missing.pal").says(2, &["a.pal:1:20", "missing.pal"]);
    assert_eq!([sandbox.read("a.pal"), sandbox.read("b.pal")], ["logic gps;  pred p=;", TIDY]);
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.chars().map(|c| c as u8).collect(),
        |text| {
            let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
        },
    ];
    for encode in encodings {
        let sandbox = Sandbox::with(&[]);
        sandbox.write("a.pal", encode(UNTIDY));
        sandbox.run("fmt a.pal").prints(0, &[]);
        assert_eq!(fs::read(sandbox.path("a.pal")).unwrap(), encode(TIDY));
        sandbox.run("fmt a.pal --check").prints(0, &[]);
    }
}
