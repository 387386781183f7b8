//! Reading and setting the policies of applications, roles and business roles.

use api::Reason;
use api::policies::*;
use async_trait::async_trait;
use model::Result;
use model::paging::Page;
use model::records::*;
use model::search::{Terms, fold};
use rules::View;
use rules::policies::Governed;

use crate::present;
use crate::runtime::{Operation, Service};

#[async_trait]
impl Policies for Service {
    async fn get(&self, key: Key) -> Result<PolicyView> {
        let view = self.reading_view().await?;
        Ok(policy_view(&view, view.governed(&key)?))
    }

    async fn search(&self, search: PolicySearch) -> Result<Page<PolicyView>> {
        let view = self.view().await?;
        let mut found = view.all_governed(&Terms::parse(&search.text)?)?;
        found.retain(|governed| !search.with_leavers || !view.gone_from(governed.own).is_empty());
        found.sort_by_cached_key(|Governed { key, name, application, .. }| {
            let group = application.map_or_else(|| key.clone(), |id| Key::new(Kind::Application, id));
            let is_built_in = group == Key::new(Kind::Application, ApplicationId::BUILT_IN);
            (is_built_in, group.kind, fold(&view.name_of(&group).unwrap_or_default()), key.kind, fold(name))
        });
        Ok(search.page(found).map(|governed| policy_view(&view, governed)))
    }

    async fn set(&self, PolicyChange { subject, policy, before }: PolicyChange) -> Result {
        self.write_idempotent(Operation::on("policies/set", subject.kind, &subject.id), |transaction| {
            transaction.set_policy(&subject, before.as_ref(), policy.clone())
        })
        .await
    }
}

fn policy_view(view: &View, Governed { key, name, own, application, effective }: Governed<'_>) -> PolicyView {
    let effective =
        AccessPolicy { owners: effective.owners.clone(), risk: effective.risk, stages: effective.stages.to_vec() };
    let people = effective.people().filter_map(|lmid| present::link(view, Kind::Person, lmid));
    let roles = effective.stages.iter().filter_map(|stage| present::link(view, Kind::Role, stage.role?));
    PolicyView {
        application: application.and_then(|id| present::link(view, Kind::Application, id)),
        policy: own.clone(),
        names: people.chain(roles).collect(),
        gone: Vec::from_iter(view.gone_from(&effective)),
        cannot_edit: Reason::against(view.may_set_policy(&key), view.language),
        subject: api::Link { kind: key.kind, id: key.id, name },
        effective,
    }
}
