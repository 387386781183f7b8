//! The preview of a move or a merge, and merging in batches.

use api::Reason;
use api::organizations::{Organizations, ReorganizationPreview, ScopeShift, UnitMerge};
use api::undo::RunKind;
use model::records::{Kind, UnitId};
use model::{Problem, Result};
use rules::Transaction;
use rules::organizations::Reorganization;

use crate::present;
use crate::runtime::{BATCH, Operation, Service};

impl Service {
    pub(super) async fn preview_reorganization(
        &self,
        id: UnitId,
        change: impl FnOnce(&mut Transaction, &UnitId) -> Result + Send + 'static,
    ) -> Result<ReorganizationPreview> {
        let view = self.view().await?;
        let preview = move || {
            let mut trial = Transaction::new(view.clone());
            change(&mut trial, &id)?;
            let Reorganization { people, sub_units, roles, administrators } = trial.reorganization_since(&view, &id);
            let administrator = |shift: rules::organizations::ScopeShift| {
                let administrator = present::link(&view, Kind::Person, shift.administrator)?;
                Some(ScopeShift { administrator, gains: shift.gains, loses: shift.loses })
            };
            let is_kept = trial.unit(&id).is_ok_and(|unit| unit.locked);
            let source = view.unit(&id)?.imported.as_ref().map(|origin| origin.source);
            Ok(ReorganizationPreview {
                people,
                sub_units,
                roles: present::role_shifts(&view, &trial, roles),
                administrators: administrators.into_iter().filter_map(administrator).collect(),
                stays_because: is_kept.then(|| Reason::of(&Problem::NamedAfterMerge, view.language)),
                source: source.and_then(|source| present::link(&view, Kind::Source, source)),
            })
        };
        self.node.scan(preview).await
    }

    /// Tries the whole merge first, so that a refusal changes nothing. After a kill, merging again does the rest.
    pub(super) async fn merge_in_batches(&self, merge: UnitMerge) -> Result {
        let operation = Operation::on("organizations/merge", Kind::Unit, &merge.id);
        if let Err(refusal) = self.preview_merge(merge.clone()).await {
            return self.record_refusal(&operation, &refusal).await.and(Err(refusal));
        }
        let service = self.in_run(RunKind::Merge, self.new_run_id());
        let step = |transaction: &mut Transaction| transaction.merge_unit(&merge.id, &merge.into, BATCH);
        while !service.write_once(operation.clone(), step).await? {}
        Ok(())
    }
}
