//! Applications, to which roles belong.

mod read;
mod write;
