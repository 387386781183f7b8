//! The sample's catalogues, business roles and segregation of duties, and its recent events.

use chrono::{Days, TimeDelta};
use model::overview::PeopleOrder;
use model::records::BusinessRoleChange;
use model::records::CatalogueType::{CustomerSpecific, Standard};
use model::records::*;
use model::{Problem, Result};
use rules::Transaction;
use rules::users::PeopleFilter;

use super::sample::{LOCKED_UNIT, MEMBER};
use super::{SampleIds, grant_sample, known};

const SELF_SERVICE: &[&str] = &["view_contacts"];
const ON_REQUEST: &[&str] = &["export_contacts", "cost_reports", "plan_routes", "enter_payments", "give_discounts"];

/// Name, type, the unit it is attached to (empty for the Partners tenant's catalogue), and roles.
const CATALOGUES: [(&str, CatalogueType, &str, &[&str]); 5] = [
    ("Partner services", Standard, "", &["view_contacts", "plan_routes"]),
    (
        "Group basics",
        Standard,
        "Larkspur Group",
        &["view_contacts", "edit_contacts", "export_contacts", "cost_reports", "view_staff"],
    ),
    (
        "Logistics",
        Standard,
        "Larkspur Logistics",
        &["view_contacts", "export_contacts", "cost_reports", "book_stock", "count_stock", "plan_routes"],
    ),
    (
        "Finance desk",
        CustomerSpecific,
        "Finance",
        &["view_payments", "enter_payments", "approve_payments", "release_payment_runs", "payroll_reports"],
    ),
    ("Stores", CustomerSpecific, "Stores", &["give_discounts", "book_stock", "count_stock"]),
];

pub fn define_catalogues(transaction: &mut Transaction, ids: &mut SampleIds) -> Result {
    for (name, catalogue_type, unit, roles) in CATALOGUES {
        let among = |wanted: &[&str]| {
            roles.iter().filter(|role| wanted.contains(role)).map(|role| known(&ids.roles, role)).collect::<Result<_>>()
        };
        let id = transaction.create_catalogue(CatalogueDetails {
            name: name.into(),
            description: String::new(),
            catalogue_type,
            roles: among(roles)?,
            self_service: among(SELF_SERVICE)?,
            on_request: among(ON_REQUEST)?,
            business_roles: [].into(),
        })?;
        match ids.units.get(unit) {
            Some(unit) => transaction.attach(id, unit)?,
            None => {
                let Tenant { id: tenant, version, details, .. } = transaction.tenant(ids.partners)?.clone();
                transaction.update_tenant(tenant, version, TenantDetails { catalogue: Some(id), ..details })?;
            }
        }
        ids.catalogues.insert(name, id);
    }
    Ok(())
}

type Event = fn(&mut Transaction, &SampleIds) -> Result;

/// Each event with its day, counted from the start of the sample's history.
pub const EVENTS: [(i64, Event); 8] = [
    (19, automate_finance),
    (20, appoint_approvers),
    (22, segregate_payments),
    (23, automate_audit),
    (24, plan_comings_and_goings),
    (25, close_warehouse),
    (26, move_to_fleet),
    (27, lock_warehouse),
];

fn members(transaction: &Transaction, ids: &SampleIds, unit: &str) -> Result<Vec<Lmid>> {
    let filter = PeopleFilter { unit: Some(known(&ids.units, unit)?), ..PeopleFilter::default() };
    Ok(transaction.people(&filter, PeopleOrder::Lmid)?.into_iter().map(|entry| entry.person.lmid).collect())
}

fn business_role(
    transaction: &mut Transaction,
    name: &str,
    description: &str,
    filter: String,
    roles: Vec<Member>,
) -> Result<BusinessRoleId> {
    let details = BusinessRoleDetails {
        trusts_typed_values: false,
        organizations: Vec::new(),
        sources: Vec::new(),
        name: name.into(),
        description: description.into(),
        active: true,
        filter,
        roles,
    };
    transaction.change_business_role(BusinessRoleChange::Create { details })
}

fn member(ids: &SampleIds, role: &str) -> Result<Member> {
    Ok(Member { role: known(&ids.roles, role)?, parameters: Parameters::new() })
}

fn with_limit(member: Member, limit: u32) -> Member {
    Member { parameters: AssignmentDetails::with_parameter("Limit", limit).parameters, ..member }
}

fn automate_finance(transaction: &mut Transaction, ids: &SampleIds) -> Result {
    let filter = format!("AND(IN_UNIT('{}'), EQUAL(status='active'))", known(&ids.units, "Finance")?);
    let roles = vec![member(ids, "view_payments")?, member(ids, "view_contacts")?];
    business_role(transaction, "Finance staff", "Everyone active in Finance", filter, roles).map(drop)
}

