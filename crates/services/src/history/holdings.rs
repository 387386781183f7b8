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
use store::HistoryFilter;

use crate::present;
use crate::runtime::Service;

enum Held<'a> {
    Known(&'a Entry, (&'a Assignment, &'a Role, AssignmentState)),
    Erased(Box<Holding>),
}

impl Service {
    pub(super) async fn past_holdings(&self, search: &HoldingSearch) -> Result<Page<Holding>> {
        let (view, terms) = (self.reading_view_for(Permission::History).await?, Terms::parse(&search.text)?);
        let key = search.of.as_ref().ok_or_else(|| Problem::Required.at("of"))?;
        let (people, role): (BTreeSet<Lmid>, Option<AuditedRole>) = match (key.kind, key.id.parse()) {
            (Kind::Person, Ok(lmid)) => (view.may_read_history(key).map(|_| [Lmid(lmid)].into())?, None),
            (Kind::Role, Ok(id)) => {
                let role = view.may_audit_holders(RoleId(id))?;
                (self.node.store.holders_ever(&role).await?, Some(role))
            }
            _ => return Err(Problem::NotFound.into()),
        };
        let (erased, people): (BTreeSet<Lmid>, BTreeSet<Lmid>) =
            people.into_iter().partition(|lmid| view.is_erased(*lmid));
        let past = self.past_view(&view, &people, search.at).await?;

        let mut known = Vec::new();
        let entries = people.into_iter().filter_map(|lmid| view.audited_person(&past, lmid));
        for entry in entries.filter(|entry| entry.person.created_at <= search.at) {
            let name = entry.person.details.display_name();
            let wanted = past.assignments(entry).filter(|(_, held, _)| {
                role.as_ref().is_none_or(|role| held.id == role.id())
                    && terms.found_among([name.as_str(), &held.details.name])
            });
            known.extend(wanted.map(|holding| (entry, holding)));
        }
        known.sort_by_cached_key(|(entry, (_, role, _))| {
            (fold(&entry.person.details.last_name), entry.person.lmid, !role.details.tag)
        });
        let mut held: Vec<Held<'_>> = known.into_iter().map(|(entry, holding)| Held::Known(entry, holding)).collect();

        // Nothing says in whose scope an erased person was, so only readers of the whole history see them.
        if let Some(role) = role.filter(|_| !erased.is_empty() && view.allows(Permission::WholeHistory)) {
            let found = self.erased_holdings(&view, &past, &role, &erased, search.at).await?.into_iter();
            let found = found.filter(|holding| {
                terms.found_among([holding.person.id.as_str(), &holding.assignment.role.details.name])
            });
            held.extend(found.map(|holding| Held::Erased(holding.into())));
        }
        Ok(search.page(held).map(|held| match held {
            Held::Erased(holding) => *holding,
            Held::Known(entry, (assignment, role, state)) => Holding {
                person: present::person_link(&entry.person),
                assignment: self.assignment_view(&past, entry, assignment, role, state),
                erased: false,
            },
        }))
    }

    /// The definitions and these people, as they were at the instant.
    async fn past_view(&self, view: &View, people: &BTreeSet<Lmid>, at: Instant) -> Result<View> {
        let filter = HistoryFilter::within(&view.may_rewind(people)?).changed_after(at);
        let entries = self.node.store.history(&filter, true, 0, usize::MAX).await?;
        // Skip commits that are newer than the view. It does not contain them, so they cannot be undone.
        let known = entries.into_iter().filter(|entry| entry.revision <= Some(view.revision()));
        let changes = known.filter_map(|entry| {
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
