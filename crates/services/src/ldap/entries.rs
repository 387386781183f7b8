//! What each entry holds. A value is worked out only when a filter or the client asks for it.

use std::hash::{DefaultHasher, Hash, Hasher};

use formats::ldap::{self, Attribute, Attribute::*, OBJECT_CLASSES, PAGED_RESULTS, START_TLS, WHO_AM_I};
use model::distinguished_name;
use model::records::{Instant, Role};
use rules::clients::Audience;
use rules::directory::Entry;

use super::names::{Place, SUBSCHEMA, uid};
use crate::runtime::{LdapOptions, Node};

pub(super) const PERSON_CLASSES: [&str; 5] = ["top", "person", "organizationalPerson", "inetOrgPerson", "posixAccount"];
pub(super) const GROUP_CLASSES: [&str; 3] = ["top", "groupOfNames", "posixGroup"];
/// The group `users`, which Linux hosts have themselves.
const PRIMARY_GROUP: u32 = 100;
/// A group's number is this and its role's ID, which keeps it clear of a host's own groups.
const FIRST_GROUP_NUMBER: u64 = 1_000_000;
/// People can choose their username, and must not pass for one of a host's own accounts.
const SYSTEM_ACCOUNTS: &str = "root daemon bin sys sync games man lp mail news uucp proxy www-data backup list irc nobody \
    adm shutdown halt operator ftp sshd";

#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Base,
    People,
    Groups,
    Group(&'a Role),
    Person(&'a Entry),
}

/// The tree as one connection sees it at one instant.
#[derive(Clone, Copy)]
pub(super) struct Tree<'a> {
    pub node: &'a Node,
    pub names: &'a LdapOptions,
    pub audience: &'a Audience,
}

pub(super) struct TreeEntry<'a>(pub Tree<'a>, pub Subject<'a>);

/// The root DSE or the subschema, which anyone may read.
pub(super) struct ServerEntry<'a> {
    pub names: &'a LdapOptions,
    pub is_root: bool,
    pub has_tls: bool,
}

fn texts<'a>(values: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    values.into_iter().filter(|value| !value.is_empty()).map(str::to_owned).collect()
}

fn time(instant: Instant) -> Vec<String> {
    vec![instant.format("%Y%m%d%H%M%SZ").to_string()]
}

/// Whether a host can use the name, also as that of a folder.
fn is_posix_name(name: &str) -> bool {
    name.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-@".contains(&byte))
        && !SYSTEM_ACCOUNTS.split(' ').any(|own| own.eq_ignore_ascii_case(name))
}

impl Subject<'_> {
    /// Entries are served in this order, so a search can go on from a position although the directory has changed.
    pub fn position(self) -> u64 {
        match self {
            Self::Base => 0,
            Self::People => 1,
            Self::Groups => 2,
            Self::Group(role) => 1 << 32 | u64::from(role.id.0),
            Self::Person(entry) => Self::FIRST_PERSON | u64::from(entry.person.lmid.0),
        }
    }

    pub const FIRST_PERSON: u64 = 2 << 32;
}

