//! What people do without signing in: registering, using a mailed link, and arriving from another provider.

mod checks;
mod email_links;
mod federated_accounts;

pub use checks::{ClaimMatch, FederatedLogin, FirstSignIn, MailedLink};
pub use email_links::Redemption;
