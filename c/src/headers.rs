//! The headers that are built in.

use palisade_source::{Diagnostic, abridged};

use crate::token::Place;

/// The one that is read before every file.
pub(crate) const PREDEFINED: &str = "predefined.h";

macro_rules! headers {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../include/", $name)))),*] };
}

const HEADERS: &[(&str, &str)] = headers! {
    "alloca.h" "assert.h" "ctype.h" "err.h" "errno.h" "genmc.h" "immintrin.h" "inttypes.h"
    "iso646.h" "limits.h" "palisade/barrier.h" "palisade/condition.h" "palisade/mutex.h"
    "palisade/rwlock.h" "palisade/specific.h" "predefined.h" "pthread.h" "sched.h" "semaphore.h"
    "setjmp.h" "signal.h" "stdalign.h" "stdarg.h" "stdatomic.h" "stdbool.h" "stddef.h" "stdint.h"
    "stdio.h" "stdlib.h" "stdnoreturn.h" "string.h" "strings.h" "sys/time.h" "sys/types.h"
    "threads.h" "time.h" "unistd.h"
};

/// Nothing in these is supported, but a file may include them and not reach what they declare.
#[rustfmt::skip]
const EMPTY: &[&str] = &[
    "complex.h", "dlfcn.h", "fcntl.h", "fenv.h", "float.h", "getopt.h", "linux/futex.h",
    "locale.h", "math.h", "sys/mman.h", "sys/param.h", "sys/resource.h", "sys/stat.h",
    "sys/syscall.h", "sys/wait.h", "tgmath.h", "uchar.h", "wchar.h", "wctype.h",
];

pub(crate) fn text(name: &str) -> Option<&'static str> {
    let name = match name {
        "emmintrin.h" | "x86intrin.h" | "xmmintrin.h" => "immintrin.h",
        "malloc.h" => "stdlib.h",
        name => name,
    };
    let found = HEADERS.iter().find(|(known, _)| *known == name).map(|(_, text)| *text);
    found.or(EMPTY.contains(&name).then_some(""))
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    HEADERS.iter().map(|(name, _)| *name)
}

pub(crate) fn is_predefined(name: &str) -> bool {
    text(PREDEFINED).is_some_and(|text| declares(text, name))
}

/// The error that `name` is no `kind` of thing that is `known`, with the header that has it.
pub(crate) fn unknown<'a>(
    place: Place,
    kind: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    let error = place.error(format!("unknown {kind} `{}`", abridged(name)));
    match HEADERS.iter().find(|(_, text)| declares(text, name)) {
        Some((header, _)) => {
            let header = if header.starts_with("palisade/") { "pthread.h" } else { header };
            error.with_help(format!("add `#include <{header}>`"))
        }
        None => error.suggesting(name, known),
    }
}

/// Whether a line of `header` looks like a declaration of `name`. This serves only hints.
fn declares(header: &str, name: &str) -> bool {
    let last_word = |text: &str| text.rsplit([' ', '*']).next() == Some(name);
    header.lines().any(|line| match line.split_once(' ') {
        Some(("#define", rest)) => rest.split([' ', '(']).next() == Some(name),
        Some(("typedef" | "}", rest)) => {
            rest.split([',', ';']).any(|it| it != rest && last_word(it))
        }
        Some(("static", rest)) => rest.split('(').next().is_some_and(last_word),
        _ => name.starts_with("memory_order") && line.trim_matches([' ', ',']) == name,
    })
}
