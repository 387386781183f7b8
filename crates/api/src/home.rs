//! What waits for the caller. Any administration role may call it, and gets the parts that it can open.

use model::overview::Attention;
use model::records::Kind;
use serde::{Deserialize, Serialize};

use crate::status::{ConnectionStatus, SourceAlert};
use crate::{Link, Nothing};

area! {
    Home;
    "home/get" fn get(Nothing) -> HomeView;
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct HomeView {
    pub open_requests: usize,
    /// The reviews whose end waits for a confirmation.
    pub held_reviews: usize,
    /// The policies whose owners or named deciders include someone who has left.
    pub policies_with_leavers: usize,
    /// How many people in scope need each kind of attention.
    pub attention: Vec<(Attention, usize)>,
    /// The people who are locked out, and whom the caller can unlock.
    pub locked_out: Vec<Link>,
    pub sources: Vec<SourceAlert>,
    /// The targets and webhooks at which something has failed, or waits for a decision.
    pub connections: Vec<ConnectionStatus>,
    /// For a super administrator of a new directory: what to set up, and whether it has been.
    pub first_steps: Vec<(Kind, bool)>,
}
