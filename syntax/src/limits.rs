//! Sizes past which input is refused, so that no file can exhaust time, memory or the stack.

/// How many bytes a script, a litmus test or an archive may have.
pub const FILE_BYTES: usize = palisade_source::FILE_BYTES;

/// How many tokens one script may have.
pub const TOKENS: usize = 2_000_000;

/// How deeply brackets, blocks and operators may nest. A list or a chain is one level.
pub const NESTING: usize = 200;

/// How many operands a chain of operators may have, and how many statements a block.
pub const LENGTH: usize = 20_000;

/// How many digits a number may have.
pub const DIGITS: usize = 19_729;

/// How many states a protocol may list, and how many elements a table.
pub const CASES: usize = 256;

/// How long a chain of scripts may be, each using the next.
pub const USE_DEPTH: usize = 64;

/// How many errors one run reports.
pub const ERRORS: usize = 50;

/// How many bytes of one term are printed. A shared term can be exponentially long as text.
pub const PRINTED_BYTES: usize = 1 << 20;
