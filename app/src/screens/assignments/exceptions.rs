//! On a person's tab: the conflicts that are allowed for a time, and the roles that a review keeps away.

use api::exceptions::{ExceptionView, ExclusionKey, ExclusionView, NewException};
use api::pickers::{Choice, Subject};
use api::roles::RoleSummary;
use api::users::UserView;
use model::Problem;
use model::check::{Checker, DESCRIPTION_LIMIT};

use super::business_roles::card_if_not_empty;
use super::parameters;
use crate::ui::prelude::*;

pub fn exception_cards(user: Memo<UserView>) -> AnyView {
    let exceptions = vec![
        Column::new(text::field("role"), |row: &ExceptionView, _| link(&row.role)),
        Column::new(text::field("until"), |row: &ExceptionView, _| time::end(row.until)),
        Column::new(text::reason(), |row: &ExceptionView, _| row.reason.clone()),
        Column::new(text::exception_approved_by(), |row: &ExceptionView, _| author(&row.approved_by)),
    ];
    let overlay = use_overlay();
    let lift = move |row: &ExclusionView| {
        let (row, (person, name)) = (StoredValue::new(row.clone()), user.with(|user| (user.lmid, user.name.clone())));
        let ask = move || {
            let ExclusionView { assignment, role, .. } = row.get_value();
            Confirmation::new(
                text::lift_exclusion_of(&role.name),
                text::lifting_exclusion_explained(&name),
                text::lift_exclusion(),
            )
            .confirm_and_send(
                overlay,
                move || api::exceptions::lift(ExclusionKey { person, assignment }),
                move || overlay.show_notice(text::exclusion_lifted()),
            );
        };
        action(text::lift_exclusion(), ask).disabled_by(move || row.get_value().cannot_lift).as_link(icons::LuUndo2)
    };
    let exclusions = vec![
        Column::new(text::field("role"), |row: &ExclusionView, _| link(&row.role)),
        Column::new(text::would_be_given_by(), |row: &ExclusionView, _| author(&row.origin)),
        Column::new(text::kind(Kind::Review), |row: &ExclusionView, _| joined(row.review.as_ref().map(link), "")),
        Column::tools(lift),
    ];
    (
        card_if_not_empty(text::field("segregation_exceptions"), exceptions, move || {
            user.with(|user| user.segregation_exceptions.clone())
        }),
        card_if_not_empty(text::field("exclusions"), exclusions, move || user.with(|user| user.exclusions.clone())),
    )
        .into_any()
}

pub fn exception_action(user: Memo<UserView>) -> Action {
    let overlay = use_overlay();
    action(text::approve_exception(), move || {
        let person = StoredValue::new(user.with(|user| (user.lmid, user.name.clone())));
        let choose = move |Choice { role, .. }: Choice| {
            role.into_iter().for_each(|role| overlay.show_dialog(move || dialog(person.get_value(), role.clone())));
        };
        overlay
            .show_dialog(move || picker_dialog(text::approve_exception(), Subject::Entities(EntityType::Role), choose));
    })
}

fn dialog((person, name): (Lmid, String), role: RoleSummary) -> AnyView {
    let (overlay, mut draft, definitions) = (use_overlay(), RequestDetails::default(), role.details.parameters.clone());
    parameters::add_blanks(&definitions, &mut draft.parameters);
    let check = move |draft: &mut RequestDetails, checker: &mut Checker<'_>| {
        checker.required_line("reason", &mut draft.reason, DESCRIPTION_LIMIT);
        checker.report_if(draft.valid_until.is_none(), "valid_until", Problem::Required);
        parameters::check(&definitions, &mut draft.parameters, checker);
    };
    let form = Form::checked_by(&draft, check).without_change_marks();
    let body = fields((
        form.field("reason").required().full().text(),
        form.field("valid_until").hint(text::exception_explained()).required().full().end(),
        parameters::inputs(form, "parameters", role.id, &role.details.parameters),
    ));
    form_dialog(text::exception_for(&role.details.name, &name), form, body, text::approve(), move || {
        let send = |details: RequestDetails| api::exceptions::approve(NewException { person, role: role.id, details });
        form.submit(send, move |()| overlay.finish_dialog(text::exception_approved()));
    })
}
