//! The indexed search finds the same people as reading everyone does.

use model::Principal;
use model::overview::PeopleOrder;
use model::records::*;
use model::search::{Terms, fold};
use proptest::prelude::*;

use crate::View;
use crate::testing::sandbox::{Sandbox, new_person, seeded};
use crate::users::PeopleFilter;

fn naive_search(view: &View, everyone: &[Lmid], terms: &Terms) -> Vec<Lmid> {
    let mut found: Vec<&Person> = everyone.iter().filter_map(|lmid| Some(&*view.person(*lmid).ok()?.person)).collect();
    found.retain(|Person { details, lmid, .. }| {
        terms.found_among([&*details.first_name, &details.last_name, &details.username, &lmid.to_string()])
    });
    found.sort_by_key(|Person { details, lmid, .. }| (fold(&details.last_name), fold(&details.first_name), *lmid));
    found.into_iter().map(|person| person.lmid).collect()
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn every_administrator_finds_whom_they_can_open(
        names in prop::collection::vec("[aouüß]{1,6}", 600),
        searches in prop::collection::vec("[aeosü]{1,3}( [aou0-9]{1,3})?", 6),
    ) {
        let mut sandbox = Sandbox::new();
        let administrators = sandbox.people();
        sandbox.arrange(|transaction| {
            names.iter().enumerate().try_for_each(|(number, name)| {
                let mut new = new_person(&format!("n{number}"), Some(["200", "110000001", "110000002"][number % 3].into()));
                new.details.last_name = name.clone();
                new.units.extend(["110000001", "110000002"].into_iter().filter(|_| number % 31 == 0).map(UnitId::from));
                transaction.create_person(new).map(drop)
            })
        });
        let everyone = sandbox.people();
        let views = administrators.iter().filter_map(|lmid| View::new(sandbox.directory.clone(), Principal::Person(*lmid), sandbox.now).ok());
        for view in views.filter(|view| view.allows(model::Permission::People)) {
            for text in searches.iter().map(String::as_str).chain([""]) {
                let filter = PeopleFilter { terms: Terms::parse(text).unwrap(), ..PeopleFilter::default() };
                let found: Vec<Lmid> = view.people(&filter, PeopleOrder::Name).unwrap().iter().map(|entry| entry.person.lmid).collect();
                prop_assert_eq!(found, naive_search(&view, &everyone, &filter.terms), "{:?} {}", view.principal, text);
            }
            let units = view.units(&Terms::default()).unwrap();
            prop_assert!(units.iter().map(|unit| &unit.id).eq(sandbox.units().iter().filter(|id| view.unit(id).is_ok())));
        }

        prop_assert!(sandbox.reloaded() == sandbox.directory);
    }
}
