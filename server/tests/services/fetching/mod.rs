//! Sources that fetch from a directory, or from the import folder.

mod active_directory;
mod folder;
mod open_ldap;

use crate::support::*;

const INTERVAL: TimeDelta = TimeDelta::minutes(15);

pub struct Fetcher {
    pub world: World,
    pub id: Value,
}

impl Fetcher {
    /// `details` can be those of a target.
    pub async fn of_directory(world: World, mut details: Value, password: &str) -> Self {
        details.as_object_mut().unwrap().remove("kind");
        let own = Self::new(world, merged(json!({"source_kind": "directory"}), details)).await;
        own.world.admin.call("sources/set-secret", json!({"id": own.id, "secret": password})).await.ok();
        own
    }

    async fn new(world: World, details: Value) -> Self {
        let details = merged(json!({"name": "Staff", "fetch_minutes": INTERVAL.num_minutes()}), details);
        Self { id: world.admin.create("sources", details).await.ok()["id"].take(), world }
    }

    async fn preview(&self) -> Answer {
        self.world.admin.call("sources/preview-fetch", json!({"source": self.id})).await
    }

    /// Lets the schedule come round, and returns the source's status.
    async fn next_fetch(&mut self) -> Value {
        self.world.pass(INTERVAL);
        self.world.admin = self.world.persona("admin").await;
        self.world.node.run_jobs().await.unwrap();
        assert_eq!(self.world.admin.get("status").await["failed_jobs"], json!([]));
        self.world.admin.on("sources/fetch-status", &self.id).await.ok()
    }

    async fn runs(&self) -> Vec<Value> {
        each(&self.world.admin.call("sources/runs", json!({"source": self.id})).await.ok(), "/counts")
    }

    async fn status_of(&self, name: &str) -> Value {
        self.world.find(name).await["status"].take()
    }

    async fn members_of(&self, group: &str) -> usize {
        let assignments = self.world.export(Dataset::Assignments).await;
        assignments.iter().filter(|held| held["role"].as_str().is_some_and(|role| role.ends_with(group))).count()
    }

    async fn appoint_operator(&self) {
        let operator = self.world.appoint("operator", GROUP, &[ImsAdminTag, SuperAdmin]).await;
        self.world.give_address(&operator, "operator").await;
    }
}
