//! Which attributes must not, or need not, become extensions. Names are in lower case.

/// Any of these in a name marks a secret, which no mapping lets in.
const SECRET_WORDS: &[&str] = &[
    "password",
    "passwd",
    "passwort",
    "kennwort",
    "passphrase",
    "passcode",
    "pwd",
    "secret",
    "credential",
    "pkcs12",
    "privatekey",
    "krb5key",
    "principalkey",
    "krbextradata",
    "apikey",
    "accesskey",
    "securityanswer",
    "challengeanswer",
    "creditcard",
    "cardnumber",
];
const SECRET_NAMES: &[&str] = &["pin", "userpin", "pass", "pw", "cvv"];
/// These only suggest one. Leaving out a harmless attribute costs less than keeping a secret, and a mapping keeps it.
const SUSPECT_WORDS: &[&str] = &["token", "hash", "otp", "oath", "recovery"];
const SUSPECT_ENDINGS: &[&str] = &["pin", "seed", "key"];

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

/// What a directory server keeps for itself. It changes all the time, and says nothing of the person.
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
];

fn without_options(name: &str) -> &str {
    name.split(';').next().unwrap_or(name)
}

fn bare(name: &str) -> String {
    without_options(name).replace(['-', '_'], "").replace("secretar", "")
}

pub fn is_secret(name: &str) -> bool {
    let name = bare(name);
    // 2.5.4.35 is userPassword by its number.
    name == "2.5.4.35" || SECRET_NAMES.contains(&name.as_str()) || SECRET_WORDS.iter().any(|word| name.contains(word))
}

pub fn is_suspect(name: &str) -> bool {
    let name = bare(name);
    SUSPECT_WORDS.iter().any(|word| name.contains(word)) || SUSPECT_ENDINGS.iter().any(|ending| name.ends_with(ending))
}

/// A stored password gives itself away by its scheme, `{SSHA}…` or `$6$…`, whatever the attribute is called.
pub fn looks_like_hash(value: &str) -> bool {
    let is_scheme = |scheme: &str, shortest: usize| {
        (shortest..=20).contains(&scheme.len())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
    };
    [('{', '}', 3), ('$', '$', 1)].into_iter().any(|(open, close, shortest)| {
        let parts = value.strip_prefix(open).and_then(|rest| rest.split_once(close));
        parts.is_some_and(|(scheme, rest)| is_scheme(scheme, shortest) && !rest.is_empty())
    })
}

/// Those that every directory defines as text.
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
        || super::mapping::fills_a_field(name)
        || super::locks::is_lock(name)
}

pub fn is_binary(name: &str) -> bool {
    name.ends_with(";binary") || BINARY_NAMES.contains(&without_options(name))
}

pub fn is_operational(name: &str) -> bool {
    OPERATIONAL_NAMES.contains(&without_options(name)) || name.starts_with("msds-last") || super::locks::is_lock(name)
}
