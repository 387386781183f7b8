//! Requests for roles, as the administrators who decide them see them.

mod checks;
mod read;
mod write;
