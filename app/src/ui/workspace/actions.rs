//! Actions on the workspace, for screens to offer.

use super::state::use_workspace;
use crate::platform::prelude::*;
use crate::ui::widgets::{Action, action};

/// An action that opens a screen in a new tab.
pub fn open_tab_action(label: String, route: Route) -> Action {
    let workspace = use_workspace();
    let creates = route.place == Place::New;
    let opening = action(label, move || workspace.open_another(route.clone()));
    if creates { opening } else { opening.for_readers() }
}
