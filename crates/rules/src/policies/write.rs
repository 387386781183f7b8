//! Setting a policy.

use model::history::Action;
use model::records::*;
use model::{Permission, Problem, Result};

use crate::access::proofs::MayPut;
use crate::{Directory, Transaction, View};

/// The actor may change this record's policy.
pub struct PolicyEditable(Key);

impl<T: Keyed> MayPut<T> for PolicyEditable {
    fn covers(&self, record: &T, _: &Directory) -> bool {
        record.key() == self.0
    }
}

impl View {
    /// A policy grants to everyone who is offered the role, so the actor must be able to grant it in every organization.
    pub fn may_set_policy(&self, key: &Key) -> Result<PolicyEditable> {
        self.require(Permission::AllPeople)?;
        self.governed(key)?;
        let (directory, own) = (&self.directory, self.rights.class);
        let record = directory.find(key, None);
        let roles: Vec<&Role> = match &record {
            _ if self.rights.is_super() => Vec::new(),
            Some(Record::Role(role)) => vec![role],
            Some(Record::BusinessRole(set)) => directory.members_of(&set.details).map(|(_, role)| role).collect(),
            Some(Record::Application(application)) => {
                let all = directory.roles.values().map(|role| &**role);
                all.filter(|role| role.details.application == Some(application.id)).collect()
            }
            _ => return Err(Problem::NotFound.into()),
        };
        for role in roles {
            Problem::PolicyNeedsSuperAdministrator.when(role.fits_catalogues().is_err())?;
            Problem::RoleClassTooHigh { role: role.details.class, own }.unless(own > role.details.class)?;
        }
        Ok(PolicyEditable(key.clone()))
    }
}

impl Transaction {
    /// `before` is the policy as the actor has seen it.
    pub fn set_policy(&mut self, key: &Key, before: Option<&AccessPolicy>, policy: AccessPolicy) -> Result {
        let (editable, access_policy) = (self.may_set_policy(key)?, self.checked(policy)?);
        let stored = self.governed(key)?.own;
        if *stored == access_policy {
            return Ok(());
        }
        Problem::StaleVersion.when(before.is_some_and(|before| before != stored))?;
        let exists = |lmid: &Lmid| self.person(*lmid).is_ok() || stored.people().any(|known| known == *lmid);
        Problem::UnknownReference
            .unless(access_policy.owners.iter().all(exists))
            .map_err(|refusal| refusal.at("owners"))?;
        for (position, stage) in
            access_policy.stages.iter().enumerate().filter(|(_, stage)| !stored.stages.contains(stage))
        {
            let field = format!("stages.{position}.{}", if stage.role.is_some() { "role" } else { "people" });
            let is_known = stage.people.iter().all(exists) && stage.role.is_none_or(|role| self.role(role).is_ok());
            Problem::UnknownReference.unless(is_known).map_err(|refusal| refusal.at(field))?;
        }
        let author = self.own_person().filter(|_| !self.rights.is_super());
        let policy_author = author.map(|own| PolicyAuthor { person: own.lmid, class: self.rights.class });
        let action = Action::PolicySet;
        match self.directory.find(key, None) {
            Some(Record::Role(it)) => {
                self.put_as(action, &editable, Role { access_policy, policy_author, ..Role::clone(&it) })
            }
            Some(Record::BusinessRole(it)) => self.put_as(
                action,
                &editable,
                BusinessRole { access_policy, policy_author, ..BusinessRole::clone(&it) },
            ),
            Some(Record::Application(it)) => {
                self.put_as(action, &editable, Application { access_policy, policy_author, ..Application::clone(&it) })
            }
            _ => Err(Problem::NotFound.into()),
        }
    }
}
