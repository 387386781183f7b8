//! Field checks that need no directory. Forms and the server run the same ones.

use chrono::Datelike;

use crate::query::{Purpose, QUERY_LIMIT, Vocabulary, parse};
use crate::records::{Configuration, Instant, Validity};
use crate::{Problem, Refusal, Result};

pub const NAME_LIMIT: usize = 128;
pub const DESCRIPTION_LIMIT: usize = 500;

pub trait Check: Sized {
    /// Tidies the fields in place, and reports those that are wrong.
    fn check(&mut self, checker: &mut Checker<'_>);

    fn checked(mut self, configuration: &Configuration, now: Instant) -> Result<Self> {
        let mut checker = Checker::new(configuration, now);
        self.check(&mut checker);
        checker.finish().map(|()| self)
    }
}

/// Collects every wrong field, so that a form can show them all at once.
pub struct Checker<'a> {
    pub configuration: &'a Configuration,
    pub now: Instant,
    problems: Vec<(String, Problem)>,
}

/// `allowed` lists the signs that may stand beside letters and digits, with spaces between them.
pub fn fits_technical_name(letter: char, allowed: &str) -> bool {
    letter.is_ascii_alphanumeric() || (letter != ' ' && allowed.contains(letter))
}

impl<'a> Checker<'a> {
    pub fn new(configuration: &'a Configuration, now: Instant) -> Self {
        Self { configuration, now, problems: Vec::new() }
    }

    /// Keeps the first problem of each field.
    pub fn report(&mut self, field: &str, problem: Problem) {
        if !self.problems.iter().any(|(known, _)| known == field) {
            self.problems.push((field.to_owned(), problem));
        }
    }

    pub fn report_if(&mut self, condition: bool, field: &str, problem: Problem) {
        if condition {
            self.report(field, problem);
        }
    }

    pub fn line(&mut self, field: &str, value: &mut String, limit: usize) {
        self.paragraph(field, value, limit);
        self.report_if(value.contains(['\n', '\r', '\t', '\u{2028}', '\u{2029}']), field, Problem::HiddenCharacters);
    }

    pub fn paragraph(&mut self, field: &str, value: &mut String, limit: usize) {
        *value = value.trim().to_owned();
        self.report_if(value.chars().count() > limit, field, Problem::TooLong { limit });
        self.report_if(value.contains(is_control_or_bidi), field, Problem::HiddenCharacters);
    }

    pub fn required_line(&mut self, field: &str, value: &mut String, limit: usize) {
        self.line(field, value, limit);
        self.report_if(value.is_empty(), field, Problem::Required);
    }

    /// Checks a name that programs read. It may have ASCII letters, digits and the characters in `allowed`, a
    /// space-separated list.
    pub fn technical_name(&mut self, field: &str, value: &mut String, allowed: &'static str) {
        self.required_line(field, value, NAME_LIMIT);
        let fits = |letter: char| fits_technical_name(letter, allowed);
        self.report_if(!value.chars().all(fits), field, Problem::NotATechnicalName { allowed });
    }

    pub fn assignment_filter(&mut self, field: &str, value: &mut String) {
        self.query(field, value, Purpose::Assignment);
    }

    pub fn segregation_filter(&mut self, field: &str, value: &mut String) {
        self.query(field, value, Purpose::Segregation);
    }

    pub fn target_filter(&mut self, field: &str, value: &mut String) {
        self.query(field, value, Purpose::Target);
    }

    /// A query that may be left empty. Whether the units and roles in it exist is left to the server.
    fn query(&mut self, field: &str, value: &mut String, purpose: Purpose) {
        // Parse before trimming, so that an error's column refers to the text as typed.
        if !value.trim().is_empty()
            && let Err(problem) = parse(value, &Vocabulary::new(purpose, self.configuration))
        {
            self.report(field, problem);
        }
        self.paragraph(field, value, QUERY_LIMIT);
    }

    pub fn validity(&mut self, validity: Validity) {
        for (field, instant) in [("valid_from", validity.from), ("valid_until", validity.until)] {
            let unusable = instant.is_some_and(|instant| !is_usable_year(instant.year()));
            self.report_if(unusable, field, Problem::NotADate);
        }
        self.report_if(validity.is_empty(), "valid_until", Problem::EndsBeforeStart);
    }

    pub fn finish(self) -> Result {
        if self.problems.is_empty() {
            return Ok(());
        }
        Err(Refusal { problem: Problem::InvalidFields, fields: self.problems })
    }
}

pub fn is_usable_year(year: i32) -> bool {
    (1900..=9999).contains(&year)
}

/// Control characters and direction overrides, which can make one text look like another.
pub fn is_control_or_bidi(letter: char) -> bool {
    let is_layout = matches!(letter, '\n' | '\r' | '\t');
    (letter.is_control() && !is_layout) || matches!(letter, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}
