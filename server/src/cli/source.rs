//! `rolebook source`

use std::path::PathBuf;

use api::sources::{SourceSearch, SourceSecret, Sources};
use api::{ExposedSecret, New, Save};
use model::records::contact::name_key;
use model::records::{SourceDetails, SourceKind};
use rules::transaction::checked_secret;
use services::Service;

use super::{Failure, Settings, with_directory};

#[derive(clap::Args)]
#[group(id = "source")]
pub struct Arguments {
    /// The source's name; a new name makes a new source
    name: String,
    /// The directory's address, as ldaps://HOST or ldap://HOST
    #[arg(long, value_name = "URL", conflicts_with = "file")]
    url: Option<String>,
    /// The entry below which people and units are read
    #[arg(long, value_name = "DN")]
    base: Option<String>,
    /// The entry below which groups are read [default: the base]
    #[arg(long, value_name = "DN")]
    groups_base: Option<String>,
    /// The login that reads the directory [default: none]
    #[arg(long, value_name = "NAME")]
    bind_name: Option<String>,
    /// A file with that login's password, or /dev/stdin
    #[arg(long, value_name = "FILE")]
    password_file: Option<PathBuf>,
    /// A file with the certificate of an authority to trust
    #[arg(long, value_name = "FILE")]
    authority: Option<PathBuf>,
    /// Allow a connection without TLS beyond the loopback address
    #[arg(long, value_name = "true|false", hide_possible_values = true)]
    allows_plain: Option<bool>,
    /// An LDAP filter that people must match
    #[arg(long, value_name = "FILTER")]
    filter: Option<String>,
    /// Have the directory check its people's passwords
    #[arg(long, value_name = "true|false", hide_possible_values = true)]
    checks_passwords: Option<bool>,
    /// The file to fetch instead of a directory, within the import folder; its name can hold one *
    #[arg(long, value_name = "PATH")]
    file: Option<String>,
    /// Among a person's sources, the one with the lowest rank leads [default: 100]
    #[arg(long, value_name = "NUMBER")]
    rank: Option<u32>,
    /// How often a running server fetches, or 0 for only on request [default: 0]
    #[arg(long, value_name = "MINUTES")]
    every: Option<u32>,
}

fn text_of(path: &PathBuf) -> Result<String, Failure> {
    std::fs::read_to_string(path).map_err(Failure::during(format!("read {}", path.display())))
}

impl Arguments {
    /// What is not given stays as it is.
    fn applied_to(&self, mut details: SourceDetails) -> Result<SourceDetails, Failure> {
        details.source_kind = match (&self.url, &self.file) {
            (Some(_), _) => SourceKind::Directory,
            (_, Some(_)) => SourceKind::Folder,
            _ if details.source_kind.fetches() => details.source_kind,
            _ => return Err(Failure::Usage("give --url and --base for a directory, or --file for a file".to_owned())),
        };
        for (given, text) in [
            (&self.url, &mut details.url),
            (&self.base, &mut details.base),
            (&self.groups_base, &mut details.groups_base),
            (&self.bind_name, &mut details.bind_name),
            (&self.filter, &mut details.people_filter),
            (&self.file, &mut details.file_pattern),
            (&self.authority.as_ref().map(text_of).transpose()?, &mut details.authority),
        ] {
            given.iter().for_each(|given| text.clone_from(given));
        }
        details.rank = self.rank.unwrap_or(details.rank);
        details.allows_plain = self.allows_plain.unwrap_or(details.allows_plain);
        details.checks_passwords = self.checks_passwords.unwrap_or(details.checks_passwords);
        details.fetch_minutes = self.every.or(details.fetch_minutes).filter(|minutes| *minutes > 0);
        Ok(details)
    }
}

pub async fn run(arguments: Arguments, settings: &Settings) -> Result<(), Failure> {
    let password = arguments.password_file.as_ref().map(text_of).transpose()?;
    // Before the source is saved, so that a refusal changes nothing.
    let password = password.map(|password| checked_secret(password.into())).transpose()?;
    let work = async |service: &Service| {
        let search = SourceSearch { text: arguments.name.clone(), ..SourceSearch::default() };
        let found = Sources::search(service, search).await?.items;
        let source = match found.into_iter().find(|it| name_key(&it.details.name) == name_key(&arguments.name)) {
            Some(known) if known.details.source_kind == SourceKind::Scim => {
                return Err(
                    model::Refusal::from(model::Problem::SourceTakesNoFiles { source: known.details.name }).into()
                );
            }
            Some(known) => {
                let details = arguments.applied_to(known.details)?;
                Sources::update(service, Save { id: known.id, version: known.version, details }).await?
            }
            None => {
                let blank = SourceDetails { name: arguments.name.clone(), ..SourceDetails::default() };
                Sources::create(service, New { details: arguments.applied_to(blank)? }).await?
            }
        };
        if password.is_none() && !source.has_secret && !source.details.bind_name.is_empty() {
            tell!("No password is stored for this address. --password-file gives one.");
        }
        if let Some(password) = password {
            Sources::set_secret(service, SourceSecret { id: source.id, secret: ExposedSecret(password) }).await?;
        }
        tell!(
            "Saved. `rolebook import --fetch --source {:?} --dry-run` shows what it would import.",
            source.details.name
        );
        Ok(())
    };
    with_directory(settings, work).await
}
