//! SCIM groups, which are stored as a source's roles.

use std::cell::LazyCell;
use std::collections::{BTreeSet, HashMap};

use formats::scim::{Document, Listing, ResourceType};
use model::records::Role;
use model::records::contact::name_key;
use model::{Problem, Result};
use rules::View;
use rules::directory::Entry;
use rules::imports::{Members, Membership, group_name};
use serde_json::{Value, json};

use super::Scim;
use super::members::{GroupChange, GroupEdit};

pub fn find<'a>(view: &'a View, id: &str) -> Result<&'a Role> {
    let role = view.group(id.parse().map_err(|_| Problem::NotFound)?)?;
    Problem::NotFound.unless(role.id.to_string() == id).map(|()| role)
}

pub fn candidates<'a>(view: &'a View, listing: &Listing) -> Vec<&'a Role> {
    let name = listing.required_value("displayName").map(name_key);
    view.groups().filter(|role| name.as_ref().is_none_or(|name| name_key(group_name(role)) == *name)).collect()
}

/// The users with these IDs, if the source has all of them under the ID as its key.
pub fn named_users<'a>(view: &'a View, ids: &[String]) -> Option<Vec<&'a Entry>> {
    BTreeSet::from_iter(ids).into_iter().map(|id| view.supplied(id).filter(|entry| entry.person.uuid == *id)).collect()
}

/// What has to change so that the group is as the document says. With `among`, the document lists no other users.
pub fn change(view: &View, id: Option<&str>, group: &Value, among: Option<&[&Entry]>) -> Result<GroupChange> {
    let text = |name: &str| group.get(name).and_then(Value::as_str).unwrap_or_default();
    let known = id.map(|id| find(view, id)).transpose()?;
    let (name, is_renamed) = (
        name_key(text("displayName")),
        known.is_none_or(|role| name_key(group_name(role)) != name_key(text("displayName"))),
    );
    // Group names must be unique, because SCIM clients look groups up by name.
    if is_renamed && view.groups().any(|other| name_key(group_name(other)) == name) {
        return Err(Problem::NameTaken.at("displayName"));
    }
    let limit = model::records::STRING_LIMIT;
    Problem::TooLong { limit }
        .when(text("externalId").chars().count() > limit)
        .map_err(|refusal| refusal.at("externalId"))?;
    let among = among.map(|users| users.iter().map(|entry| entry.person.uuid.clone()).collect());
    let edit = GroupEdit::Store {
        name: text("displayName").to_owned(),
        external_id: text("externalId").to_owned(),
        members: Members { among, ..members(view, group)? },
    };
    Ok(GroupChange::new(view, known.map(|role| role.id), edit))
}

/// A member's `type` is optional, so its id decides. A user's id is a UUID, and a group's a number.
fn members(view: &View, group: &Value) -> Result<Members> {
    // People from a file do not have their UUID as their key.
    let by_uuid = LazyCell::new(|| -> HashMap<&str, &Entry> {
        view.supplied_people().map(|entry| (entry.person.uuid.as_str(), entry)).collect()
    });
    let mut members = Members::default();
    for member in group.get("members").and_then(Value::as_array).into_iter().flatten() {
        let id = member.get("value").and_then(Value::as_str).unwrap_or_default();
        if let Ok(inner) = find(view, id) {
            members.groups.insert(inner.id);
            continue;
        }
        let entry = view.supplied(id).filter(|entry| entry.person.uuid == id).or_else(|| by_uuid.get(id).copied());
        let link = entry.and_then(|entry| view.own_link(&entry.person));
        members.people.insert(link.ok_or_else(|| Problem::UnknownReference.at("members"))?.key.clone());
    }
    Ok(members)
}

impl Scim {
    pub(crate) fn group(&self, view: &View, role: &Role, lists_members: bool) -> Value {
        self.group_among(view, role, lists_members.then(|| view.members_of_group(role.id)).into_iter().flatten())
    }

    /// The group, of whose users it lists only these.
    pub(super) fn group_among<'a>(&self, view: &View, role: &Role, users: impl Iterator<Item = &'a Entry>) -> Value {
        let is_listed = |entry: &&Entry| view.membership(entry, role.id) == Some(Membership::Direct);
        let inner: Vec<String> = view.member_groups(role).map(|inner| inner.to_string()).collect();
        let members = (users.filter(is_listed))
            .map(|entry| (ResourceType::User, entry.person.uuid.as_str()))
            .chain(inner.iter().map(|id| (ResourceType::Group, id.as_str())));
        let external_id = role.group.as_ref().map(|group| &group.key).filter(|key| !key.is_empty());
        let fields = [
            ("schemas", json!([ResourceType::Group.schema()])),
            ("displayName", json!(group_name(role))),
            ("externalId", json!(external_id)),
            // These stand in for the list until the version is computed.
            ("members", json!([view.hash_of_members(role.id), inner])),
        ];
        let document: Document = fields
            .into_iter()
            .filter(|(_, value)| !value.is_null())
            .map(|(name, value)| (name.to_owned(), value))
            .collect();
        let mut group = self.resource(ResourceType::Group, &role.id.to_string(), document);
        let member = |(kind, id): (ResourceType, &str)| json!({"value": id, "type": kind.name(), "$ref": self.location(kind, id)});
        if let Some(list) = group.get_mut("members") {
            *list = members.map(member).collect();
        }
        group
    }
}
