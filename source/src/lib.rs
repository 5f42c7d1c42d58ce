//! Source files, places in them, and errors about those places. Every front end builds on this.
//!
//! [`read`] decodes a file, and [`Sources`] keeps its text. A [`Span`] is a range of that text and
//! knows its file, so one [`Diagnostic`] can point into several files. An [`Edit`] changes a file
//! and leaves its other bytes as they were. Nothing here knows any language.
//!
//! ```
//! use palisade_source::{Diagnostic, Sources, Span, decode};
//!
//! let mut sources = Sources::default();
//! let header = sources.add("lock.h", &decode(b"\xef\xbb\xbf// A lock.\r\nint held;\r\n")?);
//! let main = sources.add("main.c", "long held;\n");
//!
//! let error = Diagnostic::new(Span::new(main, 5..9), "`held` has two types")
//!     .with_label(Span::new(header, 15..19), "it is an `int` here");
//! assert_eq!(sources.place(error.span), "main.c:1:6");
//! assert_eq!(sources.place(error.labels[0].span), "lock.h:2:5");
//! # Ok::<(), palisade_source::DecodeError>(())
//! ```

mod decode;
mod diagnostic;
mod edit;
mod loader;
mod span;
mod visible;

pub use self::decode::{DecodeError, FILE_BYTES, decode, read};
pub use self::diagnostic::{Diagnostic, Label, abridged, closest};
pub use self::edit::{Edit, edit_bytes, edit_text, line_end};
pub use self::loader::{Disk, Loader};
pub use self::span::{FileId, Position, Sources, Span};
pub use self::visible::{escaped, is_invisible, is_obeyed};
