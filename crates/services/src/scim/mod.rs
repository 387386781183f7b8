//! A source's people and groups as SCIM resources.

mod groups;
mod members;
mod users;

use formats::scim::{self, Document, Listing, ResourceType, ScimResult, Selection};
use model::history::Channel;
use model::records::Kind;
use model::{Principal, Problem, Result};
use rules::{Transaction, View};
use serde_json::{Value, json};

use self::members::{Decided, GroupChange, GroupEdit};
use crate::runtime::{Operation, Service, Turn};
use crate::secrets::digest;
use crate::sign_in::{Credential, RequestContext};

pub struct Scim {
    service: Service,
    /// The URL of the SCIM endpoint, without a trailing slash.
    pub base: String,
}

/// Builds a resource's new document from its current one, which is null when the resource is being created.
type Edit<'a> = &'a (dyn Fn(&Value) -> ScimResult<Document> + Sync);

impl RequestContext {
    /// Authenticates a SCIM request. Only a source's token is accepted here, and such a token works nowhere else.
    pub async fn scim(&self, base: String) -> Result<Scim> {
        let Credential::Bearer(token) = &self.credential else { return Err(Problem::NotSignedIn.into()) };
        let source = self.node.store.source_of_token(&digest(token.expose())).await?.ok_or(Problem::NotSignedIn)?;
        Ok(Scim { service: self.service(Principal::Source(source), Channel::Scim), base })
    }
}

impl Scim {
    pub async fn get(&self, resource_type: ResourceType, id: &str, selection: &Selection) -> ScimResult<Value> {
        Ok(self.find(&self.service.view().await?, resource_type, id, !selection.omits("members"))?)
    }

    /// Returns the total number of matches, and the requested page.
    pub async fn list(&self, resource_type: ResourceType, listing: &Listing) -> ScimResult<(usize, Vec<Value>)> {
        let view = self.service.view().await?;
        Ok(match resource_type {
            ResourceType::User => listing.page(users::candidates(&view, listing), |entry| self.user(&view, entry)),
            ResourceType::Group => {
                listing.page(groups::candidates(&view, listing), |role| self.group(&view, role, true))
            }
        })
    }

    /// Updates a resource, or creates one if `id` is `None`. `expected` is the request's `If-Match`.
    /// `member_ids` are given if the edit only adds or removes these members, so that a large group need not be read.
    pub async fn write(
        &self,
        resource_type: ResourceType,
        id: Option<&str>,
        expected: Option<&str>,
        edit: Edit<'_>,
        member_ids: Option<&[String]>,
        selection: &Selection,
    ) -> ScimResult<Value> {
        let decide = |transaction: &mut Transaction| {
            let member_ids = member_ids.filter(|_| resource_type == ResourceType::Group && expected.is_none());
            // A change to nested groups also repairs the memberships of everyone else.
            let is_flat = |id: &str| groups::find(transaction, id).is_ok_and(|group| !transaction.is_nested(group.id));
            let among =
                member_ids.filter(|_| id.is_some_and(is_flat)).and_then(|ids| groups::named_users(transaction, ids));
            let present = match id.zip(among.as_ref()) {
                Some((id, users)) => {
                    Some(self.group_among(transaction, groups::find(transaction, id)?, users.iter().copied()))
                }
                None => id.map(|id| self.expecting(transaction, resource_type, id, expected)).transpose()?,
            };
            let document = match edit(&present.unwrap_or_default()) {
                Ok(document) => document,
                Err(error) => return Ok(Err(error)),
            };
            let id = match resource_type {
                ResourceType::User => users::write(transaction, id, document)?,
                ResourceType::Group => match groups::change(transaction, id, &document.into(), among.as_deref())? {
                    change if change.fits_one_commit() => change.apply(transaction)?.to_string(),
                    change => return Ok(Ok(Decided::TooLarge(change))),
                },
            };
            Ok(Ok(Decided::Done((id, View::clone(transaction)))))
        };
        let (operation, turn) =
            (self.operation("scim/write", resource_type, id).await?, self.turn(resource_type).await);
        let (id, view) = match self.service.write_once(operation.clone(), decide).await?? {
            Decided::Done(written) => written,
            Decided::TooLarge(change) => {
                let id = change.apply_in_batches(self.service.clone(), operation, turn).await?;
                (id.to_string(), self.service.view().await?)
            }
        };
        Ok(self.find(&view, resource_type, &id, !selection.omits("members"))?)
    }

