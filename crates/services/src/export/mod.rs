//! The directory as rows, for `rolebook export` and for downloads.

use std::collections::HashSet;

use api::Csv;
use formats::spreadsheet;
use formats::spreadsheet::Row;
use model::overview::PeopleOrder;
use model::query::{Purpose, Query};
use model::records::*;
use model::search::Terms;
use model::{Permission, Result};
use rules::View;
use rules::directory::Entry;
use rules::users::PeopleFilter;
use serde_json::{Value, json};
use store::HistoryEntry;

use crate::runtime::Service;

const HISTORY_BATCH: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dataset {
    Users,
    Units,
    Assignments,
    History,
}

/// Declares a dataset's column names and the function that fills them, side by side.
macro_rules! columns {
    ($names:ident, fn $row:ident($($argument:ident: $type:ty),*) { $($name:literal => $value:expr,)* }) => {
        const $names: &[&str] = &[$($name),*];

        fn $row($($argument: $type),*) -> Row {
            [$(json!($value)),*].into_iter().map(|value| if value == "" { Value::Null } else { value }).collect()
        }
    };
}

columns! {
    USER_COLUMNS, fn user_row(view: &View, entry: &Entry, details: &PersonDetails) {
        "lmid" => entry.person.lmid,
        "uuid" => entry.person.uuid,
        "username" => details.username,
        "email" => details.email,
        "first_name" => details.first_name,
        "last_name" => details.last_name,
        "birth_date" => details.birth_date,
        "status" => view.status(&entry.person),
        "security_class" => view.standing(entry).class,
        "source" => view.name_of(&Key::new(Kind::Source, entry.person.source)),
        "source_key" => entry.person.source_link.as_ref().map(|source_link| &source_link.key),
        "units" => view.memberships(&entry.person).map(|unit| &unit.id).collect::<Vec<_>>(),
        "salutation" => details.salutation,
        "title" => details.title,
        "informal" => details.informal,
        "gender" => details.gender,
        "language" => details.language,
        "tenant" => details.tenant.and_then(|tenant| view.name_of(&Key::new(Kind::Tenant, tenant))),
        "telephone" => details.telephone,
        "mobile" => details.mobile,
        "unvalidated_email" => details.unvalidated_email,
        "extensions" => details.extensions,
        "first_day" => details.first_day,
        "last_day" => details.last_day,
        "absent_from" => details.absent_from,
        "absent_until" => details.absent_until,
        "inactive_reason" => view.inactive_reason(&entry.person),
        "manager" => view.manager_of(&entry.person).filter(|manager| view.person(*manager).is_ok()),
        "named_manager" => details.manager.filter(|manager| view.person(*manager).is_ok()),
    }
}

columns! {
    UNIT_COLUMNS, fn unit_row(view: &View, unit: &Unit) {
        "id" => unit.id,
        "name" => unit.details.name,
        "type" => unit.level,
        "parent" => unit.parent,
        "description" => unit.details.description,
        "manager" => unit.details.manager,
        "tenant" => unit.details.tenant.and_then(|tenant| view.name_of(&Key::new(Kind::Tenant, tenant))),
        "locked" => unit.counts_as_locked(view.now),
        "valid_from" => unit.details.valid_from,
        "valid_until" => unit.details.valid_until,
        "catalogues" => unit.catalogues,
        "partner" => unit.partner.is_some(),
    }
}

columns! {
    ASSIGNMENT_COLUMNS, fn assignment_row(view: &View, person: &Person, assignment: &Assignment, role: &Role, state: AssignmentState) {
        "id" => assignment.id,
        "lmid" => person.lmid,
        "sign_in_name" => person.details.sign_in_name(),
        "application" => view.application_of(role).map(|application| &application.details.technical_name),
        "role" => role.details.technical_name,
        "parameters" => assignment.details.parameters,
        "enabled" => assignment.details.enabled,
        "valid_from" => assignment.details.valid_from,
        "valid_until" => assignment.details.valid_until,
        "state" => state,
        "origin" => assignment.origin,
        "business_role" => assignment.origin.business_role().and_then(|id| view.name_of(&Key::new(Kind::BusinessRole, id))),
        "granted_at" => assignment.granted_at,
    }
}

