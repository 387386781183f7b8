//! The user's saved reports, and their schedules.

use api::New;
use api::reports::{FileFormat, Period, ReportSearch, SavedReport, SavedReportDetails};

use crate::ui::prelude::*;
use crate::ui::templates::search_route;

const PERIODS: [Period; 4] = [Period::Daily, Period::Weekly, Period::Monthly, Period::Quarterly];

fn format_name(format: FileFormat) -> String {
    match format {
        FileFormat::Csv => "CSV",
        FileFormat::Xlsx => "Excel (XLSX)",
    }
    .to_owned()
}

pub fn saved_card() -> AnyView {
    let overlay = use_overlay();
    let name = |SavedReport { details, .. }: &SavedReport, _: &_| {
        let route = search_route(Area::Reports, &details.search);
        view! { <a data-exact href=route.url()>{details.name.clone()}</a>{detail(details.search.kind.title(language::current()))} }
    };
    let schedule = |SavedReport { details, due_at, .. }: &SavedReport, _: &_| match details.schedule {
        Some(period) => {
            let next = due_at.map(|at| detail(text::next_mail(&time::date(at))));
            (format!("{} · {}", text::period(period), format_name(details.format)), next).into_any()
        }
        None => muted(text::not_mailed()),
    };
    let delete = move |report: &SavedReport| {
        let (id, name) = (report.id.clone(), report.details.name.clone());
        let deleting = action(text::delete_report(&name), move || {
            let (id, success) = (id.clone(), text::deleted(&name));
            Confirmation::new(text::delete_report(&name), text::deleting_explained(&name), text::delete())
                .confirm_and_send(
                    overlay,
                    move || api::reports::delete(ById { id: id.clone() }),
                    move || overlay.show_notice(success.clone()),
                );
        });
        deleting.as_icon(icons::LuTrash2)
    };
    let list = ServerData::live(|| api::reports::saved(api::Nothing {})).show(move |reports| {
        let columns = vec![
            Column::new(text::field("name"), name),
            Column::new(text::field("schedule"), schedule),
            Column::tools(delete),
        ];
        table(columns, move || reports.get(), text::no_saved_reports())
    });
    card(text::saved_reports()).body(list)
}

pub fn open_dialog(overlay: Overlay, search: ReportSearch) {
    overlay.load_dialog(api::reports::saved(api::Nothing {}), move |saved| dialog(search.clone(), saved));
}

fn dialog(search: ReportSearch, saved: Vec<SavedReport>) -> AnyView {
    let same = saved.iter().find(|report| report.details.search == search).map(|report| report.details.clone());
    let name = search.kind.title(language::current());
    let draft = same.unwrap_or(SavedReportDetails { name, search, format: FileFormat::Xlsx, schedule: None });
    let (overlay, form) = (use_overlay(), Form::new(&draft).without_change_marks());
    let replacing = Signal::derive(move || {
        let name = form.get::<String>("name");
        if saved.iter().any(|report| report.details.name == name.trim()) {
            text::replaces_report()
        } else {
            String::new()
        }
    });
    let body = fields((
        form.field("name").required().hint(replacing).full().text(),
        form.field("schedule").hint(text::schedule_hint()).wide().select_or(text::not_mailed(), PERIODS, text::period),
        form.field("format")
            .wide()
            .select([FileFormat::Xlsx, FileFormat::Csv].map(|format| (format, format_name(format)))),
    ));
    form_dialog(text::save_report(), form, body, text::save(), move || {
        form.submit(|details| api::reports::save(New { details }), move |_| overlay.finish_dialog(text::saved()))
    })
}
