//! Sizes past which the kernel refuses its input, so that no input can exhaust time or memory.

/// How deeply a term may nest. Each statement of a block counts as one level.
pub const TERM_DEPTH: u32 = 50_000;

/// How many distinct terms one thread may hold at a time.
pub const LIVE_TERMS: usize = 1_500_000;

/// How many other terms may have the hash of a new one. Only terms made to collide come near this.
pub(crate) const COLLISIONS: usize = 100;

/// How many conjuncts one `**` may have.
pub const CONJUNCTS: u32 = 200_000;

/// How many constructors one sort may have.
pub const SORT_SIZE: usize = 256;

/// How many bits an integer may have. The logic's integers are unbounded, but its literals are not.
pub const INTEGER_BITS: u64 = 65_536;

/// How much [`work`](crate::work) one certificate may take.
pub const CERTIFICATE_WORK: u64 = 100_000_000;

/// How much work a replay may take, besides [`WORK_PER_BYTE`].
pub const REPLAY_WORK: u64 = 100_000_000;

/// How much more it may take for each byte of its archive.
pub const WORK_PER_BYTE: u64 = 100;

/// How many fixed threads a program may have, with its copies.
pub const THREADS: u64 = 1_000;

/// How many of their groups may have copies, in a proof for any number of them.
pub const CROWDS: usize = 8;

/// How many statements and local variables those threads may have together.
pub const PROGRAM_SIZE: u64 = 100_000;

/// How deeply their statements may nest. A block and its `if` or `while` are a level each.
pub const NESTING: u32 = 256;

/// How many loads and stores those threads may have under `timestamps`.
pub const ACCESSES: usize = 500;

/// How much work it may be to list their reorderings under a table. A unit is a look at one node.
pub const GRAPH_WORK: usize = 10_000_000;

/// How much of that work each guarded command counts for.
pub(crate) const GRAPH_STEP: usize = 200;
