//! The entity browser, which shows stored records and the links between them.

use api::Link;
use api::browser::*;
use async_trait::async_trait;
use model::paging::Page;
use model::query::Purpose;
use model::records::{Key, Kind, Record};
use model::search::{Terms, fold};
use model::{Permission, Problem, Result};
use rules::View;

use crate::runtime::Service;

#[async_trait]
impl Browser for Service {
    async fn search(&self, search: EntitySearch) -> Result<Page<Link>> {
        let (view, kind) = (self.view_for(Permission::EntityBrowser).await?, search.kind.unwrap_or(Kind::Person));
        let query = view.query(&search.query, Purpose::Browse(kind), "").map_err(|refusal| refusal.at("query"))?;
        let mut records = view.browse(kind, &Terms::parse(&search.text)?, query.as_ref())?;
        records.sort_by_cached_key(|record| sort_key(&view, record, search.order));
        Ok(search.page(records).map(|record| link(&view, &record)))
    }

    async fn get(&self, key: Key) -> Result<Entity> {
        let view = self.view().await?;
        let record = view.stored(&key)?;
        Ok(Entity { link: link(&view, &record), fields: record.stored_fields() })
    }

    async fn edges(&self, search: EdgeSearch) -> Result<Page<EdgeRow>> {
        let (view, terms) = (self.view_for(Permission::EntityBrowser).await?, Terms::parse(&search.text)?);
        let key = search.entity.as_ref().ok_or_else(|| Problem::Required.at("entity"))?;
        let mut edges = if search.incoming { view.edges_to(key) } else { view.edges_from(key) }?;
        edges.retain(|edge| terms.found_among([view.caption(&edge.other).as_str(), edge.field]));
        edges
            .sort_by_cached_key(|edge| (edge.other.key().kind, edge.field, sort_key(&view, &edge.other, search.order)));
        Ok(search.page(edges).map(|edge| EdgeRow { field: edge.field.to_owned(), other: link(&view, &edge.other) }))
    }
}

fn link(view: &View, record: &Record) -> Link {
    let Key { kind, id } = record.key();
    Link { kind, id, name: view.caption(record) }
}

fn sort_key(view: &View, record: &Record, order: EntityOrder) -> (String, usize, String) {
    let id = record.key().id;
    (if order == EntityOrder::Name { fold(&view.caption(record)) } else { String::new() }, id.len(), id)
}
