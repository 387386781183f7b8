//! A proof covers what its check was about, and nothing else.

use model::Problem;
use model::history::Action;

use crate::Transaction;
use crate::testing::*;
use crate::transaction::{Effect, SourceChange};

/// The super administrator passes every check, so only the proof can refuse the step.
#[track_caller]
fn assert_not_covered(world: &World, step: impl FnOnce(&mut Transaction) -> Result) {
    let mut transaction = Transaction::new(world.admin.view());
    let Problem::Failed { cause } = step(&mut transaction).refusal().problem else { panic!("a check refused it") };
    assert!(cause.contains("was not covered by its check"), "{cause}");
    let change_set = transaction.into_change_set().unwrap();
    assert!(change_set.changes().is_empty() && change_set.effects().is_empty());
}

fn two_roles(world: &World) -> [Role; 2] {
    ["read", "write"].map(|name| world.admin.open(world.role(name, json!({}))).unwrap())
}

#[test]
fn a_proof_for_one_record_neither_stores_nor_deletes_another() {
    let world = World::new();
    let ([read, write], view) = (two_roles(&world), world.admin.view());
    let (managed, deletable) = (view.may_manage(&read).unwrap(), view.may_delete(&read).unwrap());
    let edited = |role: &Role| Role { version: role.version + 1, ..role.clone() };

    assert_not_covered(&world, |transaction| transaction.put(&managed, edited(&write)));
    assert_not_covered(&world, |transaction| transaction.put_as(Action::Applied, &managed, edited(&write)));
    assert_not_covered(&world, |transaction| transaction.delete(&deletable, write.clone()));
    world.admin.act(|transaction| transaction.put(&managed, edited(&read))).unwrap();
    world.admin.act(|transaction| transaction.delete(&deletable, edited(&read))).unwrap();
    assert_eq!(world.admin.role_names("erp").unwrap(), ["write"]);
}

#[test]
fn a_proof_to_create_replaces_nothing() {
    let world = World::new();
    let [read, _] = two_roles(&world);
    let creatable = world.admin.view().may_create::<Role>().unwrap();
    assert_not_covered(&world, |transaction| transaction.put(&creatable, Role { version: 2, ..read.clone() }));
    world.admin.act(|transaction| transaction.put(&creatable, Role { id: RoleId(9000), ..read })).unwrap();
}

#[test]
fn a_proof_for_one_field_covers_no_other() {
    let world = World::new();
    let ([read, _], catalogue) = (two_roles(&world), world.catalogue("Some", "standard", &[], None));
    let (view, finance) = (world.admin.view(), world.admin.open(FINANCE).unwrap());

    let filter_only = view.may_segregate(&read).unwrap();
    let raised = Role { details: RoleDetails { class: Class(80), ..read.details.clone() }, ..read };
    assert_not_covered(&world, |transaction| transaction.put(&filter_only, raised));

    let catalogues_only = view.may_attach(view.catalogue(catalogue).unwrap(), &finance).unwrap();
    assert_not_covered(&world, |transaction| transaction.put(&catalogues_only, Unit { locked: true, ..finance }));
}

#[test]
fn a_proof_to_withdraw_narrows_its_assignment_and_never_widens_it() {
    let world = World::new();
    let (anna, role) = (world.person("anna", &[]), world.role("read", json!({})));
    world.admin.grant_with(anna, role, json!({"valid_until": world.in_days(5)})).unwrap();
    let (view, held) = (world.admin.view(), world.admin.assignment(anna, role));
    let proof = view.may_change_assignment(view.person(anna).unwrap(), &held, view.role(role).unwrap()).unwrap();
    let until = |days| Assignment { details: parsed(json!({"valid_until": world.in_days(days)})), ..held.clone() };

    assert_not_covered(&world, |transaction| transaction.put(&proof, until(6)));
    assert_not_covered(&world, |transaction| transaction.delete(&proof, world.admin.assignment(anna, MyProfileUser)));
    let shorter = until(4);
    world.admin.act(|transaction| transaction.put(&proof, shorter)).unwrap();
}

#[test]
fn an_effect_needs_the_proof_for_its_own_record() {
    let world = World::new();
    let [anna, ben] = ["anna", "ben"].map(|name| world.admin.open(world.person(name, &[])).unwrap());
    let (sources, view) = (["hr", "crm"].map(|name| world.source(name)), world.admin.view());
    let [hr, crm] = sources.map(|id| view.source(id).unwrap());
    let (of_anna, of_hr) =
        (view.may_set_password(view.person(anna.lmid).unwrap()).unwrap(), view.may_manage(hr).unwrap());

    assert_not_covered(&world, |transaction| transaction.shut_out(&of_anna, &ben));
    assert_not_covered(&world, |transaction| transaction.put(&of_anna, Person { has_password: true, ..ben }));
    assert_not_covered(&world, |transaction| transaction.change_source(&of_hr, crm, SourceChange::Forget));
    world.admin.act(|transaction| transaction.shut_out(&of_anna, &anna)).unwrap();
    assert_eq!(world.take_effects(), [Effect::EndAllSessions(anna.lmid)]);
}

#[test]
fn a_cascade_reaches_only_stored_records_that_refer_to_the_deleted_one() {
    let world = World::new();
    let (admin, anna, ben) = (&world.admin, world.person("anna", &[]), world.person("ben", &[]));
    admin.edit(FINANCE, json!({"manager": anna})).unwrap();
    let view = admin.view();
    let deletable = view.may_delete(view.person(anna).unwrap()).unwrap();
    assert_not_covered(&world, |transaction| transaction.cascade(&deletable, &admin.open(ben).unwrap()).map(drop));

    let cascade = view.cascade(&deletable, &admin.open(anna).unwrap()).unwrap();
    let [hers, his] = [anna, ben].map(|person| admin.assignment(person, MyProfileUser));
    let managed_by = |unit: &str, manager| {
        let unit = admin.open(unit).unwrap();
        Unit { details: UnitDetails { manager, ..unit.details }, ..unit }
    };
    assert_not_covered(&world, |transaction| transaction.delete(&cascade, his));
    // The stored record has to refer to her. It is not enough that the new one would.
    assert_not_covered(&world, |transaction| transaction.put(&cascade, managed_by(STORES, Some(anna))));
    assert_not_covered(&world, |transaction| {
        transaction.put(&cascade, Assignment { id: AssignmentId(9000), ..hers.clone() })
    });

    let vacated = managed_by(FINANCE, None);
    admin.act(|transaction| transaction.put(&cascade, vacated).and(transaction.delete(&cascade, hers))).unwrap();
}

#[test]
fn only_a_super_administrator_is_unrestricted() {
    let world = World::new();
    let almost = world.appoint("almost", OTHER, &[ImsAdminTag, ImsUserAdmin, RoleAdmin, ApplicationAdmin]);
    almost.view().unrestricted().refused(Forbidden, "missing_right");
    world.admin.view().unrestricted().unwrap();
}
