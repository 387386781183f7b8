//! Asking for the password again before a sensitive change.

use chrono::TimeDelta;
use model::records::{Kind, Person, Secret};
use model::{Decision, Problem};

use super::throttle::Throttle;
use crate::runtime::{Intent, Node, Service};

/// For so long, signing in confirms a change of someone who has no password to give.
const FRESH: TimeDelta = TimeDelta::minutes(10);

impl Service {
    /// Asks for the password again. Wrong ones count like failed sign-ins, or a stolen session could guess on.
    pub(crate) async fn confirm_password(&self, operation: &'static str, password: &Secret) -> Decision<Intent> {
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
}

impl Node {
    pub(crate) fn confirms_by_signing_in(&self, person: &Person) -> bool {
        self.options.upstream.is_some()
            && person.link.is_some()
            && !(person.has_password && self.options.password_sign_in)
    }
}
