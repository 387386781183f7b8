//! Splitting headers and values into words, and looking those up in lists.

use std::collections::HashSet;
use std::sync::OnceLock;

use super::corrections::normalized_name;

/// The normalized words of a text. A word also ends where `camelCase` begins a new one.
pub fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (letter, before) in text.chars().zip([' '].into_iter().chain(text.chars())) {
        spaced.extend((letter.is_uppercase() && before.is_lowercase()).then_some(' '));
        spaced.push(letter);
    }
    spaced
        .split(|letter: char| !letter.is_alphanumeric())
        .map(normalized_name)
        .filter(|word| !word.is_empty())
        .collect()
}

/// Words separated by spaces, which are compared in their normalized form.
pub struct WordList(&'static str, OnceLock<HashSet<String>>);

impl WordList {
    pub const fn new(words: &'static str) -> Self {
        Self(words, OnceLock::new())
    }

    pub fn has(&self, word: &str) -> bool {
        self.1.get_or_init(|| self.0.split(' ').map(normalized_name).collect()).contains(word)
    }

    pub fn has_any(&self, words: &[String]) -> bool {
        words.iter().any(|word| self.has(word))
    }
}