    pub async fn delete(&self, resource_type: ResourceType, id: &str, expected: Option<&str>) -> ScimResult<()> {
        let decide = |transaction: &mut Transaction| {
            // The document of a large group is costly to build, and only its version would be used.
            if expected.is_some() {
                self.expecting(transaction, resource_type, id, expected)?;
            }
            if resource_type == ResourceType::User {
                return transaction.delete_supplied(&users::key(transaction, id)?).map(Decided::Done);
            }
            match GroupChange::new(transaction, Some(groups::find(transaction, id)?.id), GroupEdit::Delete) {
                change if change.fits_one_commit() => change.apply(transaction).map(|_| Decided::Done(())),
                change => Ok(Decided::TooLarge(change)),
            }
        };
        let operation = self.operation("scim/delete", resource_type, Some(id)).await?;
        let turn = self.turn(resource_type).await;
        if let Decided::TooLarge(change) = self.service.write_once(operation.clone(), decide).await? {
            change.apply_in_batches(self.service.clone(), operation, turn).await?;
        }
        Ok(())
    }

    /// Waits for the source's earlier changes of groups, whose later batches could undo this one.
    async fn turn(&self, resource_type: ResourceType) -> Option<Turn> {
        match resource_type {
            ResourceType::User => None,
            ResourceType::Group => {
                Some(self.service.node.turns.take(format!("groups of {:?}", self.service.principal)).await)
            }
        }
    }

    async fn operation(
        &self,
        operation: &'static str,
        resource_type: ResourceType,
        id: Option<&str>,
    ) -> Result<Operation> {
        let (view, Some(id)) = (self.service.view().await?, id) else { return Ok(Operation::new(operation)) };
        let known = match resource_type {
            ResourceType::User => {
                view.supplied_with_uuid(id).map(|entry| Operation::on(operation, Kind::Person, entry.person.lmid))
            }
            ResourceType::Group => {
                groups::find(&view, id).ok().map(|role| Operation::on(operation, Kind::Role, role.id))
            }
        };
        Ok(known.unwrap_or_else(|| Operation::new(operation)))
    }

    fn find(&self, view: &View, resource_type: ResourceType, id: &str, lists_members: bool) -> Result<Value> {
        Ok(match resource_type {
            ResourceType::User => self.user(view, view.supplied_with_uuid(id).ok_or(Problem::NotFound)?),
            ResourceType::Group => self.group(view, groups::find(view, id)?, lists_members),
        })
    }

    fn expecting(&self, view: &View, resource_type: ResourceType, id: &str, expected: Option<&str>) -> Result<Value> {
        let resource = self.find(view, resource_type, id, true)?;
        Problem::StaleVersion.unless(expected.is_none_or(|tags| scim::has_version(&resource, tags))).map(|()| resource)
    }

    fn location(&self, resource_type: ResourceType, id: impl std::fmt::Display) -> String {
        format!("{}/{}s/{id}", self.base, resource_type.name())
    }

    /// Adds the id and the rest of `meta`. The version is a hash of the content, so it changes only when that does.
    fn resource(&self, resource_type: ResourceType, id: &str, mut document: Document) -> Value {
        document.insert("id".to_owned(), id.into());
        let content = json!(document).to_string().replace(&self.base, "");
        let version = format!("W/\"{}\"", digest(&content).expose().get(..22).unwrap_or_default());
        if let Value::Object(meta) = document.entry("meta").or_insert(json!({})) {
            let own = [
                ("resourceType", resource_type.name().to_owned()),
                ("location", self.location(resource_type, id)),
                ("version", version),
            ];
            meta.extend(own.map(|(name, value)| (name.to_owned(), value.into())));
        }
        document.into()
    }
}
