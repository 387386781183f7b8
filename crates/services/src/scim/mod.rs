//! A source's people and groups as SCIM resources.

mod groups;
mod users;

use formats::scim::{self, Document, Listing, Outcome, ResourceType};
use model::history::Way;
use model::records::Kind;
use model::{Decision, Principal, Problem};
use rules::{Proposal, View};
use serde_json::{Value, json};

use crate::runtime::{Intent, Service};
use crate::secrets::digest;
use crate::sign_in::{Presented, Visitor};

pub struct Scim {
    service: Service,
    /// The address of the endpoint, without a closing slash.
    pub base: String,
}

/// Makes a resource's next document from the present one, which is absent for a new resource.
type Edit<'a> = &'a (dyn Fn(&Value) -> Outcome<Document> + Sync);

impl Visitor {
    /// Only a source's token opens SCIM, and it opens nothing else.
    pub async fn scim(&self, base: String) -> Decision<Scim> {
        let Presented::Bearer(token) = &self.presented else { return Err(Problem::NotSignedIn.into()) };
        let source = self.node.store.source_of_token(&digest(token.expose())).await?.ok_or(Problem::NotSignedIn)?;
        Ok(Scim { service: self.service(Principal::Source(source), Way::Scim), base })
    }
}

impl Scim {
    pub async fn get(&self, resource_type: ResourceType, id: &str) -> Outcome<Value> {
        Ok(self.find(&self.service.view().await?, resource_type, id)?)
    }

    /// The total, and the page.
    pub async fn list(&self, resource_type: ResourceType, listing: &Listing) -> Outcome<(usize, Vec<Value>)> {
        let view = self.service.view().await?;
        Ok(match resource_type {
            ResourceType::User => listing.page(users::candidates(&view, listing), |entry| self.user(&view, entry)),
            ResourceType::Group => listing.page(groups::candidates(&view, listing), |role| self.group(&view, role)),
        })
    }

    /// Without an id it creates. `expected` is the request's `If-Match`.
    pub async fn write(
        &self,
        resource_type: ResourceType,
        id: Option<&str>,
        expected: Option<&str>,
        edit: Edit<'_>,
    ) -> Outcome<Value> {
        let decide = |proposal: &mut Proposal| {
            let present = id.map(|id| self.expecting(proposal, resource_type, id, expected)).transpose()?;
            let document = match edit(&present.unwrap_or_default()) {
                Ok(document) => document,
                Err(error) => return Ok(Err(error)),
            };
            let id = match resource_type {
                ResourceType::User => users::write(proposal, id, document)?,
                ResourceType::Group => groups::write(proposal, id, &document.into())?,
            };
            self.find(proposal, resource_type, &id).map(Ok)
        };
        self.service.commit(self.intent("scim/write", resource_type, id).await?, decide).await?
    }

    pub async fn delete(&self, resource_type: ResourceType, id: &str, expected: Option<&str>) -> Outcome<()> {
        let decide = |proposal: &mut Proposal| {
            self.expecting(proposal, resource_type, id, expected)?;
            match resource_type {
                ResourceType::User => proposal.delete_supplied(&users::key(proposal, id)?),
                ResourceType::Group => proposal.delete_group(groups::find(proposal, id)?.id),
            }
        };
        Ok(self.service.commit(self.intent("scim/delete", resource_type, Some(id)).await?, decide).await?)
    }

    async fn intent(&self, operation: &'static str, resource_type: ResourceType, id: Option<&str>) -> Decision<Intent> {
        let (view, Some(id)) = (self.service.view().await?, id) else { return Ok(Intent::new(operation)) };
        let known = match resource_type {
            ResourceType::User => {
                view.supplied_with_uuid(id).map(|entry| Intent::on(operation, Kind::Person, entry.person.lmid))
            }
            ResourceType::Group => groups::find(&view, id).ok().map(|role| Intent::on(operation, Kind::Role, role.id)),
        };
        Ok(known.unwrap_or_else(|| Intent::new(operation)))
    }

    fn find(&self, view: &View, resource_type: ResourceType, id: &str) -> Decision<Value> {
        Ok(match resource_type {
            ResourceType::User => self.user(view, view.supplied_with_uuid(id).ok_or(Problem::NotFound)?),
            ResourceType::Group => self.group(view, groups::find(view, id)?),
        })
    }

    fn expecting(&self, view: &View, resource_type: ResourceType, id: &str, expected: Option<&str>) -> Decision<Value> {
        let resource = self.find(view, resource_type, id)?;
        Problem::StaleVersion.unless(expected.is_none_or(|tags| scim::has_version(&resource, tags))).map(|()| resource)
    }

    fn location(&self, resource_type: ResourceType, id: impl std::fmt::Display) -> String {
        format!("{}/{}s/{id}", self.base, resource_type.name())
    }

    /// Adds the id and the rest of `meta`. The version is a digest of the content, and so changes with it alone.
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
