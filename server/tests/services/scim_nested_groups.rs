//! SCIM groups as members of groups.

use crate::support::*;

struct Client {
    world: World,
    scim: Persona,
}

fn members(ids: &[&String]) -> Value {
    ids.iter().map(|id| json!({"value": id})).collect()
}

impl Client {
    async fn new() -> Self {
        let world = World::new().await;
        Self { scim: world.scim("okta").await, world }
    }

    async fn create(&self, endpoint: &str, body: Value) -> String {
        let answer = self.scim.ask("POST", endpoint, body).await;
        assert_eq!(answer.status, 201, "{}", answer.body);
        answer.body["id"].as_str().unwrap().to_owned()
    }

    async fn user(&self, name: &str) -> String {
        self.create("/Users", json!({"userName": name, "name": {"givenName": name, "familyName": "Test"}})).await
    }

    async fn group(&self, name: &str, ids: &[&String]) -> String {
        self.create("/Groups", json!({"displayName": name, "members": members(ids)})).await
    }

    async fn patch(&self, group: &str, op: &str, member: &String) -> Answer {
        let operation = json!({"op": op, "path": "members", "value": members(&[member])});
        self.scim.ask("PATCH", &format!("/Groups/{group}"), json!({"Operations": [operation]})).await
    }

    async fn delete(&self, path: String) {
        assert_eq!(self.scim.ask("DELETE", &path, Value::Null).await.status, 204);
    }

    async fn listed(&self, group: &str) -> Value {
        self.scim.ask("GET", &format!("/Groups/{group}"), Value::Null).await.ok()["members"].take()
    }

    async fn holders(&self, group: &str) -> Vec<Value> {
        self.world.admin.first_names(json!({"role": group.parse::<u32>().unwrap(), "limit": 100})).await
    }
}

