//! Why a person has or lacks a role, and what would give it to them.

use api::help_desk::{AccessAnswer, AccessQuestion, BusinessRoleAnswer, FailedTerm, RoleAnswer};
use api::pickers::{Choice, Subject};
use api::users::UserView;

use crate::screens::assignments::assignment_summary;
use crate::ui::prelude::*;

pub fn why_not_action(user: Memo<UserView>) -> Action {
    let overlay = use_overlay();
    action(text::why_not(), move || ask(overlay, user)).for_readers()
}

fn ask(overlay: Overlay, user: Memo<UserView>) {
    let (person, name) = user.with(|user| (user.lmid, user.name.clone()));
    let title = text::why_not_for(&name);
    let choose = move |Choice { link, .. }: Choice| {
        let question = AccessQuestion {
            person,
            role: link.id.parse().ok().filter(|_| link.kind == Kind::Role),
            application: link.id.parse().ok().filter(|_| link.kind == Kind::Application),
        };
        let title = text::access_of(&name, &link.name);
        overlay.preview_dialog(title.clone(), api::help_desk::why_not(question), move |found| {
            let again = action(text::ask_about_another(), move || ask(overlay, user)).as_button();
            let close = action(text::done(), move || overlay.close_dialog()).primary().as_button();
            dialog_box(title.clone(), (answer(found), view! { <div class="buttons">{again}{close}</div> }))
        });
    };
    overlay.show_dialog(move || picker_dialog(title.clone(), Subject::RolesAndApplications, choose.clone()));
}

fn answer(AccessAnswer { inactive_reason, clients, roles, role_count }: AccessAnswer) -> AnyView {
    let client = |(name, refusal): (String, Option<Reason>)| match refusal {
        Some(reason) => banner(Tone::Warning, text::may_not_sign_in_to(&name, &reason.message)),
        None => banner(Tone::Good, text::may_sign_in_to(&name)),
    };
    let listed = if roles.is_empty() {
        muted(text::no_roles_defined())
    } else {
        scrolling(
            text::roles(),
            view! { <ul class="explanations">{roles.iter().map(role).collect_view()}</ul> }.into_any(),
        )
    };
    (
        inactive_reason.map(|reason| banner(Tone::Warning, text::nothing_in_force(&text::inactive_reason(reason)))),
        clients.into_iter().map(client).collect_view(),
        listed,
        (role_count > roles.len()).then(|| muted(text::first_of(roles.len(), role_count))),
    )
        .into_any()
}

fn role(answer: &RoleAnswer) -> AnyView {
    let is_in_force = answer.assignments.iter().any(|held| held.state == AssignmentState::InForce);
    let offer = answer.offer.map(|offer| match offer {
        _ if answer.is_requested => text::has_asked_for_it(),
        Offer::SelfService => text::can_book_it(),
        Offer::OnRequest => text::can_ask_for_it(),
    });
    let way = match &answer.obstacle {
        Some(reason) => text::nobody_can_grant(&reason.message).into_any(),
        None if !answer.granters.is_empty() => {
            (text::could_grant(), " ", joined(answer.granters.iter().map(link), ", ")).into_any()
        }
        None if answer.is_granted_elsewhere => text::granted_elsewhere().into_any(),
        None => text::no_granter().into_any(),
    };
    let ways = (!is_in_force).then(|| {
        view! {
            {answer.business_roles.iter().map(business_role).collect_view()}
            {offer.map(|offer| view! { <p>{offer}</p> })}
            <p>{way}</p>
        }
    });
    view! {
        <li>
            <h3>{role_name(&answer.role)}" "{answer.assignments.is_empty().then(|| pill(Tone::Warning, text::not_held()))}</h3>
            {answer.assignments.iter().map(|held| view! { <div>{assignment_summary(held)}</div> }).collect_view()}
            {ways}
        </li>
    }
    .into_any()
}

fn business_role(answer: &BusinessRoleAnswer) -> AnyView {
    view! {
        <p>
            {text::kind(Kind::BusinessRole)}" "<strong>{link(&answer.business_role)}</strong>" "{text::filter_outcome(answer.outcome)}
            " "{answer.blocked_by.clone().map(|reason| reason.message)}
        </p>
        {answer.failed_terms.iter().map(failed_term).collect_view()}
    }
    .into_any()
}

fn failed_term(FailedTerm { term, units, values }: &FailedTerm) -> AnyView {
    let own = |(attribute, values): &(String, Vec<String>)| {
        detail(if values.is_empty() {
            text::no_own_value(attribute)
        } else {
            text::own_value(attribute, &values.join(", "))
        })
    };
    let unit = |unit: &Link| detail((unit.id.clone(), " = ", link(unit)));
    let term = term.clone().map_or_else(|| muted(text::hidden_term()), code);
    view! { <blockquote>{term}{units.iter().map(unit).collect_view()}{values.iter().map(own).collect_view()}</blockquote> }.into_any()
}
