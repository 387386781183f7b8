//! Who is due an account at a target, with which values and in which groups.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use model::Result;
use model::accounts::Attributes;
use model::query::Query;
use model::records::*;
use model::template::{Piece, Template};

use super::values::{fill, match_key, numbered};
use crate::Directory;
use crate::directory::Entry;
use crate::governance::{PersonFacts, Viewpoint};

/// What one target is due at one instant.
pub struct Demand {
    pub target: Target,
    pub now: Instant,
    directory: Directory,
    filter: Option<Arc<Query>>,
    templates: Vec<(String, Template)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct DueAccount {
    /// The filled templates, before any limit or number.
    pub values: Attributes,
    pub place: Vec<String>,
    pub groups: BTreeSet<RoleId>,
}

impl Demand {
    /// Whether the account is the very entry from which the person's leading source knows them.
    pub(super) fn is_leading_entry(&self, stored: &model::accounts::StoredAccount) -> bool {
        let link = self.directory.people.get(stored.person).and_then(|entry| entry.person.source_link.as_ref());
        link.zip(stored.handle.as_ref()).is_some_and(|(link, handle)| link.key.eq_ignore_ascii_case(&handle.id))
    }

    pub(super) fn new(directory: &Directory, target: Target, now: Instant) -> Result<Self> {
        let parse = |row: &MappedAttribute| Ok((row.attribute.clone(), Template::parse(&row.template)?));
        let templates = target.details.mapping.iter().map(parse).collect::<Result<_>>()?;
        Ok(Self { filter: directory.filter_of(&target.details), directory: directory.clone(), templates, target, now })
    }

    pub fn details(&self) -> &TargetDetails {
        &self.target.details
    }

    pub fn name_attribute(&self) -> &'static str {
        self.details().kind.name_attribute()
    }

    /// The name of each role's group.
    pub fn groups(&self) -> BTreeMap<RoleId, String> {
        let roles = self.directory.roles.values().filter(|role| role.details.application == self.details().application);
        roles.map(|role| (role.id, format!("{}{}", self.details().group_prefix, role.details.technical_name))).collect()
    }

    pub fn holders(&self, role: RoleId) -> impl Iterator<Item = Lmid> {
        self.directory.people.holders(role).map(|entry| entry.person.lmid)
    }

    pub fn knows(&self, lmid: Lmid) -> bool {
        self.directory.people.get(lmid).is_some()
    }

    /// Those who were merged into this person.
    pub fn duplicates_of(&self, lmid: Lmid) -> &[Lmid] {
        self.directory.people.get(lmid).map_or(&[], |entry| &entry.person.merged)
    }

    /// Whether this field of a person goes into the value by which existing accounts are recognised.
    pub fn is_matched_by(&self, field: &str) -> bool {
        let is_it = |name: &String| {
            name == field
                || (name == "display_name"
                    && ["title", "first_name", "last_name", "username", "email"].contains(&field))
        };
        let matched = self.templates.iter().filter(|(attribute, _)| attribute == self.details().matched_by());
        matched
            .flat_map(|(_, template)| &template.0)
            .any(|piece| matches!(piece, Piece::Value { fields, .. } if fields.iter().any(is_it)))
    }

    pub fn of(&self, lmid: Lmid) -> Option<DueAccount> {
        self.directory.people.get(lmid).filter(|entry| self.is_due(entry)).map(|entry| self.account(entry))
    }

    /// The account that the person would get, whether or not they are due one.
    pub fn sample(&self, lmid: Lmid) -> Option<DueAccount> {
        self.directory.people.get(lmid).map(|entry| self.account(entry))
    }

    pub fn people(&self) -> impl Iterator<Item = Lmid> {
        self.directory.people.in_name_order().filter(|entry| self.is_due(entry)).map(|entry| entry.person.lmid)
    }

    /// The value of an attribute before it needs a number.
    pub fn first_choice(&self, due: &DueAccount, attribute: &str) -> String {
        numbered(self.details().kind, attribute, due.values.get(attribute).map_or("", String::as_str), 1)
    }

