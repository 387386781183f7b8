//! The card for importing a file, or what a source fetches. Each change of an option loads a new preview, and applying does exactly what the last
//! preview showed.

use api::imports::{Choices, Format, Layout, Order, Preview};
use api::sources::{RunRow, RunSearch, RunState, SourceView};
use leptos::task::spawn_local;
use model::Problem;
use web_sys::HtmlInputElement;

use super::columns::{columns_table, key_field, sheet_field};
use super::input::Input;
use super::questions::questions;
use super::report::{report, tree};
use crate::screens::undo::undo_action;
use crate::ui::prelude::*;
use api::undo::UndoTarget;

pub const DATE_ORDERS: [DateOrder; 2] = [DateOrder::DayFirst, DateOrder::MonthFirst];
const ENCODINGS: [&str; 6] = ["UTF-8", "windows-1252", "windows-1250", "windows-1251", "ISO-8859-15", "macintosh"];

#[derive(Clone, Copy)]
struct ImportState {
    source: Memo<SourceView>,
    /// The source's own form. An import uses only what is saved of it.
    settings: Form,
    overlay: Overlay,
    input: RwSignal<Option<Input>, LocalStorage>,
    choices: Form,
    /// The last layout that the server could read. It stays after an error, so that the user can undo a wrong mapping.
    layout: RwSignal<Option<Layout>>,
    preview: RwSignal<Option<Preview>>,
    /// Numbers the requests for a preview, so that a late response can be ignored.
    request_number: StoredValue<u32>,
    run: RwSignal<Option<String>>,
}

pub fn import_card(source: Memo<SourceView>, settings: Form) -> AnyView {
    let importing = ImportState {
        source,
        settings,
        overlay: use_overlay(),
        input: RwSignal::new_local(None),
        choices: Form::checked_by(&Choices::default(), |_, _| ()).without_change_marks(),
        layout: RwSignal::new(None),
        preview: RwSignal::new(None),
        request_number: StoredValue::new(0),
        run: RwSignal::new(None),
    };
    let version = Memo::new(move |_| source.with(|view| view.version));
    effect(move || {
        importing.input.track();
        version.track();
        importing.choices.values();
        untrack(|| importing.load_preview());
    });
    let (has_file, is_applied) =
        (Memo::new(move |_| importing.input.with(Option::is_some)), Memo::new(move |_| importing.run.get()));
    let step = move || match (is_applied.get(), has_file.get()) {
        (Some(run), _) => Some(untrack(|| importing.running(run))),
        (None, true) => Some(untrack(|| importing.preparing())),
        (None, false) => None,
    };
    card(text::import()).body((importing.chooser(), step))
}

impl ImportState {
    fn begin(self, input: Input) {
        self.choices.set_all(serde_json::json!(Choices::default()));
        self.run.set(None);
        self.layout.set(None);
        self.preview.set(None);
        self.input.set(Some(input));
    }

    fn chooser(self) -> AnyView {
        let choose = move |event| {
            let input: HtmlInputElement = event_target(&event);
            match input.files().map_or(Ok(None), |files| Input::of_files(&files)) {
                Ok(chosen) => chosen.into_iter().for_each(|chosen| self.begin(chosen)),
                Err(cause) => self.overlay.show_error(cause),
            }
            // Clear the input, or choosing the same file again after correcting it would fire no event.
            input.set_value("");
        };
        let fetches = Memo::new(move |_| self.source.with(|source| source.details.source_kind.fetches()));
        let name = move || match self.input.with(|input| input.as_ref().and_then(Input::file_name)) {
            Some(name) => view! { <strong>{name}</strong> }.into_any(),
            None if fetches.get() => muted(text::fetch_explained()),
            None => muted(text::file_formats()),
        };
        let fetch = move || {
            let unsaved = move || self.settings.is_dirty().then(|| Reason::local(text::save_source_first()));
            let fetch = action(text::fetch_now(), move || self.begin(Input::Fetch));
            fetch.disabled_by(unsaved).disabled_while(self.choices.busy.into()).as_button()
        };
        view! {
            <div class="padded row">
                {live(move || fetches.get().then(|| untrack(fetch)))}
                <label class="button file">{icon(icons::LuUpload)}{text::choose_file()}<input type="file" multiple on:change=choose /></label>
                {name}
            </div>
        }
        .into_any()
    }

