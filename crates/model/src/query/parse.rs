//! Parses a query. Every error has the column at which it starts, counted in characters from 1.

use super::evaluate::{date, number};
use super::{Attribute, AttributeType, Comparison, Operator, Query, Vocabulary};
use crate::Problem;

pub const QUERY_LIMIT: usize = 2000;
pub const NESTING_LIMIT: usize = 32;

const SINGLE_QUOTES: &str = "‘’‚‛‹›´`";
const DOUBLE_QUOTES: &str = "“”„‟«»";

/// A unit or role that a query names. Only the directory knows whether it exists.
pub enum Reference<'a> {
    Unit(&'a str),
    Role(&'a str),
}

pub fn parse(text: &str, vocabulary: &Vocabulary) -> Result<Query, Problem> {
    parse_resolving(text, vocabulary, &|_| true)
}

pub fn parse_resolving(
    text: &str,
    vocabulary: &Vocabulary,
    exists: &dyn Fn(Reference<'_>) -> bool,
) -> Result<Query, Problem> {
    let letters: Vec<char> = text.chars().take(QUERY_LIMIT + 1).collect();
    if letters.len() > QUERY_LIMIT {
        return Err(Problem::TooLong { limit: QUERY_LIMIT });
    }
    let mut parser = Parser { letters, position: 0, vocabulary, exists };
    let query = parser.query(1)?;
    match parser.peek() {
        None => Ok(query),
        Some(_) => Err(Problem::QueryGoesOn { column: parser.column() }),
    }
}

struct Parser<'a> {
    letters: Vec<char>,
    position: usize,
    vocabulary: &'a Vocabulary,
    exists: &'a dyn Fn(Reference<'_>) -> bool,
}

pub(super) fn is_word_letter(letter: char) -> bool {
    letter.is_alphanumeric() || "_-.+".contains(letter)
}

