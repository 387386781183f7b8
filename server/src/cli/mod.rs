//! The `rolebook` command. Results go to standard output, and everything else to standard error.

/// Like `eprintln!`, but does not panic if standard error is closed or on a full disk.
macro_rules! tell {
    ($($message:tt)*) => {
        drop(std::io::Write::write_all(&mut std::io::stderr(), (format!($($message)*) + "\n").as_bytes()))
    };
}

mod apply;
mod connections;
mod export;
mod full_disk;
mod import;
mod import_report;
mod listeners;
mod opening;
mod operations;
mod realm_files;
mod runtimes;
mod secret_key;
mod serve;
mod settings;
mod source;

use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use opening::with_directory;
use runtimes::Runtimes;
use services::{Service, random_password};
use settings::{Given, LogFormat, Settings};
use tracing_appender::non_blocking::{NonBlockingBuilder, WorkerGuard};
use tracing_subscriber::EnvFilter;

const LOG_BACKLOG: usize = 10_000;

#[derive(Parser)]
#[command(name = "rolebook", version, about = "Identity administration: people, organizations and application roles")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    given: Given,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the admin tool and its API
    Serve,
    /// Import people, organizational units, assignments, roles or a Keycloak realm
    Import(import::Arguments),
    /// Set up a source that fetches from a directory or from the import folder
    Source(source::Arguments),
    /// Write a part of the directory to standard output
    Export(export::Arguments),
    /// Make the definitions as a file from `export model` has them
    Apply(apply::Arguments),
    /// Manage bearer tokens for the API and for SCIM
    #[command(subcommand)]
    Token(TokenCommand),
    /// Give the first super administrator a new password, and remove their second factor and passkeys
    ResetAdmin,
    /// Remove an extension from all people and from the history
    PurgeExtension { name: String },
    /// Write all data to a file
    Backup { file: PathBuf },
    /// Fill an empty data directory or database from a backup
    Restore {
        file: PathBuf,
        /// The file with the private age key that opens an encrypted backup
        #[arg(long, value_name = "FILE")]
        identity: Option<PathBuf>,
        /// Make a test copy: no passwords, keys or tokens, paused targets and webhooks, and mail only as files
        #[arg(long)]
        as_test: bool,
    },
    /// Replace the key file of the embedded database, and seal the stored secrets anew
    RotateSecretKey,
    /// Check the stored data and its history
    Verify {
        /// Also check that the history still begins with what this file from `export proof` states
        #[arg(long, value_name = "FILE")]
        proof: Option<PathBuf>,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Subcommand)]
