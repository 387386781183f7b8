//! Facts about a person that do not depend on the actor: their class, the filters that they match, their conflicts, the
//! catalogues that apply, and what business roles owe them.

mod catalogues;
mod facts;
mod plan;
mod segregation;
mod standing;
#[cfg(test)]
mod tests;

pub(crate) use facts::{PersonFacts, UnitFilter, Viewpoint};
pub(crate) use plan::{Obstacle, Plan, member_assignment};
pub(crate) use segregation::Conflict;
pub use standing::Standing;
