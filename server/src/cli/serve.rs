//! `rolebook serve`

use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use protocols::Site;
use services::{DemoSignIn, Node, Relay, Service, random_password};
use tokio::runtime::Handle;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;

use super::listeners::Listeners;
use super::opening::{Role, start, with_store};
use super::{Failure, Settings, full_disk};
use crate::router;

/// How long a shutdown waits for running requests, imports and commands. Cutting them off after that loses no commit.
const GRACE: Duration = Duration::from_secs(25);
const SAMPLE_POLICY: &str = "This is a sample policy. Rolebook stores your name, address, roles and sign-ins, and shows them to your administrators. You can download your data, and ask for its erasure.";

pub async fn run(settings: &Settings, jobs: Handle) -> Result<ExitCode, Failure> {
    // Bind first, so that no data directory is created if a port is in use.
    let listeners = Listeners::bind(settings).await?;
    let mut settings = settings.clone();
    listeners.complete(&mut settings)?;
    if settings.demo {
        settings.node.policy.get_or_insert_with(|| SAMPLE_POLICY.to_owned());
    }
    let settings = &settings;
    let mut starts_anew = false;
    let outcome = with_store(settings, Role::Server, async |store| {
        let node = start(settings, store).await?;
        let control = settings.control_folder();
        let relay = {
            let background = node.background();
            let _away_from_searches = background.enter();
            store.open_relay(&control).map_err(Failure::during(format!("listen in {}", control.display())))?
        };
        // Catch signals before the greeting fills the demo, so that a signal does not leave it half filled.
        let signal = stop_signal()?;
        let stop = async {
            tokio::select! {
                () = signal => {}
                () = full_disk::has_passed(store, settings) => starts_anew = true,
            }
        };
        let greeting = greeting(settings, &Service::operator(&node), node.is_test_copy()).await?;
        // Ignore write errors: after a restart, the reader of standard output may be gone.
        writeln!(std::io::stdout(), "{greeting}").ok();
        serve(listeners, node, relay, jobs, settings, stop)
            .await
            .map(|()| ExitCode::SUCCESS)
            .map_err(Failure::during("serve"))
    })
    .await;
    if starts_anew { Err(full_disk::start_anew()) } else { outcome }
}

async fn greeting(settings: &Settings, service: &Service, is_test_copy: bool) -> Result<String, Failure> {
    let url = &settings.node.public_url;
    let mut greeting = if settings.demo { prepare_demo(settings, service).await? } else { String::new() };
    if service.needs_first_password().await? {
        let token = service.new_setup_token().await?;
        greeting += &format!(
            "Choose the password of `admin` through this link, which works once:\n  {url}setup#{}\n",
            token.expose()
        );
    }
    if is_test_copy {
        let folder = settings.node.mail_folder.display();
        settings.remark(&format!("This is a test copy, so mail is written as .eml files to {folder}."));
    } else if settings.node.smtp.is_none() {
        let folder = settings.node.mail_folder.display();
        settings.remark(&format!("No mail server is set (smtp_url), so mail is written as .eml files to {folder}."));
    } else if settings.public_url.is_none() {
        settings.remark(&format!("No public_url is set, so links in mail start with {url}."));
    }
    if settings.node.smtp.is_some() && settings.node.mail_sender.email.domain() == "localhost" {
        settings.remark("No mail_from is set, so mail is sent as rolebook@localhost, which most mail servers refuse.");
    }
    if let Some(ldap) = &settings.node.ldap {
        greeting += &format!("LDAP is served at {}, below {}\n", ldap.url, ldap.base);
    }
    Ok(format!("{greeting}Rolebook is running at {url}"))
}

async fn serve(
    listeners: Listeners,
    node: Arc<Node>,
    relay: Option<Relay>,
    jobs: Handle,
    settings: &Settings,
    stop: impl Future<Output = ()>,
) -> std::io::Result<()> {
    let jobs = jobs.spawn(node.clone().keep_running_jobs());
    let (http, tls, _ldap_service) = listeners.start_ldap(&node, settings);
    let site = router(Site {
        has_tls: tls.is_some(),
        public_url: settings.public_url.clone(),
        trusted_proxies: settings.trusted_proxies.clone().into(),
        metrics_token: settings.metrics_token.clone(),
        ..Site::new(node.clone())
    });
    let (stopping, mut told) = watch::channel(());
    let finished = async {
        super::connections::serve(http, tls, site, async move { told.changed().await.unwrap_or_default() }).await;
        node.finish_background_tasks().await;
        if let Some(relay) = &relay {
            relay.until_clients_have_left().await;
        }
        Ok(())
    };
    let overdue = async {
        stop.await;
        tracing::info!("stopping, once what is under way is done");
        drop(stopping);
        tokio::time::sleep(GRACE).await;
        tracing::warn!("cut off what was still under way after {} seconds", GRACE.as_secs());
        Ok(())
    };
    let outcome = tokio::select! { outcome = finished => outcome, outcome = overdue => outcome };
    drop(relay);
    // Retire the node before aborting the jobs. An aborted job's commit would continue while the directory is written
    // out.
    node.prepare_shutdown().await;
    jobs.abort();
    outcome
}

/// Fills the directory with the demo if it is empty, and returns the text that says how to sign in.
async fn prepare_demo(settings: &Settings, service: &Service) -> Result<String, Failure> {
    // The file stores a random password, so that a later start can print it again. With a given password, the file is
    // empty and only marks the directory as a demo.
    let file = settings.data.join("demo-password");
    let password = settings.admin_password.clone().unwrap_or_else(random_password);
    if service.fill_with_demo(&password).await? {
        if service.needs_first_password().await? {
            service.set_first_password(&password).await?;
        } else if settings.admin_password.is_none() {
            settings.remark("`admin` keeps the password that it had.");
        }
        let kept = if settings.admin_password.is_none() { password.expose() } else { "" };
        std::fs::remove_file(&file).ok();
        let folder = if settings.data.exists() { Ok(()) } else { private_folder::create(&settings.data) };
        folder
            .and_then(|()| private_folder::create_file(&file)?.write_all(kept.as_bytes()))
            .map_err(Failure::during(format!("write {}", file.display())))?;
    }
    let Ok(kept) = std::fs::read_to_string(&file) else {
        settings.remark("The directory is not empty, so no sample data was added.");
        return Ok(String::new());
    };
    let shown = if kept.is_empty() { "that of ROLEBOOK_ADMIN_PASSWORD at the first start" } else { &kept };
    let accounts = [DemoSignIn { username: "admin", description: "everything (super administrator)" }]
        .into_iter()
        .chain(DemoSignIn::all());
    let lines: String =
        accounts.map(|DemoSignIn { username, description }| format!("  {username:<10} {description}\n")).collect();
    Ok(format!("Sample data. Sign in as one of these:\n{lines}Password: {shown}\n"))
}

fn stop_signal() -> Result<impl Future<Output = ()>, Failure> {
    let listen = |kind: SignalKind| signal(kind).map_err(Failure::during("listen for signals"));
    let (mut interrupt, mut terminate) = (listen(SignalKind::interrupt())?, listen(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}
