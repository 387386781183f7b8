use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize};

use super::Lmid;
use crate::check::{Checker, is_usable_year};
use crate::{Check, Problem};

/// Someone who decides in a person's place for a period. Both days count whole.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Deputy {
    pub person: Option<Lmid>,
    pub first_day: Option<NaiveDate>,
    pub last_day: Option<NaiveDate>,
}

impl Deputy {
    /// The deputy, if this day is in their period.
    pub fn on(&self, day: NaiveDate) -> Option<Lmid> {
        self.person.filter(|_| self.first_day <= Some(day) && Some(day) <= self.last_day)
    }
}

impl Check for Deputy {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.report_if(self.person.is_none(), "person", Problem::Required);
        for (field, day) in [("first_day", self.first_day), ("last_day", self.last_day)] {
            checker.report_if(day.is_none(), field, Problem::Required);
            checker.report_if(day.is_some_and(|day| !is_usable_year(day.year())), field, Problem::NotADate);
        }
        checker.report_if(self.last_day < self.first_day, "last_day", Problem::LastDayBeforeFirst);
    }
}
