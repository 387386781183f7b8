use model::records::RoleId;

use crate::support::*;

/// A catalogue on FREIGHT in which `news` is self-service, `ledger` on request, and `hidden` not in the shop.
pub async fn stock(world: &World) -> [RoleId; 3] {
    let [news, ledger, hidden] = [
        world.role("news", json!({})).await,
        world.role("ledger", json!({})).await,
        world.role("hidden", json!({})).await,
    ];
    let high = world.role("high", json!({"class": 30})).await;
    let details = json!({"name": "Shop", "roles": [news, ledger, hidden, high], "self_service": [news, high], "on_request": [ledger]});
    world.admin.call("catalogues/create", json!({"details": details, "unit": FREIGHT})).await.ok();
    [news, ledger, hidden]
}

pub async fn order(person: &Persona, role: RoleId) -> Answer {
    person.call("shop/order", json!({"role": role, "details": {"reason": "Month <b>end</b>"}})).await
}

async fn latest_request(person: &Persona) -> Value {
    person.get("shop").await["requests"][0]["id"].take()
}

#[tokio::test]
async fn a_booked_role_is_held_at_once_and_given_back() {
    let world = World::new().await;
    let ([news, ledger, _], anna) = (stock(&world).await, world.member("anna", &[FINANCE]).await);
    world.admin.edit("roles", news, json!({"validity_days": 30})).await.ok();
    anna.call("shop/order", json!({"role": news, "details": {"valid_until": world.in_days(31)}}))
        .await
        .invalid("valid_until", "longer_than_period");
    assert_eq!(order(&anna, news).await.ok(), "booked");
    order(&anna, news).await.refused(409, "already_held");
    let held = anna.get("profile").await["roles"][0].take();
    assert_eq!([&held["origin"]["kind"], &held["valid_until"]], [&json!("booked"), &json!(world.in_days(30))]);
    assert_eq!(world.admin.origins(anna.lmid, news).await, ["booking"]);

    let granted = world.admin.grant(anna.lmid, ledger).await.ok();
    anna.on("shop/give-back", &granted["id"]).await.refused(403, "not_from_shop");
    world.member("ben", &[]).await.on("shop/give-back", &held["id"]).await.refused(404, "not_found");
    world.admin.change(anna.lmid, news, json!({"enabled": false})).await.ok();
    anna.on("shop/give-back", &held["id"]).await.refused(403, "switched_off_by_administrator");
    order(&anna, news).await.refused(403, "switched_off_by_administrator");
    world.admin.change(anna.lmid, news, json!({"enabled": true})).await.ok();
    anna.on("shop/give-back", &held["id"]).await.ok();
    assert!(world.admin.assignments(anna.lmid, news).await.is_empty());
}

#[tokio::test]
async fn self_service_is_no_way_around_segregation_class_or_parameters() {
    let world = World::new().await;
    let ([news, ledger, _], anna) = (stock(&world).await, world.member("anna", &[FINANCE]).await);
    world.admin.edit("roles", ledger, json!({"segregation_filter": "HAS_ROLE('erp:news')"})).await.ok();
    world.admin.grant_with(anna.lmid, ledger, json!({"valid_from": world.in_days(5)})).await.ok();
    order(&anna, news).await.refused(403, "conflicts_with_role");

    let manager = world.appoint("manager", OTHER, &[SupportTag, CatalogueManager]).await;
    let parameters = json!({"parameters": [{"name": "Limit", "mandatory": true}]});
    let open = async |role: RoleId| {
        manager.create("catalogues", json!({"name": "Mine", "roles": [role], "self_service": [role]})).await
    };
    open(world.role("top", json!({"class": 70})).await).await.refused(403, "role_class_too_high");
    open(world.role("pay", parameters.clone()).await).await.invalid("roles", "needs_values");
    world.admin.edit("roles", news, parameters).await.ok();
    assert_eq!(each(&anna.get("shop").await["offers"], "/offer"), ["on_request", "on_request"]);
}

