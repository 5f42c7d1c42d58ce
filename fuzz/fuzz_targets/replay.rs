//! Any archive is refused, or proves theorems that can be printed and of which none is `false`.
//!
//! Random bytes seldom leave an archive readable, so the mutations here keep its grammar.

#![no_main]

use std::ops::Range;

use fastrand::Rng;
use palisade_kernel::Op;
use palisade_kernel::archive::Archive;
use palisade_syntax::print_statement;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(Ok(archive)) = str::from_utf8(bytes).map(Archive::parse) else { return };
    match archive.replay() {
        Ok(replayed) => replayed.theorems().for_each(|(name, theorem)| {
            let claim = &theorem.sequent().conclusion;
            let statement = print_statement(name, claim);
            assert!(*claim.op() != Op::Bool(false), "{statement}");
        }),
        Err(failure) => drop(failure.to_string()),
    }
});

libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8], size: usize, most: usize, seed: u32| {
    match str::from_utf8(&bytes[..size])
        .ok()
        .and_then(|it| mutated(it, Rng::with_seed(seed.into())))
    {
        Some(text) if text.len() <= most => {
            bytes[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        _ => libfuzzer_sys::fuzzer_mutate(bytes, size, most),
    }
});

/// `text` with a change to one of its lines, each of which is a term or a step.
fn mutated(text: &str, mut random: Rng) -> Option<String> {
    let mut lines: Vec<&str> = text.lines().collect();
    let at = random.choice(0..lines.len())?;
    let mut line = lines[at].to_owned();
    let is_alike = |other: &&&str| other.bytes().next() == line.bytes().next();
    let other = *random.choice(lines.iter().filter(is_alike).collect::<Vec<_>>())?;
    let place = random.choice(numbers(&line))?;
    let number: u64 = line[place.clone()].parse().ok()?;
    match random.u8(..7) {
        0 => line = format!("{}{}", other.split_once(",[")?.0, &line[line.find(",[")?..]),
        1 => line.replace_range(place, &format!("{number},{}", random.u64(..=number))),
        2 => line.replace_range(place.start..place.end + line[place.end..].find(']')?, ""),
        3 => line.replace_range(place, &random.choice([u32::MAX.into(), u64::MAX])?.to_string()),
        4 => line.replace_range(place, &(number ^ 1).to_string()),
        _ => line.replace_range(place, &random.u64(..=number).to_string()),
    }
    lines[at] = &line;
    Some(lines.join("\n"))
}

/// Where `line` has numbers.
fn numbers(line: &str) -> Vec<Range<usize>> {
    let (mut found, mut start) = (Vec::new(), 0);
    for run in line.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        found.extend(run[0].is_ascii_digit().then_some(start..start + run.len()));
        start += run.len();
    }
    found
}
