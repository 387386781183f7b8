//! Reports: their rows, their files, and mailing them.

use crate::support::*;
use crate::targets::Setup;

async fn column(reader: &Persona, search: Value, name: &str) -> Vec<Value> {
    let page = reader.call("reports/preview", search).await.ok();
    let cell = |row: &Value| row.as_array().unwrap().iter().find(|cell| cell[0] == name).unwrap()[1].clone();
    page["items"].as_array().unwrap().iter().map(cell).collect()
}

#[tokio::test]
async fn a_past_date_has_the_names_units_and_roles_of_that_date() {
    let world = World::new().await;
    let (admin, pay) = (&world.admin, world.role("pay", json!({})).await);
    let (anna, ben) = (world.person("anna", &[PAYABLES]).await, world.person("ben", &[STORES]).await);
    admin.grant(anna, pay).await.ok();
    world.pass(TimeDelta::days(1));
    let then = json!({"role": pay, "at": world.now()});
    let path = column(admin, then.clone(), "unit_path").await;
    world.pass(TimeDelta::days(1));
    admin.grant(ben, pay).await.ok();
    admin.edit("users", anna, json!({"first_name": "Annette"})).await.ok();
    admin.call("users/move", json!({"id": anna, "from": PAYABLES, "to": STORES})).await.ok();
    admin.edit("organizations", FINANCE, json!({"name": "Money"})).await.ok();
    assert_eq!(column(admin, json!({"role": pay}), "first_name").await, ["Annette", "ben"]);
    for person in [anna, ben] {
        admin.withdraw(person, pay).await.ok();
    }
    admin.on("roles/delete", pay).await.ok();

    assert_eq!(column(admin, then.clone(), "first_name").await, ["anna"]);
    assert_eq!(column(admin, then.clone(), "role").await, ["pay"]);
    assert_eq!(column(admin, then.clone(), "unit_path").await, path);
    assert_eq!(column(admin, merged(then.clone(), json!({"unit": RETAIL})), "lmid").await, [0; 0]);
    admin.on("users/erase", anna).await.ok();
    assert_eq!(column(admin, then.clone(), "first_name").await, [Value::Null]);
    assert_eq!(column(admin, then, "lmid").await, [anna]);
}

#[tokio::test]
async fn a_file_is_stamped_keeps_text_as_text_and_is_recorded() {
    let world = World::new().await;
    let pay = world.role("pay", json!({})).await;
    let anna = world.person("anna", &[FINANCE]).await;
    world.admin.edit("users", anna, json!({"last_name": "=1+1"})).await.ok();
    world.admin.grant(anna, pay).await.ok();
    let file = world.admin.call("reports/download", json!({"search": {"role": pay}})).await.ok();
    let lines: Vec<&str> = file.as_str().unwrap().lines().collect();
    assert_eq!(lines.len(), 3);
    for part in ["Role: pay", "Rows: 1", "Created: ", "Author: Rolebook Administrator"] {
        assert!(lines[0].contains(part), "{}", lines[0]);
    }
    assert!(
        lines[1].starts_with("lmid,last_name,") && lines[2].starts_with(&format!("{anna},'=1+1,anna,")),
        "{lines:?}"
    );
    assert_eq!(world.admin.call("history/search", json!({"action": "exported"})).await.ok()["total"], 1);
}

#[tokio::test]
async fn a_delegated_auditor_reads_only_their_scope() {
    let world = World::new().await;
    let auditor = world.appoint("auditor", FINANCE, &[OrgAdminTag, OrgUserAdmin, AuditReader]).await;
    let pay = world.role("pay", json!({})).await;
    for (name, unit) in [("anna", PAYABLES), ("ben", STORES)] {
        world.admin.grant(world.person(name, &[unit]).await, pay).await.ok();
    }
    for at in [Value::Null, json!(world.now())] {
        assert_eq!(column(&auditor, json!({"role": pay, "at": at}), "first_name").await, ["anna"]);
    }
    auditor.call("reports/preview", json!({"unit": STORES})).await.refused(404, "not_found");
}

