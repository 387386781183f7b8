//! Importing tables of people. How tables are read is tested in the `formats` crate.

use crate::support::*;

fn cells() -> Vec<csv::StringRecord> {
    csv::ReaderBuilder::new().has_headers(false).from_reader(STAFF.as_bytes()).records().map(Result::unwrap).collect()
}

/// With a title, keys as padded numbers, and dates as dates.
fn as_workbook() -> Vec<u8> {
    let text = |value: &str| format!(r#"<c t="inlineStr"><is><t>{value}</t></is></c>"#);
    let cell = |value: &str| match (value.parse::<u32>(), value.parse::<chrono::NaiveDate>()) {
        (Ok(number), _) => format!(r#"<c s="2"><v>{number}</v></c>"#),
        (_, Ok(date)) => {
            format!(r#"<c s="1"><v>{}</v></c>"#, (date - "1899-12-30".parse::<chrono::NaiveDate>().unwrap()).num_days())
        }
        _ => text(value),
    };
    let rows: String = (3..)
        .zip(cells())
        .map(|(number, row)| format!(r#"<row r="{number}">{}</row>"#, row.iter().map(cell).collect::<String>()))
        .collect();
    workbook(&format!(r#"<row r="1">{}</row>{rows}"#, text("Staff list")))
}

#[tokio::test]
async fn the_sample_gives_its_people_and_no_password() {
    let world = World::new().await;
    assert_eq!(numbers(&world.import(STAFF).await), [4, 0, 0, 0, 0]);
    let first = world.find("jördis").await["details"].take();
    let expected = json!({"last_name": "Müller-Weiß", "birth_date": "1990-03-31", "username": "", "extensions": {"cost_center": "CC-10"}});
    assert_eq!(merged(first.clone(), expected), first);
    assert_eq!(world.find("søren").await["details"]["username"], "00103");
    assert_eq!(world.find("noémie").await["status"], "disabled");
    assert_eq!(world.place_of("rené").await, ["hr", "hr", "Research, Development"]);
    assert!(!world.dump().await.contains("sample one"));
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn the_same_table_as_a_workbook_changes_nothing() {
    let world = World::new().await;
    world.import(STAFF).await;
    let entries = world.export(Dataset::History).await.into_iter().filter(|entry| !entry["person"].is_null()).count();
    assert_eq!(numbers(&world.import(as_workbook()).await), [0, 0, 4, 0, 0]);
    assert_eq!(
        world.export(Dataset::History).await.into_iter().filter(|entry| !entry["person"].is_null()).count(),
        entries
    );
}

#[tokio::test]
async fn a_unit_path_creates_its_units() {
    let world = World::new().await;
    for (source, file, name, expected) in [
        (
            "google",
            "First Name [Required],Last Name [Required],Email Address [Required],Password [Required],Org Unit Path [Required],Employee ID,Status [READ ONLY],Recovery Email\n\
          Gia,Lo,gia@example.org,****,/Sales/Berlin,,Suspended,home@example.org\nGus,Li,gus@example.org,****,/,17,Active,\n",
            "gia",
            ["Lo", "disabled", "Berlin"],
        ),
        (
            "windows",
            "DN,objectClass,sAMAccountName,sn,userAccountControl\n\"CN=Win,OU=Ops,OU=IT,DC=test\",user,win,Ray,66048\n",
            "win",
            ["Ray", "active", "Ops"],
        ),
    ] {
        assert_eq!(world.import_as(file, into(source)).await.counts.rejected, 0, "{source}");
        let person = world.find(name).await;
        assert_eq!(
            [&person["details"]["last_name"], &person["status"], &person["units"][0]["name"]],
            expected,
            "{source}"
        );
    }
}

#[tokio::test]
async fn ambiguous_dates_are_asked_about_once() {
    let (world, file) = (World::new().await, "empno,born\n1,03/04/1990\n");
    assert!(world.refusal_of(file).await.contains("ambiguous: 03/04/1990 in line 2"));
    world.import_as(file, choosing(json!({"date_order": "month_first"}))).await;
    assert_eq!(world.import(file).await.counts.unchanged, 1);
    assert_eq!(world.export(Dataset::Users).await[1]["birth_date"], "1990-03-04");
}

#[tokio::test]
async fn rejected_rows_count_as_present() {
    let world = World::new().await;
    let header = "empno,email,born,status,note\r\n";
    let rows: String = (1..=9).map(|number| format!("{number},p{number}@example.org,,active,\r\n")).collect();
    world.import(format!("{header}{rows}")).await;
    let flawed = "1,p1@example.org,,active,\"two\r\nlines\"\r\n\r\n2,a@example.org,,,\r\n2,b@example.org,31.02.1990,,\r\n3,same@example.org,,,\r\n\
        4,SAME@example.org,,,\r\n5,p5@example.org,soon,inactive,\r\n6,p6@example.org,,maybe,\r\n,p7@example.org,,,\r\n8,p8@example.org,,,one,too many\r\n\
        1.2E+11,p9@example.org,,,\r\n";
    let report = world.import(format!("{header}{flawed}")).await;
    assert_eq!((numbers(&report), report.leavers), ([0, 1, 2, 1, 6], vec!["p5@example.org".to_owned()]));
}

#[tokio::test]
async fn a_damaged_file_disables_nobody() {
    let world = World::new().await;
    world.import(STAFF).await;
    let cut = &STAFF[..STAFF.find("00102").unwrap() + 3];
    assert!(world.refusal_of(cut).await.contains("cut off"));
    assert_eq!(numbers(&world.import_with(cut, into("hr"), true).await.unwrap()), [0, 0, 1, 0, 1]);
    for empty in ["", "\u{FEFF}\r\n", STAFF.lines().next().unwrap()] {
        assert!(world.refusal_of(empty).await.contains("The file is empty"));
    }
    assert_eq!(world.import_with("", into("hr"), true).await.unwrap().counts.disabled, 3);
    assert_eq!(numbers(&world.import(STAFF).await), [0, 3, 1, 0, 0]);
}

#[tokio::test]
async fn a_partial_file_and_a_source_that_keeps_its_leavers_disable_nobody() {
    let (world, one) = (World::new().await, STAFF.lines().take(2).collect::<Vec<_>>().join("\n"));
    world.import(STAFF).await;
    assert_eq!(numbers(&world.import_as(&one, choosing(json!({"partial": true}))).await), [0, 0, 1, 0, 0]);
    world.admin.edit("sources", &world.source("hr").await["id"], json!({"leavers": "keep"})).await.ok();
    assert_eq!(numbers(&world.import(&one).await), [0, 0, 1, 0, 0]);
}

#[tokio::test]
async fn corrections_and_the_key_are_kept_for_the_next_file() {
    let (world, file) = (World::new().await, "Badge,Who,Room,PIN\n007,Ada Quill,12,1234\n");
    let map = |pairs: &[&str]| Import {
        choices: Choices { mapping: pairs.iter().map(|pair| pair.parse().unwrap()).collect(), ..Choices::default() },
        ..into("hr")
    };
    world.import_as(file, map(&["badge=key", "WHO=full_name", "Room=ignore"])).await;
    assert_eq!(numbers(&world.import("Employee ID,Badge,Who,Room\n,007,Ada Quill,13\n").await), [0, 0, 1, 0, 0]);
    assert_eq!(world.find("quill").await["details"]["username"], "007");
}
