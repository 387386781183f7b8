//! A cache for the reads that every request makes. It is cleared whenever any other statement finishes.
//!
//! It works only for the embedded database, where all statements pass through this process. A write clears the cache
//! before it returns, so no cached result is older than an acknowledged change.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use surrealdb::types::Value;

/// A flood of unknown tokens must not fill the memory.
const ANSWER_LIMIT: usize = 1000;

#[derive(Default)]
pub struct ReadCache(Mutex<Generation>);

/// One generation of the cache. Clearing the cache starts the next.
#[derive(Default)]
struct Generation {
    number: u64,
    answers: HashMap<String, Vec<Value>>,
}

impl ReadCache {
    fn generation(&self) -> MutexGuard<'_, Generation> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn clear(&self) {
        let mut generation = self.generation();
        generation.number += 1;
        generation.answers.clear();
    }

    pub async fn answer<E>(
        &self,
        key: &str,
        ask: impl Future<Output = Result<Vec<Value>, E>>,
    ) -> Result<Vec<Value>, E> {
        let asked_in = {
            let generation = self.generation();
            if let Some(answer) = generation.answers.get(key) {
                return Ok(answer.clone());
            }
            generation.number
        };
        let answer = ask.await?;
        let mut generation = self.generation();
        if generation.number == asked_in && generation.answers.len() < ANSWER_LIMIT {
            generation.answers.insert(key.to_owned(), answer.clone());
        }
        Ok(answer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn an_answer_lasts_until_another_statement_ends_even_one_that_overtook_it() {
        let read_cache = ReadCache::default();
        let ask = async |stored: bool, is_overtaken: bool| {
            let read = async {
                if is_overtaken {
                    read_cache.clear();
                }
                Ok::<_, ()>(vec![Value::Bool(stored)])
            };
            read_cache.answer("token", read).await.unwrap() == [Value::Bool(true)]
        };
        assert!(ask(true, false).await);
        assert!(ask(false, false).await);
        read_cache.clear();
        assert!(ask(true, true).await);
        assert!(!ask(false, false).await);
    }
}
