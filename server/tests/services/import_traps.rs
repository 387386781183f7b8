//! Small files with one trap each, imported without options into an empty directory.

use crate::support::*;

async fn imported(name: &str) -> (World, ImportReport) {
    let world = World::empty(Default::default()).await;
    let report = world.import(fixture(name)).await;
    (world, report)
}

/// The named fields of each imported person, joined by `|`.
async fn people(world: &World, fields: &str) -> Vec<String> {
    let mut rows = world.export(Dataset::Users).await;
    rows.retain(|row| row["source"] == "hr");
    rows.sort_by_key(|row| row["lmid"].as_u64());
    let text =
        |row: &Value| fields.split(' ').map(|field| row[field].as_str().unwrap_or("")).collect::<Vec<_>>().join("|");
    rows.iter().map(text).collect()
}

#[tokio::test]
async fn each_file_gives_its_people() {
    for (name, fields, expected, note) in [
        ("leaver-stays-active-activated-false.csv", "first_name status", "Ida|active Omar|disabled", ""),
        ("leaver-stays-active-term-date-header.csv", "first_name status", "Ida|active Omar|disabled", ""),
        (
            "french-headers-nameless-and-active.csv",
            "first_name last_name email status",
            "Élodie|Marchal|elodie@example.org|active Benoît|Vasseur|benoit@example.org|disabled",
            "",
        ),
        ("freeipa-compat-tree-rejects-everyone.ldif", "email", "ida@example.com", "FreeIPA"),
        ("csvde-groups-computers-become-people.csv", "username", "ida", "no user"),
        ("csvde-hex-names.csv", "first_name last_name", "Jörn|Krämer", ""),
        ("display-name-only-nameless.ldif", "first_name last_name", "Wulandari| Ida|Brandt", ""),
        (
            "m365-display-name-only-and-false-secret-note.csv",
            "first_name last_name status",
            "Ida|Brandt|active Front|Desk|disabled Omar|Reyes|active",
            "",
        ),
        (
            "full-name-suffixes-split-wrongly.csv",
            "last_name",
            "Ashby Colt Brandt Quist Van der Meer Reyes Ashby Wulandari",
            "",
        ),
        (
            "shared-mail-rejects-both-accounts.ldif",
            "username email",
            "ida|ida@example.com ida-adm|",
            "another row has too",
        ),
        ("bad-email-rejects-person.csv", "username email", "ida| omar|omar@example.com", "Left out “email”"),
        ("long-department-rejects-person.csv", "first_name", "Ida Omar", "Left out “units”"),
        ("date-serial-rejects-person.csv", "birth_date", "1990-03-31", ""),
        ("number-format.xlsx", "username", "P0042", ""),
        ("two-sheets.xls", "username first_name birth_date", "7|Jörg|1990-03-31", "Only the sheet “Staff”"),
        ("two-sheets.ods", "username first_name birth_date", "7|Jörg|1990-03-31", "Only the sheet “Staff”"),
    ] {
        let (world, report) = imported(name).await;
        assert_rejected(&report, &[]);
        assert_eq!(people(&world, fields).await.join(" "), expected, "{name}");
        if !note.is_empty() {
            assert_noted(&report, note);
        }
        assert!(report.notes.iter().all(|(note, _)| !note.english.contains("Block credential")));
        assert_eq!(numbers(&world.import(fixture(name)).await), [0, 0, report.counts.created, 0, 0], "{name}");
    }
}

#[tokio::test]
async fn an_unclear_status_waits_shows_in_the_status_and_is_asked_once() {
    let file = fixture("status-phrases-reject-row.csv");
    let (world, report) = imported("status-phrases-reject-row.csv").await;
    assert_rejected(&report, &[(5, "“Future Start” in “Employment Status”")]);
    let expected = "Ida|active Omar|disabled Lena|disabled Rosa|active Theo|active";
    assert_eq!(people(&world, "first_name status").await.join(" "), expected);
    let alerts = async || world.admin.get("status").await["sources"].take();
    assert_eq!(each(&alerts().await, "/rejected"), [1]);

    world.pass(TimeDelta::seconds(1));
    world.import_as(&file, choosing(json!({"status_words": [{"word": "future start", "meaning": "inactive"}]}))).await;
    assert_eq!(numbers(&world.import(&file).await), [0, 0, 6, 0, 0]);
    world.admin.edit("sources", &world.source("hr").await["id"], json!({"overdue_after_hours": 26})).await.ok();
    assert_eq!(alerts().await, json!([]));
    world.pass(TimeDelta::hours(27));
    assert_eq!(each(&alerts().await, "/is_overdue"), [true]);
}

