//! Starting a review, after a preview of who gets how many items.

use api::New;
use api::pickers::Subject;
use api::reviews::{ReviewPreview, ReviewView, ReviewerRow};
use model::review_items::Decision;

use super::{item, overview};
use crate::ui::prelude::*;
use crate::ui::templates::creation_screen_with_verb;

const DAYS_PROPOSED: chrono::Days = chrono::Days::new(21);

pub fn screen() -> AnyView {
    let tab = use_tab();
    let ends_on = time::to_local(time::now()).date().checked_add_days(DAYS_PROPOSED);
    let form = Form::new(&ReviewDetails { reviewed_by: ReviewedBy::Manager, ends_on, ..ReviewDetails::default() })
        .without_change_marks();
    let preview = move || {
        let Some(details) = form.checked::<ReviewDetails>().filter(|_| !form.busy.get_untracked()) else { return };
        form.ask(api::reviews::preview(New { details: details.clone() }), move |preview| {
            tab.workspace.show_dialog(move || confirmation(tab, form, &details, &preview));
        });
    };
    creation_screen_with_verb(text::new_review(), form, cards(form), text::preview_and_start(), preview)
}

fn cards(form: Form) -> AnyView {
    let several = |name: &str, kind: Kind, subject: Subject| form.field(name).wide().several(kind, subject);
    let is_named = move || form.get::<ReviewedBy>("reviewed_by") == ReviewedBy::Named;
    let reviewers_hint =
        Signal::derive(move || if is_named() { text::named_reviewers_hint() } else { text::fallback_hint() });
    let targets = use_session().allows(Permission::System).then(|| {
        let field = form.field("targets").label(text::unknown_accounts_at()).hint(text::unknown_accounts_hint());
        field.wide().several(Kind::Target, Subject::ForReview(Kind::Target))
    });
    (
        card(text::details()).fields((
            form.field("name").required().wide().text(),
            form.field("ends_on").required().date(),
            form.field("repeat_months").select_or(text::no_repeat(), [1, 3, 6, 12], overview::repeat_label),
        )),
        card(text::whose_access()).fields((
            form.field("units").hint(text::everyone_hint()).wide().several(Kind::Unit, Subject::ForReview(Kind::Unit)),
            several("people", Kind::Person, Subject::ForReview(Kind::Person)),
        )),
        card(text::which_access()).fields((
            form.field("applications")
                .hint(text::all_roles_hint())
                .wide()
                .several(Kind::Application, Subject::Entities(EntityType::Application)),
            several("roles", Kind::Role, Subject::Entities(EntityType::Role)),
            form.field("risk").wide().select_or(text::any(), Risk::ALL, text::least_risk),
            targets,
        )),
        card(text::who_reviews()).fields((
            form.field("reviewed_by").wide().select(
                [ReviewedBy::Manager, ReviewedBy::Owners, ReviewedBy::Named].map(|it| (it, text::reviewed_by(it))),
            ),
            form.field("reviewers").hint(reviewers_hint).wide().several(Kind::Person, Subject::ForReview(Kind::Person)),
            form.field("unanswered")
                .wide()
                .select([Decision::Keep, Decision::Revoke].map(|it| (it, text::unanswered_become(it)))),
        )),
    )
        .into_any()
}

fn confirmation(
    tab: Tab,
    form: Form,
    details: &ReviewDetails,
    ReviewPreview { items, reviewers }: &ReviewPreview,
) -> AnyView {
    let start = action(text::start_review(), move || {
        tab.workspace.close_dialog();
        form.submit(
            |details| api::reviews::create(New { details }),
            move |review: ReviewView| {
                tab.workspace.show_notice(text::review_started(&review.details.name));
                tab.replace_route(Area::Reviews.object(review.id), review.details.name);
            },
        );
    });
    let columns = vec![
        Column::new(text::field("reviewer"), |row: &ReviewerRow, _| {
            // A phone has no room for the second column.
            let count = format!("{}: {}", text::item_count(), locale::number(row.tally.total));
            (item::reviewer_name(row.reviewer.as_ref()), view! { <div class="only-narrow">{detail(count)}</div> })
        }),
        Column::new(text::item_count(), |row: &ReviewerRow, _| locale::number(row.tally.total)).numeric(),
    ];
    let (rows, last_day) = (reviewers.items.clone(), details.ends_on.map(time::calendar_date).unwrap_or_default());
    let body = view! {
        <p>{text::review_would_have(*items, reviewers.total)}</p>
        {(details.unanswered == Decision::Revoke).then(|| banner(Tone::Warning, text::unanswered_revoked_warning(&last_day)))}
        {scrolling(text::field("reviewers"), table(columns, move || rows.clone(), text::review_would_be_empty()))}
        {dialog_buttons(start.primary())}
    };
    dialog_box(text::start_named(&details.name), body)
}
