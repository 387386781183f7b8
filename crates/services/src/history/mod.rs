//! Searching and exporting the history, and showing who held which roles at a past time.

mod download;
mod field_values;
mod holdings;
mod items;
mod paging;
mod proofs;

use api::history::*;
use api::{Csv, Nothing};
use async_trait::async_trait;
use download::{COLUMNS, row};
use formats::spreadsheet::{DOWNLOAD_LIMIT, download, fits_download};
use model::history::Action;
use model::paging::Page;
use model::records::Lmid;
use model::records::{Key, Kind};
use model::search::Terms;
use model::{Permission, Problem, Result};
use rules::View;
use store::HistoryFilter;

use crate::present;
use crate::runtime::Service;

const RECENT_LIMIT: usize = 8;
/// Read more than is shown, since some entries may be out of the reader's scope.
const READ_LIMIT: usize = 50;

#[async_trait]
impl History for Service {
    async fn recent(&self, key: Key) -> Result<Vec<HistoryItem>> {
        let view = self.reading_view().await?;
        let filter = HistoryFilter::within(&view.may_read_history(&key)?).changes();
        let entries = self.node.store.history(&filter, true, 0, READ_LIMIT).await?;
        Ok(self.history_items(&view, entries).await?.into_iter().take(RECENT_LIMIT).collect())
    }

    async fn search(&self, search: HistorySearch) -> Result<Page<HistoryItem>> {
        let view = self.reading_view().await?;
        self.history_page(&view, filter(&view, &search)?, &search).await
    }

    async fn proof(&self, _: Nothing) -> Result<String> {
        Ok(self.make_proof().await?.to_text())
    }

    async fn export(&self, search: HistorySearch) -> Result<Csv> {
        let view = self.reading_view().await?;
        let (filter, store) = (filter(&view, &search)?, &self.node.store);
        fits_download(store.count_history(&filter).await?)?;
        let entries = store.history(&filter, !search.descending, 0, DOWNLOAD_LIMIT).await?;
        let csv = download(COLUMNS, self.history_items(&view, entries).await?.into_iter().map(row))?;
        self.record_export("history", &csv).await.map(|()| csv)
    }

    async fn holdings(&self, search: HoldingSearch) -> Result<Page<Holding>> {
        self.past_holdings(&search).await
    }

    async fn deleted(&self, key: Key) -> Result<HistoryItem> {
        let view = self.reading_view_for(Permission::WholeHistory).await?;
        // What is left of a person is the history of whom they were merged into, or nothing.
        Problem::NotFound.when(key.kind == Kind::Person || view.name_of(&key).is_some())?;
        let filter = HistoryFilter::within(&view.audit_scope()?).of_subject(&key).of_action(Action::Deleted);
        let entries = self.node.store.history(&filter, true, 0, 1).await?;
        Ok(self.history_items(&view, entries).await?.pop().ok_or(Problem::NotFound)?)
    }

    async fn last_changes(&self, key: Key) -> Result<Vec<LastChange>> {
        let view = self.view().await?;
        let filter = HistoryFilter::within(&view.may_open(&key)?).of_kind(key.kind).of_action(Action::Changed);
        // Report only the fields that the object's form edits. A membership may be outside the caller's scope.
        let mut changes: Vec<LastChange> = Vec::new();
        for entry in self.node.store.history(&filter, true, 0, READ_LIMIT).await? {
            for change in entry.fields.into_iter().filter(|change| key.kind.is_detail(&change.field)) {
                if changes.iter().all(|newer| newer.field != change.field) {
                    changes.push(LastChange {
                        field: change.field,
                        author: present::author(&view, entry.actor),
                        at: entry.at,
                    });
                }
            }
        }
        Ok(changes)
    }
}

fn filter(view: &View, search: &HistorySearch) -> Result<HistoryFilter> {
    let scope = view.audit_scope()?;
    let object = search.object.as_deref().map(str::parse::<Key>).transpose().map_err(|problem| problem.at("object"))?;
    let person_as_object: Option<Lmid> = object
        .as_ref()
        .filter(|key| key.kind == Kind::Person && search.person.is_none())
        .and_then(|key| key.id.parse().ok());
    // The actor must be in scope. Otherwise the results would reveal what someone out of scope has done.
    let actor =
        search.actor.map(|actor| view.may_read_history(&Key::new(Kind::Person, actor)).map(|_| actor)).transpose()?;
    let text = Some(search.text.trim()).filter(|text| !text.is_empty());
    let named = |text| {
        Ok::<_, model::Refusal>((
            text,
            view.audited(None, &Terms::parse(text)?)?.into_iter().map(|(key, ..)| key).collect(),
        ))
    };
    Ok(HistoryFilter::within(&scope)
        .maybe(search.person.map(|lmid| view.with_merged(lmid)), HistoryFilter::of_people)
        .maybe(person_as_object.map(|lmid| view.with_merged(lmid)), HistoryFilter::of_people)
        .maybe(object.filter(|_| person_as_object.is_none()), HistoryFilter::of_object)
        .maybe(actor, HistoryFilter::by)
        .maybe(search.kind, HistoryFilter::of_kind)
        .maybe(search.action, HistoryFilter::of_action)
        .maybe(search.event, HistoryFilter::of_event)
        .maybe(search.only_changes.then_some(()), |filter, ()| filter.changes())
        .maybe(search.from, HistoryFilter::since)
        .maybe(search.until, HistoryFilter::before)
        .maybe(text.map(named).transpose()?, HistoryFilter::naming))
}
