//! Lines of a program that has several files.

/// The low bits of a line are its number, and the others are the position of its file.
const NUMBER_BITS: u32 = 22;
const LAST_NUMBER: u32 = (1 << NUMBER_BITS) - 1;

/// What stands for line `number` of the file at position `file`. In file 0 it is just the number.
pub fn line_in(file: usize, number: usize) -> u32 {
    let within = |value: usize, last: u32| u32::try_from(value).map_or(last, |it| it.min(last));
    within(file, u32::MAX >> NUMBER_BITS) << NUMBER_BITS | within(number, LAST_NUMBER)
}

pub(crate) fn file_of(line: u32) -> usize {
    (line >> NUMBER_BITS) as usize
}

pub(crate) fn number_of(line: u32) -> u32 {
    line & LAST_NUMBER
}
