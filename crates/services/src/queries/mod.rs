//! Checking a query, which reports either its number of matches or its error.

use api::queries::*;
use async_trait::async_trait;
use model::{Problem, Result};

use crate::runtime::Service;

#[async_trait]
impl Queries for Service {
    async fn check(&self, QueryCheck { query, purpose }: QueryCheck) -> Result<Verdict> {
        let view = self.ready_for_query(self.reading_view_for(purpose.permission()).await?, &query).await?;
        let problem = match view.query(&query, purpose, "") {
            Ok(Some(query)) => return view.count_matches(&query, purpose).map(Verdict::Matches),
            Ok(None) => Problem::QueryNeedsTest { column: 1 },
            Err(refusal) => refusal.problem,
        };
        Ok(Verdict::Wrong { code: problem.code(), message: problem.message(self.language), column: problem.column() })
    }

    async fn warnings(&self, QueryCheck { query, purpose }: QueryCheck) -> Result<Vec<String>> {
        let (view, language) = (self.reading_view_for(purpose.permission()).await?, self.language);
        let Ok(Some(query)) = view.query(&query, purpose, "") else { return Ok(Vec::new()) };
        let warning = move |(name, nearest): (String, Option<String>)| match nearest {
            Some(nearest) => Problem::UnknownExtensionNear { name, nearest }.message(language),
            None => Problem::UnknownExtension { name }.message(language),
        };
        self.node.scan(move || Ok(view.unknown_extensions(&query).into_iter().map(warning).collect())).await
    }
}
