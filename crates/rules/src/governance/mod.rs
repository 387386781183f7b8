//! Facts about a person that do not depend on the actor: whether they are active, their class, their manager, the filters
//! that they match, their conflicts, the catalogues that apply, and what business roles owe them.

mod activity;
mod catalogues;
mod deciders;
mod facts;
mod managers;
mod partners;
mod plan;
mod segregation;
mod standing;
#[cfg(test)]
mod tests;

pub(crate) use facts::{PersonFacts, UnitFilter, Viewpoint};
pub(crate) use plan::{Obstacle, Plan, applies_to, member_assignment};
pub(crate) use segregation::Conflict;
pub use standing::Standing;
