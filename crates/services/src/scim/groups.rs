//! SCIM groups, which are stored as a source's roles.

use std::collections::BTreeSet;

use formats::scim::{Document, Listing, ResourceType};
use model::records::Role;
use model::records::contact::name_key;
use model::{Problem, Result};
use rules::imports::group_name;
use rules::{Transaction, View};
use serde_json::{Value, json};

use super::members::MemberChanges;
use super::{Scim, users};

pub fn find<'a>(view: &'a View, id: &str) -> Result<&'a Role> {
    let role = view.group(id.parse().map_err(|_| Problem::NotFound)?)?;
    Problem::NotFound.unless(role.id.to_string() == id).map(|()| role)
}

pub fn candidates<'a>(view: &'a View, listing: &Listing) -> Vec<&'a Role> {
    let name = listing.required_value("displayName").map(name_key);
    view.groups().filter(|role| name.as_ref().is_none_or(|name| name_key(group_name(role)) == *name)).collect()
}

/// Stores the group, and returns the members who have to join or leave it.
pub fn write(transaction: &mut Transaction, id: Option<&str>, group: &Value) -> Result<MemberChanges> {
    let text = |name: &str| group.get(name).and_then(Value::as_str).unwrap_or_default();
    let known = id.map(|id| find(transaction, id)).transpose()?;
    let (name, is_renamed) = (
        name_key(text("displayName")),
        known.is_none_or(|role| name_key(group_name(role)) != name_key(text("displayName"))),
    );
    // Group names must be unique, because SCIM clients look groups up by name.
    if is_renamed && transaction.groups().any(|other| name_key(group_name(other)) == name) {
        return Err(Problem::NameTaken.at("displayName"));
    }
    let limit = model::records::STRING_LIMIT;
    Problem::TooLong { limit }
        .when(text("externalId").chars().count() > limit)
        .map_err(|refusal| refusal.at("externalId"))?;
    let role = transaction.import_group(known.map(|role| role.id), text("displayName"), text("externalId"))?;

    let member = |member: &Value| {
        users::key(transaction, member.get("value").and_then(Value::as_str).unwrap_or_default())
            .map_err(|_| Problem::UnknownReference.at("members"))
    };
    let wanted = group
        .get("members")
        .and_then(Value::as_array)
        .into_iter()
        .flatten()
        .filter(|member| !is_group(transaction, member))
        .map(member)
        .collect::<Result<BTreeSet<String>>>()?;
    Ok(MemberChanges::towards(transaction, role, &wanted))
}

/// A group as a member is accepted and left out, because a role cannot hold another.
fn is_group(view: &View, member: &Value) -> bool {
    let text = |name: &str| member.get(name).and_then(Value::as_str).unwrap_or_default();
    text("type").eq_ignore_ascii_case("group") || find(view, text("value")).is_ok()
}

impl Scim {
    pub(crate) fn group(&self, view: &View, role: &Role) -> Value {
        let member =
            |uuid: &String| json!({"value": uuid, "type": "User", "$ref": self.location(ResourceType::User, uuid)});
        let members: Vec<Value> = view.members_of_group(role.id).map(|entry| member(&entry.person.uuid)).collect();
        let external_id = role.group.as_ref().map(|group| &group.key).filter(|key| !key.is_empty());
        let fields = [
            ("schemas", json!([ResourceType::Group.schema()])),
            ("displayName", json!(group_name(role))),
            ("externalId", json!(external_id)),
            ("members", members.into()),
        ];
        let document: Document = fields
            .into_iter()
            .filter(|(_, value)| !value.is_null())
            .map(|(name, value)| (name.to_owned(), value))
            .collect();
        self.resource(ResourceType::Group, &role.id.to_string(), document)
    }
}
