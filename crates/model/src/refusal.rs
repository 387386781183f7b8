//! The error for a refused action: the reason, and the fields that it concerns.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Language, Problem};

pub type Result<T = (), E = Refusal> = std::result::Result<T, E>;

/// The families of problems. Each has one HTTP status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum RefusalKind {
    Invalid,
    Unauthenticated,
    Forbidden,
    NotFound,
    Conflict,
    /// A save from an outdated version.
    Stale,
    TooLarge,
    Throttled,
    Unavailable,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    pub problem: Problem,
    pub fields: Vec<(String, Problem)>,
}

impl Problem {
    /// This problem as a refusal that points at one field.
    pub fn at(self, field: impl Into<String>) -> Refusal {
        Refusal { fields: vec![(field.into(), self.clone())], problem: self }
    }

    pub fn when(self, condition: bool) -> Result {
        if condition { Err(self.into()) } else { Ok(()) }
    }

    pub fn unless(self, condition: bool) -> Result {
        self.when(!condition)
    }
}

impl Refusal {
    /// Points a refusal at the field whose value led to it.
    pub fn at(self, field: impl Into<String>) -> Self {
        self.problem.at(field)
    }

    /// The problem of the first field or, if no field is named, the overall problem.
    pub fn first_cause(self) -> Problem {
        self.fields.into_iter().next().map_or(self.problem, |(_, problem)| problem)
    }

    /// One line for places that have no form to show field messages in.
    pub fn describe(&self, language: Language) -> String {
        if self.fields.is_empty() {
            return self.problem.message(language);
        }
        let describe = |(field, problem): &(String, Problem)| format!("{field}: {}", problem.message(language));
        self.fields.iter().map(describe).collect::<Vec<_>>().join(" ")
    }
}

impl From<Problem> for Refusal {
    fn from(problem: Problem) -> Self {
        Self { problem, fields: Vec::new() }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.describe(Language::English))
    }
}

impl std::error::Error for Refusal {}
