//! Palisade's kernel.
