//! Access reviews: starting, deciding, reassigning and ending them.

mod evidence;
mod items;
mod job;
mod mail;
mod removals;
mod views;
mod writing;

use std::collections::{BTreeMap, BTreeSet};

use api::reviews::*;
use api::{ById, New};
use async_trait::async_trait;
use model::accounts::FindingKind;
use model::paging::Page;
use model::records::*;
use model::review_items::*;
use model::search::Terms;
use model::{Problem, Result};
use rules::View;
use rules::reviews::UnknownAccess;
use writing::{Reading, SHEETS_PER_COMMIT, sheets_of};

use crate::runtime::{Operation, Service};

const REVIEWERS_PREVIEWED: Option<usize> = Some(100);

fn on(operation: &'static str, id: ReviewId) -> Operation {
    Operation::on(operation, Kind::Review, id)
}

fn sheets_with(items: &[ItemId]) -> Result<Vec<SheetId>> {
    Problem::TooMany { limit: DECISION_LIMIT }.when(items.len() > DECISION_LIMIT).map_err(|it| it.at("items"))?;
    Ok(Vec::from_iter(items.iter().map(|item| item.sheet()).collect::<BTreeSet<SheetId>>()))
}

#[async_trait]
impl Reviews for Service {
    async fn search(&self, search: ReviewSearch) -> Result<Page<ReviewView>> {
        let view = self.reading_view().await?;
        let mut found = view.reviews(&Terms::parse(&search.text)?)?;
        found.retain(|review| search.state.is_none_or(|state| review.state == state));
        let (Page { total, items: reviews }, mut items) = (search.page(found), Vec::new());
        for review in reviews {
            items.push(self.review_view(&view, review).await?);
        }
        Ok(Page { total, items })
    }

    async fn get(&self, ById { id }: ById<ReviewId>) -> Result<ReviewView> {
        let view = self.reading_view().await?;
        self.review_view(&view, view.review(id)?).await
    }

    async fn preview(&self, New { details }: New<ReviewDetails>) -> Result<ReviewPreview> {
        let view = self.view().await?;
        let unknown = self.unknown_access(&view, &details, true).await?;
        let preview = move || {
            let taking = view.preview_review(details, &unknown)?;
            let tally = |count: usize| Tally { total: count, open: count, ..Tally::default() };
            let tallies = taking.counts_by_reviewer().into_iter().map(|(reviewer, count)| (reviewer, tally(count)));
            Ok(ReviewPreview {
                items: taking.count(),
                reviewers: Page::of(views::reviewer_rows(&view, tallies), 0, REVIEWERS_PREVIEWED),
            })
        };
        self.node.scan(preview).await
    }

    async fn create(&self, New { details }: New<ReviewDetails>) -> Result<ReviewView> {
        // The response counts the stored items, so it cannot be stored in their commit.
        let service = self.clone().with_idempotency(None);
        self.run_idempotent(async {
            let unknown = service.unknown_access(&service.view().await?, &details, true).await?;
            let start = |transaction: &mut rules::Transaction| transaction.start_review(details.clone(), &unknown);
            Reviews::get(
                &service,
                ById { id: service.write_idempotent(Operation::new("reviews/create"), start).await? },
            )
            .await
        })
        .await
    }

    async fn send_to_manager(&self, ById { id }: ById<Lmid>) -> Result {
        let operation = Operation::on("reviews/send-to-manager", Kind::Person, id);
        self.write_idempotent(operation, |transaction| transaction.send_to_manager(id).map(drop)).await
    }

    async fn items(&self, search: ItemSearch) -> Result<Page<ItemView>> {
        self.item_page(&search).await
    }

    async fn decide(&self, ItemDecision { items, decision, reason }: ItemDecision) -> Result {
        let (service, sheets) = (self.because(reason)?, sheets_with(&items)?);
        let first = sheets.first().ok_or_else(|| Problem::Required.at("items"))?;
        let operation = on("reviews/decide", first.review);
        service
            .write_review(operation, Reading::Sheets(&sheets), |transaction, stored| {
                transaction.decide_items(&stored.sheets, &items, decision, &service.reason)
            })
            .await
    }

