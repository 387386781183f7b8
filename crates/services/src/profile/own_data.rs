//! A person's download of all the data stored about them. It names nobody else.

use api::Nothing;
use api::security::Security;
use model::history::Action;
use model::records::{Key, Kind};
use model::{Principal, Result};
use serde_json::{Value, json};
use store::{HistoryEntry, HistoryFilter};

use crate::runtime::Service;
use crate::{profile, shop};

impl Service {
    pub(crate) async fn own_data(&self) -> Result<Value> {
        let (view, store) = (self.view().await?, &self.node.store);
        let (person, profile) = (&view.own()?.person, profile::profile_view(&view)?);
        let key = Key::new(Kind::Person, person.lmid);
        let security = Security::get(self, Nothing {}).await?;

        let event = |entry: HistoryEntry| {
            let by = match entry.actor {
                actor if actor == Some(self.principal) => "you",
                None => "a visitor",
                Some(Principal::Person(_)) => "an administrator",
                Some(Principal::Source(_)) => "your source",
                Some(_) => "the system",
            };
            let address = entry.address.filter(|_| entry.actor.is_none_or(|actor| actor == self.principal));
            let refused = entry.refusal.map(|refusal| refusal.operation);
            // Only super administrators and auditors may learn why someone is on hold.
            let reason = Some(entry.reason).filter(|_| !matches!(entry.action, Action::HoldSet | Action::HoldLifted));
            json!({
                "at": entry.at, "event": entry.action, "by": by, "way": entry.channel, "address": address,
                "object": entry.label, "fields": entry.fields, "refused": refused, "reason": reason,
            })
        };
        let history = store.history(&HistoryFilter::within(&view.own_history()?), false, 0, usize::MAX).await?;
        let data = json!({
            "downloaded_at": view.now,
            "person": person,
            "source": profile.source,
            "tenant": person.details.tenant.and_then(|tenant| view.name_of(&Key::new(Kind::Tenant, tenant))),
            "accepted_policy": store.policy_text(&person.policy).await?,
            "units": profile.units,
            "roles": profile.roles,
            "accounts": self.stored_accounts_of(&view, person.lmid).await?,
            "requests": shop::own_requests(&view)?,
            "business_role_requests": view.own_requests()?.into_iter()
                .filter(|(request, _)| request.person == person.lmid && request.business_role.is_some())
                .map(|(request, product)| json!({
                    "business_role": product.name(view.language), "details": request.details, "state": request.state,
                    "answer": request.answer, "created_at": request.created_at,
                }))
                .collect::<Value>(),
            "last_sign_in": store.last_sign_in(person.lmid).await?,
            "saved_reports": store.saved_reports(person.lmid).await?.into_iter().map(|saved| json!(saved.details)).collect::<Value>(),
            "sessions": security.sessions.iter().map(|row| json!({"browser": row.browser, "address": row.address, "seen_at": row.seen_at})).collect::<Value>(),
            "passkeys": security.passkeys.iter().flatten().map(|row| json!({"name": row.name, "created_at": row.created_at, "used_at": row.used_at})).collect::<Value>(),
            "application_passwords": security.application_passwords.iter().flatten().map(|row| json!({"name": row.name, "created_at": row.created_at})).collect::<Value>(),
            "tokens": security.tokens.iter().map(|row| json!({"name": row.name, "created_at": row.created_at, "valid_until": row.valid_until})).collect::<Value>(),
            "history": history.into_iter().map(event).collect::<Value>(),
        });
        self.node
            .record_event(&HistoryEntry::of_event(Action::Exported, Some(key), &self.audit_context(view.now)))
            .await?;
        Ok(data)
    }
}
