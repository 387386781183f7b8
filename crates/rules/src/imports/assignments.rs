//! Importing who holds which role. Whoever imports makes ordinary grants, as far as the source's class reaches.

use std::collections::{BTreeSet, HashMap};

use model::records::contact::name_key;
use model::records::*;
use model::source_records::{AssignmentRow, PersonReference, RoleReference, RoleRow};
use model::{Permission, Problem, Result};

use super::groups::{first_free_name, technical_name_from};
use crate::assignments::parameters::checked_for_grant;
use crate::{Transaction, View};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AssignmentOutcome {
    Granted,
    Withdrawn,
    Unchanged,
    /// The person holds the role in that period already, but not as the row says.
    HeldOtherwise,
}

/// Finds roles by their name or technical name, with or without that of their application.
pub struct RoleIndex(HashMap<(String, String), BTreeSet<RoleId>>);

impl RoleIndex {
    pub fn find(&self, reference: &RoleReference) -> Result<Option<RoleId>> {
        let within = self.0.get(&(name_key(&reference.application), name_key(&reference.name)));
        // The colon may be part of a name.
        let found = within.or_else(|| self.0.get(&(String::new(), name_key(&reference.to_string()))));
        Problem::AmbiguousRole { role: reference.to_string() }.when(found.is_some_and(|found| found.len() > 1))?;
        Ok(found.and_then(|found| found.first().copied()))
    }

    pub fn has(&self, text: &str) -> bool {
        let name = text.split_once(':').map_or(text, |(_, name)| name.trim());
        [text, name].into_iter().any(|name| self.0.contains_key(&(String::new(), name_key(name))))
    }
}

impl View {
    pub fn role_index(&self) -> Result<RoleIndex> {
        self.require(Permission::System)?;
        let (mut by_name, mut by_technical_name) = (HashMap::new(), HashMap::new());
        for Role { id, details, .. } in self.directory.roles.values().map(|role| &**role) {
            let application = details.application.and_then(|id| self.directory.applications.get(&id));
            let names = application.into_iter().flat_map(|it| [&it.details.name, &it.details.technical_name]);
            for application in names.map(|name| name_key(name)).chain([String::new()]) {
                for (index, name) in [(&mut by_name, &details.name), (&mut by_technical_name, &details.technical_name)]
                {
                    index.entry((application.clone(), name_key(name))).or_insert_with(BTreeSet::new).insert(*id);
                }
            }
        }
        // Within an application a technical name is unique, and so it wins there.
        for (key, ids) in by_technical_name {
            let is_within = !key.0.is_empty();
            let known = by_name.entry(key).or_default();
            known.retain(|_| !is_within);
            known.extend(ids);
        }
        Ok(RoleIndex(by_name))
    }

    pub fn referenced_person(&self, reference: &PersonReference) -> Result<Lmid> {
        self.require(Permission::System)?;
        let (directory, text) = (&self.directory, reference.text());
        let by_lmid = || text.parse().ok().and_then(|lmid| directory.successor_of(lmid)).map(|entry| entry.person.lmid);
        let found: BTreeSet<Lmid> = match reference {
            PersonReference::SignInName(_) => directory.account(text).into_iter().collect(),
            PersonReference::Lmid(_) => by_lmid().into_iter().collect(),
            PersonReference::Any(_) => {
                let key = name_key(text);
                let keyed = directory.sources.keys().filter_map(|source| directory.people.supplied(*source, &key));
                keyed.map(|entry| entry.person.lmid).chain(directory.account(text)).chain(by_lmid()).collect()
            }
        };
        Problem::AmbiguousPerson.when(found.len() > 1)?;
        Ok(*found.first().ok_or(Problem::UnknownPerson)?)
    }

    pub fn delivers_extension(&self, source: SourceId, name: &str) -> bool {
        let field = Destination::Extension(name.to_owned()).to_string();
        let mut links = self.directory.people.supplied_by(source).flat_map(|entry| entry.person.source_links());
        links.any(|(own, link)| own == source && link.fields.contains(&field))
    }
}

pub(super) fn is_within_class(source: &Source, least: u32) -> Result {
    Problem::AboveSourceClass { least }.when(source.details.class.0 < least)
}

impl Transaction {
    pub(super) fn create_named_application(&mut self, name: &str, description: String) -> Result<ApplicationId> {
        let all = &self.directory.applications;
        let is_taken = |wanted: &str| all.values().any(|it| it.details.technical_name.eq_ignore_ascii_case(wanted));
        let (name, technical_name) =
            (name.to_owned(), first_free_name(&technical_name_from(name, "application"), is_taken));
        self.create_application(ApplicationDetails { name, technical_name, description, ..Default::default() })
    }

