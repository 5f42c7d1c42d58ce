//! Addresses are integers, far from those that programs count with and far from each other.
//!
//! Each block of cells starts in the middle of a slot of its own, so a pointer that strays a
//! little either way is in no block, and can still be shown by the name of the block it left.

const TAG_BIT: u32 = 60;
const SLOT_BITS: u32 = 24;
const MIDDLE: i64 = 1 << (SLOT_BITS - 1);

/// The first address of the block in the slot that the low bits of `number` select.
pub(crate) fn block(number: u64) -> i64 {
    let slot = (number << SLOT_BITS) & ((1 << TAG_BIT) - 1);
    (1 << TAG_BIT) | slot as i64 | MIDDLE
}

/// C's addresses fit in 47 bits, since programs keep tags in the others. Its slots from here on
/// are for the objects that exist before the first thread starts, and then come the rest.
const FIRST_EARLY_SLOT: i64 = 1 << 16;
const FIRST_LATE_SLOT: i64 = 1 << 22;
const FIRST_FUNCTION: i64 = 1 << 38;
const FUNCTION_SPACING: i64 = 16;

/// The address of an object of C that exists before the first thread starts.
pub(super) fn early(index: usize) -> i64 {
    (FIRST_EARLY_SLOT + index as i64) << SLOT_BITS | MIDDLE
}

pub(super) fn early_index(address: i64) -> Option<usize> {
    usize::try_from((address >> SLOT_BITS) - FIRST_EARLY_SLOT).ok()
}

/// The address of any other object of C, in the slot that the low bits of `number` select.
pub(super) fn late(number: u64) -> i64 {
    (FIRST_LATE_SLOT | (number as i64 & (FIRST_LATE_SLOT - 1))) << SLOT_BITS | MIDDLE
}

pub(super) fn function(index: usize) -> i64 {
    FIRST_FUNCTION + FUNCTION_SPACING * index as i64
}

pub(super) fn function_index(address: i64) -> Option<usize> {
    let distance = address.checked_sub(FIRST_FUNCTION).filter(|it| it % FUNCTION_SPACING == 0)?;
    usize::try_from(distance / FUNCTION_SPACING).ok()
}

/// What a program calls the thread numbered `identity`. It is never 0, and never an address.
pub(super) fn handle(identity: u64) -> i64 {
    (identity >> 25) as i64 | 1 << 39
}

/// Whether `value` is an address of a script or of a litmus test.
pub(crate) fn is_address(value: i64) -> bool {
    value >> TAG_BIT == 1
}

/// The first address of the block nearest to `address`, and the distance from it.
pub(crate) fn split(address: i64) -> (i64, i64) {
    let base = (address >> SLOT_BITS << SLOT_BITS) | MIDDLE;
    (base, address - base)
}

/// A number for the `ordinal`th thread or block made by the thread numbered `parent`.
///
/// A counter would depend on the order in which the search ran the threads, and one execution
/// would then have several spellings. The mixing is that of Steele, Lea and Flood's SplitMix.
pub(crate) fn descendant(parent: u64, ordinal: u32) -> u64 {
    let step = 0x9e37_79b9_7f4a_7c15_u64.wrapping_mul(u64::from(ordinal) + 1);
    let mixed = parent.wrapping_add(step);
    let mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ (mixed >> 31)
}
