//! The security page of MyProfile.

mod passkeys;
mod write;