columns! {
    HISTORY_COLUMNS, fn history_row(entry: &HistoryEntry) {
        "at" => entry.at,
        "revision" => entry.revision,
        "actor" => entry.actor,
        "way" => entry.channel,
        "address" => entry.address,
        "action" => entry.action,
        "kind" => entry.object.as_ref().map(|key| key.kind),
        "id" => entry.object.as_ref().map(|key| &key.id),
        "label" => entry.label,
        "person" => entry.person,
        "fields" => entry.fields,
        "refusal" => entry.refusal,
        "reason" => entry.reason,
    }
}

impl Dataset {
    pub fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Users => USER_COLUMNS,
            Self::Units => UNIT_COLUMNS,
            Self::Assignments => ASSIGNMENT_COLUMNS,
            Self::History => HISTORY_COLUMNS,
        }
    }
}

pub(crate) fn users_download(view: &View, people: Vec<&Entry>) -> Result<Csv> {
    spreadsheet::download(USER_COLUMNS, people.into_iter().map(|entry| user_row(view, entry, &entry.person.details)))
}

impl Service {
    pub async fn export_filter(&self, dataset: Dataset, text: Option<&str>) -> Result<Option<Query>> {
        let purpose = if dataset == Dataset::Units { Purpose::Browse(Kind::Unit) } else { Purpose::Search };
        // Refuse an empty filter, so that an unset shell variable does not export everything.
        let filled = |query: Option<Query>| query.ok_or_else(|| model::Problem::QueryNeedsTest { column: 1 }.into());
        let view = self.view().await?;
        text.map(|text| view.query(text, purpose, "").and_then(filled))
            .transpose()
            .map_err(|refusal| refusal.at("filter"))
    }

    /// Passes the rows to `write` one at a time, so that an export need not fit in memory.
    pub async fn export<E: From<model::Refusal>>(
        &self,
        dataset: Dataset,
        filter: Option<&Query>,
        mut write: impl FnMut(Row) -> Result<(), E>,
    ) -> Result<(), E> {
        let view = self.view_for(Permission::System).await?;
        let view = self.ready_for_query(view, &filter.map(Query::to_string).unwrap_or_default()).await?;
        let people =
            || view.people(&PeopleFilter { query: filter.cloned(), ..PeopleFilter::default() }, PeopleOrder::Lmid);
        match dataset {
            Dataset::Users => {
                people()?.into_iter().try_for_each(|entry| write(user_row(&view, entry, &entry.person.details)))
            }
            Dataset::Units => {
                units_parents_first(&view, filter)?.into_iter().try_for_each(|unit| write(unit_row(&view, unit)))
            }
            Dataset::Assignments => people()?.into_iter().try_for_each(|entry| {
                view.assignments(entry).try_for_each(|(assignment, role, state)| {
                    write(assignment_row(&view, &entry.person, assignment, role, state))
                })
            }),
            Dataset::History => {
                let wanted: HashSet<Lmid> = people()?.into_iter().map(|entry| entry.person.lmid).collect();
                let is_wanted =
                    |entry: &&HistoryEntry| filter.is_none() || entry.person.is_some_and(|lmid| wanted.contains(&lmid));
                let (proof, mut position) = (view.may_read_whole_history()?, None);
                loop {
                    let (entries, end) = self
                        .node
                        .store
                        .history_after(&proof, position, HISTORY_BATCH)
                        .await
                        .map_err(model::Refusal::from)?;
                    entries.iter().filter(is_wanted).try_for_each(|entry| write(history_row(entry)))?;
                    if end.is_none() {
                        return Ok(());
                    }
                    position = end;
                }
            }
        }
    }
}

fn units_parents_first<'a>(view: &'a View, filter: Option<&Query>) -> Result<Vec<&'a Unit>> {
    let found = view.browse(Kind::Unit, &Terms::default(), filter)?;
    let mut units =
        found.iter().map(|record| view.unit(&record.key().id.as_str().into())).collect::<Result<Vec<_>>>()?;
    units.sort_by_cached_key(|unit| view.ancestors(unit).len());
    Ok(units)
}
