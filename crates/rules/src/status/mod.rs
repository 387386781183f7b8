//! The status screen.

mod read;
