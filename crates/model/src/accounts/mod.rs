//! Accounts at targets: what is sent, what is found there, and what Rolebook remembers of each.

mod failure;
mod findings;
mod stored;

use std::collections::BTreeMap;

pub use failure::*;
pub use findings::*;
use serde::{Deserialize, Serialize};
pub use stored::*;

/// Values by the attribute names of the mapping. An empty value stands for no value.
pub type Attributes = BTreeMap<String, String>;

/// How a target knows an account or a group.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Handle {
    /// It never changes.
    pub id: String,
    /// How groups name it as a member: in a directory its distinguished name, which can change.
    pub reference: String,
}

/// The state into which an account is to be brought.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WantedAccount {
    /// Attributes that are not named stay as they are.
    pub attributes: Attributes,
    /// The names of its containers, the outermost first. `None` leaves it where it is.
    pub place: Option<Vec<String>>,
    pub enabled: bool,
    /// Rolebook made it, and so has to give it its first password.
    pub made_here: bool,
    /// The entry is the person's leading source. If someone has disabled it there, that is how the person leaves.
    pub keeps_disabled: bool,
}

/// An account as the target has it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FoundAccount {
    pub handle: Handle,
    pub attributes: Attributes,
    pub place: Vec<String>,
    pub enabled: bool,
    /// It can never be a person's, since it is the target's own login, lies outside the base, or is no user.
    pub is_foreign: bool,
}

impl FoundAccount {
    pub fn value(&self, attribute: &str) -> &str {
        self.attributes.get(attribute).map_or("", String::as_str)
    }
}
