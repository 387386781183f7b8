//! Errors that arise in the browser, in the same form as those of the server.

use api::{ApiError, ApiResult};
use model::Problem;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{language, text};

/// An error that arose in the browser, worded in the user's language.
pub fn local_error(problem: Problem) -> ApiError {
    ApiError::new(&problem.into(), language::current())
}

pub fn decode<T: DeserializeOwned>(answer: Value) -> ApiResult<T> {
    model::json::read(&answer).ok_or_else(unreadable_answer)
}

pub fn unreadable_answer() -> ApiError {
    local_error(Problem::Failed { cause: text::answer_unreadable() })
}