#[tokio::test]
async fn passwords_are_not_stored_whatever_their_column_is_called() {
    let (world, _) = imported("foreign-password-columns-stored-in-clear.csv").await;
    world.import("Login,Name,Zugang\nida,Ida Brandt,Tulip2031!x\n").await;
    assert!(!world.dump().await.to_lowercase().contains("tulip"));
}

#[tokio::test]
async fn a_purged_extension_leaves_people_history_and_reports_and_does_not_come_back() {
    let world = World::new().await;
    let file = |word: &str| format!("Login,Name,Door word\nida,Ida Brandt,tulip {word}\n");
    world.import(file("one")).await;
    world.import(file("two")).await;
    let purge = json!({"name": "Door_word"});
    world.company_admin().await.call("users/purge-extension", purge.clone()).await.refused(403, "missing_right");
    assert_eq!(world.admin.call("users/purge-extension", purge.clone()).await.ok(), 1);
    world.admin.call("users/purge-extension", purge).await.invalid("name", "unknown_extension");
    assert_eq!(numbers(&world.import(file("three")).await), [0, 0, 1, 0, 0]);
    assert!(!world.dump().await.contains("tulip"));
    assert_eq!(world.store.verify(&world.options).await.unwrap().faults, [""; 0]);
}

#[tokio::test]
async fn a_distinguished_name_gives_only_its_units() {
    for name in ["dn-without-ou-becomes-unit.csv", "csvde-doubled-backslash-dn.csv"] {
        let (world, report) = imported(name).await;
        assert_eq!(
            (report.counts.units_created, world.place_of("ida").await),
            (1, ["hr", "hr", "Sales"].map(Value::from).into())
        );
    }
}

#[tokio::test]
async fn two_people_swap_addresses_and_two_spellings_of_one_are_a_duplicate() {
    let (world, _) = imported("address-swap-1.csv").await;
    assert_eq!(numbers(&world.import(fixture("address-swap-2.csv")).await), [0, 2, 0, 0, 0]);
    assert_eq!(people(&world, "email").await, ["desk2@example.com", "desk1@example.com"]);
    world.assert_a_restart_loads_the_same().await;

    let (world, report) = imported("idn-and-punycode-are-two-addresses.csv").await;
    assert_rejected(&report, &[(2, "Duplicate"), (3, "Duplicate")]);
    world.admin.create_user("ida", &[], json!({"email": "ida@bücher.example.org"})).await.ok();
    world
        .admin
        .create_user("twin", &[], json!({"email": "ida@xn--bcher-kva.example.org"}))
        .await
        .refused(409, "sign_in_name_taken");
}

#[tokio::test]
async fn a_primary_group_has_its_members() {
    let (_, report) = imported("primary-group-gidnumber-lost.ldif").await;
    assert_eq!((report.counts.groups_created, report.counts.members_added), (1, 2));
}

#[tokio::test]
async fn someone_with_one_name_can_be_edited_but_nobody_loses_a_name_that_way() {
    let (world, _) = imported("mononym-cannot-be-edited.csv").await;
    for name in ["wulandari", "sukarto"] {
        let lmid = world.find(name).await["lmid"].as_u64().unwrap();
        world.admin.edit("users", lmid, json!({"title": "Dr."})).await.ok();
        let own = world.persona(&format!("{name}@example.com")).await;
        let profile = own.get("profile").await;
        let details = merged(profile["details"].clone(), json!({"telephone": "040 1"}));
        own.call("profile/update", json!({"version": profile["version"], "details": details})).await.ok();
    }
    world
        .admin
        .edit("users", world.person("anna", &[]).await, json!({"last_name": ""}))
        .await
        .invalid("last_name", "required");
}

#[tokio::test]
async fn a_workbook_offers_its_sheets_and_is_refused_if_it_cannot_be_read_whole() {
    let world = World::new().await;
    assert!(
        world.refusal_of(fixture("formula-without-value.xlsx")).await.contains("row 2, column 3 has no saved result")
    );
    assert!(world.refusal_of(fixture("repeated-cells.ods")).await.contains("unpacks to more than"));
    world.import_as(fixture("two-sheets.ods"), choosing(json!({"sheet": "interns"}))).await;
    assert_eq!(numbers(&world.import(fixture("two-sheets.xls")).await), [0, 0, 1, 0, 0]);
    assert_eq!(people(&world, "first_name").await, ["Ida"]);
}