    /// Those who are due an account, by the key of the value with which they would be matched.
    pub fn claimants(&self) -> HashMap<String, Vec<Lmid>> {
        let mut claimants: HashMap<String, Vec<Lmid>> = HashMap::new();
        for (lmid, due) in self.people().filter_map(|lmid| Some((lmid, self.sample(lmid)?))) {
            claimants.entry(match_key(&self.first_choice(&due, self.details().matched_by()))).or_default().push(lmid);
        }
        claimants.remove("");
        claimants
    }

    fn held<'a>(&'a self, entry: &'a Entry) -> impl Iterator<Item = &'a Assignment> {
        let in_force = self.directory.in_force(entry, self.now);
        in_force.filter(|(_, role)| role.details.application == self.details().application).map(|(held, _)| held)
    }

    fn is_due(&self, entry: &Entry) -> bool {
        let (directory, at) = (&self.directory, self.now);
        let matches = |filter: &Arc<Query>| {
            directory.is_active(&entry.person, at)
                && filter.matches(&PersonFacts { directory, entry, at, viewpoint: Viewpoint::Search(None) })
        };
        entry.person.machine_of.is_none()
            && (self.held(entry).next().is_some() || self.filter.as_ref().is_some_and(matches))
    }

    fn account(&self, entry: &Entry) -> DueAccount {
        // Of several units the first by ID counts, so that the choice does not change by itself.
        let mut units: Vec<&Unit> =
            entry.person.units.first().into_iter().flat_map(|id| self.directory.tree.lineage(id)).collect();
        units.reverse();
        let value = |(attribute, template): &(String, Template)| {
            (attribute.clone(), fill(template, |name| self.field(entry, &units, name)))
        };
        let follows_units = self.details().follows_units && self.details().is_directory();
        let container = |unit: &&Unit| unit.details.name.split_whitespace().collect::<Vec<_>>().join(" ");
        DueAccount {
            values: self.templates.iter().map(value).collect(),
            place: units.iter().filter(|_| follows_units).map(container).collect(),
            groups: self.held(entry).map(|held| held.role).collect(),
        }
    }

    /// `units` leads from the top of the tree to the person's own.
    fn field(&self, entry: &Entry, units: &[&Unit], name: &str) -> String {
        let (person, details) = (&entry.person, &entry.person.details);
        let day = |day: Option<chrono::NaiveDate>| day.map(|day| day.to_string());
        let unit_name = |unit: &&Unit| unit.details.name.clone();
        let value = match name.split_once('.').unwrap_or((name, "")) {
            ("extensions", own) => {
                details.extensions.iter().find(|(name, _)| *name == own).map(|(_, value)| value.clone())
            }
            ("parameters", own) => {
                let values: BTreeSet<&str> = self.held(entry).flat_map(|held| held.details.values(own)).collect();
                Some(Vec::from_iter(values).join(","))
            }
            ("first_name", _) => Some(details.first_name.clone()),
            ("last_name", _) => Some(details.last_name.clone()),
            ("display_name", _) => Some(details.display_name()),
            ("title", _) => Some(details.title.clone()),
            ("username", _) => Some(details.username.clone()),
            ("email", _) => Some(details.email.clone()),
            ("telephone", _) => Some(details.telephone.clone()),
            ("mobile", _) => Some(details.mobile.clone()),
            ("language", _) => serde_json::json!(details.language).as_str().map(str::to_owned),
            ("birth_date", _) => day(details.birth_date),
            ("first_day", _) => day(details.first_day),
            ("last_day", _) => day(details.last_day),
            ("lmid", _) => Some(person.lmid.to_string()),
            ("uuid", _) => Some(person.uuid.clone()),
            ("unit", _) => units.last().map(unit_name),
            ("unit_id", _) => units.last().map(|unit| unit.id.to_string()),
            ("unit_path", _) => Some(units.iter().map(unit_name).collect::<Vec<_>>().join(" / ")),
            ("company", _) => units.iter().find(|unit| unit.level == Level::Company).map(unit_name),
            _ => None,
        };
        value.unwrap_or_default()
    }
}
