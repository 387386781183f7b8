//! A list in the order of names that can be searched for any part of a word.
//!
//! It is cut into blocks, so that a change copies one block and not the list. Each block has an n-gram index, which
//! tells in a few instructions which of its items may contain a word.

use std::sync::Arc;

use imbl::OrdMap;
use model::search::{Haystack, Terms};

use super::ngram_index::{BLOCK_SIZE, NgramIndex, Probe};

pub(super) trait Listed: Clone {
    type Id: Clone + Ord;

    fn sort_key(&self) -> &Arc<str>;
    fn id(&self) -> &Self::Id;
    fn haystack(&self) -> &Haystack;

    fn place(&self) -> (&str, &Self::Id) {
        (self.sort_key(), self.id())
    }

    fn bound(&self) -> Bound<Self::Id> {
        Some((self.sort_key().clone(), self.id().clone()))
    }
}

/// The lowest sort key and ID that belong in a block. The first block has no bound.
type Bound<Id> = Option<(Arc<str>, Id)>;

#[derive(Clone, Debug)]
struct Block<T> {
    items: Arc<Vec<T>>,
    ngram_index: Arc<NgramIndex>,
}

impl<T: Listed> Block<T> {
    fn of(items: Vec<T>) -> Self {
        Self { ngram_index: Arc::new(NgramIndex::of(items.iter().map(T::haystack))), items: Arc::new(items) }
    }

    fn is_index_current(&self) -> bool {
        *self.ngram_index == NgramIndex::of(self.items.iter().map(T::haystack))
    }

    fn position(&self, item: &T) -> Result<usize, usize> {
        self.items.binary_search_by(|other| other.place().cmp(&item.place()))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Listing<T, Id: Ord>(OrdMap<Bound<Id>, Block<T>>);

impl<T, Id: Ord> Default for Listing<T, Id> {
    fn default() -> Self {
        Self(OrdMap::new())
    }
}

/// Where the blocks are cut depends on the order of the changes, so two listings cannot be compared block by block.
/// They are equal if they have the same items, and the n-gram index of every block is that of its items.
impl<T: Listed + PartialEq> PartialEq for Listing<T, T::Id> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter()) && self.0.values().chain(other.0.values()).all(Block::is_index_current)
    }
}

impl<T: Listed> Listing<T, T::Id> {
    pub fn of(mut items: Vec<T>) -> Self {
        items.sort_by(|first, second| first.place().cmp(&second.place()));
        let block = |(number, items): (usize, &[T])| {
            (items.first().filter(|_| number > 0).and_then(T::bound), Block::of(items.to_vec()))
        };
        Self(items.chunks(BLOCK_SIZE).enumerate().map(block).collect())
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.values().flat_map(|block| block.items.iter())
    }

    /// Visits, in order, every item that matches, and a few that do not.
    pub fn visit_candidates<'a>(&'a self, terms: &Terms, mut visit: impl FnMut(&'a T)) {
        let probe = Probe::of(terms);
        for block in self.0.values() {
            match block.ngram_index.candidates(&probe) {
                None => block.items.iter().for_each(&mut visit),
                Some(positions) => positions.filter_map(|position| block.items.get(position)).for_each(&mut visit),
            }
        }
    }

    pub fn candidates(&self, terms: &Terms) -> Vec<&T> {
        let mut found = Vec::new();
        self.visit_candidates(terms, |item| found.push(item));
        found
    }

