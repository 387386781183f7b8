//! Reports for auditors: a page of one, the whole as a file, and saving and scheduling it.

mod files;
mod inputs;
mod leavers;
mod rows;
mod schedule;

use api::reports::*;
use api::{ById, New, Nothing};
use async_trait::async_trait;
pub use files::ReportStream;
use model::history::Action;
use model::paging::{PAGE_SIZE, PAGE_SIZE_LIMIT, Page};
use model::records::contact::name_key;
use model::records::{Key, Kind, Lmid};
use model::search::fold;
use model::{Check, Permission, Problem, Result};
use rows::Table;
use store::{HistoryEntry, StoredReport};

use crate::runtime::Service;
use crate::secrets::{digest, public_id};

#[async_trait]
impl Reports for Service {
    async fn preview(&self, search: ReportSearch) -> Result<Page<ReportRow>> {
        let wanted =
            search.offset..search.offset.saturating_add(search.limit.unwrap_or(PAGE_SIZE).min(PAGE_SIZE_LIMIT));
        let inputs = self.report_inputs(search).await?;
        let page = move || {
            let (table, mut page) = (Table::of(&inputs)?, Page { total: 0, items: Vec::new() });
            let columns = table.columns();
            table.each_row(&mut |row| {
                page.items.extend(wanted.contains(&page.total).then(|| columns.iter().cloned().zip(row()).collect()));
                page.total += 1;
                Ok(())
            })?;
            Ok(page)
        };
        self.node.scan(page).await
    }

    async fn saved(&self, _: Nothing) -> Result<Vec<SavedReport>> {
        let mut saved = self.node.store.saved_reports(self.auditor().await?).await?;
        saved.sort_by_cached_key(|report| fold(&report.details.name));
        Ok(saved.into_iter().map(SavedReport::from).collect())
    }

    async fn save(&self, New { details }: New<SavedReportDetails>) -> Result<SavedReport> {
        self.run_idempotent(self.save_report(details)).await
    }

    async fn delete(&self, ById { id }: ById<String>) -> Result {
        let delete = async {
            let (person, store) = (self.auditor().await?, &self.node.store);
            let saved =
                store.saved_report(&id).await?.filter(|saved| saved.person == person).ok_or(Problem::NotFound)?;
            store.delete_report(&id).await?;
            self.record_report(Action::ReportDeleted, &saved).await
        };
        self.run_idempotent(delete).await
    }
}

impl Service {
    async fn auditor(&self) -> Result<Lmid> {
        Ok(self.view_for(Permission::History).await?.own_account()?.person.lmid)
    }

    async fn save_report(&self, details: SavedReportDetails) -> Result<SavedReport> {
        let (person, view, store) = (self.auditor().await?, self.reading_view().await?, &self.node.store);
        let details = details.checked(view.configuration(), view.now)?;
        view.query(&details.search.query, model::query::Purpose::Search, "").map_err(|refusal| refusal.at("query"))?;
        let lacks_address = details.schedule.is_some() && view.own_account()?.person.details.email.is_empty();
        Problem::ScheduleNeedsAddress.when(lacks_address).map_err(|refusal| refusal.at("schedule"))?;
        let id = public_id(&digest(&format!("{person} {}", name_key(&details.name))));
        let others = store.saved_reports(person).await?.into_iter().filter(|other| other.id != id).count();
        Problem::TooMany { limit: SAVED_REPORT_LIMIT }.when(others >= SAVED_REPORT_LIMIT)?;
        let saved = StoredReport { id, person, due_at: schedule::next_time(&view, details.schedule), details };
        store.save_report(&saved).await?;
        self.record_report(Action::ReportSaved, &saved).await.map(|()| saved.into())
    }

    /// The entry is filed under the owner, so that erasing them removes the name.
    async fn record_report(&self, action: Action, saved: &StoredReport) -> Result {
        let owner = Some(Key::new(Kind::Person, saved.person));
        let fields = files::changes([
            ("name", saved.details.name.as_str().into()),
            ("schedule", serde_json::json!(saved.details.schedule)),
        ]);
        let event = HistoryEntry::of_event(action, owner, &self.audit_context(self.now()));
        self.node.record_event(&HistoryEntry { fields, ..event }).await
    }
}
