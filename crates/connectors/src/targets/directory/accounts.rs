//! Accounts in a directory: `inetOrgPerson` entries, or the users of Active Directory.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ldap3::Ldap;
use ldap3::exop::PasswordModify;
use model::accounts::{FailureKind, FoundAccount, Handle, WantedAccount};
use model::records::{Disabling, Secret};

use super::entries::{Values, replace, values};
use super::{Directory, names};
use crate::ldap::{Entry, accept, code};
use crate::network::Outcome;

/// In `userAccountControl`.
const DISABLED: u32 = 2;
const NORMAL_ACCOUNT: u32 = 512;
/// The value of `pwdAccountLockedTime` that only an administrator can lift.
const LOCKED_FOR_GOOD: &str = "000001010000Z";

impl Directory {
    fn naming_attribute(&self) -> &'static str {
        if self.is_active_directory() { "cn" } else { "uid" }
    }

    pub(super) fn account_attributes(&self) -> Vec<String> {
        let own: &[&str] = if self.is_active_directory() {
            &["objectClass", "userAccountControl", "pwdLastSet", "userPrincipalName", "isCriticalSystemObject"]
        } else {
            &["objectClass", "pwdAccountLockedTime", "nsAccountLock"]
        };
        self.details.mapping.iter().map(|row| row.attribute.clone()).chain(self.with_id(own)).collect()
    }

    pub(super) fn moves_disabled(&self) -> bool {
        !self.is_active_directory() && self.details.disabling == Disabling::Move
    }

    pub(super) fn disabled_base(&self) -> String {
        let details = &self.details;
        if details.disabled_base.is_empty() {
            format!("ou=disabled,{}", details.base)
        } else {
            details.disabled_base.clone()
        }
    }

    fn is_enabled(&self, entry: &Entry) -> bool {
        match self.details.disabling {
            _ if self.is_active_directory() => flags(entry) & DISABLED == 0,
            Disabling::Move => names::place_below(&entry.name, &self.disabled_base()).is_none(),
            // Any other time is a lock-out after wrong passwords, which is the directory's own affair.
            Disabling::LockedTime => entry.text("pwdAccountLockedTime") != LOCKED_FOR_GOOD,
            Disabling::AccountLock => !entry.text("nsAccountLock").eq_ignore_ascii_case("true"),
        }
    }

    fn is_own_login(&self, entry: &Entry) -> bool {
        let login = &self.details.bind_name;
        let short = login.rsplit('\\').next().and_then(|rest| rest.split('@').next()).unwrap_or_default();
        (login.contains('=') && names::is_same(login, &entry.name))
            || entry.text("userPrincipalName").eq_ignore_ascii_case(login)
            || entry.text("sAMAccountName").eq_ignore_ascii_case(short)
    }

    pub(super) fn account(&self, entry: &Entry) -> Outcome<FoundAccount> {
        let is_a = |class: &str| entry.texts("objectClass").iter().any(|own| own.eq_ignore_ascii_case(class));
        let is_user =
            if self.is_active_directory() { is_a("user") && !is_a("computer") } else { is_a("inetOrgPerson") };
        let (place, enabled) = (names::place_below(&entry.name, &self.details.base), self.is_enabled(entry));
        let is_within = place.is_some() || (self.moves_disabled() && !enabled);
        let is_reserved = self.is_own_login(entry) || entry.text("isCriticalSystemObject") == "TRUE";
        let value = |attribute: &String| (attribute.clone(), entry.text(attribute));
        Ok(FoundAccount {
            handle: self.handle(entry)?,
            attributes: self.details.mapping.iter().map(|row| value(&row.attribute)).collect(),
            place: place.unwrap_or_default(),
            enabled,
            is_foreign: !is_user || !is_within || is_reserved,
        })
    }

    pub(super) async fn create_account(&self, wanted: &WantedAccount) -> Outcome<Handle> {
        let own = wanted.attributes.get(self.naming_attribute()).map_or("", String::as_str);
        let parent = names::container(&self.details.base, wanted.place.as_deref().unwrap_or_default());
        let name = format!("{},{parent}", names::relative(self.naming_attribute(), own));
        let filled = wanted.attributes.iter().filter(|(_, value)| !value.is_empty());
        let mut entry: Values = filled.map(|(attribute, value)| values(attribute, &[value])).collect();
        if self.is_active_directory() {
            entry.push(values("objectClass", &["user"]));
            entry.push(values("userAccountControl", &[&(NORMAL_ACCOUNT | DISABLED).to_string()]));
            let handle = self.added(&name, self.add(&name, entry).await?).await?;
            // The password and the enabling follow. If they fail, the account exists all the same.
            let finished = self.update_account(&handle, wanted).await;
            return finished.map(|_| handle).map_err(|failure| FailureKind::Uncertain.with(failure.words));
        }
        let is_posix = entry.iter().any(|(attribute, _)| attribute.eq_ignore_ascii_case(b"uidNumber"));
        let classes = ["top", "person", "organizationalPerson", "inetOrgPerson"]
            .into_iter()
            .chain(is_posix.then_some("posixAccount"));
        entry.push(values("objectClass", &classes.collect::<Vec<_>>()));
        // Random bytes in the form of a salted hash: a password that nobody knows, not even a reader of the directory.
        let hash = format!("{{SSHA}}{}", STANDARD.encode(rand::random::<[u8; 28]>()));
        let mut result = self.add(&name, [entry.clone(), vec![values("userPassword", &[&hash])]].concat()).await?;
        // A password policy may refuse hashes. Without a password, nobody can bind either.
        if result.rc == code::CONSTRAINT {
            result = self.add(&name, entry).await?;
        }
        self.added(&name, result).await
    }

    /// Disabling comes first and enabling last, so that no other failure leaves an account open.
    pub(super) async fn update_account(&self, handle: &Handle, wanted: &WantedAccount) -> Outcome<String> {
        let entry = self.locate(handle, &self.account_attributes()).await?;
        let was_enabled = self.is_enabled(&entry);
        let enables = wanted.enabled && !was_enabled && !wanted.keeps_disabled;
        if was_enabled && !wanted.enabled {
            self.switch(&entry.name, &entry, false).await?;
        }
        let (old_own, old_parent) = names::split(&entry.name);
        // An entry that was there before keeps the attribute that names it.
        let naming = names::parts(old_own).pop().map(|own| own.attribute).unwrap_or_default();
        let (named, others): (Vec<_>, Vec<_>) = wanted
            .attributes
            .iter()
            .filter(|(attribute, value)| entry.text(attribute) != **value)
            .partition(|(attribute, _)| attribute.eq_ignore_ascii_case(&naming));
        let new_own = named.first().filter(|(_, value)| !value.is_empty());
        let own = new_own.map_or(old_own.to_owned(), |(attribute, value)| names::relative(attribute, value));
        if !others.is_empty() {
            let changes = others.into_iter().map(|(attribute, value)| replace(attribute, value.as_str()));
            accept(self.modify(&entry.name, changes.collect()).await?, &[])?;
        }
        let parent = match &wanted.place {
            _ if self.moves_disabled() && !wanted.enabled => self.disabled_base(),
            Some(place) if was_enabled || enables => names::container(&self.details.base, place),
            None if self.moves_disabled() && enables => self.details.base.clone(),
            _ => old_parent.to_owned(),
        };
        let name = self.rename(&entry.name, &own, &parent).await?;
        if enables {
            if self.is_active_directory() && wanted.made_here && entry.text("pwdLastSet") == "0" {
                self.store_password(&name, &random_password()).await?;
            }
            self.switch(&name, &entry, true).await?;
        }
        Ok(name)
    }

    async fn switch(&self, name: &str, entry: &Entry, enabled: bool) -> Outcome<()> {
        let unless_enabled = |value: &'static str| if enabled { "" } else { value };
        let change = match self.details.disabling {
            _ if self.is_active_directory() => {
                let flags = if enabled { flags(entry) & !DISABLED } else { flags(entry) | DISABLED };
                replace("userAccountControl", flags.to_string())
            }
            Disabling::Move if enabled => return Ok(()),
            // An application that searches the whole tree would still find the entry where it is moved.
            Disabling::Move => replace("userPassword", ""),
            Disabling::LockedTime => replace("pwdAccountLockedTime", unless_enabled(LOCKED_FOR_GOOD)),
            Disabling::AccountLock => replace("nsAccountLock", unless_enabled("true")),
        };
        accept(self.modify(name, vec![change]).await?, &[])
    }

    pub(super) async fn store_password(&self, name: &str, password: &Secret) -> Outcome<()> {
        if self.is_active_directory() {
            let quoted: Vec<u8> =
                format!("\"{}\"", password.expose()).encode_utf16().flat_map(u16::to_le_bytes).collect();
            return accept(self.modify(name, vec![replace("unicodePwd", quoted)]).await?, &[]);
        }
        // With this operation the directory hashes the password, which it would not do for a plain change.
        let change = PasswordModify { user_id: Some(name), old_pass: None, new_pass: Some(password.expose()) };
        accept(self.session.run(|mut ldap: Ldap| async move { ldap.extended(change).await }).await?.1, &[])
    }
}

fn flags(entry: &Entry) -> u32 {
    entry.text("userAccountControl").parse().unwrap_or(NORMAL_ACCOUNT)
}

/// Windows wants several classes of characters, and no part of the account's name. Digits alone can be no such part.
fn random_password() -> Secret {
    let digits: Vec<String> = rand::random::<[u8; 24]>().iter().map(u8::to_string).collect();
    format!("aZ-{}", digits.join("-")).into()
}
