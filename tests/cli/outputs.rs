//! No output takes the place of somebody's work.

use std::fs;

use crate::sandbox::{CELL, RACY, Sandbox};

const THREADS: &str = "logic threads;\nprogram p { shared x = 0; thread { x = 1; } }\n";

const WRITERS: [&str; 5] = [
    "explore racy.pal --svg",
    "explore racy.pal --dot",
    "draw threads.pal p --svg",
    "draw threads.pal p --dot",
    "report cell.pal -o",
];

fn sandbox() -> Sandbox {
    Sandbox::with(&[("racy.pal", RACY), ("cell.pal", CELL), ("threads.pal", THREADS)])
}

#[test]
fn a_file_of_a_kind_that_we_read_is_never_written() {
    let sandbox = sandbox();
    for writer in WRITERS {
        for name in ["a.pal", "a.ron", "a.litmus", "a.c", "a.h", "A.PAL"] {
            sandbox.run(&format!("{writer} {name}")).says(2, &["is no name for"]);
            assert!(!sandbox.path(name).exists());
        }
    }
    sandbox
        .run("explore --svg cell.pal racy.pal")
        .says(2, &["`cell.pal` is no name for a picture"]);
    assert_eq!(sandbox.read("cell.pal"), CELL);
}

#[test]
fn a_file_of_another_name_is_replaced_only_if_it_is_an_output() {
    let sandbox = sandbox();
    sandbox.write("table.inc", "1, 2, 3");
    sandbox.write("scratch", "");
    for writer in WRITERS {
        sandbox.run(&format!("{writer} table.inc")).says(2, &["holds something that is not"]);
        assert!(sandbox.run(&format!("{writer} scratch")).status < 2, "{writer}");
    }
    assert_eq!(sandbox.read("table.inc"), "1, 2, 3");
    sandbox.run("explore racy.pal --svg both --dot ./both").says(2, &["is named twice"]);
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_an_output_to_a_script() {
    use std::os::unix::fs::symlink;

    let sandbox = sandbox();
    symlink("cell.pal", sandbox.path("soft.svg")).unwrap();
    symlink("racy.pal", sandbox.path("cell.ron")).unwrap();
    fs::hard_link(sandbox.path("cell.pal"), sandbox.path("hard.svg")).unwrap();
    sandbox.run("explore racy.pal --svg soft.svg").says(2, &["is no name for a picture"]);
    sandbox.run("check cell.pal --emit-beside").says(2, &["which is no archive"]);
    sandbox.run("explore racy.pal --svg hard.svg").prints(1, &["data race"]);
    assert_eq!([sandbox.read("cell.pal"), sandbox.read("racy.pal")], [CELL, RACY]);
}

#[test]
fn a_read_only_file_is_left_alone() {
    let sandbox = sandbox();
    for (name, command) in
        [("cell.ron", "check . --emit-beside"), ("a.svg", "explore racy.pal --svg a.svg")]
    {
        sandbox.write(name, "mine");
        let mut permissions = sandbox.path(name).metadata().unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(sandbox.path(name), permissions).unwrap();
        sandbox.run(command).says(2, &["it is read-only"]);
        assert_eq!(sandbox.read(name), "mine");
    }
}
