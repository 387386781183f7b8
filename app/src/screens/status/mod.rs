//! The status page: counts of records, what needs attention, and what the server is doing.

mod chart;

use api::Nothing;
use api::status::{ConnectionStatus, Lack, MailFailure, MailStatus, SourceAlert, StatusView};
use model::overview::{Attention, Totals};

use crate::ui::prelude::*;

pub fn screen(place: Place) -> Option<AnyView> {
    (place == Place::List).then(|| {
        let data = ServerData::new(|| api::status::get(Nothing {}));
        data.poll_while(|status| !status.running_jobs.is_empty());
        let body = data.show(|status| live(move || status.with(cards)));
        Screen::new(text::status_title(), body).action(action(text::refresh(), move || data.reload())).view()
    })
}

fn cards(status: &StatusView) -> AnyView {
    let installation = (
        read_only_field(text::version(), status.version.clone()),
        read_only_field(text::database(), status.database.clone()),
        read_only_field(text::data_format(), status.data_format.to_string()),
        read_only_field(text::revision(), status.revision.to_string()),
        read_only_field(text::last_backup(), status.last_backup.map_or_else(text::no_backup_yet, time::date_and_time)),
    );
    (
        status.lacks_secret_key.then(|| banner(Tone::Warning, text::no_secret_key())),
        (!status.lacks.is_empty()).then(|| card(text::still_lacking()).body(lacks(&status.lacks))),
        card(text::needs_attention()).body(attention(&status.totals)),
        (!status.connections.is_empty())
            .then(|| card(text::targets_and_webhooks()).body(connections(&status.connections))),
        (!status.sources.is_empty()).then(|| card(text::sources()).body(source_alerts(&status.sources))),
        card(text::directory()).body(counts(&status.totals)),
        card(text::changes_per_day()).body(chart::chart(&status.changes)),
        card(text::jobs()).body(jobs(status)),
        card(text::mail()).body(mail(&status.mail)),
        card(text::installation()).fields(installation),
    )
        .into_any()
}

fn lacks(lacks: &[Lack]) -> AnyView {
    let row = |lack: &Lack| {
        let words = match lack {
            Lack::PublicUrl => text::lacks_public_url(),
            Lack::MailServer => text::lacks_mail_server(),
            Lack::BackupSchedule => text::lacks_backup_schedule(),
            Lack::RecentBackup => text::lacks_recent_backup(),
            Lack::SecondFactors => text::lacks_second_factors(),
        };
        banner(Tone::Warning, words)
    };
    view! { <div class="stack padded">{lacks.iter().map(row).collect_view()}</div> }.into_any()
}

pub fn connections(statuses: &[ConnectionStatus]) -> AnyView {
    let row = |ConnectionStatus { connection, is_paused, backlog }: &ConnectionStatus| {
        let paused = is_paused.then(|| pill(Tone::Warning, text::target_state(TargetState::Paused)));
        view! {
            <div>
                <div class="row">{link(connection)}{paused}{backlog_pills(backlog)}{oldest_note(backlog).map(muted)}</div>
                {backlog.outage.clone().map(detail)}
            </div>
        }
    };
    view! { <div class="stack padded">{statuses.iter().map(row).collect_view()}</div> }.into_any()
}

fn attention(totals: &Totals) -> AnyView {
    let matters = [
        (totals.in_conflict, text::attention(Attention::InConflict), "attention", "in_conflict"),
        (totals.blocked, text::attention(Attention::Blocked), "attention", "blocked"),
        (totals.ending_soon, text::attention(Attention::EndingSoon), "attention", "ending_soon"),
        (totals.erasure_requested, text::attention(Attention::ErasureRequested), "attention", "erasure_requested"),
        (totals.roles_to_check, text::attention(Attention::RolesToCheck), "attention", "roles_to_check"),
        (totals.managers_left, text::attention(Attention::ManagerLeft), "attention", "manager_left"),
        (totals.without_unit, text::field("without_unit"), "without_unit", "true"),
    ];
    figures(
        matters.map(|(count, label, name, value)| {
            figure(count, label, Some(Area::Users.list().with(name, value)), count > 0)
        }),
    )
}

