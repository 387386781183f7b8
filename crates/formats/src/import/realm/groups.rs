//! A realm's groups. The members of a subgroup count as members of the groups above it, and get their roles.

use std::collections::{BTreeSet, HashMap};

use model::records::GroupsAs;
use model::records::contact::composed;
use model::source_records::{SourceUnit, UnitPlacement};
use serde_json::Value;

use super::json::{self, Fields, Part};
use super::roles::{Contents, Grant, names_in};
use super::{DEFINITION_LIMIT, Reader};
use crate::import::messages::{self, Message};
use crate::import::{Feed, FeedGroup, ReadContext};

const PATH_LIMIT: usize = 4000;

struct Group {
    line: usize,
    key: String,
    name: String,
    path: String,
    parent: Option<usize>,
    grant: Grant,
    members: BTreeSet<String>,
}

#[derive(Default)]
pub struct Groups {
    /// Parents come before their children.
    all: Vec<Group>,
    by_path: HashMap<String, usize>,
}

fn groups_as(reading: &ReadContext<'_>) -> GroupsAs {
    reading.choices.groups_as.unwrap_or(reading.source.details.groups_as)
}

impl Reader<'_> {
    pub(super) fn read_groups(&mut self, realm: &Part<'_>) -> Result<(), Message> {
        for raw in realm.list("groups", DEFINITION_LIMIT)? {
            self.feed.line = Some(realm.line_of(raw));
            self.read_group(&json::object(raw).unwrap_or_default(), None, (&Contents::default(), Grant::default()))?;
        }
        Ok(())
    }

    /// The JSON parser limits how deep this goes.
    fn read_group(&mut self, group: &Value, parent: Option<usize>, outer: (&Contents, Grant)) -> Result<(), Message> {
        let (line, name) = (self.feed.line.unwrap_or(0), composed(group.text("name")));
        let above = parent.and_then(|parent| self.groups.all.get(parent));
        let path = above.map_or_else(|| name.clone(), |above| format!("{}/{name}", above.path));
        if name.is_empty() || path.len() > PATH_LIMIT {
            // Its members would lose its roles unnoticed.
            return Err(messages::wrong_shape("groups"));
        } else if self.groups.all.len() >= DEFINITION_LIMIT {
            return Err(messages::realm_too_large());
        }
        let own_roles = names_in(group, "realmRoles", ["clientRoles", "applicationRoles"]);
        let contents = self.roles.contents(own_roles, outer.0.clone(), &mut self.feed)?;
        let grant = match contents.roles == outer.0.roles {
            true => Grant { administers: contents.administers, ..outer.1 },
            false => self.roles.add_group_set(&path, line, &contents),
        };
        if group.entries("attributes").next().is_some() {
            self.feed.note(messages::left_out_group_attributes());
        }
        let position = self.groups.all.len();
        // Users name a group by the path that the export gives it, in which a slash of a name can be escaped.
        let given = Some(composed(group.text("path").trim_start_matches('/'))).filter(|given| !given.is_empty());
        self.groups.by_path.insert(given.unwrap_or_else(|| path.clone()), position);
        let key = Some(group.text("id")).filter(|id| !id.is_empty()).unwrap_or(&path).to_owned();
        self.groups.all.push(Group { line, key, name, path, parent, grant, members: BTreeSet::new() });
        group.list("subGroups").iter().try_for_each(|inner| self.read_group(inner, Some(position), (&contents, grant)))
    }

    /// Returns what the groups give, and where they put the person.
    pub(super) fn join_groups(&mut self, user: &Value, key: &str) -> (Vec<Grant>, UnitPlacement) {
        let (mut grants, mut units, as_units) = (Vec::new(), Vec::new(), groups_as(self.reading) == GroupsAs::Units);
        for path in json::texts(user.list("groups")) {
            let mut next = self.groups.by_path.get(&composed(path.trim_start_matches('/'))).copied();
            match next.and_then(|position| self.groups.all.get(position)) {
                Some(group) => {
                    grants.push(group.grant);
                    units.extend(as_units.then(|| group.key.clone()));
                }
                None => self.feed.note(messages::left_out_unknown_group()),
            }
            while let Some(group) = next.filter(|_| !as_units).and_then(|position| self.groups.all.get_mut(position)) {
                next = group.members.insert(key.to_owned()).then_some(group.parent).flatten();
            }
        }
        (grants, if units.is_empty() { UnitPlacement::Home } else { UnitPlacement::Units(units) })
    }
}

impl Groups {
    pub fn add_to(self, feed: &mut Feed, reading: &ReadContext<'_>) {
        let keys: Vec<String> = self.all.iter().map(|group| group.key.clone()).collect();
        for Group { line, key, name, path, parent, members, .. } in self.all {
            let parent = parent.and_then(|parent| keys.get(parent).cloned());
            match groups_as(reading) {
                GroupsAs::Units => feed.units.push((line, SourceUnit { key, parent, name, ..SourceUnit::default() })),
                GroupsAs::Roles => {
                    feed.groups.push(FeedGroup { line, key, name: path, members, is_complete: feed.lists_people })
                }
            }
        }
    }
}
