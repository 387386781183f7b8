//! A person's attributes, as queries see them.

use std::borrow::Cow;

use model::query::Facts;
use model::records::*;
use serde::Serialize;

use crate::Directory;
use crate::directory::Entry;

/// Decides which of a person's units a search may see, and whether it sees their manager. It also knows their sign-ins.
pub(crate) trait UnitFilter {
    fn last_sign_in(&self, person: Lmid) -> Option<Instant>;
    fn shows(&self, unit: &UnitId) -> bool;
    fn shows_person(&self, person: Lmid) -> bool;
}

#[derive(Clone, Copy)]
pub(crate) enum Viewpoint<'a> {
    /// A business role's filter sees the class from direct tag roles only, so that no business role depends on another.
    Rule,
    /// A segregation filter counts every role that could come into force without a further grant.
    Segregation,
    /// A search sees the roles in force. With a `UnitFilter`, it sees only the units in the actor's scope.
    Search(Option<&'a dyn UnitFilter>),
}

pub(crate) struct PersonFacts<'a> {
    pub directory: &'a Directory,
    pub entry: &'a Entry,
    pub at: Instant,
    pub viewpoint: Viewpoint<'a>,
}

/// The name under which an enum's value is stored.
fn stored_name(value: impl Serialize) -> String {
    serde_json::to_value(value).ok().and_then(|value| value.as_str().map(str::to_owned)).unwrap_or_default()
}

fn is_same_name(first: &str, second: &str) -> bool {
    first.eq_ignore_ascii_case(second)
        || (!(first.is_ascii() && second.is_ascii()) && first.to_lowercase() == second.to_lowercase())
}

impl PersonFacts<'_> {
    fn last_sign_in(&self) -> Option<Instant> {
        let Viewpoint::Search(searcher) = self.viewpoint else { return None };
        searcher?.last_sign_in(self.entry.person.lmid)
    }

    fn single_value(&self, attribute: &str) -> Option<Cow<'_, str>> {
        let (directory, person) = (self.directory, &self.entry.person);
        let details = &person.details;
        Some(Cow::Borrowed(match attribute {
            "mailAddress" => &details.email,
            "source" => &directory.sources.get(&person.source)?.details.name,
            "tenant" => &directory.tenants.get(&details.tenant?)?.details.name,
            "uuid" => &person.uuid,
            "lastName" => &details.last_name,
            "firstName" => &details.first_name,
            "username" => &details.username,
            "title" => &details.title,
            "telephone" => &details.telephone,
            "mobile" => &details.mobile,
            _ => return self.formatted_value(attribute).map(Cow::Owned),
        }))
    }

    fn formatted_value(&self, attribute: &str) -> Option<String> {
        let (directory, person) = (self.directory, &self.entry.person);
        let details = &person.details;
        Some(match attribute {
            "securityClass" if matches!(self.viewpoint, Viewpoint::Rule) => {
                directory.direct_class_at(self.entry, self.at).to_string()
            }
            "securityClass" => directory.class_at(self.entry, self.at).to_string(),
            "status" if matches!(self.viewpoint, Viewpoint::Search(_)) => {
                stored_name(Status::of(directory.inactive_reason(person, self.at)))
            }
            // Filters ignore the dates, so that business roles apply ahead of the first day and last through an absence.
            "status" => stored_name(person.status),
            "firstDay" => details.first_day?.to_string(),
            "lastDay" => details.last_day?.to_string(),
            "absentFrom" => details.absent_from?.to_string(),
            "absentUntil" => details.absent_until?.to_string(),
            "manager" => match (details.manager?, self.viewpoint) {
                (manager, Viewpoint::Search(Some(viewer))) if !viewer.shows_person(manager) => return None,
                (manager, _) => manager.to_string(),
            },
            "lastSignIn" => directory.day_of(self.last_sign_in()?).to_string(),
            "daysWithoutSignIn" => (self.at - self.last_sign_in().unwrap_or(person.created_at)).num_days().to_string(),
            "hasSecondFactor" => person.has_any_second_factor().to_string(),
            "lmid" => person.lmid.to_string(),
            "createdAt" => person.created_at.date_naive().to_string(),
            "salutation" => stored_name(details.salutation),
            "gender" => stored_name(details.gender),
            "language" => stored_name(details.language),
            "informal" => details.informal.to_string(),
            "birthDate" => details.birth_date?.to_string(),
            _ => return None,
        })
    }
}

impl Facts for PersonFacts<'_> {
    fn values(&self, attribute: &str) -> impl Iterator<Item = Cow<'_, str>> {
        let person = &self.entry.person;
        let extensions = attribute.strip_prefix("extensions.").into_iter().flat_map(|wanted| {
            let named = person.details.extensions.iter().filter(move |(name, _)| is_same_name(name, wanted));
            named.map(|(_, value)| value.as_str())
        });
        let is_hidden =
            |unit: &UnitId| matches!(self.viewpoint, Viewpoint::Search(Some(viewer)) if !viewer.shows(unit));
        let units = (attribute == "orgUnits").then_some(&person.units).into_iter().flatten();
        let coded = (attribute == "unitCode").then_some(&person.units).into_iter().flatten();
        let codes = coded.filter(move |unit| !is_hidden(unit)).flat_map(|unit| self.directory.tree.lineage(unit));
        let other_sources = (attribute == "source").then_some(&person.other_sources).into_iter().flatten();
        let other_sources = other_sources.filter(|other| !other.link.left);
        let several = extensions
            .chain(units.filter(move |unit| !is_hidden(unit)).map(UnitId::as_str))
            .chain(codes.filter_map(|unit| unit.code()))
            .chain(
                other_sources
                    .filter_map(|other| Some(self.directory.sources.get(&other.source)?.details.name.as_str())),
            );
        self.single_value(attribute).filter(|value| !value.is_empty()).into_iter().chain(several.map(Cow::Borrowed))
    }

    fn is_in_unit(&self, wanted: &UnitId) -> bool {
        self.entry.person.units.iter().flat_map(|unit| self.directory.tree.lineage(unit)).any(|unit| unit.id == *wanted)
    }

    fn has_role(&self, name: &str) -> bool {
        let directory = self.directory;
        match self.viewpoint {
            Viewpoint::Rule => false,
            Viewpoint::Segregation => {
                directory.counted_for_segregation(self.entry, self.at).any(|(_, role)| directory.is_called(role, name))
            }
            Viewpoint::Search(_) => directory
                .assignment_states(self.entry, self.at)
                .any(|(_, role, state)| state == AssignmentState::InForce && directory.is_called(role, name)),
        }
    }
}
