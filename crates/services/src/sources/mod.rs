//! Managing sources and their tokens, and showing the reports of their imports.

use api::imports::{Order, Preview, Report};
use api::sources::*;
use api::status::SourceAlert;
use api::{ById, Csv, ExposedSecret, New, Reason, Save};
use async_trait::async_trait;
use chrono::TimeDelta;
use connectors::directory_source::is_filter;
use formats::spreadsheet;
use model::paging::Page;
use model::records::*;
use model::search::{Terms, fold};
use model::{Permission, Problem, Result};
use rules::View;
use serde_json::json;
use store::StoredRun;

use crate::runtime::{Operation, Service};
use crate::secrets::{digest, new_bearer_token, public_id};
use crate::{imports, present};

#[async_trait]
impl Sources for Service {
    async fn search(&self, search: SourceSearch) -> Result<Page<SourceView>> {
        let view = self.reading_view().await?;
        let mut found = view.sources(&Terms::parse(&search.text)?)?;
        found.sort_by_cached_key(|source| fold(&source.details.name));
        Ok(search.page(found).map(|source| self.source_view(&view, source)))
    }

    async fn get(&self, ById { id }: ById<SourceId>) -> Result<SourceView> {
        let view = self.reading_view().await?;
        Ok(self.source_view(&view, view.source(id)?))
    }

    async fn create(&self, New { details }: New<SourceDetails>) -> Result<SourceView> {
        self.write_idempotent(Operation::new("sources/create"), |transaction| {
            let id = transaction.create_source(details.clone())?;
            check_filter(&details)?;
            Ok(self.source_view(transaction, transaction.source(id)?))
        })
        .await
    }

    async fn update(&self, Save { id, version, details }: Save<SourceId, SourceDetails>) -> Result<SourceView> {
        self.write_idempotent(Operation::on("sources/update", Kind::Source, id), |transaction| {
            transaction.update_source(id, version, details.clone())?;
            check_filter(&details)?;
            Ok(self.source_view(transaction, transaction.source(id)?))
        })
        .await
    }

    async fn delete(&self, ById { id }: ById<SourceId>) -> Result {
        self.write_idempotent(Operation::on("sources/delete", Kind::Source, id), |transaction| {
            transaction.delete_source(id)
        })
        .await
    }

    async fn tokens(&self, ById { id }: ById<SourceId>) -> Result<Vec<SourceToken>> {
        let tokens = self.node.store.tokens_of_source(self.reading_view().await?.source(id)?.id).await?;
        Ok(tokens
            .into_iter()
            .map(|token| SourceToken { id: public_id(&token.id), name: token.name, created_at: token.created_at })
            .collect())
    }

    async fn create_token(&self, NewSourceToken { id, name }: NewSourceToken) -> Result<ExposedSecret> {
        let token = ExposedSecret(new_bearer_token());
        let operation = Operation::on("sources/create-token", Kind::Source, id);
        self.sealing_answer()
            .write_idempotent(operation, |transaction| {
                transaction.create_source_token(id, digest(token.expose()), &name).map(|()| token.clone())
            })
            .await
    }

    async fn revoke_token(&self, TokenKey { source, id }: TokenKey) -> Result {
        let tokens = self.node.store.tokens_of_source(source).await?;
        self.write_idempotent(Operation::on("sources/revoke-token", Kind::Source, source), |transaction| {
            transaction.require(Permission::System)?;
            let token = tokens.iter().find(|token| public_id(&token.id) == id).ok_or(Problem::NotFound)?;
            transaction.revoke_source_token(source, token.id.clone())
        })
        .await
    }

    async fn set_secret(&self, SourceSecret { id, secret }: SourceSecret) -> Result {
        let operation = Operation::on("sources/set-secret", Kind::Source, id);
        self.write_idempotent(operation, |transaction| transaction.set_source_secret(id, secret.0.clone())).await
    }

