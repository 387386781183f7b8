//! The buttons and dialogs with which a stage of a request is approved or declined.

use api::decisions::{RequestView, StageDecision, StageState};
use model::check::{Checker, DESCRIPTION_LIMIT};
use serde::{Deserialize, Serialize};

use crate::screens::assignments::parameters;
use crate::ui::prelude::*;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Draft {
    valid_from: Option<Instant>,
    valid_until: Option<Instant>,
    parameters: Parameters,
    answer: String,
}

/// Approve and Decline. Each is disabled while the server has a reason against it.
pub fn actions(request: &RequestView) -> [Action; 2] {
    let (overlay, stored) = (use_overlay(), StoredValue::new(request.clone()));
    let opening = move |label: String, dialog: fn(RequestView) -> AnyView| {
        action(label, move || {
            let request = stored.get_value();
            overlay.show_dialog(move || dialog(request.clone()));
        })
    };
    let background = move || stored.with_value(|request| request.background.clone());
    [
        opening(text::approve(), approve_dialog).disabled_by(move || background()?.cannot_approve),
        opening(text::decline(), decline_dialog).disabled_by(move || background()?.cannot_decline),
    ]
}

fn check(draft: &mut Draft, checker: &mut Checker<'_>) {
    checker.validity(Validity { from: draft.valid_from, until: draft.valid_until });
    checker.paragraph("answer", &mut draft.answer, DESCRIPTION_LIMIT);
}

fn approve_dialog(
    RequestView { id, version, mut product, person, details, values, stages, .. }: RequestView,
) -> AnyView {
    let (overlay, is_administrator) = (use_overlay(), use_session().allows(Permission::Requests));
    let has = |state: StageState| stages.iter().any(|stage| stage.state == state);
    let (has_earlier, is_last) = (has(StageState::Approved), !has(StageState::Later));
    // An administrator may have chosen a value that is not among the shop's.
    for (name, choices) in &mut product.choices {
        let present = details.parameters.get(name).into_iter().flatten().zip(values.get(name).into_iter().flatten());
        let missing = present.filter(|(id, _)| choices.iter().all(|choice| choice.id != **id));
        choices.extend(Vec::from_iter(missing.map(|(id, name)| Link {
            kind: Kind::Unit,
            id: id.clone(),
            name: name.clone(),
        })));
    }
    let mut draft = Draft { valid_until: details.valid_until, parameters: details.parameters, ..Draft::default() };
    parameters::add_blanks(&product.parameters, &mut draft.parameters);
    let form = Form::checked_by(&draft, check).without_change_marks();
    let body = (
        has_earlier.then(|| muted(text::changing_terms_explained())),
        fields((
            match product.id {
                ProductId::Role(role) if is_administrator => {
                    parameters::inputs(form, "parameters", role, &product.parameters)
                }
                _ => parameters::inputs_with_choices(form, "parameters", &product),
            },
            (is_administrator && is_last).then(|| form.field("valid_from").hint(text::start_hint()).wide().start()),
            form.field("valid_until")
                .hint(product.validity_days.map_or_else(text::end_hint, text::period_hint))
                .wide()
                .end(),
            form.field("answer").label(text::comment()).hint(text::answer_hint()).full().text(),
        )),
    );
    form_dialog(text::approve_for(&product.name, &person.name), form, body, text::approve(), move || {
        let send = |Draft { valid_from, valid_until, parameters, answer }| {
            let details = Some(AssignmentDetails { enabled: true, valid_from, valid_until, parameters });
            api::decisions::decide(StageDecision { id, version: Some(version), approve: true, details, answer })
        };
        let granted = text::granted(&product.name);
        form.submit(send, move |state: RequestState| {
            overlay.finish_dialog(match state {
                RequestState::Open if has_earlier && is_last => text::request_goes_back(),
                RequestState::Open if has_earlier && form.changed().iter().any(|field| field != "answer") => {
                    text::saved()
                }
                RequestState::Open => text::request_goes_on(),
                _ => granted,
            })
        });
    })
}

fn decline_dialog(RequestView { id, version, person, product, .. }: RequestView) -> AnyView {
    let (overlay, form) = (use_overlay(), Form::checked_by(&Draft::default(), check).without_change_marks());
    let body = fields(form.field("answer").hint(text::answer_hint()).wide().paragraph());
    let send = move |Draft { answer, .. }| {
        api::decisions::decide(StageDecision { id, version: Some(version), approve: false, details: None, answer })
    };
    let submit = move || form.submit(send, move |_| overlay.finish_dialog(text::was_declined()));
    form_dialog(text::decline_for(&product.name, &person.name), form, body, text::decline(), submit)
}
