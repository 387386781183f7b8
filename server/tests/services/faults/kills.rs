//! `kill -9` in the middle of writes, imports, business-role jobs and the closing of a review.

use std::collections::{BTreeMap, BTreeSet};

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use tokio::sync::mpsc::unbounded_channel;
use tokio::task::JoinSet;

use super::sized;
use crate::support::*;

const WRITERS: usize = 4;

struct Trial {
    machine: Machine,
    token: String,
    order: Value,
    business_role: Value,
    /// The usernames whose creation the server has acknowledged.
    created: BTreeSet<String>,
    saved_version: u64,
    /// For each situation, such as an unfinished import, the number of rounds in which the kill hit it.
    met: BTreeMap<&'static str, usize>,
}

/// Each version changes everyone's first and last name, so that a half-applied row can be detected.
fn feed(version: usize) -> String {
    let row = |number: usize| format!("fed{number},V{version},V{version}\n");
    format!("username,first name,last name\n{}", (0..sized(120, 400)).map(row).collect::<String>())
}

impl Trial {
    async fn new() -> Self {
        let machine = Machine::new();
        // So small that the storage engine flushes and compacts all the time.
        machine.write("rolebook.toml", "write_buffer_kilobytes = 64");
        machine.write("feed.csv", &feed(0));
        machine.ok("import feed.csv");
        machine.write("proof.json", &machine.ok("export proof"));
        let (token, server) = (machine.token(), machine.serve());
        let admin = server.bearing(&token);
        let application =
            admin.create("applications", json!({"name": "ERP", "technical_name": "erp"})).await.ok()["id"].take();
        let role = admin
            .create("roles", json!({"name": "read", "technical_name": "read", "application": application}))
            .await
            .ok();
        let details = json!({"name": "Readers", "roles": [{"role": role["role"]["id"]}]});
        let business_role = admin.define(details).await.ok()["id"].take();
        let source = admin.call("sources/search", json!({"text": "feed"})).await.ok()["items"][0]["id"].take();
        let order = json!({"source": source, "file_name": "feed.csv", "confirmed": true});
        Self { machine, token, order, business_role, created: BTreeSet::new(), saved_version: 0, met: BTreeMap::new() }
    }

    fn table_files(&self) -> BTreeSet<String> {
        let files = std::fs::read_dir(self.machine.path("rolebook-data/database")).unwrap();
        files
            .map(|file| file.unwrap().file_name().into_string().unwrap())
            .filter(|name| name.ends_with(".sst"))
            .collect()
    }

    async fn switch_rule(&mut self, admin: &Persona, is_on: bool) {
        let filter = if is_on { "EQUAL(source='feed')" } else { "" };
        let change = admin.revision(&self.business_role, json!({"filter": filter}), false).await;
        admin.confirm(&change).await.ok();
        self.saved_version =
            admin.on("business-roles/get", &self.business_role).await.ok()["version"].as_u64().unwrap();
    }

    async fn round(&mut self, number: usize, random: &mut StdRng) {
        let server = self.machine.serve();
        let (admin, files) = (server.bearing(&self.token), self.table_files());
        assert!(
            admin.on("business-roles/get", &self.business_role).await.ok()["version"].as_u64()
                >= Some(self.saved_version)
        );
        match number % 3 {
            1 => drop(admin.upload("apply", &self.order, &feed(number)).await.ok()),
            2 => self.switch_rule(&admin, number.is_multiple_of(2)).await,
            _ => {}
        }

        let ((acknowledge, mut acknowledged), mut writers) = (unbounded_channel(), JoinSet::new());
        for writer in 0..WRITERS {
            let (admin, acknowledge) = (admin.clone(), acknowledge.clone());
            writers.spawn(async move {
                for name in (0..usize::MAX).map(|count| format!("made-{number}-{writer}-{count}")) {
                    match admin.create_user(&name, &["002"], json!({})).await {
                        Answer { status: NO_ANSWER, .. } => return,
                        answer => acknowledge.send(answer.ok()["details"]["username"].take()).unwrap(),
                    }
                }
            });
        }
        drop(acknowledge);
        let mut names = Vec::new();
        for _ in 0..random.random_range(1..=WRITERS * 4) {
            names.push(acknowledged.recv().await.unwrap());
        }
        // Wait a random time, or the kill would always come at the same point of the next commit.
        tokio::time::sleep(std::time::Duration::from_micros(random.random_range(0..30_000))).await;
        drop(server);
        writers.join_all().await;
        acknowledged.recv_many(&mut names, usize::MAX).await;
        self.created.extend(names.iter().map(|name| name.as_str().unwrap().to_owned()));
        self.count("a flush since the start", !self.table_files().is_subset(&files));
        self.check();
    }

