//! Reports: their criteria, a preview, and the whole report as a file.

mod columns;
mod saved;

use api::reports::{DEFAULT_DAYS, DOWNLOAD_PATH, Download, FileFormat, ReportKind, ReportRow, ReportSearch};
use model::query::Purpose;

use crate::ui::forms::query_criterion;
use crate::ui::prelude::*;
use crate::ui::templates::live_search_screen;

pub fn screen(place: Place) -> Option<AnyView> {
    (place == Place::List).then(search)
}

/// Hidden criteria keep their values for a return to their report, but are not sent.
fn applicable(search: ReportSearch) -> ReportSearch {
    let takes = |criterion: &str| search.kind.takes(criterion);
    ReportSearch {
        at: search.at.filter(|_| takes("at")),
        application: search.application.filter(|_| takes("application")),
        role: search.role.filter(|_| takes("role")),
        days: search.days.filter(|_| takes("days")),
        not_in_force: search.not_in_force && takes("not_in_force"),
        ..search
    }
}

fn search() -> AnyView {
    let (overlay, mut results) = (use_overlay(), None);
    let body = |list: &List<ReportRow>| {
        results = Some(*list);
        let note = view! { <p class="note padded">{text::file_has_more()}</p> };
        (criteria(list.criteria), (list.view_by_row(columns::of, text::empty_report), note).into_any())
    };
    let preview = |search: ReportSearch| api::reports::preview(applicable(search));
    let screen = live_search_screen(Area::Reports, preview, text::name_search_hint(), body);
    let Some(list) = results else { return screen.view() };
    let (search, is_loading) = (move || applicable(list.request()), RwSignal::new(false));
    let is_unready = Signal::derive(move || is_loading.get() || list.criteria.has_invalid_input());
    let downloading = move |label: String, format: FileFormat| {
        action(label, move || download(overlay, Download { search: search(), format }, is_loading))
            .disabled_while(is_unready)
    };
    let saving = action(text::save_report(), move || saved::open_dialog(overlay, search()));
    screen
        .tab_title(Signal::derive(move || list.criteria.get::<ReportKind>("kind").title(language::current())))
        .below(saved::saved_card())
        .action(downloading(text::download_xlsx(), FileFormat::Xlsx).primary())
        .action(downloading(text::download_csv(), FileFormat::Csv))
        .action(saving.disabled_while(is_unready))
        .action(open_tab_action(text::new_search(), Area::Reports.list()))
        .view()
}

fn criteria(form: Form) -> AnyView {
    let kind = Memo::new(move |_| form.get::<ReportKind>("kind"));
    let optional = move |name: &'static str, input: fn(Form, ReportKind) -> AnyView| {
        move || kind.get().takes(name).then(|| untrack(|| input(form, kind.get())))
    };
    let days = |form: Form, kind: ReportKind| {
        let label = if kind == ReportKind::Leavers { text::left_within_days() } else { text::days_without_sign_in() };
        form.field("days").label(label).placeholder(DEFAULT_DAYS.to_string()).whole_number()
    };
    let is_advanced =
        ["query", "extensions", "not_in_force"].into_iter().any(|name| use_tab().parameter(name).is_some());
    let advanced = fields((
        form.field("extensions").label(text::with_extensions()).checkbox(),
        optional("not_in_force", |form, _| form.field("not_in_force").checkbox()),
        query_criterion(form, Purpose::Search, String::new()),
    ));
    (
        form.field("kind").label(text::which_report()).wide().select(ReportKind::ALL.map(|kind| (kind, kind.title(language::current())))),
        optional("at", |form, _| form.field("at").label(text::as_of()).hint(text::now_hint()).wide().moment()),
        optional("days", days),
        form.field("unit").placeholder(text::any()).entity(EntityType::Unit),
        optional("application", |form, _| form.field("application").placeholder(text::any()).entity(EntityType::Application)),
        optional("role", |form, _| form.field("role").placeholder(text::any()).entity(EntityType::Role)),
        view! { <details class="full" open=is_advanced><summary>{text::advanced_search()}</summary>{advanced}</details> },
    )
        .into_any()
}

fn download(overlay: Overlay, order: Download, is_loading: RwSignal<bool>) {
    let kind = serde_json::json!(order.search.kind).as_str().unwrap_or_default().replace('_', "-");
    let day = time::to_local(order.search.at.unwrap_or_else(time::now)).date();
    let name = format!("{kind}-{day}.{}", order.format.extension());
    overlay.download_stream(DOWNLOAD_PATH, serde_json::json!(order), name, is_loading);
}
