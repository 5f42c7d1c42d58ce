//! Palisade's models.
