//! The groups and passwords of a directory.

use argon2::password_hash::PasswordHasher;

use crate::support::*;

async fn holdings(world: &World) -> Vec<String> {
    let of_groups = world.export(Dataset::Assignments).await.into_iter().filter(|row| row["application"] != "IMS");
    let mut held: Vec<String> = of_groups
        .map(|row| {
            ["sign_in_name", "application", "role"]
                .map(|name| row[name].as_str().unwrap().replace("@example.org", ""))
                .join(" ")
        })
        .collect();
    held.sort();
    held
}

fn group(name: &str, members: &[&str]) -> String {
    format!(
        "dn: cn={name},dc=test\nobjectClass: posixGroup\n{}\n",
        members.iter().map(|uid| format!("memberUid: {uid}\n")).collect::<String>()
    )
}

#[tokio::test]
async fn groups_become_roles_with_the_members_of_nested_ones() {
    let world = World::new().await;
    assert_eq!(
        world.import(DIRECTORY).await.counts,
        Counts { created: 3, units_created: 2, groups_created: 2, members_added: 3, ..Counts::default() }
    );
    assert_eq!(
        holdings(&world).await,
        ["ikroeger hr all_finance", "ikroeger hr ledger_editors", "tvance hr all_finance"]
    );
    assert_eq!(world.find("lorr").await["status"], "disabled");
    assert_eq!(each(&world.find("tvance").await["assignments"], "/origin/kind").last().unwrap(), "source");

    let renamed = world.import(DIRECTORY.replace("All Finance", "Whole Finance").replace("tvance", "tom")).await;
    assert_eq!(renamed.counts, Counts { updated: 1, unchanged: 2, ..Counts::default() });
    assert_eq!(holdings(&world).await[2], "tom hr all_finance");
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn only_what_a_whole_file_takes_away_goes_and_only_the_sources_own_grant() {
    let (world, people) = (World::new().await, entry("ada", "") + &entry("ben", ""));
    world.import(people.clone() + &group("red", &["ada", "ben"]) + &group("blue", &["ben"])).await;
    let red = world.admin.call("roles/search", json!({"text": "hr red"})).await.ok()["items"][0]["role"]["id"].take();
    world.admin.call("assignments/grant", json!({"person": world.find("ada").await["lmid"], "role": red})).await.ok();

    assert_eq!(world.import(&people).await.counts.members_removed, 0);
    assert_eq!(
        world
            .import_as(entry("ada", "") + &group("red", &["ada"]), choosing(json!({"partial": true})))
            .await
            .counts
            .members_removed,
        0
    );
    assert_eq!(world.import(people + &group("red", &["ben"])).await.counts.members_removed, 2);
    assert_eq!(holdings(&world).await, ["ada hr red", "ben hr red"]);
}

#[tokio::test]
async fn a_membership_is_a_grant_under_every_rule() {
    let (world, people) = (World::new().await, entry("ada", "") + &entry("ben", "") + &entry("cleo", ""));
    world.role("red", json!({})).await;
    let import = async |file: String| world.import_as(file, into("ERP")).await;
    import(people.clone() + &group("red", &["ada"]) + &group("blue", &[])).await;
    assert_eq!(holdings(&world).await, ["ada erp_2 red"]);

    let blue = world.admin.call("roles/search", json!({"text": "blue"})).await.ok()["items"][0]["role"]["id"].take();
    world.admin.edit("roles", blue, json!({"segregation_filter": "HAS_ROLE('erp_2:red')"})).await.ok();
    world.admin.grant(world.find("ben").await["lmid"].as_u64().unwrap(), OrgAdminTag).await.ok();
    let report = import(people + &group("red", &["ada"]) + &group("blue", &["ada", "ben", "cleo"])).await;
    assert_rejected(&report, &[(26, "segregation of duties"), (26, "promoted above")]);
    assert_eq!(holdings(&world).await, ["ada erp_2 red", "cleo erp_2 blue"]);
}

#[tokio::test]
async fn passwords_come_only_on_request_and_are_upgraded_at_the_first_sign_in() {
    let world = World::new().await;
    let cheap = argon2::Argon2::new(
        argon2::Algorithm::Argon2i,
        argon2::Version::V0x13,
        argon2::Params::new(64, 1, 1, None).unwrap(),
    );
    let stored = [
        // The SHA-1 of "old secret" and the salt "salt", and that salt.
        "{SSHA}PzlJN0Bj95s9ACp9T0fp1yfHOWdzYWx0".to_owned(),
        format!("{{CRYPT}}{}", bcrypt::hash("old secret", 4).unwrap()),
        format!("{{ARGON2}}{}", cheap.hash_password(b"old secret").unwrap()),
        "old secret".to_owned(),
        "{MD5}X03MO1qnZdYdgyfeuILPmQ==".to_owned(),
        bcrypt::hash("old secret", 4).unwrap().replace("$04$", "$31$"),
    ];
    let file: String = stored
        .iter()
        .enumerate()
        .map(|(number, value)| entry(&format!("user{number}"), &format!("userPassword: {value}")))
        .collect();
    world.import(&file).await;
    world.stranger.try_sign_in("user0", "old secret", "").await.refused(401, "wrong_credentials");

    let taking = || choosing(json!({"passwords": true}));
    assert_eq!(numbers(&world.import_as(&file, taking()).await), [0, 4, 2, 0, 0]);
    for name in ["user0", "user1", "user2", "user3"] {
        world.stranger.try_sign_in(name, "other secret", "").await.refused(401, "wrong_credentials");
        for _ in 0..2 {
            world.stranger.try_sign_in(name, "old secret", "").await.ok();
        }
    }
    world.stranger.try_sign_in("user4", &stored[4], "").await.refused(401, "wrong_credentials");
    assert_eq!(numbers(&world.import_as(&file, taking()).await), [0, 0, 6, 0, 0]);
    let dump = world.dump().await;
    assert!(
        dump.matches("$argon2id$v=19$m=19456,t=2").count() == 4 && !stored.iter().any(|value| dump.contains(value))
    );
}
