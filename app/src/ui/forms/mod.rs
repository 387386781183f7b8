//! Forms. `state` declares `Form` and `field` declares `Field`; the other files add methods to those two.

mod conflicts;
mod dialog;
mod draft;
mod field;
mod inputs;
mod lock;
mod parsed_inputs;
mod passwords;
mod path;
mod query;
mod reason;
mod secret_dialog;
mod sending;
mod several;
mod state;
mod transport;

pub use dialog::form_dialog;
pub use lock::FieldLock;
pub use passwords::NewPasswordDraft;
pub use query::query_criterion;
pub use reason::{ReasonDraft, ReasonPrompt};
pub use secret_dialog::{secret_dialog, secret_state};
pub use state::{Form, to_json};
pub use transport::transport_settings;
