//! The attributes that the server announces. A client can read back whatever it writes to one of them.

use scim_v2::filter::AttrPath;

pub const USER: &str = "urn:ietf:params:scim:schemas:core:2.0:User";
pub const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";
/// Rolebook's own extension, since SCIM has no attributes for these days. The form of the URN is one that Entra accepts.
pub const LIFECYCLE: &str = "urn:ietf:params:scim:schemas:extension:rolebook:2.0:User";
pub const GROUP: &str = "urn:ietf:params:scim:schemas:core:2.0:Group";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ResourceType {
    User,
    Group,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DataType {
    Text,
    Boolean,
    DateTime,
    /// A reference, with the types of resource that it can refer to.
    Reference(&'static [&'static str]),
    Complex(&'static [Attribute]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Attribute {
    pub name: &'static str,
    pub data_type: DataType,
    pub is_multi_valued: bool,
    /// A required attribute is also unique.
    pub is_required: bool,
    pub is_read_only: bool,
    pub is_case_exact: bool,
    pub canonical_values: &'static [&'static str],
}

const fn of(name: &'static str, data_type: DataType) -> Attribute {
    let is_case_exact = matches!(data_type, DataType::Reference(_));
    Attribute {
        name,
        data_type,
        is_multi_valued: false,
        is_required: false,
        is_read_only: false,
        is_case_exact,
        canonical_values: &[],
    }
}

const fn text(name: &'static str) -> Attribute {
    of(name, DataType::Text)
}

const fn exact(name: &'static str) -> Attribute {
    Attribute { is_case_exact: true, ..text(name) }
}

const fn list(name: &'static str, parts: &'static [Attribute]) -> Attribute {
    Attribute { is_multi_valued: true, ..of(name, DataType::Complex(parts)) }
}

const fn kind(canonical_values: &'static [&'static str]) -> Attribute {
    Attribute { canonical_values, ..text("type") }
}

const fn read_only(attribute: Attribute) -> Attribute {
    Attribute { is_read_only: true, ..attribute }
}

const PRIMARY: Attribute = of("primary", DataType::Boolean);
const LOCATION_TYPE: Attribute = kind(&["work", "home", "other"]);

/// Every resource has these, and no schema lists them.
const COMMON: &[Attribute] = &[
    read_only(exact("id")),
    exact("externalId"),
    read_only(Attribute { is_multi_valued: true, ..text("schemas") }),
    read_only(of(
        "meta",
        DataType::Complex(&[
            exact("resourceType"),
            of("created", DataType::DateTime),
            of("lastModified", DataType::DateTime),
            exact("location"),
            exact("version"),
        ]),
    )),
];

const USER_ATTRIBUTES: &[Attribute] = &[
    Attribute { is_required: true, ..text("userName") },
    of(
        "name",
        DataType::Complex(&[
            text("formatted"),
            text("familyName"),
            text("givenName"),
            text("middleName"),
            text("honorificPrefix"),
            text("honorificSuffix"),
        ]),
    ),
    text("displayName"),
    text("nickName"),
    of("profileUrl", DataType::Reference(&["external"])),
    text("title"),
    text("userType"),
    text("preferredLanguage"),
    text("locale"),
    text("timezone"),
    of("active", DataType::Boolean),
    list("emails", &[text("value"), text("display"), LOCATION_TYPE, PRIMARY]),
    list(
        "phoneNumbers",
        &[text("value"), text("display"), kind(&["work", "home", "mobile", "fax", "pager", "other"]), PRIMARY],
    ),
    list(
        "addresses",
        &[
            text("formatted"),
            text("streetAddress"),
            text("locality"),
            text("region"),
            text("postalCode"),
            text("country"),
            LOCATION_TYPE,
            PRIMARY,
        ],
    ),
    read_only(list(
        "groups",
        &[
            read_only(exact("value")),
            read_only(of("$ref", DataType::Reference(&["Group"]))),
            read_only(text("display")),
        ],
    )),
];

