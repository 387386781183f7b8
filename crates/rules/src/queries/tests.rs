//! Which people a query matches.

use std::sync::LazyLock;

use model::overview::PeopleOrder;
use model::query::Purpose;
use model::records::*;
use proptest::prelude::*;

use crate::testing::sandbox::{Sandbox, new_person, seeded};
use crate::users::PeopleFilter;

static SANDBOX: LazyLock<Sandbox> = LazyLock::new(Sandbox::new);

fn matches(sandbox: &Sandbox, details: PersonDetails, query: &str) -> bool {
    let (mut sandbox, mut new) = (sandbox.clone(), new_person("anna", Some("110000002".into())));
    new.details = PersonDetails { username: "anna".into(), first_name: "Anna".into(), ..details };
    let lmid = sandbox.arrange(|transaction| transaction.create_person(new));
    let view = sandbox.everything();
    let filter = PeopleFilter { query: view.query(query, Purpose::Search, "").unwrap(), ..PeopleFilter::default() };
    view.people(&filter, PeopleOrder::Name).unwrap().iter().any(|entry| entry.person.lmid == lmid)
}

#[test]
fn each_test_means_what_it_says() {
    let anna = PersonDetails {
        last_name: "Mu\u{308}ller".into(),
        email: "x@corp.example.other.test".into(),
        unvalidated_email: "x@corp.example".into(),
        title: "5*".into(),
        birth_date: "1990-03-31".parse().ok(),
        extensions: [("Grade", "9"), ("room", "attic"), ("badge", "007")]
            .into_iter()
            .map(|(name, value)| (name.into(), value.into()))
            .collect(),
        ..PersonDetails::default()
    };
    for (query, expected) in [
        ("EQUAL(lastName='Müller')", true),
        ("EQUAL(lastName='MÜLLER')", true),
        ("EQUAL(lastName='Muller')", false),
        ("EQUAL(lastName='M*')", false),
        ("STRING(lastName='Mu*')", false),
        ("STRING(lastName='m*l*r')", true),
        ("STRING(lastName='üller')", false),
        ("STRING(mailAddress='*@corp.example')", false),
        ("STRING(mailAddress='*@corp.example*')", true),
        ("STRING(title='*\\*')", true),
        ("STRING(lastName='*\\*')", false),
        ("STRING(mobile='*')", false),
        ("PRESENT(mobile)", false),
        ("NOT(EQUAL(mobile='1'))", true),
        ("LESS(extensions.grade=10)", true),
        ("EQUAL(extensions.badge='7')", false),
        ("EQUAL(securityClass='010')", true),
        ("AND(GREATER(birthDate='1990-03-30'), LESS(birthDate='1990-04-01'))", true),
        ("GREATER(birthDate='1990-03-31')", false),
        ("IN_UNIT('110')", true),
        ("IN_UNIT('120')", false),
        ("EQUAL(orgUnits='110')", false),
        ("EQUAL(orgUnits='110000002')", true),
        ("EQUAL(source='lm_registration')", true),
        ("HAS_ROLE('ims:myprofil_user')", true),
        ("HAS_ROLE('IMS:ROLE_ADMIN')", false),
        // A word is neither more nor less than a number.
        ("GREATER(extensions.room=3)", false),
        ("NOT(GREATER(extensions.room=3))", false),
        ("OR(GREATER(extensions.room=3), PRESENT(title))", true),
    ] {
        assert_eq!(matches(&SANDBOX, anna.clone(), query), expected, "{query}");
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_pattern_agrees_with_its_regular_expression(pattern in "[ab*]{0,5}", name in "[ab]{1,5}") {
        let expected = regex::Regex::new(&format!("^{}$", pattern.replace('*', ".*"))).unwrap().is_match(&name);
        let details = PersonDetails { last_name: name, ..PersonDetails::default() };
        prop_assert_eq!(matches(&SANDBOX, details, &format!("STRING(lastName='{pattern}')")), expected);
    }
}
