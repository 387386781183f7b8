//! Passkeys, as a whole sign-in and as the second factor.

use model::records::{Class, Configuration};
use services::NodeOptions;

use crate::support::*;

async fn with_passkey(world: &World, name: &str) -> (Persona, Authenticator) {
    let (person, mut phone) = (world.member(name, &[]).await, Authenticator::new());
    phone.add_to(&person).await.ok();
    (person, phone)
}

async fn remove_first(person: &Persona) -> Answer {
    person.confirming("security/remove-passkey", json!({"id": person.get("security").await["passkeys"][0]["id"]})).await
}

#[tokio::test]
async fn a_passkey_signs_in_without_a_name_and_a_password_alone_no_longer_does() {
    let world = World::new().await;
    let (anna, mut phone) = (world.member("anna", &[]).await, Authenticator::new());
    let elsewhere = world.session("anna", "").await;
    phone.add_to(&anna).await.ok();
    assert!(!elsewhere.is_signed_in().await && world.recipients().await == ["anna@example.org"]);
    world.stranger.try_sign_in("anna", PASSWORD, "123456").await.refused(401, "passkey_needed");

    let browser = world.stranger.keeping(&phone.sign_in(&world).await);
    assert_eq!(
        decoded(&world.client("erp", json!({})).await.tokens(&browser).await["id_token"], 1)["amr"],
        json!(["pop", "mfa"])
    );
    let listed = anna.get("security").await["passkeys"][0].take();
    assert_eq!((&listed["name"], &listed["used_at"]), (&json!("Phone"), &json!(world.now())));
    world.assert_a_restart_loads_the_same().await;

    remove_first(&anna).await.ok();
    assert!(anna.is_signed_in().await && !browser.is_signed_in().await);
    phone.sign_in(&world).await.refused(400, "passkey_refused");
    world.stranger.try_sign_in("anna", PASSWORD, "").await.ok();
}

#[tokio::test]
async fn an_answer_counts_once_and_only_if_all_of_it_fits() {
    let world = World::new().await;
    let ((anna, mut phone), (ben, mut other)) = (with_passkey(&world, "anna").await, with_passkey(&world, "ben").await);
    let send = async |answer: &Value| world.stranger.call("session/use-passkey", answer.clone()).await.status;
    let answer = phone.answer_for(&world).await;
    assert_eq!([send(&answer).await, send(&answer).await], [200, 400]);
    let late = phone.answer_for(&world).await;
    world.pass(TimeDelta::minutes(5));
    assert_eq!(send(&late).await, 400);
    let faults: [fn(&mut Authenticator); 3] =
        [|it| it.origin = "https://ims.example.com", |it| it.verifies_user = false, |it| it.counter = 0];
    for fault in faults {
        fault(&mut phone);
        phone.sign_in(&world).await.refused(400, "passkey_refused");
        (phone.origin, phone.verifies_user, phone.counter) = ("https://ims.example.org", true, 100);
    }

    // Ben registers a key under the ID of Anna's, and claims to be her.
    other.id = phone.id;
    other.add_to(&ben).await.ok();
    other.user = phone.user.clone();
    other.sign_in(&world).await.refused(400, "passkey_refused");
    let hers = anna.confirming("security/begin-passkey", json!({})).await.ok();
    ben.call("security/add-passkey", Authenticator::new().create(&hers)).await.refused(400, "passkey_refused");
    assert_eq!(phone.sign_in(&world).await.ok()["lmid"], anna.lmid);
    world.admin.on("users/disable", anna.lmid).await.ok();
    assert_eq!(phone.sign_in(&world).await.body["code"], "cannot_sign_in");
}

#[tokio::test]
async fn after_a_password_only_that_persons_passkey_goes_on() {
    let world = World::new().await;
    let ((_, mut phone), (_, mut other)) = (with_passkey(&world, "anna").await, with_passkey(&world, "ben").await);
    let page = world.stranger.submit("/sign-on/password", json!({"name": "anna", "password": PASSWORD})).await;
    page.shows(200, "Finish signing in with your passkey");
    let ticket =
        page.body.as_str().unwrap().split_once("name=\"ticket\" value=\"").unwrap().1.split('"').next().unwrap();
    let go_on = async |key: &mut Authenticator| {
        let answer = key.answer_for(&world).await;
        let fields = json!({"ticket": ticket, "challenge": answer["ticket"], "credential": answer["credential"], "next": "/profile"});
        world.stranger.submit("/sign-on/passkey", fields).await
    };
    go_on(&mut other).await.shows(400, "was not accepted");
    assert_eq!(go_on(&mut phone).await.location(), "/profile");

    let world = world.with_options(NodeOptions { password_sign_in: false, ..world.options.clone() }).await;
    assert_eq!(phone.sign_in(&world).await.body["code"], "password_sign_in_off");
}

#[tokio::test]
async fn a_passkey_meets_the_demand_for_a_second_factor_and_goes_with_clearing_or_erasure() {
    let world = World::new().await;
    let ((anna, mut phone), (ben, _)) = (with_passkey(&world, "anna").await, with_passkey(&world, "ben").await);
    let configuration = Configuration { second_factor_class: Some(Class(10)), ..Configuration::default() };
    let strict = world.with_options(NodeOptions { configuration, ..world.options.clone() }).await;
    let signed_in = phone.sign_in(&strict).await;
    remove_first(&strict.stranger.keeping(&signed_in)).await.refused(403, "must_keep_second_factor");
    assert_eq!(signed_in.ok()["needs_second_factor"], false);

    world.admin.on("users/clear-second-factor", anna.lmid).await.ok();
    world.admin.on("users/erase", ben.lmid).await.ok();
    phone.sign_in(&world).await.refused(400, "passkey_refused");
    assert!(!world.dump().await.contains("Phone"));
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn an_invitation_is_taken_up_with_a_passkey_in_place_of_a_password() {
    let (world, mut phone) = (World::new().await, Authenticator::new());
    let lmid = world.admin.create_user("anna", &[], json!({"email": "anna@example.org"})).await.ok()["lmid"].take();
    world.admin.on("users/invite", &lmid).await.ok();
    let (stranger, token) = (&world.stranger, json!({"token": world.only_mail().await.token()}));
    let policy = stranger.call("account/inspect-link", token.clone()).await.ok()["policy"]["version"].take();
    let passkey = phone.create(&stranger.call("account/begin-passkey", token.clone()).await.ok());
    stranger.call("account/use-link", merged(token.clone(), json!({"passkey": passkey, "policy": policy}))).await.ok();
    assert_eq!(stranger.call("account/begin-passkey", token).await.body["code"], "link_invalid");
    assert_eq!(world.admin.on("users/invite", &lmid).await.body["code"], "has_password");

    let anna = stranger.keeping(&phone.sign_in(&world).await);
    remove_first(&anna).await.refused(409, "last_passkey");
    world.pass(TimeDelta::minutes(11));
    assert_eq!(
        anna.call("security/begin-passkey", json!({"current_password": ""})).await.body["code"],
        "sign_in_again"
    );
}
