//! A review's evidence as CSV, which is written while it is sent.

use std::io::Write;

use api::Link;
use api::reviews::{ItemView, ReviewView};
use chrono::SecondsFormat;
use formats::spreadsheet::{Row, Spreadsheet};
use model::history::{Action, FieldChange};
use model::records::*;
use model::review_items::{Confirmation, Decision, ITEMS_PER_SHEET, SheetId};
use model::{Language, Problem, Refusal, Result};
use serde_json::{Value, json};
use store::HistoryEntry;
use tokio::runtime::Handle;

use super::items::item_view;
use crate::reports::ReportStream;
use crate::runtime::Service;

const COLUMNS: [&str; 21] = [
    "item",
    "lmid",
    "name",
    "account",
    "application",
    "role",
    "parameters",
    "origin",
    "granted_at",
    "reviewer_lmid",
    "reviewer",
    "decision",
    "decided_by_lmid",
    "decided_by",
    "on_behalf_of",
    "decided_at",
    "reason",
    "status",
    "gone_at",
    "targets",
    "obstacle",
];

impl Service {
    /// Like the columns, the words in it are English for every reader.
    pub async fn download_evidence(&self, id: ReviewId) -> Result<ReportStream> {
        let view = Self { language: Language::English, ..self.clone() }.reading_view().await?;
        let review = view.review(id)?.clone();
        Problem::ReviewNotOpen.when(review.state == ReviewState::Starting)?;
        let permit = self.node.reports.clone().try_acquire_owned().map_err(|_| Problem::ReportsBusy)?;
        let (shown, file_name) = (self.review_view(&view, &review).await?, format!("review-{id}.csv"));
        let rows = FieldChange { field: "rows".to_owned(), before: Value::Null, after: shown.tally.total.into() };
        let event = HistoryEntry::of_event(Action::Exported, Some(review.key()), &self.audit_context(view.now));
        self.node.record_event(&HistoryEntry { label: file_name.clone(), fields: vec![rows], ..event }).await?;

        let (store, runtime) = (self.node.store.clone(), Handle::current());
        let author = view.own_person().map(crate::present::person_link);
        Ok(ReportStream::written_by(file_name, "text/csv; charset=utf-8", permit, move |output: &mut dyn Write| {
            let mut table = Spreadsheet::stamped(output, &stamp(&shown, view.now, author), &COLUMNS).map_err(failed)?;
            for number in 0..shown.tally.total.div_ceil(ITEMS_PER_SHEET) as u32 {
                let sheet =
                    runtime.block_on(store.sheets([SheetId { review: id, number }]))?.pop().ok_or(Problem::NotFound)?;
                for (position, item) in sheet.items.iter().enumerate() {
                    table.write(&row(item_view(&view, &review, (&sheet, position, item), false))).map_err(failed)?;
                }
            }
            table.finish().map_err(failed)
        }))
    }
}

fn failed(cause: std::io::Error) -> Refusal {
    Problem::Failed { cause: cause.to_string() }.into()
}

fn time(at: Instant) -> String {
    at.to_rfc3339_opts(SecondsFormat::Secs, true)
}

fn stamp(review: &ReviewView, now: Instant, author: Option<Link>) -> Vec<(String, String)> {
    let (details, named) = (&review.details, |link: &Link| format!("{} ({})", link.name, link.id));
    let list = |kind: Kind, ids: Vec<String>| {
        let name = |id: String| review.names.iter().find(|link| link.kind == kind && link.id == id).map_or(id, named);
        Some(ids.into_iter().map(name).collect::<Vec<String>>().join(" + "))
    };
    let word = |value: Value| value.as_str().map(str::to_owned);
    let parts = [
        ("Review", Some(format!("{} ({})", details.name, review.id))),
        ("State", if review.is_cancelled { Some("cancelled".to_owned()) } else { word(json!(review.state)) }),
        ("People", list(Kind::Person, details.people.iter().map(Lmid::to_string).collect())),
        ("Organizations", list(Kind::Unit, details.units.iter().map(UnitId::to_string).collect())),
        ("Applications", list(Kind::Application, details.applications.iter().map(ApplicationId::to_string).collect())),
        ("Roles", list(Kind::Role, details.roles.iter().map(RoleId::to_string).collect())),
        ("Risk at least", word(json!(details.risk))),
        ("Roles up to class", review.class_limit.map(|class| class.to_string())),
        ("Unknown accounts at", list(Kind::Target, details.targets.iter().map(TargetId::to_string).collect())),
        ("Reviewed by", word(json!(details.reviewed_by))),
        ("Named reviewers", list(Kind::Person, details.reviewers.iter().map(Lmid::to_string).collect())),
        ("Unanswered", word(json!(details.unanswered))),
        ("Started", Some(time(review.started_at))),
        ("Started by", review.started_by.as_ref().map(named)),
        ("Last day", details.ends_on.map(|day| day.to_string())),
        ("Ended", review.ended_at.map(time)),
        ("Ended by", review.ended_by.as_ref().map(named)),
        ("Closed", review.closed_at.map(time)),
        ("Rows", Some(review.tally.total.to_string())),
        ("Created", Some(time(now))),
        ("Author", author.as_ref().map(named)),
    ];
    parts.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value.filter(|it| !it.is_empty())?))).collect()
}

fn row(item: ItemView) -> Row {
    let (id, name) =
        (|link: Option<&Link>| json!(link.map(|it| &it.id)), |link: Option<&Link>| json!(link.map(|it| &it.name)));
    let verdict = item.verdict.as_ref();
    let decision = verdict.map(|verdict| match (verdict.decision, verdict.is_unanswered) {
        (None, _) => "not_reviewed",
        (Some(Decision::Keep), false) => "kept",
        (Some(Decision::Revoke), false) => "revoked",
        (Some(Decision::Keep), true) => "kept_unanswered",
        (Some(Decision::Revoke), true) => "revoked_unanswered",
    });
    let is_closed =
        verdict.is_some_and(|verdict| verdict.decision != Some(Decision::Revoke) || verdict.gone_at.is_some());
    let confirmation =
        |it: &Confirmation| format!("{}: {}", it.name, it.confirmed_at.map_or_else(|| "open".to_owned(), time));
    let parameters = item.parameters.iter().map(|(name, values)| format!("{name}: {}", values.join(", ")));
    let by = verdict.and_then(|verdict| verdict.by.as_ref());
    vec![
        json!(item.id),
        id(item.person.as_ref()),
        name(item.person.as_ref()),
        json!(item.account),
        json!(item.application),
        name(item.role.as_ref()),
        json!(parameters.collect::<Vec<String>>().join("; ")),
        json!(item.origin),
        json!(item.granted_at.map(time)),
        id(item.reviewer.as_ref()),
        name(item.reviewer.as_ref()),
        json!(decision),
        id(by),
        name(by),
        name(verdict.and_then(|verdict| verdict.on_behalf_of.as_ref())),
        json!(verdict.map(|verdict| time(verdict.at))),
        json!(verdict.map(|verdict| &verdict.reason)),
        json!(if is_closed { "closed" } else { "open" }),
        json!(verdict.and_then(|verdict| verdict.gone_at).map(time)),
        json!(verdict.map(|verdict| verdict.targets.iter().map(confirmation).collect::<Vec<String>>().join("; "))),
        json!(verdict.and_then(|verdict| verdict.obstacle.as_ref())),
    ]
}
