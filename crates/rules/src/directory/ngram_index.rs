//! A bit-sliced signature index over the texts of one block.
//!
//! Each run of up to three bytes maps to a row, and a row has one bit for each text. A text that contains a word has
//! its bit set in all rows of that word. Rows are shared, so a text can have all those bits without containing the
//! word, and the caller still has to read each candidate. The exception is a word of one or two letters from a to z: it
//! has a row of its own, because such words match the most people.

use model::search::{Haystack, Terms};

type Row = u128;

pub(super) const BLOCK_SIZE: usize = Row::BITS as usize;
const LETTERS: usize = 26;
const OWN_ROWS: usize = LETTERS + LETTERS * LETTERS;
/// A person's names and address set about one bit in five of the shared rows.
const SHARED_ROWS: usize = 256;
const ROWS: usize = OWN_ROWS + SHARED_ROWS;

fn own_row(run: &[u8]) -> Option<usize> {
    let letter = |byte: u8| byte.is_ascii_lowercase().then(|| usize::from(byte - b'a'));
    match *run {
        [only] => letter(only),
        [first, second] => Some(LETTERS + letter(first)? * LETTERS + letter(second)?),
        _ => None,
    }
}

fn shared_row(run: &[u8]) -> usize {
    let number = run.iter().fold(0, |number: u32, byte| number << 8 | u32::from(*byte));
    OWN_ROWS + (number.wrapping_mul(0x9E37_79B1) >> (u32::BITS - SHARED_ROWS.ilog2())) as usize
}

fn rows_of(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    let pairs = bytes.windows(2).map(|pair| own_row(pair).unwrap_or_else(|| shared_row(pair)));
    bytes.windows(3).map(shared_row).chain(pairs).chain(bytes.windows(1).filter_map(own_row))
}

/// Whether every candidate from the index is a true match, so that the texts need not be read.
pub(crate) fn is_answered_by_index(terms: &Terms) -> bool {
    terms.words().iter().flatten().all(|spelling| own_row(spelling.as_bytes()).is_some())
}

/// The rows of each spelling of each word.
pub(super) struct Probe(Vec<Vec<Vec<usize>>>);

impl Probe {
    pub fn of(terms: &Terms) -> Self {
        let rows = |spelling: &String| match own_row(spelling.as_bytes()) {
            Some(row) => vec![row],
            // Skip the rows of single letters: a text with a pair of letters also has each of them.
            None => rows_of(spelling).filter(|row| *row >= LETTERS).collect(),
        };
        Self(terms.words().iter().map(|word| word.iter().map(rows).collect()).collect())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct NgramIndex([Row; ROWS]);

fn below(position: usize) -> Row {
    (1 << position) - 1
}

impl NgramIndex {
    pub fn of<'a>(texts: impl Iterator<Item = &'a Haystack>) -> Self {
        let mut ngram_index = Self([0; ROWS]);
        texts.enumerate().for_each(|(position, text)| ngram_index.mark(position, text));
        ngram_index
    }

    fn mark(&mut self, position: usize, text: &Haystack) {
        for number in rows_of(text.as_str()) {
            if let Some(row) = self.0.get_mut(number) {
                *row |= 1 << position;
            }
        }
    }

    /// The block must not be full.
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

    /// The positions of the texts that may match. `None` if the probe has no words, so that every text matches.
    pub fn candidates(&self, Probe(words): &Probe) -> Option<impl Iterator<Item = usize>> {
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
