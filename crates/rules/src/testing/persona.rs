//! A signed-in person. Each action is one transaction, and each question is asked of a fresh view.

use std::cell::RefCell;
use std::rc::Rc;

use model::overview::PeopleOrder;

use super::sandbox::Sandbox;
use super::*;
use crate::users::NewPerson;
use crate::{Transaction, View};

pub struct Persona {
    pub(super) sandbox: Rc<RefCell<Sandbox>>,
    pub lmid: Lmid,
}

/// Lets a test name a built-in role without `.id()`.
pub trait AnyRole: Copy {
    fn role_id(self) -> RoleId;
}

impl AnyRole for RoleId {
    fn role_id(self) -> RoleId {
        self
    }
}

impl AnyRole for BuiltIn {
    fn role_id(self) -> RoleId {
        self.id()
    }
}

impl Persona {
    pub fn sign_in(&self) -> Result<View> {
        let sandbox = self.sandbox.borrow();
        View::new(sandbox.directory.clone(), Principal::Person(self.lmid), sandbox.now)
    }

    pub fn view(&self) -> View {
        self.sign_in().unwrap()
    }

    pub fn act<T>(&self, steps: impl FnOnce(&mut Transaction) -> Result<T>) -> Result<T> {
        self.sandbox.borrow_mut().commit(Principal::Person(self.lmid), steps)
    }
}

/// People and units.
impl Persona {
    pub fn create_user(&self, name: &str, units: &[&str], changes: Value) -> Result<Lmid> {
        let details = parsed(merged(json!({"first_name": name, "last_name": "Test", "username": name}), changes));
        let units = units.iter().copied().map(UnitId::from).collect();
        let new = NewPerson { uuid: name.into(), details, units, ..NewPerson::default() };
        self.act(|transaction| transaction.create_person(new))
    }

    pub fn join(&self, person: Lmid, unit: &str) -> Result {
        self.act(|transaction| transaction.add_member(person, &unit.into()))
    }

    pub fn leave(&self, person: Lmid, unit: &str) -> Result {
        self.act(|transaction| transaction.remove_member(person, &unit.into()))
    }

    pub fn move_person(&self, person: Lmid, to: &str) -> Result {
        self.act(|transaction| transaction.move_person(person, None, &to.into()))
    }

    pub fn move_unit(&self, unit: &str, parent: &str) -> Result {
        self.act(|transaction| transaction.move_unit(&unit.into(), &parent.into()))
    }

    /// Returns the code of the reason for each thing that is left alone.
    pub fn undo(&self, commit: &crate::undo::Commit) -> Result<Vec<String>> {
        let left_alone = self.act(|transaction| transaction.undo(&transaction.may_undo()?, commit))?;
        Ok(left_alone.iter().map(|left| left.problem.code()).collect())
    }

    pub fn disable(&self, person: Lmid) -> Result {
        self.act(|transaction| transaction.set_enabled(person, false))
    }

    pub fn enable(&self, person: Lmid) -> Result {
        self.act(|transaction| transaction.set_enabled(person, true))
    }

    pub fn set_password(&self, person: Lmid) -> Result {
        self.act(|transaction| transaction.set_password(person, "hash".to_owned().into()))
    }

    /// The first names of the people who match, in the order of their names.
    pub fn search(&self, filter: &PeopleFilter) -> Result<Vec<String>> {
        let view = self.view();
        Ok(view
            .people(filter, PeopleOrder::Name)?
            .iter()
            .map(|entry| entry.person.details.first_name.clone())
            .collect())
    }

    pub fn class_of(&self, person: Lmid) -> u32 {
        let view = self.view();
        view.standing(view.person(person).unwrap()).class.0
    }

    /// The IDs of the person's units that this persona sees.
    pub fn units_of(&self, person: Lmid) -> Vec<String> {
        let (view, person) = (self.view(), self.open(person).unwrap());
        view.memberships(&person).map(|unit| unit.id.to_string()).collect()
    }

    pub fn create_unit(&self, level: Level, parent: Option<&str>, id: Option<&str>, name: &str) -> Result<UnitId> {
        let placement = Placement { level, parent: parent.map(UnitId::from), id: id.map(UnitId::from) };
        self.act(|transaction| transaction.create_unit(placement, parsed(json!({"name": name}))))
    }

    pub fn set_locked(&self, unit: &str, locked: bool) -> Result {
        self.act(|transaction| transaction.set_locked(&unit.into(), locked))
    }
}

/// Assignments. Where a person holds a role several times, these methods act on the oldest assignment.
impl Persona {
    pub fn grant(&self, person: Lmid, role: impl AnyRole) -> Result<AssignmentId> {
        self.grant_with(person, role, json!({}))
    }

    pub fn grant_with(&self, person: Lmid, role: impl AnyRole, details: Value) -> Result<AssignmentId> {
        self.act(|transaction| transaction.grant(person, role.role_id(), parsed(details)))
    }

    pub fn delegate(&self, person: Lmid, role: BuiltIn, unit: &str) -> Result<AssignmentId> {
        self.grant_with(person, role, json!({"parameters": {"OUID": [unit]}}))
    }

    pub fn change(&self, person: Lmid, role: impl AnyRole, changes: Value) -> Result {
        let Assignment { id, version, details, .. } = self.assignment(person, role);
        self.act(|transaction| transaction.update_assignment(person, id, version, changed(&details, changes)))
    }

    pub fn withdraw(&self, person: Lmid, role: impl AnyRole) -> Result {
        let id = self.assignment(person, role).id;
        self.act(|transaction| transaction.withdraw(person, id))
    }

