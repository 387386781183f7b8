//! Answers the questions that a file reader has about the directory.

use chrono::NaiveDate;
use formats::import::{Lookup, OwnEntries};
use model::records::{Instant, SourceId, TenantId, UnitId};
use model::search::Terms;
use model::source_records::PersonReference;
use rules::View;
use rules::imports::RoleIndex;

pub struct SourceLookup<'a> {
    pub view: &'a View,
    pub source: SourceId,
    pub roles: RoleIndex,
    pub own_entries: Option<&'a OwnEntries>,
}

impl Lookup for SourceLookup<'_> {
    fn has_person(&self, key: &str) -> bool {
        self.view.has_supplied(self.source, key)
    }

    fn has_unit(&self, id: &UnitId) -> bool {
        self.view.unit(id).is_ok_and(|unit| !unit.is_made_home_of(self.source))
    }

    fn names_person(&self, text: &str) -> bool {
        self.view.referenced_person(&PersonReference::Any(text.to_owned())).is_ok()
    }

    fn names_of(&self, text: &str) -> Option<[String; 2]> {
        let lmid = self.view.referenced_person(&PersonReference::Any(text.to_owned())).ok()?;
        let details = &self.view.person(lmid).ok()?.person.details;
        Some([details.first_name.clone(), details.last_name.clone()])
    }

    fn has_people(&self) -> bool {
        self.view.source(self.source).is_ok_and(|source| self.view.people_count(source) > 0)
    }

    fn names_parameter(&self, name: &str) -> bool {
        let letters = |name: &str| name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
        let roles = self.view.roles(&Default::default()).unwrap_or_default();
        roles
            .iter()
            .flat_map(|role| &role.details.parameters)
            .any(|parameter| letters(&parameter.name) == letters(name))
    }

    fn names_role(&self, text: &str) -> bool {
        self.roles.has(text)
    }

    fn delivers_extension(&self, name: &str) -> bool {
        self.view.delivers_extension(self.source, name)
    }

    fn own_entries(&self) -> Option<&OwnEntries> {
        self.own_entries
    }

    fn start_of(&self, day: NaiveDate) -> Instant {
        self.view.start_of(day)
    }

    fn day_of(&self, instant: Instant) -> NaiveDate {
        self.view.day_of(instant)
    }

    fn tenant_named(&self, name: &str) -> Option<TenantId> {
        let tenants = self.view.tenants(&Terms::default()).ok()?;
        tenants.into_iter().find(|tenant| tenant.details.name == name).map(|tenant| tenant.id)
    }
}
