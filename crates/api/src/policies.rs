//! The owners, the risk and the stages of approval of an application, a role or a business role.

use model::paging::Page;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::{Link, Reason};

area! {
    Policies;

    "policies/get" fn get(Key) -> PolicyView;
    /// Needs IMS_USER_ADMIN.
    "policies/search" fn search(PolicySearch) -> Page<PolicyView>;
    /// Needs IMS_USER_ADMIN, and a class above that of each role concerned.
    "policies/set" fn set(PolicyChange) -> ();
}

search_request! {
    PolicySearch ordered by PolicyOrder {
        /// Only those that name someone who has left, is disabled or was erased.
        with_leavers: bool,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum PolicyOrder {
    /// Each application, followed by its roles. Business roles come last.
    #[default]
    Name,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct PolicyView {
    pub subject: Link,
    pub application: Option<Link>,
    pub policy: AccessPolicy,
    /// With the application's default in the parts that are empty.
    pub effective: AccessPolicy,
    /// The people and roles in either that the caller may know of.
    pub names: Vec<Link>,
    /// The people in either who have left, are disabled or were erased.
    pub gone: Vec<Lmid>,
    pub cannot_edit: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct PolicyChange {
    pub subject: Key,
    pub policy: AccessPolicy,
    /// If given, the change is refused unless this is still the stored policy.
    pub before: Option<AccessPolicy>,
}
