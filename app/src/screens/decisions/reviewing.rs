//! A reviewer's page. Each decision is stored at once, so the page can be left at any time.

use std::collections::{BTreeMap, BTreeSet};

use api::decisions::{ReviewTask, Waiting};
use api::reviews::{ItemDecision, ItemSearch, ItemView};
use model::paging::Page;
use model::review_items::{DECISION_LIMIT, Decision, ItemFilter, ItemId};
use model::search::fold;

use super::keyboard;
use crate::screens::reviews::item as words;
use crate::ui::prelude::*;

#[derive(Clone, Copy)]
struct Desk {
    overlay: Overlay,
    items: Memo<Vec<ItemView>>,
    selected: RwSignal<BTreeSet<ItemId>>,
}

#[derive(Clone, PartialEq)]
enum Line {
    Heading { title: String, items: Vec<ItemId> },
    Item { item: Box<ItemView>, by_role: bool },
}

fn is_decidable(item: &ItemView) -> bool {
    item.cannot_decide.is_none() && item.verdict.as_ref().is_none_or(|verdict| verdict.decision == Some(Decision::Keep))
}

impl Desk {
    /// Those of the items that are on the page and can be decided.
    fn decidable(self, is_wanted: impl Fn(ItemId) -> bool) -> Vec<ItemView> {
        self.items.with(|items| items.iter().filter(|item| is_decidable(item) && is_wanted(item.id)).cloned().collect())
    }

    fn selection(self) -> Vec<ItemView> {
        self.decidable(|id| self.selected.with(|selected| selected.contains(&id)))
    }

    fn tick(self, label: String, ids: impl Fn() -> Vec<ItemId> + Copy + Send + Sync + 'static) -> AnyView {
        let is_ticked =
            move || self.selected.with(|selected| !ids().is_empty() && ids().iter().all(|id| selected.contains(id)));
        view! { <input type="checkbox" aria-label=label prop:checked=is_ticked on:change=move |_| self.toggle(&ids()) /> }.into_any()
    }

    fn toggle(self, ids: &[ItemId]) {
        self.selected.update(|selected| match ids.iter().all(|id| selected.contains(id)) {
            true => selected.retain(|id| !ids.contains(id)),
            false => selected.extend(ids),
        });
    }

    fn decide(self, decision: Decision, chosen: Vec<ItemView>) {
        let items: Vec<ItemId> = chosen.iter().map(|item| item.id).collect();
        let people: BTreeSet<Option<&String>> =
            gathered(chosen.iter().map(|item| item.person.as_ref().map(|link| &link.id)));
        let consequence = match &chosen[..] {
            [] => return,
            [only] => text::revoking_one(&words::title(only)),
            _ => text::revoking_several(chosen.len(), people.len()),
        };
        keyboard::leave(&items);
        if decision == Decision::Keep {
            let done = text::items_kept(items.len());
            return self
                .overlay
                .send_write(api::reviews::decide(ItemDecision { items, decision, reason: String::new() }), done);
        }
        let done = text::items_revoked(items.len());
        ReasonPrompt { title: text::revoke_access(), consequence, verb: text::revoke_access(), is_required: false }
            .confirm_and_send(
                self.overlay,
                move |reason| api::reviews::decide(ItemDecision { items: items.clone(), decision, reason }),
                done,
            );
    }

    fn on_key(self, event: &web_sys::KeyboardEvent) {
        let is_on_item = browser::find("[data-item]:focus").is_some();
        let chosen = || match self.selection() {
            none if none.is_empty() => self.decidable(|id| Some(id) == keyboard::focused_item()),
            selection => selection,
        };
        match event.key().as_str() {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() || browser::find("select:focus").is_some() => {
                return;
            }
            key @ ("ArrowDown" | "ArrowUp") => drop(keyboard::step(key == "ArrowDown", &[])),
            " " if is_on_item => self.toggle(&Vec::from_iter(keyboard::focused_item())),
            // A key that is held down must not decide one item after another.
            "k" | "K" if !event.repeat() => self.decide(Decision::Keep, chosen()),
            "r" | "R" if !event.repeat() => self.decide(Decision::Revoke, chosen()),
            _ => return,
        }
        event.prevent_default();
    }
}

