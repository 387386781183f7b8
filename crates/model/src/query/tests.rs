//! Reading, printing and completing queries.

use proptest::prelude::*;

use super::*;
use crate::Language;
use crate::records::Configuration;
use crate::testing::seeded;

fn vocabulary(purpose: Purpose) -> Vocabulary {
    let extensions = vec!["grade:Grade:integer".parse().unwrap()];
    Vocabulary::new(purpose, &Configuration { extensions, ..Configuration::default() })
}

fn read(text: &str) -> Result<String, (String, Option<usize>)> {
    parse(text, &vocabulary(Purpose::Search))
        .map(|query| query.to_string())
        .map_err(|problem| (problem.code(), problem.column()))
}

#[test]
fn takes_any_case_brackets_blanks_and_quotes() {
    for (typed, meant) in [
        ("EQUAL(lastName='Müller')", "EQUAL(lastName='Müller')"),
        ("(STRING (mailAddress='*@gmail.com'))", "STRING(mailAddress='*@gmail.com')"),
        ("equal( LAST_NAME = ‘O’Connor’ )", "EQUAL(lastName='O’Connor')"),
        ("Equal(email=„a@example.org“)", "EQUAL(mailAddress='a@example.org')"),
        ("EQUAL(lastName=\"O'Brien\")", "EQUAL(lastName='O''Brien')"),
        (
            "and(greater(class>29),\n not((present(Extensions.Room))))",
            "AND(GREATER(securityClass='29'), NOT(PRESENT(extensions.Room)))",
        ),
        (
            "OR(in_unit(026), has_role('erp:pay'), LESS(birthDate=2000-01-01))",
            "OR(IN_UNIT('026'), HAS_ROLE('erp:pay'), LESS(birthDate='2000-01-01'))",
        ),
    ] {
        assert_eq!(read(typed), Ok(meant.to_owned()));
    }
}

#[test]
fn an_error_points_at_its_column() {
    for (typed, code, column) in [
        ("", "query_needs_test", 1),
        ("LIKE(lastName='a')", "query_needs_test", 1),
        ("EQUAL(surname='a')", "query_unknown_attribute", 7),
        ("EQUAL(unvalidatedEmail='a@example.org')", "query_unknown_attribute", 7),
        ("EQUAL(lastName 'a')", "query_needs_sign", 16),
        ("EQUAL(lastName=Müller)", "query_needs_value", 16),
        ("EQUAL(lastName='Müller)", "query_quote_open", 16),
        ("EQUAL(lastName='Müller'", "query_needs_sign", 24),
        ("EQUAL(lastName='ü') OR", "query_goes_on", 21),
        ("AND(EQUAL(title='a', EQUAL(title='b'))", "query_needs_sign", 20),
        ("AND()", "query_needs_test", 5),
        ("EQUAL(status='aktiv')", "query_needs_one_of", 14),
        ("GREATER(extensions.grade='high')", "query_needs_number", 26),
        ("LESS(birthDate='31.03.1990')", "query_needs_date", 16),
        ("HAS_ROLE('pay')", "query_unknown_role", 10),
    ] {
        assert_eq!(read(typed), Err((code.to_owned(), Some(column))), "{typed}");
    }
}

#[test]
fn length_and_nesting_are_limited() {
    let nested = |depth: usize| format!("{}PRESENT(title){}", "NOT(".repeat(depth - 1), ")".repeat(depth - 1));
    assert!(read(&nested(NESTING_LIMIT)).is_ok());
    assert_eq!(read(&nested(NESTING_LIMIT + 1)).unwrap_err().0, "query_too_deep");
    let long = |length: usize| format!("EQUAL(title='{}')", "ü".repeat(length - 15));
    assert!(read(&long(QUERY_LIMIT)).is_ok());
    assert_eq!(read(&long(QUERY_LIMIT + 1)).unwrap_err().0, "too_long");
}

