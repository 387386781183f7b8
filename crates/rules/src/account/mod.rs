//! What people do without signing in: registering, using a mailed link, and arriving from another provider.

mod email_links;
mod federated_accounts;

pub use email_links::{MailedLink, Redemption};
pub use federated_accounts::{FederatedLogin, FirstSignIn};
