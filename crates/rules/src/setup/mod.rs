//! The first records of a directory, and regaining access to it.

mod write;
