//! A dialog that lists all tabs, where they can be reordered without dragging, and the keyboard shortcuts.

use super::tab_marks::marks;
use crate::ui::prelude::*;

pub fn dialog(workspace: Workspace) -> AnyView {
    let ids = move || workspace.tabs.with(|tabs| tabs.iter().map(|tab| tab.id).collect::<Vec<u32>>());
    let row = move |id: u32| {
        let title = untrack(|| workspace.find(id)).map(|tab| tab.title).unwrap_or_default();
        let show = move |_| {
            workspace.close_dialog();
            workspace.activate(id);
        };
        // Moving a row takes it out of the DOM for a moment, so the focus has to be restored.
        let shift = move |places: isize| {
            let pressed = browser::find(":focus");
            workspace.move_tab(id, places);
            browser::next_tick(move || drop(pressed.map(|button| button.focus())));
        };
        view! {
            <li>
                <button type="button" class="title" on:click=show>{marks(Tab { id, workspace })}{title.clone()}</button>
                {action(text::move_up(&title), move || shift(-1)).as_icon(icons::LuArrowUp)}
                {action(text::move_down(&title), move || shift(1)).as_icon(icons::LuArrowDown)}
                {action(text::close_named(&title), move || workspace.close(id)).as_icon(icons::LuX)}
            </li>
        }
    };
    let reopen = move || {
        workspace.close_dialog();
        workspace.reopen_last();
    };
    let keys = [
        (text::control_key("K"), text::jump()),
        (text::control_key("S"), text::save()),
        (text::keys_to_switch(), text::switch_tabs()),
        (text::keys_to_move(), text::move_tab()),
        ("Alt W".to_owned(), text::close_tab()),
        ("Alt T".to_owned(), text::reopen_tab()),
    ];
    let content = view! {
        <ul class="tab-list" hidden=move || ids().is_empty()>{keyed(ids, u32::to_string, row)}</ul>
        <div>{action(text::reopen_tab(), reopen).disabled_while(Signal::derive(move || workspace.closed.with(Vec::is_empty))).as_link(icons::LuUndo2)}</div>
        <dl class="keys">{keys.into_iter().map(|(keys, meaning)| view! { <dt><kbd>{keys}</kbd></dt><dd>{meaning}</dd> }).collect_view()}</dl>
    };
    dialog_box(text::open_tabs(), content)
}
