//! An LDAP directory or Active Directory as a source: reading its entries, and having it check a password.

use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ldap3::{Ldap, ldap_escape};
use model::accounts::FailureKind;
use model::records::{Secret, SourceDetails};

use crate::ldap::{Entry, Login, Session, failure_of, guid_filter};
use crate::network::Outcome;

/// Computers are not excluded here: OpenLDAP does not know their class, and would then match no entry at all.
const PEOPLE: &str = "(|(objectClass=person)(objectClass=user)(objectClass=account)(objectClass=posixAccount))";
const UNITS: &str = "(objectClass=organizationalUnit)";
const GROUPS: &str = "(|(objectClass=group)(objectClass=groupOfNames)(objectClass=groupOfUniqueNames)\
    (objectClass=groupOfMembers)(objectClass=groupOfEntries)(objectClass=groupOfURLs)(objectClass=posixGroup))";
const IDS: [&str; 3] = ["entryUUID", "nsUniqueId", "ipaUniqueID"];
/// Servers send these only when they are asked for by name.
const LOCKS: [&str; 4] = ["pwdAccountLockedTime", "pwdEndTime", "nsAccountLock", "ds-pwp-account-disabled"];
/// No field takes a longer value. Its beginning is enough for the import to say that it leaves out a photo.
const VALUE_LIMIT: usize = 8192;
/// Ends a search whose pages never end.
const PAGE_LIMIT: usize = 100_000;

pub struct DirectorySource {
    details: SourceDetails,
    session: Session,
}

pub fn is_filter(filter: &str) -> bool {
    filter.is_empty() || ldap3::parse_filter(bracketed(filter)).is_ok()
}

fn bracketed(filter: &str) -> String {
    if filter.is_empty() || filter.starts_with('(') { filter.to_owned() } else { format!("({filter})") }
}

fn write_line(ldif: &mut Vec<u8>, name: &str, value: &[u8]) {
    let value = value.get(..VALUE_LIMIT).unwrap_or(value);
    let is_plain = value.iter().all(|byte| (b' '..=b'~').contains(byte))
        && !matches!(value, [b' ' | b':' | b'<', ..] | [.., b' ']);
    ldif.extend(name.as_bytes());
    if is_plain {
        ldif.extend(b": ".iter().chain(value));
    } else {
        ldif.extend(b":: ".iter().chain(STANDARD.encode(value).as_bytes()));
    }
    ldif.push(b'\n');
}

impl DirectorySource {
    pub fn new(details: &SourceDetails, password: Secret) -> Outcome<Self> {
        let login = Login {
            url: details.url.clone(),
            authority: details.authority.clone(),
            allows_plain: details.allows_plain,
            needs_tls: false,
            name: details.bind_name.clone(),
            password,
        };
        Ok(Self { details: details.clone(), session: Session::new(login)? })
    }

    fn people_filter(&self) -> String {
        format!("(&{PEOPLE}{})", bracketed(&self.details.people_filter))
    }

    /// The people, units and groups as LDIF of at most `size_limit` bytes. It fails unless every search has finished.
    pub async fn read(&self, size_limit: usize) -> Outcome<Vec<u8>> {
        let SourceDetails { base, groups_base, .. } = &self.details;
        let attributes: Vec<String> = ["*"].into_iter().chain(IDS).chain(LOCKS).map(str::to_owned).collect();
        let searches = [
            (base, format!("(|{}{UNITS})", self.people_filter())),
            (if groups_base.is_empty() { base } else { groups_base }, format!("(&{GROUPS}(!(objectClass=person)))")),
        ];
        let (mut ldif, mut pages) = (Vec::new(), 0);
        for (base, filter) in searches {
            let mut cookie = Some(Vec::new());
            while cookie.is_some() {
                let entries;
                (entries, cookie) = self.session.page(base, &filter, &attributes, cookie).await?;
                for entry in entries {
                    self.write_entry(&mut ldif, entry).await?;
                }
                pages += 1;
                if ldif.len() > size_limit || pages > PAGE_LIMIT {
                    return Err(FailureKind::Refused.with(format!("more than {} MB", size_limit >> 20)));
                }
            }
        }
        Ok(ldif)
    }

    async fn write_entry(&self, ldif: &mut Vec<u8>, mut entry: Entry) -> Outcome<()> {
        if entry.bytes("objectclass").iter().any(|class| class.eq_ignore_ascii_case(b"computer")) {
            return Ok(());
        }
        let members = self.session.members(&entry).await?;
        entry.attributes.retain(|name, _| !name.starts_with("member;range="));
        entry.attributes.insert("member".to_owned(), members.into_iter().map(String::into_bytes).collect());
        write_line(ldif, "dn", entry.name.as_bytes());
        let is_name = |name: &str| name != "dn" && name.bytes().all(|byte| byte.is_ascii_graphic() && byte != b':');
        for (name, values) in BTreeMap::from_iter(entry.attributes).iter().filter(|(name, _)| is_name(name)) {
            values.iter().for_each(|value| write_line(ldif, name, value));
        }
        ldif.push(b'\n');
        Ok(())
    }

    /// Binds as the person whom the source knows by this key. The connection is then theirs, so this consumes it.
    pub async fn check_password(self, key: &str, password: &Secret) -> Outcome<bool> {
        // A directory takes a bind without a password for an anonymous one.
        if password.expose().is_empty() {
            return Ok(false);
        }
        let attributes = match self.details.key_column.as_str() {
            "" => IDS.to_vec(),
            chosen => vec![chosen],
        };
        let mut tests: String = attributes.iter().map(|name| format!("({name}={})", ldap_escape(key))).collect();
        if key.len() == 32 && key.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            tests.push_str(&guid_filter(key));
        }
        let filter = format!("(&(|{tests}){})", self.people_filter());
        let found = self.session.search(&self.details.base, &filter, &["1.1".to_owned()]).await?;
        let [Entry { name, .. }] = found.as_slice() else { return Ok(false) };
        let bind = |mut ldap: Ldap| async move { ldap.simple_bind(name, password.expose()).await };
        match self.session.run(bind).await? {
            result if result.rc == 0 => Ok(true),
            result if matches!(failure_of(&result).kind, FailureKind::Busy | FailureKind::Uncertain) => {
                Err(failure_of(&result))
            }
            _ => Ok(false),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_cannot_start_a_line_of_its_own() {
        let mut ldif = Vec::new();
        for value in ["plain", "a\ndn: cn=b", "< file:///x", "Müller"] {
            write_line(&mut ldif, "sn", value.as_bytes());
        }
        assert_eq!(ldif, b"sn: plain\nsn:: YQpkbjogY249Yg==\nsn:: PCBmaWxlOi8vL3g=\nsn:: TcO8bGxlcg==\n");
    }

    #[test]
    fn a_filter_cannot_leave_its_brackets() {
        assert!(["", "uid=a*", "(&(a=b)(!(c=d)))"].into_iter().all(is_filter));
        assert!(!["(a=b))(|(c=*)", "(a=b", "staff"].into_iter().any(is_filter));
    }
}
