//! `rolebook serve`

use std::io::Write;
use std::net::SocketAddr;
use std::process::ExitCode;

use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};

use super::settings::own_url;
use super::{Failure, Settings, with_directory};
use crate::http::{Site, router};
use crate::service::{DemoSignIn, Service, random_password};

const SAMPLE_POLICY: &str = "This is a sample policy. Rolebook stores your name, address, roles and sign-ins, and shows them to your administrators. You can download your data, and ask for its erasure.";

pub async fn run(settings: &Settings) -> Result<ExitCode, Failure> {
    // First of all, so that a port in use leaves no data directory behind.
    let listener =
        TcpListener::bind(settings.listen).await.map_err(Failure::during(format!("listen on {}", settings.listen)))?;
    let address = listener.local_addr()?;
    let url = settings.public_url.clone().map_or_else(|| own_url(address), Ok).map_err(Failure::Usage)?;
    let mut settings = settings.clone();
    settings.node.public_url = url.clone();
    if settings.demo {
        settings.node.policy.get_or_insert_with(|| SAMPLE_POLICY.to_owned());
    }
    let settings = &settings;
    with_directory(settings, async |node, service| {
        let mut greeting = if settings.demo { prepare_demo(settings, service).await? } else { String::new() };
        if service.needs_first_password().await? {
            let token = service.new_setup_token().await?;
            greeting += &format!(
                "Choose the password of `admin` through this link, which works once:\n  {url}setup#{}\n",
                token.expose()
            );
        }
        let stop = stop_signal()?;
        if settings.node.smtp.is_none() {
            eprintln!(
                "No mail server is set (smtp_url), so mail is written as .eml files to {}.",
                settings.node.mail_folder.display()
            );
        } else if settings.public_url.is_none() {
            eprintln!("No public_url is set, so links in mail start with {url}.");
        }
        writeln!(std::io::stdout(), "{greeting}Rolebook is running at {url}")?;

        let jobs = [tokio::spawn(node.clone().keep_running_jobs()), tokio::spawn(node.clone().keep_delivering_mail())];
        let site = router(Site { node: node.clone(), public_url: settings.public_url.clone() });
        let served = axum::serve(listener, site.into_make_service_with_connect_info::<SocketAddr>())
            .with_graceful_shutdown(stop)
            .await;
        node.finish_errands().await;
        jobs.iter().for_each(tokio::task::JoinHandle::abort);
        served.map(|()| ExitCode::SUCCESS).map_err(Failure::during("serve"))
    })
    .await
}

/// Fills the directory if it is empty, and words the sign-ins.
async fn prepare_demo(settings: &Settings, service: &Service) -> Result<String, Failure> {
    // A random password is kept, so that a later start can print it again. Otherwise the file only marks the demo.
    let file = settings.data.join("demo-password");
    let password = settings.admin_password.clone().unwrap_or_else(random_password);
    if service.fill_with_demo(&password).await? {
        if service.needs_first_password().await? {
            service.set_first_password(&password).await?;
        } else if settings.admin_password.is_none() {
            eprintln!("`admin` keeps the password that it had.");
        }
        let kept = if settings.admin_password.is_none() { password.expose() } else { "" };
        std::fs::write(&file, kept).map_err(Failure::during(format!("write {}", file.display())))?;
    }
    let Ok(kept) = std::fs::read_to_string(&file) else {
        eprintln!("The directory is not empty, so no sample data was added.");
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
