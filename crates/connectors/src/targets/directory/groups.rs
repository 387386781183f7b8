//! Groups in a directory: `groupOfNames` entries, or the security groups of Active Directory.

use ldap3::{LdapResult, Mod, ldap_escape};
use model::accounts::{FailureKind, Handle};

use super::entries::{replace, values};
use super::{Directory, names};
use crate::ldap::{accept, code};
use crate::network::Outcome;
use crate::targets::MemberChange;

impl Directory {
    pub(super) fn groups_base(&self) -> &str {
        if self.details.groups_base.is_empty() { &self.details.base } else { &self.details.groups_base }
    }

    fn group_class(&self) -> &'static str {
        if self.is_active_directory() { "group" } else { "groupOfNames" }
    }

    pub(super) async fn group_named(&self, name: &str) -> Outcome<Option<Handle>> {
        let filter = format!("(&(objectClass={})(cn={}))", self.group_class(), ldap_escape(name));
        match self.session.search(self.groups_base(), &filter, &self.with_id(&[])).await?.as_slice() {
            [] => Ok(None),
            [group] => self.handle(group).map(Some),
            several => Err(FailureKind::Taken.with(format!("{} groups are called {name}", several.len()))),
        }
    }

    pub(super) async fn add_group(&self, name: &str) -> Outcome<Handle> {
        let full_name = format!("{},{}", names::relative("cn", name), self.groups_base());
        // A groupOfNames needs a member. The empty name is one that stands for nobody.
        let own = if self.is_active_directory() { values("sAMAccountName", &[name]) } else { values("member", &[""]) };
        let group = vec![values("objectClass", &[self.group_class()]), values("cn", &[name]), own];
        self.added(&full_name, self.add(&full_name, group).await?).await
    }

    pub(super) async fn give_group_name(&self, group: &Handle, name: &str) -> Outcome<Handle> {
        let entry = self.locate(group, &self.with_id(&[])).await?;
        if self.is_active_directory() {
            accept(self.modify(&entry.name, vec![replace("sAMAccountName", name)]).await?, &[])?;
        }
        let reference = self.rename(&entry.name, &names::relative("cn", name), names::split(&entry.name).1).await?;
        Ok(Handle { id: group.id.clone(), reference })
    }

    async fn try_change(&self, group: &str, change: MemberChange, members: &[&str]) -> Outcome<LdapResult> {
        let (attribute, members) = values("member", members);
        let change =
            if change == MemberChange::Add { Mod::Add(attribute, members) } else { Mod::Delete(attribute, members) };
        self.modify(group, vec![change]).await
    }

    /// Names the members that come or go, and never replaces the whole list.
    pub(super) async fn change_group(&self, group: &Handle, change: MemberChange, members: &[String]) -> Outcome<()> {
        let group = self.locate(group, &self.with_id(&[])).await?.name;
        let members: Vec<&str> = members.iter().map(String::as_str).collect();
        // One member who is there already fails the whole request, so then each is sent alone.
        if members.len() > 1 && self.try_change(&group, change, &members).await?.rc == 0 {
            return Ok(());
        }
        for member in members {
            let mut result = self.try_change(&group, change, &[member]).await?;
            if result.rc == code::CLASS_VIOLATION && change == MemberChange::Remove {
                accept(self.try_change(&group, MemberChange::Add, &[""]).await?, &[code::VALUE_EXISTS])?;
                result = self.try_change(&group, change, &[member]).await?;
            }
            let done: &[u32] = match change {
                MemberChange::Add => &[code::VALUE_EXISTS, code::ENTRY_EXISTS],
                // Only Active Directory says so with these two. Elsewhere, 53 can mean a replica that takes no changes.
                MemberChange::Remove if self.is_active_directory() => {
                    &[code::NO_SUCH_VALUE, code::UNWILLING, code::NO_SUCH_ENTRY]
                }
                MemberChange::Remove => &[code::NO_SUCH_VALUE],
            };
            if result.rc == code::NO_SUCH_ENTRY && change == MemberChange::Add {
                return Err(FailureKind::Refused.with(result));
            }
            accept(result, done)?;
        }
        Ok(())
    }
}
