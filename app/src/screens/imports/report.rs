//! What an import did, or would do.

use api::imports::{Note, RejectedRow, Report};

use crate::ui::prelude::*;

pub fn report(Report { counts, rejected, notes }: &Report, download: impl Fn() + Send + Sync + 'static) -> AnyView {
    let figure = |(count, label, is_urgent): (usize, String, bool)| {
        view! { <div class="figure" class:urgent={is_urgent && count > 0}><strong>{locale::number(count)}</strong>" "{label}</div> }
    };
    let always = [
        (counts.created, text::count_created(), false),
        (counts.updated, text::count_updated(), false),
        (counts.unchanged, text::count_unchanged(), false),
        (counts.disabled, text::count_disabled(), true),
        (counts.rejected, text::count_rejected(), true),
    ];
    let others = [
        (counts.units_created, text::units_created()),
        (counts.units_updated, text::units_updated()),
        (counts.groups_created, text::groups_created()),
        (counts.members_added, text::members_added()),
        (counts.members_removed, text::members_removed()),
    ];
    let others: Vec<String> = others
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, label)| format!("{label}: {}", locale::number(count)))
        .collect();
    let others = (!others.is_empty()).then(|| view! { <p>{others.join(" · ")}</p> });
    let notes =
        (!notes.is_empty()).then(|| banner(Tone::Neutral, view! { <ul>{notes.iter().map(note).collect_view()}</ul> }));
    let rejections = (!rejected.is_empty())
        .then(|| rejections(rejected.clone(), counts.rejected, action(text::download_rejected(), download)));
    view! { <div class="stack report"><div class="figures">{always.into_iter().map(figure).collect_view()}</div>{others}{notes}{rejections}</div> }.into_any()
}

fn note(Note { text: words, count, first_line }: &Note) -> AnyView {
    let place = first_line.map(|line| if *count > 1 { text::in_lines(*count, line) } else { text::in_line(line) });
    view! { <li>{words.clone()}" "{place}</li> }.into_any()
}

fn rejections(rows: Vec<RejectedRow>, total: usize, download: Action) -> AnyView {
    let line = |row: &RejectedRow, _: &_| if row.line == 0 { "–".to_owned() } else { locale::number(row.line) };
    let columns = vec![
        Column::new(text::line(), line).numeric(),
        Column::new(text::field("reason"), |row: &RejectedRow, _| row.reason.clone()),
    ];
    let rest = (total > rows.len()).then(|| muted(text::first_of(rows.len(), total)));
    view! {
        <div class="scrolling" role="group" aria-label=text::rejected_rows() tabindex=0>{table(columns, move || rows.clone(), String::new())}</div>
        <div class="row">{download.as_link(icons::LuDownload)}{rest}</div>
    }
    .into_any()
}
