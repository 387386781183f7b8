//! The settings as the operator wrote them, before validation.

use std::path::PathBuf;

use model::records::Secret;
use serde::Deserialize;

/// Declares each setting once, as a flag, an environment variable and a key in the settings file.
macro_rules! settings {
    ($($(#[$attribute:meta])* $name:ident: $type:ty = $variable:literal;)*) => {
        #[derive(clap::Args, Default, Deserialize)]
        #[serde(deny_unknown_fields)]
        #[command(next_help_heading = "Settings")]
        pub struct Given {
            /// The settings file [default: rolebook.toml, if it exists]
            #[arg(long, global = true, env = "ROLEBOOK_CONFIG", value_name = "FILE")]
            #[serde(skip)]
            pub(super) config: Option<PathBuf>,
            $(#[arg(long, global = true, env = $variable)] $(#[$attribute])* pub(super) $name: Option<$type>,)*
        }

        const VARIABLES: &[&str] = &["ROLEBOOK_CONFIG", $($variable),*];

        impl Given {
            pub(super) fn or(self, other: Self) -> Self {
                Self { config: self.config, $($name: self.$name.or(other.$name),)* }
            }
        }
    };
}

/// A list in the settings file, and one text with semicolons in a flag or a variable.
#[derive(Clone, Default, Deserialize)]
#[serde(transparent)]
pub(super) struct Extensions(pub Vec<String>);

impl From<String> for Extensions {
    fn from(list: String) -> Self {
        Self(list.split(';').filter(|declaration| !declaration.trim().is_empty()).map(str::to_owned).collect())
    }
}

/// A list in the settings file, and one text with commas in a flag or a variable.
#[derive(Clone, Default, Deserialize)]
#[serde(transparent)]
pub(super) struct Words(pub Vec<String>);

impl From<String> for Words {
    fn from(list: String) -> Self {
        Self(list.split([',', ';', ' ']).filter(|word| !word.is_empty()).map(str::to_owned).collect())
    }
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum LogFormat {
    #[default]
    Text,
    Json,
}

/// The `ROLEBOOK_*` variables that match no setting. They are no error, since Kubernetes sets such variables for a
/// service named `rolebook`.
pub(super) fn unknown_variables() -> impl Iterator<Item = String> {
    let names = std::env::vars_os().map(|(name, _)| name.to_string_lossy().into_owned());
    names.filter(|name| name.starts_with("ROLEBOOK_") && !VARIABLES.contains(&name.as_str()))
}

settings! {
    /// Where the database and outgoing mail live [default: rolebook-data]
    #[arg(value_name = "DIR")]
    data: PathBuf = "ROLEBOOK_DATA";
    /// A SurrealDB server to use instead, as ws://HOST:PORT or wss://HOST:PORT, optionally with /NAMESPACE/DATABASE
    #[arg(value_name = "URL", hide_env_values = true)]
    database: Secret = "ROLEBOOK_DATABASE";
    /// The user there
    #[arg(value_name = "NAME")]
    database_user: String = "ROLEBOOK_DATABASE_USER";
    /// Their password
    #[arg(value_name = "PASSWORD", hide_env_values = true)]
    database_password: Secret = "ROLEBOOK_DATABASE_PASSWORD";
    /// The key that seals stored secrets, such as the credentials of targets; prefer the variable or a file
    #[arg(value_name = "KEY", hide_env_values = true)]
    secret_key: Secret = "ROLEBOOK_SECRET_KEY";
    /// The key that it replaces, until every node has been started with both
    #[arg(value_name = "KEY", hide_env_values = true)]
    previous_secret_key: Secret = "ROLEBOOK_PREVIOUS_SECRET_KEY";
    /// A file with that key [default for the embedded database: secret-key in the data directory, made on first use]
    #[arg(value_name = "FILE")]
    secret_key_file: PathBuf = "ROLEBOOK_SECRET_KEY_FILE";
    /// The public age keys to which backups are encrypted, separated by commas
    #[arg(value_name = "LIST")]
    backup_recipients: Words = "ROLEBOOK_BACKUP_RECIPIENTS";
    /// A passphrase that encrypts and opens backups instead
    #[arg(value_name = "PASSPHRASE", hide_env_values = true)]
    backup_passphrase: Secret = "ROLEBOOK_BACKUP_PASSPHRASE";
    /// The folder to which the server writes encrypted backups by itself
    #[arg(value_name = "DIR")]
    backup_folder: PathBuf = "ROLEBOOK_BACKUP_FOLDER";
    /// The time from one of those backups to the next [default: 24]
    #[arg(value_name = "HOURS")]
    backup_hours: u32 = "ROLEBOOK_BACKUP_HOURS";
    /// How many of them are kept [default: 14]
    #[arg(value_name = "COUNT")]
    backups_kept: u32 = "ROLEBOOK_BACKUPS_KEPT";
    /// The email addresses to which the server sends a proof of the history [default: none]
    #[arg(value_name = "ADDRESSES")]
    proof_recipients: Words = "ROLEBOOK_PROOF_RECIPIENTS";
    /// The time from one of those proofs to the next [default: 24]
    #[arg(value_name = "HOURS")]
    proof_hours: u32 = "ROLEBOOK_PROOF_HOURS";
    /// How much the embedded database gathers in memory before it writes a new file [default: 16384]
    #[arg(value_name = "KILOBYTES")]
    write_buffer_kilobytes: u32 = "ROLEBOOK_WRITE_BUFFER_KILOBYTES";
    /// The folder from which sources may fetch files [default: none]
    #[arg(value_name = "DIR")]
    import_folder: PathBuf = "ROLEBOOK_IMPORT_FOLDER";
    /// The address to serve on [default: 127.0.0.1:8080]
    #[arg(value_name = "ADDRESS")]
    listen: String = "ROLEBOOK_LISTEN";
    /// Where browsers reach the server; https turns on secure cookies
    #[arg(value_name = "URL")]
    public_url: String = "ROLEBOOK_PUBLIC_URL";
    /// The proxies whose X-Forwarded-For counts, as addresses or networks, separated by commas
    #[arg(value_name = "LIST")]
    trusted_proxies: Words = "ROLEBOOK_TRUSTED_PROXIES";
    /// A bearer token that opens /metrics, and nothing else
    #[arg(value_name = "TOKEN", hide_env_values = true)]
    metrics_token: Secret = "ROLEBOOK_METRICS_TOKEN";
    /// A PEM file with the certificate and its chain, for HTTPS and LDAP; it is read again when it changes
    #[arg(value_name = "FILE")]
    tls_cert: PathBuf = "ROLEBOOK_TLS_CERT";
    /// A PEM file with its private key
    #[arg(value_name = "FILE")]
    tls_key: PathBuf = "ROLEBOOK_TLS_KEY";
    /// Where to serve LDAP, such as 0.0.0.0:636; separate several by commas [default: nowhere]
    #[arg(value_name = "ADDRESS")]
    ldap_listen: String = "ROLEBOOK_LDAP_LISTEN";
    /// The name below which the LDAP service has its entries [default: dc=rolebook]
    #[arg(value_name = "DN")]
    ldap_base: String = "ROLEBOOK_LDAP_BASE";
    /// Take LDAP passwords without TLS from other hosts too [default: false]
    #[arg(value_name = "true|false", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    ldap_allows_plain: bool = "ROLEBOOK_LDAP_ALLOWS_PLAIN";
    /// Fill an empty directory with a sample corporation when serving
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    demo: bool = "ROLEBOOK_DEMO";
    /// The first password of `admin`; prefer the variable, as others can read a command line
    #[arg(value_name = "PASSWORD", hide_env_values = true)]
    admin_password: Secret = "ROLEBOOK_ADMIN_PASSWORD";
    /// Minutes without a request after which a session ends [default: 30]
    #[arg(value_name = "MINUTES")]
    session_idle_minutes: u32 = "ROLEBOOK_SESSION_IDLE_MINUTES";
    /// Hours after which a session ends in any case [default: 12]
    #[arg(value_name = "HOURS")]
    session_hours: u32 = "ROLEBOOK_SESSION_HOURS";
    /// Failed sign-ins in 15 minutes that lock an account for the rest of them [default: 10]
    #[arg(value_name = "NUMBER")]
    failed_sign_ins_per_account: u32 = "ROLEBOOK_FAILED_SIGN_INS_PER_ACCOUNT";
    /// The same for all sign-ins from one address [default: 50]
    #[arg(value_name = "NUMBER")]
    failed_sign_ins_per_address: u32 = "ROLEBOOK_FAILED_SIGN_INS_PER_ADDRESS";
    /// Registrations and password links that one address can ask for in an hour [default: 30]
    #[arg(value_name = "NUMBER")]
    mails_per_address: u32 = "ROLEBOOK_MAILS_PER_ADDRESS";
    /// Addresses or networks without these limits per address, such as an office, separated by commas
    #[arg(value_name = "LIST")]
    trusted_networks: Words = "ROLEBOOK_TRUSTED_NETWORKS";
    /// The sender of mail [default: the user of smtp_url if that is an address, or else rolebook@ the host of public_url]
    #[arg(value_name = "MAILBOX")]
    mail_from: String = "ROLEBOOK_MAIL_FROM";
    /// The mail server, as smtps://USER:PASSWORD@HOST or smtp://USER:PASSWORD@HOST?tls=required [default: write files]
    #[arg(value_name = "URL", hide_env_values = true)]
    smtp_url: Secret = "ROLEBOOK_SMTP_URL";
    /// Where to get a token for a mail server that needs XOAUTH2, such as Exchange Online
    #[arg(value_name = "URL")]
    smtp_token_url: String = "ROLEBOOK_SMTP_TOKEN_URL";
    /// Rolebook's client ID there
    #[arg(value_name = "ID")]
    smtp_client_id: String = "ROLEBOOK_SMTP_CLIENT_ID";
    /// Rolebook's client secret there
    #[arg(value_name = "SECRET", hide_env_values = true)]
    smtp_client_secret: Secret = "ROLEBOOK_SMTP_CLIENT_SECRET";
    /// The scope of the token [default: https://outlook.office365.com/.default]
    #[arg(value_name = "SCOPE")]
    smtp_scope: String = "ROLEBOOK_SMTP_SCOPE";
    /// A text file with the policy that people accept on registering
    #[arg(value_name = "FILE")]
    policy_file: PathBuf = "ROLEBOOK_POLICY_FILE";
    /// The security class from which a second factor is required
    #[arg(value_name = "CLASS")]
    second_factor_class: u32 = "ROLEBOOK_SECOND_FACTOR_CLASS";
    /// The issuer of an OpenID Connect provider through which people can sign in
    #[arg(value_name = "URL")]
    provider_issuer: String = "ROLEBOOK_PROVIDER_ISSUER";
    /// What the sign-in page calls it [default: its host]
    #[arg(value_name = "NAME")]
    provider_name: String = "ROLEBOOK_PROVIDER_NAME";
    /// Rolebook's client ID there
    #[arg(value_name = "ID")]
    provider_client_id: String = "ROLEBOOK_PROVIDER_CLIENT_ID";
    /// Rolebook's client secret there
    #[arg(value_name = "SECRET", hide_env_values = true)]
    provider_client_secret: Secret = "ROLEBOOK_PROVIDER_CLIENT_SECRET";
    /// Link an account to the person with its verified address, unless they are an administrator [default: false]
    #[arg(value_name = "true|false", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    provider_links_by_email: bool = "ROLEBOOK_PROVIDER_LINKS_BY_EMAIL";
    /// Link an account to the person whose username equals this claim, such as `upn`, unless they are an administrator
    #[arg(value_name = "CLAIM")]
    provider_match_claim: String = "ROLEBOOK_PROVIDER_MATCH_CLAIM";
    /// Compare that claim with this source's key for each person, instead of their username
    #[arg(value_name = "NAME")]
    provider_match_source: String = "ROLEBOOK_PROVIDER_MATCH_SOURCE";
    /// Create a person for an account that belongs to nobody [default: false]
    #[arg(value_name = "true|false", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    provider_creates_people: bool = "ROLEBOOK_PROVIDER_CREATES_PEOPLE";
    /// Let people sign in with a password [default: true]
    #[arg(value_name = "true|false", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    password_sign_in: bool = "ROLEBOOK_PASSWORD_SIGN_IN";
    /// The zone in which first and last days are counted, such as Europe/Berlin [default: UTC]
    #[arg(value_name = "ZONE")]
    time_zone: String = "ROLEBOOK_TIME_ZONE";
    /// For so many days after someone stopped being active, they can be erased only at their own request
    #[arg(value_name = "DAYS")]
    retention_days: u32 = "ROLEBOOK_RETENTION_DAYS";
    /// What the top level of the tree is called
    #[arg(value_name = "NAME")]
    corporation_name: String = "ROLEBOOK_CORPORATION_NAME";
    /// The form of its IDs [default: ###]
    #[arg(value_name = "PATTERN")]
    corporation_id_pattern: String = "ROLEBOOK_CORPORATION_ID_PATTERN";
    /// What the second level is called
    #[arg(value_name = "NAME")]
    company_name: String = "ROLEBOOK_COMPANY_NAME";
    /// The form of its IDs [default: ###]
    #[arg(value_name = "PATTERN")]
    company_id_pattern: String = "ROLEBOOK_COMPANY_ID_PATTERN";
    /// What the levels below are called
    #[arg(value_name = "NAME")]
    unit_name: String = "ROLEBOOK_UNIT_NAME";
    /// The form of their IDs [default: {company}######]
    #[arg(value_name = "PATTERN")]
    unit_id_pattern: String = "ROLEBOOK_UNIT_ID_PATTERN";
    /// Further fields of a person, as NAME:LABEL:TYPE[:required], separated by semicolons
    #[arg(value_name = "LIST")]
    extensions: Extensions = "ROLEBOOK_EXTENSIONS";
    /// What to log, such as `debug` [default: error,rolebook=info]
    #[arg(value_name = "FILTER")]
    log: String = "ROLEBOOK_LOG";
    /// The form of log lines [default: text]
    #[arg(value_name = "FORMAT")]
    log_format: LogFormat = "ROLEBOOK_LOG_FORMAT";
}
