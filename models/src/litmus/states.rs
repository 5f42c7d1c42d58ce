//! A set of final states, which may run to millions.
//!
//! Nearly every value is small, so a state is kept as bytes, one for each small value. The bytes
//! sort as the values do.

use rustc_hash::FxHashSet;

/// Each of these stands before the eight bytes of a value that is not small.
const LOW: u8 = u8::MIN;
const HIGH: u8 = u8::MAX;
/// The byte of a small value is that value plus this.
const ZERO: i64 = 128;

#[derive(Debug, Default)]
pub(super) struct States {
    seen: FxHashSet<Box<[u8]>>,
    /// Lets a state that is already known be looked up without an allocation.
    buffer: Vec<u8>,
}

impl States {
    pub(super) fn insert(&mut self, values: impl Iterator<Item = i64>) {
        self.buffer.clear();
        for value in values {
            match u8::try_from(value.saturating_add(ZERO)) {
                Ok(byte) if byte != LOW && byte != HIGH => self.buffer.push(byte),
                _ => {
                    self.buffer.push(if value < 0 { LOW } else { HIGH });
                    self.buffer.extend(value.to_be_bytes());
                }
            }
        }
        if !self.seen.contains(self.buffer.as_slice()) {
            self.seen.insert(self.buffer.as_slice().into());
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.seen.extend(other.seen);
    }

    pub(super) fn into_sorted(self) -> Vec<FinalState> {
        let mut states: Vec<_> = self.seen.into_iter().map(FinalState).collect();
        states.sort_unstable();
        states
    }
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FinalState(Box<[u8]>);

impl FinalState {
    pub(super) fn values(&self) -> impl Iterator<Item = i64> + '_ {
        let mut rest = &*self.0;
        std::iter::from_fn(move || match *rest.split_off_first()? {
            LOW | HIGH => Some(i64::from_be_bytes(rest.split_off(..8)?.try_into().ok()?)),
            byte => Some(i64::from(byte) - ZERO),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn states_come_back_once_each_and_in_numeric_order() {
        let values = [i64::MIN, -300, -129, -128, -127, -1, 0, 126, 127, 128, 1 << 40, i64::MAX];
        let pairs: Vec<_> = values.iter().flat_map(|&a| values.map(|b| vec![a, b])).collect();
        let mut states = States::default();
        for pair in pairs.iter().rev().chain(&pairs) {
            states.insert(pair.iter().copied());
        }
        let sorted: Vec<Vec<_>> =
            states.into_sorted().iter().map(|state| state.values().collect()).collect();
        assert_eq!(sorted, pairs);
    }
}
