//! An LDAP directory or Active Directory as a target.

mod accounts;
mod entries;
mod groups;
mod names;

use async_trait::async_trait;
use entries::values;
use ldap3::{Ldap, Mod, ldap_escape};
use model::accounts::{FailureKind, FoundAccount, Handle, WantedAccount};
use model::records::{Secret, TargetDetails, TargetKind};
use tokio::sync::OnceCell;

use super::{Connector, MemberChange, Outcome, Pages};
use crate::ldap::{Login, Session, accept, failure_of};

pub(super) struct Directory {
    details: TargetDetails,
    session: Session,
    root: OnceCell<String>,
}

impl Directory {
    pub fn new(details: &TargetDetails, secret: Secret) -> Outcome<Self> {
        let login = Login {
            url: details.url.clone(),
            authority: details.authority.clone(),
            allows_plain: details.allows_plain,
            // Active Directory takes a new password only over TLS.
            needs_tls: details.kind == TargetKind::ActiveDirectory,
            name: details.bind_name.clone(),
            password: secret,
        };
        Ok(Self { details: details.clone(), session: Session::new(login)?, root: OnceCell::new() })
    }

    fn is_active_directory(&self) -> bool {
        self.details.kind == TargetKind::ActiveDirectory
    }

    async fn check_right_to_write(&self, base: &str, class: &str) -> Outcome<()> {
        let entry = self.require(base).await?;
        self.handle(&entry)?;
        if self.is_active_directory() {
            let may_add = entry.texts("allowedChildClassesEffective").iter().any(|allowed| allowed == class);
            return if may_add { Ok(()) } else { Err(FailureKind::MissingRight.with(format!("{class}, {base}"))) };
        }
        // Removing a value that is not there always fails, and the code tells whether writing is allowed. OpenLDAP's
        // control for trial changes is no alternative: with 2.5.13, entries added after such a trial were not found.
        let (attribute, absent) = values("description", &[&format!("connection test {}", rand::random::<u128>())]);
        let failure = failure_of(&self.modify(base, vec![Mod::Delete(attribute, absent)]).await?);
        if failure.kind == FailureKind::MissingRight { Err(failure.kind.with(base)) } else { Ok(()) }
    }
}

#[async_trait]
impl Connector for Directory {
    async fn check(&self) -> Outcome<()> {
        self.check_right_to_write(&self.details.base, "user").await?;
        self.check_right_to_write(self.groups_base(), "group").await
    }

    async fn list(&self, pages: Pages) -> Outcome<()> {
        let filter = if self.is_active_directory() {
            "(&(objectClass=user)(!(objectClass=computer)))"
        } else {
            "(objectClass=inetOrgPerson)"
        };
        let (session, attributes, disabled) =
            (self.session.another()?, self.account_attributes(), self.disabled_base());
        let is_apart = self.moves_disabled()
            && names::place_below(&disabled, &self.details.base).is_none()
            && session.entry(&disabled, &self.with_id(&[])).await?.is_some();
        for base in [&self.details.base].into_iter().chain(is_apart.then_some(&disabled)) {
            let mut cookie = Some(Vec::new());
            while cookie.is_some() {
                let entries;
                (entries, cookie) = session.page(base, filter, &attributes, cookie).await?;
                let accounts = entries.iter().map(|entry| self.account(entry)).collect::<Outcome<_>>()?;
                pages.send(accounts).await.map_err(|error| FailureKind::Uncertain.with(error))?;
            }
        }
        Ok(())
    }

    /// A directory rewrites the whole group for each request, so few large requests are much quicker.
    fn members_per_request(&self) -> usize {
        1000
    }

    fn lookup_size(&self) -> usize {
        125
    }

    async fn find(&self, attribute: &str, values: &[String]) -> Outcome<Vec<FoundAccount>> {
        let tests: String = values.iter().map(|value| format!("({attribute}={})", ldap_escape(value))).collect();
        let entries =
            self.session.search(self.root().await?, &format!("(|{tests})"), &self.account_attributes()).await?;
        entries.iter().map(|entry| self.account(entry)).collect()
    }

    async fn read(&self, account: &Handle) -> Outcome<FoundAccount> {
        self.account(&self.locate(account, &self.account_attributes()).await?)
    }

    async fn create(&self, wanted: &WantedAccount) -> Outcome<Handle> {
        self.create_account(wanted).await
    }

    async fn update(&self, account: &Handle, wanted: &WantedAccount) -> Outcome<String> {
        self.update_account(account, wanted).await
    }

    async fn delete(&self, account: &Handle) -> Outcome<bool> {
        let name = self.locate(account, &self.with_id(&[])).await?.name;
        accept(self.session.run(|mut ldap: Ldap| async move { ldap.delete(&name).await }).await?, &[]).map(|()| true)
    }

    async fn set_password(&self, account: &Handle, password: &Secret) -> Outcome<()> {
        self.store_password(&self.locate(account, &self.with_id(&[])).await?.name, password).await
    }

    async fn find_group(&self, name: &str) -> Outcome<Option<Handle>> {
        self.group_named(name).await
    }

    async fn create_group(&self, name: &str) -> Outcome<Handle> {
        self.add_group(name).await
    }

    async fn rename_group(&self, group: &Handle, name: &str) -> Outcome<Handle> {
        self.give_group_name(group, name).await
    }

    async fn members(&self, group: &Handle) -> Outcome<Option<Vec<String>>> {
        self.session.members(&self.locate(group, &self.with_id(&["member"])).await?).await.map(Some)
    }

    async fn change_members(&self, group: &Handle, change: MemberChange, references: &[String]) -> Outcome<()> {
        self.change_group(group, change, references).await
    }
}
