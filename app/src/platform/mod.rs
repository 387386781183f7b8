//! The lowest layer, which draws nothing: the browser's APIs, the server, stored data, routes and texts.

pub mod broadcast;
pub mod browser;
pub mod errors;
pub mod language;
pub mod locale;
pub mod locks;
pub mod offline;
pub mod passkeys;
pub mod prelude;
pub mod reactive;
pub mod route;
pub mod session;
pub mod storage;
pub mod text;
pub mod time;
pub mod transport;
pub mod views;
