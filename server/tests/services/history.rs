use crate::support::*;

async fn search(reader: &Persona, filter: Value) -> Value {
    reader.call("history/search", filter).await.ok()
}

#[tokio::test]
async fn the_history_is_filtered_paged_and_told_in_names() {
    let world = World::new().await;
    let (admin, unit, role) = (&world.admin, world.unit_admin().await, world.role("read", json!({})).await);
    let anna = world.person("anna", &[FINANCE]).await;
    world.pass(TimeDelta::hours(1));
    let start = world.now();
    unit.grant(anna, role).await.ok();
    unit.join(anna, PAYABLES).await.ok();
    unit.grant(anna, OrgAdminTag).await.refused(403, "role_class_too_high");
    world.pass(TimeDelta::hours(1));
    admin.leave(anna, PAYABLES).await.ok();
    admin.on("organizations/delete", PAYABLES).await.ok();

    let by_unit = search(admin, json!({"actor": unit.lmid})).await;
    assert_eq!(each(&by_unit, "/action"), ["refused", "changed", "created"]);
    assert_eq!(each(&by_unit, "/label"), ["Org admin", "anna Test", "read"]);
    assert_eq!(by_unit["items"][0]["refusal"]["reason"], "Needs an administrator above class 30; you have 30.");
    assert_eq!(
        by_unit["items"][1]["fields"],
        json!([{"field": "units", "before": ["Finance"], "after": ["Finance", "Payables"]}])
    );
    assert_eq!(by_unit["items"][2]["person"]["name"], "anna Test");
    for (filter, total) in [
        (json!({"person": anna}), 7),
        (json!({"text": "ANNA", "kind": "assignment"}), 3),
        (json!({"text": "payab"}), 2),
        (json!({"object": format!("role:{role}")}), 2),
        (json!({"kind": "unit", "action": "deleted"}), 1),
        (json!({"from": start, "until": world.now()}), 3),
        (json!({"text": "'); DELETE history; --"}), 0),
    ] {
        assert_eq!(search(admin, filter.clone()).await["total"], total, "{filter}");
    }
    let page = search(admin, json!({"actor": unit.lmid, "descending": true, "offset": 1, "limit": 1})).await;
    assert_eq!((each(&page, "/action"), &page["total"]), (vec![json!("changed")], &json!(3)));
    for function in ["history/search", "history/export", "history/holdings"] {
        unit.call(function, json!({})).await.refused(403, "missing_right");
    }
}

#[tokio::test]
async fn a_lent_auditor_reads_only_their_own_subtrees() {
    let world = World::new().await;
    let auditor = world.appoint("auditor", FINANCE, &[OrgAdminTag, OrgUserAdmin, AuditReader]).await;
    let (anna, ben) = (world.person("anna", &[FINANCE]).await, world.person("ben", &[STORES]).await);
    world.admin.join(anna, STORES).await.ok();
    world.admin.grant(anna, CompanyAdminTag).await.ok();

    assert_eq!(search(&auditor, json!({"person": anna})).await["total"], 3);
    assert_eq!(search(&auditor, json!({"person": ben})).await["total"], 0);
    auditor.call("history/search", json!({"actor": world.admin.lmid})).await.refused(404, "not_found");
    auditor
        .call("history/holdings", json!({"of": {"kind": "person", "id": ben.to_string()}}))
        .await
        .refused(404, "not_found");
    let holders = json!({"of": {"kind": "role", "id": MyProfileUser.id().to_string()}, "at": world.now()});
    let seen = json!([
        search(&auditor, json!({"limit": 500})).await,
        auditor.call("history/export", json!({})).await.ok(),
        auditor.call("history/holdings", holders).await.ok(),
        auditor.choices(json!({"audited": null}), "").await,
    ]);
    for hidden in ["ben Test", "Stores", STORES, "Freight", "Company admin", "Rolebook Administrator"] {
        assert!(!seen.to_string().contains(hidden), "{hidden}");
    }
}

