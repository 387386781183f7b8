//! Business roles, segregation of duties and rewinding the history, under random edits of people and business roles.

use std::collections::BTreeSet;

use model::history::PastChange;
use model::overview::{Attention, PeopleOrder};
use model::records::BusinessRoleChange;
use model::records::*;
use model::search::Terms;
use model::{Principal, Problem, Result};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::jobs::Affected;
use crate::testing::operations::{Operation, people_operation};
use crate::testing::sandbox::{Sandbox, seeded};
use crate::users::PeopleFilter;
use crate::{Transaction, View};

const FILTERS: [&str; 7] = [
    "",
    "IN_UNIT('110')",
    "NOT(IN_UNIT('110000002'))",
    "GREATER(securityClass=10)",
    "EQUAL(securityClass=10)",
    "AND(EQUAL(status='active'), PRESENT(orgUnits))",
    "STRING(username='name*')",
];

#[derive(Clone, Debug)]
enum Step {
    Person(Operation),
    /// Creates a business role, or replaces one.
    Define {
        target: Option<Index>,
        filter: Index,
        roles: [bool; 4],
        active: bool,
        keep: bool,
    },
    Delete {
        target: Index,
        keep: bool,
    },
    ManualGrant {
        target: Index,
        person: Index,
        grants: bool,
    },
    /// A job handles this many people before the next edit.
    Job(usize),
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let definition =
        (prop::option::weighted(0.6, any::<Index>()), any::<(Index, [bool; 4], bool)>(), prop::bool::weighted(0.85));
    let step = prop_oneof![
        12 => people_operation().prop_map(Step::Person),
        4 => definition.prop_map(|(target, (filter, roles, keep), active)| Step::Define { target, filter, roles, active, keep }),
        1 => any::<(Index, bool)>().prop_map(|(target, keep)| Step::Delete { target, keep }),
        3 => (any::<[Index; 2]>(), prop::bool::weighted(0.7)).prop_map(|([target, person], grants)| Step::ManualGrant { target, person, grants }),
        3 => (1_usize..20).prop_map(Step::Job),
    ];
    prop::collection::vec(step, 30)
}

#[derive(Clone)]
struct Run {
    sandbox: Sandbox,
    roles: Vec<RoleId>,
}

type Holdings = BTreeSet<(Lmid, RoleId, Option<BusinessRoleId>, bool)>;

fn in_force(view: &View) -> Holdings {
    let people = view.people(&PeopleFilter::default(), PeopleOrder::Lmid).unwrap();
    let held = people
        .into_iter()
        .flat_map(|entry| view.assignments(entry))
        .filter(|(.., state)| *state == AssignmentState::InForce);
    held.map(|(held, ..)| (held.person, held.role, held.origin.business_role(), matches!(held.origin, Origin::Rule(_))))
        .collect()
}

impl Run {
    /// With the roles `enter`, `approve` and `audit`, the last of class 30, and the tag role of that class.
    fn new(segregation_filter: &str) -> Self {
        let mut sandbox = Sandbox::new();
        let roles = sandbox.arrange(|transaction| {
            let details = ApplicationDetails {
                name: "erp".into(),
                technical_name: "erp".into(),
                ..ApplicationDetails::default()
            };
            let application = Some(transaction.create_application(details)?);
            let create = |(name, class, filter): (&str, u32, &str)| {
                let named = RoleDetails {
                    name: name.into(),
                    technical_name: name.into(),
                    application,
                    ..RoleDetails::default()
                };
                transaction.create_role(RoleDetails { class: Class(class), segregation_filter: filter.into(), ..named })
            };
            [("enter", 10, ""), ("approve", 10, segregation_filter), ("audit", 30, "")]
                .into_iter()
                .map(create)
                .collect::<Result<Vec<_>>>()
        });
        Self { sandbox, roles: [roles, vec![BuiltIn::OrgAdminTag.id()]].concat() }
    }

    fn business_roles(&self) -> Vec<BusinessRole> {
        self.sandbox.everything().business_roles(&Terms::default()).unwrap().into_iter().cloned().collect()
    }

    fn operate<T>(&mut self, steps: impl FnOnce(&mut Transaction) -> Result<T>) -> Result {
        self.sandbox.act(Principal::Operator, steps).map(drop)
    }

    fn take(&mut self, step: &Step) -> Result {
        let business_roles = self.business_roles();
        let chosen =
            |target: &Index| (!business_roles.is_empty()).then(|| target.get(&business_roles)).ok_or(Problem::NotFound);
        match step {
            Step::Person(operation) => operation.apply(&mut self.sandbox),
            Step::Define { target, filter, roles, active, keep } => {
                let roles = self.roles.iter().zip(roles).filter(|(_, included)| **included);
                let details = BusinessRoleDetails {
                    name: self.sandbox.now.to_string(),
                    trusts_typed_values: false,
                    organizations: Vec::new(),
                    sources: Vec::new(),
                    description: String::new(),
                    active: *active,
                    filter: filter.get(&FILTERS).to_string(),
                    roles: roles.map(|(role, _)| Member { role: *role, parameters: Parameters::new() }).collect(),
                };
                let change = match target.as_ref().and_then(|target| chosen(target).ok()) {
                    Some(business_role) => BusinessRoleChange::Update {
                        id: business_role.id,
                        version: business_role.version,
                        details,
                        keep: *keep,
                    },
                    None => BusinessRoleChange::Create { details },
                };
                self.operate(|transaction| transaction.change_business_role(change))
            }
            Step::Delete { target, keep } => {
                let change = BusinessRoleChange::Delete { id: chosen(target)?.id, keep: *keep };
                self.operate(|transaction| transaction.change_business_role(change))
            }
            Step::ManualGrant { target, person, grants } => {
                let (id, lmid) = (chosen(target)?.id, *person.get(&self.sandbox.people()));
                self.operate(|transaction| {
                    if *grants {
                        transaction.grant_business_role(lmid, id, Validity::default())
                    } else {
                        transaction.withdraw_business_role(lmid, id)
                    }
                })
            }
            Step::Job(people) => self.job(*people),
        }
    }

