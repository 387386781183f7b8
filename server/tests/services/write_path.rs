use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use services::Dataset;

use crate::support::*;

#[tokio::test]
async fn a_save_from_a_stale_version_is_refused() {
    let world = World::new().await;
    let (admin, anna, role) = (&world.admin, world.person("anna", &[]).await, world.role("read", json!({})).await);
    let objects = [
        ("users", json!(anna), "title"),
        ("organizations", json!(FINANCE), "name"),
        ("roles", json!(role), "name"),
        ("applications", world.application().await, "name"),
    ];
    for (area, id, field) in objects {
        let saved = admin.edit(area, &id, json!({field: "First"})).await.ok();
        let details = merged(saved.get("role").unwrap_or(&saved)["details"].clone(), json!({field: "Second"}));
        admin
            .call(&format!("{area}/update"), json!({"id": id, "version": 1, "details": details}))
            .await
            .refused(409, "stale_version");
    }
}

#[tokio::test]
async fn the_history_has_each_change_sign_in_and_refusal_but_no_secret() {
    let world = World::new().await;
    let unit = world.unit_admin().await;
    let anna = world.person("anna", &[FINANCE]).await;
    world.admin.set_password(anna, PASSWORD).await.ok();
    let signed_in = world.stranger.call("session/sign-in", json!({"name": "anna", "password": PASSWORD})).await;
    world.pass(TimeDelta::seconds(1));
    unit.grant(anna, OrgAdminTag).await.refused(403, "role_class_too_high");
    unit.edit("users", anna, json!({"last_name": "Müller"})).await.ok();

    let history = world.export(Dataset::History).await;
    let [.., password, sign_in, refusal, edit] = &history[..] else { panic!("the history is too short") };
    assert_eq!([&password["action"], &sign_in["action"]], ["password_set", "signed_in"]);
    assert_eq!(
        [&refusal["refusal"]["operation"], &refusal["refusal"]["code"]],
        ["assignments/grant", "role_class_too_high"]
    );
    assert_eq!(edit["fields"], json!([{"field": "last_name", "before": "Test", "after": "Müller"}]));
    assert_eq!(
        (&edit["actor"]["id"], &edit["way"], &edit["at"]),
        (&json!(unit.lmid), &json!("token"), &json!(world.now()))
    );

    let session = signed_in.headers["set-cookie"].to_str().unwrap().split(['=', ';']).nth(1).unwrap();
    let exported = json!([history, world.export(Dataset::Users).await]).to_string();
    for secret in [PASSWORD, "argon2", "rolebook_", session] {
        assert!(!exported.contains(secret), "{secret}");
    }
}

#[tokio::test]
async fn the_index_equals_the_stored_data_after_random_writes_on_two_nodes() {
    let mut random = StdRng::seed_from_u64(2030);
    let world = World::new().await;
    let other = world.second_node().await;
    let role = world.role("read", json!({"parameters": [{"name": "Code"}]})).await;
    let mut people = vec![world.person("first", &[]).await];
    let mut accepted = 0;
    for step in 0..150 {
        let admin = *[&world.admin, &other.admin].choose(&mut random).unwrap();
        let (person, unit) = (
            *people.choose(&mut random).unwrap(),
            *[FINANCE, PAYABLES, STORES, "031000002"].choose(&mut random).unwrap(),
        );
        // Texts that a careless store would take for a date, a record or a query.
        let text =
            *["2030-01-01T00:00:00Z", "person:1", "'); DELETE person; --", "Ünï 😀", ""].choose(&mut random).unwrap();
        let holds = !admin.assignments(person, role).await.is_empty();
        let answer = match random.random_range(0..10) {
            0 => admin.create_user(&format!("user{step}"), &[unit], json!({"birth_date": "1990-03-31"})).await,
            1 => {
                admin
                    .edit("users", person, json!({"title": text, "extensions": {"valid_from": text, "id": text}}))
                    .await
            }
            2 => admin.join(person, unit).await,
            3 => admin.leave(person, unit).await,
            4 => admin.on(["users/disable", "users/enable"][step % 2], person).await,
            5 => admin.create_unit("unit", Some(STORES), Some("031000002"), "Kiosk").await,
            6 => admin.on("organizations/delete", unit).await,
            7 if holds => admin.withdraw(person, role).await,
            8 if holds => admin.change(person, role, json!({"valid_until": world.in_days(step as i64 + 1)})).await,
            _ => admin.grant_with(person, role, json!({"parameters": {"Code": [text]}})).await,
        };
        assert!(answer.status < 500, "{}", answer.body);
        accepted += usize::from(answer.status == 200);
        people.extend(answer.body["lmid"].as_u64());
        world.pass(TimeDelta::nanoseconds(1_000_000_001));
    }
    assert!(accepted > 60, "{accepted}");
    let loaded = world.second_node().await.node.directory().await.unwrap();
    assert_eq!(world.node.directory().await.unwrap(), loaded);
    assert_eq!(other.node.directory().await.unwrap(), loaded);
    world.assert_a_restart_loads_the_same().await;
}
