//! Where a request stands, and who has it. That is worked out when asked, so it follows every change of people and policy.

use std::collections::BTreeSet;

use model::records::*;
use model::{Principal, Problem, Result};

use crate::View;
use crate::directory::Entry;
use crate::shop::Product;

static ADMINISTRATORS: Stage = Stage { deciders: Deciders::Administrators, role: None, people: BTreeSet::new() };

/// A request, with all that is needed to tell who decides it.
pub struct Case<'a> {
    pub request: &'a RoleRequest,
    pub recipient: &'a Entry,
    pub product: Product<'a>,
    /// Never empty, and for an open request longer than `passed`.
    pub stages: Vec<&'a Stage>,
    /// How many of the stages are approved.
    pub passed: usize,
    pub(super) has_policy: bool,
    owners: &'a BTreeSet<Lmid>,
}

impl<'a> Case<'a> {
    pub fn stage(&self) -> &'a Stage {
        self.stages.get(self.passed).copied().unwrap_or(&ADMINISTRATORS)
    }

    pub fn is_at_last_stage(&self) -> bool {
        self.passed + 1 >= self.stages.len()
    }

    /// The approvals that still count.
    pub fn approvals(&self) -> &'a [StageApproval] {
        self.request.approvals.get(..self.passed).unwrap_or_default()
    }
}

impl View {
    pub fn case<'a>(&'a self, request: &'a RoleRequest) -> Option<Case<'a>> {
        let (recipient, product) =
            (self.directory.people.get(request.person)?, self.directory.product(request.product()?)?);
        let (policy, mut stages) = (self.policy_of(product), self.stages_for(recipient, product));
        // A business role that was edited since may have roles that its approvers have not seen.
        let is_current = |given: &StageApproval| {
            request.state != RequestState::Open || given.business_role_version == product.business_role_version()
        };
        // After a change of the policy, an approval counts only while the stages up to its own are of the same kinds.
        let passed = stages
            .iter()
            .zip(&request.approvals)
            .take_while(|(stage, given)| stage.deciders == given.stage && is_current(given))
            .count();
        stages.extend((passed == stages.len() && request.state == RequestState::Open).then_some(&ADMINISTRATORS));
        Some(Case {
            request,
            recipient,
            product,
            stages,
            passed,
            has_policy: !policy.stages.is_empty(),
            owners: policy.owners,
        })
    }

    /// A policy grants no more than its authors could. Where it would, an administrator has the last word.
    pub fn stages_for<'a>(&'a self, recipient: &Entry, product: Product<'a>) -> Vec<&'a Stage> {
        let policy = self.policy_of(product);
        let is_beyond = |author: &PolicyAuthor| {
            self.is_same_person(author.person, recipient.person.lmid)
                || self.standing(recipient).ceiling > author.class
                || self.roles_in(product).iter().any(|role| role.details.class >= author.class)
        };
        let mut stages: Vec<&Stage> = policy.stages.iter().collect();
        let ends_with_administrators = stages.last().is_some_and(|stage| stage.deciders == Deciders::Administrators);
        // Whoever defines a business role could otherwise put into it what they want to have.
        let is_own_set = matches!(product, Product::BusinessRole(set) if set.author == Some(recipient.person.lmid));
        let goes_beyond = is_own_set || policy.authors.iter().flatten().any(is_beyond);
        if stages.is_empty() || (goes_beyond && !ends_with_administrators) {
            stages.push(&ADMINISTRATORS);
        }
        stages
    }

    /// `recorded` may be of a duplicate that was merged since.
    pub(crate) fn is_same_person(&self, recorded: Lmid, present: Lmid) -> bool {
        self.directory.successor_of(recorded).is_some_and(|entry| entry.person.lmid == present)
    }

    /// Refuses the recipient, whoever asked, and whoever had a part in an earlier stage.
    pub(super) fn is_impartial(&self, case: &Case<'_>, lmid: Lmid) -> Result {
        let is = |recorded: Option<Lmid>| recorded.is_some_and(|recorded| self.is_same_person(recorded, lmid));
        Problem::OwnRequest.when(case.request.person == lmid || is(case.request.requested_by))?;
        Problem::DecidedEarlierStage.when(case.approvals().iter().any(|given| is(given.by) || is(given.on_behalf_of)))
    }

    /// Whether the present stage names this person, and nothing keeps them from it.
    pub(super) fn is_asked(&self, case: &Case<'_>, lmid: Lmid) -> bool {
        let (directory, stage, person) = (&self.directory, case.stage(), &case.recipient.person);
        let is_named = match stage.deciders {
            Deciders::Manager => {
                self.manager_of(person) == Some(lmid)
                    && !directory.has_chosen_manager(person.lmid, person, self.now)
                    && !self.has_arranged_stage(case, lmid)
            }
            Deciders::Owners => case.owners.contains(&lmid),
            Deciders::Named => stage.people.contains(&lmid),
            // An absent holder counts, so that their deputy does.
            Deciders::Holders => directory.people.get(lmid).is_some_and(|entry| {
                directory.assignment_states(entry, self.now).any(|(held, role, state)| {
                    let class_suffices = || directory.can_receive(entry, role, false, self.now, None).is_ok();
                    Some(held.role) == stage.role
                        && (state == AssignmentState::InForce
                            || (state == AssignmentState::PersonNotActive && class_suffices()))
                })
            }),
            Deciders::Administrators => false,
        };
        is_named && self.is_impartial(case, lmid).is_ok()
    }

    /// Someone who has chosen the manager, and is that manager or their deputy, decides only what they could grant.
    pub(super) fn has_arranged_stage(&self, case: &Case<'_>, lmid: Lmid) -> bool {
        case.stage().deciders == Deciders::Manager
            && self.directory.has_chosen_manager(lmid, &case.recipient.person, self.now)
            && Self::new(self.directory.clone(), Principal::Person(lmid), self.now)
                .and_then(|own| own.could_grant(case))
                .is_err()
    }

    /// Who can decide the present stage by the policy, deputies included. If nobody can, the administrators decide.
    pub fn deciders<'a>(&'a self, case: &'a Case<'a>) -> impl Iterator<Item = Lmid> {
        let (directory, stage) = (&self.directory, case.stage());
        let named: Box<dyn Iterator<Item = Lmid> + 'a> = match stage.deciders {
            Deciders::Manager => Box::new(self.manager_of(&case.recipient.person).into_iter()),
            Deciders::Owners => Box::new(case.owners.iter().copied()),
            Deciders::Named => Box::new(stage.people.iter().copied()),
            Deciders::Holders => Box::new(
                stage.role.into_iter().flat_map(|role| directory.people.holders(role)).map(|it| it.person.lmid),
            ),
            Deciders::Administrators => Box::new(std::iter::empty()),
        };
        let acting =
            named.filter(|lmid| self.is_asked(case, *lmid)).flat_map(|lmid| directory.acting_for(lmid, self.now));
        acting.filter(|lmid| self.is_impartial(case, *lmid).is_ok() && !self.has_arranged_stage(case, *lmid))
    }

    /// Whether the actor has the authority to grant what is asked for directly.
    pub(super) fn could_grant(&self, case: &Case<'_>) -> Result {
        self.sees_as_administrator(case)?;
        if case.product.role().is_none() {
            self.may_change_roles_of(case.recipient)?;
        }
        self.roles_in(case.product).into_iter().try_for_each(|role| self.check_authority_over(case.recipient, role))
    }
}
