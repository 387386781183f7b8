//! Requests for roles, as the administrators who decide them see them.

mod read;
mod write;
