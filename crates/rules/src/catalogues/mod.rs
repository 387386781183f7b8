//! Catalogues, which limit what delegated administrators grant.

mod checks;
mod read;
mod write;