    /// Adds an item, or replaces the one with the same sort key and ID.
    pub fn put(&mut self, item: T) {
        let Some((_, block)) = self.0.get_prev_mut(&item.bound()) else {
            return drop(self.0.insert(None, Block::of(vec![item])));
        };
        match block.position(&item) {
            Ok(position) => {
                let Some(earlier) = Arc::make_mut(&mut block.items).get_mut(position) else { return };
                if earlier.haystack() != item.haystack() {
                    let ngram_index = Arc::make_mut(&mut block.ngram_index);
                    ngram_index.remove(position);
                    ngram_index.insert(position, item.haystack());
                }
                *earlier = item;
            }
            Err(position) if block.items.len() < BLOCK_SIZE => {
                Arc::make_mut(&mut block.ngram_index).insert(position, item.haystack());
                Arc::make_mut(&mut block.items).insert(position, item);
            }
            Err(_) => {
                let items = Arc::make_mut(&mut block.items).split_off(BLOCK_SIZE / 2);
                let ngram_index = Arc::make_mut(&mut block.ngram_index).split_off(BLOCK_SIZE / 2);
                self.0.insert(
                    items.first().and_then(T::bound),
                    Block { items: items.into(), ngram_index: ngram_index.into() },
                );
                self.put(item);
            }
        }
    }

    pub fn remove(&mut self, item: &T) {
        let Some((bound, block)) = self.0.get_prev_mut(&item.bound()) else { return };
        let Ok(position) = block.position(item) else { return };
        Arc::make_mut(&mut block.items).remove(position);
        Arc::make_mut(&mut block.ngram_index).remove(position);
        if block.items.is_empty() && bound.is_some() {
            let bound = bound.clone();
            self.0.remove(&bound);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::directory::is_answered_by_index;

    #[derive(Clone, Debug, PartialEq)]
    struct Item(Arc<str>, u32, Haystack);

    impl Listed for Item {
        type Id = u32;

        fn sort_key(&self) -> &Arc<str> {
            &self.0
        }

        fn id(&self) -> &u32 {
            &self.1
        }

        fn haystack(&self) -> &Haystack {
            &self.2
        }
    }

    #[test]
    fn one_or_two_letters_need_no_reading() {
        let is_exact = |text| is_answered_by_index(&Terms::parse(text).unwrap());
        assert_eq!(
            ["", "m", "Mu a", "ü", "mul", "m1", "mü", "ж"].map(is_exact),
            [true, true, true, true, false, false, false, false]
        );
    }

    #[test]
    fn a_listing_with_an_outdated_index_is_not_equal() {
        let item = |text| Item("a".into(), 1, Haystack::new([text]));
        let (sound, mut outdated) = (Listing::of(vec![item("anna")]), Listing::of(vec![item("ben")]));
        outdated.0.get_mut(&None).unwrap().items = vec![item("anna")].into();
        assert_ne!(sound, outdated);
        assert_ne!(outdated, sound);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_listing_finds_what_a_plain_list_does(
            changes in prop::collection::vec((0..600u32, "[a-dzü1ж.]{2,9}"), 900),
            removed in (0..300u32, 0..600u32),
            searches in prop::collection::vec("[a-ezü1ж]{0,4}( [a-d]{1,2})?", 24),
        ) {
            let (mut listing, mut plain) = (Listing::default(), BTreeMap::new());
            for (step, (id, text)) in changes.into_iter().enumerate() {
                let item = Item(format!("{:03}", id / 2).into(), id, Haystack::new([text.as_str()]));
                listing.put(item.clone());
                plain.insert(id, item);
                if step == 700 {
                    (removed.0..removed.0 + removed.1).filter_map(|id| plain.remove(&id)).for_each(|item| listing.remove(&item));
                }
            }
            let loaded = Listing::of(plain.values().rev().cloned().collect());
            prop_assert_eq!(&loaded, &listing);
            for (text, listing) in searches.iter().flat_map(|text| [(text, &listing), (text, &loaded)]) {
                let terms = Terms::parse(text).unwrap();
                let matches = |item: &&Item| terms.found_in(&item.2);
                prop_assert!(listing.candidates(&terms).into_iter().filter(matches).eq(plain.values().filter(matches)), "{}", text);
                prop_assert!(!is_answered_by_index(&terms) || listing.candidates(&terms).iter().all(matches), "{}", text);
            }
        }
    }
}
