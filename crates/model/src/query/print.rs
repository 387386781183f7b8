//! Prints a query as text that parses back to the same query.

use std::fmt::{Display, Formatter, Result};

use super::{Operator, Query};

fn quoted(value: &str) -> String {
    format!("'{}'", value.replace('\'', "''"))
}

impl Display for Query {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> Result {
        let list = |parts: &[Query]| parts.iter().map(Query::to_string).collect::<Vec<_>>().join(", ");
        let (keyword, inside) = match self {
            Self::Compare(comparison) => {
                let keyword = match comparison.operator {
                    Operator::Equal => "EQUAL",
                    Operator::Pattern => "STRING",
                    Operator::Greater => "GREATER",
                    Operator::Less => "LESS",
                };
                (keyword, format!("{}={}", comparison.attribute.name, quoted(comparison.value())))
            }
            Self::Present(attribute) => ("PRESENT", attribute.name.clone()),
            Self::InUnit(id) => ("IN_UNIT", quoted(id.as_str())),
            Self::HasRole(name) => ("HAS_ROLE", quoted(name)),
            Self::And(parts) => ("AND", list(parts)),
            Self::Or(parts) => ("OR", list(parts)),
            Self::Not(inner) => ("NOT", inner.to_string()),
        };
        write!(formatter, "{keyword}({inside})")
    }
}
