//! Showing organizations, in whichever area they appear.

use api::organizations::UnitRow;
use model::search::Terms;

use crate::platform::prelude::*;
use crate::ui::widgets::{Tone, detail, highlighted, link_to, pill};

pub fn unit_name_and_path(unit: &UnitRow, terms: &Terms) -> AnyView {
    let path = unit.path.iter().map(|link| link.name.as_str()).collect::<Vec<_>>().join(" › ");
    (link_to(&Area::Organizations.object(&unit.id), highlighted(terms, &unit.name)), detail(path)).into_any()
}

pub fn lock_pill(locked: bool) -> AnyView {
    pill(if locked { Tone::Warning } else { Tone::Neutral }, text::lock_state(locked))
}
