//! The first administrator's password, and asking for a password again.

use std::net::IpAddr;

use chrono::TimeDelta;
use domain::model::{Kind, Lmid, Secret};
use domain::{Decision, Permission, Problem};

use super::secrets::{digest, new_token};
use super::throttle::Throttle;
use super::{Intent, Service};

/// For so long, signing in confirms a change of someone who has no password to give.
const FRESH: TimeDelta = TimeDelta::minutes(10);

impl Service {
    pub async fn needs_first_password(&self) -> Decision<bool> {
        Ok(self.view().await?.person(Lmid::FIRST_ADMINISTRATOR).is_ok_and(|entry| !entry.person.has_password))
    }

    /// Gives the first administrator a password, unless they have one.
    pub async fn set_first_password(&self, password: &Secret) -> Decision {
        self.store_first_password(&self.node.hasher.hash(password).await?).await
    }

    pub(super) async fn store_first_password(&self, hash: &Secret) -> Decision {
        let lmid = Lmid::FIRST_ADMINISTRATOR;
        self.write(Intent::on("session/set-up", Kind::Person, lmid), |proposal| {
            Problem::SetupLinkInvalid.when(proposal.person(lmid)?.person.has_password)?;
            proposal.set_password(lmid, hash.clone())
        })
        .await
    }

    /// Gives the sign-in name of the super administrator who now has this password.
    pub async fn reset_administrator(&self, password: &Secret) -> Decision<String> {
        let hash = self.node.hasher.hash(password).await?;
        let name =
            self.commit(Intent::new("reset-admin"), |proposal| proposal.reset_administrator(hash.clone())).await?;
        let account = self.node.directory().await?.account(&name);
        Throttle::new(&self.node, [name.as_str()], account, IpAddr::from([0; 4])).count_success().await?;
        Ok(name)
    }

    /// Asks for the password again. Wrong ones count like failed sign-ins, or a stolen session could guess on.
    pub(super) async fn confirm_password(&self, operation: &'static str, password: &Secret) -> Decision<Intent> {
        let person = self.view().await?.own_account()?.person.clone();
        let (lmid, names) = (person.lmid, person.details.sign_in_names().map(|(_, name)| name));
        let intent = Intent::on(operation, Kind::Person, lmid);
        if self.node.confirms_by_signing_in(&person) {
            let session = self.node.store.session(self.session.as_ref().ok_or(Problem::SignInAgain)?).await?;
            return Problem::SignInAgain
                .unless(session.is_some_and(|session| session.is_authenticated_after(self.now() - FRESH)))
                .map(|()| intent);
        }
        let throttle = Throttle::new(&self.node, names, Some(lmid), self.address.ok_or(Problem::NotSignedIn)?);
        let turn = self.node.hasher.turn().await?;
        throttle.admit(std::future::ready(Ok(()))).await?;
        if turn.verify(password, self.node.store.password_hash(lmid).await?).await? {
            return Ok(intent);
        }
        let refusal = Problem::WrongPassword.at("current_password");
        throttle.count_failure().await?;
        self.record_refusal(&intent, &refusal).await?;
        Err(refusal)
    }

    /// The secret of a new set-up link, which voids the previous one.
    pub async fn new_setup_token(&self) -> Decision<Secret> {
        self.view().await?.require(Permission::System)?;
        let token = new_token("");
        self.node.store.replace_setup_hash(&digest(token.expose())).await?;
        Ok(token)
    }
}