#[tokio::test]
async fn the_key_tells_people_apart_and_is_never_replaced_unasked() {
    let world = World::new().await;
    let rows = "a1,o'keane@example.org,Kim,O'Keane,K-1\n,b@example.org,Bo,Lind,K-2\n,c@example.org,Cy,Roy,K-3\n";
    assert_eq!(numbers(&world.import(format!("GUID,Email,First name,Last name,id\n{rows}")).await), [3, 0, 0, 0, 0]);
    let renamed = format!("GUID,Email,First name,Last name,Staff number\n{rows}");
    assert!(world.refusal_of(&renamed).await.contains("by the column “id”"));
    let chosen = choosing(json!({"mapping": [{"column": "Staff number", "field": "key"}]}));
    assert_eq!(numbers(&world.import_as(&renamed, chosen).await), [0, 0, 3, 0, 0]);
    for (text, first_name) in [("okeane", "Kim"), ("k-2", "Bo")] {
        assert_eq!(world.admin.first_names(json!({"text": text})).await, [first_name]);
    }
    assert_noted(&world.import_as("Login,Bezeichner\nx,Ida Brandt\n", into("other")).await, "No name was found");
}

#[tokio::test]
async fn a_type_column_makes_corporations_and_a_number_stays_in_its_own_tree() {
    let world = World::empty(Default::default()).await;
    let report =
        world.import("Code,Name,Parent,Type\nG,Larch Group,,Group\n10,Larch Ltd,G,Company\nCC-7,Sales,10,Unit\n").await;
    let drawn: Vec<_> = report.tree.iter().map(|row| format!("{} {} {:?}", row.depth, row.name, row.level)).collect();
    assert_eq!(drawn, ["0 Larch Group Corporation", "1 Larch Ltd Company", "2 Sales Unit"]);
    world.import("Employee ID,Name,Department\n1,Ida Brandt,Sales\n").await;
    assert_eq!(world.place_of("ida").await, ["Larch Group", "Larch Ltd", "Sales"]);
    assert_eq!(world.admin.first_names(json!({"query": "EQUAL(unitCode='CC-7')"})).await, ["Ida"]);

    let generated = world.find("ida").await["units"][0]["path"][1]["id"].take();
    world.import_as("Code,Name,Parent\n20,Depot,\n", into("parking")).await;
    let file = format!("Login,Name,Org ID\nomar,Omar Reyes,10\nlena,Lena Falk,{}\n", generated.as_str().unwrap());
    assert_noted(&world.import_as(file, into("parking")).await, "Left out “units”");
    for name in ["omar", "lena"] {
        assert_eq!(world.place_of(name).await, ["parking", "parking"]);
    }
}

#[tokio::test]
async fn scim_takes_display_names_second_accounts_long_patches_and_nested_groups() {
    let world = World::new().await;
    let scim = world.scim("hr").await;
    let create = async |path: &str, body: Value| {
        let answer = scim.ask("POST", path, body).await;
        assert_eq!(answer.status, 201, "{}", answer.body);
        answer.body
    };
    let dora =
        create("/Users", serde_json::from_slice(&fixture("scim-display-name-only-nameless.json")).unwrap()).await;
    create("/Users", json!({"userName": "anna-adm", "emails": [{"value": "anna@example.org"}]})).await;
    create("/Users", json!({"userName": "anna@example.org", "emails": [{"value": "anna@example.org"}]})).await;
    assert_eq!(people(&world, "last_name email").await, ["Splay|", "|", "|anna@example.org"]);

    let name = "Readers ".repeat(30) + "all";
    let inner = create("/Groups", json!({"displayName": name})).await;
    assert_eq!(inner["displayName"], name);
    let outer = create("/Groups", json!({"displayName": "Outer", "members": [{"value": inner["id"]}]})).await;
    let remove =
        (1..10_000).map(|number| json!({"op": "remove", "path": format!("members[value eq \"nobody{number}\"]")}));
    let operations: Vec<Value> =
        remove.chain([json!({"op": "add", "path": "members", "value": [{"value": dora["id"]}]})]).collect();
    let path = format!("/Groups/{}", outer["id"].as_str().unwrap());
    scim.ask("PATCH", &path, json!({"Operations": operations})).await;
    let members = each(&scim.ask("GET", &path, Value::Null).await.body["members"], "/value");
    assert_eq!(members, [dora["id"].clone(), inner["id"].clone()]);
}
