//! Nobody but a super administrator gains, or hands out, more than they have themselves.

use std::cell::RefCell;
use std::collections::BTreeSet;

use chrono::TimeDelta;
use model::Principal;
use model::history::Action;
use model::records::*;
use model::search::Terms;
use proptest::prelude::*;
use proptest::test_runner::{TestCaseResult, TestRunner};

use crate::View;
use crate::testing::operations::{Verb, any_operation};
use crate::testing::sandbox::{Sandbox, seeded};

/// What an actor could do on signing in. It is observed from outside, and shares no check with the grants.
#[derive(Debug, Default, PartialEq)]
struct Power {
    class: Class,
    roles: BTreeSet<BuiltIn>,
    /// The units whose people they manage.
    units: BTreeSet<UnitId>,
    /// The units whose people they can grant something to, as an administrator or as a catalogue role assigner.
    grants_in: BTreeSet<UnitId>,
    /// The units whose people they can read.
    reads: BTreeSet<UnitId>,
    /// The units whose help desk they are.
    helps: BTreeSet<UnitId>,
}

impl Power {
    /// Only `known` units count: a new unit in a subtree widens nobody's scope.
    fn of(sandbox: &Sandbox, actor: Principal, at: Instant, known: &[UnitId]) -> Self {
        let Ok(view) = View::new(sandbox.directory.clone(), actor, at) else { return Self::default() };
        let ids = |units: model::Result<Vec<&Unit>>| {
            units.into_iter().flatten().map(|unit| unit.id.clone()).filter(|id| known.contains(id)).collect()
        };
        let holds = |role: &BuiltIn| role.is_administration() && *role != BuiltIn::HelpDesk && view.rights().has(*role);
        let is_helped = |unit: &&UnitId| view.rights().helped.has_unit(&sandbox.directory, unit);
        Self {
            reads: ids(view.clone().for_reading().units(&Terms::default())),
            helps: known.iter().filter(is_helped).cloned().collect(),
            class: view.rights().class,
            roles: BuiltIn::ALL.iter().copied().filter(holds).collect(),
            units: ids(view.units(&Terms::default())),
            grants_in: ids(view.nameable_units(&Terms::default())),
        }
    }

    fn beyond(&self, other: &Self) -> Self {
        let (may_reset, none) = (other.roles.contains(&BuiltIn::ResetPassword), BTreeSet::new());
        Self {
            class: if self.class > other.class { self.class } else { Class::NONE },
            roles: &self.roles - &other.roles,
            units: &self.units - &other.units,
            grants_in: &self.grants_in - &other.grants_in,
            reads: &self.reads - &other.reads,
            helps: &(&self.helps - &other.helps) - if may_reset { &other.units } else { &none },
        }
    }
}

/// An operation that was allowed for someone who is no super administrator.
struct Step<'a> {
    verb: &'a Verb,
    actor: Principal,
    own: Power,
    before: &'a Sandbox,
    after: &'a Sandbox,
}

