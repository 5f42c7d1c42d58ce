//! How much the front end takes on. Each limit counts work or size, and none reads the clock.

/// Files that are open at once, each included by the one before.
pub(crate) const INCLUDE_DEPTH: usize = 200;

/// Bytes in a file, and in all the headers that it includes.
pub(crate) const SOURCE_BYTES: usize = 16 << 20;

/// Tokens that the preprocessor reads from files, or copies while it expands macros.
pub(crate) const TOKENS: usize = 4_000_000;

/// Bytes in the tokens that macros produce.
pub(crate) const EXPANDED_BYTES: usize = 64 << 20;

/// Levels of brackets, operators, statements, types, and macro calls in the arguments of others.
pub(crate) const NESTING: usize = 1000;

/// Bytes in a type.
pub(crate) const TYPE_BYTES: u64 = 1 << 40;

/// Bytes in a variable.
pub(crate) const OBJECT_BYTES: u64 = 4 << 20;

/// Expressions that are translated, and values in initialisers.
pub(crate) const NODES: usize = 2_000_000;

/// Runs one level of a recursion, on a new stack if this one is nearly full.
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 4 << 20, level)
}
