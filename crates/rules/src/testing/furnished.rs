//! A sandbox with something for every kind of random operation to work on.

use model::records::BuiltIn::*;
use model::records::*;
use model::review_items::{Access, Decision, Item};
use model::source_records::{SourceRecord, UnitPlacement};
use model::{Principal, Result};

use super::sandbox::{Sandbox, new_person};
use crate::Transaction;

/// What a source delivers for one person.
pub fn source_record(key: &str, username: &str, unit: &str) -> SourceRecord {
    SourceRecord {
        key: key.into(),
        uuid: key.into(),
        details: PersonDetails { username: username.into(), ..new_person(key, None).details },
        placement: UnitPlacement::Units(vec![unit.into()]),
        ..SourceRecord::default()
    }
}

impl Sandbox {
    /// [`Sandbox::new`] with application roles, catalogues, business roles, open requests, a source and a review.
    pub fn furnished() -> Self {
        let mut sandbox = Self::new();
        let people = sandbox.people();
        let [news, ledger, approve, audit, release] = sandbox.arrange(application_roles);

        sandbox.arrange(|transaction| {
            let shop = transaction.create_catalogue(CatalogueDetails {
                name: "Shop".into(),
                roles: [news, ledger, audit].into(),
                self_service: [news].into(),
                on_request: [ledger, audit].into(),
                ..CatalogueDetails::default()
            })?;
            transaction.attach(shop, &"110".into())?;
            let special = transaction.create_catalogue(CatalogueDetails {
                name: "Special".into(),
                catalogue_type: CatalogueType::CustomerSpecific,
                roles: [approve, release].into(),
                on_request: [approve, release].into(),
                ..CatalogueDetails::default()
            })?;
            transaction.attach(special, &"110000002".into())?;
            transaction.attach(special, &"120".into())?;

            let placement = Placement { level: Level::Unit, parent: Some("110000001".into()), id: None };
            transaction.create_unit(placement, UnitDetails { name: "Empty".into(), ..UnitDetails::default() })?;

            transaction.grant(people[2], CatalogueManager.id(), AssignmentDetails::default())?;
            // A role administrator who has no other right, so that a business role could hand out many.
            let author = transaction.create_person(new_person("author", Some("100".into())))?;
            transaction.grant(author, ImsAdminTag.id(), AssignmentDetails::default())?;
            transaction.grant(author, RoleAdmin.id(), AssignmentDetails::default())?;
            let assigner = transaction.create_person(new_person("assigner", Some("110000001".into())))?;
            transaction.grant(assigner, OrgAdminTag.id(), AssignmentDetails::default())?;
            let catalogue = AssignmentDetails::with_parameter(CATALOGUE_PARAMETER, special);
            transaction.grant(assigner, CatalogueRoleAssigner.id(), catalogue)?;
            [people[8], people[11], people[12]]
                .into_iter()
                .try_for_each(|person| transaction.grant(person, approve, AssignmentDetails::default()).map(drop))
        });

        let member = |role: RoleId| Member { role, parameters: Parameters::new() };
        let scope = AssignmentDetails::with_parameter(SCOPE_PARAMETER, "120000001").parameters;
        let administration = Member { role: OrgUserAdmin.id(), parameters: scope };
        for (name, filter, roles) in [
            ("Clerks", "", vec![member(news), member(ledger)]),
            ("Releasers", "", vec![member(news), member(release)]),
            ("Administrators", "IN_UNIT('200')", vec![member(OrgAdminTag.id()), administration]),
        ] {
            let details = BusinessRoleDetails { name: name.into(), filter: filter.into(), roles, ..Default::default() };
            sandbox.arrange(|transaction| {
                let id = transaction.change_business_role(BusinessRoleChange::Create { details })?;
                let mut holders = [people[6], people[9], people[11]].into_iter().filter(|_| name == "Releasers");
                holders.try_for_each(|person| transaction.grant_business_role(person, id, Validity::default()))
            });
        }
        sandbox.run_jobs();

        for (person, role) in [(4, ledger), (5, ledger), (6, ledger), (6, audit), (7, audit), (4, news), (5, news)] {
            let details = RequestDetails { reason: "Month end".into(), ..RequestDetails::default() };
            sandbox.act(Principal::Person(people[person]), |transaction| transaction.order(role, details)).unwrap();
        }
        sandbox.add_source();
        sandbox.arrange(add_partner_and_help_desk);
        sandbox.add_deciders(audit);
        sandbox.arrange(|transaction| {
            let mover = transaction.create_person(new_person("mover", Some("110000002".into())))?;
            transaction.grant(mover, news, AssignmentDetails::default())?;
            transaction.move_person(mover, None, &"110000001".into())
        });
        sandbox
    }

