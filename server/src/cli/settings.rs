//! Settings: a flag wins over a `ROLEBOOK_*` variable, which wins over a key in `rolebook.toml`.

use std::fs::File;
use std::io::Read;
use std::net::{SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use chrono::{TimeDelta, Utc};
use domain::model::{Class, Configuration, IdPattern, Level, LevelSettings, Secret, is_safe_target};
use domain::propose::FirstSignIn;
use serde::Deserialize;
use url::Url;

use crate::service::{NodeOptions, Smtp, Upstream};

const POLICY_LIMIT: u64 = 256 * 1024;
const DEFAULT_FILE: &str = "rolebook.toml";

/// Declares each setting once, as a flag, a variable and a key.
macro_rules! settings {
    ($($(#[$attribute:meta])* $name:ident: $type:ty = $variable:literal;)*) => {
        #[derive(clap::Args, Default, Deserialize)]
        #[serde(deny_unknown_fields)]
        #[command(next_help_heading = "Settings")]
        pub struct Given {
            /// The settings file [default: rolebook.toml, if it exists]
            #[arg(long, global = true, env = "ROLEBOOK_CONFIG", value_name = "FILE")]
            #[serde(skip)]
            config: Option<PathBuf>,
            $(#[arg(long, global = true, env = $variable)] $(#[$attribute])* $name: Option<$type>,)*
        }

        impl Given {
            fn or(self, other: Self) -> Self {
                Self { config: self.config, $($name: self.$name.or(other.$name),)* }
            }
        }
    };
}

/// A list in the settings file, and one text with semicolons in a flag or a variable.
#[derive(Clone, Default, Deserialize)]
#[serde(transparent)]
struct Extensions(Vec<String>);

impl From<String> for Extensions {
    fn from(list: String) -> Self {
        Self(list.split(';').filter(|declaration| !declaration.trim().is_empty()).map(str::to_owned).collect())
    }
}

settings! {
    /// Where the database and outgoing mail live [default: rolebook-data]
    #[arg(value_name = "DIR")]
    data: PathBuf = "ROLEBOOK_DATA";
    /// The address to serve on [default: 127.0.0.1:8080]
    #[arg(value_name = "ADDRESS")]
    listen: String = "ROLEBOOK_LISTEN";
    /// Where browsers reach the server; https turns on secure cookies
    #[arg(value_name = "URL")]
    public_url: String = "ROLEBOOK_PUBLIC_URL";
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
    /// The sender of mail [default: Rolebook <rolebook@localhost>]
    #[arg(value_name = "MAILBOX")]
    mail_from: String = "ROLEBOOK_MAIL_FROM";
    /// The mail server, as smtps://USER:PASSWORD@HOST or smtp://USER:PASSWORD@HOST?tls=required [default: write files]
    #[arg(value_name = "URL", hide_env_values = true)]
    smtp_url: Secret = "ROLEBOOK_SMTP_URL";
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
    /// Create a person for an account that belongs to nobody [default: false]
    #[arg(value_name = "true|false", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    provider_creates_people: bool = "ROLEBOOK_PROVIDER_CREATES_PEOPLE";
    /// Let people sign in with a password [default: true]
    #[arg(value_name = "true|false", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    password_sign_in: bool = "ROLEBOOK_PASSWORD_SIGN_IN";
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
}

#[derive(Clone)]
pub struct Settings {
    pub data: PathBuf,
    pub listen: SocketAddr,
    pub public_url: Option<Url>,
    pub demo: bool,
    pub admin_password: Option<Secret>,
    pub log: String,
    pub node: NodeOptions,
}

impl Settings {
    pub fn resolve(given: Given) -> Result<Self, String> {
        let file = given.config.clone().or_else(|| Some(PathBuf::from(DEFAULT_FILE)).filter(|path| path.exists()));
        let given = given.or(file.as_deref().map(read_file).transpose()?.unwrap_or_default());
        let (configuration, upstream) = (configuration(&given)?, upstream(&given)?);

        let admin_password = given.admin_password.filter(|password| !password.expose().is_empty());
        if let Some(Err(problem)) = admin_password.as_ref().map(Secret::check_as_password) {
            return Err(format!("admin_password: {}", problem.message(domain::Language::English)));
        }
        let listen = given.listen.as_deref().unwrap_or("127.0.0.1:8080");
        let mail_from = given.mail_from.as_deref().unwrap_or("Rolebook <rolebook@localhost>");
        let data = given.data.map_or_else(|| "rolebook-data".into(), with_home);
        let public_url = given.public_url.as_deref().map(public_url).transpose()?;
        let listen: SocketAddr = (listen.to_socket_addrs().ok().and_then(|mut found| found.next()))
            .ok_or(format!("listen: `{listen}` is not like 127.0.0.1:8080"))?;
        let node = NodeOptions {
            smtp: given.smtp_url.as_ref().filter(|url| !url.expose().is_empty()).map(smtp).transpose()?,
            public_url: public_url.clone().map_or_else(|| own_url(listen), Ok)?,
            policy: given.policy_file.map(with_home).as_deref().map(read_policy).transpose()?,
            upstream,
            password_sign_in: given.password_sign_in.unwrap_or(true),
            configuration,
            clock: Arc::new(Utc::now),
            session_idle: TimeDelta::minutes(within(
                "session_idle_minutes",
                given.session_idle_minutes.unwrap_or(30),
                525_600,
            )?),
            session_lifetime: TimeDelta::hours(within("session_hours", given.session_hours.unwrap_or(12), 8760)?),
            mail_folder: data.join("mail"),
            mail_sender: mail_from
                .parse()
                .map_err(|_| format!("mail_from: `{mail_from}` is not like Name <name@example.org>"))?,
        };
        Ok(Self {
            data,
            listen,
            public_url,
            demo: given.demo.unwrap_or(false),
            admin_password,
            log: given.log.unwrap_or_else(|| "error,rolebook=info".to_owned()),
            node,
        })
    }
}

/// No shell has expanded a `~` in the settings file.
fn with_home(path: PathBuf) -> PathBuf {
    path.strip_prefix("~").ok().and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or(path)
}

fn read_file(path: &Path) -> Result<Given, String> {
    let name = path.display();
    let text =
        crate::import::decode_text(&std::fs::read(path).map_err(|error| format!("cannot read {name}: {error}"))?);
    toml::from_str(&text).map_err(|error| {
        let line =
            error.span().and_then(|span| text.get(..span.start)).map_or(1, |before| before.matches('\n').count() + 1);
        format!("{name}, line {line}: {}", error.message().trim())
    })
}

fn within(name: &str, value: u32, most: u32) -> Result<i64, String> {
    if (1..=most).contains(&value) { Ok(value.into()) } else { Err(format!("{name}: use a number from 1 to {most}")) }
}

fn public_url(text: &str) -> Result<Url, String> {
    let usable = |url: &Url| ["http", "https"].contains(&url.scheme()) && url.path() == "/" && url.query().is_none();
    text.parse()
        .ok()
        .filter(usable)
        .ok_or(format!("public_url: `{text}` is not like https://ims.example.org, without a path"))
}

pub fn own_url(address: SocketAddr) -> Result<Url, String> {
    format!("http://{address}/").parse().map_err(|_| format!("public_url: it is needed with the address {address}"))
}

/// No message quotes the URL, which may hold a password.
fn smtp(url: &Secret) -> Result<Smtp, String> {
    let wrong = || {
        "smtp_url: write smtps://USER:PASSWORD@HOST, smtp://USER:PASSWORD@HOST?tls=required, or smtp://HOST:PORT"
            .to_owned()
    };
    let parts: Url = url.expose().parse().map_err(|_| wrong())?;
    let is_encrypted =
        parts.scheme() == "smtps" || parts.query_pairs().any(|(name, value)| name == "tls" && value == "required");
    let is_local = parts.host_str().is_some_and(|host| ["localhost", "127.0.0.1", "[::1]"].contains(&host));
    if parts.password().is_some() && !is_encrypted && !is_local {
        return Err("smtp_url: this would send the password unencrypted; use smtps://, or add ?tls=required".to_owned());
    }
    if parts.query_pairs().any(|(name, _)| name != "tls") {
        return Err(wrong());
    }
    Ok(Smtp::from_url(url.expose()).map_err(|_| wrong())?.build())
}

fn upstream(given: &Given) -> Result<Option<Upstream>, String> {
    let Some(issuer) = given.provider_issuer.clone().filter(|issuer| !issuer.is_empty()) else {
        let is_needed = given.password_sign_in == Some(false) || given.provider_client_id.is_some();
        return if is_needed {
            Err("provider_issuer: it is needed with provider_client_id, and without password_sign_in".to_owned())
        } else {
            Ok(None)
        };
    };
    let url = issuer
        .parse::<Url>()
        .ok()
        .filter(|url| url.scheme().starts_with("http") && url.query().is_none() && is_safe_target(&issuer));
    let host = url
        .as_ref()
        .and_then(Url::host_str)
        .ok_or(format!("provider_issuer: `{issuer}` is not like https://login.example.org/realms/staff"))?;
    Ok(Some(Upstream {
        name: given.provider_name.clone().unwrap_or_else(|| host.to_owned()),
        client_id: given.provider_client_id.clone().ok_or("provider_client_id: it is needed with provider_issuer")?,
        client_secret: given.provider_client_secret.clone().filter(|secret| !secret.expose().is_empty()),
        first_sign_in: FirstSignIn {
            links_by_email: given.provider_links_by_email.unwrap_or(false),
            creates_people: given.provider_creates_people.unwrap_or(false),
        },
        issuer,
    }))
}

fn read_policy(path: &Path) -> Result<String, String> {
    let wrong = |cause: &dyn std::fmt::Display| format!("policy_file: {}: {cause}", path.display());
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(POLICY_LIMIT + 1).read_to_end(&mut bytes))
        .map_err(|error| wrong(&error))?;
    // The same words are the same version, however the file was saved.
    let text = crate::import::decode_text(&bytes).replace("\r\n", "\n").replace('\r', "\n").trim().to_owned();
    match text {
        _ if bytes.len() as u64 > POLICY_LIMIT => Err(wrong(&format!("it is larger than {} kB", POLICY_LIMIT / 1024))),
        _ if text.is_empty() => Err(wrong(&"it is empty")),
        _ if text.contains('\0') || text.starts_with("%PDF") => Err(wrong(&"it is not plain text")),
        text => Ok(text),
    }
}

fn configuration(given: &Given) -> Result<Configuration, String> {
    let defaults = Configuration::default();
    let level = |level: Level, name: &Option<String>, pattern: &Option<String>| {
        let pattern = pattern.as_deref().unwrap_or(defaults.level(level).id_pattern.as_str());
        Ok::<_, String>(LevelSettings { name: name.clone(), id_pattern: IdPattern::parse(pattern, level)? })
    };
    given.second_factor_class.map(|class| within("second_factor_class", class, Class::HIGHEST.0)).transpose()?;
    Ok(Configuration {
        second_factor_class: given.second_factor_class.map(Class),
        corporation: level(Level::Corporation, &given.corporation_name, &given.corporation_id_pattern)?,
        company: level(Level::Company, &given.company_name, &given.company_id_pattern)?,
        unit: level(Level::Unit, &given.unit_name, &given.unit_id_pattern)?,
        extensions: given
            .extensions
            .iter()
            .flat_map(|list| &list.0)
            .map(|declaration| declaration.parse())
            .collect::<Result<_, _>>()?,
    })
}