/// The second approver also enters payments, which is allowed until `segregate_payments` runs.
fn appoint_approvers(transaction: &mut Transaction, ids: &SampleIds) -> Result {
    let tag = Member { role: BuiltIn::OrgAdminTag.id(), parameters: Parameters::new() };
    let roles = vec![tag, with_limit(member(ids, "approve_payments")?, 100_000)];
    let id = business_role(
        transaction,
        "Payment approver",
        "Granted by hand, with the class that it needs",
        String::new(),
        roles,
    )?;
    for (unit, position) in [("Treasury", 0), ("Accounts Payable", 5)] {
        let lmid = *members(transaction, ids, unit)?.get(position).ok_or(Problem::NotFound)?;
        transaction.grant_business_role(lmid, id, Validity::default())?;
    }
    Ok(())
}

fn segregate_payments(transaction: &mut Transaction, ids: &SampleIds) -> Result {
    let Role { id, version, details, .. } = transaction.role(known(&ids.roles, "approve_payments")?)?.clone();
    transaction.update_role(
        id,
        version,
        RoleDetails { segregation_filter: "HAS_ROLE('erp:enter_payments')".into(), ..details },
    )
}

/// Only the lead auditor has the class for payroll reports, so the others are blocked.
fn automate_audit(transaction: &mut Transaction, ids: &SampleIds) -> Result {
    let (unit, lead) = (
        known(&ids.units, "Internal Audit")?,
        *members(transaction, ids, "Internal Audit")?.first().ok_or(Problem::NotFound)?,
    );
    transaction.grant(lead, BuiltIn::OrgAdminTag.id(), AssignmentDetails::default())?;
    grant_sample(transaction, lead, known(&ids.roles, "cost_reports")?, &unit, 0)?;
    let roles = vec![member(ids, "view_staff")?, member(ids, "payroll_reports")?];
    business_role(transaction, "Auditors", "Read access for Internal Audit", format!("IN_UNIT('{unit}')"), roles)
        .map(drop)
}

/// A joiner, a leaver and a long absence, all still to come when the sample's history ends.
fn plan_comings_and_goings(transaction: &mut Transaction, ids: &SampleIds) -> Result {
    let today = transaction.today();
    let day = |days: u64| today.checked_add_days(Days::new(days));
    let plans = [[day(11), None, None, None], [None, day(18), None, None], [None, None, day(25), day(200)]];
    for (lmid, [first_day, last_day, absent_from, absent_until]) in
        members(transaction, ids, "Warehouse Łódź")?.into_iter().rev().zip(plans)
    {
        let Person { version, details, .. } = Person::clone(&transaction.person(lmid)?.person);
        let details = PersonDetails { first_day, last_day, absent_from, absent_until, ..details };
        transaction.update_person(lmid, version, details)?;
    }
    Ok(())
}

/// It leaves a task, since the mover still has their warehouse roles.
fn move_to_fleet(transaction: &mut Transaction, ids: &SampleIds) -> Result {
    let lmid = *members(transaction, ids, "Warehouse Łódź")?.get(2).ok_or(Problem::NotFound)?;
    transaction.move_person(lmid, None, &known(&ids.units, "Fleet")?)
}

fn close_warehouse(transaction: &mut Transaction, ids: &SampleIds) -> Result {
    let Unit { id, version, details, .. } = transaction.unit(&known(&ids.units, LOCKED_UNIT)?)?.clone();
    transaction.update_unit(
        &id,
        version,
        UnitDetails { valid_until: Some(transaction.now + TimeDelta::days(1)), ..details },
    )
}

fn lock_warehouse(transaction: &mut Transaction, ids: &SampleIds) -> Result {
    transaction.set_locked(&known(&ids.units, LOCKED_UNIT)?, true)
}

/// The first administrator owns a role, and the member reviews the Treasury's access.
pub fn involve_owner(transaction: &mut Transaction, ids: &SampleIds) -> Result {
    let people = transaction.people(&PeopleFilter::default(), PeopleOrder::Lmid)?;
    let member = people.into_iter().find(|entry| entry.person.details.username == MEMBER);
    let reviewer = member.ok_or(Problem::NotFound)?.person.lmid;
    let stages = [Deciders::Manager, Deciders::Owners].map(|deciders| Stage { deciders, ..Stage::default() }).into();
    let policy = AccessPolicy { owners: [Lmid::FIRST_ADMINISTRATOR].into(), risk: Some(Risk::High), stages };
    transaction.set_policy(&Key::new(Kind::Role, known(&ids.roles, "give_discounts")?), None, policy)?;
    let details = ReviewDetails {
        name: "Treasury access".into(),
        units: [known(&ids.units, "Treasury")?].into(),
        reviewers: [reviewer].into(),
        ends_on: transaction.today().checked_add_days(Days::new(21)),
        repeat_months: Some(3),
        ..ReviewDetails::default()
    };
    transaction.start_review(details, &[]).map(drop)
}
