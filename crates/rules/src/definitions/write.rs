//! Making the directory match a file's definitions, by the ordinary actions and so under their rules.

use std::collections::BTreeSet;

use model::definitions::{Definition, Definitions, PlanStep, SECTIONS};
use model::records::contact::name_key;
use model::records::*;
use model::{Language, Permission, Problem, Refusal, Result};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::names::{Names, name_in};
use super::read::policy_of;
use crate::{Transaction, View};

/// These can name what a later section defines, so a first round leaves them as they are.
const LATE_FIELDS: [&str; 4] = ["segregation_filter", "catalogue", "business_roles", "policy"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct UnitDefinition {
    id: UnitId,
    name: String,
    level: Level,
    parent: Option<UnitId>,
}

fn parsed<T: DeserializeOwned>(value: Value) -> Result<T> {
    serde_path_to_error::deserialize(value).map_err(|error| {
        let (field, cause) = (error.path().to_string(), error.inner().to_string());
        // The other causes list what is allowed, whereas these would name a type of Rust.
        let (english, german) = match cause.starts_with("invalid") && field != "." {
            true => (format!("“{field}” cannot have this value."), format!("„{field}“ kann diesen Wert nicht haben.")),
            false => (cause.clone(), cause),
        };
        Problem::UnusableFile { english, german }.into()
    })
}

fn about(heading: &str, name: &str, refusal: &Refusal) -> Refusal {
    let [english, german] = [Language::English, Language::German]
        .map(|language| format!("[[{heading}]] {name}: {}", refusal.describe(language)));
    Problem::UnusableFile { english, german }.into()
}

impl Transaction {
    /// Returns what it has done. `new_client_id` is for a client that the file gives none.
    pub fn apply_definitions(
        &mut self,
        wanted: &Definitions,
        deletes: bool,
        new_client_id: &dyn Fn() -> String,
    ) -> Result<Vec<PlanStep>> {
        self.require(Permission::System)?;
        let before = View::clone(self);
        self.attempt(|transaction| {
            for (is_first_round, (kind, heading)) in
                [true, false].into_iter().flat_map(|round| SECTIONS.map(|section| (round, section)))
            {
                let (names, mut seen) = (Names::of(&transaction.directory), BTreeSet::new());
                for definition in wanted.get(&kind).into_iter().flatten() {
                    let name = name_in(kind, definition);
                    let outcome =
                        Problem::DefinedTwice.unless(seen.insert(name_key(&name))).and_then(|()| match kind {
                            Kind::Unit => transaction.ensure_unit(parsed(definition.clone().into())?),
                            Kind::Source => transaction.ensure_source(&name, SourceKind::File).map(drop),
                            _ => transaction.define(
                                &names,
                                (kind, names.find(kind, &name)),
                                definition,
                                is_first_round,
                                new_client_id,
                            ),
                        });
                    outcome.map_err(|refusal| about(heading, &name, &refusal))?;
                }
            }
            for (heading, record, name) in before.lacking_in(wanted).into_iter().rev().filter(|_| deletes) {
                transaction.remove_definition(&record).map_err(|refusal| about(heading, &name, &refusal))?;
            }
            Ok(())
        })?;
        self.plan_since(&before, wanted, deletes)
    }

    /// The same ID may mean another organization here, to which a filter would then give the roles.
    fn ensure_unit(&mut self, UnitDefinition { id, name, level, parent }: UnitDefinition) -> Result {
        match self.directory.tree.get(&id).map(|unit| unit.details.name.clone()) {
            Some(own) if name_key(&own) == name_key(&name) => Ok(()),
            Some(own) => Err(Problem::OtherOrganization { name: own }.into()),
            None => self
                .create_unit(Placement { level, parent, id: Some(id) }, UnitDetails { name, ..UnitDetails::default() })
                .map(drop),
        }
    }

    fn define(
        &mut self,
        names: &Names,
        (kind, stored): (Kind, Option<&Record>),
        wanted: &Definition,
        is_first_round: bool,
        new_client_id: &dyn Fn() -> String,
    ) -> Result {
        let (mut wanted, present) =
            (wanted.clone(), stored.map(|record| self.directory.definition(record)).unwrap_or_default());
        for field in LATE_FIELDS.into_iter().filter(|_| is_first_round) {
            wanted.remove(field);
            wanted.extend(present.get(field).map(|value| (field.to_owned(), value.clone())));
        }
        if wanted == present && stored.is_some() {
            return Ok(());
        }
        let mut details = names.with_ids(kind, wanted.into())?;
        let mut take = |field: &str, applies: bool| details.as_object_mut().filter(|_| applies)?.remove(field);
        let policy: Option<AccessPolicy> =
            take("policy", policy_of(&kind.blank()).is_some()).map(parsed).transpose()?;
        let units: Option<BTreeSet<UnitId>> = take("organizations", kind == Kind::Catalogue).map(parsed).transpose()?;
        let client_id: Option<String> = take("client_id", kind == Kind::Client).map(parsed).transpose()?;
        let Some(record) = stored else {
            return self.create_definition(kind, details, client_id.unwrap_or_else(new_client_id));
        };
        self.update_definition(record, details)?;
        match record {
            Record::Catalogue(catalogue) => self.attach_exactly(catalogue.id, &units.unwrap_or_default()),
            _ if policy_of(record).is_some() => self.set_policy(&record.key(), None, policy.unwrap_or_default()),
            _ => Ok(()),
        }
    }

    fn create_definition(&mut self, kind: Kind, details: Value, client_id: String) -> Result {
        match kind {
            Kind::Application => self.create_application(parsed(details)?).map(drop),
            Kind::Role => self.create_role(parsed(details)?).map(drop),
            Kind::Tenant => self.create_tenant(parsed(details)?).map(drop),
            Kind::Catalogue => self.create_catalogue(parsed(details)?).map(drop),
            Kind::BusinessRole => {
                self.change_business_role(BusinessRoleChange::Create { details: parsed(details)? }).map(drop)
            }
            Kind::Target => self.create_target(parsed(details)?, None).map(drop),
            Kind::Client => self.create_client(client_id, parsed(details)?).map(drop),
            _ => Err(Problem::NotFound.into()),
        }
    }

    fn update_definition(&mut self, record: &Record, details: Value) -> Result {
        let is_predefined = self.directory.is_predefined(record);
        match record {
            Record::Application(_) if is_predefined => Ok(()),
            Record::Application(it) => self.update_application(it.id, it.version, parsed(details)?),
            Record::Role(it) => {
                let mut details: RoleDetails = parsed(details)?;
                if is_predefined {
                    details = RoleDetails { segregation_filter: details.segregation_filter, ..it.details.clone() };
                }
                if details == it.details { Ok(()) } else { self.update_role(it.id, it.version, details) }
            }
            Record::Tenant(it) => self.update_tenant(it.id, it.version, parsed(details)?),
            Record::Catalogue(it) => self.update_catalogue(it.id, it.version, parsed(details)?),
            Record::Client(it) => self.update_client(it.id, it.version, parsed(details)?),
            Record::Target(it) => self.update_target(it.id, it.version, parsed(details)?),
            Record::BusinessRole(it) => {
                let (id, version, mut details) = (it.id, it.version, parsed::<BusinessRoleDetails>(details)?);
                details
                    .roles
                    .sort_by_key(|member| it.details.roles.iter().position(|own| own == member).unwrap_or(usize::MAX));
                if details == it.details {
                    return Ok(());
                }
                self.change_business_role(BusinessRoleChange::Update { id, version, details, keep: false }).map(drop)
            }
            _ => Err(Problem::NotFound.into()),
        }
    }

    fn attach_exactly(&mut self, id: CatalogueId, units: &BTreeSet<UnitId>) -> Result {
        let present = self.directory.units_with(id);
        present.difference(units).try_for_each(|unit| self.detach(id, unit))?;
        units
            .difference(&present)
            .try_for_each(|unit| self.attach(id, unit))
            .map_err(|refusal| refusal.at("organizations"))
    }

    fn remove_definition(&mut self, record: &Record) -> Result {
        match record {
            Record::Application(it) => self.delete_application(it.id),
            Record::Role(it) => self.delete_role(it.id),
            Record::Tenant(it) => self.delete_tenant(it.id),
            Record::Catalogue(it) => {
                self.attach_exactly(it.id, &BTreeSet::new()).and_then(|()| self.delete_catalogue(it.id))
            }
            Record::Client(it) => self.delete_client(it.id),
            Record::Target(it) => self.delete_target(it.id),
            Record::BusinessRole(it) => {
                self.change_business_role(BusinessRoleChange::Delete { id: it.id, keep: false }).map(drop)
            }
            _ => Err(Problem::NotFound.into()),
        }
    }
}
