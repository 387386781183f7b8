//! The settings of a source that fetches, and how its schedule is doing.

use api::sources::{FetchStatus, FetchTrouble, SourceSecret, SourceView};

use crate::ui::prelude::*;

/// `source` is `None` until the source has been created.
pub fn fetching_card(form: Form, source: Option<Memo<SourceView>>) -> AnyView {
    let kind = Memo::new(move |_| form.get::<Option<SourceKind>>("source_kind"));
    let schedule = move || form.field("fetch_minutes").hint(text::fetch_minutes_hint()).wide().whole_number();
    let content = move |kind: Option<SourceKind>| match kind {
        Some(SourceKind::Folder) => {
            let file = form.field("file_pattern").required().placeholder("hr/staff-*.csv".to_owned());
            Some(fields((file.hint(text::file_pattern_hint()).wide().text(), schedule())))
        }
        Some(SourceKind::Directory) => {
            let settings = fields((directory_fields(form, source.is_some()), schedule(), password_choice(form)));
            Some((settings, transport_settings(form, ()), source.map(|source| credentials(form, source))).into_any())
        }
        _ => None,
    };
    live(move || {
        let kind = kind.get();
        untrack(|| content(kind).map(|body| card(text::fetching()).body(body)))
    })
}

fn directory_fields(form: Form, exists: bool) -> AnyView {
    let example = |name: &str, example: &str| form.field(name).placeholder(example.to_owned()).wide();
    let url_hint = if exists { text::source_url_hint() } else { String::new() };
    (
        example("url", "ldaps://directory.example.org").required().hint(url_hint).text(),
        form.field("bind_name").hint(text::source_login_hint()).wide().text(),
        example("base", "ou=people,dc=example,dc=org").label(text::source_base()).required().text(),
        form.field("groups_base").hint(text::source_groups_base_hint()).wide().text(),
        example("people_filter", "(employeeType=staff)").hint(text::people_filter_hint()).text(),
    )
        .into_any()
}

fn password_choice(form: Form) -> AnyView {
    form.field("checks_passwords").hint(text::checks_passwords_hint()).full().checkbox()
}

fn credentials(form: Form, source: Memo<SourceView>) -> AnyView {
    let (overlay, id) = (use_overlay(), source.with_untracked(|source| source.id));
    let enter = action(text::enter_credentials(), move || {
        let request = move |secret| api::sources::set_secret(SourceSecret { id, secret });
        overlay.show_dialog(move || secret_dialog(text::field("password"), text::save(), request, || ()));
    });
    let stored = move || secret_state(source.with(|source| source.has_secret));
    let unsaved = move || form.is_dirty().then(|| Reason::local(text::save_source_first()));
    view! {
        <div class="padded row" hidden=move || source.with(|source| source.details.bind_name.is_empty())>
            <strong>{text::field("password")}</strong>{stored}{enter.disabled_by(unsaved).as_button()}
        </div>
    }
    .into_any()
}

pub fn schedule_status(id: SourceId) -> AnyView {
    let status = ServerData::live(move || api::sources::fetch_status(ById { id }));
    let shown = |FetchStatus { succeeded_at, due_at, trouble }: FetchStatus| {
        let trouble = trouble.map(|FetchTrouble { is_held, since, message }| {
            let since = time::date_and_time(since);
            let words = if is_held { text::fetch_held_since(&since) } else { text::fetch_failing_since(&since) };
            banner(if is_held { Tone::Warning } else { Tone::Danger }, format!("{words} {message}"))
        });
        let last = succeeded_at.map(|at| text::last_fetched(&time::date_and_time(at)));
        let times: Vec<String> =
            last.into_iter().chain(due_at.map(|at| text::next_fetch(&time::date_and_time(at)))).collect();
        (trouble.is_some() || !times.is_empty())
            .then(|| view! { <div class="stack">{trouble}{muted(times.join(" "))}</div> })
    };
    live(move || status.get().and_then(shown))
}
