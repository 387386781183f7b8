//! Autocompletion for queries.

use super::parse::is_word_letter;
use super::vocabulary::normalized_name;
use super::{AttributeType, Vocabulary, parse};
use crate::Problem;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Suggestions {
    /// The text before the word that a suggestion replaces.
    pub stem: String,
    pub words: Vec<String>,
}

/// `typed` is the text before the caret. The suggestions come from what the parser expects at that point.
pub fn suggest(typed: &str, vocabulary: &Vocabulary) -> Suggestions {
    let stem = typed.trim_end_matches(is_word_letter);
    let started = normalized_name(typed.get(stem.len()..).unwrap_or_default());
    let end = stem.chars().count() + 1;
    let mut words: Vec<String> = match parse(stem, vocabulary) {
        Err(Problem::QueryNeedsTest { column }) if column == end => {
            let of_people = [("IN_UNIT('", vocabulary.is_of_people()), ("HAS_ROLE('", vocabulary.has_roles())];
            let of_people = of_people.into_iter().filter(|(_, usable)| *usable).map(|(word, _)| word);
            let general = ["EQUAL(", "STRING(", "GREATER(", "LESS(", "PRESENT(", "AND(", "OR(", "NOT("];
            general.into_iter().chain(of_people).map(str::to_owned).collect()
        }
        Err(Problem::QueryNeedsAttribute { column }) if column == end => {
            let takes_value = parse(&format!("{stem}{})", first_name(vocabulary)), vocabulary)
                == Err(Problem::QueryNeedsSign { column: end + first_name(vocabulary).chars().count(), sign: '=' });
            let complete = |name: &str| format!("{name}{}", if takes_value { "='" } else { ")" });
            vocabulary
                .usable()
                .map(|attribute| complete(&attribute.name))
                .chain(vocabulary.dynamic_prefix().map(str::to_owned))
                .collect()
        }
        Err(Problem::QueryQuoteOpen { column }) if column + 1 == end => values(stem, vocabulary),
        _ => Vec::new(),
    };
    words.retain(|word| normalized_name(word).contains(&started) && normalized_name(word) != started);
    words.sort_by_key(|word| !normalized_name(word).starts_with(&started));
    Suggestions { stem: stem.to_owned(), words }
}

fn first_name(vocabulary: &Vocabulary) -> &str {
    vocabulary.usable().next().map_or("", |attribute| &attribute.name)
}

/// The fixed values of the attribute before an opening quote.
fn values(stem: &str, vocabulary: &Vocabulary) -> Vec<String> {
    let Some(before) = stem.strip_suffix('\'') else { return Vec::new() };
    let name = before.trim_end_matches(['=', ' ']).rsplit(|letter| !is_word_letter(letter)).next().unwrap_or_default();
    match vocabulary.attribute(name, 0).map(|attribute| attribute.sort) {
        Ok(AttributeType::OneOf(values)) => values.iter().map(|value| format!("{value}')")).collect(),
        _ => Vec::new(),
    }
}