    fn count(&mut self, what: &'static str, happened: bool) {
        *self.met.entry(what).or_default() += usize::from(happened);
    }

    fn check(&mut self) {
        let verified = self.machine.run("verify --proof proof.json");
        assert_eq!(verified.status, 0, "{verified:?}");
        self.machine.write("proof.json", &self.machine.ok("export proof"));
        self.count("an unfinished job", verified.messages.contains("yet to be applied"));

        let (mut stored, mut versions) = (BTreeSet::new(), BTreeSet::new());
        for person in self.machine.export("users").iter().filter(|person| person["username"] != "admin") {
            assert!(person["security_class"] == 10 && person["units"] == json!(["002"]), "{person}");
            if person["source"] == "feed" {
                assert_eq!(person["first_name"], person["last_name"]);
                versions.insert(person["last_name"].to_string());
            }
            stored.insert(person["username"].as_str().unwrap().to_owned());
        }
        assert_eq!(self.created.difference(&stored).collect::<Vec<_>>(), [""; 0]);
        self.count("an unfinished import", versions.len() > 1);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn nothing_acknowledged_is_lost_and_nothing_is_half_applied() {
    let (mut trial, mut random, rounds) = (Trial::new().await, StdRng::seed_from_u64(9), sized(3, 100));
    for number in 0..rounds {
        trial.round(number, &mut random).await;
    }
    println!("{rounds} kills and {} acknowledged people; the kills left {:?}", trial.created.len(), trial.met);
    assert!(trial.met.values().all(|count| *count >= sized(0, 5)), "{:?}", trial.met);

    // Running the interrupted work again must complete it.
    let server = trial.machine.serve();
    let admin = server.bearing(&trial.token);
    trial.machine.write("feed.csv", &feed(rounds));
    trial.machine.ok("import feed.csv --confirm");
    trial.switch_rule(&admin, true).await;
    eventually("the job ends", async || admin.get("status").await["running_jobs"] == json!([])).await;
    let query = format!("AND(HAS_ROLE('erp:read'), EQUAL(lastName='V{rounds}'))");
    assert_eq!(admin.call("users/search", json!({"query": query})).await.ok()["total"], sized(120, 400));
    trial.check();
}

#[tokio::test(flavor = "multi_thread")]
async fn a_review_that_is_killed_while_closing_revokes_each_item_once() {
    let mut trial = Trial::new().await;
    let (people, mut server) = (sized(120, 400), trial.machine.serve());
    let admin = server.bearing(&trial.token);
    trial.switch_rule(&admin, true).await;
    eventually("the job ends", async || admin.get("status").await["running_jobs"] == json!([])).await;
    let role = admin.on("business-roles/get", &trial.business_role).await.ok()["details"]["roles"][0]["role"].take();
    let ends_on = (chrono::Utc::now() + TimeDelta::days(9)).date_naive();
    let details = json!({"name": "Spring", "reviewed_by": "manager", "roles": [role], "ends_on": ends_on, "unanswered": "revoke"});
    let review = admin.create("reviews", details).await.ok()["id"].take();
    let shown = async |server: &Server| server.bearing(&trial.token).on("reviews/get", &review).await.ok();
    eventually("it opens", async || shown(&server).await["state"] == "open").await;
    admin.call("reviews/close", json!({"id": review, "unanswered": people})).await.ok();

    // No pause between these calls, or the job would be done before the kill.
    while shown(&server).await["tally"]["revoked"] == 0 {}
    drop(server);
    let revoked = || trial.machine.export("history").iter().filter(|entry| entry["action"] == "revoked").count();
    println!("the kill came after {} of {people} revocations", revoked());
    server = trial.machine.serve();
    eventually("it closes", async || shown(&server).await["state"] == "closed").await;
    assert_eq!(revoked(), people);
    trial.check();
}
