//! Defining targets, and switching them on and off.

use model::history::Action;
use model::query::Purpose;
use model::records::*;
use model::{Permission, Problem, Result};

use crate::access::proofs::{Definition, Protected};
use crate::transaction::{checked_secret, next_version, unique};
use crate::{Transaction, View};

impl Definition for Target {
    const TO_CREATE: Permission = Permission::System;
}

impl Protected for Target {
    type Stored = Self;

    fn check_change(&self, view: &View) -> Result {
        view.require(Permission::System)
    }

    fn check_deletion(&self, view: &View) -> Result {
        view.require(Permission::System)?;
        Problem::TargetIsActive.when(self.state == TargetState::Active)
    }
}

impl Transaction {
    pub fn create_target(&mut self, details: TargetDetails, secret: Option<Secret>) -> Result<TargetId> {
        let creatable = self.may_create()?;
        let details = self.checked_target(details, None)?;
        let secret = secret.filter(|secret| !secret.expose().is_empty()).map(checked_secret).transpose()?;
        let id = TargetId(self.next_id());
        let target = Target { id, version: 1, details, has_secret: secret.is_some(), ..Target::default() };
        self.set_connection_secret(&creatable, &target, secret)?;
        self.put(&creatable, target).map(|()| id)
    }

    pub fn update_target(&mut self, id: TargetId, version: Version, details: TargetDetails) -> Result {
        let mut target = self.target(id)?.clone();
        let managed = self.may_manage(&target)?;
        let is_retyped = details.kind != target.details.kind && target.state != TargetState::Draft;
        Problem::TargetKindIsFixed.when(is_retyped).map_err(|refusal| refusal.at("kind"))?;
        let details = self.checked_target(details, Some(&target))?;
        target.version = next_version(target.version, version, details != target.details)?;
        // Otherwise whoever may edit a target could have its secret sent to a server of their own.
        let is_elsewhere = details.is_elsewhere_than(&target.details);
        if is_elsewhere {
            self.set_connection_secret(&managed, &target, None)?;
            target.has_secret = false;
            target.epoch += u32::from(details.url != target.details.url);
        }
        // Each of these decides anew which accounts or groups are meant, so a preview comes first.
        let meaning = |details: &TargetDetails| {
            (details.application, [&details.base, &details.groups_base, &details.group_prefix].map(String::clone))
        };
        if target.state == TargetState::Active && (is_elsewhere || meaning(&details) != meaning(&target.details)) {
            target.state = TargetState::Paused;
        }
        self.put(&managed, Target { details, ..target })
    }

    fn checked_target(&self, details: TargetDetails, own: Option<&Target>) -> Result<TargetDetails> {
        let details = self.checked(details)?;
        if details.application.is_none_or(|id| self.application(id).is_err()) {
            return Err(Problem::UnknownReference.at("application"));
        }
        let earlier = own.map_or("", |target| &target.details.filter);
        self.query(&details.filter, Purpose::Target, earlier).map_err(|refusal| refusal.at("filter"))?;
        let others = self.targets()?.filter(|other| own.is_none_or(|own| own.id != other.id));
        unique("name", &details.name, others.map(|other| &other.details.name)).map(|()| details)
    }

    pub fn set_target_secret(&mut self, id: TargetId, secret: Secret) -> Result {
        let target = self.target(id)?.clone();
        let managed = self.may_manage(&target)?;
        self.set_connection_secret(&managed, &target, Some(checked_secret(secret)?))?;
        self.put_as(Action::SecretSet, &managed, Target { has_secret: true, ..target })
    }

    pub fn activate_target(&mut self, id: TargetId) -> Result {
        let target = self.target(id)?.clone();
        Problem::TargetNeedsSecret.unless(target.has_secret || target.details.is_sample())?;
        if target.state == TargetState::Active {
            return Ok(());
        }
        let previewed_groups = self.demand(&target)?.groups().into_values().collect();
        self.put(&self.may_manage(&target)?, Target { state: TargetState::Active, previewed_groups, ..target })
    }

    pub fn pause_target(&mut self, id: TargetId) -> Result {
        let target = self.target(id)?.clone();
        Problem::TargetNotActive.when(target.state == TargetState::Draft)?;
        self.put(&self.may_manage(&target)?, Target { state: TargetState::Paused, ..target })
    }

    /// The accounts stay at the target as they are.
    pub fn delete_target(&mut self, id: TargetId) -> Result {
        let target = self.target(id)?.clone();
        self.delete(&self.may_delete(&target)?, target)
    }
}
