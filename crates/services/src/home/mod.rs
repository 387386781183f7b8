//! The work that waits for an administrator.

use api::Nothing;
use api::home::*;
use async_trait::async_trait;
use model::overview::Attention;
use model::records::{Kind, Lmid, ReviewState};
use model::search::Terms;
use model::{Permission, Result};
use rules::View;

use crate::present;
use crate::runtime::Service;

const FIRST_STEPS: [Kind; 4] = [Kind::Unit, Kind::Person, Kind::Application, Kind::Role];
const LOCKED_OUT_SHOWN: usize = 20;

#[async_trait]
impl Home for Service {
    async fn get(&self, _: Nothing) -> Result<HomeView> {
        let view = self.reading_view_for(Permission::Lookup).await?;
        let administered = view.clone().for_administering();
        let unlockable = |lmid: Lmid| {
            let entry = view.person_to_help(lmid).ok().filter(|entry| view.may_help(entry).is_ok())?;
            Some(present::person_link(&entry.person))
        };
        let mut connections = self.connection_statuses(&administered).await?;
        connections.retain(|status| status.backlog.is_stuck());
        let requests = administered.requests().unwrap_or_default();
        let reviews = administered.reviews(&Terms::default()).unwrap_or_default();
        let governed = administered.all_governed(&Terms::default()).unwrap_or_default();
        Ok(HomeView {
            open_requests: requests.iter().filter(|case| administered.may_decide(case).is_ok()).count(),
            held_reviews: reviews.iter().filter(|review| review.state == ReviewState::Held).count(),
            policies_with_leavers: governed.iter().filter(|it| !administered.gone_from(it.own).is_empty()).count(),
            locked_out: self
                .node
                .locked_out()
                .await?
                .into_iter()
                .filter_map(unlockable)
                .take(LOCKED_OUT_SHOWN)
                .collect(),
            sources: self.source_alerts(&administered).await?,
            connections,
            first_steps: first_steps(&view),
            attention: self.node.scan(move || Ok(attention(&view))).await?,
        })
    }
}

fn attention(view: &View) -> Vec<(Attention, usize)> {
    use Attention::*;
    if view.allows(Permission::People) {
        view.attention_counts([ErasureRequested, RolesToCheck, ManagerLeft, InConflict, EndingSoon]).into()
    } else if view.allows(Permission::History) {
        view.attention_counts([InConflict]).into()
    } else {
        Vec::new()
    }
}

/// Empty once all of them are done.
fn first_steps(view: &View) -> Vec<(Kind, bool)> {
    let steps: Vec<(Kind, bool)> =
        FIRST_STEPS.into_iter().filter_map(|kind| Some((kind, view.has_own(kind).ok()?))).collect();
    if steps.iter().all(|(_, is_done)| *is_done) { Vec::new() } else { steps }
}
