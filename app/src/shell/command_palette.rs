//! The command palette (Ctrl+K), which finds any object, open tab or command by name.

use std::sync::Arc;

use api::pickers::{Choice, Subject};

use super::log_out::log_out;
use super::{queue_dialog, tab_list};
use crate::platform::storage::OpenTab;
use crate::ui::pickers::{Command, picker_dialog_with};
use crate::ui::prelude::*;

pub fn open(workspace: Workspace) {
    if untrack(|| workspace.session.allowed_areas()).is_empty() {
        return;
    }
    let jump = move |choice: Choice| {
        workspace.close_dialog();
        if let Some(area) = Area::of(choice.link.kind) {
            workspace.open(area.object(choice.link.id));
        }
    };
    workspace.show_dialog(move || picker_dialog_with(text::jump(), Subject::Anything, commands(workspace), jump));
}

fn commands(workspace: Workspace) -> Vec<Command> {
    let command = |group: fn() -> String, name: String, run: Box<dyn Fn() + Send + Sync>| {
        let run = move || {
            workspace.close_dialog();
            run();
        };
        Command { group: group(), words: name.clone(), name, run: Arc::new(run) }
    };
    let mut commands = Vec::new();
    let areas = workspace.session.allowed_areas();
    for area in areas.iter().copied() {
        commands.push(command(text::functions, (area.info().title)(), Box::new(move || workspace.open(area.list()))));
    }
    let managed = areas.into_iter().filter(|area| workspace.session.allows(area.info().permission));
    for (area, name) in managed.filter_map(|area| Some((area, creation_name(area)?))) {
        commands.push(command(text::functions, name, Box::new(move || workspace.open_another(area.creation()))));
    }
    commands.extend([
        command(
            text::functions,
            text::queue(),
            Box::new(move || workspace.show_dialog(move || queue_dialog::dialog(workspace))),
        ),
        command(
            text::functions,
            text::tabs_and_keys(),
            Box::new(move || workspace.show_dialog(move || tab_list::dialog(workspace))),
        ),
        command(text::functions, text::reopen_tab(), Box::new(move || workspace.reopen_last())),
        command(text::functions, text::log_out(), Box::new(move || log_out(*workspace))),
    ]);
    // The tab used before this one comes first, so that Ctrl+K and Enter go back to it.
    let others = workspace.used.get().into_iter().rev().skip(1).filter_map(|id| workspace.find(id));
    let of_tab = |tab: OpenTab| {
        // A search tab is found by its area only. Its title holds the search text, so it would be listed before the
        // very person who was searched for.
        let words = if tab.route.place == Place::List { (tab.route.area.info().title)() } else { tab.title.clone() };
        Command { words, ..command(text::open_tabs, tab.title, Box::new(move || workspace.activate(tab.id))) }
    };
    others.map(of_tab).chain(commands).collect()
}

fn creation_name(area: Area) -> Option<String> {
    match area {
        Area::Users => Some(text::create_user()),
        Area::Organizations => Some(text::create_organization()),
        Area::Tenants => Some(text::create_tenant()),
        Area::Sources => Some(text::create_source()),
        Area::Targets => Some(text::create_target()),
        Area::Webhooks => Some(text::create_webhook()),
        Area::Clients => use_session().allows(Permission::System).then(text::create_client),
        Area::Applications => Some(text::create_application()),
        Area::Roles => Some(text::create_role()),
        Area::BusinessRoles => Some(text::create_business_role()),
        Area::Catalogues => Some(text::create_catalogue()),
        Area::Reviews => Some(text::new_review()),
        Area::Home
        | Area::Reports
        | Area::Policies
        | Area::CatalogueGrants
        | Area::Requests
        | Area::Status
        | Area::History
        | Area::Browser
        | Area::Tasks
        | Area::Upcoming => None,
    }
}
