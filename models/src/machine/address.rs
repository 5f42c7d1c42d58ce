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
