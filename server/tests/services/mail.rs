use std::sync::{Arc, Mutex};

use base64::Engine;
use services::{NodeOptions, Oauth, Smtp};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

use crate::support::*;

#[derive(Default)]
struct Mailbox {
    is_down: bool,
    /// The server never answers once this address is named as a recipient.
    stalls_on: Option<&'static str>,
    stalled: usize,
    /// The reply to every recipient, in place of accepting them.
    refusal: Option<&'static str>,
    recipients: Vec<String>,
    credentials: Vec<u8>,
    received: Vec<Mail>,
}

/// Just enough SMTP for one message.
async fn converse(stream: TcpStream, mailbox: &Mutex<Mailbox>) -> std::io::Result<()> {
    let (reader, mut writer) = stream.into_split();
    if mailbox.lock().unwrap().is_down {
        return writer.write_all(b"421 closed for repairs\r\n").await;
    }
    writer.write_all(b"220 ready\r\n").await?;
    let (mut lines, mut message) = (BufReader::new(reader).lines(), None::<String>);
    while let Some(line) = lines.next_line().await? {
        if mailbox.lock().unwrap().stalls_on.is_some_and(|address| line.contains(address)) {
            mailbox.lock().unwrap().stalled += 1;
            std::future::pending::<()>().await;
        }
        let mut mailbox_answer = || match (&mut message, line.split(' ').collect::<Vec<_>>().as_slice()) {
            (Some(text), ["."]) => {
                mailbox.lock().unwrap().received.push(Mail::parse(text.as_bytes()));
                message = None;
                "250 taken\r\n"
            }
            (Some(text), _) => {
                *text += &format!("{line}\r\n");
                ""
            }
            (None, ["EHLO", _]) => "250-hello\r\n250 AUTH PLAIN XOAUTH2\r\n",
            (None, ["AUTH", _, encoded]) => {
                mailbox.lock().unwrap().credentials =
                    base64::engine::general_purpose::STANDARD.decode(encoded).unwrap();
                "235 welcome\r\n"
            }
            (None, ["RCPT", recipient]) => {
                let mut mailbox = mailbox.lock().unwrap();
                mailbox.recipients.push((*recipient).to_owned());
                mailbox.refusal.unwrap_or("250 fine\r\n")
            }
            (None, ["DATA"]) => {
                message = Some(String::new());
                "354 go on\r\n"
            }
            (None, _) => "250 fine\r\n",
        };
        writer.write_all(mailbox_answer().as_bytes()).await?;
    }
    Ok(())
}

async fn with_server(query: &str) -> (World, Arc<Mutex<Mailbox>>) {
    signing_in_with(None, query).await
}

async fn signing_in_with(oauth: Option<Oauth>, query: &str) -> (World, Arc<Mutex<Mailbox>>) {
    let (listener, mailbox) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), Arc::<Mutex<Mailbox>>::default());
    let url = format!("smtp://rolebook:s%40cret@{}{query}", listener.local_addr().unwrap());
    let shared = mailbox.clone();
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            let mailbox = shared.clone();
            tokio::spawn(async move { converse(stream, &mailbox).await });
        }
    });
    let world = World::new().await;
    let smtp = Some(Smtp::new(&url, oauth).unwrap());
    (world.with_options(NodeOptions { smtp, ..world.options.clone() }).await, mailbox)
}

async fn ask_for_link(world: &World) {
    world.member("anna", &[]).await;
    world.stranger.call("account/forgot-password", json!({"name": "anna"})).await.ok();
    assert!(world.mail().await.is_empty());
}

