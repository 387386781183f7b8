//! The signed-in user and the connection to the server. `state` declares `Session`, and the other files add methods.

mod log_out;
mod reconnect;
mod requests;
mod sign_in;
mod state;
mod writes;

pub use state::{Session, use_session};