impl Step<'_> {
    fn changes(&self) -> impl Iterator<Item = &model::history::Change> {
        self.after.history[self.before.history.len()..].iter().map(|(_, change)| change)
    }

    /// Checks the next days too, since a grant can be dated to begin later.
    fn hands_out_no_wider_power(&self) -> TestCaseResult {
        // A change to a unit or a definition can affect anyone.
        let changed: Option<BTreeSet<Lmid>> = self.changes().map(|change| change.person).collect();
        let known = self.before.units();
        for person in
            changed.unwrap_or_else(|| self.after.people().into_iter().collect()).into_iter().map(Principal::Person)
        {
            for at in (0..5).map(|days| self.after.now + TimeDelta::days(days)) {
                let had = Power::of(self.before, person, at, &known);
                let mut gained = Power::of(self.after, person, at, &known).beyond(&had);
                // Deciding where a catalogue applies, and so where its assigners grant, is a catalogue manager's job.
                if matches!(self.verb, Verb::Attach | Verb::Detach)
                    && self.own.roles.contains(&BuiltIn::CatalogueManager)
                {
                    gained.grants_in.clear();
                }
                let excess = if person == self.actor { gained } else { gained.beyond(&self.own) };
                prop_assert_eq!(
                    excess,
                    Power::default(),
                    "{:?} gained it by {:?} of {:?}",
                    person,
                    self.verb,
                    self.actor
                );
            }
        }
        Ok(())
    }

    fn takes_over_no_wider_account(&self) -> TestCaseResult {
        let known = self.before.units();
        for change in self.changes() {
            let (Some(Record::Person(old)), Some(Record::Person(new))) = (&change.before, &change.after) else {
                continue;
            };
            if matches!(change.action, Action::PasswordSet | Action::SessionsEnded)
                || old.details.username != new.details.username
            {
                for at in (0..5).map(|days| self.after.now + TimeDelta::days(days)) {
                    let had = Power::of(self.before, Principal::Person(old.lmid), at, &known);
                    prop_assert_eq!(had.beyond(&self.own), Power::default(), "{:?} took over {}", self.actor, old.lmid);
                }
            }
        }
        Ok(())
    }

    fn hands_out_only_application_roles_in_reach(&self) -> TestCaseResult {
        for change in self.changes().filter(|change| change.action == Action::Created) {
            let Some(Record::Assignment(given)) = &change.after else { continue };
            let role = &self.after.directory.roles[&given.role];
            // What a business role gives later is its author's doing, and is checked when they define it.
            let is_actors_doing = match given.origin {
                Origin::Rule(_) => matches!(self.verb, Verb::DefineBusinessRole { .. }),
                Origin::BusinessRole(_) => matches!(self.verb, Verb::GrantBusinessRole),
                _ => true,
            };
            if role.built_in().is_none() && is_actors_doing {
                prop_assert!(self.may_hand_out(given, role), "{:?} by {:?} of {:?}", given, self.verb, self.actor);
            }
        }
        Ok(())
    }

    /// Whether all that the actor manages lies within one partner.
    fn is_of_a_partner(&self) -> bool {
        let tree = &self.before.directory.tree;
        tree.partners().any(|partner| self.own.units.iter().all(|unit| tree.is_within(unit, &partner.id)))
    }

    fn changes_no_terms_from_within(&self) -> TestCaseResult {
        for change in self.changes() {
            let Some(Record::Unit(old)) = change.before.as_ref().filter(|_| change.before != change.after) else {
                continue;
            };
            let terms = |unit: &Unit| (unit.partner.clone(), unit.locked, unit.details.validity(), unit.parent.clone());
            let is_kept = matches!(&change.after, Some(Record::Unit(new)) if terms(new) == terms(old));
            let is_above = old.parent.as_ref().is_some_and(|parent| self.own.units.contains(parent))
                || self.own.roles.contains(&BuiltIn::ImsUserAdmin);
            prop_assert!(old.partner.is_none() || is_kept || is_above, "{:?} of {:?}", self.verb, self.actor);
        }
        Ok(())
    }

    /// Every stage has an approval, each by another person who has no part in the request. The policy's author could
    /// have granted the role, and is not its recipient.
    fn is_on_authority_of_policy(&self, request: &RoleRequest, role: &Role) -> bool {
        let deciders = request.approvals.iter().flat_map(|given| [given.by, given.on_behalf_of]);
        let parties: Vec<Lmid> = deciders.chain([Some(request.person), request.requested_by]).flatten().collect();
        (1..=request.approvals.len()).contains(&role.access_policy.stages.len())
            && BTreeSet::from_iter(&parties).len() == parties.len()
            && role
                .policy_author
                .is_none_or(|author| author.class > role.details.class && author.person != request.person)
    }

    /// Only the reviewer or their deputy decides, never on their own access, and nobody else's roles change by it.
    fn reviews_only_what_they_were_given(&self) -> TestCaseResult {
        let decided = self
            .after
            .review_items()
            .zip(self.before.review_items())
            .filter(|(new, old)| new.1.verdict != old.1.verdict);
        for ((_, item), _) in decided {
            let deputy = |lmid: Lmid| self.before.directory.people.get(lmid)?.person.deputy.as_ref()?.person;
            let is_theirs = match item.reviewer {
                Some(reviewer) => [Some(reviewer), deputy(reviewer)]
                    .into_iter()
                    .flatten()
                    .any(|it| self.actor == Principal::Person(it)),
                None => self.own.roles.contains(&BuiltIn::ReviewManager),
            };
            prop_assert!(is_theirs && item.person.map(Principal::Person) != Some(self.actor), "{:?}", item);
            prop_assert!(self.changes().all(|change| change.person.is_none() || change.person == item.person));
        }
        Ok(())
    }

    /// Simpler and more lenient than the rules: every catalogue at or above one of the person's units counts.
    fn may_hand_out(&self, given: &Assignment, role: &Role) -> bool {
        let directory = &self.after.directory;
        let units = &directory.people.get(given.person).unwrap().person.units;
        let lineage = || units.iter().flat_map(|unit| directory.tree.lineage(unit));
        let mut catalogues = lineage().flat_map(|unit| &unit.catalogues).map(|id| &directory.catalogues[id].details);
        // A manager books for a report what the report could book too.
        let is_booking = matches!(self.verb, Verb::OrderForReport);
        if self.actor == Principal::Person(given.person) || is_booking {
            let is_self_service = catalogues.any(|catalogue| catalogue.self_service.contains(&role.id));
            return is_self_service && !self.own.roles.contains(&BuiltIn::CatalogueManager);
        }
        let has_catalogue = |corporation: &Unit| {
            let mut attached = directory.tree.all().filter(|unit| !unit.catalogues.is_empty());
            attached.any(|unit| directory.tree.lineage(&unit.id).any(|above| above.id == corporation.id))
        };
        let is_offered = catalogues.any(|catalogue| catalogue.roles.contains(&role.id))
            || (lineage().any(|unit| unit.parent.is_none() && !has_catalogue(unit)) && !self.is_of_a_partner());
        if let Some(request) = self.after.directory.requests.values().find(|it| given.origin == Origin::Request(it.id))
            && self.is_on_authority_of_policy(request, role)
        {
            return is_offered;
        }
        let is_in_reach = match given.origin {
            Origin::Rule(_) => self.own.roles.contains(&BuiltIn::RoleAdmin),
            Origin::Source(_) => role.group.is_some(),
            _ if self.own.roles.contains(&BuiltIn::ImsUserAdmin) => true,
            _ => is_offered && !self.own.grants_in.is_disjoint(units),
        };
        is_in_reach && self.own.class > role.details.class
    }
}

