//! The role shop, where people book, request and give back roles.

use api::shop::*;
use api::{ById, Nothing, Reason};
use async_trait::async_trait;
use model::Result;
use model::records::*;
use model::search::fold;
use rules::View;
use rules::shop::ShopEntry;

use crate::present;
use crate::runtime::Service;

const CLOSED_SHOWN: usize = 10;

#[async_trait]
impl Shop for Service {
    async fn get(&self, _: Nothing) -> Result<ShopView> {
        let view = self.view().await?;
        let own = view.own()?;
        let row = |offered: ShopEntry<'_>| {
            let role = offered.product().role()?;
            Some(OfferRow {
                role: present::role_card(&view, role),
                offer: offered.offer(),
                validity_days: role.details.validity_days,
                cannot_order: Reason::against(view.may_order(own, &offered), self.language),
            })
        };
        let mut offers: Vec<OfferRow> = view.shop()?.into_iter().filter_map(row).collect();
        offers.sort_by_cached_key(|offer| (fold(&offer.role.application), fold(&offer.role.name)));

        let asked = own_requests(&view)?.into_iter().filter(|request| request.state != RequestState::Booked);
        let (mut requests, closed): (Vec<_>, Vec<_>) = asked.partition(|request| request.state == RequestState::Open);
        requests.extend(closed.into_iter().take(CLOSED_SHOWN));
        Ok(ShopView { offers, requests })
    }

    async fn browse(&self, ForPerson { person }: ForPerson) -> Result<ShopWindow> {
        let view = self.view().await?;
        let recipient = view.recipient(person)?;
        let can_give_back = |id: ProductId| match id {
            ProductId::BusinessRole(id) => person.is_none() && view.may_give_back_business_role(id).is_ok(),
            ProductId::Role(_) => false,
        };
        let row = |offered: ShopEntry<'_>| ProductOffer {
            product: present::product(&view, recipient, offered.product()),
            offer: offered.offer(),
            stages: view.stages_for(recipient, offered.product()).iter().map(|stage| stage.deciders).collect(),
            cannot_order: Reason::against(view.may_order(recipient, &offered), self.language),
            can_give_back: can_give_back(offered.product().id()),
        };
        let mut offers: Vec<ProductOffer> = view.offers_to(recipient).into_iter().map(row).collect();
        offers.sort_by_cached_key(|offer| (fold(&offer.product.application), fold(&offer.product.name)));

        let asked =
            view.own_requests()?.into_iter().map(|(request, _)| request).filter(|it| it.state != RequestState::Booked);
        let (open, closed): (Vec<_>, Vec<_>) = asked.partition(|request| request.state == RequestState::Open);
        let cases =
            open.into_iter().chain(closed.into_iter().take(CLOSED_SHOWN)).filter_map(|request| view.case(request));
        Ok(ShopWindow { offers, requests: cases.map(|case| present::request(&view, &case, false)).collect() })
    }

    async fn request(&self, Basket { person, items, reason, valid_until }: Basket) -> Result<Vec<RequestState>> {
        self.may_cause_mail().await?;
        let order = |BasketItem { product, parameters }: BasketItem| {
            (product, RequestDetails { reason: reason.clone(), valid_until, parameters })
        };
        let orders: Vec<(ProductId, RequestDetails)> = items.into_iter().map(order).collect();
        self.write_idempotent(self.own_operation("shop/request"), |transaction| {
            transaction.order_several(person, orders.clone())
        })
        .await
    }

    async fn give_back_business_role(&self, ById { id }: ById<BusinessRoleId>) -> Result {
        let operation = self.own_operation("shop/give-back-business-role");
        self.write_idempotent(operation, |transaction| transaction.give_back_business_role(id)).await
    }

    async fn order(&self, Order { role, details }: Order) -> Result<RequestState> {
        self.may_cause_mail().await?;
        self.write_idempotent(self.own_operation("shop/order").with_role(Some(role)), |transaction| {
            transaction.order(role, details.clone())
        })
        .await
    }

    async fn cancel(&self, ById { id }: ById<RequestId>) -> Result {
        self.write_idempotent(self.own_operation("shop/cancel"), |transaction| transaction.cancel_request(id)).await
    }

    async fn give_back(&self, ById { id }: ById<AssignmentId>) -> Result {
        self.write_idempotent(self.own_operation("shop/give-back"), |transaction| transaction.give_back(id)).await
    }
}

/// The caller's requests for roles, without those for business roles or for other people.
pub(crate) fn own_requests(view: &View) -> Result<Vec<OwnRequest>> {
    let own = view.own()?.person.lmid;
    let row = |(request, role): (&RoleRequest, &Role)| {
        let RoleRequest { id, details, state, answer, created_at, .. } = request.clone();
        OwnRequest {
            id,
            role: present::role_card(view, role),
            details,
            state,
            granted: view.granted_for(request).as_ref().map(present::dates_of),
            answer,
            created_at,
        }
    };
    let for_own = view.own_requests()?.into_iter().filter(|(request, _)| request.person == own);
    Ok(for_own.filter_map(|(request, product)| Some(row((request, product.role()?)))).collect())
}
