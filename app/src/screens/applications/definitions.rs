//! Saving all definitions as a file, and applying such a file after a look at its plan.

use api::definitions::{DefinitionFile, DefinitionPlan};
use leptos::task::spawn_local;
use model::definitions::{PlanAction, PlanStep};

use crate::ui::prelude::*;

pub fn export_action() -> Action {
    let overlay = use_overlay();
    action(text::export_definitions(), move || {
        spawn_local(async move {
            match overlay.session.read(api::definitions::export(api::Nothing {})).await {
                Ok(file) => drop(browser::download("rolebook-model.toml", &file)),
                Err(error) => overlay.show_error(error.message),
            }
        })
    })
}

pub fn apply_action() -> Action {
    let overlay = use_overlay();
    action(text::apply_definitions(), move || overlay.show_dialog(dialog))
}

fn dialog() -> AnyView {
    let (overlay, form) =
        (use_overlay(), Form::checked_by(&serde_json::json!({"delete": false}), |_, _| ()).without_change_marks());
    // The plan is kept with the file that it is for, so that applying does what is shown.
    let (chosen, planned) =
        (RwSignal::new(None::<(String, String)>), RwSignal::new(None::<(DefinitionFile, DefinitionPlan)>));
    let current =
        move || Some(DefinitionFile { text: chosen.try_get()??.1, delete: form.get("delete"), fingerprint: None });
    let choose = move |event| {
        let input: web_sys::HtmlInputElement = event_target(&event);
        let Some(file) = input.files().and_then(|files| files.get(0)) else { return };
        input.set_value("");
        spawn_local(async move {
            let content =
                wasm_bindgen_futures::JsFuture::from(file.text()).await.ok().and_then(|text| text.as_string());
            chosen.try_set(Some((file.name(), content.unwrap_or_default())));
        });
    };
    effect(move || {
        let Some(file) = current() else { return };
        planned.set(None);
        spawn_local(async move {
            let outcome = overlay.session.read(api::definitions::preview(file.clone())).await;
            if untrack(current).as_ref() == Some(&file) {
                form.failure.set(outcome.as_ref().err().cloned());
                planned.set(outcome.ok().map(|plan| (file, plan)));
            }
        });
    });
    let apply = move || {
        let Some((file, plan)) = planned.get_untracked().filter(|_| !form.busy.get_untracked()) else { return };
        let request = api::definitions::apply(DefinitionFile { fingerprint: Some(plan.fingerprint), ..file });
        form.submit(|_: serde_json::Value| request, move |_| overlay.finish_dialog(text::definitions_applied()));
    };
    let is_idle = Signal::derive(move || {
        planned.get().is_none_or(|(_, plan)| plan.steps.iter().all(|step| step.action == PlanAction::Leave))
    });
    let steps = move || {
        let (_, DefinitionPlan { steps, .. }) = planned.get()?;
        Some(untrack(|| {
            scrolling(text::definitions_plan(), table(columns(), move || steps.clone(), text::definitions_match()))
        }))
    };
    let body = view! {
        {muted(text::apply_definitions_explained())}
        <div class="row">
            <label class="button file">{icon(icons::LuUpload)}{text::choose_file()}<input type="file" on:change=choose /></label>
            <strong>{live(move || chosen.get().map(|(name, _)| name))}</strong>
        </div>
        {fields(form.field("delete").label(text::delete_lacking_definitions()).full().checkbox())}
        {form.failure_banner()}
        {steps}
        {dialog_buttons(action(text::apply_plan(), apply).primary().disabled_while(is_idle))}
    };
    dialog_box(text::apply_definitions(), body)
}

fn columns() -> Vec<Column<PlanStep>> {
    let change = |step: &PlanStep, _: &_| {
        let (tone, label) = match step.action {
            PlanAction::Create => (Tone::Good, text::plan_creates()),
            PlanAction::Change => (Tone::Info, text::plan_changes()),
            PlanAction::Delete => (Tone::Danger, text::plan_deletes()),
            PlanAction::Leave => (Tone::Neutral, text::plan_leaves()),
        };
        let fields: Vec<String> = step.fields.iter().map(|field| text::field(field)).collect();
        let losing = (step.losing > 0).then(|| (" ", pill(Tone::Warning, text::people_losing(step.losing))));
        (pill(tone, label), losing, detail(fields.join(", ")))
    };
    vec![
        Column::new(text::field("name"), |step: &PlanStep, _| (step.name.clone(), detail(text::kind(step.kind)))),
        Column::new(text::definitions_plan(), change),
    ]
}