    /// Every assignment of the person that this persona sees.
    pub fn holdings(&self, person: Lmid) -> Vec<(Assignment, AssignmentState)> {
        let view = self.view();
        view.assignments(view.person(person).unwrap()).map(|(held, _, state)| (held.clone(), state)).collect()
    }

    pub fn assignments(&self, person: Lmid, role: impl AnyRole) -> Vec<Assignment> {
        self.holdings(person).into_iter().map(|(held, _)| held).filter(|held| held.role == role.role_id()).collect()
    }

    pub fn assignment(&self, person: Lmid, role: impl AnyRole) -> Assignment {
        self.assignments(person, role).remove(0)
    }

    pub fn states(&self, person: Lmid, role: RoleId) -> Vec<AssignmentState> {
        self.holdings(person).into_iter().filter(|(held, _)| held.role == role).map(|(_, state)| state).collect()
    }

    /// The kind of origin, such as `rule`, of each assignment of the role that is in force.
    pub fn origins(&self, person: Lmid, role: RoleId) -> Vec<String> {
        let holdings = self.holdings(person).into_iter();
        let in_force = holdings.filter(|(held, state)| held.role == role && *state == AssignmentState::InForce);
        in_force.map(|(held, _)| parsed(json!(held.origin)["kind"].take())).collect()
    }

    /// Whether a role picker would let this persona choose the role for the person.
    pub fn may_offer(&self, person: Lmid, role: RoleId) -> Result {
        let view = self.view();
        view.may_offer(view.grantee(person)?, view.role(role)?)
    }

    /// The names of the roles that this persona sees and that match the text.
    pub fn role_names(&self, text: &str) -> Result<Vec<String>> {
        let filter = crate::roles::RoleFilter { terms: Terms::parse(text).unwrap(), ..Default::default() };
        Ok(self.view().roles(&filter)?.iter().map(|role| role.details.name.clone()).collect())
    }
}

/// Definitions and business roles.
impl Persona {
    pub fn create_application(&self, details: Value) -> Result<ApplicationId> {
        self.act(|transaction| transaction.create_application(parsed(details)))
    }

    pub fn create_role(&self, details: Value) -> Result<RoleId> {
        self.act(|transaction| transaction.create_role(parsed(details)))
    }

    pub fn create_tenant(&self, details: Value) -> Result<TenantId> {
        self.act(|transaction| transaction.create_tenant(parsed(details)))
    }

    pub fn create_catalogue(&self, details: Value) -> Result<CatalogueId> {
        self.act(|transaction| transaction.create_catalogue(parsed(details)))
    }

    pub fn attach(&self, catalogue: CatalogueId, unit: &str) -> Result {
        self.act(|transaction| transaction.attach(catalogue, &unit.into()))
    }

    /// Saves a change to a business role. Other people follow only when the jobs run.
    pub fn confirm(&self, change: BusinessRoleChange) -> Result<BusinessRoleId> {
        self.act(|transaction| transaction.change_business_role(change))
    }

    pub fn define(&self, details: Value) -> Result<BusinessRoleId> {
        self.confirm(BusinessRoleChange::Create { details: parsed(details) })
    }

    /// The change that gives a business role some other details.
    pub fn revision(&self, id: BusinessRoleId, changes: Value, keep: bool) -> BusinessRoleChange {
        let stored = self.view().business_role(id).unwrap().clone();
        BusinessRoleChange::Update { id, version: stored.version, details: changed(&stored.details, changes), keep }
    }

    /// What a change would do, as lines such as `anna gains read`. Nothing is committed.
    pub fn preview(&self, change: BusinessRoleChange) -> Vec<String> {
        let (mut transaction, mut lines) = (Transaction::new(self.view()), Vec::new());
        let id = transaction.change_business_role(change).unwrap();
        for impact in transaction.impacts(id).unwrap() {
            let name = &impact.person.details.first_name;
            for (verb, roles) in [("gains", impact.gains), ("loses", impact.losses), ("keeps", impact.kept)] {
                lines.extend(roles.iter().map(|role| format!("{name} {verb} {}", role.details.name)));
            }
            for blocked in impact.blocked {
                lines.push(format!("{name} is refused {}: {}", blocked.role.details.name, blocked.reason.code()));
            }
        }
        lines
    }

    pub fn grant_business_role(&self, person: Lmid, id: BusinessRoleId) -> Result {
        self.act(|transaction| transaction.grant_business_role(person, id, Validity::default()))
    }

    pub fn withdraw_business_role(&self, person: Lmid, id: BusinessRoleId) -> Result {
        self.act(|transaction| transaction.withdraw_business_role(person, id))
    }

    /// Each role that a business role holds back from the person, as `role: code of the reason`.
    pub fn blocked(&self, person: Lmid) -> Vec<String> {
        let view = self.view();
        let blocked = view.blocked(view.person(person).unwrap());
        blocked.iter().map(|blocked| format!("{}: {}", blocked.role.details.name, blocked.reason.code())).collect()
    }
}

/// The role shop.
impl Persona {
    pub fn order(&self, role: RoleId) -> Result<RequestState> {
        self.order_with(role, json!({"reason": "Month end"}))
    }

    pub fn order_with(&self, role: RoleId, details: Value) -> Result<RequestState> {
        self.act(|transaction| transaction.order(role, parsed(details)))
    }

    pub fn latest_request(&self) -> RoleRequest {
        self.view().own_requests().unwrap()[0].0.clone()
    }
}
