//! The dialog that books a role, or asks for one or several.

use api::shop::{Basket, BasketItem, ProductOffer};
use model::check::Checker;

use crate::screens::assignments::parameters;
use crate::screens::requests::summary;
use crate::ui::prelude::*;

pub fn verb(offer: Offer) -> String {
    if offer == Offer::SelfService { text::book() } else { text::ask_for() }
}

fn item_for(row: &ProductOffer) -> BasketItem {
    let mut item = BasketItem { product: row.product.id, parameters: Parameters::new() };
    parameters::add_blanks(&row.product.parameters, &mut item.parameters);
    item
}

/// `others` can be added to a request. `person` is the report for whom it is.
pub fn dialog(first: ProductOffer, others: Vec<ProductOffer>, person: Option<Link>) -> AnyView {
    let (overlay, offer, is_request) = (use_overlay(), first.offer, first.offer == Offer::OnRequest);
    let check = move |basket: &mut Basket, checker: &mut Checker<'_>| {
        RequestDetails { reason: basket.reason.clone(), valid_until: basket.valid_until, ..Default::default() }
            .check_for(offer, checker);
    };
    let lmid = person.as_ref().and_then(|person| person.id.parse().ok());
    let form = Form::checked_by(&Basket { person: lmid, items: vec![item_for(&first)], ..Basket::default() }, check)
        .without_change_marks();
    let stages: Vec<String> = first.stages.iter().copied().map(text::deciders).collect();
    let explanation = match person {
        _ if is_request => text::asking_explained(&stages.join(" → ")),
        Some(_) => text::booking_for_report_explained(),
        None => text::booking_explained(),
    };
    let end_hint = first.product.validity_days.map_or_else(text::end_hint, text::period_hint);
    let body = (
        muted(explanation),
        fields((
            form.field("reason").required_if(is_request).wide().paragraph(),
            form.field("valid_until").hint(end_hint).wide().end(),
            is_request.then(|| parameters::inputs_with_choices(form, "items.0.parameters", &first.product)),
        )),
        (is_request && !others.is_empty()).then(|| {
            view! { <details class="more-roles"><summary>{text::more_roles()}</summary>{others.into_iter().map(|row| other(form, row)).collect_view()}</details> }
        }),
    );
    let name = first.product.name;
    let title = person.as_ref().map_or_else(|| name.clone(), |person| text::role_for(&name, &person.name));
    let booked = person.map_or_else(|| text::booked(&name), |person| text::booked_for(&name, &person.name));
    form_dialog(title, form, body, verb(offer), move || {
        let booked = booked.clone();
        form.submit(api::shop::request, move |states: Vec<RequestState>| {
            overlay.finish_dialog(if states == [RequestState::Booked] { booked } else { text::request_sent() });
        });
    })
}

fn other(form: Form, row: ProductOffer) -> AnyView {
    let (id, label) = (row.product.id, format!("{}: {}", summary::application_of(&row.product), row.product.name));
    let (row, items) = (StoredValue::new(row), move || form.get::<Vec<BasketItem>>("items"));
    let position = Memo::new(move |_| items().iter().position(|item| item.product == id));
    let toggle = move |_| match position.get() {
        Some(position) => form.remove(&format!("items.{position}")),
        None => form.set(&format!("items.{}", items().len()), row.with_value(item_for)),
    };
    let inputs = move || {
        let (place, product) = (format!("items.{}.parameters", position.get()?), row.get_value().product);
        (!product.parameters.is_empty())
            .then(|| untrack(|| fields(parameters::inputs_with_choices(form, &place, &product))))
    };
    view! { <label class="tick"><input type="checkbox" prop:checked=move || position.get().is_some() on:change=toggle />{label}</label>{inputs} }
        .into_any()
}
