//! MyProfile: viewing and changing one's own details, and asking for erasure.

mod own_data;
mod team;

use api::profile::*;
use api::{Nothing, Reason};
use async_trait::async_trait;
use model::paging::Page;
use model::records::*;
use model::search::fold;
use model::{Permission, Result};
use rules::View;
use rules::profile::OwnHolding;

use crate::present;
use crate::runtime::{Operation, Service};
use crate::sign_in::throttle::Rate;

#[async_trait]
impl Profiles for Service {
    async fn get(&self, _: Nothing) -> Result<ProfileView> {
        profile_view(&self.view().await?)
    }

    async fn applications(&self, _: Nothing) -> Result<Vec<OwnApplication>> {
        let view = self.view().await?;
        let mut all: Vec<&ClientDetails> = view.own_applications()?.into_iter().map(|client| &client.details).collect();
        all.sort_by_cached_key(|client| fold(&client.name));
        Ok(all.into_iter().map(|it| OwnApplication { name: it.name.clone(), url: it.home_url.clone() }).collect())
    }

    async fn team(&self, search: TeamSearch) -> Result<Page<TeamMember>> {
        let view = self.view().await?;
        self.node.scan(move || team::page(&view, &search)).await
    }

    async fn update(&self, OwnSave { version, details }: OwnSave) -> Result<ProfileView> {
        self.write_idempotent(self.own_operation("profile/update"), |transaction| {
            transaction.update_own(version, details.clone())?;
            profile_view(transaction)
        })
        .await
    }

    async fn change_username(&self, UsernameChange { current_password, username }: UsernameChange) -> Result {
        let operation = self.confirm_for_profile("profile/change-username", &current_password).await?;
        self.write_idempotent(operation, |transaction| transaction.change_own_username(username.clone())).await
    }

    async fn change_email(&self, EmailChange { current_password, email }: EmailChange) -> Result {
        let operation = self.confirm_for_profile("profile/change-email", &current_password).await?;
        self.node.within_rate(Rate::MailsToOne, &email).await?;
        self.write_idempotent(operation, |transaction| transaction.enter_own_address(email.clone())).await
    }

    async fn cancel_email(&self, _: Nothing) -> Result {
        self.write_idempotent(self.own_operation("profile/cancel-email"), |transaction| {
            transaction.cancel_own_address()
        })
        .await
    }

    async fn change_password(&self, PasswordChange { current_password, password }: PasswordChange) -> Result {
        let operation = self.confirm_for_profile("profile/change-password", &current_password).await?;
        let hash = self.node.hasher.hash_chosen(&password).await?;
        self.choosing(Some(&password))
            .write_idempotent(operation, |transaction| {
                transaction.change_own_password(hash.clone(), self.session.clone())
            })
            .await
    }

    async fn download(&self, _: Nothing) -> Result<serde_json::Value> {
        self.own_data().await
    }

    async fn ask_for_erasure(&self, Confirmed { current_password }: Confirmed) -> Result {
        let operation = self.confirm_for_profile("profile/ask-for-erasure", &current_password).await?;
        self.write_idempotent(operation, |transaction| transaction.ask_for_erasure(true)).await
    }

    async fn cancel_erasure(&self, _: Nothing) -> Result {
        self.write_idempotent(self.own_operation("profile/cancel-erasure"), |transaction| {
            transaction.ask_for_erasure(false)
        })
        .await
    }
}

impl Service {
    pub(crate) async fn may_cause_mail(&self) -> Result {
        let lmid = self.view_for(Permission::Profile).await?.own()?.person.lmid;
        self.node.within_rate(Rate::MailsByPerson, &lmid.to_string()).await
    }

    /// Confirms the password for a sensitive change in MyProfile.
    /// Also applies the mail rate limit, since nearly all such changes send a mail.
    pub(crate) async fn confirm_for_profile(&self, operation: &'static str, password: &Secret) -> Result<Operation> {
        self.may_cause_mail().await?;
        self.confirm_password(operation, password).await
    }
}

pub(crate) fn profile_view(view: &View) -> Result<ProfileView> {
    let person = &view.own()?.person;
    let details = &person.details;
    let mut holdings = view.own_holdings()?;
    holdings.sort_by_key(|held| {
        (held.state == AssignmentState::Ended, held.role.built_in().is_some(), held.role.name(view.language))
    });
    let names = |path: Vec<&Unit>| path.into_iter().map(|unit| unit.details.name.clone()).collect();
    Ok(ProfileView {
        lmid: person.lmid,
        version: person.version,
        greeting: details.greeting(view.language),
        details: details.clone().into(),
        username: details.username.clone(),
        email: details.email.clone(),
        unvalidated_email: details.unvalidated_email.clone(),
        source: view.name_of(&Key::new(Kind::Source, person.source)).unwrap_or_default(),
        source_fields: person.source_fields().cloned().collect(),
        units: view.own_units()?.into_iter().map(names).collect(),
        roles: holdings.into_iter().map(|held| own_role(view, held)).collect(),
        erasure_requested_at: person.erasure_requested_at,
        manager: view.own_manager()?.map(|manager| manager.details.display_name()),
        last_day: present::activity(view, person).day,
    })
}

fn own_role(
    view: &View,
    OwnHolding { assignment, role, state, business_role, request, parameters }: OwnHolding<'_>,
) -> OwnRole {
    let origin = match assignment.origin {
        Origin::System => OwnOrigin::System,
        Origin::Operator | Origin::Person(_) => OwnOrigin::Administrator,
        Origin::BusinessRole(_) | Origin::Rule(_) => {
            OwnOrigin::BusinessRole(business_role.unwrap_or_default().to_owned())
        }
        Origin::Source(id) => OwnOrigin::Source(view.name_of(&Key::new(Kind::Source, id)).unwrap_or_default()),
        Origin::Request(_) if request.is_some_and(|request| request.state == RequestState::Booked) => OwnOrigin::Booked,
        Origin::Request(_) => OwnOrigin::Approved,
    };
    OwnRole {
        id: assignment.id,
        role: present::role_card(view, role),
        origin,
        parameters,
        valid_from: assignment.details.valid_from,
        valid_until: assignment.details.valid_until,
        state,
        cannot_give_back: Reason::against(view.may_give_back(assignment), view.language),
    }
}
