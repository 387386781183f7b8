//! Policies, approvals, deputies and reviews, in one line each.

use model::review_items::{Decision, Item, ItemId, Sheet, Tally};

use super::*;

impl Persona {
    pub fn set_policy(&self, kind: Kind, id: impl std::fmt::Display, policy: Value) -> Result {
        self.act(|transaction| transaction.set_policy(&Key::new(kind, id), None, parsed(policy)))
    }

    /// Approves on the terms that were asked for.
    pub fn approve(&self, id: RequestId) -> Result<RequestState> {
        self.approve_with(id, json!({}))
    }

    pub fn approve_with(&self, id: RequestId, changes: Value) -> Result<RequestState> {
        let asked = self.sandbox.borrow().directory.requests.get(&id).map(|request| request.details.terms());
        let terms = changed(&asked.unwrap_or_default(), changes);
        self.act(|transaction| transaction.decide(id, None, Some(terms), String::new()))
    }

    pub fn decline(&self, id: RequestId, answer: &str) -> Result<RequestState> {
        self.act(|transaction| transaction.decide(id, None, None, answer.into()))
    }

    pub fn to_decide(&self) -> Vec<RequestId> {
        self.view().requests_to_decide().iter().map(|case| case.request.id).collect()
    }

    /// From today, for so many further days.
    pub fn name_deputy(&self, deputy: &Self, days: i64) -> Result {
        let today = self.view().today();
        let (first_day, last_day) = (Some(today), Some(today + TimeDelta::days(days)));
        self.act(|transaction| transaction.name_deputy(Some(Deputy { person: Some(deputy.lmid), first_day, last_day })))
    }

    /// A review by the managers that ends in ten days.
    pub fn start_review(&self, changes: Value) -> Result<ReviewId> {
        let ends_on = self.view().today() + TimeDelta::days(10);
        let details = merged(json!({"name": "Spring", "reviewed_by": "manager", "ends_on": ends_on}), changes);
        self.act(|transaction| transaction.start_review(parsed(details), &[]))
    }

    pub fn decide_items(&self, ids: &[ItemId], decision: Decision) -> Result {
        let sheets: Vec<Sheet> = self.sandbox.borrow().sheets.values().cloned().collect();
        self.act(|transaction| transaction.decide_items(&sheets, ids, decision, ""))
    }
}

impl World {
    pub fn report_of(&self, manager: &Persona, name: &str, unit: &str) -> Persona {
        let report = self.member(name, &[unit]);
        self.admin.edit(report.lmid, json!({"manager": manager.lmid})).unwrap();
        report
    }

    pub fn sheets(&self, review: ReviewId) -> Vec<Sheet> {
        self.sandbox.borrow().sheets.values().filter(|sheet| sheet.id.review == review).cloned().collect()
    }

    pub fn items(&self, review: ReviewId) -> Vec<(ItemId, Item)> {
        let sandbox = self.sandbox.borrow();
        let items = sandbox.review_items().filter(|(id, _)| id.sheet().review == review);
        items.map(|(id, item)| (id, item.clone())).collect()
    }

    pub fn item(&self, review: ReviewId, person: Lmid, role: RoleId) -> (ItemId, Item) {
        let is_it = |(_, item): &(ItemId, Item)| (item.person, item.role) == (Some(person), Some(role));
        self.items(review).into_iter().find(is_it).unwrap()
    }

    pub fn tally(&self, review: ReviewId) -> Tally {
        self.items(review).iter().map(|(_, item)| item.tally()).sum()
    }

    /// Does what the job of reviews does for one review, until nothing more is due. Returns its state.
    pub fn advance(&self, id: ReviewId) -> ReviewState {
        loop {
            let (sheets, tally) = (self.sheets(id), self.tally(id));
            let state = self.admin.view().review(id).unwrap().state;
            if state == ReviewState::Closing && tally.open > 0 {
                self.act_as(Principal::Operator, |transaction| transaction.decide_unanswered(&sheets)).unwrap();
                continue;
            }
            self.act_as(Principal::Operator, |transaction| transaction.advance_review(id, tally)).unwrap();
            if self.admin.view().review(id).unwrap().state == state {
                return state;
            }
        }
    }
}
