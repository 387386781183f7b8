//! The roles that the person can book or ask for, for themselves or a report, and what became of their requests.

mod order;

use api::decisions::RequestView;
use api::pickers::{Choice, Subject};
use api::shop::{ForPerson, ProductOffer, ShopWindow};

use crate::screens::requests::summary;
use crate::ui::pickers::Picker;
use crate::ui::prelude::*;

pub fn page() -> AnyView {
    let (session, report) = (use_session(), RwSignal::new(None::<Link>));
    // The response comes with its person, so that nothing is ordered from one person's offers for another.
    let shop = ServerData::reading(move |reader| {
        let person = report.get();
        let request =
            api::shop::browse(ForPerson { person: person.as_ref().and_then(|person| person.id.parse().ok()) });
        async move { Ok((reader.read_live(request).await?, person)) }
    });
    let is_manager = Memo::new(move |_| session.identity.with(|own| own.as_ref().is_some_and(|own| own.is_manager)));
    let cards = shop.show(|shop| live(move || shop.with(|(shop, person)| untrack(|| cards(shop, person)))));
    (move || is_manager.get().then(|| untrack(|| recipient(report))), cards).into_any()
}

fn recipient(report: RwSignal<Option<Link>>) -> AnyView {
    let id = browser::element_id();
    view! {
        <div class="field">
            <label for=id.clone()>{text::request_for()}</label>
            <Picker
                id
                subject=Subject::OwnReports
                chosen=Signal::derive(move || report.get().map(|report| report.name).unwrap_or_default())
                placeholder=text::myself()
                on_choose=Callback::new(move |choice: Choice| report.set(Some(choice.link)))
                on_clear=Callback::new(move |()| report.set(None))
            />
        </div>
    }
    .into_any()
}

fn cards(shop: &ShopWindow, person: &Option<Link>) -> AnyView {
    let requests = (!shop.requests.is_empty())
        .then(|| card(text::my_requests()).body(items(shop.requests.iter().map(request), String::new())));
    let empty = if person.is_some() { text::nothing_offered_to_report() } else { text::nothing_offered() };
    let context = StoredValue::new((shop.offers.clone(), person.clone()));
    (card(text::on_offer()).body(items(shop.offers.iter().map(|row| offer(row, context)), empty)), requests).into_any()
}

fn offer(row: &ProductOffer, context: StoredValue<(Vec<ProductOffer>, Option<Link>)>) -> AnyView {
    let (overlay, chosen) = (use_overlay(), row.clone());
    let order = action(order::verb(row.offer), move || {
        let ((mut others, person), chosen) = (context.get_value(), chosen.clone());
        others.retain(|it| {
            it.product.id != chosen.product.id && it.offer == Offer::OnRequest && it.cannot_order.is_none()
        });
        overlay.show_dialog(move || order::dialog(chosen.clone(), others.clone(), person.clone()));
    });
    let disabled_reason = row.cannot_order.clone().map(|reason| reason.message);
    let buttons = (disabled_reason.is_none().then(|| order.as_button()), give_back(row));
    let lines = [summary::application_of(&row.product)].into_iter().chain(summary::description(&row.product));
    item(row.product.name.clone(), lines.chain(disabled_reason), buttons)
}

fn give_back(row: &ProductOffer) -> Option<AnyView> {
    let (ProductId::BusinessRole(id), true) = (row.product.id, row.can_give_back) else { return None };
    let (overlay, name) = (use_overlay(), row.product.name.clone());
    let ask = move || {
        let done = text::given_back(&name);
        Confirmation::new(
            text::give_back_role(&name),
            text::giving_back_business_role_explained(&name),
            text::give_back(),
        )
        .confirm_and_send(
            overlay,
            move || api::shop::give_back_business_role(ById { id }),
            move || overlay.show_notice(done.clone()),
        );
    };
    Some(action(text::give_back(), ask).as_button())
}

fn request(request: &RequestView) -> AnyView {
    let (overlay, id, product) = (use_overlay(), request.id, &request.product);
    let cancel = action(text::cancel_request(), move || {
        overlay.send_write(api::shop::cancel(ById { id }), text::request_cancelled())
    });
    let is_own = use_session()
        .identity
        .with_untracked(|own| own.as_ref().is_some_and(|own| own.lmid.to_string() == request.person.id));
    let day = time::date(request.created_at);
    let answer = Some(&request.answer).filter(|answer| !answer.is_empty() && request.state == RequestState::Declined);
    let lines = [
        format!(
            "{} · {}",
            summary::application_of(product),
            request
                .requested_by
                .as_ref()
                .filter(|_| is_own)
                .map_or_else(|| day.clone(), |name| text::asked_by(name, &day))
        ),
        request.details.reason.clone(),
        summary::terms(request),
        answer.map(|answer| format!("{}: {answer}", text::field("answer"))).unwrap_or_default(),
    ];
    let title = if is_own { product.name.clone() } else { text::role_for(&product.name, &request.person.name) };
    let end = (summary::state_pill(request.state), (request.state == RequestState::Open).then(|| cancel.as_button()));
    item_with(title, lines, summary::stages(request), end)
}