    async fn reviewers(&self, search: ReviewerSearch) -> Result<Page<ReviewerRow>> {
        let (view, terms) = (self.reading_view().await?, Terms::parse(&search.text)?);
        let mut tallies: BTreeMap<Option<Lmid>, Tally> = BTreeMap::new();
        for share in self.node.store.shares(view.review(search.id)?.id).await? {
            *tallies.entry(share.reviewer).or_default() += share.tally;
        }
        let mut rows = views::reviewer_rows(&view, tallies);
        rows.retain(|row| terms.found_among([row.reviewer.as_ref().map_or("", |link| link.name.as_str())]));
        Ok(search.page(rows))
    }

    async fn reassign(&self, Reassignment { id, items, from, to }: Reassignment) -> Result<usize> {
        let view = self.view().await?;
        view.may_manage(view.review(id)?)?;
        let mut sheets = sheets_with(&items)?;
        Problem::NotFound.when(sheets.iter().any(|sheet| sheet.review != id))?;
        if items.is_empty() {
            sheets =
                sheets_of(self.node.store.shares_of(id, from).await?.into_iter().filter(|share| share.tally.open > 0));
        }
        let is_chosen = |sheet: &Sheet, position: usize, item: &Item| {
            if items.is_empty() { item.reviewer == from } else { items.contains(&sheet.id.item(position)) }
        };
        let work = async {
            let (parts, mut count) = (self.clone().with_idempotency(None), 0);
            for batch in sheets.chunks(SHEETS_PER_COMMIT) {
                count += parts
                    .write_review(on("reviews/reassign", id), Reading::Sheets(batch), |transaction, stored| {
                        transaction.reassign_items(&stored.sheets, is_chosen, to)
                    })
                    .await?;
            }
            Ok(count)
        };
        self.run_idempotent(work).await
    }

    async fn remind(&self, ById { id }: ById<ReviewId>) -> Result {
        self.write_idempotent(on("reviews/remind", id), |transaction| transaction.remind_reviewers(id)).await
    }

    async fn extend(&self, NewLastDay { id, ends_on }: NewLastDay) -> Result {
        self.write_idempotent(on("reviews/extend", id), |transaction| transaction.extend_review(id, ends_on)).await
    }

    async fn close(&self, Closure { id, unanswered, cancel }: Closure) -> Result {
        // Before the items are counted, which takes a while for a large review.
        self.view_for(model::Permission::Reviews).await?;
        self.write_review(on("reviews/close", id), Reading::Tally(id), |transaction, stored| {
            transaction.end_review(id, stored.tally, unanswered, cancel)
        })
        .await
    }

    async fn stop_repeating(&self, ById { id }: ById<ReviewId>) -> Result {
        self.write_idempotent(on("reviews/stop-repeating", id), |transaction| transaction.stop_repeating(id)).await
    }
}

impl Service {
    /// What the latest reconciliations of the review's targets have found. Unless `insists`, a target without one is passed over.
    async fn unknown_access(&self, view: &View, details: &ReviewDetails, insists: bool) -> Result<Vec<UnknownAccess>> {
        let (store, mut found) = (&self.node.store, Vec::new());
        for target in details.targets.iter().filter_map(|id| view.target(*id).ok()) {
            let is_reconciled =
                store.reconciliation(target.id).await?.is_some_and(|report| report.finished_at.is_some());
            let problem = Problem::NotReconciled { target: target.details.name.clone() };
            problem.when(insists && !is_reconciled).map_err(|refusal| refusal.at("targets"))?;
            for kind in [FindingKind::Unknown, FindingKind::UnknownMembership] {
                let findings =
                    store.findings(target.id, kind).await?.into_iter().filter(|(_, finding)| !finding.is_resolved);
                found.extend(findings.map(|(_, finding)| UnknownAccess { target: target.id, finding }));
            }
        }
        Ok(found)
    }
}
