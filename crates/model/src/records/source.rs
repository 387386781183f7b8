use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::target::{check_address, check_authority};
use super::{ADDRESS_LIMIT, ApplicationId, Class, Destination, Mapping, SourceId, UNIT_TEXT_LIMIT, UnitId, Version};
use crate::check::{Checker, DESCRIPTION_LIMIT};
use crate::{Check, Problem, distinguished_name};

/// The source of everyone who is created in Rolebook itself.
pub const REGISTRATION_SOURCE_NAME: &str = "LM_REGISTRATION";
pub const COLUMN_COUNT_LIMIT: usize = 500;
pub const COLUMN_NAME_LIMIT: usize = 255;
const FILTER_LIMIT: usize = 2000;
const FETCH_MINUTES_LIMIT: u32 = 7 * 24 * 60;

/// A system that Rolebook takes people from, and that has authority over their data.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub id: SourceId,
    pub version: Version,
    pub details: SourceDetails,
    /// The application that holds the source's groups as roles. It is created with the first group.
    pub application: Option<ApplicationId>,
    /// Whether the password for its directory is stored.
    #[serde(default)]
    pub has_secret: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct SourceDetails {
    pub name: String,
    pub description: String,
    pub source_kind: SourceKind,
    /// The organization below which its units and people go. Without one, it is made when it is first needed.
    pub home: Option<UnitId>,
    /// The class with which the source acts on its people.
    pub class: Class,
    pub leavers: Leavers,
    /// The column by which it knows its people. The first import settles it.
    pub key_column: String,
    /// The corrections to what is detected.
    pub mapping: Vec<Mapping>,
    /// For a column of dates that does not tell.
    pub date_order: Option<DateOrder>,
    /// What the status words mean that Rolebook does not know, or would read otherwise.
    pub status_words: Vec<StatusWord>,
    /// The columns in which earlier files said who has left. Imports keep this up to date.
    pub leaving_columns: Vec<Mapping>,
    /// The sheet of a workbook to read. Empty to have it detected.
    pub sheet: String,
    /// The field by which it recognises people who exist already: `email`, `username`, `key` or `extensions.NAME`.
    pub match_field: String,
    /// Among a person's sources, the lowest rank leads and owns the fields. In a tie, the older source does.
    pub rank: u32,
    /// The fields that it owns whatever its rank. `units` stands for the memberships.
    pub owned_fields: Vec<String>,
    /// The status page reports a source of files whose last import is older than this.
    pub overdue_after_hours: Option<u32>,
    /// Whether someone whom it delivers ahead of their first day gets an invitation on that day.
    pub invites_joiners: bool,
    /// What the groups of a Keycloak realm become.
    pub groups_as: GroupsAs,
    /// The address of the directory that it fetches from.
    pub url: String,
    /// The certificate of an authority to trust, in PEM form.
    pub authority: String,
    /// Allows a connection without TLS beyond the loopback address.
    pub allows_plain: bool,
    /// The entry below which people and units are read.
    pub base: String,
    /// The default is `base`.
    pub groups_base: String,
    /// Empty to read without signing in.
    pub bind_name: String,
    /// An LDAP filter that people must match too.
    pub people_filter: String,
    /// The directory checks the passwords of the people whom this source leads.
    pub checks_passwords: bool,
    /// The file that it fetches, within the import folder. The last part of the path can hold one `*`.
    pub file_pattern: String,
    /// How often it fetches. Without this, it does so only on request.
    pub fetch_minutes: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum GroupsAs {
    #[default]
    Roles,
    Units,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct StatusWord {
    pub word: String,
    pub meaning: StatusMeaning,
    /// The column that it is meant for. Empty for the status.
    #[serde(default)]
    pub column: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum StatusMeaning {
    Active,
    Inactive,
}

impl FromStr for StatusWord {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (word, meaning) = text.rsplit_once('=').ok_or("write it as WORD=MEANING")?;
        let meaning = match meaning.trim().to_lowercase().as_str() {
            "active" => StatusMeaning::Active,
            "inactive" | "disabled" => StatusMeaning::Inactive,
            _ => return Err("the meaning is active or inactive"),
        };
        Ok(Self { word: word.trim().to_owned(), meaning, column: String::new() })
    }
}

pub fn is_match_field(field: &str) -> bool {
    matches!(
        field.parse(),
        Ok(Destination::Email | Destination::Username | Destination::Key | Destination::Extension(_))
    )
}

fn is_ownable(field: &str) -> bool {
    field == "units"
        || field.parse().is_ok_and(|target: Destination| target.is_person_field() && target.field() == field)
}

impl Default for SourceDetails {
    fn default() -> Self {
        Self {
            name: String::new(),
            description: String::new(),
            source_kind: SourceKind::File,
            home: None,
            class: Class::DELEGATED_ADMIN,
            leavers: Leavers::Disable,
            key_column: String::new(),
            mapping: Vec::new(),
            date_order: None,
            status_words: Vec::new(),
            leaving_columns: Vec::new(),
            sheet: String::new(),
            match_field: String::new(),
            rank: 100,
            owned_fields: Vec::new(),
            overdue_after_hours: None,
            invites_joiners: true,
            groups_as: GroupsAs::default(),
            url: String::new(),
            authority: String::new(),
            allows_plain: false,
            base: String::new(),
            groups_base: String::new(),
            bind_name: String::new(),
            people_filter: String::new(),
            checks_passwords: false,
            file_pattern: String::new(),
            fetch_minutes: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum SourceKind {
    File,
    Scim,
    /// It fetches from an LDAP directory or Active Directory.
    Directory,
    /// It fetches a file from the import folder.
    Folder,
}

impl SourceKind {
    pub const ALL: [Self; 4] = [Self::File, Self::Folder, Self::Directory, Self::Scim];

    pub fn takes_files(self) -> bool {
        self != Self::Scim
    }

    pub fn fetches(self) -> bool {
        matches!(self, Self::Directory | Self::Folder)
    }
}

/// What happens to people whom a file lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Leavers {
    Disable,
    Keep,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// Whether the path stays within a folder, and has a `*` only in its last part.
fn is_file_pattern(pattern: &str) -> bool {
    let (folders, name) = pattern.rsplit_once('/').unwrap_or(("", pattern));
    pattern.split('/').all(|part| !part.is_empty() && !part.starts_with('.') && !part.contains('\\'))
        && !folders.contains('*')
        && name.matches('*').count() <= 1
}

impl SourceDetails {
    fn check_fetching(&mut self, checker: &mut Checker<'_>) {
        for (field, text, limit) in [
            ("url", &mut self.url, ADDRESS_LIMIT),
            ("base", &mut self.base, ADDRESS_LIMIT),
            ("groups_base", &mut self.groups_base, ADDRESS_LIMIT),
            ("bind_name", &mut self.bind_name, ADDRESS_LIMIT),
            ("people_filter", &mut self.people_filter, FILTER_LIMIT),
            ("file_pattern", &mut self.file_pattern, COLUMN_NAME_LIMIT),
        ] {
            checker.line(field, text, limit);
        }
        check_authority(checker, &mut self.authority);
        let most = FETCH_MINUTES_LIMIT;
        let is_outside = self.fetch_minutes.is_some_and(|minutes| !(1..=most).contains(&minutes));
        checker.report_if(is_outside, "fetch_minutes", Problem::OutOfRange { least: 1, most });
        match self.source_kind {
            SourceKind::Directory => {
                check_address(checker, "url", &mut self.url, "ldaps://directory.example.org");
                checker.report_if(self.base.is_empty(), "base", Problem::Required);
                for (field, name) in [("base", &self.base), ("groups_base", &self.groups_base)] {
                    checker.report_if(distinguished_name::parse(name).is_none(), field, Problem::NotADistinguishedName);
                }
            }
            SourceKind::Folder if self.file_pattern.is_empty() => checker.report("file_pattern", Problem::Required),
            SourceKind::Folder => {
                checker.report_if(!is_file_pattern(&self.file_pattern), "file_pattern", Problem::NotAFilePattern)
            }
            SourceKind::File | SourceKind::Scim => {}
        }
    }
}

impl Check for SourceDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        // The name must fit a unit, since the source's home is named after it.
        checker.required_line("name", &mut self.name, UNIT_TEXT_LIMIT);
        checker.line("description", &mut self.description, DESCRIPTION_LIMIT);
        checker.line("key_column", &mut self.key_column, COLUMN_NAME_LIMIT);
        // With a lower class, the source could not change the people whom it creates.
        let (least, most) = (Class::REGISTERED_USER, Class::HIGHEST);
        checker.report_if(
            !(least..=most).contains(&self.class),
            "class",
            Problem::OutOfRange { least: least.0, most: most.0 },
        );
        let limit = COLUMN_COUNT_LIMIT;
        checker.report_if(self.mapping.len() > limit, "mapping", Problem::TooMany { limit });
        for mapping in &mut self.mapping {
            checker.required_line("mapping", &mut mapping.column, COLUMN_NAME_LIMIT);
        }
        checker.report_if(self.status_words.len() > limit, "status_words", Problem::TooMany { limit });
        for status in &mut self.status_words {
            checker.required_line("status_words", &mut status.word, COLUMN_NAME_LIMIT);
            checker.line("status_words", &mut status.column, COLUMN_NAME_LIMIT);
        }
        checker.report_if(self.leaving_columns.len() > limit, "leaving_columns", Problem::TooMany { limit });
        checker.line("sheet", &mut self.sheet, COLUMN_NAME_LIMIT);
        checker.line("match_field", &mut self.match_field, COLUMN_NAME_LIMIT);
        let is_usable = self.match_field.is_empty() || is_match_field(&self.match_field);
        checker.report_if(!is_usable, "match_field", Problem::NotAMatchField);
        self.owned_fields =
            self.owned_fields.iter().flat_map(|line| line.split_whitespace()).map(str::to_owned).collect();
        checker.report_if(self.owned_fields.len() > limit, "owned_fields", Problem::TooMany { limit });
        if let Some(field) = self.owned_fields.iter().find(|field| !is_ownable(field)).cloned() {
            checker.report("owned_fields", Problem::NotAField { field });
        }
        let hours = self.overdue_after_hours.unwrap_or(1);
        checker.report_if(
            !(1..=9999).contains(&hours),
            "overdue_after_hours",
            Problem::OutOfRange { least: 1, most: 9999 },
        );
        self.check_fetching(checker);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_pattern_stays_within_its_folder() {
        for pattern in ["staff.csv", "hr/staff-*.csv", "*", "Neue Leute.xlsx"] {
            assert!(is_file_pattern(pattern), "{pattern}");
        }
        for pattern in
            ["/etc/passwd", "../secret-key", "hr/../../x", "hr/", "*/staff.csv", "*-*.csv", "..\\x", ".hidden"]
        {
            assert!(!is_file_pattern(pattern), "{pattern}");
        }
    }
}
