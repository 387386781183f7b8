use serde::{Deserialize, Serialize};

use super::{
    AccessPolicy, ApplicationId, AssignmentDetails, BuiltIn, Class, EntityType, Instant, ParameterDefinition,
    PolicyAuthor, RoleId, Validity, Version,
};
use crate::check::{Checker, DESCRIPTION_LIMIT, NAME_LIMIT};
use crate::{Check, Language, Problem, Result};

pub const PARAMETER_COUNT_LIMIT: usize = 20;
pub const VALIDITY_DAYS_LIMIT: u32 = 36_500;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Role {
    pub id: RoleId,
    pub version: Version,
    pub details: RoleDetails,
    /// Present if a source has imported the role as a group.
    pub group: Option<Group>,
    #[serde(default)]
    pub access_policy: AccessPolicy,
    #[serde(default)]
    pub policy_author: Option<PolicyAuthor>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Group {
    /// The group's key in the source.
    pub key: String,
    /// The source has deleted the group. The role stays, since it may have other uses.
    pub deleted: bool,
    /// The groups that a SCIM client has made members of this one. An empty list is left out, so that a group
    /// still equals what earlier history entries say. The start-up cache allows that only for the last field.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub member_groups: Vec<RoleId>,
}

impl Role {
    pub fn built_in(&self) -> Option<BuiltIn> {
        BuiltIn::from_id(self.id)
    }

    /// A built-in role has a name in each language.
    pub fn name(&self, language: Language) -> &str {
        self.built_in().map_or(&self.details.name, |role| role.words(language).0)
    }

    pub fn details_in(&self, language: Language) -> RoleDetails {
        let description = self.built_in().map_or(self.details.description.as_str(), |role| role.words(language).1);
        RoleDetails {
            name: self.name(language).to_owned(),
            description: description.to_owned(),
            ..self.details.clone()
        }
    }

    /// The built-in role, if it opens any part of the admin tool.
    pub fn administration(&self) -> Option<BuiltIn> {
        self.built_in().filter(|role| role.is_administration())
    }

    /// Whether holding it gives power over the directory itself.
    pub fn is_privileged(&self) -> bool {
        self.details.tag || self.administration().is_some()
    }

    pub fn fits_catalogues(&self) -> Result {
        Problem::NotForCatalogues.when(self.details.tag || self.built_in().is_some())
    }

    /// Whether the role has a mandatory parameter. Someone has to decide on its value, so people cannot book such a
    /// role for themselves.
    pub fn needs_values(&self) -> bool {
        self.details.parameters.iter().any(|definition| definition.mandatory)
    }

    /// The latest allowed end of an assignment that begins at `start`.
    pub fn latest_end(&self, start: Instant) -> Option<Instant> {
        self.details.validity_days.map(|days| start + chrono::TimeDelta::days(days.into()))
    }

    /// Each value of an entity parameter, with the parameter's name and type.
    pub fn entity_values<'a>(
        &'a self,
        details: &'a AssignmentDetails,
    ) -> impl Iterator<Item = (&'a str, EntityType, &'a str)> {
        let entities = self
            .details
            .parameters
            .iter()
            .filter_map(|definition| Some((definition.name.as_str(), definition.entity_type?)));
        entities.flat_map(|(name, entity_type)| details.values(name).map(move |id| (name, entity_type, id)))
    }

    /// Whether the role works only for holders of at least its own class.
    pub fn needs_holder_class(&self) -> bool {
        !self.details.tag && !self.built_in().is_some_and(BuiltIn::is_lendable)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct RoleDetails {
    pub name: String,
    pub technical_name: String,
    pub description: String,
    pub application: Option<ApplicationId>,
    pub active: bool,
    /// A tag role does nothing but set its holder's security class.
    pub tag: bool,
    pub class: Class,
    /// The default and the greatest length of an assignment.
    pub validity_days: Option<u32>,
    pub valid_from: Option<Instant>,
    pub valid_until: Option<Instant>,
    pub parameters: Vec<ParameterDefinition>,
    /// A query that describes who must not hold the role.
    pub segregation_filter: String,
    /// Granting, changing and withdrawing it by hand needs a reason or a ticket.
    pub requires_reason: bool,
}

impl Default for RoleDetails {
    fn default() -> Self {
        Self {
            name: String::new(),
            technical_name: String::new(),
            description: String::new(),
            application: None,
            active: true,
            tag: false,
            class: Class::REGISTERED_USER,
            validity_days: None,
            valid_from: None,
            valid_until: None,
            parameters: Vec::new(),
            segregation_filter: String::new(),
            requires_reason: false,
        }
    }
}

impl RoleDetails {
    /// When the role can be granted. Existing assignments stay valid after this window ends.
    pub fn grant_window(&self) -> Validity {
        Validity { from: self.valid_from, until: self.valid_until }
    }
}

impl RoleDetails {
    /// What a technical name may hold beside letters and digits.
    pub const NAME_SIGNS: &str = "- _ . : /";
}

impl Check for RoleDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("name", &mut self.name, NAME_LIMIT);
        checker.technical_name("technical_name", &mut self.technical_name, Self::NAME_SIGNS);
        checker.line("description", &mut self.description, DESCRIPTION_LIMIT);
        checker.report_if(self.application.is_none(), "application", Problem::Required);
        checker.report_if(
            self.class > Class::HIGHEST,
            "class",
            Problem::OutOfRange { least: 0, most: Class::HIGHEST.0 },
        );
        let unusable = self.validity_days.is_some_and(|days| !(1..=VALIDITY_DAYS_LIMIT).contains(&days));
        checker.report_if(unusable, "validity_days", Problem::OutOfRange { least: 1, most: VALIDITY_DAYS_LIMIT });
        checker.validity(self.grant_window());
        checker.segregation_filter("segregation_filter", &mut self.segregation_filter);
        checker.report_if(
            self.tag && !self.segregation_filter.is_empty(),
            "segregation_filter",
            Problem::TakesNoSegregation,
        );

        let limit = PARAMETER_COUNT_LIMIT;
        checker.report_if(self.parameters.len() > limit, "parameters", Problem::TooMany { limit });
        let mut names: Vec<String> = Vec::new();
        for (position, definition) in self.parameters.iter_mut().enumerate().take(limit) {
            let prefix = format!("parameters.{position}.");
            definition.check_at(&prefix, checker);
            let name = definition.name.to_lowercase();
            checker.report_if(names.contains(&name), &format!("{prefix}name"), Problem::NameTaken);
            names.push(name);
        }
    }
}
