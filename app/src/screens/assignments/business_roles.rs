//! On a person's tab: the business roles that were granted by hand, and the roles that business roles could not grant.

use api::business_roles::BusinessRoleHolder;
use api::users::{BlockedRole, ManualGrantView, UserView};

use super::recipient::Recipient;
use crate::ui::prelude::*;

pub fn manual_grants_card(user: Memo<UserView>) -> AnyView {
    let workspace = use_workspace();
    let withdraw = move |grant: &ManualGrantView| {
        let recipient = user.with(Recipient::of);
        let ManualGrantView { id: business_role, name: role, cannot_withdraw, .. } = grant.clone();
        let withdrawing = action(text::withdraw_role(&role), move || {
            let (recipient, role) = (recipient.clone(), role.clone());
            let consequence = text::withdrawing_business_role_explained(&recipient.name, &role);
            ReasonPrompt { title: text::withdraw_role(&role), consequence, verb: text::withdraw(), is_required: false }
                .confirm_then(*workspace, move |reason| {
                    let request = api::business_roles::withdraw(BusinessRoleHolder {
                        person: recipient.lmid,
                        business_role,
                        reason,
                    });
                    workspace.send_or_queue(
                        recipient.write(text::withdraw_role(&role), None, request),
                        text::withdrawn(&role),
                    );
                });
        });
        withdrawing.disabled_by(move || cannot_withdraw.clone()).as_icon(icons::LuTrash2)
    };
    let columns = vec![
        Column::new(text::field("name"), |grant: &ManualGrantView, _| {
            link_to(&Area::BusinessRoles.object(grant.id), grant.name.clone())
        }),
        Column::new(text::granted_by(), |grant: &ManualGrantView, _| author(&grant.granted_by)),
        Column::new(text::field("valid_from"), |grant: &ManualGrantView, _| {
            joined(grant.valid_from.map(|start| time::start(start).into_any()), "")
        })
        .hide_on_narrow(),
        Column::new(text::field("valid_until"), |grant: &ManualGrantView, _| {
            grant.valid_until.map_or_else(text::no_end, time::end)
        }),
        Column::tools(withdraw),
    ];
    card_if_not_empty(text::granted_by_hand(), columns, move || user.with(|user| user.business_roles.clone()))
}

pub fn blocked_card(user: Memo<UserView>) -> AnyView {
    let columns = vec![
        Column::new(text::field("role"), |blocked: &BlockedRole, _| role_name(&blocked.role)),
        Column::new(text::kind(Kind::BusinessRole), |blocked: &BlockedRole, _| {
            blocked.business_role.as_ref().map(link)
        }),
        Column::new(text::reason(), |blocked: &BlockedRole, _| {
            (pill(Tone::Warning, text::blocked()), " ", blocked.reason.message.clone())
        }),
    ];
    card_if_not_empty(text::held_back(), columns, move || user.with(|user| user.blocked.clone()))
}

/// A card that shows only while it has rows.
pub(super) fn card_if_not_empty<Row: Clone + PartialEq + Send + Sync + 'static>(
    title: String,
    columns: Vec<Column<Row>>,
    rows: impl Fn() -> Vec<Row> + Copy + Send + Sync + 'static,
) -> AnyView {
    view! { <div hidden=move || rows().is_empty()>{card(title).body(table(columns, rows, String::new()))}</div> }
        .into_any()
}