pub fn page(id: ReviewId, waiting: Memo<Waiting>, go: Callback<Option<ReviewId>>) -> AnyView {
    // The task leaves the list with its last item, and its name stays on the page.
    let task = Memo::new(move |earlier: Option<&Option<ReviewTask>>| {
        let finished = earlier.cloned().flatten().map(|task| ReviewTask { open: 0, ..task });
        waiting.with(|waiting| waiting.reviews.iter().find(|task| task.id == id).cloned()).or(finished)
    });
    let options = Form::checked_by(&serde_json::json!({"by_role": false, "state": ItemFilter::Open}), |_, _| ())
        .without_change_marks();
    let (state, offset) = (Memo::new(move |_| options.get::<Option<ItemFilter>>("state")), RwSignal::new(0));
    let data = ServerData::reading(move |reader| {
        let search = ItemSearch {
            id,
            state: state.get(),
            own: true,
            offset: offset.get(),
            limit: Some(DECISION_LIMIT),
            reviewer: None,
        };
        reader.read_live(api::reviews::items(search))
    });
    let items = Memo::new(move |_| data.get().map(|page| page.items).unwrap_or_default());
    let desk = Desk { overlay: use_overlay(), items, selected: RwSignal::default() };
    on_change(
        move || state.track(),
        move || {
            offset.set(0);
            desk.selected.set(BTreeSet::new());
        },
    );
    effect(move || {
        if items.with(Vec::is_empty) && offset.get_untracked() > 0 {
            offset.set(0);
        }
    });
    let heading = move || {
        let ReviewTask { name, ends_on, unanswered, open, .. } = task.get()?;
        let until = ends_on.map(time::calendar_date).unwrap_or_default();
        let warning = (unanswered == Decision::Revoke && open > 0)
            .then(|| banner(Tone::Warning, text::unanswered_revoked_warning(&until)));
        Some(view! { <div><h2>{name}</h2>{muted(text::items_until(open, &until))}</div>{warning} })
    };
    let filters =
        [ItemFilter::Open, ItemFilter::Kept, ItemFilter::Revoked].map(|filter| (filter, text::item_filter(filter)));
    let by_role = Memo::new(move |_| options.get::<bool>("by_role"));
    view! {
        <div class="stack reviewing" on:keydown=move |event| desk.on_key(&event) on:click:capture=ignore_second_click>
            <div>{action(text::back_to_list(), move || go.run(None)).as_link(icons::LuArrowLeft)}</div>
            {heading}
            <div class="options">
                {options.field("by_role").label(text::group_by()).select([(false, text::field("person")), (true, text::field("role"))])}
                {options.field("state").label(text::show_items()).select(filters)}
            </div>
            {data.show(move |page| (list(desk, by_role, state), pager(page, offset), bar(desk, state)).into_any())}
            <p class="muted keys">{text::review_keys()}</p>
        </div>
    }
    .into_any()
}

/// A decided item makes way for the next, which the second half of a double click would then decide.
fn ignore_second_click(event: web_sys::MouseEvent) {
    if event.detail() > 1 {
        event.stop_propagation();
        event.prevent_default();
    }
}

fn lines(items: Vec<ItemView>, by_role: bool) -> Vec<Line> {
    let mut groups: BTreeMap<(String, String), (String, Vec<ItemView>)> = BTreeMap::new();
    for item in items {
        let (title, link) = if by_role {
            (words::role_heading(&item), &item.role)
        } else {
            (words::person_heading(&item), &item.person)
        };
        let key = (fold(&title), link.as_ref().map(|link| link.id.clone()).unwrap_or_default());
        groups.entry(key).or_insert((title, Vec::new())).1.push(item);
    }
    let group = |(title, items): (String, Vec<ItemView>)| {
        let heading = Line::Heading {
            title,
            items: items.iter().filter(|item| is_decidable(item)).map(|item| item.id).collect(),
        };
        [heading].into_iter().chain(items.into_iter().map(move |item| Line::Item { item: item.into(), by_role }))
    };
    groups.into_values().flat_map(group).collect()
}