#[tokio::test]
async fn a_request_goes_to_those_who_could_grant_it() {
    let world = World::new().await;
    let ([_, ledger, _], anna) = (stock(&world).await, world.member("anna", &[PAYABLES]).await);
    let (unit, company) = (world.unit_admin().await, world.company_admin().await);
    let stores = world.appoint("stores", STORES, &[OrgAdminTag, OrgUserAdmin]).await;
    for (administrator, name) in [(&unit, "unit"), (&company, "company"), (&stores, "stores")] {
        world.give_address(administrator, name).await;
    }
    anna.call("shop/order", json!({"role": ledger})).await.invalid("reason", "required");
    let details = json!({"reason": "Month <b>end</b>", "valid_until": world.in_days(30)});
    assert_eq!(anna.call("shop/order", json!({"role": ledger, "details": details})).await.ok(), "open");
    order(&anna, ledger).await.refused(409, "already_requested");

    let mail = world.mail().await;
    assert_eq!(mail.iter().map(|mail| &mail.to).collect::<Vec<_>>(), ["company@example.org", "unit@example.org"]);
    assert!(
        mail[0].html.contains("Month &lt;b&gt;end") && mail[0].text.contains("https://ims.example.org/requests"),
        "{mail:?}"
    );
    let id = latest_request(&anna).await;
    assert_eq!(stores.call("requests/search", json!({})).await.ok()["total"], 0);
    stores.on("requests/approve", &id).await.refused(404, "not_found");
    assert!(world.admin.assignments(anna.lmid, ledger).await.is_empty());

    unit.on("requests/approve", &id).await.ok();
    company.on("requests/decline", &id).await.refused(409, "request_closed");
    let held = unit.assignment(anna.lmid, ledger).await;
    assert_eq!(
        [&held["origin"]["link"]["link"]["name"], &held["details"]["valid_until"]],
        [&json!("unit Test"), &json!(world.in_days(30))]
    );
    assert_eq!(world.only_mail().await.subject, "Request approved: ledger");
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn approving_is_a_grant_under_the_rules_of_its_moment() {
    let world = World::new().await;
    let ([news, ledger, _], anna, unit) =
        (stock(&world).await, world.member("anna", &[PAYABLES]).await, world.unit_admin().await);
    order(&anna, ledger).await.ok();
    let id = latest_request(&anna).await;

    world.admin.edit("roles", ledger, json!({"active": false})).await.ok();
    unit.on("requests/approve", &id).await.refused(403, "role_inactive");
    world.admin.edit("roles", ledger, json!({"active": true, "segregation_filter": "HAS_ROLE('erp:news')"})).await.ok();
    order(&anna, news).await.ok();
    unit.on("requests/approve", &id).await.refused(403, "conflicts_with_role");
    assert_eq!(
        each(&unit.call("requests/search", json!({})).await.ok(), "/cannot_approve/code"),
        ["conflicts_with_role"]
    );

    unit.call("requests/decline", json!({"id": id, "answer": "Not with news."})).await.ok();
    assert!(world.only_mail().await.text.contains("Not with news."));
    assert_eq!(each(&anna.get("shop").await["requests"], "/state"), ["declined"]);
}

#[tokio::test]
async fn nobody_decides_on_their_own_request_but_they_can_cancel_it() {
    let world = World::new().await;
    let ([_, ledger, _], admin) = (stock(&world).await, &world.admin);
    admin.join(admin.lmid, FINANCE).await.ok();
    order(admin, ledger).await.ok();
    let id = latest_request(admin).await;

    admin.on("requests/approve", &id).await.refused(403, "own_request");
    world.member("anna", &[FINANCE]).await.on("shop/cancel", &id).await.refused(404, "not_found");
    admin.on("shop/cancel", &id).await.ok();
    assert_eq!(admin.call("requests/search", json!({"state": "cancelled"})).await.ok()["total"], 1);
}

#[tokio::test]
async fn an_approved_request_shows_the_end_that_was_granted() {
    let world = World::new().await;
    let ([_, ledger, _], anna) = (stock(&world).await, world.member("anna", &[FREIGHT]).await);
    anna.call("shop/order", json!({"role": ledger, "details": {"reason": "Audit", "valid_until": world.in_days(90)}}))
        .await
        .ok();
    let id = anna.get("shop").await["requests"][0]["id"].take();
    world.admin.call("requests/approve", json!({"id": id, "details": {"valid_until": world.in_days(7)}})).await.ok();
    let listed = world.admin.call("requests/search", json!({"state": "approved"})).await.ok();
    for request in [&listed["items"][0], &anna.get("shop").await["requests"][0]] {
        assert_eq!(
            [&request["details"]["valid_until"], &request["granted"]["valid_until"]],
            [&json!(world.in_days(90)), &json!(world.in_days(7))]
        );
    }
}
