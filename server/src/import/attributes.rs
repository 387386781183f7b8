//! Which attributes must not, or need not, become extensions. Names are in lower case.

/// Any of these in a name marks a secret. Leaving out a harmless attribute costs less than keeping a secret one.
const SECRET_WORDS: &[&str] = &[
    "password",
    "passwd",
    "passwort",
    "kennwort",
    "passphrase",
    "passcode",
    "pwd",
    "secret",
    "token",
    "credential",
    "hash",
    "otp",
    "oath",
    "pkcs12",
    "privatekey",
    "krb5key",
    "principalkey",
    "krbextradata",
    "apikey",
    "accesskey",
    "recovery",
    "securityanswer",
    "challengeanswer",
    "creditcard",
    "cardnumber",
];
const SECRET_NAMES: &[&str] = &["pin", "userpin", "pass", "pw", "cvv"];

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
    "useraccountcontrol",
    "nsaccountlock",
    "entryuuid",
    "nsuniqueid",
    "ipauniqueid",
];

fn without_options(name: &str) -> &str {
    name.split(';').next().unwrap_or(name)
}

pub fn is_secret(name: &str) -> bool {
    let name = without_options(name).replace(['-', '_'], "");
    // 2.5.4.35 is userPassword by its number.
    name == "2.5.4.35" || SECRET_NAMES.contains(&name.as_str()) || SECRET_WORDS.iter().any(|word| name.contains(word))
}

/// A hash gives itself away by its scheme, whatever the attribute is called.
pub fn looks_like_hash(value: &str) -> bool {
    let value = value.get(..8).unwrap_or(value).to_ascii_lowercase();
    [
        "{ssha", "{sha", "{md5", "{smd5", "{crypt", "{pbkdf2", "{argon2", "$argon2", "$2a$", "$2b$", "$2y$", "$5$",
        "$6$", "$y$",
    ]
    .iter()
    .any(|scheme| value.starts_with(scheme))
}

pub fn is_binary(name: &str) -> bool {
    name.ends_with(";binary") || BINARY_NAMES.contains(&without_options(name))
}

pub fn is_operational(name: &str) -> bool {
    OPERATIONAL_NAMES.contains(&without_options(name))
}
