//! `Persona`, a caller of the API, and `Answer`, a response with assertions.

use std::net::SocketAddr;

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::ConnectInfo;
use axum::http::{HeaderMap, Request};
use model::records::RoleId;
use tower::ServiceExt;

use super::*;

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Value,
}

impl Answer {
    #[track_caller]
    pub fn ok(self) -> Value {
        assert_eq!(self.status, 200, "{}", self.body);
        self.body
    }

    #[track_caller]
    pub fn refused(self, status: u16, code: &str) -> Value {
        assert_eq!((self.status, self.body["code"].as_str()), (status, Some(code)), "{}", self.body);
        self.body
    }

    #[track_caller]
    pub fn invalid(self, field: &str, code: &str) -> Value {
        let mut fields = self.body["fields"].as_array().into_iter().flatten();
        assert!(fields.any(|found| found["field"] == field && found["code"] == code), "{}", self.body);
        assert_eq!(self.status, 400, "{}", self.body);
        self.body
    }
}

pub trait Grantable {
    fn id(self) -> RoleId;
}

impl Grantable for RoleId {
    fn id(self) -> RoleId {
        self
    }
}

impl Grantable for BuiltIn {
    fn id(self) -> RoleId {
        BuiltIn::id(self)
    }
}

#[derive(Clone)]
pub struct Persona {
    pub router: Router,
    pub lmid: u64,
    pub address: SocketAddr,
    pub headers: Vec<(&'static str, String)>,
}

impl Persona {
    pub fn with_header(&self, name: &'static str, value: impl ToString) -> Self {
        let mut persona = self.clone();
        persona.headers.retain(|(known, _)| *known != name);
        persona.headers.push((name, value.to_string()));
        persona
    }

    pub async fn send(&self, method: &str, path: &str, body: String) -> Answer {
        let request = Request::builder().method(method).uri(path).extension(ConnectInfo(self.address));
        let request = self.headers.iter().fold(request, |request, (name, value)| request.header(*name, value));
        let (parts, body) =
            self.router.clone().oneshot(request.body(Body::from(body)).unwrap()).await.unwrap().into_parts();
        let body = to_bytes(body, usize::MAX).await.unwrap();
        let body = serde_json::from_slice(&body).unwrap_or_else(|_| String::from_utf8_lossy(&body).into());
        Answer { status: parts.status.as_u16(), headers: parts.headers, body }
    }

    pub async fn call(&self, function: &str, request: Value) -> Answer {
        self.send("POST", &format!("/api/{function}"), request.to_string()).await
    }

    pub async fn on(&self, function: &str, id: impl serde::Serialize) -> Answer {
        self.call(function, json!({"id": id})).await
    }

    pub async fn create(&self, area: &str, details: Value) -> Answer {
        self.call(&format!("{area}/create"), json!({"details": details})).await
    }

    /// Reads an object, and saves it with some of its details changed.
    pub async fn edit(&self, area: &str, id: impl serde::Serialize, changes: Value) -> Answer {
        let object = self.on(&format!("{area}/get"), &id).await.ok();
        let details = merged(object.get("role").unwrap_or(&object)["details"].clone(), changes);
        self.call(&format!("{area}/update"), json!({"id": id, "version": object["version"], "details": details})).await
    }

    pub async fn create_user(&self, name: &str, units: &[&str], changes: Value) -> Answer {
        let details = merged(json!({"first_name": name, "last_name": "Test", "username": name}), changes);
        self.call("users/create", json!({"details": details, "units": units})).await
    }

    pub async fn create_unit(&self, level: &str, parent: Option<&str>, id: Option<&str>, name: &str) -> Answer {
        let placement = json!({"level": level, "parent": parent, "id": id});
        self.call("organizations/create", json!({"placement": placement, "details": {"name": name}})).await
    }

    pub async fn user(&self, person: u64) -> Value {
        self.on("users/get", person).await.ok()
    }

    pub async fn first_names(&self, search: Value) -> Vec<Value> {
        each(&self.call("users/search", search).await.ok(), "/first_name")
    }

    pub async fn join(&self, person: u64, unit: &str) -> Answer {
        self.call("users/add-membership", json!({"person": person, "unit": unit})).await
    }

    pub async fn leave(&self, person: u64, unit: &str) -> Answer {
        self.call("users/remove-membership", json!({"person": person, "unit": unit})).await
    }

    pub async fn set_password(&self, person: u64, password: &str) -> Answer {
        self.call("users/set-password", json!({"id": person, "password": password})).await
    }

    pub async fn choices(&self, subject: Value, text: &str) -> Value {
        self.call("pickers/choices", json!({"subject": subject, "text": text})).await.ok()
    }

    pub async fn grant(&self, person: u64, role: impl Grantable) -> Answer {
        self.grant_with(person, role, json!({})).await
    }

    pub async fn grant_with(&self, person: u64, role: impl Grantable, details: Value) -> Answer {
        self.call("assignments/grant", json!({"person": person, "role": role.id(), "details": details})).await
    }

    pub async fn delegate(&self, person: u64, role: BuiltIn, unit: &str) -> Answer {
        self.grant_with(person, role, json!({"parameters": {"OUID": [unit]}})).await
    }

    pub async fn assignments(&self, person: u64, role: impl Grantable) -> Vec<Value> {
        let role = role.id().0;
        let all = each(&self.user(person).await["assignments"], "");
        all.into_iter().filter(|assignment| assignment["role"]["id"] == role).collect()
    }

    pub async fn assignment(&self, person: u64, role: impl Grantable) -> Value {
        self.assignments(person, role).await.remove(0)
    }

    pub async fn change(&self, person: u64, role: impl Grantable, changes: Value) -> Answer {
        let held = self.assignment(person, role).await;
        let details = merged(held["details"].clone(), changes);
        let update = json!({"person": person, "id": held["id"], "version": held["version"], "details": details});
        self.call("assignments/update", update).await
    }

    pub async fn withdraw(&self, person: u64, role: impl Grantable) -> Answer {
        let id = self.assignment(person, role).await["id"].clone();
        self.call("assignments/delete", json!({"person": person, "id": id})).await
    }
}
