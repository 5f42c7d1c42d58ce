//! `palisade explore` on C.

use crate::sandbox::Sandbox;

const COUNTER: &str = "struct counter { int n; };\n#define BUMP(it) (it)->n++\n";
const MAIN: &str = r#"#include <pthread.h>
#include <counter.h>
struct counter shared; // Zähler
void *run(void *it) {
    struct counter *counter = it;
    BUMP(counter);
    return 0;
}
int main(void) {
    pthread_t t;
    for (int i = 0; i < \
         N; i++) pthread_create(&t, 0, run, &shared);
}
"#;

#[test]
fn the_verdict_follows_the_flags_and_names_the_users_line() {
    let sandbox = Sandbox::with(&[("main.c", MAIN), ("lib/counter.h", COUNTER)]);
    sandbox
        .run("explore main.c -Ilib -DN --json")
        .prints(0, &[r#""verdict":"safe","executions":1"#]);
    sandbox
        .run("explore main.c -I lib -D N=2")
        .prints(1, &["data race on `counter->n`", "main.c:6"]);
    sandbox
        .run("explore main.c -DN")
        .says(2, &["main.c:2:10", "cannot find the header `counter.h`"]);
    sandbox.run("explore main.c -Ilib").says(2, &["main.c:12:10", "unknown name `N`"]);
}

#[test]
fn only_a_file_that_is_named_needs_a_main() {
    let sandbox = Sandbox::with(&[("library.c", COUNTER), ("main.c", "int main(void) {}")]);
    sandbox.run("explore library.c").says(2, &["has no `main`"]);
    sandbox.run("explore .").says(0, &["is passed over"]);
}

#[test]
fn files_as_people_save_them_give_the_same_result() {
    let sandbox = Sandbox::with(&[("main.c", MAIN), ("counter.h", COUNTER)]);
    let clean = sandbox.run("explore main.c -I . -DN=2").out;
    let savers: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|it| it as u8).collect(),
        |text| text.replace('\n', " \n").trim_end().into(),
    ];
    for save in savers {
        std::fs::write(sandbox.path("main.c"), save(MAIN)).unwrap();
        std::fs::write(sandbox.path("counter.h"), save(COUNTER)).unwrap();
        assert_eq!(sandbox.run("explore main.c -I . -DN=2").out, clean);
    }
}

const STEP: &str = "#include <stdatomic.h>
static unsigned next(unsigned n) {
    return n + 1;
}
";

const ABOUT_STEP: &str = r#"logic gps;
use "step.h" without overflow;
fn twice() { next(next(1)) }
theorem direct: { true } next(1) { result == 2 } by { auto }
theorem indirect: { true } twice() { result == 3 } by { auto }
theorem apart: { true } 7 { result == 7 } by { auto }
"#;

#[test]
fn a_theorem_shows_that_it_is_without_overflow_wherever_it_is_printed() {
    let sandbox = Sandbox::with(&[("step.h", STEP), ("a.pal", ABOUT_STEP)]);
    for command in ["check a.pal --emit-beside", "replay a.ron", "replay a.ron --against a.pal"] {
        for format in ["text", "json", "diagnostics"] {
            let run = sandbox.run(&format!("{command} --format {format}"));
            let shows = |name| {
                let line = run.prints(0, &[]).out.lines().find(|line| line.contains(name));
                line.unwrap().contains("without overflow")
            };
            assert!(shows("indirect") && !shows("apart"), "{run:#?}");
        }
    }
    sandbox.run("report a.pal -o a.html").says(0, &[]);
    assert_eq!(sandbox.read("a.html").matches("proved, without overflow").count(), 4);
}

#[test]
fn an_archive_is_stale_once_the_code_of_a_header_or_its_condition_changes() {
    let sandbox = Sandbox::with(&[("step.h", STEP), ("a.pal", ABOUT_STEP)]);
    sandbox.run("check a.pal --emit-beside").prints(0, &[]);
    sandbox.write("step.h", format!("// A comment changes nothing.\n{STEP}"));
    sandbox.run("replay . --against .").prints(0, &[]);
    sandbox.write("step.h", STEP.replace("n + 1", "n + 2"));
    sandbox
        .run("replay . --against .")
        .says(1, &["does not prove `indirect`", "write the archive again"]);
    sandbox.write("step.h", STEP);
    sandbox.write("a.pal", ABOUT_STEP.replace(" without overflow", ""));
    sandbox.run("replay . --against .").says(1, &["does not prove `indirect`"]);
}

#[test]
fn errors_and_outlines_point_into_the_header() {
    let sandbox = Sandbox::with(&[("step.h", STEP), ("a.pal", ABOUT_STEP)]);
    sandbox.run("report a.pal -o a.html").says(0, &[]);
    let page = sandbox.read("a.html");
    let listing = page.split_once("In step.h:").unwrap().1.split("Rests on").next().unwrap();
    assert!(listing.contains("class=\"assertion\"") && listing.contains(" n + 1;"), "{listing}");
    sandbox.write("step.h", STEP.replace("n + 1", "n / (n - 1)"));
    sandbox.run("check a.pal").says(1, &["--> step.h:3:12"]);
}
