use proptest::prelude::*;
use rasn_ldap::{Filter as Given, *};

use super::{Attribute, Entry, Filter, Operation, Reply, ReplyKind, Request, Search, message_length, write_entry};

struct Anna(Vec<String>);

impl Entry for Anna {
    fn values(&self, attribute: Attribute) -> Vec<String> {
        match attribute {
            Attribute::CommonName => vec!["Anna  Müller".into()],
            Attribute::UidNumber => vec!["1000".into()],
            Attribute::Created => vec!["20300301090000Z".into()],
            Attribute::MemberOf => vec!["cn=Admin,ou=groups,dc=rolebook".into()],
            Attribute::Description => self.0.clone(),
            _ => Vec::new(),
        }
    }
}

fn encoded(filter: Given, attributes: &[&str]) -> Vec<u8> {
    let (scope, aliases) = (SearchRequestScope::WholeSubtree, SearchRequestDerefAliases::NeverDerefAliases);
    let names = attributes.iter().map(|name| (*name).into()).collect();
    let search = SearchRequest::new("".into(), scope, aliases, 0, 0, false, filter, names);
    rasn::ber::encode(&LdapMessage::new(1, ProtocolOp::SearchRequest(search))).unwrap()
}

fn search(filter: Given, attributes: &[&str]) -> Search {
    let Operation::Search(search) = Request::decode(&encoded(filter, attributes)).unwrap().operation else { panic!() };
    search
}

fn pair(name: &str, value: &str) -> AttributeValueAssertion {
    AttributeValueAssertion::new(name.into(), value.as_bytes().into())
}

fn equal(name: &str, value: &str) -> Given {
    Given::EqualityMatch(pair(name, value))
}

fn like(start: &str, part: &str, end: &str) -> Given {
    let [start, part, end] = [start, part, end].map(|text| text.as_bytes().into());
    let pieces = vec![SubstringChoice::Initial(start), SubstringChoice::Any(part), SubstringChoice::Final(end)];
    Given::Substrings(SubstringFilter::new("cn".into(), pieces))
}

#[test]
fn values_compare_by_their_syntax_and_an_unknown_attribute_is_undefined() {
    let (unknown, known) = (|| equal("sudoUser", "x"), || equal("commonName", " anna mu\u{308}ller"));
    for (filter, outcome) in [
        (known(), Some(true)),
        (equal("cn", "anna muller"), Some(false)),
        (equal("memberOf", "CN=admin, OU=Groups , dc=Rolebook"), Some(true)),
        (equal("uidNumber", "ten"), None),
        (Given::GreaterOrEqual(pair("uidNumber", "999")), Some(true)),
        (Given::GreaterOrEqual(pair("createTimestamp", "20300301100000.0+0100")), Some(true)),
        (Given::LessOrEqual(pair("createTimestamp", "203003010859Z")), Some(false)),
        (like("AN", "mü", "er"), Some(true)),
        (like("anna", "a", "er"), Some(false)),
        (!unknown(), None),
        (!Given::Present("sudoUser".into()), Some(true)),
        (Given::Or(vec![unknown(), known()].into()), Some(true)),
        (Given::And(vec![unknown(), known()].into()), None),
        (!Given::And(vec![unknown(), !known()].into()), Some(true)),
    ] {
        assert_eq!(search(filter.clone(), &[]).filter.test(&Anna(Vec::new())), outcome, "{filter:?}");
    }
}

#[test]
fn stars_pluses_and_names_choose_the_attributes() {
    let chosen = |names: &[&str]| {
        let all = search(equal("cn", ""), names).attributes;
        [Attribute::Uid, Attribute::EntryUuid].map(|attribute| all.contains(&attribute))
    };
    assert_eq!([chosen(&[]), chosen(&["*"]), chosen(&["UID", "unknown"])], [[true, false]; 3]);
    assert_eq!([chosen(&["+"]), chosen(&["*", "entryuuid"]), chosen(&["1.1"])], [[false, true], [true; 2], [false; 2]]);
}

#[test]
fn a_message_past_a_limit_is_refused_before_it_is_decoded() {
    let nested = |depth: usize| encoded((0..depth).fold(equal("cn", "a"), |inner, _| !inner), &[]);
    assert!(Request::decode(&nested(25)).is_ok());
    assert!(Request::decode(&nested(40)).unwrap_err().words.contains("too deep"));
    let wide = Given::Or((0..700).map(|number| equal("uid", &number.to_string())).collect::<Vec<_>>().into());
    assert!(Request::decode(&encoded(wide, &[])).is_err());
    assert!(message_length(&[0x30, 0x84, 0x7F, 0, 0, 0]).unwrap_err().words.contains("at most"));
    assert!(message_length(b"GET / HTTP/1.1").is_err() && message_length(&[0x30, 0x80]).is_err());
    let whole = nested(1);
    assert!((0..whole.len()).all(|length| message_length(&whole[..length]) == Ok(None)));
    assert_eq!(message_length(&whole.repeat(2)), Ok(Some(whole.len())));
}

#[test]
fn a_part_of_a_filter_that_cannot_be_read_is_not_just_left_out() {
    let mut bytes = encoded(Given::And(vec![equal("uid", "a"), equal("memberOf", "cn=a")].into()), &[]);
    let at = bytes.windows(8).position(|part| part == b"memberOf").unwrap();
    bytes[at] = 0xFF;
    assert!(Request::decode(&bytes).is_err());
}

#[test]
fn only_equal_values_narrow_the_candidates() {
    let having = |attribute: Attribute, key: &str| (attribute == Attribute::Uid).then(|| [key.len() as u32].into());
    let candidates = |filter: Given| Filter::of(&filter).candidates(&having).map(Vec::from_iter);
    assert_eq!(candidates(Given::And(vec![equal("cn", "a"), equal("uid", "ab")].into())), Some(vec![2]));
    assert_eq!(candidates(Given::Or(vec![equal("uid", "a"), equal("uid", "ab")].into())), Some(vec![1, 2]));
    assert_eq!(
        [candidates(Given::Or(vec![equal("uid", "a"), equal("cn", "")].into())), candidates(!equal("uid", "a"))],
        [None, None]
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(7), ..ProptestConfig::with_cases(64) })]

    #[test]
    fn another_decoder_reads_what_is_written(id in 0..1_u32 << 31, shift in 0..31, length in 0..400_usize, scale in 0..3_usize) {
        let (id, value, mut output) = (id >> shift, "x".repeat(length * [1, 1, 200][scale]), Vec::new());
        write_entry(&mut output, id, &search(equal("cn", ""), &["description"]), "uid=anna", &Anna(vec![value.clone()]));
        let values = vec![PartialAttribute::new("description".into(), vec![value.as_bytes().into()].into())];
        let entry = ProtocolOp::SearchResEntry(SearchResultEntry::new("uid=anna".into(), values));
        prop_assert_eq!(output, rasn::ber::encode(&LdapMessage::new(id, entry)).unwrap());

        let (mut output, result) = (Vec::new(), LdapResult::new(ResultCode::Success, "".into(), "".into()));
        Reply { id, kind: ReplyKind::Search }.write(&mut output, Ok(()));
        let done = LdapMessage::new(id, ProtocolOp::SearchResDone(SearchResultDone(result)));
        prop_assert_eq!(rasn::ber::decode::<LdapMessage>(&output).unwrap(), done);
    }
}
