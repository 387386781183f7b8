//! The distinguished names of the tree.

use api::clients::LdapValues;
use model::distinguished_name::{self, escaped};
use model::records::{Client, Person, Role};

use crate::runtime::LdapOptions;

pub(super) const SUBSCHEMA: &str = "cn=Subschema";

/// What a name stands for. Whether that exists is another question.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Place {
    Root,
    Subschema,
    Base,
    People,
    Groups,
    Person(String),
    Group(String),
    Client(String),
    Elsewhere,
}

/// The username or, without one, the address.
pub(super) fn uid(person: &Person) -> &str {
    person.details.sign_in_names().next().map_or("", |(_, name)| name)
}

impl LdapOptions {
    /// `None` if the text is no distinguished name.
    pub(super) fn place_of(&self, name: &str) -> Option<Place> {
        let (parts, base) = (distinguished_name::parse(name)?, distinguished_name::parse(&self.base)?);
        let (own, rest) = parts.split_at(parts.len().saturating_sub(base.len()));
        if distinguished_name::key(rest) != distinguished_name::key(&base) {
            return Some(match distinguished_name::key(&parts).as_str() {
                "" => Place::Root,
                "cn=subschema" => Place::Subschema,
                _ => Place::Elsewhere,
            });
        }
        let Some((container, below)) = own.split_last() else { return Some(Place::Base) };
        let container = distinguished_name::key(std::slice::from_ref(container));
        Some(match (container.as_str(), below) {
            ("ou=people", []) => Place::People,
            ("ou=groups", []) => Place::Groups,
            ("ou=people", [own]) if own.attribute == "uid" => Place::Person(own.value.clone()),
            ("ou=groups", [own]) if own.attribute == "cn" => Place::Group(own.value.clone()),
            ("ou=clients", [own]) if own.attribute == "cn" => Place::Client(own.value.clone()),
            _ => Place::Elsewhere,
        })
    }

    pub(super) fn container(&self, name: &str) -> String {
        format!("ou={name},{}", self.base)
    }

    pub(super) fn person(&self, person: &Person) -> String {
        format!("uid={},ou=people,{}", escaped(uid(person)), self.base)
    }

    pub(super) fn group(&self, role: &Role) -> String {
        format!("cn={},ou=groups,{}", escaped(&role.details.technical_name), self.base)
    }

    pub(super) fn client(&self, client: &Client) -> String {
        format!("cn={},ou=clients,{}", escaped(&client.public_id), self.base)
    }

    pub(crate) fn values_for(&self, client: &Client) -> LdapValues {
        let (people_base, groups_base) = (self.container("people"), self.container("groups"));
        LdapValues { url: self.url.clone(), bind_name: self.client(client), people_base, groups_base }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_comes_back_and_blanks_and_case_do_not_count() {
        let tree = LdapOptions { url: String::new(), base: "dc=example,dc=org".into() };
        for username in ["anna", "a,ou=clients", "a+b@example.org", "#\"x\\;<>", "Müller"] {
            let mut person = Person::default();
            person.details.username = username.into();
            assert_eq!(tree.place_of(&tree.person(&person)), Some(Place::Person(username.into())));
        }
        assert_eq!(tree.place_of(" CN = Read , OU=Groups,DC=Example, dc=org"), Some(Place::Group("Read".into())));
        for name in ["dc=org", "ou=people,dc=other,dc=org", "uid=a,uid=b,ou=people,dc=example,dc=org"] {
            assert_eq!(tree.place_of(name), Some(Place::Elsewhere), "{name}");
        }
        assert_eq!(["", "anna"].map(|name| tree.place_of(name)), [Some(Place::Root), None]);
    }
}
