//! The definitions as plain data that means the same in another directory, and making a directory match such data.

mod names;
mod plan;
mod read;
mod write;
