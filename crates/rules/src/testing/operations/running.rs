//! Finding an operation's actor and objects in a sandbox, and running it there.

use chrono::TimeDelta;
use model::records::*;
use model::source_records::SourceRecord;
use model::{Principal, Problem, Result};
use proptest::sample::Index;

use super::{Operation, Schedule, Verb};
use crate::Transaction;
use crate::testing::sandbox::{Sandbox, new_person};
use crate::testing::source_record;

const SOURCE_KEYS: [&str; 4] = ["key0", "key1", "key2", "key3"];

fn pick<T>(index: Index, items: impl IntoIterator<Item = T>) -> Result<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    Problem::NotFound.when(items.is_empty())?;
    Ok(items.swap_remove(index.index(items.len())))
}

impl Operation {
    /// Mostly someone who starts with the right that the verb needs, or nearly every operation would be refused.
    pub fn actor(&self, sandbox: &Sandbox) -> Principal {
        let people = sandbox.people();
        let likely = match self.verb {
            Verb::ImportPerson { .. } | Verb::JoinGroup | Verb::LeaveGroup => {
                return Principal::Source(*sandbox.directory.sources.keys().next_back().unwrap());
            }
            Verb::DefineBusinessRole { .. } => {
                let authors = sandbox.directory.people.holders(BuiltIn::RoleAdmin.id());
                authors.flat_map(|entry| [entry.person.lmid; 30]).collect()
            }
            Verb::AddToCatalogue { .. } | Verb::Attach | Verb::Detach => vec![people[2]; 40],
            Verb::MoveUnit | Verb::MergeUnit => people[1..4].repeat(10),
            Verb::Help => {
                let desks = sandbox.directory.people.holders(BuiltIn::HelpDesk.id());
                desks.flat_map(|entry| [entry.person.lmid; 20]).collect()
            }
            Verb::GiveBack => sandbox.directory.requests.values().flat_map(|request| [request.person; 4]).collect(),
            Verb::SetPolicy(_) => vec![people[2]; 30],
            Verb::StartReview(_) | Verb::Reassign | Verb::EndReview => {
                let managers = sandbox.directory.people.holders(BuiltIn::ReviewManager.id());
                managers.flat_map(|entry| [entry.person.lmid; 30]).collect()
            }
            Verb::OrderForReport | Verb::NameDeputy => vec![people[11]; 30],
            Verb::DecideItem(_) => {
                let reviewer = pick(self.object, sandbox.review_items()).ok().and_then(|(_, item)| item.reviewer);
                reviewer.into_iter().flat_map(|lmid| [lmid; 40]).collect()
            }
            Verb::Decide { .. } => {
                let all = sandbox.everything();
                let case =
                    pick(self.object, all.directory.requests.values()).ok().and_then(|request| all.case(request));
                let asked: Vec<Lmid> = case.iter().flat_map(|case| all.deciders(case)).collect();
                [&asked.repeat(20), &people[1..6], &people[3..6], &people[3..6]].concat()
            }
            _ => [&people[1..6], &people[3..6], &people[3..6]].concat(),
        };
        Principal::Person(*self.actor.get(&[people, likely].concat()))
    }

    pub fn apply(&self, sandbox: &mut Sandbox) -> Result {
        if matches!(self.verb, Verb::PassDay) {
            sandbox.now += TimeDelta::days(1);
            return Ok(());
        }
        let before = sandbox.clone();
        sandbox.act(self.actor(sandbox), |transaction| self.run(transaction, &before))
    }

