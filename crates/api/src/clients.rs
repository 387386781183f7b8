//! Sign-on clients. A CLIENT_ADMIN can manage the client named in the role's parameter. Creating and deleting clients,
//! and managing the signing keys, need SUPERADMIN.

use model::paging::Page;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::{ById, ExposedSecret, Link, New, Nothing, Reason, Save};

area! {
    Clients;
    "clients/search" fn search(ClientSearch) -> Page<ClientView>;
    "clients/get" fn get(ById<ClientId>) -> ClientView;
    "clients/create" fn create(New<ClientDetails>) -> ClientView;
    "clients/update" fn update(Save<ClientId, ClientDetails>) -> ClientView;
    "clients/delete" fn delete(ById<ClientId>) -> ();
    /// Answers with the secret, which is shown only this once and replaces the earlier one.
    "clients/new-secret" fn new_secret(SecretOrder) -> ExposedSecret;
    /// Stops the earlier secret now.
    "clients/end-overlap" fn end_overlap(ById<ClientId>) -> ();
    /// Creates the account as which the client signs in by client credentials. Roles are granted to it as to a person.
    "clients/create-machine" fn create_machine(ById<ClientId>) -> ClientView;
    /// The claims that a person in the caller's scope, or the caller, would get.
    "clients/preview" fn preview(ClaimsRequest) -> ClaimsPreview;
    "clients/keys" fn keys(Nothing) -> Vec<KeyRow>;
    "clients/rotate-keys" fn rotate_keys(Rotation) -> ();
}

search_request! {
    ClientSearch ordered by ClientOrder {
        tenant: Option<TenantId>,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum ClientOrder {
    #[default]
    Name,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ClientView {
    pub id: ClientId,
    pub version: Version,
    pub details: ClientDetails,
    /// The protocol's `client_id`.
    pub public_id: String,
    pub issuer: String,
    pub has_secret: bool,
    pub tenant: Option<Link>,
    pub application: Option<Link>,
    /// Until when the earlier secret works too.
    #[serde(default)]
    pub previous_secret_until: Option<Instant>,
    #[serde(default)]
    pub machine: Option<Lmid>,
    #[serde(default)]
    pub cannot_create_machine: Option<Reason>,
    /// Absent if the server has no LDAP service, or the client can have no secret.
    #[serde(default)]
    pub ldap: Option<LdapValues>,
    /// Concerns the tenant, the application and the claims.
    pub cannot_rebind: Option<Reason>,
    pub cannot_delete: Option<Reason>,
}

/// What to paste into an application that reads LDAP.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct LdapValues {
    pub url: String,
    pub bind_name: String,
    pub people_base: String,
    pub groups_base: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct SecretOrder {
    pub id: ClientId,
    /// How long the present secret goes on working.
    #[serde(default)]
    pub overlap_hours: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct ClaimsRequest {
    pub client: ClientId,
    pub person: Lmid,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ClaimsPreview {
    /// With every scope.
    pub claims: serde_json::Value,
    pub cannot_sign_in: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct KeyRow {
    pub key_id: String,
    /// From when it signs. The next key is published before that.
    pub valid_from: Option<Instant>,
    /// Until when one that no longer signs stays published.
    pub valid_until: Option<Instant>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Rotation {
    /// Withdraws every present key at once, for when they may have leaked.
    pub withdraw: bool,
}
