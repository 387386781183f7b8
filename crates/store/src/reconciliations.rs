//! Each target's latest reconciliation, and its findings.

use model::accounts::{Finding, FindingKind, Reconciliation};
use model::records::TargetId;

use crate::connections::{own_row, part_key, part_row};
use crate::{Store, StoreResult, rows};

const FINDINGS_PER_COMMIT: usize = 250;

impl Store {
    pub async fn reconciliation(&self, target: TargetId) -> StoreResult<Option<Reconciliation>> {
        self.own_content("reconciliation", target.0).await
    }

    pub async fn keep_reconciliation(&self, target: TargetId, reconciliation: &Reconciliation) -> StoreResult<()> {
        self.upsert(vec![own_row("reconciliation", target.0, reconciliation)]).await
    }

    pub async fn replace_findings(&self, target: TargetId, findings: &[Finding]) -> StoreResult<()> {
        self.delete_parts("finding", target.0).await?;
        let row = |(position, finding): (u32, &Finding)| {
            let mut row = part_row("finding", target.0, position, finding);
            row.insert("person", rows::plain(finding.person));
            row
        };
        let all: Vec<_> = (0..).zip(findings).map(row).collect();
        for part in all.chunks(FINDINGS_PER_COMMIT) {
            self.upsert(part.to_vec()).await?;
        }
        Ok(())
    }

    /// Each with its position.
    pub async fn findings(&self, target: TargetId, kind: FindingKind) -> StoreResult<Vec<(u32, Finding)>> {
        let statement =
            "SELECT VALUE [id[1], content] FROM type::record('finding', $first..$end) WHERE content.kind = $kind";
        let values =
            [("first", rows::plain([target.0])), ("end", rows::plain([target.0 + 1])), ("kind", rows::plain(kind))];
        self.fetch(statement, values).await
    }

    pub async fn finding(&self, target: TargetId, position: u32) -> StoreResult<Option<Finding>> {
        self.fetch("RETURN $row.content", [("row", rows::link("finding", part_key(target.0, position)))]).await
    }

    pub async fn mark_resolved(&self, target: TargetId, position: u32) -> StoreResult<()> {
        let row = rows::link("finding", part_key(target.0, position));
        self.run("UPDATE $row SET content.is_resolved = true RETURN NONE", [("row", row)]).await.map(drop)
    }
}
