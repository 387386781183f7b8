//! Merging two records of one person. One LMID and UUID stay, and the history of both.

use model::history::Action;
use model::records::*;
use model::{Problem, Result};

use super::fields::{changed_fields, overlay};
use crate::access::proofs::MayPut;
use crate::directory::Entry;
use crate::{Directory, Transaction};

/// The actor could sign in as either person, so this one may get whatever the duplicate had.
struct Keeper(Lmid);

impl MayPut<Assignment> for Keeper {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        assignment.person == self.0
    }
}

impl Transaction {
    pub fn merge(&mut self, lmid: Lmid, duplicate: Lmid) -> Result {
        Problem::MergesWithItself.when(lmid == duplicate).map_err(|refusal| refusal.at("duplicate"))?;
        let (kept, duplicate) = (self.person(lmid)?.clone(), self.person(duplicate)?.clone());
        Problem::NotForMachine.when(kept.person.machine_of.or(duplicate.person.machine_of).is_some())?;
        let editable = self.may_change_sign_in(&kept)?;
        self.may_change_sign_in(&duplicate)?;
        let deletable = self.may_delete(&duplicate)?;
        let cascade = self.cascade(&deletable, &*duplicate.person)?;
        let (merged, directory, gone) =
            (self.merged(&kept.person, &duplicate.person)?, self.directory.clone(), duplicate.person.lmid);
        // Erasing the person who stays erases the duplicate's history too, so they take on its retention.
        let mut merged = merged;
        if let Err(retained) = self.check_retention(&duplicate.person) {
            merged.leaving_recorded_at = Some(self.now);
            if self.check_retention(&merged).is_ok() {
                return Err(retained);
            }
        }
        self.attempt(|transaction| {
            transaction.replace_manager(&cascade, gone, Some(lmid))?;
            for request in directory.requests_of(gone) {
                transaction.put(&cascade, RoleRequest { person: lmid, ..request.clone() })?;
            }
            for assignment in &duplicate.assignments {
                transaction.delete(&cascade, Assignment::clone(assignment))?;
            }
            transaction.delete_merged(&deletable, Person::clone(&duplicate.person))?;
            if merged.status == Status::Disabled {
                transaction.shut_out(&editable, &merged)?;
            }
            let directory = &transaction.directory;
            merged.details.manager.take_if(|manager| *manager == gone || directory.closes_manager_loop(lmid, *manager));
            transaction.put_as(Action::Merged, &editable, merged)?;
            transaction.take_assignments(&kept, &duplicate)
        })
    }

    /// A field comes from the source that owns it. Any other keeps its value, or gets the duplicate's if it is empty. The
    /// days go with the status, since one record's last day says nothing about the other's employment.
    fn merged(&self, kept: &Person, duplicate: &Person) -> Result<Person> {
        let (mut merged, filled) = (kept.clone(), changed_fields(&PersonDetails::default(), &kept.details));
        let mut taken = changed_fields(&PersonDetails::default(), &duplicate.details);
        taken.retain(|field| !filled.contains(field) && !DAY_FIELDS.contains(&field.as_str()));
        for (source, link) in duplicate.source_links() {
            match kept.link_to(source) {
                Some(_) if link.left => continue,
                Some(own) if !own.left => {
                    let source = self.name_of(&Key::new(Kind::Source, source)).unwrap_or_default();
                    return Err(Problem::HasSource { source }.into());
                }
                _ => {}
            }
            let mut link = link.clone();
            link.fields.retain(|field| {
                kept.owner_of_field(field).is_none_or(|owner| self.directory.takes_field(source, field, owner))
            });
            taken.extend(link.fields.iter().cloned());
            merged = self.directory.with_link(merged, source, link);
            if merged.source == source {
                (merged.status, merged.left_on) = (duplicate.status, duplicate.left_on);
                merged.status_override.clone_from(&duplicate.status_override);
                taken.extend(DAY_FIELDS.map(str::to_owned));
            }
        }
        merged.details = overlay(&kept.details, &duplicate.details, &taken)?;
        merged.units.extend(duplicate.units.iter().cloned());
        let is_new =
            |grant: &&ManualGrant| kept.business_roles.iter().all(|own| own.business_role != grant.business_role);
        merged.business_roles.extend(duplicate.business_roles.iter().filter(is_new).cloned());
        merged.exclusions.extend(duplicate.exclusions.iter().cloned());
        merged.merged.extend(duplicate.merged.iter().copied().chain([duplicate.lmid]));
        Ok(Person { version: kept.version + 1, link: kept.link.clone().or(duplicate.link.clone()), ..merged })
    }

    /// Filters give their roles afresh, so those are left out.
    fn take_assignments(&mut self, kept: &Entry, duplicate: &Entry) -> Result {
        let lmid = kept.person.lmid;
        let is_held = |other: &Assignment| {
            kept.assignments.iter().any(|held| {
                (held.role, held.origin) == (other.role, other.origin)
                    && (held.details == other.details
                        || !matches!(other.origin, Origin::Person(_) | Origin::Operator | Origin::Request(_)))
            })
        };
        for assignment in
            duplicate.assignments.iter().filter(|other| !matches!(other.origin, Origin::Rule(_)) && !is_held(other))
        {
            let id = AssignmentId(self.next_id());
            self.put(&Keeper(lmid), Assignment { id, version: 1, person: lmid, ..Assignment::clone(assignment) })?;
            self.check_no_conflict(lmid, id)?;
        }
        Ok(())
    }
}
