//! Signing in through a provider, which here is another Rolebook on this machine.

use std::net::SocketAddr;

use rules::account::FirstSignIn;
use services::{LoginProvider, NodeOptions, Provider};
use tokio::net::TcpListener;

use crate::support::*;

struct Pair {
    provider: World,
    world: World,
}

impl Pair {
    async fn new(links_by_email: bool, creates_people: bool) -> Self {
        let (listener, provider) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), World::new().await);
        let issuer = format!("http://{}", listener.local_addr().unwrap());
        let provider = provider
            .with_options(NodeOptions { public_url: issuer.parse().unwrap(), ..provider.options.clone() })
            .await;
        let service = provider.stranger.router.clone().into_make_service_with_connect_info::<SocketAddr>();
        tokio::spawn(axum::serve(listener, service).into_future());
        let client =
            provider.client("Rolebook", json!({"redirect_uris": ["https://ims.example.org/sign-on/callback"]})).await;
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let login_provider = LoginProvider {
            name: "Central".into(),
            provider: Provider {
                issuer,
                client_id: text(&client.public_id),
                client_secret: Some(text(&client.secret).into()),
            },
            first_sign_in: FirstSignIn { links_by_email, creates_people, links_by_claim: None },
        };
        let world = World::new().await;
        Self {
            provider,
            world: world
                .with_options(NodeOptions { login_provider: Some(login_provider), ..world.options.clone() })
                .await,
        }
    }

    /// The browser as it comes back, and the address that it is sent to.
    async fn trip(&self, browser: &Persona, start: &str, name: &str) -> (Persona, String) {
        let left = browser.visit(start).await;
        let next = &left.location()[left.location().find("/oauth/").unwrap()..];
        let back = self
            .provider
            .stranger
            .submit("/sign-on/password", json!({"name": name, "password": PASSWORD, "next": next}))
            .await;
        (browser.keeping(&left), back.location().strip_prefix("https://ims.example.org").unwrap().to_owned())
    }

    /// As whom the provider's account gets in.
    async fn sign_in_federated(&self, name: &str) -> Option<u64> {
        let (browser, address) = self.trip(&self.world.stranger, "/sign-on/start", name).await;
        browser.keeping(&browser.visit(&address).await).call("session/current", json!({})).await.ok()["lmid"].as_u64()
    }
}