    fn order(self) -> Option<(Order, Input)> {
        let input = self.input.get_untracked()?;
        let choices = json::read(&untrack(|| self.choices.values()))?;
        let (source, file_name) = (self.source.get_untracked().id, input.file_name().unwrap_or_default());
        Some((Order { source, file_name, choices, ..Order::default() }, input))
    }

    fn load_preview(self) {
        let Some((order, input)) = self.order().filter(|_| self.run.get().is_none()) else { return };
        self.request_number.update_value(|request_number| *request_number += 1);
        let (request_number, form) = (self.request_number.get_value(), self.choices);
        form.busy.set(true);
        spawn_local(async move {
            let outcome = input.preview(self.overlay.session, order).await;
            if self.request_number.try_get_value() == Some(request_number) {
                form.busy.set(false);
                form.failure.set(outcome.as_ref().err().cloned());
                outcome
                    .iter()
                    .filter_map(|preview| preview.layout.clone())
                    .for_each(|layout| self.layout.set(Some(layout)));
                self.preview.set(outcome.ok());
            }
        });
    }

    fn preparing(self) -> AnyView {
        let form = self.choices;
        let has_layout = Memo::new(move |_| self.layout.with(Option::is_some));
        let columns = move || {
            let first = has_layout.get().then(|| self.layout.get_untracked()).flatten()?;
            Some(untrack(|| {
                let layout = Memo::new(move |_| self.layout.get().unwrap_or_else(|| first.clone()));
                let format = layout.with(|layout| layout.format);
                let options = if format == Format::Realm { self.realm_options(layout) } else { self.options(layout) };
                let has_columns = format != Format::Realm || layout.with(|layout| !layout.columns.is_empty());
                (options, has_columns.then(|| columns_table(layout, form)), questions(layout, form))
            }))
        };
        let result = move || match self.preview.get() {
            None if form.busy.get() => loading_state(),
            None => action(text::try_again(), move || self.load_preview()).as_link(icons::LuRefreshCw),
            Some(Preview { obstacle: Some(reason), .. }) => banner(Tone::Danger, reason.message),
            Some(preview) => untrack(|| self.previewed(preview)),
        };
        view! {
            {columns}
            <div class="padded stack preview" aria-busy=move || form.busy.get().to_string()>{form.failure_banner()}{result}</div>
        }
        .into_any()
    }

    fn realm_options(self, layout: Memo<Layout>) -> AnyView {
        let (form, saved) = (self.choices, self.source.with_untracked(|source| source.details.groups_as));
        let other = [GroupsAs::Roles, GroupsAs::Units].into_iter().filter(move |choice| *choice != saved);
        fields((
            sheet_field(layout, form),
            form.field("groups_as").wide().select_or(text::groups_as(saved), other, text::groups_as),
            form.field("passwords").hint(text::realm_passwords_hint()).full().checkbox(),
        ))
    }

    fn options(self, layout: Memo<Layout>) -> AnyView {
        let form = self.choices;
        let encodings = [("", text::detected())].into_iter().chain(ENCODINGS.map(|name| (name, name.to_owned())));
        let of_units = Memo::new(move |_| layout.with(|layout| layout.of_units));
        let of_access = Memo::new(move |_| layout.with(|layout| layout.of_access));
        let for_access = move || form.field("create_roles").hint(text::create_roles_hint()).full().checkbox();
        let for_people = move || {
            let partial = form.field("partial").hint(text::partial_hint()).wide().checkbox();
            (partial, form.field("passwords").hint(text::passwords_hint()).wide().checkbox()).into_any()
        };
        let levels = [Level::Corporation, Level::Company, Level::Unit];
        let session = self.overlay.session;
        let top_level =
            move || form.field("top_level").select_or(text::detected(), levels, |level| session.level_name(level));
        let is_file = self.input.with_untracked(|input| matches!(input, Some(Input::File(_))))
            || self.source.with_untracked(|source| source.details.source_kind != SourceKind::Directory);
        fields((
            sheet_field(layout, form),
            move || (!of_access.get()).then(|| untrack(|| key_field(layout, form))),
            move || of_units.get().then(|| untrack(top_level)),
            is_file.then(|| form.field("date_order").select_or(text::detected(), DATE_ORDERS, text::date_order)),
            is_file.then(|| form.field("encoding").wide().select(encodings)),
            move || if of_access.get() { untrack(for_access) } else { untrack(for_people) },
        ))
    }

