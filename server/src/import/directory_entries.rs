//! What the entries of an LDAP directory mean: people, and the organizational units above them.

use std::collections::{BTreeMap, HashMap, HashSet};

use domain::check::is_deceptive;
use domain::model::contact::name_key;
use domain::model::{Configuration, EXTENSION_VALUE_LIMIT, PersonDetails, UNIT_TEXT_LIMIT};

use super::distinguished_name::{self, Part};
use super::ldif::{Content, Document, Entry};
use super::{Feed, FeedPerson, FeedUnit, FileError, Mapping, attributes, locks, mapping};

/// Ids that outlast a rename come first. A sign-in name stands in where there is none.
const KEY_ATTRIBUTES: &[&str] = &["entryuuid", "objectguid", "ipauniqueid", "nsuniqueid"];

pub fn to_feed(document: Document, mappings: &[Mapping], configuration: &Configuration) -> Result<Feed, FileError> {
    let is_used = |mapping: &&Mapping| {
        document.entries.iter().flat_map(|entry| &entry.attributes).any(|(name, _)| *name == mapping.attribute)
    };
    if let Some(unused) = mappings.iter().find(|mapping| !is_used(mapping)) {
        return Err(FileError::UnusedMapping(unused.attribute.clone()));
    }
    let mut reader = Reader { feed: Feed::default(), unit_positions: HashMap::new(), mappings, configuration };
    if let Some(encoding) = document.guessed_encoding {
        reader.feed.note(format!(
            "The file is not UTF-8 and was read as {encoding}; check accented names, and give --encoding if they are wrong"
        ));
    }
    let following = document.entries.iter().skip(1).map(Some).chain([None]);
    for (entry, next) in document.entries.iter().zip(following) {
        reader.feed.line = Some(entry.line);
        let is_cut_off_lock =
            |next: &&Entry| next.name.is_empty() && next.attributes.iter().any(|(name, _)| locks::is_lock(name));
        match next.filter(is_cut_off_lock) {
            Some(next) => reader
                .feed
                .reject(entry.line, format!("An empty line parts this entry from a lock, before line {}.", next.line)),
            None => reader.read(entry),
        }
    }
    Ok(reader.feed)
}

struct Reader<'a> {
    feed: Feed,
    unit_positions: HashMap<String, usize>,
    mappings: &'a [Mapping],
    configuration: &'a Configuration,
}

