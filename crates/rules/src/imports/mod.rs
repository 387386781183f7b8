//! What a source does to its people, units and groups, by a file or by SCIM.

mod assignments;
mod checks;
mod effects;
mod groups;
mod leavers;
mod managers;
mod matching;
mod nested_groups;
mod people;
mod read;
mod realms;
mod tolerance;
mod units;

pub use assignments::{AssignmentOutcome, RoleIndex};
pub use effects::is_mass_loss;
pub use groups::group_name;
pub use managers::{ManagerMatch, NameIndex};
pub use matching::MatchIndex;
pub use nested_groups::{Members, Membership, MembershipChange};
pub use people::ImportOutcome;
pub use realms::{Found, HoldingChanges, Holdings};
pub use tolerance::LeftOut;
