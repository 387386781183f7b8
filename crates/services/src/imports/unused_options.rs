//! Notes on options that an import was given, and that had no effect.

use formats::import::Occurrences;
use formats::import::messages::{self, Message};
use model::source_records::SourceUnit;
use rules::View;

use super::Plan;

impl Plan {
    /// `after` is the source's view once the import has run.
    pub fn unused_options(&self, after: &View) -> Option<(Message, Occurrences)> {
        let level = self.import.choices.top_level?;
        let has_other_level = |(_, unit): &(usize, SourceUnit)| {
            unit.parent.is_none() && after.referenced_unit(&unit.key).is_ok_and(|stored| stored.level != level)
        };
        let note = match self.feed.lists_people {
            true => messages::top_level_without_units(),
            false => self.feed.units.iter().any(has_other_level).then(messages::top_level_kept)?,
        };
        Some((note, Occurrences { count: 1, first_line: None }))
    }
}
