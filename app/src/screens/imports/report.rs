//! What an import did, or would do.

use api::imports::{AffectedPerson, Effect, Note, RejectedRow, Report, TreeRow};
use model::source_records::EffectTopic;

use crate::ui::prelude::*;

/// `remark` goes beside the download of the rejected rows.
pub fn report(report: &Report, download: Action, remark: Option<String>) -> AnyView {
    let Report { counts, rejected, notes, common_rejections, effects } = report;
    let opened: RwSignal<Option<Effect>> = RwSignal::new(None);
    let figure = |count: usize, label: String, is_urgent: bool, effect: Option<&Effect>| {
        let content = view! { <strong>{locale::number(count)}</strong>" "{label} };
        let Some(effect) = effect.cloned().map(StoredValue::new) else {
            return view! { <div class="figure" class:urgent={is_urgent && count > 0}>{content}</div> }.into_any();
        };
        let is_open = move || {
            opened
                .with(|opened| opened.as_ref().is_some_and(|opened| effect.with_value(|own| own.topic == opened.topic)))
        };
        view! {
            <button type="button" class="figure" class:urgent=is_urgent aria-pressed=move || is_open().to_string()
                on:click=move |_| opened.set((!is_open()).then(|| effect.get_value()))>{content}</button>
        }
        .into_any()
    };
    let about = |topic: EffectTopic| effects.iter().find(|effect| effect.topic == topic);
    let is_about_people = counts.created + counts.updated + counts.disabled > 0
        || counts.granted + counts.withdrawn + counts.roles_created == 0;
    let [first, second, removed] = match is_about_people {
        true => [
            figure(counts.created, text::count_created(), false, about(EffectTopic::Created)),
            figure(counts.updated, text::count_updated(), false, about(EffectTopic::Updated)),
            figure(counts.disabled, text::count_disabled(), true, about(EffectTopic::Disabled)),
        ],
        false => [
            figure(counts.roles_created, text::count_new_roles(), false, None),
            figure(counts.granted, text::count_granted(), false, None),
            figure(counts.withdrawn, text::count_withdrawn(), true, None),
        ],
    };
    let unchanged = figure(counts.unchanged, text::count_unchanged(), false, None);
    let always = [first, second, unchanged, removed, figure(counts.rejected, text::count_rejected(), true, None)];
    let detailed = |effect: &Effect| {
        let label = match &effect.topic {
            EffectTopic::Matched => text::count_matched(),
            EffectTopic::EndsLater => text::count_ending_later(),
            EffectTopic::Field(field) => text::count_changing(&text::field(field)),
            EffectTopic::Loses(_) => text::count_losing(&effect.role),
            EffectTopic::Gains(_) => text::count_gaining(&effect.role),
            EffectTopic::Created | EffectTopic::Updated | EffectTopic::Disabled => return None,
        };
        Some(figure(
            effect.count,
            label,
            matches!(effect.topic, EffectTopic::Loses(_) | EffectTopic::EndsLater),
            Some(effect),
        ))
    };
    let detailed: Vec<AnyView> = effects.iter().filter_map(detailed).collect();
    let detailed = (!detailed.is_empty()).then(|| view! { <div class="figures effects">{detailed}</div> });
    let others = [
        (counts.units_created, text::units_created()),
        (counts.units_updated, text::units_updated()),
        (counts.groups_created, text::groups_created()),
        (counts.members_added, text::members_added()),
        (counts.members_removed, text::members_removed()),
        (counts.clients_created, text::clients_created()),
        (counts.business_roles_created, text::business_roles_created()),
    ];
    let of_roles = [
        (counts.roles_created, text::roles_created()),
        (counts.granted, text::roles_granted()),
        (counts.withdrawn, text::roles_withdrawn()),
    ];
    let others: Vec<String> = others
        .into_iter()
        .chain(of_roles.into_iter().filter(|_| is_about_people))
        .filter(|(count, _)| *count > 0)
        .map(|(count, label)| format!("{label}: {}", locale::number(count)))
        .collect();
    let others = (!others.is_empty()).then(|| view! { <p>{others.join(" · ")}</p> });
    let notes =
        (!notes.is_empty()).then(|| banner(Tone::Neutral, view! { <ul>{notes.iter().map(note).collect_view()}</ul> }));
    let rejections = (!rejected.is_empty()).then(|| rejections(rejected, common_rejections, counts.rejected));
    let download = (!rejected.is_empty())
        .then(|| view! { <div class="row">{download.as_link(icons::LuDownload)}{remark.map(muted)}</div> });
    let people = move || opened.get().map(|effect| untrack(|| affected_people(effect)));
    view! {
        <div class="stack report">
            <div class="figures totals">{always.into_iter().collect_view()}</div>
            {detailed}{people}{others}{notes}{rejections}{download}
        </div>
    }
    .into_any()
}