#[test]
fn only_a_super_administrator_hands_out_more_than_they_have() {
    let start = Sandbox::furnished();
    let (tried, succeeded) = (RefCell::new(BTreeSet::new()), RefCell::new(BTreeSet::new()));
    let outcome = TestRunner::new(seeded(150)).run(&prop::collection::vec(any_operation(), 40), |operations| {
        let mut sandbox = start.clone();
        for operation in &operations {
            sandbox.history.clear();
            let (before, actor, verb) = (sandbox.clone(), operation.actor(&sandbox), &operation.verb);
            tried.borrow_mut().insert(verb.name());
            if matches!(verb, Verb::ApproveException) {
                succeeded.borrow_mut().insert(verb.name());
                let is_super = Power::of(&before, actor, before.now, &[]).roles.contains(&BuiltIn::SuperAdmin);
                prop_assert!(operation.apply(&mut sandbox).is_err() || is_super);
                continue;
            }
            if operation.apply(&mut sandbox).is_err() {
                continue;
            }
            if matches!(
                verb,
                Verb::PassDay
                    | Verb::DefineBusinessRole { .. }
                    | Verb::MoveUnit
                    | Verb::MergeUnit
                    | Verb::Undo
                    | Verb::SetPartner(_)
            ) {
                sandbox.run_jobs();
            }
            let own = Power::of(&before, actor, before.now, &before.units());
            if matches!(verb, Verb::PassDay) {
                succeeded.borrow_mut().insert(verb.name());
            } else if !own.roles.contains(&BuiltIn::SuperAdmin) && !sandbox.history.is_empty() {
                succeeded.borrow_mut().insert(verb.name());
                let step = Step { verb, actor, own, before: &before, after: &sandbox };
                step.hands_out_no_wider_power()?;
                step.takes_over_no_wider_account()?;
                step.changes_no_terms_from_within()?;
                step.reviews_only_what_they_were_given()?;
                step.hands_out_only_application_roles_in_reach()?;
            }
        }
        Ok(())
    });
    outcome.unwrap();
    assert_eq!(succeeded, tried, "some kind of operation was never allowed, and so never checked");
}
