//! Search filters, with their three values: true, false and undefined.

use std::collections::{BTreeMap, BTreeSet};

use model::records::contact::name_key;
use rasn_ldap::{AttributeValueAssertion, SubstringChoice, SubstringFilter};

use super::Attribute;
use super::schema::Syntax;

/// The values of one entry, worked out once for all parts of a filter. A group can have very many.
type KnownKeys = BTreeMap<Attribute, Vec<String>>;

/// Active Directory's rule for nested groups. Groups are not nested here, so it is plain equality.
const IN_CHAIN: &str = "1.2.840.113556.1.4.1941";

pub trait Entry {
    fn values(&self, attribute: Attribute) -> Vec<String>;

    /// Whether one of the values has this key. An entry with very many values can do better than this default.
    fn has(&self, attribute: Attribute, key: &str) -> bool {
        attribute.is_among(key, &self.values(attribute))
    }
}

/// Its values are [keys](Attribute::key).
#[derive(Clone, Debug, PartialEq)]
pub enum Filter {
    All(Vec<Filter>),
    Any(Vec<Filter>),
    Not(Box<Filter>),
    Present(Attribute),
    Equal(Attribute, String),
    AtLeast(Attribute, String),
    AtMost(Attribute, String),
    Like {
        attribute: Attribute,
        start: String,
        parts: Vec<String>,
        end: String,
    },
    /// It names an unknown attribute, or a value or a comparison that its attribute cannot have.
    Undefined,
}

impl Filter {
    pub(super) fn of(given: &rasn_ldap::Filter) -> Self {
        use rasn_ldap::Filter::*;
        match given {
            And(parts) => Self::All(parts.to_vec().into_iter().map(Self::of).collect()),
            Or(parts) => Self::Any(parts.to_vec().into_iter().map(Self::of).collect()),
            Not(inner) => Self::Not(Self::of(inner).into()),
            // No entry has an unknown attribute, so this is false and not undefined.
            Present(name) => Attribute::named(name).map_or(Self::Any(Vec::new()), Self::Present),
            EqualityMatch(assertion) | ApproxMatch(assertion) => Self::asserting(assertion, Self::Equal),
            GreaterOrEqual(assertion) => Self::asserting(assertion, Self::AtLeast),
            LessOrEqual(assertion) => Self::asserting(assertion, Self::AtMost),
            Substrings(pattern) => Self::like(pattern).unwrap_or(Self::Undefined),
            ExtensibleMatch(assertion) => match (&assertion.r#type, &assertion.matching_rule) {
                (Some(name), rule) if rule.as_ref().is_none_or(|rule| rule.0 == IN_CHAIN) => {
                    let plain = AttributeValueAssertion::new(name.clone(), assertion.match_value.clone());
                    Self::asserting(&plain, Self::Equal)
                }
                _ => Self::Undefined,
            },
            _ => Self::Undefined,
        }
    }

    pub(super) fn asserting(assertion: &AttributeValueAssertion, test: fn(Attribute, String) -> Self) -> Self {
        let (attribute, value) =
            (Attribute::named(&assertion.attribute_desc), str::from_utf8(&assertion.assertion_value));
        let known =
            attribute.zip(value.ok()).and_then(|(attribute, value)| Some(test(attribute, attribute.key(value)?)));
        known.unwrap_or(Self::Undefined)
    }

    fn like(pattern: &SubstringFilter) -> Option<Self> {
        let attribute = Attribute::named(&pattern.r#type).filter(|attribute| attribute.syntax() == Syntax::Text)?;
        let key = |bytes: &[u8]| str::from_utf8(bytes).ok().map(name_key);
        let (mut start, mut parts, mut end) = (String::new(), Vec::new(), String::new());
        for piece in &pattern.substrings {
            match piece {
                SubstringChoice::Initial(bytes) => start = key(bytes)?,
                SubstringChoice::Any(bytes) => parts.push(key(bytes)?),
                SubstringChoice::Final(bytes) => end = key(bytes)?,
                _ => return None,
            }
        }
        Some(Self::Like { attribute, start, parts, end })
    }

    /// `None` is undefined. A search returns an entry only for `Some(true)`.
    pub fn test(&self, entry: &impl Entry) -> Option<bool> {
        self.test_knowing(entry, &mut KnownKeys::new())
    }

    fn test_knowing(&self, entry: &impl Entry, known: &mut KnownKeys) -> Option<bool> {
        let mut any_key = |attribute: &Attribute, fits: &dyn Fn(&str) -> bool| {
            let keys = || {
                let values = entry.values(*attribute).into_iter();
                values.map(|value| attribute.key(&value).unwrap_or(value)).collect()
            };
            Some(known.entry(*attribute).or_insert_with(keys).iter().any(|key| fits(key)))
        };
        match self {
            Self::All(parts) => Self::until(false, parts, entry, known),
            Self::Any(parts) => Self::until(true, parts, entry, known),
            Self::Not(inner) => inner.test_knowing(entry, known).map(|outcome| !outcome),
            Self::Present(attribute) => any_key(attribute, &|_| true),
            Self::Equal(attribute @ Attribute::Modified, key) => any_key(attribute, &|own| own == key),
            Self::Equal(attribute, key) => Some(entry.has(*attribute, key)),
            Self::AtLeast(attribute, key) => any_key(attribute, &|own| own >= key.as_str()),
            Self::AtMost(attribute, key) => any_key(attribute, &|own| own <= key.as_str()),
            Self::Like { attribute, start, parts, end } => any_key(attribute, &|own| {
                let middle = own.strip_prefix(start.as_str()).and_then(|rest| rest.strip_suffix(end.as_str()));
                let after =
                    |rest: &'_ str| parts.iter().try_fold(rest, |rest, part| Some(rest.split_once(part)?.1)).is_some();
                middle.is_some_and(after)
            }),
            Self::Undefined => None,
        }
    }

    /// The first part with the deciding outcome settles it. Otherwise an undefined part makes the whole undefined.
    fn until(deciding: bool, parts: &[Self], entry: &impl Entry, known: &mut KnownKeys) -> Option<bool> {
        let mut whole = Some(!deciding);
        for part in parts {
            match part.test_knowing(entry, known) {
                Some(outcome) if outcome == deciding => return Some(deciding),
                Some(_) => {}
                None => whole = None,
            }
        }
        whole
    }

    /// The only entries that can match, given those that can have a value. `None`, there and here, stands for all.
    pub fn candidates(&self, having: &impl Fn(Attribute, &str) -> Option<BTreeSet<u32>>) -> Option<BTreeSet<u32>> {
        match self {
            Self::All(parts) => parts.iter().filter_map(|part| part.candidates(having)).min_by_key(BTreeSet::len),
            Self::Any(parts) => parts.iter().try_fold(BTreeSet::new(), |mut all, part| {
                all.append(&mut part.candidates(having)?);
                Some(all)
            }),
            Self::Equal(attribute, key) => having(*attribute, key),
            Self::Undefined => Some(BTreeSet::new()),
            Self::Not(_) | Self::Present(_) | Self::AtLeast(..) | Self::AtMost(..) | Self::Like { .. } => None,
        }
    }
}
