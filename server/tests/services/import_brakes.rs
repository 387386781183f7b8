//! An import that would take much from many shows it first, and needs a confirmation.

use std::collections::BTreeSet;

use crate::support::*;

const PEOPLE: usize = 24;

fn table() -> String {
    let row = |number: usize| {
        let department = ["Sales", "Stores"][number % 2];
        format!(
            "{number:03},First{number},Last{number},p{number}@example.org,{department},Active,E{}\n",
            3 + number % 3 / 2 * 2
        )
    };
    "Employee ID,First name,Last name,Email,Department,Status,Plan\n".to_owned()
        + &(1..=PEOPLE).map(row).collect::<String>()
}

fn directory() -> String {
    let people: String = (1..=PEOPLE).map(|number| entry(&format!("p{number}"), "sn: Test\nplan: E3")).collect();
    let members: String = (1..=PEOPLE).map(|number| format!("memberUid: p{number}\n")).collect();
    format!("{people}dn: cn=staff,dc=test\nobjectClass: posixGroup\n{members}")
}

async fn licensed(file: &str) -> World {
    let world = World::new().await;
    let licence = world.role("licence", json!({})).await;
    world.create_business_role(business_role_details("Licence", "EQUAL(extensions.plan='E3')", &[licence])).await;
    world.import(file).await;
    world
}

async fn warnings(world: &World, file: &str) -> Vec<String> {
    let dry_run = world.operator.dry_run(file.as_bytes().to_vec().into(), into("hr")).await.1.unwrap();
    dry_run.warnings.iter().map(|warning| warning.code()).collect()
}

#[tokio::test]
async fn a_renamed_column_a_foreign_list_and_a_cut_file_each_ask_first() {
    let (file, world) = (table(), licensed(&table()).await);
    assert_eq!(warnings(&world, &file.replace(",Plan", ",Tariff")).await, ["filter_column_gone", "too_many_lose_role"]);
    let parking: String = (1..=PEOPLE).map(|number| format!("{number:03},E3,Bay {number}\n")).collect();
    assert_eq!(warnings(&world, &format!("Employee ID,Plan,Bay\n{parking}")).await, ["too_many_renamed"]);
    assert_eq!(warnings(&world, &file[..file.len() - 20]).await, ["file_cut_off"]);
    assert_eq!(warnings(&world, "Code,Name,Parent\n1,Depot,\n").await, ["tree_over_departments"]);
    assert_eq!(warnings(&world, file.trim_end()).await, [""; 0]);

    let (file, world) = (directory(), licensed(&directory()).await);
    assert_eq!(warnings(&world, &file[..file.len() - 20]).await, ["file_cut_off"]);
    assert_eq!(warnings(&world, file.trim_end()).await, [""; 0]);
}

#[tokio::test]
async fn a_file_without_its_status_or_last_day_enables_no_leaver_unasked() {
    let world = World::new().await;
    world.import("Login,Status,Term Date\nida,Terminated,\nomar,Active,2021-03-31\n").await;
    for file in [
        "Login,Term Date\nida,\nomar,2021-03-31\n",
        "Login,Status,Off Payroll\nida,Terminated,\nomar,Active,2021-03-31\n",
    ] {
        assert_noted(&world.import("Login\nida\nomar\n").await, "Earlier files said in “Status”");
        assert_eq!(warnings(&world, file).await, ["leaving_column_gone"]);
    }
}

#[tokio::test]
async fn two_columns_can_both_be_mapped_to_the_last_day() {
    let (world, file) =
        (World::new().await, "Login,Contract ends,Last day of work\nida,2021-03-31,\nomar,,2021-03-31\n");
    for column in ["Contract ends", "Last day of work"] {
        world.import_as(file, choosing(json!({"mapping": [{"column": column, "field": "end_date"}]}))).await;
    }
    assert_eq!(numbers(&world.import(file).await), [0, 0, 2, 0, 0]);
    assert_eq!([&world.find("ida").await["status"], &world.find("omar").await["status"]], ["disabled"; 2]);
}

#[tokio::test]
async fn the_report_keeps_who_changed_and_who_lost_a_role_until_they_are_erased() {
    let world = licensed(&table()).await;
    world.pass(TimeDelta::seconds(1));
    world
        .import(table().replacen("Last1,p1@example.org,Stores,Active,E3", "Quill,p1@example.org,Stores,Active,E5", 1))
        .await;
    let runs = world.admin.call("sources/runs", json!({"source": world.source("hr").await["id"]})).await.ok();
    let effects = world.admin.on("sources/report", &runs["items"][0]["id"]).await.ok()["effects"].take();
    assert_eq!(each(&effects, "/topic/kind"), ["updated", "field", "field", "loses"]);
    let (renamed, lost) = (&effects[2]["people"][0], &effects[3]);
    assert_eq!(
        [&renamed["before"], &renamed["after"], &lost["role"], &lost["people"][0]["name"]],
        ["Last1", "Quill", "licence", "First1 Quill"]
    );

    world.admin.on("users/erase", &renamed["lmid"]).await.ok();
    assert!(!world.dump().await.contains("Quill"));
}