    fn report(self, preview: &Preview) -> Option<AnyView> {
        let rows = preview.rejected_rows.clone();
        let download = action(text::download_rejected(), move || self.overlay.save_table("rejected", &rows));
        Some(report(preview.report.as_ref()?, download, None))
    }

    fn previewed(self, preview: Preview) -> AnyView {
        let (warnings, fingerprint) = (preview.warnings.clone(), preview.fingerprint.clone());
        let proceed = move || {
            let (fingerprint, is_confirmed) = (fingerprint.clone(), !warnings.is_empty());
            let apply = move || self.apply(fingerprint.clone(), is_confirmed);
            let unsaved = untrack(|| self.settings.is_dirty()).then(text::settings_not_saved);
            let reasons: Vec<String> = warnings.iter().map(|warning| warning.message.clone()).chain(unsaved).collect();
            if reasons.is_empty() {
                return apply();
            }
            Confirmation::new(text::import_anyway(), reasons.join(" "), text::confirm_import())
                .confirm_then(self.overlay, apply)
        };
        let cancel = action(text::cancel(), move || self.input.set(None));
        view! {
            <h3>{text::nothing_changed_yet()}</h3>
            {preview.warnings.iter().map(|warning| banner(Tone::Warning, warning.message.clone())).collect_view()}
            {self.report(&preview)}
            {tree(&preview.tree)}
            <div class="row">{action(text::apply_import(), proceed).primary().disabled_while(self.choices.busy.into()).as_button()}{cancel.as_button()}</div>
        }
        .into_any()
    }

    fn apply(self, fingerprint: String, confirmed: bool) {
        let Some((order, input)) = self.order() else { return };
        let (session, order) = (self.overlay.session, Order { confirmed, fingerprint: Some(fingerprint), ..order });
        let applying = async move {
            let outcome = input.apply(session, order).await;
            if let Some(error) = outcome.as_ref().err().filter(|error| error.is(&Problem::PreviewOutdated)) {
                self.overlay.show_error(error.message.clone());
                browser::next_tick(move || _ = self.input.try_update(|_| ()));
            }
            outcome
        };
        self.choices.await_outcome(applying, move |run| {
            self.run.set(Some(run));
            session.changes.notify();
        });
    }

    fn running(self, id: String) -> AnyView {
        let source = self.source.with(|view| view.id);
        let runs = ServerData::live(move || api::sources::runs(RunSearch { source, ..RunSearch::default() }));
        let run: Memo<Option<RunRow>> = Memo::new(move |_| runs.get()?.items.into_iter().find(|run| run.id == id));
        runs.poll_while(move |_| {
            run.with_untracked(|run| run.as_ref().is_none_or(|run| run.state == RunState::Running))
        });
        let undo = move || {
            let RunRow { id, file_name, .. } = run.get_untracked()?;
            let undo = undo_action(text::undo(), text::undo_import_of(&file_name), UndoTarget::Run(id));
            Some(view! { <div class="row">{undo.as_link(icons::LuUndo2)}</div> })
        };
        let state = move || match run.get().map(|run| (run.state, run.percent, run.counts)) {
            Some((RunState::Done, _, counts)) => {
                // The preview's report is shown only if its counts match the run's. Someone else may have changed data
                // in between, and then only the run's own report is right.
                let previewed = self
                    .preview
                    .get_untracked()
                    .filter(|preview| preview.report.as_ref().is_some_and(|report| report.counts == counts));
                (
                    banner(Tone::Good, text::import_done()),
                    previewed.map_or_else(|| Some(muted(text::see_past_runs())), |preview| self.report(&preview)),
                    undo(),
                )
                    .into_any()
            }
            Some((RunState::Interrupted, ..)) => {
                banner(Tone::Danger, (text::interrupted(), ". ", text::interrupted_explained()))
            }
            running => progress_bar(text::import(), running.map_or(0, |(_, percent, _)| percent)),
        };
        view! { <div class="padded stack preview" role="status">{state}</div> }.into_any()
    }
}