    fn job(&mut self, people: usize) -> Result {
        self.operate(|transaction| {
            let upkeep = transaction.upkeep()?;
            let (batch, rest) =
                upkeep.awaiting_business_roles.split_at(people.min(upkeep.awaiting_business_roles.len()));
            transaction.apply_business_roles_to_batch(&upkeep, batch, rest.len())?;
            transaction.record_ends(&upkeep.expired, &upkeep.lapsed)
        })
    }

    /// Removes everything that filters gave, and then applies the filters again from scratch.
    fn evaluated_afresh(&self) -> Holdings {
        let (mut fresh, start) = (self.clone(), self.sandbox.now);
        for restore in [false, true] {
            for (business_role, current) in self.business_roles().into_iter().zip(fresh.business_roles()) {
                let details = BusinessRoleDetails {
                    filter: if restore { business_role.details.filter } else { String::new() },
                    ..business_role.details
                };
                let change =
                    BusinessRoleChange::Update { id: business_role.id, version: current.version, details, keep: false };
                fresh.operate(|transaction| transaction.change_business_role(change)).unwrap();
            }
            // Run the job at the original instant, so that no assignment starts or ends in between.
            fresh.sandbox.now = start - chrono::TimeDelta::seconds(1);
            fresh.job(usize::MAX).unwrap();
        }
        in_force(&fresh.sandbox.everything())
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn what_is_kept_up_step_by_step_equals_a_full_evaluation(steps in steps()) {
        let mut run = Run::new("");
        for step in &steps {
            let known = run.sandbox.history.len();
            if run.take(step).is_ok() {
                let awaiting_business_roles = run.sandbox.everything().upkeep().unwrap().awaiting_business_roles;
                let mut saved = run.sandbox.history[known..].iter().filter_map(|(_, change)| change.person);
                prop_assert!(saved.all(|person| !awaiting_business_roles.contains(&person)), "a saved person still waits for a job");
            }
        }
        run.job(usize::MAX).unwrap();
        let view = run.sandbox.everything();
        prop_assert_eq!(view.upkeep().unwrap(), Default::default());
        prop_assert_eq!(in_force(&view), run.evaluated_afresh());
    }

    #[test]
    fn commits_and_dates_name_everyone_whose_access_changed(steps in steps()) {
        let mut run = Run::new("HAS_ROLE('erp:enter')");
        for step in &steps {
            let (before, known) = (run.sandbox.everything(), run.sandbox.affected.len());
            run.take(step).ok();
            let after = run.sandbox.everything();
            let mut affected = run.sandbox.affected[known..].to_vec();
            affected.push(after.affected_by_dates(before.now).unwrap());
            let is_named = |person: &Lmid| affected.iter().any(|affected| match affected {
                Affected::People(people) => people.contains(person),
                Affected::Everyone => true,
            });
            for (person, ..) in in_force(&before).symmetric_difference(&in_force(&after)) {
                prop_assert!(is_named(person), "the roles of {person} changed at {step:?}");
            }
            let waited = before.upkeep().unwrap().awaiting_business_roles;
            for person in after.upkeep().unwrap().awaiting_business_roles {
                prop_assert!(waited.contains(&person) || is_named(&person), "{person} waits for no job after {step:?}");
            }
        }
    }

    #[test]
    fn the_count_of_holders_is_the_length_of_their_list(steps in steps()) {
        let mut run = Run::new("");
        for step in &steps {
            run.take(step).ok();
        }
        let view = run.sandbox.everything();
        let counts = view.business_role_holder_counts();
        for business_role in run.business_roles() {
            let holders = PeopleFilter { business_role: Some(business_role.id), ..PeopleFilter::default() };
            prop_assert_eq!(*counts.get(&business_role.id).unwrap_or(&0), view.people(&holders, PeopleOrder::Name).unwrap().len());
        }
    }

    #[test]
    fn no_sequence_of_changes_brings_conflicting_roles_together(steps in steps()) {
        let mut run = Run::new("HAS_ROLE('erp:enter')");
        for step in &steps {
            run.take(step).ok();
            let view = run.sandbox.everything();
            let held = in_force(&view);
            let holders = |role: RoleId| held.iter().filter(|held| held.1 == role).map(|held| held.0).collect::<BTreeSet<_>>();
            prop_assert!(holders(run.roles[0]).is_disjoint(&holders(run.roles[1])));
            let in_conflict = PeopleFilter { attention: Some(Attention::InConflict), ..PeopleFilter::default() };
            prop_assert!(view.people(&in_conflict, PeopleOrder::Name).unwrap().is_empty());
        }
    }

    #[test]
    fn the_history_leads_back_to_what_was_in_force(steps in steps(), moment: Index) {
        let mut run = Run::new("HAS_ROLE('erp:enter')");
        let mut views = Vec::new();
        for step in &steps {
            run.take(step).ok();
            views.push(run.sandbox.everything());
        }
        let then = moment.get(&views);
        let later = run.sandbox.history.iter().rev().take_while(|(at, _)| *at > then.now);
        let undos = later.map(|(_, change)| PastChange { action: change.action, key: change.key.clone(), person: change.person, fields: change.fields() });
        prop_assert_eq!(in_force(&run.sandbox.everything().rewound(then.now, undos).unwrap()), in_force(then));
    }
}