impl Reader<'_> {
    fn read(&mut self, entry: &Entry) {
        let names =
            ["username", "email"].into_iter().flat_map(|field| mapping::attributes_for_field(field, self.mappings));
        self.feed.sign_in_names.extend(names.flat_map(|attribute| entry.texts(attribute)).map(name_key));
        let parts = match (distinguished_name::parse(&entry.name), &entry.fault) {
            (Some(parts), None) => parts,
            (_, fault) => {
                // With a fault, the line that held the key may be the very one that was lost.
                self.feed.incomplete = true;
                return match fault {
                    Some(fault) => self.feed.rejected.push(fault.clone()),
                    None => self.feed.reject(entry.line, "The distinguished name cannot be read."),
                };
            }
        };
        if is_person(entry) {
            self.read_person(entry, &parts);
        } else if parts.first().is_some_and(|part| part.attribute == "ou") {
            self.read_unit(entry, &parts);
        } else if parts.first().is_some_and(|part| !["dc", "o", "c"].contains(&part.attribute.as_str())) {
            self.feed.note("Left out a group or another entry that is neither a person nor a unit");
        }
    }

    /// The key of the nearest unit in a name. Units that have no entry of their own are made too.
    fn unit_of(&mut self, line: usize, parts: &[Part]) -> Option<String> {
        let mut parent = None;
        for (depth, part) in parts.iter().enumerate().rev().filter(|(_, part)| part.attribute == "ou") {
            let key = distinguished_name::key(parts.get(depth..)?);
            self.unit_positions.entry(key.clone()).or_insert_with(|| {
                self.feed.units.push(FeedUnit {
                    line,
                    key: key.clone(),
                    parent,
                    name: part.value.clone(),
                    description: String::new(),
                });
                self.feed.units.len() - 1
            });
            parent = Some(key);
        }
        parent
    }

    fn read_unit(&mut self, entry: &Entry, parts: &[Part]) -> Option<()> {
        let key = self.unit_of(entry.line, parts)?;
        let mut description = entry.texts("description").next().unwrap_or_default();
        if description.chars().count() > UNIT_TEXT_LIMIT || description.contains(char::is_control) {
            self.feed.note(format!(
                "Left out a unit’s description that is not one line of up to {UNIT_TEXT_LIMIT} characters"
            ));
            description = "";
        }
        let unit = self.feed.units.get_mut(*self.unit_positions.get(&key)?)?;
        // The unit's own entry spells its name better than a name that merely passes through it.
        (unit.line, unit.name, unit.description) = (entry.line, parts.first()?.value.clone(), description.to_owned());
        Some(())
    }

    fn read_person(&mut self, entry: &Entry, parts: &[Part]) {
        let mut values = self.usable_values(entry);
        let mut details = PersonDetails::default();
        for field in mapping::fields() {
            let attributes = mapping::attributes_for_field(field, self.mappings);
            let Some(attribute) = attributes.into_iter().find(|attribute| values.contains_key(attribute)) else {
                continue;
            };
            let Some(found) = values.get_mut(attribute) else { continue };
            match found.first().map(|value| mapping::fill(&mut details, field, value)) {
                Some(Err(cause)) => self.feed.note(format!("Kept `{attribute}` as an extension, since it {cause}")),
                _ => drop(found.drain(..found.len().min(1))),
            }
        }
        complete_names(&mut details, entry);
        for (attribute, found) in values.into_iter().filter(|(_, found)| !found.is_empty()) {
            self.add_extension(&mut details, attribute, found.join("; "));
        }

        let Some(key) = self.key(entry, &details) else {
            let reason = if details.sign_in_name().is_empty() {
                "The entry has no sign-in name: neither `uid` nor `mail`."
            } else {
                "The entry lacks the attribute that is mapped to `key`."
            };
            return self.feed.reject(entry.line, reason);
        };
        self.feed.keys.insert(key.clone());
        let closed_from = match holds_one_person(entry).and_then(|()| locks::closed_from(entry)) {
            Ok(instant) => instant,
            Err(reason) => return self.feed.reject(entry.line, reason),
        };
        let unit = self.unit_of(entry.line, parts.get(1..).unwrap_or_default());
        self.feed.people.push(FeedPerson { line: entry.line, key, details, unit, closed_from });
    }

    /// The text values that may be stored, by attribute.
    fn usable_values<'e>(&mut self, entry: &'e Entry) -> BTreeMap<&'e str, Vec<&'e str>> {
        let mut values: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (name, content) in &entry.attributes {
            let target =
                self.mappings.iter().find(|mapping| mapping.attribute == *name).map(|mapping| mapping.target.as_str());
            match content {
                _ if target == Some("ignore") || (target.is_none() && attributes::is_operational(name)) => {}
                _ if attributes::is_secret(name) || (target.is_none() && attributes::is_suspect(name)) => {
                    self.feed.note(format!("Left out `{name}`, which looks like a secret"))
                }
                Content::Text(text) if attributes::looks_like_hash(text) => {
                    self.feed.note(format!("Left out `{name}`, which looks like a secret"))
                }
                Content::Text(text) if text.is_empty() => {}
                // Mail programs put direction marks around what is copied from them.
                Content::Text(text)
                    if !text.trim_matches(is_direction_mark).contains(is_deceptive) && !attributes::is_binary(name) =>
                {
                    values.entry(name).or_default().push(text.trim_matches(is_direction_mark))
                }
                Content::Text(_) | Content::Binary(_) => self.feed.note(format!("Left out `{name}`, which is binary")),
                Content::Elsewhere => self.feed.note(format!("Left out `{name}`, whose value is in another file")),
            }
        }
        values
    }

    fn add_extension(&mut self, details: &mut PersonDetails, attribute: &str, value: String) {
        if value.chars().count() > EXTENSION_VALUE_LIMIT {
            return self
                .feed
                .note(format!("Left out `{attribute}`, which is longer than {EXTENSION_VALUE_LIMIT} characters"));
        }
        let mapped = self
            .mappings
            .iter()
            .filter(|mapping| mapping.attribute == attribute)
            .find_map(|mapping| mapping.target.strip_prefix("extensions."));
        let declared = self
            .configuration
            .extensions
            .iter()
            .map(|field| field.name.as_str())
            .find(|name| name.eq_ignore_ascii_case(attribute));
        details.extensions.insert(
            mapped.or(declared).map_or_else(|| attribute.replace([';', '.', '=', '*'], "_"), str::to_owned),
            value,
        );
    }

    fn key(&self, entry: &Entry, details: &PersonDetails) -> Option<String> {
        let spell = |attribute: &str| {
            entry.attributes.iter().filter(|(name, _)| name == attribute).find_map(|(_, content)| match content {
                Content::Text(text) if !text.is_empty() => Some(name_key(text)),
                Content::Binary(bytes) => Some(bytes.iter().map(|byte| format!("{byte:02x}")).collect()),
                _ => None,
            })
        };
        let is_mapped = self.mappings.iter().any(|mapping| mapping.target == "key");
        let own = mapping::attributes_for("key", KEY_ATTRIBUTES, self.mappings).into_iter().find_map(spell);
        own.or_else(|| details.sign_in_names().next().filter(|_| !is_mapped).map(|(_, name)| name_key(name)))
    }
}

