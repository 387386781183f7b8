//! The security page of MyProfile.

mod write;
