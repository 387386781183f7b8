//! Trying out a query. The permission that it needs depends on the query's purpose.

use model::query::Purpose;
use serde::{Deserialize, Serialize};

area! {
    Queries;
    /// A query that is wrong is an answer too, since this is called as one types.
    "queries/check" fn check(QueryCheck) -> Verdict;
    /// What is doubtful about a valid query: each extension that nobody has, with the nearest name.
    "queries/warnings" fn warnings(QueryCheck) -> Vec<String>;
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct QueryCheck {
    pub query: String,
    pub purpose: Purpose,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Within the caller's scope.
    Matches(usize),
    Wrong {
        code: String,
        message: String,
        column: Option<usize>,
    },
}
