//! Applications, to which roles belong.

mod checks;
mod read;
mod write;
