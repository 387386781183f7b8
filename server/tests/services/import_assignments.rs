//! Importing who holds which role, and lists of roles.

use crate::support::*;

fn access(choices: Value) -> services::Import {
    services::Import { source: "access".into(), ..choosing(choices) }
}

/// Granted, withdrawn, unchanged, and roles created.
fn counts(report: &services::ImportReport) -> [usize; 4] {
    [report.counts.granted, report.counts.withdrawn, report.counts.unchanged, report.counts.roles_created]
}

#[tokio::test]
async fn people_are_found_in_three_ways_and_bad_rows_leave_the_rest_alone() {
    let world = World::new().await;
    world.import(STAFF).await;
    let (anna, ben) = (world.person("anna", &[FINANCE]).await, world.person("ben", &[FINANCE]).await);
    let pay = world
        .role("pay", json!({"parameters": [{"name": "upper-limit", "value_type": "integer", "mandatory": true}]}))
        .await;
    world.role("high", json!({"class": 30})).await;
    world.role("check", json!({"segregation_filter": "HAS_ROLE('erp:pay')"})).await;
    let file = format!(
        "Person;Role;Until;Upper limit\n00101;pay;;1\nANNA;ERP:Pay;31.12.2030;2\n{ben};pay;;3\nnobody;pay;;4\nanna;new;;\n\
        anna;check;;\nben;high;;\nadmin;pay;;5\n00102;pay;;much\n"
    );
    let report = world.import_as(&file, access(json!({}))).await;
    let causes =
        ["Nobody has", "no role “new”", "Conflicts with", "class 31 or more", "class 80 or more", "upper-limit"];
    assert_rejected(&report, &Vec::from_iter((5..).zip(causes)));
    assert_eq!(counts(&report), [3, 0, 0, 0]);
    let details = world.admin.assignment(anna, pay).await["details"].take();
    assert_eq!(
        json!([details["valid_until"], details["parameters"]]),
        json!(["2031-01-01T00:00:00Z", {"upper-limit": ["2"]}])
    );

    world.admin.change(anna, pay, json!({"valid_until": world.in_days(9)})).await.ok();
    let again = world.import_as(&file, access(json!({"create_roles": true}))).await;
    assert_eq!(counts(&again), [1, 0, 3, 1]);
    assert_noted(&again, "New role: new.");
    assert_noted(&again, "stays as it is");
    let before = world.node.directory().await.unwrap();
    assert_eq!(counts(&world.import_as(&file, access(json!({"create_roles": true}))).await), [0, 0, 4, 0]);
    assert!(world.node.directory().await.unwrap() == before);
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn only_a_row_that_says_so_withdraws_and_many_such_rows_need_a_confirmation() {
    let world = World::new().await;
    world.import(crate::targets::many(0..8)).await;
    let roles = world.import_as("Application,Role,Description\nShop,Sell,Sells\nShop,Buy,\n", access(json!({}))).await;
    let file = |rows: usize, action: &str| {
        (0..rows)
            .fold("User,Roles,Action\n".to_owned(), |file, number| format!("{file}p00{number},Sell; Buy,{action}\n"))
    };
    assert_eq!(
        [counts(&roles), counts(&world.import_as(file(8, ""), access(json!({}))).await)],
        [[0, 0, 0, 2], [16, 0, 0, 0]]
    );
    assert_eq!(counts(&world.import_as(file(1, "add"), access(json!({}))).await), [0, 0, 2, 0]);

    let log = "User,Role,Action\np000,Sell,remove\np000,Sell,add\np001,Sell,add\np001,Sell,remove\n";
    assert_eq!(counts(&world.import_as(log, access(json!({}))).await), [0, 1, 1, 0]);

    let refusal = world.import_with(file(7, "remove"), access(json!({})), false).await.unwrap_err();
    assert_eq!(refusal.problem.code(), "too_many_lose_role");
    assert_eq!(counts(&world.import_with(file(7, "remove"), access(json!({})), true).await.unwrap()), [0, 13, 1, 0]);
}

#[tokio::test]
async fn a_source_that_has_always_sent_a_role_column_goes_on_sending_people() {
    let world = World::new().await;
    world.import("Username,Last name,Role\nanna,Berg,Clerk\n").await;
    assert_eq!(numbers(&world.import("Username,Role\nanna,Manager\n").await), [0, 1, 0, 0, 0]);
}

#[tokio::test]
async fn a_known_role_in_a_file_of_people_hides_no_leaver_and_grants_to_no_stranger() {
    let world = World::new().await;
    world.role("pay", json!({})).await;
    world.import("ID,Username,Last name,Status\n7,cara,Berg,active\n8,dora,Lind,active\n").await;
    let other = |file: &'static str, source: &str| world.import_as(file, into(source));
    assert_eq!(numbers(&other("Employee number,Last name,Role\n7,Zander,pay\n", "Subsidiary").await), [1, 0, 0, 0, 0]);
    let report = other("User,Name,Role\ncara,C. Berg,pay\ndora,Yan Young,pay\n", "Access").await;
    assert_rejected(&report, &[(3, "of another name")]);
    assert_eq!(report.counts.granted, 1);

    let report = world.import("ID,Username,Status,Role\n7,cara,active,pay\n8,dora,terminated,pay\n").await;
    assert_eq!((report.counts.disabled, report.counts.granted), (1, 0));
}

#[tokio::test]
async fn an_export_of_assignments_reads_back_and_keeps_a_demotion() {
    let (original, machine) = (World::new().await, Machine::new());
    let (anna, demoted) = (original.unit_admin().await.lmid, original.company_admin().await.lmid);
    let (read, write) = (original.role("read", json!({})).await, original.role("write", json!({})).await);
    original.admin.grant_with(anna, read, json!({"enabled": false, "valid_until": "2099-01-01T12:00:00Z"})).await.ok();
    original.create_business_role(business_role_details("All", "PRESENT(lastName)", &[write])).await;
    original.pass(TimeDelta::hours(1));
    original.admin.withdraw(demoted, CompanyUserAdmin).await.ok();
    original.admin.grant(demoted, DelegatedAdminTag).await.ok();
    std::fs::write(machine.path("original.gz"), crate::backup::backup_of(&original).await).unwrap();
    machine.ok("restore original.gz --data original");
    for (part, file) in
        [("units", "units.csv"), ("users", "users.csv"), ("model", "model.toml"), ("assignments", "access.csv")]
    {
        machine.write(file, &machine.ok(&format!("export {part} --data original")));
    }
    machine.write("access.jsonl", &machine.ok("export assignments --format jsonl --data original"));
    for line in ["import units.csv", "import users.csv", "apply model.toml"] {
        machine.ok(line);
    }

    let report = |line: &str| {
        machine.ok(line).parse::<Value>().map(|it| [it["granted"].clone(), it["rejected"].clone()]).unwrap()
    };
    assert_eq!(machine.run("import access.csv --dry-run").status, 3);
    assert_eq!(report("import access.csv --class 50 --json"), [json!(4), json!([])]);
    assert_eq!(report("import access.jsonl --json"), [json!(0), json!([])]);
    let classes: Vec<Value> =
        machine.export("users").iter().map(|user| json!([user["username"], user["security_class"]])).collect();
    assert!(classes.contains(&json!(["unit", 30])) && classes.contains(&json!(["company", 20])), "{classes:?}");
    let held = machine.export("assignments").into_iter().find(|row| row["role"] == "read").unwrap();
    assert_eq!(json!([held["enabled"], held["valid_until"]]), json!([false, "2099-01-01T12:00:00Z"]));
}
