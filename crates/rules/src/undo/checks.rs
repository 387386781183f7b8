//! Who may undo what.

use model::history::Action;
use model::records::*;
use model::{Permission, Principal, Result};

use super::net_change::NetChange;
use crate::View;

/// The actor is an administrator, for whom the store may read a commit. The rules then pass over whatever in it the actor
/// may not know of.
pub struct Undoer(());

/// Whether the history offers to undo such an entry. Erasures, merges of people, credentials and requests are final.
pub fn is_undoable(action: Action, kind: Kind) -> bool {
    match (action, kind) {
        (_, Kind::RoleRequest | Kind::Review | Kind::Target | Kind::Webhook)
        | (Action::Deleted, Kind::Person | Kind::Client | Kind::Source | Kind::BusinessRole) => false,
        (action, _) => action.is_edit() || matches!(action, Action::Created | Action::Deleted),
    }
}

impl View {
    pub fn may_undo(&self) -> Result<Undoer> {
        use Permission::*;
        self.require(Lookup)?;
        let changes_records = [People, Applications, Roles, Catalogues, GrantFromCatalogues, Clients]
            .into_iter()
            .any(|own| self.allows(own));
        model::Problem::ReadOnly.unless(changes_records).map(|()| Undoer(()))
    }

    /// People know their own changes. For those of others, they have to be able to read the history.
    pub fn knows_changes_of(&self, author: Option<Principal>, subject: &Key) -> bool {
        self.allows(Permission::WholeHistory)
            || author == Some(self.principal)
            || self.may_read_history(subject).is_ok()
    }

    pub(super) fn knows_of(&self, author: Option<Principal>, change: &NetChange) -> bool {
        let sees_role = |role: RoleId| self.directory.roles.get(&role).is_none_or(|role| self.sees_role(role));
        self.knows_changes_of(author, &change.subject())
            && (self.allows(Permission::WholeHistory) || change.role.is_none_or(sees_role))
    }
}
