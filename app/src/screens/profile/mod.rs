//! The pages of MyProfile on which users see and change their own account. Nothing of them is stored in the browser.

pub mod access;
pub mod data;
mod password_prompt;
pub mod second_factor;
pub mod security;
pub mod team;
mod tokens;
