//! SCIM users, which are stored as a source's people.

use formats::scim::{Document, Listing, ResourceType, read_document, user};
use model::records::contact::name_key;
use model::records::{Instant, Lmid, PersonDetails};
use model::source_records::SourceRecord;
use model::{Problem, Result};
use rules::directory::Entry;
use rules::{Transaction, View};
use serde_json::{Value, json};

use super::Scim;
use crate::secrets::new_uuid;

/// A user's SCIM document is kept in memory with the person, so its size is limited.
const DOCUMENT_LIMIT: usize = 16 * 1024;

pub fn key(view: &View, id: &str) -> Result<String> {
    Ok(view.supplied_with_uuid(id).and_then(|entry| view.own_link(&entry.person)).ok_or(Problem::NotFound)?.key.clone())
}

/// The people who may match the listing. Oldest first, so that adding a person does not shift the pages.
pub fn candidates<'a>(view: &'a View, listing: &Listing) -> Vec<&'a Entry> {
    if let Some(name) = listing.required_value("userName") {
        return view.supplied_signing_in_as(name).into_iter().collect();
    }
    // A substring search is much faster than parsing each document.
    let needle = listing.required_value("externalId").map(|id| json!(id).to_string()).unwrap_or_default();
    let may_match = |entry: &&Entry| {
        view.own_link(&entry.person)
            .is_none_or(|source_link| source_link.document.is_empty() || source_link.document.contains(&needle))
    };
    let mut people: Vec<&Entry> = view.supplied_people().filter(may_match).collect();
    people.sort_by_key(|entry| entry.person.lmid);
    people
}

pub fn write(transaction: &mut Transaction, id: Option<&str>, mut document: Document) -> Result<String> {
    let candidates = if id.is_none() { matches(transaction, &document) } else { Vec::new() };
    let uuid = id.or(transaction.uuid_of_match(&candidates)).map_or_else(new_uuid, str::to_owned);
    let key = id.map_or_else(|| Ok(uuid.clone()), |id| key(transaction, id))?;
    let stored = transaction
        .supplied(&key)
        .map(|entry| Value::from(user::document(&entry.person, transaction.own_link(&entry.person))));
    // A user is active unless the client says otherwise.
    if stored.is_none() {
        document.entry("active").or_insert(true.into());
    }
    if stored.is_some_and(|stored| read_document(ResourceType::User, &stored).is_ok_and(|stored| stored == document)) {
        return Ok(uuid);
    }
    document.insert("meta".to_owned(), json!({"lastModified": transaction.now}));
    let sent = Value::from(document);
    transaction.yield_address(sent.get("userName").and_then(Value::as_str).unwrap_or_default(), &key)?;
    let is_taken =
        |name: &str| transaction.is_name_taken_by_other(name, &key) && !transaction.is_name_of_any(name, &candidates);
    let (mut details, document) = (user::details(&sent, is_taken), sent.to_string());
    let awaited_manager = find_manager(transaction, &key, user::manager(&sent), &mut details);
    Problem::RequestTooLarge { kilobytes: DOCUMENT_LIMIT / 1024 }.when(document.len() > DOCUMENT_LIMIT)?;
    if is_taken(&details.username) {
        return Err(Problem::SignInNameTaken.at("userName"));
    }
    let (placement, enabled) = (user::placement(&sent), user::is_active(&sent));
    let record = SourceRecord {
        key: key.clone(),
        uuid: uuid.clone(),
        details,
        placement,
        enabled,
        document,
        candidates,
        awaited_manager,
        ..SourceRecord::default()
    };
    let has_left = enabled == Some(false) || record.details.has_left_by(transaction.today());
    match transaction.import_person(record) {
        // Disable a leaver even if the rest of their data was refused.
        Err(refusal) if !has_left || transaction.disable_leaver(&key) != Ok(true) => Err(refusal),
        _ => transaction.name_awaited_manager(&key).map(|()| uuid),
    }
}

/// Sets the manager whom the client names, or returns their name if they are yet to come. One who would close a loop is
/// left out, since a client sends a reorganisation one person at a time.
fn find_manager(view: &View, key: &str, reference: &str, details: &mut PersonDetails) -> Option<Box<str>> {
    if reference.is_empty() {
        return None;
    }
    let found = view.manager_known_as(reference).or_else(|| view.manager_numbered(reference));
    let own = view.supplied(key).map(|entry| entry.person.lmid);
    details.manager = found.filter(|manager| view.check_manager(own, Some(*manager)).is_ok());
    found.is_none().then(|| name_key(reference).into())
}

/// The existing people whom a new user could be. The client's own key for a user is `externalId`.
fn matches(view: &View, document: &Document) -> Vec<Lmid> {
    let key = name_key(document.get("externalId").and_then(Value::as_str).unwrap_or_default());
    view.candidates(&view.match_index(), &key, &user::details(&document.clone().into(), |_| false))
}

impl Scim {
    pub(crate) fn user(&self, view: &View, entry: &Entry) -> Value {
        let (person, mut document) = (&entry.person, user::document(&entry.person, view.own_link(&entry.person)));
        let roles = view.memberships_in_groups(entry).filter_map(|held| view.group(held.role).ok());
        let groups: Vec<Value> = roles.map(|role| json!({"value": role.id.to_string(), "display": role.details.name, "$ref": self.location(ResourceType::Group, role.id)})).collect();
        document.extend((!groups.is_empty()).then(|| ("groups".to_owned(), groups.into())));
        let modified: Option<Instant> =
            document.get("meta").and_then(|meta| meta.get("lastModified")?.as_str()?.parse().ok());
        document.insert(
            "meta".to_owned(),
            json!({"created": person.created_at, "lastModified": modified.unwrap_or(person.created_at)}),
        );
        self.resource(ResourceType::User, &person.uuid, document)
    }
}
