//! The cards and dialogs for the roles that a person holds. They appear on the tabs of other areas.

mod business_roles;
pub mod dialog;
mod exceptions;
mod list;
pub mod parameters;
mod past;
mod pending;
mod recipient;

pub use business_roles::{blocked_card, manual_grants_card};
pub use exceptions::{exception_action, exception_cards};
pub use list::{add_role_action, assignment_summary, roles_card};
pub use past::past_card;
pub use pending::pending_card;
pub use recipient::Recipient;
