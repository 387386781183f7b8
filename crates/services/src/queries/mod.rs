//! Checking a query, which reports either its number of matches or its error.

use api::queries::*;
use async_trait::async_trait;
use model::{Problem, Result};

use crate::runtime::Service;

#[async_trait]
impl Queries for Service {
    async fn check(&self, QueryCheck { query, purpose }: QueryCheck) -> Result<Verdict> {
        let view = self.view_for(purpose.permission()).await?;
        let problem = match view.query(&query, purpose, "") {
            Ok(Some(query)) => return view.count_matches(&query, purpose).map(Verdict::Matches),
            Ok(None) => Problem::QueryNeedsTest { column: 1 },
            Err(refusal) => refusal.problem,
        };
        Ok(Verdict::Wrong { code: problem.code(), message: problem.message(self.language), column: problem.column() })
    }
}