#[tokio::test]
async fn mail_outlasts_an_outage_and_a_restart_and_arrives_once() {
    let (world, mailbox) = with_server("").await;
    mailbox.lock().unwrap().is_down = true;
    ask_for_link(&world).await;
    let failure = world.admin.get("status").await["mail"]["failures"][0].take();
    assert!(
        failure["address"] == "anna@example.org" && failure["cause"].as_str().unwrap().contains("closed for repairs"),
        "{failure}"
    );

    mailbox.lock().unwrap().is_down = false;
    let world = world.second_node().await;
    world.node.deliver_mail().await;
    assert_eq!(mailbox.lock().unwrap().received.len(), 0);
    for _ in 0..2 {
        world.pass(TimeDelta::minutes(20));
        world.node.deliver_mail().await;
    }
    let Mailbox { credentials, received, .. } = std::mem::take(&mut *mailbox.lock().unwrap());
    assert_eq!((received.len(), credentials.as_slice()), (1, b"\0rolebook\0s@cret".as_slice()));
    assert_eq!(world.admin.get("status").await["mail"], json!({"uses_smtp": true, "waiting": 0, "failures": []}));
    world.stranger.use_link(&received[0].token(), "another long one").await.ok();
}

#[tokio::test]
async fn a_server_without_the_required_encryption_gets_nothing_and_is_given_up_on() {
    let (world, mailbox) = with_server("?tls=required").await;
    ask_for_link(&world).await;
    assert_eq!(world.admin.get("status").await["mail"]["waiting"], 1);
    world.pass(TimeDelta::days(7));
    world.node.deliver_mail().await;
    assert_eq!(world.admin.get("status").await["mail"]["waiting"], 0);
    let mailbox = mailbox.lock().unwrap();
    assert!(mailbox.received.is_empty() && mailbox.credentials.is_empty());
}

#[tokio::test]
async fn a_password_link_does_not_wait_behind_notices_to_a_slow_server() {
    let (world, mailbox) = with_server("").await;
    mailbox.lock().unwrap().stalls_on = Some("slow.example.org");
    let file = |domain: &str| (0..30).fold("id,email\n".to_owned(), |file, id| format!("{file}{id},p{id}@{domain}\n"));
    world.import(file("slow.example.org")).await;
    // Each old address is told of its change.
    world.import_with(file("example.org"), into("hr"), true).await.unwrap();
    let workers = tokio::spawn(world.node.clone().keep_running_jobs());
    eventually("a notice is stuck", async || mailbox.lock().unwrap().stalled == 1).await;

    world.stranger.call("account/forgot-password", json!({"name": "p7@example.org"})).await.ok();
    eventually("the link arrives", async || !mailbox.lock().unwrap().received.is_empty()).await;
    workers.abort();
    let mailbox = mailbox.lock().unwrap();
    assert_eq!((mailbox.received[0].subject.as_str(), mailbox.stalled), ("Choose a new password", 1));
}

#[tokio::test]
async fn mail_speaks_the_persons_language_and_form_of_address() {
    let world = World::new().await;
    let anna = world.member("anna", &[]).await.lmid;
    for (informal, opening) in [(false, "Sehr geehrte Frau Dr. <Müller>,\n\ndie E-Mail-Adresse"), (true, "Hallo Anna,")]
    {
        let details = json!({"language": "de", "salutation": "mrs", "title": "Dr.", "first_name": "Anna", "last_name": "<Müller>", "informal": informal});
        world.admin.edit("users", anna, details).await.ok();
        world.admin.set_password(anna, PASSWORD).await.ok();
        let mail = world.only_mail().await;
        assert!(mail.text.starts_with(opening) && mail.text.contains("deines Kontos") == informal, "{mail:?}");
        assert!(mail.html.contains("lang=\"de\"") && !mail.html.contains("<Müller>"), "{mail:?}");
    }
}

