//! Moving an organization, or merging it into another: choosing where to, the preview, and doing it.

use std::sync::Arc;

use api::organizations::{ReorganizationPreview, ScopeShift, UnitMerge, UnitMove};
use api::pickers::{Choice, Subject};

use crate::ui::prelude::*;

/// A move or a merge that is waiting for its confirmation.
#[derive(Clone)]
struct Proposal {
    title: String,
    verb: String,
    /// What becomes of the organization itself.
    outcome: String,
    request: Request<()>,
    done: Arc<dyn Fn() + Send + Sync>,
}

pub fn start_move(workspace: Workspace, id: UnitId, name: String) {
    let (title, subject) = (text::move_named(&name), Subject::NewParentsFor(id.clone()));
    let choose = move |Choice { link: parent, .. }: Choice| {
        let (order, success) = (UnitMove { id: id.clone(), parent: parent.id.as_str().into() }, text::was_moved(&name));
        let proposal = Proposal {
            title: text::move_below(&name, &parent.name),
            verb: text::move_verb(),
            outcome: text::ids_stay(),
            request: api::organizations::move_unit(order.clone()),
            done: Arc::new(move || workspace.finish_dialog(success.clone())),
        };
        proposal.preview(workspace, api::organizations::preview_move(order));
    };
    workspace.show_dialog(move || picker_dialog(title.clone(), subject.clone(), choose.clone()));
}

/// Afterwards, the tab of the other organization takes the place of this one.
pub fn start_merge(tab: Tab, id: UnitId, name: String) {
    let (workspace, title, subject) = (tab.workspace, text::merge_named(&name), Subject::MergeTargetsFor(id.clone()));
    let choose = move |Choice { link: into, .. }: Choice| {
        let order = UnitMerge { id: id.clone(), into: into.id.as_str().into() };
        let (success, route) = (text::was_merged_into(&name, &into.name), Area::Organizations.object(&into.id));
        let proposal = Proposal {
            title: text::merge_into(&name, &into.name),
            verb: text::merge_unit_verb(),
            outcome: text::deleted_after_merge(&name),
            request: api::organizations::merge(order.clone()),
            done: Arc::new(move || {
                workspace.finish_dialog(success.clone());
                workspace.discard(tab.id);
                workspace.open(route.clone());
            }),
        };
        proposal.preview(workspace, api::organizations::preview_merge(order));
    };
    workspace.show_dialog(move || picker_dialog(title.clone(), subject.clone(), choose.clone()));
}

impl Proposal {
    fn preview(self, workspace: Workspace, call: Request<ReorganizationPreview>) {
        workspace.preview_dialog(self.title.clone(), call, move |preview| self.clone().confirmation(preview));
    }

    fn confirmation(self, preview: ReorganizationPreview) -> AnyView {
        let ReorganizationPreview { people, sub_units, roles, administrators, stays_because, source } = preview;
        let Self { title, verb, outcome, request, done } = self;
        let form = Form::checked_by(&(), |(), _| ());
        let apply = move || {
            let done = done.clone();
            form.submit(|()| request.clone(), move |()| done())
        };
        let outcome = stays_because.map_or(outcome, |reason| reason.message);
        let body = (
            form.failure_banner(),
            view! { <p>{text::moves_along(people, sub_units)}" "{outcome}</p> },
            source.map(|source| banner(Tone::Warning, text::source_may_put_back(&source.name))),
            role_shifts(&roles),
            scope_shifts(administrators),
            dialog_buttons(action(verb, apply).saves(form.busy)),
        );
        dialog_box(title, body)
    }
}

fn scope_shifts(shifts: Vec<ScopeShift>) -> AnyView {
    if shifts.is_empty() {
        return view! { <p>{text::no_scope_shifts()}</p> }.into_any();
    }
    let change = |&ScopeShift { gains, loses, .. }: &ScopeShift, _: &_| {
        let parts = [(gains > 0).then(|| text::gains_people(gains)), (loses > 0).then(|| text::loses_people(loses))];
        parts.into_iter().flatten().collect::<Vec<String>>().join(", ")
    };
    let columns = vec![
        Column::new(text::administrator(), |shift: &ScopeShift, _| shift.administrator.name.clone()),
        Column::new(text::scope_change(), change),
    ];
    scrolling(text::administrator(), table(columns, move || shifts.clone(), String::new()))
}
