//! The standard library, built into the binary.

/// The name and the text of each module that `use NAME;` can take.
pub const LIBRARY: &[(&str, &str)] = &[
    // One line for each file in `library/`.
    ("arithmetic", include_str!("../../library/arithmetic.pal")),
    ("cells", include_str!("../../library/cells.pal")),
    ("counters", include_str!("../../library/counters.pal")),
    ("flags", include_str!("../../library/flags.pal")),
    ("fractions", include_str!("../../library/fractions.pal")),
    ("handles", include_str!("../../library/handles.pal")),
    ("locks", include_str!("../../library/locks.pal")),
    ("monotone", include_str!("../../library/monotone.pal")),
    ("mutexes", include_str!("../../library/mutexes.pal")),
    ("one_shots", include_str!("../../library/one_shots.pal")),
    ("readers", include_str!("../../library/readers.pal")),
    ("seats", include_str!("../../library/seats.pal")),
    ("tallies", include_str!("../../library/tallies.pal")),
    ("tasks", include_str!("../../library/tasks.pal")),
    ("threads", include_str!("../../library/threads.pal")),
    ("tickets", include_str!("../../library/tickets.pal")),
    ("tokens", include_str!("../../library/tokens.pal")),
];
