//! What the index knows of one entry, as it is stored and as it is in memory.

use std::hash::{DefaultHasher, Hash, Hasher};

use formats::history_chain::EntryId;
use model::Principal;
use model::history::{Action, Channel, Event};
use model::records::{Instant, Kind, Lmid};
use serde::{Deserialize, Serialize};

use crate::HistoryEntry;

const NAME_FIELDS: [&str; 5] = ["first_name", "last_name", "username", "email", "unvalidated_email"];
/// Common fields whose values name no other object, so that every reader of an entry sees them.
const PLAIN_FIELDS: [&str; 13] = [
    "status",
    "title",
    "telephone",
    "mobile",
    "language",
    "first_day",
    "last_day",
    "absent_from",
    "absent_until",
    "name",
    "enabled",
    "valid_from",
    "valid_until",
];

/// The bits of a summary's marks. They are stored, so none may change its meaning.
pub(crate) mod mark {
    pub const CHANGE: u8 = 1;
    pub const BY_IMPORT: u8 = 2;
    pub const DISABLED: u8 = 4;
    pub const ENABLED: u8 = 8;
    pub const RENAMED: u8 = 16;
    pub const PLAIN_FIELD: u8 = 32;
    /// Like a plain field, until a purge may have removed it.
    pub const EXTENSION: u8 = 64;
    /// Those that do not depend on the entry's fields, which an erasure blanks.
    pub const LASTING: u8 = CHANGE | BY_IMPORT;
}

/// An entry's key, time in nanoseconds, action, object, person, role, acting person, and marks.
#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredSummary(EntryId, i64, Action, Option<(Kind, String)>, u32, u32, u32, u8);

impl StoredSummary {
    pub fn of(id: EntryId, entry: &HistoryEntry) -> Self {
        let event = Event::of(entry.action, entry.object.as_ref().map(|key| key.kind), &entry.fields);
        let has = |names: &[&str]| entry.fields.iter().any(|change| names.contains(&change.field.as_str()));
        let has_extension = entry.fields.iter().any(|change| change.field.starts_with("extensions."));
        let marks = [
            (mark::CHANGE, entry.revision.is_some()),
            (mark::BY_IMPORT, entry.channel == Channel::Import),
            (mark::DISABLED, event == Some(Event::Disabled)),
            (mark::ENABLED, event == Some(Event::Enabled)),
            (mark::RENAMED, has(&NAME_FIELDS)),
            (mark::PLAIN_FIELD, has(&NAME_FIELDS) || has(&PLAIN_FIELDS)),
            (mark::EXTENSION, has_extension),
        ];
        Self(
            id,
            nanoseconds(entry.at),
            entry.action,
            entry.object.clone().map(|key| (key.kind, key.id)),
            entry.person.map_or(0, |lmid| lmid.0),
            entry.role.map_or(0, |role| role.0),
            if let Some(Principal::Person(lmid)) = entry.actor { lmid.0 } else { 0 },
            marks.into_iter().filter(|(_, is_set)| *is_set).map(|(mark, _)| mark).sum(),
        )
    }

    pub fn agreement(&self, id: EntryId, entry: &HistoryEntry) -> Agreement {
        let mut due = Self::of(id, entry);
        if *self == due {
            return Agreement::Exact;
        }
        due.7 |= self.7 & !mark::LASTING;
        if *self == due { Agreement::MoreMarks } else { Agreement::None }
    }

    pub(super) fn numbered(self, number: u32) -> EntrySummary {
        let Self((revision, position, nonce), at, action, object, person, role, actor, marks) = self;
        let (kind, object) = object.map_or((None, 0), |(kind, id)| (Some(kind), number_of(kind, &id)));
        EntrySummary { revision, position, nonce, number, at, action, kind, object, person, role, actor, marks }
    }
}

/// How well the stored index describes an entry.
#[derive(Clone, Copy, PartialEq)]
pub enum Agreement {
    Exact,
    /// It tells of fields that the entry lacks, which is right only if an erasure or a purge has removed them.
    MoreMarks,
    None,
}

pub(crate) fn nanoseconds(instant: Instant) -> i64 {
    instant.timestamp_nanos_opt().unwrap_or(if instant.timestamp() < 0 { i64::MIN } else { i64::MAX })
}

/// An object's ID as a number. A unit's is text, and so is hashed.
pub(crate) fn number_of(kind: Kind, id: &str) -> u64 {
    id.parse().ok().filter(|_| kind != Kind::Unit).unwrap_or_else(|| {
        let mut hasher = DefaultHasher::new();
        id.hash(&mut hasher);
        hasher.finish()
    })
}

/// Zero stands for no person, role or actor.
#[derive(Clone, Copy)]
pub struct EntrySummary {
    pub(super) revision: u64,
    position: i64,
    nonce: u32,
    /// Its place in the chain, counted from 1. Zero while it waits.
    pub(super) number: u32,
    pub(crate) at: i64,
    pub(crate) action: Action,
    pub(crate) kind: Option<Kind>,
    pub(crate) object: u64,
    pub(crate) person: u32,
    pub(crate) role: u32,
    pub(crate) actor: u32,
    pub(super) marks: u8,
}

impl EntrySummary {
    pub fn id(&self) -> EntryId {
        (self.revision, self.position, self.nonce)
    }

    pub fn person(&self) -> Option<Lmid> {
        (self.person != 0).then_some(Lmid(self.person))
    }

    /// Whether a view of the instant lacks this change. The first revision, with the built-in objects, is in every view.
    pub(super) fn is_undone_for(&self, at: i64) -> bool {
        self.at > at && self.has(mark::CHANGE) && self.revision > 1
    }

    pub(crate) fn has(&self, mark: u8) -> bool {
        self.marks & mark != 0
    }
}
