//! A target's preview or latest reconciliation: its numbers, the list behind each, and what can be done about them.

use api::pickers::Subject;
use api::targets::*;
use model::accounts::{FINDINGS_KEPT, FindingKind};

use super::state::unless_saved;
use crate::ui::prelude::*;
use crate::ui::templates::Editor;

pub fn card_of(title: String, editor: Editor<TargetView>, progress: ServerData<TargetProgress>) -> AnyView {
    let (overlay, id) = (use_overlay(), editor.with(|target| target.id));
    let is_active = Memo::new(move |_| editor.with(|target| target.state == TargetState::Active));
    let is_running = Memo::new(move |_| progress.with(|progress| progress.is_reconciling).unwrap_or(false));
    // Once the target is switched on, its preview no longer says how things are.
    let report =
        Memo::new(move |_| progress.get()?.reconciliation.filter(|report| !report.is_preview || !is_active.get()));
    let label = Signal::derive(move || if is_active.get() { text::reconcile_now() } else { text::make_preview() });
    let start = action(label, move || {
        leptos::task::spawn_local(async move {
            overlay
                .session
                .write(api::targets::reconcile(ById { id }))
                .await
                .unwrap_or_else(|error| overlay.show_error(error.message));
        });
    });
    let start = start.disabled_while(is_running.into()).disabled_by(move || unless_saved(editor.form));
    let chosen = RwSignal::new(None::<FindingKind>);
    let body = move || match report.get() {
        report if is_running.get() => running(report.filter(|report| report.finished_at.is_none())),
        Some(report) if report.finished_at.is_some() => untrack(|| finished(id, report, chosen, is_active)),
        _ => {
            let explained = if is_active.get() { text::no_reconciliation_yet() } else { text::no_preview_yet() };
            view! { <p class="padded muted">{explained}</p> }.into_any()
        }
    };
    card(title).tool(start.as_link(icons::LuRefreshCw)).body(body)
}

fn running(report: Option<ReconciliationView>) -> AnyView {
    let (read, expected) = report.map_or((0, 0), |report| (report.accounts_read, report.accounts_expected));
    let bar = (expected > 0).then(|| progress_bar(text::reconciliation(), (100 * read / expected).min(99)));
    view! { <div class="padded row" role="status">{text::reading_target(read)}{bar}</div> }.into_any()
}

fn finished(
    id: TargetId,
    report: ReconciliationView,
    chosen: RwSignal<Option<FindingKind>>,
    is_active: Memo<bool>,
) -> AnyView {
    let ReconciliationView { run, counts, .. } = report.clone();
    let tile = |(kind, count): (&FindingKind, &usize)| match kind {
        FindingKind::AsDue | FindingKind::MembershipAsDue => figure(*count, text::finding(*kind), None, false),
        _ => figure_choice(*count, text::finding(*kind), !report.is_preview, *kind, chosen),
    };
    let tiles = (!counts.is_empty()).then(|| figures(counts.iter().map(tile)));
    let notes = [
        Some(text::read_at(&time::date_and_time(report.started_at), report.accounts_read)),
        (report.mended > 0).then(|| text::corrections_ordered(report.mended)),
        (counts.is_empty() && report.failure.is_none()).then(text::nothing_due_or_there),
        (report.is_preview && report.failure.is_none()).then(text::preview_explained),
    ];
    let list = move || {
        let (kind, count) = chosen.get().and_then(|kind| Some((kind, *counts.get(&kind)?)))?;
        let list = untrack(|| List::live(&Findings { id, kind, ..Findings::default() }, api::targets::findings));
        let cut = (count > FINDINGS_KEPT)
            .then(|| view! { <p class="padded muted">{text::only_first_listed(FINDINGS_KEPT)}</p> });
        Some((cut, untrack(|| list.view(move || columns(id, run, kind, is_active), text::nothing_here))))
    };
    view! {
        <div class="padded stack">
            {report.failure.map(|cause| banner(Tone::Danger, text::listing_unfinished(&cause)))}
            {report.is_outdated.then(|| banner(Tone::Warning, text::findings_outdated()))}
            <p class="muted">{notes.into_iter().flatten().collect::<Vec<String>>().join(" ")}</p>
        </div>
        {tiles}
        {list}
    }
    .into_any()
}

fn columns(id: TargetId, run: u32, kind: FindingKind, is_active: Memo<bool>) -> Vec<Column<FindingView>> {
    use FindingKind::*;
    let is_group = matches!(kind, MissingGroup | MatchedGroup | UnreadableGroup);
    let differences = |row: &FindingView, _: &_| {
        let change = |change: &model::history::FieldChange| {
            // An attribute has the target's name, which may hold a dot or equal that of a field here.
            let is_own = ["enabled", "container"].contains(&change.field.as_str());
            let field = if is_own { change.field.clone() } else { format!("account.{}", change.field) };
            view! { <div class="change">{field_change(&model::history::FieldChange { field, ..change.clone() })}</div> }
        };
        row.differences.iter().map(change).collect_view()
    };
    let name = if is_group { text::field("name") } else { text::target_account() };
    [
        (!is_group && kind != Unknown).then(|| {
            Column::new(text::field("person"), |row: &FindingView, _| joined(row.person.iter().map(link), ""))
        }),
        (kind != MissingMembership).then(|| Column::new(name, |row: &FindingView, _| code(row.name.clone()))),
        (is_group || matches!(kind, MissingMembership | UnknownMembership))
            .then(|| Column::new(text::field("role"), |row: &FindingView, _| joined(row.role.iter().map(link), ""))),
        matches!(kind, Matched | Different).then(|| Column::new(text::there_and_due(), differences)),
        Some(Column::tools(move |row: &FindingView| tools(id, run, row, kind == Unknown && is_active.get()))),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn tools(id: TargetId, run: u32, row: &FindingView, can_link: bool) -> AnyView {
    let (overlay, number) = (use_overlay(), row.number);
    if row.is_resolved {
        return pill(Tone::Good, text::finding_resolved());
    }
    let button = |remedy: Remedy| {
        let (name, send) = (row.name.clone(), move || api::targets::resolve(Resolution { id, run, number, remedy }));
        let done = move || if remedy == Remedy::TakeOver { text::saved() } else { text::target_confirmed() };
        let resolve = move || match remedy {
            Remedy::Disable => {
                Confirmation::new(text::remedy(remedy), text::disabling_unknown_explained(&name), text::disable())
                    .confirm_and_send(overlay, send, move || overlay.show_notice(done()))
            }
            _ => overlay.send_write(send(), done()),
        };
        action(text::remedy(remedy), resolve).as_button()
    };
    let account = StoredValue::new(row.account.clone());
    let link = action(text::link_to_person(), move || {
        let account = account.get_value();
        overlay.show_dialog(move || {
            let account = account.clone();
            picker_dialog(text::link_to_person(), Subject::Entities(EntityType::Person), move |choice| {
                let (person, account) = (choice.link.id.parse().unwrap_or_default(), account.clone());
                overlay.close_dialog();
                overlay.send_write(
                    api::targets::link_account(AccountChoice { id, person, account }),
                    text::target_confirmed(),
                );
            })
        });
    });
    view! { <div class="row">{can_link.then(|| link.as_button())}{row.remedies.iter().copied().map(button).collect_view()}</div> }.into_any()
}
