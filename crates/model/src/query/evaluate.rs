//! Evaluates a query in three-valued logic: the result can be unknown, and `NOT` of unknown is still unknown.

use std::borrow::Cow;
use std::cmp::Ordering;

use chrono::NaiveDate;

use super::{AttributeType, Comparison, Operator, Query};
use crate::records::UnitId;
use crate::unicode::{Form, normalized};

pub trait Facts {
    /// Empty where the attribute is absent.
    fn values(&self, attribute: &str) -> impl Iterator<Item = Cow<'_, str>>;
    fn is_in_unit(&self, unit: &UnitId) -> bool;
    fn has_role(&self, name: &str) -> bool;
}

/// Folds case and composes accents, so that a `u` in a pattern does not match the first half of a decomposed `ü`.
pub(super) fn fold_case(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    normalized(&caseless::default_case_fold_str(&normalized(text, Form::Decomposed)), Form::Composed)
}

/// Splits a pattern at its wildcards. `\*` is a literal star, and `\\` a literal backslash.
pub(super) fn split_at_wildcards(pattern: &str) -> Vec<String> {
    let (mut pieces, mut piece, mut letters) = (Vec::new(), String::new(), pattern.chars().peekable());
    while let Some(letter) = letters.next() {
        match letter {
            '*' => pieces.push(std::mem::take(&mut piece)),
            '\\' => piece.push(letters.next_if(|next| matches!(next, '*' | '\\')).unwrap_or(letter)),
            _ => piece.push(letter),
        }
    }
    pieces.push(piece);
    pieces
}

pub(super) fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

/// A date, or the day of an instant in UTC.
pub(super) fn date(text: &str) -> Option<NaiveDate> {
    text.trim().split('T').next()?.parse().ok()
}

/// Three-valued OR: true if any answer is true, false if all are false, and otherwise unknown.
fn any(answers: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut verdict = Some(false);
    for answer in answers {
        match answer {
            Some(true) => return answer,
            Some(false) => {}
            None => verdict = None,
        }
    }
    verdict
}

impl Query {
    /// `None` if the result depends on a comparison that cannot be made, such as a word with a number.
    pub fn evaluate(&self, facts: &impl Facts) -> Option<bool> {
        let negated = |answer: Option<bool>| answer.map(|answer| !answer);
        match self {
            Self::Compare(comparison) => {
                any(facts.values(&comparison.attribute.name).map(|value| comparison.matches_value(&value)))
            }
            Self::Present(attribute) => Some(facts.values(&attribute.name).next().is_some()),
            Self::InUnit(unit) => Some(facts.is_in_unit(unit)),
            Self::HasRole(name) => Some(facts.has_role(name)),
            Self::And(parts) => negated(any(parts.iter().map(|part| negated(part.evaluate(facts))))),
            Self::Or(parts) => any(parts.iter().map(|part| part.evaluate(facts))),
            Self::Not(inner) => negated(inner.evaluate(facts)),
        }
    }

    pub fn matches(&self, facts: &impl Facts) -> bool {
        self.evaluate(facts) == Some(true)
    }
}

impl Comparison {
    fn matches_value(&self, stored: &str) -> Option<bool> {
        match (self.operator, self.attribute.sort) {
            (Operator::Equal, AttributeType::Number | AttributeType::Date) => {
                self.order_of(stored).map(Ordering::is_eq)
            }
            // Compare as text, since the leading zeros of an ID matter.
            (Operator::Equal, _) if stored.is_ascii() => {
                Some(self.pieces.iter().all(|whole| whole.eq_ignore_ascii_case(stored)))
            }
            (Operator::Equal | Operator::Pattern, _) => Some(self.matches_pattern(&fold_case(stored))),
            (Operator::Greater, _) => self.order_of(stored).map(Ordering::is_gt),
            (Operator::Less, _) => self.order_of(stored).map(Ordering::is_lt),
        }
    }

    /// The query's value says whether numbers, dates or texts are compared.
    fn order_of(&self, stored: &str) -> Option<Ordering> {
        match (number(&self.value), date(&self.value)) {
            (Some(wanted), _) => number(stored)?.partial_cmp(&wanted),
            (_, Some(wanted)) => Some(date(stored)?.cmp(&wanted)),
            _ => Some(fold_case(stored).cmp(self.pieces.first()?)),
        }
    }

    fn matches_pattern(&self, text: &str) -> bool {
        let [first, middle @ .., last] = self.pieces.as_slice() else {
            return self.pieces.iter().all(|whole| whole == text);
        };
        let between = text.strip_prefix(first.as_str()).and_then(|rest| rest.strip_suffix(last.as_str()));
        between
            .and_then(|between| middle.iter().try_fold(between, |rest, piece| Some(rest.split_once(piece.as_str())?.1)))
            .is_some()
    }
}
