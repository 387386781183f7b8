//! The people, units and groups that a file contains, whatever its format.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use model::Language;
use model::distinguished_name;
use model::realm_records::{Realm, RealmAccount};
use model::records::contact::name_key;
use model::records::{Instant, Lmid, Mapping, PersonDetails, Secret};
use model::source_records::{AssignmentRow, RoleRow, SourceUnit, UnitPlacement};
use serde::{Deserialize, Serialize};

use super::messages::{self, Message};
use super::table::Table;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rejection {
    pub line: usize,
    /// The row's key or sign-in name. It is personal data, and so is not stored.
    #[serde(skip)]
    pub subject: String,
    pub reason: Message,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Occurrences {
    pub count: usize,
    pub first_line: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum GivenPassword {
    Hashed(Secret),
    Clear(Secret),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FeedPerson {
    pub line: usize,
    pub key: String,
    pub details: PersonDetails,
    pub placement: UnitPlacement,
    /// When the account is closed from, according to the source.
    pub closed_from: Option<Instant>,
    /// The key, sign-in name or name of the person's manager. Empty if the row names none.
    pub manager: String,
    /// The row does not say whether the account is open.
    pub lacks_status: bool,
    /// Rolebook itself has closed the account, so the row makes nobody leave and brings nobody back.
    pub keeps_status: bool,
    pub password: Option<GivenPassword>,
    pub account: Option<Box<RealmAccount>>,
    /// The person for whom Rolebook keeps this entry, as an account at a target.
    pub known_as: Option<Lmid>,
    /// The fields whose values are not to be taken.
    pub left_out: BTreeSet<String>,
    /// Why the row is rejected. A rejected row still counts as listing its key, and can still close the account.
    pub fault: Option<Message>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FeedGroup {
    pub line: usize,
    pub key: String,
    pub name: String,
    /// The keys of the people in the group.
    pub members: BTreeSet<String>,
    /// Whether the file lists every member. If not, someone who is not listed may still be a member.
    pub is_complete: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Ending {
    #[default]
    Whole,
    /// The last line lacks its line break, which programs that write this format never leave out.
    Doubtful,
    CutOff,
}

#[derive(Default)]
pub struct Feed {
    /// Each unit with its line number. Parents come before their children.
    pub units: Vec<(usize, SourceUnit)>,
    pub people: Vec<FeedPerson>,
    pub groups: Vec<FeedGroup>,
    /// The keys of the groups that Rolebook fills as a target's. The import leaves them as they are.
    pub own_groups: HashSet<String>,
    /// The file is a table of assignments, or a list of roles.
    pub lists_access: bool,
    pub assignments: Vec<AssignmentRow>,
    pub roles: Vec<RoleRow>,
    pub realm: Option<Realm>,
    pub rejected: Vec<Rejection>,
    /// For each key whose rows were rejected as duplicates, whether all of those rows say that the person has left.
    pub closed_duplicates: BTreeMap<String, bool>,
    /// For a table, the person fields that it has a column for.
    pub fields: Option<Arc<BTreeSet<String>>>,
    /// False for a file of units, whose import must not treat anyone as absent.
    pub lists_people: bool,
    /// Every key and sign-in name in the file, rejected or not: none of these people has left.
    pub mentioned: HashSet<String>,
    /// A rejected row cannot be matched to a person, so the import must disable nobody for being absent.
    pub incomplete: bool,
    /// The file is a corrected download of rejected rows, and so lists only some people.
    pub is_partial: bool,
    pub ending: Ending,
    /// The columns that say who has left, and those that earlier files had for it and this one lacks.
    pub leaving_columns: Vec<Mapping>,
    pub gone_columns: Vec<Mapping>,
    /// The file is one of Rolebook's own exports.
    pub is_export: bool,
    /// Notes for the report on what was left out or changed.
    pub notes: BTreeMap<Message, Occurrences>,
    /// The line number of the row being read, which new notes refer to.
    pub(super) line: Option<usize>,
    pub(super) table: Option<Table>,
    pub(super) secret_fields: BTreeSet<String>,
}

impl FeedPerson {
    pub fn subject(&self) -> &str {
        Some(self.details.sign_in_name()).filter(|name| !name.is_empty()).unwrap_or(&self.key)
    }
}

impl Feed {
    pub fn is_empty(&self) -> bool {
        self.lists_people && self.people.is_empty() && self.rejected.is_empty()
    }

    /// Whether a report must not show this field's values. An earlier release may have imported them.
    pub fn is_secret(&self, field: &str) -> bool {
        self.secret_fields.contains(field) || field.strip_prefix("extensions.").is_some_and(super::sensitive::is_secret)
    }

    /// The rejected rows as they are in the file but for their secrets, to be corrected and imported again.
    pub fn rejected_rows(&self, rejected: &[Rejection], language: Language) -> model::Result<api::Csv> {
        super::table::rejected_rows(self.table.as_ref(), rejected, language)
    }

    pub(super) fn note(&mut self, note: Message) {
        self.notes.entry(note).or_insert(Occurrences { count: 0, first_line: self.line }).count += 1;
    }

    pub(super) fn reject(&mut self, line: usize, reason: Message) {
        self.rejected.push(Rejection { line, subject: String::new(), reason });
    }

    pub(super) fn add_person(&mut self, person: FeedPerson) {
        self.mentioned
            .extend(person.details.sign_in_names().map(|(_, name)| name_key(name)).chain([person.key.clone()]));
        self.people.push(person);
    }

    /// Replaces each manager's distinguished name with the key of its entry or, if the file lacks that, with its first value.
    pub(super) fn resolve_manager_names(&mut self, keys_by_name: &HashMap<String, String>) {
        for person in self.people.iter_mut().filter(|person| person.manager.contains('=')) {
            let Some(parts) = distinguished_name::parse(&person.manager) else { continue };
            let known = keys_by_name.get(&distinguished_name::key(&parts));
            person.manager = known.or(parts.first().map(|first| &first.value)).cloned().unwrap_or_default();
        }
    }

    pub(super) fn note_missing_names(mut self) -> Self {
        let is_nameless =
            |person: &FeedPerson| person.details.first_name.is_empty() && person.details.last_name.is_empty();
        if !self.people.is_empty() && self.people.iter().all(is_nameless) {
            self.line = None;
            self.note(messages::no_names());
        }
        self
    }
}

impl Rejection {
    /// The reason, preceded by the row's key or sign-in name if that is known.
    pub fn describe(&self, language: Language) -> String {
        self.with_subject(self.reason.in_language(language))
    }

    pub fn describe_for_browser(&self, language: Language) -> String {
        self.with_subject(&self.reason.for_browser(language))
    }

    fn with_subject(&self, reason: &str) -> String {
        if self.subject.is_empty() { reason.to_owned() } else { format!("{}: {reason}", self.subject.escape_debug()) }
    }
}