fn affected_people(Effect { topic, count, people, .. }: Effect) -> AnyView {
    let value = |text: &str| if text.is_empty() { muted("–".to_owned()) } else { text.to_owned().into_any() };
    let mut columns = vec![Column::new(text::field("person"), |row: &AffectedPerson, _| {
        (row.name.clone(), detail(row.sign_in_name.clone()))
    })];
    if matches!(topic, EffectTopic::Field(_)) {
        columns.push(Column::new(text::value_before(), move |row: &AffectedPerson, _| {
            (value(&row.before), muted(" →".to_owned()))
        }));
        columns.push(Column::new(text::value_after(), move |row: &AffectedPerson, _| value(&row.after)));
    }
    let rest = (count > people.len()).then(|| muted(text::first_of(people.len(), count)));
    (scrolling(text::people(), table(columns, move || people.clone(), String::new())), rest).into_any()
}

pub fn tree(rows: &[TreeRow]) -> Option<AnyView> {
    let session = use_session();
    let row = |TreeRow { depth, name, code: own_code, level, is_new }: &TreeRow| {
        view! {
            <li style:--depth=depth.to_string()>
                {name.clone()}" "{(!own_code.is_empty()).then(|| code(own_code.clone()))}" "{muted(session.level_name(*level))}" "
                {is_new.then(|| pill(Tone::Good, text::count_created()))}
            </li>
        }
    };
    let list = view! { <ul class="unit-tree">{rows.iter().map(row).collect_view()}</ul> };
    (!rows.is_empty())
        .then(|| view! { <div class="report">{scrolling(text::organizations(), list.into_any())}</div> }.into_any())
}

fn note(Note { text: words, count, first_line }: &Note) -> AnyView {
    let place = first_line.map(|line| if *count > 1 { text::in_lines(*count, line) } else { text::in_line(line) });
    view! { <li>{words.clone()}" "{place}</li> }.into_any()
}

/// A reason that many rows share is shown once.
fn rejections(rejected: &[RejectedRow], common: &[Note], total: usize) -> AnyView {
    let line = |line: usize| if line == 0 { "–".to_owned() } else { locale::number(line) };
    let summed = common
        .iter()
        .map(|note| (line(note.first_line.unwrap_or(0)), format!("{} {}", note.text, text::in_rows(note.count))));
    let single = rejected.iter().filter(|row| !common.iter().any(|note| row.reason.ends_with(&note.text)));
    let shown = common.iter().map(|note| note.count).sum::<usize>() + single.clone().count();
    let rows: Vec<(String, String)> = summed.chain(single.map(|row| (line(row.line), row.reason.clone()))).collect();
    let columns = vec![
        Column::new(text::line(), |(line, _): &(String, String), _| line.clone()).numeric(),
        Column::new(text::field("reason"), |(_, reason): &(String, String), _| reason.clone()),
    ];
    let rest = (total > shown).then(|| muted(text::first_of(shown, total)));
    (scrolling(text::rejected_rows(), table(columns, move || rows.clone(), String::new())), rest).into_any()
}
