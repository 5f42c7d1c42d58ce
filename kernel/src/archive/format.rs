//! What an archive holds, and reading it from RON.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{Error as _, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::Failure;
use crate::{Declaration, Logic, Name, Op, Rule, limits};

/// The version of the format that is written. It and all before it can be read.
pub const VERSION: u64 = 2;

/// How deeply the RON may nest. Only sorts do, by up to four levels for each constructor.
const NESTING: usize = 4 * limits::SORT_SIZE + 32;

/// An archive that has been read but not checked. All positions count from 0.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Archive {
    /// It stands first in the file, so that it is judged before anything that it may change.
    #[serde(deserialize_with = "version")]
    pub(super) version: u64,
    pub(super) logic: Logic,
    /// Each term is an operator on earlier terms.
    #[serde(deserialize_with = "terms")]
    pub(super) terms: Vec<(Op, Vec<usize>)>,
    #[serde(deserialize_with = "steps")]
    pub(super) steps: Vec<Entry>,
    /// The length of its text.
    #[serde(skip)]
    pub(super) bytes: u64,
}

/// One step of an archive. It refers to terms, and to earlier `By` steps, by their positions.
#[derive(Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Entry {
    /// Applies a rule to terms and premises.
    By(Rule, Vec<usize>, Vec<usize>),
    /// Makes a declaration, given the steps that prove its obligations.
    Declare(Box<Declaration<usize>>, Vec<usize>),
    /// Gives a name to what a step proved.
    Theorem(Name, usize),
}

impl Entry {
    /// The earlier steps that this one uses.
    pub(super) fn premises(&self) -> &[usize] {
        match self {
            Entry::By(_, _, premises) | Entry::Declare(_, premises) => premises,
            Entry::Theorem(_, proof) => std::slice::from_ref(proof),
        }
    }
}

impl Archive {
    /// Reads the text of an archive.
    pub fn parse(text: &str) -> Result<Archive, Failure> {
        match ron::Options::default().with_recursion_limit(NESTING).from_str(text) {
            Ok(archive) => Ok(Archive { bytes: text.len() as u64, ..archive }),
            Err(error) => {
                Err(Failure::Syntax { line: error.span.end.line, message: error.code.to_string() })
            }
        }
    }

    /// The names of the theorems that the archive claims to prove.
    pub fn claimed(&self) -> impl Iterator<Item = &Name> {
        self.steps.iter().filter_map(|entry| match entry {
            Entry::Theorem(name, _) => Some(name),
            _ => None,
        })
    }
}

fn version<'de, D: Deserializer<'de>>(input: D) -> Result<u64, D::Error> {
    match u64::deserialize(input) {
        Ok(known @ 1..=VERSION) => Ok(known),
        Ok(other) => Err(format!("unknown format version {other}")),
        Err(_) => Err("unknown format version".to_owned()),
    }
    .map_err(|problem| D::Error::custom(format!("{problem}: versions 1 to {VERSION} can be read")))
}

fn terms<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<(Op, Vec<usize>)>, D::Error> {
    input.deserialize_seq(List("term", PhantomData))
}

fn steps<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Entry>, D::Error> {
    input.deserialize_seq(List("step", PhantomData))
}

/// Reads a list of the things named, and says at which one it breaks.
struct List<T>(&'static str, PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for List<T> {
    type Value = Vec<T>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "a list of {}s", self.0)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<Vec<T>, A::Error> {
        let broken = |at: usize, error| A::Error::custom(format!("{} {at}: {error}", self.0));
        let mut items = Vec::new();
        while let Some(item) = input.next_element().map_err(|error| broken(items.len(), error))? {
            items.push(item);
        }
        Ok(items)
    }
}
