//! The advanced search, the status and the entity browser.

use model::records::{Configuration, Kind};

use crate::support::*;

#[tokio::test]
async fn a_search_by_query_stays_in_scope_and_knows_declared_extensions() {
    let extensions = vec!["grade:Grade:integer".parse().unwrap()];
    let world = World::configured(Configuration { extensions, ..Configuration::default() }).await;
    let unit = world.unit_admin().await;
    for (name, units, grade) in
        [("anna", [FINANCE, STORES], "10"), ("ben", [STORES, OTHER], "10"), ("cleo", [FINANCE, PAYABLES], "9")]
    {
        world.admin.create_user(name, &units, json!({"extensions": {"grade": grade}})).await.ok();
    }
    assert_eq!(unit.first_names(json!({"query": "GREATER(extensions.grade=9)"})).await, ["anna"]);
    assert!(unit.first_names(json!({"query": "STRING(orgUnits='031*')"})).await.is_empty());
    for (query, code) in [
        ("IN_UNIT('031')", "query_unknown_unit"),
        ("HAS_ROLE('IMS:SUPERADMIN')", "query_unknown_role"),
        ("EQUAL(extensions.grade='x')", "query_needs_number"),
    ] {
        unit.call("users/search", json!({"query": query})).await.invalid("query", code);
    }
    let exported = unit.call("users/export", json!({"query": "PRESENT(extensions.grade)"})).await.ok();
    assert_eq!(exported["rows"], 2);
    assert!(!exported["text"].as_str().unwrap().contains(STORES));
    unit.call("queries/check", json!({"query": "PRESENT(lmid)", "purpose": {"browse": "person"}}))
        .await
        .refused(403, "missing_right");
}

#[tokio::test]
async fn the_status_counts_what_its_lists_show() {
    let world = World::new().await;
    let (admin, role) = (&world.admin, world.role("read", json!({})).await);
    let (anna, ben) = (world.person("anna", &[FINANCE]).await, world.person("ben", &[]).await);
    admin.grant_with(anna, role, json!({"valid_until": world.in_days(13)})).await.ok();
    admin.grant_with(ben, role, json!({"valid_until": world.in_days(15)})).await.ok();
    admin.edit("roles", role, json!({"segregation_filter": "NOT(PRESENT(orgUnits))"})).await.ok();
    world.corporate_admin().await.call("status/get", json!({})).await.refused(403, "missing_right");
    world.pass(TimeDelta::minutes(20));
    admin.edit("users", ben, json!({"title": "Dr."})).await.ok();

    let status = admin.call("status/get", json!({})).await.ok();
    for (total, search, count) in [
        ("people", json!({}), 4),
        ("without_unit", json!({"without_unit": true}), 2),
        ("ending_soon", json!({"attention": "ending_soon"}), 1),
        ("in_conflict", json!({"attention": "in_conflict"}), 1),
        ("blocked", json!({"attention": "blocked"}), 0),
    ] {
        assert_eq!(
            [&status["totals"][total], &admin.call("users/search", search).await.ok()["total"]],
            [count, count],
            "{total}"
        );
    }
    assert_eq!(status["changes"][1], json!(["2030-03-01T09:15:00Z", 1]));
    assert_eq!(status["database"], "SurrealDB 3.3.5, in memory");
}

#[tokio::test]
async fn a_failed_job_shows_until_it_succeeds() {
    let world = World::new().await;
    let anna =
        world.admin.create_user("anna", &[], json!({"email": "anna@example.org"})).await.ok()["lmid"].as_u64().unwrap();
    let unremovable = world.options.mail_folder.join(format!("{anna}_mail.eml"));
    std::fs::create_dir(&unremovable).unwrap();
    world.admin.on("users/erase", anna).await.ok();
    world.node.run_jobs().await.unwrap();
    let failed = async || each(&world.admin.call("status/get", json!({})).await.ok()["failed_jobs"], "/job");
    assert_eq!(failed().await, ["tidying_up"]);
    std::fs::remove_dir(unremovable).unwrap();
    world.node.run_jobs().await.unwrap();
    assert_eq!(failed().await.len(), 0);
}

#[tokio::test]
async fn the_entity_browser_shows_every_type_and_edges_both_ways_but_no_secret() {
    let world = World::new().await;
    let [news, ..] = crate::shop::stock(&world).await;
    crate::shop::order(&world.member("ben", &[FREIGHT]).await, news).await.ok();
    let browser = world.appoint("browser", OTHER, &[ImsAdminTag, EntityBrowser]).await;
    let (role, anna) = (world.role("read", json!({})).await, world.person("anna", &[FINANCE]).await);
    world.admin.set_password(anna, PASSWORD).await.ok();
    world.client("Staff", json!({})).await;
    world.catalogue("Basics", "standard", &[role], Some(FINANCE)).await;
    world.create_business_role(business_role_details("Finance staff", "IN_UNIT('266000001')", &[role])).await;

    crate::targets::create_target(&world, json!({"url": "sample:"}), "").await;
    world
        .admin
        .create("webhooks", json!({"name": "Log", "url": "https://receiver.invalid/", "paused": true}))
        .await
        .ok();

    let review = json!({"name": "Spring", "reviewed_by": "manager", "ends_on": "2031-01-01"});
    world.admin.create("reviews", review).await.ok();

    for kind in Kind::ALL {
        let found = browser.call("browser/search", json!({"kind": kind})).await.ok();
        let entity = browser.call("browser/get", json!({"kind": kind, "id": found["items"][0]["id"]})).await.ok();
        assert_eq!(entity["link"], found["items"][0]);
        assert!(!entity.to_string().contains("argon2"));
    }
    let names = async |kind: &str, query: String| {
        each(&browser.call("browser/search", json!({"kind": kind, "query": query})).await.ok(), "/name")
    };
    assert_eq!(names("unit", "AND(EQUAL(level='company'), STRING(name='f*'))".into()).await, ["Freight"]);
    assert_eq!(names("assignment", format!("EQUAL(role={role})")).await, ["anna Test → read"]);
    assert_eq!(names("person", "IN_UNIT('266')".into()).await, ["anna Test", "ben Test"]);
    browser
        .call("browser/search", json!({"kind": "role", "query": "PRESENT(lastName)"}))
        .await
        .invalid("query", "query_unknown_attribute");

    let finance = json!({"kind": "unit", "id": FINANCE});
    let edges = async |incoming: bool| {
        each(&browser.call("browser/edges", json!({"entity": finance, "incoming": incoming})).await.ok(), "/other/name")
    };
    assert_eq!(edges(false).await, ["Basics", "Freight"]);
    assert_eq!(edges(true).await, ["Finance staff", "Payables", "anna Test"]);
    let support = world.appoint("support", OTHER, &[SupportTag, ImsUserAdmin]).await;
    for (function, request) in [("search", json!({})), ("get", finance.clone()), ("edges", json!({"entity": finance}))]
    {
        support.call(&format!("browser/{function}"), request).await.refused(403, "missing_right");
    }
}
