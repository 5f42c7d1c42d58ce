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
