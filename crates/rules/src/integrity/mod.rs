//! The invariants of a directory, checked without trusting the code that wrote it.

mod replay;

use std::collections::HashMap;

use model::records::contact::name_key;
use model::records::*;
use model::{Permission, Result};
pub use replay::Replay;

use crate::{Directory, View};

/// A reference in one of these fields must point at an existing object. Other references, such as who granted
/// something, may name an object that was deleted.
const BINDING_FIELDS: [&str; 14] = [
    "application",
    "business_role",
    "business_roles",
    "catalogue",
    "catalogues",
    "home",
    "manager",
    "parent",
    "person",
    "role",
    "roles",
    "source",
    "tenant",
    "units",
];

impl View {
    /// Every record of a kind.
    pub fn all(&self, kind: Kind) -> Result<impl Iterator<Item = Record>> {
        self.require(Permission::System)?;
        Ok(self.directory.records(kind))
    }

    /// One sentence for each broken invariant.
    pub fn faults(&self) -> Result<Vec<String>> {
        let (directory, mut faults) = (&self.directory, Vec::new());
        let mut owners: HashMap<(&str, String), Key> = HashMap::new();
        for kind in Kind::ALL {
            for record in self.all(*kind)? {
                let key = record.key();
                for (field, named) in directory.references(&record) {
                    if BINDING_FIELDS.contains(&field) && directory.find(&named, None).is_none() {
                        faults.push(format!("{key} names {named} as its {field}, which does not exist."));
                    }
                }
                for (what, value) in unique_values(&record) {
                    if let Some(other) = owners.insert((what, value), key.clone()).filter(|other| *other != key) {
                        faults.push(format!("{other} and {key} have the same {what}."));
                    }
                }
                faults.extend(directory.fault_of(&record).map(|flaw| format!("{key} {flaw}.")));
            }
        }
        if faults.is_empty() && directory.lasting_super_administrators(self.now).next().is_none() {
            faults.push("There is no active super administrator whose rights never end.".to_owned());
        }
        Ok(faults)
    }
}

fn unique_values(record: &Record) -> Vec<(&'static str, String)> {
    match record {
        Record::Person(person) => {
            let names = person.details.sign_in_names().map(|(_, name)| ("sign-in name", name_key(name)));
            let links = person.source_links().filter(|(_, link)| !link.deleted);
            names
                .chain([("UUID", person.uuid.clone())])
                .chain(links.map(|(source, link)| ("key in their source", format!("{source} {}", link.key))))
                .chain(person.link.iter().map(|link| ("linked account", format!("{link:?}"))))
                .collect()
        }
        Record::Application(application) => vec![("technical name", name_key(&application.details.technical_name))],
        Record::Role(role) => {
            vec![(
                "technical name",
                format!("{:?} {}", role.details.application, name_key(&role.details.technical_name)),
            )]
        }
        Record::Source(source) => vec![("name", name_key(&source.details.name))],
        Record::Client(client) => vec![("client ID", client.public_id.clone())],
        Record::Assignment(held) if held.origin.business_role().is_some() => {
            vec![(
                "holder, role and business role",
                format!("{:?}", (held.person, held.role, held.origin, &held.details.parameters)),
            )]
        }
        _ => Vec::new(),
    }
}

impl Directory {
    fn fault_of(&self, record: &Record) -> Option<&'static str> {
        let next = if let Record::Person(_) = record { self.counters.next_lmid } else { self.counters.next_id };
        match record {
            Record::Unit(unit) => self.misplacement(unit),
            _ if record.key().id.parse::<u32>().is_ok_and(|id| id >= next) => {
                Some("has an id that is yet to be given out")
            }
            Record::Person(person) => {
                let is_loop = |manager: Lmid| self.closes_manager_loop(person.lmid, manager);
                person.details.manager.is_some_and(is_loop).then_some("is named as their own manager, through others")
            }
            Record::Assignment(held) => match self.business_roles.get(&held.origin.business_role()?) {
                None => Some("comes from a business role that does not exist"),
                // While a job is applying a change, people may still hold roles that were taken out of the business
                // role.
                Some(business_role) => (business_role.progress.is_none()
                    && !business_role.details.roles.iter().any(|member| member.matches_assignment(held)))
                .then_some("comes from a business role that does not have its role"),
            },
            _ => None,
        }
    }

    fn misplacement(&self, unit: &Unit) -> Option<&'static str> {
        if self.tree.lineage(&unit.id).nth(DEPTH_LIMIT).is_some() {
            return Some("is its own ancestor, or too deep in the tree");
        }
        let above = unit.parent.as_ref().and_then(|parent| self.tree.get(parent)).map(|parent| parent.level);
        let fits = matches!(
            (unit.level, above),
            (Level::Corporation, None)
                | (Level::Company, Some(Level::Corporation))
                | (Level::Unit, Some(Level::Company | Level::Unit))
        );
        (!fits).then_some("is not below an organization of the level that it needs")
    }
}
