//! The standard library, built into the binary.

/// The name and the text of each module that `use NAME;` can take.
pub const LIBRARY: &[(&str, &str)] = &[
    // One line for each file in `library/`.
    ("tokens", include_str!("../library/tokens.pal")),
];
