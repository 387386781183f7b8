//! Undoing a change or a run: the preview, the progress and the result.

use api::history::HistoryItem;
use api::sources::RunState;
use api::undo::{LeftAlone, Run, UndoOrder, UndoPreview, UndoProgress, UndoResult, UndoTarget};

use crate::ui::prelude::*;

pub fn undo_action(label: String, title: String, target: UndoTarget) -> Action {
    let overlay = use_overlay();
    action(label, move || open(overlay, title.clone(), target.clone()))
}

fn open(overlay: Overlay, title: String, target: UndoTarget) {
    let (call, own_title) = (api::undo::preview(UndoOrder { target: target.clone() }), title.clone());
    overlay.preview_dialog(title, call, move |found| preview(own_title.clone(), target.clone(), found));
}

fn preview(title: String, target: UndoTarget, preview: UndoPreview) -> AnyView {
    let UndoPreview { result, examples, deactivated, roles, part_of } = preview;
    let (overlay, form, own_title) = (use_overlay(), Form::checked_by(&(), |(), _| ()), title.clone());
    let apply = move || {
        let (title, target) = (own_title.clone(), target.clone());
        let order = UndoOrder { target: target.clone() };
        form.submit(
            |()| api::undo::apply(order),
            move |first| overlay.show_dialog(move || progress(title.clone(), &target, first.clone())),
        );
    };
    let whole_run = part_of.map(|Run { id, kind }| {
        let whole = undo_action(text::undo_run(kind), text::undo_run(kind), UndoTarget::Run(id));
        banner(Tone::Neutral, (text::part_of_run(kind), " ", whole.as_link(icons::LuUndo2)))
    });
    let changes = match result.changes {
        0 => banner(Tone::Neutral, text::nothing_to_undo()),
        count => (
            view! { <p>{text::undo_explained()}</p> },
            (deactivated > 0).then(|| banner(Tone::Warning, text::undo_deactivates(deactivated))),
            role_shifts(&roles),
            listed(text::undo_would(count), count, examples, change_columns()),
        )
            .into_any(),
    };
    let applying = action(text::undo(), apply).saves(form.busy).disabled_while((result.changes == 0).into());
    dialog_box(title, (form.failure_banner(), whole_run, changes, left_alone(result), dialog_buttons(applying)))
}

fn progress(title: String, target: &UndoTarget, first: UndoProgress) -> AnyView {
    let overlay = use_overlay();
    let body = match target.clone() {
        UndoTarget::Run(id) => {
            let data = ServerData::live(move || api::undo::progress(ById { id: id.clone() }));
            data.poll_while(|undo| undo.state == RunState::Running);
            data.show(|undo| live(move || outcome(undo.get())))
        }
        UndoTarget::Change { .. } => outcome(first),
    };
    let close = action(text::done(), move || overlay.close_dialog()).primary().as_button();
    dialog_box(title, view! { <div class="stack" role="status">{body}</div><div class="buttons">{close}</div> })
}

fn outcome(UndoProgress { state, percent, result }: UndoProgress) -> AnyView {
    let summary = match state {
        RunState::Running => return (progress_bar(text::undo(), percent), muted(text::undo_running())).into_any(),
        RunState::Done => banner(Tone::Good, text::undo_did(result.changes)),
        RunState::Interrupted => banner(Tone::Danger, text::undo_interrupted()),
    };
    (summary, left_alone(result)).into_any()
}

fn change_columns() -> Vec<Column<HistoryItem>> {
    vec![
        Column::new(text::field("action"), |item: &HistoryItem, _| history_item::action(item)),
        Column::new(text::field("object"), |item: &HistoryItem, _| history_item::object(item)),
        Column::new(text::details(), |item: &HistoryItem, _| history_item::details(item)),
    ]
}

fn left_alone(UndoResult { left_alone_count: count, left_alone, .. }: UndoResult) -> Option<AnyView> {
    let what = |left: &LeftAlone, _: &_| {
        let fields = left.fields.iter().map(|field| text::field(field));
        let parts: Vec<String> = left.role.iter().map(|role| role.name.clone()).chain(fields).collect();
        (left.subject.as_ref().map_or_else(|| muted(text::unavailable()), link), detail(parts.join(", ")))
    };
    let columns = vec![
        Column::new(text::field("object"), what),
        Column::new(text::field("reason"), |left: &LeftAlone, _| left.reason.message.clone()),
    ];
    (count > 0).then(|| listed(text::left_alone(count), count, left_alone, columns))
}

fn listed<Row: Clone + PartialEq + Send + Sync + 'static>(
    heading: String,
    total: usize,
    rows: Vec<Row>,
    columns: Vec<Column<Row>>,
) -> AnyView {
    let rest = (total > rows.len()).then(|| muted(text::first_of(rows.len(), total)));
    let rows = scrolling(heading.clone(), table(columns, move || rows.clone(), String::new()));
    view! { <div class="stack report"><h3>{heading}</h3>{rows}{rest}</div> }.into_any()
}