    /// Someone without an administration role manages a unit, approves `audit`, and has revoked a role in a review.
    fn add_deciders(&mut self, audit: RoleId) {
        let manager = self.people()[11];
        self.arrange(|transaction| {
            let unit = transaction.unit(&"110000001".into())?.clone();
            transaction.update_unit(&unit.id, unit.version, UnitDetails { manager: Some(manager), ..unit.details })?;
            let stages = vec![Stage { deciders: Deciders::Manager, ..Stage::default() }];
            transaction.set_policy(
                &Key::new(Kind::Role, audit),
                None,
                AccessPolicy { stages, ..Default::default() },
            )?;
            let starter = transaction.create_person(new_person("starter", Some("100".into())))?;
            transaction.grant(starter, ImsAdminTag.id(), AssignmentDetails::default())?;
            transaction.grant(starter, ReviewManager.id(), AssignmentDetails::default())?;
            let (name, ends_on) = ("Everything".into(), Some(transaction.today() + chrono::Days::new(3)));
            let details = ReviewDetails { name, ends_on, reviewed_by: ReviewedBy::Manager, ..Default::default() };
            transaction.start_review(details, &[])
        });
        let is_of_set = |item: &Item| matches!(item.access, Access::Held { origin: Origin::BusinessRole(_), .. });
        let (id, _) = self.review_items().find(|(_, item)| item.reviewer == Some(manager) && is_of_set(item)).unwrap();
        let sheets = [self.sheets[&id.sheet()].clone()];
        self.act(Principal::Person(manager), |it| it.decide_items(&sheets, &[id], Decision::Revoke, "")).unwrap();
    }

    /// The source has the groups `staff` and `board`, of which only the first is below its class.
    /// Of its people, `key0` and `key1` have become administrators, and `key1` has left since.
    fn add_source(&mut self) {
        let source = self.arrange(|transaction| transaction.ensure_source("hr", SourceKind::File));
        let source = Principal::Source(source.id);
        let delivery = |transaction: &mut Transaction| {
            for key in ["key0", "key1", "key2"] {
                transaction.import_person(source_record(key, key, "110000002"))?;
            }
            let staff = transaction.import_group(None, "staff", "staff")?;
            ["key0", "key2"].into_iter().try_for_each(|key| transaction.join_group(staff, key).map(drop))?;
            transaction.import_group(None, "board", "board")
        };
        let board = self.act(source, delivery).unwrap();
        self.arrange(|transaction| {
            let role = transaction.role(board)?.clone();
            transaction.update_role(
                board,
                role.version,
                RoleDetails { class: Class::DELEGATED_ADMIN, ..role.details },
            )?;
            ["key0", "key1"].into_iter().try_for_each(|name| {
                let person = transaction.directory.account(name).unwrap();
                transaction.grant(person, OrgAdminTag.id(), AssignmentDetails::default())?;
                let scope = AssignmentDetails::with_parameter(SCOPE_PARAMETER, "120000001");
                transaction.grant(person, OrgUserAdmin.id(), scope).map(drop)
            })
        });
        self.act(source, |transaction| transaction.disable_leaver("key1")).unwrap();
    }
}

/// The partner has an administrator, a member, and someone with a right that few of the host's administrators have.
fn add_partner_and_help_desk(transaction: &mut Transaction) -> Result {
    let placement = Placement { level: Level::Unit, parent: Some("120".into()), id: None };
    let partner =
        transaction.create_unit(placement, UnitDetails { name: "Partner".into(), ..UnitDetails::default() })?;
    transaction.set_partner(&partner, Some(Partner::default()))?;
    transaction.create_person(new_person("guest", Some(partner.clone())))?;
    for (name, home, unit, duty) in [
        ("partner", &partner, &partner, Duty::Administrator),
        ("reader", &partner, &"200".into(), Duty::Reader),
        ("desk", &"110000001".into(), &"100".into(), Duty::HelpDesk),
    ] {
        let person = transaction.create_person(new_person(name, Some(home.clone())))?;
        transaction.appoint(person, unit, duty, None)?;
    }
    Ok(())
}

/// `approve` conflicts with `ledger`, and with the usernames that random operations give. A grant or a rename then
/// gets as far as changing something before it is refused.
fn application_roles(transaction: &mut Transaction) -> Result<[RoleId; 5]> {
    let details = ApplicationDetails { name: "erp".into(), technical_name: "erp".into(), ..Default::default() };
    let application = Some(transaction.create_application(details)?);
    let roles = [
        ("news", 10, ""),
        ("ledger", 10, ""),
        ("approve", 10, "OR(HAS_ROLE('erp:ledger'), STRING(username='name*'))"),
        ("audit", 30, ""),
        ("release", 10, ""),
    ];
    Ok(roles.map(|(name, class, filter)| {
        let named = RoleDetails { name: name.into(), technical_name: name.into(), application, ..Default::default() };
        transaction
            .create_role(RoleDetails { class: Class(class), segregation_filter: filter.into(), ..named })
            .unwrap()
    }))
}
