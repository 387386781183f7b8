//! A SCIM 2.0 service as a target. Services differ in what they take, so this learns it from their answers.

mod client;
mod resource;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use async_trait::async_trait;
use client::Client;
use model::accounts::{FailureKind, FoundAccount, Handle, TargetFailure, WantedAccount};
use model::records::{ScimPath, Secret, TargetDetails};
use reqwest::Method;
use resource::{equality_filter, field, text, without_nulls};
use serde_json::{Value, json};
use tokio::sync::OnceCell;

use super::{Clock, Connector, MemberChange, Outcome, Pages};

const USERS: &str = "Users";
const GROUPS: &str = "Groups";

pub(super) struct Scim {
    client: Client,
    attributes: Vec<String>,
    offers_patch: OnceCell<bool>,
    refuses_patch: AtomicBool,
    lacks_filters: AtomicBool,
}

/// Whether the service does not take this method at all.
fn is_unsupported(failure: &TargetFailure) -> bool {
    ["HTTP 405", "HTTP 501"].iter().any(|status| failure.words.starts_with(status))
}

fn handle(resource: &Value) -> Outcome<Handle> {
    match text(field(resource, "id")) {
        // As part of a path, these would name all resources.
        id if ["", ".", ".."].contains(&id.as_str()) => Err(FailureKind::Uncertain.with("the answer has no id")),
        id => Ok(Handle { reference: id.clone(), id }),
    }
}

fn members_in(group: &Value) -> Option<Vec<String>> {
    Some(field(group, "members").as_array()?.iter().map(|member| text(field(member, "value"))).collect())
}

impl Scim {
    pub fn new(details: &TargetDetails, secret: Secret, clock: Clock) -> Outcome<Self> {
        Ok(Self {
            client: Client::new(details, secret, clock)?,
            attributes: details.mapping.iter().map(|row| row.attribute.clone()).collect(),
            offers_patch: OnceCell::new(),
            refuses_patch: AtomicBool::new(false),
            lacks_filters: AtomicBool::new(false),
        })
    }

    fn account(&self, user: &Value) -> Outcome<FoundAccount> {
        let value = |name: &String| Some((name.clone(), resource::get(user, ScimPath::parse(name)?)));
        Ok(FoundAccount {
            handle: handle(user)?,
            attributes: self.attributes.iter().filter_map(value).collect(),
            enabled: !text(field(user, "active")).eq_ignore_ascii_case("false"),
            ..FoundAccount::default()
        })
    }

    /// The resources with this value, or all of them if the service cannot filter.
    async fn search(&self, resources: &str, attribute: &str, value: Option<&str>) -> Outcome<Vec<Value>> {
        let path = ScimPath::parse(attribute).ok_or_else(|| FailureKind::Refused.with(attribute))?;
        let read = async |filter: Option<String>| {
            let without_members = (resources == GROUPS).then(|| ("excludedAttributes", "members".to_owned()));
            let query = filter.map(|filter| ("filter", filter)).into_iter().chain(without_members).collect();
            let (mut listing, mut found) = (self.client.listing(resources, query), Vec::new());
            while let Some(page) = listing.next().await? {
                found.extend(page);
            }
            Outcome::Ok(found)
        };
        let Some(value) = value else { return read(None).await };
        let found = match read(Some(equality_filter(path, value))).await {
            Err(failure) if failure.kind == FailureKind::Refused => read(None).await,
            outcome => outcome,
        }?;
        let is_other = |resource: &&Value| resource::get(resource, path).to_lowercase() != value.to_lowercase();
        self.lacks_filters.fetch_or(resources == USERS && found.iter().filter(is_other).count() > 1, Relaxed);
        Ok(found)
    }