    /// A role that names no application goes into one that is called like the source. A missing application is created.
    pub fn import_role(&mut self, source: &Source, row: &RoleRow) -> Result<RoleId> {
        let name = if row.role.application.is_empty() { &source.details.name } else { &row.role.application };
        let class = row.class.unwrap_or(RoleDetails::default().class);
        is_within_class(source, class.0.saturating_add(1))?;
        self.attempt(|transaction| {
            let applications = transaction.directory.applications.clone();
            let is_it = |it: &&std::sync::Arc<Application>| {
                [&it.details.technical_name, &it.details.name].into_iter().any(|own| name_key(own) == name_key(name))
            };
            let application = match applications.values().find(is_it) {
                Some(application) => application.id,
                None => transaction.create_named_application(name, String::new())?,
            };
            let is_taken = |wanted: &str| {
                transaction.roles_of(application).any(|role| role.details.technical_name.eq_ignore_ascii_case(wanted))
            };
            let technical_name = match row.technical_name.as_str() {
                "" => first_free_name(&technical_name_from(&row.role.name, "role"), is_taken),
                given => given.to_owned(),
            };
            let (name, description, application) = (row.role.name.clone(), row.description.clone(), Some(application));
            transaction.create_role(RoleDetails {
                name,
                technical_name,
                description,
                application,
                class,
                ..Default::default()
            })
        })
    }

    /// Never edits an assignment, so that a repeated import keeps what an administrator has changed since.
    pub fn import_assignment(
        &mut self,
        source: &Source,
        (lmid, role): (Lmid, RoleId),
        row: &AssignmentRow,
    ) -> Result<AssignmentOutcome> {
        let (entry, role, mut details) = (self.person(lmid)?, self.role(role)?, row.details.clone());
        details.parameters = with_other_cells(role, row);
        if !(row.withdraws && details.parameters.is_empty()) {
            details.parameters = checked_for_grant(self, role, details.parameters)?;
        }
        let is_same = |held: &&Assignment| {
            let has_values =
                held.details.parameters == details.parameters || (row.withdraws && details.parameters.is_empty());
            let is_own = held.origin.business_role().is_none() && !matches!(held.origin, Origin::Source(_));
            held.role == role.id
                && is_own
                && has_values
                && held.details.validity().overlaps(details.validity().remaining(self.now))
        };
        let held: Vec<&Assignment> =
            self.directory.current_and_future(entry, self.now).map(|(held, _)| held).filter(is_same).collect();
        let is_as_given = |held: &&Assignment| {
            let is_kept = |given: Option<Instant>, stored: Option<Instant>| given.is_none() || given == stored;
            held.details.enabled == details.enabled
                && is_kept(details.valid_from, held.details.valid_from)
                && is_kept(details.valid_until, held.details.valid_until)
        };
        match (row.withdraws, held.is_empty()) {
            (true, true) => return Ok(AssignmentOutcome::Unchanged),
            (false, false) if held.iter().any(is_as_given) => return Ok(AssignmentOutcome::Unchanged),
            (false, false) => return Ok(AssignmentOutcome::HeldOtherwise),
            (true, false) | (false, true) => {}
        }
        is_within_class(source, self.standing(entry).ceiling.0.max(role.details.class.0 + 1))?;
        if !row.withdraws {
            return self.grant(lmid, role.id, details).map(|_| AssignmentOutcome::Granted);
        }
        let ids: Vec<AssignmentId> = held.iter().map(|held| held.id).collect();
        self.attempt(|transaction| ids.iter().try_for_each(|id| transaction.withdraw(lmid, *id)))
            .map(|()| AssignmentOutcome::Withdrawn)
    }
}

/// Names are compared without case, spaces and punctuation.
fn with_other_cells(role: &Role, row: &AssignmentRow) -> Parameters {
    let letters = |name: &str| name_key(name).replace(|letter: char| !letter.is_alphanumeric(), "");
    let definition = |name: &str| role.details.parameters.iter().find(|it| letters(&it.name) == letters(name));
    let named = |(name, values): (&String, &Vec<String>)| {
        (definition(name).map_or(name, |it| &it.name).clone(), values.clone())
    };
    let mut parameters: Parameters = row.details.parameters.iter().map(named).collect();
    for (definition, cell) in row.other_cells.iter().filter_map(|(name, cell)| Some((definition(name)?, cell))) {
        let separators: &[char] = if definition.multiple { &[';', '|', '\n'] } else { &[] };
        parameters
            .entry(definition.name.clone())
            .or_default()
            .extend(cell.split(separators).map(|value| value.trim().to_owned()));
    }
    parameters
}
