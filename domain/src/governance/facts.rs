//! A person's attributes, as queries see them.

use serde::Serialize;

use crate::directory::Entry;
use crate::model::*;
use crate::query::Facts;
use crate::{Directory, View};

#[derive(Clone, Copy)]
pub(crate) enum Lens<'a> {
    /// An assignment filter sees the class from direct tag roles only, so that no rule feeds on another.
    Rule,
    /// A segregation filter counts every role that could come into force without a further grant.
    Segregation,
    /// A search sees roles in force and, if it has a viewer, only the units in their scope.
    Search(Option<&'a View>),
}

pub(crate) struct PersonFacts<'a> {
    pub directory: &'a Directory,
    pub entry: &'a Entry,
    pub at: Instant,
    pub lens: Lens<'a>,
}

/// The word that a choice is stored as.
fn word(value: impl Serialize) -> String {
    serde_json::to_value(value).ok().and_then(|value| value.as_str().map(str::to_owned)).unwrap_or_default()
}

impl PersonFacts<'_> {
    fn single_value(&self, attribute: &str) -> Option<String> {
        let (directory, person) = (self.directory, &self.entry.person);
        let details = &person.details;
        Some(match attribute {
            "mailAddress" => details.email.clone(),
            "securityClass" if matches!(self.lens, Lens::Rule) => {
                directory.direct_class_at(self.entry, self.at).to_string()
            }
            "securityClass" => directory.class_at(self.entry, self.at).to_string(),
            "source" => directory.sources.get(&person.source)?.details.name.clone(),
            "tenant" => directory.tenants.get(&details.tenant?)?.details.name.clone(),
            "status" => word(person.status),
            "lmid" => person.lmid.to_string(),
            "uuid" => person.uuid.clone(),
            "createdAt" => person.created_at.date_naive().to_string(),
            "lastName" => details.last_name.clone(),
            "firstName" => details.first_name.clone(),
            "username" => details.username.clone(),
            "title" => details.title.clone(),
            "salutation" => word(details.salutation),
            "gender" => word(details.gender),
            "language" => word(details.language),
            "informal" => details.informal.to_string(),
            "birthDate" => details.birth_date?.to_string(),
            "telephone" => details.telephone.clone(),
            "mobile" => details.mobile.clone(),
            _ => return None,
        })
    }
}

impl Facts for PersonFacts<'_> {
    fn values(&self, attribute: &str) -> Vec<String> {
        let person = &self.entry.person;
        if let Some(wanted) = attribute.strip_prefix("extensions.").map(str::to_lowercase) {
            let named = person.details.extensions.iter().filter(|(name, _)| name.to_lowercase() == wanted);
            return named.map(|(_, value)| value.clone()).collect();
        }
        if attribute == "orgUnits" {
            let is_hidden = |unit: &UnitId| matches!(self.lens, Lens::Search(Some(viewer)) if !viewer.sees_unit(unit));
            return person.units.iter().filter(|unit| !is_hidden(unit)).map(UnitId::to_string).collect();
        }
        self.single_value(attribute).into_iter().filter(|value| !value.is_empty()).collect()
    }

    fn is_in_unit(&self, wanted: &UnitId) -> bool {
        self.entry.person.units.iter().flat_map(|unit| self.directory.tree.lineage(unit)).any(|unit| unit.id == *wanted)
    }

    fn has_role(&self, name: &str) -> bool {
        let directory = self.directory;
        match self.lens {
            Lens::Rule => false,
            Lens::Segregation => {
                directory.counted(self.entry, self.at).any(|(_, role)| directory.is_called(role, name))
            }
            Lens::Search(_) => directory
                .forces(self.entry, self.at)
                .any(|(_, role, force)| force == Force::InForce && directory.is_called(role, name)),
        }
    }
}