    /// Returns false if the service has no PATCH. One without a `ServiceProviderConfig` is simply tried.
    async fn patch(&self, resources: &str, id: &str, operations: Vec<Value>) -> Outcome<bool> {
        let ask = || async {
            match self.client.call(Method::GET, &["ServiceProviderConfig"], &[], None).await {
                Ok(configuration) => Ok(field(field(&configuration, "patch"), "supported") != false),
                Err(failure) if failure.kind == FailureKind::Busy => Err(failure),
                Err(_) => Ok(true),
            }
        };
        if !*self.offers_patch.get_or_try_init(ask).await? || self.refuses_patch.load(Relaxed) {
            return Ok(false);
        }
        let body = json!({"schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"], "Operations": operations});
        match self.client.call_on(Method::PATCH, resources, id, Some(&body)).await {
            Err(failure) if is_unsupported(&failure) => {
                self.refuses_patch.store(true, Relaxed);
                Ok(false)
            }
            outcome => outcome.map(|_| true),
        }
    }

    async fn get(&self, resources: &str, id: &str) -> Outcome<Value> {
        let resource = self.client.call_on(Method::GET, resources, id, None).await?;
        handle(&resource).map(|_| resource)
    }

    async fn put(&self, resources: &str, id: &str, mut resource: Value) -> Outcome<()> {
        resource
            .as_object_mut()
            .into_iter()
            .for_each(|fields| fields.retain(|name, _| name != "meta" && name != "groups"));
        self.client.call_on(Method::PUT, resources, id, Some(&without_nulls(resource))).await.map(drop)
    }

    async fn post(&self, resources: &str, resource: Value) -> Outcome<Handle> {
        handle(&self.client.call(Method::POST, &[resources], &[], Some(&without_nulls(resource))).await?)
    }

    /// Replaces one attribute, with PATCH or else with PUT.
    async fn replace(&self, resources: &str, id: &str, attribute: &str, value: &str) -> Outcome<()> {
        if self.patch(resources, id, vec![json!({"op": "replace", "path": attribute, "value": value})]).await? {
            return Ok(());
        }
        let mut resource = self.get(resources, id).await?;
        ScimPath::parse(attribute).and_then(|path| resource::set(&mut resource, path, value));
        self.put(resources, id, resource).await
    }
}

/// Brings a user into the wanted state, and returns the operations that do the same.
fn converge(user: &mut Value, wanted: &WantedAccount) -> Vec<Value> {
    let mut operations = Vec::new();
    for (path, value) in wanted.attributes.iter().filter_map(|(name, value)| Some((ScimPath::parse(name)?, value))) {
        if resource::get(user, path) != *value {
            operations.extend(resource::set(user, path, value));
        }
    }
    if field(user, "active") != wanted.enabled {
        user.as_object_mut().and_then(|fields| fields.insert("active".to_owned(), wanted.enabled.into()));
        operations.push(json!({"op": "replace", "path": "active", "value": wanted.enabled}));
    }
    operations
}

#[async_trait]
impl Connector for Scim {
    async fn check(&self) -> Outcome<()> {
        self.client.probe(USERS).await?;
        self.client.probe(GROUPS).await
    }

    async fn list(&self, pages: Pages) -> Outcome<()> {
        let mut listing = self.client.listing(USERS, Vec::new());
        while let Some(page) = listing.next().await? {
            let accounts = page.iter().map(|user| self.account(user)).collect::<Outcome<_>>()?;
            pages.send(accounts).await.map_err(|error| FailureKind::Uncertain.with(error))?;
        }
        Ok(())
    }

    fn lookup_size(&self) -> usize {
        if self.lacks_filters.load(Relaxed) { 1000 } else { 1 }
    }

    async fn find(&self, attribute: &str, values: &[String]) -> Outcome<Vec<FoundAccount>> {
        let only = if let [value] = values { Some(value.as_str()) } else { None };
        self.search(USERS, attribute, only).await?.iter().map(|user| self.account(user)).collect()
    }

    async fn read(&self, account: &Handle) -> Outcome<FoundAccount> {
        self.account(&self.get(USERS, &account.id).await?)
    }

    async fn create(&self, wanted: &WantedAccount) -> Outcome<Handle> {
        let mut user = json!({"schemas": ["urn:ietf:params:scim:schemas:core:2.0:User"]});
        converge(&mut user, wanted);
        self.post(USERS, user).await
    }

