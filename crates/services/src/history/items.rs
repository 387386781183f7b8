//! Preparing history entries for a reader: ids become names, and anything out of the reader's scope is removed.

use std::cell::RefCell;
use std::collections::BTreeSet;

use api::Link;
use api::assignments::Author;
use api::history::{HistoryItem, RefusedOperation};
use api::undo::UndoTarget;
use model::history::{Action, Channel, FieldChange};
use model::records::*;
use model::{Language, Permission, Result};
use rules::View;
use rules::undo::is_undoable;
use serde_json::json;
use store::{Deletions, HistoryEntry};

use crate::present;
use crate::runtime::Service;

impl Service {
    pub(crate) async fn history_items(&self, view: &View, entries: Vec<HistoryEntry>) -> Result<Vec<HistoryItem>> {
        let word = |deleted: &Deletions| {
            let missing = RefCell::default();
            let item = |entry: &HistoryEntry| Namer { view, at: entry.at, deleted, missing: &missing }.item(entry);
            (entries.iter().filter_map(item).collect(), missing.into_inner())
        };
        let (items, missing) = word(&Deletions::new());
        if missing.is_empty() {
            Ok(items)
        } else {
            Ok(word(&self.node.store.names_of_deleted(&view.audit_scope()?, &missing).await?).0)
        }
    }
}

pub(super) fn is_shown(view: &View, entry: &HistoryEntry) -> bool {
    Namer { view, at: entry.at, deleted: &Deletions::new(), missing: &RefCell::default() }.item(entry).is_some()
}

/// What a job or a business role did follows from other changes, so it is undone with those. An erased entry has no fields.
fn undo_target(entry: &HistoryEntry) -> Option<UndoTarget> {
    let is_by_filter = |change: &FieldChange| {
        change.field == "origin"
            && [&change.before, &change.after].iter().any(|origin| origin.get("kind") == Some(&json!("rule")))
    };
    let is_offered = is_undoable(entry.action, entry.object.as_ref()?.kind)
        && entry.channel != Channel::Job
        && !entry.fields.is_empty()
        && !entry.fields.iter().any(is_by_filter);
    // The first revision sets up the built-in objects.
    let revision = entry.revision.filter(|revision| is_offered && *revision > 1)?;
    Some(UndoTarget::Change { revision, subject: entry.subject()? })
}

pub(super) struct Namer<'a> {
    pub view: &'a View,
    /// The time of the history entry.
    at: Instant,
    deleted: &'a Deletions,
    /// Collects the objects whose names were not found, so that the caller can look them up among the deleted.
    missing: &'a RefCell<BTreeSet<Key>>,
}

impl Namer<'_> {
    pub fn reads_all(&self) -> bool {
        self.view.allows(Permission::WholeHistory)
    }

    /// `None` if nothing of the entry is within the reader's scope.
    fn item(&self, entry: &HistoryEntry) -> Option<HistoryItem> {
        let is_gone = |key: &Key| self.view.is_unit_newer_than(key, self.at);
        if entry.object.as_ref().is_some_and(is_gone) && !self.reads_all() {
            return None;
        }
        let link = |key: &Key| present::link(self.view, key.kind, &key.id).filter(|_| !is_gone(key));
        let role = entry.role.map(|role| Key::new(Kind::Role, role));
        if let Some(role) = &role {
            self.name(role)?;
        }
        // Leave out `enabled: true` when an assignment is granted or withdrawn, since that is the normal case.
        let is_told = |change: &&FieldChange| {
            entry.action == Action::Changed
                || change.field != "enabled"
                || [&change.before, &change.after].contains(&&json!(false))
        };
        let fields: Vec<FieldChange> =
            entry.fields.iter().filter(is_told).filter_map(|change| self.named(entry.role, change)).collect();
        if entry.action.is_edit() && fields.is_empty() && !self.reads_all() {
            return None;
        }
        let object = role.as_ref().or(entry.object.as_ref());
        let refusal = entry.refusal.clone().map(|stored| RefusedOperation {
            operation: stored.operation,
            code: stored.code,
            reason: match self.view.language {
                // The reason was written for the refused person, and may name things that this reader cannot see.
                _ if !self.reads_all() => String::new(),
                Language::English => stored.reason,
                Language::German => stored.german_reason,
            },
        });
        let is_deleted = |key: &Key| {
            self.reads_all() && entry.revision.is_some() && key.kind != Kind::Person && self.view.name_of(key).is_none()
        };
        let is_built_in = entry.role.and_then(BuiltIn::from_id).is_some();
        Some(HistoryItem {
            at: entry.at,
            author: if entry.channel == Channel::Job {
                Author::System
            } else {
                present::author(self.view, entry.actor)
            },
            channel: entry.channel,
            address: entry.address.map(|address| address.to_string()),
            action: entry.action,
            kind: entry.object.as_ref().map(|key| key.kind),
            label: object
                .filter(|_| entry.label.is_empty() || is_built_in)
                .and_then(|key| self.name(key))
                .unwrap_or_else(|| entry.label.clone()),
            object: object.and_then(link),
            deleted_object: object
                .filter(|key| is_deleted(key))
                .and_then(|key| Some(Link { kind: key.kind, id: key.id.clone(), name: self.name(key)? })),
            reason: entry.reason.clone().unwrap_or_default(),
            person: entry
                .person
                .filter(|_| {
                    role.is_some()
                        || entry.object.as_ref().is_some_and(|key| matches!(key.kind, Kind::Client | Kind::Target))
                })
                .and_then(|lmid| {
                    Some(Link {
                        kind: Kind::Person,
                        id: lmid.to_string(),
                        name: self.name(&Key::new(Kind::Person, lmid))?,
                    })
                }),
            fields,
            refusal,
            undo: undo_target(entry).filter(|_| self.view.may_undo().is_ok()),
        })
    }

    pub fn name(&self, key: &Key) -> Option<String> {
        let of_deleted = || {
            if let Some(lmid) =
                key.id.parse().ok().filter(|_| key.kind == Kind::Person).filter(|lmid| self.view.is_erased(*lmid))
            {
                return model::translate!(self.view.language, "Erased person {lmid}", "Gelöschte Person {lmid}");
            }
            self.missing.borrow_mut().insert(key.clone());
            let mut later = self.deleted.iter().filter(|(deleted, at, _)| deleted == key && *at >= self.at);
            later.next().map_or(&key.id, |(.., name)| name).clone()
        };
        self.view
            .name_of(key)
            .filter(|_| !self.view.is_unit_newer_than(key, self.at))
            .or_else(|| self.reads_all().then(of_deleted))
    }
}