pub fn source_alerts(alerts: &[SourceAlert]) -> AnyView {
    let alert = |SourceAlert { source, rejected, is_overdue, last_import, trouble }: &SourceAlert| {
        let trouble = trouble.as_ref().map(|it| if it.is_held { text::fetch_held() } else { text::fetch_failing() });
        let last = last_import.map_or_else(text::no_runs, |at| text::last_import(&time::date_and_time(at)));
        view! {
            <div class="row">
                {link(source)}
                {trouble.map(|words| pill(Tone::Danger, words))}
                {is_overdue.then(|| pill(Tone::Danger, text::overdue()))}
                {(*rejected > 0).then(|| pill(Tone::Warning, text::rows_rejected_or_waiting(*rejected)))}
                {muted(last)}
            </div>
        }
    };
    view! { <div class="stack padded">{alerts.iter().map(alert).collect_view()}</div> }.into_any()
}

fn counts(totals: &Totals) -> AnyView {
    let with_status = |status: &str| Some(Area::Users.list().with("status", status));
    let stored = |kind: Kind| Some(Area::Browser.list().with("kind", kind.name()));
    let counts = [
        (totals.people, text::users(), Some(Area::Users.list())),
        (totals.disabled, text::status(Status::Disabled), with_status("disabled")),
        (totals.pending_confirmation, text::status(Status::PendingConfirmation), with_status("pending_confirmation")),
        (totals.organizations, text::organizations(), Some(Area::Organizations.list())),
        (totals.tenants, text::tenants(), Some(Area::Tenants.list())),
        (totals.sources, text::sources(), Some(Area::Sources.list())),
        (totals.applications, text::applications(), Some(Area::Applications.list())),
        (totals.roles, text::roles(), Some(Area::Roles.list())),
        (totals.business_roles, text::business_roles(), Some(Area::BusinessRoles.list())),
        (totals.catalogues, text::catalogues(), Some(Area::Catalogues.list())),
        (totals.open_requests, text::open_requests(), Some(Area::Requests.list())),
        (totals.assignments, text::assignments(), stored(Kind::Assignment)),
    ];
    figures(counts.map(|(count, label, list)| figure(count, label, list, false)))
}

fn jobs(status: &StatusView) -> AnyView {
    if status.running_jobs.is_empty() && status.failed_jobs.is_empty() {
        return empty_state(icons::LuCircleCheck, text::no_jobs(), ());
    }
    let running = status.running_jobs.iter().map(|job| {
        view! { <div class="row">{pill(Tone::Info, text::being_applied())}{link(&job.business_role)}{progress_bar(job.business_role.name.clone(), job.percent)}</div> }
    });
    let failed = status.failed_jobs.iter().map(|job| {
        view! { <div class="row">{pill(Tone::Danger, text::failed())}{text::job(job.job)}{muted(text::failing_since(&time::date_and_time(job.since)))}</div> }
    });
    view! { <div class="stack padded">{running.collect_view()}{failed.collect_view()}</div> }.into_any()
}

fn mail(status: &MailStatus) -> AnyView {
    let failure = |MailFailure { address, since, attempts, cause, rejected }: &MailFailure| {
        let state = if *rejected { text::mail_rejected() } else { text::not_delivered() };
        view! { <div>{pill(Tone::Danger, state)}" "{address.clone()}{detail(text::attempts_since(&time::date_and_time(*since), *attempts))}{detail(cause.clone())}</div> }
    };
    let way = if status.uses_smtp { text::mail_goes_by_smtp() } else { text::mail_goes_to_files() };
    view! { <div class="stack padded"><p>{way}" "{text::mail_waiting(status.waiting)}</p>{status.failures.iter().map(failure).collect_view()}</div> }.into_any()
}