fn list(desk: Desk, by_role: Memo<bool>, state: Memo<Option<ItemFilter>>) -> AnyView {
    // An item keeps its element, and so the focus, for as long as it stays the same.
    let key = |line: &Line| match line {
        Line::Heading { title, items } => format!("{title} {items:?}"),
        Line::Item { item, by_role } => format!("{by_role} {}", serde_json::json!(item)),
    };
    let line = move |line: Line| match line {
        Line::Heading { title, items } => {
            let (has_any, items) = (!items.is_empty(), StoredValue::new(items));
            let tick = has_any
                .then(|| desk.tick(text::select_item(&title), move || items.try_get_value().unwrap_or_default()));
            view! { <li class="group">{tick}<h3>{title}</h3></li> }.into_any()
        }
        Line::Item { item, by_role } => row(desk, &item, by_role),
    };
    let is_empty = Memo::new(move |_| desk.items.with(Vec::is_empty));
    let empty = move || match state.get() {
        Some(ItemFilter::Open) => empty_state(icons::LuCircleCheck, text::review_is_done(), ()),
        _ => empty_state(icons::LuInbox, text::no_items(), ()),
    };
    view! {
        <div class="card">
            <ul class="items" hidden=move || is_empty.get()>{keyed(move || lines(desk.items.get(), by_role.get()), key, line)}</ul>
            {live(move || is_empty.get().then(empty))}
        </div>
    }
    .into_any()
}

fn row(desk: Desk, item: &ItemView, by_role: bool) -> AnyView {
    let (id, can_decide) = (item.id, is_decidable(item));
    let button = |label: String, decision: Decision| {
        action(label, move || desk.decide(decision, desk.decidable(|other| other == id)))
    };
    let title = if by_role { words::person_heading(item) } else { words::role_heading(item) };
    view! {
        <li data-item=id.0.to_string() tabindex=0 aria-label=words::title(item)>
            {can_decide.then(|| desk.tick(text::select_item(&words::title(item)), move || vec![id]))}
            <div class="about">
                <strong>{title}</strong>
                {words::background(item)}
                {item.verdict.is_some().then(|| words::verdict(item))}
                {item.cannot_decide.clone().filter(|_| item.verdict.is_none()).map(|reason| view! { <p class="message">{reason.message}</p> })}
            </div>
            <div class="row">
                {can_decide.then(|| button(text::revoke_access(), Decision::Revoke).dangerous().as_button())}
                {(can_decide && item.verdict.is_none()).then(|| button(text::keep_access(), Decision::Keep).as_button())}
            </div>
        </li>
    }
    .into_any()
}

fn pager(page: Memo<Page<ItemView>>, offset: RwSignal<usize>) -> AnyView {
    let (total, end) = (move || page.with(|page| page.total), move || offset.get() + DECISION_LIMIT);
    let previous =
        action(text::previous_page(), move || offset.update(|offset| *offset = offset.saturating_sub(DECISION_LIMIT)));
    let next = action(text::next_page(), move || offset.set(end()));
    view! {
        <footer class="pager" hidden=move || total() <= DECISION_LIMIT && offset.get() == 0>
            <span role="status">{live(move || text::rows_of(offset.get() + 1, total().min(end()), total()))}</span>
            {previous.disabled_while(Signal::derive(move || offset.get() == 0)).as_icon(icons::LuChevronLeft)}
            {next.disabled_while(Signal::derive(move || end() >= total())).as_icon(icons::LuChevronRight)}
        </footer>
    }
    .into_any()
}

fn bar(desk: Desk, state: Memo<Option<ItemFilter>>) -> AnyView {
    let all = Memo::new(move |_| Vec::from_iter(desk.decidable(|_| true).iter().map(|item| item.id)));
    let count = Memo::new(move |_| desk.selection().len());
    let button = move |label: fn(usize) -> String, decision: Decision| {
        action(Signal::derive(move || label(count.get())), move || desk.decide(decision, desk.selection()))
            .disabled_while(Signal::derive(move || count.get() == 0))
    };
    view! {
        <div class="selection" hidden=move || all.with(Vec::is_empty)>
            <label class="tick">{desk.tick(text::select_all(), move || all.get())}{text::select_all()}</label>
            {button(text::revoke_selected, Decision::Revoke).dangerous().as_button()}
            {live(move || (state.get() == Some(ItemFilter::Open)).then(|| button(text::keep_selected, Decision::Keep).primary().as_button()))}
        </div>
    }
    .into_any()
}
