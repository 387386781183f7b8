//! An organization's administrators, and making someone one.

use api::assignments::Appointment;
use api::organizations::{AdministratorRow, UnitView};
use api::pickers::Subject;
use model::Problem;
use model::check::Checker;
use serde::{Deserialize, Serialize};

use crate::ui::forms::ReasonDraft;
use crate::ui::prelude::*;

pub fn administrators_card(view: Memo<UnitView>) -> AnyView {
    let (overlay, id) = (use_overlay(), view.with_untracked(|view| view.unit.id.clone()));
    let data = ServerData::new(move || api::organizations::administrators(ById { id: id.clone() }));
    let state = |row: &AdministratorRow, _: &_| {
        let tone = if row.state == AssignmentState::InForce { Tone::Good } else { Tone::Neutral };
        (pill(tone, text::assignment_state(row.state)), row.valid_until.map(|end| detail(text::until(&time::end(end)))))
    };
    let list = data.show(move |rows| {
        let columns = vec![
            Column::new(text::field("person"), |row: &AdministratorRow, _| link(&row.person)),
            Column::new(text::field("role"), |row: &AdministratorRow, _| row.role.name.clone()),
            Column::new(text::applies_to(), |row: &AdministratorRow, _| {
                row.unit.as_ref().map_or_else(|| muted(text::higher_organization()), link)
            })
            .hide_on_narrow(),
            Column::new(text::state(), state),
        ];
        table(columns, move || rows.get(), text::no_administrators())
    });
    let adding = action(text::add_administrator(), move || overlay.show_dialog(move || dialog(view.get_untracked())));
    card(text::administrators())
        .add_button(adding.disabled_by(move || view.with(|view| view.cannot_appoint.clone())))
        .body(list)
}

#[derive(Default, Serialize, Deserialize)]
struct Draft {
    person: Option<Lmid>,
    duty: Duty,
    valid_until: Option<Instant>,
    #[serde(flatten)]
    why: ReasonDraft,
}

fn dialog(UnitView { unit, .. }: UnitView) -> AnyView {
    let check = |draft: &mut Draft, checker: &mut Checker<'_>| {
        checker.report_if(draft.person.is_none(), "person", Problem::Required);
        draft.why.check(false, checker);
    };
    let (overlay, form) = (use_overlay(), Form::checked_by(&Draft::default(), check).without_change_marks());
    let duties = [Duty::Administrator, Duty::HelpDesk, Duty::Reader].map(|duty| (duty, text::duty(duty)));
    let body = fields((
        form.field("person").required().full().picker(Kind::Person, Subject::PeopleToAppoint),
        form.field("duty").hint(text::appointing_explained()).full().select(duties),
        form.field("valid_until").hint(text::end_hint()).wide().end(),
        form.reason_field(false),
    ));
    form_dialog(text::appoint_for(&unit.name), form, body, text::add(), move || {
        let send = |Draft { person, duty, valid_until, why }| {
            let person = person.unwrap_or_default();
            api::assignments::appoint(Appointment {
                person,
                unit: unit.id.clone(),
                duty,
                valid_until,
                reason: why.reason,
            })
        };
        form.submit(send, move |()| overlay.finish_dialog(text::was_appointed()))
    })
}
