//! The answers to the reads that every request makes, kept until any other statement ends.
//!
//! Only for the embedded database, all of whose statements pass through this process. Since a write ends here before
//! its caller learns of it, no answer outlives an acknowledged change.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use surrealdb::types::Value;

/// A flood of unknown tokens must not fill the memory.
const ANSWER_LIMIT: usize = 1000;

#[derive(Default)]
pub struct Recall(Mutex<Era>);

/// The time between the ends of two other statements.
#[derive(Default)]
struct Era {
    number: u64,
    answers: HashMap<String, Vec<Value>>,
}

impl Recall {
    fn era(&self) -> MutexGuard<'_, Era> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn forget(&self) {
        let mut era = self.era();
        era.number += 1;
        era.answers.clear();
    }

    pub async fn answer<E>(
        &self,
        question: &str,
        ask: impl Future<Output = Result<Vec<Value>, E>>,
    ) -> Result<Vec<Value>, E> {
        let asked_in = {
            let era = self.era();
            if let Some(answer) = era.answers.get(question) {
                return Ok(answer.clone());
            }
            era.number
        };
        let answer = ask.await?;
        let mut era = self.era();
        if era.number == asked_in && era.answers.len() < ANSWER_LIMIT {
            era.answers.insert(question.to_owned(), answer.clone());
        }
        Ok(answer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn an_answer_lasts_until_another_statement_ends_even_one_that_overtook_it() {
        let recall = Recall::default();
        let ask = async |stored: bool, is_overtaken: bool| {
            let read = async {
                if is_overtaken {
                    recall.forget();
                }
                Ok::<_, ()>(vec![Value::Bool(stored)])
            };
            recall.answer("token", read).await.unwrap() == [Value::Bool(true)]
        };
        assert!(ask(true, false).await);
        assert!(ask(false, false).await);
        recall.forget();
        assert!(ask(true, true).await);
        assert!(!ask(false, false).await);
    }
}