enum TokenCommand {
    /// Print a new token
    Create {
        #[command(flatten)]
        holder: Holder,
        /// What the token is for, as the lists of tokens show it
        #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
        name: String,
    },
    /// Revoke all tokens of a person or a source
    Revoke(Holder),
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Holder {
    /// The username or email address of the person as whom it acts in the API
    #[arg(long, value_name = "LOGIN")]
    user: Option<String>,
    /// The source as which it acts in SCIM; a new name makes a new source
    #[arg(long, value_name = "NAME")]
    source: Option<String>,
}

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Failed(String),
    #[error(transparent)]
    Refused(#[from] model::Refusal),
    #[error("cannot write the output: {0}")]
    Output(#[from] std::io::Error),
}

impl Failure {
    fn during(what: impl std::fmt::Display) -> impl FnOnce(std::io::Error) -> Self {
        move |error| Self::Failed(format!("cannot {what}: {error}"))
    }
}

pub fn main() -> ExitCode {
    let Arguments { command, given } = Arguments::parse();
    let (mut log_format, mut _log) = (LogFormat::Text, None);
    let outcome = Settings::resolve(given).map_err(Failure::Usage).and_then(|settings| {
        _log = Some(start_log(&settings)?);
        log_format = settings.log_format;
        run(command, &settings)
    });
    match outcome {
        Ok(status) => status,
        // A closed pipe is no failure, as in `rolebook export users | head`.
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(failure) => {
            match log_format {
                LogFormat::Text => drop(writeln!(std::io::stderr(), "rolebook: {failure}")),
                LogFormat::Json => tracing::error!("{failure}"),
            }
            ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { 1 })
        }
    }
}

/// Dropping the returned guard flushes the log.
fn start_log(settings: &Settings) -> Result<WorkerGuard, Failure> {
    let filter = EnvFilter::try_new(&settings.log).map_err(|error| Failure::Usage(format!("log: {error}")))?;
    // Write from a separate thread, so that a log that nobody reads loses lines instead of blocking requests.
    let (writer, guard) = NonBlockingBuilder::default().buffered_lines_limit(LOG_BACKLOG).finish(std::io::stderr());
    let log = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(writer)
        .with_ansi(false)
        .log_internal_errors(false);
    match settings.log_format {
        LogFormat::Text => log.init(),
        LogFormat::Json => log.json().flatten_event(true).with_span_list(false).init(),
    }
    Ok(guard)
}

fn run(command: Command, settings: &Settings) -> Result<ExitCode, Failure> {
    settings.remark_on_unknown_variables();
    let runtimes = if matches!(command, Command::Serve) { Runtimes::for_server()? } else { Runtimes::for_command()? };
    let mut settings = settings.clone();
    settings.node.background = Some(runtimes.background());
    let settings = &settings;
    runtimes.main.block_on(async {
        match command {
            Command::Serve => serve::run(settings, runtimes.jobs()).await,
            Command::Backup { file } => operations::back_up(&file, settings).await,
            Command::Restore { file, identity, as_test } => {
                operations::restore(&file, identity, as_test, settings).await
            }
            Command::RotateSecretKey => secret_key::rotate(settings).await,
            Command::Verify { proof } => operations::verify(proof.as_deref(), settings).await,
            Command::Completions { shell } => completions(shell),
            Command::Import(arguments) => import::run(arguments, settings).await,
            Command::Source(arguments) => source::run(arguments, settings).await.map(|()| ExitCode::SUCCESS),
            Command::Apply(arguments) => apply::run(arguments, settings).await,
            Command::Export(arguments) => {
                if arguments.needs_data() {
                    operations::require_data(settings)?;
                }
                with_directory(settings, async |service| export::run(arguments, service).await).await
            }
            Command::ResetAdmin => with_directory(settings, async |service| reset_admin(settings, service).await).await,
            Command::PurgeExtension { name } => {
                let count = with_directory(settings, async |service| Ok(service.clone().purge(name).await?)).await?;
                let people = if count == 1 { "person" } else { "people" };
                tell!("The extension is gone from the history, and from {count} {people}.");
                Ok(ExitCode::SUCCESS)
            }
            Command::Token(command) => with_directory(settings, async |service| token(command, service).await).await,
        }
    })
}

fn completions(shell: clap_complete::Shell) -> Result<ExitCode, Failure> {
    // Generate into a buffer, since the generator would panic on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "rolebook", &mut script);
    std::io::stdout().write_all(&script)?;
    Ok(ExitCode::SUCCESS)
}

async fn token(command: TokenCommand, service: &Service) -> Result<ExitCode, Failure> {
    match command {
        TokenCommand::Create { holder: Holder { user, source }, name } => {
            let token = match user {
                Some(user) => service.create_token(&user, &name).await?,
                None => service.create_source_token(&source.unwrap_or_default(), &name).await?,
            };
            writeln!(std::io::stdout(), "{}", token.expose())?;
        }
        TokenCommand::Revoke(Holder { user, source }) => {
            match user {
                Some(user) => service.revoke_tokens(&user).await?,
                None => service.revoke_source_tokens(&source.unwrap_or_default()).await?,
            }
            tell!("The tokens are revoked.");
        }
    }
    Ok(ExitCode::SUCCESS)
}

async fn reset_admin(settings: &Settings, service: &Service) -> Result<ExitCode, Failure> {
    let password = settings.admin_password.clone().unwrap_or_else(random_password);
    let name = service.reset_administrator(&password).await?;
    if settings.admin_password.is_some() {
        tell!("`{name}` now signs in with the password of ROLEBOOK_ADMIN_PASSWORD.");
    } else {
        tell!("`{name}` now signs in with this password; change it in MyProfile:");
        writeln!(std::io::stdout(), "{}", password.expose())?;
    }
    Ok(ExitCode::SUCCESS)
}
