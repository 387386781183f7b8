//! Free-text matching that ignores case, accents and the order of words.

use std::ops::Range;
use std::sync::Arc;

use crate::unicode::{Form, is_combining_mark, normalized};
use crate::{Problem, Result};

pub const SEARCH_TEXT_LIMIT: usize = 256;

/// Lower case without accents: `Müller` becomes `muller`. Lists sort by this.
pub fn fold(text: &str) -> String {
    spell(text, Spelling::WithoutAccents)
}

#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    WithoutAccents,
    /// As typed on a keyboard that lacks the letter: `ü` becomes `ue`.
    Transcribed,
}

fn spell(text: &str, spelling: Spelling) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut spelled = String::with_capacity(text.len());
    for letter in normalized(text, Form::CompatiblyDecomposed).chars().flat_map(char::to_lowercase) {
        push_spelled(&mut spelled, letter, spelling);
    }
    spelled
}

fn push_spelled(spelled: &mut String, letter: char, spelling: Spelling) {
    let transcribed = spelling == Spelling::Transcribed;
    match letter {
        '\u{308}' if transcribed && spelled.ends_with(['a', 'o', 'u']) => spelled.push('e'),
        '\u{30A}' if transcribed && spelled.ends_with('a') => spelled.push('a'),
        'ø' => spelled.push_str(if transcribed { "oe" } else { "o" }),
        'ß' => spelled.push_str("ss"),
        'æ' => spelled.push_str("ae"),
        'œ' => spelled.push_str("oe"),
        'þ' => spelled.push_str("th"),
        'đ' | 'ð' => spelled.push('d'),
        'ł' => spelled.push('l'),
        'ı' => spelled.push('i'),
        'ς' => spelled.push('σ'),
        '’' => spelled.push('\''),
        _ if is_combining_mark(letter) => {}
        _ => spelled.push(letter),
    }
}

fn spellings(text: &str) -> Vec<String> {
    let mut both = vec![spell(text, Spelling::WithoutAccents), spell(text, Spelling::Transcribed)];
    both.dedup();
    if text.contains(['\'', '’']) {
        let plain: Vec<String> = both.iter().map(|spelling| spelling.replace('\'', "")).collect();
        both.extend(plain.into_iter().filter(|spelling| !spelling.is_empty()));
    }
    both
}

/// The searchable text of one object, in every spelling.
#[derive(Clone, Debug, PartialEq)]
pub struct Haystack(Arc<str>);

impl Haystack {
    pub fn new<'a>(parts: impl IntoIterator<Item = &'a str>) -> Self {
        let parts = parts.into_iter().filter(|part| !part.is_empty());
        Self(parts.flat_map(spellings).collect::<Vec<_>>().join("\n").into())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// The words of a search, each in every spelling.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Terms(Vec<Vec<String>>);

impl Terms {
    pub fn parse(text: &str) -> Result<Self> {
        if text.chars().count() > SEARCH_TEXT_LIMIT {
            return Err(Problem::TooLong { limit: SEARCH_TEXT_LIMIT }.at("text"));
        }
        // The comma is for "Müller, Anna".
        let words = text.split(|letter: char| letter.is_whitespace() || letter == ',');
        Ok(Self(words.filter(|word| !fold(word).is_empty()).map(spellings).collect()))
    }

    pub fn words(&self) -> &[Vec<String>] {
        &self.0
    }

    pub fn found_in(&self, haystack: &Haystack) -> bool {
        self.0.iter().all(|word| word.iter().any(|spelling| haystack.0.contains(spelling.as_str())))
    }

    pub fn found_among<'a>(&self, parts: impl IntoIterator<Item = &'a str>) -> bool {
        self.0.is_empty() || self.found_in(&Haystack::new(parts))
    }

    /// Splits a text into runs, each with whether it matches a word.
    pub fn mark(&self, text: &str) -> Vec<(String, bool)> {
        let ranges: Vec<Range<usize>> = [Spelling::WithoutAccents, Spelling::Transcribed]
            .into_iter()
            .flat_map(|spelling| self.matching_letters(text, spelling))
            .collect();
        let mut runs: Vec<(String, bool)> = Vec::new();
        for (position, letter) in text.chars().enumerate() {
            let marked = ranges.iter().any(|range| range.contains(&position));
            match runs.last_mut() {
                Some((run, run_marked)) if *run_marked == marked || is_combining_mark(letter) => run.push(letter),
                _ => runs.push((letter.to_string(), marked)),
            }
        }
        runs
    }

    fn matching_letters(&self, text: &str, spelling: Spelling) -> Vec<Range<usize>> {
        let mut spelled = String::new();
        // For each byte of the spelled text, the position of the letter that it came from.
        let mut origins: Vec<usize> = Vec::new();
        for (position, letter) in text.chars().enumerate() {
            for part in normalized(letter.encode_utf8(&mut [0; 4]), Form::CompatiblyDecomposed)
                .chars()
                .flat_map(char::to_lowercase)
            {
                push_spelled(&mut spelled, part, spelling);
            }
            origins.resize(spelled.len(), position);
        }
        let matches = self.0.iter().flatten().flat_map(|word| spelled.match_indices(word.as_str()));
        matches
            .filter_map(|(start, word)| Some(*origins.get(start)?..origins.get(start + word.len() - 1)? + 1))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn finds(text: &str, parts: &[&str]) -> bool {
        Terms::parse(text).unwrap().found_among(parts.iter().copied())
    }

    #[test]
    fn ignores_case_accents_and_word_order() {
        for text in ["muller", "MÜLLER", "mueller", "anna mül", "mül anna", "Müller, Anna", "mu\u{308}ller"] {
            assert!(finds(text, &["Anna", "Müller"]), "{text}");
        }
        assert!(finds("müller", &["Mueller"]));
        assert!(finds("lukasz soren weiss", &["Łukasz", "Søren", "Weiß"]));
        assert!(finds("o'brien", &["O’Brien"]));
    }

    #[test]
    fn needs_every_word_within_one_part() {
        assert!(!finds("anna schmidt", &["Anna", "Müller"]));
        assert!(!finds("annamuller", &["Anna", "Müller"]));
    }

    #[test]
    fn marks_the_letters_as_they_are_written() {
        let runs = Terms::parse("muel").unwrap().mark("Anna Müller");
        assert_eq!(runs, [("Anna ".into(), false), ("Mül".into(), true), ("ler".into(), false)]);
    }

    #[test]
    fn refuses_a_text_past_the_limit() {
        assert!(Terms::parse(&"a".repeat(SEARCH_TEXT_LIMIT)).is_ok());
        assert!(Terms::parse(&"a".repeat(SEARCH_TEXT_LIMIT + 1)).is_err());
    }
}
