//! Programs with a few words changed are read or refused, and never cause a panic.

use std::fs;

use palisade_c::{Options, Reach};
use palisade_models::machine::{self, Settings};

use crate::{Files, programs};

fn words(text: &str) -> Vec<&str> {
    let is_in_word = |it: &u8| it.is_ascii_alphanumeric() || *it == b'_' || !it.is_ascii();
    let chunks = text.as_bytes().chunk_by(|a, b| is_in_word(a) && is_in_word(b) || *b == b' ');
    chunks.map(|chunk| str::from_utf8(chunk).unwrap()).collect()
}

fn mutated(words: &[&str], random: &mut fastrand::Rng) -> String {
    let mut words = words.to_vec();
    let is_word = |word: &str| word.starts_with(|it: char| it.is_alphanumeric() || it == '_');
    for _ in 0..random.usize(1..3) {
        let (at, from) = (random.usize(..words.len()), random.usize(..words.len()));
        match random.u8(..8) {
            0 => _ = words.remove(at),
            1 => words.insert(at, words[from]),
            2 => {
                words[at] = ["0 ", "-1 ", "0x7fffffffffffffff ", "void ", "*", "&", "{}"][from % 7]
            }
            // Like for like, which mostly keeps the syntax and so reaches the later stages.
            _ => {
                let like = words[from..].iter().find(|it| is_word(it) == is_word(words[at]));
                words[at] = like.unwrap_or(&words[at]);
            }
        }
    }
    words.concat()
}

/// Whether `text` was explored.
fn is_explored(text: &str) -> bool {
    let (unit, sources) = Files(&[("t.c", text)]).unit(&Options::default(), Reach::Everything);
    match unit.and_then(|unit| unit.executable(&sources).transpose()) {
        Ok(code) => code.is_some_and(|code| {
            let options = palisade_models::Options { budget: Some(50), ..Default::default() };
            machine::explore(&code, &Settings { options, ..Settings::default() }).is_ok()
        }),
        Err(error) => {
            assert!(sources.text(error.span.file).get(error.span.range()).is_some(), "{error:?}");
            false
        }
    }
}

/// `C_MUTATIONS` says how many to try of each program.
#[test]
fn mutated_programs_cause_no_panic() {
    let count = std::env::var("C_MUTATIONS").map_or(30, |count| count.parse().unwrap());
    let (mut explored, mut panics) = (0, Vec::new());
    for path in programs("tests/sequential") {
        let text = fs::read_to_string(&path).unwrap();
        let words = words(&text);
        for seed in 0..count {
            let text = mutated(&words, &mut fastrand::Rng::with_seed(seed));
            match std::panic::catch_unwind(|| is_explored(&text)) {
                Ok(is_explored) => explored += usize::from(is_explored),
                Err(_) => panics.push(format!("{} with seed {seed}", path.display())),
            }
        }
    }
    println!("explored {explored} programs");
    assert!(explored > 0 && panics.is_empty(), "{panics:#?}");
}
