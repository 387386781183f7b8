//! The parts that screens are built from. Each module uses only those before it in this order: `overlay`, `widgets`,
//! `dialogs`, `workspace`, `server_data`, `records`, `pickers`, `forms`, `lists`, `templates`.

pub mod dialogs;
pub mod forms;
pub mod lists;
pub mod overlay;
pub mod pickers;
pub mod prelude;
pub mod records;
pub mod server_data;
pub mod templates;
pub mod widgets;
pub mod workspace;
