//! Who answers for a role, how risky it is, and who approves a request for it.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Class, Lmid, RoleId};
use crate::check::Checker;
use crate::{Check, Language, Problem, translate};

pub const STAGE_LIMIT: usize = 3;
pub const DECIDER_LIMIT: usize = 20;

/// A part that is left empty on a role is taken from its application.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct AccessPolicy {
    pub owners: BTreeSet<Lmid>,
    pub risk: Option<Risk>,
    pub stages: Vec<Stage>,
}

/// Who saved a policy, and their class at the time. A super administrator is not recorded, since nothing limits them.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PolicyAuthor {
    pub person: Lmid,
    pub class: Class,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Risk {
    Low,
    Medium,
    High,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Stage {
    pub deciders: Deciders,
    /// For `holders`.
    pub role: Option<RoleId>,
    /// For `named`.
    pub people: BTreeSet<Lmid>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Deciders {
    Manager,
    Owners,
    Holders,
    Named,
    /// Those who could grant the role.
    #[default]
    Administrators,
}

impl Risk {
    pub const ALL: [Self; 3] = [Self::Low, Self::Medium, Self::High];
}

impl Deciders {
    pub const ALL: [Self; 5] = [Self::Manager, Self::Owners, Self::Holders, Self::Named, Self::Administrators];

    pub fn name(self, language: Language) -> String {
        match self {
            Self::Manager => translate!(language, "Manager", "Führungskraft"),
            Self::Owners => translate!(language, "Owners", "Verantwortliche"),
            Self::Holders => translate!(language, "Holders of a role", "Inhaber einer Rolle"),
            Self::Named => translate!(language, "Named people", "Benannte Personen"),
            Self::Administrators => translate!(language, "Administrators", "Administratoren"),
        }
    }
}

impl AccessPolicy {
    /// The owners, and the people whom the stages name.
    pub fn people(&self) -> impl Iterator<Item = Lmid> {
        self.owners.iter().chain(self.stages.iter().flat_map(|stage| &stage.people)).copied()
    }
}

impl Check for AccessPolicy {
    fn check(&mut self, checker: &mut Checker<'_>) {
        let too_many = || Problem::TooMany { limit: DECIDER_LIMIT };
        checker.report_if(self.owners.len() > DECIDER_LIMIT, "owners", too_many());
        checker.report_if(self.stages.len() > STAGE_LIMIT, "stages", Problem::TooMany { limit: STAGE_LIMIT });
        for (position, stage) in self.stages.iter_mut().enumerate().take(STAGE_LIMIT) {
            let [role, people] = ["role", "people"].map(|name| format!("stages.{position}.{name}"));
            stage.role.take_if(|_| stage.deciders != Deciders::Holders);
            stage.people.retain(|_| stage.deciders == Deciders::Named);
            checker.report_if(stage.deciders == Deciders::Holders && stage.role.is_none(), &role, Problem::Required);
            checker.report_if(stage.deciders == Deciders::Named && stage.people.is_empty(), &people, Problem::Required);
            checker.report_if(stage.people.len() > DECIDER_LIMIT, &people, too_many());
        }
    }
}
