//! Any bytes are a litmus test that can be explored, or have an error whose place is in the text.

#![no_main]

use palisade_models::Options;
use palisade_models::litmus::Test;

/// Enough work for the first few executions.
const BUDGET: u64 = 300;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = palisade_syntax::decode(bytes) else { return };
    let options = Options { budget: Some(BUDGET), ..Options::default() };
    match Test::parse(&text).map(|test| test.explore(&options)) {
        Ok(Ok(outcome)) => {
            let execution = outcome.race().or_else(|| outcome.witness());
            drop((outcome.to_string(), execution.map(|it| (it.text(&text), it.svg()))));
        }
        Ok(Err(error)) => drop(error.to_string()),
        Err(error) => assert!(text.get(error.span.clone()).is_some(), "{error:?}"),
    }
});
