//! The steps for a Keycloak realm that come before its people, and after them.

use std::collections::{BTreeSet, HashMap};

use api::imports::Counts;
use formats::import::messages;
use model::realm_records::{Realm, RealmAccount};
use model::records::*;
use model::{Problem, Result};
use rules::Transaction;
use rules::imports::{Found, HoldingChanges, Holdings};

use super::leavers::Leaver;
use super::notes::Notes;
use super::run::Run;
use crate::runtime::BATCH;
use crate::secrets::digest;

/// A person can have many roles, so fewer of them go into one commit.
const PEOPLE_PER_COMMIT: usize = BATCH / 4;

/// What the parts of a realm have become, by their positions. A part that was refused is missing.
#[derive(Default)]
pub struct Definitions {
    applications: HashMap<usize, ApplicationId>,
    roles: HashMap<usize, RoleId>,
    business_roles: HashMap<usize, BusinessRoleId>,
    /// The applications that existed before, and that no import of this realm has made.
    adopted: Vec<String>,
}

impl Definitions {
    fn roles_at(&self, positions: &BTreeSet<usize>) -> BTreeSet<RoleId> {
        positions.iter().filter_map(|position| self.roles.get(position)).copied().collect()
    }

    fn holdings(&self, realm: &Realm, account: &RealmAccount) -> Holdings {
        let mut holdings = Holdings { roles: self.roles_at(&account.roles), ..Holdings::default() };
        for (position, set) in account.role_sets.iter().filter_map(|it| Some((it, realm.role_sets.get(*it)?))) {
            match self.business_roles.get(position) {
                Some(id) => drop(holdings.business_roles.insert(*id, self.roles_at(&set.roles))),
                None => holdings.roles.extend(self.roles_at(&set.roles)),
            }
        }
        holdings
    }
}

impl Run<'_> {
    pub async fn import_definitions(&mut self, source: &Source, realm: &Realm) -> Result<Definitions> {
        let (mut made, mut notes) = (Definitions::default(), Notes::default());
        let tenant = self.step(|transaction| transaction.import_tenant(&realm.name)).await?;
        let has_roles: BTreeSet<usize> = realm.roles.iter().map(|role| role.application).collect();
        let has_clients = realm.applications.iter().any(|application| application.client.is_some());
        for (position, application) in realm.applications.iter().enumerate() {
            // Each client names the first application, which is that of the realm's own roles.
            if !(has_roles.contains(&position) || application.client.is_some() || (position == 0 && has_clients)) {
                continue;
            }
            match self.step(|transaction| Ok(transaction.import_application(&realm.name, &application.name))).await? {
                Ok((id, found)) => {
                    made.applications.insert(position, id);
                    made.adopted.extend((found == Found::Foreign).then(|| application.name.clone()));
                }
                Err(refusal) => {
                    let about = messages::about_application(&application.name);
                    self.reject((application.line, ""), Some(about), None, refusal).await?
                }
            }
        }
        self.import_realm_roles(source, realm, &mut made).await?;
        for (position, set) in realm.role_sets.iter().enumerate() {
            let content = (set.name.as_str(), &made.roles_at(&set.roles));
            match self.step(|transaction| Ok(transaction.import_role_set(source, &realm.name, content))).await? {
                Ok((id, is_new)) => {
                    made.business_roles.insert(position, id);
                    self.report.counts.business_roles_created += usize::from(is_new);
                }
                Err(refusal) => notes.add(set.line, messages::granted_singly(&set.name).followed_by(&refusal.into())),
            }
            self.advance(0).await?;
        }
        self.import_clients(realm, tenant, &made, &mut notes).await?;
        self.report.notes.extend(notes);
        Ok(made)
    }

    async fn import_realm_roles(&mut self, source: &Source, realm: &Realm, made: &mut Definitions) -> Result {
        let roles = realm.roles.iter().enumerate();
        let roles: Vec<_> = roles
            .filter_map(|(position, role)| Some((position, role, *made.applications.get(&role.application)?)))
            .collect();
        for batch in roles.chunks(BATCH) {
            let import_all = |transaction: &mut Transaction| {
                Ok(batch.iter().map(|(_, role, id)| transaction.import_realm_role(source, *id, role)).collect())
            };
            let outcomes: Vec<Result<(RoleId, bool)>> = self.step(import_all).await?;
            for ((position, role, _), outcome) in batch.iter().zip(outcomes) {
                match outcome {
                    Ok((id, is_new)) => {
                        made.roles.insert(*position, id);
                        self.report.counts.roles_created += usize::from(is_new);
                    }
                    Err(refusal) => {
                        self.reject((role.line, ""), Some(messages::about_role(&role.name)), None, refusal).await?
                    }
                }
            }
            self.advance(0).await?;
        }
        Ok(())
    }

    async fn import_clients(
        &mut self,
        realm: &Realm,
        tenant: TenantId,
        made: &Definitions,
        notes: &mut Notes,
    ) -> Result {
        for (position, application) in realm.applications.iter().enumerate() {
            let Some((client, id)) = application.client.as_ref().zip(made.applications.get(&position)) else {
                continue;
            };
            let details = ClientDetails {
                tenant: Some(tenant),
                application: Some(*id),
                realm_application: made.applications.get(&0).copied(),
                ..client.details.clone()
            };
            let hash = client.secret.as_ref().map(|secret| digest(secret.expose()));
            let about = messages::about_client(&application.name);
            match self.step(|transaction| Ok(transaction.import_client(client, details.clone(), hash.clone()))).await? {
                Ok(Found::Created) => self.report.counts.clients_created += 1,
                Ok(Found::Own) => {}
                Ok(Found::Foreign) => notes.add(application.line, about.followed_by(&messages::client_exists())),
                Err(refusal) => self.reject((application.line, ""), Some(about), None, refusal).await?,
            }
        }
        Ok(())
    }

    pub async fn import_holdings(
        &mut self,
        source: &Source,
        (realm, made): &(&Realm, Definitions),
        leavers: &[Leaver],
    ) -> Result {
        let (managed, people) = (self.view().await?.realm_business_roles(&realm.name)?, &self.plan.feed.people);
        let listed = people.iter().filter(|person| person.fault.is_none());
        let listed = listed.map(|person| ((person.line, person.subject()), &person.key, person.account.as_deref()));
        let people: Vec<_> = listed.chain(leavers.iter().map(|it| ((0, it.name.as_str()), &it.key, None))).collect();
        for batch in people.chunks(PEOPLE_PER_COMMIT) {
            let import_all = |transaction: &mut Transaction| {
                let changes = batch.iter().map(|(_, key, account)| {
                    transaction.import_holdings(source, key, account.map(|it| made.holdings(realm, it)), &managed)
                });
                changes.collect::<Result<Vec<HoldingChanges>>>()
            };
            for ((subject, ..), changes) in batch.iter().zip(self.step(import_all).await?) {
                self.report.counts.granted += changes.granted;
                self.report.counts.withdrawn += changes.withdrawn;
                for (role, refusal) in changes.refusals {
                    self.reject(*subject, Some(messages::about_role(&role)), None, refusal).await?;
                }
            }
            self.advance(batch.len()).await?;
        }
        let Counts { granted, roles_created, clients_created, .. } = self.report.counts;
        if granted + roles_created + clients_created > 0 {
            self.report
                .losses
                .extend(made.adopted.iter().map(|name| Problem::ApplicationExists { name: name.clone() }));
        }
        Ok(())
    }
}
