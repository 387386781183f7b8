//! Catalogues, which limit what delegated administrators grant.

mod checks;
mod read;
#[cfg(test)]
mod tests;
mod write;
