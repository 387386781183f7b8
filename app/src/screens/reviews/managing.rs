//! What a review manager does to a running review.

use api::pickers::{Choice, Subject};
use api::reviews::{Closure, NewLastDay, Reassignment, ReviewView};
use chrono::NaiveDate;
use model::Problem;
use model::check::Checker;
use model::review_items::{Decision, ItemId};
use serde::{Deserialize, Serialize};

use crate::ui::prelude::*;

#[derive(Serialize, Deserialize)]
struct LastDay {
    ends_on: Option<NaiveDate>,
}

pub fn end_action(review: Memo<ReviewView>, cancel: bool) -> Action {
    let (overlay, label) = (use_overlay(), if cancel { text::cancel_review } else { text::close_review });
    action(label(), move || {
        let ReviewView { id, details, tally, .. } = review.get_untracked();
        let consequence = match details.unanswered {
            _ if cancel => text::cancelling_review_explained(&details.name),
            Decision::Keep => text::closing_keeps(&details.name, tally.open),
            Decision::Revoke => text::closing_revokes(&details.name, tally.open),
        };
        Confirmation::new(label(), consequence, label()).confirm_and_send(
            overlay,
            move || api::reviews::close(Closure { id, unanswered: Some(tally.open), cancel }),
            move || overlay.show_notice(text::review_ended()),
        );
    })
}

pub fn extend_action(review: Memo<ReviewView>) -> Action {
    let overlay = use_overlay();
    let dialog = move |ReviewView { id, details, .. }: ReviewView| {
        let check = |draft: &mut LastDay, checker: &mut Checker<'_>| {
            checker.report_if(draft.ends_on.is_none(), "ends_on", Problem::Required)
        };
        let form = Form::checked_by(&LastDay { ends_on: details.ends_on }, check);
        form_dialog(
            details.name,
            form,
            fields(form.field("ends_on").required().wide().date()),
            text::save(),
            move || {
                let send =
                    |LastDay { ends_on }| api::reviews::extend(NewLastDay { id, ends_on: ends_on.unwrap_or_default() });
                form.submit(send, move |()| overlay.finish_dialog(text::saved()));
            },
        )
    };
    action(text::extend_review(), move || {
        let review = review.get_untracked();
        overlay.show_dialog(move || dialog(review.clone()));
    })
}

/// Without `item`, it is about all that `from` has open.
pub fn reassign_action(title: String, id: ReviewId, from: Option<&Link>, item: Option<ItemId>) -> Action {
    let (overlay, from) = (use_overlay(), from.and_then(|reviewer| reviewer.id.parse().ok()));
    let choose = move |Choice { link, .. }: Choice| {
        let Ok(to) = link.id.parse() else { return };
        overlay.close_dialog();
        leptos::task::spawn_local(async move {
            match overlay
                .session
                .write(api::reviews::reassign(Reassignment { id, items: Vec::from_iter(item), from, to }))
                .await
            {
                Ok(count) => overlay.show_notice(text::reassigned(count, &link.name)),
                Err(error) => overlay.show_error(error.message),
            }
        });
    };
    action(title.clone(), move || {
        let title = title.clone();
        overlay.show_dialog(move || picker_dialog(title.clone(), Subject::ForReview(Kind::Person), choose));
    })
}
