//! Reads groups, and flattens the members of nested groups into them.

use std::collections::{BTreeSet, HashMap};

use model::distinguished_name;
use model::records::contact::{composed, name_key};

use super::ldif::{Content, Entry};
use super::{Reader, people};
use crate::import::{FeedGroup, messages};

const CLASSES: [&str; 7] =
    ["group", "groupofnames", "groupofuniquenames", "groupofmembers", "groupofentries", "groupofurls", "posixgroup"];

/// The number by which a person names their primary group.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PrimaryGroup {
    Posix(u32),
    /// In Active Directory, the last part of the group's security identifier.
    Relative(u32),
}

fn number(entry: &Entry, attribute: &str) -> Option<u32> {
    entry.texts(attribute).next()?.parse().ok()
}

impl PrimaryGroup {
    pub fn of_person(entry: &Entry) -> impl Iterator<Item = Self> {
        number(entry, "gidnumber")
            .map(Self::Posix)
            .into_iter()
            .chain(number(entry, "primarygroupid").map(Self::Relative))
    }

    fn of_group(entry: &Entry) -> impl Iterator<Item = Self> {
        let from_identifier =
            entry.attributes.iter().filter(|(name, _)| name == "objectsid").find_map(|(_, content)| match content {
                Content::Text(text) if text.starts_with("S-") => text.rsplit('-').next()?.parse().ok(),
                Content::Binary(bytes) => bytes.last_chunk().copied().map(u32::from_le_bytes),
                _ => None,
            });
        let relative = number(entry, "primarygrouptoken").or(from_identifier).map(Self::Relative);
        number(entry, "gidnumber").map(Self::Posix).into_iter().chain(relative)
    }
}

pub fn is_group(entry: &Entry) -> bool {
    let mut classes = entry.texts("objectclass").peekable();
    if classes.peek().is_none() {
        return ["member", "uniquemember", "memberuid", "grouptype"]
            .into_iter()
            .any(|attribute| entry.texts(attribute).next().is_some());
    }
    classes.any(|class| CLASSES.contains(&class.to_lowercase().as_str()))
}

/// Whether the entry lists all its members. A dynamic group (`memberURL`) does not. Active Directory returns a long
/// list in ranges, so the last range, which ends in `*`, must be there.
fn lists_all_members(entry: &Entry) -> bool {
    let mut ranges = entry.attributes.iter().filter(|(name, _)| name.contains(";range=")).peekable();
    entry.texts("memberurl").next().is_none()
        && (ranges.peek().is_none() || ranges.any(|(name, _)| name.ends_with('*')))
}

impl Reader<'_> {
    pub(super) fn read_groups(&mut self) {
        let entries = std::mem::take(&mut self.groups);
        let positions: HashMap<String, usize> = entries
            .iter()
            .enumerate()
            .map(|(position, (_, parts))| (distinguished_name::key(parts), position))
            .collect();
        let direct: Vec<(BTreeSet<String>, Vec<usize>)> =
            entries.iter().map(|(entry, _)| self.direct_members(entry, &positions)).collect();
        let mut lines_by_key: HashMap<String, usize> = HashMap::new();
        for (position, (entry, parts)) in entries.iter().enumerate() {
            let name = composed(parts.first().map_or("", |part| &part.value));
            let key = people::stable_id(entry).unwrap_or_else(|| distinguished_name::key(parts));
            let mut group = FeedGroup { line: entry.line, key, name, members: BTreeSet::new(), is_complete: true };
            if self.is_own_group(&group.key) {
                self.feed.line = Some(entry.line);
                self.feed.note(messages::left_out_own_group());
                self.feed.own_groups.insert(group.key);
                continue;
            }
            let (mut waiting, mut seen) = (vec![position], BTreeSet::from([position]));
            while let Some(((members, inner), (reached, _))) =
                waiting.pop().and_then(|next| direct.get(next).zip(entries.get(next)))
            {
                group.members.extend(members.iter().cloned());
                group.is_complete &= lists_all_members(reached);
                waiting.extend(inner.iter().filter(|inner| seen.insert(**inner)));
            }
            self.feed.line = Some(entry.line);
            if !group.is_complete {
                self.feed.note(messages::partial_group(&group.name));
            }
            match lines_by_key.insert(group.key.clone(), entry.line) {
                Some(line) => {
                    self.feed.reject(
                        entry.line,
                        messages::about_group(&group.name).followed_by(&messages::shared_key(line)),
                    );
                    self.feed
                        .groups
                        .iter_mut()
                        .filter(|duplicate| duplicate.key == group.key)
                        .for_each(|duplicate| (duplicate.members, duplicate.is_complete) = (BTreeSet::new(), false));
                }
                None => self.feed.groups.push(group),
            }
        }
    }

    /// Returns the keys of the people who are direct members, and the positions of the nested groups.
    fn direct_members(&mut self, entry: &Entry, positions: &HashMap<String, usize>) -> (BTreeSet<String>, Vec<usize>) {
        let (mut people, mut groups) = (BTreeSet::new(), Vec::new());
        self.feed.line = Some(entry.line);
        people.extend(
            PrimaryGroup::of_group(entry).filter_map(|group| self.keys_by_primary_group.get(&group)).flatten().cloned(),
        );
        for (attribute, content) in &entry.attributes {
            let Content::Text(value) = content else { continue };
            let person = match attribute.split(';').next() {
                _ if value.is_empty() => continue,
                Some("memberuid") => self.keys_by_username.get(&name_key(value)),
                Some("member" | "uniquemember") => {
                    // A unique member's name may be followed by a bit string.
                    let name = distinguished_name::parse(value.split("#'").next().unwrap_or(value))
                        .map(|parts| distinguished_name::key(&parts));
                    if let Some(position) = name.as_ref().and_then(|name| positions.get(name)) {
                        groups.push(*position);
                        continue;
                    }
                    name.and_then(|name| self.keys_by_name.get(&name))
                }
                _ => continue,
            };
            match person {
                Some(key) => _ = people.insert(key.clone()),
                None => self.feed.note(messages::left_out_member()),
            }
        }
        (people, groups)
    }
}
