use crate::support::*;

const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

impl Persona {
    pub async fn ask(&self, method: &str, path: &str, body: Value) -> Answer {
        let path = path.replace(' ', "%20").replace('"', "%22");
        self.send(method, &format!("/scim/v2{path}"), if body.is_null() { String::new() } else { body.to_string() })
            .await
    }

    async fn read(&self, path: &str) -> Value {
        self.ask("GET", path, Value::Null).await.ok()
    }

    /// The path of the new resource.
    async fn make(&self, endpoint: &str, body: Value) -> String {
        let answer = self.ask("POST", endpoint, body).await;
        assert_eq!(answer.status, 201, "{}", answer.body);
        answer.headers["location"].to_str().unwrap().strip_prefix("http://ims.test/scim/v2").unwrap().to_owned()
    }

    async fn patch(&self, path: &str, operation: Value) -> Answer {
        self.ask("PATCH", path, json!({"Operations": [operation]})).await
    }
}

#[track_caller]
fn fails(answer: Answer, status: u16, scim_type: Option<&str>) {
    assert_eq!(
        (answer.status, answer.body["scimType"].as_str(), &answer.body["status"]),
        (status, scim_type, &json!(status.to_string())),
        "{}",
        answer.body
    );
}

fn id(path: &str) -> &str {
    path.rsplit('/').next().unwrap()
}

fn user(name: &str) -> Value {
    json!({"userName": name, "name": {"givenName": name, "familyName": "Test"}, "emails": [{"value": format!("{name}@example.org"), "type": "work", "primary": true}]})
}

