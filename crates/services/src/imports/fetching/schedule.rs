//! Fetching by a source's schedule, and saying when that is held or fails.

use api::sources::FetchStatus;
use chrono::TimeDelta;
use formats::import::messages::Message;
use model::mail::Topic;
use model::records::{Instant, Source, SourceKind};
use model::{Problem, Refusal, Result};
use store::{FetchState, FetchTrouble};

use super::Import;
use crate::runtime::Service;

const RETRY_PAUSE: TimeDelta = TimeDelta::minutes(10);
/// A failure is mailed once it has lasted this long. A held import is mailed at once.
const LASTING: TimeDelta = TimeDelta::minutes(30);

fn due_at(source: &Source, state: &FetchState, now: Instant) -> Option<Instant> {
    let minutes = source.details.fetch_minutes.filter(|_| source.details.source_kind.fetches())?;
    let pause = match (&state.trouble, TimeDelta::minutes(minutes.into())) {
        (Some(trouble), pause) if !trouble.is_held => pause.min(RETRY_PAUSE),
        (_, pause) => pause,
    };
    // A time ahead means that the clock was set back.
    Some(state.tried_at.filter(|tried| *tried <= now).map_or(now, |tried| tried + pause))
}

impl Service {
    pub(crate) async fn status_of_fetching(&self, source: &Source) -> Result<FetchStatus> {
        if !source.details.source_kind.fetches() {
            return Ok(FetchStatus::default());
        }
        let state = self.node.store.fetch_state(source.id).await?;
        let due_at = due_at(source, &state, self.now()).filter(|_| !self.node.is_test_copy);
        let trouble = state.trouble.filter(|_| due_at.is_some()).map(|FetchTrouble { is_held, since, message }| {
            api::sources::FetchTrouble { is_held, since, message: message.for_browser(self.language) }
        });
        Ok(FetchStatus { succeeded_at: state.succeeded_at, due_at, trouble })
    }

    pub(crate) async fn fetch_due_sources(&self) -> Result {
        let view = self.view().await?;
        for source in view.sources(&Default::default())?.into_iter().filter(|it| it.details.fetch_minutes.is_some()) {
            let (state, now) = (self.node.store.fetch_state(source.id).await?, self.now());
            if due_at(source, &state, now).is_some_and(|due| due <= now) {
                self.fetch_by_schedule(source, state).await?;
            }
        }
        Ok(())
    }

    async fn fetch_by_schedule(&self, source: &Source, mut state: FetchState) -> Result {
        let obstacle = match self.import_news(source, &state).await {
            Ok(Some(warning)) => Some((true, warning)),
            Ok(None) => {
                state = self.node.store.fetch_state(source.id).await?;
                None
            }
            // Look again at the next minute.
            Err(Refusal { problem: Problem::FileStillWritten { .. } | Problem::ImportRunning, .. }) => return Ok(()),
            Err(refusal) => Some((false, refusal.into())),
        };
        let now = self.now();
        let trouble = obstacle.map(|(is_held, message)| {
            let since = state.trouble.as_ref().filter(|it| it.is_held == is_held).map_or(now, |it| it.since);
            FetchTrouble { is_held, since, message }
        });
        let state = FetchState { tried_at: Some(now), trouble, ..state };
        self.node.store.keep_fetch_state(source.id, &state).await?;
        let Some(FetchTrouble { is_held, since, .. }) =
            state.trouble.filter(|it| it.is_held || it.since + LASTING <= now)
        else {
            return Ok(());
        };
        let path = format!("/sources/{}", source.id);
        let key = format!("{path} {since}");
        self.mail_daily(&key, &Topic::FetchStuck { name: source.details.name.clone(), path, is_held }).await
    }

    /// Returns why the import needs a confirmation, if it does.
    async fn import_news(&self, source: &Source, state: &FetchState) -> Result<Option<Message>> {
        if source.details.source_kind == SourceKind::Folder && state.file_time.is_some() {
            match self.complete_file(source).await {
                // An older file would bring leavers back.
                Ok(file) if Some(file.modified_at) <= state.file_time => return Ok(None),
                // Someone may tidy the folder. A source that gets no new file becomes overdue.
                Err(Refusal { problem: Problem::NoFileToFetch { .. }, .. }) => return Ok(None),
                _ => {}
            }
        }
        let (bytes, import) =
            self.fetch_for(Import { source: source.details.name.clone(), ..Import::default() }).await?;
        let _room = self.room_for_upload(bytes.len()).await?;
        let dry_run = self.dry_run(bytes, import).await.1?;
        // Whoever may write to the folder supplies people. They do not define clients, or grant to others' people.
        let exceeds_source = dry_run.plan.feed.lists_access || dry_run.plan.feed.realm.is_some();
        let warnings = dry_run.warnings.iter().cloned().chain(exceeds_source.then_some(Problem::NotForSchedule));
        let warnings = warnings.map(|warning| Message::from(Refusal::from(warning)));
        match warnings.reduce(|all, next| all.followed_by(&next)) {
            None => self.apply(dry_run, false, |_| ()).await.map(|_| None),
            held => Ok(held),
        }
    }
}
