//! Telling deciders of a request, and those who asked of its outcome.

use std::collections::BTreeMap;

use model::mail::Topic;
use model::records::*;

use super::Case;
use crate::shop::Product;
use crate::{Transaction, View};

/// A stage can name the holders of a role that thousands have.
const DECIDERS_MAILED: usize = 50;

impl View {
    /// Whom to tell of a request, and whether they decide it as administrators.
    pub(super) fn people_to_tell(&self, case: &Case<'_>) -> (Vec<Lmid>, bool) {
        let mut deciders: Vec<Lmid> = self.deciders(case).take(DECIDERS_MAILED).collect();
        deciders.sort_unstable();
        deciders.dedup();
        if !deciders.is_empty() {
            return (deciders, false);
        }
        (self.administrators(|view| view.may_approve(case).is_ok()).iter().map(|person| person.lmid).collect(), true)
    }
}

impl Transaction {
    /// The requests are all for one person, and have one reason.
    pub(crate) fn tell_deciders(&mut self, requests: &[RequestId]) {
        let (view, mut mails) = (View::clone(self), BTreeMap::<(Lmid, bool), Topic>::new());
        for case in view.open_cases().filter(|case| requests.contains(&case.request.id)) {
            let (people, for_administrator) = view.people_to_tell(&case);
            for lmid in people {
                let topic = mails.entry((lmid, for_administrator)).or_insert_with(|| Topic::RoleRequested {
                    recipient: case.request.person,
                    name: case.recipient.person.details.display_name(),
                    roles: Vec::new(),
                    reason: case.request.details.reason.clone(),
                    for_administrator,
                });
                if let Topic::RoleRequested { roles, .. } = topic {
                    roles.push(case.product.name(view.language).to_owned());
                }
            }
        }
        for ((lmid, _), topic) in mails {
            view.directory.people.get(lmid).into_iter().for_each(|entry| self.mail(&entry.person, topic.clone()));
        }
    }

    /// Call this once the outcome is stored.
    pub(super) fn tell_outcome(&mut self, id: RequestId) {
        let view = View::clone(self);
        let Some(case) = view.directory.requests.get(&id).and_then(|request| view.case(request)) else { return };
        let (request, person, given) = (case.request, &case.recipient.person, view.granted_for(case.request));
        let granted: Vec<String> = match (case.product, &given) {
            (_, None) => Vec::new(),
            (Product::Role(role), Some(details)) => {
                let values = view.named_values(role, details).into_iter();
                values.map(|(name, values)| format!("{name}: {}", values.join(", "))).collect()
            }
            (Product::BusinessRole(set), Some(_)) => {
                let held = view.directory.holdings(case.recipient);
                held.filter(|(held, _)| held.origin == Origin::BusinessRole(set.id))
                    .map(|(_, role)| role.details.name.clone())
                    .collect()
            }
        };
        let topic = |recipient: Option<(Lmid, String)>| Topic::RequestDecided {
            role: case.product.name(view.language).to_owned(),
            state: request.state,
            answer: request.answer.clone(),
            recipient,
            granted: granted.clone(),
            end: given.as_ref().and_then(|details| details.valid_until),
        };
        self.mail(person, topic(None));
        if let Some(manager) = request.requested_by.and_then(|lmid| view.directory.serving(lmid, view.now)) {
            self.mail(&manager.person, topic(Some((person.lmid, person.details.display_name()))));
        }
    }
}