#[tokio::test]
async fn dormant_people_and_those_without_a_second_factor_are_in_reports_and_in_queries() {
    let world = World::new().await;
    let (admin, anna) = (&world.admin, world.member("anna", &[FINANCE]).await);
    crate::second_factor::enrol(&world, &anna).await;
    world.member("ben", &[FINANCE]).await;
    world.pass(TimeDelta::days(100));
    world.session("ben", "").await;
    let of_kind = async |kind: &str| column(admin, json!({"kind": kind, "unit": FINANCE}), "first_name").await;
    assert_eq!(of_kind("dormant").await, ["anna"]);
    assert_eq!(of_kind("without_second_factor").await, ["ben"]);
    let matching = async |query: &str| admin.first_names(json!({"unit": FINANCE, "query": query})).await;
    assert_eq!(matching("GREATER(daysWithoutSignIn=90)").await, ["anna"]);
    assert_eq!(matching("EQUAL(hasSecondFactor='false')").await, ["ben"]);
}

#[tokio::test]
async fn administrators_have_their_scopes_and_conflicts_name_both_roles() {
    let world = World::new().await;
    let (admin, company) = (&world.admin, world.company_admin().await);
    assert_eq!(column(admin, json!({"kind": "administrators", "unit": FREIGHT}), "scope_id").await, [FREIGHT]);

    let (enter, approve) = (world.role("enter", json!({})).await, world.role("approve", json!({})).await);
    for role in [enter, approve] {
        admin.grant(company.lmid, role).await.ok();
    }
    let name = admin.on("roles/get", enter).await.ok()["role"]["full_name"].take();
    admin
        .edit("roles", approve, json!({"segregation_filter": format!("HAS_ROLE('{}')", name.as_str().unwrap())}))
        .await
        .ok();
    assert_eq!(column(admin, json!({"kind": "conflicts"}), "role").await, ["approve"]);
    assert_eq!(column(admin, json!({"kind": "conflicts"}), "conflicts_with").await, ["enter"]);
}

#[tokio::test]
async fn a_leaver_has_the_time_until_each_target_confirmed() {
    let (setup, _service) = Setup::scim(json!({"reconcile_hours": null})).await;
    let (admin, anna, leavers) = (&setup.world.admin, setup.hire("anna").await, json!({"kind": "leavers"}));
    setup.settle().await;
    admin.on("users/disable", anna).await.ok();
    assert_eq!(column(admin, leavers.clone(), "access").await, ["open"]);
    setup.settle_after(TimeDelta::seconds(40)).await;
    assert_eq!(column(admin, leavers.clone(), "access").await, ["gone"]);
    assert_eq!(column(admin, leavers, "seconds_until_gone").await, [40]);
}

#[tokio::test]
async fn a_scheduled_report_is_mailed_once_a_period_for_as_long_as_its_owner_may_read_it() {
    let world = World::new().await;
    let auditor = world.appoint("auditor", FINANCE, &[ImsAdminTag, AuditReader]).await;
    let details = json!({"details": {"name": "Admins", "search": {"kind": "administrators"}, "schedule": "daily"}});
    auditor.call("reports/save", details.clone()).await.invalid("schedule", "schedule_needs_address");
    world.give_address(&auditor, "auditor").await;
    auditor.call("reports/save", details).await.ok();
    assert_eq!(world.admin.call("reports/saved", json!({})).await.ok(), json!([]));
    let mail_after = async |hours: i64| {
        world.pass(TimeDelta::hours(hours));
        world.node.run_jobs().await.unwrap();
        world.mail().await.into_iter().filter(|mail| mail.subject.contains("Admins")).collect::<Vec<_>>()
    };
    assert_eq!(mail_after(0).await.len(), 0);
    let mail = mail_after(24).await;
    assert!(mail.len() == 1 && mail[0].attachments[0].contains("AUDIT_READER"), "{mail:?}");
    assert_eq!(mail_after(0).await.len(), 0);
    world.admin.withdraw(auditor.lmid, AuditReader).await.ok();
    assert_eq!(mail_after(24).await.len(), 0);
    world.admin.on("users/erase", auditor.lmid).await.ok();
    assert!(!world.dump().await.contains("\"daily\""));
}

#[tokio::test]
async fn a_report_can_be_of_one_application_and_says_why_it_would_cover_nobody() {
    let world = World::new().await;
    world.admin.grant(world.person("anna", &[PAYABLES]).await, world.role("pay", json!({})).await).await.ok();
    assert_eq!(column(&world.admin, json!({"application": world.application().await}), "role").await, ["pay"]);

    let auditor = world.appoint("auditor", FINANCE, &[OrgAdminTag, AuditReader]).await;
    auditor.call("reports/preview", json!({})).await.refused(403, "nobody_to_report_on");
}
