//! Targets. They need SUPERADMIN, but whoever sees a person sees that person's accounts.

use std::collections::BTreeMap;

use model::accounts::{FindingKind, OpenState};
use model::history::FieldChange;
use model::paging::Page;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::status::Backlog;
use crate::{ById, ExposedSecret, Link, Nothing, Reason, Save};

area! {
    Targets;
    "targets/search" fn search(TargetSearch) -> Page<TargetView>;
    "targets/get" fn get(ById<TargetId>) -> TargetView;
    /// A new target writes nothing until it is activated.
    "targets/create" fn create(NewTarget) -> TargetView;
    /// Another address drops the secret and pauses the target.
    "targets/update" fn update(Save<TargetId, TargetDetails>) -> TargetView;
    /// The accounts stay at the target as they are.
    "targets/delete" fn delete(ById<TargetId>) -> ();
    "targets/set-secret" fn set_secret(TargetSecret) -> ();
    /// Tries the address, the credentials and the rights. It changes nothing there.
    "targets/test" fn test(ById<TargetId>) -> ();
    /// The account that a person would get under details that need not be saved.
    "targets/sample" fn sample(SampleRequest) -> AccountSample;
    "targets/activate" fn activate(ById<TargetId>) -> ();
    "targets/pause" fn pause(ById<TargetId>) -> ();
    /// Starts a job that compares the target with what is due. For a target that is not active, this is its preview.
    "targets/reconcile" fn reconcile(ById<TargetId>) -> ();
    /// What waits, and the latest reconciliation.
    "targets/progress" fn progress(ById<TargetId>) -> TargetProgress;
    "targets/open-accounts" fn open_accounts(OpenAccounts) -> Page<AccountView>;
    "targets/findings" fn findings(Findings) -> Page<FindingView>;
    "targets/resolve" fn resolve(Resolution) -> ();
    /// Lets the held removals go ahead.
    "targets/confirm" fn confirm(HeldRemovals) -> ();
    /// Says which existing account is a person's, or that none is.
    "targets/link" fn link_account(AccountChoice) -> ();
    /// Sends one person's account and groups now, whatever the target last confirmed.
    "targets/run" fn run(PersonAt) -> ();
    "targets/accounts" fn accounts(ById<Lmid>) -> Vec<AccountView>;
    "targets/own-accounts" fn own_accounts(Nothing) -> Vec<AccountView>;
}

search_request! {
    TargetSearch ordered by TargetOrder {}
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum TargetOrder {
    #[default]
    Name,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct NewTarget {
    pub details: TargetDetails,
    /// The bearer token, the client's secret, or the password of `bind_name`.
    #[serde(default)]
    pub secret: Option<ExposedSecret>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct TargetSecret {
    pub id: TargetId,
    pub secret: ExposedSecret,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct TargetView {
    pub id: TargetId,
    pub version: Version,
    pub details: TargetDetails,
    pub state: TargetState,
    pub has_secret: bool,
    pub application: Option<Link>,
    pub cannot_delete: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct SampleRequest {
    pub details: TargetDetails,
    pub person: Lmid,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct AccountSample {
    pub is_due: bool,
    /// Before any number that makes a value unique. An attribute whose template is faulty is left out.
    pub attributes: BTreeMap<String, String>,
    pub containers: Vec<String>,
    pub groups: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct TargetProgress {
    pub enabled_accounts: usize,
    pub backlog: Backlog,
    /// Set while everyone is being looked at.
    pub sweep_percent: Option<usize>,
    /// Disabled accounts that will be deleted.
    pub retiring: usize,
    /// The name of each group that could not be made, and why.
    pub failed_groups: Vec<(String, String)>,
    pub is_reconciling: bool,
    pub reconciliation: Option<ReconciliationView>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ReconciliationView {
    pub run: u32,
    pub started_at: Instant,
    pub finished_at: Option<Instant>,
    pub is_preview: bool,
    /// The target has been edited since.
    pub is_outdated: bool,
    pub accounts_read: usize,
    pub accounts_expected: usize,
    pub counts: BTreeMap<FindingKind, usize>,
    /// For how many people it ordered a correction.
    pub mended: usize,
    /// Why it did not finish. Then nothing counts as missing.
    pub failure: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct OpenAccounts {
    pub id: TargetId,
    pub state: OpenState,
    #[serde(default)]
    pub offset: usize,
    pub limit: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum AccountState {
    Enabled,
    Disabled,
    /// A change is not confirmed yet.
    Waiting,
    Failed,
    /// Its removal waits for a confirmation.
    Held,
    Question,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct AccountView {
    pub target: Link,
    pub lmid: Lmid,
    /// `None` for someone who is gone.
    pub person: Option<Link>,
    /// Empty until the target has confirmed an account.
    pub name: String,
    pub state: AccountState,
    /// What the target last confirmed.
    pub is_enabled: bool,
    pub is_due: bool,
    pub confirmed_at: Option<Instant>,
    pub open_since: Option<Instant>,
    /// The next attempt, or the deletion of a disabled account.
    pub next_at: Option<Instant>,
    pub cause: Option<String>,
    /// For a question: the ID and the name of each account that may be the person's.
    pub candidates: Vec<(String, String)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Findings {
    pub id: TargetId,
    pub kind: FindingKind,
    #[serde(default)]
    pub offset: usize,
    pub limit: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct FindingView {
    pub number: u32,
    pub person: Option<Link>,
    pub role: Option<Link>,
    /// The name of the account or the group.
    pub name: String,
    /// The account's ID at the target.
    pub account: Option<String>,
    /// `before` is what the target has, and `after` what is due.
    pub differences: Vec<FieldChange>,
    pub is_resolved: bool,
    pub remedies: Vec<Remedy>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Remedy {
    /// Sends what is due.
    Mend,
    /// Ends an unknown membership.
    Remove,
    /// Grants the role for an unknown membership.
    TakeOver,
    /// Disables an unknown account.
    Disable,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Resolution {
    pub id: TargetId,
    /// The reconciliation that the finding belongs to.
    pub run: u32,
    pub number: u32,
    pub remedy: Remedy,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct HeldRemovals {
    pub id: TargetId,
    /// How many held removals the caller has seen. If there are more by now, none goes ahead.
    pub count: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct AccountChoice {
    pub id: TargetId,
    pub person: Lmid,
    /// Its ID at the target. Without one, the person gets a new account.
    pub account: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct PersonAt {
    pub id: TargetId,
    pub person: Lmid,
}