#[tokio::test]
async fn a_user_joins_moves_leaves_and_returns() {
    let world = World::new().await;
    let client = world.scim("entra").await;
    let ada = client
        .make(
            "/Users",
            merged(
                user("ada"),
                json!({"password": "hunter2 hunter2", "nickName": "A", ENTERPRISE: {"department": "Sales"}}),
            ),
        )
        .await;
    assert_eq!(world.place_of("ada").await, ["entra", "entra", "Sales"]);
    world
        .admin
        .edit("users", &world.find("ada").await["lmid"], json!({"email": "other@example.org"}))
        .await
        .refused(403, "owned_by_source");

    let changes = json!({"name.familyName": "Quill", format!("{ENTERPRISE}:department"): "Legal", "phoneNumbers[type eq \"mobile\"].value": "+49 171 1234567"});
    let changed = client.patch(&ada, json!({"op": "Replace", "value": changes})).await.ok();
    assert_eq!(
        [&changed["name"], &changed["nickName"]],
        [&json!({"givenName": "ada", "familyName": "Quill"}), &json!("A")]
    );
    let person = world.find("ada").await;
    assert_eq!([&person["details"]["mobile"], &person["units"][0]["name"]], ["+491711234567", "Legal"]);

    for (active, status) in [("False", "disabled"), ("True", "active")] {
        assert_eq!(
            client.patch(&ada, json!({"op": "Replace", "path": "active", "value": active})).await.ok()["active"],
            active == "True"
        );
        assert_eq!(world.find("ada").await["status"], status);
    }
    assert!(!world.dump().await.contains("hunter2") && person["has_password"] == false);
    assert_eq!(world.export(Dataset::History).await.last().unwrap()["way"], "scim");
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn a_deleted_user_stays_disabled_and_a_namesake_is_somebody_else() {
    let world = World::new().await;
    let (client, read) = (world.scim("entra").await, world.role("read", json!({})).await);
    let ada = client.make("/Users", user("ada")).await;
    let first = world.find("ada").await["lmid"].as_u64().unwrap();
    world.admin.grant(first, read).await.ok();
    fails(client.ask("POST", "/Users", user("ADA")).await, 409, Some("uniqueness"));
    assert_eq!(client.ask("DELETE", &ada, Value::Null).await.status, 204);
    fails(client.ask("GET", &ada, Value::Null).await, 404, None);
    assert_eq!(
        (&client.read("/Users").await["totalResults"], &world.admin.user(first).await["status"]),
        (&json!(0), &json!("disabled"))
    );

    assert_ne!(client.make("/Users", user("ada")).await, ada);
    assert!(
        world.admin.assignments(world.find("ada@example.org").await["lmid"].as_u64().unwrap(), read).await.is_empty()
    );
}

#[tokio::test]
async fn a_source_reaches_only_its_own_and_cannot_take_over_a_promoted_person() {
    let world = World::new().await;
    let (client, other) = (world.scim("entra").await, world.scim("okta").await);
    let ada = client.make("/Users", user("ada")).await;
    let group = client.make("/Groups", json!({"displayName": "Red"})).await;
    for path in [&ada, &group] {
        fails(other.ask("DELETE", path, Value::Null).await, 404, None);
    }
    assert_eq!(other.read("/Users?filter=userName eq \"ada\"").await["totalResults"], 0);
    fails(other.ask("POST", "/Users", user("admin")).await, 409, Some("uniqueness"));
    fails(
        other.ask("POST", "/Groups", json!({"displayName": "Red", "members": [{"value": id(&ada)}]})).await,
        400,
        Some("invalidValue"),
    );

    world.admin.grant(world.find("ada").await["lmid"].as_u64().unwrap(), OrgAdminTag).await.ok();
    fails(
        client
            .patch(
                &ada,
                json!({"op": "replace", "path": "emails[type eq \"work\"].value", "value": "thief@example.org"}),
            )
            .await,
        403,
        None,
    );
    assert_eq!(
        client.patch(&ada, json!({"op": "replace", "value": {"active": false, "userName": "thief"}})).await.ok()["userName"],
        "ada"
    );
    assert_eq!(world.find("ada").await["status"], "disabled");
    assert_eq!(world.admin.call("history/search", json!({"action": "refused", "text": "ada"})).await.ok()["total"], 1);
}

#[tokio::test]
async fn each_way_of_removing_a_member_removes_only_that_one() {
    let world = World::new().await;
    let (client, mut users) = (world.scim("entra").await, Vec::new());
    for name in ["ada", "ben", "cleo"] {
        users.push(id(&client.make("/Users", user(name)).await).to_owned());
    }
    let group = client.make("/Groups", json!({"displayName": "Sales & Co", "members": [{"value": users[0]}]})).await;
    fails(client.ask("POST", "/Groups", json!({"displayName": "SALES & CO"})).await, 409, Some("uniqueness"));
    for (operation, expected) in [
        (
            json!({"op": "Add", "path": "members", "value": users.iter().map(|id| json!({"value": id})).collect::<Value>()}),
            &users[..],
        ),
        (json!({"op": "remove", "path": format!("members[value eq \"{}\"]", users[0])}), &users[1..]),
        (json!({"op": "Remove", "path": "members", "value": [{"$ref": null, "value": users[1]}]}), &users[2..]),
        (json!({"op": "Remove", "path": "members", "value": []}), &users[2..]),
        (json!({"op": "replace", "value": {"id": id(&group), "displayName": "Sales"}}), &users[2..]),
    ] {
        assert_eq!(each(&client.patch(&group, operation).await.ok()["members"], "/value"), expected);
    }
    let held = world.find("cleo").await["assignments"][2].take();
    assert_eq!([&held["role"]["full_name"], &held["force"]], ["entra:sales_co", "in_force"]);
    assert_eq!(each(&client.read(&format!("/Users/{}", users[2])).await["groups"], "/display"), ["Sales"]);

    world
        .admin
        .call("assignments/grant", json!({"person": world.find("ada").await["lmid"], "role": held["role"]["id"]}))
        .await
        .ok();
    assert_eq!(client.ask("DELETE", &group, Value::Null).await.status, 204);
    assert_eq!(client.read("/Groups").await["totalResults"], 0);
    assert_eq!(world.admin.first_names(json!({"role": held["role"]["id"]})).await, ["ada"]);
}

#[tokio::test]
async fn lists_filter_sort_page_and_select() {
    let world = World::new().await;
    let client = world.scim("entra").await;
    for (name, more) in [
        ("Cleo", json!({"externalId": "X", "title": "Chef"})),
        ("ada", json!({"active": false})),
        ("Ben", json!({ENTERPRISE: {"employeeNumber": "007"}})),
    ] {
        client.make("/Users", merged(user(name), more)).await;
        world.pass(TimeDelta::days(1));
    }
    for (query, expected) in [
        ("filter=USERNAME Eq \"cLEO\"", &["Cleo"][..]),
        ("filter=externalId eq \"X\"", &["Cleo"]),
        ("filter=externalId eq \"x\"", &[]),
        ("filter=meta.created gt \"2030-03-02T09:30:00-01:00\"", &["Ben"]),
        ("sortBy=emails&sortOrder=descending&startIndex=2&count=5", &["Ben", "ada"]),
    ] {
        assert_eq!(each(&client.read(&format!("/Users?{query}")).await["Resources"], "/userName"), expected, "{query}");
    }
    let chosen = client.ask("POST", "/Users/.search", json!({"attributes": ["name.givenName"], "count": 1})).await.ok();
    assert_eq!(
        (&chosen["totalResults"], &chosen["Resources"][0]["name"], chosen["Resources"][0].as_object().unwrap().len()),
        (&json!(3), &json!({"givenName": "Cleo"}), 3)
    );
    fails(client.ask("GET", "/Users?filter=userName eq", Value::Null).await, 400, Some("invalidFilter"));
}

#[tokio::test]
async fn versions_guard_writes_and_a_failed_patch_changes_nothing() {
    let world = World::new().await;
    let client = world.scim("entra").await;
    let ada = client.make("/Users", user("ada")).await;
    let (before, title) = (client.read(&ada).await, json!({"op": "add", "path": "title", "value": "Chef"}));
    let version = before["meta"]["version"].as_str().unwrap();
    world.pass(TimeDelta::minutes(1));
    let removal = json!({"op": "remove", "path": "userName"});
    fails(client.ask("PATCH", &ada, json!({"Operations": [title, removal]})).await, 400, Some("mutability"));
    assert_eq!(client.ask("PUT", &ada, before.clone()).await.ok(), before);
    assert_eq!(client.with_header("if-none-match", version).ask("GET", &ada, Value::Null).await.status, 304);
    client.with_header("if-match", version).patch(&ada, title.clone()).await.ok();
    fails(client.with_header("if-match", version).patch(&ada, title).await, 412, None);
}

#[tokio::test]
async fn the_people_and_groups_of_a_file_can_be_read() {
    let world = World::new().await;
    world.import(DIRECTORY).await;
    let client = world.scim("hr").await;
    let member =
        client.read("/Groups?filter=displayName eq \"ledger editors\"").await["Resources"][0]["members"][0]["value"]
            .take();
    assert_eq!(client.read(&format!("/Users/{}", member.as_str().unwrap())).await["name"]["familyName"], "Kröger");
}

#[tokio::test]
async fn removing_active_takes_the_attribute_away_and_enables_nobody() {
    let world = World::new().await;
    let client = world.scim("entra").await;
    let created = client.send("POST", "/scim/v2/Users", json!({"userName": "ada", "active": false}).to_string()).await;
    let path = format!("/scim/v2/Users/{}", created.body["id"].as_str().unwrap());
    let removal = json!({"Operations": [{"op": "remove", "path": "active"}]});
    assert_eq!(client.send("PATCH", &path, removal.to_string()).await.ok().get("active"), None);
    assert_eq!(world.find("ada").await["status"], "disabled");
}

#[tokio::test]
async fn a_purged_extension_leaves_the_documents_of_every_client_and_their_history() {
    let world = World::new().await;
    let (client, second) = (world.scim("entra").await, world.scim("okta").await);
    world.admin.edit("sources", &world.source("okta").await["id"], json!({"match_field": "email"})).await.ok();
    let with = |word: &str| merged(user("ada"), json!({"title": "Chef", ENTERPRISE: {"costCenter": word}}));
    let ada = client.make("/Users", with("tulip one")).await;
    client.ask("PUT", &ada, with("tulip two")).await.ok();
    second.make("/Users", with("tulip three")).await;

    assert_eq!(world.admin.call("users/purge-extension", json!({"name": "cost_center"})).await.ok(), 1);
    assert!(!world.dump().await.contains("tulip"));
    let read = client.read(&ada).await;
    assert_eq!((&read["title"], read.get(ENTERPRISE)), (&json!("Chef"), None));
    world.assert_a_restart_loads_the_same().await;
}
