//! The roles and clients of a Keycloak realm, in Rolebook's terms.

use std::collections::BTreeSet;

use crate::records::{ClientDetails, Secret};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Realm {
    pub name: String,
    /// The application of the realm's own roles comes first, and then one for each client.
    pub applications: Vec<RealmApplication>,
    pub roles: Vec<RealmRole>,
    pub role_sets: Vec<RoleSet>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct RealmApplication {
    pub line: usize,
    pub name: String,
    pub client: Option<RealmClient>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct RealmClient {
    pub public_id: String,
    pub secret: Option<Secret>,
    /// Without its tenant and its applications, which have no IDs yet.
    pub details: ClientDetails,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct RealmRole {
    pub line: usize,
    /// A position in `Realm::applications`.
    pub application: usize,
    pub name: String,
    pub technical_name: String,
    pub description: String,
}

/// All that a composite role or a group gives. It becomes a business role.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RoleSet {
    pub line: usize,
    pub name: String,
    /// Positions in `Realm::roles`.
    pub roles: BTreeSet<usize>,
}

/// What a realm says of a person besides their fields and their password.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RealmAccount {
    pub uuid: Option<String>,
    pub authenticator_key: Option<Secret>,
    pub must_change_password: bool,
    /// Positions in `Realm::roles` and in `Realm::role_sets`.
    pub roles: BTreeSet<usize>,
    pub role_sets: BTreeSet<usize>,
}
