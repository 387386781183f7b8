//! Helpers for business roles and catalogues.

use model::records::RoleId;

use super::*;

/// The details of a business role whose roles take no parameters.
pub fn business_role_details(name: &str, filter: &str, roles: &[RoleId]) -> Value {
    json!({"name": name, "filter": filter, "roles": roles.iter().map(|role| json!({"role": role})).collect::<Vec<_>>()})
}

impl Persona {
    pub async fn confirm(&self, change: &Value) -> Answer {
        self.call("business-roles/change", json!({"change": change})).await
    }

    pub async fn define(&self, details: Value) -> Answer {
        self.confirm(&json!({"create": {"details": details}})).await
    }

    /// Builds the request that updates a business role with `changes`.
    pub async fn revision(&self, id: &Value, changes: Value, keep: bool) -> Value {
        let stored = self.on("business-roles/get", id).await.ok();
        json!({"update": {"id": id, "version": stored["version"], "details": merged(stored["details"].clone(), changes), "keep": keep}})
    }

    pub async fn grant_business_role(&self, person: u64, id: &Value) -> Answer {
        self.call("business-roles/grant", json!({"person": person, "business_role": id})).await
    }

    pub async fn withdraw_business_role(&self, person: u64, id: &Value) -> Answer {
        self.call("business-roles/withdraw", json!({"person": person, "business_role": id})).await
    }

    /// The origin of each of the person's assignments of this role that is in force.
    pub async fn origins(&self, person: u64, role: impl Grantable) -> Vec<Value> {
        let in_force = self.assignments(person, role).await.into_iter().filter(|held| held["force"] == "in_force");
        in_force.map(|held| held["origin"]["kind"].clone()).collect()
    }

    pub async fn attach(&self, catalogue: &Value, unit: &str) -> Answer {
        self.call("catalogues/attach", json!({"catalogue": catalogue, "unit": unit})).await
    }
}

impl World {
    /// Creates a business role, applies it, and returns its id.
    pub async fn create_business_role(&self, details: Value) -> Value {
        let id = self.admin.define(details).await.ok()["id"].take();
        self.node.run_jobs().await.unwrap();
        id
    }

    pub async fn revise(&self, id: &Value, changes: Value, keep: bool) {
        self.admin.confirm(&self.admin.revision(id, changes, keep).await).await.ok();
        self.node.run_jobs().await.unwrap();
    }

    pub async fn catalogue(&self, name: &str, catalogue_type: &str, roles: &[RoleId], unit: Option<&str>) -> Value {
        let details = json!({"name": name, "catalogue_type": catalogue_type, "roles": roles});
        self.admin.call("catalogues/create", json!({"details": details, "unit": unit})).await.ok()["id"].take()
    }

    /// Imports `count` people into a unit.
    pub async fn crowd(&self, count: usize, unit: &str) {
        let ldif: String =
            (0..count).map(|number| format!("dn: uid=member{number}\nuid: member{number}\nsn: Crowd\n\n")).collect();
        assert_eq!(
            self.import_as(ldif, Import { under: Some(unit.into()), ..into("crowd") }).await.counts.created,
            count
        );
    }
}