impl TreeEntry<'_> {
    pub fn name(&self) -> String {
        let names = self.0.names;
        match self.1 {
            Subject::Base => names.base.clone(),
            Subject::People => names.container("people"),
            Subject::Groups => names.container("groups"),
            Subject::Group(role) => names.group(role),
            Subject::Person(entry) => names.person(&entry.person),
        }
    }

    fn of_person(&self, entry: &Entry, attribute: Attribute) -> Vec<String> {
        let (Tree { names, audience, .. }, person, details) = (self.0, &entry.person, &entry.person.details);
        let is_posix = || is_posix_name(uid(person));
        match attribute {
            ObjectClass => texts(PERSON_CLASSES.into_iter().filter(|class| *class != "posixAccount" || is_posix())),
            Uid => texts([uid(person)]),
            CommonName | DisplayName => vec![details.display_name()],
            Surname if details.last_name.is_empty() => vec![details.display_name()],
            Surname => texts([&*details.last_name]),
            GivenName => texts([&*details.first_name]),
            Mail => texts([&*details.email]),
            Telephone => texts([&*details.telephone]),
            Mobile => texts([&*details.mobile]),
            Language => texts(details.language.map(|language| language.code())),
            Unit => audience.unit_names(entry).collect::<std::collections::BTreeSet<String>>().into_iter().collect(),
            EmployeeNumber => vec![person.lmid.to_string()],
            UidNumber if is_posix() => vec![person.lmid.to_string()],
            GidNumber if is_posix() => vec![PRIMARY_GROUP.to_string()],
            HomeDirectory if is_posix() => vec![format!("/home/{}", uid(person))],
            LoginShell if is_posix() => texts(["/bin/bash"]),
            MemberOf => audience.groups_of(entry).into_iter().map(|role| names.group(role)).collect(),
            EntryUuid => texts([&*person.uuid]),
            Created => time(person.created_at),
            _ => Vec::new(),
        }
    }

    fn of_group(&self, role: &Role, attribute: Attribute) -> Vec<String> {
        let members = || self.0.audience.members(role).map(|entry| &entry.person);
        match attribute {
            ObjectClass => texts(GROUP_CLASSES),
            CommonName => texts([&*role.details.technical_name]),
            Description => texts([&*role.details.name]),
            GidNumber => vec![(FIRST_GROUP_NUMBER + u64::from(role.id.0)).to_string()],
            Member => members().map(|person| self.0.names.person(person)).collect(),
            MemberUid => texts(members().map(|person| uid(person)).filter(|name| is_posix_name(name))),
            EntryUuid => vec![format!("00000000-0000-8000-8000-{:012x}", role.id.0)],
            _ => Vec::new(),
        }
    }

    /// An entry also changes when a date passes or a role is renamed, and nothing stores that. So this is when the node
    /// first served the entry as it is now. Whoever asks for all changes since their last search misses none.
    fn modified_at(&self) -> Instant {
        let (Tree { node, audience, .. }, mut content) = (self.0, DefaultHasher::new());
        let Some(client) = audience.whole_of() else { return audience.now };
        let usual = Attribute::ALL.iter().filter(|attribute| !attribute.is_operational());
        usual.for_each(|attribute| ldap::Entry::values(self, *attribute).hash(&mut content));
        node.served_entries.unchanged_since((client, self.1.position()), content.finish(), audience.now)
    }
}

impl ldap::Entry for TreeEntry<'_> {
    fn values(&self, attribute: Attribute) -> Vec<String> {
        match (self.1, attribute) {
            (_, EntryName) => vec![self.name()],
            (_, Subschema) => texts([SUBSCHEMA]),
            (_, Modified) => time(self.modified_at()),
            (Subject::Person(entry), _) => self.of_person(entry, attribute),
            (Subject::Group(role), _) => self.of_group(role, attribute),
            (Subject::Base, ObjectClass) => texts(["top"]),
            (_, ObjectClass) => texts(["top", "organizationalUnit"]),
            (Subject::People | Subject::Groups, Unit) => {
                distinguished_name::parse(&self.name()).into_iter().flatten().take(1).map(|part| part.value).collect()
            }
            _ => Vec::new(),
        }
    }

    fn has(&self, attribute: Attribute, key: &str) -> bool {
        let (Tree { names, audience, .. }, Subject::Group(role), Member | MemberUid) = (self.0, self.1, attribute)
        else {
            return attribute.is_among(key, &self.values(attribute));
        };
        let name = match names.place_of(key) {
            _ if attribute == MemberUid && is_posix_name(key) => key.to_owned(),
            Some(Place::Person(name)) if attribute == Member => name,
            _ => return false,
        };
        self.0.person_with_uid(&name).is_some_and(|entry| audience.is_member(entry, role))
    }
}

impl<'a> Tree<'a> {
    pub fn person_with_uid(self, name: &str) -> Option<&'a Entry> {
        self.audience.person_named(name).filter(|entry| Uid.key(uid(&entry.person)) == Uid.key(name))
    }
}

impl ServerEntry<'_> {
    pub fn name(&self) -> &'static str {
        if self.is_root { "" } else { SUBSCHEMA }
    }
}

impl ldap::Entry for ServerEntry<'_> {
    fn values(&self, attribute: Attribute) -> Vec<String> {
        match (self.is_root, attribute) {
            (true, ObjectClass) => texts(["top"]),
            (true, NamingContexts) => texts([&*self.names.base]),
            (true, Versions) => texts(["3"]),
            (true, Controls) => texts([PAGED_RESULTS]),
            (true, Extensions) => texts([WHO_AM_I].into_iter().chain(self.has_tls.then_some(START_TLS))),
            (true, Vendor) => texts(["Rolebook"]),
            (_, Subschema) => texts([SUBSCHEMA]),
            (false, ObjectClass) => texts(["top", "subschema"]),
            (false, CommonName) => texts(["Subschema"]),
            (false, AttributeTypes) => Attribute::ALL.iter().map(|attribute| attribute.description()).collect(),
            (false, ObjectClasses) => texts(OBJECT_CLASSES),
            _ => Vec::new(),
        }
    }
}
