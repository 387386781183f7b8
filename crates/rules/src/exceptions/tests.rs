//! Exceptions from segregation of duties.

use crate::testing::*;

#[test]
fn a_super_administrator_allows_a_conflict_for_a_time() {
    let world = World::new();
    let (admin, max) = (&world.admin, world.member("max", &[FINANCE]));
    let anna = world.report_of(&max, "anna", FINANCE).lmid;
    let enter = world.role("enter", json!({}));
    let release = world.role("release", json!({"segregation_filter": "HAS_ROLE('erp:enter')"}));
    let allow = |by: &Persona, person: Lmid, changes: Value| {
        let details = merged(json!({"reason": "Holiday cover", "valid_until": world.in_days(5)}), changes);
        by.act(|transaction| transaction.approve_exception(person, release, parsed(details)))
    };
    assert_eq!(allow(admin, anna, json!({})).refusal().problem, model::Problem::NoConflict);
    admin.grant(anna, enter).unwrap();
    admin.grant(anna, release).refused(Forbidden, "conflicts_with_role");

    let other = world.appoint("other", GROUP, &[ImsAdminTag, ImsUserAdmin]);
    assert_eq!(allow(&other, anna, json!({})).refusal().problem.kind(), Forbidden);
    allow(admin, admin.lmid, json!({})).refused(Forbidden, "own_assignments");
    allow(admin, anna, json!({"reason": " "})).invalid("reason", "required");
    allow(admin, anna, json!({"valid_until": null})).invalid("valid_until", "required");
    allow(admin, anna, json!({"valid_until": world.in_days(367)})).invalid("valid_until", "exception_too_long");
    allow(admin, anna, json!({})).unwrap();
    assert_eq!(admin.states(anna, release), [AssignmentState::InForce]);

    let review = admin.start_review(json!({"people": [anna]})).unwrap();
    let (view, (_, item)) = (max.view(), world.item(review, anna, release));
    let shown = view.circumstances(view.review_as_reviewer(review).unwrap().0, &item, true);
    assert_eq!(shown.exception.unwrap().reason, "Holiday cover");

    other.change(anna, release, json!({"valid_until": null})).refused(Forbidden, "conflicts_with_role");
    world.pass_days(5);
    assert!(admin.origins(anna, release).is_empty());
    admin.grant(anna, release).refused(Forbidden, "conflicts_with_role");
}
