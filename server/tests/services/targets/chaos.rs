//! Delivery by real servers: under random changes, faults and kills, and by two nodes at once.

use std::collections::{BTreeMap, BTreeSet};

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::*;

const ROLES: [&str; 2] = ["clerk", "buyer"];
/// Few, so that names collide and need numbers.
const LAST_NAMES: [&str; 3] = ["Berg", "Cole", "Diaz"];

#[derive(Default)]
struct Expected {
    last_name: &'static str,
    is_disabled: bool,
    roles: BTreeSet<usize>,
}

struct Trial {
    admin: Persona,
    roles: Vec<RoleId>,
    people: BTreeMap<u64, Expected>,
    random: StdRng,
}

impl Trial {
    async fn change_something(&mut self) {
        let (last_name, role) =
            (*LAST_NAMES.choose(&mut self.random).unwrap(), self.random.random_range(0..ROLES.len()));
        let (choice, admin) = (self.random.random_range(0..12), &self.admin);
        let Some(lmid) =
            Vec::from_iter(self.people.keys().copied()).choose(&mut self.random).copied().filter(|_| choice > 2)
        else {
            let name = format!("u{}", self.random.random::<u32>());
            let lmid =
                admin.create_user(&name, &[], json!({"last_name": last_name})).await.ok()["lmid"].as_u64().unwrap();
            admin.grant(lmid, self.roles[role]).await.ok();
            self.people.insert(lmid, Expected { last_name, roles: [role].into(), is_disabled: false });
            return;
        };
        let person = self.people.get_mut(&lmid).unwrap();
        match choice {
            3 => {
                admin.on("users/erase", lmid).await.ok();
                self.people.remove(&lmid);
            }
            4..=6 => {
                admin.edit("users", lmid, json!({"last_name": last_name})).await.ok();
                person.last_name = last_name;
            }
            _ if choice <= 8 || person.is_disabled => {
                admin.on(if person.is_disabled { "users/enable" } else { "users/disable" }, lmid).await.ok();
                person.is_disabled ^= true;
            }
            _ if person.roles.remove(&role) => drop(admin.withdraw(lmid, self.roles[role]).await.ok()),
            _ => {
                admin.grant(lmid, self.roles[role]).await.ok();
                person.roles.insert(role);
            }
        }
    }