    /// Chooses from all the sandbox's objects, so that the actor also tries what is outside their scope.
    pub fn run(&self, transaction: &mut Transaction, sandbox: &Sandbox) -> Result {
        let all = sandbox.everything();
        let directory = &all.directory;
        let entry = pick(self.person, directory.people.in_name_order())?;
        let unit = pick(self.unit, directory.tree.all())?;
        let (lmid, key) = (entry.person.lmid, *self.person.get(&SOURCE_KEYS));
        let name = format!("name{}", all.now.timestamp());
        let held = || pick(self.object, directory.holdings(entry));
        let application_roles = || directory.roles.values().filter(|role| role.built_in().is_none());
        let group = || pick(self.object, application_roles().filter(|role| role.group.is_some()));
        let catalogue = || pick(self.object, directory.catalogues.values());
        let lower_unit = || pick(self.object, directory.tree.all().filter(|unit| unit.level == Level::Unit));
        let day = |days: i64| (all.now + TimeDelta::days(days)).date_naive();
        let details = |schedule: &Schedule, role: &Role| {
            let start = all.now + TimeDelta::days(schedule.starts_in.unwrap_or(0));
            let scope = AssignmentDetails::with_parameter(SCOPE_PARAMETER, &unit.id).parameters;
            AssignmentDetails {
                enabled: schedule.enabled,
                valid_from: schedule.starts_in.map(|_| start),
                valid_until: schedule.lasts.map(|days| start + TimeDelta::days(days)),
                parameters: if role.details.parameters.is_empty() { Parameters::new() } else { scope },
            }
        };

        match &self.verb {
            Verb::Grant(schedule) => {
                // Low roles count twice, or nearly every grant would be refused.
                let low = directory.roles.values().filter(|role| role.details.class <= Class::COMPANY_ADMIN);
                let role = pick(self.object, directory.roles.values().chain(low))?;
                transaction.grant(lmid, role.id, details(schedule, role)).map(drop)
            }
            Verb::Change(schedule) => {
                let (assignment, role) = held()?;
                transaction.update_assignment(lmid, assignment.id, assignment.version, details(schedule, role))
            }
            Verb::Withdraw => transaction.withdraw(lmid, held()?.0.id),
            Verb::Enable(enabled) => transaction.set_enabled(lmid, *enabled),
            Verb::Join => transaction.add_member(lmid, &unit.id),
            Verb::Leave => transaction.remove_member(lmid, pick(self.unit, &entry.person.units)?),
            Verb::Rename => {
                let details = PersonDetails { username: name, ..entry.person.details.clone() };
                transaction.update_person(lmid, entry.person.version, details)
            }
            Verb::SetPassword => transaction.set_password(lmid, name.into()),
            Verb::CreatePerson => transaction.create_person(new_person(&name, Some(unit.id.clone()))).map(drop),
            Verb::CreateUnit => {
                let placement =
                    Placement { level: Level::below(Some(unit.level)), parent: Some(unit.id.clone()), id: None };
                transaction.create_unit(placement, UnitDetails { name, ..UnitDetails::default() }).map(drop)
            }
            Verb::DeleteUnit => {
                let empty = directory.tree.all().filter(|unit| all.member_count(unit) + all.child_count(unit) == 0);
                transaction.delete_unit(&pick(self.unit, empty)?.id)
            }
            Verb::PassDay => Ok(()),

            Verb::DefineBusinessRole { filter } => {
                // RESETPASSWORD is frequent, because its class alone stops neither the author nor most recipients.
                let plain = directory.roles.values().filter(|role| role.details.parameters.is_empty());
                let role = pick(self.object, plain.map(|role| role.id).chain([BuiltIn::ResetPassword.id(); 6]))?;
                let roles = vec![Member { role, parameters: Parameters::new() }];
                let details = BusinessRoleDetails { name, filter: (*filter).into(), roles, ..Default::default() };
                transaction.change_business_role(BusinessRoleChange::Create { details }).map(drop)
            }
            Verb::GrantBusinessRole => {
                let id = pick(self.object, directory.business_roles.keys())?;
                transaction.grant_business_role(lmid, *id, Validity::default())
            }
            Verb::WithdrawBusinessRole => {
                let holders = directory.people.in_name_order().filter(|entry| !entry.person.business_roles.is_empty());
                let holder = &pick(self.person, holders)?.person;
                transaction
                    .withdraw_business_role(holder.lmid, pick(self.object, &holder.business_roles)?.business_role)
            }

            Verb::Order => {
                let role = pick(self.object, application_roles())?;
                transaction.order(role.id, RequestDetails { reason: name, ..RequestDetails::default() }).map(drop)
            }
            Verb::Decide { approves } => {
                let id = pick(self.object, directory.requests.keys())?;
                transaction.decide(*id, None, approves.then(AssignmentDetails::default), String::new()).map(drop)
            }
            Verb::GiveBack => {
                let granted = transaction.own()?.assignments.iter().filter(|held| held.origin != Origin::System);
                let id = pick(self.object, granted)?.id;
                transaction.give_back(id)
            }

            Verb::AddToCatalogue { self_service } => {
                let (catalogue, role) = (catalogue()?, pick(self.person, directory.roles.keys())?);
                let mut details = catalogue.details.clone();
                details.roles.insert(*role);
                if *self_service { &mut details.self_service } else { &mut details.on_request }.insert(*role);
                transaction.update_catalogue(catalogue.id, catalogue.version, details)
            }
            Verb::Attach => transaction.attach(catalogue()?.id, &unit.id),
            Verb::Detach => {
                let (id, unit) = pick(self.object, directory.tree.attachments())?;
                transaction.detach(id, &unit.id)
            }
            Verb::AppointAssigner => {
                let details = AssignmentDetails::with_parameter(CATALOGUE_PARAMETER, catalogue()?.id);
                transaction.grant(lmid, BuiltIn::CatalogueRoleAssigner.id(), details).map(drop)
            }

            Verb::ImportPerson { enabled } => {
                let username = *self.object.get(&[key, &name]);
                let record = SourceRecord { enabled: *enabled, ..source_record(key, username, unit.id.as_str()) };
                transaction.import_person(record).map(drop)
            }
            Verb::JoinGroup => transaction.join_group(group()?.id, key).map(drop),
            Verb::LeaveGroup => transaction.leave_group(group()?.id, key),

            Verb::MovePerson => transaction.move_person(lmid, None, &unit.id),
            Verb::MoveUnit => transaction.move_unit(&lower_unit()?.id, &unit.id),
            Verb::MergeUnit => {
                let merge = |transaction: &mut Transaction| transaction.merge_unit(&lower_unit()?.id, &unit.id, 100);
                transaction.attempt(merge).map(drop)
            }
            Verb::SetDays(days) => {
                let [first_day, last_day, absent_from, absent_until] = days.map(|days| days.map(day));
                let details =
                    PersonDetails { first_day, last_day, absent_from, absent_until, ..entry.person.details.clone() };
                transaction.update_person(lmid, entry.person.version, details)
            }
            Verb::SetManager => {
                let manager = Some(pick(self.object, directory.people.in_name_order())?.person.lmid);
                let details = PersonDetails { manager, ..entry.person.details.clone() };
                transaction.update_person(lmid, entry.person.version, details)
            }
            Verb::Override { active } => {
                let delivered = directory.people.in_name_order().filter(|entry| entry.person.source_link.is_some());
                let set = StatusOverride { active: *active, until: day(1), reason: name };
                transaction.set_override(pick(self.person, delivered)?.person.lmid, Some(set))
            }
            Verb::DecideRoles { keeps } => {
                let open = directory.people.in_name_order().flat_map(|entry| {
                    all.roles_to_check(entry).into_iter().map(|open| (entry.person.lmid, [open.role]))
                });
                match pick(self.object, open)? {
                    (lmid, role) if *keeps => transaction.decide_roles(lmid, &role, &[]),
                    (lmid, role) => transaction.decide_roles(lmid, &[], &role),
                }
            }
            Verb::Appoint(duty) => transaction.appoint(lmid, &unit.id, *duty, None),
            Verb::Help => transaction.end_sessions(lmid),
            Verb::SetPartner(is_one) => transaction.set_partner(&unit.id, is_one.then(Partner::default)),
            Verb::EndPartner(days) => {
                let partner = pick(self.unit, directory.tree.partners())?;
                let valid_until = days.map(|days| all.now + TimeDelta::days(days));
                transaction.update_unit(
                    &partner.id,
                    partner.version,
                    UnitDetails { valid_until, ..partner.details.clone() },
                )
            }
            Verb::SetPolicy(stages) => {
                let role = pick(self.object, application_roles())?.id;
                let stage =
                    |deciders: &Deciders| Stage { deciders: *deciders, role: Some(role), people: [lmid].into() };
                let policy =
                    AccessPolicy { owners: [lmid].into(), risk: None, stages: stages.iter().map(stage).collect() };
                transaction.set_policy(&Key::new(Kind::Role, role), None, policy)
            }
            Verb::OrderForReport => {
                let reports = directory.reports_of(transaction.own()?.person.lmid, all.now);
                let person = pick(self.person, reports.into_iter().chain([entry]))?.person.lmid;
                let details = RequestDetails { reason: name, ..RequestDetails::default() };
                let order = (ProductId::Role(pick(self.object, application_roles())?.id), details);
                transaction.order_several(Some(person), vec![order]).map(drop)
            }
            Verb::NameDeputy => transaction.name_deputy(Some(Deputy {
                person: Some(lmid),
                first_day: Some(day(0)),
                last_day: Some(day(1)),
            })),
            Verb::StartReview(reviewed_by) => {
                let (units, reviewers) = ([unit.id.clone()].into(), [lmid].into());
                let details = ReviewDetails {
                    name,
                    units,
                    reviewed_by: *reviewed_by,
                    reviewers,
                    ends_on: Some(day(2)),
                    ..Default::default()
                };
                transaction.start_review(details, &[]).map(drop)
            }
            Verb::DecideItem(decision) => {
                let (id, _) = pick(self.object, sandbox.review_items())?;
                transaction.decide_items(&[sandbox.sheets[&id.sheet()].clone()], &[id], *decision, "")
            }
            Verb::EndReview => {
                let review = pick(self.object, directory.reviews.keys().copied())?;
                let items = sandbox.review_items().filter(|(id, _)| id.sheet().review == review);
                let tally: model::review_items::Tally = items.map(|(_, item)| item.tally()).sum();
                transaction.end_review(review, tally, Some(tally.open), false).map(drop)
            }
            Verb::SendToManager => {
                let moved = directory.people.in_name_order().filter(|entry| entry.person.role_check.is_some());
                transaction.send_to_manager(pick(self.person, moved)?.person.lmid).map(drop)
            }
            Verb::Reassign => {
                let sheet = pick(self.object, sandbox.sheets.values())?.clone();
                transaction.reassign_items(&[sheet], |_, position, _| position % 2 == 0, lmid).map(drop)
            }
            Verb::LiftExclusion => {
                let all = directory.people.in_name_order().flat_map(|entry| {
                    entry.person.exclusions.iter().map(|excluded| (entry.person.lmid, excluded.assignment))
                });
                let (lmid, revoked) = pick(self.object, all)?;
                transaction.lift_exclusion(lmid, revoked)
            }
            Verb::ApproveException => {
                let details = RequestDetails {
                    reason: name,
                    valid_until: Some(all.now + TimeDelta::days(2)),
                    ..Default::default()
                };
                transaction.approve_exception(lmid, pick(self.object, application_roles())?.id, details)
            }
            Verb::Undo => {
                // Mostly one of the latest commits, since those are the ones that nobody has changed again.
                let commit = pick(
                    self.object,
                    sandbox.commits.iter().chain(sandbox.commits.iter().rev().take(6).cycle().take(60)),
                )?;
                transaction.undo(&transaction.may_undo()?, commit).map(drop)
            }
        }
    }
}
