//! Who held which roles at an earlier instant, or is going to at a later one.

use std::collections::{BTreeMap, BTreeSet};

use api::Link;
use api::assignments::{AssignmentView, Author};
use api::history::{Holding, HoldingSearch};
use model::Permission;
use model::history::{Action, PastChange};
use model::paging::Page;
use model::records::*;
use model::search::{Terms, fold};
use model::{Problem, Result};
use rules::View;
use rules::directory::Entry;
use rules::history::AuditedRole;
use store::{HistoryFilter, PastHolders};

use crate::present;
use crate::runtime::Service;

enum Held {
    Known(Lmid, AssignmentId),
    Erased(Box<Holding>),
}

impl Service {
    pub(super) async fn past_holdings(&self, search: &HoldingSearch) -> Result<Page<Holding>> {
        let (view, terms) = (self.reading_view_for(Permission::History).await?, Terms::parse(&search.text)?);
        let key = search.of.as_ref().ok_or_else(|| Problem::Required.at("of"))?;
        let held = match (key.kind, key.id.parse()) {
            (Kind::Person, Ok(lmid)) => {
                view.may_read_history(key)?;
                self.held_by(&view, Lmid(lmid), search.at, &terms).await?
            }
            (Kind::Role, Ok(id)) => {
                self.holders_of(&view, view.may_audit_holders(RoleId(id))?, search.at, terms).await?
            }
            _ => return Err(Problem::NotFound.into()),
        };
        // Only the people on this page are rebuilt as they were.
        let Page { total, items } = search.page(held);
        let people = items.iter().filter_map(|held| if let Held::Known(lmid, _) = held { Some(*lmid) } else { None });
        let past = self.past_view(&view, &people.collect(), search.at).await?;
        let holding = |held: Held| match held {
            Held::Erased(holding) => Some(*holding),
            Held::Known(lmid, id) => {
                let entry = view.audited_person(&past, lmid)?;
                let (assignment, role, state) = past.assignments(entry).find(|(assignment, ..)| assignment.id == id)?;
                let assignment = self.assignment_view(&past, entry, assignment, role, state);
                Some(Holding { person: present::person_link(&entry.person), assignment, erased: false })
            }
        };
        Ok(Page { total, items: items.into_iter().filter_map(holding).collect() })
    }

    /// Tag roles come first.
    async fn held_by(&self, view: &View, lmid: Lmid, at: Instant, terms: &Terms) -> Result<Vec<Held>> {
        let past = self.past_view(view, &[lmid].into(), at).await?;
        let Some(entry) = view.audited_person(&past, lmid).filter(|entry| entry.person.created_at <= at) else {
            return Ok(Vec::new());
        };
        let name = entry.person.details.display_name();
        let mut held = Vec::from_iter(past.assignments(entry));
        held.retain(|(_, role, _)| terms.found_among([name.as_str(), &role.details.name]));
        held.sort_by_key(|(_, role, _)| !role.details.tag);
        Ok(held.into_iter().map(|(assignment, ..)| Held::Known(lmid, assignment.id)).collect())
    }

    /// By the last names of that time. Erased people come last.
    async fn holders_of(&self, view: &View, role: AuditedRole, at: Instant, terms: Terms) -> Result<Vec<Held>> {
        let summaries = self.node.history_index.current(&self.node.store).await?;
        let PastHolders { assignments, mut renamed } = summaries.holders_at(&role, at, view.revision());
        renamed.retain(|lmid| assignments.binary_search_by_key(lmid, |(holder, _)| *holder).is_ok());
        let past = self.past_view(view, &renamed, at).await?;
        let Ok(role_name) = past.role(role.id()).map(|role| role.details.name.clone()) else { return Ok(Vec::new()) };

        let (today, then, wanted, name) = (view.clone(), past.clone(), terms.clone(), role_name.clone());
        let sorting = self.node.scan(move || {
            let (mut known, mut erased) = (Vec::new(), BTreeSet::new());
            for (lmid, id) in assignments {
                let Some(Entry { person, .. }) = today.audited_person(&then, lmid) else {
                    erased.extend(today.is_erased(lmid).then_some(lmid));
                    continue;
                };
                let is_wanted = || wanted.found_among([person.details.display_name().as_str(), &name]);
                if person.created_at <= at && (wanted.words().is_empty() || is_wanted()) {
                    known.push((fold(&person.details.last_name), lmid, id));
                }
            }
            known.sort_unstable();
            Ok((Vec::from_iter(known.into_iter().map(|(_, lmid, id)| Held::Known(lmid, id))), erased))
        });
        let (mut held, erased) = sorting.await?;
        // Nothing says in whose scope an erased person was, so only readers of the whole history see them.
        if !erased.is_empty() && view.allows(Permission::WholeHistory) {
            let found = self.erased_holdings(view, &past, &role, &erased, at).await?.into_iter();
            let found = found.filter(|holding| terms.found_among([holding.person.id.as_str(), &role_name]));
            held.extend(found.map(|holding| Held::Erased(holding.into())));
        }
        Ok(held)
    }

    /// The definitions and these people, as they were at the instant.
    async fn past_view(&self, view: &View, people: &BTreeSet<Lmid>, at: Instant) -> Result<View> {
        let people = view.may_rewind(people)?;
        let summaries = self.node.history_index.current(&self.node.store).await?;
        let newest_first = summaries.changes_to_undo(&people, at, view.revision());
        let changes = self.node.store.summarized(&newest_first).await?.into_iter().filter_map(|entry| {
            Some(PastChange { action: entry.action, key: entry.object?, person: entry.person, fields: entry.fields })
        });
        view.rewound(at, changes)
    }

    /// An erasure leaves only the times at which each assignment was granted, ended and withdrawn.
    async fn erased_holdings(
        &self,
        view: &View,
        past: &View,
        role: &AuditedRole,
        erased: &BTreeSet<Lmid>,
        at: Instant,
    ) -> Result<Vec<Holding>> {
        let filter = HistoryFilter::within(&view.audit_scope()?).changes().of_holders(role, erased);
        let mut held: BTreeMap<(Lmid, AssignmentId), (Instant, AssignmentState)> = BTreeMap::new();
        for entry in
            self.node.store.history(&filter, false, 0, usize::MAX).await?.into_iter().filter(|entry| entry.at <= at)
        {
            let Some(key) = entry.person.zip(entry.object.and_then(|key| key.id.parse().ok())) else { continue };
            match (entry.action, held.get_mut(&key)) {
                (Action::Created, _) => drop(held.insert(key, (entry.at, AssignmentState::InForce))),
                (Action::Expired, Some((_, state))) => *state = AssignmentState::Ended,
                (Action::Deleted, _) => drop(held.remove(&key)),
                _ => {}
            }
        }
        let Ok(role) = past.role(role.id()).map(|role| present::role_summary(past, role)) else {
            return Ok(Vec::new());
        };
        let holding = |((lmid, id), (granted_at, state)): ((Lmid, AssignmentId), (Instant, AssignmentState))| Holding {
            person: Link { kind: Kind::Person, id: lmid.to_string(), name: String::new() },
            assignment: AssignmentView {
                id,
                version: 0,
                role: role.clone(),
                details: AssignmentDetails::default(),
                has_hidden_values: false,
                entities: Vec::new(),
                origin: Author::Person(None),
                granted_at,
                state,
                superseded: false,
                conflict: None,
                cannot_change: None,
            },
            erased: true,
        };
        Ok(held.into_iter().map(holding).collect())
    }
}
