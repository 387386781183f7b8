//! Random operations. Each names its objects by position, so that it fits any directory.

use chrono::TimeDelta;
use model::records::*;
use model::{Principal, Problem, Result};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::roles::RoleFilter;
use crate::testing::sandbox::{Sandbox, new_person};

#[derive(Clone, Debug)]
pub struct Terms {
    enabled: bool,
    starts_in: Option<i64>,
    lasts: Option<i64>,
}

#[derive(Clone, Debug)]
pub enum Verb {
    Grant(Terms),
    Change(Terms),
    Withdraw,
    Enable(bool),
    Join,
    Leave,
    Rename,
    SetPassword,
    CreatePerson,
    CreateUnit,
    PassDay,
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub verb: Verb,
    actor: Index,
    person: Index,
    unit: Index,
    /// A role, or one of the person's assignments.
    object: Index,
}

pub fn operation() -> impl Strategy<Value = Operation> {
    let days = || prop::option::weighted(0.3, 1_i64..3);
    let terms = || {
        (prop::bool::weighted(0.8), days(), days()).prop_map(|(enabled, starts_in, lasts)| Terms {
            enabled,
            starts_in,
            lasts,
        })
    };
    let verb = prop_oneof![
        12 => terms().prop_map(Verb::Grant),
        5 => terms().prop_map(Verb::Change),
        4 => Just(Verb::Withdraw),
        3 => prop::bool::weighted(0.6).prop_map(Verb::Enable),
        2 => Just(Verb::Join),
        1 => Just(Verb::Leave),
        2 => Just(Verb::Rename),
        2 => Just(Verb::SetPassword),
        1 => Just(Verb::CreatePerson),
        1 => Just(Verb::CreateUnit),
        1 => Just(Verb::PassDay),
    ];
    (verb, any::<[Index; 4]>()).prop_map(|(verb, [actor, person, unit, object])| Operation {
        verb,
        actor,
        person,
        unit,
        object,
    })
}

impl Operation {
    /// Mostly the first people, who start as administrators.
    pub fn actor(&self, sandbox: &Sandbox) -> Lmid {
        let people = sandbox.people();
        *self.actor.get(&[&people[..], &people[1..6], &people[3..6], &people[3..6]].concat())
    }

    pub fn person(&self, sandbox: &Sandbox) -> Lmid {
        *self.person.get(&sandbox.people())
    }

    pub fn apply(&self, sandbox: &mut Sandbox) -> Result {
        let (actor, lmid, unit) = (self.actor(sandbox), self.person(sandbox), self.unit.get(&sandbox.units()).clone());
        let all = sandbox.everything();
        let entry = all.person(lmid)?;
        let held: Vec<_> = all.assignments(entry).collect();
        let held = (!held.is_empty()).then(|| self.object.get(&held)).ok_or(Problem::NotFound);
        let name = format!("name{}", all.now.timestamp());
        let details = |terms: &Terms, role: &Role| {
            let start = all.now + TimeDelta::days(terms.starts_in.unwrap_or(0));
            let scope = if role.details.parameters.is_empty() { "" } else { unit.as_str() };
            AssignmentDetails {
                enabled: terms.enabled,
                valid_from: terms.starts_in.map(|_| start),
                valid_until: terms.lasts.map(|days| start + TimeDelta::days(days)),
                ..if scope.is_empty() {
                    AssignmentDetails::default()
                } else {
                    AssignmentDetails::with_parameter(SCOPE_PARAMETER, scope)
                }
            }
        };
        if matches!(self.verb, Verb::PassDay) {
            sandbox.now += TimeDelta::days(1);
            return Err(Problem::NotFound.into());
        }
        sandbox.act(Principal::Person(actor), |transaction| match &self.verb {
            Verb::Grant(terms) => {
                let mut roles = all.roles(&RoleFilter::default())?;
                // Low roles twice over, or nearly every grant would be refused.
                roles.extend(roles.clone().into_iter().filter(|role| role.details.class <= Class::COMPANY_ADMIN));
                let role = self.object.get(&roles);
                transaction.grant(lmid, role.id, details(terms, role)).map(drop)
            }
            Verb::Change(terms) => {
                let (assignment, role, _) = held?;
                transaction.update_assignment(lmid, assignment.id, assignment.version, details(terms, role))
            }
            Verb::Withdraw => transaction.withdraw(lmid, held?.0.id),
            Verb::Enable(enabled) => transaction.set_enabled(lmid, *enabled),
            Verb::Join => transaction.add_member(lmid, &unit),
            Verb::Leave => transaction.remove_member(lmid, &unit),
            Verb::Rename => transaction.update_person(
                lmid,
                entry.person.version,
                PersonDetails { username: name, ..entry.person.details.clone() },
            ),
            Verb::SetPassword => transaction.set_password(lmid, name.into()),
            Verb::CreatePerson => transaction.create_person(new_person(&name, Some(unit.clone()))).map(drop),
            Verb::CreateUnit => {
                let placement = Placement {
                    level: Level::below(Some(all.unit(&unit)?.level)),
                    parent: Some(unit.clone()),
                    id: None,
                };
                transaction.create_unit(placement, UnitDetails { name, ..UnitDetails::default() }).map(drop)
            }
            Verb::PassDay => Ok(()),
        })
    }
}