impl Parser<'_> {
    /// Skips whitespace, and returns the next character without consuming it.
    fn peek(&mut self) -> Option<char> {
        while self.letters.get(self.position).is_some_and(|letter| letter.is_whitespace()) {
            self.position += 1;
        }
        self.letters.get(self.position).copied()
    }

    fn column(&mut self) -> usize {
        self.peek();
        self.position + 1
    }

    fn take(&mut self, sign: char) -> bool {
        let found = self.peek() == Some(sign);
        self.position += usize::from(found);
        found
    }

    fn expect(&mut self, sign: char) -> Result<(), Problem> {
        if self.take(sign) { Ok(()) } else { Err(Problem::QueryNeedsSign { column: self.column(), sign }) }
    }

    fn word(&mut self) -> String {
        self.peek();
        let word: Vec<char> =
            self.letters.iter().skip(self.position).copied().take_while(|letter| is_word_letter(*letter)).collect();
        self.position += word.len();
        word.into_iter().collect()
    }

    fn query(&mut self, depth: usize) -> Result<Query, Problem> {
        let column = self.column();
        if depth > NESTING_LIMIT {
            return Err(Problem::QueryTooDeep { column, limit: NESTING_LIMIT });
        }
        let is_bracketed = self.peek() == Some('(');
        let query = match self.word().to_uppercase().as_str() {
            "" if is_bracketed => self.open()?.query(depth + 1)?,
            "AND" => Query::And(self.open()?.list(depth + 1)?),
            "OR" => Query::Or(self.open()?.list(depth + 1)?),
            "NOT" => Query::Not(Box::new(self.open()?.query(depth + 1)?)),
            "EQUAL" => self.open()?.comparison(Operator::Equal, '=')?,
            "STRING" => self.open()?.comparison(Operator::Pattern, '=')?,
            "GREATER" => self.open()?.comparison(Operator::Greater, '>')?,
            "LESS" => self.open()?.comparison(Operator::Less, '<')?,
            "PRESENT" => Query::Present(self.open()?.attribute()?),
            "IN_UNIT" | "HAS_ROLE" if !self.vocabulary.is_of_people() => {
                return Err(Problem::QueryOnlyForPeople { column });
            }
            "IN_UNIT" => self.open()?.unit()?,
            "HAS_ROLE" if !self.vocabulary.has_roles() => return Err(Problem::QueryRolesBarred { column }),
            "HAS_ROLE" => self.open()?.role()?,
            _ => return Err(Problem::QueryNeedsTest { column }),
        };
        self.expect(')').map(|()| query)
    }

    fn open(&mut self) -> Result<&mut Self, Problem> {
        self.expect('(').map(|()| self)
    }

    fn list(&mut self, depth: usize) -> Result<Vec<Query>, Problem> {
        let mut parts = vec![self.query(depth)?];
        while self.take(',') {
            parts.push(self.query(depth)?);
        }
        Ok(parts)
    }

    fn attribute(&mut self) -> Result<Attribute, Problem> {
        let column = self.column();
        match self.word().as_str() {
            "" => Err(Problem::QueryNeedsAttribute { column }),
            name => self.vocabulary.attribute(name, column),
        }
    }

    /// Every comparison can be written with `=`. `alternative_sign` is the alternative, such as `>` for `GREATER`.
    fn comparison(&mut self, operator: Operator, alternative_sign: char) -> Result<Query, Problem> {
        let attribute = self.attribute()?;
        if !self.take(alternative_sign) {
            self.expect('=')?;
        }
        let (column, value) = (self.column(), self.value()?);
        match attribute.sort {
            _ if operator == Operator::Pattern => {}
            AttributeType::Number if number(&value).is_none() => return Err(Problem::QueryNeedsNumber { column }),
            AttributeType::Date if date(&value).is_none() => return Err(Problem::QueryNeedsDate { column }),
            AttributeType::OneOf(values) if !values.iter().any(|known| known.eq_ignore_ascii_case(&value)) => {
                return Err(Problem::QueryNeedsOneOf { column, values: values.join(", ") });
            }
            _ => {}
        }
        Ok(Query::Compare(Comparison::new(operator, attribute, value)))
    }

    fn unit(&mut self) -> Result<Query, Problem> {
        let (column, id) = (self.column(), self.value()?.trim().to_owned());
        if (self.exists)(Reference::Unit(&id)) {
            Ok(Query::InUnit(id.as_str().into()))
        } else {
            Err(Problem::QueryUnknownUnit { column, id })
        }
    }

    fn role(&mut self) -> Result<Query, Problem> {
        let (column, name) = (self.column(), self.value()?.trim().to_owned());
        if name.contains(':') && (self.exists)(Reference::Role(&name)) {
            Ok(Query::HasRole(name))
        } else {
            Err(Problem::QueryUnknownRole { column, name })
        }
    }

    /// Text in quotes, or a bare number or date.
    fn value(&mut self) -> Result<String, Problem> {
        let column = self.column();
        let closers = match self.peek() {
            Some('\'') => "'",
            Some('"') => "\"",
            Some(quote) if SINGLE_QUOTES.contains(quote) => SINGLE_QUOTES,
            Some(quote) if DOUBLE_QUOTES.contains(quote) => DOUBLE_QUOTES,
            _ => {
                let word = self.word();
                let is_plain = number(&word).is_some() || date(&word).is_some();
                return if is_plain { Ok(word) } else { Err(Problem::QueryNeedsValue { column }) };
            }
        };
        let mut value = String::new();
        loop {
            self.position += 1;
            let letter = *self.letters.get(self.position).ok_or(Problem::QueryQuoteOpen { column })?;
            let next = self.letters.get(self.position + 1).copied();
            // A word processor uses the same character for the apostrophe in O’Connor and for a closing quote.
            let is_apostrophe = !letter.is_ascii() && next.is_some_and(char::is_alphanumeric);
            if closers.contains(letter) && !is_apostrophe {
                self.position += 1;
                if next != Some(letter) {
                    return Ok(value);
                }
            }
            value.push(letter);
        }
    }
}
