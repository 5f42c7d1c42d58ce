//! Unbounded integers, written in archives as decimal strings.

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

use crate::error::ensure;
use crate::{Error, Result, limits};

/// An integer literal or coefficient.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Integer(pub BigInt);

/// Refuses a number past [`limits::INTEGER_BITS`].
pub(crate) fn check_size(number: &BigInt) -> Result<()> {
    ensure(number.bits() <= limits::INTEGER_BITS, Error::Limit("the size of an integer"))
}

impl From<Integer> for String {
    fn from(integer: Integer) -> String {
        integer.0.to_string()
    }
}

impl TryFrom<String> for Integer {
    type Error = Error;

    fn try_from(digits: String) -> Result<Integer> {
        // Parsing is quadratic, so the length is checked first.
        ensure(
            digits.len() as u64 <= limits::INTEGER_BITS,
            Error::Limit("the size of an integer"),
        )?;
        digits.parse().map(Integer).map_err(|_| Error::Shape("a decimal integer"))
    }
}
