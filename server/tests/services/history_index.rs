//! A search of the history is answered by the index, and its export by the database. The two have to agree.

use crate::support::*;

#[tokio::test]
async fn the_index_finds_what_the_database_does() {
    let world = World::new().await;
    let auditor = world.appoint("auditor", FINANCE, &[OrgAdminTag, OrgUserAdmin, AuditReader]).await;
    let (role, hidden) = (world.role("read", json!({})).await, world.role("secret", json!({"class": 40})).await);
    let (anna, ben) = (world.member("anna", &[PAYABLES]).await.lmid, world.person("ben", &[PAYABLES]).await);
    world.admin.grant(anna, role).await.ok();
    world.admin.grant(ben, role).await.ok();
    world.admin.grant(ben, CompanyAdminTag).await.ok();
    world.admin.grant(ben, hidden).await.ok();
    // From here on, the index has to catch up.
    auditor.call("history/search", json!({"text": "ben"})).await.ok();
    let midway = world.now() + TimeDelta::minutes(1);
    world.pass(TimeDelta::minutes(2));
    world.admin.withdraw(anna, role).await.ok();
    world.admin.join(anna, STORES).await.ok();
    world.admin.edit("users", anna, json!({"last_name": "Other"})).await.ok();
    for (function, person) in [("disable", anna), ("enable", anna), ("disable", ben), ("erase", ben)] {
        world.admin.on(&format!("users/{function}"), person).await.ok();
    }
    world.admin.edit("users", anna, json!({"extensions": {"room": "7"}})).await.ok();
    auditor.call("history/search", json!({})).await.ok();
    world.admin.call("users/purge-extension", json!({"name": "room"})).await.ok();
    world.import("username,last name\nada,Byron\n").await;

    let mut searches = vec![
        json!({}),
        json!({"only_changes": true}),
        json!({"person": anna}),
        json!({"actor": anna}),
        json!({"person": anna, "text": "read"}),
        json!({"object": format!("role:{role}")}),
        json!({"object": format!("unit:{PAYABLES}")}),
        json!({"kind": "unit"}),
        json!({"action": "changed", "from": midway}),
        json!({"kind": "assignment", "until": midway}),
    ];
    searches.extend(["OTHER", "read", "ann"].map(|text| json!({"text": text})));
    searches.extend(["granted", "withdrawn", "disabled", "enabled", "imported"].map(|event| json!({"event": event})));
    // Oldest first, since each export adds an entry.
    for search in searches.into_iter().map(|search| merged(search, json!({"descending": true, "limit": 500}))) {
        for reader in [&world.admin, &auditor] {
            let page = reader.call("history/search", search.clone()).await.ok();
            let export = reader.call("history/export", search.clone()).await.ok();
            let items = page["items"].as_array().unwrap();
            assert_eq!((&page["total"], &json!(items.len())), (&export["rows"], &export["rows"]), "{search}");
            assert!(!items.is_empty() || (reader.lmid == auditor.lmid && search["event"] == "imported"), "{search}");
            let mut rest = export["text"].as_str().unwrap();
            for item in items {
                let cells =
                    format!(",{},{},", item["action"].as_str().unwrap(), item["kind"].as_str().unwrap_or_default());
                rest = rest.split_once(&cells).unwrap_or_else(|| panic!("{search}: {item}")).1;
            }
        }
    }
    let all = auditor.call("history/search", json!({"limit": 500})).await.ok();
    let page = auditor.call("history/search", json!({"offset": 2, "limit": 3})).await.ok();
    assert_eq!(page["items"].as_array().unwrap()[..], all["items"].as_array().unwrap()[2..5]);
}

#[tokio::test]
async fn a_text_finds_former_names_and_reasons_until_their_person_is_erased() {
    let world = World::new().await;
    let anna = world.person("anna", &[PAYABLES]).await;
    let found =
        async |text: &str| world.admin.call("history/search", json!({"text": text})).await.ok()["total"].clone();
    assert_eq!(found("zwölf").await, 0);
    for name in ["Zwölfer", "Other"] {
        world.admin.edit("users", anna, json!({"last_name": name})).await.ok();
    }
    world.admin.call("users/disable", json!({"id": anna, "reason": "Ticket 4711"})).await.ok();
    assert_eq!([found("ZWÖLF").await, found("ticket 47").await], [1, 1]);
    world.admin.on("users/erase", anna).await.ok();
    assert_eq!([found("zwölf").await, found("ticket 47").await], [0, 0]);
}
