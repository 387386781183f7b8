//! Settings: a flag wins over a `ROLEBOOK_*` variable, which wins over a key in `rolebook.toml`.

mod given;
mod listening;
mod mail;
mod sealing;
mod sign_in;

use std::fs::File;
use std::io::Read;
use std::net::{IpAddr, SocketAddr};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use chrono::{TimeDelta, Utc};
pub use given::{Given, LogFormat};
use ipnet::IpNet;
use listening::LdapSettings;
use model::records::{Class, Configuration, IdPattern, Level, LevelSettings, Secret};
pub use sealing::{KEY_FILE, KEY_LEAST, KeySource};
use services::{DatabaseServer, Encryption, NodeOptions};
use url::Url;

use self::given::Words;

const POLICY_LIMIT: u64 = 256 * 1024;
const DEFAULT_FILE: &str = "rolebook.toml";

#[derive(Clone)]
pub struct Settings {
    pub data: PathBuf,
    pub database: Option<DatabaseServer>,
    pub secret_key: KeySource,
    pub backup_encryption: Encryption,
    pub backup_passphrase: Option<Secret>,
    /// In bytes.
    pub write_buffer: usize,
    pub trusted_proxies: Vec<IpNet>,
    pub metrics_token: Option<Secret>,
    pub listen: SocketAddr,
    pub tls_files: Option<(PathBuf, PathBuf)>,
    pub ldap: LdapSettings,
    pub public_url: Option<Url>,
    pub demo: bool,
    pub admin_password: Option<Secret>,
    pub log: String,
    pub log_format: LogFormat,
    pub node: NodeOptions,
}

impl Settings {
    pub fn resolve(given: Given) -> Result<Self, String> {
        let file = given.config.clone().or_else(|| Some(PathBuf::from(DEFAULT_FILE)).filter(|path| path.exists()));
        let given = given.or(file.as_deref().map(read_file).transpose()?.unwrap_or_default());
        let (configuration, login_provider, database) =
            (configuration(&given)?, sign_in::login_provider(&given)?, database(&given)?);
        let public_url = given.public_url.as_deref().map(public_url).transpose()?;
        let (smtp, mail_sender) = (mail::smtp(&given)?, mail::sender(&given, public_url.as_ref())?);
        let (tls_files, ldap) = (listening::tls_files(&given)?, listening::ldap(&given)?);
        let limits = sign_in::limits(&given)?;
        let write_buffer = within("write_buffer_kilobytes", given.write_buffer_kilobytes.unwrap_or(16_384), 1 << 20)?;

        let data = given.data.clone().map_or_else(|| "rolebook-data".into(), with_home);
        let secret_key = sealing::key_source(&given, &data, database.is_none())?;
        let (backup_encryption, backup_passphrase) =
            (sealing::backup_encryption(&given)?, given.backup_passphrase.clone());
        let backups = sealing::backup_schedule(&given, &backup_encryption)?;
        let proofs = mail::proof_schedule(&given)?;

        let admin_password = given.admin_password.filter(|password| !password.expose().is_empty());
        if let Some(Err(problem)) = admin_password.as_ref().map(Secret::check_as_password) {
            return Err(format!("admin_password: {}", problem.message(model::Language::English)));
        }
        let listen = given.listen.as_deref().unwrap_or("127.0.0.1:8080");

        if data.to_string_lossy().contains('?') {
            return Err("data: the path must not contain `?`, after which SurrealDB would read options".to_owned());
        }
        let listen = listening::address("listen", listen)?;
        let node = NodeOptions {
            smtp,
            limits,
            public_url: public_url.clone().map_or_else(|| own_url(listen, tls_files.is_some()), Ok)?,
            ldap: None,
            backups,
            proofs,
            policy: given.policy_file.map(with_home).as_deref().map(read_policy).transpose()?,
            login_provider,
            password_sign_in: given.password_sign_in.unwrap_or(true),
            background: None,
            configuration,
            clock: Arc::new(Utc::now),
            session_idle: TimeDelta::minutes(within(
                "session_idle_minutes",
                given.session_idle_minutes.unwrap_or(30),
                525_600,
            )?),
            session_lifetime: TimeDelta::hours(within("session_hours", given.session_hours.unwrap_or(12), 8760)?),
            mail_folder: data.join("mail"),
            import_folder: given.import_folder.clone(),
            mail_sender,
        };
        Ok(Self {
            data,
            database,
            secret_key,
            backup_encryption,
            backup_passphrase,
            write_buffer: write_buffer as usize * 1024,
            trusted_proxies: networks("trusted_proxies", given.trusted_proxies.as_ref())?,
            metrics_token: given.metrics_token.filter(|token| !token.expose().is_empty()),
            log_format: given.log_format.unwrap_or_default(),
            listen,
            tls_files,
            ldap,
            public_url,
            demo: given.demo.unwrap_or(false),
            admin_password,
            log: log_filter(given.log.as_deref().unwrap_or("error,rolebook=info"))?,
            node,
        })
    }

