//! Reads an export of Keycloak as people, groups, roles and clients.

mod attributes;
mod clients;
mod credentials;
mod groups;
mod json;
mod roles;
#[cfg(test)]
mod tests;
mod users;

use api::imports::Layout;
use attributes::Attributes;
use groups::Groups;
use json::Part;
pub use json::{is_indented_json, is_realm};
use model::records::contact::name_key;
use roles::Roles;

use super::messages::{self, Message};
use super::{Corrections, Feed, ROW_LIMIT, ReadContext};

/// For roles, groups and clients, each.
const DEFINITION_LIMIT: usize = 20_000;

struct Reader<'a> {
    feed: Feed,
    reading: &'a ReadContext<'a>,
    attributes: Attributes,
    roles: Roles,
    groups: Groups,
    /// Anyone could have registered, with an address of their choice.
    is_open: bool,
}

pub fn read(
    text: &str,
    reading: &ReadContext<'_>,
    corrections: &Corrections<'_>,
    layout: &mut Option<Layout>,
) -> Result<Feed, Message> {
    let mut parts = json::parts(text)?;
    let mut names: Vec<String> = parts.iter().filter(|part| !part.has_only_users()).map(Part::realm).collect();
    names.sort_by_key(|name| name == "master");
    names.dedup();
    // The source saves its realm's name as its sheet. Another realm would make leavers of all its people.
    let held =
        Some(reading.source.details.sheet.as_str()).filter(|it| !it.is_empty() && reading.directory.has_people());
    let name = match (chosen_realm(&names, corrections.sheet), held) {
        (Ok(name), Some(held)) if name_key(&name) == name_key(held) => name,
        (_, Some(held)) if !names.is_empty() => return Err(messages::holds_other_realm(held)),
        (chosen, _) => chosen?,
    };
    parts.retain(|part| part.realm() == name || (part.realm().is_empty() && names.len() == 1));
    let main = parts.iter().find(|part| !part.has_only_users()).ok_or_else(messages::only_users)?;
    let mut users = Vec::new();
    for part in &parts {
        users.extend(part.list("users", ROW_LIMIT)?.into_iter().map(|user| (part, user)));
        if users.len() > ROW_LIMIT {
            return Err(messages::too_many_rows(ROW_LIMIT));
        }
    }
    let attributes = Attributes::of(users.iter().filter_map(|(_, user)| json::object(user)), reading, corrections)?;
    *layout = Some(attributes.layout(&names, &name));

    let is_open = main.raw("registrationAllowed").is_some_and(|flag| flag.get().contains("true"));
    let mut reader = Reader {
        feed: Feed::default(),
        reading,
        attributes,
        roles: Roles::new(&name),
        groups: Groups::default(),
        is_open,
    };
    reader.read_clients(main)?;
    reader.roles.read(main, &mut reader.feed)?;
    reader.read_groups(main)?;
    for (part, user) in users {
        reader.read_user(part.line_of(user), json::object(user))?;
    }
    let Reader { mut feed, roles, groups, .. } = reader;
    feed.line = None;
    for part in &parts {
        part.list("federatedUsers", ROW_LIMIT)?.iter().for_each(|_| feed.note(messages::left_out_federated_user()));
    }
    names.iter().filter(|other| **other != name).take(20).for_each(|other| feed.note(messages::other_realm(other)));
    note_what_stays_behind(main, &mut feed);
    feed.lists_people = parts.iter().any(|part| part.has_any("users"));
    if !feed.lists_people {
        feed.note(messages::realm_without_users());
    }
    groups.add_to(&mut feed, reading);
    feed.realm = Some(roles.into_realm());
    Ok(feed)
}

fn chosen_realm(names: &[String], chosen: &str) -> Result<String, Message> {
    let first = names.first().ok_or_else(messages::only_users)?;
    let found = names.iter().find(|name| name_key(name) == name_key(chosen));
    match found.or(chosen.is_empty().then_some(first)) {
        Some(name) if name.is_empty() => Err(messages::wrong_shape("realm")),
        Some(name) => Ok(name.clone()),
        None => Err(messages::unknown_realm(chosen, &super::text::truncated(&names.join(", ")))),
    }
}

fn note_what_stays_behind(realm: &Part<'_>, feed: &mut Feed) {
    let has_federation = realm.has_any("userFederationProviders")
        || realm.raw("components").is_some_and(|all| all.get().contains("org.keycloak.storage.UserStorageProvider"));
    let notes = [
        (true, messages::left_out_realm_settings()),
        (realm.has_any("identityProviders"), messages::left_out_providers()),
        (realm.has_any("organizations"), messages::left_out_organizations()),
        (realm.has_any("defaultGroups"), messages::left_out_default_groups()),
        (has_federation, messages::left_out_federation()),
    ];
    notes.into_iter().filter(|(applies, _)| *applies).for_each(|(_, note)| feed.note(note));
}