const ENTERPRISE_ATTRIBUTES: &[Attribute] = &[
    text("employeeNumber"),
    text("costCenter"),
    text("organization"),
    text("division"),
    text("department"),
    of("manager", DataType::Complex(&[exact("value"), of("$ref", DataType::Reference(&["User"]))])),
];

const LIFECYCLE_ATTRIBUTES: &[Attribute] = &[
    of("firstDay", DataType::DateTime),
    of("lastDay", DataType::DateTime),
    of("absentFrom", DataType::DateTime),
    of("absentUntil", DataType::DateTime),
];

/// A user's extensions, each with its name. In a document, an extension is one complex attribute named by its URN.
pub static EXTENSIONS: [(&str, Attribute); 2] = [
    ("EnterpriseUser", of(ENTERPRISE, DataType::Complex(ENTERPRISE_ATTRIBUTES))),
    ("RolebookUser", of(LIFECYCLE, DataType::Complex(LIFECYCLE_ATTRIBUTES))),
];

const GROUP_ATTRIBUTES: &[Attribute] = &[
    Attribute { is_required: true, ..text("displayName") },
    list("members", &[exact("value"), of("$ref", DataType::Reference(&["User", "Group"])), kind(&["User", "Group"])]),
];

impl Attribute {
    pub fn sub_attributes(&self) -> &'static [Attribute] {
        if let DataType::Complex(parts) = self.data_type { parts } else { &[] }
    }

    pub fn sub_attribute(&self, name: &str) -> Option<&'static Attribute> {
        self.sub_attributes().iter().find(|part| part.name.eq_ignore_ascii_case(name))
    }
}

/// An attribute path, from a top-level attribute down to a sub-attribute.
pub type Path = Vec<&'static Attribute>;

impl ResourceType {
    pub const ALL: [Self; 2] = [Self::User, Self::Group];

    pub fn name(self) -> &'static str {
        if self == Self::User { "User" } else { "Group" }
    }

    pub fn schema(self) -> &'static str {
        if self == Self::User { USER } else { GROUP }
    }

    pub fn own_attributes(self) -> &'static [Attribute] {
        if self == Self::User { USER_ATTRIBUTES } else { GROUP_ATTRIBUTES }
    }

    pub fn attributes(self) -> impl Iterator<Item = &'static Attribute> {
        self.own_attributes().iter().chain(COMMON).chain(self.extensions())
    }

    pub fn extensions(self) -> impl Iterator<Item = &'static Attribute> {
        EXTENSIONS.iter().map(|(_, extension)| extension).filter(move |_| self == Self::User)
    }

    pub fn attribute(self, name: &str) -> Option<&'static Attribute> {
        self.attributes().find(|attribute| attribute.name.eq_ignore_ascii_case(name))
    }

    /// `None` for an attribute that the server does not announce.
    pub fn resolve(self, AttrPath { uri, name, sub_attr }: &AttrPath) -> Option<Path> {
        let inside = |extension: &'static Attribute| Some(vec![extension, extension.sub_attribute(name)?]);
        let mut path = match uri {
            // The parser takes the last part of a bare URN for an attribute's name.
            Some(uri) if let Some(whole) = self.attribute(&format!("{uri}:{name}")) => vec![whole],
            Some(uri) if let Some(extension) = self.extensions().find(|own| own.name.eq_ignore_ascii_case(uri)) => {
                inside(extension)?
            }
            Some(uri) if !uri.eq_ignore_ascii_case(self.schema()) => return None,
            _ => {
                self.attribute(name).map(|attribute| vec![attribute]).or_else(|| self.extensions().find_map(inside))?
            }
        };
        if let Some(sub_attribute) = sub_attr {
            path.push(path.last()?.sub_attribute(sub_attribute)?);
        }
        Some(path)
    }

    /// Resolves a name from `attributes` or `sortBy`, ignoring any filter in it.
    pub fn resolve_name(self, name: &str) -> Option<Path> {
        match name.trim().parse().ok()? {
            scim_v2::filter::PatchPath::Attr(path) => self.resolve(&path),
            scim_v2::filter::PatchPath::Value(path) => self.resolve(&path.attr),
        }
    }
}
