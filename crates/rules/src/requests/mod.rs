//! Requests for roles, as the administrators who decide them see them.

mod checks;
mod read;
#[cfg(test)]
mod tests;
mod write;