    fn check(&self, service: &ScimService) {
        let (mut seen, mut names, mut members) = (BTreeSet::new(), BTreeSet::new(), ROLES.map(|_| Vec::new()));
        let users = service.lock().users.clone();
        for user in users.values() {
            let (lmid, name) =
                (user["externalId"].as_str().unwrap().parse().unwrap(), user["userName"].as_str().unwrap());
            let person = self.people.get(&lmid).unwrap_or_else(|| panic!("{user} was erased"));
            let is_due = !person.is_disabled && !person.roles.is_empty();
            assert!(seen.insert(lmid) && names.insert(name), "{user} is there twice: {users:?}");
            assert!(user["active"] == is_due && (!is_due || name.starts_with(person.last_name)), "{user}");
            person.roles.iter().filter(|_| is_due).for_each(|role| members[*role].push(name.to_owned()));
        }
        assert!(
            self.people
                .iter()
                .all(|(lmid, person)| person.is_disabled || person.roles.is_empty() || seen.contains(lmid))
        );
        members.iter_mut().for_each(|members| members.sort());
        assert_eq!(ROLES.map(|role| service.members(role)), members);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn after_random_changes_faults_and_kills_the_target_is_as_due_and_has_no_account_twice() {
    for seed in 0..sized(1, 5) {
        let (machine, service) = (Machine::new(), ScimService::start().await);
        service.lock().takes_duplicates = true;
        let (token, mut server) = (machine.token(), machine.serve());
        let admin = server.bearing(&token);
        let application =
            admin.create("applications", json!({"name": "ERP", "technical_name": "erp"})).await.ok()["id"].take();
        let mut roles = Vec::new();
        for name in ROLES {
            let role = admin
                .create("roles", json!({"name": name, "technical_name": name, "application": application}))
                .await
                .ok();
            roles.push(serde_json::from_value(role["role"]["id"].clone()).unwrap());
        }
        let attributes = mapped(&[("userName", "{last_name}"), ("externalId", "{lmid}")]);
        let details =
            json!({"name": "Target", "url": service.url, "application": application, "attributes": attributes});
        let id =
            admin.call("targets/create", json!({"details": details, "secret": SCIM_TOKEN})).await.ok()["id"].take();
        admin.on("targets/activate", &id).await.ok();

        let mut trial = Trial { admin, roles, people: BTreeMap::new(), random: StdRng::seed_from_u64(seed) };
        for round in 0..sized(3, 10) {
            let mut random = StdRng::seed_from_u64(seed << 8 | round);
            service.fail(move |method, _, _| match random.random_range(0..20) {
                0 => Some(Fault::Status(500, vec![])),
                1..=4 if method != "GET" => Some(Fault::LostAnswer),
                _ => None,
            });
            for _ in 0..15 {
                trial.change_something().await;
            }
            // The kill comes while the target has done something that it has not confirmed.
            let stalled = service.lock().stalled;
            service.fail(|method, _, _| (method != "GET").then_some(Fault::Stall));
            while service.lock().stalled == stalled {
                trial.change_something().await;
            }
            drop(server);
            service.recover();
            service.release();
            server = machine.serve();
            trial.admin = server.bearing(&token);
        }
        let is_idle = async || trial.admin.on("targets/progress", &id).await.ok()["backlog"]["oldest"].is_null();
        eventually("nothing waits", is_idle).await;
        trial.check(&service);
        assert!(machine.ok("verify").starts_with("No faults"));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_interrupted_first_load_finds_the_accounts_that_it_has_not_recorded() {
    let (setup, service) = Setup::scim_draft(json!({})).await;
    service.lock().takes_duplicates = true;
    setup.hire_many(300).await;
    setup.settle().await;
    service.fail(|_, _, body| body["userName"].as_str().filter(|name| *name >= "p260").map(|_| Fault::Stall));
    setup.on("activate").await.ok();
    let node = setup.world.node.clone();
    let load = tokio::spawn(async move { node.run_jobs().await });
    eventually("the second step is under way", async || service.lock().stalled >= 16).await;
    load.abort();
    assert!(load.await.is_err());
    let has_intent = async || setup.world.dump().await.contains(r#"\"in_doubt\":true"#);
    assert!(has_intent().await);
    service.recover();
    service.release();

    // Only the intent tells that a leaver has an account.
    let found = setup.world.admin.call("users/search", json!({"text": "p256"})).await.ok();
    setup.world.admin.on("users/disable", &found["items"][0]["lmid"]).await.ok();
    setup.settle_after(TimeDelta::minutes(10)).await;
    assert_eq!((service.names().len(), service.members("clerk").len()), (300, 299));
    assert_eq!(service.user("p256")["active"], false);
    assert_eq!(setup.on("progress").await.ok()["enabled_accounts"], 299);
    assert!(!has_intent().await);
}

#[tokio::test(flavor = "multi_thread")]
async fn two_nodes_deliver_once() {
    let (setup, service) = Setup::scim(json!({})).await;
    service.lock().takes_duplicates = true;
    service.take_requests();
    let other = setup.world.second_node().await;
    let workers = [&setup.world, &other].map(|world| tokio::spawn(world.node.clone().keep_running_jobs()));
    let hire = async |world: &World, prefix: &str| {
        for number in 0..10 {
            world.admin.grant(world.person(&format!("{prefix}{number}"), &[FINANCE]).await, setup.role).await.ok();
        }
    };
    tokio::join!(hire(&setup.world, "a"), hire(&other, "b"));
    eventually("nothing waits", async || setup.backlog().await["oldest"].is_null()).await;
    workers.iter().for_each(|worker| worker.abort());
    let writes = service.take_writes();
    let added = writes.iter().filter_map(|(_, body)| body["Operations"][0]["value"].as_array()).flatten();
    assert_eq!(
        (writes.iter().filter(|(line, _)| line == "POST Users").count(), added.count(), service.members("clerk").len()),
        (20, 20, 20)
    );
}
