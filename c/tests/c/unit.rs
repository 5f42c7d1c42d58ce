//! What a unit tells the tools that use it.

use palisade_c::{Options, Reach};
use palisade_program::tree::{Kind, Operation, Order, Storage};

use crate::{Files, written};

const LOCK: &str = "
#include <stdatomic.h>
#include <outside.h>
#define TAKE memory_order_acquire
#define SLOTS (2 * N + sizeof(lock))
#define STATEMENT do {} while (0)
enum { OPEN, SHUT };
typedef struct spin { atomic_int word; } lock;
static inline void take(lock *it) {
    int seen = OPEN;
    while (!atomic_compare_exchange_weak_explicit(&it->word, &seen, SHUT, TAKE, memory_order_consume)) seen = OPEN;
    __atomic_store_n(&it->word, SHUT, __ATOMIC_RELEASE);
    atomic_store(&it->word, SHUT);
}
static inline double unusable(void) { return 0.5; }
";

const FILES: Files = Files(&[
    ("t.c", "#include \"lock.h\""),
    ("lock.h", LOCK),
    ("first/outside.h", "#pragma once\n#include_next <outside.h>\n#include <outside.h>"),
    ("second/outside.h", "#define OUTSIDE FLAG"),
]);

fn options() -> Options {
    Options {
        include: vec!["first".into(), "second".into()],
        defines: vec!["N=3".into(), "FLAG".into()],
    }
}

#[test]
fn it_has_the_names_of_the_source() {
    let (unit, sources) = FILES.unit(&options(), Reach::Everything);
    let unit = unit.unwrap();
    let constants: Vec<_> = unit.constants.iter().map(|(name, it)| (&**name, it.value)).collect();
    assert_eq!(
        constants,
        [
            ("FLAG", 1),
            ("N", 3),
            ("OPEN", 0),
            ("OUTSIDE", 1),
            ("SHUT", 1),
            ("SLOTS", 10),
            ("TAKE", 2)
        ]
    );
    assert!(unit.records.keys().map(|name| &**name).eq(["lock", "spin"]));
    assert!(unit.quoted.iter().map(|file| sources.name(*file)).eq(["t.c", "lock.h"]));
    assert!(
        unit.entry().is_none()
            && matches!(unit.program.functions["unusable"].body.kind, Kind::Refused(_))
    );
    let seen = unit.program.functions["take"]
        .variables
        .iter()
        .find(|it| it.name.as_deref() == Some("seen"));
    assert!(matches!(seen.unwrap().storage, Storage::Register(_)));
    assert!(
        written(&unit.warnings[0], &sources)
            .starts_with("lock.h:11:81: `consume` is taken as `relaxed`")
    );
}

#[test]
fn each_order_knows_the_word_that_names_it() {
    let (unit, sources) = FILES.unit(&options(), Reach::Everything);
    let unit = unit.unwrap();
    let orderings =
        unit.program.functions["take"].body.descendants().flat_map(|it| match &it.kind {
            Kind::Do(Operation::CompareExchange { success, failure, .. }, ..) => {
                vec![*success, *failure]
            }
            Kind::Do(Operation::Store(_, ordering), ..) => vec![*ordering],
            _ => Vec::new(),
        });
    let found: Vec<_> =
        orderings.map(|it| (it.order, it.word.map(|word| sources.place(word)))).collect();
    let at = |place: &str| Some(format!("lock.h:{place}"));
    let expected = [
        (Order::Acquire, at("11:75")),
        (Order::Relaxed, at("11:81")),
        (Order::Release, at("12:39")),
        (Order::Sequential, at("13:5")),
    ];
    assert_eq!(found, expected);
}

#[test]
fn only_tangled_jumps_are_left_as_jumps() {
    let text = "
        int nested(int n) {
        retry:
            switch (n--) { case 0: goto out; case 1 ... 3: goto retry; default: n /= 2; }
        inner:
            if (n > 9) { n--; goto inner; }
            if (n) goto retry;
        out:
            return n;
        }
        int tangled(int n) { if (n) goto middle; top: n++; middle: if (n < 5) goto top; return n; }
        int main(void) { return nested(40) * 100 + tangled(0) * 10 + tangled(7); }";
    let files = Files(&[("t.c", text)]);
    let program = files.unit(&Options::default(), Reach::Main).0.unwrap().program;
    let jumps = |name: &str| {
        let mut parts = program.functions[name].body.descendants();
        parts.any(|it| matches!(it.kind, Kind::Goto(_)))
    };
    assert!(!jumps("nested") && jumps("tangled"));
    assert!(files.explore(&Options::default()).unwrap().0.results().eq([-43]));
}
