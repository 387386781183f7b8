//! All that a report needs from the database, read before its first row.

use std::collections::HashMap;

use api::reports::{DEFAULT_DAYS, ReportKind, ReportSearch};
use chrono::TimeDelta;
use model::history::PastChange;
use model::query::{Purpose, Query};
use model::records::*;
use model::search::Terms;
use model::{Check, Permission, Problem, Result};
use rules::View;
use rules::directory::Entry;
use store::HistoryEntry;

use super::leavers::Removal;
use crate::runtime::Service;

pub(super) struct Inputs {
    pub search: ReportSearch,
    query: Option<Query>,
    pub today: View,
    /// The directory at the instant of the report.
    pub then: View,
    /// The roles that people held then who have since been erased.
    pub erased: Vec<(Lmid, RoleId)>,
    pub removals: HashMap<Lmid, Vec<Removal>>,
}

impl Inputs {
    /// The people who may have a row, in the order of their names.
    pub fn people(&self) -> Result<Vec<&Entry>> {
        let (view, ReportSearch { text, unit, kind, days, .. }) = (&self.then, &self.search);
        let mut people = self.today.reported_people(view, &Terms::parse(text)?, unit.as_ref(), self.query.as_ref())?;
        let since = view.now - TimeDelta::days(days.unwrap_or(DEFAULT_DAYS).into());
        let is_active = |person: &Person| view.inactive_reason(person).is_none();
        people.retain(|Entry { person, .. }| match kind {
            ReportKind::Holdings | ReportKind::Administrators | ReportKind::Conflicts => true,
            ReportKind::Leavers => view.stopped_at(person).is_some_and(|at| at >= since),
            ReportKind::Dormant => {
                is_active(person) && view.last_sign_in(person.lmid).unwrap_or(person.created_at) <= since
            }
            ReportKind::WithoutSecondFactor => {
                is_active(person) && !person.has_any_second_factor() && person.machine_of.is_none()
            }
        });
        Ok(people)
    }

    /// The name that the object had then, or has today.
    pub fn name_of(&self, kind: Kind, id: impl ToString) -> Option<String> {
        let key = Key::new(kind, id);
        self.then.name_of(&key).or_else(|| self.today.name_of(&key))
    }
}

impl Service {
    pub(super) async fn report_inputs(&self, search: ReportSearch) -> Result<Inputs> {
        let mut today = self.reading_view_for(Permission::History).await?;
        let search = search.checked(today.configuration(), today.now)?;
        let query = today.query(&search.query, Purpose::Search, "").map_err(|refusal| refusal.at("query"))?;
        let asks_for_sign_ins =
            |query: &Query| query.needs_sign_ins() || query.attributes().any(|it| it == "hasSecondFactor");
        if search.at.is_some() && query.as_ref().is_some_and(asks_for_sign_ins) {
            return Err(Problem::SignInsOnlyToday.at("query"));
        }
        if search.at.is_none()
            && (super::rows::shows_sign_ins(search.kind) || query.as_ref().is_some_and(Query::needs_sign_ins))
        {
            today = today.with_sign_ins(self.node.store.last_sign_ins().await?);
        }
        let (then, erased) = match search.at {
            Some(at) => self.rewind(&today, at).await?,
            None => (today.clone(), Vec::new()),
        };
        let mut inputs = Inputs { search, query, today, then, erased, removals: HashMap::new() };
        let ReportSearch { application, role, .. } = inputs.search;
        for (field, kind, id) in
            [("application", Kind::Application, application.map(|id| id.0)), ("role", Kind::Role, role.map(|id| id.0))]
        {
            let is_unknown = id.is_some_and(|id| inputs.name_of(kind, id).is_none());
            Problem::NotFound.when(is_unknown).map_err(|refusal| refusal.at(field))?;
        }
        if inputs.search.kind == ReportKind::Leavers {
            let leavers: Vec<Lmid> = inputs.people()?.iter().map(|entry| entry.person.lmid).collect();
            for lmid in leavers {
                inputs.removals.insert(lmid, self.removals(&inputs.today, lmid).await?);
            }
        }
        Ok(inputs)
    }

    async fn rewind(&self, today: &View, at: Instant) -> Result<(View, Vec<(Lmid, RoleId)>)> {
        let mut rewind = today.rewind_to(at)?;
        let mut pages = self.node.store.changes_since(&rewind, at, today.revision());
        while let Some(page) = pages.next().await? {
            for HistoryEntry { action, object, person, role, fields, .. } in page {
                object.map(|key| rewind.take_back(&PastChange { action, key, person, fields }, role)).transpose()?;
            }
        }
        Ok(rewind.finish())
    }
}
