//! The role shop. Every call needs MYPROFIL_USER, and is about the caller.

use model::records::AssignmentDetails;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::profile::RoleCard;
use crate::{ById, Nothing, Reason};

area! {
    Shop;

    "shop/get" fn get(Nothing) -> ShopView;
    /// Books a self-service role, or asks for one that is on request.
    "shop/order" fn order(Order) -> RequestState;
    "shop/cancel" fn cancel(ById<RequestId>) -> ();
    "shop/give-back" fn give_back(ById<AssignmentId>) -> ();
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
