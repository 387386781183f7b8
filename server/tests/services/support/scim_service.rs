//! A stand-in for a SCIM service, with the quirks and faults that real ones have.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, MutexGuard};

use axum::Router;
use axum::extract::{Query, State};
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use axum::response::{IntoResponse, Response};

use super::*;

pub const SCIM_TOKEN: &str = "token-of-the-stand-in";

pub enum Fault {
    /// Answers with this status and these headers, and does nothing.
    Status(u16, Vec<(&'static str, String)>),
    /// Does the work, and answers with a gateway's error.
    LostAnswer,
    /// Does the work, and answers once the test has called [`ScimService::release`].
    Stall,
}

type Faults = Box<dyn FnMut(&Method, &str, &Value) -> Option<Fault> + Send>;

#[derive(Default)]
pub struct Contents {
    pub users: BTreeMap<String, Value>,
    pub groups: BTreeMap<String, Value>,
    /// Each as its method and path, with its body.
    pub requests: Vec<(String, Value)>,
    pub faults: Option<Faults>,
    pub token: String,
    pub hides_members: bool,
    pub ignores_filters: bool,
    pub takes_duplicates: bool,
    pub lists_nobody: bool,
    pub has_no_configuration: bool,
    pub refused_methods: Vec<Method>,
    pub stalled: usize,
    next_id: usize,
}

#[derive(Clone)]
pub struct ScimService {
    pub url: String,
    contents: Arc<Mutex<Contents>>,
    release: Arc<tokio::sync::Notify>,
}

impl ScimService {
    pub async fn start() -> Self {
        let contents = Arc::new(Mutex::new(Contents { token: SCIM_TOKEN.into(), ..Contents::default() }));
        let service = Self { url: String::new(), contents, release: Arc::default() };
        Self {
            url: serve_on_loopback(Router::new().fallback(answer).with_state(service.clone())).await + "/v2",
            ..service
        }
    }

    pub fn lock(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap()
    }

    pub fn fail(&self, faults: impl FnMut(&Method, &str, &Value) -> Option<Fault> + Send + 'static) {
        self.lock().faults = Some(Box::new(faults));
    }

    pub fn recover(&self) {
        self.lock().faults = None;
    }

    pub fn release(&self) {
        self.release.notify_waiters();
    }

    pub fn add(&self, resources: &str, resource: Value) -> String {
        self.lock().create(resources, resource).1["id"].as_str().unwrap().to_owned()
    }

    pub fn user(&self, name: &str) -> Value {
        self.lock().users.values().find(|user| user["userName"] == name).cloned().unwrap_or_default()
    }

    /// The name of each user, sorted, with a minus before a disabled one.
    pub fn names(&self) -> Vec<String> {
        let name = |user: &Value| {
            format!("{}{}", if user["active"] == false { "-" } else { "" }, user["userName"].as_str().unwrap())
        };
        let mut names: Vec<String> = self.lock().users.values().map(name).collect();
        names.sort();
        names
    }

    pub fn members(&self, group: &str) -> Vec<String> {
        let contents = self.lock();
        let [group] = Vec::from_iter(contents.groups.values().filter(|own| own["displayName"] == group))[..] else {
            panic!("there is not exactly one group {group}: {:?}", contents.groups)
        };
        let name =
            |member: &Value| contents.users[member["value"].as_str().unwrap()]["userName"].as_str().unwrap().to_owned();
        let mut names: Vec<String> = group["members"].as_array().into_iter().flatten().map(name).collect();
        names.sort();
        names
    }

    pub fn put_into(&self, group: &str, user: &str) {
        let (member, mut contents) = (json!({"value": self.user(user)["id"]}), self.lock());
        let group = contents.groups.values_mut().find(|own| own["displayName"] == group).unwrap();
        group["members"] = group["members"].as_array().into_iter().flatten().cloned().chain([member]).collect();
    }

    pub fn take_requests(&self) -> Vec<(String, Value)> {
        std::mem::take(&mut self.lock().requests)
    }

    pub fn take_writes(&self) -> Vec<(String, Value)> {
        self.take_requests().into_iter().filter(|(line, _)| !line.starts_with("GET")).collect()
    }
}

async fn answer(
    State(service): State<ScimService>,
    method: Method,
    uri: Uri,
    Query(query): Query<HashMap<String, String>>,
    headers: HeaderMap,
    body: String,
) -> Response {
    let (path, body) = (uri.path().trim_start_matches("/v2/"), body.parse::<Value>().unwrap_or_default());
    let released = service.release.notified();
    let (fault, (status, answer)) = {
        let mut contents = service.lock();
        contents.requests.push((format!("{method} {path}"), body.clone()));
        let fault = contents.faults.as_mut().and_then(|faults| faults(&method, path, &body));
        let outcome = match &fault {
            Some(Fault::Status(status, _)) => error(*status, "the stand-in says no"),
            _ if headers["authorization"] != format!("Bearer {}", contents.token) => error(401, "token expired"),
            _ => contents.apply(&method, path, &query, body),
        };
        contents.stalled += usize::from(matches!(fault, Some(Fault::Stall)));
        (fault, outcome)
    };
    let mut response =
        (StatusCode::from_u16(status).unwrap(), if status == 204 { String::new() } else { answer.to_string() })
            .into_response();
    match fault {
        Some(Fault::LostAnswer) => return StatusCode::GATEWAY_TIMEOUT.into_response(),
        Some(Fault::Stall) => released.await,
        Some(Fault::Status(_, headers)) => {
            response.headers_mut().extend(
                headers
                    .into_iter()
                    .map(|(name, value)| (axum::http::HeaderName::from_static(name), value.parse().unwrap())),
            );
        }
        None => {}
    }
    response
}

fn error(status: u16, detail: &str) -> (u16, Value) {
    (status, json!({"detail": detail, "scimType": (detail == "nobody matches").then_some("noTarget")}))
}

impl Contents {
    fn table(&mut self, resources: &str) -> &mut BTreeMap<String, Value> {
        if resources == "Users" { &mut self.users } else { &mut self.groups }
    }

    fn apply(&mut self, method: &Method, path: &str, query: &HashMap<String, String>, body: Value) -> (u16, Value) {
        let (resources, id) = path.split_once('/').unwrap_or((path, ""));
        let hides_members = self.hides_members;
        let shown = move |resource: &Value| {
            let mut resource = resource.clone();
            resource
                .as_object_mut()
                .unwrap()
                .retain(|name, value| name != "members" || (!hides_members && *value != json!([])));
            resource
        };
        match (method.as_str(), resources, id) {
            _ if self.refused_methods.contains(method) => error(405, "not supported"),
            ("GET", "ServiceProviderConfig", _) if !self.has_no_configuration => {
                (200, json!({"patch": {"supported": !self.refused_methods.contains(&Method::PATCH)}}))
            }
            ("GET", "Users", "") if self.lists_nobody => (200, json!({"totalResults": 0})),
            ("GET", "Users" | "Groups", "") => {
                let filter = query
                    .get("filter")
                    .filter(|_| !self.ignores_filters)
                    .map(|filter| filter.split_once(" eq ").unwrap());
                let matches = |resource: &&Value| {
                    filter.is_none_or(|(name, value)| resource[name].to_string().eq_ignore_ascii_case(value))
                };
                let found: Vec<&Value> = self.table(resources).values().filter(matches).collect();
                let page = found.iter().skip(query["startIndex"].parse::<usize>().unwrap() - 1).take(50);
                (
                    200,
                    json!({"totalResults": found.len(), "Resources": page.map(|resource| shown(resource)).collect::<Value>()}),
                )
            }
            ("POST", "Users" | "Groups", "") => self.create(resources, body),
            _ if !["Users", "Groups"].contains(&resources) || !self.table(resources).contains_key(id) => {
                error(404, "no such resource")
            }
            ("GET", ..) => (200, shown(&self.table(resources)[id])),
            ("DELETE", ..) => {
                self.table(resources).remove(id);
                let lists = self.groups.values_mut().filter_map(|group| group.get_mut("members")?.as_array_mut());
                lists.for_each(|members| members.retain(|member| member["value"] != id));
                (204, Value::Null)
            }
            ("PUT", ..) => self.store(resources, id, body),
            _ => {
                let mut resource = self.table(resources)[id].clone();
                match body["Operations"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .try_for_each(|operation| patch(&mut resource, operation))
                {
                    Ok(()) => self.store(resources, id, resource),
                    Err(detail) => error(400, detail),
                }
            }
        }
    }

    fn create(&mut self, resources: &str, mut resource: Value) -> (u16, Value) {
        self.next_id += 1;
        let id = format!("{:05}", self.next_id);
        resource["id"] = json!(id);
        match self.store(resources, &id, resource.clone()) {
            (204, _) => (201, resource),
            refusal => refusal,
        }
    }

    fn store(&mut self, resources: &str, id: &str, resource: Value) -> (u16, Value) {
        let is_taken = self.users.iter().any(|(other, user)| other != id && user["userName"] == resource["userName"]);
        let is_unknown = |member: &Value| !self.users.contains_key(member["value"].as_str().unwrap());
        if is_taken && !self.takes_duplicates {
            return error(409, "userName is taken");
        } else if resource["members"].as_array().is_some_and(|members| members.iter().any(is_unknown)) {
            return error(400, "no such member");
        }
        self.table(resources).insert(id.to_owned(), resource);
        (204, Value::Null)
    }
}

fn patch(resource: &mut Value, operation: &Value) -> Result<(), &'static str> {
    let path =
        operation["path"].as_str().filter(|path| *path != "id").ok_or("an operation needs a path, and not the id")?;
    let (value, mut members) = (&operation["value"], resource["members"].as_array().cloned().unwrap_or_default());
    if let Some(id) = path.strip_prefix("members[value eq ") {
        let position =
            members.iter().position(|member| format!("{}]", member["value"]) == id).ok_or("nobody matches")?;
        members.remove(position);
        resource["members"] = members.into();
    } else if path == "members" {
        let new = value.as_array().filter(|new| new.len() <= 100).ok_or("too many members")?;
        members.retain(|member| !new.contains(member));
        resource["members"] = members.into_iter().chain(new.clone()).collect();
    } else {
        *path.split('.').fold(resource, |outer, name| &mut outer[name]) = value.clone();
    }
    Ok(())
}
