//! Catalogues, which limit what delegated administrators grant.

mod read;
mod write;
