//! A person's sign-in panel, what a help desk does about it, and the reasons behind their access.

mod why_not;

use api::help_desk::*;
use api::{ById, Reason};
use async_trait::async_trait;
use model::history::Action;
use model::records::{AssignmentId, Kind, Lmid, Status};
use model::{Permission, Problem, Result};
use store::{HistoryEntry, HistoryFilter};

use crate::present;
use crate::runtime::{Operation, Service};
use crate::sign_in::throttle::Rate;

#[async_trait]
impl HelpDesk for Service {
    async fn sign_in_state(&self, ById { id }: ById<Lmid>) -> Result<SignInState> {
        let (view, store) = (self.reading_view().await?, &self.node.store);
        let entry = view.person(id)?;
        let activity = match view.person_to_help(id).is_ok() || view.allows(Permission::History) {
            true => Some(SignInActivity {
                sessions: self.session_rows(id).await?,
                sign_ins: self.sign_in_rows(&view.may_read_background(id)?).await?,
            }),
            false => None,
        };
        Ok(SignInState {
            locked_until: self.node.locked_until(&entry.person).await?,
            last_sign_in: store.last_sign_in(id).await?,
            passwords: self.node.options.password_sign_in,
            must_change_password: entry.person.must_change_password,
            recovery_codes_left: store.second_factor(id).await?.map(|factor| factor.recovery_hashes.len()),
            activity,
            cannot_help: Reason::against(view.may_help(entry), self.language),
            cannot_send_link: Reason::against(view.may_send_password_link(entry), self.language),
            cannot_clear_second_factor: Reason::against(view.may_clear_second_factor(entry), self.language),
        })
    }

    async fn reasons(&self, ById { id }: ById<Lmid>) -> Result<Reasons> {
        let view = self.reading_view().await?;
        let filter = HistoryFilter::within(&view.may_read_background(id)?).changes();
        let (entry, newest_first) = (view.person(id)?, self.node.store.history(&filter, true, 0, usize::MAX).await?);
        let disables = |change: &&HistoryEntry| {
            change.fields.iter().any(|field| field.field == "status" && field.after == "disabled")
        };
        let disabling = newest_first.iter().find(disables).filter(|_| entry.person.status == Status::Disabled);
        let reason_for = |id: AssignmentId| {
            let is_about_it = |change: &&HistoryEntry| {
                change.object.as_ref().is_some_and(|key| key.kind == Kind::Assignment && key.id == id.to_string())
            };
            Some((id, newest_first.iter().filter(is_about_it).find_map(|change| change.reason.clone())?))
        };
        let sees_hold = entry.person.on_hold && (view.allows(Permission::System) || view.allows(Permission::History));
        let hold = newest_first.iter().find(|change| sees_hold && change.action == Action::HoldSet);
        Ok(Reasons {
            disabling: disabling.map(|change| Disabling {
                author: present::author(&view, change.actor),
                at: change.at,
                reason: change.reason.clone().unwrap_or_default(),
            }),
            assignments: view.assignments(entry).filter_map(|(held, ..)| reason_for(held.id)).collect(),
            hold: hold.and_then(|change| change.reason.clone()),
        })
    }

    async fn why_not(&self, question: AccessQuestion) -> Result<AccessAnswer> {
        let (service, view) = (self.clone(), self.reading_view().await?);
        self.node.scan(move || service.answer(&view, &question)).await
    }

    async fn unlock(&self, ById { id }: ById<Lmid>) -> Result {
        let operation = Operation::on("users/unlock", Kind::Person, id);
        let unlock = async {
            let person = self
                .write_once(operation, |transaction| {
                    transaction.unlock(id)?;
                    Ok(transaction.person_to_help(id)?.person.clone())
                })
                .await?;
            self.node.lift_lock_out(&person).await
        };
        self.run_idempotent(unlock).await
    }

    async fn end_sessions(&self, ById { id }: ById<Lmid>) -> Result {
        let operation = Operation::on("users/end-sessions", Kind::Person, id);
        self.write_idempotent(operation, |transaction| transaction.end_sessions(id)).await
    }

    async fn send_password_link(&self, ById { id }: ById<Lmid>) -> Result {
        let view = self.view().await?;
        if view.person_to_help(id).and_then(|entry| view.may_send_password_link(entry)).is_ok() {
            Problem::PasswordSignInOff.unless(self.node.options.password_sign_in)?;
            self.node.within_rate(Rate::MailsToOne, &id.to_string()).await?;
        }
        let operation = Operation::on("users/send-password-link", Kind::Person, id);
        self.write_idempotent(operation, |transaction| transaction.send_password_link(id)).await
    }
}
