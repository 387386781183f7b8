use model::records::RoleId;
use services::Dataset;

use crate::shop::{order, stock};
use crate::support::*;

#[tokio::test]
async fn no_table_and_no_file_keeps_a_trace_of_an_erased_person() {
    let world = World::new().await;
    let ([news, ledger, hidden], ben) = (stock(&world).await, world.person("ben", &[FINANCE]).await);
    let admin = |key: &str| world.admin.with_header("idempotency-key", key);
    let company = world.company_admin().await;
    world.give_address(&company, "company").await;

    // She leaves her name wherever one can be left, also under a former name and as an administrator.
    let mut zora = world.member("zorana", &[FINANCE]).await;
    let lmid = zora.lmid;
    zora.address = "203.0.113.77:1".parse().unwrap();
    admin("1")
        .edit("users", lmid, json!({"first_name": "Zelda", "telephone": "040 9911", "extensions": {"room": "Attic"}}))
        .await
        .ok();
    admin("2").edit("organizations", FINANCE, json!({"manager": lmid})).await.ok();
    world.admin.grant(lmid, OrgAdminTag).await.ok();
    world.admin.delegate(lmid, OrgUserAdmin, FINANCE).await.ok();
    zora.grant(ben, hidden).await.ok();
    zora.grant(lmid, hidden).await.refused(403, "own_assignments");
    admin("3").edit("users", ben, json!({"title": "Dr."})).await.ok();
    zora.try_sign_in("zorana", "guess", "").await.refused(401, "wrong_credentials");
    order(&zora, news).await.ok();
    order(&zora, ledger).await.ok();
    zora.confirming(
        "security/create-token",
        json!({"details": {"name": "Zelda's script", "valid_until": world.in_days(1)}}),
    )
    .await
    .ok();
    zora.confirming("security/begin-second-factor", json!({})).await.ok();
    zora.confirming("profile/change-email", json!({"email": "zelda@private.example"})).await.ok();
    world.node.deliver_mail().await;
    zora.confirming("profile/ask-for-erasure", json!({})).await.ok();

    let traces = ["zorana", "zelda", "040 9911", "attic", "month <b>end", "203.0.113.77", "argon2"];
    let found = async || {
        let files = std::fs::read_dir(&world.options.mail_folder)
            .unwrap()
            .map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap());
        let all = (world.dump().await + &files.collect::<String>()).to_lowercase();
        traces.into_iter().filter(|trace| all.contains(trace)).collect::<Vec<_>>()
    };
    assert_eq!(found().await, traces);
    assert_eq!(company.first_names(json!({"attention": "erasure_requested"})).await, ["Zelda"]);
    let (entries, other_node) = (world.export(Dataset::History).await.len(), world.second_node().await);
    company.on("users/erase", lmid).await.ok();
    assert_eq!(found().await, [""; 0]);

    assert!(!zora.is_signed_in().await && world.export(Dataset::History).await.len() > entries);
    let history = world.admin.call("history/search", json!({"person": lmid, "action": "erased"})).await.ok();
    assert_eq!(each(&history, "/label"), [format!("Erased person {lmid}")]);
    assert_eq!(world.admin.assignment(ben, hidden).await["origin"], json!({"kind": "erased", "link": lmid}));
    let holders = |role: RoleId| json!({"of": {"kind": "role", "id": role.to_string()}, "at": world.now()});
    assert_eq!(world.admin.call("history/holdings", holders(news)).await.ok()["total"], 0);
    assert_eq!(other_node.node.directory().await.unwrap(), world.node.directory().await.unwrap());
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn erasing_needs_the_right_to_manage_and_spares_the_last_super_administrator() {
    let world = World::new().await;
    let unit = world.unit_admin().await;
    unit.on("users/erase", world.person("anna", &[STORES]).await).await.refused(404, "not_found");
    unit.on("users/erase", world.appoint("senior", FINANCE, &[CompanyAdminTag]).await.lmid)
        .await
        .refused(403, "ceiling_above_own_class");
    unit.on("users/erase", unit.lmid).await.refused(403, "erases_own_account");
    let peer = world.appoint("peer", OTHER, &[ImsAdminTag, ImsUserAdmin]).await;
    peer.on("users/erase", world.admin.lmid).await.refused(409, "last_super_administrator");

    world.admin.grant(peer.lmid, SuperAdmin).await.ok();
    peer.on("users/erase", world.admin.lmid).await.ok();
    assert!(!world.operator.needs_first_password().await.unwrap());
}

#[tokio::test]
async fn a_wish_for_erasure_reaches_the_administrators_and_can_be_taken_back() {
    let world = World::new().await;
    let (unit, anna) = (world.unit_admin().await, world.member("anna", &[FINANCE]).await);
    world.give_address(&unit, "unit").await;
    anna.confirming("profile/ask-for-erasure", json!({})).await.ok();
    assert!(world.only_mail().await.text.contains(&format!("/users/{}", anna.lmid)));
    anna.call("profile/cancel-erasure", json!({})).await.ok();
    assert_eq!(unit.user(anna.lmid).await["erasure_requested_at"], Value::Null);
}

#[tokio::test]
async fn the_download_has_the_persons_data_and_no_secret_or_other_name() {
    let world = World::new().await;
    let ([_, ledger, hidden], anna) = (stock(&world).await, world.member("anna", &[FINANCE]).await);
    world.company_admin().await.grant(anna.lmid, hidden).await.ok();
    order(&anna, ledger).await.ok();

    let data = anna.call("profile/download", json!({})).await.ok();
    assert_eq!(data["person"]["details"]["email"], "anna@example.org");
    assert_eq!([&data["roles"][0]["role"]["name"], &data["requests"][0]["role"]["name"]], ["hidden", "ledger"]);
    assert!(each(&data["history"], "/event").contains(&json!("signed_in")));
    assert!(!data.to_string().contains("argon2") && !data.to_string().contains("company Test"), "{data}");
}

#[tokio::test]
async fn a_stored_response_that_only_shares_the_digits_is_kept() {
    let world = World::new().await;
    let (anna, admin) = (world.person("anna", &[]).await, world.admin.with_header("idempotency-key", "a"));
    let create = async || admin.create_user("ben", &[], json!({"telephone": format!("040 {anna}1")})).await.ok();
    let ben = create().await;
    world.admin.on("users/erase", anna).await.ok();
    assert_eq!(create().await, ben);
}

#[tokio::test]
async fn an_erased_holder_shows_on_a_past_date_without_a_name() {
    let world = World::new().await;
    let (admin, role) = (&world.admin, world.role("read", json!({})).await);
    let (anna, before) = (world.person("anna", &[]).await, world.now());
    world.pass(TimeDelta::days(1));
    admin.grant(anna, role).await.ok();
    let during = world.now();
    world.pass(TimeDelta::days(1));
    admin.on("users/erase", anna).await.ok();

    let holders = async |at| {
        admin.call("history/holdings", json!({"of": {"kind": "role", "id": role.to_string()}, "at": at})).await.ok()
    };
    let found = holders(during).await;
    assert_eq!(
        (each(&found, "/person"), each(&found, "/erased")),
        (vec![json!({"kind": "person", "id": anna.to_string(), "name": ""})], vec![json!(true)])
    );
    for at in [before, world.now()] {
        assert_eq!(holders(at).await["total"], 0);
    }
    let missing = admin.call("pickers/missing-people", json!({"people": [anna, admin.lmid]})).await.ok();
    assert_eq!(missing, json!([anna]));
}
