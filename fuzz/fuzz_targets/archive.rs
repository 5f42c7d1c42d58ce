//! Any bytes are an archive, or are unusable at a line of the text.

#![no_main]

use palisade_kernel::archive::{Archive, Failure};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = palisade_syntax::decode(bytes) else { return };
    if let Err(failure) = Archive::parse(&text) {
        let Failure::Syntax { line, .. } = failure else { panic!("{failure}") };
        assert!(line <= text.split('\n').count(), "{failure}");
    }
});