#[tokio::test]
async fn switching_a_role_off_or_raising_its_class_shows_who_loses_it() {
    let world = licensed(&table()).await;
    let role = world.admin.call("roles/search", json!({"text": "licence"})).await.ok()["items"][0]["role"].take();
    for (change, losing) in
        [(json!({"active": false}), vec![16]), (json!({"class": 20}), vec![16]), (json!({"class": 5}), vec![])]
    {
        let request = json!({"id": role["id"], "version": 1, "details": merged(role["details"].clone(), change)});
        assert_eq!(each(&world.admin.call("roles/preview", request).await.ok(), "/people"), losing);
    }
}

#[tokio::test]
async fn corrected_rows_come_back_as_a_partial_file_without_their_two_columns() {
    let world = licensed(&table()).await;
    let order = json!({"source": world.source("hr").await["id"]});
    let file = table() + "0099,Ida,Brandt,ida@example.org,Sales, North,Active,E3\n";
    let download = world.admin.upload("preview", &order, &file).await.ok()["rejected_rows"]["text"].take();
    let download = download.as_str().unwrap();
    assert!(download.ends_with(",'0099,Ida,Brandt,ida@example.org,Sales,North,Active,E3\n"), "{download}");
    assert_rejected(&world.import(download).await, &[(2, "8 cells")]);
    assert_eq!(numbers(&world.import(download.replace("North,Active,E3", "Active,E3,")).await), [1, 0, 0, 0, 0]);
    let ida = world.find("ida").await;
    assert_eq!((&ida["details"]["extensions"], &ida["sources"][0]["key"]), (&json!({"plan": "E3"}), &json!("0099")));
}

/// Who can sign in, and who has which role in force.
async fn access(world: &World) -> BTreeSet<(String, String)> {
    let (people, held) = (world.export(Dataset::Users).await, world.export(Dataset::Assignments).await);
    let active =
        people.iter().filter(|row| row["status"] == "active").map(|row| (String::new(), row["lmid"].to_string()));
    let in_force = held
        .iter()
        .filter(|row| row["state"] == "in_force")
        .map(|row| (row["role"].to_string(), row["lmid"].to_string()));
    active.chain(in_force).collect()
}

fn damaged(file: &str, mut random: impl FnMut(usize) -> usize) -> Vec<Vec<u8>> {
    let mut files: Vec<Vec<u8>> = (0..12).map(|_| file.as_bytes()[..random(file.len())].to_vec()).collect();
    if file.contains("dn: ") {
        for attribute in ["uid:", "entryUUID:", "plan:", "memberUid:", "objectClass:"] {
            let lines = || file.split_inclusive('\n');
            files.push(lines().filter(|line| !line.starts_with(attribute)).collect::<String>().into());
            files.push(file.replace(&format!("\n{attribute}"), "\nother:").into());
        }
        return files;
    }
    let rows: Vec<csv::StringRecord> = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(file.as_bytes())
        .records()
        .map(Result::unwrap)
        .collect();
    for (column, header) in rows[0].iter().enumerate() {
        let mut dropped = csv::Writer::from_writer(Vec::new());
        for row in &rows {
            dropped
                .write_record(row.iter().enumerate().filter(|(position, _)| *position != column).map(|(_, cell)| cell))
                .unwrap();
        }
        files.extend([dropped.into_inner().unwrap(), file.replacen(header, "Other", 1).into()]);
    }
    files
}

#[tokio::test]
async fn no_cut_and_no_dropped_or_renamed_column_takes_much_access_without_a_question() {
    let mut state: usize = 266;
    let mut random = |below: usize| {
        state = state * 48_271 % 2_147_483_647;
        state % below
    };
    let (mut asked, mut applied) = (0, 0);
    for file in [table(), directory(), STAFF.to_owned(), DIRECTORY.to_owned()] {
        let world = licensed(&file).await;
        let before = access(&world).await;
        assert!(before.iter().any(|(role, _)| !role.is_empty()));
        for damaged in damaged(&file, &mut random) {
            if world.import_with(&damaged, into("hr"), false).await.is_err() {
                asked += 1;
                continue;
            }
            applied += 1;
            let after = access(&world).await;
            for role in before.iter().map(|(role, _)| role).collect::<BTreeSet<_>>() {
                let lost = before.difference(&after).filter(|(lost, _)| lost == role).count();
                assert!(lost <= 5, "{lost} lost {role} through {}", String::from_utf8_lossy(&damaged));
            }
            world.import_with(&file, into("hr"), true).await.unwrap();
        }
    }
    assert!(asked > 20 && applied > 20, "{asked} {applied}");
}
