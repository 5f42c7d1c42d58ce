//! Palisade's script language.
