//! The query language of business roles, segregation of duties, search, export and the entity browser.

mod evaluate;
mod parse;
mod print;
mod suggest;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use evaluate::Facts;
pub use parse::{NESTING_LIMIT, QUERY_LIMIT, Reference, parse, parse_resolving};
pub use suggest::{Suggestions, suggest};
pub use vocabulary::{Attribute, AttributeType, Purpose, Vocabulary};

use crate::records::UnitId;

#[derive(Clone, Debug, PartialEq)]
pub enum Query {
    Compare(Comparison),
    Present(Attribute),
    /// A member of this unit, or of one below it.
    InUnit(UnitId),
    /// `application:role`, by their technical names.
    HasRole(String),
    And(Vec<Query>),
    Or(Vec<Query>),
    Not(Box<Query>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Equal,
    /// Written `STRING`: a `*` in the value stands for any text.
    Pattern,
    Greater,
    Less,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Comparison {
    pub operator: Operator,
    pub attribute: Attribute,
    value: String,
    /// The value prepared for comparison: case-folded and, for a pattern, split at its wildcards.
    pieces: Vec<String>,
}

impl Comparison {
    pub fn new(operator: Operator, attribute: Attribute, value: String) -> Self {
        let key = evaluate::fold_case(&value);
        let pieces = if operator == Operator::Pattern { evaluate::split_at_wildcards(&key) } else { vec![key] };
        Self { operator, attribute, value, pieces }
    }

    pub fn value(&self) -> &str {
        &self.value
    }

    /// Whether this is an `EQUAL` test of that attribute with that value.
    pub fn names(&self, attribute: &str, value: &str) -> bool {
        self.operator == Operator::Equal
            && self.attribute.name == attribute
            && self.pieces == [evaluate::fold_case(value)]
    }
}

impl Query {
    /// Every test in the query, each with a flag that is false if an odd number of `NOT`s encloses it.
    pub fn tests(&self) -> Vec<(&Query, bool)> {
        match self {
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::tests).collect(),
            Self::Not(inner) => inner.tests().into_iter().map(|(test, positive)| (test, !positive)).collect(),
            test => vec![(test, true)],
        }
    }

    /// The attributes that the query compares or looks for.
    pub fn attributes(&self) -> impl Iterator<Item = &str> {
        self.tests().into_iter().filter_map(|(test, _)| match test {
            Self::Compare(Comparison { attribute, .. }) | Self::Present(attribute) => Some(attribute.name.as_str()),
            _ => None,
        })
    }

    /// The IDs of the units that it names, each once.
    pub fn units(&self) -> Vec<UnitId> {
        let mut units = Vec::new();
        for (test, _) in self.tests() {
            let named = match test {
                Self::InUnit(id) => Some(id.clone()),
                Self::Compare(test) if test.names("orgUnits", test.value()) => Some(test.value().into()),
                _ => None,
            };
            units.extend(named.filter(|id| !units.contains(id)));
        }
        units
    }

    /// Whether evaluating it needs the times at which people last signed in.
    pub fn needs_sign_ins(&self) -> bool {
        self.attributes().any(|name| matches!(name, "lastSignIn" | "daysWithoutSignIn"))
    }

    /// A copy of the query in which each test is replaced by what `replace` returns for it, if anything.
    pub fn rewritten(&self, replace: &impl Fn(&Query) -> Option<Query>) -> Self {
        let all = |parts: &[Query]| parts.iter().map(|part| part.rewritten(replace)).collect();
        match self {
            Self::And(parts) => Self::And(all(parts)),
            Self::Or(parts) => Self::Or(all(parts)),
            Self::Not(inner) => Self::Not(Box::new(inner.rewritten(replace))),
            test => replace(test).unwrap_or_else(|| test.clone()),
        }
    }

    /// Adds a condition with AND. A second organization is an alternative to the first, since few people are in both.
    pub fn joined_with(self, test: Self) -> Self {
        let is_unit = |part: &Self| matches!(part, Self::InUnit(_));
        let is_of_units = |part: &Self| is_unit(part) || matches!(part, Self::Or(parts) if parts.iter().all(is_unit));
        let mut parts = if let Self::And(parts) = self { parts } else { vec![self] };
        match parts.iter_mut().find(|part| is_unit(&test) && is_of_units(part)) {
            Some(units) => *units = Self::Or([units.clone().alternatives(), vec![test]].concat()),
            None => parts.push(test),
        }
        if parts.len() == 1 { parts.remove(0) } else { Self::And(parts) }
    }

    /// The operands of a top-level `OR`, or else the query itself.
    pub fn alternatives(self) -> Vec<Query> {
        match self {
            Self::Or(parts) => parts,
            single => vec![single],
        }
    }

    /// The reverse of [`Query::alternatives`].
    pub fn any_of(mut alternatives: Vec<Query>) -> Option<Self> {
        if alternatives.len() > 1 { Some(Self::Or(alternatives)) } else { alternatives.pop() }
    }
}
