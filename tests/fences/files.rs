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