#[tokio::test]
async fn an_address_links_once_and_never_an_administrator() {
    let pair = Pair::new(true, false).await;
    let Pair { provider, world } = &pair;
    let (there, anna) = (provider.member("anna", &[]).await, world.member("anna", &[]).await);
    assert_eq!(pair.sign_in_federated("anna").await, Some(anna.lmid));
    provider.give_address(&there, "elsewhere").await;
    provider
        .admin
        .edit("users", provider.member("heir", &[]).await.lmid, json!({"email": "anna@example.org"}))
        .await
        .ok();
    assert_eq!((pair.sign_in_federated("anna").await, pair.sign_in_federated("heir").await), (Some(anna.lmid), None));

    provider.member("chief", &[]).await;
    let chief = world.member("chief", &[]).await;
    for role in [ImsAdminTag, SuperAdmin] {
        world.admin.grant(chief.lmid, role).await.ok();
    }
    assert_eq!(pair.sign_in_federated("chief").await, None);
    let link = async || {
        let (browser, address) = pair.trip(&chief, "/sign-on/start?link=1", "chief").await;
        browser.visit(&address).await
    };
    link().await.shows(403, "role=\"alert\"");
    chief.confirming("security/begin-link", json!({})).await.ok();
    assert_eq!(link().await.location(), "/profile/security");
    assert_eq!(pair.sign_in_federated("chief").await, Some(chief.lmid));

    world.admin.on("users/disable", anna.lmid).await.ok();
    assert_eq!(pair.sign_in_federated("anna").await, None);
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn creation_takes_over_nobody_and_an_answer_is_its_browsers_alone() {
    let pair = Pair::new(false, true).await;
    let Pair { provider, world } = &pair;
    world.member("anna", &[]).await;
    for name in ["anna", "newcomer"] {
        provider.member(name, &[]).await;
    }
    assert_eq!(pair.sign_in_federated("anna").await, None);
    let created = pair.sign_in_federated("newcomer").await;
    assert_eq!(world.admin.user(created.unwrap()).await["details"]["email"], "newcomer@example.org");
    assert_eq!(pair.sign_in_federated("newcomer").await, created);

    let (_, address) = pair.trip(&world.stranger, "/sign-on/start", "newcomer").await;
    for browser in [world.stranger.clone(), pair.trip(&world.stranger, "/sign-on/start", "newcomer").await.0] {
        assert!(!browser.keeping(&browser.visit(&address).await).is_signed_in().await);
    }
}

#[tokio::test]
async fn without_passwords_only_a_rescued_administrator_uses_one_for_a_day() {
    let world = World::new().await;
    world.member("anna", &[]).await;
    let world = world.with_options(NodeOptions { password_sign_in: false, ..world.options.clone() }).await;
    world.stranger.try_sign_in("anna", PASSWORD, "").await.refused(403, "password_sign_in_off");
    world.operator.reset_administrator(&PASSWORD.to_owned().into()).await.unwrap();
    world.stranger.try_sign_in("admin", PASSWORD, "").await.ok();
    world.stranger.try_sign_in("anna", PASSWORD, "").await.refused(401, "wrong_credentials");
    world.pass(TimeDelta::hours(24));
    world.stranger.try_sign_in("admin", PASSWORD, "").await.refused(403, "password_sign_in_off");
}

#[tokio::test]
async fn only_a_recent_sign_in_at_the_provider_confirms_a_sensitive_change() {
    let pair = Pair::new(false, true).await;
    let (Pair { provider, world }, there) = (&pair, pair.provider.member("anna", &[]).await);
    // The provider answers from its session, as one does that ignores what was asked.
    let silently = async |start: &str| {
        let left = world.stranger.visit(start).await;
        let request =
            left.location()[left.location().find("/oauth/").unwrap()..].replace("max_age", "x").replace("prompt", "y");
        let (browser, back) = (world.stranger.keeping(&left), there.visit(&request).await);
        browser.keeping(&browser.visit(back.location().strip_prefix("https://ims.example.org").unwrap()).await)
    };
    let pass = |minutes| [provider, world].iter().for_each(|side| side.pass(TimeDelta::minutes(minutes)));
    pass(2);
    assert!(!silently("/sign-on/start?again=1").await.is_signed_in().await);
    pass(9);
    let anna = silently("/sign-on/start").await;
    anna.call("security/begin-second-factor", json!({"current_password": ""})).await.refused(403, "sign_in_again");

    // An older tab's answer does not spoil the newer one's.
    let (anna, older) = pair.trip(&anna, "/sign-on/start", "anna").await;
    let (anna, address) = pair.trip(&anna, "/sign-on/start?again=1", "anna").await;
    let anna = anna.keeping(&anna.visit(&older).await);
    let anna = anna.keeping(&anna.visit(&address).await);
    anna.call("security/begin-second-factor", json!({"current_password": ""})).await.ok();
}

#[tokio::test]
async fn two_tabs_can_sign_in_in_either_order() {
    let pair = Pair::new(false, true).await;
    pair.provider.member("anna", &[]).await;
    let (browser, older) = pair.trip(&pair.world.stranger, "/sign-on/start?next=/one", "anna").await;
    let (browser, newer) = pair.trip(&browser, "/sign-on/start?next=/two", "anna").await;
    let first = browser.visit(&older).await;
    assert_eq!([first.location(), browser.keeping(&first).visit(&newer).await.location()], ["/one", "/two"]);
}
