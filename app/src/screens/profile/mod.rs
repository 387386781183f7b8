//! The pages of MyProfile on which users see and change their own account. Nothing of them is stored in the browser.

pub mod access;
mod application_passwords;
pub mod data;
mod passkeys;
mod password_prompt;
pub mod second_factor;
pub mod security;
pub mod team;
mod tokens;
