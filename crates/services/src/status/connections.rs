//! What is yet to reach each target and webhook.

use api::Link;
use api::status::ConnectionStatus;
use model::records::{Kind, TargetState};
use model::{Permission, Result};
use rules::View;

use crate::runtime::Service;

impl Service {
    pub(crate) async fn connection_statuses(&self, view: &View) -> Result<Vec<ConnectionStatus>> {
        let mut statuses = Vec::new();
        if !view.allows(Permission::System) {
            return Ok(statuses);
        }
        let link = |kind: Kind, id: u32, name: &String| Link { kind, id: id.to_string(), name: name.clone() };
        for target in view.targets()?.filter(|target| target.state != TargetState::Draft) {
            statuses.push(ConnectionStatus {
                connection: link(Kind::Target, target.id.0, &target.details.name),
                is_paused: target.state == TargetState::Paused,
                backlog: self.target_progress(view, target).await?.backlog,
            });
        }
        for webhook in view.webhooks()? {
            statuses.push(ConnectionStatus {
                connection: link(Kind::Webhook, webhook.id.0, &webhook.details.name),
                is_paused: webhook.details.paused,
                backlog: self.webhook_backlog(webhook.id).await?,
            });
        }
        Ok(statuses)
    }
}
