//! The roles that the person can book or ask for, and what became of their requests.

use api::shop::{OfferRow, Order, OwnRequest, ShopView};
use model::check::Checker;

use crate::screens::requests::state_pill;
use crate::ui::prelude::*;

pub fn page() -> AnyView {
    ServerData::live(api::shop::get).show(|shop| (move || shop.with(cards)).into_any())
}

fn cards(shop: &ShopView) -> AnyView {
    let requests = (!shop.requests.is_empty())
        .then(|| card(text::my_requests()).body(items(shop.requests.iter().map(request), String::new())));
    (card(text::on_offer()).body(items(shop.offers.iter().map(offer), text::nothing_offered())), requests).into_any()
}

fn verb(offer: Offer) -> String {
    if offer == Offer::SelfService { text::book() } else { text::ask_for() }
}

fn offer(row: &OfferRow) -> AnyView {
    let (overlay, chosen) = (use_overlay(), row.clone());
    let order = action(verb(row.offer), move || {
        let chosen = chosen.clone();
        overlay.show_dialog(move || dialog(chosen.clone()));
    });
    let disabled_reason = row.cannot_order.clone().map(|reason| reason.message);
    let button = disabled_reason.is_none().then(|| order.as_button());
    item(
        row.role.name.clone(),
        [row.role.application.clone(), row.role.description.clone(), disabled_reason.unwrap_or_default()],
        button,
    )
}

fn dialog(OfferRow { role, offer, validity_days, .. }: OfferRow) -> AnyView {
    let overlay = use_overlay();
    let check = move |details: &mut RequestDetails, checker: &mut Checker<'_>| details.check_for(offer, checker);
    let form = Form::checked_by(&RequestDetails::default(), check).without_change_marks();
    let is_request = offer == Offer::OnRequest;
    let body = (
        muted(if is_request { text::asking_explained() } else { text::booking_explained() }),
        fields((
            form.field("reason").required_if(is_request).wide().paragraph(),
            form.field("valid_until").hint(validity_days.map_or_else(text::end_hint, text::period_hint)).wide().end(),
        )),
    );
    let name = role.name.clone();
    let submit = move || {
        let name = name.clone();
        let done = move |state| {
            overlay.finish_dialog(if state == RequestState::Booked {
                text::booked(&name)
            } else {
                text::request_sent()
            })
        };
        form.submit(|details| api::shop::order(Order { role: role.id, details }), done);
    };
    form_dialog(role.name, form, body, verb(offer), submit)
}

fn request(request: &OwnRequest) -> AnyView {
    let (overlay, id) = (use_overlay(), request.id);
    let cancel = action(text::cancel_request(), move || {
        overlay.send_write(api::shop::cancel(ById { id }), text::request_cancelled())
    });
    let answer = Some(&request.answer)
        .filter(|answer| !answer.is_empty())
        .map(|answer| format!("{}: {answer}", text::field("answer")));
    let lines = [
        format!("{} · {}", request.role.application, time::date(request.created_at)),
        request.details.reason.clone(),
        super::requests::end_of(request.state, &request.details, request.granted.as_ref()).unwrap_or_default(),
        answer.unwrap_or_default(),
    ];
    item(
        request.role.name.clone(),
        lines,
        (state_pill(request.state), (request.state == RequestState::Open).then(|| cancel.as_button())),
    )
}
