//! Joining, moving and leaving: overrides, the check of roles after a move or a return, teams, and what is coming.

mod overrides;
mod role_check;
mod role_shifts;
mod team;
#[cfg(test)]
mod tests;
mod upcoming;

pub use role_check::RoleToCheck;
pub use role_shifts::RoleShift;
pub use upcoming::Upcoming;
