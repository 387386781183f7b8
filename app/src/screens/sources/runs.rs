//! A source's past imports, each with its report.

use api::sources::{RunRow, RunSearch, RunState};

use crate::screens::imports::report;
use crate::screens::undo::undo_action;
use crate::ui::prelude::*;
use api::undo::UndoTarget;

pub fn runs_card(source: SourceId) -> AnyView {
    let list = List::new(&RunSearch { source, ..RunSearch::default() }, api::sources::runs);
    list.poll_while(|run| run.state == RunState::Running);
    card(text::past_runs()).body(list.view(columns, text::no_runs))
}

fn columns() -> Vec<Column<RunRow>> {
    vec![
        Column::new(text::when(), |run: &RunRow, _| (time::date_and_time(run.started_at), detail(author(&run.author))))
            .sorted("age")
            .newest_first(),
        Column::new(text::field("file_name"), |run: &RunRow, _| run.file_name.clone()).hide_on_narrow(),
        Column::new(text::result(), |run: &RunRow, _| outcome(run)),
        Column::tools(|run: &RunRow| {
            let title = text::undo_import_of(&run.file_name);
            let undo = undo_action(title.clone(), title, UndoTarget::Run(run.id.clone()));
            (
                (run.state == RunState::Done).then(|| report_action(run).for_readers().as_link(icons::LuFileText)),
                (run.state != RunState::Running).then(|| undo.as_icon(icons::LuUndo2)),
            )
        }),
    ]
}

fn outcome(run: &RunRow) -> AnyView {
    let counts = run.counts;
    let parts = [
        (counts.created, text::count_created()),
        (counts.updated, text::count_updated()),
        (counts.disabled, text::count_disabled()),
        (counts.roles_created, text::count_new_roles()),
        (counts.granted, text::count_granted()),
        (counts.withdrawn, text::count_withdrawn()),
        (counts.unchanged, text::count_unchanged()),
        (counts.rejected, text::count_rejected()),
    ];
    let summary = joined(
        parts
            .into_iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, label)| format!("{} {label}", locale::number(count)).into_any()),
        ", ",
    );
    match run.state {
        RunState::Running => progress_bar(run.file_name.clone(), run.percent),
        RunState::Done => (
            summary,
            (counts.units_created > 0)
                .then(|| detail(format!("{}: {}", text::units_created(), locale::number(counts.units_created)))),
        )
            .into_any(),
        RunState::Interrupted => {
            (pill(Tone::Warning, text::interrupted()), " ", summary, detail(text::interrupted_explained())).into_any()
        }
    }
}

fn report_action(run: &RunRow) -> Action {
    let (overlay, run) = (use_overlay(), StoredValue::new(run.clone()));
    action(text::report(), move || {
        let RunRow { id, file_name, .. } = run.get_value();
        let target = UndoTarget::Run(id.clone());
        overlay.load_dialog(api::sources::report(ById { id: id.clone() }), move |found| {
            let id = id.clone();
            let download = move || overlay.download("rejected", api::sources::rejections(ById { id: id.clone() }));
            let undo = undo_action(text::undo(), text::undo_import_of(&file_name), target.clone());
            dialog_box(
                text::report_of(&file_name),
                (
                    report(&found, action(text::download_reasons(), download), Some(text::rows_not_kept())),
                    view! { <div class="buttons">{use_session().allows(Permission::System).then(|| undo.as_button())}</div> },
                ),
            )
        });
    })
}
