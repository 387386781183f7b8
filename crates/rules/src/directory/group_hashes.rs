//! For each group of a source, a hash of the people that it lists. Being a sum, it follows a change without reading the
//! other members.

use imbl::OrdMap;
use model::records::{Lmid, Origin, RoleId, SourceId};

use super::Entry;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct GroupHashes(OrdMap<(SourceId, RoleId), u64>);

/// SplitMix64's mixing. Unlike the standard library's hasher, it is the same in every release.
fn share(Lmid(number): Lmid) -> u64 {
    let mix = |bits: u64, (shift, factor): (u32, u64)| (bits ^ bits >> shift).wrapping_mul(factor);
    [(30, 0xBF58_476D_1CE4_E5B9), (27, 0x94D0_49BB_1331_11EB), (31, 1)].into_iter().fold(number.into(), mix)
}

impl GroupHashes {
    pub fn of(&self, source: SourceId, group: RoleId) -> u64 {
        self.0.get(&(source, group)).copied().unwrap_or(0)
    }

    pub(super) fn add(&mut self, entry: &Entry) {
        self.shift(entry, u64::wrapping_add);
    }

    pub(super) fn remove(&mut self, entry: &Entry) {
        self.shift(entry, u64::wrapping_sub);
    }

    fn shift(&mut self, entry: &Entry, combine: fn(u64, u64) -> u64) {
        for held in entry.assignments.iter().filter(|held| !held.inherited) {
            if let Origin::Source(source) = held.origin
                && entry.person.link_to(source).is_none_or(|link| !link.deleted)
            {
                match combine(self.of(source, held.role), share(held.person)) {
                    0 => self.0.remove(&(source, held.role)),
                    sum => self.0.insert((source, held.role), sum),
                };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_do_not_add_up_alike() {
        let sum = |numbers: [u32; 2]| numbers.map(Lmid).map(share).into_iter().fold(0, u64::wrapping_add);
        assert_ne!(sum([1_000_001, 1_000_004]), sum([1_000_002, 1_000_003]));
    }
}