#[tokio::test]
async fn people_get_the_roles_above_their_group_for_as_long_as_they_are_below_them() {
    let client = Client::new().await;
    let (ada, ben, cleo) = (client.user("ada").await, client.user("ben").await, client.user("cleo").await);
    let sales = client.group("Sales", &[&ada]).await;
    let office = client.group("Office", &[&sales, &cleo]).await;
    let staff = client.group("Staff", &[&office]).await;
    client.patch(&sales, "add", &ben).await.ok();
    assert_eq!(client.holders(&staff).await, ["ada", "ben", "cleo"]);
    let listed = client.listed(&office).await;
    assert_eq!(each(&listed, "/value"), [json!(cleo), json!(sales)]);
    assert_eq!(each(&listed, "/type"), ["User", "Group"]);
    client.world.assert_a_restart_loads_the_same().await;

    client.patch(&sales, "remove", &ada).await.ok();
    assert_eq!(client.holders(&staff).await, ["ben", "cleo"]);
    client.patch(&office, "remove", &sales).await.ok();
    assert_eq!([client.holders(&sales).await, client.holders(&staff).await], [["ben"], ["cleo"]]);
    client.patch(&office, "add", &sales).await.ok();
    client.delete(format!("/Users/{cleo}")).await;
    assert_eq!(client.holders(&staff).await, ["ben"]);
    client.delete(format!("/Groups/{office}")).await;
    assert_eq!((client.holders(&staff).await, client.listed(&staff).await), (Vec::new(), json!([])));
    client.world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn someone_who_is_in_a_group_in_two_ways_keeps_the_role_until_both_end() {
    let client = Client::new().await;
    let ada = client.user("ada").await;
    let sales = client.group("Sales", &[&ada]).await;
    let staff = client.group("Staff", &[&sales]).await;
    assert_eq!(each(&client.patch(&staff, "add", &ada).await.ok()["members"], "/value"), [json!(ada), json!(sales)]);
    assert_eq!(each(&client.patch(&staff, "remove", &ada).await.ok()["members"], "/value"), [json!(sales)]);
    assert_eq!(client.holders(&staff).await, ["ada"]);

    client.patch(&staff, "add", &ada).await.ok();
    client.patch(&sales, "remove", &ada).await.ok();
    assert_eq!(client.holders(&staff).await, ["ada"]);
    client.patch(&staff, "remove", &ada).await.ok();
    assert_eq!(client.holders(&staff).await, [""; 0]);
    client.world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn a_loop_shares_its_people_and_keeps_nobody_who_has_left() {
    let client = Client::new().await;
    let (ada, ben) = (client.user("ada").await, client.user("ben").await);
    let red = client.group("Red", &[&ada]).await;
    let blue = client.group("Blue", &[&ben, &red]).await;
    for member in [&blue, &red] {
        client.patch(&red, "add", member).await.ok();
    }
    assert_eq!([client.holders(&red).await, client.holders(&blue).await], [["ada", "ben"]; 2]);
    client.patch(&red, "remove", &ada).await.ok();
    assert_eq!([client.holders(&red).await, client.holders(&blue).await], [["ben"]; 2]);
    client.delete(format!("/Groups/{red}")).await;
    assert_eq!(each(&client.listed(&blue).await, "/value"), [json!(ben)]);
}

#[tokio::test]
async fn a_conflict_refuses_the_whole_change_of_any_size_but_an_old_one_blocks_nobody_else() {
    let client = Client::new().await;
    let (admin, mut people) = (&client.world.admin, Vec::new());
    for number in 0..60 {
        people.push(client.user(&format!("user{number:02}")).await);
    }
    let (sales, staff) = (client.group("Sales", &Vec::from_iter(&people)).await, client.group("Staff", &[]).await);
    let audit = client.world.role("audit", json!({"segregation_filter": "HAS_ROLE('okta:staff')"})).await;
    let auditor = client.world.find("user59").await["lmid"].as_u64().unwrap();
    admin.grant(auditor, audit).await.ok();
    let refusal = client.patch(&staff, "add", &sales).await;
    assert!(refusal.status >= 400 && refusal.body["detail"].as_str().unwrap().contains("user59"), "{refusal:?}");
    assert_eq!((client.holders(&staff).await, client.listed(&staff).await), (Vec::new(), json!([])));

    admin.withdraw(auditor, audit).await.ok();
    client.patch(&staff, "add", &sales).await.ok();
    assert_eq!(client.holders(&staff).await.len(), 60);
    admin.withdraw(auditor, model::records::RoleId(staff.parse().unwrap())).await.ok();
    admin.grant(auditor, audit).await.ok();
    client.patch(&sales, "remove", &people[0]).await.ok();
    assert_eq!(client.holders(&staff).await.len(), 58);
}

#[tokio::test]
async fn what_an_administrator_did_in_between_strands_nobody_in_an_outer_group() {
    let client = Client::new().await;
    let (admin, role) = (&client.world.admin, |id: &str| model::records::RoleId(id.parse().unwrap()));
    let (ada, ben) = (client.user("ada").await, client.user("ben").await);
    let sales = client.group("Sales", &[&ada, &ben]).await;
    let staff = client.group("Staff", &[&sales]).await;
    let all = client.group("All", &[&staff]).await;
    admin.withdraw(client.world.find("ada").await["lmid"].as_u64().unwrap(), role(&sales)).await.ok();
    client.patch(&sales, "remove", &ada).await.ok();
    assert_eq!([client.holders(&staff).await, client.holders(&all).await], [["ben"]; 2]);

    admin.edit("roles", role(&all), json!({"active": false})).await.ok();
    let refusal = client.patch(&sales, "add", &ada).await;
    assert!(refusal.body["detail"].as_str().unwrap().contains("ada, in the outer group All"), "{refusal:?}");

    admin.edit("roles", role(&staff), json!({"class": 70})).await.ok();
    client.patch(&sales, "remove", &ben).await.ok();
    assert_eq!((client.holders(&staff).await, client.holders(&all).await), (vec![json!("ben")], Vec::new()));
}

#[tokio::test]
async fn another_sources_group_is_no_member() {
    let client = Client::new().await;
    let foreign = client.world.scim("entra").await.ask("POST", "/Groups", json!({"displayName": "Red"})).await.body;
    let staff = client.group("Staff", &[]).await;
    let refusal = client.patch(&staff, "add", &foreign["id"].as_str().unwrap().to_owned()).await;
    assert_eq!((refusal.status, &refusal.body["scimType"]), (400, &json!("invalidValue")));
}

#[tokio::test]
async fn a_patch_of_single_members_leaves_the_others_and_answers_with_the_whole_group() {
    let client = Client::new().await;
    let [anna, ben, carl] = [client.user("anna").await, client.user("ben").await, client.user("carl").await];
    let group = client.group("Staff", &[&anna, &carl]).await;
    let path = format!("/Groups/{group}");

    let added = client.patch(&group, "add", &ben).await.ok();
    assert_eq!(each(&added["members"], "/value"), [&*anna, &*ben, &*carl]);
    assert_eq!(client.patch(&group, "add", &ben).await.ok(), added);

    let removal = json!({"Operations": [{"op": "remove", "path": format!("members[value eq \"{anna}\"]")}]});
    let short = client.scim.ask("PATCH", &format!("{path}?excludedAttributes=members"), removal).await.ok();
    let whole = client.scim.ask("GET", &path, Value::Null).await.ok();
    assert!(short["members"].is_null() && short["meta"] == whole["meta"] && short["meta"] != added["meta"], "{short}");
    assert_eq!(client.holders(&group).await, ["ben", "carl"]);

    // Once it is nested, a patch also repairs the memberships of those whom it does not name.
    let (outer, lmid) =
        (client.group("Outer", &[&group]).await, client.world.find("carl").await["lmid"].as_u64().unwrap());
    client.world.admin.withdraw(lmid, model::records::RoleId(group.parse().unwrap())).await.ok();
    client.patch(&group, "add", &anna).await.ok();
    assert_eq!(client.holders(&outer).await, ["anna", "ben"]);
}
