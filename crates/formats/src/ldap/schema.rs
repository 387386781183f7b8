//! The attributes that Rolebook serves, and how their values compare.

use chrono::{DateTime, NaiveDateTime};
use model::distinguished_name;
use model::records::contact::name_key;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Syntax {
    Text,
    Name,
    Number,
    Time,
}

macro_rules! attributes {
    ($($variant:ident $syntax:ident $oid:literal $($name:literal)+;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Attribute {
            $($variant,)*
        }

        impl Attribute {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            fn definition(self) -> (Syntax, &'static str, &'static [&'static str]) {
                match self {
                    $(Self::$variant => (Syntax::$syntax, $oid, &[$($name),+]),)*
                }
            }
        }
    };
}

// Those from `EntryUuid` on are operational.
attributes! {
    ObjectClass Text "2.5.4.0" "objectClass";
    Uid Text "0.9.2342.19200300.100.1.1" "uid" "userid";
    CommonName Text "2.5.4.3" "cn" "commonName";
    Surname Text "2.5.4.4" "sn" "surname";
    GivenName Text "2.5.4.42" "givenName" "gn";
    DisplayName Text "2.16.840.1.113730.3.1.241" "displayName";
    Mail Text "0.9.2342.19200300.100.1.3" "mail";
    Telephone Text "2.5.4.20" "telephoneNumber";
    Mobile Text "0.9.2342.19200300.100.1.41" "mobile";
    Language Text "2.16.840.1.113730.3.1.39" "preferredLanguage";
    Unit Text "2.5.4.11" "ou" "organizationalUnitName";
    EmployeeNumber Text "2.16.840.1.113730.3.1.3" "employeeNumber";
    Description Text "2.5.4.13" "description";
    UidNumber Number "1.3.6.1.1.1.1.0" "uidNumber";
    GidNumber Number "1.3.6.1.1.1.1.1" "gidNumber";
    HomeDirectory Text "1.3.6.1.1.1.1.3" "homeDirectory";
    LoginShell Text "1.3.6.1.1.1.1.4" "loginShell";
    Member Name "2.5.4.31" "member";
    MemberUid Text "1.3.6.1.1.1.1.12" "memberUid";
    MemberOf Name "1.2.840.113556.1.2.102" "memberOf";
    EntryUuid Text "1.3.6.1.1.16.4" "entryUUID";
    EntryName Name "1.3.6.1.1.20" "entryDN";
    Created Time "2.5.18.1" "createTimestamp";
    Modified Time "2.5.18.2" "modifyTimestamp";
    Subschema Name "2.5.18.10" "subschemaSubentry";
    NamingContexts Name "1.3.6.1.4.1.1466.101.120.5" "namingContexts";
    Versions Number "1.3.6.1.4.1.1466.101.120.15" "supportedLDAPVersion";
    Controls Text "1.3.6.1.4.1.1466.101.120.13" "supportedControl";
    Extensions Text "1.3.6.1.4.1.1466.101.120.7" "supportedExtension";
    Vendor Text "1.3.6.1.1.4" "vendorName";
    AttributeTypes Text "2.5.21.5" "attributeTypes";
    ObjectClasses Text "2.5.21.6" "objectClasses";
}

/// Each names only the attributes that are served. `posixGroup` is auxiliary, as in RFC 2307bis.
pub const OBJECT_CLASSES: [&str; 9] = [
    "( 2.5.6.0 NAME 'top' ABSTRACT MUST objectClass )",
    "( 2.5.6.5 NAME 'organizationalUnit' SUP top STRUCTURAL MAY ou )",
    "( 2.5.6.6 NAME 'person' SUP top STRUCTURAL MUST ( sn $ cn ) MAY telephoneNumber )",
    "( 2.5.6.7 NAME 'organizationalPerson' SUP person STRUCTURAL MAY ou )",
    "( 2.16.840.1.113730.3.2.2 NAME 'inetOrgPerson' SUP organizationalPerson STRUCTURAL \
     MAY ( uid $ givenName $ displayName $ mail $ mobile $ preferredLanguage $ employeeNumber $ memberOf ) )",
    "( 1.3.6.1.1.1.2.0 NAME 'posixAccount' SUP top AUXILIARY MUST ( cn $ uid $ uidNumber $ gidNumber $ homeDirectory ) \
     MAY loginShell )",
    "( 2.5.6.9 NAME 'groupOfNames' SUP top STRUCTURAL MUST cn MAY ( member $ description ) )",
    "( 1.3.6.1.1.1.2.2 NAME 'posixGroup' SUP top AUXILIARY MUST gidNumber MAY memberUid )",
    "( 2.5.20.1 NAME 'subschema' AUXILIARY MAY ( attributeTypes $ objectClasses ) )",
];

impl Attribute {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|attribute| {
            let (_, oid, names) = attribute.definition();
            oid == name || names.iter().any(|own| own.eq_ignore_ascii_case(name))
        })
    }

    pub fn name(self) -> &'static str {
        self.definition().2.first().copied().unwrap_or_default()
    }

    pub(super) fn syntax(self) -> Syntax {
        self.definition().0
    }

    /// It is sent only to those who ask for it, by its name or by `+`.
    pub fn is_operational(self) -> bool {
        self >= Self::EntryUuid
    }

    /// As the subschema lists it (RFC 4512).
    pub fn description(self) -> String {
        let (syntax, oid, names) = self.definition();
        let (rules, number) = match syntax {
            Syntax::Text => ("caseIgnoreMatch SUBSTR caseIgnoreSubstringsMatch", 15),
            Syntax::Name => ("distinguishedNameMatch", 12),
            Syntax::Number => ("integerMatch ORDERING integerOrderingMatch", 27),
            Syntax::Time => ("generalizedTimeMatch ORDERING generalizedTimeOrderingMatch", 24),
        };
        let usage = if self.is_operational() { " NO-USER-MODIFICATION USAGE directoryOperation" } else { "" };
        let names = names.join("' '");
        format!("( {oid} NAME ( '{names}' ) EQUALITY {rules} SYNTAX 1.3.6.1.4.1.1466.115.121.1.{number}{usage} )")
    }

    pub fn is_among(self, key: &str, values: &[impl AsRef<str>]) -> bool {
        values.iter().any(|value| self.key(value.as_ref()).is_some_and(|own| own == key))
    }

    /// What a value is compared by. Keys sort as the values do. `None` if the attribute cannot have this value.
    pub fn key(self, value: &str) -> Option<String> {
        match self.syntax() {
            Syntax::Text => Some(name_key(value).split_whitespace().collect::<Vec<_>>().join(" ")),
            Syntax::Name => distinguished_name::key_of(value),
            Syntax::Number => value.trim().parse::<u64>().ok().map(|number| format!("{number:020}")),
            Syntax::Time => time_of(value).map(|time| time.format("%Y%m%d%H%M%S").to_string()),
        }
    }
}

fn time_of(text: &str) -> Option<NaiveDateTime> {
    let text = text.replace(',', ".").replace('Z', "+0000");
    let read = |form: &str| DateTime::parse_from_str(&text, form).ok();
    read("%Y%m%d%H%M%S%.f%#z").or_else(|| read("%Y%m%d%H%M%#z")).map(|time| time.naive_utc())
}
