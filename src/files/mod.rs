//! The only code that touches the disk: bounded reads, text decoding and atomic writes.

mod atomic;
mod read;

pub use atomic::{AtomicFile, write};
pub use read::read_text;
