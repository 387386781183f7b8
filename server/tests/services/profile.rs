use crate::support::*;

async fn save(person: &Persona, changes: Value, beside: Value) -> Answer {
    let profile = person.get("profile").await;
    let request = json!({"version": profile["version"], "details": merged(profile["details"].clone(), changes)});
    person.call("profile/update", merged(request, beside)).await
}

#[tokio::test]
async fn people_edit_their_own_fields_and_nothing_else() {
    let world = World::new().await;
    let (anna, ben) = (world.member("anna", &[FINANCE]).await, world.person("ben", &[]).await);
    assert_eq!(
        save(&anna, json!({"mobile": "0049 171 1234567"}), json!({})).await.ok()["details"]["mobile"],
        "+491711234567"
    );

    let before = world.node.directory().await.unwrap();
    for extra in [
        json!({"id": ben}),
        json!({"security_class": 80}),
        json!({"units": [STORES]}),
        json!({"status": "disabled"}),
        json!({"email": "a@example.org"}),
        json!({"tenant": 1}),
    ] {
        save(&anna, extra.clone(), json!({})).await.refused(400, "malformed_request");
        save(&anna, json!({"title": "Dr."}), extra).await.refused(400, "malformed_request");
    }
    save(&anna, json!({"title": "Dr."}), json!({"version": 1})).await.refused(409, "stale_version");
    assert_eq!(world.node.directory().await.unwrap(), before);
    assert_eq!(anna.get("profile").await["units"], json!([["Group", "Freight", "Finance"]]));
}

#[tokio::test]
async fn a_member_reaches_no_administration_and_no_profile_without_the_role() {
    let world = World::new().await;
    let anna = world.member("anna", &[FINANCE]).await;
    for function in ["users/search", "requests/search", "history/search", "status/get", "roles/search"] {
        anna.call(function, json!({})).await.refused(403, "missing_right");
    }
    world.admin.withdraw(anna.lmid, MyProfileUser).await.ok();
    for function in ["profile/get", "profile/download", "shop/get", "security/get", "profile/cancel-erasure"] {
        anna.call(function, json!({})).await.refused(403, "missing_right");
    }
}

#[tokio::test]
async fn what_a_source_owns_stays_its_own() {
    let world = World::new().await;
    world.import(entry("ada", "sn: Quill\nmail: ada@example.org")).await;
    world.admin.set_password(world.find("ada").await["lmid"].as_u64().unwrap(), PASSWORD).await.ok();
    let ada = world.session("ada", "").await;

    save(&ada, json!({"last_name": "Pen"}), json!({})).await.refused(403, "owned_by_source");
    ada.confirming("profile/change-email", json!({"email": "new@example.org"})).await.refused(403, "owned_by_source");
    ada.confirming("profile/change-username", json!({"username": "pen"})).await.refused(403, "owned_by_source");
    save(&ada, json!({"title": "Dr."}), json!({})).await.ok();
}

#[tokio::test]
async fn a_sensitive_change_needs_the_password_and_guesses_are_limited() {
    let world = World::new().await;
    let anna = world.member("anna", &[]).await;
    let changes = [
        ("profile/change-email", json!({"email": "new@example.org"})),
        ("profile/change-username", json!({"username": "new"})),
        ("profile/change-password", json!({"password": "another long one"})),
        ("profile/ask-for-erasure", json!({})),
        ("security/begin-second-factor", json!({})),
        ("security/remove-second-factor", json!({})),
        ("security/renew-recovery-codes", json!({})),
        ("security/create-token", json!({"details": {}})),
    ];
    for (function, request) in changes.iter().cycle().take(10) {
        anna.call(function, merged(request.clone(), json!({"current_password": "guess"})))
            .await
            .refused(403, "wrong_password");
    }
    anna.confirming("profile/ask-for-erasure", json!({})).await.refused(429, "too_many_attempts");
}

#[tokio::test]
async fn a_username_cannot_take_an_address_or_another_name() {
    let world = World::new().await;
    let anna = world.member("anna", &[]).await;
    let rename = async |name: &str| anna.confirming("profile/change-username", json!({"username": name})).await;
    rename("boss＠example.org").await.invalid("username", "username_like_address");
    rename("ADMIN").await.refused(409, "sign_in_name_taken");
    rename("annie").await.ok();
    assert_eq!(world.session("annie", "").await.lmid, anna.lmid);
}

#[tokio::test]
async fn a_new_password_is_long_and_uncommon_and_ends_the_other_sessions() {
    let world = World::new().await;
    let (anna, elsewhere) = (world.member("anna", &[]).await, world.session("anna", "").await);
    let change = async |password: &str| anna.confirming("profile/change-password", json!({"password": password})).await;
    change("short").await.invalid("password", "password_too_short");
    change("1234567890").await.invalid("password", "common_password");
    change("only lower case words").await.ok();

    assert_eq!((anna.is_signed_in().await, elsewhere.is_signed_in().await), (true, false));
    assert_eq!(world.recipients().await, ["anna@example.org"]);
    world.stranger.try_sign_in("anna", "only lower case words", "").await.ok();
}

#[tokio::test]
async fn sessions_are_listed_and_ended_by_their_holder_alone() {
    let world = World::new().await;
    let (anna, ben) = (world.member("anna", &[]).await, world.member("ben", &[]).await);
    world.pass(TimeDelta::seconds(1));
    world.stranger.try_sign_in("anna", "guess", "").await.refused(401, "wrong_credentials");
    world.pass(TimeDelta::seconds(1));
    let phone = world.stranger.with_header("user-agent", "Mozilla/5.0 (Linux; Android 14) Chrome/120.0 Safari/537.36");
    phone.try_sign_in("anna", PASSWORD, "").await.ok();

    let security = anna.get("security").await;
    assert_eq!(each(&security["sessions"], "/browser"), ["Chrome, Android", ""]);
    assert_eq!(each(&security["sessions"], "/is_current"), [false, true]);
    assert_eq!(each(&security["sign_ins"], "/action"), ["signed_in", "sign_in_failed", "signed_in"]);
    let id = &security["sessions"][0]["id"];
    ben.on("security/end-session", id).await.refused(404, "not_found");
    anna.on("security/end-session", id).await.ok();
    assert_eq!(each(&anna.get("security").await["sessions"], "/is_current"), [true]);
}

#[tokio::test]
async fn a_personal_token_ends_on_its_date_or_when_revoked() {
    let world = World::new().await;
    let (anna, ben) = (world.member("anna", &[]).await, world.member("ben", &[]).await);
    let create = async |end: Value| {
        let keyed = anna.with_header("idempotency-key", end.to_string());
        keyed.confirming("security/create-token", json!({"details": {"name": "script", "valid_until": end}})).await
    };
    let bearer =
        |token: Value| world.stranger.with_header("authorization", format!("Bearer {}", token.as_str().unwrap()));
    create(Value::Null).await.invalid("valid_until", "required");
    create(json!(world.in_days(400))).await.invalid("valid_until", "token_too_long");

    let revoked = bearer(create(json!(world.in_days(9))).await.ok());
    let id = anna.get("security").await["tokens"][0]["id"].take();
    ben.on("security/revoke-token", &id).await.refused(404, "not_found");
    anna.on("security/revoke-token", &id).await.ok();
    assert!(!revoked.is_signed_in().await);

    let token = create(json!(world.in_days(1))).await.ok();
    assert!(!world.dump().await.contains(token.as_str().unwrap()));
    let expiring = bearer(token);
    assert!(expiring.is_signed_in().await);
    world.pass(TimeDelta::days(1));
    assert!(!expiring.is_signed_in().await);
}
