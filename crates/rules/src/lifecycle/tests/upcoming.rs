//! What is coming in the next weeks.

use model::overview::UpcomingKind::{self, *};

use crate::testing::*;

#[test]
fn lists_what_dates_will_change_for_the_people_in_scope() {
    let world = World::new();
    let create = |name: &str, unit: &str, days: Value| world.admin.create_user(name, &[unit], days).unwrap();
    create("joiner", FINANCE, json!({"first_day": world.day(3)}));
    create("later", FINANCE, json!({"first_day": world.day(15)}));
    create("elsewhere", STORES, json!({"first_day": world.day(3)}));
    create("gone", FINANCE, json!({"last_day": world.day(-1)}));
    create("parent", PAYABLES, json!({"absent_from": world.day(-9), "absent_until": world.day(14)}));
    let leaver = create("leaver", PAYABLES, json!({"last_day": world.day(5)}));
    let validity = json!({"valid_from": world.in_days(1), "valid_until": world.in_days(9)});
    world.admin.grant_with(leaver, world.role("pay", json!({})), validity).unwrap();

    let view = world.unit_admin().view();
    let coming = view.upcoming(14).unwrap();
    let coming: Vec<(i64, UpcomingKind, &str)> = coming
        .iter()
        .map(|event| {
            ((event.day - world.day(0)).num_days(), event.kind, event.entry.person.details.first_name.as_str())
        })
        .collect();
    assert_eq!(
        coming,
        [(1, RoleBegins, "leaver"), (3, FirstDay, "joiner"), (5, LastDay, "leaver"), (14, AbsenceEnds, "parent")]
    );
    assert!(world.member("anna", &[FINANCE]).view().upcoming(14).is_err());
}
