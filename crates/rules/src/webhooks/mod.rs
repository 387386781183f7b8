//! Defining webhooks. Only a super administrator may.

use model::history::Action;
use model::records::*;
use model::{Permission, Problem, Result};

use crate::access::proofs::{Definition, Protected};
use crate::transaction::{next_version, unique};
use crate::{Transaction, View};

impl Definition for Webhook {
    const TO_CREATE: Permission = Permission::System;
}

impl Protected for Webhook {
    type Stored = Self;

    fn check_change(&self, view: &View) -> Result {
        view.require(Permission::System)
    }

    fn check_deletion(&self, view: &View) -> Result {
        view.require(Permission::System)
    }
}

impl View {
    pub fn webhooks(&self) -> Result<impl Iterator<Item = &Webhook>> {
        self.require_reading(Permission::System).map(|()| self.directory.webhooks.values().map(|webhook| &**webhook))
    }

    pub fn webhook(&self, id: WebhookId) -> Result<&Webhook> {
        Ok(self.webhooks()?.find(|webhook| webhook.id == id).ok_or(Problem::NotFound)?)
    }
}

impl Transaction {
    pub fn create_webhook(&mut self, details: WebhookDetails, secret: Secret) -> Result<WebhookId> {
        let creatable = self.may_create()?;
        let details = self.checked_webhook(details, None)?;
        let id = WebhookId(self.next_id());
        let webhook = Webhook { id, version: 1, details };
        self.set_connection_secret(&creatable, &webhook, Some(secret))?;
        self.put(&creatable, webhook).map(|()| id)
    }

    pub fn update_webhook(&mut self, id: WebhookId, version: Version, details: WebhookDetails) -> Result {
        let webhook = self.webhook(id)?;
        let (managed, details) = (self.may_manage(webhook)?, self.checked_webhook(details, Some(id))?);
        let version = next_version(webhook.version, version, details != webhook.details)?;
        self.put(&managed, Webhook { id, version, details })
    }

    fn checked_webhook(&self, details: WebhookDetails, own: Option<WebhookId>) -> Result<WebhookDetails> {
        let details = self.checked(details)?;
        let others = self.webhooks()?.filter(|other| Some(other.id) != own);
        unique("name", &details.name, others.map(|other| &other.details.name)).map(|()| details)
    }

    pub fn set_webhook_secret(&mut self, id: WebhookId, secret: Secret) -> Result {
        let webhook = self.webhook(id)?.clone();
        let managed = self.may_manage(&webhook)?;
        self.set_connection_secret(&managed, &webhook, Some(secret))?;
        self.put_as(Action::SecretSet, &managed, webhook)
    }

    pub fn delete_webhook(&mut self, id: WebhookId) -> Result {
        let webhook = self.webhook(id)?.clone();
        self.delete(&self.may_delete(&webhook)?, webhook)
    }
}
