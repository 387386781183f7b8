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
        let row = |offered: ShopEntry<'_>| OfferRow {
            role: present::role_card(&view, offered.role()),
            offer: offered.offer(),
            validity_days: offered.role().details.validity_days,
            cannot_order: Reason::against(view.may_order(&offered), self.language),
        };
        let mut offers: Vec<OfferRow> = view.shop()?.into_iter().map(row).collect();
        offers.sort_by_cached_key(|offer| (fold(&offer.role.application), fold(&offer.role.name)));

        let asked = own_requests(&view)?.into_iter().filter(|request| request.state != RequestState::Booked);
        let (mut requests, closed): (Vec<_>, Vec<_>) = asked.partition(|request| request.state == RequestState::Open);
        requests.extend(closed.into_iter().take(CLOSED_SHOWN));
        Ok(ShopView { offers, requests })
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

pub(crate) fn own_requests(view: &View) -> Result<Vec<OwnRequest>> {
    let row = |(request, role): (&RoleRequest, &Role)| {
        let RoleRequest { id, details, state, answer, created_at, .. } = request.clone();
        OwnRequest {
            id,
            role: present::role_card(view, role),
            details,
            state,
            granted: view.granted_for(request).map(present::dates_of),
            answer,
            created_at,
        }
    };
    Ok(view.own_requests()?.into_iter().map(row).collect())
}
