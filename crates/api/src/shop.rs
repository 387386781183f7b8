//! The role shop. Every call needs MYPROFIL_USER, and is about the caller or one of their reports.

use model::records::AssignmentDetails;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::decisions::{ProductView, RequestView};
use crate::profile::RoleCard;
use crate::{ById, Nothing, Reason};

area! {
    Shop;

    /// The roles on offer to the caller, and their requests for roles.
    "shop/get" fn get(Nothing) -> ShopView;
    /// The same with business roles and stages of approval, for the caller or one of their reports.
    "shop/browse" fn browse(ForPerson) -> ShopWindow;
    /// Orders up to 20 roles and business roles with one reason: all of them, or none. Answers with the state of each.
    "shop/request" fn request(Basket) -> Vec<RequestState>;
    /// Books a self-service role, or asks for one that is on request.
    "shop/order" fn order(Order) -> RequestState;
    "shop/cancel" fn cancel(ById<RequestId>) -> ();
    "shop/give-back" fn give_back(ById<AssignmentId>) -> ();
    "shop/give-back-business-role" fn give_back_business_role(ById<BusinessRoleId>) -> ();
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ShopView {
    pub offers: Vec<OfferRow>,
    /// The open ones, and the latest others.
    pub requests: Vec<OwnRequest>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct OfferRow {
    pub role: RoleCard,
    pub offer: Offer,
    pub validity_days: Option<u32>,
    pub cannot_order: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct OwnRequest {
    pub id: RequestId,
    pub role: RoleCard,
    pub details: RequestDetails,
    pub state: RequestState,
    /// The dates that were granted, which may differ from those asked for. Absent once the assignment is withdrawn.
    pub granted: Option<AssignmentDetails>,
    pub answer: String,
    pub created_at: Instant,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Order {
    pub role: RoleId,
    #[serde(default)]
    pub details: RequestDetails,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct ForPerson {
    /// One of the caller's reports. Without one, the caller.
    pub person: Option<Lmid>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ShopWindow {
    pub offers: Vec<ProductOffer>,
    /// The open requests for the caller or by the caller, and the latest others.
    pub requests: Vec<RequestView>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ProductOffer {
    pub product: ProductView,
    pub offer: Offer,
    /// Who would decide, in order.
    pub stages: Vec<Deciders>,
    pub cannot_order: Option<Reason>,
    /// It is a business role that the caller has from the shop.
    pub can_give_back: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Basket {
    /// One of the caller's reports. Without one, the caller.
    pub person: Option<Lmid>,
    pub items: Vec<BasketItem>,
    pub reason: String,
    pub valid_until: Option<Instant>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct BasketItem {
    pub product: ProductId,
    #[serde(default)]
    pub parameters: Parameters,
}
