//! Delivering accounts and groups to targets, and reconciling them.

pub mod active_directory;
pub mod authority;
mod chaos;
mod connecting;
mod delivering;
mod failures;
pub mod journey;
mod matching;
pub mod open_ldap;
mod reconciling;
mod removals;
mod scim_quirks;
pub mod strict_directory;

use model::records::RoleId;

use crate::support::*;

/// A target of the application `erp`, which has the role `clerk`.
pub struct Setup {
    pub world: World,
    pub id: Value,
    pub role: RoleId,
}

pub async fn create_target(world: &World, details: Value, secret: &str) -> Value {
    let details = merged(json!({"name": "Target", "application": world.application().await}), details);
    world.admin.call("targets/create", json!({"details": details, "secret": secret})).await.ok()["id"].take()
}

impl Setup {
    pub async fn draft(world: World, details: Value, secret: &str) -> Self {
        let role = world.role("clerk", json!({})).await;
        Self { id: create_target(&world, details, secret).await, role, world }
    }

    pub async fn scim_draft(details: Value) -> (Self, ScimService) {
        let service = ScimService::start().await;
        let details = merged(json!({"kind": "scim", "url": service.url}), details);
        (Self::draft(World::new().await, details, SCIM_TOKEN).await, service)
    }

    pub async fn scim(details: Value) -> (Self, ScimService) {
        let (setup, service) = Self::scim_draft(details).await;
        setup.activate().await;
        (setup, service)
    }

    pub async fn activate(&self) {
        self.on("activate").await.ok();
        self.settle().await;
    }

    pub async fn on(&self, verb: &str) -> Answer {
        self.call(verb, json!({})).await
    }

    pub async fn call(&self, verb: &str, request: Value) -> Answer {
        self.world.admin.call(&format!("targets/{verb}"), merged(request, json!({"id": self.id}))).await
    }

    pub async fn edit(&self, changes: Value) {
        self.world.admin.edit("targets", &self.id, changes).await.ok();
    }

    pub async fn settle(&self) {
        self.world.node.run_jobs().await.unwrap();
        let status = self.world.admin.get("status").await;
        assert_eq!(status["failed_jobs"], json!([]));
    }

    pub async fn settle_after(&self, time: TimeDelta) {
        self.world.pass(time);
        self.settle().await;
    }

    pub async fn hire(&self, name: &str) -> u64 {
        self.hire_as(name, FINANCE, json!({})).await
    }

    pub async fn hire_as(&self, name: &str, unit: &str, details: Value) -> u64 {
        let person = self.world.admin.create_user(name, &[unit], details).await.ok()["lmid"].as_u64().unwrap();
        self.world.admin.grant(person, self.role).await.ok();
        person
    }

    /// Imports people `p000`, `p001` and so on, who get the role from a business role.
    pub async fn hire_many(&self, count: usize) {
        self.world.create_business_role(business_role_details("Clerks", "EQUAL(lastName='Many')", &[self.role])).await;
        self.world.import(many(0..count)).await;
    }

    /// A further super administrator, who has an address for notices.
    pub async fn appoint_operator(&self) {
        self.world
            .give_address(&self.world.appoint("operator", GROUP, &[ImsAdminTag, SuperAdmin]).await, "operator")
            .await;
    }

    pub async fn change(&self, person: u64, changes: Value) {
        self.world.admin.edit("users", person, changes).await.ok();
    }

    pub async fn account(&self, person: u64) -> Value {
        self.world.admin.on("targets/accounts", person).await.ok().get(0).cloned().unwrap_or_default()
    }

    pub async fn backlog(&self) -> Value {
        self.on("progress").await.ok()["backlog"].take()
    }

    pub async fn reconcile(&self) -> Value {
        self.on("reconcile").await.ok();
        self.settle().await;
        self.on("progress").await.ok()["reconciliation"].take()
    }

    pub async fn findings(&self, kind: &str) -> Value {
        self.call("findings", json!({"kind": kind})).await.ok()
    }

    /// Applies a remedy to the first finding of a kind.
    pub async fn resolve(&self, kind: &str, remedy: &str) -> Answer {
        let run = self.on("progress").await.ok()["reconciliation"]["run"].take();
        self.call(
            "resolve",
            json!({"run": run, "number": self.findings(kind).await["items"][0]["number"], "remedy": remedy}),
        )
        .await
    }
}

pub fn many(numbers: std::ops::Range<usize>) -> String {
    numbers.fold("username,first name,last name\n".to_owned(), |file, number| format!("{file}p{number:03},P,Many\n"))
}

pub fn mapped(pairs: &[(&str, &str)]) -> Value {
    pairs.iter().map(|(attribute, template)| json!({"attribute": attribute, "template": template})).collect()
}