#[tokio::test]
async fn no_cell_of_an_export_runs_as_a_formula_and_the_export_is_recorded() {
    let world = World::new().await;
    let anna = world.admin.create_user("anna", &[], json!({"first_name": "=SUM(1,2)"})).await.ok()["lmid"].take();
    for (function, filter) in [("history/export", json!({"person": anna})), ("users/export", json!({"text": "anna"}))] {
        let csv = world.admin.call(function, filter).await.ok()["text"].take();
        let rows: Vec<_> =
            csv::Reader::from_reader(csv.as_str().unwrap().as_bytes()).into_records().map(Result::unwrap).collect();
        assert!(rows[0].iter().any(|cell| cell.starts_with("'=SUM(1,2)")), "{csv}");
        assert!(!rows.iter().flatten().any(|cell| cell.starts_with('=')), "{csv}");
    }
    let mut exports = each(&search(&world.admin, json!({"action": "exported"})).await, "/label");
    exports.sort_by_key(Value::to_string);
    assert_eq!(exports, ["history.csv", "users.csv"]);
}

#[tokio::test]
async fn an_hours_grant_ends_with_all_jobs_off_and_a_job_only_records_it() {
    let world = World::new().await;
    let (admin, role, anna) = (&world.admin, world.role("read", json!({})).await, world.person("anna", &[]).await);
    let end = json!({"valid_until": world.now() + TimeDelta::hours(1)});
    admin.grant_with(anna, role, end.clone()).await.ok();
    admin.edit("organizations", STORES, end.clone()).await.ok();
    world.pass(TimeDelta::minutes(59));
    assert_eq!(admin.assignment(anna, role).await["force"], "in_force");
    world.pass(TimeDelta::minutes(2));
    assert_eq!(admin.assignment(anna, role).await["force"], "ended");
    assert_eq!(search(admin, json!({"action": "expired"})).await["total"], 0);

    world.node.run_jobs().await.unwrap();
    world.second_node().await.node.run_jobs().await.unwrap();
    for (action, label) in [("expired", "read"), ("locked_by_date", "Stores")] {
        let found = search(admin, json!({"action": action})).await;
        assert_eq!(each(&found, "/label"), [label]);
        assert_eq!(
            [&found["items"][0]["way"], &found["items"][0]["fields"][0]["after"]],
            [&json!("job"), &end["valid_until"]]
        );
    }
    admin.change(anna, role, json!({"valid_until": world.in_days(1)})).await.ok();
    world.pass(TimeDelta::days(1));
    world.node.run_jobs().await.unwrap();
    assert_eq!(search(admin, json!({"action": "expired"})).await["total"], 2);
}

#[tokio::test]
async fn who_held_what_can_be_asked_for_any_past_instant() {
    let world = World::new().await;
    let (admin, start) = (&world.admin, world.now());
    let role = world.role("read", json!({"parameters": [{"name": "Code"}]})).await;
    let (anna, ben) = (world.person("anna", &[FINANCE]).await, world.person("ben", &[]).await);
    let next_day = || world.pass(TimeDelta::days(1));
    next_day();
    admin.grant_with(ben, role, json!({"parameters": {"Code": ["A"]}})).await.ok();
    let id = world.create_business_role(business_role_details("Finance", "IN_UNIT('266')", &[role])).await;
    next_day();
    admin.change(ben, role, json!({"parameters": {"Code": ["B"]}})).await.ok();
    admin.on("users/disable", anna).await.ok();
    next_day();
    admin.withdraw(ben, role).await.ok();
    admin.confirm(&json!({"delete": {"id": id}})).await.ok();
    world.node.run_jobs().await.unwrap();

    let held = async |kind: &str, id: String, day: i64| {
        let at = start + TimeDelta::days(day) + TimeDelta::hours(1);
        admin.call("history/holdings", json!({"of": {"kind": kind, "id": id}, "at": at})).await.ok()
    };
    let holders = async |day| held("role", role.to_string(), day).await;
    assert_eq!([&holders(0).await["total"], &holders(3).await["total"]], [0, 0]);
    assert_eq!(each(&holders(1).await, "/assignment/force"), ["in_force", "in_force"]);
    assert_eq!(each(&holders(1).await, "/assignment/origin/link/name"), ["Finance", "Rolebook Administrator"]);
    assert_eq!(each(&holders(2).await, "/assignment/force"), ["person_not_active", "in_force"]);
    assert_eq!(holders(1).await["items"][1]["assignment"]["details"]["parameters"], json!({"Code": ["A"]}));

    admin.on("roles/delete", role).await.ok();
    assert_eq!(
        each(&held("person", ben.to_string(), 2).await, "/assignment/role/details/name"),
        ["Registered user", "MyProfile user", "read"]
    );
    assert_eq!(held("person", ben.to_string(), -1).await["total"], 0);
}