    async fn preview_fetch(&self, order: Order) -> Result<Preview> {
        self.preview_fetched(order).await
    }

    async fn fetch(&self, order: Order) -> Result<String> {
        self.apply_fetched(order).await
    }

    async fn fetch_status(&self, ById { id }: ById<SourceId>) -> Result<FetchStatus> {
        self.status_of_fetching(self.reading_view().await?.source(id)?).await
    }

    async fn runs(&self, search: RunSearch) -> Result<Page<RunRow>> {
        let (view, terms) = (self.reading_view().await?, Terms::parse(&search.text)?);
        let mut runs = self.node.store.runs_of(view.source(search.source)?.id).await?;
        runs.retain(|run| terms.found_among([run.file_name.as_str()]));
        Ok(search.page(runs).map(|run| RunRow {
            state: if run.state == RunState::Running && !run.is_running(view.now) {
                RunState::Interrupted
            } else {
                run.state
            },
            id: run.id,
            file_name: run.file_name,
            author: present::author(&view, Some(run.actor)),
            started_at: run.created_at,
            percent: run.percent,
            counts: run.counts,
        }))
    }

    async fn report(&self, ById { id }: ById<String>) -> Result<Report> {
        let StoredRun { counts, findings, .. } = self.stored_run(&id).await?;
        Ok(imports::presented(&self.reading_view().await?, counts, &findings, self.language))
    }

    async fn rejections(&self, ById { id }: ById<String>) -> Result<Csv> {
        let rejected = self.stored_run(&id).await?.findings.rejected;
        spreadsheet::download(
            &["line", "reason"],
            rejected.iter().map(|row| vec![json!(row.line), json!(row.reason.in_language(self.language))]),
        )
    }
}

/// The browser has no parser for filters, so this is no part of the form's checks.
fn check_filter(details: &SourceDetails) -> Result {
    Problem::NotAnLdapFilter.unless(is_filter(details.people_filter.trim())).map_err(|it| it.at("people_filter"))
}

impl Service {
    pub(crate) async fn source_alerts(&self, view: &View) -> Result<Vec<SourceAlert>> {
        let mut alerts = Vec::new();
        for source in view.sources(&Terms::default()).unwrap_or_default() {
            let last = self.node.store.runs_of(source.id).await?.into_iter().find(|run| run.state == RunState::Done);
            let (rejected, last_import) = last.map_or((0, None), |run| (run.counts.rejected, Some(run.created_at)));
            let FetchStatus { succeeded_at, trouble, .. } = self.status_of_fetching(source).await?;
            let last_import = last_import.max(succeeded_at);
            let hours = source.details.overdue_after_hours.filter(|_| source.details.source_kind.takes_files());
            let is_overdue =
                hours.is_some_and(|hours| last_import.is_none_or(|at| at + TimeDelta::hours(hours.into()) < view.now));
            let link = present::link(view, Kind::Source, source.id)
                .filter(|_| rejected > 0 || is_overdue || trouble.is_some());
            alerts.extend(link.map(|source| SourceAlert { source, rejected, is_overdue, last_import, trouble }));
        }
        Ok(alerts)
    }

    fn source_view(&self, view: &View, source: &Source) -> SourceView {
        SourceView {
            id: source.id,
            version: source.version,
            details: source.details.clone(),
            people: view.people_count(source),
            home: source.details.home.as_ref().and_then(|home| present::link(view, Kind::Unit, home)),
            application: source.application.and_then(|id| present::link(view, Kind::Application, id)),
            has_secret: source.has_secret,
            cannot_edit: Reason::against(view.may_manage(source), self.language),
            cannot_delete: Reason::against(view.may_delete(source), self.language),
        }
    }

    async fn stored_run(&self, id: &str) -> Result<StoredRun> {
        self.reading_view_for(Permission::System).await?;
        Ok(self.node.store.import_run(id).await?.ok_or(Problem::NotFound)?)
    }
}
