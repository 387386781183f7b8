//! Adding, finding, changing and moving entries, whether they are accounts or groups.

use std::collections::HashSet;

use ldap3::controls::PostRead;
use ldap3::{Ldap, LdapResult, Mod};
use model::accounts::{FailureKind, Handle};

use super::{Directory, names};
use crate::ldap::{Entry, accept, code, guid_filter};
use crate::network::Outcome;

pub(super) type Values = Vec<(Vec<u8>, HashSet<Vec<u8>>)>;
pub(super) type Change = Mod<Vec<u8>>;

pub(super) fn values(attribute: &str, values: &[&str]) -> (Vec<u8>, HashSet<Vec<u8>>) {
    (attribute.into(), values.iter().map(|value| value.as_bytes().to_vec()).collect())
}

/// A directory allows no empty value, so that removes the attribute.
pub(super) fn replace(attribute: &str, value: impl Into<Vec<u8>>) -> Change {
    Mod::Replace(attribute.into(), [value.into()].into_iter().filter(|value| !value.is_empty()).collect())
}

impl Directory {
    pub(super) fn id_attribute(&self) -> &'static str {
        if self.is_active_directory() { "objectGUID" } else { "entryUUID" }
    }

    pub(super) fn handle(&self, entry: &Entry) -> Outcome<Handle> {
        let hexadecimal = |bytes: &Vec<u8>| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
        let id = match entry.bytes(self.id_attribute()).first() {
            Some(guid) if self.is_active_directory() => hexadecimal(guid),
            Some(_) => entry.text("entryUUID"),
            // 389 Directory Server has an entryUUID only with a plug-in.
            None => entry.text("nsUniqueId"),
        };
        if id.is_empty() {
            return Err(FailureKind::MissingRight.with(format!("it shows no {}", self.id_attribute())));
        }
        Ok(Handle { id, reference: entry.name.clone() })
    }

    pub(super) fn with_id(&self, attributes: &[&str]) -> Vec<String> {
        attributes.iter().chain(&[self.id_attribute(), "nsUniqueId"]).map(|name| (*name).to_owned()).collect()
    }

    /// The top of the tree that holds the base. Names have to be unique in all of it, and an entry can be moved anywhere.
    pub(super) async fn root(&self) -> Outcome<&str> {
        let read = || async {
            let entry = self.session.entry("", &["namingContexts".to_owned()]).await?;
            let (base, mut roots) =
                (&self.details.base, entry.map(|entry| entry.texts("namingContexts")).unwrap_or_default());
            roots.retain(|root| !root.is_empty() && names::place_below(base, root).is_some());
            let root = roots.into_iter().max_by_key(String::len).unwrap_or_else(|| base.clone());
            // The login may be allowed to see nothing above the base.
            let is_visible = self.session.entry(&root, &self.with_id(&[])).await.is_ok_and(|entry| entry.is_some());
            Outcome::Ok(if is_visible { root } else { base.clone() })
        };
        self.root.get_or_try_init(read).await.map(String::as_str)
    }

    /// Finds an entry by its ID. Its last known name is tried first, since a directory may have no index for the ID.
    pub(super) async fn locate(&self, handle: &Handle, attributes: &[String]) -> Outcome<Entry> {
        let is_it = |entry: &Entry| self.handle(entry).is_ok_and(|found| found.id == handle.id);
        if !handle.reference.is_empty()
            && let Some(entry) = self.session.entry(&handle.reference, attributes).await?.filter(is_it)
        {
            return Ok(entry);
        }
        let filter = if self.is_active_directory() {
            guid_filter(&handle.id)
        } else {
            format!("(|(entryUUID={0})(nsUniqueId={0}))", ldap3::ldap_escape(&handle.id))
        };
        match self.session.search(self.root().await?, &filter, attributes).await?.into_iter().find(is_it) {
            Some(entry) => Ok(entry),
            // A login that has lost its rights finds nothing either.
            None => self.require(&self.details.base).await.and(Err(FailureKind::Gone.with(""))),
        }
    }

    pub(super) async fn require(&self, base: &str) -> Outcome<Entry> {
        let entry = self.session.entry(base, &self.with_id(&["allowedChildClassesEffective"])).await?;
        entry.ok_or_else(|| FailureKind::MissingBase.with(base))
    }

    pub(super) async fn modify(&self, name: &str, changes: Vec<Change>) -> Outcome<LdapResult> {
        self.session.run(|mut ldap: Ldap| async move { ldap.modify(name, changes).await }).await
    }

    async fn try_add(&self, name: &str, values: Values) -> Outcome<LdapResult> {
        // It saves reading the new entry. The control is not critical, so a directory that lacks it ignores it.
        let id = PostRead::new(vec![self.id_attribute()]);
        self.session.run(|mut ldap: Ldap| async move { ldap.with_controls(id).add(name, values).await }).await
    }

    /// Adds an entry, and its containers if they are missing.
    pub(super) async fn add(&self, name: &str, values: Values) -> Outcome<LdapResult> {
        let result = self.try_add(name, values.clone()).await?;
        if result.rc != code::NO_SUCH_ENTRY {
            return Ok(result);
        }
        self.make_container(names::split(name).1).await?;
        self.try_add(name, values).await
    }

    /// The bases of accounts and groups are never made, since a missing one is more likely mistyped.
    async fn make_container(&self, name: &str) -> Outcome<()> {
        let own = names::parts(name).into_iter().next().filter(|own| own.attribute == "ou");
        let is_base = [&self.details.base, &self.details.groups_base].iter().any(|base| names::is_same(base, name));
        let Some(own) = own.filter(|_| !is_base) else { return self.require(name).await.map(drop) };
        let unit = vec![values("objectClass", &["organizationalUnit"]), values("ou", &[&own.value])];
        accept(Box::pin(self.add(name, unit)).await?, &[code::ENTRY_EXISTS])
    }

    /// Takes the result of `add`. After a success, a failure to read the entry back leaves the outcome uncertain.
    pub(super) async fn added(&self, name: &str, result: LdapResult) -> Outcome<Handle> {
        let answered = Entry::after(&result).and_then(|entry| self.handle(&entry).ok());
        accept(result, &[])?;
        if let Some(handle) = answered {
            return Ok(handle);
        }
        let entry = self.session.entry(name, &self.with_id(&[])).await;
        let handle = entry.and_then(|entry| self.handle(&entry.ok_or_else(|| FailureKind::MissingRight.with(name))?));
        handle.map_err(|failure| FailureKind::Uncertain.with(failure.words))
    }

    /// Renames and moves an entry in one request, and returns its name.
    pub(super) async fn rename(&self, name: &str, own: &str, parent: &str) -> Outcome<String> {
        let (old_own, old_parent) = names::split(name);
        let new_parent = Some(parent).filter(|parent| !names::is_same(parent, old_parent));
        if new_parent.is_none() && names::parts(own) == names::parts(old_own) {
            return Ok(name.to_owned());
        }
        if let Some(parent) = new_parent
            && self.session.entry(parent, &self.with_id(&[])).await?.is_none()
        {
            self.make_container(parent).await?;
        }
        let request = |mut ldap: Ldap| async move { ldap.modifydn(name, own, true, new_parent).await };
        match self.session.run(request).await? {
            // The entry was there a moment ago, so this must not count as its deletion.
            result if result.rc == code::NO_SUCH_ENTRY => Err(FailureKind::Refused.with(result)),
            result => accept(result, &[]).map(|()| format!("{own},{parent}")),
        }
    }
}
