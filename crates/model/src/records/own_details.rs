//! The details that people edit themselves, and the greeting in mail to them.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::contact::{is_email, is_invisible};
use super::{Gender, PersonDetails, SIGN_IN_NAME_LIMIT, Salutation, TenantId};
use crate::check::Checker;
use crate::{Check, Language, Problem};

macro_rules! own_details {
    ($($field:ident: $type:ty,)*) => {
        /// The fields that a person edits freely. No request of this type can carry any other.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
        #[serde(default, deny_unknown_fields)]
        pub struct OwnDetails {
            $(pub $field: $type,)*
        }

        impl From<PersonDetails> for OwnDetails {
            fn from(details: PersonDetails) -> Self {
                Self { $($field: details.$field,)* }
            }
        }

        impl OwnDetails {
            pub fn onto(self, stored: PersonDetails) -> PersonDetails {
                PersonDetails { $($field: self.$field,)* ..stored }
            }
        }
    };
}

own_details! {
    salutation: Option<Salutation>,
    informal: bool,
    title: String,
    first_name: String,
    last_name: String,
    birth_date: Option<NaiveDate>,
    gender: Option<Gender>,
    language: Option<Language>,
    telephone: String,
    mobile: String,
}

impl Check for OwnDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        let mut details = self.clone().onto(PersonDetails::default());
        details.check_personal_fields(checker);
        details.require_a_name(checker);
        *self = details.into();
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Registration {
    pub tenant: Option<TenantId>,
    pub email: String,
    pub details: OwnDetails,
    /// The version of the policy that the person accepts.
    pub policy: String,
}

impl Check for Registration {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.report_if(self.tenant.is_none(), "tenant", Problem::Required);
        check_own_address(&mut self.email, checker);
        self.details.check(checker);
    }
}

pub fn check_own_address(address: &mut String, checker: &mut Checker<'_>) {
    checker.required_line("email", address, SIGN_IN_NAME_LIMIT);
    checker.report_if(address.contains(is_invisible), "email", Problem::HiddenCharacters);
    checker.report_if(!is_email(address), "email", Problem::NotAnEmail);
}

impl PersonDetails {
    /// The greeting at the start of a mail, without its comma.
    pub fn greeting(&self, language: Language) -> String {
        let salutation = self.salutation.or(match self.gender {
            Some(Gender::Female) => Some(Salutation::Mrs),
            Some(Gender::Male) => Some(Salutation::Mr),
            Some(Gender::Other) | None => None,
        });
        let (title, first, last) = (self.title.as_str(), self.first_name.as_str(), self.last_name.as_str());
        let words = match (language, salutation.filter(|_| !last.is_empty())) {
            (Language::English, _) if self.informal => ["Hi", first, "", ""],
            (Language::German, _) if self.informal => ["Hallo", first, "", ""],
            (Language::English, None) => ["Hello", title, first, last],
            (Language::German, None) => ["Guten Tag", title, first, last],
            // In English a title takes the place of the salutation.
            (Language::English, Some(_)) if !title.is_empty() => ["Dear", title, last, ""],
            (Language::English, Some(Salutation::Mr)) => ["Dear Mr.", last, "", ""],
            (Language::English, Some(Salutation::Mrs)) => ["Dear Mrs.", last, "", ""],
            (Language::German, Some(Salutation::Mr)) => ["Sehr geehrter Herr", title, last, ""],
            (Language::German, Some(Salutation::Mrs)) => ["Sehr geehrte Frau", title, last, ""],
        };
        words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_greeting_follows_salutation_title_and_familiarity() {
        let anna = PersonDetails { first_name: "Anna".into(), last_name: "Müller".into(), ..PersonDetails::default() };
        let doctor = PersonDetails { title: "Dr.".into(), salutation: Some(Salutation::Mrs), ..anna.clone() };
        for (details, expected) in [
            (anna.clone(), ["Hello Anna Müller", "Guten Tag Anna Müller"]),
            (PersonDetails { gender: Some(Gender::Female), ..anna }, ["Dear Mrs. Müller", "Sehr geehrte Frau Müller"]),
            (doctor.clone(), ["Dear Dr. Müller", "Sehr geehrte Frau Dr. Müller"]),
            (PersonDetails { informal: true, ..doctor }, ["Hi Anna", "Hallo Anna"]),
            (PersonDetails::default(), ["Hello", "Guten Tag"]),
        ] {
            assert_eq!([Language::English, Language::German].map(|language| details.greeting(language)), expected);
        }
    }
}