#[test]
fn an_assignment_filter_is_kept_from_roles_and_a_privileged_one_from_what_people_edit() {
    let problem = |text, purpose| parse(text, &vocabulary(purpose)).err().map(|problem| problem.code());
    assert_eq!(problem("NOT(HAS_ROLE('a:b'))", Purpose::Assignment).unwrap(), "query_roles_barred");
    assert_eq!(problem("PRESENT(mobile)", Purpose::Assignment), None);
    assert_eq!(problem("PRESENT(mobile)", Purpose::PrivilegedAssignment).unwrap(), "query_self_edited");
    assert_eq!(problem("PRESENT(mailAddress)", Purpose::PrivilegedAssignment), None);
}

#[test]
fn suggests_what_can_follow() {
    let words = |typed| suggest(typed, &vocabulary(Purpose::Assignment)).words;
    assert_eq!(words("AND(in"), ["IN_UNIT('", "STRING("]);
    assert_eq!(words("EQUAL(name"), ["lastName='", "firstName='", "username='"]);
    assert_eq!(words("PRESENT(ext"), ["extensions.grade)", "extensions."]);
    assert_eq!(words("EQUAL(status='dis"), ["disabled')"]);
    assert!(words("has").is_empty() && words("EQUAL(lastName='EQ").is_empty());
}

fn query() -> impl Strategy<Value = Query> {
    let value = "[a-zü*\\\\'\"‘’(), =]{0,8}";
    let attribute = prop::sample::select(vec!["lastName", "extensions.Room_1"])
        .prop_map(|name| Attribute { name: name.into(), sort: AttributeType::Text });
    let operator = prop::sample::select(vec![Operator::Equal, Operator::Pattern, Operator::Greater, Operator::Less]);
    let test = prop_oneof![
        (operator, attribute.clone(), value)
            .prop_map(|(operator, attribute, value)| Query::Compare(Comparison::new(operator, attribute, value))),
        attribute.prop_map(Query::Present),
        "[0-9]{1,9}".prop_map(|id| Query::InUnit(id.as_str().into())),
        "[a-z]{1,3}:[a-z:/]{1,5}".prop_map(Query::HasRole),
    ];
    test.prop_recursive(4, 24, 3, |inner| {
        let parts = || prop::collection::vec(inner.clone(), 1..4);
        prop_oneof![
            parts().prop_map(Query::And),
            parts().prop_map(Query::Or),
            inner.clone().prop_map(|inner| Query::Not(Box::new(inner)))
        ]
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn what_is_printed_reads_back_the_same(query in query()) {
        prop_assert_eq!(parse(&query.to_string(), &vocabulary(Purpose::Search)), Ok(query));
    }

    #[test]
    fn a_damaged_query_gets_a_column_inside_it(query in query(), place: prop::sample::Index, letter: char) {
        let mut letters: Vec<char> = query.to_string().chars().collect();
        *place.get_mut(&mut letters) = letter;
        let text: String = letters.iter().collect();
        suggest(&text, &vocabulary(Purpose::Search));
        if let Err(problem) = parse(&text, &vocabulary(Purpose::Search)) {
            let column = problem.column().unwrap();
            prop_assert!((1..=letters.len() + 1).contains(&column));
            let prefix = format!("Column {column}:");
            prop_assert!(problem.message(Language::English).starts_with(&prefix));
        }
    }
}

#[test]
fn inserted_organizations_are_alternatives_and_anything_else_narrows() {
    let unit = |id: &str| Query::InUnit(id.into());
    let two = unit("1").joined_with(unit("2"));
    assert_eq!(two.to_string(), "OR(IN_UNIT('1'), IN_UNIT('2'))");
    let more = two.joined_with(Query::HasRole("a:b".into())).joined_with(unit("3"));
    assert_eq!(more.to_string(), "AND(OR(IN_UNIT('1'), IN_UNIT('2'), IN_UNIT('3')), HAS_ROLE('a:b'))");
}