fn is_direction_mark(letter: char) -> bool {
    is_deceptive(letter) && !letter.is_control()
}

/// Where a `dn:` line was lost, two entries run together.
fn holds_one_person(entry: &Entry) -> Result<(), String> {
    let classes: Vec<String> = entry.texts("objectclass").map(str::to_lowercase).collect();
    let repeats_class = classes.iter().collect::<HashSet<_>>().len() < classes.len();
    let has_several = |attribute: &&str| entry.texts(attribute).nth(1).is_some();
    if KEY_ATTRIBUTES.iter().any(has_several) || (repeats_class && ["uid", "samaccountname"].iter().any(has_several)) {
        return Err("The entry seems to hold two people. Is a `dn:` line missing?".to_owned());
    }
    Ok(())
}

fn is_person(entry: &Entry) -> bool {
    let classes: Vec<String> = entry.texts("objectclass").map(str::to_lowercase).collect();
    let has_class = |wanted: &[&str]| classes.iter().any(|class| wanted.contains(&class.as_str()));
    if classes.is_empty() {
        // A search that asked for a few attributes leaves the classes out.
        return ["uid", "samaccountname", "sn", "givenname"]
            .into_iter()
            .any(|attribute| entry.texts(attribute).next().is_some());
    }
    // Active Directory's computers and contacts are persons by class.
    let is_account =
        has_class(&["user", "account", "posixaccount"]) || classes.iter().any(|class| class.ends_with("person"));
    is_account && !has_class(&["computer", "contact"])
}

/// Takes a missing first name from the common name, where the last name shows which part it is.
fn complete_names(details: &mut PersonDetails, entry: &Entry) {
    if !details.first_name.is_empty() || details.last_name.is_empty() {
        return;
    }
    let (leading, trailing) = (format!("{}, ", details.last_name), format!(" {}", details.last_name));
    let mut first_names = entry
        .texts("cn")
        .filter_map(|name| name.strip_prefix(&leading).or_else(|| Some(name.rsplit_once(&trailing)?.0)));
    details.first_name = first_names.next().unwrap_or_default().trim().to_owned();
}
