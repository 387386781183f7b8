//! What filters and catalogues make of a person, whoever asks: matches, conflicts and what is due.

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