    /// Prints a message for the operator. If the log is JSON, the message is logged, so that the output stays valid
    /// JSON.
    pub fn remark(&self, message: &str) {
        match self.log_format {
            LogFormat::Text => tell!("{message}"),
            LogFormat::Json => tracing::warn!("{message}"),
        }
    }

    pub fn remark_on_unknown_variables(&self) {
        let names: Vec<String> = given::unknown_variables().collect();
        if !names.is_empty() {
            self.remark(&format!("Ignored, as there is no such setting: {}.", names.join(", ")));
        }
    }
}

/// Builds the log filter. Errors are logged unless `given` says otherwise. SurrealDB's error about a dropped
/// transaction is turned off, since it only means that a client disconnected.
fn log_filter(given: &str) -> Result<String, String> {
    // Refuse a bare word that is not a level. It would be taken for a module's name, and silence all other modules.
    let is_unknown =
        |part: &&str| !part.contains('=') && part.trim().parse::<tracing::level_filters::LevelFilter>().is_err();
    match given.split(',').find(is_unknown) {
        Some(word) => Err(format!("log: `{word}` is not error, warn, info, debug, trace, off or MODULE=LEVEL")),
        None => Ok(format!("error,surrealdb_datastore::tr=off,{given}")),
    }
}

fn networks(name: &str, list: Option<&Words>) -> Result<Vec<IpNet>, String> {
    let network = |text: &String| {
        let parsed = text.parse().ok().or_else(|| text.parse::<IpAddr>().ok().map(IpNet::from));
        parsed.ok_or(format!("{name}: `{text}` is not like 10.0.0.5 or 10.0.0.0/24"))
    };
    list.iter().flat_map(|list| &list.0).map(network).collect()
}

/// No message quotes the URL, which may hold a password.
fn database(given: &Given) -> Result<Option<DatabaseServer>, String> {
    let Some(text) = given.database.as_ref().map(Secret::expose).filter(|text| !text.is_empty()) else {
        let has_user = given.database_user.as_ref().is_some_and(|name| !name.is_empty());
        return if has_user { Err("database: it is needed with database_user".to_owned()) } else { Ok(None) };
    };
    let wrong = || "database: write ws://HOST:PORT or wss://HOST:PORT, optionally with /NAMESPACE/DATABASE".to_owned();
    let url: Url = text.parse().map_err(|_| wrong())?;
    // SurrealDB serves HTTP and WebSocket on the same port.
    let scheme = match url.scheme() {
        "ws" | "http" => "ws",
        "wss" | "https" => "wss",
        _ => return Err(wrong()),
    };
    let (namespace, database) = match url.path().split('/').filter(|part| !part.is_empty()).collect::<Vec<_>>()[..] {
        [] | ["rpc"] => (None, None),
        [namespace, database] => (Some(namespace.to_owned()), Some(database.to_owned())),
        _ => return Err(wrong()),
    };

    let name = given.database_user.clone().or(Some(decoded(url.username()))).filter(|name| !name.is_empty());
    let password = given.database_password.clone().or(url.password().map(|password| decoded(password).into()));
    if name.is_some() != password.is_some() {
        return Err("database_user and database_password are needed together".to_owned());
    }
    let address = format!("{scheme}://{}", &url[url::Position::BeforeHost..url::Position::AfterPort]);
    Ok(Some(DatabaseServer { address, namespace, database, user: name.zip(password) }))
}

fn decoded(part: &str) -> String {
    percent_encoding::percent_decode_str(part).decode_utf8_lossy().into_owned()
}

/// Expands a leading `~`, which no shell has done for a path in the settings file.
fn with_home(path: PathBuf) -> PathBuf {
    path.strip_prefix("~").ok().and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or(path)
}

fn read_file(path: &Path) -> Result<Given, String> {
    let name = path.display();
    let text =
        formats::import::decode_text(&std::fs::read(path).map_err(|error| format!("cannot read {name}: {error}"))?);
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

pub fn own_url(address: SocketAddr, has_tls: bool) -> Result<Url, String> {
    let scheme = if has_tls { "https" } else { "http" };
    format!("{scheme}://{address}/").parse().map_err(|_| format!("public_url: it is needed with the address {address}"))
}

fn read_policy(path: &Path) -> Result<String, String> {
    let wrong = |cause: &dyn std::fmt::Display| format!("policy_file: {}: {cause}", path.display());
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(POLICY_LIMIT + 1).read_to_end(&mut bytes))
        .map_err(|error| wrong(&error))?;
    // Normalize the text, so that the policy's version does not depend on the file's encoding or line endings.
    let text = formats::import::decode_text(&bytes).replace("\r\n", "\n").replace('\r', "\n").trim().to_owned();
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
    let time_zone = given.time_zone.clone().unwrap_or_else(|| defaults.time_zone.clone());
    if !services::is_time_zone(&time_zone) {
        return Err(format!("time_zone must be an IANA name such as Europe/Berlin or UTC, not `{time_zone}`"));
    }
    given.retention_days.map(|days| within("retention_days", days, 36_500)).transpose()?;
    Ok(Configuration {
        retention_days: given.retention_days,
        time_zone,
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
