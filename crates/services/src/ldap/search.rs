//! Finding the entries of a search, a batch at a time.

use std::collections::BTreeSet;

use formats::ldap::{Attribute, Failure, ResultCode, Scope, Search, write_entry};
use model::records::Lmid;

use super::entries::{GROUP_CLASSES, PERSON_CLASSES, Subject, Tree, TreeEntry};
use super::names::Place;

/// Each batch gets a new snapshot, and others get their turn in between.
const ENTRIES_TESTED_PER_BATCH: usize = 5000;
const BYTES_PER_BATCH: usize = 256 * 1024;

/// Which entries a batch is to have.
#[derive(Clone, Copy)]
pub struct SearchBatch {
    pub message_id: u32,
    /// The position to go on from. It is 0 at first.
    pub from: u64,
    pub most: usize,
}

#[derive(Default)]
pub struct Found {
    pub encoded: Vec<u8>,
    pub count: usize,
    /// Where the next batch begins.
    pub next: Option<u64>,
    /// It has its `most` entries, and the entry at `next` matches too.
    pub is_overfull: bool,
}

impl<'a> Tree<'a> {
    pub fn subject_at(self, place: &Place) -> Result<Subject<'a>, Failure> {
        let found = match place {
            Place::Base => Some(Subject::Base),
            Place::People => Some(Subject::People),
            Place::Groups => Some(Subject::Groups),
            Place::Person(name) => self.person_with_uid(name).map(Subject::Person),
            Place::Group(name) => {
                let mut groups = self.audience.groups().into_iter();
                groups.find(|role| role.details.technical_name.eq_ignore_ascii_case(name)).map(Subject::Group)
            }
            Place::Root | Place::Subschema | Place::Client(_) | Place::Elsewhere => None,
        };
        found.ok_or_else(|| {
            Failure::new(ResultCode::NoSuchObject, format!("There is no such entry below {}.", self.names.base))
        })
    }

    /// The only people who can match, if the indexes tell.
    fn candidates(self, search: &Search) -> Option<BTreeSet<u32>> {
        search.filter.candidates(&|attribute, key| match attribute {
            Attribute::Uid | Attribute::Mail => {
                Some(self.audience.person_named(key).iter().map(|it| it.person.lmid.0).collect())
            }
            Attribute::UidNumber | Attribute::EmployeeNumber => Some(key.parse().into_iter().collect()),
            Attribute::Member | Attribute::MemberUid => Some(BTreeSet::new()),
            Attribute::ObjectClass => (!attribute.is_among(key, &PERSON_CLASSES)).then(BTreeSet::new),
            _ => None,
        })
    }

    fn can_match_groups(search: &Search) -> bool {
        let is_of_people = |attribute: Attribute, key: &str| match attribute {
            Attribute::Uid | Attribute::Mail | Attribute::UidNumber | Attribute::MemberOf => true,
            Attribute::ObjectClass => !attribute.is_among(key, &GROUP_CLASSES),
            _ => false,
        };
        search.filter.candidates(&|attribute, key| is_of_people(attribute, key).then(BTreeSet::new)).is_none()
    }

    /// Whether the search reads only a few people, and so is over at once.
    pub fn is_quick(self, place: &Place, search: &Search) -> bool {
        matches!(place, Place::Person(_)) || (!Self::can_match_groups(search) && self.candidates(search).is_some())
    }

    /// The entries within the scope that may match, from a position on.
    fn subjects(self, base: Subject<'a>, search: &Search, from: u64) -> impl Iterator<Item = Subject<'a>> {
        let (is_deep, has_children) = (search.scope == Scope::WholeSubtree, search.scope != Scope::BaseObject);
        let is_top = matches!(base, Subject::Base);
        let mut first = Vec::from_iter((search.scope != Scope::SingleLevel).then_some(base));
        if is_top && has_children {
            first.extend([Subject::People, Subject::Groups]);
        }
        if ((is_top && is_deep) || (matches!(base, Subject::Groups) && has_children)) && Self::can_match_groups(search)
        {
            first.extend(self.audience.groups().into_iter().map(Subject::Group));
        }
        let has_people = (is_top && is_deep) || (matches!(base, Subject::People) && has_children);
        let few = if has_people { self.candidates(search) } else { Some(BTreeSet::new()) };
        let first_lmid = Lmid(from.saturating_sub(Subject::FIRST_PERSON).try_into().unwrap_or(u32::MAX));
        let everyone = few.is_none().then(|| self.audience.people_from(first_lmid));
        let few = few.into_iter().flatten().filter_map(move |lmid| self.audience.person(Lmid(lmid)));
        let people = few.chain(everyone.into_iter().flatten()).map(Subject::Person);
        first.into_iter().chain(people).filter(move |subject| subject.position() >= from)
    }

    pub fn search(self, place: &Place, search: &Search, batch: SearchBatch) -> Result<Found, Failure> {
        let mut found = Found::default();
        for (tested, subject) in self.subjects(self.subject_at(place)?, search, batch.from).enumerate() {
            let (entry, is_long) =
                (TreeEntry(self, subject), tested == ENTRIES_TESTED_PER_BATCH || found.encoded.len() > BYTES_PER_BATCH);
            let is_match = search.filter.test(&entry) == Some(true);
            let is_overfull = is_match && found.count == batch.most;
            if is_overfull || is_long {
                return Ok(Found { next: Some(subject.position()), is_overfull, ..found });
            } else if is_match {
                write_entry(&mut found.encoded, batch.message_id, search, &entry.name(), &entry);
                found.count += 1;
            }
        }
        Ok(found)
    }
}
