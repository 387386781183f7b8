//! A bit-sliced signature index over the texts of one block.
//!
//! Each run of two or three bytes is hashed to a row, which has a bit for each text. A text that holds a word has its
//! bit in all rows of that word. The reverse need not be true, so whatever passes still has to be read.

use crate::search::{Haystack, Terms};

type Row = u128;

pub(super) const BLOCK_SIZE: usize = Row::BITS as usize;
/// With these, a person's names and address set about one bit in six.
const ROWS: usize = 512;

fn rows_of(text: &str) -> impl Iterator<Item = usize> {
    let row = |run: &[u8]| {
        let number = run.iter().fold(0, |number: u32, byte| number << 8 | u32::from(*byte));
        (number.wrapping_mul(0x9E37_79B1) >> (u32::BITS - ROWS.ilog2())) as usize
    };
    text.as_bytes().windows(3).chain(text.as_bytes().windows(2)).map(row)
}

/// The rows of each spelling of each word that is long enough to have some.
pub(super) struct Probe(Vec<Vec<Vec<usize>>>);

impl Probe {
    pub fn of(terms: &Terms) -> Self {
        let words = terms.words().iter().filter(|word| word.iter().all(|spelling| spelling.len() > 1));
        Self(words.map(|word| word.iter().map(|spelling| rows_of(spelling).collect()).collect()).collect())
    }
}

#[derive(Clone, Debug)]
pub(super) struct Sieve([Row; ROWS]);

fn below(position: usize) -> Row {
    (1 << position) - 1
}

impl Sieve {
    pub fn of<'a>(texts: impl Iterator<Item = &'a Haystack>) -> Self {
        let mut sieve = Self([0; ROWS]);
        texts.enumerate().for_each(|(position, text)| sieve.mark(position, text));
        sieve
    }

    fn mark(&mut self, position: usize, text: &Haystack) {
        for number in rows_of(text.as_str()) {
            if let Some(row) = self.0.get_mut(number) {
                *row |= 1 << position;
            }
        }
    }

    /// The block must have room.
    pub fn insert(&mut self, position: usize, text: &Haystack) {
        let kept = below(position);
        self.0 = self.0.map(|row| row & kept | (row & !kept) << 1);
        self.mark(position, text);
    }

    pub fn remove(&mut self, position: usize) {
        let kept = below(position);
        self.0 = self.0.map(|row| row & kept | row >> 1 & !kept);
    }

    pub fn split_off(&mut self, position: usize) -> Self {
        let upper = Self(self.0.map(|row| row >> position));
        self.0 = self.0.map(|row| row & below(position));
        upper
    }

    /// The positions of the texts that may match. `None` if the probe holds none back.
    pub fn passing(&self, Probe(words): &Probe) -> Option<impl Iterator<Item = usize>> {
        let narrowed = |passed: Row, rows: &[usize]| {
            let narrow = |passed: Row, number: &usize| Some(passed & self.0.get(*number)?).filter(|rest| *rest != 0);
            rows.iter().try_fold(passed, narrow).unwrap_or(0)
        };
        let mut passed =
            words.iter().fold(Row::MAX, |passed, word| word.iter().fold(0, |any, rows| any | narrowed(passed, rows)));
        let next = move || {
            let position = (passed != 0).then(|| passed.trailing_zeros() as usize)?;
            passed &= passed - 1;
            Some(position)
        };
        (!words.is_empty()).then(|| std::iter::from_fn(next))
    }
}
