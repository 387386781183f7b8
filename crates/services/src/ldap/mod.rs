//! The read-only LDAP service: who a connection is bound as, and what it gets to see.

mod entries;
mod names;
mod search;

use std::net::IpAddr;
use std::sync::Arc;

use entries::{ServerEntry, Tree, TreeEntry};
use formats::ldap::{Failure, Filter, ResultCode, Scope, Search, write_entry};
use model::history::Channel;
use model::records::{Client, Lmid, Secret};
use model::{Language, Problem, Refusal, RefusalKind};
use names::Place;
use rules::Directory;
use rules::clients::Audience;
use search::Found;
pub use search::SearchBatch;

use crate::runtime::{LdapOptions, Node};
use crate::secrets::digest;
use crate::sign_in::{BindProof, Credential, RequestContext};

/// The state of one connection. Its rights are checked again for each operation, since it may stay open for days.
pub struct LdapSession {
    context: RequestContext,
    names: Arc<LdapOptions>,
    has_tls: bool,
    /// The ID and the secret's hash of the client that has last bound. It still counts when the client goes on to bind
    /// as a person, to check their password.
    client: Option<(String, Secret)>,
    bound: Bound,
}

enum Bound {
    Nobody,
    Client,
    Person(Lmid, BindProof),
}

fn failure(refusal: Refusal) -> Failure {
    let code = match refusal.problem.kind() {
        _ if refusal.problem == Problem::WrongCredentials => ResultCode::InvalidCredentials,
        RefusalKind::Throttled => ResultCode::InvalidCredentials,
        _ => {
            tracing::error!("an LDAP request failed: {refusal}");
            return Failure::new(ResultCode::Unavailable, "The server could not complete this.");
        }
    };
    Failure::new(code, refusal.problem.message(Language::English))
}

impl LdapSession {
    pub fn new(node: Arc<Node>, names: Arc<LdapOptions>, address: IpAddr, has_tls: bool) -> Self {
        let context = RequestContext::new(node, Credential::Nothing, address, Language::English, "");
        Self {
            context: RequestContext { channel: Channel::Ldap, ..context },
            names,
            has_tls,
            client: None,
            bound: Bound::Nobody,
        }
    }

    pub fn is_bound(&self) -> bool {
        !matches!(self.bound, Bound::Nobody)
    }

    /// Any bind begins so, even one that is refused.
    pub fn unbind(&mut self) {
        self.bound = Bound::Nobody;
    }

    pub async fn bind(&mut self, name: &str, password: &Secret) -> Result<(), Failure> {
        self.unbind();
        let wrong = || failure(Problem::WrongCredentials.into());
        let directory = self.context.node.directory().await.map_err(failure)?;
        self.bound = match self.place(name)? {
            Place::Root if password.expose().is_empty() => Bound::Nobody,
            // Some applications would take a success for a right password.
            _ if password.expose().is_empty() => return Err(wrong()),
            Place::Client(id) => {
                self.client = Some((id, digest(password.expose())));
                self.proven_client(&directory).await.map_err(|_| wrong())?;
                Bound::Client
            }
            Place::Person(name) => {
                let client = self.proven_client(&directory).await.map_err(|_| wrong())?;
                let (lmid, proof) =
                    self.context.bind_person(&name, password, client.as_ref()).await.map_err(failure)?;
                Bound::Person(lmid, proof)
            }
            _ => return Err(wrong()),
        };
        Ok(())
    }

    /// As RFC 4532 writes it. It is empty for a connection that is not bound, or no longer counts as that.
    pub async fn who_am_i(&self) -> Result<String, Failure> {
        let directory = self.context.node.directory().await.map_err(failure)?;
        let name = match (&self.bound, self.audience().await) {
            (Bound::Client, Ok(_)) => self.proven_client(&directory).await?.map(|client| self.names.client(&client)),
            (Bound::Person(lmid, _), Ok(audience)) => {
                audience.person(*lmid).map(|entry| self.names.person(&entry.person))
            }
            _ => None,
        };
        Ok(name.map(|name| format!("dn:{name}")).unwrap_or_default())
    }

    pub async fn search(&self, search: &Arc<Search>, batch: SearchBatch) -> Result<Found, Failure> {
        let place = self.place(&search.base)?;
        if place == Place::Subschema || (place == Place::Root && search.scope == Scope::BaseObject) {
            return Ok(self.describe_server(place == Place::Root, search, batch.message_id));
        }
        let (node, audience) = (&self.context.node, self.audience().await?);
        let tree = Tree { node, names: &self.names, audience: &audience };
        if tree.is_quick(&place, search) {
            return tree.search(&place, search, batch);
        }
        let (own, names, search) = (node.clone(), self.names.clone(), search.clone());
        let work = move || Ok(Tree { node: &own, names: &names, audience: &audience }.search(&place, &search, batch));
        node.scan(work).await.map_err(failure)?
    }

    /// The outcome is a result code even if it is true.
    pub async fn compare(&self, name: &str, filter: &Filter) -> Result<ResultCode, Failure> {
        let audience = self.audience().await?;
        let tree = Tree { node: &self.context.node, names: &self.names, audience: &audience };
        Ok(match filter.test(&TreeEntry(tree, tree.subject_at(&self.place(name)?)?)) {
            Some(true) => ResultCode::CompareTrue,
            Some(false) => ResultCode::CompareFalse,
            None => ResultCode::UndefinedAttributeType,
        })
    }

    fn describe_server(&self, is_root: bool, search: &Search, message_id: u32) -> Found {
        let (entry, mut found) = (ServerEntry { names: &self.names, is_root, has_tls: self.has_tls }, Found::default());
        if search.scope != Scope::SingleLevel && search.filter.test(&entry) == Some(true) {
            write_entry(&mut found.encoded, message_id, search, entry.name(), &entry);
        }
        found
    }

    fn place(&self, name: &str) -> Result<Place, Failure> {
        let advice = || format!("Give a distinguished name, such as uid=NAME,{}.", self.names.container("people"));
        self.names.place_of(name).ok_or_else(|| Failure::new(ResultCode::InvalidDnSyntax, advice()))
    }

    /// Fails if a client has tried to bind, and its secret is wrong or has been replaced since.
    async fn proven_client(&self, directory: &Directory) -> Result<Option<Arc<Client>>, Failure> {
        let Some((id, hash)) = &self.client else { return Ok(None) };
        match directory.client(id) {
            Some(client) if self.context.node.is_secret_of(&client, hash).await.map_err(failure)? => Ok(Some(client)),
            _ => Err(not_bound()),
        }
    }

    async fn audience(&self) -> Result<Audience, Failure> {
        let (directory, now) = (self.context.node.directory().await.map_err(failure)?, self.context.node.now());
        let audience = match (&self.bound, self.proven_client(&directory).await?) {
            (Bound::Client, Some(client)) => Some(directory.audience_of_client(client, now)),
            (Bound::Person(lmid, proof), client) => {
                let holds = proof.still_holds(&self.context.node, *lmid).await.map_err(failure)?;
                directory.audience_of_person(*lmid, client, now).filter(|_| holds)
            }
            _ => None,
        };
        audience.ok_or_else(not_bound)
    }
}

fn not_bound() -> Failure {
    Failure::new(ResultCode::InsufficientAccessRights, "Bind first, as a client or as a person who may sign in.")
}