#[tokio::test]
async fn the_end_of_a_role_is_announced_once_unless_it_goes_on() {
    let world = World::new().await;
    let (read, write) = (world.role("read", json!({})).await, world.role("write", json!({})).await);
    let anna = world.member("anna", &[]).await.lmid;
    let until = |days: i64| json!({"valid_until": world.in_days(days)});
    for role in [read, write] {
        world.admin.grant_with(anna, role, until(30)).await.ok();
    }
    world.admin.grant_with(anna, write, json!({"valid_from": world.in_days(30)})).await.ok();
    let subjects_after = async |days: i64| {
        world.pass(TimeDelta::days(days));
        world.node.run_jobs().await.unwrap();
        world.mail().await.into_iter().map(|mail| mail.subject).collect::<Vec<_>>()
    };

    assert!(subjects_after(22).await.is_empty());
    assert_eq!(subjects_after(1).await, ["“read” ends soon"]);
    assert!(subjects_after(1).await.is_empty());
    world.admin.change(anna, read, until(20)).await.ok();
    assert_eq!(subjects_after(15).await, ["“read” ends soon"]);
}

#[tokio::test]
async fn a_mail_waits_while_the_sender_may_not_send() {
    let (world, mailbox) = with_server("").await;
    mailbox.lock().unwrap().refusal = Some("550 5.7.1 relay denied\r\n");
    ask_for_link(&world).await;
    assert_eq!(world.admin.get("status").await["mail"]["waiting"], 1);
}

#[tokio::test]
async fn a_mail_that_is_refused_for_good_is_tried_once_and_shown_for_a_week() {
    let (world, mailbox) = with_server("").await;
    mailbox.lock().unwrap().refusal = Some("550 no such user\r\n");
    ask_for_link(&world).await;
    world.pass(TimeDelta::days(6));
    world.node.deliver_mail().await;
    let status = world.admin.get("status").await["mail"].take();
    assert_eq!((&status["waiting"], each(&status["failures"], "/rejected")), (&json!(0), vec![json!(true)]));
    world.pass(TimeDelta::days(1));
    world.node.deliver_mail().await;
    assert_eq!(world.admin.get("status").await["mail"]["failures"], json!([]));
    assert_eq!(mailbox.lock().unwrap().recipients.len(), 1);
}

#[tokio::test]
async fn a_refusal_that_concerns_our_settings_is_tried_again() {
    let (world, mailbox) = with_server("").await;
    mailbox.lock().unwrap().refusal = Some("530 sign in first\r\n");
    ask_for_link(&world).await;
    assert_eq!(world.admin.get("status").await["mail"]["waiting"], 1);
}

#[tokio::test]
async fn xoauth2_uses_one_token_for_several_mails_and_an_umlaut_domain_goes_in_punycode() {
    let (listener, forms) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), Arc::<Mutex<Vec<String>>>::default());
    let (token_url, seen) = (format!("http://{}/", listener.local_addr().unwrap()).parse().unwrap(), forms.clone());
    let issue = async move |form: String| {
        seen.lock().unwrap().push(form);
        axum::Json(json!({"access_token": "t0ken", "expires_in": 3599}))
    };
    tokio::spawn(axum::serve(listener, axum::Router::new().fallback(issue)).into_future());
    let oauth = Oauth {
        user: "ims@example.org".into(),
        token_url,
        client_id: "id".into(),
        client_secret: "s&".to_owned().into(),
        scope: "mail".into(),
    };
    let (world, mailbox) = signing_in_with(Some(oauth), "").await;
    for name in ["anna", "ben"] {
        let details = json!({"first_name": name, "last_name": "Test", "email": format!("{name}@bücher.example")});
        world.admin.call("users/create", json!({"details": details, "invite": true})).await.ok();
        world.node.deliver_mail().await;
    }
    let Mailbox { credentials, recipients, received, .. } = std::mem::take(&mut *mailbox.lock().unwrap());
    assert_eq!(
        (received.len(), credentials.as_slice()),
        (2, b"user=ims@example.org\x01auth=Bearer t0ken\x01\x01".as_slice())
    );
    assert_eq!(recipients, ["TO:<anna@xn--bcher-kva.example>", "TO:<ben@xn--bcher-kva.example>"]);
    assert_eq!(*forms.lock().unwrap(), ["grant_type=client_credentials&client_id=id&client_secret=s%26&scope=mail"]);
}
