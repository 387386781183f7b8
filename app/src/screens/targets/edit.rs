//! A target's tab. Until the target is switched on, its cards are numbered as the steps that lead there.

use api::Save;
use api::targets::{TargetProgress, TargetView};
use model::accounts::FindingKind;

use super::state::{state_pill, unless_saved};
use super::{connection, delivery, findings, mapping};
use crate::ui::forms::FieldLock;
use crate::ui::prelude::*;
use crate::ui::templates::{Editable, Editor};

impl Editable for TargetView {
    type Id = TargetId;
    type Details = TargetDetails;

    fn load(id: TargetId) -> Request<Self> {
        api::targets::get(ById { id })
    }

    fn save(self, version: Version, details: TargetDetails) -> Request<Self> {
        api::targets::update(Save { id: self.id, version, details })
    }

    fn key(&self) -> Key {
        Key::new(Kind::Target, self.id)
    }

    fn name(&self) -> String {
        self.details.name.clone()
    }

    fn stored(&self) -> (Version, &TargetDetails) {
        (self.version, &self.details)
    }

    fn lock(&self, field: &str) -> Option<FieldLock> {
        (field == "kind").then_some(FieldLock::WITHOUT_NOTE)
    }
}

pub fn screen(editor: Editor<TargetView>) -> AnyView {
    let (workspace, id) = (use_workspace(), editor.with(|target| target.id));
    let progress = ServerData::live(move || api::targets::progress(ById { id }));
    let state = Memo::new(move |_| editor.with(|target| target.state));
    progress.poll_while(move |progress| {
        let is_moving = state.get_untracked() == TargetState::Active && progress.backlog.outage.is_none();
        progress.is_reconciling || (is_moving && progress.backlog.waiting > 0)
    });
    let is_draft = Memo::new(move |_| state.get() == TargetState::Draft);
    let cards = move || {
        let is_draft = is_draft.get();
        let title = |number: usize, title: String| if is_draft { text::step(number, &title) } else { title };
        untrack(|| {
            let settings = (
                connection::connection_card(title(1, text::target_connection()), editor),
                mapping::mapping_card(title(2, text::target_mapping()), editor.form),
                mapping::rules_card(title(3, text::target_rules()), editor.form),
            );
            match is_draft {
                true => (settings, findings::card_of(title(4, text::target_preview()), editor, progress)).into_any(),
                false => (
                    delivery::delivery_card(id, progress),
                    findings::card_of(text::reconciliation(), editor, progress),
                    settings,
                )
                    .into_any(),
            }
        })
    };
    let notices = move || {
        let is_sample = editor.with(|target| target.details.is_sample());
        (
            is_sample.then(|| banner(Tone::Info, text::sample_target_explained())),
            (state.get() == TargetState::Paused).then(|| banner(Tone::Warning, text::pausing_explained())),
        )
    };
    let pause = action(text::pause_target(), move || {
        Confirmation::new(text::pause_target(), text::pausing_explained(), text::pause_target()).confirm_and_send(
            *workspace,
            move || api::targets::pause(ById { id }),
            move || workspace.show_notice(text::target_was_paused()),
        );
    });
    let delete = |target: &TargetView| api::targets::delete(ById { id: target.id });
    let is_active = move || state.get() == TargetState::Active;
    editor
        .screen((notices, cards))
        .badges(move || state_pill(state.get()))
        .subtitle(move || editor.with(|target| text::target_kind(target.details.kind)))
        .action_if(move || !is_active(), switch_on(editor, progress))
        .action_if(is_active, delivery::run_for_person(id))
        .action_if(is_active, pause)
        .action(
            editor
                .delete_action(text::delete_target(), text::deleting_target_explained, delete)
                .disabled_by(move || editor.with(|target| target.cannot_delete.clone())),
        )
        .view()
}

fn switch_on(editor: Editor<TargetView>, progress: ServerData<TargetProgress>) -> Action {
    let (workspace, id) = (use_workspace(), editor.with(|target| target.id));
    let preview = move || {
        let report = progress.get().filter(|progress| !progress.is_reconciling)?.reconciliation?;
        (report.is_preview && report.finished_at.is_some() && report.failure.is_none() && !report.is_outdated)
            .then_some(report)
    };
    let confirm = move || {
        let counts = preview().map(|report| report.counts).unwrap_or_default();
        let [created, linked, disabled] = [FindingKind::Missing, FindingKind::Matched, FindingKind::NotDue]
            .map(|kind| counts.get(&kind).copied().unwrap_or(0));
        Confirmation::new(
            text::switch_target_on(),
            text::switching_on_explained(created, linked, disabled),
            text::switch_target_on(),
        )
        .confirm_and_send(
            *workspace,
            move || api::targets::activate(ById { id }),
            move || {
                workspace.show_notice(text::target_switched_on());
                // The delivery appears at the top, and the preview was at the bottom.
                browser::find_in_active_view("h1").inspect(|heading| heading.scroll_into_view_with_bool(false));
            },
        );
    };
    action(text::switch_target_on(), confirm).disabled_by(move || {
        unless_saved(editor.form).or_else(|| preview().is_none().then(|| Reason::local(text::preview_first())))
    })
}
