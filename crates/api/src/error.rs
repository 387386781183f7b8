use std::fmt;

use model::{Language, Problem, Refusal, RefusalKind, Result};
use serde::{Deserialize, Serialize};

pub type ApiResult<T> = Result<T, ApiError>;

/// The body of every answer that is not a success.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ApiError {
    pub kind: RefusalKind,
    pub code: String,
    pub message: String,
    pub fields: Vec<FieldError>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct FieldError {
    pub field: String,
    pub code: String,
    pub message: String,
}

/// Why an action is not on offer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Reason {
    pub code: String,
    pub message: String,
}

impl Reason {
    /// One that the app finds itself, and that has no code.
    pub fn local(message: String) -> Self {
        Self { code: String::new(), message }
    }

    pub fn against<T>(decision: Result<T>, language: Language) -> Option<Self> {
        decision.err().map(|refusal| Self::of(&refusal.problem, language))
    }

    pub fn of(problem: &Problem, language: Language) -> Self {
        Self { code: problem.code(), message: problem.message(language) }
    }
}

impl ApiError {
    pub fn new(refusal: &Refusal, language: Language) -> Self {
        let describe = |(field, problem): &(String, Problem)| FieldError {
            field: field.clone(),
            code: problem.code(),
            message: problem.message(language),
        };
        Self {
            kind: refusal.problem.kind(),
            code: refusal.problem.code(),
            message: refusal.problem.message(language),
            fields: refusal.fields.iter().map(describe).collect(),
        }
    }

    pub fn is(&self, problem: &Problem) -> bool {
        self.code == problem.code()
    }
}

impl From<Problem> for ApiError {
    fn from(problem: Problem) -> Self {
        Self::new(&problem.into(), Language::English)
    }
}

impl fmt::Display for ApiError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}
