//! The sample's catalogues, business roles and segregation of duties, and what happened to it lately.

use chrono::TimeDelta;
use model::overview::PeopleOrder;
use model::records::BusinessRoleChange;
use model::records::CatalogueType::{CustomerSpecific, Standard};
use model::records::*;
use model::{Decision, Problem};
use rules::Proposal;
use rules::users::PeopleFilter;

use super::sample::LOCKED_UNIT;
use super::{Frame, grant_sample, known};

const SELF_SERVICE: &[&str] = &["view_contacts"];
const ON_REQUEST: &[&str] = &["export_contacts", "cost_reports", "plan_routes", "enter_payments", "give_discounts"];

/// Name, type, the unit to which it is attached (or none, for that of the partners), and roles.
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

pub fn define_catalogues(proposal: &mut Proposal, frame: &mut Frame) -> Decision {
    for (name, catalogue_type, unit, roles) in CATALOGUES {
        let among = |wanted: &[&str]| {
            roles
                .iter()
                .filter(|role| wanted.contains(role))
                .map(|role| known(&frame.roles, role))
                .collect::<Decision<_>>()
        };
        let id = proposal.create_catalogue(CatalogueDetails {
            name: name.into(),
            description: String::new(),
            catalogue_type,
            roles: among(roles)?,
            self_service: among(SELF_SERVICE)?,
            on_request: among(ON_REQUEST)?,
        })?;
        match frame.units.get(unit) {
            Some(unit) => proposal.attach(id, unit)?,
            None => {
                let Tenant { id: tenant, version, details } = proposal.tenant(frame.partners)?.clone();
                proposal.update_tenant(tenant, version, TenantDetails { catalogue: Some(id), ..details })?;
            }
        }
        frame.catalogues.insert(name, id);
    }
    Ok(())
}

type Event = fn(&mut Proposal, &Frame) -> Decision;

/// Each with the day of the sample's past on which it happened.
pub const EVENTS: [(i64, Event); 6] = [
    (19, automate_finance),
    (20, appoint_approvers),
    (22, segregate_payments),
    (23, automate_audit),
    (25, close_warehouse),
    (27, lock_warehouse),
];

fn members(proposal: &Proposal, frame: &Frame, unit: &str) -> Decision<Vec<Lmid>> {
    let filter = PeopleFilter { unit: Some(known(&frame.units, unit)?), ..PeopleFilter::default() };
    Ok(proposal.people(&filter, PeopleOrder::Lmid)?.into_iter().map(|entry| entry.person.lmid).collect())
}

fn business_role(
    proposal: &mut Proposal,
    name: &str,
    description: &str,
    filter: String,
    roles: Vec<Member>,
) -> Decision<BusinessRoleId> {
    let details =
        BusinessRoleDetails { name: name.into(), description: description.into(), active: true, filter, roles };
    proposal.change_business_role(BusinessRoleChange::Create { details })
}

fn member(frame: &Frame, role: &str) -> Decision<Member> {
    Ok(Member { role: known(&frame.roles, role)?, parameters: Parameters::new() })
}

fn with_limit(member: Member, limit: u32) -> Member {
    Member { parameters: AssignmentDetails::with_parameter("Limit", limit).parameters, ..member }
}

fn automate_finance(proposal: &mut Proposal, frame: &Frame) -> Decision {
    let filter = format!("AND(IN_UNIT('{}'), EQUAL(status='active'))", known(&frame.units, "Finance")?);
    let roles = vec![member(frame, "view_payments")?, member(frame, "view_contacts")?];
    business_role(proposal, "Finance staff", "Everyone active in Finance", filter, roles).map(drop)
}

/// The second approver also enters payments, which nothing forbids yet.
fn appoint_approvers(proposal: &mut Proposal, frame: &Frame) -> Decision {
    let tag = Member { role: BuiltIn::OrgAdminTag.id(), parameters: Parameters::new() };
    let roles = vec![tag, with_limit(member(frame, "approve_payments")?, 100_000)];
    let id = business_role(
        proposal,
        "Payment approver",
        "Granted by hand, with the class that it needs",
        String::new(),
        roles,
    )?;
    for (unit, position) in [("Treasury", 0), ("Accounts Payable", 5)] {
        let lmid = *members(proposal, frame, unit)?.get(position).ok_or(Problem::NotFound)?;
        proposal.grant_business_role(lmid, id, Validity::default())?;
    }
    Ok(())
}

fn segregate_payments(proposal: &mut Proposal, frame: &Frame) -> Decision {
    let Role { id, version, details, .. } = proposal.role(known(&frame.roles, "approve_payments")?)?.clone();
    proposal.update_role(
        id,
        version,
        RoleDetails { segregation_filter: "HAS_ROLE('erp:enter_payments')".into(), ..details },
    )
}

/// Only the lead auditor has the class for payroll reports, so the others are blocked.
fn automate_audit(proposal: &mut Proposal, frame: &Frame) -> Decision {
    let (unit, lead) = (
        known(&frame.units, "Internal Audit")?,
        *members(proposal, frame, "Internal Audit")?.first().ok_or(Problem::NotFound)?,
    );
    proposal.grant(lead, BuiltIn::OrgAdminTag.id(), AssignmentDetails::default())?;
    grant_sample(proposal, lead, known(&frame.roles, "cost_reports")?, &unit, 0)?;
    let roles = vec![member(frame, "view_staff")?, member(frame, "payroll_reports")?];
    business_role(proposal, "Auditors", "Read access for Internal Audit", format!("IN_UNIT('{unit}')"), roles).map(drop)
}

fn close_warehouse(proposal: &mut Proposal, frame: &Frame) -> Decision {
    let Unit { id, version, details, .. } = proposal.unit(&known(&frame.units, LOCKED_UNIT)?)?.clone();
    proposal.update_unit(&id, version, UnitDetails { valid_until: Some(proposal.now + TimeDelta::days(1)), ..details })
}

fn lock_warehouse(proposal: &mut Proposal, frame: &Frame) -> Decision {
    proposal.set_locked(&known(&frame.units, LOCKED_UNIT)?, true)
}
