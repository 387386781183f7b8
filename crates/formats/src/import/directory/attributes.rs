//! The known LDAP attributes and what they mean. Names are in lower case.

use model::records::Destination;

/// Each field with the attributes that fill it, the preferred one first.
pub const FIELDS: [(Destination, &[&str]); 17] = [
    (Destination::Username, &["uid", "samaccountname", "userid", "userprincipalname"]),
    (Destination::Email, &["mail", "email", "emailaddress", "rfc822mailbox"]),
    (Destination::FirstName, &["givenname", "gn"]),
    (Destination::LastName, &["sn", "surname"]),
    // LDAP's own `title` is a job title, which is no part of a name.
    (Destination::Title, &["personaltitle"]),
    (Destination::Telephone, &["telephonenumber"]),
    (Destination::Mobile, &["mobile", "mobiletelephonenumber"]),
    (Destination::Language, &["preferredlanguage"]),
    (Destination::BirthDate, &["birthdate", "dateofbirth", "schacdateofbirth"]),
    (Destination::Gender, &["gender"]),
    (Destination::Salutation, &["salutation"]),
    (Destination::Password, &["userpassword"]),
    (Destination::Manager, &["manager"]),
    // LDAP has no standard attributes for these. They can be mapped.
    (Destination::FirstDay, &[]),
    (Destination::EndDate, &[]),
    (Destination::AbsentFrom, &[]),
    (Destination::AbsentUntil, &[]),
];

/// Attributes whose value survives a rename. An entry without one uses its sign-in name as its key.
pub const KEYS: [&str; 4] = ["entryuuid", "objectguid", "ipauniqueid", "nsuniqueid"];

const BINARY_NAMES: &[&str] = &[
    "objectguid",
    "objectsid",
    "sidhistory",
    "jpegphoto",
    "photo",
    "thumbnailphoto",
    "audio",
    "usercertificate",
    "usersmimecertificate",
    "logonhours",
    "userparameters",
    "ms-ds-consistencyguid",
    "msexchmailboxguid",
];

/// Attributes that a directory server maintains for itself. They change often and say nothing about the person.
const OPERATIONAL_NAMES: &[&str] = &[
    "objectclass",
    "objectcategory",
    "structuralobjectclass",
    "distinguishedname",
    "entrydn",
    "entryid",
    "parentid",
    "entrycsn",
    "entryusn",
    "aci",
    "creatorsname",
    "createtimestamp",
    "modifiersname",
    "modifytimestamp",
    "subschemasubentry",
    "hassubordinates",
    "numsubordinates",
    "memberof",
    "whencreated",
    "whenchanged",
    "usncreated",
    "usnchanged",
    "instancetype",
    "dscorepropagationdata",
    "lastlogon",
    "lastlogoff",
    "lastlogontimestamp",
    "logoncount",
    "lockouttime",
    "authtimestamp",
    "lastlogintime",
    "samaccounttype",
    "objectguid",
    "objectsid",
    "pwdlastset",
    "badpwdcount",
    "badpasswordtime",
    "pwdchangedtime",
    "primarygroupid",
    "krblastsuccessfulauth",
    "krblastfailedauth",
    "krbloginfailedcount",
    "krblastpwdchange",
    "shadowlastchange",
    "nssizelimit",
    "nstimelimit",
    "nslookthroughlimit",
    "nsidletimeout",
    "entryuuid",
    "nsuniqueid",
    "ipauniqueid",
    // What Get-ADUser works out from those, and what Export-Csv adds.
    "lastlogondate",
    "badlogoncount",
    "accountlockouttime",
    "lockedout",
    "ntsecuritydescriptor",
    "sdrightseffective",
    "propertynames",
    "propertycount",
    "addedproperties",
    "modifiedproperties",
    "removedproperties",
];

fn without_options(name: &str) -> &str {
    name.split(';').next().unwrap_or(name)
}

/// Whether this is a standard attribute, which every directory defines as text.
pub fn is_well_known(name: &str) -> bool {
    [
        "dn",
        "cn",
        "ou",
        "l",
        "objectclass",
        "displayname",
        "description",
        "title",
        "street",
        "department",
        "userpassword",
    ]
    .contains(&name)
        || FIELDS.iter().any(|(_, usual)| usual.contains(&name))
        || super::locks::is_lock(name)
}

pub fn is_binary(name: &str) -> bool {
    name.ends_with(";binary") || BINARY_NAMES.contains(&without_options(name))
}

pub fn is_operational(name: &str) -> bool {
    OPERATIONAL_NAMES.contains(&without_options(name)) || name.starts_with("msds-last") || super::locks::is_lock(name)
}