    async fn update(&self, account: &Handle, wanted: &WantedAccount) -> Outcome<String> {
        let mut user = self.get(USERS, &account.id).await?;
        let operations = converge(&mut user, wanted);
        if !operations.is_empty() && !self.patch(USERS, &account.id, operations).await? {
            self.put(USERS, &account.id, user).await?;
        }
        Ok(account.id.clone())
    }

    async fn delete(&self, account: &Handle) -> Outcome<bool> {
        match self.client.call_on(Method::DELETE, USERS, &account.id, None).await {
            Err(failure) if matches!(failure.kind, FailureKind::Refused | FailureKind::MissingRight) => Ok(false),
            outcome => outcome.map(|_| true),
        }
    }

    async fn set_password(&self, account: &Handle, password: &Secret) -> Outcome<()> {
        // The service's words are left out, since they may quote the password.
        let status =
            |failure: TargetFailure| TargetFailure { words: failure.words.chars().take(8).collect(), ..failure };
        self.replace(USERS, &account.id, "password", password.expose()).await.map_err(status)
    }

    async fn find_group(&self, name: &str) -> Outcome<Option<Handle>> {
        let mut groups = self.search(GROUPS, "displayName", Some(name)).await?;
        groups.retain(|group| text(field(group, "displayName")).to_lowercase() == name.to_lowercase());
        match groups.as_slice() {
            [] => Ok(None),
            [group] => handle(group).map(Some),
            several => Err(FailureKind::Taken.with(format!("{} groups are called {name}", several.len()))),
        }
    }

    async fn create_group(&self, name: &str) -> Outcome<Handle> {
        self.post(GROUPS, json!({"schemas": ["urn:ietf:params:scim:schemas:core:2.0:Group"], "displayName": name}))
            .await
    }

    async fn rename_group(&self, group: &Handle, name: &str) -> Outcome<Handle> {
        self.replace(GROUPS, &group.id, "displayName", name).await.map(|()| group.clone())
    }

    async fn members(&self, group: &Handle) -> Outcome<Option<Vec<String>>> {
        Ok(members_in(&self.get(GROUPS, &group.id).await?))
    }

    async fn change_members(&self, group: &Handle, change: MemberChange, references: &[String]) -> Outcome<()> {
        let as_items = |ids: &[String]| ids.iter().map(|id| json!({"value": id})).collect::<Value>();
        let removal = |id: &String| json!({"op": "remove", "path": format!("members[value eq {}]", json!(id))});
        let operations = match change {
            MemberChange::Add => vec![json!({"op": "add", "path": "members", "value": as_items(references)})],
            MemberChange::Remove => references.iter().map(removal).collect(),
        };
        let is_done =
            |members: &[String]| references.iter().all(|id| members.contains(id) == (change == MemberChange::Add));
        match self.patch(GROUPS, &group.id, operations).await {
            Ok(true) => Ok(()),
            Ok(false) => {
                let mut resource = self.get(GROUPS, &group.id).await?;
                let mut members = members_in(&resource).unwrap_or_default();
                members.retain(|member| !references.contains(member));
                members.extend(references.iter().filter(|_| change == MemberChange::Add).cloned());
                resource.as_object_mut().and_then(|fields| fields.insert("members".to_owned(), as_items(&members)));
                self.put(GROUPS, &group.id, resource).await
            }
            // Some services refuse to add a member twice, or to remove one who is not there.
            Err(failure) if matches!(failure.kind, FailureKind::Refused | FailureKind::Taken | FailureKind::Gone) => {
                // An answer without members proves nothing, unless the refusal too says that nobody was found.
                let found_nobody = failure.words.contains("noTarget") || failure.kind == FailureKind::Gone;
                let members = self.members(group).await?.or((found_nobody && references.len() == 1).then(Vec::new));
                match members {
                    Some(members) if is_done(&members) => Ok(()),
                    // The group itself is there.
                    _ => Err(TargetFailure { kind: FailureKind::Refused, ..failure }),
                }
            }
            Err(failure) => Err(failure),
        }
    }
}
